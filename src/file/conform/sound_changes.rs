//! What a bed cannot keep, even on its own layout. Each is a finding, so that the outcome is not fine.

use std::fmt::Display;

use super::variants::Use;
use crate::Finding;
use crate::format::adm::{Element, Type};

pub(super) fn finding(element: &str, cause: impl Display, remedy: &str) -> Finding {
    let message = format_args!("the sound changes: {cause}");
    Finding { remedy: Some(remedy.into()), ..Finding::new("Tech 3392", "3.10", element, message) }
}

/// The positions of `object` that are lost once it is rendered in one place.
pub(super) fn lost_positions(object: Element<'_>, uses: &[Use]) -> Vec<Finding> {
    const REMEDY: &str = "conform to a type combination that has Objects";
    let mut findings = Vec::new();
    let mut packs = object.follow("audioPackFormatIDRef");
    if !packs.any(|pack| pack.type_() == Some(Type::Objects)) {
        return findings;
    }
    let mut own = uses.iter().filter(|each| each.object == object.node.id);
    if let Some(first) = own.next()
        && own.any(|other| other.placing != first.placing)
    {
        let cause =
            "the contents of one programme pick different positions, and the bed has the first";
        findings.push(finding(object.id(), cause, REMEDY));
    }
    let is_set = |element: Element<'_>, name| matches!(element.attribute(name), Some("1" | "true"));
    let mut interactions = object.all("audioObjectInteraction");
    if is_set(object, "interact") && interactions.any(|each| is_set(each, "positionInteract")) {
        findings.push(finding(object.id(), "the listener can no longer move it", REMEDY));
    }
    findings
}
