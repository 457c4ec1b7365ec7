//! Values for the elements' properties, found by the type of each.

use gst::glib::{self, ParamSpec, Value};
use gst::prelude::*;

use super::super::dice::Dice;
use super::super::jobs::{LAYOUTS, OVERRIDES, TECH_3392_PROFILES};

/// Documents by name. The last two are refused by every element.
const DOCUMENTS: &[(&str, &str)] = &[
    ("rdd6", include_str!("../../../examples/programme.xml")),
    ("advert", include_str!("../../../examples/advert.xml")),
    ("pmd", include_str!("../../../examples/mix.xml")),
    ("full", include_str!("../../../tests/data/released/files/pmd-full.xml")),
    ("adm", include_str!("../../../examples/drama.xml")),
    ("emission", include_str!("../../../examples/emission.xml")),
    ("empty", ""),
    ("cut", "<rdd6><"),
];

/// For the properties whose text has no list of its own.
const TEXTS: &[&str] = &["", "1", "2", "en", "APR_1001", "AO_1001,AO_1002", "0d19", "c001a5", "é"];
/// Each is clamped to the range of its property.
const NUMBERS: &[u64] = &[0, 1, 2, 3, 7, 9, 14, 33, 572, 1_000_000, 40_000_000, u64::MAX];

/// The classes of GStreamer, whose properties are not ours to test.
const STOCK_CLASSES: &[&str] = &[
    "GstObject",
    "GstQueue",
    "GstAggregator",
    "GstBaseTransform",
    "GstRTPBasePayload",
    "GstRTPBaseDepayload",
];

pub fn document(name: &str) -> &'static str {
    DOCUMENTS.iter().find(|(own, _)| *own == name).unwrap().1
}

/// Sets one property, and reads one.
pub fn change(element: &gst::Element, dice: &mut Dice<'_>) {
    let mut specs = element.list_properties().to_vec();
    specs.retain(|spec| {
        let is_ours = !STOCK_CLASSES.contains(&spec.owner_type().name());
        // `location` would have a script read the machine's files.
        is_ours && spec.name() != "location" || ["mtu", "max-ptime"].contains(&spec.name())
    });
    // GLib does not promise an order.
    specs.sort_by_key(|spec| spec.name().to_owned());
    if specs.is_empty() {
        return;
    }
    let spec = dice.pick(&specs);
    if spec.flags().contains(glib::ParamFlags::WRITABLE) {
        element.set_property_from_value(spec.name(), &value_for(&spec, dice));
    }
    element.property_value(spec.name());
}

fn value_for(spec: &ParamSpec, dice: &mut Dice<'_>) -> Value {
    if spec.is::<glib::ParamSpecString>() {
        text_for(spec.name(), dice).to_value()
    } else if spec.is::<glib::ParamSpecBoolean>() {
        dice.one_in(2).to_value()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecEnum>() {
        let class = spec.enum_class();
        class.values()[usize::from(dice.roll()) % class.values().len()].to_value(&class)
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecFlags>() {
        let (class, chosen) = (spec.flags_class(), u32::from(dice.roll()));
        let mut builder = class.builder();
        for flag in class.values().iter().filter(|flag| flag.value() & chosen != 0) {
            builder = builder.set(flag.value());
        }
        builder.build().unwrap()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecUInt>() {
        number(spec.minimum(), spec.maximum(), dice).to_value()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecInt>() {
        number(spec.minimum(), spec.maximum(), dice).to_value()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecUInt64>() {
        number(spec.minimum(), spec.maximum(), dice).to_value()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecInt64>() {
        number(spec.minimum(), spec.maximum(), dice).to_value()
    } else if let Some(spec) = spec.downcast_ref::<glib::ParamSpecDouble>() {
        dice.pick(&[spec.minimum(), spec.default_value(), spec.maximum()]).to_value()
    } else if let Some(spec) = spec.downcast_ref::<gst::ParamSpecFraction>() {
        let (numerator, denominator) =
            dice.pick(&[(0, 1), (1, 1), (25, 1), (60_000, 1001), (999, 1)]);
        gst::Fraction::new(numerator, denominator).clamp(spec.minimum(), spec.maximum()).to_value()
    } else {
        panic!("no values are known for the type of {}", spec.name())
    }
}

fn number<T: TryFrom<u64> + Ord + Copy>(least: T, most: T, dice: &mut Dice<'_>) -> T {
    match dice.pick(NUMBERS) {
        0 => least,
        number => T::try_from(number).map_or(most, |number| number.clamp(least, most)),
    }
}

fn text_for(property: &str, dice: &mut Dice<'_>) -> Option<&'static str> {
    if dice.one_in(8) {
        return None;
    }
    Some(match property {
        "document" => dice.pick(DOCUMENTS).1,
        "overrides" => dice.pick(OVERRIDES),
        "layout" => dice.pick(LAYOUTS),
        "profile" => dice.pick(&[TECH_3392_PROFILES, &["bs2168", "atmos", "dolby-e"]].concat()),
        _ => dice.pick(TEXTS),
    })
}
