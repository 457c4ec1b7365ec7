//! What the payloaders and depayloaders share: caps, clocks and the count of packets.

use gst::ClockTime;
use gst::prelude::*;
use gst_rtp::RTPBuffer;

use gst_rtp::rtp_buffer::Readable;

use crate::carriage::rtp;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::time_of_samples;

pub const HEADER_BYTES: usize = 12;

/// The names that an SDP has for a payload.
pub struct Encoding {
    pub media: &'static str,
    pub name: &'static str,
}

pub const AM824: Encoding = Encoding { media: "audio", name: "AM824" };
pub const FAST_METADATA: Encoding = Encoding { media: "application", name: "ST2110-41" };

impl Encoding {
    pub fn caps(&self) -> gst::Caps {
        gst::Caps::builder("application/x-rtp")
            .field("media", self.media)
            .field("clock-rate", gst::IntRange::new(1, i32::MAX))
            .field("encoding-name", self.name)
            .build()
    }

    /// The base class wants a payloader's caps to have a payload type.
    pub fn dynamic_caps(&self) -> gst::Caps {
        let mut caps = self.caps();
        caps.make_mut().set("payload", gst::IntRange::new(96, 127));
        caps
    }
}

/// The nearest tick of a clock.
pub fn ticks(time: ClockTime, rate: u32) -> u64 {
    time.nseconds().mul_div_round(rate.into(), *ClockTime::SECOND).unwrap_or(0)
}

/// What the packets of the payloader's segment must be delayed by, so that the base class gives them
/// the nearest tick. It rounds their running time down, and at a join that is often a nanosecond short.
pub fn delay_to_tick(sink: &gst::Pad, rate: u32) -> ClockTime {
    let delay = || {
        let event = sink.sticky_event::<gst::event::Segment>(0)?;
        let segment = event.segment().downcast_ref::<ClockTime>()?;
        let start = segment.start()?;
        // Packets are on ticks of the segment's own time, and whole seconds do not change the phase.
        let shift = segment.to_running_time(start)? % ClockTime::SECOND + ClockTime::SECOND
            - start % ClockTime::SECOND;
        ClockTime::SECOND.mul_div_ceil(ticks(shift, rate), rate.into())?.checked_sub(shift)
    };
    delay().unwrap_or_default()
}

/// When a packet starts, and how long it lasts if that is known, in ticks of a clock at `rate`.
#[derive(Clone, Copy)]
pub struct Ticks {
    pub start: u64,
    pub length: Option<u64>,
    pub rate: u32,
    /// From [`delay_to_tick`].
    pub delay: ClockTime,
}

/// A packet in one memory, whose payload `fill` writes. The base class fills the header in.
pub fn packet(
    bytes: usize,
    time: Option<Ticks>,
    fill: impl FnOnce(&mut [u8]),
) -> Result<gst::Buffer, gst::FlowError> {
    let mut buffer =
        gst::Buffer::with_size(HEADER_BYTES + bytes).map_err(|_| gst::FlowError::Error)?;
    let packet = buffer.make_mut();
    if let Some(Ticks { start, length, rate, delay }) = time {
        // The base class counts on from the first timestamp by the offsets, and rounds that one down.
        packet
            .set_pts(ClockTime::SECOND.mul_div_ceil(start, rate.into()).opt_saturating_add(delay));
        packet.set_offset(start);
        packet.set_duration(length.map(|length| time_of_samples(length, rate)));
    }
    let mut mapped = packet.map_writable().map_err(|_| gst::FlowError::Error)?;
    let (header, payload) = mapped.split_at_mut(HEADER_BYTES);
    header.fill(0);
    header[0] = rtp::VERSION << rtp::VERSION_SHIFT;
    fill(payload);
    drop(mapped);
    Ok(buffer)
}

/// Gives `read` the payload of a depayloader's packet. The bindings lend a copy of the base class's mapping, so asking that
/// for the payload would leak the packet's memory.
pub fn with_payload<T>(lent: &RTPBuffer<'_, Readable>, read: impl FnOnce(&[u8]) -> T) -> Option<T> {
    let datagram = lent.buffer().map_readable().ok()?;
    Some(read(rtp::Packet::read(&datagram)?.payload))
}

/// Follows the numbers of the packets that the base class lets through.
#[derive(Default)]
pub struct Numbers {
    /// The source, and its next number.
    next: Option<(u32, u16)>,
}

impl Numbers {
    /// Counts a packet, and returns how many are missing before it.
    pub fn take(&mut self, packet: &RTPBuffer<'_, Readable>, reporter: &Reporter) -> u64 {
        reporter.count(Counter::Packets);
        let (source, number) = (packet.ssrc(), packet.seq());
        let missing = match self.next.replace((source, number.wrapping_add(1))) {
            // A number from the past is a restart of the sender.
            Some((known, next)) if known == source => {
                u64::try_from(number.wrapping_sub(next) as i16).unwrap_or(0)
            }
            _ => 0,
        };
        if missing > 0 {
            reporter.add(Counter::Lost, missing - 1);
            reporter.warn(Counter::Lost, rtp::loss(missing, number));
        }
        missing
    }
}
