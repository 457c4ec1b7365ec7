//! Metadata of any format, shared so that what has not changed is known by its address.

use std::sync::Arc;

use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::st337::Lane;
use crate::convert::from_adm::FromAdm;
use crate::convert::{Losses, from_rdd6};
use crate::error::error;
use crate::format::adm::{self, Time};
use crate::format::{mpegh, pmd, rdd6};

/// From the format that says most about the sound to that which says least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Adm,
    Pmd,
    Rdd6,
    Mpegh,
}

impl Family {
    pub fn title(self) -> &'static str {
        ["ADM", "PMD", "RDD 6", "MPEG-H"][self as usize]
    }

    /// As in messages.
    pub fn name(self) -> &'static str {
        ["adm", "pmd", "rdd6", "mpegh"][self as usize]
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Metadata {
    Adm(Arc<adm::Document>),
    Pmd(Arc<pmd::Model>),
    /// With the audio channel, from 0, at which its programmes start.
    Rdd6(Arc<rdd6::Document>, usize),
    Mpegh(Arc<mpegh::Setup>),
}

impl Metadata {
    pub fn family(&self) -> Family {
        match self {
            Self::Adm(_) => Family::Adm,
            Self::Pmd(_) => Family::Pmd,
            Self::Rdd6(..) => Family::Rdd6,
            Self::Mpegh(_) => Family::Mpegh,
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Adm(a), Self::Adm(b)) => Arc::ptr_eq(a, b),
            (Self::Pmd(a), Self::Pmd(b)) => Arc::ptr_eq(a, b),
            (Self::Rdd6(a, first), Self::Rdd6(b, other)) => Arc::ptr_eq(a, b) && first == other,
            (Self::Mpegh(a), Self::Mpegh(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    pub fn has_updates(&self) -> bool {
        matches!(self, Self::Pmd(model) if !model.updates.is_empty())
    }

    /// Whether it covers a whole file, and not one frame.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Adm(document) if document.frame_header().is_none())
    }

    /// The frame rate, if it says.
    pub fn rate(&self) -> Option<FrameRate> {
        match self {
            Self::Rdd6(document, _) => document.frame.rate(),
            Self::Adm(frame) => FrameRate::of_frame(frame.frame_times()?.1?.seconds()),
            _ => None,
        }
    }

    /// As PMD. For ADM that is its first frame.
    pub fn to_pmd(&self, losses: &mut Losses) -> Result<Arc<pmd::Model>> {
        match self {
            Self::Adm(document) => Ok(FromAdm::new(document, losses).frame(Time::ZERO..Time::ZERO)),
            Self::Pmd(model) => Ok(model.clone()),
            Self::Rdd6(document, first) => {
                from_rdd6::convert(document, *first, losses).map(Arc::new)
            }
            Self::Mpegh(_) => Err(error!(
                Unsupported,
                "MPEG-H describes coded audio, so it is compared and not converted"
            )),
        }
    }
}

/// Metadata at a point in some audio.
#[derive(Debug, Clone)]
pub(crate) struct TimedMetadata {
    pub metadata: Metadata,
    /// Its own time at that point.
    pub position: Time,
    /// A bit for each channel that is known to carry bursts.
    pub data_channels: u128,
}

impl TimedMetadata {
    /// A frame at its start, or a document at its beginning.
    pub fn new(metadata: Metadata) -> Self {
        let position = match &metadata {
            Metadata::Adm(document) => document.frame_times().unwrap_or_default().0,
            _ => Time::ZERO,
        };
        Self { metadata, position, data_channels: 0 }
    }

    pub fn mask_of(lane: Lane) -> u128 {
        lane.channels().filter_map(|channel| 1u128.checked_shl(channel as u32)).sum()
    }
}

/// Gives the frames of a stream the same [`Metadata`] for as long as they say the same.
#[derive(Default)]
pub(crate) struct Changes {
    tracker: rdd6::Tracker,
    latest: Option<Metadata>,
}

impl Changes {
    pub fn rdd6(&mut self, frame: &rdd6::Frame, first_channel: usize) -> Metadata {
        let changed = self.tracker.update(frame).changed;
        self.latest.take_if(|latest| changed || latest.family() != Family::Rdd6);
        let document = || Arc::new(rdd6::Document::new(frame.clone(), self.tracker.state()));
        self.latest.get_or_insert_with(|| Metadata::Rdd6(document(), first_channel)).clone()
    }

    pub fn pmd(&mut self, model: &pmd::Model) -> Metadata {
        let is_same = |known: &pmd::Model| {
            known.objects == model.objects
                && known.updates == model.updates
                && known.has_settings_of(model)
        };
        self.latest.take_if(|latest| !matches!(latest, Metadata::Pmd(known) if is_same(known)));
        self.latest.get_or_insert_with(|| Metadata::Pmd(Arc::new(model.clone()))).clone()
    }
}
