//! Levels and dynamic range control (RDD 6, annex A).

use std::fmt;

use crate::base::bits::{Code, coded_enum, coded_newtype};

/// A gain in dB. Silence is negative infinity, which JSON holds as `"-inf"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Decibels(pub f64);

impl Decibels {
    /// Infinite attenuation.
    pub const MUTED: Self = Self(f64::NEG_INFINITY);

    /// The gain of an amplitude factor.
    pub fn from_linear(factor: f64) -> Self {
        Self(20.0 * factor.abs().log10())
    }

    /// The amplitude factor.
    pub fn linear(self) -> f64 {
        10f64.powf(self.0 / 20.0)
    }
}

impl fmt::Display for Decibels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*} dB", f.precision().unwrap_or(1), self.0)
    }
}

impl serde::Serialize for Decibels {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() {
            serializer.serialize_f64(self.0)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

/// `ac3_dialnorm`: the level of dialogue below full scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dialnorm(u8);

impl Dialnorm {
    /// The code for a level from -31 to -1 dB.
    pub fn from_db(level: i8) -> Option<Self> {
        (-31..=-1).contains(&level).then_some(Self(level.unsigned_abs()))
    }

    pub(crate) fn nearest(level: f64) -> Self {
        Self((-level).round().clamp(1.0, 31.0) as u8)
    }

    /// The level, from -31 to -1 dB. Code 0 means -31.
    pub fn db(self) -> i8 {
        if self.0 == 0 { -31 } else { -(self.0 as i8) }
    }
}

impl Default for Dialnorm {
    fn default() -> Self {
        Self(31)
    }
}

coded_newtype!(Dialnorm);

coded_enum! {
    /// A compression profile for the encoder to apply (table 7-18).
    pub enum DrcProfile {
        0 => None "none",
        1 => FilmStandard "film_standard",
        2 => FilmLight "film_light",
        3 => MusicStandard "music_standard",
        4 => MusicLight "music_light",
        5 => Speech "speech",
    }
}

/// RF-mode compression for half a frame: a profile, or a gain word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Compr {
    /// `ac3_compre`: whether `code` is a gain word.
    pub is_word: bool,
    /// `ac3_compr1` or `ac3_compr2`.
    pub code: u8,
}

impl Compr {
    /// The profile, unless a gain word is carried.
    pub fn profile(self) -> Option<DrcProfile> {
        (!self.is_word).then(|| DrcProfile::from_code(self.code.into()))
    }

    /// The gain, unless a profile is carried (A.3.2).
    pub fn gain(self) -> Option<Decibels> {
        self.is_word.then(|| word_gain(self.code, 4))
    }
}

impl From<DrcProfile> for Compr {
    fn from(profile: DrcProfile) -> Self {
        Self { is_word: false, code: profile.code() as u8 }
    }
}

/// Line-mode compression for half a frame: a profile, or four gain words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Dynrng {
    /// `ac3_dynrnge`: whether `codes` are gain words. If not, the first is the profile.
    pub are_words: bool,
    /// `ac3_dynrng1` to 4, or 5 to 8.
    pub codes: [u8; 4],
}

impl Dynrng {
    /// The profile, unless gain words are carried.
    pub fn profile(self) -> Option<DrcProfile> {
        (!self.are_words).then(|| DrcProfile::from_code(self.codes[0].into()))
    }

    /// The gains, unless a profile is carried (A.2.3).
    pub fn gains(self) -> Option<[Decibels; 4]> {
        self.are_words.then(|| self.codes.map(|word| word_gain(word, 5)))
    }
}

impl From<DrcProfile> for Dynrng {
    fn from(profile: DrcProfile) -> Self {
        Self { are_words: false, codes: [profile.code() as u8, 0, 0, 0] }
    }
}

/// A gain word is a signed power of two above a mantissa with an implied leading 1.
fn word_gain(word: u8, mantissa_width: u32) -> Decibels {
    let steps = 1 << mantissa_width;
    let mantissa = 1.0 + f64::from(word % steps) / f64::from(steps);
    Decibels::from_linear(mantissa * 2f64.powi((word as i8 >> mantissa_width).into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gain_words_span_the_ranges_of_annex_a() {
        let shown = |word, width| format!("{:.2}", word_gain(word, width));
        assert_eq!(
            [0, 0x7f, 0x80, 0xff].map(|word| shown(word, 5)),
            ["0.00 dB", "23.95 dB", "-24.08 dB", "-0.14 dB"]
        );
        assert_eq!(
            [0, 0x7f, 0x80, 0xff].map(|word| shown(word, 4)),
            ["0.00 dB", "47.89 dB", "-48.16 dB", "-0.28 dB"]
        );
    }

    #[test]
    fn dialnorm_code_zero_is_minus_31() {
        assert_eq!(Dialnorm::from_code(0).db(), -31);
        assert_eq!(Dialnorm::from_db(-24).map(Code::code), Some(24));
        assert_eq!(Dialnorm::from_db(0), None);
    }
}
