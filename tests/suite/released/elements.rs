//! Facts from the registry: elements, pads, properties, counters and typefinders.

use gst::prelude::*;

use super::interface::{CAPS, Facts};

/// GStreamer's classes, whose properties differ between its versions and are not ours to keep.
const BASE_CLASSES: [&str; 4] = ["GstObject", "GstBaseTransform", "GstBaseParse", "GstAggregator"];

pub fn describe(facts: &mut Facts) {
    for feature in gst::Registry::get().features_by_plugin("audiometa") {
        let rank = i32::from(feature.rank());
        if let Some(factory) = feature.downcast_ref::<gst::ElementFactory>() {
            let subject = format!("element {}", factory.name());
            facts.insert(format!("{subject} rank {rank}"));
            describe_element(facts, &subject, factory);
        } else if let Some(finder) = feature.downcast_ref::<gst::TypeFindFactory>() {
            let subject = format!("typefinder {}", finder.name());
            facts.insert(format!("{subject} rank {rank}"));
            for extension in finder.extensions() {
                facts.insert(format!("{subject} extension {extension}"));
            }
            if let Some(caps) = finder.caps() {
                describe_caps(facts, &subject, &caps);
            }
        }
    }
}

fn describe_element(facts: &mut Facts, subject: &str, factory: &gst::ElementFactory) {
    // Autopluggers choose elements by these words.
    for word in factory.klass().split('/') {
        facts.insert(format!("{subject} class {word}"));
    }
    for template in factory.static_pad_templates() {
        let pad = format!("{subject} pad {}", template.name_template());
        facts.insert(format!("{pad} direction {:?}", template.direction()));
        facts.insert(format!("{pad} presence {:?}", template.presence()));
        describe_caps(facts, &pad, &template.caps());
    }
    let element = factory.create().build().unwrap();
    for spec in element.list_properties().iter() {
        if !BASE_CLASSES.contains(&spec.owner_type().name()) {
            let property = format!("{subject} property {}", spec.name());
            describe_property(facts, &property, spec, &element);
        }
    }
    for (name, value) in crate::support::counters(&element).iter() {
        facts.insert(format!("{subject} counter {name} {}", value.type_()));
    }
}

fn describe_caps(facts: &mut Facts, subject: &str, caps: &gst::Caps) {
    if caps.is_any() {
        facts.insert(format!("{subject}{CAPS}ANY"));
    }
    for (fields, features) in caps.iter_with_features() {
        let one = gst::Caps::builder_full()
            .structure_with_features(fields.to_owned(), features.to_owned())
            .build();
        facts.insert(format!("{subject}{CAPS}{one}"));
    }
}

fn describe_property(
    facts: &mut Facts,
    subject: &str,
    spec: &glib::ParamSpec,
    element: &gst::Element,
) {
    facts.insert(format!("{subject} type {}", spec.value_type()));
    facts.insert(format!("{subject} default {}", text_of(spec.default_value())));
    if spec.flags().contains(glib::ParamFlags::READABLE) {
        facts.insert(format!("{subject} readable"));
    }
    // What a new element holds can differ from the default that it declares.
    if spec.flags().contains(glib::ParamFlags::READWRITE) {
        let initial = element.property_value(spec.name());
        facts.insert(format!("{subject} initially {}", text_of(&initial)));
    }
    for state in writable_states(spec.flags()) {
        facts.insert(format!("{subject} writable in {state}"));
    }
    if let Some(range) = range_of(spec) {
        facts.insert(format!("{subject} range {range}"));
    }
    if let Some(class) = glib::EnumClass::with_type(spec.value_type()) {
        for value in class.values() {
            facts.insert(format!("{subject} value {} = {}", value.nick(), value.value()));
        }
    }
    if let Some(class) = glib::FlagsClass::with_type(spec.value_type()) {
        for value in class.values() {
            facts.insert(format!("{subject} flag {} = {}", value.nick(), value.value()));
        }
    }
}

/// Each state is a fact of its own, so that a property may become writable in more of them.
fn writable_states(flags: glib::ParamFlags) -> &'static [&'static str] {
    if !flags.contains(glib::ParamFlags::WRITABLE) {
        &[]
    } else if flags.contains(gst::PARAM_FLAG_MUTABLE_PLAYING) {
        &["ready", "paused", "playing"]
    } else if flags.contains(gst::PARAM_FLAG_MUTABLE_PAUSED) {
        &["ready", "paused"]
    } else {
        &["ready"]
    }
}

fn range_of(spec: &glib::ParamSpec) -> Option<String> {
    if let Some(spec) = spec.downcast_ref::<glib::ParamSpecInt>() {
        return Some(format!("{} to {}", spec.minimum(), spec.maximum()));
    }
    if let Some(spec) = spec.downcast_ref::<glib::ParamSpecUInt>() {
        return Some(format!("{} to {}", spec.minimum(), spec.maximum()));
    }
    if let Some(spec) = spec.downcast_ref::<glib::ParamSpecInt64>() {
        return Some(format!("{} to {}", spec.minimum(), spec.maximum()));
    }
    if let Some(spec) = spec.downcast_ref::<glib::ParamSpecUInt64>() {
        return Some(format!("{} to {}", spec.minimum(), spec.maximum()));
    }
    if let Some(spec) = spec.downcast_ref::<glib::ParamSpecDouble>() {
        return Some(format!("{:?} to {:?}", spec.minimum(), spec.maximum()));
    }
    if let Some(spec) = spec.downcast_ref::<gst::ParamSpecFraction>() {
        return Some(format!("{} to {}", spec.minimum(), spec.maximum()));
    }
    None
}

/// A value in words that are the same in every GStreamer version.
fn text_of(value: &glib::Value) -> String {
    if let Ok(text) = value.get::<Option<String>>() {
        return text.map_or("none".to_owned(), |text| format!("{text:?}"));
    }
    if let Ok(None) = value.get::<Option<gst::Structure>>() {
        return "none".to_owned();
    }
    if let Some((_, choice)) = glib::EnumValue::from_value(value) {
        return choice.nick().to_owned();
    }
    if let Some((_, flags)) = glib::FlagsValue::from_value(value) {
        return flags.iter().map(|flag| flag.nick()).collect::<Vec<_>>().join("+");
    }
    value.serialize().unwrap().into()
}
