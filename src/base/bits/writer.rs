//! Fields to bytes.

use super::{Code, Syntax};
use crate::Result;
use crate::error::ensure;

/// Appends named fields to a byte string.
#[derive(Debug, Clone, Default)]
pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// The bits that do not yet fill a byte, right-aligned.
    pending: u8,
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
        self.put(other.pending_width, other.pending.into());
    }

    /// Bits missing up to the next byte boundary.
    pub fn to_boundary(&self) -> u32 {
        (8 - self.pending_width) % 8
    }

    #[inline]
    pub fn write(&mut self, name: &'static str, width: u32, value: impl Code) -> Result<()> {
        let code = value.code();
        ensure!(
            width >= 64 || code >> width == 0,
            Limit,
            "{name} is {code}, which does not fit {width} bits"
        );
        self.put(width, code);
        Ok(())
    }

    /// Writes the low `width` bits of `code`.
    #[inline]
    pub fn put(&mut self, width: u32, code: u64) {
        let bits = u128::from(self.pending) << width | u128::from(code) & ((1 << width) - 1);
        self.pending_width += width;
        while self.pending_width >= 8 {
            self.pending_width -= 8;
            self.bytes.push((bits >> self.pending_width) as u8);
        }
        self.pending = bits as u8;
    }

    /// The bytes, the last one filled up with zero bits.
    pub fn finish(mut self) -> Vec<u8> {
        self.put(self.to_boundary(), 0);
        self.bytes
    }
}

impl Syntax for Writer {
    #[inline]
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.write(name, width, *value)
    }
}
