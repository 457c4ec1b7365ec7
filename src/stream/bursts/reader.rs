//! The formats that travel in bursts. A new one is added here, and the compiler shows the rest.

use std::sync::Arc;

use crate::Result;
use crate::carriage::st337::{
    Burst, Found, FoundFrames, LaneReader, Wanted, ac3, dolby_e, pmd, sadm,
};
use crate::format::adm::serial;
use crate::format::pmd::Model;
use crate::format::rdd6;
use crate::stream::metadata::Family;
use crate::stream::selector::Candidate;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BurstFormat {
    Pmd,
    DolbyE,
    SerialAdm,
    Ac3,
}

impl BurstFormat {
    pub const ALL: [Self; 4] = [Self::Pmd, Self::DolbyE, Self::SerialAdm, Self::Ac3];

    pub fn candidate(self) -> Candidate {
        match self {
            Self::Pmd => Candidate::of(Family::Pmd),
            Self::DolbyE => Candidate { is_coded: true, ..Candidate::of(Family::Rdd6) },
            Self::SerialAdm => Candidate::of(Family::Adm),
            Self::Ac3 => Candidate { is_coded: true, ..Candidate::of(Family::Ac3) },
        }
    }

    pub(super) fn wanted(self) -> &'static [Wanted] {
        match self {
            Self::Pmd => &[pmd::Reader::WANTED],
            Self::DolbyE => &[dolby_e::Reader::WANTED],
            Self::SerialAdm => &[sadm::Reader::WANTED],
            Self::Ac3 => &ac3::WANTED,
        }
    }

    /// Whether a burst of the wanted type is surely of this format.
    pub(super) fn recognises(self, burst: &Burst) -> bool {
        match self {
            Self::Pmd => pmd::Reader::recognises(burst),
            Self::DolbyE => dolby_e::Reader::recognises(burst),
            Self::SerialAdm => sadm::Reader::recognises(burst),
            Self::Ac3 => ac3::recognises(burst),
        }
    }
}

/// What a frame says.
#[derive(Debug)]
pub(crate) enum BurstContent {
    Pmd(Box<Model>),
    DolbyE(rdd6::Frame),
    SerialAdm(Arc<serial::Frame>),
    /// The syncframes of one period.
    Ac3(Vec<u8>),
}

impl BurstContent {
    pub fn format(&self) -> BurstFormat {
        match self {
            Self::Pmd(_) => BurstFormat::Pmd,
            Self::DolbyE(_) => BurstFormat::DolbyE,
            Self::SerialAdm(_) => BurstFormat::SerialAdm,
            Self::Ac3(_) => BurstFormat::Ac3,
        }
    }
}

/// The reader of one lane.
#[derive(Debug)]
pub(super) enum Reader {
    Pmd(Box<pmd::Reader>),
    DolbyE(dolby_e::Reader),
    SerialAdm(Box<sadm::Reader>),
    Ac3,
}

impl Reader {
    pub fn new(format: BurstFormat) -> Self {
        match format {
            BurstFormat::Pmd => Self::Pmd(Box::default()),
            BurstFormat::DolbyE => Self::DolbyE(dolby_e::Reader),
            BurstFormat::SerialAdm => Self::SerialAdm(Box::default()),
            BurstFormat::Ac3 => Self::Ac3,
        }
    }

    /// Fails if the burst is damaged.
    pub fn read(&mut self, burst: &Burst, found: &mut FoundFrames<BurstContent>) -> Result<()> {
        match self {
            Self::Pmd(reader) => collect(found, boxed_pmd, |own| reader.read(burst, own)),
            Self::DolbyE(reader) => {
                collect(found, BurstContent::DolbyE, |own| reader.read(burst, own))
            }
            Self::SerialAdm(reader) => {
                collect(found, BurstContent::SerialAdm, |own| reader.read(burst, own))
            }
            Self::Ac3 => collect(found, BurstContent::Ac3, |own| ac3::read(burst, own)),
        }
    }

    /// Whether a document of serial ADM goes on in this track, on another lane.
    pub fn awaits(&self, track: u8) -> bool {
        matches!(self, Self::SerialAdm(reader) if reader.awaits(track))
    }

    /// The first sample of a frame that has had some of its bursts.
    pub fn open_since(&self) -> Option<u64> {
        match self {
            Self::Pmd(reader) => reader.open_since(),
            Self::SerialAdm(reader) => reader.open_since(),
            Self::DolbyE(_) | Self::Ac3 => None,
        }
    }
    pub fn as_pmd(&self) -> Option<&pmd::Reader> {
        match self {
            Self::Pmd(reader) => Some(reader),
            Self::DolbyE(_) | Self::SerialAdm(_) | Self::Ac3 => None,
        }
    }

    /// Says that every burst that starts before `sample` has been read.
    pub fn advance(&mut self, sample: u64, found: &mut FoundFrames<BurstContent>) {
        match self {
            Self::Pmd(reader) => collect(found, boxed_pmd, |own| reader.advance(sample, own)),
            Self::SerialAdm(reader) => reader.advance(sample),
            Self::DolbyE(_) | Self::Ac3 => {}
        }
    }

    /// Says that the next samples do not continue these.
    pub fn interrupt(&mut self, found: &mut FoundFrames<BurstContent>) {
        match self {
            Self::Pmd(reader) => collect(found, boxed_pmd, |own| reader.interrupt(own)),
            Self::SerialAdm(reader) => reader.interrupt(),
            Self::DolbyE(_) | Self::Ac3 => {}
        }
    }
}

fn boxed_pmd(model: Model) -> BurstContent {
    BurstContent::Pmd(Box::new(model))
}

/// Runs `read`, and appends the frames of its own type to `found`.
fn collect<F, T>(
    found: &mut FoundFrames<BurstContent>,
    wrap: fn(F) -> BurstContent,
    read: impl FnOnce(&mut FoundFrames<F>) -> T,
) -> T {
    let mut own = Vec::new();
    let outcome = read(&mut own);
    for finding in own {
        found.push(finding.map(|Found { start, samples, frame }| Found {
            start,
            samples,
            frame: wrap(frame),
        }));
    }
    outcome
}
