//! MPEG-H 3D Audio: MHAS packets, the metadata in them, and the descriptors of ITU-T H.222.0
//! Amendment 5. The audio is not decoded.
//!
//! A [`Parser`] cuts a stream into access units, and keeps the [`Setup`] that they belong to.

mod config;
mod descriptor;
mod drc;
mod layout;
mod loudness;
pub(crate) mod multiplex;
pub(crate) mod packet;
mod parser;
mod scene;
mod scope;
mod setup;
mod state;
mod tracker;

pub use config::{Config, ProfileLevel, SignalGroup, SignalKind};
pub use descriptor::{Derivation, Descriptor, DescriptorKind};
pub(crate) use descriptor::{Identity, Link, check, fit};
pub use drc::DrcSet;
pub use layout::Downmix;
pub use loudness::{Loudness, Measurement, Method};
pub use parser::{Parser, Unit};
pub use scene::{
    Condition, ContentKind, Group, Label, LanguageTag, Preset, PresetKind, Scene, SwitchGroup,
};
pub use scope::Scope;
pub use setup::Setup;
pub(crate) use tracker::RECENT_SETUPS;
pub use tracker::{Tracker, Update};
