//! v210: each little-endian word holds three samples, in the order Cb Y Cr Y.

use super::{CHROMA_BLANKING, LUMA_BLANKING, Window};

pub(super) const GROUP_PIXELS: usize = 6;
const GROUP_BYTES: usize = 16;
pub(super) const BLOCK_PIXELS: usize = 48;
pub(super) const BLOCK_BYTES: usize = 128;

/// Samples that a kernel may overwrite after the last one it unpacks.
pub(super) const SLACK: usize = 2;

/// The longest packet ends within this many blocks after the one with its flag.
const BLOCKS_PER_PACKET: usize = 262usize.div_ceil(BLOCK_PIXELS);

/// The top eight bits of each sample. Adding [`FLAG_STEP`] carries into [`FLAG_CARRY`] only
/// where they are all ones, which in legal video happens only in a flag.
pub(super) const FLAG_MASK: u32 = 0x3fc << 20 | 0x3fc << 10 | 0x3fc;
pub(super) const FLAG_STEP: u32 = 4 << 20 | 4 << 10 | 4;
pub(super) const FLAG_CARRY: u32 = FLAG_STEP << 8;

pub(super) type Block = [u8; BLOCK_BYTES];

/// The code that does the work on whole blocks.
#[derive(Debug, Clone, Copy)]
pub(super) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::avx2::Avx2),
}

impl Kernel {
    pub fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = super::avx2::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    /// The first and the last block with a flag word.
    fn flagged(self, blocks: &[Block]) -> Option<(usize, usize)> {
        match self {
            Self::Portable => first_and_last(blocks, |block| has_flag_word(block)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.flagged(blocks),
        }
    }

    fn unpack(self, blocks: &[Block], luma: &mut [u16], chroma: &mut [u16]) {
        match self {
            Self::Portable => unpack(blocks, luma, chroma),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.unpack(blocks, luma, chroma),
        }
    }
}

/// Unpacks as much of `row` as its packets can cover, if it has any.
pub(super) fn unpack_flagged(
    kernel: Kernel,
    row: &[u8],
    luma: &mut [u16],
    chroma: &mut [u16],
) -> Option<Window> {
    let blocks = row.as_chunks().0;
    let (first, last) = kernel.flagged(blocks)?;
    // The zero that starts a flag may be in the block before.
    let (first, end) = (first.saturating_sub(1), blocks.len().min(last + 1 + BLOCKS_PER_PACKET));
    let start = first * BLOCK_PIXELS;
    kernel.unpack(&blocks[first..end], &mut luma[start..], &mut chroma[start..]);
    Some(Window { start, flags_end: (last + 1) * BLOCK_PIXELS, end: end * BLOCK_PIXELS })
}

#[inline(always)]
pub(super) fn first_and_last(
    blocks: &[Block],
    is_flagged: impl Fn(&Block) -> bool,
) -> Option<(usize, usize)> {
    let first = blocks.iter().position(&is_flagged)?;
    Some((first, first + blocks[first..].iter().rposition(is_flagged)?))
}

#[inline]
pub(super) fn has_flag_word(bytes: &[u8]) -> bool {
    let words = bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
    words.fold(0, |carries, word| carries | ((word & FLAG_MASK) + FLAG_STEP)) & FLAG_CARRY != 0
}

fn unpack(blocks: &[Block], luma: &mut [u16], chroma: &mut [u16]) {
    let groups = blocks.as_flattened().as_chunks::<GROUP_BYTES>().0;
    let luma = luma.as_chunks_mut::<GROUP_PIXELS>().0;
    let chroma = chroma.as_chunks_mut::<GROUP_PIXELS>().0;
    for ((group, luma), chroma) in groups.iter().zip(luma).zip(chroma) {
        let bits = u128::from_le_bytes(*group);
        let sample = |index: usize| (bits >> (index / 3 * 32 + index % 3 * 10)) as u16 & 0x3ff;
        *chroma = std::array::from_fn(|pixel| sample(2 * pixel));
        *luma = std::array::from_fn(|pixel| sample(2 * pixel + 1));
    }
}

/// Writes the samples, a whole number of groups, and blanking after them.
pub(super) fn pack(luma: &[u16], chroma: &[u16], row: &mut [u8]) {
    let (used, blank) = row.as_chunks_mut().0.split_at_mut(luma.len() / GROUP_PIXELS);
    for ((group, luma), chroma) in used.iter_mut().zip(luma.as_chunks().0).zip(chroma.as_chunks().0) {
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
