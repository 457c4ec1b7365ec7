//! Moving samples between frames and blocks with AVX2.
//!
//! Each kernel does as much from the front as it can in whole vectors, and returns how much that
//! was. The portable code in `samples` does the rest.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

/// The floats of a vector.
const LANES: usize = 8;
/// The floats of half a vector, which is as far as shuffles reach.
const HALF: usize = 4;
/// In a shuffle, the index that gives a zero byte.
const ZERO: u8 = 0x80;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    /// Reads four neighbouring tracks of integers, which `bytes` start with. Returns the frames read.
    pub fn read_integers<const N: usize>(
        self,
        bytes: &[u8],
        frame_bytes: usize,
        tracks: &mut [[f32; N]; HALF],
        sample_bytes: usize,
    ) -> usize {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { read_integers(bytes, frame_bytes, tracks, sample_bytes) }
    }

    /// Writes integers of two or three bytes. Returns the samples written.
    pub fn write_integers(self, samples: &[f32], output: &mut [u8], sample_bytes: usize) -> usize {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { write_integers(samples, output, sample_bytes) }
    }

    /// Writes four channels to the start of each frame of `width` samples. Returns the frames written.
    pub fn interleave(self, channels: [&[f32]; HALF], output: &mut [f32], width: usize) -> usize {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { interleave(channels, output, width) }
    }
}

#[target_feature(enable = "avx2")]
fn read_integers<const N: usize>(
    bytes: &[u8],
    frame_bytes: usize,
    tracks: &mut [[f32; N]; HALF],
    sample_bytes: usize,
) -> usize {
    // Each sample goes to the top of 32 bits.
    let mut order = [ZERO; 16];
    for (sample, word) in order.chunks_exact_mut(4).enumerate() {
        for (index, byte) in word[4 - sample_bytes..].iter_mut().enumerate() {
            *byte = (sample * sample_bytes + index) as u8;
        }
    }
    let order = _mm256_broadcastsi128_si256(load_bytes(&order));
    let scale = _mm256_set1_ps(1.0 / 2_147_483_648.0);
    let reach = (LANES - 1) * frame_bytes + 16;
    let mut done = 0;
    while done + LANES <= N
        && let Some(frames) = bytes.get(done * frame_bytes..done * frame_bytes + reach)
    {
        let row = |frame: usize| {
            let early = load_bytes(&frames[frame * frame_bytes..]);
            let late = load_bytes(&frames[(frame + HALF) * frame_bytes..]);
            let words = _mm256_shuffle_epi8(_mm256_set_m128i(late, early), order);
            _mm256_mul_ps(_mm256_cvtepi32_ps(words), scale)
        };
        let columns = transpose_halves([row(0), row(1), row(2), row(3)]);
        for (track, column) in tracks.iter_mut().zip(columns) {
            store(&mut track[done..], column);
        }
        done += LANES;
    }
    done
}

#[target_feature(enable = "avx2")]
fn write_integers(samples: &[f32], output: &mut [u8], sample_bytes: usize) -> usize {
    // The low bytes of each word close up.
    let half_bytes = HALF * sample_bytes;
    let mut order = [ZERO; 16];
    for (index, byte) in order[..half_bytes].iter_mut().enumerate() {
        *byte = (index / sample_bytes * 4 + index % sample_bytes) as u8;
    }
    let order = _mm256_broadcastsi128_si256(load_bytes(&order));
    let full = (1u32 << (8 * sample_bytes - 1)) as f32;
    let scale = _mm256_set1_ps(full);
    let least = _mm256_set1_ps(-full);
    let most = _mm256_set1_ps(full - 1.0);
    let mut done = 0;
    for run in samples.as_chunks::<LANES>().0 {
        // Each store runs on into bytes that the next one overwrites.
        let start = done * sample_bytes;
        let Some(bytes) = output.get_mut(start..start + half_bytes + 16) else { break };
        let clipped = _mm256_min_ps(_mm256_max_ps(_mm256_mul_ps(load(run), scale), least), most);
        let packed = _mm256_shuffle_epi8(_mm256_cvtps_epi32(clipped), order);
        store_bytes(bytes, _mm256_castsi256_si128(packed));
        store_bytes(&mut bytes[half_bytes..], _mm256_extracti128_si256::<1>(packed));
        done += LANES;
    }
    done
}

#[target_feature(enable = "avx2")]
fn interleave(channels: [&[f32]; HALF], output: &mut [f32], width: usize) -> usize {
    let [a, b, c, d] = channels.map(|channel| channel.as_chunks::<LANES>().0);
    let mut done = 0;
    for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
        let frames = &mut output[done * width..][..(LANES - 1) * width + HALF];
        let rows = transpose_halves([load(a), load(b), load(c), load(d)]);
        for (frame, row) in rows.into_iter().enumerate() {
            store_half(&mut frames[frame * width..], _mm256_castps256_ps128(row));
            store_half(&mut frames[(frame + HALF) * width..], _mm256_extractf128_ps::<1>(row));
        }
        done += LANES;
    }
    done
}

/// Transposes the square that the low halves make, and that of the high halves.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_halves([a, b, c, d]: [__m256; HALF]) -> [__m256; HALF] {
    let (ac_low, ac_high) = (_mm256_unpacklo_ps(a, c), _mm256_unpackhi_ps(a, c));
    let (bd_low, bd_high) = (_mm256_unpacklo_ps(b, d), _mm256_unpackhi_ps(b, d));
    [
        _mm256_unpacklo_ps(ac_low, bd_low),
        _mm256_unpackhi_ps(ac_low, bd_low),
        _mm256_unpacklo_ps(ac_high, bd_high),
        _mm256_unpackhi_ps(ac_high, bd_high),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(samples: &[f32; LANES]) -> __m256 {
    // SAFETY: the array has a vector's size, and the load needs no alignment.
    unsafe { _mm256_loadu_ps(samples.as_ptr()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_bytes(bytes: &[u8]) -> __m128i {
    // SAFETY: the slice has 16 bytes, and the load needs no alignment.
    unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store(samples: &mut [f32], vector: __m256) {
    // SAFETY: the slice has a vector's size, and the store needs no alignment.
    unsafe { _mm256_storeu_ps(samples[..LANES].as_mut_ptr(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_half(samples: &mut [f32], half: __m128) {
    // SAFETY: the slice has half a vector's size, and the store needs no alignment.
    unsafe { _mm_storeu_ps(samples[..HALF].as_mut_ptr(), half) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_bytes(bytes: &mut [u8], half: __m128i) {
    // SAFETY: the slice has 16 bytes, and the store needs no alignment.
    unsafe { _mm_storeu_si128(bytes[..16].as_mut_ptr().cast(), half) }
}
