//! A state's JSON as GStreamer values, so that the two forms cannot differ.

use gst::prelude::*;
use serde_json::Value;

use super::field::Field;

/// An object as a structure. Keys get hyphens for underscores, and nulls and empty arrays are left
/// out.
pub(crate) fn from_json(name: &str, object: &Value) -> gst::Structure {
    let mut structure = gst::Structure::new_empty(name);
    for (key, value) in object.as_object().into_iter().flatten() {
        let key = key.replace('_', "-");
        if let Some(value) = convert(&key, value) {
            structure.set_value(&key, value);
        }
    }
    structure
}

fn convert(key: &str, value: &Value) -> Option<glib::SendValue> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(flag) => flag.to_send_value(),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => {
                i32::try_from(whole).map_or(whole.to_send_value(), |n| n.to_send_value())
            }
            None => number.as_f64()?.to_send_value(),
        },
        Value::String(text) if text == "-inf" && key.ends_with("-db") => {
            f64::NEG_INFINITY.to_send_value()
        }
        Value::String(text) => text.replace('\0', "").to_send_value(),
        // Caps are the one list of structures that is shared and not copied with each buffer.
        Value::Array(items) if items.iter().any(Value::is_object) => {
            let name = key.strip_suffix('s').unwrap_or(key);
            items.iter().map(|item| from_json(name, item)).collect::<gst::Caps>().to_send_value()
        }
        Value::Array(items) if items.is_empty() => return None,
        Value::Array(items) => {
            gst::Array::from_values(items.iter().filter_map(|item| convert(key, item)))
                .to_send_value()
        }
        Value::Object(_) => from_json(key, value).to_send_value(),
    })
}

/// Tells at no cost that two metas came from one writer, which shares its lists between them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Revision(Option<[Option<gst::Caps>; 2]>);

impl Revision {
    /// The first of `lists` must be there.
    pub(super) fn of(fields: &gst::StructureRef, lists: [&Field; 2]) -> Self {
        Self(Some(lists.map(|name| name.get(fields))).filter(|[first, _]| first.is_some()))
    }

    pub fn is(&self, other: &Self) -> bool {
        let addresses = |revision: &Self| {
            Some(
                revision.0.as_ref()?.each_ref().map(|list| list.as_ref().map(|caps| caps.as_ptr())),
            )
        };
        self.0.is_some() && addresses(self) == addresses(other)
    }
}

/// It is no part of a meta's value.
impl PartialEq for Revision {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Revision {}
