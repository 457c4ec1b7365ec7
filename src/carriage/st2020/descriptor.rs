//! The first byte of a Method A packet (ST 2020-2, 5.4).

pub(super) const COMPATIBILITY: u8 = 0x80;
const DOUBLE_PKT: u8 = 0b100;
const SECOND_PKT: u8 = 0b010;
const DUPLICATE_PKT: u8 = 0b001;

/// The mapping syntax that ST 2020-2 describes. Versions 0 and 2 are legacy forms.
pub(super) const VERSION: u8 = 1;

/// How much of its frame a packet holds (table 3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    First,
    Second,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Descriptor {
    pub version: u8,
    pub part: Part,
    pub duplicate: bool,
}

impl Descriptor {
    /// Fails for the compatibility bit, a reserved bit or the unassigned version.
    pub fn parse(byte: u8) -> Option<Self> {
        let part = match (byte & DOUBLE_PKT, byte & SECOND_PKT) {
            (0, _) => Part::Whole,
            (_, 0) => Part::First,
            _ => Part::Second,
        };
        let version = byte >> 3;
        (version < 3).then_some(Self { version, part, duplicate: byte & DUPLICATE_PKT != 0 })
    }

    pub fn byte(self) -> u8 {
        let part = match self.part {
            Part::Whole => 0,
            Part::First => DOUBLE_PKT,
            Part::Second => DOUBLE_PKT | SECOND_PKT,
        };
        self.version << 3 | part | u8::from(self.duplicate)
    }
}
