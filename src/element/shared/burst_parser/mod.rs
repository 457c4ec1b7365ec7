//! What the elements that read bursts from audio have in common.
//!
//! A buffer is held until the frames that start in it are whole, so that each meta rides on the
//! audio it describes and `mute` catches the first burst.

mod queue;
mod search;
mod subclass;

use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_base::prelude::*;

use self::queue::{Held, Queue};
use self::search::Search;
pub(crate) use self::subclass::burst_parser_impl;
use super::audio::{self, Mode};
use super::meta_output::MetaOutputs;
use super::presence::DEFAULT_TIMEOUT;
use super::properties::{Configured, Property};
use super::report::Reporter;
use super::{boilerplate, caps, lock, running_time, timed_buffer};
use crate::Result;
use crate::carriage::st337::{Found, GUARD_BAND, LONGEST_FRAME, LaneReader};
use crate::meta::Stamp;

/// Reports one format's frames.
pub(crate) trait Format: Default + Send + 'static {
    type Reader: LaneReader;

    const COUNTERS: &[&str];

    /// Attaches a frame's meta to `buffer`, and returns its bytes for the `meta` pad.
    fn deliver(
        &mut self,
        frame: <Self::Reader as LaneReader>::Frame,
        stamp: &Stamp,
        buffer: &mut gst::BufferRef,
        reporter: &Reporter,
    ) -> Option<glib::Bytes>;

    /// Takes metas of this format that came from upstream off `buffer`.
    fn remove_metas(buffer: &mut gst::BufferRef);

    /// Lets time pass.
    fn advance(&mut self, now: Option<ClockTime>, timeout: u64, reporter: &Reporter);

    /// Says that the next frame does not follow the last.
    fn interrupt(&mut self) {}

    /// Reads a buffer that is not audio, and returns the bytes of its frames.
    fn read_stream(
        &mut self,
        _: &mut gst::BufferRef,
        _: &gst::Segment,
        _: &Reporter,
    ) -> Vec<glib::Bytes> {
        Vec::new()
    }
}

#[derive(Clone, Copy)]
pub struct Settings {
    channel: i32,
    mode: Mode,
    mute: bool,
    timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { channel: -1, mode: Mode::Auto, mute: false, timeout: DEFAULT_TIMEOUT }
    }
}

pub fn properties<E: Configured<Settings = Settings>>() -> Vec<Property<E>> {
    vec![
        Property::channel(
            "The only channel to look at, from 0, or -1 for all",
            |s: &mut Settings| &mut s.channel,
        ),
        Property::choice("mode", "The only kind of burst to look for", |s: &mut Settings| {
            &mut s.mode
        }),
        Property::flag("mute", "Silence the channels that carry the data", |s: &mut Settings| {
            &mut s.mute
        }),
        Property::timeout(|s: &mut Settings| &mut s.timeout),
    ]
}

/// The body of an element, which `burst_parser_impl!` ties to GStreamer.
pub(crate) struct BurstParser<F: Format> {
    pub settings: Mutex<Settings>,
    pub reporter: Reporter,
    pub outputs: MetaOutputs,
    state: Mutex<State<F>>,
}

#[derive(Default)]
struct State<F: Format> {
    format: F,
    /// Present while the input is audio that can carry bursts.
    search: Option<Search<F::Reader>>,
    queue: Queue<<F::Reader as LaneReader>::Frame>,
    is_audio: bool,
    /// From the first frame on, metas of this format that come from upstream give way.
    has_frames: bool,
}

/// A buffer to push, with those for the `meta` pad.
type Released = (gst::Buffer, Vec<gst::Buffer>);
type Flow = Result<gst::FlowSuccess, gst::FlowError>;

impl<F: Format> Default for BurstParser<F> {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::new(&[F::COUNTERS, &["bursts", "unsuitable"]].concat()),
            outputs: MetaOutputs::default(),
            state: Mutex::default(),
        }
    }
}

impl<F: Format> BurstParser<F> {
    pub fn reset(&self) {
        *lock(&self.state) = State::default();
    }

    pub fn set_caps(&self, element: &gst_base::BaseTransform, caps: &gst::Caps) {
        {
            let mut state = lock(&self.state);
            state.is_audio = caps.structure(0).is_some_and(|fields| fields.name() == caps::AUDIO);
            let layout = Some(audio::burst_layout(caps)).filter(|_| state.is_audio);
            let layout = layout.and_then(|layout| {
                layout.inspect_err(|error| self.reporter.warn("unsuitable", error)).ok()
            });
            if layout != state.search.as_ref().map(Search::layout) {
                state.search = layout.map(Search::new);
            }
        }
        self.reporter.post(element);
    }

    pub fn add_latency(&self, query: &mut gst::QueryRef) {
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            boilerplate::add_latency(latency, audio::samples_to_time(LONGEST_FRAME + GUARD_BAND));
        }
    }

    /// Must see each event before the parent class does.
    pub fn sink_event(&self, element: &gst_base::BaseTransform, event: &gst::Event) {
        use gst::EventView::*;
        match event.view() {
            FlushStop(_) => {
                let State { format, search, queue, .. } = &mut *lock(&self.state);
                (*search, *queue) =
                    (search.as_ref().map(|search| Search::new(search.layout())), Queue::default());
                format.interrupt();
            }
            Caps(caps) if element.sink_pad().current_caps().as_deref() == Some(caps.caps()) => {}
            Caps(_) | Segment(_) | SegmentDone(_) | Gap(_) | Eos(_) => {
                _ = self.drain(element, false)
            }
            _ => {}
        }
        if let Gap(gap) = event.view() {
            let now = running_time(
                &element.segment(),
                Some(gap.get().0.saturating_add(gap.get().1.unwrap_or_default())),
            );
            let timeout = lock(&self.settings).timeout;
            lock(&self.state).format.advance(now, timeout, &self.reporter);
            self.reporter.post(element);
        }
        self.outputs.forward(element.sink_pad(), event);
    }

    pub fn process(&self, element: &gst_base::BaseTransform, mut buffer: gst::Buffer) -> Flow {
        if buffer.flags().contains(gst::BufferFlags::DISCONT) {
            self.drain(element, true)?;
        }
        let (settings, segment) = (*lock(&self.settings), element.segment());
        let released = {
            let state = &mut *lock(&self.state);
            match &mut state.search {
                Some(search) => {
                    let first_byte = search.bytes_pushed();
                    search.push(
                        &buffer.map_readable().map_err(|_| gst::FlowError::Error)?,
                        &settings,
                        &self.reporter,
                    );
                    state.queue.hold(buffer, first_byte);
                    state.release(&settings, &segment, &self.reporter)
                }
                None => {
                    let sets = if state.is_audio {
                        Vec::new()
                    } else {
                        state.format.read_stream(buffer.make_mut(), &segment, &self.reporter)
                    };
                    state.format.advance(
                        running_time(&segment, buffer.pts()),
                        settings.timeout,
                        &self.reporter,
                    );
                    let timed = sets
                        .into_iter()
                        .map(|bytes| timed_buffer(bytes, buffer.pts(), buffer.duration()))
                        .collect();
                    vec![(buffer, timed)]
                }
            }
        };
        self.push(element, released)
    }

    /// Releases all that is held. A burst under way is damage if the audio was meant to go on.
    fn drain(&self, element: &gst_base::BaseTransform, is_dropout: bool) -> Flow {
        let settings = *lock(&self.settings);
        let released = {
            let state = &mut *lock(&self.state);
            state
                .search
                .iter_mut()
                .for_each(|search| search.interrupt(is_dropout, &settings, &self.reporter));
            let released = state.release(&settings, &element.segment(), &self.reporter);
            state.search.iter_mut().for_each(Search::realign);
            released
        };
        self.push(element, released)
    }

    fn push(&self, element: &gst_base::BaseTransform, released: Vec<Released>) -> Flow {
        self.reporter.post(element);
        let (sink, src) = (element.sink_pad(), element.src_pad());
        for (buffer, frames) in released {
            for output in self.outputs.all() {
                frames.iter().try_for_each(|frame| output.push(sink, frame.clone()))?;
                output.cover(sink, buffer.pts(), buffer.duration());
            }
            if !self.outputs.are_only_consumers(src) {
                src.push(buffer)?;
            }
        }
        Ok(gst::FlowSuccess::Ok)
    }
}

impl<F: Format> State<F> {
    /// Reports the frames of the buffers that need wait no longer.
    fn release(
        &mut self,
        settings: &Settings,
        segment: &gst::Segment,
        reporter: &Reporter,
    ) -> Vec<Released> {
        let Some(search) = &mut self.search else { return Vec::new() };
        let layout = search.layout();
        search.take_frames().for_each(|frame| self.queue.add_frame(frame, layout));
        let mut released = Vec::new();
        while let Some(Held { mut buffer, first_byte, frames }) =
            self.queue.pop_before(search.unsettled_byte())
        {
            let (first, mut timed) =
                ((first_byte / layout.frame_bytes() as u64) as i64, Vec::new());
            self.has_frames |= !frames.is_empty();
            if self.has_frames && buffer.iter_meta::<gst::Meta>().next().is_some() {
                F::remove_metas(buffer.make_mut());
            }
            for (Found { start, samples, frame }, origin) in frames {
                // A frame is known by its first burst, so its guard band may have gone already.
                let distance = audio::samples_to_time(start.abs_diff(first));
                let pts = buffer.pts().map(|pts| {
                    if start < first {
                        pts.saturating_sub(distance)
                    } else {
                        pts.saturating_add(distance)
                    }
                });
                let stamp = Stamp {
                    running_time: running_time(segment, pts),
                    sample_offset: Some((start - first) as i32),
                    origin,
                };
                self.format.advance(stamp.running_time, settings.timeout, reporter);
                let bytes = self.format.deliver(frame, &stamp, buffer.make_mut(), reporter);
                timed
                    .extend(bytes.map(|bytes| {
                        timed_buffer(bytes, pts, samples.map(audio::samples_to_time))
                    }));
            }
            let end = buffer.pts().opt_saturating_add(audio::samples_to_time(
                (buffer.size() / layout.frame_bytes()) as u64,
            ));
            self.format.advance(running_time(segment, end), settings.timeout, reporter);
            if settings.mute {
                search.mute(&mut buffer, first_byte);
            }
            released.push((buffer, timed));
        }
        released
    }
}
