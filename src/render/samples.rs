//! The samples of a WAV file as floats, and back.

use crate::carriage::wave::Format;

/// The samples that are mixed and filtered at a time.
pub(super) const BLOCK: usize = 256;

/// Floats are kept below this, so that no sum of them is infinite.
const LOUDEST: f32 = 1e6;

/// Reads one track of whole frames.
#[inline(always)]
pub(super) fn read_track(format: Format, frames: &[u8], track: usize, output: &mut [f32]) {
    #[inline(always)]
    fn each<const N: usize>(
        frames: &[u8],
        size: usize,
        track: usize,
        output: &mut [f32],
        read: impl Fn([u8; N]) -> f32,
    ) {
        for (sample, frame) in output.iter_mut().zip(frames.chunks_exact(size)) {
            *sample = frame[track * N..].first_chunk().map_or(0.0, |&bytes| read(bytes));
        }
    }
    let size = format.frame_bytes();
    let integer = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
    let float = |sample: f32| if sample.abs() <= LOUDEST { sample } else { 0.0 };
    match (format.is_float, format.sample_bytes) {
        (false, 2) => each(frames, size, track, output, |[a, b]| integer([0, 0, a, b])),
        (false, 3) => each(frames, size, track, output, |[a, b, c]| integer([0, a, b, c])),
        (false, _) => each(frames, size, track, output, integer),
        (true, 4) => each(frames, size, track, output, |bytes| float(f32::from_le_bytes(bytes))),
        (true, _) => {
            each(frames, size, track, output, |bytes| float(f64::from_le_bytes(bytes) as f32))
        }
    }
}

/// Appends samples in `format`. Integers are rounded, and clipped at full scale.
pub(crate) fn write(format: Format, samples: &[f32], output: &mut Vec<u8>) {
    #[inline(always)]
    fn each<const N: usize>(samples: &[f32], output: &mut [u8], write: impl Fn(f32) -> [u8; N]) {
        for (bytes, &sample) in output.as_chunks_mut().0.iter_mut().zip(samples) {
            *bytes = write(sample);
        }
    }
    let start = output.len();
    output.resize(start + samples.len() * format.sample_bytes, 0);
    let output = &mut output[start..];
    let full = 2f32.powi(8 * format.sample_bytes as i32 - 1);
    let integer = |sample: f32| {
        ((sample * full).round_ties_even().max(-full).min(full - 1.0) as i32).to_le_bytes()
    };
    crate::base::simd::widest(
        #[inline(always)]
        || match (format.is_float, format.sample_bytes) {
            (false, 2) => each::<2>(samples, output, |sample| {
                std::array::from_fn(|index| integer(sample)[index])
            }),
            (false, 3) => each(samples, output, |sample| {
                let [low @ .., _] = integer(sample);
                low
            }),
            (false, _) => each(samples, output, integer),
            (true, 4) => each(samples, output, f32::to_le_bytes),
            (true, _) => each(samples, output, |sample| f64::from(sample).to_le_bytes()),
        },
    );
}
