//! What a file holds, where, and when it changes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

use super::event::{Event, Signalled, Via};
use super::history::{History, MAX_LISTED, Totals};
use super::stream_id::{Place, StreamId};
use super::track::Track;
use super::{Container, Source, report};
use crate::Result;
use crate::base::bits::Fields;
use crate::carriage::wave;
use crate::format::dbmd::Dbmd;
use crate::format::rdd6::{self, Tracker};
use crate::format::{a52, adm, mpegh, pmd};
use crate::stream::Family;

/// The outcome of [`Source::inspect`]. It displays as a report for people, and serialises as JSON.
#[derive(Debug, Clone, Serialize)]
pub struct Inspection {
    pub(super) container: Container,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) audio: Option<Audio>,
    /// The totals of the first stream of MPEG-H.
    #[serde(flatten)]
    totals: Option<Totals>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) tracks: Vec<Track>,
    pub(super) streams: Vec<History>,
    /// Every kind of ancillary packet, audio metadata or not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) ancillary: Vec<PacketKind>,
    /// Every kind of burst, metadata or not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) bursts: Vec<BurstKind>,
    /// The elements of the first ADM, by name.
    #[serde(skip_serializing_if = "Option::is_none")]
    counts: Option<Fields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) dbmd: Option<Dbmd>,
    pub(super) notes: Vec<String>,
    /// Faults that cost no metadata.
    pub(super) warnings: BTreeSet<String>,
    pub(super) damaged: u64,
    pub(super) damage: Vec<String>,
}

impl Inspection {
    /// Whether any audio metadata was found.
    pub fn has_metadata(&self) -> bool {
        !self.streams.is_empty() || self.dbmd.is_some()
    }
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct PacketKind {
    pub did: u8,
    pub sdid: u8,
    pub packets: u64,
}

/// The bursts of one type on one lane.
#[derive(Debug, Clone, Serialize)]
pub(super) struct BurstKind {
    #[serde(flatten)]
    pub track: StreamId,
    pub data_type: u8,
    pub name: &'static str,
    pub word_bits: u32,
    pub bursts: u64,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Audio {
    pub channels: usize,
    pub rate: u32,
    pub bits: usize,
    pub float: bool,
    pub samples: u64,
}

impl Source<'_> {
    /// Reads the whole file and summarises it.
    pub fn inspect(&mut self) -> Result<Inspection> {
        let mut inspector = Inspector::default();
        self.read(&mut |place, event| {
            inspector.take(place, event);
            Ok(())
        })?;
        Ok(inspector.finish(self.container))
    }
}

impl Inspector {
    /// What is known so far of one stream.
    pub(super) fn history(&self, track: StreamId, format: Family) -> Option<&History> {
        self.streams.0.get(&(track, format))
    }

    pub(super) fn finish(self, container: Container) -> Inspection {
        let Inspector {
            dbmd,
            audio,
            tracks,
            streams,
            packets,
            bursts,
            damaged,
            damage,
            notes,
            counts,
            warnings,
            ..
        } = self;
        let kind = |((did, sdid), packets)| PacketKind { did, sdid, packets };
        Inspection {
            container,
            dbmd,
            audio,
            tracks,
            totals: streams.0.values().find_map(|stream| stream.totals),
            streams: streams.0.into_values().collect(),
            ancillary: packets.into_iter().map(kind).collect(),
            bursts: bursts.into_values().collect(),
            damaged,
            damage,
            notes,
            counts,
            warnings,
        }
    }
}

#[derive(Default)]
pub(super) struct Inspector {
    audio: Option<Audio>,
    tracks: Vec<Track>,
    dbmd: Option<Dbmd>,
    streams: Histories,
    ac3: BTreeMap<StreamId, Arc<a52::Period>>,
    rdd6: BTreeMap<StreamId, Tracker>,
    pmd: BTreeMap<StreamId, pmd::Model>,
    adm: BTreeMap<StreamId, Arc<adm::Document>>,
    counts: Option<Fields>,
    warnings: BTreeSet<String>,
    packets: BTreeMap<(u8, u8), u64>,
    bursts: BTreeMap<(StreamId, u8, u32), BurstKind>,
    damaged: u64,
    damage: Vec<String>,
    notes: Vec<String>,
}

#[derive(Default)]
struct Histories(BTreeMap<(StreamId, Family), History>);

impl Histories {
    fn get(&mut self, format: Family, track: StreamId, first_seen: Place) -> &mut History {
        self.0.entry((track, format)).or_insert_with(|| History::new(format, track, first_seen))
    }
}

impl Inspector {
    pub(super) fn take(&mut self, place: Place, event: Event<'_>) {
        match event {
            Event::Dbmd(dbmd) => self.dbmd = Some(dbmd.clone()),
            Event::Track(track) => self.tracks.push(track.clone()),
            Event::Syncframe { track, .. } => {
                self.streams.get(Family::Ac3, track, place).frames += 1
            }
            Event::Ac3 { track, period, .. } => self.take_ac3(track, place, period),
            Event::Audio { format, samples, .. } => {
                let wave::Format { channels, rate, sample_bytes, is_float } = *format;
                self.audio = Some(Audio {
                    channels,
                    rate,
                    bits: 8 * sample_bytes,
                    float: is_float,
                    samples: samples.unwrap_or(0),
                });
            }
            Event::Packet { packet, .. } => {
                *self.packets.entry((packet.did(), packet.sdid())).or_default() += 1
            }
            Event::Burst { track, burst } => {
                let data_type = burst.data_type();
                let name = burst.type_name();
                let word_bits = burst.word_bits;
                let new = BurstKind { track, data_type, name, word_bits, bursts: 0 };
                self.bursts.entry((track, data_type, word_bits)).or_insert(new).bursts += 1;
            }
            Event::Rdd6 { track, frame, via } => self.take_rdd6(track, place, frame, via),
            Event::Rdd6Document(document) => {
                let stream = self.streams.get(Family::Rdd6, event.track(), place);
                stream.frames = 1;
                if self.dbmd.is_some() {
                    stream.first_fact("carried_in", || "dbmd".into());
                }
                stream.observe(place, &document.state(), false, report::rdd6::describe);
            }
            Event::PmdSet { .. } | Event::Unread(_) => {}
            Event::Breach { error, .. } => self.warn(error),
            Event::Adm { track, document, samples, .. } => {
                self.take_adm(track, place, document, samples)
            }
            Event::Mpegh { track, update, setups, signalled } => {
                self.take_mpegh(track, place, update, setups, signalled)
            }
            Event::Pmd { track, model, samples } => self.take_pmd(track, place, model, samples),
            Event::Damage { track, error, .. } => {
                self.damaged += 1;
                if self.damage.len() < MAX_LISTED {
                    self.damage.push(track.locate(place, error).to_string());
                }
            }
            Event::Note(note) => self.notes.push(note.to_owned()),
        }
    }

    fn take_rdd6(&mut self, track: StreamId, place: Place, frame: &rdd6::Frame, via: Via<'_>) {
        let tracker = self.rdd6.entry(track).or_default();
        let stream = self.streams.get(Family::Rdd6, track, place);
        match via {
            Via::Serial => {}
            Via::DolbyE(_) => stream.first_fact("carried_in", || "Dolby E".into()),
            Via::Ancillary(received) => {
                stream.first_fact("method", || json!(received.method));
                stream.first_fact("line", || received.line.into());
                stream.tally("duplicates", !received.is_new);
                if !received.is_new {
                    return;
                }
            }
        }
        let before = tracker.state().clone();
        let update = tracker.update(frame);
        stream.frames += 1;
        stream.tally("count_gaps", update.missing_frames != 0);
        stream.span("timecode", frame.timecode().map(|timecode| timecode.to_string().into()));
        if update.changed {
            let is_change = stream.frames > 1 && !before.is_part_of(tracker.state());
            stream.observe(place, &**tracker.state(), is_change, report::rdd6::describe);
        }
    }

    fn take_ac3(&mut self, track: StreamId, place: Place, period: &Arc<a52::Period>) {
        let stream = self.streams.get(Family::Ac3, track, place);
        stream.tally("periods", true);
        let before = self.ac3.insert(track, period.clone());
        if before.as_ref().is_some_and(|before| Arc::ptr_eq(before, period)) {
            return;
        }
        if before.is_none() {
            stream.title = period.codec().to_string();
        }
        let state = period.state();
        if !stream.is_at(&state) {
            stream.observe(place, &state, before.is_some(), report::ac3::describe);
        }
    }

    fn take_mpegh(
        &mut self,
        track: StreamId,
        place: Place,
        update: mpegh::Update,
        setups: &[Arc<mpegh::Setup>],
        signalled: Option<&Signalled>,
    ) {
        let stream = self.streams.get(Family::Mpegh, track, place);
        stream.frames += 1;
        let totals = stream.totals.get_or_insert_default();
        totals.access_units += 1;
        totals.random_access_points += u64::from(update.is_random_access);
        totals.samples += u64::from(update.samples);
        if let Some(signalled) = signalled.filter(|signalled| signalled.is_new) {
            stream.first_fact("program", || signalled.program.into());
            stream.first_fact("first_pts", || signalled.pts.into());
            stream.first_fact("descriptors", || {
                signalled.descriptors.iter().map(|each| json!(each.kind())).collect()
            });
            stream.tally("pmt_versions", true);
        }
        if let Some(setup) = setups.first().filter(|_| update.changed) {
            stream.first_fact("streams", || setups.len().into());
            stream.observe(place, &**setup, stream.frames > 1, report::mpegh::describe);
        }
    }

    fn warn(&mut self, fault: impl ToString) {
        if self.warnings.len() < MAX_LISTED {
            self.warnings.insert(fault.to_string());
        }
    }

    fn take_adm(
        &mut self,
        track: StreamId,
        place: Place,
        document: &Arc<adm::Document>,
        samples: Option<u64>,
    ) {
        let stream = self.streams.get(Family::Adm, track, place);
        stream.frames += 1;
        stream.note_length(samples);
        if self
            .adm
            .insert(track, document.clone())
            .is_some_and(|before| Arc::ptr_eq(&before, document))
            || stream.frames > 1 && stream.is_at(&**document)
        {
            return;
        }
        stream.observe(place, &**document, stream.frames > 1, report::adm::describe);
        self.counts.get_or_insert_with(|| document.counts());
        for fault in document.faults() {
            self.warn(fault);
        }
    }

    fn take_pmd(
        &mut self,
        track: StreamId,
        place: Place,
        model: &pmd::Model,
        samples: Option<u64>,
    ) {
        let stream = self.streams.get(Family::Pmd, track, place);
        stream.frames += 1;
        stream.note_length(samples);
        stream.tally("frames_with_updates", !model.updates.is_empty());
        stream.span("timestamp", model.identity.as_ref().map(|identity| identity.timestamp.into()));
        match self.pmd.get(&track) {
            Some(before) if before.has_settings_of(model) => return,
            before => stream.observe(
                place,
                model,
                before.is_some_and(|before| !before.is_part_of(model)),
                report::pmd::describe,
            ),
        }
        self.pmd.insert(track, model.clone());
    }
}
