//! Bytes of the input that stand for choices, so that the fuzzer steers them too.

/// The bytes of choices before the data of a parser's input.
pub const CHOICE_BYTES: usize = 8;

/// Each roll takes one byte. When they run out, every roll is zero.
pub struct Dice<'a>(pub &'a [u8]);

impl<'a> Dice<'a> {
    /// The choices of a parser's input, and its data.
    pub fn split(input: &'a [u8]) -> (Self, &'a [u8]) {
        let (choices, data) = input.split_at(CHOICE_BYTES.min(input.len()));
        (Self(choices), data)
    }

    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn roll(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn roll_twice(&mut self) -> u16 {
        u16::from_be_bytes([self.roll(), self.roll()])
    }

    /// True for one roll in `count`, and never for zero.
    pub fn one_in(&mut self, count: u8) -> bool {
        self.roll() % count == count - 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[usize::from(self.roll()) % options.len()].clone()
    }

    /// The next `count` bytes, or all that are left.
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }
}

/// A repeatable sequence of numbers, for making seeds and mutations: Knuth's MMIX generator.
pub struct Sequence(pub u64);

impl Sequence {
    /// A number below `bound`, which must not be zero.
    pub fn below(&mut self, bound: usize) -> usize {
        const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
        const INCREMENT: u64 = 1_442_695_040_888_963_407;
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);
        (self.0 >> 33) as usize % bound
    }

    pub fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }
}
