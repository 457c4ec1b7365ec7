//! Packs, channels and matrices (2.1.6), and the use and the ids of UIDs (2.1.9, 2.2.4).

use std::collections::HashMap;

use crate::base::text;
use crate::format::adm::profile::beds;
use crate::format::adm::profile::report::{Report, Rule};
use crate::format::adm::profile::shared::{check_numbering, check_type_names};
use crate::format::adm::{Document, Element, Kind, Type};

const RULE: Rule = ("2.1.6", 0);

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let used_packs = uses(document, Kind::Object, Kind::Pack);
    for pack in document.own(Kind::Pack) {
        check_type_names(report, RULE, pack);
        match pack.type_() {
            Some(Type::Objects) => report.require(
                used_packs.contains_key(&pack),
                RULE,
                pack,
                "is in no audioObject",
                "refer to it from one, or remove it",
            ),
            Some(Type::Matrix) => check_matrix(report, pack),
            _ => {}
        }
        for channel in pack.references(Kind::Channel) {
            report.require(
                channel.type_() == pack.type_(),
                RULE,
                pack,
                format_args!("differs in type from {}", channel.id()),
                "give both the same type",
            );
        }
    }
    for channel in document.own(Kind::Channel) {
        check_type_names(report, RULE, channel);
    }
    check_used_once(report, RULE, Kind::Pack, Kind::Channel);
    check_used_once(report, ("2.1.9", 0), Kind::Object, Kind::TrackUid);
    report.unconfirmed(|report| check_numbering(report, ("2.2.4", 0), Kind::TrackUid, 1));
}

/// How often the elements of the kind `user` refer to each of the kind `used`.
fn uses(document: &Document, user: Kind, used: Kind) -> HashMap<Element<'_>, usize> {
    let mut counts = HashMap::new();
    for element in document.own(user).flat_map(|user| user.references(used)) {
        *counts.entry(element).or_default() += 1;
    }
    counts
}

fn check_used_once(report: &mut Report<'_>, rule: Rule, user: Kind, used: Kind) {
    let document = report.document;
    let counts = uses(document, user, used);
    for element in document.own(used) {
        let count = counts.get(&element).copied().unwrap_or(0);
        report.require(
            count == 1,
            rule,
            element,
            format_args!("has {count} references from an {user}"),
            "refer to it exactly once",
        );
    }
}

fn check_matrix<'a>(report: &mut Report<'a>, pack: Element<'a>) {
    let input = pack.child("inputPackFormatIDRef").map(Element::text);
    let output = pack.child("outputPackFormatIDRef").map(Element::text);
    if let Some(input) = input {
        report.require(
            beds::is_bed(input),
            RULE,
            pack,
            format_args!("its input {} is no layout of the profile", text::quoted(input)),
            "mix from a common pack that the profile lists",
        );
    }
    if let Some(output) = output {
        report.require(
            beds::is_matrix_output(output),
            RULE,
            pack,
            format_args!("its output {} is no layout that a matrix may make", text::quoted(output)),
            "mix to a common pack whose id ends in 01 to 05, 09, 0F or 17",
        );
        report.require(
            input.is_none_or(|input| !input.eq_ignore_ascii_case(output)),
            RULE,
            pack,
            "its output is its input",
            "mix to another layout",
        );
    }
}
