//! Reading and listing in one pass, for formats that are never written.

use super::{Code, Fields, Listing, Reader, Syntax};
use crate::Result;

/// A reader that can also list what it reads.
pub(crate) struct Traced<'a> {
    pub reader: Reader<'a>,
    listing: Option<Listing>,
}

impl<'a> Traced<'a> {
    pub fn new(bytes: &'a [u8], is_listing: bool) -> Self {
        Self { reader: Reader::new(bytes), listing: is_listing.then(Listing::default) }
    }

    pub fn read<T: Code>(&mut self, name: &'static str, width: u32) -> Result<T> {
        let value: T = self.reader.read(name, width)?;
        self.note(name, value.listed());
        Ok(value)
    }

    /// Reads a field of a loop, which is listed in an array.
    pub fn read_item<T: Code>(&mut self, name: &'static str, width: u32) -> Result<T> {
        let value: T = self.reader.read(name, width)?;
        if let Some(listing) = &mut self.listing {
            listing.append(name, value.listed());
        }
        Ok(value)
    }

    /// Lists something that is not a bit field.
    pub fn note(&mut self, name: &str, value: impl Into<serde_json::Value>) {
        if let Some(listing) = &mut self.listing {
            listing.note(name, value);
        }
    }

    /// Lists what `body` reads as one more entry of the array `name`.
    pub fn entry<T>(&mut self, name: &str, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.listing.as_mut().map(std::mem::take);
        let value = body(self);
        if let (Some(outer), Some(listing)) = (outer, &mut self.listing) {
            let inner = std::mem::replace(listing, outer);
            listing.append(name, inner.fields);
        }
        value
    }

    pub fn read_flag(&mut self, name: &'static str) -> Result<bool> {
        self.read(name, 1)
    }

    /// Reads a flag, and if it is set the fields of `body`.
    pub fn read_if<T>(
        &mut self,
        flag: &'static str,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.read_flag(flag)?.then(|| body(self)).transpose()
    }

    /// Reads `count` entries. Memory is taken only for those that are there.
    pub fn repeat<T>(
        &mut self,
        name: &str,
        count: usize,
        mut body: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count).map(|_| self.entry(name, &mut body)).collect()
    }

    /// Reads bytes from any bit on, and lists them in hex.
    pub fn read_bytes(&mut self, name: &'static str, count: usize) -> Result<Vec<u8>> {
        let bytes = self.reader.take(name, 8 * count)?.into_bytes();
        if self.listing.is_some() {
            self.note(name, hex::encode(&bytes));
        }
        Ok(bytes)
    }

    /// Lets `body` read the next `bits`, and goes on after them whatever its result is.
    pub fn within<T>(
        &mut self,
        name: &'static str,
        bits: usize,
        body: impl FnOnce(&mut Self) -> T,
    ) -> Result<T> {
        let part = self.reader.take(name, bits)?;
        let rest = std::mem::replace(&mut self.reader, part);
        let value = body(self);
        self.reader = rest;
        Ok(value)
    }

    /// What has been listed, if anything is.
    pub fn fields(&mut self) -> Option<&mut Fields> {
        self.listing.as_mut().map(|listing| &mut listing.fields)
    }

    /// Goes on to other bytes, with the same listing.
    pub fn continue_with(self, bytes: &[u8]) -> Traced<'_> {
        Traced { reader: Reader::new(bytes), listing: self.listing }
    }

    pub fn finish(self) -> Fields {
        self.listing.unwrap_or_default().fields
    }
}

impl Syntax for Traced<'_> {
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.read(name, width).map(|read| *value = read)
    }

    fn item<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.read_item(name, width).map(|read| *value = read)
    }
}
