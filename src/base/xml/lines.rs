//! Line numbers in a document that comes in pieces.

use crate::base::simd::find_near;

pub(super) struct Lines {
    /// A carriage return ends a line only in a document that has no line feed.
    line_end: u8,
    line: u32,
    /// Where in the piece that line ends, if it does.
    next_end: Option<usize>,
}

impl Lines {
    pub fn new() -> Self {
        Self { line_end: b'\r', line: 1, next_end: None }
    }

    /// Moves to the start of `piece`. Returns whether it has the document's first line feed, which
    /// puts all that came before on line 1.
    pub fn start(&mut self, piece: &[u8]) -> bool {
        let has_first_feed = self.line_end == b'\r' && memchr::memchr(b'\n', piece).is_some();
        if has_first_feed {
            self.line_end = b'\n';
            self.line = 1;
        }
        self.next_end = memchr::memchr(self.line_end, piece);
        has_first_feed
    }

    /// Moves forward to `offset` of the piece, and returns its line.
    #[inline]
    pub fn advance(&mut self, piece: &[u8], offset: usize) -> u32 {
        while let Some(end) = self.next_end.filter(|&end| end < offset) {
            self.line += 1;
            self.next_end = find_near(&piece[end + 1..], [self.line_end]).map(|at| end + 1 + at);
        }
        self.line
    }
}
