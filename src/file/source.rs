//! An open file. Each job adds its own methods to [`Source`].

use std::io::{BufReader, Read, Seek};

use super::container::Container;
use super::event::Selection;
use crate::Result;

/// A file, or anything else that can be read and sought.
pub trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

/// A file whose format is known.
pub struct Source<'a> {
    pub(super) reader: BufReader<Box<dyn Input + 'a>>,
    pub(super) container: Container,
    pub(super) selection: Selection,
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
