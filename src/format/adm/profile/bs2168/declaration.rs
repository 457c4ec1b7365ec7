//! The `profileList` (2.1.10), and the level that it declares.

use std::collections::HashSet;

use super::level::Level;
use crate::format::adm::profile::declared::{self, Declared};
use crate::format::adm::profile::report::{At, Report, Rule};

const RULE: Rule = ("2.1.10", 0);

/// Returns the tightest level that is declared.
pub(super) fn check(report: &mut Report<'_>) -> Level {
    let mut tightest: Option<Level> = None;
    for holder in declared::holders(report.document) {
        let mut seen = HashSet::new();
        let mut is_declared = false;
        for element in declared::profiles_in(holder) {
            let at = At::from(holder).inside(element);
            let profile = Declared::of(element);
            report.require(seen.insert(profile), RULE, at, "declares a profile twice", "keep one");
            if !profile.is_bs2168() {
                continue;
            }
            is_declared = true;
            match profile.level.map(Level::named) {
                Some(Some(level)) => {
                    tightest = Some(tightest.map_or(level, |other| other.min(level)))
                }
                Some(None) => {
                    let fault = "declares a level that BS.2168 lacks";
                    report.require(false, RULE, at, fault, "make profileLevel 0, 1 or 2");
                }
                // Its table has the finding.
                None => {}
            }
        }
        report.require(
            is_declared || holder.child("profileList").is_none(),
            RULE,
            holder,
            "does not declare BS.2168",
            "add a profile with the text ITU-R BS.2168",
        );
    }
    if tightest.is_none() {
        report.note("no level of BS.2168 is declared, so the limits of the levels are not checked");
    }
    tightest.unwrap_or(Level::Unlimited)
}
