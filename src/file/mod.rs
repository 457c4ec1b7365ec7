//! Whole files: what the `audiometa` command does, for use in other programs.
//!
//! A [`Source`] is recognised by its content and read once from start to end, never held whole.

mod compare;
mod conform;
mod container;
mod convert;
mod descriptors;
mod dump;
mod edit;
mod event;
mod follow;
mod history;
mod inspect;
mod loudness;
mod models;
mod page;
mod raw_pcm;
mod read;
mod render;
mod report;
mod source;
mod stream_id;
mod track;
mod validate;
mod vanc_rules;

pub use crate::carriage::sdp::Sdp;
pub use compare::Outline;
pub use conform::{Aim, Conformance};
pub use container::Container;
pub use convert::{Conversion, Target};
pub use descriptors::Derived;
pub use edit::{Edit, Edited};
pub use inspect::Inspection;
pub use models::TimedModel;
pub use page::Page;
pub use raw_pcm::RawPcm;
pub use render::Rendering;
pub use source::Source;
pub use stream_id::Selection;
pub use validate::{Checks, Validation};

pub use crate::base::random_access::Input;
pub use crate::convert::TargetProfile;
pub use crate::render::Measurement;
