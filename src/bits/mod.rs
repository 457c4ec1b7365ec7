//! Bit syntax, most significant bit first.
//!
//! A structure states its syntax once, as a function over [`Syntax`]. Run with a [`Reader`] that
//! function parses, with a [`Writer`] it serialises, and with a [`Listing`] it names every raw
//! code, so the three cannot disagree.

mod code;
mod listing;
mod reader;
mod writer;

pub(crate) use code::{Code, coded_enum, coded_newtype};
pub(crate) use listing::{Fields, Listing, Patch};
pub(crate) use reader::Reader;
pub(crate) use writer::Writer;

use crate::Result;

/// One pass over the fields of a structure, in wire order.
pub(crate) trait Syntax: Sized {
    /// A field of `width` bits, at most 64, under the standard's name for it.
    fn field<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()>;

    /// A field of a loop, which a listing gathers into an array.
    fn item<T: Code>(&mut self, name: &'static str, width: u32, value: &mut T) -> Result<()> {
        self.field(name, width, value)
    }

    /// A field of one bit.
    fn flag(&mut self, name: &'static str, value: &mut bool) -> Result<()> {
        self.field(name, 1, value)
    }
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
