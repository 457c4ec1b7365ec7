//! How containers store integer samples, and the words of ancillary packets.

use super::pcm::{Encoding, Layout};

/// D-10 always stores eight channels, each in 32 little-endian bits with four below the sample.
const D10_CHANNELS: usize = 8;
const D10_SHIFT: u32 = 4;
/// ST 302 follows each sample with the bits V, U, C and F.
const ST302_FLAG_BITS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Plain(Layout),
    /// The first `channels` of the eight are in use.
    D10 {
        channels: usize,
    },
    /// Samples of `bits` bits, the least significant first, with no padding.
    St302 {
        channels: usize,
        bits: usize,
    },
}

impl Packing {
    pub fn d10(channels: usize) -> Self {
        Self::D10 { channels: channels.min(D10_CHANNELS) }
    }

    pub fn channels(self) -> usize {
        match self {
            Self::Plain(layout) => layout.channels,
            Self::D10 { channels } | Self::St302 { channels, .. } => channels,
        }
    }

    /// The bytes of one sample of every channel.
    pub fn frame_bytes(self) -> usize {
        match self {
            Self::Plain(layout) => layout.frame_bytes(),
            Self::D10 { .. } => 4 * D10_CHANNELS,
            Self::St302 { channels, bits } => channels * (bits + ST302_FLAG_BITS) / 8,
        }
    }

    /// The smallest encoding of WAV that holds the samples.
    pub fn encoding(self) -> Encoding {
        match self {
            Self::Plain(Layout { encoding: Encoding::S16, .. }) | Self::St302 { bits: 16, .. } => {
                Encoding::S16
            }
            Self::Plain(Layout { encoding: Encoding::S32, .. }) => Encoding::S32,
            _ => Encoding::S24,
        }
    }

    /// One channel of one stored frame, at the top of 32 bits.
    #[inline]
    fn read(self, frame: &[u8], channel: usize) -> u32 {
        match self {
            Self::Plain(layout) => layout.read(&frame[channel * layout.sample_bytes()..]),
            Self::D10 { .. } => {
                u32::from_le_bytes(frame.as_chunks().0[channel]) << D10_SHIFT & !0xff
            }
            Self::St302 { bits, .. } => {
                let start = channel * (bits + ST302_FLAG_BITS);
                let mut word = [0; 4];
                let length = (start % 8 + bits).div_ceil(8);
                word[..length].copy_from_slice(&frame[start / 8..][..length]);
                (u32::from_be_bytes(word) << (start % 8)).reverse_bits() << (32 - bits)
            }
        }
    }

    /// Copies the frames of `stored` into `output`, from `first_channel` of the little-endian `layout` on.
    pub fn unpack(self, stored: &[u8], layout: Layout, first_channel: usize, output: &mut [u8]) {
        let size = layout.sample_bytes();
        let width = size * self.channels();
        let frames = stored
            .chunks_exact(self.frame_bytes())
            .zip(output.chunks_exact_mut(layout.frame_bytes()));
        let start = first_channel * size;
        let is_alike = self == Self::Plain(Layout { channels: self.channels(), ..layout });
        // A constant width lets each copy be a move or two, and not a call.
        match width {
            2 if is_alike => copy_frames::<2>(frames, start),
            3 if is_alike => copy_frames::<3>(frames, start),
            4 if is_alike => copy_frames::<4>(frames, start),
            6 if is_alike => copy_frames::<6>(frames, start),
            _ => {
                for (frame, target) in frames {
                    let target = &mut target[start..start + width];
                    if is_alike {
                        target.copy_from_slice(frame);
                        continue;
                    }
                    for (channel, sample) in target.chunks_exact_mut(size).enumerate() {
                        let value = self.read(frame, channel).to_le_bytes();
                        for (byte, &own) in sample.iter_mut().zip(&value[4 - size..]) {
                            *byte = own;
                        }
                    }
                }
            }
        }
    }

    /// The stored bits that hold `bits` of a sample, which are at the top of 32: where in a frame
    /// they start, and a mask for each byte from there.
    pub fn locate(self, channel: usize, bits: u32) -> (usize, [u8; 4]) {
        match self {
            Self::Plain(layout) => {
                let mut masks = layout.stored(bits);
                masks[layout.sample_bytes()..].fill(0);
                (channel * layout.sample_bytes(), masks)
            }
            Self::D10 { .. } => (4 * channel, (bits >> D10_SHIFT).to_le_bytes()),
            Self::St302 { bits: width, .. } => {
                let start = channel * (width + ST302_FLAG_BITS);
                (start / 8, (bits.reverse_bits() << (32 - width) >> (start % 8)).to_be_bytes())
            }
        }
    }
}

fn copy_frames<'a, const WIDTH: usize>(
    frames: impl Iterator<Item = (&'a [u8], &'a mut [u8])>,
    start: usize,
) {
    for (frame, target) in frames {
        target[start..start + WIDTH].copy_from_slice(&frame[..WIDTH]);
    }
}

/// How containers store the words of an ancillary packet, from its DID on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WordPacking {
    /// Ten bits each, after the 30 bits of a record's position.
    St2038,
    /// The low eight bits of the first `count` words.
    Bytes { count: usize },
    /// The first `count` words, three at the top of each 32 bits.
    Triples { count: usize },
}

impl WordPacking {
    /// The stored bits that hold `bits` of the word at `index`: the byte in which they start, and a
    /// mask for each byte from there.
    pub fn locate(self, index: usize, bits: u16) -> (usize, [u8; 4]) {
        const WORD_BITS: usize = 10;
        const POSITION_BITS: usize = 30;
        let at_bit = |start: usize| {
            (start / 8, (u32::from(bits) << (32 - WORD_BITS - start % 8)).to_be_bytes())
        };
        match self {
            Self::St2038 => at_bit(POSITION_BITS + WORD_BITS * index),
            Self::Bytes { count } if index < count => (index, [bits as u8, 0, 0, 0]),
            Self::Triples { count } if index < count => {
                at_bit(32 * (index / 3) + WORD_BITS * (index % 3))
            }
            Self::Bytes { .. } | Self::Triples { .. } => (0, [0; 4]),
        }
    }
}
