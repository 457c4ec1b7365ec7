use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use crate::base::time::SAMPLE_RATE;
use crate::carriage::st302::Header;
use crate::carriage::wave::Format;
use crate::element::kit::counter::Counter;
use crate::element::kit::preamble::Preamble;
use crate::element::kit::properties::{Configured, Properties};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::{samples_to_time, start_of};
use crate::element::kit::{Flow, audio, boilerplate, caps, lock};

const COUNTERS: &[Counter] = &[Counter::Packets, Counter::Damaged];

pub struct St302Parse {
    settings: Mutex<()>,
    reporter: Reporter,
    sink: gst::Pad,
    src: gst::Pad,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    preamble: Preamble,
    /// What downstream has been told.
    format: Option<Format>,
    /// The latest timestamp, and the samples since. They time a packet that has none.
    origin: ClockTime,
    samples: u64,
    follows_loss: bool,
}

impl St302Parse {
    fn chain(&self, input: gst::Buffer) -> Flow {
        let payload = input.map_readable().map_err(|_| gst::FlowError::Error)?;
        let unpacked =
            Header::read(&payload).and_then(|header| Ok((header, header.unpack(&payload)?)));
        let Some((header, samples)) = self.reporter.unless_damaged(unpacked) else {
            lock(&self.state).follows_loss = true;
            self.reporter.post();
            return Ok(gst::FlowSuccess::Ok);
        };
        let mut output = gst::Buffer::from_mut_slice(samples);
        let events = lock(&self.state).stamp(output.make_mut(), header, &input);
        for event in events {
            log!(self.reporter, Info, "sending {event:?}");
            self.src.push_event(event);
        }
        self.reporter.count(Counter::Packets);
        self.src.push(output)
    }

    fn sink_event(&self, mut event: gst::Event) -> bool {
        let mut state = lock(&self.state);
        match event.view() {
            gst::EventView::Caps(_) => return true,
            gst::EventView::Segment(segment) => {
                (state.origin, state.samples) = (start_of(segment.segment()), 0);
                if segment.segment().format() != gst::Format::Time {
                    let timed = gst::FormattedSegment::<ClockTime>::new();
                    event = gst::event::Segment::builder(&timed).seqnum(event.seqnum()).build();
                }
            }
            // A flush may have dropped the caps on their way.
            gst::EventView::FlushStop(_) => state.format = None,
            _ => {}
        }
        let event = state.preamble.pass(event, &self.src);
        drop(state);
        event.is_none_or(|event| self.src.push_event(event))
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.sink.push_event(event)
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        gst::Pad::query_default(&self.src, Some(&*self.obj()), query)
    }
}

impl State {
    /// Returns the events that must go before `output`.
    fn stamp(
        &mut self,
        output: &mut gst::BufferRef,
        header: Header,
        input: &gst::BufferRef,
    ) -> Vec<gst::Event> {
        if let Some(pts) = input.pts() {
            (self.origin, self.samples) = (pts, 0);
        }
        let start = samples_to_time(self.samples);
        self.samples += header.samples() as u64;
        output.set_pts(self.origin.saturating_add(start));
        output.set_duration(samples_to_time(self.samples) - start);
        if std::mem::take(&mut self.follows_loss)
            || input.flags().contains(gst::BufferFlags::DISCONT)
        {
            output.set_flags(gst::BufferFlags::DISCONT);
        }
        let format = Format::of(header.layout(), SAMPLE_RATE);
        if self.format.replace(format) == Some(format) {
            return Vec::new();
        }
        [vec![gst::event::Caps::new(&audio::caps_of(format))], self.preamble.take()].concat()
    }
}

#[glib::object_subclass]
impl ObjectSubclass for St302Parse {
    const NAME: &str = "GstSt302Parse";
    type Type = super::St302Parse;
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
            state: Mutex::default(),
        }
    }
}

impl Configured for St302Parse {
    type Settings = ();

    fn settings(&self) -> &Mutex<()> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<St302Parse>> = LazyLock::new(|| Properties::new([]));

impl ObjectImpl for St302Parse {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
        boilerplate::add_pads(&*self.obj(), [&self.sink, &self.src]);
    }
}

impl GstObjectImpl for St302Parse {}

impl ElementImpl for St302Parse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "ST 302 unpacker",
                "Codec/Decoder/Audio",
                "Unpacks SMPTE ST 302 to PCM bit for bit, so that its bursts survive",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let pcm = gst::Caps::builder(caps::AUDIO)
                .field("format", gst::List::new(["S24LE", "S16LE"]))
                .field("layout", "interleaved")
                .field("rate", SAMPLE_RATE as i32)
                .field("channels", gst::List::new([2, 4, 6, 8]));
            vec![
                boilerplate::sink(&caps::named("audio/x-smpte-302m")),
                boilerplate::src(&pcm.build()),
            ]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.state) = State::default();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
