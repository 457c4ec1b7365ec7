//! What an inspection keeps of one stream: its first state, and how that changes.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::report::table::cell;
use super::stream_id::{Place, StreamId};
use crate::base::bits::Fields;
use crate::stream::Family;

/// Changes and faults are listed up to this many each, and only counted after.
pub(super) const MAX_LISTED: usize = 1000;

/// What is known of one stream of metadata.
#[derive(Debug, Clone, Serialize)]
pub(super) struct History {
    #[serde(serialize_with = "serialize_name")]
    pub format: Family,
    /// What reports call the format.
    #[serde(skip)]
    pub title: String,
    #[serde(flatten)]
    pub track: StreamId,
    pub frames: u64,
    #[serde(flatten)]
    pub totals: Option<Totals>,
    /// Facts about its carriage and extent.
    #[serde(flatten)]
    pub facts: Fields,
    pub first_seen: Place,
    pub summary: String,
    /// The state at the start, with what took some frames to arrive.
    pub state: Value,
    /// The state at the start, as text for people.
    #[serde(skip)]
    pub description: String,
    pub change_count: u64,
    pub changes: Vec<Change>,
    /// How many frames had each length in samples.
    #[serde(skip)]
    lengths: BTreeMap<u64, u64>,
    #[serde(skip)]
    latest: Value,
}

/// The extent of a stream of MPEG-H.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct Totals {
    pub access_units: u64,
    pub random_access_points: u64,
    pub samples: u64,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Change {
    #[serde(flatten)]
    pub place: Place,
    pub summary: String,
    pub differences: Vec<String>,
}

fn serialize_name<S: Serializer>(family: &Family, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(family.name())
}

impl History {
    pub fn new(format: Family, track: StreamId, first_seen: Place) -> Self {
        Self {
            format,
            title: format.title().into(),
            track,
            first_seen,
            frames: 0,
            totals: None,
            facts: Fields::new(),
            summary: String::new(),
            state: Value::Null,
            description: String::new(),
            change_count: 0,
            changes: Vec::new(),
            lengths: BTreeMap::new(),
            latest: Value::Null,
        }
    }

    pub fn first_fact(&mut self, name: &str, value: impl FnOnce() -> Value) {
        if !self.facts.contains_key(name) {
            self.facts.insert(name.into(), value());
        }
    }

    pub fn tally(&mut self, name: &str, happened: bool) {
        self.first_fact(name, || 0.into());
        if happened {
            self.facts[name] = (self.facts[name].as_u64().unwrap_or(0) + 1).into();
        }
    }

    /// Works out the frame rate from the lengths of frames in samples.
    pub fn note_length(&mut self, samples: Option<u64>) {
        if let Some(samples) = samples {
            *self.lengths.entry(samples).or_default() += 1;
            self.facts.insert(
                "frame_rate".into(),
                json!(crate::base::time::FrameRate::of_frames(&self.lengths)),
            );
        }
    }

    /// Whether `state` is the latest.
    pub fn is_at(&self, state: &impl Serialize) -> bool {
        self.latest == json!(state)
    }

    /// Keeps the first and the last of a running value.
    pub fn span(&mut self, name: &str, value: Option<Value>) {
        if let Some(value) = value {
            self.first_fact(&format!("first_{name}"), || value.clone());
            self.facts.insert(format!("last_{name}"), value);
        }
    }

    /// Takes a new state, which is no change if it only fills in what the last was waiting for.
    pub fn observe<S: Serialize + Display>(
        &mut self,
        place: Place,
        state: &S,
        is_change: bool,
        describe: fn(&S) -> String,
    ) {
        self.change_count += u64::from(is_change);
        if self.change_count > MAX_LISTED as u64 {
            return;
        }
        let new = json!(state);
        let summary = state.to_string();
        if is_change {
            let mut differences = Vec::new();
            compare("", &self.latest, &new, &mut differences);
            self.changes.push(Change { place, summary, differences });
        } else if let Some(change) = self.changes.last_mut() {
            change.summary = summary;
        } else {
            self.state = new.clone();
            self.summary = summary;
            self.description = describe(state);
        }
        self.latest = new;
    }
}

/// Lists what `new` changes in `old`.
fn compare(path: &str, old: &Value, new: &Value, differences: &mut Vec<String>) {
    const ALWAYS_MOVING: [&str; 2] = ["timestamp_seconds", "updates"];
    const MAX_DIFFERENCES: usize = 100;
    match (old, new) {
        _ if old == new
            || ALWAYS_MOVING.contains(&path)
            || differences.len() >= MAX_DIFFERENCES => {}
        (Value::Object(old), Value::Object(new)) => {
            for key in old.keys().chain(new.keys().filter(|key| !old.contains_key(*key))) {
                let [old, new] = [old, new].map(|fields| fields.get(key).unwrap_or(&Value::Null));
                compare(format!("{path} {key}").trim_start(), old, new, differences);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                let id = new.get("id").cloned().unwrap_or(index.into());
                compare(&format!("{path}[{id}]"), old, new, differences);
            }
        }
        _ => differences.push(format!("{path}: {} -> {}", cell(old), cell(new))),
    }
}
