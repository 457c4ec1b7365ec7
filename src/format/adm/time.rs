//! Times in both notations.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use crate::base::text;
use crate::error::error;
use crate::{Error, Result};

/// Both a nanosecond and a sample at any usual rate are a whole number of these ticks.
const PER_SECOND: i64 = 441_000_000_000;
const PER_NANOSECOND: i64 = 441;

/// Sums of times are kept below this, which is 52 days, so that they cannot overflow.
const LONGEST: i64 = i64::MAX / 4;

/// A time or a duration. Nine decimal places, and samples at the usual rates, are exact.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// No time.
    pub const ZERO: Self = Self(0);
    /// Later than any time that a document can hold.
    pub const NEVER: Self = Self(LONGEST);

    /// `count` parts of a second, of which there are `rate`.
    pub fn of_samples(count: i64, rate: u32) -> Self {
        Self::ratio(count.into(), rate.max(1).into())
    }

    /// The nearest time to a number of seconds.
    pub fn of_seconds(seconds: f64) -> Self {
        Self::ratio((seconds * 1e9).round().clamp(-1e18, 1e18) as i128, 1_000_000_000)
    }

    /// In seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / PER_SECOND as f64
    }

    /// In whole nanoseconds, rounded down.
    pub fn nanoseconds(self) -> i64 {
        self.0.div_euclid(PER_NANOSECOND)
    }

    /// The first sample at or after it.
    pub fn next_sample(self, rate: u32) -> i64 {
        -(-i128::from(self.0) * i128::from(rate)).div_euclid(PER_SECOND.into()) as i64
    }

    pub(crate) fn nearest_sample(self, rate: u32) -> i64 {
        (self - Self::of_samples(1, rate.saturating_mul(2))).next_sample(rate)
    }

    /// The latest time that nine decimals can say. It has the same next sample.
    pub(crate) fn in_decimals(self) -> Self {
        Self(self.nanoseconds() * PER_NANOSECOND)
    }

    /// Whether `text` is `hh:mm:ss.sssss`, with five places or more.
    pub(super) fn is_decimal(text: &str) -> bool {
        let is_digits = |part: &[u8]| part.iter().all(u8::is_ascii_digit);
        matches!(text.as_bytes(), [a, b, b':', c, d, b':', e, f, b'.', places @ ..] if places.len() >= 5 && is_digits(&[*a, *b, *c, *d, *e, *f]) && is_digits(places))
    }

    fn ratio(count: i128, rate: i128) -> Self {
        Self(
            ((count * i128::from(PER_SECOND) + rate / 2).div_euclid(rate))
                .clamp((-LONGEST).into(), LONGEST.into()) as i64,
        )
    }

    fn read(text: &[u8]) -> Option<Self> {
        let number = |digits: &[u8]| {
            let add = |sum: i64, digit: &u8| {
                digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'))
            };
            Some(digits).filter(|digits| (1..=15).contains(&digits.len()))?.iter().try_fold(0, add)
        };
        let cut = |text: &'_ [u8], mark: u8| text.iter().position(|&byte| byte == mark);
        let fraction = |text: &[u8], at: usize| {
            Some(Self::ratio(
                number(&text[..at])?.into(),
                number(&text[at + 1..]).filter(|&rate| rate > 0)?.into(),
            ))
        };
        let (clock, places) =
            cut(text, b'.').map_or((text, &b"0"[..]), |dot| (&text[..dot], &text[dot + 1..]));
        if let Some(at) = cut(clock, b'S') {
            return fraction(text, at);
        }
        let mut parts = clock.split(|&byte| byte == b':').map(number);
        let (
            Some(Some(hours @ ..1000)),
            Some(Some(minutes @ ..60)),
            Some(Some(seconds @ ..60)),
            None,
        ) = (parts.next(), parts.next(), parts.next(), parts.next())
        else {
            return None;
        };
        let part = match (cut(places, b'S'), places.len()) {
            (Some(at), _) => fraction(places, at)?,
            (None, count @ ..=9) => Self(number(places)? * (PER_SECOND / 10i64.pow(count as u32))),
            (None, count) => Self::ratio(
                number(&places[..count.min(15)])?.into(),
                10i128.pow(count.min(15) as u32),
            ),
        };
        Some(Self(((hours * 60 + minutes) * 60 + seconds) * PER_SECOND) + part)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes()).ok_or_else(|| {
            error!(Malformed, "{} is not a time such as 00:00:01.50000", text::quoted(text))
        })
    }
}

/// A time is written in decimals if that is exact, and otherwise as a fraction.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0.abs() / PER_SECOND;
        let ticks = self.0.abs() % PER_SECOND;
        write!(
            f,
            "{}{:02}:{:02}:{:02}.",
            if self.0 < 0 { "-" } else { "" },
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )?;
        let rate = [48_000, 44_100, 192_000, 176_400, 240_000]
            .into_iter()
            .find(|rate| ticks % (PER_SECOND / rate) == 0);
        match rate.filter(|_| ticks % PER_NANOSECOND != 0) {
            Some(rate) => write!(
                f,
                "{:0width$}S{rate}",
                ticks / (PER_SECOND / rate),
                width = rate.ilog10() as usize + 1
            ),
            None => {
                write!(f, "{:0<5}", format!("{:09}", ticks / PER_NANOSECOND).trim_end_matches('0'))
            }
        }
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0).clamp(-LONGEST, LONGEST))
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self(-other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_notations_are_exact() {
        let time = |text: &str| text.parse::<Time>().unwrap();
        assert_eq!(time("00:00:00.01920S48000"), time("00:00:00.04"));
        assert_eq!((time("00:00:00.1S2") + time("3S2")).to_string(), "00:00:02.00000");
        assert_eq!(
            Time::of_samples(48_000 * 3661 + 1601, 48_000).to_string(),
            "01:01:01.01601S48000"
        );
        assert_eq!(Time::of_samples(1601, 48_000).in_decimals().next_sample(48_000), 1601);
        for text in ["", "1.5", "00:61:00.0", "00:00:00.1S0", "00:00:00,5"] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }
}
