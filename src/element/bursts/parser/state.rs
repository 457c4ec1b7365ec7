//! What a burst parser does with its buffers, under its lock.

use std::collections::VecDeque;

use gst::prelude::*;

use super::queue::Held;
use super::reported::Reported;
use super::search::{LONGEST_WAIT, Search};
use super::settings::Settings;
use crate::base::time::SAMPLE_RATE;
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::{self, running_time, running_time_from_start, timed_buffer};
use crate::element::kit::{audio, caps};
use crate::element::pads::klv_reader::KlvReader;
use crate::meta::{Origin, Stamp};
use crate::stream::{BurstContent, BurstFormat, Ending};

/// What the work on one buffer or event needs from the element.
pub struct Context<'a> {
    pub settings: Settings,
    pub segment: gst::Segment,
    pub reporter: &'a Reporter,
}

/// A buffer to push, with those for the `meta` pad.
pub struct Released {
    pub buffer: gst::Buffer,
    pub frames: Vec<gst::Buffer>,
}

enum Input {
    Audio(Box<Search>),
    Klv(Box<KlvReader>),
    /// Audio that cannot carry bursts.
    Unsuitable,
}

pub struct State {
    format: BurstFormat,
    input: Input,
    reported: Reported,
    pub joins: Joins,
    pub released: VecDeque<Released>,
    /// From an item's first frame on, metas of this format that come from upstream give way.
    has_frames: bool,
}

impl State {
    pub fn new(format: BurstFormat) -> Self {
        Self {
            format,
            input: Input::Unsuitable,
            reported: Reported::new(format),
            joins: Joins::default(),
            released: VecDeque::new(),
            has_frames: false,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.format);
    }

    pub fn set_caps(&mut self, caps: &gst::Caps, reporter: &Reporter) {
        log!(reporter, Info, "looking for {:?} in {caps}", self.format);
        if caps.structure(0).is_some_and(|fields| fields.name() == caps::KLV) {
            self.input = Input::Klv(Box::default());
            return;
        }
        match (audio::burst_layout(caps), &self.input) {
            (Ok(layout), Input::Audio(search)) if search.layout() == layout => {}
            (Ok(layout), _) => {
                self.input = Input::Audio(Box::new(Search::new(layout, self.format)))
            }
            (Err(error), _) => {
                reporter.warn(Counter::Unsuitable, error);
                self.input = Input::Unsuitable;
            }
        }
    }

    /// The samples that a buffer is held for among others of its size, which come only whole.
    pub fn latency_for(&self, buffer: &gst::BufferRef) -> u64 {
        let Input::Audio(search) = &self.input else { return 0 };
        let samples = buffer.size().div_ceil(search.layout().frame_bytes()).max(1);
        LONGEST_WAIT.next_multiple_of(samples as u64)
    }

    /// Drops all that is held.
    pub fn flush(&mut self) {
        if let Input::Audio(search) = &mut self.input {
            **search = Search::new(search.layout(), self.format);
        }
        self.released.clear();
    }

    /// Forgets the item so far, of which nothing may be held.
    pub fn start_item(&mut self, reporter: &Reporter) {
        log!(reporter, Info, "another item starts");
        match &mut self.input {
            Input::Audio(search) => search.start_item(),
            Input::Klv(reader) => **reader = KlvReader::default(),
            Input::Unsuitable => {}
        }
        self.reported.start_item();
        self.has_frames = false;
    }

    /// Releases all that is held. With an `ending`, the frames under way end too.
    pub fn drain(&mut self, ending: Option<Ending>, context: &Context<'_>) {
        if let Input::Audio(search) = &mut self.input {
            match ending {
                Some(ending) => search.end(ending, context.reporter),
                None => search.let_go(),
            }
        }
        self.release(context);
    }

    pub fn lose(&mut self, now: Option<gst::ClockTime>, reporter: &Reporter) {
        self.reported.lose(now, reporter);
    }

    /// Lets time pass up to a position.
    pub fn advance(&mut self, position: Option<gst::ClockTime>, context: &Context<'_>) {
        let now = running_time(&context.segment, position);
        self.reported.advance(now, context.settings.timeout, context.reporter);
    }

    pub fn push(
        &mut self,
        mut buffer: gst::Buffer,
        context: &Context<'_>,
    ) -> Result<(), gst::FlowError> {
        let mut frames = Vec::new();
        match &mut self.input {
            Input::Audio(search) => {
                search.push(buffer, context.settings, context.reporter)?;
                self.release(context);
                return Ok(());
            }
            Input::Klv(reader) => {
                let buffer = buffer.make_mut();
                reader.push(buffer);
                self.reported.remove_metas(buffer);
                while let Some(frame) = reader.pop(context.reporter) {
                    let stamp =
                        Stamp::at(running_time_from_start(&context.segment, frame.times.pts));
                    let content = BurstContent::Pmd(Box::new(frame.model));
                    if let Some(set) =
                        self.reported.deliver(content, &stamp, buffer, context.reporter)
                    {
                        frames.push(timed_buffer(set, buffer.pts(), buffer.duration()));
                    }
                }
            }
            Input::Unsuitable => {}
        }
        self.advance(buffer.pts(), context);
        self.released.push_back(Released { buffer, frames });
        Ok(())
    }

    /// Reports the frames of the buffers that need wait no longer.
    fn release(&mut self, context: &Context<'_>) {
        while let Input::Audio(search) = &mut self.input
            && let Some(held) = search.pop()
        {
            let frame_bytes = search.layout().frame_bytes();
            let length = time::samples_to_time((held.buffer.size() / frame_bytes) as u64);
            let released = self.report(held, frame_bytes, context);
            self.advance(released.buffer.pts().opt_saturating_add(length), context);
            self.released.push_back(released);
        }
    }

    fn report(&mut self, held: Held, frame_bytes: usize, context: &Context<'_>) -> Released {
        let Held { mut buffer, first_byte, frames } = held;
        self.has_frames |= !frames.is_empty();
        if self.has_frames && buffer.iter_meta::<gst::Meta>().next().is_some() {
            self.reported.remove_metas(buffer.make_mut());
        }
        let mut for_the_pad = Vec::new();
        for frame in frames {
            // A frame is known by its first burst, so its guard band may have gone already.
            let sample_offset = frame.start - (first_byte / frame_bytes as u64) as i64;
            let pts = buffer.pts().map(|pts| time::shifted(pts, sample_offset, SAMPLE_RATE));
            let stamp = Stamp {
                running_time: running_time_from_start(&context.segment, pts),
                sample_offset: Some(sample_offset as i32),
                rate: frame.rate,
                origin: Origin::Bursts { lane: frame.lane, word_bits: frame.word_bits },
            };
            let duration = match frame.rate {
                Some(rate) => Some(time::clock_time(rate.period())),
                None => frame.samples.map(time::samples_to_time),
            };
            self.advance(pts, context);
            if let Some(bytes) =
                self.reported.deliver(frame.content, &stamp, buffer.make_mut(), context.reporter)
            {
                for_the_pad.push(timed_buffer(bytes, pts, duration));
            }
        }
        Released { buffer, frames: for_the_pad }
    }
}
