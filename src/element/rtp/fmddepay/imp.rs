use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_rtp::RTPBuffer;
use gst_rtp::prelude::*;
use gst_rtp::rtp_buffer::Readable;
use gst_rtp::subclass::prelude::*;

use crate::carriage::st2110_41::{self, Assembler};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::timed_buffer;
use crate::element::kit::{boilerplate, caps, lock};
use crate::element::rtp::packets::{self, FAST_METADATA, Numbers};

const COUNTERS: &[Counter] = &[Counter::Frames, Counter::Packets, Counter::Lost, Counter::Damaged];

#[derive(Default)]
pub struct RtpFmdDepay {
    settings: Mutex<()>,
    reporter: Reporter,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    numbers: Numbers,
    assembler: Assembler,
    /// The latest RTP timestamp, and the time of its first packet.
    first_packet: Option<(u32, Option<gst::ClockTime>)>,
    follows_loss: bool,
    /// Whether downstream has had a buffer, and with it the segment that a gap needs.
    has_segment: bool,
}

impl State {
    /// The frames that a packet completes.
    fn take(
        &mut self,
        packet: &RTPBuffer<'_, Readable>,
        payload: &[u8],
        reporter: &Reporter,
    ) -> Vec<gst::Buffer> {
        self.follows_loss |= self.numbers.take(packet, reporter) > 0;
        self.first_packet.take_if(|(timestamp, _)| *timestamp != packet.timestamp());
        let &mut (timestamp, pts) =
            self.first_packet.get_or_insert((packet.timestamp(), packet.buffer().pts()));
        let mut frames = Vec::new();
        for item in self.assembler.push_payload(timestamp, payload) {
            let Some(xml) =
                reporter.unless_damaged(item.and_then(|item| st2110_41::read_xml(&item)))
            else {
                self.follows_loss = true;
                continue;
            };
            let mut frame = timed_buffer(glib::Bytes::from_owned(xml), pts, None);
            if std::mem::take(&mut self.follows_loss) {
                frame.make_mut().set_flags(gst::BufferFlags::DISCONT);
            }
            reporter.count(Counter::Frames);
            self.has_segment = true;
            frames.push(frame);
        }
        frames
    }
}

#[glib::object_subclass]
impl ObjectSubclass for RtpFmdDepay {
    const NAME: &str = "GstRtpFmdDepay";
    type Type = super::RtpFmdDepay;
    type ParentType = gst_rtp::RTPBaseDepayload;
}

impl Configured for RtpFmdDepay {
    type Settings = ();

    fn settings(&self) -> &Mutex<()> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<RtpFmdDepay>> =
    LazyLock::new(|| Properties::beside_base_stats([]));

impl ObjectImpl for RtpFmdDepay {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
    }
}

impl GstObjectImpl for RtpFmdDepay {}

impl ElementImpl for RtpFmdDepay {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "RTP fast metadata depayloader",
                "Codec/Depayloader/Network/RTP",
                "Takes serial ADM from SMPTE ST 2110-41",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&FAST_METADATA.caps()),
                boilerplate::src(&caps::named(caps::SADM)),
            ]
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

impl RTPBaseDepayloadImpl for RtpFmdDepay {
    fn set_caps(&self, caps: &gst::Caps) -> Result<(), gst::LoggableError> {
        log!(self.reporter, Info, "reading {caps}");
        if !self.obj().src_pad().push_event(gst::event::Caps::new(&caps::named(caps::SADM))) {
            return Err(self.reporter.loggable("downstream refuses serial ADM"));
        }
        Ok(())
    }

    fn handle_event(&self, event: gst::Event) -> bool {
        match event.type_() {
            gst::EventType::FlushStop | gst::EventType::Segment => {
                *lock(&self.state) = State::default()
            }
            gst::EventType::Eos => {
                _ = self.reporter.unless_damaged(lock(&self.state).assembler.finish())
            }
            _ => {}
        }
        self.reporter.post();
        self.parent_handle_event(event)
    }

    fn process_rtp_packet(&self, packet: &RTPBuffer<'_, Readable>) -> Option<gst::Buffer> {
        let mut state = lock(&self.state);
        let mut frames =
            packets::with_payload(packet, |payload| state.take(packet, payload, &self.reporter))?;
        // A keep-alive lets an element that waits for metadata go on.
        let gap = packet.buffer().pts().filter(|_| state.has_segment && packet.payload_size() == 0);
        drop(state);
        self.reporter.post();
        if let Some(pts) = gap {
            self.obj().src_pad().push_event(gst::event::Gap::new(pts, None));
        }
        let last = frames.pop();
        for frame in frames {
            // The base class returns a failure for the packet.
            let _ = self.obj().push(frame);
        }
        last
    }
}
