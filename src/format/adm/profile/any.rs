//! The choice between the profiles, and their names.

use std::fmt;
use std::str::FromStr;

use super::Profile;
use crate::base::text;
use crate::error::error;
use crate::{Error, Result};

/// Any profile that a document can be checked against. It is parsed from, and displays as, its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnyProfile {
    /// A level and a type combination of EBU Tech 3392, named by its URN.
    Tech3392(Profile),
    /// `bs2168`: ITU-R BS.2168, for emission, at the level that the document declares.
    Bs2168,
    /// `atmos`: the Dolby Atmos master profile.
    Atmos,
    /// `dolby-e`: the Dolby E profile for emission, which includes BS.2168.
    DolbyE,
}

impl AnyProfile {
    /// The profile that [`Document::conform`](crate::format::adm::Document::conform) takes. It fails
    /// for all but Tech 3392, which alone says how to repair a document.
    pub fn for_repair(self) -> Result<Profile> {
        match self {
            Self::Tech3392(profile) => Ok(profile),
            _ => Err(error!(
                Unsupported,
                "conform repairs to a URN of Tech 3392 only; {self} can be validated, and not conformed to"
            )),
        }
    }
}

/// Level 4 of Tech 3392, with all types.
impl Default for AnyProfile {
    fn default() -> Self {
        Self::Tech3392(Profile::default())
    }
}

impl FromStr for AnyProfile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        for profile in [Self::Bs2168, Self::Atmos, Self::DolbyE] {
            if text::same_word(name, &profile.to_string()) {
                return Ok(profile);
            }
        }
        match name.parse() {
            Ok(profile) => Ok(Self::Tech3392(profile)),
            Err(error) => Err(error!(Malformed, "{error}, nor bs2168, atmos or dolby-e")),
        }
    }
}

impl fmt::Display for AnyProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tech3392(profile) => profile.fmt(f),
            Self::Bs2168 => f.pad("bs2168"),
            Self::Atmos => f.pad("atmos"),
            Self::DolbyE => f.pad("dolby-e"),
        }
    }
}
