//! SMPTE RDD 49:2019: Professional Metadata, in the KLV sets of ST 2109.
//!
//! A [`Set`] is the wire model of one KLV set, and [`Parser`] finds sets in a byte stream. A
//! [`Model`] is everything that holds for one frame: an [`Accumulator`] builds it from sets, and it
//! is also what the XML form holds.
//!
//! ```
//! use gstaudiometa::format::pmd::{Model, Set};
//!
//! let model = Model::from_xml(include_str!("../../../examples/mix.xml"))?;
//! let again = Model::from_set(&Set::parse(&model.to_set().to_bytes()?)?);
//! assert_eq!(again.element_name(again.objects[0].id).as_deref(), Some("Commentary"));
//! # Ok::<(), gstaudiometa::Error>(())
//! ```

mod accumulator;
mod carousel;
mod kinds;
mod mix;
mod model;
mod niceties;
pub(crate) mod packer;
mod parser;
mod payload;
mod placement;
mod rules;
#[cfg(feature = "gstreamer")]
pub(crate) mod serialiser;
mod set;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod values;
mod xml;

pub use accumulator::Accumulator;
pub use model::Model;
pub(crate) use niceties::MAX_NAME_BYTES;
pub use parser::Parser;
pub use payload::Payload;
pub use payload::elements::{Bed, Headphone, Object, Presentation, Route, Update};
pub use payload::encoding::{
    BitstreamParameters, DeviceProfiles, Encoder, EncoderParameters, Substream, Turnaround,
    TurnaroundOutput,
};
pub use payload::identity::{ContentId, DistributionId, Identity};
pub use payload::loudness::{Boundary, DialogueGate, Loudness, Lufs, Practice};
pub use payload::names::{ElementName, PresentationName, SubstreamName, Text};
pub(crate) use placement::{GLIDE, label_of, layout_for};
pub use set::{Configuration, Item, Key, Set};
pub use values::{Coordinate, Gain, ObjectClass, Position, Size, Speaker, SpeakerConfig};
