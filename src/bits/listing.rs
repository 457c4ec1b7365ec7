//! Fields by name: listing their raw codes, and setting one.

use serde_json::Value;

use super::{Code, Syntax};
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
