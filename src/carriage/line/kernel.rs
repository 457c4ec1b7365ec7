//! Unpacks v210 with the fastest code that the processor runs.

use super::v210::{BLOCK_PIXELS, BLOCKS_PER_PACKET, Block, CHROMA_CARRY, Flagged, carries, unpack};
use super::window::Window;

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

    fn flagged(self, blocks: &[Block]) -> Option<Flagged> {
        match self {
            Self::Portable => Flagged::find(blocks, |block| carries(block)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.flagged(blocks),
        }
    }

    fn unpack<const IS_CHROMA: bool>(self, blocks: &[Block], samples: &mut [u16]) {
        match self {
            Self::Portable => unpack::<IS_CHROMA>(blocks, samples),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.unpack(blocks, IS_CHROMA, samples),
        }
    }
}

/// Unpacks as much of `row` as its packets can cover, if it has any. In HD, chroma is unpacked
/// only if it has a flag word.
pub(super) fn unpack_flagged(
    kernel: Kernel,
    row: &[u8],
    is_hd: bool,
    luma: &mut [u16],
    chroma: &mut [u16],
) -> Option<Window> {
    let blocks = row.as_chunks().0;
    let Flagged { first_block, last_block, carries } = kernel.flagged(blocks)?;
    // The zero that starts a flag may be in the block before.
    let first = first_block.saturating_sub(1);
    let end = blocks.len().min(last_block + 1 + BLOCKS_PER_PACKET);
    let start = first * BLOCK_PIXELS;
    let has_chroma = !is_hd || carries & CHROMA_CARRY != 0;
    kernel.unpack::<false>(&blocks[first..end], &mut luma[start..]);
    if has_chroma {
        kernel.unpack::<true>(&blocks[first..end], &mut chroma[start..]);
    }
    let flags_end = (last_block + 1) * BLOCK_PIXELS;
    Some(Window { start, flags_end, end: end * BLOCK_PIXELS, has_chroma })
}
