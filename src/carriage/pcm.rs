//! Interleaved integer samples.

/// How one sample is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// 16 bits in two bytes.
    S16,
    /// 24 bits in three bytes.
    S24,
    /// 24 bits at the low end of four bytes.
    S24In32,
    /// 32 bits in four bytes.
    S32,
}

impl Encoding {
    /// That of samples of `bits` bits with no more padding than fills their last byte.
    pub(crate) fn of_bits(bits: usize) -> Option<Self> {
        match bits.div_ceil(8) {
            2 => Some(Self::S16),
            3 => Some(Self::S24),
            4 => Some(Self::S32),
            _ => None,
        }
    }
}

/// The layout of a stream of samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    /// How a sample is stored.
    pub encoding: Encoding,
    /// Whether its most significant byte comes first.
    pub is_big_endian: bool,
    /// The number of channels, at least one.
    pub channels: usize,
}

impl Layout {
    /// The bytes of one sample.
    pub fn sample_bytes(self) -> usize {
        match self.encoding {
            Encoding::S16 => 2,
            Encoding::S24 => 3,
            Encoding::S24In32 | Encoding::S32 => 4,
        }
    }

    /// The bytes of one sample of every channel.
    pub fn frame_bytes(self) -> usize {
        self.sample_bytes() * self.channels.max(1)
    }

    /// The bytes of a sample that carry its value.
    pub(crate) fn value_bytes(self) -> usize {
        if self.encoding == Encoding::S24In32 { 3 } else { self.sample_bytes() }
    }

    /// Where in a sample its two most significant bytes lie.
    pub(crate) fn top_bytes_at(self) -> usize {
        if self.is_big_endian {
            self.sample_bytes() - self.value_bytes()
        } else {
            self.value_bytes() - 2
        }
    }

    /// The sample that `bytes` start with, moved to the top of 32 bits.
    #[inline]
    pub(crate) fn read(self, bytes: &[u8]) -> u32 {
        if !self.is_big_endian
            && let Some(word) = bytes.first_chunk()
        {
            // The shift drops what follows the sample.
            return u32::from_le_bytes(*word) << (8 * (4 - self.value_bytes()));
        }
        let stored = match bytes[..self.sample_bytes()] {
            [a, b] => [a, b, 0, 0],
            [a, b, c] => [a, b, c, 0],
            [a, b, c, d, ..] => [a, b, c, d],
            _ => [0; 4],
        };
        if self.is_big_endian {
            u32::from_be_bytes(stored) << (8 * (self.sample_bytes() - self.value_bytes()))
        } else {
            u32::from_le_bytes(stored) << (8 * (4 - self.value_bytes()))
        }
    }

    /// The reverse of [`Self::read`]: the first [`Self::sample_bytes`] are the sample.
    #[inline]
    pub(crate) fn stored(self, value: u32) -> [u8; 4] {
        let lowered = value as i32 >> (8 * (4 - self.value_bytes()));
        if self.is_big_endian {
            (lowered << (8 * (4 - self.sample_bytes()))).to_be_bytes()
        } else {
            lowered.to_le_bytes()
        }
    }
}

/// A piece of a stream, which need not begin or end between samples.
pub(crate) struct Window<'a> {
    pub layout: Layout,
    pub bytes: &'a mut [u8],
    /// The position of `bytes` in the stream.
    pub first_byte: u64,
}

impl Window<'_> {
    /// Sets a sample, or as much of it as lies in the window.
    #[inline]
    pub fn put(&mut self, sample: u64, channel: usize, value: u32) {
        let stored = self.layout.stored(value);
        let size = self.layout.sample_bytes();
        let start = (sample * self.layout.frame_bytes() as u64 + (channel * size) as u64)
            .wrapping_sub(self.first_byte);
        for (index, &byte) in (0..).zip(&stored[..size]) {
            if let Some(place) = self.bytes.get_mut(start.wrapping_add(index) as usize) {
                *place = byte;
            }
        }
    }

    /// Silences some channels for some samples, as far as those lie in the window.
    pub fn silence(&mut self, samples: std::ops::Range<u64>, channels: std::ops::Range<usize>) {
        let frame = self.layout.frame_bytes();
        let size = self.layout.sample_bytes();
        let local = |sample: u64| {
            sample
                .saturating_mul(frame as u64)
                .saturating_sub(self.first_byte)
                .min(self.bytes.len() as u64) as usize
        };
        let start = local(samples.start);
        let end = local(samples.end);
        let phase = ((self.first_byte + start as u64) % frame as u64) as usize;
        let from = channels.start * size;
        let to = (channels.end * size).min(frame);
        let (head, body) =
            self.bytes[start..end].split_at_mut(((frame - phase) % frame).min(end - start));
        clear_part(head, from.saturating_sub(phase), to.saturating_sub(phase));
        // A constant width lets each store be a move or two, and not a call.
        let clear = match to.saturating_sub(from) {
            2 => clear::<2>,
            3 => clear::<3>,
            4 => clear::<4>,
            6 => clear::<6>,
            8 => clear::<8>,
            _ => |body: &mut [u8], frame, from, to| {
                for each in body.chunks_mut(frame) {
                    clear_part(each, from, to);
                }
            },
        };
        clear(body, frame, from, to);
    }
}

fn clear<const WIDTH: usize>(body: &mut [u8], frame: usize, from: usize, to: usize) {
    let mut frames = body.chunks_exact_mut(frame);
    for each in &mut frames {
        each[from..from + WIDTH].copy_from_slice(&[0; WIDTH]);
    }
    clear_part(frames.into_remainder(), from, to);
}

fn clear_part(frame: &mut [u8], from: usize, to: usize) {
    let to = to.min(frame.len());
    frame[from.min(to)..to].fill(0);
}
