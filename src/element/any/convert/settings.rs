//! What the properties ask for.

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

#[derive(Clone, Copy)]
pub struct Settings {
    pub to: Target,
    pub strict: bool,
    pub frame_rate: gst::Fraction,
    pub channel: i32,
    pub channel_order: Order,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            to: Target::Auto,
            strict: false,
            frame_rate: 25.into(),
            channel: -1,
            channel_order: Order::Smpte,
        }
    }
}
