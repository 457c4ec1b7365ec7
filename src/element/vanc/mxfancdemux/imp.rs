use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;
use gst::{ClockTime, FlowError};

use super::demuxer::{Demuxer, Frame, no_track};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::pulling::{self, Course, Pulling};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::{clock_time, timed_buffer};
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::error::error;
use crate::{Error, ErrorKind};

const COUNTERS: &[Counter] =
    &[Counter::Frames, Counter::Damaged, Counter::PassedOver, Counter::Mismatched];

#[derive(Default)]
pub struct Settings {
    track: u32,
}

pub struct MxfAncDemux {
    settings: Mutex<Settings>,
    reporter: Reporter,
    sink: gst::Pad,
    src: gst::Pad,
    course: Mutex<Course>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    demuxer: Demuxer,
    /// Whether the demuxer has gone to the start of the segment, and whether downstream has that segment.
    is_placed: bool,
    has_segment: bool,
    /// In push mode, the bytes that have come and may yet be wanted, and the offset after them.
    pending: Vec<u8>,
    pushed: u64,
}

impl MxfAncDemux {
    fn take(&self, bytes: &[u8]) -> Result<(), FlowError> {
        let outcome = lock(&self.state).demuxer.take(bytes, &self.reporter);
        self.reporter.post();
        match outcome {
            Ok(Some(frame)) => self.push(frame),
            Ok(None) => Ok(()),
            Err(error) => Err(self.stop_at(Some(error))),
        }
    }

    /// Damage ends a stream that has begun, so that the rest of the pipeline plays on.
    fn stop_at(&self, damage: Option<Error>) -> FlowError {
        if !lock(&self.state).demuxer.has_track() {
            let missing = || error!(NotFound, "{}", no_track(lock(&self.settings).track));
            return report::fail_to_flow(
                self,
                &damage
                    .filter(|error| error.kind() != ErrorKind::Truncated)
                    .unwrap_or_else(missing),
            );
        }
        if let Some(error) = damage {
            self.reporter.warn_always(Counter::Damaged, error);
            self.reporter.post();
        }
        self.start_segment(None);
        FlowError::Eos
    }

    fn start_segment(&self, rate: Option<gst::Fraction>) {
        if !self.src.has_current_caps() {
            log!(self.reporter, Info, "found ancillary data, at a frame rate of {rate:?}");
            let id = self.src.create_stream_id(&*self.obj(), Some("ancillary"));
            self.src.push_event(
                gst::event::StreamStart::builder(&id).group_id(gst::GroupId::next()).build(),
            );
            let caps = gst::Caps::builder(caps::ST2038)
                .field("alignment", "frame")
                .field_if_some("framerate", rate);
            self.src.push_event(gst::event::Caps::new(&caps.build()));
        }
        if !std::mem::replace(&mut lock(&self.state).has_segment, true) {
            let event = lock(&self.course).event();
            self.src.push_event(event);
        }
    }

    fn push(&self, Frame { number, rate, bytes }: Frame) -> Result<(), FlowError> {
        let (frames, seconds) = rate.fraction();
        self.start_segment(Some(gst::Fraction::new(frames as i32, seconds as i32)));
        let [pts, end] = [number, number + 1].map(|frame| clock_time(rate.time_of(frame)));
        {
            let segment = &mut lock(&self.course).segment;
            if segment.stop().is_some_and(|stop| pts >= stop) {
                return Err(FlowError::Eos);
            } else if Some(end) <= segment.start() {
                return Ok(());
            }
            segment.set_position(end.min(segment.stop().unwrap_or(end)));
        }
        self.reporter.count(Counter::Frames);
        if bytes.is_empty() {
            self.src.push_event(gst::event::Gap::new(pts, end - pts));
            return Ok(());
        }
        self.src
            .push(timed_buffer(glib::Bytes::from_owned(bytes), Some(pts), Some(end - pts)))
            .map(drop)
    }

    fn chain(&self, buffer: gst::Buffer) -> Flow {
        {
            let bytes = buffer.map_readable().map_err(|_| FlowError::Error)?;
            let state = &mut *lock(&self.state);
            let unwanted = state
                .demuxer
                .next_bytes()
                .start
                .saturating_sub(state.pushed)
                .min(bytes.len() as u64);
            state.pending.extend_from_slice(&bytes[unwanted as usize..]);
            state.pushed += bytes.len() as u64;
        }
        self.take_pushed(false)?;
        Ok(gst::FlowSuccess::Ok)
    }

    /// `is_all` says that no more will come.
    fn take_pushed(&self, is_all: bool) -> Result<(), FlowError> {
        let mut pending = std::mem::take(&mut lock(&self.state).pending);
        let pushed = lock(&self.state).pushed;
        let first = pushed - pending.len() as u64;
        loop {
            let wanted = lock(&self.state).demuxer.next_bytes();
            let [start, end] = [wanted.start, wanted.end]
                .map(|offset| (offset.clamp(first, pushed) - first) as usize);
            if wanted.end > pushed && (!is_all || start == end) {
                pending.drain(..start);
                lock(&self.state).pending = pending;
                return if is_all { Err(self.stop_at(None)) } else { Ok(()) };
            }
            self.take(&pending[start..end])?;
        }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Segment(segment) => return self.start_again(segment),
            gst::EventView::Eos(_) if self.sink.last_flow_result().is_ok() => {
                _ = self.take_pushed(true)
            }
            gst::EventView::Eos(_) => {}
            _ if event.is_sticky() => return true,
            _ => {}
        }
        self.src.push_event(event)
    }

    /// Frames are counted, so pushed bytes must come from the start of the file.
    fn start_again(&self, segment: &gst::event::Segment) -> bool {
        let bytes = segment.segment().downcast_ref::<gst::format::Bytes>();
        if bytes.and_then(|bytes| bytes.start()).is_some_and(|start| *start > 0) {
            let _ = report::fail_to_flow(
                self,
                &error!(
                    Unsupported,
                    "to seek, mxfancdemux needs a filesrc of its own, with no queue between"
                ),
            );
            return false;
        }
        self.reset();
        true
    }

    fn reset(&self) {
        *lock(&self.state) =
            State { demuxer: Demuxer::new(lock(&self.settings).track), ..State::default() };
        *lock(&self.course) = Course::default();
    }

    fn src_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Seek(seek) => {
                self.sink.mode() == gst::PadMode::Pull && pulling::seek(self, seek)
            }
            _ => self.sink.push_event(event),
        }
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        match query.view_mut() {
            gst::QueryViewMut::Position(query) if query.format() == gst::Format::Time => {
                query.set(lock(&self.course).segment.position())
            }
            gst::QueryViewMut::Seeking(query) if query.format() == gst::Format::Time => query.set(
                self.sink.mode() == gst::PadMode::Pull,
                Some(ClockTime::ZERO),
                ClockTime::NONE,
            ),
            gst::QueryViewMut::Duration(_)
            | gst::QueryViewMut::Position(_)
            | gst::QueryViewMut::Seeking(_) => return false,
            _ => return gst::Pad::query_default(&self.src, Some(&*self.obj()), query),
        }
        true
    }
}

impl Pulling for MxfAncDemux {
    fn sink(&self) -> &gst::Pad {
        &self.sink
    }

    fn src(&self) -> &gst::Pad {
        &self.src
    }

    fn course(&self) -> &Mutex<Course> {
        &self.course
    }

    fn pull(&self) -> Result<(), FlowError> {
        let start = lock(&self.course).segment.start().unwrap_or_default();
        let wanted = {
            let state = &mut *lock(&self.state);
            if !std::mem::replace(&mut state.is_placed, true) {
                state.demuxer.seek(|rate| (start.seconds_f64() * rate.per_second()) as u64);
            }
            state.demuxer.next_bytes()
        };
        if wanted.is_empty() {
            return self.take(&[]);
        }
        match self.sink.pull_range(wanted.start, (wanted.end - wanted.start) as u32) {
            Ok(buffer) => self.take(&buffer.map_readable().map_err(|_| FlowError::Error)?),
            Err(FlowError::Eos) => {
                let size = self.sink.peer_query_duration::<gst::format::Bytes>().map(u64::from);
                let cut = size
                    .filter(|&size| size < wanted.start)
                    .map(|size| error!(Truncated, "the file ends within a value").at_byte(size));
                Err(self.stop_at(cut))
            }
            Err(error) => Err(error),
        }
    }

    fn rewind(&self) -> Option<ClockTime> {
        let state = &mut *lock(&self.state);
        state.is_placed = false;
        state.has_segment = false;
        None
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MxfAncDemux {
    const NAME: &str = "GstMxfAncDemux";
    type Type = super::MxfAncDemux;
    type ParentType = gst::Element;

    fn with_class(class: &Self::Class) -> Self {
        let (sink, src) = boilerplate::parser_builders(
            class,
            Self::chain,
            Self::sink_event,
            Self::src_event,
            Self::src_query,
        );
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            sink: pulling::preferring_pull::<Self>(sink).build(),
            src: src.build(),
            course: Mutex::default(),
            state: Mutex::default(),
        }
    }
}

impl Configured for MxfAncDemux {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<MxfAncDemux>> = LazyLock::new(|| {
    let blurb =
        "The track, as audiometa inspect numbers them, or 0 for the first with ancillary data";
    Properties::new([Property::number("track", blurb, 0..=512, |s: &mut Settings| &mut s.track)
        .only_when_stopped()])
});

impl ObjectImpl for MxfAncDemux {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn set_property(&self, id: usize, value: &glib::Value, _: &glib::ParamSpec) {
        PROPERTIES.set(self, id, value);
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
        boilerplate::add_pads(&*self.obj(), [&self.sink, &self.src]);
    }
}

impl GstObjectImpl for MxfAncDemux {}

impl ElementImpl for MxfAncDemux {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "MXF ancillary data demuxer",
                "Codec/Demuxer/Metadata",
                "Gives an SMPTE ST 436 track of an MXF file as ST 2038",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let records = gst::Caps::builder(caps::ST2038).field("alignment", "frame").build();
            vec![boilerplate::sink(&caps::named("application/mxf")), boilerplate::src(&records)]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            self.reset();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
