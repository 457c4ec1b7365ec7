use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use crate::base::time::FrameRate;
use crate::element::kit::byte_stream::{self, ByteStream};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::clock_time;
use crate::element::kit::{Flow, boilerplate, caps, lock, time};
use crate::element::pads::alarms::{self, Alarms, Watched};
use crate::element::pads::presence::DEFAULT_TIMEOUT;
use crate::element::pads::rdd6_framer::{Rdd6Framer, TimedFrame};
use crate::element::pads::rdd6_stream::{GoodFrame, Rdd6Stream};
use crate::error::error;
use crate::meta::Stamp;

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Damaged,
    Counter::CountGaps,
    Counter::Lost,
    Counter::NoMetadata,
    Counter::InputStopped,
];

pub struct Rdd6Parse {
    settings: Mutex<Settings>,
    reporter: Reporter,
    alarms: Alarms,
    sink: gst::Pad,
    src: gst::Pad,
    bytes: ByteStream,
    state: Mutex<State>,
}

pub struct Settings {
    timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { timeout: DEFAULT_TIMEOUT }
    }
}

#[derive(Default)]
struct State {
    framer: Rdd6Framer,
    stream: Rdd6Stream,
    segment: gst::FormattedSegment<ClockTime>,
    measure: Option<Measure>,
    bytes_seen: u64,
}

/// The latest frame, from which positions in a file are reckoned.
#[derive(Clone, Copy)]
struct Measure {
    rate: FrameRate,
    size: u64,
}

impl Rdd6Parse {
    fn chain(&self, buffer: gst::Buffer) -> Flow {
        if buffer.flags().contains(gst::BufferFlags::DISCONT) {
            self.drain()?;
        }
        {
            let mut state = lock(&self.state);
            state.bytes_seen += buffer.size() as u64;
            state.framer.push(&buffer);
        }
        let flow = self.push_frames();
        self.advance(buffer.pts());
        flow
    }

    fn drain(&self) -> Flow {
        lock(&self.state).framer.end();
        self.push_frames()
    }

    fn push_frames(&self) -> Flow {
        loop {
            let buffer = self.next_buffer();
            self.reporter.post();
            match buffer? {
                Some(buffer) => self.src.push(buffer)?,
                None => return Ok(gst::FlowSuccess::Ok),
            };
        }
    }

    fn next_buffer(&self) -> Result<Option<gst::Buffer>, gst::FlowError> {
        let state = &mut *lock(&self.state);
        let Some(TimedFrame { parsed, pts, duration, is_discont }) =
            state.framer.pop(&self.reporter)
        else {
            return Ok(None);
        };
        if !self.bytes.reach(pts, duration)? {
            return Ok(None);
        }
        state.measure = Some(Measure {
            rate: parsed.frame.rate().unwrap_or(FrameRate::ASSUMED),
            size: parsed.bytes.len() as u64,
        });

        let mut buffer = gst::Buffer::from_slice(parsed.bytes.clone());
        let writable = buffer.make_mut();
        writable.set_pts(pts);
        writable.set_duration(duration);
        if is_discont {
            writable.set_flags(gst::BufferFlags::DISCONT);
        }
        let running_time = state.segment.to_running_time(pts);
        state.stream.advance(running_time, lock(&self.settings).timeout, &self.reporter);
        let good = GoodFrame {
            frame: &parsed.frame,
            bytes: &parsed.bytes,
            is_new: true,
            stamp: Stamp::at(running_time),
        };
        state.stream.receive(&good, writable, &self.reporter);
        Ok(Some(buffer))
    }

    fn advance(&self, position: Option<ClockTime>) {
        {
            let state = &mut *lock(&self.state);
            let now = state.segment.to_running_time(position);
            self.alarms.take_input(now, &self.reporter);
            let now = now.filter(|_| position > Some(state.framer.position()));
            state.stream.advance(now, lock(&self.settings).timeout, &self.reporter);
        }
        self.reporter.post();
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.alarms.take_event(&event, &self.reporter);
        self.reporter.post();
        match event.view() {
            gst::EventView::Caps(_) => return true,
            gst::EventView::StreamStart(_) => {
                let _ = self.drain();
                lock(&self.state).stream.start_item();
            }
            gst::EventView::Segment(segment) => {
                let _ = self.drain();
                let start = self.bytes.start(segment);
                log!(
                    self.reporter,
                    Info,
                    "reading from byte {}, which is at {}",
                    start.offset,
                    start.time
                );
                {
                    let mut state = lock(&self.state);
                    state.framer = Rdd6Framer::new(start.time);
                    state.segment = start.segment;
                    state.stream.start_item();
                }
                self.src.push_event(gst::event::Caps::new(&caps::framed_rdd6()));
                return self.src.push_event(start.event);
            }
            gst::EventView::FlushStop(_) => lock(&self.state).framer = Rdd6Framer::default(),
            gst::EventView::Gap(gap) => {
                let end = time::end_of(gap);
                self.advance(Some(end));
                lock(&self.state).framer.skip_to(end);
            }
            gst::EventView::SegmentDone(done) => {
                return self.src.push_event(self.bytes.segment_done(done));
            }
            gst::EventView::Eos(_) => {
                let _ = self.drain();
                let State { measure, bytes_seen, .. } = *lock(&self.state);
                if measure.is_none() && bytes_seen > 0 {
                    let error = error!(NotFound, "there is no RDD 6 frame in {bytes_seen} bytes");
                    self.post_error_message(report::fatal(&error));
                }
            }
            _ => {}
        }
        self.src.push_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        let gst::EventView::Seek(seek) = event.view() else { return self.sink.push_event(event) };
        let measure = lock(&self.state).measure;
        self.bytes.seek(&self.sink, seek, |target| {
            let Measure { rate, size } = measure?;
            let frame = rate.frame_at(target.into());
            Some((clock_time(rate.time_of(frame)), frame.checked_mul(size)?))
        })
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        let measure = lock(&self.state).measure;
        let duration_of =
            |bytes| measure.map(|Measure { rate, size }| clock_time(rate.time_of(bytes / size)));
        let is_answered = byte_stream::answer_query(&self.sink, query, duration_of)
            .unwrap_or_else(|| gst::Pad::query_default(&self.src, Some(&*self.obj()), query));
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            // A frame is stamped when it starts and pushed when it ends.
            let period = clock_time(
                measure.map_or(FrameRate::fractional(24), |measure| measure.rate).period(),
            );
            boilerplate::add_latency(latency, period);
            // A source that stamps arrival times reads a port, although fdsrc never says it is live.
            let source = self.sink.peer().and_then(|peer| peer.parent());
            if source.is_some_and(|source| {
                source.has_property("do-timestamp") && source.property("do-timestamp")
            }) {
                let (_, least, most) = latency.result();
                latency.set(true, least, most);
            }
        }
        is_answered
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Rdd6Parse {
    const NAME: &str = "GstRdd6Parse";
    type Type = super::Rdd6Parse;
    type ParentType = gst::Element;

    fn with_class(class: &Self::Class) -> Self {
        let (sink, src) = boilerplate::parser_pads(
            class,
            Self::chain,
            Self::sink_event,
            Self::src_event,
            Self::src_query,
        );
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            alarms: Alarms::default(),
            sink,
            src,
            bytes: ByteStream::default(),
            state: Mutex::default(),
        }
    }
}

impl Configured for Rdd6Parse {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl Watched for Rdd6Parse {
    fn alarms(&self) -> &Alarms {
        &self.alarms
    }

    fn lose_metadata(&self, now: Option<gst::ClockTime>) {
        lock(&self.state).stream.lose(now, &self.reporter);
    }
}

static PROPERTIES: LazyLock<Properties<Rdd6Parse>> =
    LazyLock::new(|| Properties::new([Property::timeout(|s: &mut Settings| &mut s.timeout)]));

impl ObjectImpl for Rdd6Parse {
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

impl GstObjectImpl for Rdd6Parse {}

impl ElementImpl for Rdd6Parse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "RDD 6 parser",
                "Codec/Parser/Metadata",
                "Frames a serial stream of Dolby audio metadata (SMPTE RDD 6)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&caps::named(caps::RDD6)),
                boilerplate::src(&caps::framed_rdd6()),
            ]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        alarms::prepare_for(self, transition);
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.state) = State::default();
            self.bytes.reset();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
