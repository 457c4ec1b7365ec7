//! What the properties ask for.

use crate::base::text::hex_bytes;
use crate::element::kit::checked::Parse;
use crate::element::pads::presence::DEFAULT_TIMEOUT;
use crate::format::mpegh::{Derivation, DescriptorKind};

#[glib::flags(name = "GstMhasDescriptors")]
pub enum Wanted {
    #[flags_value(name = "0x08, which is always made", nick = "audio")]
    AUDIO = 1,
    #[flags_value(name = "0x09", nick = "config")]
    CONFIG = 2,
    #[flags_value(name = "0x0A", nick = "scene")]
    SCENE = 4,
    #[flags_value(name = "0x0B", nick = "text-labels")]
    TEXT_LABELS = 8,
    #[flags_value(name = "0x0C, for merged streams", nick = "multi-stream")]
    MULTI_STREAM = 16,
    #[flags_value(name = "0x0D", nick = "drc-loudness")]
    DRC_LOUDNESS = 32,
    #[flags_value(name = "0x0E, if there is a command", nick = "command")]
    COMMAND = 64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstMhasInteractivity")]
pub enum Interactivity {
    #[enum_value(name = "Set if the scene gives the listener a choice", nick = "auto")]
    Auto,
    #[enum_value(name = "Set", nick = "on")]
    On,
    #[enum_value(name = "Clear", nick = "off")]
    Off,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub descriptors: Wanted,
    pub interactivity: Interactivity,
    pub timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            descriptors: Wanted::all(),
            interactivity: Interactivity::Auto,
            timeout: DEFAULT_TIMEOUT,
        }
    }
}

impl Settings {
    pub fn derivation(&self, command: Option<&Command>) -> Derivation {
        use DescriptorKind::*;
        let mut derivation = command.map(|command| command.derivation.clone()).unwrap_or_default();
        let kinds = Wanted::all().iter().zip([
            Audio,
            Config,
            Scene,
            TextLabels,
            MultiStream,
            DrcLoudness,
            Command,
        ]);
        derivation.kinds = kinds
            .filter(|&(flag, _)| self.descriptors.contains(flag))
            .map(|(_, kind)| kind)
            .collect();
        derivation.interactivity = match self.interactivity {
            Interactivity::Auto => None,
            Interactivity::On => Some(true),
            Interactivity::Off => Some(false),
        };
        derivation
    }
}

/// The `command` property, as a derivation that has nothing else set.
pub struct Command {
    derivation: Derivation,
}

impl Parse for Command {
    const PROPERTY: &str = "command";

    fn parse(text: &str) -> crate::Result<Self> {
        let mut derivation = Derivation::default();
        derivation.set_command(&hex_bytes(text)?)?;
        Ok(Self { derivation })
    }
}
