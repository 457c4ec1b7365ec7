//! A flow of ST 2110-30 or -31.

use crate::Result;
use crate::carriage::rtp::Packet;
use crate::carriage::st2110_30::Format;
use crate::carriage::wave;
use crate::error::error;
use crate::file::event::{Event, Rule};
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;

/// Lost packets keep their time, up to this many samples for each. That is a packet time of 4 ms at 96 kHz.
const MAX_SAMPLES_PER_LOSS: u64 = 384;
/// A longer hole is a restart of the sender.
const MAX_SILENCE: u64 = 48_000;
/// Samples are handed over once there are this many bytes of them.
const BLOCK_BYTES: usize = 1 << 14;

pub(super) struct AudioFlow {
    format: Format,
    next_timestamp: Option<u32>,
    samples: u64,
    /// The samples of those that were made up.
    silence: u64,
    block: Vec<u8>,
}

impl AudioFlow {
    pub fn start(id: StreamId, format: Format, tracks: &mut dyn Tracks) -> Result<Self> {
        let flow = Self { format, next_timestamp: None, samples: 0, silence: 0, block: Vec::new() };
        flow.report(id, None, tracks)?;
        Ok(flow)
    }

    pub fn push(
        &mut self,
        id: StreamId,
        packet: &Packet<'_>,
        missing: u64,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let (packing, layout) = (self.format.packing(), self.format.layout());
        if !packet.payload.len().is_multiple_of(packing.frame_bytes()) {
            let error = &error!(
                Malformed,
                "packet {} is not whole samples of {}", packet.sequence, self.format
            );
            return tracks.report(Event::Damage { track: id, rule: Rule::of("ST 2110-30"), error });
        }
        let samples = packet.payload.len() / packing.frame_bytes();
        let expected = self.next_timestamp.replace(packet.timestamp.wrapping_add(samples as u32));
        if expected.is_none() {
            tracks.note_first_timestamp(id, packet.timestamp);
        }
        let hole =
            expected.map_or(0, |expected| u64::from(packet.timestamp.wrapping_sub(expected)));
        // A small file must not stand for hours of silence.
        if hole <= MAX_SILENCE.min(missing * MAX_SAMPLES_PER_LOSS.max(samples as u64))
            && self.silence <= MAX_SILENCE + self.samples / 2
        {
            self.silence += hole;
            for _ in 0..hole {
                self.extend(id, 1, tracks)?;
            }
        }
        packing.unpack(packet.payload, layout, 0, self.extend(id, samples, tracks)?);
        Ok(())
    }

    pub fn finish(mut self, id: StreamId, tracks: &mut dyn Tracks) -> Result<()> {
        self.hand_over(id, tracks)?;
        self.report(id, Some(self.samples), tracks)
    }

    /// Adds silence, and returns it.
    fn extend(
        &mut self,
        id: StreamId,
        samples: usize,
        tracks: &mut dyn Tracks,
    ) -> Result<&mut [u8]> {
        if self.block.len() >= BLOCK_BYTES {
            self.hand_over(id, tracks)?;
        }
        let start = self.block.len();
        self.block.resize(start + samples * self.format.layout().frame_bytes(), 0);
        self.samples += samples as u64;
        Ok(&mut self.block[start..])
    }

    fn hand_over(&mut self, id: StreamId, tracks: &mut dyn Tracks) -> Result<()> {
        let format = PcmFormat::Integer { layout: self.format.layout(), rate: self.format.rate };
        tracks.push(id, Data::Pcm(format, &self.block))?;
        self.block.clear();
        Ok(())
    }

    fn report(&self, track: StreamId, samples: Option<u64>, tracks: &mut dyn Tracks) -> Result<()> {
        tracks.report(Event::Audio {
            track,
            format: &wave::Format::of(self.format.layout(), self.format.rate),
            samples,
        })
    }
}
