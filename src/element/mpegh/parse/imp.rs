use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use super::framer::{self, Form, Framer};
use crate::base::text::hex_bytes;
use crate::element::kit::byte_stream::{self, ByteStream};
use crate::element::kit::checked::{Checked, Parse};
use crate::element::kit::counter::Counter;
use crate::element::kit::preamble::Preamble;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::element::mpegh::mhas;
use crate::error::error;
use crate::format::mpegh::{Setup, packet};

/// Two frames at 48 kHz: one to gather, and one to be sure of.
const LATENCY: gst::ClockTime = gst::ClockTime::from_mseconds(43);

const COUNTERS: &[Counter] =
    &[Counter::Frames, Counter::Damaged, Counter::Skipped, Counter::Refused, Counter::NoMetadata];

pub struct MhasParse {
    settings: Mutex<()>,
    reporter: Reporter,
    config: Checked<ConfigBytes>,
    sink: gst::Pad,
    src: gst::Pad,
    bytes: ByteStream,
    preamble: Mutex<Preamble>,
    framer: Mutex<Framer>,
}

struct ConfigBytes {
    bytes: Vec<u8>,
}

impl Parse for ConfigBytes {
    const PROPERTY: &str = "config";

    fn parse(text: &str) -> crate::Result<Self> {
        let config = framer::bare_config(&hex_bytes(text)?);
        Setup::parse(&packet::wrap_frame(Some(&config), &[]))?;
        Ok(Self { bytes: config })
    }
}

impl MhasParse {
    fn chain(&self, buffer: gst::Buffer) -> Flow {
        let outcome = {
            let mut framer = lock(&self.framer);
            if let Some(config) = self.config.take_change(&self.reporter) {
                framer.config = config.map(|config| config.bytes.clone());
                log!(self.reporter, Info, "the config property is {:02x?}", framer.config);
            }
            framer.push(buffer, &self.reporter)
        };
        outcome.map_err(|error| report::fail_to_flow(self, &error))?;
        self.push_output()
    }

    fn drain(&self) {
        lock(&self.framer).drain(&self.reporter);
        let _ = self.push_output();
    }

    fn push_output(&self) -> Flow {
        let output = std::mem::take(&mut lock(&self.framer).output);
        self.reporter.post();
        for unit in output {
            unit.push(&self.src, &self.bytes, &self.preamble, &self.reporter)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn sink_event(&self, mut event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Caps(caps) => {
                let form = caps.caps().structure(0).map(Form::of).unwrap_or_default();
                log!(self.reporter, Info, "reading {} as {form:?}", caps.caps());
                lock(&self.framer).form = form;
                return true;
            }
            gst::EventView::Segment(segment) => {
                self.drain();
                let start = self.bytes.start(segment);
                log!(
                    self.reporter,
                    Info,
                    "a segment starts at {}, byte {}",
                    start.time,
                    start.offset
                );
                lock(&self.framer).restart(start.time, start.offset);
                event = start.event;
            }
            gst::EventView::FlushStop(_) => lock(&self.framer).restart(gst::ClockTime::ZERO, 0),
            gst::EventView::Gap(_) => self.drain(),
            gst::EventView::SegmentDone(done) => {
                self.drain();
                event = self.bytes.segment_done(done);
            }
            gst::EventView::Eos(_) => {
                self.drain();
                let unframed = lock(&self.framer).bytes_without_audio();
                if unframed > 0 {
                    let error = error!(NotFound, "there is no MPEG-H config in {unframed} bytes");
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

    fn sink_query(&self, query: &mut gst::QueryRef) -> bool {
        // decodebin asks before it starts an element, and passes over a track that is refused. Once
        // started we accept it, so that someone who links us by hand is told what is missing.
        if let gst::QueryViewMut::AcceptCaps(accept) = query.view_mut()
            && accept.caps().structure(0).map(Form::of) == Some(Form::Frames(None))
            && self.config.text().is_none()
            && self.sink.mode() == gst::PadMode::None
        {
            accept.set_result(false);
            return true;
        }
        gst::Pad::query_default(&self.sink, Some(&*self.obj()), query)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Seek(seek) => {
                let locate = |target| lock(&self.framer).index.locate(target);
                let is_done = self.bytes.seek(&self.sink, seek, locate);
                log!(self.reporter, Info, "seek {:?}, accepted: {is_done}", seek.get());
                is_done
            }
            _ => self.sink.push_event(event),
        }
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        let duration_of = |bytes| lock(&self.framer).index.duration_of(bytes);
        let is_answered = byte_stream::answer_query(&self.sink, query, duration_of)
            .unwrap_or_else(|| gst::Pad::query_default(&self.src, Some(&*self.obj()), query));
        if let gst::QueryViewMut::Latency(latency) = query.view_mut()
            && lock(&self.framer).form == Form::Bytes
        {
            boilerplate::add_latency(latency, LATENCY);
        }
        is_answered
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MhasParse {
    const NAME: &str = "GstMhasParse";
    type Type = super::MhasParse;
    type ParentType = gst::Element;

    fn with_class(class: &Self::Class) -> Self {
        let (sink, src) = boilerplate::parser_builders(
            class,
            Self::chain,
            Self::sink_event,
            Self::src_event,
            Self::src_query,
        );
        let sink = sink.query_function(|_, parent, query| {
            Self::catch_panic_pad_function(parent, || false, |this| this.sink_query(query))
        });
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            sink: sink.build(),
            src: src.build(),
            bytes: ByteStream::default(),
            preamble: Mutex::default(),
            framer: Mutex::default(),
            config: Checked::default(),
        }
    }
}

impl Configured for MhasParse {
    type Settings = ();

    fn settings(&self) -> &Mutex<()> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<MhasParse>> = LazyLock::new(|| {
    Properties::new([Property::checked(
        "The config of an mha1 track in hex, bare or as the content of mhaC",
        |this: &MhasParse| &this.config,
    )])
});

impl ObjectImpl for MhasParse {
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

impl GstObjectImpl for MhasParse {}

impl ElementImpl for MhasParse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "MPEG-H parser",
                "Codec/Parser/Audio",
                "Frames MPEG-H 3D Audio into MHAS access units",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&caps::union(
                    [caps::MPEGH, framer::OLD_MHM1, framer::OLD_MHA1].map(caps::named),
                )),
                boilerplate::src(&mhas::framed()),
            ]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        match transition {
            gst::StateChange::ReadyToPaused => {
                *lock(&self.framer) = Framer::default();
                *lock(&self.preamble) = Preamble::default();
                self.bytes.reset();
                self.reporter.reset();
                self.config.start().map_err(|error| report::fail_to_start(self, &error))?;
            }
            gst::StateChange::PausedToReady => self.config.stop(),
            _ => {}
        }
        self.parent_change_state(transition)
    }
}
