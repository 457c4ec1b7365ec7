//! Cuts audio into packets of one of the standard times.

use gst::ClockTime;

use crate::Result;
use crate::carriage::pcm::Layout;
use crate::carriage::st2110_31::{Packer, PacketTime, WORD_BYTES};
use crate::element::kit::audio;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::time_of_samples;
use crate::element::rtp::packets::{self, HEADER_BYTES, Ticks};
use crate::error::error;

/// A timestamp this far from the count of samples starts a new run. Less is the jitter of a live source.
const MAX_JITTER: ClockTime = ClockTime::from_mseconds(40);
/// A buffer that is marked as a discontinuity still follows on if it is this close.
const ROUNDING: ClockTime = ClockTime::from_useconds(40);

/// The properties `mtu`, `min-ptime` and `max-ptime`.
pub struct Limits {
    pub mtu: usize,
    pub shortest: u64,
    pub longest: u64,
}

pub struct Packetiser {
    pub rate: u32,
    layout: Layout,
    packet_samples: usize,
    packer: Packer,
    /// The audio that has come, of which the bytes before `sent` have gone.
    pending: Vec<u8>,
    sent: usize,
    /// The time of the next packet in samples, unless the audio has yet to start.
    position: Option<u64>,
    has_reported_cut: bool,
}

impl Packetiser {
    /// The time of 48 samples at 44.1 kHz.
    pub const LONGEST: ClockTime = ClockTime::from_useconds(1089);

    /// Takes the longest packet time that keeps to `limits`.
    pub fn new(caps: &gst::CapsRef, limits: Limits, reporter: &Reporter) -> Result<Self> {
        let (layout, rate) = audio::integer_layout(caps)?;
        let size = |time: &PacketTime| HEADER_BYTES + time.samples * layout.channels * WORD_BYTES;
        let all @ [.., shortest] = PacketTime::all(rate);
        let fitting: Vec<_> = all.into_iter().filter(|time| size(time) <= limits.mtu).collect();
        let Some(&time) =
            fitting.iter().find(|time| time.nanoseconds <= limits.longest).or(fitting.last())
        else {
            return Err(error!(
                Limit,
                "{} channels need an mtu of at least {}",
                layout.channels,
                size(&shortest)
            ));
        };
        if !(limits.shortest..=limits.longest).contains(&time.nanoseconds) {
            let fault = format_args!(
                "no standard packet time from min-ptime to max-ptime fits the mtu, so packets have {} samples",
                time.samples
            );
            reporter.warn_always(Counter::Ignored, fault);
        }
        Ok(Self {
            rate,
            layout,
            packet_samples: time.samples,
            packer: Packer::new(layout, rate),
            pending: Vec::new(),
            sent: 0,
            position: None,
            has_reported_cut: false,
        })
    }

    /// What the SDP has to say, as `sdpdemux` names it.
    pub fn fields(&self) -> gst::Structure {
        let milliseconds = self.latency().useconds() as f64 / 1000.0;
        gst::Structure::builder("fmtp")
            .field("encoding-params", self.layout.channels.to_string())
            .field(
                "channel-order",
                format!("SMPTE2110.({})", vec!["AES3"; self.layout.channels / 2].join(",")),
            )
            .field("a-ptime", milliseconds.to_string())
            .build()
    }

    pub fn latency(&self) -> ClockTime {
        time_of_samples(self.packet_samples as u64, self.rate)
    }

    /// Drops what is held.
    pub fn restart(&mut self) {
        self.pending.clear();
        self.sent = 0;
        self.position = None;
    }

    pub fn is_continued_by(&self, buffer: &gst::BufferRef) -> bool {
        let (Some(position), Some(pts)) = (self.position, buffer.pts()) else { return true };
        let allowed =
            if buffer.flags().contains(gst::BufferFlags::DISCONT) { ROUNDING } else { MAX_JITTER };
        time_of_samples(position + self.waiting() as u64, self.rate).absdiff(pts) <= allowed
    }

    pub fn push(&mut self, buffer: &gst::BufferRef) -> std::result::Result<(), gst::FlowError> {
        if !self.is_continued_by(buffer) {
            self.restart();
        }
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        self.position
            .get_or_insert_with(|| packets::ticks(buffer.pts().unwrap_or_default(), self.rate));
        self.pending.drain(..std::mem::take(&mut self.sent));
        self.pending.extend_from_slice(&bytes);
        self.packer.look_ahead(&bytes);
        Ok(())
    }

    /// The next packet, which may be short if `is_all`.
    pub fn pop(
        &mut self,
        is_all: bool,
        delay: ClockTime,
        reporter: &Reporter,
    ) -> std::result::Result<Option<gst::Buffer>, gst::FlowError> {
        let samples = self.waiting().min(self.packet_samples);
        let Some(position) =
            self.position.filter(|_| samples == self.packet_samples || is_all && samples > 0)
        else {
            if is_all {
                self.restart();
            }
            return Ok(None);
        };
        let pcm = &self.pending[self.sent..][..samples * self.layout.frame_bytes()];
        let time = Ticks { start: position, length: Some(samples as u64), rate: self.rate, delay };
        let packet =
            packets::packet(samples * self.layout.channels * WORD_BYTES, Some(time), |words| {
                self.packer.pack(pcm, words)
            })?;
        self.sent += pcm.len();
        self.position = Some(position + samples as u64);
        if self.packer.has_cut_bits && !std::mem::replace(&mut self.has_reported_cut, true) {
            reporter.warn(
                Counter::Losses,
                "AM824 has 24 bits, so the lowest 8 of each 32-bit sample are lost",
            );
        }

        Ok(Some(packet))
    }

    fn waiting(&self) -> usize {
        (self.pending.len() - self.sent) / self.layout.frame_bytes()
    }
}
