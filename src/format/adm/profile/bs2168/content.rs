//! Loudness and labels (2.1.3 to 2.1.5), and the ids of contents (2.2.2).

use std::collections::HashSet;

use crate::base::text;
use crate::format::adm::profile::report::{At, Report, Rule};
use crate::format::adm::{Element, Kind};

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    for (kind, rule, label) in [
        (Kind::Programme, ("2.1.3", 0), "audioProgrammeLabel"),
        (Kind::Content, ("2.1.4", 0), "audioContentLabel"),
    ] {
        for element in document.elements(kind) {
            check_labels(report, rule, element.into(), label);
            check_loudness(report, rule, element);
        }
    }
    for object in document.elements(Kind::Object) {
        const RULE: Rule = ("2.1.5", 0);
        check_labels(report, RULE, object.into(), "audioObjectLabel");
        check_labels(report, RULE, object.into(), "audioComplementaryObjectGroupLabel");
        for set in object.all("alternativeValueSet") {
            check_labels(report, RULE, At::from(object).inside(set), "audioObjectLabel");
        }
    }
    for content in document.elements(Kind::Content) {
        let Some(reference) = content.child("audioObjectIDRef") else { continue };
        let numbers = content.id().strip_prefix("ACO_").zip(reference.text().strip_prefix("AO_"));
        report.require(
            numbers.is_some_and(|(own, other)| own.eq_ignore_ascii_case(other)),
            ("2.2.2", 0),
            content,
            format_args!("has another number than its object {}", text::quoted(reference.text())),
            "give both ids the same number",
        );
    }
}

fn check_labels<'a>(report: &mut Report<'a>, rule: Rule, at: At<'a>, tag: &'a str) {
    let mut languages = HashSet::new();
    for label in at.element.all(tag) {
        let Some(language) = label.attribute("language") else { continue };
        report.require(
            languages.insert(language.to_ascii_lowercase()),
            rule,
            at.inside(label),
            format_args!("has more than one {tag} in the language {}", text::quoted(language)),
            "keep one for each language",
        );
    }
}

fn check_loudness<'a>(report: &mut Report<'a>, rule: Rule, owner: Element<'a>) {
    for loudness in owner.all("loudnessMetadata") {
        report.require(
            loudness.child("integratedLoudness").or(loudness.child("dialogueLoudness")).is_some(),
            rule,
            At::from(owner).inside(loudness),
            "has neither integratedLoudness nor dialogueLoudness",
            "measure and add one",
        );
    }
}
