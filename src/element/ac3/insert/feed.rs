//! The RDD 6 that is in force at each moment of the coded audio.

use std::sync::Arc;
use std::time::Duration;

use gst::ClockTime;

use super::settings::Context;
use crate::base::time::FrameRate;
use crate::element::kit::time::{clock_time, shifted};
use crate::element::pads::meta_input::Due;
use crate::format::a52::Half;
use crate::format::rdd6::{Document, Frame};
use crate::meta::Rdd6Meta;
use crate::stream::{Air, Cues, Lapse, Novelty, Numbering};

/// Timestamps are rounded, so metadata that seems to start this much after a syncframe starts with it.
const ROUNDING: ClockTime = ClockTime::from_useconds(100);

#[derive(Default)]
pub struct Feed {
    document: Option<Arc<Document>>,
    /// With no document to take over, it stays past the hold.
    input: Option<Input>,
    air: Air,
    /// By running time, in nanoseconds.
    from_metas: Cues<MetaFrame>,
    numbering: Numbering<glib::Bytes>,
    /// The SDID of the item's first meta, if it has had one.
    followed: Option<Option<u8>>,
    /// Rises whenever another frame comes into force.
    revision: u64,
}

struct Input {
    frame: Frame,
    middle: ClockTime,
}

struct MetaFrame {
    frame: Frame,
    starts_item: bool,
}

#[derive(Clone, Copy)]
pub struct InForce<'a> {
    pub frame: Option<&'a Frame>,
    pub half: Half,
    pub revision: u64,
}

impl Feed {
    pub fn set_document(&mut self, document: Option<Arc<Document>>) {
        self.document = document;
        self.revision += 1;
    }

    /// Follows a join in the audio. Metadata that comes apart from it may well go on.
    pub fn join(&mut self, is_pad_linked: bool) {
        self.air.forbid_hold();
        if !is_pad_linked || !self.air.has_input() {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        self.end_input();
        self.from_metas.clear();
        self.numbering = Numbering::default();
        self.followed = None;
    }

    fn end_input(&mut self) {
        self.air.end_input();
        self.input = None;
        self.revision += 1;
    }

    /// Cues the metas of a buffer that starts at `start`, in audio of `sample_rate`.
    pub fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        start: ClockTime,
        sample_rate: u32,
        context: &Context<'_>,
    ) {
        if context.is_pad_linked {
            return;
        }
        if !context.settings.use_metas {
            if self.followed.is_some() {
                self.flush();
            }
            return;
        }
        self.numbering.start_buffer();
        for meta in Rdd6Meta::all(buffer) {
            if *self.followed.get_or_insert(meta.sdid) != meta.sdid {
                continue;
            }
            let novelty = self.numbering.judge(meta.sequence, &meta.data);
            if novelty != Novelty::Copy
                && let Some(frame) = context.reporter.unless_damaged(meta.frame())
            {
                let offset = meta.shift.apply(meta.sample_offset, sample_rate);
                let time = shifted(start, offset.into(), sample_rate);
                self.from_metas.add(
                    *time as i64,
                    MetaFrame { frame, starts_item: novelty == Novelty::Restart },
                );
            }
        }
    }

    /// Lets time come to `now`, and waits for the `meta` pad if it has to.
    pub fn advance(
        &mut self,
        now: ClockTime,
        expects_input: bool,
        context: &Context<'_>,
    ) -> Result<(), gst::FlowError> {
        let until = now.saturating_add(ROUNDING);
        while let Some(cue) = self.from_metas.pop_before(*until as i64) {
            if cue.content.starts_item {
                self.end_input();
            }
            self.take_input(cue.content.frame, ClockTime::from_nseconds(cue.sample as u64));
        }
        while let Some(due) = context.meta_input.pop(context.sink, until, context.reporter)? {
            match due {
                Due::Frame { frame, time, .. } => self.take_input(frame, time.unwrap_or(now)),
                Due::Join => self.end_input(),
            }
        }
        self.fall_back(now, context);
        let has_document = self.document.is_some();
        if self.air.has_waited_in_vain(now.into())
            && (context.is_pad_linked || expects_input && !has_document)
        {
            context.reporter.no_input_has_come(has_document);
        }
        Ok(())
    }

    pub fn in_force(&self, now: ClockTime) -> InForce<'_> {
        let document = self.document.as_ref().map(|document| &document.frame);
        let input = self.input.as_ref().filter(|_| self.air.has_input() || document.is_none());
        let is_late = input.is_some_and(|input| now >= input.middle);
        InForce {
            frame: input.map(|input| &input.frame).or(document),
            half: if is_late { Half::Second } else { Half::First },
            revision: self.revision,
        }
    }

    /// Takes the metas off `buffer`, unless they are what is in force.
    pub fn remove_other_metas(
        &self,
        buffer: &mut gst::BufferRef,
        is_overridden: bool,
        context: &Context<'_>,
    ) {
        let has_other_source =
            context.is_pad_linked || self.document.is_some() && !self.air.has_input();
        if is_overridden || has_other_source {
            Rdd6Meta::remove_all(buffer);
        }
    }

    fn take_input(&mut self, frame: Frame, start: ClockTime) {
        let length = frame.rate().unwrap_or(FrameRate::ASSUMED).period();
        self.air.take_input(start.into(), length);
        self.input = Some(Input { frame, middle: start.saturating_add(clock_time(length / 2)) });
        self.revision += 1;
    }

    fn fall_back(&mut self, now: ClockTime, context: &Context<'_>) {
        let hold = Duration::from_nanos(context.settings.hold);
        match self.air.lapse(now.into(), hold) {
            Some(Lapse::HoldIsOver) => {
                self.revision += 1;
                context.reporter.input_has_stopped(hold, self.document.is_some());
            }
            Some(Lapse::ItemHasEnded) => self.end_input(),
            None => {}
        }
    }
}
