//! The frames that a parser has found, as metas, messages and buffers for its `meta` pad.

use std::sync::Arc;

use gst::ClockTime;

use crate::carriage::wave::AdmChunks;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::clock_time_of_adm;
use crate::element::pads::pmd_stream::PmdStream;
use crate::element::pads::presence::Presence;
use crate::element::pads::rdd6_stream::{GoodFrame, Rdd6Stream};
use crate::format::adm::serial::Frame;
use crate::meta::{AdmMeta, AdmMetaWriter, PmdMeta, Rdd6Meta, Stamp};
use crate::stream::{BurstContent, BurstFormat, Family};

pub enum Reported {
    Pmd(Box<PmdStream>),
    DolbyE(Box<Rdd6Stream>),
    SerialAdm(Box<SadmStream>),
}

impl Reported {
    pub fn new(format: BurstFormat) -> Self {
        match format {
            BurstFormat::Pmd => Self::Pmd(Box::default()),
            BurstFormat::DolbyE => Self::DolbyE(Box::default()),
            BurstFormat::SerialAdm => Self::SerialAdm(Box::default()),
            BurstFormat::Ac3 => unreachable!("no parser element is made for AC-3 in bursts"),
        }
    }

    /// Attaches a frame's meta to `buffer`, and returns its bytes for the `meta` pad.
    pub fn deliver(
        &mut self,
        content: BurstContent,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes> {
        match (self, content) {
            (Self::Pmd(stream), BurstContent::Pmd(model)) => {
                stream.receive(*model, stamp, buffer, reporter)
            }
            (Self::DolbyE(stream), BurstContent::DolbyE(frame)) => {
                let bytes = reporter.unless_damaged(frame.to_bytes())?;
                let good = GoodFrame { frame: &frame, bytes: &bytes, is_new: true, stamp: *stamp };
                stream.receive(&good, buffer, reporter);
                Some(glib::Bytes::from_owned(bytes))
            }
            (Self::SerialAdm(stream), BurstContent::SerialAdm(frame)) => {
                Some(stream.receive(frame, stamp, buffer, reporter))
            }
            // The finder looks for no other format.
            (Self::Pmd(_) | Self::DolbyE(_) | Self::SerialAdm(_), _) => None,
        }
    }

    /// Takes metas of this format that came from upstream off `buffer`.
    pub fn remove_metas(&self, buffer: &mut gst::BufferRef) {
        match self {
            Self::Pmd(_) => PmdMeta::remove(buffer),
            Self::DolbyE(_) => Rdd6Meta::remove(buffer, None),
            Self::SerialAdm(_) => AdmMeta::remove(buffer),
        }
    }

    pub fn lose(&mut self, now: Option<ClockTime>, reporter: &Reporter) {
        match self {
            Self::Pmd(stream) => stream.lose(now, reporter),
            Self::DolbyE(stream) => stream.lose(now, reporter),
            Self::SerialAdm(stream) => stream.presence.lose(now, reporter),
        }
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter) {
        match self {
            Self::Pmd(stream) => stream.advance(now, timeout, reporter),
            Self::DolbyE(stream) => stream.advance(now, timeout, reporter),
            Self::SerialAdm(stream) => _ = stream.presence.expires(now, timeout, reporter),
        }
    }

    /// Says that the next frame is of another item. Only RDD 6 keeps anything between frames here.
    pub fn start_item(&mut self) {
        if let Self::DolbyE(stream) = self {
            stream.start_item();
        }
    }
}

pub struct SadmStream {
    presence: Presence,
    latest: Option<Arc<Frame>>,
    writer: Option<AdmMetaWriter>,
    frames: u64,
}

impl Default for SadmStream {
    fn default() -> Self {
        Self { presence: Presence::of(Family::Adm), latest: None, writer: None, frames: 0 }
    }
}

impl SadmStream {
    fn receive(
        &mut self,
        frame: Arc<Frame>,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> glib::Bytes {
        let is_new = self.latest.as_ref().is_none_or(|latest| !Arc::ptr_eq(latest, &frame));
        if is_new {
            self.writer = None;
        }
        let writer = self.writer.get_or_insert_with(|| {
            let chunks = AdmChunks { xml: frame.xml.clone(), chna: Vec::new() };
            AdmMetaWriter::new(&frame.document, chunks, None)
        });
        let (start, _) = frame.document.frame_times().unwrap_or_default();
        self.presence.seen(stamp, &writer.digest, is_new, reporter);
        writer.add(buffer, clock_time_of_adm(start), self.frames, stamp);
        reporter.count(Counter::Frames);
        self.latest = Some(frame);
        self.frames += 1;
        writer.data.clone()
    }
}
