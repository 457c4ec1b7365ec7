//! The block that voices are mixed into: a direct and a diffuse line for each loudspeaker.

use crate::render::samples::{BLOCK, Blocks};
use crate::room::MAX_SPEAKERS;

/// The direct lines, and then the diffuse ones.
pub(super) const LINES: usize = 2 * MAX_SPEAKERS;

/// 0, 1, 2 and so on. Loading them is quicker than converting a counter.
static STEPS: [f32; BLOCK] = {
    let mut steps = [0.0; BLOCK];
    let mut index = 0;
    while index < BLOCK {
        steps[index] = index as f32;
        index += 1;
    }
    steps
};

/// Some of the lines, a bit for each. It iterates over them in order.
#[derive(Clone, Copy, Default)]
pub(super) struct LineSet(u64);

impl LineSet {
    pub fn insert(&mut self, line: usize) {
        self.0 |= 1 << line;
    }

    fn contains(self, line: usize) -> bool {
        self.0 >> line & 1 == 1
    }
}

impl Iterator for LineSet {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let line = self.0.trailing_zeros() as usize;
        self.0 &= self.0.checked_sub(1)?;
        Some(line)
    }
}

pub(super) struct Bus {
    blocks: Box<Blocks<LINES>>,
    /// The lines that were added to. The others are silent.
    used: LineSet,
}

impl Bus {
    pub fn new() -> Self {
        Self { blocks: Blocks::silent(), used: LineSet::default() }
    }

    /// Adds `samples` to a line, from `at` on.
    #[inline(always)]
    pub fn add(&mut self, line: usize, at: usize, samples: &[f32], gain: f32) {
        self.used.insert(line);
        for (sum, sample) in self.blocks.0[line][at..].iter_mut().zip(samples) {
            *sum += sample * gain;
        }
    }

    /// As [`Self::add`], with a gain that moves.
    #[inline(always)]
    pub fn add_ramp(&mut self, line: usize, at: usize, samples: &[f32], ramp: Ramp) {
        self.used.insert(line);
        let sums = self.blocks.0[line][at..].iter_mut();
        for ((sum, sample), step) in sums.zip(samples).zip(&STEPS[at - ramp.origin..]) {
            *sum += sample * (ramp.gain + ramp.slope * step);
        }
    }

    /// A line's block, unless nothing was added to it.
    pub fn block(&self, line: usize) -> Option<&[f32; BLOCK]> {
        self.used.contains(line).then(|| &self.blocks.0[line])
    }

    pub fn clear(&mut self) {
        for line in std::mem::take(&mut self.used) {
            self.blocks.0[line] = [0.0; _];
        }
    }
}

/// A gain that has this value at the sample `origin` of the block, and gains `slope` at each next.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    pub origin: usize,
    pub gain: f32,
    pub slope: f32,
}
