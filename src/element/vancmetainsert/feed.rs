//! Chooses the metadata for each video frame from the element's sources.

use std::collections::VecDeque;
use std::sync::Arc;

use gst::ClockTime;
use gst::prelude::*;

use super::settings::Settings;
use crate::Result;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::sender::{Notice, Options, Sender, Slot};
use crate::element::shared::checked::{Checked, Parse};
use crate::element::shared::clock_time;
use crate::element::shared::meta_input::{Decode, MetaInput};
use crate::element::shared::rdd6_framer::Rdd6Framer;
use crate::element::shared::report::Reporter;
use crate::format::rdd6::{Document, Frame, Overrides};
use crate::meta::Rdd6Meta;
use crate::time::FrameRate;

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

#[derive(Default)]
pub struct Feed {
    sender: Sender,
    overrides: Arc<Overrides>,
    /// Frames whose time has come, with their running times.
    due: VecDeque<(ClockTime, Frame)>,
    last_meta: Option<(u64, glib::Bytes)>,
    /// The rate that the metadata itself states.
    rate: Option<FrameRate>,
    is_rate_reported: bool,
    notices: Vec<Notice>,
}

impl Feed {
    pub fn flush(&mut self) {
        self.sender.flush();
        (self.due, self.last_meta) = Default::default();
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

    /// The packets for a slot, not yet positioned. `buffer` is the input that may have metas.
    pub fn packets(
        &mut self,
        slot: &Slot,
        buffer: Option<&gst::BufferRef>,
        context: &Context<'_>,
    ) -> Result<Vec<Packet>, gst::FlowError> {
        let Context { sources, settings, sink, .. } = context;
        let (time, half) = (clock_time(slot.time), clock_time(slot.rate.period()) / 2);
        while let Some((start, frame)) = sources.meta_input.pop(sink, time.saturating_add(half))? {
            self.offer(start, frame, &sources.reporter);
        }
        let has_pad = sources.meta_input.pad().is_some_and(|pad| pad.is_linked());
        let from_meta = buffer.filter(|_| settings.use_metas && !has_pad);
        let input = self
            .take_due(time.saturating_sub(half), &sources.reporter)
            .or_else(|| self.take_meta(from_meta?, context));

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
    fn take_due(&mut self, earliest: ClockTime, reporter: &Reporter) -> Option<Frame> {
        if self.due.back()?.0 >= earliest {
            reporter.add("dropped", self.due.drain(..self.due.len() - 1).count() as u64);
        } else if !self.sender.is_due() {
            return None;
        }
        self.due.pop_front().map(|(_, frame)| frame)
    }

    /// The frame in the meta of our SDID, or else in the first, unless it has been seen.
    fn take_meta(&mut self, buffer: &gst::BufferRef, context: &Context<'_>) -> Option<Frame> {
        let is_other = |meta: &Rdd6Meta| meta.sdid.map(u32::from) != Some(context.settings.sdid);
        let meta = Rdd6Meta::all(buffer).min_by_key(is_other)?;
        let identity = Some((meta.sequence, meta.data.clone()));
        if std::mem::replace(&mut self.last_meta, identity) == self.last_meta {
            return None;
        }
        meta.frame().inspect_err(|error| context.sources.reporter.warn("damaged", error)).ok()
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

    fn new(start: ClockTime, is_timed: bool) -> Self {
        Self::new(start, !is_timed)
    }

    fn push(&mut self, buffer: &gst::BufferRef, _: &Reporter) {
        if let Ok(bytes) = buffer.map_readable() {
            self.push(&bytes, buffer.pts());
        }
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Frame, ClockTime, ClockTime)> {
        self.pop(reporter).map(|timed| (timed.parsed.frame, timed.pts, timed.duration))
    }
}
