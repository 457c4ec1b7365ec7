//! The KLV elements of an MXF file (SMPTE ST 377-1).
//!
//! The file is walked from key to key, so it needs no index or header.

use std::io::{BufReader, Read, Seek, SeekFrom};

use crate::Result;
use crate::base::klv;
use crate::error::{ensure, error};

/// A BER length is one byte, and up to eight more.
const MAX_LENGTH_BYTES: usize = 9;

/// The key and length of an element.
pub(crate) struct Element {
    pub key: [u8; klv::KEY_BYTES],
    /// Where the value is.
    pub offset: u64,
    /// The bytes of the value, all of which the file has.
    pub length: u64,
}

impl Element {
    /// Tells an essence element from the others of its kind in a frame.
    pub fn number(&self) -> u8 {
        self.key[klv::KEY_BYTES - 1]
    }
}

/// Walks the elements. A value that is not asked for is skipped without being read.
pub(crate) struct Reader<'a, R> {
    file: &'a mut BufReader<R>,
    /// The offsets of the next element and of the end of the file.
    next: u64,
    end: u64,
    /// The bytes of the current value that have not been read.
    unread: u64,
    bytes: Vec<u8>,
}

impl<'a, R: Read + Seek> Reader<'a, R> {
    pub fn new(file: &'a mut BufReader<R>) -> Result<Self> {
        let end = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        Ok(Self { file, next: 0, end, unread: 0, bytes: Vec::new() })
    }

    /// The next element, or none at the end of the file. Nothing can be read after an error.
    pub fn next_element(&mut self) -> Result<Option<Element>> {
        let offset = self.next;
        if offset >= self.end {
            return Ok(None);
        }
        self.read_header().map(Some).map_err(|error| error.at_byte(offset))
    }

    /// The value of the current element. The caller has checked that its length is fit for memory.
    pub fn value(&mut self) -> Result<&[u8]> {
        let length = std::mem::take(&mut self.unread);
        self.read_up_to(length)?;
        Ok(&self.bytes)
    }

    fn read_header(&mut self) -> Result<Element> {
        self.file.seek_relative(self.unread as i64)?;
        self.read_up_to((klv::KEY_BYTES + MAX_LENGTH_BYTES) as u64)?;
        let (&key, mut rest) =
            self.bytes.split_first_chunk().ok_or_else(|| error!(Truncated, "a key is cut off"))?;
        ensure!(
            self.bytes.starts_with(&klv::KEY_PREFIX),
            Malformed,
            "no KLV key, so the rest is not read"
        );
        let length = klv::take_length(&mut rest)?;
        self.file.seek_relative(-(rest.len() as i64))?;
        let value_offset = self.next + (self.bytes.len() - rest.len()) as u64;
        ensure!(
            length <= self.end.saturating_sub(value_offset),
            Truncated,
            "the file ends within a value of {length} bytes"
        );
        self.next = value_offset + length;
        self.unread = length;
        Ok(Element { key, offset: value_offset, length })
    }

    fn read_up_to(&mut self, length: u64) -> Result<()> {
        self.bytes.clear();
        self.file.by_ref().take(length).read_to_end(&mut self.bytes)?;
        Ok(())
    }
}
