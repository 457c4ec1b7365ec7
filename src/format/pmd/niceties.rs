//! Faults that are findings, and yet do not keep a model from being sent.

use std::collections::BTreeSet;

use super::{Identity, Model};
use crate::Finding;
use crate::error::Findings;
use crate::format::language::is_language;

/// Dolby's pmd_tool refuses a whole set that has a longer name.
pub(crate) const MAX_NAME_BYTES: usize = 68;

/// The types that tables 27 and 28 assign, each with the one for private use.
const CONTENT_ID_TYPES: [u8; 4] = [0, 1, 2, 31];
const DISTRIBUTION_ID_TYPES: [u8; 2] = [ATSC_3, 7];
const ATSC_3: u8 = 0;

pub(super) fn check(model: &Model) -> Vec<Finding> {
    let mut findings = Findings::of("RDD 49");
    for presentation in &model.presentations {
        let at = format_args!("presentation {}", presentation.id);
        let language = presentation.language;
        let is_known = !language.is_well_formed() || is_language(language.as_str());
        findings.require(is_known, "5.1.3", at, format_args!("{language} is no ISO 639 code"));
        let mut seen = BTreeSet::new();
        for id in &presentation.elements {
            findings.require(seen.insert(id), "5.5.3", at, format_args!("has element {id} twice"));
        }
    }
    for bed in &model.beds {
        let is_assigned = bed.config.speakers().next().is_some()
            || bed.routes.iter().all(|route| route.target.name().is_some());
        findings.require(
            is_assigned,
            "5.4.3",
            format_args!("bed {}", bed.id),
            "target is reserved",
        );
    }
    check_names(model, &mut findings);
    if let Some(identity) = &model.identity {
        check_identity(identity, &mut findings);
    }
    findings.list
}

fn check_names(model: &Model, findings: &mut Findings) {
    let too_long = format_args!("has over {MAX_NAME_BYTES} bytes, which Dolby's pmd_tool refuses");
    for entry in &model.presentation_names {
        let at = format_args!("name of presentation {}", entry.presentation);
        let is_known = is_language(entry.language.as_str());
        findings.require(is_known, "5.2.3", at, "its language is no ISO 639 code");
        findings.require(entry.name.as_bytes().len() <= MAX_NAME_BYTES, "5.2.3", at, too_long);
    }
    for entry in &model.element_names {
        let at = format_args!("name of element {}", entry.element);
        findings.require(entry.name.as_bytes().len() <= MAX_NAME_BYTES, "5.8.3", at, too_long);
    }
    for entry in &model.substream_names {
        let is_utf8 = std::str::from_utf8(entry.name.as_bytes()).is_ok();
        let at = format_args!("name of substream {}", entry.substream);
        findings.require(is_utf8, "5.10.2", at, "is not UTF-8");
    }
}

fn check_identity(identity: &Identity, findings: &mut Findings) {
    let mut require = |holds, fault: &str| findings.require(holds, "5.13.3", "identity", fault);
    if let Some(id) = &identity.content {
        require(CONTENT_ID_TYPES.contains(&id.kind), "content_id_type is reserved");
    }
    if let Some(id) = &identity.distribution {
        require(DISTRIBUTION_ID_TYPES.contains(&id.kind), "distribution_id_type is reserved");
        let is_well_formed = id.kind != ATSC_3 || id.atsc3().is_some();
        require(is_well_formed, "distribution_id does not have the form of its type");
    }
}

#[cfg(test)]
mod tests {
    use crate::format::pmd::tests::mix;
    use crate::format::pmd::{ContentId, DistributionId, Model};

    #[test]
    fn each_is_a_finding_and_none_refuses_a_document() {
        type Spoil = fn(&mut Model);
        let faults: [(Spoil, &str); 5] = [
            (|model| model.presentations[0].elements.push(1), "has element 1 twice"),
            (|model| model.presentations[0].language = "xx".parse().unwrap(), "xx is no ISO 639"),
            (|model| model.element_names[0].name = "я".repeat(35).as_str().into(), "over 68 bytes"),
            (
                |model| {
                    let id = ContentId { kind: 9, bytes: vec![1] };
                    model.identity.get_or_insert_default().content = Some(id);
                },
                "content_id_type is reserved",
            ),
            (
                |model| {
                    let id = DistributionId { kind: 0, bytes: vec![1] };
                    model.identity.get_or_insert_default().distribution = Some(id);
                },
                "distribution_id does not have the form",
            ),
        ];
        for (spoil, expected) in faults {
            let mut model = mix();
            spoil(&mut model);
            let [finding] = &model.validate(None)[..] else { panic!("{expected}") };
            assert!(finding.message.contains(expected), "{finding}");
            assert!(model.checked().is_ok());
        }
    }
}
