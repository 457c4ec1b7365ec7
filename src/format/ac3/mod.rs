//! The AC-3 encoder parameters that RDD 6, Dolby E and PMD all carry. Tables are those of RDD 6.

mod gain;
mod language;

pub use gain::{Compr, Decibels, Dialnorm, DrcProfile, Dynrng};
pub use language::LanguageCode;

use crate::base::bits::{Code, coded_enum};

coded_enum! {
    /// `ac3_acmod`: the full-range channels, as front/surround counts (table 7-4).
    pub enum CodingMode {
        1 => Mono "1/0",
        2 => Stereo "2/0",
        3 => ThreeFront "3/0",
        4 => TwoFrontOneSurround "2/1",
        5 => ThreeFrontOneSurround "3/1",
        6 => TwoFrontTwoSurround "2/2",
        7 => ThreeFrontTwoSurround "3/2",
    }
}

impl CodingMode {
    /// Whether there are three front channels, so that a centre is mixed down.
    pub fn has_center_mix(self) -> bool {
        matches!(self.code(), 3 | 5 | 7)
    }

    /// The number of surround channels.
    pub fn surrounds(self) -> u8 {
        match self.code() {
            4 | 5 => 1,
            6 | 7 => 2,
            _ => 0,
        }
    }

    /// The number of full-range channels.
    pub fn channels(self) -> u8 {
        match Self::from_code(self.code() % 8) {
            Self::Mono => 1,
            // The one code that RDD 6 reserves, 0, is two mono channels in AC-3.
            Self::Stereo | Self::Reserved(_) => 2,
            Self::ThreeFront | Self::TwoFrontOneSurround => 3,
            Self::ThreeFrontOneSurround | Self::TwoFrontTwoSurround => 4,
            Self::ThreeFrontTwoSurround => 5,
        }
    }
}

coded_enum! {
    /// `ac3_bsmod`: the type of service (table 7-3).
    pub enum Service {
        0 => CompleteMain "main_complete",
        1 => MusicAndEffects "main_music_and_effects",
        2 => VisuallyImpaired "assoc_visually_impaired",
        3 => HearingImpaired "assoc_hearing_impaired",
        4 => Dialogue "assoc_dialogue",
        5 => Commentary "assoc_commentary",
        6 => Emergency "assoc_emergency",
        7 => VoiceOverOrKaraoke "assoc_voice_over",
    }
}

impl Service {
    pub(crate) const KARAOKE: &str = "main_karaoke";

    /// The service's name. Code 7 is voice-over in mono and karaoke otherwise.
    pub fn name_for(self, mode: CodingMode) -> &'static str {
        match self {
            Self::VoiceOverOrKaraoke if mode.code() > 1 => Self::KARAOKE,
            _ => self.name().unwrap_or("reserved"),
        }
    }
}

coded_enum! {
    /// `ac3_cmixlev` in dB (table 7-5).
    pub enum CenterMixLevel {
        0 => Minus3 "-3.0",
        1 => Minus4_5 "-4.5",
        2 => Minus6 "-6.0",
    }
}

impl CenterMixLevel {
    /// The level a decoder uses, which is -4.5 dB for the reserved code.
    pub fn level(self) -> Decibels {
        match Self::from_code(self.code() % 4) {
            Self::Minus3 => Decibels(-3.0),
            Self::Minus4_5 | Self::Reserved(_) => Decibels(-4.5),
            Self::Minus6 => Decibels(-6.0),
        }
    }
}

coded_enum! {
    /// `ac3_surmixlev` in dB (table 7-6).
    pub enum SurroundMixLevel {
        0 => Minus3 "-3.0",
        1 => Minus6 "-6.0",
        2 => Muted "-inf",
    }
}

impl SurroundMixLevel {
    /// The level a decoder uses, which is -6 dB for the reserved code.
    pub fn level(self) -> Decibels {
        match Self::from_code(self.code() % 4) {
            Self::Minus3 => Decibels(-3.0),
            Self::Minus6 | Self::Reserved(_) => Decibels(-6.0),
            Self::Muted => Decibels(f64::NEG_INFINITY),
        }
    }
}

coded_enum! {
    /// An Lt/Rt or Lo/Ro mix level in dB (tables 7-11 to 7-14).
    pub enum MixLevel {
        0 => Plus3 "3.0",
        1 => Plus1_5 "1.5",
        2 => Unity "0.0",
        3 => Minus1_5 "-1.5",
        4 => Minus3 "-3.0",
        5 => Minus4_5 "-4.5",
        6 => Minus6 "-6.0",
        7 => Muted "-inf",
    }
}

impl MixLevel {
    /// The level of a centre channel.
    pub fn level(self) -> Decibels {
        match self.code() {
            code @ 0..7 => Decibels(3.0 - 1.5 * code as f64),
            _ => Decibels::MUTED,
        }
    }

    /// The level of surround channels, where a decoder takes the reserved codes as -1.5 dB.
    pub fn surround_level(self) -> Decibels {
        self.max(Self::Minus1_5).level()
    }
}

coded_enum! {
    /// Whether the audio is Dolby Surround, Surround EX or Headphone encoded (tables 7-7, 7-15
    /// and 7-16).
    pub enum Encoded {
        0 => NotIndicated "not_indicated",
        1 => No "no",
        2 => Yes "yes",
    }
}

impl Encoded {
    /// The answer, if one is given.
    pub fn indicated(self) -> Option<bool> {
        matches!(self, Self::No | Self::Yes).then_some(self == Self::Yes)
    }
}

coded_enum! {
    /// `ac3_roomtyp` (table 7-9).
    pub enum RoomType {
        0 => NotIndicated "not_indicated",
        1 => Large "large_room",
        2 => Small "small_room",
    }
}

coded_enum! {
    /// `ac3_dmixmod` (table 7-10). Pro Logic II is reserved in RDD 6 and assigned in RDD 49.
    pub enum DownmixMode {
        0 => NotIndicated "not_indicated",
        1 => LtRt "lt_rt",
        2 => LoRo "lo_ro",
        3 => ProLogicII "pro_logic_ii",
    }
}

coded_enum! {
    /// `ac3_adconvtyp` (table 7-17).
    pub enum ConverterType {
        0 => Standard "standard",
        1 => Hdcd "hdcd",
    }
}

/// `ac3_datarate` (table 7-2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DataRate(u8);

impl DataRate {
    /// The code that leaves the rate to the encoder.
    pub const NOT_SPECIFIED: Self = Self(31);

    pub(crate) const KBPS: [u16; 19] =
        [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];

    /// The code for a rate in kbit/s, if it has one.
    pub fn from_kbps(kbps: u16) -> Option<Self> {
        Self::KBPS.iter().position(|&rate| rate == kbps).map(|code| Self(code as u8))
    }

    /// The rate in kbit/s, unless it is reserved or not specified.
    pub fn kbps(self) -> Option<u16> {
        Self::KBPS.get(usize::from(self.0)).copied()
    }
}

impl Default for DataRate {
    fn default() -> Self {
        Self::NOT_SPECIFIED
    }
}

crate::base::bits::coded_newtype!(DataRate);
