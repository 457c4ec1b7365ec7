//! The v210 kernels for AVX2.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::v210::{self, BLOCK_PIXELS, Block, GROUP_PIXELS, SLACK};

/// Proof that the processor has AVX2.
#[derive(Debug, Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn flagged(self, blocks: &[Block]) -> Option<(usize, usize)> {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe { flagged(blocks) }
    }

    pub fn unpack(self, blocks: &[Block], luma: &mut [u16], chroma: &mut [u16]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe {
            unpack(blocks, &LUMA, luma);
            unpack(blocks, &CHROMA, chroma);
        }
    }
}

#[target_feature(enable = "avx2")]
fn flagged(blocks: &[Block]) -> Option<(usize, usize)> {
    let [mask, step, carry] = [v210::FLAG_MASK, v210::FLAG_STEP, v210::FLAG_CARRY];
    let (mask, step) = (_mm256_set1_epi32(mask as i32), _mm256_set1_epi32(step as i32));
    let mut span = None;
    for (index, block) in blocks.iter().enumerate() {
        let mut carries = _mm256_setzero_si256();
        for words in block.as_chunks().0 {
            let sums = _mm256_add_epi32(_mm256_and_si256(load(words), mask), step);
            carries = _mm256_or_si256(carries, sums);
        }
        if _mm256_testz_si256(carries, _mm256_set1_epi32(carry as i32)) == 0 {
            span.get_or_insert((index, index)).1 = index;
        }
    }
    span
}

/// How to take one stream's six samples from each 16-byte group.
struct Gather {
    /// The two bytes that hold each sample.
    shuffle: [u8; 32],
    /// The 16-bit factors that move each sample to the top of its lane.
    factors: [u8; 32],
}

const CHROMA: Gather = Gather::every_second_from(0);
const LUMA: Gather = Gather::every_second_from(1);

impl Gather {
    const fn every_second_from(first: usize) -> Self {
        let mut gather = Self { shuffle: [0; 32], factors: [0; 32] };
        let mut index = 0;
        while index < 2 * GROUP_PIXELS {
            let (group, pixel) = (index / GROUP_PIXELS, index % GROUP_PIXELS);
            let sample = first + 2 * pixel;
            let bit = sample / 3 * 32 + sample % 3 * 10;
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
    let (shuffle, factors) = (load(&gather.shuffle), load(&gather.factors));
    for (index, block) in blocks.iter().enumerate() {
        let samples = &mut samples[index * BLOCK_PIXELS..][..BLOCK_PIXELS + SLACK];
        for (pair, groups) in block.as_chunks().0.iter().enumerate() {
            let raised = _mm256_mullo_epi16(_mm256_shuffle_epi8(load(groups), shuffle), factors);
            let unpacked = _mm256_srli_epi16::<6>(raised);
            let at = 2 * pair * GROUP_PIXELS;
            store(&mut samples[at..], _mm256_castsi256_si128(unpacked));
            store(&mut samples[at + GROUP_PIXELS..], _mm256_extracti128_si256::<1>(unpacked));
        }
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
fn store(samples: &mut [u16], vector: __m128i) {
    // SAFETY: the slicing checks for the 16 bytes that are written; no alignment is needed.
    unsafe { _mm_storeu_si128(samples[..8].as_mut_ptr().cast(), vector) }
}
