//! Chooses the metadata for each video frame from the element's sources.

use std::collections::VecDeque;
use std::sync::Arc;

use gst::ClockTime;

use super::settings::Settings;
use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::sender::{Notice, Options, Sender, Slot};
use crate::element::shared::checked::{Checked, Parse};
use crate::element::shared::meta_input::{Decode, MetaInput, Timing};
use crate::element::shared::rdd6_framer::Rdd6Framer;
use crate::element::shared::report::Reporter;
use crate::element::shared::{clock_time, running_time};
use crate::format::rdd6::{Document, Frame, Overrides};
use crate::meta::Rdd6Meta;

pub const COUNTERS: &[&str] = &[
    "frames",
    "packets",
    "repeated",
    "dropped",
    "damaged",
    "not-inserted",
    "input-stopped",
    "mismatched",
    "refused",
];

/// What the streaming thread shares with properties and the `meta` pad.
pub struct Sources {
    pub document: Checked<Document>,
    pub overrides: Checked<Overrides>,
    pub meta_input: MetaInput<Rdd6Framer>,
    pub reporter: Reporter,
}

/// All that one buffer's work needs from the element.
pub struct Context<'a> {
    pub sources: &'a Sources,
    pub settings: Settings,
    pub sink: &'a gst::Pad,
    pub segment: gst::Segment,
}

impl Context<'_> {
    /// The slot for a frame at `pts`, unless that is past the segment.
    pub fn slot(&self, pts: ClockTime, rate: FrameRate) -> Option<Slot> {
        let start = self.segment.downcast_ref::<ClockTime>()?.start()?.max(pts);
        let time = running_time(&self.segment, Some(start))?;
        Some(Slot { clipped: (start - pts).into(), ..Slot::new(time.into(), rate) })
    }
}

#[derive(Default)]
pub struct Feed {
    sender: Sender,
    overrides: Arc<Overrides>,
    /// Frames whose time has come, with their running times.
    due: VecDeque<(ClockTime, Frame)>,
    from_meta: Option<Frame>,
    followed_sdid: Option<u8>,
    last_meta: Option<(u64, glib::Bytes)>,
    /// The rate that the metadata itself states.
    rate: Option<FrameRate>,
    is_rate_reported: bool,
    notices: Vec<Notice>,
}

impl Feed {
    pub fn flush(&mut self) {
        self.sender.flush();
        (self.due, self.from_meta, self.last_meta) = Default::default();
    }

    /// Makes the next slot the second of the metadata frame on air.
    pub fn continue_group(&mut self) {
        self.sender.continue_group();
    }

    pub fn metadata_rate(&self) -> Option<FrameRate> {
        self.rate
    }

    /// The serial bytes that the latest packets carry.
    pub fn on_air(&self) -> Option<&[u8]> {
        self.sender.on_air().map(|mapped| mapped.bytes())
    }

    /// Takes up properties that have changed.
    pub fn refresh(&mut self, sources: &Sources) {
        if let Some(overrides) = sources.overrides.take_change() {
            self.overrides = overrides.unwrap_or_default();
        }
        if let Some(document) = sources.document.take_change() {
            self.sender.set_document(document.as_deref().map(Document::playout));
            let frame = document.as_ref().map(|document| &document.frame);
            self.rate = frame.and_then(Frame::rate).or(self.rate);
            if let Some(finding) = frame.and_then(|frame| frame.validate().into_iter().next()) {
                sources.reporter.warn(
                    "mismatched",
                    format_args!("the document is sent as it is, but {finding}"),
                );
            }
        }
    }

    /// Queues a frame whose time has come.
    pub fn offer(&mut self, time: ClockTime, frame: Frame, reporter: &Reporter) {
        self.rate = frame.rate().or(self.rate);
        self.due.push_back((time, frame));
        // One frame in hand absorbs the jitter of a source that is always late.
        if self.due.len() > 2 {
            self.due.pop_front();
            reporter.count("dropped");
        }
    }

    /// Looks for a new frame in the metas of an input buffer.
    pub fn offer_metas(&mut self, buffer: &gst::BufferRef, context: &Context<'_>) {
        if !context.settings.use_metas || context.sources.meta_input.is_linked() {
            return;
        }
        let Some(meta) =
            self.choose_meta(Rdd6Meta::all(buffer).collect(), context.settings.sdid as u8)
        else {
            return;
        };
        let identity = Some((meta.sequence, meta.data.clone()));
        if std::mem::replace(&mut self.last_meta, identity) != self.last_meta {
            let frame =
                meta.frame().inspect_err(|error| context.sources.reporter.warn("damaged", error));
            self.from_meta = frame.ok();
        }
    }

    /// The meta of our SDID or of none. Another SDID's is moved to ours only if it is alone and there
    /// is no document, and never stands in for the one that was followed before.
    fn choose_meta(&mut self, metas: Vec<Rdd6Meta>, sdid: u8) -> Option<Rdd6Meta> {
        match &metas[..] {
            _ if metas.iter().any(|meta| meta.sdid == Some(sdid)) => {
                self.followed_sdid = Some(sdid)
            }
            [only] if !self.sender.has_document() => {
                self.followed_sdid = self.followed_sdid.or(only.sdid)
            }
            _ => {}
        }
        metas.into_iter().find(|meta| meta.sdid.is_none() || meta.sdid == self.followed_sdid)
    }

    /// The packets for a slot, not yet positioned.
    pub fn packets(
        &mut self,
        slot: &Slot,
        context: &Context<'_>,
    ) -> Result<Vec<Packet>, gst::FlowError> {
        let Context { sources, settings, sink, .. } = context;
        let (time, half) = (clock_time(slot.time), clock_time(slot.rate.period()) / 2);
        // Metadata that a seek has cut into starts with the segment too.
        let reach = half.saturating_sub(clock_time(slot.clipped)).max(ClockTime::NSECOND);
        while let Some((start, frame)) = sources.meta_input.pop(sink, time.saturating_add(reach))? {
            self.offer(start.unwrap_or(time), frame, &sources.reporter);
        }
        let input = self.take_due(time.saturating_sub(half), sources).or(self.from_meta.take());

        let options = Options {
            method: settings.method.into(),
            sdid: settings.sdid as u8,
            overrides: &self.overrides,
        };
        let packets = self.sender.send(slot, input, &options, &mut self.notices);
        self.report(slot, &sources.reporter);
        Ok(packets)
    }

    /// The frame that is on time, or else the oldest late one if a frame is wanted.
    fn take_due(&mut self, earliest: ClockTime, sources: &Sources) -> Option<Frame> {
        let is_on_time = self.due.back()?.0 >= earliest;
        // A live source that is on time only now and then is better sent whole and a frame late.
        if is_on_time && (self.due.len() == 1 || !sources.meta_input.is_live()) {
            sources.reporter.add("dropped", self.due.drain(..self.due.len() - 1).count() as u64);
        } else if !self.sender.is_due() {
            return None;
        }
        self.due.pop_front().map(|(_, frame)| frame)
    }

    fn report(&mut self, slot: &Slot, reporter: &Reporter) {
        for notice in self.notices.drain(..) {
            match notice {
                Notice::NewFrame => reporter.count("frames"),
                Notice::Repeated => reporter.count("repeated"),
                Notice::InputStopped => reporter.warn(
                    "input-stopped",
                    "no metadata has come for 2 s, so the last is no longer repeated",
                ),
                Notice::WrongRate(rate) if !std::mem::replace(&mut self.is_rate_reported, true) => {
                    reporter.warn(
                        "mismatched",
                        format_args!(
                            "metadata at {rate} fps does not go with video at {} fps",
                            slot.rate
                        ),
                    );
                }
                Notice::WrongRate(_) => {}
                Notice::Unsendable(error) => reporter.warn("not-inserted", error),
                Notice::UnusedOverride(error) => reporter.warn("mismatched", error.at("overrides")),
            }
        }
    }
}

impl Parse for Document {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> Result<Self> {
        Self::from_xml(text)
    }

    fn read(file: std::fs::File) -> Result<Self> {
        Self::read_xml(file)
    }
}

impl Parse for Overrides {
    const PROPERTY: &str = "overrides";

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }
}

impl Decode for Rdd6Framer {
    type Item = Frame;

    fn new(start: ClockTime) -> Self {
        Self::new(start)
    }

    fn push(&mut self, buffer: &gst::BufferRef) {
        self.push(buffer);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Frame, Timing)> {
        self.pop(reporter).map(|timed| (timed.parsed.frame, Timing::At(timed.pts, timed.duration)))
    }
}
