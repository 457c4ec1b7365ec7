//! Ranges and references.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::{Bed, EncoderParameters, Model, Position, SpeakerConfig, Text};
use crate::base::bits::Code;
use crate::error::{Findings, error};
use crate::format::ac3::MixLevel;
use crate::{Finding, Result};

impl Model {
    /// Reserved codes in use, and references that lead nowhere.
    ///
    /// With `channels`, the number in the audio, sources beyond it are findings too.
    pub fn validate(&self, channels: Option<usize>) -> Vec<Finding> {
        let mut findings = self.grave_findings(channels);
        findings.extend(super::niceties::check(self));
        findings
    }

    fn grave_findings(&self, channels: Option<usize>) -> Vec<Finding> {
        let mut check = ModelCheck {
            findings: Findings::of("RDD 49"),
            model: self,
            channels,
            beds: self.beds.iter().map(|bed| (bed.id, bed)).collect(),
            objects: self.objects.iter().map(|object| (object.id, object.is_dynamic)).collect(),
            presentations: self.presentations.iter().map(|presentation| presentation.id).collect(),
        };
        check.ids();
        for bed in &self.beds {
            check.bed(bed);
        }
        check.objects();
        check.presentations();
        check.names();
        for entry in &self.encoder_parameters {
            check.parameters(entry);
        }
        check.turnarounds();
        check.identity();
        check.findings.list
    }

    /// The model, unless it has a grave finding. A document like that is not fit to go on air.
    pub(crate) fn checked(self) -> Result<Self> {
        self.grave_findings(None)
            .first()
            .map_or(Ok(self), |finding| Err(error!(Malformed, "{finding}")))
    }
}

struct ModelCheck<'a> {
    findings: Findings,
    model: &'a Model,
    channels: Option<usize>,
    beds: BTreeMap<u16, &'a Bed>,
    /// Whether each object is dynamic.
    objects: BTreeMap<u16, bool>,
    presentations: BTreeSet<u16>,
}

impl ModelCheck<'_> {
    fn assigned(&mut self, holds: bool, clause: &'static str, at: impl Display, field: &str) {
        self.findings.require(holds, clause, at, format_args!("{field} is reserved"));
    }

    fn element_exists(&mut self, id: u16, clause: &'static str, at: impl Display) {
        let exists = self.beds.contains_key(&id) || self.objects.contains_key(&id);
        self.findings.require(
            exists,
            clause,
            at,
            format_args!("refers to element {id}, which is missing"),
        );
    }

    fn presentation_exists(&mut self, id: u16, clause: &'static str, at: impl Display) {
        let exists = self.presentations.contains(&id);
        self.findings.require(
            exists,
            clause,
            at,
            format_args!("refers to presentation {id}, which is missing"),
        );
    }

    fn source(&mut self, source: u8, clause: &'static str, at: impl Display) {
        self.findings.require(source > 0, clause, &at, "has source 0, and sources count from 1");
        let channels = self.channels.unwrap_or(usize::MAX);
        let fault = format_args!("has a source beyond the {channels} channels of the audio");
        self.findings.require(usize::from(source) <= channels, clause, at, fault);
    }

    fn position(&mut self, Position { x, y, z }: Position, clause: &'static str, at: impl Display) {
        self.assigned([x, y, z].iter().all(|axis| axis.code() != 0), clause, at, "position code 0");
    }

    fn unique(&mut self, ids: impl Iterator<Item = u16>, clause: &'static str, kind: &str) {
        let mut seen = BTreeSet::new();
        for id in ids {
            self.assigned(id != 0, clause, format_args!("{kind} {id}"), "id 0");
            self.findings.require(
                seen.insert(id),
                clause,
                format_args!("{kind} {id}"),
                "is described twice",
            );
        }
    }

    fn ids(&mut self) {
        let model = self.model;
        let elements =
            model.beds.iter().map(|bed| bed.id).chain(model.objects.iter().map(|object| object.id));
        self.unique(elements, "5.4.3", "element");
        self.unique(model.presentations.iter().map(|entry| entry.id), "5.1.3", "presentation");
        self.unique(
            model.encoder_parameters.iter().map(|entry| entry.id.into()),
            "5.12.3",
            "encoder parameters",
        );
        self.unique(model.turnarounds.iter().map(|entry| entry.id.into()), "5.11.3", "turnaround");
        let (major, _) = model.version;
        let (known, _) = Model::VERSION;
        self.findings.require(
            major == known,
            "5.14.3",
            "version",
            format_args!("is {major}, and only {known} is known"),
        );
    }

    fn bed(&mut self, bed: &Bed) {
        let at = format_args!("bed {}", bed.id);
        let config = bed.config;
        self.assigned(config.name().is_some(), "5.4.3", at, "speaker_config");
        self.findings.require(!bed.routes.is_empty(), "5.4.3", at, "has no channels");
        let parent =
            bed.source_bed.and_then(|id| self.beds.get(&id)).map(|parent| parent.speakers().len());
        for route in &bed.routes {
            let is_in_layout = config.speakers().next().is_none()
                || config.speakers().any(|speaker| speaker == route.target);
            self.findings.require(
                is_in_layout,
                "5.4.3",
                at,
                format_args!("{config} has no speaker {}", route.target),
            );
            match parent {
                None if bed.source_bed.is_none() => self.source(route.source, "5.4.3", at),
                None => {}
                Some(count) => {
                    let fault = format_args!(
                        "has source {}, and its source bed has {count} channels",
                        route.source
                    );
                    self.findings.require(
                        (1..=count).contains(&usize::from(route.source)),
                        "5.4.3",
                        at,
                        fault,
                    );
                }
            }
        }
        if let Some(id) = bed.source_bed {
            self.findings.require(
                parent.is_some(),
                "5.4.3",
                at,
                format_args!("is derived from {id}, which is not a bed"),
            );
            let ancestors = std::iter::successors(Some(id), |id| self.beds.get(id)?.source_bed);
            let is_in_loop = ancestors.take(self.beds.len()).any(|ancestor| ancestor == bed.id);
            self.findings.require(!is_in_loop, "5.4.3", at, "is derived from itself, in a loop");
            if let (false, Some(_), Err(error)) = (is_in_loop, parent, self.model.mix_of(bed))
                && error.kind() == crate::ErrorKind::Limit
            {
                self.findings.require(false, "5.4.3", at, "is derived too deeply to be rendered");
            }
        }
    }

    fn objects(&mut self) {
        for object in &self.model.objects {
            let at = format_args!("object {}", object.id);
            self.assigned(object.class.name().is_some(), "5.5.3", at, "class");
            self.position(object.position, "5.5.3", at);
            self.source(object.source, "5.5.3", at);
        }
        for update in &self.model.updates {
            let at = format_args!("update of {}", update.object);
            let is_dynamic = self.objects.get(&update.object).copied();
            self.findings.require(is_dynamic.is_some(), "5.7.3", at, "is for no object");
            self.findings.require(
                is_dynamic != Some(false),
                "5.5.3",
                at,
                "moves an object that is not dynamic",
            );
            self.position(update.position, "5.7.3", at);
        }
        for entry in &self.model.headphones {
            self.element_exists(entry.element, "5.6.3", "headphone description");
        }
    }

    fn presentations(&mut self) {
        for presentation in &self.model.presentations {
            let at = format_args!("presentation {}", presentation.id);
            self.assigned(
                !matches!(presentation.config, SpeakerConfig::Reserved(_)),
                "5.1.3",
                at,
                "speaker_config",
            );
            self.findings.require(
                presentation.language.is_well_formed(),
                "5.1.3",
                at,
                "langcod is not two or three letters",
            );
            self.findings.require(
                !presentation.elements.is_empty(),
                "5.1.3",
                at,
                "has no elements",
            );
            for &id in &presentation.elements {
                self.element_exists(id, "5.1.3", at);
            }
        }
        for entry in &self.model.loudness {
            let at = format_args!("loudness of {}", entry.presentation);
            self.presentation_exists(entry.presentation, "5.3.3", "loudness");
            self.assigned(entry.version == 0, "5.3.3", at, "loudness_version");
            self.assigned(entry.practice.name().is_some(), "5.3.3", at, "loud_prac_type");
            let mut gates =
                entry.correction_gate.into_iter().chain(entry.speech.map(|(_, gate)| gate));
            self.assigned(
                gates.all(|gate| gate.name().is_some()),
                "5.3.3",
                at,
                "dialgate_prac_type",
            );
            self.assigned(
                entry.range.is_none_or(|(_, practice)| practice < 2),
                "5.3.3",
                at,
                "lra_prac_type",
            );
        }
    }

    fn names(&mut self) {
        let is_utf8 = |name: &Text| std::str::from_utf8(name.as_bytes()).is_ok();
        for entry in &self.model.presentation_names {
            self.presentation_exists(entry.presentation, "5.2.3", "name");
            self.findings.require(
                is_utf8(&entry.name),
                "5.2.3",
                format_args!("name of presentation {}", entry.presentation),
                "is not UTF-8",
            );
        }
        for entry in &self.model.element_names {
            self.element_exists(entry.element, "5.8.3", "name");
            self.findings.require(
                is_utf8(&entry.name),
                "5.8.3",
                format_args!("name of element {}", entry.element),
                "is not UTF-8",
            );
        }
    }

    fn parameters(&mut self, entry: &EncoderParameters) {
        let at = format_args!("encoder parameters {}", entry.id);
        for &id in &entry.presentations {
            self.presentation_exists(id, "5.12.3", at);
        }
        let main = entry
            .encoder
            .into_iter()
            .flat_map(|encoder| [encoder.line_profile, encoder.rf_profile]);
        let is_assigned =
            main.chain(entry.devices.into_iter().flatten()).all(|profile| profile.name().is_some());
        self.assigned(is_assigned, "5.12.3", at, "a DRC profile");
        if let Some(fields) = entry.bitstream {
            self.assigned(fields.dialnorm.code() != 0, "5.12.3", at, "dialnorm 0");
            self.assigned(fields.dolby_surround.name().is_some(), "5.12.3", at, "dsurmod");
            let is_assigned =
                fields.lt_rt_surround.min(fields.lo_ro_surround) >= MixLevel::Minus1_5;
            self.assigned(is_assigned, "5.12.3", at, "a surround mix level above -1.5 dB");
        }
    }

    fn turnarounds(&mut self) {
        for entry in &self.model.turnarounds {
            let at = format_args!("turnaround {}", entry.id);
            self.assigned(
                entry.dolby_e.iter().all(|(_, config)| config.name().is_some()),
                "5.11.3",
                at,
                "pgmconfig",
            );
            for output in entry.outputs() {
                self.assigned(output.frame_rate.name().is_some(), "5.11.3", at, "the frame rate");
                for &(presentation, id) in &output.presentations {
                    self.presentation_exists(presentation, "5.11.3", at);
                    let exists = id == 0
                        || self
                            .model
                            .encoder_parameters
                            .iter()
                            .any(|parameters| parameters.id == id);
                    self.findings.require(
                        exists,
                        "5.11.3",
                        at,
                        format_args!("refers to encoder parameters {id}, which are missing"),
                    );
                }
            }
        }
        if let Some(entry) = self.model.substream {
            self.assigned(
                entry.frame_rate.name().is_some() && entry.config.name().is_some(),
                "5.9.3",
                "substream",
                "its rate or configuration",
            );
            self.findings.require(
                entry.index <= entry.last_index,
                "5.9.3",
                "substream",
                "its index is beyond the count",
            );
        }
    }

    fn identity(&mut self) {
        let Some(identity) = &self.model.identity else { return };
        self.assigned(identity.version == 0, "5.13.3", "identity", "version");
        let is_well_formed =
            identity.content.as_ref().is_none_or(|id| id.kind > 2 || id.scheme().is_some());
        self.findings.require(
            is_well_formed,
            "5.13.3",
            "identity",
            "content_id does not have the form of its type",
        );
    }
}
