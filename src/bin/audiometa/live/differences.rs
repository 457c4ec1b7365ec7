//! What changed between two states of a stream, in words.

use serde_json::Value;

const MAX_DIFFERENCES: usize = 100;

/// Fields that move with every frame, or only repeat what others say.
const IGNORED: [&str; 3] = ["timestamp_seconds", "updates", "language_code"];

/// Fields whose numbers are audio channels, which PMD and ADM count from 1.
const CHANNEL_FIELDS: [&str; 3] = ["source", "track", "tracks"];

/// The characters of the longest value that is worth reading in a line.
const LONGEST_VALUE: usize = 60;

/// Phrases such as `programme 0 dialnorm from -23 to -24`.
pub fn between(old: &Value, new: &Value) -> Vec<String> {
    let mut phrases = Vec::new();
    compare("", old, new, &mut phrases);
    phrases.truncate(MAX_DIFFERENCES);
    phrases
}

fn compare(path: &str, old: &Value, new: &Value, phrases: &mut Vec<String>) {
    if old == new || phrases.len() >= MAX_DIFFERENCES {
        return;
    }
    match (old, new) {
        (Value::Object(old_fields), Value::Object(new_fields)) => {
            let added = new_fields.keys().filter(|key| !old_fields.contains_key(*key));
            for key in old_fields.keys().chain(added) {
                if !IGNORED.contains(&key.as_str()) {
                    compare(&field_path(path, key), &old[key], &new[key], phrases);
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.iter().chain(new).all(Value::is_object) => {
            compare_lists(path, old, new, phrases);
        }
        _ => {
            let (old, new) = (in_words(old), in_words(new));
            if old.chars().count().max(new.chars().count()) > LONGEST_VALUE {
                phrases.push(format!("{path} is different"));
            } else {
                phrases.push(format!("{path} from {old} to {new}"));
            }
        }
    }
}

/// Items are matched by their ids, so that one that leaves does not change all after it.
fn compare_lists(path: &str, old: &[Value], new: &[Value], phrases: &mut Vec<String>) {
    let noun = path.strip_suffix('s').unwrap_or(path);
    let (old, mut new) = (by_id(old), by_id(new));
    for (id, before) in old {
        match new.get_mut(&id).map(Value::take) {
            Some(after) => compare(&format!("{noun} {id}"), &before, &after, phrases),
            None => phrases.push(format!("{noun} {id}{} is gone", name_of(&before))),
        }
    }
    for (id, after) in new {
        if !after.is_null() {
            phrases.push(format!("{noun} {id}{} is new", name_of(&after)));
        }
    }
}

/// An item without an id of its own goes by its place in the list.
fn by_id(items: &[Value]) -> serde_json::Map<String, Value> {
    let mut found = serde_json::Map::new();
    for (index, item) in items.iter().enumerate() {
        let id = match item.get("id").or(item.get("track")) {
            Some(Value::String(id)) => id.clone(),
            Some(Value::Number(id)) => id.to_string(),
            _ => index.to_string(),
        };
        found.insert(id, item.clone());
    }
    found
}

fn name_of(item: &Value) -> String {
    match item["name"].as_str().or(item["description"].as_str()) {
        Some(name) if !name.is_empty() => format!(" '{name}'"),
        _ => String::new(),
    }
}

fn field_path(path: &str, key: &str) -> String {
    let words = match key {
        "programs" => "programmes".into(),
        _ if CHANNEL_FIELDS.contains(&key) => format!("{key} (counted from 1)"),
        _ => key.to_owned(),
    };
    format!("{path} {words}").trim_start().into()
}

fn in_words(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::String(text) => format!("'{text}'"),
        _ => value.to_string(),
    }
}
