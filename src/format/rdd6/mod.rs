//! SMPTE RDD 6-2008: Dolby's serial audio metadata.
//!
//! A [`Frame`] is the lossless wire model. [`Parser`] finds frames in a byte stream, [`Tracker`]
//! turns a run of them into a [`State`] in real units, and a [`Document`] is the XML form, which
//! [`Playout`] turns into a stream.
//!
//! ```
//! use gstaudiometa::format::rdd6::{Document, Parser, Tracker};
//!
//! let document = Document::from_xml(include_str!("../../../examples/programme.xml"))?;
//! let mut parser = Parser::default();
//! for frame in document.playout().take(30) {
//!     parser.push(&frame.to_bytes()?);
//! }
//!
//! let mut tracker = Tracker::default();
//! while let Some(frame) = parser.pop() {
//!     tracker.update(&frame?.frame);
//! }
//! let main = &tracker.state().programs[0];
//! assert_eq!(main.description.as_deref(), Some("Evening News"));
//! assert_eq!(main.audio.map(|audio| audio.dialnorm), Some(-23));
//! # Ok::<(), gstaudiometa::Error>(())
//! ```

mod config;
mod description;
mod document;
mod dolby_digital;
mod dolby_e;
mod fields;
mod frame;
mod memory;
mod overrides;
mod parser;
mod placement;
mod playout;
mod raw_names;
mod rules;
mod segment;
mod state;
mod steady;
#[cfg(test)]
pub(crate) mod tests;
mod timecode;
mod tracker;
mod xml;

pub use config::{FrameRateCode, ProgramConfig, ProgramLayout};
pub(crate) use description::MAX_LENGTH as MAX_TEXT;
pub use document::Document;
pub use dolby_digital::{Bsi, DolbyDigitalComplete, DolbyDigitalEssential, Filters, Xbsi1, Xbsi2};
pub use dolby_e::{DolbyEComplete, DolbyEEssential, PitchShift};
pub use frame::{Frame, Subframe, SyncSegment};
pub(crate) use memory::SegmentMemory;
pub use overrides::Overrides;
pub use parser::{Parsed, Parser};
pub use placement::ChannelOrder;
pub(crate) use placement::Placement;
pub use playout::Playout;
pub use segment::{Payload, Segment};
pub use state::{Audio, Details, Downmix, Program, State};
pub use timecode::{Ac3Timecode, SmpteTimecode};
pub use tracker::{Tracker, Update};
