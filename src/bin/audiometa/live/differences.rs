//! What changed between two states of a stream, in words.

use std::fmt;

use serde_json::Value;

const MAX_DIFFERENCES: usize = 100;

/// Fields that move with every frame, or only repeat what others say.
const IGNORED: [&str; 3] = ["timestamp_seconds", "updates", "language_code"];

/// Fields whose numbers are audio channels, which PMD and ADM count from 1.
const CHANNEL_FIELDS: [&str; 2] = ["source", "tracks"];
const COUNTED_FROM_1: &str = " (channels count from 1)";

/// The characters of the longest value that is worth reading in a line.
const LONGEST_VALUE: usize = 60;

pub struct Difference {
    /// Such as `programme 0`. It is empty for the stream as a whole.
    pub item: String,
    /// Such as `dialnorm from -23 to -24`.
    pub news: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&joined(&self.item, &self.news))
    }
}

pub fn between(old: &Value, new: &Value) -> Vec<Difference> {
    let mut found = Vec::new();
    compare("", "", old, new, &mut found);
    found.truncate(MAX_DIFFERENCES);
    found
}

/// Names each item once, before all that is news about it.
pub fn in_one_line(differences: &[Difference]) -> String {
    let mut parts = Vec::new();
    for group in differences.chunk_by(|one, next| one.item == next.item) {
        let news: Vec<_> = group.iter().map(|difference| difference.news.as_str()).collect();
        parts.push(joined(&group[0].item, &news.join(", ")));
    }
    parts.join("; ")
}

fn compare(item: &str, field: &str, old: &Value, new: &Value, found: &mut Vec<Difference>) {
    if old == new || found.len() >= MAX_DIFFERENCES {
        return;
    }
    match (old, new) {
        (Value::Object(old_fields), Value::Object(new_fields)) => {
            let added = new_fields.keys().filter(|key| !old_fields.contains_key(*key));
            for key in old_fields.keys().chain(added) {
                if !IGNORED.contains(&key.as_str()) {
                    compare(item, &joined(field, key), &old[key], &new[key], found);
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.iter().chain(new).all(Value::is_object) => {
            compare_lists(item, field, old, new, found);
        }
        _ => {
            let (old, new) = (in_words(old), in_words(new));
            let mut news = format!("{field} from {old} to {new}");
            if old.chars().count().max(new.chars().count()) > LONGEST_VALUE {
                news = format!("{field} is different");
            } else if CHANNEL_FIELDS.contains(&field) {
                news += COUNTED_FROM_1;
            }
            found.push(Difference { item: item.into(), news });
        }
    }
}

/// Items are matched by their ids, so that one that leaves does not change all after it.
fn compare_lists(
    owner: &str,
    field: &str,
    old: &[Value],
    new: &[Value],
    found: &mut Vec<Difference>,
) {
    let item = |id: &str| match field {
        "programs" => format!("programme {id}"),
        "tracks" => format!("track {id}{COUNTED_FROM_1}"),
        _ => joined(owner, &format!("{} {id}", field.strip_suffix('s').unwrap_or(field))),
    };
    let (old, new) = (by_id(old), by_id(new));
    for (id, before) in &old {
        match new.get(id) {
            Some(after) => compare(&item(id), "", before, after, found),
            None => found.push(Difference { item: item(id), news: named(before, "is gone") }),
        }
    }
    for (id, after) in &new {
        if !old.contains_key(id) {
            found.push(Difference { item: item(id), news: named(after, "is new") });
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

fn named(item: &Value, news: &str) -> String {
    match item["name"].as_str().or(item["description"].as_str()) {
        Some(name) if !name.is_empty() => format!("'{name}' {news}"),
        _ => news.into(),
    }
}

fn joined(first: &str, second: &str) -> String {
    if first.is_empty() { second.into() } else { format!("{first} {second}") }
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
