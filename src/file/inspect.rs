//! What a file holds, where, and when it changes.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::event::{Event, Place, Track};
use super::{Container, Source, report};
use crate::Result;
use crate::bits::Fields;
use crate::carriage::st2020::Received;
use crate::format::rdd6::{self, Tracker};

/// Changes and faults are listed up to this many each, and only counted after.
const MAX_LISTED: usize = 1000;

/// The outcome of [`Source::inspect`]. It displays as a report for people, and serialises as JSON.
#[derive(Debug, Clone, Serialize)]
pub struct Inspection {
    pub(super) container: Container,
    pub(super) streams: Vec<Stream>,
    /// Every kind of ancillary packet, audio metadata or not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) ancillary: Vec<PacketKind>,
    pub(super) damaged: u64,
    pub(super) damage: Vec<String>,
}

impl Inspection {
    /// Whether any audio metadata was found.
    pub fn has_metadata(&self) -> bool {
        !self.streams.is_empty()
    }
}

/// One stream of metadata.
#[derive(Debug, Clone, Default, Serialize)]
pub(super) struct Stream {
    pub format: &'static str,
    #[serde(flatten)]
    pub track: Track,
    pub frames: u64,
    /// Facts about its carriage and extent.
    #[serde(flatten)]
    pub facts: Fields,
    pub first_seen: Place,
    pub summary: String,
    /// The state at the start, with what took some frames to arrive.
    pub state: Value,
    /// That state for people.
    #[serde(skip)]
    pub description: String,
    pub change_count: u64,
    pub changes: Vec<Change>,
    #[serde(skip)]
    latest: Value,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Change {
    #[serde(flatten)]
    pub place: Place,
    pub summary: String,
    pub differences: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct PacketKind {
    pub did: u8,
    pub sdid: u8,
    pub packets: u64,
}

impl Source<'_> {
    /// Reads the whole file and summarises it.
    pub fn inspect(&mut self) -> Result<Inspection> {
        let mut inspector = Inspector::default();
        self.read(&mut |place, event| {
            inspector.take(place, event);
            Ok(())
        })?;
        let Inspector { streams, packets, damaged, damage, .. } = inspector;
        let kind = |((did, sdid), packets)| PacketKind { did, sdid, packets };
        Ok(Inspection {
            container: self.container,
            streams: streams.into_values().collect(),
            ancillary: packets.into_iter().map(kind).collect(),
            damaged,
            damage,
        })
    }
}

#[derive(Default)]
struct Inspector {
    streams: BTreeMap<Track, Stream>,
    rdd6: BTreeMap<Track, Tracker>,
    packets: BTreeMap<(u8, u8), u64>,
    damaged: u64,
    damage: Vec<String>,
}

impl Inspector {
    fn take(&mut self, place: Place, event: Event<'_>) {
        match event {
            Event::Packet { packet, .. } => {
                *self.packets.entry((packet.did(), packet.sdid())).or_default() += 1
            }
            Event::Rdd6 { track, frame, received } => self.take_rdd6(track, place, frame, received),
            Event::Rdd6Document(document) => {
                let (stream, state) = (self.stream("rdd6", event.track(), place), document.state());
                stream.frames = 1;
                stream.observe(place, &state, report::rdd6_table);
            }
            Event::Damage { track, error, .. } => {
                self.damaged += 1;
                if self.damage.len() < MAX_LISTED {
                    self.damage.push(track.locate(place, error).to_string());
                }
            }
        }
    }

    fn take_rdd6(
        &mut self,
        track: Track,
        place: Place,
        frame: &rdd6::Frame,
        received: Option<&Received>,
    ) {
        let mut tracker = self.rdd6.remove(&track).unwrap_or_default();
        let stream = self.stream("rdd6", track, place);
        if let Some(received) = received {
            stream.first_fact("method", || json!(received.method));
            stream.first_fact("line", || received.line.into());
            stream.tally("duplicates", !received.is_new);
        }
        if received.is_none_or(|received| received.is_new) {
            let update = tracker.update(frame);
            stream.frames += 1;
            stream.tally("count_gaps", update.missing_frames != 0);
            if let Some(timecode) = frame.timecode() {
                stream.first_fact("first_timecode", || timecode.to_string().into());
                stream.facts.insert("last_timecode".into(), timecode.to_string().into());
            }
            if update.changed {
                stream.observe(place, &**tracker.state(), report::rdd6_table);
            }
        }
        self.rdd6.insert(track, tracker);
    }

    fn stream(&mut self, format: &'static str, track: Track, first_seen: Place) -> &mut Stream {
        self.streams.entry(track).or_insert_with(|| Stream {
            format,
            track,
            first_seen,
            ..Stream::default()
        })
    }
}

impl Stream {
    fn first_fact(&mut self, name: &str, value: impl FnOnce() -> Value) {
        if !self.facts.contains_key(name) {
            self.facts.insert(name.into(), value());
        }
    }

    fn tally(&mut self, name: &str, happened: bool) {
        self.first_fact(name, || 0.into());
        if happened {
            self.facts[name] = (self.facts[name].as_u64().unwrap_or(0) + 1).into();
        }
    }

    /// Takes a new state. One that only fills in what the last lacked is no change.
    fn observe<S>(&mut self, place: Place, state: &S, describe: fn(&S) -> String)
    where
        S: Serialize + std::fmt::Display,
    {
        let (new, summary) = (json!(state), state.to_string());
        let mut differences = Vec::new();
        compare("", &self.latest, &new, &mut differences);
        if !differences.is_empty() {
            self.change_count += 1;
            if self.changes.len() < MAX_LISTED {
                self.changes.push(Change { place, summary, differences });
            }
        } else if self.change_count == 0 {
            (self.state, self.summary, self.description) = (new.clone(), summary, describe(state));
        } else if self.change_count == self.changes.len() as u64 {
            self.changes
                .last_mut()
                .into_iter()
                .for_each(|change| change.summary.clone_from(&summary));
        }
        self.latest = new;
    }
}

/// Lists what `new` changes in `old`, leaving out names and such that `old` was still waiting for.
fn compare(path: &str, old: &Value, new: &Value, differences: &mut Vec<String>) {
    const ARRIVES_LATE: [&str; 1] = ["description"];
    match (old, new) {
        (Value::Null, _)
            if path.is_empty() || ARRIVES_LATE.iter().any(|key| path.ends_with(key)) => {}
        (Value::Object(old), Value::Object(new)) => {
            let keys = old.keys().chain(new.keys().filter(|key| !old.contains_key(*key)));
            for key in keys {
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
        _ if old == new => {}
        _ => differences.push(format!("{path}: {} -> {}", report::cell(old), report::cell(new))),
    }
}
