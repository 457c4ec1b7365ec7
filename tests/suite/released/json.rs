//! GStreamer values as JSON, and the comparison that lets JSON gain keys.

use gst::prelude::*;
use serde_json::{Value, json};

const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub fn from_structure(fields: &gst::StructureRef) -> Value {
    let mut object = serde_json::Map::new();
    for (name, value) in fields.iter() {
        // As text, a message's `json` could not gain a key.
        let value = if name == "json" {
            serde_json::from_str(value.get().unwrap()).unwrap()
        } else {
            from_value(value)
        };
        object.insert(name.to_string(), value);
    }
    object.into()
}

fn from_value(value: &glib::Value) -> Value {
    if let Ok(list) = value.get::<gst::Caps>() {
        list.iter().map(from_structure).collect()
    } else if let Ok(fields) = value.get::<gst::Structure>() {
        from_structure(&fields)
    } else if let Ok(items) = value.get::<gst::Array>() {
        items.iter().map(|item| from_value(item)).collect()
    } else if let Ok(bytes) = value.get::<glib::Bytes>() {
        digest(&bytes).into()
    } else if let Ok(text) = value.get::<Option<String>>() {
        text.into()
    } else if let Ok(number) = value.get::<f64>() {
        // JSON has no number for the level of silence.
        number.to_string().into()
    } else {
        value.serialize().unwrap().as_str().into()
    }
}

/// Stands for bytes that would make a record large.
pub fn digest(bytes: &[u8]) -> String {
    format!("{} bytes, CRC-32 {:08x}", bytes.len(), CHECKSUM.checksum(bytes))
}

/// Where `today` has lost or changed something of `released`. Objects may have gained keys.
pub fn losses(place: &str, released: &Value, today: &Value) -> Vec<String> {
    let mut found = Vec::new();
    match (released, today) {
        (Value::Object(released), Value::Object(today)) => {
            for (key, value) in released {
                match today.get(key) {
                    Some(other) => found.extend(losses(&format!("{place}.{key}"), value, other)),
                    None => found.push(format!("{place}.{key} is lost")),
                }
            }
        }
        (Value::Array(released), Value::Array(today)) => {
            if released.len() != today.len() {
                found.push(format!("{place} had {} items, has {}", released.len(), today.len()));
            }
            for (index, (value, other)) in released.iter().zip(today).enumerate() {
                found.extend(losses(&format!("{place}[{index}]"), value, other));
            }
        }
        _ if released == today => {}
        _ => found.push(format!("{place} was {released}, is {today}")),
    }
    found
}

#[test]
fn only_added_keys_are_no_loss() {
    let released = json!({"a": [{"b": 1}], "c": null});
    let against = |today| losses("$", &released, &today);
    assert!(against(json!({"a": [{"b": 1, "new": 2}], "c": null, "d": 3})).is_empty());
    assert_eq!(against(json!({"a": [{"b": 2}], "c": null})), ["$.a[0].b was 1, is 2"]);
    assert_eq!(against(json!({"a": [], "c": null})), ["$.a had 1 items, has 0"]);
    assert_eq!(against(json!({"a": [{"b": 1}]})), ["$.c is lost"]);
}
