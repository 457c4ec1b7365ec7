//! Every rule that a file breaks.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::Serialize;

use super::Source;
use super::event::{Event, Signalled, Via};
use super::stream_id::{Place, StreamId};
use super::vanc_rules::VancRules;
use crate::carriage::ts;
use crate::error::ensure;
use crate::format::a52::{Period, Signalling};
use crate::format::adm::{AnyProfile, Document, Essence, Profile};
use crate::format::mpegh;
use crate::format::pmd::{Model, Payload};
use crate::format::rdd6::{Frame, Tracker};
use crate::{Finding, Result};

/// Findings that differ in their text are listed up to this many, and only counted after.
const MAX_FINDINGS: usize = 1000;

/// What to check beyond each format's own standard.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Checks {
    /// The profile for ADM. Without one, it is level 4 with all types.
    pub profile: Option<Profile>,
    /// A profile for ADM that need not be one of Tech 3392. It takes the place of `profile`.
    pub any_profile: Option<AnyProfile>,
    /// Measure each programme, and find those further than this many LU from what they declare.
    pub loudness_tolerance: Option<f64>,
    /// Find where the programmes disagree with those of another file, of any format.
    pub against: Option<super::Outline>,
}

/// The outcome of [`Source::validate`].
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// The frames, sets or documents that were checked. With none, the file has no metadata.
    pub checked: u64,
    /// What is wrong, in the order it was first seen.
    pub findings: Vec<Finding>,
    /// Findings past the first thousand.
    pub unlisted: u64,
    /// Why some metadata cannot be in the file, or was not used.
    pub notes: Vec<String>,
    /// For ADM, the lowest level and the fewest types of Tech 3392 that it meets, if it meets any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tightest: Option<Profile>,
    /// Each programme's loudness, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub loudness: Vec<crate::render::Measurement>,
}

impl Validation {
    /// Whether the file has metadata, and nothing is wrong with it.
    pub fn is_fine(&self) -> bool {
        self.checked > 0 && self.findings.is_empty()
    }
}

impl Source<'_> {
    /// Checks the metadata and its carriage against their standards.
    pub fn validate(&mut self, checks: &Checks) -> Result<Validation> {
        self.validate_watched(checks, &mut |_, _| {})
    }

    /// The same, and shows `watch` each event, which spares another job its own reading.
    pub(super) fn validate_watched(
        &mut self,
        checks: &Checks,
        watch: &mut dyn FnMut(Place, Event<'_>),
    ) -> Result<Validation> {
        let profile = checks.any_profile.or(checks.profile.map(AnyProfile::Tech3392));
        let mut validator =
            Validator { profile: profile.unwrap_or_default(), ..Validator::default() };
        self.read(&mut |place, event| {
            validator.take(place, event);
            watch(place, event);
            Ok(())
        })?;
        ensure!(
            profile.is_none() || !validator.adm.is_empty(),
            NotFound,
            "no ADM found to check against the profile"
        );
        let tightest =
            validator.adm.values().map(|checked| checked.tightest).reduce(|a, b| Some(a?.with(b?)));
        let mut validation = Validation { tightest: tightest.flatten(), ..validator.validation };
        if let Some(other) = &checks.against {
            validation.findings.extend(self.outline()?.0.compare(&other.0));
        }
        if let Some(tolerance) = checks.loudness_tolerance {
            let report = self.check_loudness(tolerance, validation.checked > 0)?;
            validation.loudness = report.measurements;
            validation.findings.extend(report.findings);
            validation.notes.extend(report.notes);
        }
        Ok(validation)
    }
}

#[derive(Default)]
struct Validator {
    validation: Validation,
    /// Where in the findings each distinct one is.
    index: BTreeMap<(StreamId, String, String), usize>,
    rdd6: BTreeMap<StreamId, Tracker>,
    vanc: VancRules,
    pmd: BTreeMap<StreamId, CheckedModel>,
    adm: BTreeMap<StreamId, CheckedDocument>,
    profile: AnyProfile,
    /// The profile's notes that have been passed on.
    profile_notes: BTreeSet<String>,
    /// By PID, since a transport stream may have several streams of PCM.
    essences: BTreeMap<Option<u16>, Essence>,
    ac3: BTreeMap<StreamId, (Arc<Period>, Vec<Signalling>)>,
    unchecked_tables: BTreeSet<StreamId>,
}

/// The latest model of a stream, kept so that one with the same settings need not be checked again.
struct CheckedModel {
    model: Model,
    findings: Vec<Finding>,
}

/// The latest document of a stream.
struct CheckedDocument {
    document: Arc<Document>,
    /// The tightest profile that all the stream's documents so far meet.
    tightest: Option<Profile>,
}

impl Validator {
    fn take(&mut self, place: Place, event: Event<'_>) {
        if let Event::Rdd6 { track, via: Via::Ancillary(received), .. } = event {
            for finding in self.vanc.frame(track, place, received) {
                self.add(track, place, finding);
            }
        }
        let findings = match event {
            _ if event.is_repeat() => return,
            // In ST 2110, metadata often has a flow to itself, and describes the audio of others.
            Event::Audio { track: StreamId { port: Some(_), pid: None, .. }, .. } => return,
            Event::Audio { track, format, samples } => {
                let essence = format.essence(samples.unwrap_or(0));
                self.essences.insert(
                    track.pid,
                    Essence { duration: samples.and(essence.duration), ..essence },
                );
                return;
            }
            Event::Syncframe { .. } => return self.validation.checked += 1,
            Event::Ac3 { track, period, signalling } => self.check_ac3(track, period, signalling),
            Event::Adm { track, document, parts, .. } => {
                let mut findings = self.check_adm(track, document);
                // A profile may rule on the type of frame, which shows only in what was sent.
                if let Some(part) = parts.last() {
                    for finding in part.validate_by(self.profile, Essence::default()).findings {
                        if finding.element == "frameHeader"
                            && findings.iter().all(|known| known.message != finding.message)
                        {
                            findings.push(finding);
                        }
                    }
                }
                findings
            }
            Event::Note(note) => return self.validation.notes.push(note.to_owned()),
            Event::Pmd { track, model, .. } => self.check_pmd(track, model),
            Event::PmdSet { set, .. }
                if !set.payloads().any(|payload| matches!(payload, Payload::Version(_))) =>
            {
                vec![Finding::new("RDD 49", "5.14", "set", "has no version payload")]
            }
            Event::Rdd6 { track, frame, .. } => self.check_rdd6(track, frame),
            Event::Rdd6Document(document) => {
                self.validation.checked += 1;
                return self.validation.findings.extend(document.frame.validate());
            }
            Event::Packet { track, packet } => self.vanc.packet(track, place, packet),
            Event::Track(_)
            | Event::Dbmd(_)
            | Event::Burst { .. }
            | Event::PmdSet { .. }
            | Event::Unread(_) => {
                return;
            }
            Event::Mpegh { track, update, setups, signalled } => {
                self.check_mpegh(track, update, setups, signalled)
            }
            Event::Damage { rule, error, .. } | Event::Breach { rule, error, .. } => {
                vec![Finding::new(rule.standard, rule.clause, "stream", error)]
            }
        };
        for finding in findings {
            self.add(event.track(), place, finding);
        }
    }

    fn check_rdd6(&mut self, track: StreamId, frame: &Frame) -> Vec<Finding> {
        self.validation.checked += 1;
        let mut findings = frame.validate();
        if self.rdd6.entry(track).or_default().update(frame).missing_frames != 0 {
            findings.push(Finding::new("RDD 6", "5.1.1", "frame_count", "does not rise by one"));
        }
        findings
    }

    fn check_ac3(
        &mut self,
        track: StreamId,
        period: &Arc<Period>,
        signalling: &[Signalling],
    ) -> Vec<Finding> {
        if self
            .ac3
            .get(&track)
            .is_some_and(|known| Arc::ptr_eq(&known.0, period) && known.1 == signalling)
        {
            return Vec::new();
        }
        self.ac3.insert(track, (period.clone(), signalling.to_vec()));
        let mut findings = period.validate();
        findings.extend(signalling.iter().flat_map(|each| each.check(period)));
        findings
    }

    /// The PCM that a stream describes, if it is in any.
    fn essence_of(&self, track: StreamId) -> Essence {
        self.essences.get(&track.pid).copied().unwrap_or_default()
    }

    /// A PMT may run ahead of the audio, so the two are compared where decoding can start.
    fn check_mpegh(
        &mut self,
        track: StreamId,
        update: mpegh::Update,
        setups: &[Arc<mpegh::Setup>],
        signalled: Option<&Signalled>,
    ) -> Vec<Finding> {
        self.validation.checked += 1;
        let mut findings = Vec::new();
        for setup in setups.iter().filter(|_| update.changed) {
            let profile = setup.config().profile;
            if profile.parts().is_none() {
                let fault = format_args!("the {profile} names no profile and level that is known");
                findings.push(Finding::new("H.222.0", "2.6.107", "config", fault));
            }
        }
        let Some((signalled, setup)) = signalled.zip(setups.first()) else { return findings };
        if update.changed || signalled.is_new {
            self.unchecked_tables.insert(track);
        }
        if !update.is_random_access || !self.unchecked_tables.remove(&track) {
            return findings;
        }
        let descriptors = [&signalled.descriptors[..], &signalled.in_adaptation].concat();
        findings.extend(mpegh::check(&descriptors, setup));
        if (signalled.stream_type == ts::mpegh::MAIN_STREAM) != (setup.stream() == 0) {
            findings.push(Finding::new(
                "H.222.0",
                "2.19.2",
                "stream_type",
                format_args!("{:#04x} is wrong for label {}", signalled.stream_type, setup.label()),
            ));
        }
        findings
    }

    fn check_adm(&mut self, track: StreamId, document: &Arc<Document>) -> Vec<Finding> {
        self.validation.checked += 1;
        let before = self.adm.get(&track);
        if before.is_some_and(|before| Arc::ptr_eq(&before.document, document)) {
            return Vec::new();
        }
        // A frame of serial ADM is not checked against the duration of the file that carries it.
        let mut essence = self.essence_of(track);
        essence.duration = essence.duration.filter(|_| document.frame_header().is_none());
        let verdict = document.validate_by(self.profile, essence);
        let tightest = before
            .map_or(verdict.tightest, |before| Some(before.tightest?.with(verdict.tightest?)));
        self.adm.insert(track, CheckedDocument { document: document.clone(), tightest });
        self.validation.unlisted += verdict.unlisted;
        for note in verdict.notes {
            if self.profile_notes.insert(note.clone()) {
                self.validation.notes.push(note);
            }
        }
        verdict.findings
    }

    fn check_pmd(&mut self, track: StreamId, model: &Model) -> Vec<Finding> {
        self.validation.checked += 1;
        let known = self
            .pmd
            .remove(&track)
            .filter(|latest| model.updates.is_empty() && latest.model.has_settings_of(model));
        let findings = known
            .map_or_else(|| model.validate(self.essence_of(track).tracks), |known| known.findings);
        self.pmd.insert(track, CheckedModel { model: model.clone(), findings: findings.clone() });
        findings
    }

    fn add(&mut self, track: StreamId, place: Place, finding: Finding) {
        let Validation { findings, unlisted, .. } = &mut self.validation;
        let key = (track, finding.element.clone(), finding.message.clone());
        match self.index.get(&key) {
            Some(&index) => findings[index].count += finding.count,
            None if findings.len() >= MAX_FINDINGS => *unlisted += 1,
            None => {
                self.index.insert(key, findings.len());
                findings.push(Finding {
                    place: Some(track.at(place)).filter(|_| {
                        finding.line.is_none() || place.frame > 0 || track != StreamId::default()
                    }),
                    ..finding
                });
            }
        }
    }
}
