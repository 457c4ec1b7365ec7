//! The Audio Definition Model (ITU-R BS.2076), its serial form (BS.2125), and its profiles, of
//! which the default is the production profile of EBU Tech 3392.
//!
//! A [`Document`] is the XML as it was written, so nothing is lost and a fault is a finding with a
//! line. An [`Element`] is a typed view into it, or into the common definitions of BS.2094.

mod block;

mod builder;
mod chna;
mod common;
mod component;
mod conform;
mod copies;
mod document;
mod editor;
mod element;
mod graph;
mod kind;
mod lookup;
mod profile;
mod read;
mod screen;
mod selection;
pub(crate) mod serial;
mod state;
mod time;
mod tracks;

pub(crate) use block::edge_lock;
pub use block::{Divergence, ObjectBlock, Position, Zone};
pub use builder::{Builder, Sound};
pub use chna::TrackEntry;
pub(crate) use common::definitions as common_definitions;
pub(crate) use component::{Component, MAX_ORDER};
pub use conform::Change;
pub(crate) use document::CUSTOM;
pub use document::Document;
pub(crate) use editor::Editor;
pub use element::Element;
pub use kind::{Kind, Type};
pub(crate) use profile::uses_only_speakers;
pub use profile::{AnyProfile, Essence, Profile, Verdict};
pub(crate) use screen::Screen;
pub(crate) use selection::{Feed, Played};
pub use time::Time;
pub(crate) use tracks::SILENT;
pub use tracks::TrackUse;
