//! The fields of a meta's structure, written and read as cheaply as GStreamer allows.
//!
//! Setting a field by name takes a global lock and a hash look-up, and making a `GValue` takes
//! several checks of its type. Together they cost more than all else in a steady stream.

#![allow(unsafe_code)]

use std::ffi::c_char;
use std::sync::OnceLock;

use glib::gobject_ffi::{self, GValue, GValue_data};
use glib::prelude::*;
use glib::translate::{IntoGlib, IntoGlibPtr, ToGlibPtr};
use glib::value::FromValue;
use glib::{GStr, Quark, SendValue, Type};

/// The name of a field, which is looked up once.
pub(super) struct Field {
    name: &'static str,
    quark: OnceLock<Quark>,
}

impl Field {
    pub const fn new(name: &'static str) -> Self {
        Self { name, quark: OnceLock::new() }
    }

    #[inline]
    pub fn set(&self, fields: &mut gst::StructureRef, value: impl IntoValue) {
        set(fields, self.quark(), value);
    }

    /// The field's value, if it is there and of that type.
    #[inline]
    pub fn get<'a, T: FromValue<'a>>(&self, fields: &'a gst::StructureRef) -> Option<T> {
        self.value(fields)?.get().ok()
    }

    /// As [`Self::get`], without GLib's checks.
    #[inline]
    pub fn get_int(&self, fields: &gst::StructureRef) -> Option<i32> {
        let value = self.value(fields).filter(|value| value.type_() == Type::I32)?;
        // SAFETY: a value of this type holds an int in its first slot.
        Some(unsafe { (*value.as_ptr()).data[0].v_int })
    }

    pub fn is_in(&self, fields: &gst::StructureRef) -> bool {
        self.value(fields).is_some()
    }

    #[inline]
    fn value<'a>(&self, fields: &'a gst::StructureRef) -> Option<&'a SendValue> {
        let quark = self.quark().into_glib();
        // SAFETY: the result is null or a value that `fields` owns, and a `SendValue` is a `GValue`.
        unsafe {
            let value = gst::ffi::gst_structure_id_get_value(fields.as_ptr(), quark);
            value.cast::<SendValue>().as_ref()
        }
    }

    #[inline]
    fn quark(&self) -> Quark {
        *self.quark.get_or_init(|| Quark::from_str(self.name))
    }
}

/// What a field can be set to.
///
/// # Safety
///
/// The `GValue` must own its content, and hold it where GLib's value table for its type does.
pub(super) unsafe trait IntoValue {
    fn into_value(self) -> GValue;
}

/// A value of `kind` with nothing in it. GLib expects the bits that a value does not use to be zero.
#[inline]
fn blank(kind: Type) -> GValue {
    GValue { g_type: kind.into_glib(), data: [GValue_data { v_uint64: 0 }; 2] }
}

/// Lists a Rust type, its GLib type, the slot that holds it, and what goes into that slot.
macro_rules! values {
    ($($rust:ty: $kind:expr, $slot:ident = |$this:ident| $content:expr;)+) => {$(
        // SAFETY: each row is what the type's `g_value_take_*` or `g_value_set_*` stores.
        unsafe impl IntoValue for $rust {
            #[inline]
            fn into_value(self) -> GValue {
                let $this = self;
                let mut value = blank($kind);
                value.data[0].$slot = $content;
                value
            }
        }
    )+};
}

values! {
    bool: Type::BOOL, v_int = |flag| flag.into_glib();
    i32: Type::I32, v_int = |number| number;
    u64: Type::U64, v_uint64 = |number| number;
    f64: Type::F64, v_double = |number| number;
    Option<gst::ClockTime>: Type::U64, v_uint64 = |time| time.into_glib();
    &str: Type::STRING, v_pointer = |text| ToGlibPtr::<*mut c_char>::to_glib_full(text).cast();
    glib::Bytes: glib::Bytes::static_type(), v_pointer = |bytes| IntoGlibPtr::<*mut glib::ffi::GBytes>::into_glib_ptr(bytes).cast();
    gst::Caps: gst::Caps::static_type(), v_pointer = |caps| IntoGlibPtr::<*mut gst::ffi::GstCaps>::into_glib_ptr(caps).cast();
}

// SAFETY: this is what `g_value_set_static_string` stores, and the text is never freed.
unsafe impl IntoValue for &'static GStr {
    #[inline]
    fn into_value(self) -> GValue {
        let mut value = blank(Type::STRING);
        value.data[0].v_pointer = self.as_ptr().cast_mut().cast();
        value.data[1].v_uint = gobject_ffi::G_VALUE_NOCOPY_CONTENTS as u32;
        value
    }
}

// SAFETY: a number owns nothing, and all else is copied.
unsafe impl IntoValue for &SendValue {
    #[inline]
    fn into_value(self) -> GValue {
        // SAFETY: the pointer is that of `self`.
        let raw = unsafe { *self.as_ptr() };
        match self.type_() {
            Type::BOOL | Type::I32 | Type::U64 | Type::F64 => raw,
            Type::STRING => {
                let mut value = blank(Type::STRING);
                // SAFETY: a value of this type holds a string or null, and `g_strdup` takes both.
                value.data[0].v_pointer =
                    unsafe { glib::ffi::g_strdup(raw.data[0].v_pointer.cast()) }.cast();
                value
            }
            _ => self.clone().into_raw(),
        }
    }
}

/// Fields that are set on every buffer, held where setting them needs no look-up.
#[derive(Debug)]
pub(super) struct Prepared(Vec<(Quark, SendValue)>);

impl Prepared {
    pub fn new(fields: &gst::StructureRef) -> Self {
        Self(fields.iter().map(|(name, value)| (Quark::from_str(name), value.clone())).collect())
    }

    pub fn copy_to(&self, target: &mut gst::StructureRef) {
        for (name, value) in &self.0 {
            set(target, *name, value);
        }
    }
}

#[inline]
fn set(fields: &mut gst::StructureRef, name: Quark, value: impl IntoValue) {
    let mut value = value.into_value();
    // SAFETY: the structure is writable, and takes over what the value owns.
    unsafe {
        gst::ffi::gst_structure_id_take_value(fields.as_mut_ptr(), name.into_glib(), &mut value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_value_is_the_one_that_glib_makes() {
        gst::init().unwrap();
        let mut expected = gst::Structure::builder("fields")
            .field("flag", true)
            .field("int", -7)
            .field("long", u64::MAX - 1)
            .field("double", -0.5)
            .field("text", "Français")
            .field("bytes", glib::Bytes::from(&[1u8, 2]))
            .field("caps", gst::Caps::new_empty_simple("program"))
            .field("array", gst::Array::new([1, 2]))
            .build();
        let mut made = gst::Structure::new_empty("fields");
        Prepared::new(&expected).copy_to(&mut made);
        assert_eq!(made.to_string(), expected.to_string());
        Field::new("word").set(&mut made, glib::gstr!("none"));
        Field::new("flag").set(&mut made, true);
        Field::new("int").set(&mut made, -7);
        Field::new("long").set(&mut made, u64::MAX - 1);
        Field::new("double").set(&mut made, -0.5);
        Field::new("text").set(&mut made, "Français");
        Field::new("bytes").set(&mut made, glib::Bytes::from(&[1u8, 2]));
        Field::new("caps").set(&mut made, gst::Caps::new_empty_simple("program"));
        Field::new("time").set(&mut made, gst::ClockTime::NONE);
        expected.set("word", "none");
        expected.set("time", gst::ClockTime::NONE);

        // A copy outlives the values that it was made of.
        let copy = made.clone();
        drop(made);
        assert_eq!(copy.to_string(), expected.to_string());
        assert_eq!(copy.get("bytes"), Ok(glib::Bytes::from(&[1u8, 2])));
        assert_eq!(Field::new("int").get_int(&copy), Some(-7));
        assert_eq!(Field::new("double").get_int(&copy), None);
        assert_eq!(Field::new("absent").get::<bool>(&copy), None);
    }
}
