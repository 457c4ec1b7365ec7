//! Buffers in, and buffers from a pool out, with times that come from counting samples.

use gst::prelude::*;
use gst::{ClockTime, FlowError};

use super::positions;
use crate::carriage::wave::Format;
use crate::element::shared::follower::Follower;
use crate::element::shared::report::Reporter;
use crate::render::{Mixer, Renderer, count_clipped};
use crate::room::{Choice, Layout};
use crate::stream::{Cues, Step};

/// A timestamp this far from the count of samples starts a new run.
const MAX_JITTER: ClockTime = ClockTime::from_mseconds(40);

/// The silence after which it is reported, in parts of a second.
const PATIENCE: u64 = 4;

pub struct Stream {
    pub layout: Layout,
    pub format: Format,
    pub follower: Follower,
    renderer: Renderer,
    cues: Cues,
    rendered: Vec<f32>,
    /// With the size of its buffers.
    pool: Option<(gst::BufferPool, usize)>,
    run: Option<Run>,
    /// The samples rendered with no metadata, until that has been reported.
    unheard: Option<u64>,
}

/// Audio without a break.
struct Run {
    start: Option<ClockTime>,
    first_input: i64,
    given: u64,
}

impl Stream {
    pub fn new(layout: Layout, format: Format, caps: &gst::CapsRef) -> Self {
        let (mut renderer, mut follower) =
            (Renderer::new(layout, format, Choice::default()), Follower::default());
        renderer.mixer.order = positions::order(layout);
        follower.ignored = Some(crate::stream::Family::Mpegh);
        follower.set_caps(caps);
        Self {
            layout,
            format,
            follower,
            renderer,
            cues: Cues::new(format.frame_bytes()),
            rendered: Vec::new(),
            pool: None,
            run: None,
            unheard: Some(0),
        }
    }

    pub fn latency(&self) -> ClockTime {
        self.time_of(Mixer::LATENCY)
    }

    pub fn choose(&mut self, choice: &Choice, reporter: &Reporter) {
        self.renderer.choose(choice).into_iter().for_each(|fault| reporter.warn("left-out", fault));
    }

    pub fn is_continued_by(&self, buffer: &gst::BufferRef) -> bool {
        let expected = self.run.as_ref().and_then(|run| {
            run.start?.checked_add(self.time_of((self.cues.sample() - run.first_input) as u64))
        });
        !buffer.flags().contains(gst::BufferFlags::DISCONT)
            && expected
                .zip(buffer.pts())
                .is_none_or(|(expected, pts)| expected.absdiff(pts) < MAX_JITTER)
    }

    pub fn push(
        &mut self,
        buffer: &gst::BufferRef,
        reporter: &Reporter,
    ) -> Result<Option<gst::Buffer>, FlowError> {
        let first = self.cues.sample();
        self.run.get_or_insert(Run { start: buffer.pts(), first_input: first, given: 0 });
        self.follower.push(buffer);
        while let Some(arrival) = self.follower.pop(reporter) {
            self.cues.add(first + i64::from(arrival.sample_offset), arrival.placed);
        }
        self.cues.play(&buffer.map_readable().map_err(|_| FlowError::Error)?, |step| match step {
            Step::Follow(placed, elapsed) => self
                .renderer
                .follow(placed, elapsed)
                .into_iter()
                .for_each(|fault| reporter.warn("left-out", fault)),
            Step::Audio(audio) => self.renderer.mixer.push(audio, &mut self.rendered),
        });
        self.unheard = self
            .unheard
            .filter(|_| !self.renderer.has_metadata())
            .map(|count| count + (self.cues.sample() - first) as u64);
        self.report_silence(u64::from(self.format.rate) / PATIENCE, reporter);
        self.take_output(reporter)
    }

    /// Ends the run, and gives what was still held.
    pub fn drain(&mut self, reporter: &Reporter) -> Result<Option<gst::Buffer>, FlowError> {
        self.renderer.mixer.finish(&mut self.rendered);
        self.report_silence(0, reporter);
        let output = self.take_output(reporter);
        self.run = None;
        output
    }

    fn report_silence(&mut self, allowed: u64, reporter: &Reporter) {
        if self.unheard.take_if(|count| *count > allowed).is_some() {
            reporter
                .warn("no-metadata", "the audio has no ADM or PMD yet, so the output is silent");
        }
    }

    fn time_of(&self, samples: u64) -> ClockTime {
        ClockTime::SECOND.mul_div_round(samples, self.format.rate.into()).unwrap_or(ClockTime::MAX)
    }

    fn take_output(&mut self, reporter: &Reporter) -> Result<Option<gst::Buffer>, FlowError> {
        let Some(&Run { start, given, .. }) =
            self.run.as_ref().filter(|_| !self.rendered.is_empty())
        else {
            return Ok(None);
        };
        let (clipped, end) = (
            count_clipped(&self.rendered),
            given + (self.rendered.len() / self.renderer.mixer.order.len()) as u64,
        );
        if clipped > 0 {
            reporter.add("clipped", clipped - 1);
            reporter.warn("clipped", "the output is beyond full scale");
        }
        let mut buffer = self.acquire(size_of_val(&self.rendered[..]))?;
        let writable = buffer.make_mut();
        writable.set_pts(start.opt_saturating_add(self.time_of(given)));
        writable.set_duration(self.time_of(end) - self.time_of(given));
        writable.set_flags(if given == 0 {
            gst::BufferFlags::DISCONT
        } else {
            gst::BufferFlags::empty()
        });
        let mut bytes = writable.map_writable().map_err(|_| FlowError::Error)?;
        bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(self.rendered.drain(..))
            .for_each(|(bytes, sample)| *bytes = sample.to_ne_bytes());
        drop(bytes);
        self.run.iter_mut().for_each(|run| run.given = end);
        Ok(Some(buffer))
    }

    fn acquire(&mut self, size: usize) -> Result<gst::Buffer, FlowError> {
        self.pool
            .take_if(|(_, room)| *room < size)
            .into_iter()
            .for_each(|(pool, _)| _ = pool.set_active(false));
        let (pool, _) = self.pool.get_or_insert_with(|| {
            let (pool, room) = (gst::BufferPool::new(), size.next_power_of_two());
            let mut config = pool.config();
            config.set_params(None, room.try_into().unwrap_or(0), 0, 0);
            let _ = pool.set_config(config).and_then(|()| pool.set_active(true));
            (pool, room)
        });
        let mut buffer = pool
            .acquire_buffer(None)
            .ok()
            .filter(|buffer| buffer.size() >= size)
            .ok_or(FlowError::Error)?;
        buffer.make_mut().set_size(size);
        Ok(buffer)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.pool.iter().for_each(|(pool, _)| _ = pool.set_active(false));
    }
}
