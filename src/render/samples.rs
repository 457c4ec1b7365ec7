//! The samples of a WAV file as floats, and back.

use std::ops::Range;

use crate::carriage::wave::Format;
#[cfg(target_arch = "x86_64")]
use crate::render::avx2::Avx2;

/// The samples that are mixed and filtered at a time.
pub(super) const BLOCK: usize = 256;

/// Floats are kept below this, so that no sum of them is infinite.
const LOUDEST: f32 = 1e6;

/// The neighbouring tracks or channels that vector code moves together.
pub(super) const GROUP: usize = 4;

/// Blocks that start on cache lines, so that no vector straddles two.
#[repr(align(64))]
pub(super) struct Blocks<const N: usize>(pub [[f32; BLOCK]; N]);

impl<const N: usize> Blocks<N> {
    pub fn silent() -> Box<Self> {
        Box::new(Self([[0.0; _]; _]))
    }
}

/// Reads the tracks from `first` on, as far as they exist, of at most [`BLOCK`] whole frames.
pub(super) fn read_group(
    format: Format,
    frames: &[u8],
    first: usize,
    tracks: &mut [[f32; BLOCK]; GROUP],
) {
    let size = format.frame_bytes();
    #[allow(unused_mut, reason = "only some processors have a kernel")]
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect().filter(|_| !format.is_float) {
        let bytes = frames.get(first * format.sample_bytes..).unwrap_or_default();
        done = avx2.read_integers(bytes, size, tracks, format.sample_bytes);
    }
    for (track, samples) in (first..format.channels).zip(tracks) {
        read_track(format, &frames[done * size..], track, &mut samples[done..]);
    }
}

/// Reads one track of whole frames.
#[inline(always)]
fn read_track(format: Format, frames: &[u8], track: usize, output: &mut [f32]) {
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

/// Appends a frame for each sample in `range` of the `lines`, which `order` gives for each channel.
pub(super) fn interleave<const N: usize>(
    lines: &[[f32; N]],
    order: &[usize],
    range: Range<usize>,
    output: &mut Vec<f32>,
) {
    let width = order.len();
    let start = output.len();
    output.resize(start + range.len() * width, 0.0);
    let output = &mut output[start..];
    let line = |channel: usize| &lines[order[channel]][range.clone()];
    #[allow(unused_mut, reason = "only some processors have a kernel")]
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect().filter(|_| width >= GROUP && !range.is_empty()) {
        for first in (0..width).step_by(GROUP) {
            // The last group overlaps the one before, rather than pass the end of the frame.
            let first = first.min(width - GROUP);
            let group = std::array::from_fn(|index| line(first + index));
            done = avx2.interleave(group, &mut output[first..], width);
        }
    }
    for channel in 0..width {
        let frames = output[done * width..].chunks_exact_mut(width);
        for (frame, &sample) in frames.zip(&line(channel)[done..]) {
            frame[channel] = sample;
        }
    }
}

/// Appends samples in `format`. Integers are rounded, and clipped at full scale.
pub(crate) fn write(format: Format, samples: &[f32], output: &mut Vec<u8>) {
    let start = output.len();
    output.resize(start + samples.len() * format.sample_bytes, 0);
    let output = &mut output[start..];
    #[allow(unused_mut, reason = "only some processors have a kernel")]
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect().filter(|_| matches!(format.sample_bytes, 2 | 3)) {
        done = avx2.write_integers(samples, output, format.sample_bytes);
    }
    write_each(format, &samples[done..], &mut output[done * format.sample_bytes..]);
}

fn write_each(format: Format, samples: &[f32], output: &mut [u8]) {
    #[inline(always)]
    fn each<const N: usize>(samples: &[f32], output: &mut [u8], write: impl Fn(f32) -> [u8; N]) {
        for (bytes, &sample) in output.as_chunks_mut().0.iter_mut().zip(samples) {
            *bytes = write(sample);
        }
    }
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

/// The paths with vector code against the portable ones.
#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn integers(channels: usize, sample_bytes: usize) -> Format {
        Format { is_float: false, channels, rate: 48_000, sample_bytes }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn a_group_reads_as_its_tracks_do(
            channels in 1..14usize,
            sample_bytes in 2..=4usize,
            count in 0..=BLOCK,
            seed: u32,
        ) {
            let format = integers(channels, sample_bytes);
            let mut frames = vec![0; count * format.frame_bytes()];
            rand_mt::Mt::new(seed).fill_bytes(&mut frames);
            for track in 0..channels {
                let mut group = [[0.0; BLOCK]; GROUP];
                let mut alone = [0.0; BLOCK];
                read_group(format, &frames, track - track % GROUP, &mut group);
                read_track(format, &frames, track, &mut alone);
                prop_assert_eq!(group[track % GROUP], alone);
            }
        }

        #[test]
        fn samples_are_written_alike_together_and_one_by_one(
            samples in prop::collection::vec(
                prop_oneof![
                    -1.5..1.5f32,
                    prop::num::f32::ANY,
                    // Halfway between two integers of 16 bits, and of 24.
                    any::<i16>().prop_map(|steps| f32::from(steps) / 65_536.0),
                    any::<i16>().prop_map(|steps| f32::from(steps) / 16_777_216.0),
                ],
                0..70,
            ),
            sample_bytes in 2..=4usize,
        ) {
            let format = integers(1, sample_bytes);
            let mut together = Vec::new();
            let mut each = vec![0; samples.len() * sample_bytes];
            write(format, &samples, &mut together);
            write_each(format, &samples, &mut each);
            prop_assert_eq!(together, each);
        }

        #[test]
        fn each_sample_is_interleaved_to_its_place(
            order in prop::collection::vec(0..24usize, 0..=24),
            start in 0..9usize,
            count in 0..31usize,
        ) {
            let value = |line: usize, sample: usize| (100 * line + sample) as f32;
            let lines: [[f32; 40]; 24] =
                std::array::from_fn(|line| std::array::from_fn(|sample| value(line, sample)));
            let mut output = Vec::new();
            interleave(&lines, &order, start..start + count, &mut output);
            let frame = |sample| order.iter().map(move |&line| value(line, sample));
            prop_assert_eq!(output, Vec::from_iter((start..start + count).flat_map(frame)));
        }
    }
}
