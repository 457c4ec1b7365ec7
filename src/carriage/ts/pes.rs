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

pub struct Header {
    pub size: usize,
    pub pts: Option<u64>,
}

impl Header {
    /// The header that `bytes` start with, if they hold all of it.
    pub fn read(bytes: &[u8]) -> Result<Option<Self>> {
        let Some(&[a, b, c, .., marker, flags, optional]) = bytes.first_chunk::<9>() else {
            return Ok(None);
        };
        ensure!([a, b, c, marker >> 6] == [0, 0, 1, 2], Malformed, "a PES packet has no header");
        let size = 9 + usize::from(optional);
        Ok(bytes.get(9..size).map(|fields| {
            let pts = fields
                .get(..5)
                .filter(|_| flags & 0x80 != 0)
                .and_then(|pts| Timestamp::from_bytes(pts).ok());
            Self { size, pts: pts.map(Timestamp::value) }
        }))
    }
}

/// An audio PES packet, or several if `payload` is too long for one. `time` is in nanoseconds.
pub fn audio_packets(payload: &[u8], time: i64, is_aligned: bool) -> impl Iterator<Item = Vec<u8>> {
    let pts = ticks(time, PTS_RATE).rem_euclid(WRAP) as u64;
    let stamp = (0x21 << 32
        | pts >> 30 << 33
        | (pts >> 15 & 0x7fff) << 17
        | 1 << 16
        | (pts & 0x7fff) << 1
        | 1)
    .to_be_bytes();
    payload.chunks(usize::from(u16::MAX) - 8).enumerate().map(move |(index, part)| {
        let fields = match index {
            0 => [&[0x80 | u8::from(is_aligned) << 2, 0x80, 5], &stamp[3..]].concat(),
            _ => vec![0x80, 0, 0],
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

/// The `af_descriptor`s of a packet (Annex U).
pub fn adaptation_descriptors<'a>(packet: &Packet<'a>) -> Option<&'a [u8]> {
    let bytes =
        Some(packet.buffer()).filter(|_| packet.adaptation_control().has_adaptation_field())?;
    let (&flags, mut rest) = bytes
        .get(5..5 + usize::from(bytes[4]))?
        .split_first()
        .filter(|(flags, _)| *flags & 1 == 1)?;
    let skipped = |flags: u8, fields: &[(u8, usize)]| {
        fields.iter().filter(|(flag, _)| flags & flag != 0).map(|(_, size)| size).sum::<usize>()
    };
    rest.split_off(..skipped(flags, &[(0x10, 6), (0x08, 6), (0x04, 1)]))?;
    if flags & 2 != 0 {
        rest.split_off(..1 + usize::from(*rest.first()?))?;
    }
    let (&flags, extension) = rest.get(1..=usize::from(*rest.first()?))?.split_first()?;
    extension
        .get(skipped(flags, &[(0x80, 2), (0x40, 3), (0x20, 5)])..)
        .filter(|_| flags & 0x10 == 0)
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
