//! Decides what each picture carries (ST 2020-2, 5.4.4 and clause 6).

use std::time::Duration;

use super::slot::Slot;
use crate::base::time::FrameRate;
use crate::carriage::st291::{Field, Packet};
use crate::carriage::st2020::{Mapped, Method};
use crate::format::rdd6::{Frame, FrameRateCode, Overrides, Playout, SegmentMemory};
use crate::stream::air::{Air, Lapse};
use crate::{Error, Result};

/// How frames are to be sent.
pub(crate) struct Options<'a> {
    pub method: Method,
    pub sdid: u8,
    pub overrides: &'a Overrides,
    /// How long the last input is repeated.
    pub hold: Duration,
}

/// What a [`Sender`] did for a slot, besides making packets.
#[derive(Debug, PartialEq)]
pub(crate) enum Notice {
    NewFrame,
    /// The last frame was sent again for want of a new one.
    Repeated,
    /// The input has been gone for as long as frames may be repeated.
    InputStopped,
    /// The input's frame rate does not go with the video's.
    WrongRate(FrameRate),
    Unsendable(Error),
    UnusedOverride(Error),
}

/// Sends the input while it lasts, repeats it for the hold, and then falls back on a document.
#[derive(Debug, Default)]
pub(crate) struct Sender {
    pub air: Air,
    document: Option<Playout>,
    /// Input that came in the middle of a Method B frame.
    waiting: Option<Frame>,
    on_air: Option<Mapped>,
    memory: SegmentMemory,

    /// The next slot's place among those that share a metadata frame.
    phase: u32,
    /// Whether the phase is running. Only before that may the timecode set it, so that originals
    /// and duplicates alternate whatever the timecode does later.
    has_phase: bool,
    last_count: Option<u16>,
    frames_sent: u64,
}

impl Sender {
    /// Changes the document, from the next metadata frame on.
    pub fn set_document(&mut self, document: Option<Playout>) {
        self.document = document;
    }

    pub fn has_document(&self) -> bool {
        self.document.is_some()
    }

    /// Takes the input off air at once. A document that is on air runs on.
    pub fn end_input(&mut self) {
        if self.air.has_input() {
            self.on_air = None;
            self.phase = 0;
        }
        self.waiting = None;
        self.air.end_input();
    }

    /// Forgets the input and the phase, as after a seek.
    pub fn flush(&mut self) {
        self.end_input();
        self.on_air = None;
        self.phase = 0;
        self.has_phase = false;
    }

    /// Makes the next slot the second of the metadata frame on air.
    pub fn continue_group(&mut self) {
        self.phase = 1;
    }

    /// Whether the next slot starts a metadata frame.
    pub fn is_due(&self) -> bool {
        self.phase == 0
    }

    pub fn on_air(&self) -> Option<&Mapped> {
        self.on_air.as_ref()
    }

    /// The packets for a slot. Those for the later half of a Method B frame are in field 2.
    pub fn send(
        &mut self,
        slot: &Slot,
        input: Option<Frame>,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> Vec<Packet> {
        if input.is_some() {
            self.waiting = input;
        }
        let group = slot.group_size();
        match slot.field {
            Field::First => self.phase = 0,
            Field::Second => self.phase = 1,
            Field::Unspecified if self.phase >= group => self.phase = 0,
            Field::Unspecified => {}
        }

        let was_due = self.is_due();
        let is_new = slot.field != Field::Second && self.load_next(slot, options, notices);
        if was_due && !is_new && self.air.has_input() {
            notices.push(Notice::Repeated);
        }
        if is_new {
            let follows_timecode = !self.has_phase && !self.air.has_input();
            self.phase = if follows_timecode { slot.phase_by_timecode } else { 0 };
            self.has_phase = true;
        }
        let packets = self.packets(slot, is_new && self.is_due(), options);
        self.phase = (self.phase + 1) % group;
        packets.unwrap_or_default()
    }

    /// Puts a new frame on air, if there is one for this slot.
    fn load_next(&mut self, slot: &Slot, options: &Options<'_>, notices: &mut Vec<Notice>) -> bool {
        // Method A can follow a change of phase at once, having no frame half sent.
        if !self.is_due() && options.method == Method::B && self.on_air.is_some() {
            return false;
        }
        if let Some(frame) = self.waiting.take() {
            return self.load_input(frame, slot, options, notices);
        }
        match self.air.lapse(slot.time, options.hold) {
            Some(Lapse::HoldIsOver) => notices.push(Notice::InputStopped),
            Some(Lapse::ItemHasEnded) => {}
            None if self.air.has_input() => return false,
            None if !self.is_due() && self.on_air.is_some() => return false,
            None => {}
        }
        self.load_document(slot, options, notices)
    }

    fn load_input(
        &mut self,
        frame: Frame,
        slot: &Slot,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        let rate = frame.rate().or(slot.metadata_rate());
        if let Some(rate) = rate
            && Some(rate) != slot.metadata_rate()
        {
            notices.push(Notice::WrongRate(rate));
        }
        let is_loaded = self.load(frame, slot, options, notices);
        if is_loaded {
            self.air.take_input(slot.time, rate.map(FrameRate::period).unwrap_or_default());
        }
        is_loaded
    }

    fn load_document(
        &mut self,
        slot: &Slot,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        let old = self.on_air.take();
        let Some(document) = &mut self.document else { return false };
        // RDD 6 gives the rate of the video it is locked to, and a count that never jumps.
        if let Some(code) = slot.metadata_rate().and_then(FrameRateCode::from_rate) {
            document.set_rate(code);
        }
        if let Some(count) = self.last_count {
            document.set_frame_count(count.wrapping_add(1));
        }
        if !options.overrides.is_empty() {
            return document.next().is_some_and(|frame| self.load(frame, slot, options, notices));
        }
        let count = document.peek().frame_count();
        let mapped = Mapped::next_of(document, slot.timecode, old);
        self.put_on_air(mapped, count, notices)
    }

    fn load(
        &mut self,
        mut frame: Frame,
        slot: &Slot,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        if let Some(timecode) = slot.timecode {
            frame.set_timecode(timecode);
        }
        let faults = options.overrides.apply_each(&mut frame, self.frames_sent);
        notices.extend(faults.into_iter().map(Notice::UnusedOverride));
        let mapped = Mapped::next(&frame, &mut self.memory);
        self.put_on_air(mapped, frame.frame_count(), notices)
    }

    fn put_on_air(
        &mut self,
        mapped: Result<Mapped>,
        count: u16,
        notices: &mut Vec<Notice>,
    ) -> bool {
        match mapped {
            Ok(mapped) => self.on_air = Some(mapped),
            Err(error) => {
                notices.push(Notice::Unsendable(error));
                return false;
            }
        }
        self.last_count = Some(count);
        self.frames_sent += 1;
        notices.push(Notice::NewFrame);
        true
    }

    fn packets(
        &self,
        slot: &Slot,
        is_original: bool,
        options: &Options<'_>,
    ) -> Option<Vec<Packet>> {
        let mapped = self.on_air.as_ref()?;
        match options.method {
            Method::A if slot.field == Field::Second => None,
            Method::A => mapped.method_a(options.sdid, !is_original).ok(),
            Method::B => {
                let [first, mut second] = mapped.method_b(options.sdid).ok()?;
                second.position.field = Field::Second;
                let mut halves = Vec::new();
                if self.phase == 0 {
                    halves.push(first);
                }
                if self.phase == slot.group_size() / 2 {
                    halves.push(second);
                }
                Some(halves)
            }
        }
    }
}
