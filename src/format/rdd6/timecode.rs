//! The two timecodes of a frame (6.1.2 and 7.2.2).

use std::fmt;
use std::str::FromStr;

use crate::base::bits::{Syntax, coded_newtype};
use crate::base::text;
use crate::base::time::Timecode;
use crate::error::error;
use crate::{Error, Result};

/// The two BCD digits in the byte of the frames.
const FRAMES_MASK: u8 = 0x3f;
const DROP_FRAME_FLAG: u8 = 0x40;

/// `SMPTE_time_code`: a BCD address among binary groups and flags (table 6-4).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SmpteTimecode(pub u64);

impl SmpteTimecode {
    /// The value that says there is no timecode: hours 0x3F.
    pub const INVALID: Self = Self(0x3f << 48);

    const ADDRESS_BITS: u64 = 0x003f_007f_007f_007f;

    /// The address, unless it is flagged invalid or is not BCD.
    pub fn address(self) -> Option<Timecode> {
        let [_, hours, _, minutes, _, seconds, _, frames] =
            (self.0 & Self::ADDRESS_BITS).to_be_bytes();
        let decimal = |bcd: u8| (bcd & 15 < 10).then_some((bcd >> 4) * 10 + (bcd & 15));
        Some(Timecode {
            hours: decimal(hours)?,
            minutes: decimal(minutes)?,
            seconds: decimal(seconds)?,
            frames: decimal(frames & FRAMES_MASK)?,
            drop_frame: frames & DROP_FRAME_FLAG != 0,
        })
    }

    /// Whether the hours say that there is no timecode.
    pub fn is_flagged_invalid(self) -> bool {
        self.0 & Self::INVALID.0 == Self::INVALID.0
    }

    /// Replaces the address, keeping the binary groups and flags.
    pub fn set_address(&mut self, address: Timecode) {
        let bcd = |value: u8| (value / 10 % 10) << 4 | (value % 10);
        let frames = bcd(address.frames) & FRAMES_MASK | u8::from(address.drop_frame) << 6;
        let bytes =
            [0, bcd(address.hours), 0, bcd(address.minutes), 0, bcd(address.seconds), 0, frames];
        self.0 = self.0 & !Self::ADDRESS_BITS | u64::from_be_bytes(bytes) & Self::ADDRESS_BITS;
    }
}

impl Default for SmpteTimecode {
    fn default() -> Self {
        Self::INVALID
    }
}

coded_newtype!(SmpteTimecode);

/// The AC-3 timecode of a programme without extended BSI, in two optional halves.
///
/// It is written `hh:mm:ss:ff+n/64`, or `hh:mm:ss` and `ss:ff+n/64` for one half.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Ac3Timecode {
    /// `ac3_timecod2e`, which by table 7-20 announces the *first* half.
    pub has_coarse: bool,
    /// `ac3_timecod1`: hours, minutes and steps of eight seconds.
    pub coarse: u16,
    /// `ac3_timecod1e`, which by table 7-20 announces the *second* half.
    pub has_fine: bool,
    /// `ac3_timecod2`: seconds to eight, frames and 64ths of a frame.
    pub fine: u16,
}

impl Ac3Timecode {
    /// The address, with zeros for a missing half, unless both are missing.
    pub fn address(self) -> Option<Timecode> {
        let coarse = if self.has_coarse { self.coarse } else { 0 };
        let fine = if self.has_fine { self.fine } else { 0 };
        (self.has_coarse || self.has_fine).then_some(Timecode {
            hours: (coarse >> 9 & 31) as u8,
            minutes: (coarse >> 3 & 63) as u8,
            seconds: ((coarse & 7) << 3 | fine >> 11 & 7) as u8,
            frames: (fine >> 6 & 31) as u8,
            drop_frame: false,
        })
    }

    /// Replaces the address in the halves that are present, keeping the fraction of a frame.
    pub fn set_address(&mut self, address: Timecode) {
        let [hours, minutes, seconds, frames] =
            [address.hours & 31, address.minutes & 63, address.seconds & 63, address.frames & 31]
                .map(u16::from);
        if self.has_coarse {
            self.coarse = hours << 9 | minutes << 3 | seconds >> 3;
        }
        if self.has_fine {
            self.fine = (seconds & 7) << 11 | frames << 6 | self.fine & 63;
        }
    }

    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.flag("ac3_timecod1e", &mut self.has_fine)?;
        s.field("ac3_timecod1", 14, &mut self.coarse)?;
        s.flag("ac3_timecod2e", &mut self.has_coarse)?;
        s.field("ac3_timecod2", 14, &mut self.fine)
    }
}

impl fmt::Display for Ac3Timecode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Timecode { hours, minutes, seconds, frames, .. }) = self.address() else {
            return Ok(());
        };
        if self.has_coarse {
            write!(f, "{hours:02}:{minutes:02}:")?;
        }
        write!(f, "{seconds:02}")?;
        if self.has_fine {
            write!(f, ":{frames:02}+{}/64", self.fine & 63)?;
        }
        Ok(())
    }
}

impl FromStr for Ac3Timecode {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let split = written.strip_suffix("/64").and_then(|rest| rest.split_once('+'));
        let (address, fraction) = split.unwrap_or((written, "0"));
        let (whole, has_coarse) = match (address.matches(':').count(), split) {
            (3, Some(_)) => (address.to_owned(), true),
            (2, None) => (format!("{address}:0"), true),
            (1, Some(_)) => (format!("0:0:{address}"), false),
            _ => {
                let forms = "hh:mm:ss:ff+n/64, hh:mm:ss or ss:ff+n/64";
                return Err(error!(Malformed, "{} is not {forms}", text::quoted(written)));
            }
        };
        let fine = text::integer(fraction, 0..=63)?;
        let mut timecode = Self { has_coarse, coarse: 0, has_fine: split.is_some(), fine };
        timecode.set_address(whole.parse()?);
        Ok(timecode)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_address_keeps_the_binary_groups() {
        let mut code = SmpteTimecode(u64::MAX);
        assert_eq!(code.address(), None);
        code.set_address("19:08:47;26".parse().unwrap());
        assert_eq!(code.0, 0xffd9_ff88_ffc7_ffe6);
        assert_eq!(code.address().unwrap().to_string(), "19:08:47;26");
    }

    #[test]
    fn each_form_of_ac3_timecode_reads_back() {
        for written in ["01:00:59:26+63/64", "01:00:56", "03:26+0/64"] {
            assert_eq!(written.parse::<Ac3Timecode>().unwrap().to_string(), written);
        }
        assert!("01:00".parse::<Ac3Timecode>().is_err());
    }
}
