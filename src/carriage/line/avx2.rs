//! The v210 kernels for AVX2.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::v210::{self, BLOCK_PIXELS, Block, Flagged, GROUP_PIXELS};

/// Proof that the processor has AVX2.
#[derive(Debug, Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn flagged(self, blocks: &[Block]) -> Option<Flagged> {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe { flagged(blocks) }
    }

    pub fn unpack(self, blocks: &[Block], is_chroma: bool, samples: &mut [u16]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe { unpack(blocks, if is_chroma { &CHROMA } else { &LUMA }, samples) }
    }
}

#[target_feature(enable = "avx2")]
fn flagged(blocks: &[Block]) -> Option<Flagged> {
    let mask = _mm256_set1_epi64x(v210::FLAG_MASK as i64);
    let step = _mm256_set1_epi64x(v210::FLAG_STEP as i64);
    let carry = _mm256_set1_epi64x(v210::FLAG_CARRY as i64);
    Flagged::find(blocks, |block| {
        let mut sums = _mm256_setzero_si256();
        for words in block.as_chunks().0 {
            sums =
                _mm256_or_si256(sums, _mm256_add_epi32(_mm256_and_si256(load(words), mask), step));
        }
        if _mm256_testz_si256(sums, carry) == 1 {
            return 0;
        }
        let half = _mm_or_si128(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums));
        (_mm_extract_epi64::<0>(half) | _mm_extract_epi64::<1>(half)) as u64 & v210::FLAG_CARRY
    })
}

/// How to take one stream's six samples from each 16-byte group.
struct Gather {
    /// The two bytes that hold each sample.
    shuffle: [u8; 32],
    /// The 16-bit factors that move each sample to the top of its lane.
    factors: [u8; 32],
}

const CHROMA: Gather = Gather::new(true);
const LUMA: Gather = Gather::new(false);

impl Gather {
    const fn new(is_chroma: bool) -> Self {
        let mut gather = Self { shuffle: [0; 32], factors: [0; 32] };
        let mut index = 0;
        while index < 2 * GROUP_PIXELS {
            let group = index / GROUP_PIXELS;
            let pixel = index % GROUP_PIXELS;
            let bit = v210::sample_bit(pixel, is_chroma);
            let lane = 16 * group + 2 * pixel;
            gather.shuffle[lane] = (bit / 8) as u8;
            gather.shuffle[lane + 1] = (bit / 8) as u8 + 1;
            gather.factors[lane] = 1 << (6 - bit % 8);
            index += 1;
        }
        gather
    }
}

#[target_feature(enable = "avx2")]
fn unpack(blocks: &[Block], gather: &Gather, samples: &mut [u16]) {
    let shuffle = load(&gather.shuffle);
    let factors = load(&gather.factors);
    for (block, samples) in blocks.iter().zip(samples.as_chunks_mut::<BLOCK_PIXELS>().0) {
        // Four vectors of twelve samples are rotated so that they blend into three full ones,
        // since stores that overlap are slow.
        let twelve = |index: usize, rotation| {
            let groups = load(&block.as_chunks().0[index]);
            let raised = _mm256_mullo_epi16(_mm256_shuffle_epi8(groups, shuffle), factors);
            _mm256_permutevar8x32_epi32(_mm256_srli_epi16::<6>(raised), rotation)
        };
        let first = twelve(0, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 3, 7));
        let second = twelve(1, _mm256_setr_epi32(2, 4, 5, 6, 3, 7, 0, 1));
        let third = twelve(2, _mm256_setr_epi32(5, 6, 3, 7, 0, 1, 2, 4));
        let fourth = twelve(3, _mm256_setr_epi32(3, 7, 0, 1, 2, 4, 5, 6));
        let vectors = samples.as_chunks_mut().0;
        store(&mut vectors[0], _mm256_blend_epi32::<0b1100_0000>(first, second));
        store(&mut vectors[1], _mm256_blend_epi32::<0b1111_0000>(second, third));
        store(&mut vectors[2], _mm256_blend_epi32::<0b1111_1100>(third, fourth));
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array has the 32 bytes that are read, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store(samples: &mut [u16; 16], vector: __m256i) {
    // SAFETY: the array has the 32 bytes that are written, and the store needs no alignment.
    unsafe { _mm256_storeu_si256(samples.as_mut_ptr().cast(), vector) }
}
