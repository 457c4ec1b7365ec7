//! PES headers, adaptation fields, and the 90 kHz clock.

use mpeg2ts_reader::packet::Packet;
use mpeg2ts_reader::pes::Timestamp;

use crate::Result;
use crate::error::ensure;

/// The ticks of a PTS in a second, and the bits that count them.
pub const PTS_RATE: i64 = 90_000;
pub const PTS_BITS: u32 = 33;
const WRAP: i64 = 1 << PTS_BITS;
const FIRST_AUDIO_STREAM: u8 = 0xc0;
/// The values of `stream_id` for audio (table 2-22).
pub const AUDIO_STREAMS: std::ops::RangeInclusive<u8> = FIRST_AUDIO_STREAM..=0xdf;

// The PES header (2.4.3.6).
pub const START_CODE_PREFIX: [u8; 3] = [0, 0, 1];
/// Up to and including `PES_header_data_length`.
pub const FIXED_HEADER_BYTES: usize = 9;
const MARKER_MASK: u8 = 0xc0;
const MARKER: u8 = 0x80;
const IS_ALIGNED: u8 = 0x04;
pub const HAS_PTS: u8 = 0x80;
pub const HAS_DTS: u8 = 0x40;
pub const PTS_BYTES: usize = 5;

// The adaptation field (2.4.3.4): where it lies in a packet, and its flags.
const ADAPTATION_LENGTH_AT: usize = 4;
pub const ADAPTATION_FLAGS_AT: usize = 5;
pub const IS_DISCONTINUOUS: u8 = 0x80;
pub const IS_RANDOM_ACCESS: u8 = 0x40;
pub const HAS_PCR: u8 = 0x10;
const HAS_OPCR: u8 = 0x08;
const HAS_SPLICE_COUNTDOWN: u8 = 0x04;
const HAS_PRIVATE_DATA: u8 = 0x02;
pub const HAS_EXTENSION: u8 = 0x01;

// The flags of the adaptation field's extension.
const HAS_LEGAL_TIME_WINDOW: u8 = 0x80;
const HAS_PIECEWISE_RATE: u8 = 0x40;
const HAS_SEAMLESS_SPLICE: u8 = 0x20;
const LACKS_DESCRIPTORS: u8 = 0x10;

#[derive(Debug)]
pub struct Header {
    pub size: usize,
    pub pts: Option<u64>,
}

impl Header {
    /// The header that `bytes` start with, if they hold all of it.
    pub fn read(bytes: &[u8]) -> Result<Option<Self>> {
        let Some(&[a, b, c, .., marker, flags, optional]) =
            bytes.first_chunk::<FIXED_HEADER_BYTES>()
        else {
            return Ok(None);
        };
        ensure!(
            [a, b, c] == START_CODE_PREFIX && marker & MARKER_MASK == MARKER,
            Malformed,
            "a PES packet has no header"
        );
        let size = FIXED_HEADER_BYTES + usize::from(optional);
        Ok(bytes.get(FIXED_HEADER_BYTES..size).map(|fields| {
            let pts = fields
                .get(..PTS_BYTES)
                .filter(|_| flags & HAS_PTS != 0)
                .and_then(|pts| Timestamp::from_bytes(pts).ok());
            Self { size, pts: pts.map(Timestamp::value) }
        }))
    }
}

/// An audio PES packet, or several if `payload` is too long for one. `time` is in nanoseconds.
pub fn audio_packets(payload: &[u8], time: i64, is_aligned: bool) -> impl Iterator<Item = Vec<u8>> {
    let pts = ticks(time, PTS_RATE).rem_euclid(WRAP) as u64;
    // The prefix 0010, then the PTS in parts of 3, 15 and 15 bits, each with a marker bit after it.
    let stamp = (0x21 << 32
        | pts >> 30 << 33
        | (pts >> 15 & 0x7fff) << 17
        | 1 << 16
        | (pts & 0x7fff) << 1
        | 1)
    .to_be_bytes();
    let alignment = if is_aligned { IS_ALIGNED } else { 0 };
    payload.chunks(usize::from(u16::MAX) - 8).enumerate().map(move |(index, part)| {
        let fields = match index {
            0 => [&[MARKER | alignment, HAS_PTS, PTS_BYTES as u8], &stamp[3..]].concat(),
            _ => vec![MARKER, 0, 0],
        };
        let length = (fields.len() + part.len()) as u16;
        [&[0, 0, 1, FIRST_AUDIO_STREAM][..], &length.to_be_bytes(), &fields, part].concat()
    })
}

/// Nanoseconds in the nearest ticks of a clock.
pub fn ticks(time: i64, rate: i64) -> i64 {
    const SECOND: i64 = 1_000_000_000;
    time.div_euclid(SECOND) * rate + (time.rem_euclid(SECOND) * rate + SECOND / 2) / SECOND
}

/// Turns one programme's PTS and PCR into nanoseconds that run on across the wrap.
#[derive(Debug, Default, Clone, Copy)]
pub struct Timeline(Option<i64>);

impl Timeline {
    pub fn of_pts(&mut self, pts: u64) -> i64 {
        self.of_ticks(pts, 0)
    }

    /// The time of the PCR in `packet`.
    pub fn of_pcr(&mut self, packet: &Packet<'_>) -> Option<i64> {
        let pcr = packet.adaptation_field()?.pcr().ok()?;
        Some(self.of_ticks(pcr.base(), pcr.extension()))
    }

    fn of_ticks(&mut self, base: u64, extension: u16) -> i64 {
        let last = self.0.unwrap_or(base as i64);
        // Only hostile input gets as far as a century.
        let base = *self.0.insert(
            (last + (base as i64 - last + WRAP / 2).rem_euclid(WRAP) - WRAP / 2) % (WRAP << 15),
        );
        let ticks = base * 300 + i64::from(extension);
        ticks / 27 * 1000 + ticks % 27 * 1000 / 27
    }
}

/// The flags of a packet's adaptation field. One of length zero has none.
#[inline]
pub fn adaptation_flags(packet: &Packet<'_>) -> u8 {
    let bytes = packet.buffer();
    if packet.adaptation_control().has_adaptation_field() && bytes[ADAPTATION_LENGTH_AT] > 0 {
        bytes[ADAPTATION_FLAGS_AT]
    } else {
        0
    }
}

/// The `af_descriptor`s of a packet (Annex U).
pub fn adaptation_descriptors<'a>(packet: &Packet<'a>) -> Option<&'a [u8]> {
    if !packet.adaptation_control().has_adaptation_field() {
        return None;
    }
    let bytes = packet.buffer();
    let length = usize::from(bytes[ADAPTATION_LENGTH_AT]);
    let (&flags, mut rest) = bytes[ADAPTATION_FLAGS_AT..].get(..length)?.split_first()?;
    if flags & HAS_EXTENSION == 0 {
        return None;
    }
    for (flag, size) in [(HAS_PCR, 6), (HAS_OPCR, 6), (HAS_SPLICE_COUNTDOWN, 1)] {
        if flags & flag != 0 {
            rest = rest.get(size..)?;
        }
    }
    if flags & HAS_PRIVATE_DATA != 0 {
        rest = rest.get(1 + usize::from(*rest.first()?)..)?;
    }
    let (&flags, mut rest) = rest.get(1..=usize::from(*rest.first()?))?.split_first()?;
    for (flag, size) in
        [(HAS_LEGAL_TIME_WINDOW, 2), (HAS_PIECEWISE_RATE, 3), (HAS_SEAMLESS_SPLICE, 5)]
    {
        if flags & flag != 0 {
            rest = rest.get(size..)?;
        }
    }
    (flags & LACKS_DESCRIPTORS == 0).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_runs_on_across_the_wrap() {
        let mut timeline = Timeline::default();
        let before = timeline.of_pts(WRAP as u64 - 45_000);
        assert_eq!(timeline.of_pts(45_000) - before, 1_000_000_000);
        let written = audio_packets(&[0], before + 1_000_000_000, false).next().unwrap();
        assert_eq!(Header::read(&written).unwrap().unwrap().pts, Some(45_000));
    }
}
