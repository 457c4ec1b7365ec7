//! `GValue`s made and copied by hand, since GLib checks the type several times for each.

#![allow(unsafe_code)]

use std::ffi::c_char;
use std::marker::PhantomData;

use glib::gobject_ffi::{self, GValue, GValue_data};
use glib::prelude::*;
use glib::translate::{IntoGlib, ToGlibPtr};
use glib::{GStr, SendValue, Type};

/// A valid `GValue` that only borrows what it holds.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(GValue, PhantomData<&'a ()>);

/// Lists a Rust type, its GLib type, the slot that GLib holds it in, and what goes into that slot.
macro_rules! values {
    ($($rust:ty: $kind:expr, $slot:ident = |$this:ident| $content:expr;)+) => {$(
        impl<'a> From<$rust> for Value<'a> {
            #[inline]
            fn from($this: $rust) -> Self {
                // GLib expects the bits that a value does not use to be zero.
                let mut data = [GValue_data { v_uint64: 0 }; 2];
                data[0].$slot = $content;
                Self(GValue { g_type: $kind.into_glib(), data }, PhantomData)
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
    &'a GStr: Type::STRING, v_pointer = |text| text.as_ptr().cast_mut().cast();
    &'a glib::Bytes: glib::Bytes::static_type(), v_pointer = |bytes| ToGlibPtr::<*mut glib::ffi::GBytes>::to_glib_none(bytes).0.cast();
    &'a gst::Caps: gst::Caps::static_type(), v_pointer = |caps| caps.as_mut_ptr().cast();
}

impl<'a> From<&'a SendValue> for Value<'a> {
    #[inline]
    fn from(value: &'a SendValue) -> Self {
        // SAFETY: the pointer is that of `value`.
        Self(unsafe { *value.as_ptr() }, PhantomData)
    }
}

impl Value<'_> {
    /// A `GValue` that owns its content.
    #[inline]
    pub fn to_owned_value(self) -> GValue {
        let mut copy = self.0;
        if is_number(&copy) {
            return copy;
        }
        copy.data = [GValue_data { v_uint64: 0 }; 2];
        // SAFETY: `self` is valid, and `copy` is an empty value of the same type.
        unsafe {
            if let Some(bytes) = bytes_in(&self.0) {
                copy.data[0].v_pointer = glib::ffi::g_bytes_ref(bytes).cast();
            } else if copy.g_type == gobject_ffi::G_TYPE_STRING {
                copy.data[0].v_pointer = glib::ffi::g_strdup(text_in(&self.0)).cast();
            } else {
                copy.g_type = gobject_ffi::G_TYPE_INVALID;
                gobject_ffi::g_value_init(&mut copy, self.0.g_type);
                gobject_ffi::g_value_copy(&self.0, &mut copy);
            }
        }
        copy
    }

    /// Makes `old` a copy of this value, unless it is one already.
    ///
    /// # Safety
    ///
    /// `old` must be a valid value.
    #[inline]
    pub unsafe fn put_into(self, old: &mut GValue) {
        // SAFETY: the caller vouches for `old`, which is set again once it has been unset.
        unsafe {
            if !is_number(old) {
                if self.is_held_by(old) {
                    return;
                }
                gobject_ffi::g_value_unset(old);
            }
        }
        *old = self.to_owned_value();
    }

    /// Whether `other` has the same text, or the very same caps or bytes.
    ///
    /// # Safety
    ///
    /// `other` must be a valid value, and not a number.
    #[inline]
    unsafe fn is_held_by(self, other: &GValue) -> bool {
        if other.g_type != self.0.g_type {
            return false;
        }
        // SAFETY: both are valid, and each slot is read as the type that its value holds there.
        unsafe {
            if other.g_type == gobject_ffi::G_TYPE_STRING {
                return glib::ffi::g_strcmp0(text_in(other), text_in(&self.0)) == 0;
            }
            [glib::Bytes::static_type(), gst::Caps::static_type()]
                .iter()
                .any(|shared| shared.into_glib() == other.g_type)
                && other.data[0].v_pointer == self.0.data[0].v_pointer
        }
    }
}

#[inline]
fn is_number(value: &GValue) -> bool {
    use gobject_ffi::{G_TYPE_BOOLEAN, G_TYPE_DOUBLE, G_TYPE_INT, G_TYPE_UINT64};
    matches!(value.g_type, G_TYPE_BOOLEAN | G_TYPE_INT | G_TYPE_UINT64 | G_TYPE_DOUBLE)
}

/// # Safety
///
/// `value` must be a valid string value.
#[inline]
unsafe fn text_in(value: &GValue) -> *const c_char {
    // SAFETY: such a value holds a NUL-terminated string or null.
    unsafe { value.data[0].v_pointer.cast() }
}

/// # Safety
///
/// `value` must be a valid value.
#[inline]
unsafe fn bytes_in(value: &GValue) -> Option<*mut glib::ffi::GBytes> {
    if value.g_type != glib::Bytes::static_type().into_glib() {
        return None;
    }
    // SAFETY: a value of this type holds a `GBytes` or null.
    let bytes = unsafe { value.data[0].v_pointer };
    (!bytes.is_null()).then_some(bytes.cast())
}
