//! The loudness of a programme over time, in a bounded number of points.

use std::collections::VecDeque;

use ebur128::EbuR128;

/// The meter is read this often, as EBU Tech 3341 asks of a short-term display.
const BLOCKS_PER_SECOND: u32 = 10;
/// Short-term loudness is that of the last 3 s.
const SHORT_TERM_BLOCKS: usize = 30;
/// The points of a programme that lasts for the whole of the audio.
const MAX_POINTS: usize = 300;

/// A stretch of a programme. Levels are in LUFS, and minus infinity for silence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    /// When the stretch ends, in seconds from the start of the audio.
    pub end: f64,
    /// The lowest short-term loudness within the stretch.
    pub lowest: f64,
    /// The highest short-term loudness within the stretch.
    pub highest: f64,
    /// The integrated loudness from the start of the programme to the end of the stretch.
    pub integrated: f64,
}

#[derive(Debug)]
pub(crate) struct Curve {
    /// When the programme starts, in seconds from the start of the audio.
    pub start: f64,
    pub points: Vec<Point>,
    blocks_per_point: u64,
    blocks: u64,
    samples_in_block: usize,
    /// The power of each of the latest blocks.
    recent: VecDeque<f64>,
}

impl Curve {
    /// For a programme from `start` on, in audio that lasts for `length`. Both are in seconds.
    pub fn new(start: f64, length: f64) -> Self {
        let blocks_per_point = (length * f64::from(BLOCKS_PER_SECOND) / MAX_POINTS as f64).ceil();
        Self {
            start,
            points: Vec::new(),
            blocks_per_point: (blocks_per_point as u64).max(1),
            blocks: 0,
            samples_in_block: 0,
            recent: VecDeque::new(),
        }
    }

    /// Gives `meter` the interleaved `audio`, and reads it at the end of each block.
    pub fn measure(&mut self, meter: &mut EbuR128, mut audio: &[f32]) {
        let block = ((meter.rate() / BLOCKS_PER_SECOND).max(1) * meter.channels()) as usize;
        while !audio.is_empty() {
            let (piece, rest) = audio.split_at(audio.len().min(block - self.samples_in_block));
            let _ = meter.add_frames_f32(piece);
            self.samples_in_block += piece.len();
            if self.samples_in_block == block {
                self.samples_in_block = 0;
                self.end_block(meter);
            }
            audio = rest;
        }
    }

    fn end_block(&mut self, meter: &EbuR128) {
        let short_term = self.short_term(meter);
        let starts_point =
            self.blocks.is_multiple_of(self.blocks_per_point) && self.points.len() < MAX_POINTS;
        self.blocks += 1;
        let mut point = Point {
            end: self.start + self.blocks as f64 / f64::from(BLOCKS_PER_SECOND),
            lowest: short_term,
            highest: short_term,
            integrated: meter.loudness_global().unwrap_or(f64::NEG_INFINITY),
        };
        if !starts_point && let Some(so_far) = self.points.pop() {
            point.lowest = point.lowest.min(so_far.lowest);
            point.highest = point.highest.max(so_far.highest);
        }
        self.points.push(point);
    }

    /// The mean of the latest blocks. The meter's own reading would sum 3 s of samples each time.
    fn short_term(&mut self, meter: &EbuR128) -> f64 {
        let level = meter.loudness_window(1000 / BLOCKS_PER_SECOND).unwrap_or(f64::NEG_INFINITY);
        if self.recent.len() == SHORT_TERM_BLOCKS {
            self.recent.pop_front();
        }
        self.recent.push_back(10f64.powf(level / 10.0));
        let power: f64 = self.recent.iter().sum();
        10.0 * (power / self.recent.len() as f64).log10()
    }
}

#[cfg(test)]
mod tests {
    use ebur128::Mode;

    use super::*;

    #[test]
    fn the_curve_agrees_with_the_meters_own_short_term_loudness() {
        const RATE: u32 = 8000;
        let swell = |index: u32| (index as f32 * 0.7).sin() * index as f32 / (8 * RATE) as f32;
        let audio: Vec<f32> = (0..4 * RATE).map(swell).collect();
        let mut meter = EbuR128::new(1, RATE, Mode::I | Mode::S).unwrap();
        let mut curve = Curve::new(10.0, 4.0);
        for piece in audio.chunks(777) {
            curve.measure(&mut meter, piece);
        }
        let last = curve.points[39];
        assert_eq!(last.end, 14.0);
        assert!((last.highest - meter.loudness_shortterm().unwrap()).abs() < 0.01, "{last:?}");
    }
}
