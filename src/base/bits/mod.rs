//! Bit syntax, most significant bit first.
//!
//! A structure states its syntax once, as a function over [`Syntax`]. Run with a [`Reader`] that
//! function parses, with a [`Writer`] it serialises, and with a [`Listing`] it names every raw
//! code, so the three cannot disagree.

mod code;
mod listing;
mod reader;
mod traced;
mod writer;

pub(crate) use code::{Code, coded_enum, coded_newtype};
pub(crate) use listing::{Fields, Listing, Patch};
pub(crate) use reader::Reader;
pub(crate) use traced::Traced;
pub(crate) use writer::Writer;

use crate::Result;
use crate::error::ensure;

/// A string of bits.
pub(crate) type Bits = bitvec::vec::BitVec<u8, bitvec::order::Msb0>;

/// One pass over the fields of a structure, in wire order.
pub(crate) trait Syntax: Sized {
    /// A field of `width` bits, at most 64, under the standard's name for it.
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()>;

    /// A field of a loop, which a listing gathers into an array.
    #[inline]
    fn item<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.field(name, width, value)
    }

    /// A field of one bit.
    #[inline]
    fn flag(&mut self, name: &'static str, value: &mut bool) -> Result<()> {
        self.field(name, 1, value)
    }

    /// A flag, and if it is set the fields of `body`.
    fn optional<T: Default>(
        &mut self,
        flag: &'static str,
        value: &mut Option<T>,
        body: impl FnOnce(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        let mut is_present = value.is_some();
        self.flag(flag, &mut is_present)?;
        if is_present { body(self, value.get_or_insert_default()) } else { Ok(()) }
    }

    /// A flag, and if it is set one field.
    fn optional_field<T: Code + Default>(
        &mut self,
        flag: &'static str,
        name: &'static str,
        width: u32,
        value: &mut Option<T>,
    ) -> Result<()> {
        self.optional(flag, value, |s, value| s.field(name, width, value))
    }

    /// Bits that are written as ones and ignored when read.
    fn reserved(&mut self, width: u32) -> Result<()> {
        self.item("reserved", width, &mut ((1u64 << width) - 1))
    }

    /// A field that is worked out and not stored: writes `value`, and returns what is on the wire.
    fn derived<T: Code>(&mut self, name: &'static str, width: u32, mut value: T) -> Result<T> {
        self.field(name, width, &mut value).and(Ok(value))
    }

    /// `count` entries, which must be all of `entries` unless they are being read.
    fn entries<T: Default>(
        &mut self,
        _name: &'static str,
        count: usize,
        entries: &mut Vec<T>,
        body: impl Fn(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        entries.resize_with(count, T::default);
        for entry in entries.iter_mut() {
            body(self, entry)?;
        }
        Ok(())
    }

    /// Codes up to a zero.
    fn codes_until_zero<T: Code>(
        &mut self,
        name: &'static str,
        width: u32,
        codes: &mut Vec<T>,
    ) -> Result<()> {
        for code in codes {
            ensure!(code.code() != 0, Malformed, "a zero would end the list of {name}");
            self.item(name, width, code)?;
        }
        self.item(name, width, &mut 0u8)
    }

    /// UTF-8 up to a zero.
    fn text(&mut self, name: &'static str, bytes: &mut Vec<u8>) -> Result<()> {
        self.codes_until_zero(name, 8, bytes)
    }

    /// Entries up to `end`, or any entry whose first field is zero as that of `end` is.
    fn entries_until<T: Clone>(
        &mut self,
        name: &'static str,
        entries: &mut Vec<T>,
        (mut end, is_end): (T, fn(&T) -> bool),
        body: impl Fn(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        ensure!(!entries.iter().any(is_end), Malformed, "a zero would end the list of {name}");
        for entry in entries.iter_mut().chain([&mut end]) {
            body(self, entry)?;
        }
        Ok(())
    }

    /// `count` bytes, which must be all of `bytes` unless they are being read.
    fn bytes(&mut self, name: &'static str, count: usize, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.resize(count, 0);
        for byte in bytes.iter_mut() {
            self.item(name, 8, byte)?;
        }
        Ok(())
    }

    /// A run of bits, handled as [`Self::bytes`] handles bytes.
    fn bits(&mut self, name: &'static str, count: usize, bits: &mut Bits) -> Result<()> {
        bits.resize(count, false);
        for mut bit in bits.iter_mut() {
            self.item(name, 1, &mut *bit)?;
        }
        Ok(())
    }

    /// Passes `body` without listing its fields, and lists the number that they code as `name`.
    fn number(
        &mut self,
        _name: &'static str,
        body: impl FnOnce(&mut Self) -> Result<u64>,
    ) -> Result<u64> {
        body(self)
    }

    /// Something that a listing shows beside the fields, and that is not on the wire.
    fn remark(&mut self, _name: &'static str, _text: &str) {}
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_short_read_names_its_field() {
        let mut reader = Reader::new(&[0b1010_0000]);
        assert_eq!(reader.read::<u8>("first", 3), Ok(5));
        let error = reader.read::<u8>("second", 6).unwrap_err();
        assert_eq!(error.to_string(), "second needs 6 bits, and 5 are left");
    }

    #[test]
    fn a_value_too_wide_is_refused() {
        let error = Writer::default().write("narrow", 3, 8u8).unwrap_err();
        assert_eq!(error.to_string(), "narrow is 8, which does not fit 3 bits");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn fields_of_any_width_read_back(
            fields in prop::collection::vec((1..=64u32, any::<u64>()), 0..20),
        ) {
            let mut writer = Writer::default();
            for (width, value) in &fields {
                writer.write("field", *width, value >> (64 - width)).unwrap();
            }
            let bytes = writer.finish();
            let mut reader = Reader::new(&bytes);
            for (width, value) in fields {
                prop_assert_eq!(reader.read("field", width), Ok(value >> (64 - width)));
            }
            prop_assert!(reader.remaining() < 8);
        }
    }
}
