//! What reading a file yields, whatever its container.

use std::sync::Arc;

use super::stream_id::{Place, StreamId};
use super::track::Track;
use crate::carriage::st291::Packet;
use crate::carriage::st337::Burst;
use crate::carriage::st2020::Received;
use crate::carriage::wave;
use crate::error::error;
use crate::format::dbmd::Dbmd;
use crate::format::{a52, adm, mpegh, pmd, rdd6};
use crate::stream::Family;
use crate::{Error, Result};

/// Takes each event. An error stops the reading.
pub(super) type Sink<'a> = dyn FnMut(Place, Event<'_>) -> Result<()> + 'a;

#[derive(Clone, Copy)]
pub(super) enum Event<'a> {
    /// The file's PCM, before anything in it. If its length is not known then, it comes again at the end.
    Audio {
        track: StreamId,
        format: &'a wave::Format,
        samples: Option<u64>,
    },
    /// A track of the container, after all that was found.
    Track(&'a Track),
    /// A frame of AC-3 or E-AC-3, which may fail its CRC, before the period that it is part of.
    Syncframe {
        track: StreamId,
        frame: &'a a52::Syncframe<'a>,
    },
    /// A period of AC-3 or E-AC-3, and what the container says of it.
    Ac3 {
        track: StreamId,
        period: &'a Arc<a52::Period>,
        signalling: &'a [a52::Signalling],
    },
    /// An ancillary packet of any kind.
    Packet {
        track: StreamId,
        packet: &'a Packet,
    },
    /// A burst of any kind.
    Burst {
        track: StreamId,
        burst: &'a Burst,
    },
    Rdd6 {
        track: StreamId,
        frame: &'a rdd6::Frame,
        via: Via<'a>,
    },
    Rdd6Document(&'a rdd6::Document),
    /// The chunk of a WAV file, before the document that its Dolby segments make.
    Dbmd(&'a Dbmd),
    /// A set and its bytes, before the frame that it is part of.
    PmdSet {
        track: StreamId,
        set: &'a pmd::Set,
        bytes: &'a [u8],
        burst: Option<&'a Burst>,
    },
    /// A frame's model, and the length of a frame if that is known.
    Pmd {
        track: StreamId,
        model: &'a pmd::Model,
        samples: Option<u64>,
    },
    /// An access unit, with the setup of each stream in it.
    Mpegh {
        track: StreamId,
        update: mpegh::Update,
        setups: &'a [Arc<mpegh::Setup>],
        signalled: Option<&'a Signalled>,
    },
    /// A whole document or a serial frame, and the length of a frame if that is known.
    Adm {
        track: StreamId,
        document: &'a Arc<adm::Document>,
        /// What was sent, if the frame was put together from an intermediate frame or from chunks.
        parts: &'a [Arc<adm::Document>],
        samples: Option<u64>,
    },
    /// A broken rule that costs no metadata.
    Breach {
        track: StreamId,
        rule: Rule,
        error: &'a Error,
    },
    /// A fault that costs metadata.
    Damage {
        track: StreamId,
        rule: Rule,
        error: &'a Error,
    },
    /// A part of the input that the model has no place for, so that any conversion loses it.
    Unread(&'a str),
    /// Why some metadata cannot be there.
    Note(&'a str),
}

/// What a transport stream says about an access unit.
#[derive(Default)]
pub(super) struct Signalled {
    pub program: u16,
    pub version: u8,
    pub stream_type: u8,
    pub descriptors: Vec<mpegh::Descriptor>,
    pub in_adaptation: Vec<mpegh::Descriptor>,
    /// Whether the PMT or the descriptors have changed since the unit before.
    pub is_new: bool,
    pub pts: i64,
}

/// How an RDD 6 frame came.
#[derive(Clone, Copy)]
pub(super) enum Via<'a> {
    Serial,
    Ancillary(&'a Received),
    DolbyE(&'a Burst),
}

impl Event<'_> {
    pub fn track(&self) -> StreamId {
        match *self {
            Self::Audio { track, .. }
            | Self::Syncframe { track, .. }
            | Self::Ac3 { track, .. }
            | Self::Packet { track, .. }
            | Self::Burst { track, .. }
            | Self::Rdd6 { track, .. }
            | Self::PmdSet { track, .. }
            | Self::Pmd { track, .. }
            | Self::Mpegh { track, .. }
            | Self::Adm { track, .. }
            | Self::Breach { track, .. }
            | Self::Damage { track, .. } => track,
            Self::Track(_)
            | Self::Dbmd(_)
            | Self::Rdd6Document(_)
            | Self::Unread(_)
            | Self::Note(_) => StreamId::default(),
        }
    }

    /// The format, if it is metadata.
    pub fn family(&self) -> Option<Family> {
        match self {
            Self::Rdd6 { .. } | Self::Rdd6Document(_) => Some(Family::Rdd6),
            Self::PmdSet { .. } | Self::Pmd { .. } => Some(Family::Pmd),
            Self::Adm { .. } => Some(Family::Adm),
            Self::Mpegh { .. } => Some(Family::Mpegh),
            Self::Syncframe { .. } | Self::Ac3 { .. } => Some(Family::Ac3),
            _ => None,
        }
    }

    /// Whether it is a frame that has come before.
    pub fn is_repeat(&self) -> bool {
        matches!(self, Self::Rdd6 { via: Via::Ancillary(received), .. } if !received.is_new)
    }
}

/// The error for a file without `what`, with the reason if a note has given one.
pub(super) fn not_found(what: &str, note: Option<&str>) -> Error {
    error!(NotFound, "no {what} found{}", note.map(|note| format!(": {note}")).unwrap_or_default())
}

/// The part of a standard that a fault breaks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rule {
    pub standard: &'static str,
    /// Empty if the fault is tied to no one clause.
    pub clause: &'static str,
}

impl Rule {
    pub const fn new(standard: &'static str, clause: &'static str) -> Self {
        Self { standard, clause }
    }

    /// A standard as a whole.
    pub const fn of(standard: &'static str) -> Self {
        Self::new(standard, "")
    }
}
