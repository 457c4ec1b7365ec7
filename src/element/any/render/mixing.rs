//! Buffers in, and rendered buffers out, with times that come from counting samples.

use gst::prelude::*;
use gst::{ClockTime, FlowError};

use super::pool::Pool;
use super::positions;
use crate::carriage::wave::Format;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::time_of_samples;
use crate::element::pads::follower::{Follower, Wishes};
use crate::render::{Mixer, Renderer, count_clipped};
use crate::room::{Choice, Layout};
use crate::stream::{LOST_AFTER, Playback, Step, Task, TimedMetadata};

/// A timestamp this far from the count of samples starts a new run.
const MAX_JITTER: ClockTime = ClockTime::from_mseconds(40);

pub struct Mixing {
    pub layout: Layout,
    pub format: Format,
    follower: Follower,
    renderer: Renderer,
    playback: Playback,
    rendered: Vec<f32>,
    pool: Pool,
    run: Option<Run>,
    /// The samples rendered with no metadata, until that has been reported.
    unheard: Option<u64>,
    has_refused_downmix: bool,
}

/// Audio without a break.
struct Run {
    start: Option<ClockTime>,
    first_input: i64,
    samples_given: u64,
}

impl Mixing {
    pub fn new(layout: Layout, format: Format, caps: &gst::CapsRef) -> Self {
        let mut follower = Follower::new(Wishes { task: Task::SteerPcm, ..Wishes::default() });
        follower.set_caps(caps);
        Self {
            layout,
            format,
            follower,
            renderer: silent_renderer(layout, format),
            playback: Playback::new(format.frame_bytes()),
            rendered: Vec::new(),
            pool: Pool::default(),
            run: None,
            unheard: Some(0),
            has_refused_downmix: false,
        }
    }

    /// Drops what is held, and forgets the item's metadata.
    pub fn start_item(&mut self) {
        self.follower.restart(ClockTime::ZERO);
        self.renderer = silent_renderer(self.layout, self.format);
        self.playback = Playback::new(self.format.frame_bytes());
        self.rendered.clear();
        self.run = None;
        self.unheard = Some(0);
    }

    pub fn latency(&self) -> ClockTime {
        self.time_of(Mixer::LATENCY)
    }

    /// The samples that have come since the last break, unless there are none.
    pub fn samples_taken(&self) -> Option<u64> {
        Some((self.playback.sample() - self.run.as_ref()?.first_input) as u64)
    }

    /// Those of them that have been rendered.
    pub fn samples_given(&self) -> u64 {
        self.run.as_ref().map_or(0, |run| run.samples_given)
    }

    pub fn choose(&mut self, choice: &Choice, reporter: &Reporter) {
        if let Err(error) = choice.check(self.layout) {
            if !std::mem::replace(&mut self.has_refused_downmix, true) {
                reporter.refuse(format_args!("{error}; it is left out"));
            }
            return self.choose(&Choice { downmix: None, ..choice.clone() }, reporter);
        }
        for fault in self.renderer.choose(choice) {
            reporter.warn(Counter::LeftOut, fault);
        }
    }

    pub fn is_continued_by(&self, buffer: &gst::BufferRef) -> bool {
        let expected = self.run.as_ref().and_then(|run| {
            run.start?.checked_add(self.time_of((self.playback.sample() - run.first_input) as u64))
        });
        let is_on_time = expected
            .zip(buffer.pts())
            .is_none_or(|(expected, pts)| expected.absdiff(pts) < MAX_JITTER);
        is_on_time && !buffer.flags().contains(gst::BufferFlags::DISCONT)
    }

    /// Cues metadata that starts this many seconds after the next buffer does.
    pub fn cue(&mut self, timed: TimedMetadata, lead: f64) {
        let offset = (lead * f64::from(self.format.rate)).round() as i64;
        self.playback.cues.add(self.playback.sample().saturating_add(offset), timed);
    }

    pub fn push(
        &mut self,
        buffer: &gst::BufferRef,
        reads_metas: bool,
        reporter: &Reporter,
    ) -> Result<Option<gst::Buffer>, FlowError> {
        let first = self.playback.sample();
        self.run.get_or_insert(Run { start: buffer.pts(), first_input: first, samples_given: 0 });
        if reads_metas {
            self.follower.push(buffer, reporter);
        }
        while let Some(arrival) = self.follower.pop(reporter) {
            self.playback.cues.add(first + i64::from(arrival.sample_offset), arrival.timed);
        }
        let audio = buffer.map_readable().map_err(|_| FlowError::Error)?;
        self.playback.play(&audio, |step| match step {
            Step::Follow(timed, elapsed) => {
                for fault in self.renderer.follow(timed, elapsed) {
                    reporter.warn(Counter::LeftOut, fault);
                }
            }
            Step::Audio(audio) => self.renderer.mixer.push(audio, &mut self.rendered),
        });
        for note in self.renderer.take_notes() {
            reporter.warn(Counter::LeftOut, note);
        }
        if self.renderer.has_metadata() {
            self.unheard = None;
        }
        if let Some(count) = &mut self.unheard {
            *count += (self.playback.sample() - first) as u64;
        }
        self.report_silence(
            (LOST_AFTER.as_secs_f64() * f64::from(self.format.rate)) as u64,
            reporter,
        );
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

    fn report_silence(&mut self, samples_allowed: u64, reporter: &Reporter) {
        if self.unheard.take_if(|count| *count > samples_allowed).is_some() {
            reporter.warn(
                Counter::NoMetadata,
                "the audio has no ADM or PMD yet, so the output is silent",
            );
        }
    }

    fn time_of(&self, samples: u64) -> ClockTime {
        time_of_samples(samples, self.format.rate)
    }

    fn take_output(&mut self, reporter: &Reporter) -> Result<Option<gst::Buffer>, FlowError> {
        let Some(run) = self.run.as_mut().filter(|_| !self.rendered.is_empty()) else {
            return Ok(None);
        };
        let clipped = count_clipped(&self.rendered);
        if clipped > 0 {
            reporter.add(Counter::Clipped, clipped - 1);
            reporter.warn(Counter::Clipped, "the output is beyond full scale");
        }
        let first = run.samples_given;
        run.samples_given += (self.rendered.len() / self.renderer.mixer.order.len()) as u64;
        let [start, end] =
            [first, run.samples_given].map(|samples| time_of_samples(samples, self.format.rate));

        let mut buffer = self.pool.acquire(size_of_val(&self.rendered[..]))?;
        let writable = buffer.make_mut();
        writable.set_pts(run.start.opt_saturating_add(start));
        writable.set_duration(end - start);
        if first == 0 {
            writable.set_flags(gst::BufferFlags::DISCONT);
        }
        let mut mapped = writable.map_writable().map_err(|_| FlowError::Error)?;
        let (words, _) = mapped.as_chunks_mut();
        for (word, sample) in words.iter_mut().zip(self.rendered.drain(..)) {
            *word = sample.to_ne_bytes();
        }
        drop(mapped);
        Ok(Some(buffer))
    }
}

fn silent_renderer(layout: Layout, format: Format) -> Renderer {
    let mut renderer = Renderer::new(layout, format, Choice::default());
    renderer.mixer.order = positions::order(layout);
    renderer
}
