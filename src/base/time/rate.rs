//! Exact frame rates.

use std::fmt;
use std::time::Duration;

/// Samples per second of the audio that carries bursts.
pub(crate) const SAMPLE_RATE: u32 = 48_000;

const NANOSECONDS: u128 = 1_000_000_000;

const NAMES_IN_AUDIO: [&str; FrameRate::IN_AUDIO.len()] =
    ["23.98", "24", "25", "29.97", "30", "50", "59.94", "60", "100", "119.88", "120"];

/// Frames per second, as a fraction in lowest terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FrameRate {
    numerator: u32,
    denominator: u32,
}

impl FrameRate {
    /// What is assumed until a stream states its rate.
    pub(crate) const ASSUMED: Self = Self::whole(25);

    /// The rates that metadata is carried at in audio.
    pub(crate) const IN_AUDIO: [Self; 11] = [
        Self::fractional(24),
        Self::whole(24),
        Self::whole(25),
        Self::fractional(30),
        Self::whole(30),
        Self::whole(50),
        Self::fractional(60),
        Self::whole(60),
        Self::whole(100),
        Self::fractional(120),
        Self::whole(120),
    ];

    /// The rate `numerator / denominator`, unless either is zero.
    pub fn new(numerator: u32, denominator: u32) -> Option<Self> {
        let mut divisor = numerator;
        let mut rest = denominator;
        while rest != 0 {
            let remainder = divisor % rest;
            divisor = rest;
            rest = remainder;
        }
        (numerator != 0 && denominator != 0)
            .then(|| Self { numerator: numerator / divisor, denominator: denominator / divisor })
    }

    pub(crate) const fn whole(rate: u32) -> Self {
        Self { numerator: rate, denominator: 1 }
    }

    /// The rate 1000/1001 of `nominal`.
    pub(crate) const fn fractional(nominal: u32) -> Self {
        Self { numerator: nominal * 1000, denominator: 1001 }
    }

    /// How a rate of [`Self::IN_AUDIO`] is displayed, without the cost of formatting it.
    pub(crate) fn name(self) -> Option<&'static str> {
        Self::IN_AUDIO.iter().position(|&rate| rate == self).map(|index| NAMES_IN_AUDIO[index])
    }

    /// The reverse of [`Self::name`].
    pub(crate) fn named(name: &str) -> Option<Self> {
        NAMES_IN_AUDIO.iter().position(|&known| known == name).map(|index| Self::IN_AUDIO[index])
    }

    /// The rate of this rate's fields.
    pub(crate) fn doubled(self) -> Self {
        Self::new(self.numerator.saturating_mul(2), self.denominator).unwrap_or(self)
    }

    /// The numerator and the denominator.
    pub fn fraction(self) -> (u32, u32) {
        (self.numerator, self.denominator)
    }

    /// Frames per second.
    pub fn per_second(self) -> f64 {
        f64::from(self.numerator) / f64::from(self.denominator)
    }

    /// The whole rate that timecode counts in: 30 for 29.97.
    pub fn nominal(self) -> u32 {
        self.numerator.div_ceil(self.denominator)
    }

    /// When frame number `frame` starts. Times come from counts, so that they never drift.
    pub fn time_of(self, frame: u64) -> Duration {
        let nanoseconds = u128::from(frame) * u128::from(self.denominator) * NANOSECONDS
            / u128::from(self.numerator);
        Duration::from_nanos(nanoseconds.try_into().unwrap_or(u64::MAX))
    }

    /// The audio sample, at 48 kHz, on which frame number `frame` starts.
    pub fn first_sample(self, frame: u64) -> u64 {
        let samples = u128::from(frame) * u128::from(self.denominator) * u128::from(SAMPLE_RATE);
        (samples / u128::from(self.numerator)).try_into().unwrap_or(u64::MAX)
    }

    /// The rate that best explains frames of these lengths in samples, each with its count.
    pub(crate) fn of_frames(lengths: &std::collections::BTreeMap<u64, u64>) -> Option<Self> {
        let (&usual, _) = lengths.iter().max_by_key(|(_, count)| **count)?;
        let near = lengths.range(usual.saturating_sub(1)..=usual + 1);
        let (samples, frames) = near.fold((0, 0), |(samples, frames), (length, count)| {
            (samples + length * count, frames + count)
        });
        let error = |rate: &Self| {
            (f64::from(SAMPLE_RATE) / rate.per_second() - samples as f64 / frames as f64).abs()
        };
        Self::IN_AUDIO.into_iter().min_by(|a, b| error(a).total_cmp(&error(b)))
    }

    /// The usual rate whose frames are this long, to within two samples.
    pub(crate) fn of_frame(seconds: f64) -> Option<Self> {
        let error =
            |rate: &Self| (seconds - rate.per_second().recip()).abs() * f64::from(SAMPLE_RATE);
        Self::IN_AUDIO
            .into_iter()
            .filter(|rate| error(rate) < 2.0)
            .min_by(|a, b| error(a).total_cmp(&error(b)))
    }

    /// The samples of the frame that holds `sample`.
    pub(crate) fn frame_holding(self, sample: u64) -> std::ops::Range<u64> {
        let ticks = (u128::from(sample) + 1) * u128::from(self.numerator) - 1;
        let frame = (ticks / (u128::from(self.denominator) * u128::from(SAMPLE_RATE))) as u64;
        self.first_sample(frame)..self.first_sample(frame + 1)
    }

    /// The length of one frame, rounded down.
    pub fn period(self) -> Duration {
        // This is `time_of(1)` without its slow division of 128 bits.
        Duration::from_nanos(
            u64::from(self.denominator) * NANOSECONDS as u64 / u64::from(self.numerator),
        )
    }

    /// The number of the frame that is showing at `time`.
    pub fn frame_at(self, time: Duration) -> u64 {
        // The extra nanosecond undoes the rounding of `time_of`.
        let ticks = (time.as_nanos() + 1) * u128::from(self.numerator) - 1;
        (ticks / (u128::from(self.denominator) * NANOSECONDS)).try_into().unwrap_or(u64::MAX)
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(f, "{}", self.numerator),
            _ => write!(f, "{:.2}", self.per_second()),
        }
    }
}

/// One of the usual rates, like `25`, `29.97` or `30000/1001`.
impl std::str::FromStr for FrameRate {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        let is_named = |rate: &Self| {
            [rate.to_string(), format!("{}/{}", rate.numerator, rate.denominator)]
                .contains(&text.to_owned())
        };
        Self::IN_AUDIO.into_iter().find(is_named).ok_or_else(|| {
            crate::error::error!(
                Unsupported,
                "{} is not one of {}",
                crate::base::text::quoted(text),
                crate::base::text::join(Self::IN_AUDIO, ", ")
            )
        })
    }
}

impl serde::Serialize for FrameRate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractional_rates_have_their_cadences() {
        let cadence = |nominal| {
            let rate = FrameRate::fractional(nominal);
            [0, 1, 2, 3, 4].map(|frame| rate.first_sample(frame + 1) - rate.first_sample(frame))
        };
        assert_eq!(cadence(30), [1601, 1602, 1601, 1602, 1602]);
        assert_eq!(cadence(60), [800, 801, 801, 801, 801]);
        assert_eq!(cadence(120), [400, 400, 401, 400, 401]);
    }

    #[test]
    fn a_year_at_a_fractional_rate_does_not_drift() {
        let rate = FrameRate::new(60_000, 2002).unwrap();
        assert_eq!(rate, FrameRate::fractional(30));
        assert_eq!(rate.time_of(30_000 * 31_536), Duration::from_secs(1001 * 31_536));
        for frame in [0, 1, 2, 29, 946_080_001] {
            assert_eq!(rate.frame_at(rate.time_of(frame)), frame);
            assert_eq!(rate.frame_at(rate.time_of(frame + 1) - Duration::from_nanos(1)), frame);
        }
    }
}
