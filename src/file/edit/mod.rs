//! A copy of a file in which only some fields, and their checksums, differ.

mod ac3;
mod checksums;
mod copy;
mod editor;
mod job;
mod pcm;
mod rdd6;
mod signalling;
mod tally;

use std::cell::RefCell;
use std::io::{BufReader, Read, Seek, Write};

use self::copy::{PatchedCopy, Reading};
use self::editor::Editor;
use super::source::BUFFER_BYTES;
use super::{Container, Source};
use crate::Result;
use crate::base::random_access::Input;
use crate::error::{ensure, error};
use crate::format::rdd6::Overrides;

/// What to change in a file.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The fields and their new values.
    pub overrides: Overrides,
    /// Whether to change AC-3 and E-AC-3 that has EMDF too, which may break its protection.
    pub force: bool,
}

/// The outcome of [`Source::edit`].
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Edited {
    /// The frames in which at least one field has its new value.
    pub frames: u64,
    /// A sentence for each thing that was not set.
    pub left: Vec<String>,
}

impl Source<'_> {
    /// Copies the file to `output`, which must be empty, with new values in the selected streams of
    /// AC-3, E-AC-3, Dolby E and RDD 6.
    pub fn edit(&mut self, edit: &Edit, output: &mut (impl Read + Write + Seek)) -> Result<Edited> {
        let Self { container, selection, pcm, .. } = *self;
        ensure!(!edit.overrides.is_empty(), Unsupported, "no field is named");
        ensure!(
            !matches!(container, Container::Pcap | Container::Rdd6Xml),
            Unsupported,
            "a {container} cannot be edited in place"
        );
        let copy = RefCell::new(PatchedCopy::new(self.reader.get_mut(), output)?);
        let reading: Box<dyn Input> = Box::new(Reading::of(&copy));
        let mut source = Source {
            reader: BufReader::with_capacity(BUFFER_BYTES, reading),
            container,
            selection,
            pcm,
            sdp: Default::default(),
        };
        let mut editor = Editor::new(&edit.overrides, edit.force, selection, &copy);
        source.demultiplex(&mut editor)?;
        let tally = editor.finish()?;
        if tally.has_copied_fields() {
            signalling::update(&mut source, &tally, &copy)?;
        }
        copy.borrow_mut().finish()?;
        drop(source);
        if container == Container::Matroska {
            checksums::update(self.reader.get_mut(), output)?;
        }
        let summary = tally.summarise(&edit.overrides);
        let (frames, left) =
            summary.ok_or_else(|| error!(NotFound, "no AC-3, E-AC-3, Dolby E or RDD 6 found"))?;
        Ok(Edited { frames, left })
    }
}
