//! Decides what each video frame carries (ST 2020-2, 5.4.4 and clause 6).

use std::time::Duration;

use super::{Mapped, Method};
use crate::Error;
use crate::base::time::{FrameRate, Timecode};
use crate::carriage::st291::{Field, Packet};
use crate::format::rdd6::{Frame, FrameRateCode, Overrides, Playout};

/// How long the last frame is repeated after the input stops.
const HOLD: Duration = Duration::from_secs(2);

/// One video frame, or one field where fields come singly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot {
    pub time: Duration,
    /// How much of it lies before `time`, where a seek has cut into it.
    pub clipped: Duration,
    /// Slots per second.
    pub rate: FrameRate,
    /// The video's timecode, counting metadata frames.
    pub timecode: Option<Timecode>,
    /// Whether the video says that this slot starts a metadata frame, or that it does not.
    pub starts_group: Option<bool>,
    pub is_second_field: bool,
}

impl Slot {
    pub fn new(time: Duration, rate: FrameRate) -> Self {
        Self {
            time,
            clipped: Duration::ZERO,
            rate,
            timecode: None,
            starts_group: None,
            is_second_field: false,
        }
    }

    /// The slots that share one metadata frame: two at 50 and 59.94 fps.
    pub fn group_size(&self) -> u32 {
        self.rate.nominal().div_ceil(30)
    }

    /// The rate of the metadata frames that go with this video.
    pub fn metadata_rate(&self) -> Option<FrameRate> {
        let (numerator, denominator) = self.rate.fraction();
        FrameRate::new(numerator, denominator.checked_mul(self.group_size())?)
    }
}

/// How frames are to be sent.
pub(crate) struct Options<'a> {
    pub method: Method,
    pub sdid: u8,
    pub overrides: &'a Overrides,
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

/// Sends the input while it lasts, repeats it for two seconds, and then falls back on a document.
#[derive(Debug, Default)]
pub(crate) struct Sender {
    document: Option<Playout>,
    /// Input that came in the middle of a Method B frame.
    waiting: Option<Frame>,
    on_air: Option<Mapped>,
    /// When the latest input went on air, for as long as it may be repeated.
    input_time: Option<Duration>,
    /// The next slot's place in its group.
    phase: u32,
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

    /// Forgets the input, as after a seek.
    pub fn flush(&mut self) {
        (self.waiting, self.on_air, self.input_time, self.phase) = (None, None, None, 0);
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
        self.waiting = input.or(self.waiting.take());
        let group = slot.group_size();
        let is_due = self.is_due() || self.phase >= group;
        // Method A can follow a change of phase at once, having no frame half sent.
        let can_start = !slot.is_second_field && (is_due || options.method == Method::A);
        let is_new = match self.waiting.take_if(|_| can_start) {
            Some(frame) => self.load_input(frame, slot, options, notices),
            None if self.input_time.is_none() && slot.starts_group.unwrap_or(is_due) => {
                self.load_document(slot, options, notices)
            }
            None if self.is_hold_over(slot) && can_start => {
                self.input_time = None;
                notices.push(Notice::InputStopped);
                self.load_document(slot, options, notices)
            }
            None => false,
        };
        if is_new || is_due {
            self.phase = 0;
        }
        if is_due && !is_new && self.input_time.is_some() {
            notices.push(Notice::Repeated);
        }
        let packets = self.packets(slot, is_new, options);
        self.phase = (self.phase + 1) % group;
        packets.unwrap_or_default()
    }

    fn is_hold_over(&self, slot: &Slot) -> bool {
        self.input_time.is_some_and(|time| slot.time.abs_diff(time) > HOLD)
    }

    fn load_input(
        &mut self,
        frame: Frame,
        slot: &Slot,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        let other_rate = frame.rate().filter(|&rate| Some(rate) != slot.metadata_rate());
        notices.extend(other_rate.map(Notice::WrongRate));
        let is_loaded = self.load(frame, slot, options, notices);
        if is_loaded {
            self.input_time = Some(slot.time);
        }
        is_loaded
    }

    fn load_document(
        &mut self,
        slot: &Slot,
        options: &Options<'_>,
        notices: &mut Vec<Notice>,
    ) -> bool {
        self.on_air = None;
        let Some(document) = &mut self.document else { return false };
        // RDD 6 gives the rate of the video it is locked to, and a count that never jumps.
        if let Some(code) = slot.metadata_rate().and_then(FrameRateCode::from_rate) {
            document.upcoming().set_rate(code);
        }
        if let Some(count) = self.last_count {
            document.upcoming().set_frame_count(count.wrapping_add(1));
        }
        document.next().is_some_and(|frame| self.load(frame, slot, options, notices))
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
        let overridden = options.overrides.apply(&mut frame, self.frames_sent);
        notices.extend(overridden.err().map(Notice::UnusedOverride));
        match Mapped::new(&frame) {
            Ok(mapped) => self.on_air = Some(mapped),
            Err(error) => {
                notices.push(Notice::Unsendable(error));
                return false;
            }
        }
        self.last_count = Some(frame.frame_count());
        self.frames_sent += 1;
        notices.push(Notice::NewFrame);
        true
    }

    fn packets(&self, slot: &Slot, is_new: bool, options: &Options<'_>) -> Option<Vec<Packet>> {
        let mapped = self.on_air.as_ref()?;
        match options.method {
            Method::A if slot.is_second_field => None,
            Method::A => mapped.method_a(options.sdid, !is_new).ok(),
            Method::B => {
                let [first, mut second] = mapped.method_b(options.sdid).ok()?;
                second.position.field = Field::Second;
                let halves = [(0, first), (slot.group_size() / 2, second)].into_iter();
                Some(halves.filter(|(phase, _)| *phase == self.phase).map(|half| half.1).collect())
            }
        }
    }
}
