//! The dialect's words for values that have other names elsewhere.

use crate::format::ac3::{Decibels, DownmixMode, DrcProfile, Encoded, Service};

pub(super) type Words<T> = &'static [(T, &'static str)];

pub(super) const PROFILES: Words<DrcProfile> = &[
    (DrcProfile::None, "None"),
    (DrcProfile::FilmStandard, "Film Standard"),
    (DrcProfile::FilmLight, "Film Light"),
    (DrcProfile::MusicStandard, "Music Standard"),
    (DrcProfile::MusicLight, "Music Light"),
    (DrcProfile::Speech, "Speech"),
];

pub(super) const SERVICES: Words<Service> = &[
    (Service::CompleteMain, "Complete Main"),
    (Service::MusicAndEffects, "Music and Effects"),
    (Service::VisuallyImpaired, "Visually Impaired"),
    (Service::HearingImpaired, "Hearing Impaired"),
    (Service::Dialogue, "Dialogue"),
    (Service::Commentary, "Commentary"),
    (Service::Emergency, "Emergency"),
    (Service::VoiceOverOrKaraoke, "Voice Over"),
];

pub(super) const SURROUND_MODES: Words<Encoded> = &[
    (Encoded::NotIndicated, "Not Indicated"),
    (Encoded::No, "Not Dolby Surround Encoded"),
    (Encoded::Yes, "Dolby Surround Encoded"),
];

pub(super) const DOWNMIX_MODES: Words<DownmixMode> = &[
    (DownmixMode::NotIndicated, "Not Indicated"),
    (DownmixMode::LtRt, "LtRt"),
    (DownmixMode::LoRo, "LoRo"),
    (DownmixMode::ProLogicII, "PLII"),
];

pub(super) const BOOLEANS: Words<bool> = &[(false, "False"), (true, "True")];
pub(super) const SWITCH: Words<bool> =
    &[(false, "Off"), (true, "On"), (false, "False"), (true, "True")];
pub(super) const CORRECTIONS: Words<bool> = &[(false, "file"), (true, "realtime")];

/// The configuration that RDD 6 calls `7.1_screen`.
pub(super) const SCREEN_71: &str = "7.1s";

pub(super) const AXES: [&str; 3] = ["X_Pos", "Y_Pos", "Z_Pos"];

pub(super) const DEVICES: [&str; 5] = [
    "Portable_Speakers_DRC_Profile",
    "Portable_Headphones_DRC_Profile",
    "Flat_Panel_DRC_Profile",
    "Home_Theater_DRC_Profile",
    "DDPlus_DRC_Profile",
];

pub(super) const MIX_LEVELS: [&str; 4] =
    ["LtRtCMixLev", "LtRtSurMixLev", "LoRoCMixLev", "LoRoSurMixLev"];

/// The word for `value`, or the first one if it has none.
pub(super) fn word<T: PartialEq>(words: Words<T>, value: T) -> &'static str {
    let (_, word) = words.iter().find(|(known, _)| *known == value).unwrap_or(&words[0]);
    word
}

/// Like `-3.0dB`, `+1.5dB` or `-infdB`.
pub(super) fn level(Decibels(level): Decibels) -> String {
    format!("{}{level:.1}dB", if level > 0.0 { "+" } else { "" })
}
