//! Metadata of any format, shared so that what has not changed is known by its address.

use std::sync::Arc;

use crate::Result;
use crate::base::time::{FrameRate, Timecode};
use crate::carriage::st337::Lane;
use crate::convert::from_adm::FromAdm;
use crate::convert::{Losses, from_ac3, from_rdd6};
use crate::error::error;
use crate::format::adm::{self, Time};
use crate::format::{a52, mpegh, pmd, rdd6};

/// From the format that says most about the sound to that which says least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Adm,
    Pmd,
    Rdd6,
    Mpegh,
    Ac3,
}

impl Family {
    pub fn title(self) -> &'static str {
        match self {
            Self::Adm => "ADM",
            Self::Pmd => "PMD",
            Self::Rdd6 => "RDD 6",
            Self::Mpegh => "MPEG-H",
            Self::Ac3 => "AC-3",
        }
    }

    /// The name in messages and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Adm => "adm",
            Self::Pmd => "pmd",
            Self::Rdd6 => "rdd6",
            Self::Mpegh => "mpegh",
            Self::Ac3 => "ac3",
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Metadata {
    Adm(Arc<adm::Document>),
    Pmd(Arc<pmd::Model>),
    Rdd6(Arc<rdd6::Document>, rdd6::Placement),
    Mpegh(Arc<mpegh::Setup>),
    Ac3(Arc<a52::Period>),
}

impl Metadata {
    pub fn family(&self) -> Family {
        match self {
            Self::Adm(_) => Family::Adm,
            Self::Pmd(_) => Family::Pmd,
            Self::Rdd6(..) => Family::Rdd6,
            Self::Mpegh(_) => Family::Mpegh,
            Self::Ac3(_) => Family::Ac3,
        }
    }

    /// Whether the two are one and the same, which costs no comparison of their content.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Adm(a), Self::Adm(b)) => Arc::ptr_eq(a, b),
            (Self::Pmd(a), Self::Pmd(b)) => Arc::ptr_eq(a, b),
            (Self::Rdd6(a, own), Self::Rdd6(b, other)) => Arc::ptr_eq(a, b) && own == other,
            (Self::Mpegh(a), Self::Mpegh(b)) => Arc::ptr_eq(a, b),
            (Self::Ac3(a), Self::Ac3(b)) => Arc::ptr_eq(a, b),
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
            Self::Pmd(_) | Self::Mpegh(_) | Self::Ac3(_) => None,
        }
    }

    /// How long it plays, if it is of coded audio whose frames are not those of any video.
    pub fn coded_length(&self) -> Option<Time> {
        let Self::Ac3(period) = self else { return None };
        let first = &period.headers()[0];
        Some(Time::of_samples(first.samples().into(), first.sample_rate()))
    }

    /// The rate of a Dolby E turnaround in PMD, which serves where nothing shows the frames' own.
    pub fn intended_rate(&self) -> Option<FrameRate> {
        let Self::Pmd(model) = self else { return None };
        let (output, _) = model.turnarounds.iter().find_map(|each| each.dolby_e.as_ref())?;
        output.frame_rate.rate()
    }

    /// As PMD. For ADM that is its first frame.
    pub fn to_pmd(&self, losses: &mut Losses) -> Result<Arc<pmd::Model>> {
        match self {
            Self::Adm(document) => Ok(FromAdm::new(document, losses).frame(Time::ZERO..Time::ZERO)),
            Self::Pmd(model) => Ok(model.clone()),
            Self::Rdd6(document, placement) => {
                from_rdd6::convert(document, *placement, losses).map(Arc::new)
            }
            Self::Ac3(period) => Ok(Arc::new(from_ac3::to_pmd(period, losses))),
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
    /// The frame rate that the metadata or its carriage states.
    pub rate: Option<FrameRate>,
    /// That of this frame of an RDD 6 stream, whose `metadata` stays while only the timecode changes.
    pub timecode: Option<Timecode>,
}

impl TimedMetadata {
    /// A frame at its start, or a document at its beginning.
    pub fn new(metadata: Metadata) -> Self {
        let position = match &metadata {
            Metadata::Adm(document) => document.frame_times().unwrap_or_default().0,
            _ => Time::ZERO,
        };
        Self { rate: metadata.rate(), metadata, position, data_channels: 0, timecode: None }
    }

    /// The bits of a lane's channels.
    pub fn mask_of(lane: Lane) -> u128 {
        lane.channels().filter_map(|channel| 1u128.checked_shl(channel as u32)).sum()
    }
}
