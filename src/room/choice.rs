//! A listener's choice among programmes and objects.

use std::str::FromStr;

use super::layout::Layout;
use crate::base::text;
use crate::error::ensure;
use crate::{Error, Result};

/// What to listen to.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The id, name or language of an ADM programme or a PMD presentation. The default is the first.
    pub programme: Option<String>,
    /// The ids or names of the objects to play of ADM's complementary groups.
    pub objects: Vec<String>,
    /// A fold to stereo by the metadata's own levels, in place of the rules of BS.2127.
    pub downmix: Option<Downmix>,
    /// Whether to lower the programme so that its dialogue is at -31 dB, as a decoder does.
    pub applies_dialnorm: bool,
}

impl Choice {
    pub(crate) fn of(programme: Option<String>, objects: Vec<String>) -> Self {
        Self { programme, objects, ..Self::default() }
    }

    /// Fails if the choice cannot be played on `layout`.
    pub(crate) fn check(&self, layout: Layout) -> Result<()> {
        let fits = self.downmix.is_none() || layout == Layout::STEREO;
        ensure!(fits, Unsupported, "a downmix gives stereo, and the layout is {layout}");
        Ok(())
    }
}

/// How an AC-3 decoder makes stereo of 5.1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Downmix {
    /// Each surround goes to its own side.
    LoRo,
    /// The surrounds are summed, and go to the two sides in opposite phase.
    LtRt,
    /// The one that the metadata prefers, or else Lo/Ro.
    Preferred,
}

impl FromStr for Downmix {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = [(Self::LoRo, "lo-ro"), (Self::LtRt, "lt-rt"), (Self::Preferred, "preferred")];
        text::keyword(name, &names)
    }
}
