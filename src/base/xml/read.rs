//! Bytes to a tree, a piece at a time, so that a large document is never held as text.

use std::io::Read;

use encoding_rs::UTF_8;

use super::encoding::{PADDING, check_size, not_valid, read_text, utf8_body};
use super::parse::Parser;
use super::tree::Tree;
use crate::Result;

/// Small enough to stay in the processor's cache between reading and parsing.
const PIECE_BYTES: usize = 1 << 17;

impl Tree {
    /// Reads a document of at most `limit` bytes, in any encoding.
    pub fn read(source: impl Read, limit: u64) -> Result<Self> {
        Self::read_in_pieces(source, limit, PIECE_BYTES)
    }

    pub(super) fn read_in_pieces(source: impl Read, limit: u64, piece: usize) -> Result<Self> {
        let mut window = Window { source, bytes: Vec::new(), piece, total: 0, limit, line: 1 };
        let mut is_last = window.fill()?;
        let Some(body) = utf8_body(&window.bytes) else {
            return Self::parse(&read_text(window.bytes.chain(window.source), limit)?);
        };
        window.discard(window.bytes.len() - body.len());
        let mut parser = Parser::new();
        // A fault in the XML waits, since one of size or encoding further on may be its cause.
        let mut outcome = Ok(());
        loop {
            let text = match window.text(is_last) {
                Ok(text) => text,
                Err(error) => return window.skip_rest().and(Err(error)),
            };
            let mut used = text.len();
            if outcome.is_ok() {
                outcome = parser.push(text, is_last).map(|parsed| used = parsed);
            }
            if is_last {
                return outcome.map(|()| parser.finish());
            }
            window.discard(used);
            is_last = window.fill()?;
        }
    }
}

/// The bytes that have been read and not yet parsed.
struct Window<R> {
    source: R,
    bytes: Vec<u8>,
    piece: usize,
    /// The bytes read so far, which may not pass `limit`.
    total: u64,
    limit: u64,
    /// The line that `bytes` start on.
    line: usize,
}

impl<R: Read> Window<R> {
    /// Reads on, and returns whether the document has ended.
    fn fill(&mut self) -> Result<bool> {
        // Doubling keeps the time linear when a comment or a text spans many pieces.
        let wanted = (self.piece.max(self.bytes.len()) as u64).min(self.limit + 1 - self.total);
        let got = self.source.by_ref().take(wanted).read_to_end(&mut self.bytes)? as u64;
        self.total += got;
        check_size(self.total, self.limit)?;
        Ok(got < wanted)
    }

    /// The whole characters, without what may be the padding at the document's end.
    fn text(&self, is_last: bool) -> Result<&str> {
        let text = match str::from_utf8(&self.bytes) {
            Err(cause) if cause.error_len().is_none() && !is_last => {
                str::from_utf8(&self.bytes[..cause.valid_up_to()])
            }
            outcome => outcome,
        };
        match text {
            Ok(text) => Ok(text.trim_end_matches(PADDING)),
            Err(cause) => Err(not_valid(UTF_8, self.line_at(cause.valid_up_to()))),
        }
    }

    fn discard(&mut self, count: usize) {
        self.line = self.line_at(count);
        self.bytes.drain(..count);
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line + memchr::memchr_iter(b'\n', &self.bytes[..offset]).count()
    }

    /// Reads to the end, which fails if that is past the limit.
    fn skip_rest(&mut self) -> Result<()> {
        loop {
            self.bytes.clear();
            if self.fill()? {
                return Ok(());
            }
        }
    }
}
