//! Reading a file at any offset, with no more than is asked for and a little after it.

use std::io::{Read, Seek, SeekFrom};

use crate::Result;
use crate::error::error;

/// Small reads are raised to this, since the next is likely to follow on.
const READ_AHEAD: u64 = 4096;
/// While reads follow on, each takes four times as much as the last, up to this. Some files have their audio in chunks of a few
/// hundred bytes, and the calls would cost more than the bytes.
const MAX_READ_AHEAD: u64 = 1 << 16;

/// A file, or anything else that can be read and sought.
pub trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

pub(crate) struct RandomAccess<'a> {
    file: &'a mut dyn Input,
    length: u64,
    /// The first `filled` bytes are those from `start` on. The file's own position is at their end.
    window: Vec<u8>,
    start: u64,
    filled: usize,
}

impl<'a> RandomAccess<'a> {
    pub fn new(file: &'a mut dyn Input) -> Result<Self> {
        let length = file.seek(SeekFrom::End(0))?;
        Ok(Self { file, length, window: Vec::new(), start: length, filled: 0 })
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// The caller has checked that `length` is fit for memory.
    pub fn at(&mut self, offset: u64, length: u64) -> Result<&[u8]> {
        if offset.saturating_add(length) > self.length {
            return Err(
                error!(Truncated, "the file ends within {length} bytes from here").at_byte(offset)
            );
        }
        let end = self.start + self.filled as u64;
        if offset < self.start || offset + length > end {
            if offset != end {
                self.file.seek(SeekFrom::Start(offset))?;
            }
            let follows_on = (self.start..=end).contains(&offset) && length < READ_AHEAD;
            let ahead = if follows_on { 4 * self.filled as u64 } else { 0 };
            self.start = offset;
            self.filled = length
                .max(ahead.clamp(READ_AHEAD, MAX_READ_AHEAD))
                .min(self.length - offset) as usize;
            self.window.resize(self.window.len().max(self.filled), 0);
            self.file.read_exact(&mut self.window[..self.filled])?;
        }
        Ok(&self.window[(offset - self.start) as usize..][..length as usize])
    }

    /// As [`Self::at`], for bytes that are kept.
    pub fn take(&mut self, offset: u64, length: u64) -> Result<Vec<u8>> {
        self.at(offset, length)?;
        let mut bytes = std::mem::take(&mut self.window);
        bytes.drain(..(offset - self.start) as usize);
        bytes.truncate(length as usize);
        self.start += std::mem::take(&mut self.filled) as u64;
        Ok(bytes)
    }

    /// As [`Self::at`], with fewer bytes at the end of the file.
    pub fn up_to(&mut self, offset: u64, length: u64) -> Result<&[u8]> {
        let offset = offset.min(self.length);
        self.at(offset, length.min(self.length - offset))
    }
}
