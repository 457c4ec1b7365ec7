//! A profile of Tech 3392, and the URN that names it (1.5).

use std::fmt;
use std::str::FromStr;

use super::Limit;
use crate::base::bits::Code;
use crate::base::text;
use crate::error::error;
use crate::format::adm::Type;
use crate::{Error, Result};

const URN: &str = "urn:ebu:tech:3392:1.0:";
const TYPE_LETTERS: &str = "dmohb";

/// A level and a type combination. It is parsed from, and displays as, its URN (1.5).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Profile {
    pub(super) level: u8,
    /// A bit for each type, from the lowest by label.
    pub(super) types: u8,
}

impl Profile {
    /// From 1 to 4.
    pub fn level(self) -> u8 {
        self.level
    }

    /// Whether the type combination has `type_`.
    pub fn allows(self, type_: Type) -> bool {
        self.types & Self::bit(type_) != 0
    }

    pub(crate) fn max_tracks(self) -> usize {
        Limit::TRACKS.at(self.level)
    }

    /// The tightest profile that allows all that both do.
    pub(crate) fn with(self, other: Self) -> Self {
        Self { level: self.level.max(other.level), types: self.types | other.types }
    }

    pub(super) fn bit(type_: Type) -> u8 {
        type_.name().map_or(0, |_| 1 << (type_.code() - 1))
    }
}

/// Level 4 with all types.
impl Default for Profile {
    fn default() -> Self {
        Self { level: 4, types: 0b11111 }
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(urn: &str) -> Result<Self> {
        let read = |urn: &str| {
            let (level, letters) = urn.strip_prefix(URN)?.split_once(':')?;
            let types = letters.chars().try_fold(0u8, |types, letter| {
                Some(1 << TYPE_LETTERS.find(letter)?)
                    .filter(|&bit| bit > types)
                    .map(|bit| types | bit)
            })?;
            Some(Self { level: level.parse().ok().filter(|level| (1..=4).contains(level))?, types })
                .filter(|_| types != 0)
        };
        read(&urn.trim().to_ascii_lowercase())
            .ok_or_else(|| error!(Malformed, "{} is not {URN}L:T with a level L from 1 to 4, and types T from {TYPE_LETTERS} in that order", text::quoted(urn)))
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters =
            TYPE_LETTERS.chars().enumerate().filter(|(index, _)| self.types >> index & 1 == 1);
        write!(f, "{URN}{}:{}", self.level, letters.map(|(_, letter)| letter).collect::<String>())
    }
}

impl serde::Serialize for Profile {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
