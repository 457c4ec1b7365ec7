use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use super::receiver::{Receiver, Settings};
use super::timing::LIVE_LATENCY;
use crate::element::kit::byte_stream::{self, ByteStream};
use crate::element::kit::counter::Counter;
use crate::element::kit::preamble::Preamble;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::element::mpegh::mhas;

const COUNTERS: &[Counter] = &[Counter::Frames, Counter::Damaged, Counter::NoMetadata];

pub struct MhasTsDemux {
    settings: Mutex<Settings>,
    reporter: Reporter,
    sink: gst::Pad,
    src: gst::Pad,
    bytes: ByteStream,
    preamble: Mutex<Preamble>,
    receiver: Mutex<Receiver>,
    is_live: AtomicBool,
}

impl MhasTsDemux {
    fn chain(&self, buffer: gst::Buffer) -> Flow {
        let arrival = buffer.dts_or_pts().filter(|_| self.is_live.load(Relaxed)).map(mhas::signed);
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        let settings = *lock(&self.settings);
        let outcome = lock(&self.receiver).push(&bytes, arrival, settings, &self.reporter);
        outcome.map_err(|error| report::fail_to_flow(self, &error))?;
        self.push_output()
    }

    fn push_output(&self) -> Flow {
        let output = std::mem::take(&mut lock(&self.receiver).output);
        self.reporter.post();
        for unit in output {
            unit.push(&self.src, &self.bytes, &self.preamble, &self.reporter)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn drain(&self) -> crate::Result<()> {
        let outcome = lock(&self.receiver).end(&self.reporter);
        let _ = self.push_output();
        outcome
    }

    fn is_upstream_live(&self) -> bool {
        let mut latency = gst::query::Latency::new();
        if !self.sink.peer_query(&mut latency) {
            return false;
        }
        let (is_live, ..) = latency.result();
        is_live
    }

    fn sink_event(&self, mut event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Caps(_) => return true,
            gst::EventView::Segment(segment) => {
                let _ = self.drain();
                let is_live = self.is_upstream_live();
                log!(self.reporter, Info, "upstream is live: {is_live}");
                self.is_live.store(is_live, Relaxed);
                let start = self.bytes.start(segment);
                log!(
                    self.reporter,
                    Info,
                    "a segment starts at {}, byte {}",
                    start.time,
                    start.offset
                );
                lock(&self.receiver).restart(start.time, start.offset);
                event = start.event;
            }
            gst::EventView::FlushStop(_) => lock(&self.receiver).restart(gst::ClockTime::ZERO, 0),
            gst::EventView::SegmentDone(done) => {
                let _ = self.drain();
                event = self.bytes.segment_done(done);
            }
            gst::EventView::Eos(_) => {
                if let Err(error) = self.drain() {
                    self.post_error_message(report::fatal(&error));
                } else if self.reporter.value(Counter::Frames) == 0 {
                    self.reporter.input_is_empty();
                    self.reporter.post();
                }
            }
            _ => {}
        }
        let event = lock(&self.preamble).pass(event, &self.src);
        event.is_none_or(|event| self.src.push_event(event))
    }

    fn src_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Seek(seek) => {
                let locate = |target| lock(&self.receiver).index.locate(target);
                let is_done = self.bytes.seek(&self.sink, seek, locate);
                log!(self.reporter, Info, "seek {:?}, accepted: {is_done}", seek.get());
                is_done
            }
            _ => self.sink.push_event(event),
        }
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        let duration_of = |bytes| lock(&self.receiver).index.duration_of(bytes);
        let is_answered = byte_stream::answer_query(&self.sink, query, duration_of)
            .unwrap_or_else(|| gst::Pad::query_default(&self.src, Some(&*self.obj()), query));
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            boilerplate::add_latency(latency, LIVE_LATENCY);
        }
        is_answered
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MhasTsDemux {
    const NAME: &str = "GstMhasTsDemux";
    type Type = super::MhasTsDemux;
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
            sink,
            src,
            bytes: ByteStream::default(),
            preamble: Mutex::default(),
            receiver: Mutex::default(),
            is_live: AtomicBool::new(false),
        }
    }
}

impl Configured for MhasTsDemux {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<MhasTsDemux>> = LazyLock::new(|| {
    Properties::new([
        Property::number(
            "program-number",
            "The programme, or 0 for the first with MPEG-H",
            0..=0xffff,
            |s: &mut Settings| &mut s.program,
        ),
        Property::number(
            "pid",
            "The stream, or 0 for the first main stream",
            0..=0x1ffe,
            |s: &mut Settings| &mut s.pid,
        ),
        Property::flag(
            "merge",
            "Merge the main stream's own auxiliary streams into it",
            |s: &mut Settings| &mut s.merge,
        ),
        Property::reading(
            "descriptors",
            "The stream's descriptor loop in the PMT, in hex",
            |this: &MhasTsDemux| lock(&this.receiver).descriptors().map(hex::encode),
        ),
    ])
});

impl ObjectImpl for MhasTsDemux {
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

impl GstObjectImpl for MhasTsDemux {}

impl ElementImpl for MhasTsDemux {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "MPEG-H transport stream demuxer",
                "Codec/Demuxer",
                "Takes MPEG-H 3D Audio out of a transport stream (ITU-T H.222.0)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![boilerplate::sink(&caps::transport_stream()), boilerplate::src(&mhas::framed())]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.receiver) = Receiver::default();
            *lock(&self.preamble) = Preamble::default();
            self.bytes.reset();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
