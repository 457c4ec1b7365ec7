//! One chunk of a file.

use std::io::{Read, Seek, SeekFrom, Take};

use crate::Result;
use crate::error::ensure;

/// Where a chunk's content lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Chunk {
    pub id: [u8; 4],
    pub offset: u64,
    /// No more than the file has.
    pub size: u64,
}

impl Chunk {
    /// The content, if it has at most `limit` bytes.
    pub fn read(&self, file: &mut (impl Read + Seek), limit: u64) -> Result<Vec<u8>> {
        let mut content = self.reader(file, limit)?;
        let mut bytes = vec![0; self.size as usize];
        content.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// As [`Self::read`], for content that need not be held whole.
    pub fn reader<F: Read + Seek>(&self, mut file: F, limit: u64) -> Result<Take<F>> {
        let id = self.id.escape_ascii();
        let size = self.size;
        ensure!(size <= limit, Limit, "the {id} chunk has {size} bytes, over {limit}");
        file.seek(SeekFrom::Start(self.offset))?;
        Ok(file.take(size))
    }
}
