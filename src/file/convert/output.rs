//! What the writer of each form has to do.

use std::io::Write;

use crate::Result;
use crate::error::error;
use crate::file::event::Event;
use crate::file::stream_id::Place;
use crate::format::adm::Time;

/// Takes the frames of one stream, and writes them in one form.
pub(super) trait Output {
    /// Learns that the file has audio, before any frame, and how long that is once it is known.
    fn audio(&mut self, _length: Option<Time>) {}

    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()>;

    /// Returns what the output does not hold.
    fn finish(&mut self, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

pub(super) fn wrong_format(target: &str) -> crate::Error {
    error!(Unsupported, "this metadata cannot be converted to {target}")
}
