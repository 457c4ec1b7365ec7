//! The body of a burst inserter: it divides the audio into frames, and writes each frame's bursts.

use std::ops::Range;
use std::sync::Mutex;
use std::time::Duration;

use gst_base::prelude::*;

use super::overriding::Overriding;
use super::playout::{DueInput, Playout, Source};
use super::schedule::{Link, MetaFrame, Schedule};
use super::settings::Settings;
use crate::carriage::pcm::{Layout, Window};
use crate::carriage::st337::{Lane, Outgoing};
use crate::element::kit::checked::Checked;
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::properties::{Configured, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::{running_time, samples_to_time, time_to_samples};
use crate::element::kit::{Flow, audio, lock};
use crate::element::pads::meta_input::{Due, MetaInput};
use crate::stream::{Cues, Numbering, ProgrammeOverrides};

/// A timestamp this many samples from where counting has come to moves the count.
const RESYNC_THRESHOLD: u64 = 960;

pub const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Bursts,
    Counter::Dropped,
    Counter::Damaged,
    Counter::NotInserted,
    Counter::InputStopped,
    Counter::Overwritten,
    Counter::Mismatched,
    Counter::Refused,
    Counter::NoMetadata,
    Counter::Ignored,
];

/// The properties of every burst inserter.
pub fn properties<E, S>(body: fn(&E) -> &BurstInserter<S>) -> Vec<Property<E>>
where
    E: Configured<Settings = Settings>,
    S: Schedule,
{
    vec![
        Property::location("An XML file, sent while there is no other metadata", move |element| {
            &body(element).document
        }),
        Property::checked("The XML itself, in place of a location", move |element| {
            &body(element).document
        }),
        Property::checked(
            "Fields to change, like \"loudness=-23, 1:language=fra\"",
            move |element| &body(element).overrides,
        ),
        Property::channel(
            "The first channel to overwrite, from 0, or -1 for the last",
            |s: &mut Settings| &mut s.channel,
        ),
        Property::choice("mode", "Whether to use one channel or two", |s: &mut Settings| {
            &mut s.mode
        }),
        Property::frame_rate(
            "The rate of the video that the audio goes with",
            |s: &mut Settings| &mut s.framerate,
        ),
        Property::flag(
            "use-metas",
            "Prefer metas on the input to the document",
            |s: &mut Settings| &mut s.use_metas,
        ),
        Property::hold(|s: &mut Settings| &mut s.hold),
    ]
}

pub struct BurstInserter<S: Schedule> {
    pub settings: Mutex<Settings>,
    pub reporter: Reporter,
    pub meta_input: MetaInput<S::Decoder>,
    document: Checked<S::Document>,
    overrides: Checked<ProgrammeOverrides>,
    state: Mutex<State<S>>,
}

impl<S: Schedule> Default for BurstInserter<S> {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            meta_input: MetaInput::default(),
            document: Checked::default(),
            overrides: Checked::default(),
            state: Mutex::default(),
        }
    }
}

struct State<S: Schedule> {
    playout: Playout<S>,
    layout: Option<Layout>,
    /// The byte that the next buffer is expected to start at.
    position: Option<u64>,
    frame: Option<FrameUnderWay>,
    joins: Joins,
    numbering: Numbering<glib::Bytes>,
    from_metas: Cues<MetaFrame<S::Input>>,
    /// The channels that the item's metas were read from.
    input_lane: Option<Lane>,
}

impl<S: Schedule> Default for State<S> {
    fn default() -> Self {
        Self {
            playout: Playout::default(),
            layout: None,
            position: None,
            frame: None,
            joins: Joins::default(),
            numbering: Numbering::default(),
            from_metas: Cues::default(),
            input_lane: None,
        }
    }
}

struct FrameUnderWay {
    samples: Range<u64>,
    link: Link,
    /// Absent while nothing is on air, so that the audio passes as it is.
    bursts: Option<Vec<Outgoing>>,
}

/// Why the stream stops.
#[derive(thiserror::Error, Debug)]
enum Stop {
    #[error(transparent)]
    Flow(#[from] gst::FlowError),
    #[error(transparent)]
    Fatal(#[from] crate::Error),
}

impl<S: Schedule> BurstInserter<S> {
    /// Must come before the parent class's change of state. It fails if the document is bad.
    pub fn prepare_for(&self, transition: gst::StateChange) -> crate::Result<()> {
        self.meta_input.prepare_for(transition);
        if transition == gst::StateChange::ReadyToPaused {
            self.reporter.reset();
            self.document.start()?;
            self.overrides.start().inspect_err(|_| self.document.stop())?;
        }
        Ok(())
    }

    pub fn stop(&self) {
        self.document.stop();
        self.overrides.stop();
        *lock(&self.state) = State::default();
    }

    pub fn set_caps(
        &self,
        element: &gst::Element,
        caps: &gst::Caps,
    ) -> Result<(), gst::LoggableError> {
        let link = audio::burst_layout(caps).and_then(|layout| lock(&self.settings).link(layout));
        let link = link.map_err(|error| {
            element.post_error_message(report::fatal(&error));
            self.reporter.loggable(error)
        })?;
        log!(self.reporter, Info, "writing on {} at {} fps, in {caps}", link.lane, link.rate);
        let mut state = lock(&self.state);
        if state.layout != Some(link.layout) {
            state.layout = Some(link.layout);
            state.position = None;
            state.frame = None;
        }
        Ok(())
    }

    pub fn sink_event(&self, event: &gst::Event) {
        self.meta_input.main_event(event);
        if !event.is_serialized() {
            return;
        }
        let mut state = lock(&self.state);
        if state.joins.is_at_event(event) {
            self.join(&mut state);
        }
        match event.type_() {
            gst::EventType::FlushStop => {
                state.playout.flush();
                state.position = None;
                state.frame = None;
            }
            gst::EventType::Eos if !state.overriding().is_empty() => {
                state.overriding().report.end(&self.reporter);
            }
            _ => {}
        }
        drop(state);
        self.reporter.post();
    }

    pub fn process(&self, element: &gst_base::BaseTransform, buffer: &mut gst::BufferRef) -> Flow {
        let outcome = self.write(&mut lock(&self.state), element, buffer);
        self.reporter.post();
        match outcome {
            Ok(()) => Ok(gst::FlowSuccess::Ok),
            Err(Stop::Flow(error)) => Err(error),
            Err(Stop::Fatal(error)) => {
                element.post_error_message(report::fatal(&error));
                Err(gst::FlowError::Error)
            }
        }
    }

    fn join(&self, state: &mut State<S>) {
        log!(self.reporter, Info, "another item starts");
        if self.meta_input.is_linked() {
            state.playout.outlive_item();
        } else {
            state.forget_metas();
        }
    }

    fn write(
        &self,
        state: &mut State<S>,
        element: &gst_base::BaseTransform,
        buffer: &mut gst::BufferRef,
    ) -> Result<(), Stop> {
        let settings = *lock(&self.settings);
        let layout = state.layout.ok_or(gst::FlowError::NotNegotiated)?;
        let frame_bytes = layout.frame_bytes() as u64;
        let bytes = state.place(buffer, &element.segment(), frame_bytes);
        let is_pad_linked = self.meta_input.is_linked();
        if let Some(overrides) = self.overrides.take_change(&self.reporter) {
            state.overriding().set(overrides.unwrap_or_default());
        }
        if state.joins.is_at_buffer(buffer) {
            self.join(state);
        }
        if !is_pad_linked {
            self.read_metas(state, buffer, bytes.start / frame_bytes, &settings);
        }

        let mut sample = bytes.start / frame_bytes;
        while sample < bytes.end.div_ceil(frame_bytes) {
            let frame = match state.frame.take() {
                Some(frame) if frame.samples.contains(&sample) => frame,
                before => {
                    let link = state.over_input(self.link(&settings, layout, before)?, &settings);
                    self.start_frame(state, sample, link, &settings, element.sink_pad())?
                }
            };
            frame.write(buffer, bytes.start)?;
            sample = state.frame.insert(frame).samples.end;
        }
        state.overriding().report_faults(&self.reporter);
        match state.playout.source() {
            Source::Input if !is_pad_linked && state.playout.schedule.overriding().is_empty() => {}
            Source::Input | Source::Document => S::remove_metas(buffer),
            Source::Nothing => {}
        }
        Ok(())
    }

    fn read_metas(
        &self,
        state: &mut State<S>,
        buffer: &gst::BufferRef,
        first_sample: u64,
        settings: &Settings,
    ) {
        if !settings.use_metas {
            if state.playout.source() == Source::Input {
                state.forget_metas();
            }
            state.from_metas.clear();
            return;
        }
        state.numbering.start_buffer();
        for frame in state.playout.schedule.read_metas(buffer, &mut state.numbering, &self.reporter)
        {
            state.input_lane = frame.lane;
            state.from_metas.add(first_sample as i64 + i64::from(frame.sample_offset), frame);
        }
    }

    fn link(
        &self,
        settings: &Settings,
        layout: Layout,
        before: Option<FrameUnderWay>,
    ) -> crate::Result<Link> {
        settings.link(layout).or_else(|error| {
            let Some(before) = before else { return Err(error) };
            self.reporter
                .warn(Counter::Refused, format_args!("{error}; the previous setting stays"));
            Ok(before.link)
        })
    }

    fn start_frame(
        &self,
        state: &mut State<S>,
        sample: u64,
        link: Link,
        settings: &Settings,
        sink: &gst::Pad,
    ) -> Result<FrameUnderWay, Stop> {
        let samples = link.rate.frame_holding(sample);
        self.take_due_input(state, &samples, &link, sink)?;
        let playout = &mut state.playout;
        if let Some(document) = self.document.take_change(&self.reporter) {
            playout.set_document(document);
        }
        playout.fall_back(
            samples.start,
            Duration::from_nanos(settings.hold),
            &link,
            &self.reporter,
        )?;

        let expects_input = !playout.has_document() || self.meta_input.is_linked();
        if playout.air.has_waited_in_vain(samples_to_time(samples.start).into()) && expects_input {
            if playout.has_document() || playout.schedule.overriding().is_empty() {
                self.reporter.no_input_has_come(playout.has_document());
            } else {
                playout.schedule.overriding().report.nothing_has_come(&self.reporter);
            }
        }

        let mut bursts = (playout.source() != Source::Nothing).then(Vec::new);
        // A frame that is joined part of the way through stays empty.
        if let Some(bursts) = &mut bursts
            && samples.start == sample
        {
            *bursts = playout.schedule.bursts(samples.clone(), &link, &self.reporter)?;
            self.reporter.count(Counter::Frames);
            self.reporter.add(Counter::Bursts, bursts.len() as u64);
        }
        Ok(FrameUnderWay { samples: sample..samples.end, link, bursts })
    }

    /// Takes the input that starts before the middle of a frame.
    fn take_due_input(
        &self,
        state: &mut State<S>,
        frame: &Range<u64>,
        link: &Link,
        sink: &gst::Pad,
    ) -> Result<(), Stop> {
        let middle = frame.start.midpoint(frame.end);
        let playout = &mut state.playout;
        while let Some(cue) = state.from_metas.pop_before(middle as i64) {
            let MetaFrame { input, length, starts_item, .. } = cue.content;
            if starts_item {
                playout.end_input();
            }
            let due = DueInput { input, start: Some(cue.sample.max(0) as u64), length };
            playout.take_input(due, frame.start, link, &self.reporter)?;
        }
        while let Some(due) = self.meta_input.pop(sink, samples_to_time(middle), &self.reporter)? {
            match due {
                Due::Frame { frame: input, time, duration } => {
                    let due = DueInput {
                        input,
                        start: time.map(time_to_samples),
                        length: duration.into(),
                    };
                    playout.take_input(due, frame.start, link, &self.reporter)?;
                }
                Due::Join => playout.end_input(),
            }
        }
        Ok(())
    }
}

impl<S: Schedule> State<S> {
    fn forget_metas(&mut self) {
        self.playout.end_input();
        self.from_metas.clear();
        self.numbering = Numbering::default();
        self.input_lane = None;
    }

    fn overriding(&mut self) -> &mut Overriding {
        self.playout.schedule.overriding()
    }

    /// Overridden metadata replaces the bursts that it came in, unless the user has said where it goes.
    fn over_input(&mut self, link: Link, settings: &Settings) -> Link {
        let is_there = |lane: &Lane| lane.channels().end <= link.layout.channels;
        match self.input_lane.filter(is_there) {
            Some(lane) if !settings.is_placed() && !self.overriding().is_empty() => {
                Link { lane, ..link }
            }
            _ => link,
        }
    }

    /// The bytes of the stream that `buffer` has. They are counted, unless its timestamp is far off.
    fn place(
        &mut self,
        buffer: &gst::BufferRef,
        segment: &gst::Segment,
        frame_bytes: u64,
    ) -> Range<u64> {
        let stamped =
            running_time(segment, buffer.pts()).map(|time| time_to_samples(time) * frame_bytes);
        let start = match (self.position, stamped) {
            (Some(counted), Some(stamped))
                if counted.abs_diff(stamped) < RESYNC_THRESHOLD * frame_bytes =>
            {
                counted
            }
            (_, Some(stamped)) => stamped,
            (counted, None) => counted.unwrap_or(0),
        };
        start..*self.position.insert(start + buffer.size() as u64)
    }
}

impl FrameUnderWay {
    /// Writes as much of the frame as lies in a buffer that starts at `first_byte`.
    fn write(&self, buffer: &mut gst::BufferRef, first_byte: u64) -> Result<(), gst::FlowError> {
        let Some(bursts) = &self.bursts else { return Ok(()) };
        buffer.unset_flags(gst::BufferFlags::GAP);
        let mut bytes = buffer.map_writable().map_err(|_| gst::FlowError::Error)?;
        let mut window = Window { layout: self.link.layout, bytes: &mut bytes, first_byte };
        window.silence(self.samples.clone(), self.link.lane.channels());
        for burst in bursts {
            burst.write(self.link.lane, &mut window);
        }
        Ok(())
    }
}
