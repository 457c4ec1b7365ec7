use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_rtp::prelude::*;
use gst_rtp::subclass::prelude::*;

use super::packetiser::{Limits, Packetiser};
use crate::carriage::st2110_31::RATES;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{Flow, audio, boilerplate, lock};
use crate::element::rtp::packets::{self, AM824};

const COUNTERS: &[Counter] = &[Counter::Packets, Counter::Losses, Counter::Ignored];

#[derive(Default)]
pub struct RtpAm824Pay {
    settings: Mutex<()>,
    reporter: Reporter,
    state: Mutex<Option<Packetiser>>,
}

impl RtpAm824Pay {
    /// Pushes the whole packets that are waiting, and if `is_all` a short one for the rest.
    fn send(&self, is_all: bool) -> Flow {
        let element = self.obj();
        let (mut flow, mut count) = (Ok(gst::FlowSuccess::Ok), 0);
        let Some(rate) = lock(&self.state).as_ref().map(|packetiser| packetiser.rate) else {
            return flow;
        };
        let delay = packets::delay_to_tick(element.sink_pad(), rate);
        while flow.is_ok() {
            let packet = match &mut *lock(&self.state) {
                Some(packetiser) => packetiser.pop(is_all, delay, &self.reporter)?,
                None => None,
            };
            let Some(packet) = packet else { break };
            flow = element.push(packet);
            count += 1;
        }
        self.reporter.add(Counter::Packets, count);
        self.reporter.post();
        flow
    }

    /// Samples wait for the rest of their packet. The base class has no method for queries from downstream.
    fn declare_latency(&self) {
        self.obj().src_pad().add_probe(
            gst::PadProbeType::QUERY_UPSTREAM | gst::PadProbeType::PULL,
            |pad, info| {
                if let Some(gst::QueryViewMut::Latency(query)) =
                    info.query_mut().map(gst::QueryRef::view_mut)
                    && let Some(element) = pad.parent().and_downcast::<super::RtpAm824Pay>()
                {
                    let held = lock(&element.imp().state)
                        .as_ref()
                        .map_or(Packetiser::LONGEST, Packetiser::latency);
                    boilerplate::add_latency(query, held);
                }
                gst::PadProbeReturn::Ok
            },
        );
    }
}

#[glib::object_subclass]
impl ObjectSubclass for RtpAm824Pay {
    const NAME: &str = "GstRtpAm824Pay";
    type Type = super::RtpAm824Pay;
    type ParentType = gst_rtp::RTPBasePayload;
}

impl Configured for RtpAm824Pay {
    type Settings = ();

    fn settings(&self) -> &Mutex<()> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<RtpAm824Pay>> =
    LazyLock::new(|| Properties::beside_base_stats([]));

impl ObjectImpl for RtpAm824Pay {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
        self.declare_latency();
    }
}

impl GstObjectImpl for RtpAm824Pay {}

impl ElementImpl for RtpAm824Pay {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "RTP AM824 payloader",
                "Codec/Payloader/Network/RTP",
                "Sends PCM and its bursts as SMPTE ST 2110-31",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let mut pcm = audio::integer_caps();
            pcm.make_mut().set("rate", gst::List::new(RATES.map(|rate| rate as i32)));
            pcm.make_mut().set("channels", gst::IntRange::with_step(2, audio::MAX_CHANNELS, 2));
            vec![boilerplate::sink(&pcm), boilerplate::src(&AM824.dynamic_caps())]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.state) = Default::default();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}

impl RTPBasePayloadImpl for RtpAm824Pay {
    fn set_caps(&self, caps: &gst::Caps) -> Result<(), gst::LoggableError> {
        let element = self.obj();
        let limits = Limits {
            mtu: element.mtu() as usize,
            shortest: element.min_ptime().max(0) as u64,
            longest: element.max_ptime().try_into().unwrap_or(u64::MAX),
        };
        let packetiser = Packetiser::new(caps, limits, &self.reporter).map_err(|error| {
            self.post_error_message(report::fatal(&error));
            self.reporter.loggable(error)
        })?;
        let fields = packetiser.fields();
        log!(self.reporter, Info, "sending {caps} with {fields}");
        element.set_options(AM824.media, true, AM824.name, packetiser.rate);
        *lock(&self.state) = Some(packetiser);
        self.reporter.post();
        element.set_outcaps(Some(&fields)).map_err(|error| self.reporter.loggable(error))
    }

    fn handle_buffer(&self, buffer: gst::Buffer) -> Flow {
        if lock(&self.state).as_ref().is_some_and(|packetiser| !packetiser.is_continued_by(&buffer))
        {
            self.send(true)?;
        }
        lock(&self.state).as_mut().ok_or(gst::FlowError::NotNegotiated)?.push(&buffer)?;
        self.send(false)
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        use gst::EventType::{Caps, Eos, FlushStop, Gap, Segment, SegmentDone, StreamStart};
        // Other events do not break the audio, and receivers want packets of one size.
        if matches!(event.type_(), Caps | Eos | Gap | Segment | SegmentDone | StreamStart) {
            // A failure shows again with the next buffer.
            let _ = self.send(true);
        }
        if let (FlushStop | Segment, Some(packetiser)) = (event.type_(), &mut *lock(&self.state)) {
            packetiser.restart();
        }
        self.parent_sink_event(event)
    }
}
