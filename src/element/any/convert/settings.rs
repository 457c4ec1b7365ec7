//! What the properties ask for.

use crate::convert::TargetProfile;
use crate::element::kit::audio::Order;
use crate::stream::Family;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaTarget")]
pub enum Target {
    #[default]
    #[enum_value(
        name = "The stream that downstream takes, or as metas every format that is missing",
        nick = "auto"
    )]
    Auto,
    #[enum_value(name = "RDD 6", nick = "rdd6")]
    Rdd6,
    #[enum_value(name = "PMD", nick = "pmd")]
    Pmd,
    #[enum_value(name = "Serial ADM", nick = "adm")]
    Adm,
}

impl Target {
    pub(super) fn family(self) -> Option<Family> {
        match self {
            Self::Auto => None,
            Self::Rdd6 => Some(Family::Rdd6),
            Self::Pmd => Some(Family::Pmd),
            Self::Adm => Some(Family::Adm),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaTargetProfile")]
pub enum Profile {
    #[default]
    #[enum_value(name = "Frames of BS.2076-2, for production", nick = "tech3392")]
    Tech3392,
    #[enum_value(name = "ITU-R BS.2168, for emission", nick = "bs2168")]
    Bs2168,
    #[enum_value(name = "Dolby E, with the settings of RDD 6", nick = "dolby-e")]
    DolbyE,
}

impl From<Profile> for TargetProfile {
    fn from(profile: Profile) -> Self {
        match profile {
            Profile::Tech3392 => Self::Tech3392,
            Profile::Bs2168 => Self::Bs2168,
            Profile::DolbyE => Self::DolbyE,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub to: Target,
    pub profile: Profile,
    pub strict: bool,
    pub frame_rate: gst::Fraction,
    pub channel: i32,
    pub channel_order: Order,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            to: Target::Auto,
            profile: Profile::Tech3392,
            strict: false,
            frame_rate: 25.into(),
            channel: -1,
            channel_order: Order::Smpte,
        }
    }
}
