//! What a burst finder reports.

use std::ops::Range;

use super::reader::BurstContent;
use crate::Error;
use crate::base::time::FrameRate;
use crate::carriage::st337::{Burst, Lane};
use crate::format::pmd::Set;

pub(crate) enum Sighting<'a> {
    /// A burst of any type, before what it holds. `number` is that of its lane's next frame.
    Burst { burst: &'a Burst, number: u64 },
    /// The samples that a burst of metadata takes, and whether it could be read.
    Data { lane: Lane, samples: Range<u64>, is_good: bool },
    /// A set of PMD, before the frame that it is part of. These come only on request.
    PmdSet { set: &'a Set, burst: &'a Burst, number: u64 },
    /// A frame, with the burst that it came in if it has only one.
    Frame { frame: BurstFrame, burst: Option<&'a Burst> },
    /// Metadata was lost, in the burst at `sample` if it was in one.
    Damage { error: Error, lane: Lane, sample: Option<u64>, number: u64, is_followed: bool },
}

/// A frame of metadata, and where it was.
#[derive(Debug)]
pub(crate) struct BurstFrame {
    pub content: BurstContent,
    pub lane: Lane,
    pub word_bits: u32,
    /// Counts the lane's frames, from 0.
    pub number: u64,
    /// Its first sample, which is negative if the audio begins within its guard band.
    pub start: i64,
    /// The length in samples of the latest frame that could be measured.
    pub samples: Option<u64>,
    /// The rate that the starts of the frames show.
    pub rate: Option<FrameRate>,
    /// Whether its lane is the one to follow, of those that carry its format.
    pub is_followed: bool,
}

/// Why the samples so far will not be continued.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// A file or an item may end anywhere, so what is cut off is no damage.
    Natural,
    /// Samples were lost, and so was the metadata under way.
    Dropout,
}
