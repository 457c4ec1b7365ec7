//! Checks that more than one of `bs2168`, `atmos` and `dolby_e` make.

use super::report::{At, Report, Rule};
use super::table::Table;
use crate::format::adm::block::{CARTESIAN, POLAR};
use crate::format::adm::{Element, Kind, Time, Type};

/// The rule of a profile whose clauses we do not know.
pub(super) const NO_CLAUSE: Rule = ("", 0);

/// The number in the id of the first programme, content or object.
pub(super) const FIRST_ID: u32 = 0x1001;

/// The least and the most of each coordinate.
const POLAR_RANGES: [[f64; 2]; 3] = [[-180.0, 180.0], [-90.0, 90.0], [0.0, 1.0]];
const CARTESIAN_RANGES: [[f64; 2]; 3] = [[-1.0, 1.0]; 3];

/// Checks the document's own elements of each kind against the table for it.
pub(super) fn check_tables(report: &mut Report<'_>, tables: &[(Kind, &Table)]) {
    let document = report.document;
    for &(kind, table) in tables {
        for element in document.own(kind) {
            table.check(report, element.into());
        }
    }
}

/// The hexadecimal number that ends an id.
pub(super) fn number_of(element: Element<'_>) -> Option<u32> {
    let (_, digits) = element.id().rsplit_once('_')?;
    u32::from_str_radix(digits, 16).ok()
}

/// The ids of a kind rise by one from `first`, in the order of the document.
pub(super) fn check_numbering(report: &mut Report<'_>, rule: Rule, kind: Kind, first: u32) {
    let document = report.document;
    let mut expected = first;
    for element in document.elements(kind) {
        let number = number_of(element);
        report.require(
            number == Some(expected),
            rule,
            element,
            format_args!("is out of sequence, where the number {expected:X} is due"),
            format_args!("number each {kind} from {first:X} on, without a gap"),
        );
        expected = number.unwrap_or(expected).saturating_add(1);
    }
}

/// The document has from `least` to `most` elements of a kind, beside the common definitions.
pub(super) fn check_count(
    report: &mut Report<'_>,
    rule: Rule,
    kind: Kind,
    [least, most]: [usize; 2],
) {
    let document = report.document;
    let count = document.own(kind).count();
    let fault = format_args!("has {count} of {kind}");
    report.require(
        count >= least,
        rule,
        document.root(),
        fault,
        format_args!("give it at least {least}"),
    );
    let remedy = if most == 0 { "remove them".into() } else { format!("keep to {most}") };
    report.require(count <= most, rule, document.root(), fault, remedy);
}

/// The label and the definition of a pack or a channel name the same type.
pub(super) fn check_type_names<'a>(report: &mut Report<'a>, rule: Rule, element: Element<'a>) {
    let label = element.attribute("typeLabel").and_then(Type::of_label);
    let definition = element.attribute("typeDefinition").and_then(|name| name.parse::<Type>().ok());
    report.require(
        label.zip(definition).is_none_or(|(label, definition)| label == definition),
        rule,
        element,
        "its typeLabel and its typeDefinition disagree",
        "make both name one type",
    );
}

pub(super) fn is_on(element: Element<'_>, attribute: &str) -> bool {
    matches!(element.attribute(attribute), Some("1" | "true"))
}

/// Whether two times differ by no more than writing them with five decimals can explain.
pub(super) fn is_same_time(a: Time, b: Time) -> bool {
    a.max(b) - a.min(b) <= Time::of_samples(1, 100_000)
}

/// A block's position as it is written.
pub(super) struct Coordinates {
    pub is_cartesian: bool,
    /// Each value, if it is there and is a number.
    pub values: [Option<f64>; 3],
    pub has_third: bool,
}

/// A position is of one system, which is that of the `cartesian` flag. It has its first two
/// coordinates, none twice, and all in range.
pub(super) fn check_position<'a>(
    report: &mut Report<'a>,
    rule: Rule,
    block: Element<'a>,
) -> Coordinates {
    let first = block.child("position").and_then(|first| first.attribute("coordinate"));
    let is_cartesian = first.map_or(block.flag("cartesian"), |name| CARTESIAN.contains(&name));
    let (names, ranges) =
        if is_cartesian { (CARTESIAN, CARTESIAN_RANGES) } else { (POLAR, POLAR_RANGES) };
    let mut values = [None; 3];
    let mut is_written = [false; 3];
    for position in block.all("position") {
        let at = At::from(block).inside(position);
        let Some(axis) =
            names.iter().position(|&name| position.attribute("coordinate") == Some(name))
        else {
            let fault = "has a coordinate that is unknown, or of the other system";
            report.require(false, rule, at, fault, "keep to the coordinates of one system");
            continue;
        };
        let (name, [least, most]) = (names[axis], ranges[axis]);
        report.require(
            !is_written[axis],
            rule,
            at,
            format_args!("has {name} twice"),
            format_args!("keep one {name}"),
        );
        is_written[axis] = true;
        values[axis] = position.value().ok();
        report.require(
            values[axis].is_some_and(|value| (least..=most).contains(&value)),
            rule,
            at,
            format_args!("{name} is out of range"),
            format_args!("make {name} a number from {least} to {most}"),
        );
    }
    for (name, is_written) in names.into_iter().zip(is_written).take(2) {
        report.require(
            is_written,
            rule,
            block,
            format_args!("has no {name}"),
            format_args!("add the position's {name}"),
        );
    }
    report.require(
        block.flag("cartesian") == is_cartesian,
        rule,
        block,
        "its cartesian flag is not that of its position",
        "use one system in a block",
    );
    Coordinates { is_cartesian, values, has_third: is_written[2] }
}
