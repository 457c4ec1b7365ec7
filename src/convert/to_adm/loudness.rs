//! A presentation's loudness.

use super::{AdmBuilder, Purpose};
use crate::base::xml::NodeId;
use crate::format::adm::{Time, uses_only_speakers};
use crate::format::pmd::{DialogueGate, Lufs, Practice, Presentation};

pub(in crate::convert) const PRACTICES: [(Practice, &str); 4] = [
    (Practice::EbuR128, "EBU R128"),
    (Practice::AtscA85, "ATSC A/85"),
    (Practice::Arib, "ARIB TR-B32"),
    (Practice::FreeTv, "FreeTV OP-59"),
];

impl AdmBuilder<'_> {
    pub(super) fn add_loudness(&mut self, programme: NodeId, presentation: &Presentation) {
        let id = presentation.id;
        let entry = self.model.loudness_of(id).cloned().unwrap_or_default();
        let level = |level: Option<Lufs>| level.map(Lufs::value);
        let mut values = [
            ("integratedLoudness", level(entry.integrated)),
            ("loudnessRange", entry.range.map(|(tenths, _)| f64::from(tenths) / 10.0)),
            ("maxTruePeak", level(entry.max_true_peak)),
            ("maxMomentary", level(entry.max_momentary)),
            ("maxShortTerm", level(entry.max_short_term)),
            (
                "dialogueLoudness",
                level(entry.speech.map(|(level, _)| level)).or(self.model.dialogue_level(id)),
            ),
        ];
        let dialnorm = self.model.parameters_of(id).and_then(|parameters| parameters.bitstream);
        if let Some(((speech, _), fields)) = entry.speech.zip(dialnorm) {
            let dialnorm = fields.dialnorm.db();
            self.losses.add_if(
                speech.value().round() != f64::from(dialnorm),
                format_args!(
                    "the dialnorm {dialnorm} of presentation {id}, beside its speech loudness"
                ),
            );
        }
        let has_readings = entry.short_term.or(entry.momentary).or(entry.true_peak).is_some()
            || entry.boundary.is_some();
        self.losses.add_if(
            has_readings,
            format_args!("the running loudness readings of presentation {id}"),
        );
        let is_named = PRACTICES.iter().any(|(practice, _)| *practice == entry.practice);

        self.losses.add_if(
            entry.practice != Practice::NotIndicated && !is_named,
            format_args!("the loudness practice {} of presentation {id}", entry.practice),
        );
        let speech_gate = entry.speech.map(|(_, gate)| gate).unwrap_or_default();
        self.losses.add_if(
            entry.correction_gate.is_some() || speech_gate != DialogueGate::NotIndicated,
            format_args!("the dialogue gate of presentation {id}"),
        );
        if let Purpose::File(length) = self.purpose {
            // Tech 3392, tables 5 to 7.
            let is_short = length < Time::of_seconds(120.0);
            let is_allowed = uses_only_speakers(self.editor.document().element(programme))
                && entry.practice == Practice::EbuR128
                && entry.integrated.and(entry.max_true_peak).is_some()
                && (!is_short || entry.max_short_term.is_some());
            for (name, value) in &mut values {
                if let Some(value) = value.take_if(|_| {
                    !is_allowed
                        || *name == "dialogueLoudness"
                        || is_short && *name == "loudnessRange"
                }) {
                    self.losses.add(format_args!("{name} {value} of presentation {id}, which Tech 3392 does not allow there; serial ADM holds it"));
                }
            }
        }
        if values.iter().all(|(_, value)| value.is_none()) {
            self.losses.add_if(
                is_named,
                format_args!("the loudness practice {} of presentation {id}", entry.practice),
            );
            return;
        }
        let tree = self.editor.tree();
        let node = tree.add(programme, "loudnessMetadata", &[]);
        if let Some((_, name)) = PRACTICES.iter().find(|(practice, _)| *practice == entry.practice)
        {
            tree.set_attribute(node, "loudnessMethod", "ITU-R BS.1770-4");
            tree.set_attribute(node, "loudnessRecType", name);
            tree.set_attribute(
                node,
                "loudnessCorrectionType",
                if entry.is_corrected_live { "real-time" } else { "file-based" },
            );
        }
        for (name, value) in values {
            if let Some(value) = value {
                tree.add_leaf(node, name, value);
            }
        }
    }
}
