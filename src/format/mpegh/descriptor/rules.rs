//! What a body that can be read must also keep to, whatever the audio says.

use std::collections::BTreeSet;

use super::Descriptor;
use super::body::Body;
use crate::format::mpegh::packet::{self, kind};

impl Descriptor {
    /// The clause of H.222.0 and the fault, for each rule that the body breaks.
    pub(crate) fn flaws(&self) -> Vec<(&'static str, &'static str)> {
        let mut flaws = Vec::new();
        match &self.body {
            Body::Scene(scene) => {
                if scene.groups.as_ref().is_some_and(Vec::is_empty) {
                    flaws.push(("2.6.111", "has a numGroups of 0"));
                }
                let mut switch_groups = scene.switch_groups.iter().flatten();
                if switch_groups.any(|group| group.is_on && !group.allows_on_off) {
                    flaws.push((
                        "2.6.111",
                        "sets mae_switchGroupDefaultOnOff without mae_switchGroupAllowOnOff",
                    ));
                }
            }
            Body::TextLabels(_, languages) => {
                let mut labels = languages.iter().flat_map(|texts| texts.labels.iter().flatten());
                if labels.any(|(_, text)| str::from_utf8(text).is_err()) {
                    flaws.push(("2.6.113", "has a label that is not UTF-8"));
                }
            }
            Body::MultiStream(body) if body.is_main => {
                if body.groups.is_empty() {
                    flaws.push(("2.6.115", "has a mae_numGroups of 0"));
                }
                let named: BTreeSet<_> =
                    body.groups.iter().filter_map(|group| Some(group.elsewhere?.id)).collect();
                if named.len() > usize::from(body.auxiliary_streams) {
                    flaws.push(("2.6.115", "names more streams than its numAuxiliaryStreams"));
                }
            }
            Body::Command(bytes) => flaws.extend(command(bytes).map(|flaw| ("2.6.118", flaw))),
            Body::Audio(_)
            | Body::Config(_)
            | Body::MultiStream(_)
            | Body::DrcLoudness(_)
            | Body::ExternalStream(_) => {}
        }
        flaws
    }
}

fn command(bytes: &[u8]) -> Option<&'static str> {
    match packet::packets(bytes).next() {
        Some(Ok(packet)) if packet.bytes.len() == bytes.len() => match packet.header.kind {
            kind::USER_INTERACTION | kind::SCENE => None,
            _ => Some("holds a packet that is neither user interaction nor a scene"),
        },
        _ => Some("does not hold exactly one whole MHAS packet"),
    }
}
