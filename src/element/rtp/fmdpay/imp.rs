use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_rtp::prelude::*;
use gst_rtp::subclass::prelude::*;

use crate::base::time::SAMPLE_RATE;
use crate::carriage::st2110_41;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::element::rtp::packets::{self, FAST_METADATA, HEADER_BYTES, Ticks};
use crate::format::adm::serial::Frame;

const COUNTERS: &[Counter] = &[Counter::Frames, Counter::Packets, Counter::Damaged];

#[derive(Default)]
pub struct RtpFmdPay {
    settings: Mutex<Settings>,
    reporter: Reporter,
    /// Absent until it has been negotiated.
    clock_rate: Mutex<Option<u32>>,
}

pub struct Settings {
    gzip: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { gzip: true }
    }
}

impl RtpFmdPay {
    fn send(&self, payloads: &[Vec<u8>], pts: Option<gst::ClockTime>) -> Flow {
        let rate = lock(&self.clock_rate).ok_or(gst::FlowError::NotNegotiated)?;
        let delay = packets::delay_to_tick(self.obj().sink_pad(), rate);
        let time =
            pts.map(|pts| Ticks { start: packets::ticks(pts, rate), length: None, rate, delay });
        for payload in payloads {
            let packet =
                packets::packet(payload.len(), time, |room| room.copy_from_slice(payload))?;
            self.reporter.count(Counter::Packets);
            self.obj().push(packet)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }
}

#[glib::object_subclass]
impl ObjectSubclass for RtpFmdPay {
    const NAME: &str = "GstRtpFmdPay";
    type Type = super::RtpFmdPay;
    type ParentType = gst_rtp::RTPBasePayload;
}

impl Configured for RtpFmdPay {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<RtpFmdPay>> = LazyLock::new(|| {
    Properties::beside_base_stats([Property::flag(
        "gzip",
        "Compress the XML",
        |s: &mut Settings| &mut s.gzip,
    )])
});

impl ObjectImpl for RtpFmdPay {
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
    }
}

impl GstObjectImpl for RtpFmdPay {}

impl ElementImpl for RtpFmdPay {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "RTP fast metadata payloader",
                "Codec/Payloader/Network/RTP",
                "Sends serial ADM as SMPTE ST 2110-41",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&caps::named(caps::SADM)),
                boilerplate::src(&FAST_METADATA.dynamic_caps()),
            ]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.clock_rate) = None;
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}

impl RTPBasePayloadImpl for RtpFmdPay {
    fn set_caps(&self, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let element = self.obj();
        let mut allowed = element.src_pad().peer_query_caps(Some(&FAST_METADATA.caps()));
        let asked = allowed.make_mut().structure_mut(0).and_then(|fields| {
            fields.fixate_field_nearest_int("clock-rate", SAMPLE_RATE as i32);
            fields.get::<i32>("clock-rate").ok()
        });
        let rate = asked.map_or(SAMPLE_RATE, |rate| rate as u32);
        log!(self.reporter, Info, "sending with a clock of {rate} Hz");
        *lock(&self.clock_rate) = Some(rate);
        element.set_options(FAST_METADATA.media, true, FAST_METADATA.name, rate);
        let fields = gst::Structure::builder("fmtp")
            .field("ssn", "ST2110-41:2024")
            .field("dit", format!("{:X}", st2110_41::SERIAL_ADM_ITEM));
        element.set_outcaps(Some(&fields.build())).map_err(|error| self.reporter.loggable(error))
    }

    fn handle_buffer(&self, buffer: gst::Buffer) -> Flow {
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        if bytes.is_empty() {
            return self.send(&[Vec::new()], buffer.pts());
        }
        let (packs, room) =
            (lock(&self.settings).gzip, (self.obj().mtu() as usize).saturating_sub(HEADER_BYTES));
        let payloads =
            Frame::check_size(&bytes).and_then(|()| st2110_41::payloads(&bytes, packs, room));
        let Some(payloads) = self.reporter.unless_damaged(payloads) else {
            self.reporter.post();
            return Ok(gst::FlowSuccess::Ok);
        };
        self.reporter.count(Counter::Frames);
        self.send(&payloads, buffer.pts())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            // An empty packet tells receivers that the flow is alive.
            gst::EventView::Gap(gap) if self.send(&[Vec::new()], Some(gap.get().0)).is_ok() => true,
            _ => self.parent_sink_event(event),
        }
    }
}
