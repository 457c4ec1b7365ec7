//! Fields to bytes.

use super::{Code, Syntax};
use crate::error::error;
use crate::{Error, Result};

const WORD_BITS: u32 = 32;

/// Appends named fields to a byte string.
#[derive(Debug, Clone, Default)]
pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// The latest bits, right-aligned. They are fewer than 32, and go into `bytes` a word at a time.
    pending: u64,
    pending_width: u32,
}

impl Writer {
    /// Continues after the whole bytes of `bytes`.
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    /// The bits written so far.
    pub fn length(&self) -> usize {
        8 * self.bytes.len() + self.pending_width as usize
    }

    /// Writes what `other` has written.
    pub fn append(&mut self, other: &Self) {
        match self.pending_width {
            0 => self.bytes.extend_from_slice(&other.bytes),
            _ => {
                for &byte in &other.bytes {
                    self.put(8, byte.into());
                }
            }
        }
        self.put(other.pending_width, other.pending);
    }

    /// Bits missing up to the next byte boundary.
    pub fn to_boundary(&self) -> u32 {
        self.pending_width.wrapping_neg() % 8
    }

    #[inline]
    pub fn write(&mut self, name: &'static str, width: u32, value: impl Code) -> Result<()> {
        let code = value.code();
        if width < 64 && code >> width != 0 {
            return Err(too_wide(name, width, code));
        }
        self.put(width, code);
        Ok(())
    }

    /// Writes the low `width` bits of `code`.
    #[inline]
    pub fn put(&mut self, width: u32, code: u64) {
        if width > WORD_BITS {
            self.put_short(width - WORD_BITS, code >> WORD_BITS);
            self.put_short(WORD_BITS, code);
        } else {
            self.put_short(width, code);
        }
    }

    #[inline(always)]
    fn put_short(&mut self, width: u32, code: u64) {
        self.pending = self.pending << width | code & ((1 << width) - 1);
        self.pending_width += width;
        if self.pending_width >= WORD_BITS {
            self.pending_width -= WORD_BITS;
            let word = (self.pending >> self.pending_width) as u32;
            self.bytes.extend_from_slice(&word.to_be_bytes());
        }
    }

    /// The bytes, the last one filled up with zero bits.
    #[inline]
    pub fn finish(mut self) -> Vec<u8> {
        self.put(self.to_boundary(), 0);
        while self.pending_width > 0 {
            self.pending_width -= 8;
            self.bytes.push((self.pending >> self.pending_width) as u8);
        }
        self.bytes
    }
}

/// Kept out of line, so that writing a field is small enough to be inlined.
#[cold]
fn too_wide(name: &str, width: u32, code: u64) -> Error {
    error!(Limit, "{name} is {code}, which does not fit {width} bits")
}

impl Syntax for Writer {
    #[inline]
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.write(name, width, *value)
    }
}
