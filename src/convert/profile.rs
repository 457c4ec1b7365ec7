//! The profiles that ADM is written to.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::{Error, Result};

/// The profile of the ADM that a conversion writes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetProfile {
    /// EBU Tech 3392 for a document, and plain BS.2076-2 for frames. A source in ADM stays as it is.
    #[default]
    Tech3392,
    /// The emission profile of ITU-R BS.2168.
    Bs2168,
    /// Dolby's profile for what was Dolby E, with the settings of RDD 6 in its `dbmd` element.
    DolbyE,
}

impl TargetProfile {
    const NAMES: [(Self, &str); 3] =
        [(Self::Tech3392, "tech3392"), (Self::Bs2168, "bs2168"), (Self::DolbyE, "dolby-e")];

    /// Whether it is BS.2168, or builds on that.
    pub(crate) fn is_for_emission(self) -> bool {
        self != Self::Tech3392
    }
}

impl FromStr for TargetProfile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        text::keyword(name, &Self::NAMES)
    }
}

impl fmt::Display for TargetProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = Self::NAMES.iter().find(|(profile, _)| profile == self);
        f.pad(found.map_or("", |(_, name)| name))
    }
}
