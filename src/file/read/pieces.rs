//! Reading a file a buffer at a time.

use std::io::BufRead;

use crate::Result;

/// Calls `take` with each piece of the input, and lastly with an empty one.
pub(in crate::file) fn for_each_piece(
    reader: &mut impl BufRead,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    loop {
        let piece = reader.fill_buf()?;
        take(piece)?;
        match piece.len() {
            0 => return Ok(()),
            length => reader.consume(length),
        }
    }
}
