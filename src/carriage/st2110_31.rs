//! AES3 in RTP (SMPTE ST 2110-31): each 24-bit sample has a byte of flags before it.

use super::pcm::{Encoding, Layout};
use super::st337::Scanner;

pub(crate) const WORD_BYTES: usize = 4;
pub(crate) const RATES: [u32; 3] = [48_000, 44_100, 96_000];

// The flags. User data and validity stay 0.
const BLOCK_START: u8 = 0x20;
pub(super) const FRAME_START: u8 = 0x10;
const PARITY_SHIFT: u32 = 3;
const STATUS_SHIFT: u32 = 2;

/// A block has one bit of channel status in each sample.
const BLOCK_SAMPLES: u64 = 192;
type ChannelStatus = [u8; 24];
const STATUS_CRC: crc::Crc<u8> = crc::Crc::<u8>::new(&crc::CRC_8_TECH_3250);

/// One of the standard packet times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PacketTime {
    pub samples: usize,
    /// Its length at 48 kHz, by which it is known at every rate.
    pub nanoseconds: u64,
}

impl PacketTime {
    /// Longest first.
    pub fn all(rate: u32) -> [Self; 3] {
        let factor = if rate == 96_000 { 2 } else { 1 };
        [(48, 1_000_000), (6, 125_000), (4, 83_333)]
            .map(|(samples, nanoseconds)| Self { samples: factor * samples, nanoseconds })
    }
}

fn channel_status(rate: u32, is_data: bool) -> ChannelStatus {
    const PROFESSIONAL: u8 = 0x01;
    const NOT_AUDIO: u8 = 0x02;
    const WORDS_OF_24_BITS: u8 = 0x2c;
    let mut status = ChannelStatus::default();
    status[0] = PROFESSIONAL | if is_data { NOT_AUDIO } else { 0 };
    status[2] = WORDS_OF_24_BITS;
    // Byte 0 has codes only for the older rates.
    match rate {
        48_000 => status[0] |= 0x80,
        44_100 => status[0] |= 0x40,
        _ => status[4] = 0x10,
    }
    status[23] = STATUS_CRC.checksum(&status[..23]);
    status
}

/// Turns PCM into words. A channel is marked as not audio while it has ST 337 bursts, and for a second after.
pub(crate) struct Packer {
    layout: Layout,
    rate: u32,
    scanner: Scanner,
    /// For each channel, the sample until which it counts as data.
    data_until: Vec<u64>,
    /// The flags of a block of samples, without their parity.
    flags: Vec<u8>,
    /// The channels that `flags` marks as data.
    marked: Vec<bool>,
    samples: u64,
    /// Whether a sample has had bits below its top 24.
    pub has_cut_bits: bool,
}

impl Packer {
    pub fn new(layout: Layout, rate: u32) -> Self {
        Self {
            layout,
            rate,
            scanner: Scanner::new(layout, &[]),
            data_until: vec![0; layout.channels],
            flags: Vec::new(),
            marked: Vec::new(),
            samples: 0,
            has_cut_bits: false,
        }
    }

    /// Looks for bursts in audio that is about to be packed.
    pub fn look_ahead(&mut self, pcm: &[u8]) {
        self.scanner.push(pcm, |burst| {
            self.data_until[burst.lane.channels()].fill(burst.sample + u64::from(self.rate));
            true
        });
    }

    /// Packs whole samples of every channel.
    pub fn pack(&mut self, pcm: &[u8], words: &mut [u8]) {
        let (mut pcm, mut words) = (pcm, words.as_chunks_mut().0);
        let channels = self.layout.channels;
        while pcm.len() >= self.layout.frame_bytes() {
            let phase = (self.samples % BLOCK_SAMPLES) as usize;
            if phase == 0 {
                self.start_block();
            }
            let samples =
                (pcm.len() / self.layout.frame_bytes()).min(BLOCK_SAMPLES as usize - phase);
            let (Some(input), Some(output)) = (
                pcm.split_off(..samples * self.layout.frame_bytes()),
                words.split_off_mut(..samples * channels),
            ) else {
                return;
            };
            let (flags, layout) = (&self.flags[phase * channels..], self.layout);
            match (layout.encoding, layout.is_big_endian) {
                (Encoding::S24, true) => {
                    put_words(input.as_chunks().0.iter().copied(), flags, output)
                }
                (Encoding::S24, false) => put_words(
                    input.as_chunks().0.iter().map(|&[low, middle, high]| [high, middle, low]),
                    flags,
                    output,
                ),
                _ => {
                    let values = input.chunks_exact(layout.sample_bytes()).map(|sample| {
                        let [high, middle, low, rest] = layout.read(sample).to_be_bytes();
                        self.has_cut_bits |= rest != 0;
                        [high, middle, low]
                    });
                    put_words(values, flags, output);
                }
            }
            self.samples += samples as u64;
        }
    }

    /// The status may change only between blocks, or its CRC would fail.
    fn start_block(&mut self) {
        let is_data = self.data_until.iter().map(|&until| self.samples < until);
        if is_data.clone().eq(self.marked.iter().copied()) {
            return;
        }
        self.marked = is_data.collect();
        let statuses: Vec<_> =
            self.marked.iter().map(|&is_data| channel_status(self.rate, is_data)).collect();
        self.flags.clear();
        for sample in 0..BLOCK_SAMPLES as usize {
            for (channel, status) in statuses.iter().enumerate() {
                let starts = match (channel % 2, sample) {
                    (0, 0) => FRAME_START | BLOCK_START,
                    (0, _) => FRAME_START,
                    _ => 0,
                };
                self.flags.push(starts | (status[sample / 8] >> (sample % 8) & 1) << STATUS_SHIFT);
            }
        }
    }
}

/// The parity flag for each byte. Counting bits is slow where the compiler may not assume an instruction for it.
static PARITY_FLAGS: [u8; 256] = {
    let mut flags = [0; 256];
    let mut byte = 0;
    while byte < flags.len() {
        flags[byte] = (byte.count_ones() as u8 & 1) << PARITY_SHIFT;
        byte += 1;
    }
    flags
};

/// Parity is even over the sample and the flags below it.
fn put_words(samples: impl Iterator<Item = [u8; 3]>, flags: &[u8], words: &mut [[u8; WORD_BYTES]]) {
    for (([high, middle, low], &flags), word) in samples.zip(flags).zip(words) {
        let covered = high ^ middle ^ low ^ (flags & ((1 << PARITY_SHIFT) - 1));
        *word = [flags | PARITY_FLAGS[usize::from(covered)], high, middle, low];
    }
}

/// Gives the samples of `words` three bytes each. Flags are not looked at, since real senders get them wrong.
pub(crate) fn unpack(words: &[u8], is_big_endian: bool, pcm: &mut [u8]) {
    for (&[_, high, middle, low], sample) in words.as_chunks().0.iter().zip(pcm.as_chunks_mut().0) {
        *sample = if is_big_endian { [high, middle, low] } else { [low, middle, high] };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_status_of_data_is_what_dolby_sends() {
        let status = channel_status(48_000, true);
        assert_eq!((&status[..3], status[23]), (&[0x83, 0, 0x2c][..], 0xb4));
    }
}
