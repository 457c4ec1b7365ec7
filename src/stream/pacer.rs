//! Which frames a conversion makes of its source, and at what rate.

use std::ops::Range;

use super::metadata::TimedMetadata;
use super::rate_meter::RateMeter;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::format::adm::Time;
use crate::format::rdd6::FrameRateCode;

/// A span that claims to be longer gives only this many frames of a whole document.
const MAX_FRAMES: usize = 10_000;

/// A frame that comes sooner than this part of a period after the last falls between two.
const EARLIEST_PART: f64 = 0.8;
/// Some containers round timestamps to a millisecond, which is this many samples.
const TIMESTAMP_SLACK: u64 = 48;

#[derive(Debug, Default)]
pub(crate) struct Pacer {
    /// The rate that the source last stated.
    stated: Option<FrameRate>,
    meter: RateMeter,
    last_rdd6_start: Option<Time>,
    /// The sample at which the latest frame of coded audio ended.
    coded_until: Option<i64>,
}

impl Pacer {
    /// The rate of a frame that starts at `start`: what the source states, unless its frames come
    /// at another. A whole document has no frames, and so gets `default`.
    pub fn rate_of(
        &mut self,
        frame: &TimedMetadata,
        start: Option<Time>,
        default: FrameRate,
    ) -> FrameRate {
        if frame.metadata.is_whole() {
            return default;
        }
        if frame.rate.is_some() && frame.rate != self.stated {
            self.stated = frame.rate;
            self.meter = RateMeter::expecting(frame.rate);
        }
        if let Some(start) = start {
            self.meter.note(start.nearest_sample(SAMPLE_RATE));
        }
        self.meter.rate().or(frame.metadata.intended_rate()).unwrap_or(default)
    }

    /// The rate of the RDD 6 frame to make of a frame of `rate`. RDD 6 stops at 30 fps, so the
    /// frames between two of its own get none.
    pub fn rdd6_rate(&mut self, start: Option<Time>, rate: FrameRate) -> Option<FrameRate> {
        let own = FrameRateCode::for_source(rate).rate()?;
        if let (Some(now), Some(last)) = (start, self.last_rdd6_start)
            && (0.0..EARLIEST_PART / own.per_second()).contains(&(now - last).seconds())
        {
            return None;
        }
        self.last_rdd6_start = start;
        Some(own)
    }

    /// The starts of the frames of `rate` that begin while a frame of coded audio plays.
    pub fn frames_during(&mut self, span: Range<Time>, rate: FrameRate) -> Vec<Time> {
        let [mut start, end] = [span.start, span.end].map(|time| time.nearest_sample(SAMPLE_RATE));
        if let Some(last_end) = self.coded_until.replace(end)
            && last_end.abs_diff(start) <= TIMESTAMP_SLACK
        {
            start = last_end;
        }
        let starts = Self::starts_within(start..end, SAMPLE_RATE, rate);
        starts.map(|sample| Time::of_samples(sample, SAMPLE_RATE)).collect()
    }

    /// When frame number `frame` starts, exactly.
    pub fn start_of(frame: u64, rate: FrameRate) -> Time {
        let (numerator, denominator) = rate.fraction();
        let ticks = frame.saturating_mul(denominator.into()).min(i64::MAX as u64);
        Time::of_samples(ticks as i64, numerator)
    }

    /// The samples among `span` on which the frames of a whole document start.
    pub fn starts_within(
        span: Range<i64>,
        sample_rate: u32,
        rate: FrameRate,
    ) -> impl Iterator<Item = i64> {
        let first_frame = (span.start as f64 / f64::from(sample_rate) * rate.per_second()) as u64;
        (first_frame..)
            .map(move |frame| Self::start_of(frame, rate).nearest_sample(sample_rate))
            .take(MAX_FRAMES)
            .skip_while(move |&start| start < span.start)
            .take_while(move |&start| start < span.end)
    }
}
