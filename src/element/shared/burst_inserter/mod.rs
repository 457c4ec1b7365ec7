//! What the elements that write bursts into audio have in common.
//!
//! Frames lie on a grid that starts at running time zero, so they line up with video. Samples are
//! counted here from that zero.

mod subclass;

use std::ops::Range;
use std::sync::{Arc, Mutex};

use gst_base::prelude::*;

use super::audio::{self, Mode};
use super::checked::{Checked, Parse};
use super::meta_input::{Decode, MetaInput};
use super::properties::{Configured, Property};
use super::report::{self, Reporter};
use super::{caps, lock, running_time};
use crate::Result;
use crate::base::text;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::pcm::{Layout, Window};
use crate::carriage::st337::{Lane, Outgoing};
use crate::error::error;

pub(crate) use self::subclass::burst_inserter_impl;

/// A timestamp this many samples from where counting has come to moves the count.
const RESYNC_THRESHOLD: u64 = 960;

/// Frames from metas that may wait for their time.
const MAX_WAITING: usize = 4096;

/// The samples without input after which a document takes over.
const HOLD: u64 = 2 * SAMPLE_RATE as u64;

/// Where bursts go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    pub layout: Layout,
    pub lane: Lane,
    pub rate: FrameRate,
    pub compresses: bool,
}

/// Makes one format's bursts, frame by frame.
pub trait Schedule: Default + Send + 'static {
    type Document: Parse + Send + Sync;
    type Decoder: Decode;

    /// Whether the element has the property `gzip`.
    const CAN_COMPRESS: bool = false;

    /// The frames in the metas of an input buffer, each with its first sample. `buffer_start` is
    /// that of the buffer.
    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        buffer_start: u64,
        reporter: &Reporter,
    ) -> Vec<(u64, Input<Self>)>;

    /// Takes metas that the new bursts contradict off `buffer`.
    fn remove_metas(buffer: &mut gst::BufferRef);

    /// Puts input that begins at sample `start` on air. If it fails, nothing changes.
    fn load_input(&mut self, input: Input<Self>, start: u64, link: &Link) -> Result<()>;

    /// As [`Self::load_input`].
    fn load_document(
        &mut self,
        document: &Arc<Self::Document>,
        start: u64,
        link: &Link,
    ) -> Result<()>;

    /// The bursts of the frame of these samples, for what is on air.
    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>>;
}

pub type Input<S> = <<S as Schedule>::Decoder as Decode>::Item;

#[derive(Clone, Copy)]
pub struct Settings {
    channel: i32,
    mode: Mode,
    framerate: gst::Fraction,
    use_metas: bool,
    gzip: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { channel: -1, mode: Mode::Auto, framerate: 25.into(), use_metas: true, gzip: true }
    }
}

impl Settings {
    fn link(&self, layout: Layout) -> Result<Link> {
        let rate =
            caps::from_fraction(self.framerate).filter(|rate| FrameRate::IN_AUDIO.contains(rate));
        let rate = rate.ok_or_else(|| {
            let rates = FrameRate::IN_AUDIO
                .map(|rate| format!("{}/{}", rate.fraction().0, rate.fraction().1));
            error!(
                Unsupported,
                "framerate {} is not one of {}",
                self.framerate,
                text::join(rates, ", ")
            )
        })?;
        Ok(Link {
            layout,
            lane: self.mode.lane(self.channel, layout.channels)?,
            rate,
            compresses: self.gzip,
        })
    }
}

#[rustfmt::skip]
pub fn properties<E, S>(document: fn(&E) -> &Checked<S::Document>) -> Vec<Property<E>>
where
    E: Configured<Settings = Settings>,
    S: Schedule,
{
    let mut table = vec![
        Property::location("An XML file, sent while there is no other metadata", document),
        Property::checked("The XML itself, in place of a location", document),
        Property::channel("The first channel to overwrite, from 0, or -1 for the last",
            |s: &mut Settings| &mut s.channel),
        Property::choice("mode", "Whether to use one channel or two", |s: &mut Settings| &mut s.mode),
        Property::frame_rate("The rate of the video that the audio goes with",
            |s: &mut Settings| &mut s.framerate),
        Property::flag("use-metas", "Prefer metas on the input to the document",
            |s: &mut Settings| &mut s.use_metas),
    ];
    let gzip = || Property::flag("gzip", "Compress the XML", |s: &mut Settings| &mut s.gzip);
    table.extend(S::CAN_COMPRESS.then(gzip));
    table
}

/// The body of an element, which `burst_inserter_impl!` ties to GStreamer.
pub struct BurstInserter<S: Schedule> {
    pub settings: Mutex<Settings>,
    pub reporter: Reporter,
    pub document: Checked<S::Document>,
    pub meta_input: MetaInput<S::Decoder>,
    state: Mutex<State<S>>,
}

struct State<S: Schedule> {
    schedule: S,
    layout: Option<Layout>,
    /// The byte that the next buffer is expected to start at.
    position: Option<u64>,
    /// The frame being written, its link and its bursts.
    frame: Option<(Range<u64>, Link, Vec<Outgoing>)>,
    source: Source,
    document: Option<Arc<S::Document>>,
    from_metas: Vec<(u64, Input<S>)>,
}

/// What is on air.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Nothing,
    Document { is_current: bool },
    Input { since: u64 },
}

impl<S: Schedule> Default for State<S> {
    fn default() -> Self {
        Self {
            schedule: S::default(),
            layout: None,
            position: None,
            frame: None,
            source: Source::Nothing,
            document: None,
            from_metas: Vec::new(),
        }
    }
}

impl<S: Schedule> Default for BurstInserter<S> {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::new(&[
                "frames",
                "bursts",
                "dropped",
                "damaged",
                "not-inserted",
                "input-stopped",
                "overwritten",
                "refused",
            ]),
            document: Checked::default(),
            meta_input: MetaInput::default(),
            state: Mutex::default(),
        }
    }
}

/// Why the stream stops.
enum Stop {
    Flow(gst::FlowError),
    Fatal(crate::Error),
}

impl<S: Schedule> BurstInserter<S> {
    pub fn reset(&self) {
        *lock(&self.state) = State::default();
    }

    pub fn set_caps(&self, caps: &gst::Caps) -> Result<()> {
        let layout = audio::burst_layout(caps)?;
        lock(&self.settings).link(layout)?;
        let mut state = lock(&self.state);
        if state.layout.replace(layout) != Some(layout) {
            (state.position, state.frame) = (None, None);
        }
        Ok(())
    }

    pub fn sink_event(&self, event: &gst::Event) {
        self.meta_input.main_event(event);
        if event.type_() == gst::EventType::FlushStop {
            let mut state = lock(&self.state);
            *state =
                State { layout: state.layout, document: state.document.take(), ..State::default() };
        }
    }

    pub fn process(
        &self,
        element: &gst_base::BaseTransform,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let outcome = self.write(&mut lock(&self.state), element, buffer);
        self.reporter.post(element);
        outcome.and(Ok(gst::FlowSuccess::Ok)).map_err(|stop| match stop {
            Stop::Flow(error) => error,
            Stop::Fatal(error) => {
                element.post_error_message(report::fatal(&error));
                gst::FlowError::Error
            }
        })
    }

    fn write(
        &self,
        state: &mut State<S>,
        element: &gst_base::BaseTransform,
        buffer: &mut gst::BufferRef,
    ) -> Result<(), Stop> {
        let (settings, layout) =
            (*lock(&self.settings), state.layout.ok_or(Stop::Flow(gst::FlowError::NotNegotiated))?);
        let size = layout.frame_bytes() as u64;
        let stamped = running_time(&element.segment(), buffer.pts())
            .map(|time| audio::time_to_samples(time) * size);
        let counted = state.position.filter(|counted| {
            stamped.is_none_or(|stamped| stamped.abs_diff(*counted) < RESYNC_THRESHOLD * size)
        });
        let first_byte = counted.or(stamped).unwrap_or(0);
        let end_byte = first_byte + buffer.size() as u64;
        state.position = Some(end_byte);
        if settings.use_metas && !self.meta_input.is_linked() {
            let frames = state.schedule.read_metas(buffer, first_byte / size, &self.reporter);
            state.from_metas.extend(frames);
            state.from_metas.drain(..state.from_metas.len().saturating_sub(MAX_WAITING));
        }

        let (mut sample, end) = (first_byte / size, end_byte.div_ceil(size));
        while sample < end {
            if !state.frame.as_ref().is_some_and(|(samples, ..)| samples.contains(&sample)) {
                self.start_frame(state, sample, &settings, layout, element.sink_pad())?;
            }
            let Some((samples, link, bursts)) = &state.frame else { break };
            if state.source != Source::Nothing {
                let mut bytes =
                    buffer.map_writable().map_err(|_| Stop::Flow(gst::FlowError::Error))?;
                let mut window = Window { layout, bytes: &mut bytes, first_byte };
                window.silence(samples.clone(), link.lane.channels());
                bursts.iter().for_each(|burst| burst.write(link.lane, &mut window));
            }
            sample = samples.end;
        }
        if state.source != Source::Nothing {
            buffer.unset_flags(gst::BufferFlags::GAP);
            if !matches!(state.source, Source::Input { .. }) || self.meta_input.is_linked() {
                S::remove_metas(buffer);
            }
        }
        Ok(())
    }

    fn start_frame(
        &self,
        state: &mut State<S>,
        sample: u64,
        settings: &Settings,
        layout: Layout,
        sink: &gst::Pad,
    ) -> Result<(), Stop> {
        let link = match (settings.link(layout), &state.frame) {
            (Ok(link), _) => link,
            (Err(error), None) => return Err(Stop::Fatal(error)),
            (Err(error), Some((_, link, _))) => {
                self.reporter.warn("refused", format_args!("{error}; the previous setting stays"));
                *link
            }
        };
        let samples = link.rate.frame_holding(sample);
        self.choose_source(state, &samples, &link, sink)?;
        // A frame that is joined part of the way through stays empty.
        let mut bursts = Vec::new();
        if state.source != Source::Nothing && samples.start == sample {
            bursts = state
                .schedule
                .bursts(samples.clone(), &link, &self.reporter)
                .map_err(Stop::Fatal)?;
            self.reporter.count("frames");
            self.reporter.add("bursts", bursts.len() as u64);
        }
        state.frame = Some((sample..samples.end, link, bursts));
        Ok(())
    }

    fn choose_source(
        &self,
        state: &mut State<S>,
        frame: &Range<u64>,
        link: &Link,
        sink: &gst::Pad,
    ) -> Result<(), Stop> {
        let middle = frame.start.midpoint(frame.end);
        let due = state.from_metas.extract_if(.., |(start, _)| *start < middle).collect::<Vec<_>>();
        let take = |state: &mut State<S>, start, input| match state
            .schedule
            .load_input(input, start, link)
        {
            Ok(()) => {
                state.source = Source::Input { since: frame.start };
                Ok(())
            }
            Err(error) => self.refuse(state, error),
        };
        due.into_iter().try_for_each(|(start, input)| take(state, start, input))?;
        while let Some((time, input)) =
            self.meta_input.pop(sink, audio::samples_to_time(middle)).map_err(Stop::Flow)?
        {
            take(state, time.map_or(frame.start, audio::time_to_samples), input)?;
        }

        if let Some(document) = self.document.take_change() {
            state.document = document;
            if let Source::Document { is_current } = &mut state.source {
                *is_current = false;
            }
        }
        match (state.source, state.document.clone()) {
            (Source::Input { since }, Some(_)) if frame.start.abs_diff(since) <= HOLD => {}
            (Source::Document { is_current: true }, _) | (Source::Input { .. }, None) => {}
            (_, None) => state.source = Source::Nothing,
            (source, Some(document)) => {
                if matches!(source, Source::Input { .. }) {
                    self.reporter.warn(
                        "input-stopped",
                        "no metadata has come for 2 s, so the document takes over",
                    );
                }
                state
                    .schedule
                    .load_document(&document, frame.start, link)
                    .or_else(|error| self.refuse(state, error))?;
                state.source = Source::Document { is_current: true };
            }
        }
        Ok(())
    }

    /// What is on air stays. With nothing on air the stream stops, rather than carry silence.
    fn refuse(&self, state: &State<S>, error: crate::Error) -> Result<(), Stop> {
        if state.source == Source::Nothing {
            return Err(Stop::Fatal(error));
        }
        self.reporter.warn("not-inserted", format_args!("{error}; the previous metadata stays"));
        Ok(())
    }
}
