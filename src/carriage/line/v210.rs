//! v210: each little-endian word holds three samples, in the order Cb Y Cr Y.

use super::blanking::{CHROMA_BLANKING, LUMA_BLANKING};

pub(super) const GROUP_PIXELS: usize = 6;
const GROUP_BYTES: usize = 16;
pub(super) const BLOCK_PIXELS: usize = 48;
pub(super) const BLOCK_BYTES: usize = 128;

/// The longest packet ends within this many blocks after the one with its flag.
pub(super) const BLOCKS_PER_PACKET: usize = 262usize.div_ceil(BLOCK_PIXELS);

/// The top eight bits of each sample. Adding [`FLAG_STEP`] carries into [`FLAG_CARRY`] only
/// where they are all ones, which in legal video happens only in a flag.
pub(super) const FLAG_MASK: u64 = 0x3fc * EVERY_SAMPLE;
pub(super) const FLAG_STEP: u64 = 4 * EVERY_SAMPLE;
pub(super) const FLAG_CARRY: u64 = 0x400 * EVERY_SAMPLE;
pub(super) const CHROMA_CARRY: u64 = 0x400 * (1 << 42 | 1 << 20 | 1);

/// The lowest bit of each sample in a pair of words.
const EVERY_SAMPLE: u64 = (1 << 20 | 1 << 10 | 1) * (1 << 32 | 1);

pub(super) type Block = [u8; BLOCK_BYTES];

/// Where a row has flag words.
pub(super) struct Flagged {
    pub first_block: usize,
    pub last_block: usize,
    pub carries: u64,
}

impl Flagged {
    /// `carries_of` does for a block what [`carries`] does.
    #[inline(always)]
    pub fn find(blocks: &[Block], carries_of: impl Fn(&Block) -> u64) -> Option<Self> {
        let mut found = None;
        for (index, block) in blocks.iter().enumerate() {
            let carries = carries_of(block);
            if carries != 0 {
                let found =
                    found.get_or_insert(Self { first_block: index, last_block: index, carries });
                found.last_block = index;
                found.carries |= carries;
            }
        }
        found
    }
}

/// A bit for each of the six places in a pair of words where `bytes` have a flag word.
#[inline]
pub(super) fn carries(bytes: &[u8]) -> u64 {
    let pairs = bytes.as_chunks().0.iter().map(|pair| u64::from_le_bytes(*pair));
    pairs.fold(0, |carries, pair| carries | ((pair & FLAG_MASK) + FLAG_STEP)) & FLAG_CARRY
}

pub(super) fn unpack<const IS_CHROMA: bool>(blocks: &[Block], samples: &mut [u16]) {
    let groups = blocks.as_flattened().as_chunks::<GROUP_BYTES>().0;
    for (group, samples) in groups.iter().zip(samples.as_chunks_mut::<GROUP_PIXELS>().0) {
        let bits = u128::from_le_bytes(*group);
        *samples =
            std::array::from_fn(|pixel| (bits >> sample_bit(pixel, IS_CHROMA)) as u16 & 0x3ff);
    }
}

/// Where in its group a pixel's sample starts.
pub(super) const fn sample_bit(pixel: usize, is_chroma: bool) -> usize {
    let sample = 2 * pixel + !is_chroma as usize;
    sample / 3 * 32 + sample % 3 * 10
}

/// Writes the samples, a whole number of groups, and blanking after them.
pub(super) fn pack(luma: &[u16], chroma: &[u16], row: &mut [u8]) {
    let (used, blank) = row.as_chunks_mut().0.split_at_mut(luma.len() / GROUP_PIXELS);
    for ((group, luma), chroma) in used.iter_mut().zip(luma.as_chunks().0).zip(chroma.as_chunks().0)
    {
        *group = pack_group(luma, chroma);
    }
    blank.fill(pack_group(&[LUMA_BLANKING; GROUP_PIXELS], &[CHROMA_BLANKING; GROUP_PIXELS]));
}

fn pack_group(y: &[u16; GROUP_PIXELS], c: &[u16; GROUP_PIXELS]) -> [u8; GROUP_BYTES] {
    let words = [[c[0], y[0], c[1]], [y[1], c[2], y[2]], [c[3], y[3], c[4]], [y[4], c[5], y[5]]];
    let word = |samples: [u16; 3]| {
        samples.iter().rfold(0u32, |word, sample| word << 10 | u32::from(sample & 0x3ff))
    };
    words.into_iter().rfold(0u128, |bits, next| bits << 32 | u128::from(word(next))).to_le_bytes()
}
