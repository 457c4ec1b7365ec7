//! The part of a row that may hold packets.

/// The unpacked part of a row, in pixels or in words of a stream.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Window {
    pub start: usize,
    /// No flag has its second word at or after this.
    pub flags_end: usize,
    pub end: usize,
    pub has_chroma: bool,
}

impl Window {
    pub fn within(self, width: usize) -> Self {
        let Self { start, flags_end, end, .. } = self;
        Self {
            start: start.min(width),
            flags_end: flags_end.min(width),
            end: end.min(width),
            ..self
        }
    }

    pub fn doubled(self) -> Self {
        Self { start: 2 * self.start, flags_end: 2 * self.flags_end, end: 2 * self.end, ..self }
    }
}
