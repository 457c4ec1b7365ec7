//! Where in a file the bytes of one track lie.

use std::collections::VecDeque;

#[derive(Debug, Clone, Copy)]
struct Extent {
    /// Of its first byte in the track.
    position: u64,
    length: u64,
    /// Of that byte in the file, unless the bytes were made up.
    offset: Option<u64>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Extents {
    extents: VecDeque<Extent>,
    end: u64,
}

impl Extents {
    /// The number of the track's bytes so far.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// Adds the track's next bytes.
    pub fn push(&mut self, offset: Option<u64>, length: u64) {
        match self.extents.back_mut() {
            Some(last) if last.offset.map(|start| start + last.length) == offset => {
                last.length += length
            }
            _ => self.extents.push_back(Extent { position: self.end, length, offset }),
        }
        self.end += length;
    }

    /// Where in the file the track's byte at `position` is.
    pub fn offset_of(&self, position: u64) -> Option<u64> {
        let index =
            self.extents.partition_point(|extent| extent.position + extent.length <= position);
        let extent = self.extents.get(index)?;
        Some(extent.offset? + position.checked_sub(extent.position)?)
    }

    /// Keeps only what is needed for the last `length` bytes.
    pub fn keep_last(&mut self, length: u64) {
        let start = self.end.saturating_sub(length);
        while self.extents.front().is_some_and(|first| first.position + first.length <= start) {
            self.extents.pop_front();
        }
    }
}
