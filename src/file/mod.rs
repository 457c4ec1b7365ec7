//! Whole files: what the `audiometa` command does, for use in other programs.
//!
//! A [`Source`] is recognised by its content and read once from start to end, never held whole.

mod compare;
mod conform;
mod convert;
mod descriptors;
mod dump;
mod event;
mod follow;
mod history;
mod inspect;
mod loudness;
mod read;
mod render;
mod report;
mod validate;

use std::io::{BufReader, Read, Seek};

use crate::Result;

pub use compare::Outline;
pub use conform::{Aim, Conformance};
pub use convert::{Conversion, Target};
pub use descriptors::Derived;
pub use event::Selection;
pub use inspect::Inspection;
pub use loudness::Measurement;
pub use read::Container;
pub use render::Rendering;
pub use validate::{Checks, Validation};

/// A file, or anything else that can be read and sought.
pub trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

/// A file whose format is known.
pub struct Source<'a> {
    reader: BufReader<Box<dyn Input + 'a>>,
    container: Container,
    selection: Selection,
}

impl<'a> Source<'a> {
    /// Recognises `input`. Fails if it is in no format that this crate reads.
    pub fn new(input: impl Input + 'a) -> Result<Self> {
        let mut reader = BufReader::with_capacity(1 << 17, Box::new(input) as Box<dyn Input>);
        let container = Container::recognise(&mut reader)?;
        Ok(Self { reader, container, selection: Selection::default() })
    }

    /// The file's format.
    pub fn container(&self) -> Container {
        self.container
    }

    /// Leaves out the streams that `selection` does not pick.
    #[must_use]
    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }
}
