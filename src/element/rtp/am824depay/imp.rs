use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_rtp::RTPBuffer;
use gst_rtp::prelude::*;
use gst_rtp::rtp_buffer::Readable;
use gst_rtp::subclass::prelude::*;

use crate::carriage::st2110_31::{self, WORD_BYTES};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::time_of_samples;
use crate::element::kit::{audio, boilerplate, caps, lock};
use crate::element::rtp::packets::{self, AM824, Numbers};
use crate::error::error;

const COUNTERS: &[Counter] = &[Counter::Packets, Counter::Lost, Counter::Damaged];
const SAMPLE_BYTES: usize = 3;
const BIG_ENDIAN: &str = "S24BE";
/// A longer hole is an outage, which leaves a gap in time. It is a second at 48 kHz.
const MAX_SILENCE: u64 = 48_000;

#[derive(Default)]
pub struct RtpAm824Depay {
    settings: Mutex<()>,
    reporter: Reporter,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    format: Option<Format>,
    numbers: Numbers,
    /// The timestamp that the next packet should have, and the packets that have gone missing since the last.
    next_timestamp: Option<u32>,
    missing: u64,
    /// The samples given, which time a packet that has no time of its own.
    samples: u64,
}

#[derive(Clone, Copy)]
struct Format {
    channels: usize,
    rate: u32,
    is_big_endian: bool,
}

impl RtpAm824Depay {
    fn unpack(&self, packet: &RTPBuffer<'_, Readable>, words: &[u8]) -> Option<gst::Buffer> {
        let state = &mut *lock(&self.state);
        let Format { channels, rate, is_big_endian } = state.format?;
        state.missing += state.numbers.take(packet, &self.reporter);
        if words.is_empty() {
            return None;
        }
        if !words.len().is_multiple_of(channels * WORD_BYTES) {
            self.reporter.warn(
                Counter::Damaged,
                format_args!("packet {} is not whole samples of {channels} channels", packet.seq()),
            );
            state.missing += 1;
            return None;
        }
        let samples = (words.len() / (channels * WORD_BYTES)) as u64;
        let expected =
            state.next_timestamp.replace(packet.timestamp().wrapping_add(samples as u32));
        let hole =
            expected.map_or(0, |expected| u64::from(packet.timestamp().wrapping_sub(expected)));
        // No packet is longer than 4 ms, so a hole that the missing ones cannot account for is the sender's own.
        let most = std::mem::take(&mut state.missing) * samples.max(u64::from(rate) / 250);
        let silence = if hole <= most.min(MAX_SILENCE) { hole } else { 0 };

        let bytes = |samples: u64| samples as usize * channels * SAMPLE_BYTES;
        let mut buffer = gst::Buffer::with_size(bytes(silence + samples)).ok()?;
        let output = buffer.make_mut();
        let mut pcm = output.map_writable().ok()?;
        pcm[..bytes(silence)].fill(0);
        st2110_31::unpack(words, is_big_endian, &mut pcm[bytes(silence)..]);
        drop(pcm);
        let own_time =
            packet.buffer().pts().map(|pts| pts.saturating_sub(time_of_samples(silence, rate)));
        output.set_pts(own_time.unwrap_or_else(|| time_of_samples(state.samples, rate)));
        output.set_duration(time_of_samples(silence + samples, rate));
        state.samples += silence + samples;
        if silence > 0 {
            self.hide_next_discontinuity();
        } else if hole > 0 {
            output.set_flags(gst::BufferFlags::DISCONT);
        }
        Some(buffer)
    }

    /// The base class marks the buffer after a loss. With the hole filled, the mark would stand for the start of another item.
    fn hide_next_discontinuity(&self) {
        self.obj().src_pad().add_probe(gst::PadProbeType::BUFFER, |_, info| {
            if let Some(buffer) = info.buffer_mut() {
                buffer.make_mut().unset_flags(gst::BufferFlags::DISCONT);
            }
            gst::PadProbeReturn::Remove
        });
    }
}

fn pcm_caps() -> gst::Caps {
    gst::Caps::builder(caps::AUDIO)
        .field("format", gst::List::new(["S24LE", BIG_ENDIAN]))
        .field("layout", "interleaved")
        .field("rate", gst::IntRange::new(1, i32::MAX))
        .field("channels", gst::IntRange::new(1, audio::MAX_CHANNELS))
        .build()
}

/// An SDP's number of channels comes as a string, and one typed in a pipeline as a number.
fn channels_in(fields: &gst::StructureRef) -> Option<i32> {
    let number =
        |name| fields.get::<i32>(name).ok().or_else(|| fields.get::<&str>(name).ok()?.parse().ok());
    number("encoding-params")
        .or_else(|| number("channels"))
        .filter(|count| (1..=audio::MAX_CHANNELS).contains(count))
}

#[glib::object_subclass]
impl ObjectSubclass for RtpAm824Depay {
    const NAME: &str = "GstRtpAm824Depay";
    type Type = super::RtpAm824Depay;
    type ParentType = gst_rtp::RTPBaseDepayload;
}

impl Configured for RtpAm824Depay {
    type Settings = ();

    fn settings(&self) -> &Mutex<()> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<RtpAm824Depay>> =
    LazyLock::new(|| Properties::beside_base_stats([]));

impl ObjectImpl for RtpAm824Depay {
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

impl GstObjectImpl for RtpAm824Depay {}

impl ElementImpl for RtpAm824Depay {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "RTP AM824 depayloader",
                "Codec/Depayloader/Network/RTP",
                "Takes PCM and its bursts from SMPTE ST 2110-31",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> =
            LazyLock::new(|| vec![boilerplate::sink(&AM824.caps()), boilerplate::src(&pcm_caps())]);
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

impl RTPBaseDepayloadImpl for RtpAm824Depay {
    fn set_caps(&self, caps: &gst::Caps) -> Result<(), gst::LoggableError> {
        let given = caps
            .structure(0)
            .and_then(|fields| Some((channels_in(fields)?, fields.get::<i32>("clock-rate").ok()?)));
        let Some((channels, rate)) = given else {
            let error = error!(
                Unsupported,
                "the caps need a clock-rate, and encoding-params with 1 to {} channels",
                audio::MAX_CHANNELS
            );
            self.post_error_message(report::fatal(&error));
            return Err(self.reporter.loggable(error));
        };
        let mut output = pcm_caps();
        output.make_mut().set("rate", rate);
        output.make_mut().set("channels", channels);
        if channels > 2 {
            // Channels without positions are not reordered by anything downstream.
            output.make_mut().set("channel-mask", gst::Bitmask::new(0));
        }
        let element = self.obj();
        let allowed = output.intersect_with_mode(
            &element.src_pad().peer_query_caps(None),
            gst::CapsIntersectMode::First,
        );
        let is_big_endian = !allowed.is_empty()
            && allowed.iter().all(|fields| fields.get("format") == Ok(BIG_ENDIAN));
        if is_big_endian {
            output.make_mut().set("format", BIG_ENDIAN);
        }
        output.fixate();
        log!(self.reporter, Info, "giving {output}");
        lock(&self.state).format =
            Some(Format { channels: channels as usize, rate: rate as u32, is_big_endian });
        if !element.src_pad().push_event(gst::event::Caps::new(&output)) {
            return Err(self.reporter.loggable(format_args!("downstream refuses {output}")));
        }
        Ok(())
    }

    fn handle_event(&self, event: gst::Event) -> bool {
        if matches!(event.type_(), gst::EventType::FlushStop | gst::EventType::Segment) {
            let state = &mut *lock(&self.state);
            *state = State { format: state.format, ..State::default() };
        }
        self.parent_handle_event(event)
    }

    /// The next packet brings silence for the lost one, so the base class's gap would cover its time twice.
    fn packet_lost(&self, _: &gst::EventRef) -> bool {
        true
    }

    fn process_rtp_packet(&self, packet: &RTPBuffer<'_, Readable>) -> Option<gst::Buffer> {
        let output = packets::with_payload(packet, |words| self.unpack(packet, words))?;
        self.reporter.post();
        output
    }
}
