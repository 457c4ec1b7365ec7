//! Fields by name: listing their raw codes, and setting one.

use serde_json::Value;

use super::{Bits, Code, Syntax};
use crate::Result;
use crate::error::{ensure, error};

/// Raw codes under their names, in wire order.
pub(crate) type Fields = serde_json::Map<String, Value>;

/// Collects the raw code of every field.
#[derive(Default)]
pub(crate) struct Listing {
    pub fields: Fields,
}

impl Listing {
    /// The fields that `body` passes.
    pub fn of(body: impl FnOnce(&mut Self) -> Result<()>) -> Result<Fields> {
        let mut listing = Self::default();
        body(&mut listing).and(Ok(listing.fields))
    }

    /// Lists something that is not a bit field.
    pub fn note(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.to_owned(), value.into());
    }

    /// Adds to the array called `name`.
    pub fn append(&mut self, name: &str, value: impl Into<Value>) {
        let empty = || Value::Array(Vec::new());
        if let Value::Array(items) = self.fields.entry(name).or_insert_with(empty) {
            items.push(value.into());
        }
    }
}

impl Syntax for Listing {
    fn field<T: Code>(&mut self, name: &'static str, _: u32, value: &mut T) -> Result<()> {
        self.note(name, value.listed());
        Ok(())
    }

    fn item<T: Code>(&mut self, name: &'static str, _: u32, value: &mut T) -> Result<()> {
        self.append(name, value.listed());
        Ok(())
    }

    fn codes_until_zero<T: Code>(
        &mut self,
        name: &'static str,
        _: u32,
        codes: &mut Vec<T>,
    ) -> Result<()> {
        self.note(name, codes.iter().map(|code| code.listed()).collect::<Value>());
        Ok(())
    }

    fn reserved(&mut self, _: u32) -> Result<()> {
        Ok(())
    }

    fn entries<T: Default>(
        &mut self,
        name: &'static str,
        _: usize,
        entries: &mut Vec<T>,
        body: impl Fn(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        let listed = entries.iter_mut().map(|entry| Self::of(|listing| body(listing, entry)));
        self.note(name, listed.collect::<Result<Value>>()?);
        Ok(())
    }

    fn text(&mut self, name: &'static str, bytes: &mut Vec<u8>) -> Result<()> {
        self.note(name, String::from_utf8_lossy(bytes));
        Ok(())
    }

    fn entries_until<T: Clone>(
        &mut self,
        name: &'static str,
        entries: &mut Vec<T>,
        _: (T, fn(&T) -> bool),
        body: impl Fn(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        let listed = entries.iter_mut().map(|entry| Self::of(|listing| body(listing, entry)));
        self.note(name, listed.collect::<Result<Value>>()?);
        Ok(())
    }

    fn bytes(&mut self, name: &'static str, _: usize, bytes: &mut Vec<u8>) -> Result<()> {
        self.note(name, hex::encode(bytes));
        Ok(())
    }

    fn bits(&mut self, name: &'static str, _: usize, bits: &mut Bits) -> Result<()> {
        self.note(name, bits.iter().map(|bit| if *bit { '1' } else { '0' }).collect::<String>());
        Ok(())
    }

    fn number(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut Self) -> Result<u64>,
    ) -> Result<u64> {
        body(&mut Self::default()).inspect(|&number| self.note(name, number))
    }

    fn remark(&mut self, name: &'static str, text: &str) {
        self.note(name, text);
    }
}

/// Sets the field of one name to a raw code, or those of a loop to one code each.
pub(crate) struct Patch<'a> {
    name: &'a str,
    codes: &'a [u64],
}

impl<'a> Patch<'a> {
    pub fn new(name: &'a str, codes: &'a [u64]) -> Self {
        Self { name, codes }
    }

    /// Fails if codes are left over.
    pub fn finish(self) -> Result<()> {
        match self.codes {
            [] => Ok(()),
            _ => Err(error!(Malformed, "there is no field {} for these codes", self.name)),
        }
    }
}

impl Syntax for Patch<'_> {
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        if name == self.name
            && let Some(&code) = self.codes.split_off_first()
        {
            ensure!(
                width >= 64 || code >> width == 0,
                Malformed,
                "{name} has {width} bits, too few for {code}"
            );
            *value = T::from_code(code);
        }
        Ok(())
    }
}
