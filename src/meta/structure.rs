//! A state's JSON as GStreamer values, so that the two forms cannot differ.

use gst::prelude::*;
use serde_json::Value;

/// An object as a structure. Keys get hyphens for underscores, and nulls are left out.
pub(super) fn from_json(name: &str, object: &Value) -> gst::Structure {
    let mut structure = gst::Structure::new_empty(name);
    for (key, value) in object.as_object().into_iter().flatten() {
        let key = key.replace('_', "-");
        if let Some(value) = convert(&key, value) {
            structure.set_value(&key, value);
        }
    }
    structure
}

/// Sets every field of `source` on `target`.
pub(super) fn copy_fields(source: &gst::StructureRef, target: &mut gst::StructureRef) {
    for (name, value) in source.iter() {
        target.set_value(name, value.clone());
    }
}

fn convert(key: &str, value: &Value) -> Option<glib::SendValue> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(flag) => flag.to_send_value(),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => i32::try_from(whole).map_or(whole.to_send_value(), |n| n.to_send_value()),
            None => number.as_f64()?.to_send_value(),
        },
        Value::String(text) if text == "-inf" && key.ends_with("-db") => {
            f64::NEG_INFINITY.to_send_value()
        }
        Value::String(text) => text.replace('\0', "").to_send_value(),
        Value::Array(items) => {
            let key = key.strip_suffix('s').unwrap_or(key);
            gst::Array::from_values(items.iter().filter_map(|item| convert(key, item))).to_send_value()
        }
        Value::Object(_) => from_json(key, value).to_send_value(),
    })
}
