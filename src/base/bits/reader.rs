//! Bytes to fields.

use bitvec::prelude::*;

use super::{Bits, Code, Syntax};
use crate::error::error;
use crate::{Error, Result};

/// Reads named fields from a slice, and never past its end.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    end: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, end: 8 * bytes.len() }
    }

    /// Bits not yet read.
    pub fn remaining(&self) -> usize {
        self.end - self.position
    }

    #[inline]
    pub fn read<T: Code>(&mut self, name: &'static str, width: u32) -> Result<T> {
        let start = self.position;
        let width = width as usize;
        self.skip(name, width)?;
        Ok(T::from_code(self.load(start, width)))
    }

    #[inline]
    pub fn skip(&mut self, name: &'static str, width: usize) -> Result<()> {
        let left = self.remaining();
        if width > left {
            return Err(too_short(name, width, left));
        }
        self.position += width;
        Ok(())
    }

    /// Passes `width` bits, and returns a reader of just those.
    pub fn take(&mut self, name: &'static str, width: usize) -> Result<Self> {
        self.skip(name, width)?;
        Ok(Self { bytes: self.bytes, position: self.position - width, end: self.position })
    }

    /// What is left, moved to a byte boundary and filled up with zero bits.
    pub fn into_bytes(self) -> Vec<u8> {
        let byte = |start: usize| {
            let width = (self.end - start).min(8);
            (self.load(start, width) << (8 - width)) as u8
        };
        (self.position..self.end).step_by(8).map(byte).collect()
    }

    /// The bits up to the next byte boundary, and the bytes after it.
    pub fn rest(self) -> (u8, &'a [u8]) {
        let spare = self.load(self.position, self.remaining() % 8) as u8;
        (spare, &self.bytes[self.position.div_ceil(8)..])
    }

    #[inline(always)]
    fn load(&self, start: usize, width: usize) -> u64 {
        // One word covers most fields, and loads several times faster than a bit slice.
        match self.bytes[start / 8..].first_chunk() {
            _ if width == 0 => 0,
            Some(word) if width <= 56 => u64::from_be_bytes(*word) << (start % 8) >> (64 - width),
            Some(word) if width == 64 && start.is_multiple_of(8) => u64::from_be_bytes(*word),
            _ => self.load_near_end(start, width),
        }
    }

    fn load_near_end(&self, start: usize, width: usize) -> u64 {
        if width > 56 {
            const LOW: usize = 32;
            let high = width - LOW;
            return self.load(start, high) << LOW | self.load(start + high, LOW);
        }
        // The bytes from the field's first to the end, which are fewer than a word.
        let last = &self.bytes[start / 8..];
        let word = match self.bytes.last_chunk() {
            Some(word) => u64::from_be_bytes(*word),
            None => last.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word << (64 - 8 * last.len() + start % 8) >> (64 - width)
    }
}

/// Kept out of line, so that reading a field is small enough to be inlined.
#[cold]
fn too_short(name: &str, width: usize, left: usize) -> Error {
    error!(Truncated, "{name} needs {width} bits, and {left} are left")
}

impl Syntax for Reader<'_> {
    #[inline]
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        *value = self.read(name, width)?;
        Ok(())
    }

    fn codes_until_zero<T: Code>(
        &mut self,
        name: &'static str,
        width: u32,
        codes: &mut Vec<T>,
    ) -> Result<()> {
        loop {
            match self.read(name, width)? {
                0u64 => return Ok(()),
                code => codes.push(T::from_code(code)),
            }
        }
    }

    fn entries_until<T: Clone>(
        &mut self,
        _: &'static str,
        entries: &mut Vec<T>,
        (blank, is_end): (T, fn(&T) -> bool),
        body: impl Fn(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        loop {
            let mut entry = blank.clone();
            body(self, &mut entry)?;
            if is_end(&entry) {
                return Ok(());
            }
            entries.push(entry);
        }
    }

    fn bits(&mut self, name: &'static str, count: usize, bits: &mut Bits) -> Result<()> {
        self.skip(name, count)?;
        *bits = self.bytes.view_bits::<Msb0>()[self.position - count..self.position]
            .iter()
            .by_vals()
            .collect();
        Ok(())
    }
}
