//! Input that waits in push mode.

use std::ops::Range;

/// The bytes that have come and are not yet output.
#[derive(Default)]
pub struct Pending {
    pub bytes: Vec<u8>,
    /// The offset of the first byte in the file.
    pub offset: u64,
    /// The number of bytes at the last try to open the file.
    pub tried: usize,
}

impl Pending {
    /// Takes `range` of the file once it is whole, or what there is of it if `is_all`.
    pub fn take(&mut self, range: &Range<u64>, is_all: bool) -> Option<Vec<u8>> {
        let start = range.start.saturating_sub(self.offset) as usize;
        let end = range.end.saturating_sub(self.offset) as usize;
        if end > self.bytes.len() && !is_all {
            return None;
        }
        let end = end.min(self.bytes.len());
        self.offset += end as u64;
        Some(self.bytes.drain(..end).as_slice()[start.min(end)..].to_vec())
    }
}
