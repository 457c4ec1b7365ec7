//! The fields of a meta's structure, written and read as cheaply as GStreamer allows.
//!
//! Setting a field by name takes a global lock and a hash look-up, so names are looked up once.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::sync::OnceLock;

use glib::ffi::{GFALSE, GQuark, GTRUE, gboolean};
use glib::gobject_ffi::GValue;
use glib::translate::IntoGlib;
use glib::value::FromValue;
use glib::{Quark, SendValue, Type};

use super::spares::Keeper;
use super::value::Value;

/// More than any meta has.
const USUAL_FIELDS: usize = 30;

/// The name of a field, which is looked up once.
pub(super) struct Field {
    name: &'static str,
    quark: OnceLock<Quark>,
}

impl Field {
    pub const fn new(name: &'static str) -> Self {
        Self { name, quark: OnceLock::new() }
    }

    #[inline(always)]
    pub fn set<'a>(&self, fields: &mut Fields<'a>, value: impl Into<Value<'a>>) {
        fields.0.push((self.quark(), value.into()));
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

/// The fields that a structure is to be given, in their order.
pub(super) struct Fields<'a>(Vec<(Quark, Value<'a>)>);

impl<'a> Fields<'a> {
    pub fn new() -> Self {
        Self(Vec::with_capacity(USUAL_FIELDS))
    }

    pub fn has(&self, field: &Field) -> bool {
        let wanted = field.quark();
        self.0.iter().any(|(name, _)| *name == wanted)
    }

    /// Adds every field of `source`.
    pub fn copy(&mut self, source: &'a gst::StructureRef) {
        for (name, value) in source.iter() {
            self.0.push((Quark::from_str(name), value.into()));
        }
    }

    /// Sets the fields beside those that `structure` has.
    pub fn set_on(&self, structure: &mut gst::StructureRef) {
        for (name, value) in &self.0 {
            let mut value = value.to_owned_value();
            // SAFETY: the structure is writable, and takes over what the value owns.
            unsafe {
                gst::ffi::gst_structure_id_take_value(
                    structure.as_mut_ptr(),
                    name.into_glib(),
                    &mut value,
                );
            }
        }
    }

    /// Leaves `structure` with these fields and no others. If it has just these already, as that of
    /// the meta before has, only the values that differ are copied.
    pub fn renew(&self, structure: &mut gst::StructureRef) {
        let mut rest = self.0.iter();
        // SAFETY: the structure is writable, and `renew_next` is given the iterator that it expects.
        let is_renewed = structure.len() == self.0.len()
            && unsafe {
                let rest = (&raw mut rest).cast();
                gst::ffi::gst_structure_map_in_place(structure.as_mut_ptr(), Some(renew_next), rest)
                    != GFALSE
            };
        if !is_renewed {
            structure.remove_all_fields();
            self.set_on(structure);
        }
    }
}

/// Gives a field the next value of `rest`. It ends the walk if that is for another field.
unsafe extern "C" fn renew_next(name: GQuark, old: *mut GValue, rest: *mut c_void) -> gboolean {
    // SAFETY: `rest` is the iterator of `Fields::renew`, and `old` a value of its structure.
    unsafe {
        match (*rest.cast::<std::slice::Iter<'_, (Quark, Value<'_>)>>()).next() {
            Some((wanted, value)) if wanted.into_glib() == name => value.put_into(&mut *old),
            _ => return GFALSE,
        }
    }
    GTRUE
}

/// Fields that are set on every buffer, held where setting them needs no look-up.
#[derive(Debug)]
pub(super) struct Prepared {
    fields: Vec<(Quark, SendValue)>,
    _keeper: Keeper,
}

impl Prepared {
    pub fn new(fields: &gst::StructureRef) -> Self {
        let fields = fields.iter().map(|(name, value)| (Quark::from_str(name), value.clone()));
        Self { fields: fields.collect(), _keeper: Keeper::new() }
    }

    pub fn copy_to<'a>(&'a self, target: &mut Fields<'a>) {
        target.0.extend(self.fields.iter().map(|(name, value)| (*name, value.into())));
    }

    /// Sets the fields beside those that `structure` has.
    pub fn set_on(&self, structure: &mut gst::StructureRef) {
        let mut fields = Fields::new();
        self.copy_to(&mut fields);
        fields.set_on(structure);
    }
}

#[cfg(test)]
mod tests {
    use glib::prelude::*;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn every_kind_of_value_is_the_one_that_glib_makes() {
        gst::init().unwrap();
        let bytes = glib::Bytes::from(&[1u8, 2]);
        let caps = gst::Caps::new_empty_simple("program");
        let mut expected = gst::Structure::builder("fields")
            .field("flag", true)
            .field("int", -7)
            .field("long", u64::MAX - 1)
            .field("double", -0.5)
            .field("text", "Français")
            .field("bytes", &bytes)
            .field("caps", &caps)
            .field("array", gst::Array::new([1, 2]))
            .build();
        let mut made = gst::Structure::new_empty("fields");
        Prepared::new(&expected).set_on(&mut made);
        assert_eq!(made.to_string(), expected.to_string());

        let mut fields = Fields::new();
        Field::new("flag").set(&mut fields, true);
        Field::new("int").set(&mut fields, -7);
        Field::new("long").set(&mut fields, u64::MAX - 1);
        Field::new("double").set(&mut fields, -0.5);
        Field::new("text").set(&mut fields, glib::gstr!("Français"));
        Field::new("bytes").set(&mut fields, &bytes);
        Field::new("caps").set(&mut fields, &caps);
        Field::new("time").set(&mut fields, gst::ClockTime::NONE);
        fields.set_on(&mut made);
        expected.set("time", gst::ClockTime::NONE);

        // A copy outlives the values that it was made of.
        let copy = made.clone();
        drop((made, bytes, caps));
        assert_eq!(copy.to_string(), expected.to_string());
        assert_eq!(copy.get("bytes"), Ok(glib::Bytes::from(&[1u8, 2])));
        assert_eq!(Field::new("int").get_int(&copy), Some(-7));
        assert_eq!(Field::new("double").get_int(&copy), None);
        assert_eq!(Field::new("absent").get::<bool>(&copy), None);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn a_renewed_structure_is_the_same_as_a_new_one(
            metas in prop::collection::vec(prop::collection::vec((0..2usize, 0..9usize), 0..3), 1..40),
        ) {
            gst::init().unwrap();
            let caps = gst::Caps::new_empty_simple("seven");
            let values = [
                7.to_send_value(),
                7u64.to_send_value(),
                "seven".to_send_value(),
                "seventeen".to_send_value(),
                caps.to_send_value(),
                gst::Caps::new_empty_simple("eight").to_send_value(),
                glib::Bytes::from(&[7u8]).to_send_value(),
                gst::Array::new([7]).to_send_value(),
                gst::Array::new([8]).to_send_value(),
            ];
            let mut renewed = gst::Structure::new_empty("fields");
            for meta in metas {
                let mut fields = Fields::new();
                let mut new = gst::Structure::new_empty("fields");
                for (name, value) in meta {
                    Field::new(["a", "b"][name]).set(&mut fields, &values[value]);
                    new.set_value(["a", "b"][name], values[value].clone());
                }
                fields.renew(&mut renewed);
                prop_assert_eq!(renewed.to_string(), new.to_string());
            }
            drop((renewed, values));
            prop_assert!(caps.is_writable());
        }
    }
}
