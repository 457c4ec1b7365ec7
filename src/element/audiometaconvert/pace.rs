//! Which frames to make of a source, and when.

use gst::ClockTime;

use crate::base::time::FrameRate;
use crate::element::shared::follower::Arrival;
use crate::format::adm::Time;
use crate::format::rdd6::FrameRateCode;

/// A buffer that claims to be longer gives only this many frames of a whole document.
const MAX_FRAMES: usize = 10_000;

#[derive(Default)]
pub struct Pace {
    previous: Option<ClockTime>,
    measured: Option<FrameRate>,
    /// The time of the last frame of RDD 6.
    rdd6: Option<ClockTime>,
}

impl Pace {
    /// The rate that the source states, or else the one that it comes at.
    pub fn rate_of(&mut self, arrival: &Arrival, default: FrameRate) -> FrameRate {
        if arrival.placed.metadata.is_whole() {
            return default;
        }
        let spacing = arrival
            .pts
            .zip(std::mem::replace(&mut self.previous, arrival.pts))
            .and_then(|(now, before)| now.checked_sub(before));
        // Frames in audio start on samples, which blurs 1000/1001 from one to the next.
        let is_alike = |rate: &FrameRate| {
            spacing.is_some_and(|spacing| {
                (spacing.seconds_f64() - rate.per_second().recip()).abs() < 1.8e-5
            })
        };
        self.measured = self
            .measured
            .filter(is_alike)
            .or(spacing.and_then(|spacing| FrameRate::of_frame(spacing.seconds_f64())))
            .or(self.measured);
        self.measured.or(arrival.placed.metadata.rate()).unwrap_or(default)
    }

    /// The rate of RDD 6 for this frame, unless it falls between two, since that stops at 30 fps.
    pub fn rdd6_rate(&mut self, pts: Option<ClockTime>, rate: FrameRate) -> Option<FrameRate> {
        let own = FrameRateCode::for_source(rate).rate()?;
        let is_early = pts.zip(self.rdd6).is_some_and(|(now, last)| {
            now >= last && (now - last).seconds_f64() < 0.8 / own.per_second()
        });
        (!is_early).then(|| self.rdd6 = pts).and(Some(own))
    }
}

/// A frame as it is, or the frames of a whole document that start within a buffer.
pub fn frames_in(
    arrival: Arrival,
    length: Option<ClockTime>,
    rate: FrameRate,
    sample_rate: u32,
) -> impl Iterator<Item = Arrival> {
    let (is_whole, position) = (arrival.placed.metadata.is_whole(), arrival.placed.position);
    let start_of = move |frame: u64| {
        Time::of_samples((frame * u64::from(rate.fraction().1)) as i64, rate.fraction().0)
            .nearest_sample(sample_rate)
    };
    let first = position.nearest_sample(sample_rate);
    let end = first
        + length.map_or(1, |length| (length.seconds_f64() * f64::from(sample_rate)).round() as i64);
    let starts = ((position.seconds() * rate.per_second()) as u64..)
        .map(start_of)
        .skip_while(move |&start| start < first)
        .take_while(move |&start| start < end);
    let single = (!is_whole).then(|| arrival.clone());
    single.into_iter().chain(starts.take(if is_whole { MAX_FRAMES } else { 0 }).map(move |start| {
        let (mut frame, lead) = (arrival.clone(), Time::of_samples(start - first, sample_rate));
        frame.placed.position = position + lead;
        frame.pts =
            frame.pts.map(|pts| pts.saturating_add(crate::element::shared::adm::clock_time(lead)));
        frame.sample_offset = frame.sample_offset.saturating_add((start - first) as i32);
        frame
    }))
}
