//! The frame rate that the starts of frames show.
//!
//! Frames in audio start on whole samples, so one frame of 800 samples may be of 60 or of 59.94 fps.
//! A rate is taken as known only when no other explains the frames.

use std::collections::VecDeque;

use crate::base::time::{FrameRate, SAMPLE_RATE};

/// Five frames are a whole cadence of every fractional rate.
const MAX_STARTS: usize = 6;

#[derive(Debug, Default)]
pub(crate) struct RateMeter {
    /// The first samples, at 48 kHz, of the latest frames that came evenly.
    starts: VecDeque<i64>,
    rate: Option<FrameRate>,
}

impl RateMeter {
    /// A meter that keeps to `rate` until the frames contradict it.
    pub fn expecting(rate: Option<FrameRate>) -> Self {
        Self { starts: VecDeque::new(), rate }
    }

    pub fn rate(&self) -> Option<FrameRate> {
        self.rate
    }

    /// Notes that a frame starts at the sample `start`.
    pub fn note(&mut self, start: i64) {
        if self.starts.back() == Some(&start) {
            return;
        }
        if self.starts.len() == MAX_STARTS {
            self.starts.pop_front();
        }
        self.starts.push_back(start);
        while self.starts.len() > 1 && self.fitting_rates().next().is_none() {
            self.starts.pop_front();
        }

        // One long step may be a lost frame, so it takes two to change a rate.
        let steps_needed = if self.rate.is_some() { 2 } else { 1 };
        if self.starts.len() > steps_needed {
            let mut fitting = self.fitting_rates();
            if let (Some(only), None) = (fitting.next(), fitting.next()) {
                self.rate = Some(only);
            }
        }
    }

    /// The usual rates whose frames would start within a sample of each of ours.
    fn fitting_rates(&self) -> impl Iterator<Item = FrameRate> + use<> {
        let first = self.starts.front().copied().unwrap_or(0);
        let fits = |rate: FrameRate| {
            let period = f64::from(SAMPLE_RATE) / rate.per_second();
            (0..).zip(&self.starts).all(|(frames, &start)| {
                (start.saturating_sub(first) as f64 - f64::from(frames) * period).abs() < 0.9
            })
        };
        FrameRate::IN_AUDIO.map(|rate| fits(rate).then_some(rate)).into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::carriage::st337::LONGEST_FRAME;

    #[test]
    fn every_rate_is_known_within_the_longest_frame_and_never_mistaken() {
        for rate in FrameRate::IN_AUDIO {
            for first in 0..5 {
                let mut meter = RateMeter::default();
                for frame in first..first + 20 {
                    meter.note(rate.first_sample(frame) as i64);
                    let reach = rate.first_sample(frame + 1) - rate.first_sample(first);
                    let may_be_unknown = reach <= LONGEST_FRAME;
                    assert!(meter.rate() == Some(rate) || meter.rate().is_none() && may_be_unknown);
                }
            }
        }
    }

    #[test]
    fn a_lost_frame_changes_no_rate_and_two_even_steps_do() {
        let mut meter = RateMeter::default();
        let rates = [0, 960, 2880, 3840, 5760, 7680].map(|start| {
            meter.note(start);
            meter.rate().map_or(0, FrameRate::nominal)
        });
        assert_eq!(rates, [0, 50, 50, 50, 50, 25]);
    }
}
