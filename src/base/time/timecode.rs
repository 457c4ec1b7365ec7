//! SMPTE ST 12 time addresses.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::error::error;
use crate::{Error, Result};

/// A time address, written `hh:mm:ss:ff`, or `hh:mm:ss;ff` for drop-frame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Timecode {
    /// 0 to 23.
    pub hours: u8,
    /// 0 to 59.
    pub minutes: u8,
    /// 0 to 59.
    pub seconds: u8,
    /// 0 to 29.
    pub frames: u8,
    /// Whether frames 0 and 1 are skipped in nine minutes out of ten.
    pub drop_frame: bool,
}

impl Timecode {
    /// The address of the next frame, counting `nominal_rate` frames a second.
    #[must_use]
    pub fn next(mut self, nominal_rate: u32) -> Self {
        fn carries(count: &mut u8, modulus: u32) -> bool {
            let wraps = u32::from(*count) + 1 >= modulus.min(256);
            *count = if wraps { 0 } else { *count + 1 };
            wraps
        }
        if carries(&mut self.frames, nominal_rate) && carries(&mut self.seconds, 60) {
            if carries(&mut self.minutes, 60) {
                carries(&mut self.hours, 24);
            }
            if self.drop_frame && !self.minutes.is_multiple_of(10) {
                self.frames = 2;
            }
        }
        self
    }

    /// Whether the address occurs when counting `nominal_rate` frames a second.
    pub fn is_valid(self, nominal_rate: u32) -> bool {
        let dropped = self.drop_frame
            && self.seconds == 0
            && self.frames < 2
            && !self.minutes.is_multiple_of(10);
        self.hours < 24
            && self.minutes < 60
            && self.seconds < 60
            && u32::from(self.frames) < nominal_rate
            && !dropped
    }
}

impl fmt::Display for Timecode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { hours, minutes, seconds, frames, drop_frame } = *self;
        let mark = if drop_frame { ';' } else { ':' };
        write!(f, "{hours:02}:{minutes:02}:{seconds:02}{mark}{frames:02}")
    }
}

impl FromStr for Timecode {
    type Err = Error;

    fn from_str(address: &str) -> Result<Self> {
        let parts: Vec<_> = address.splitn(5, [':', ';']).collect();
        let [hours, minutes, seconds, frames] = parts[..] else {
            return Err(error!(Malformed, "{} is not like 10:00:00:00", text::quoted(address)));
        };
        Ok(Self {
            hours: text::integer(hours, 0..=23)?,
            minutes: text::integer(minutes, 0..=59)?,
            seconds: text::integer(seconds, 0..=59)?,
            frames: text::integer(frames, 0..=29)?,
            drop_frame: address.contains(';'),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_drops_frames_and_wraps_at_midnight() {
        for (before, rate, after) in [
            ("01:00:59;29", 30, "01:01:00;02"),
            ("01:09:59;29", 30, "01:10:00;00"),
            ("01:00:59:29", 30, "01:01:00:00"),
            ("23:59:59:24", 25, "00:00:00:00"),
        ] {
            let next = before.parse::<Timecode>().unwrap().next(rate);
            assert_eq!(next.to_string(), after);
            assert!(next.is_valid(rate));
        }
        assert!(!"01:01:00;01".parse::<Timecode>().unwrap().is_valid(30));
    }
}
