//! Complementary groups, and the members and value sets that programmes pick (2.1.5, 2.3).

use std::collections::{BTreeMap, HashMap, HashSet};

use super::level::{GROUPS, INDEPENDENT_PARTS, Level, TRACKS_AT_ONCE};
use super::objects::Shapes;
use crate::base::text;
use crate::format::adm::profile::report::{At, Report, Rule};
use crate::format::adm::profile::shared::is_on;
use crate::format::adm::{Element, Kind};

const RULE: Rule = ("2.1.5", 0);

/// Of ranges and offsets. An object with more has a finding for that.
const MAX_COMPARED: usize = 8;

#[derive(Default)]
struct Groups<'a> {
    /// The members of each, from the one that lists the others.
    members: Vec<Vec<Element<'a>>>,
    /// Which of those an object is in.
    index: HashMap<Element<'a>, usize>,
}

pub(super) fn check<'a>(report: &mut Report<'a>, level: Level, shapes: &Shapes<'a>) {
    let groups = collect(report);
    for members in &groups.members {
        check_members(report, members, shapes);
    }
    check_limits(report, level, &groups, shapes);
    check_choices(report, &groups);
    check_value_sets(report);
}

fn collect<'a>(report: &mut Report<'a>) -> Groups<'a> {
    let document = report.document;
    let mut groups = Groups::default();
    for leader in document.elements(Kind::Object) {
        if leader.child("audioComplementaryObjectIDRef").is_none() {
            continue;
        }
        let mut members = Vec::new();
        for member in leader.complementary_group() {
            let is_free = !groups.index.contains_key(&member);
            report.require(
                is_free,
                RULE,
                member,
                "is in more than one complementary group, or twice in one",
                "list it once",
            );
            if is_free {
                groups.index.insert(member, groups.members.len());
                members.push(member);
            }
        }
        groups.members.push(members);
    }
    groups
}

fn check_members<'a>(report: &mut Report<'a>, members: &[Element<'a>], shapes: &Shapes<'a>) {
    let Some(&leader) = members.first() else { return };
    let type_of = |object| shapes.get(&object).and_then(|shape| shape.type_);
    let wanted = settings(leader);
    for &member in &members[1..] {
        let mut require_same = |is_same: bool, what: &str| {
            report.require(
                is_same,
                RULE,
                member,
                format_args!("differs in {what} from {}, whose alternative it is", leader.id()),
                format_args!("give all of the group the same {what}"),
            );
        };
        require_same(type_of(member) == type_of(leader), "type");
        for ((what, own), (_, other)) in settings(member).iter().zip(&wanted) {
            require_same(own == other, what);
        }
    }
}

/// What the members of a group share, in a form that does not depend on order, units or defaults.
fn settings(object: Element<'_>) -> [(&'static str, Vec<String>); 3] {
    let spell = |element: Element<'_>| {
        // Adding 0 makes -0 and 0 alike.
        let value = element.gain_in(element.text()).unwrap_or(f64::NAN) + 0.0;
        let [coordinate, bound] = ["coordinate", "bound"]
            .map(|name| text::quoted(element.attribute(name).unwrap_or_default()));
        format!("{coordinate} {bound} {value:.4}")
    };
    let mut interaction = vec![is_on(object, "interact").to_string()];
    if let Some(ranges) = object.child("audioObjectInteraction") {
        let flags = ["onOffInteract", "gainInteract", "positionInteract"];
        interaction.extend(flags.into_iter().filter(|flag| is_on(ranges, flag)).map(Into::into));
        interaction.extend(ranges.children().take(MAX_COMPARED).map(spell));
        interaction.sort();
    }
    let gain = vec![format!("{:.4}", object.gain().unwrap_or(f64::NAN))];
    let moves = object.all("positionOffset").filter(|offset| offset.value().ok() != Some(0.0));
    let offset = moves.take(MAX_COMPARED).map(spell).collect();
    [("interaction", interaction), ("gain", gain), ("offset", offset)]
}

fn check_limits<'a>(
    report: &mut Report<'a>,
    level: Level,
    groups: &Groups<'a>,
    shapes: &Shapes<'a>,
) {
    let root = report.document.root();
    let mut parts = groups.members.len();
    let mut tracks = 0;
    for members in &groups.members {
        let sizes =
            members.iter().filter_map(|member| shapes.get(member)).map(|shape| shape.tracks);
        tracks += sizes.max().unwrap_or(0);
    }
    for (object, shape) in shapes {
        if shape.is_top_level && !groups.index.contains_key(object) {
            parts += 1;
            tracks += shape.tracks;
        }
    }
    level.limit(report, GROUPS, groups.members.len(), root, "complementary groups");
    level.limit(report, INDEPENDENT_PARTS, parts, root, "groups and top-level objects in no group");
    level.limit(report, TRACKS_AT_ONCE, tracks, root, "tracks that can play at once");
}

/// A programme has none, one or all of the members of each group.
fn check_choices<'a>(report: &mut Report<'a>, groups: &Groups<'a>) {
    let document = report.document;
    let mut object_of = HashMap::new();
    for content in document.elements(Kind::Content) {
        object_of.extend(content.references(Kind::Object).next().map(|object| (content, object)));
    }
    for programme in document.elements(Kind::Programme) {
        let contents = programme.references(Kind::Content);
        let objects: HashSet<_> = contents.filter_map(|content| object_of.get(&content)).collect();
        let mut counts = BTreeMap::<usize, usize>::new();
        for &group in objects.into_iter().filter_map(|object| groups.index.get(object)) {
            *counts.entry(group).or_default() += 1;
        }
        for (group, count) in counts {
            let members = &groups.members[group];
            report.require(
                count == 1 || count == members.len(),
                RULE,
                programme,
                format_args!(
                    "has {count} of the {} objects in the group of {}",
                    members.len(),
                    members[0].id()
                ),
                "give it one of them, or all",
            );
        }
    }
}

/// A programme picks value sets that exist, and at most one of each object.
fn check_value_sets(report: &mut Report<'_>) {
    let document = report.document;
    let mut owners = HashMap::new();
    for object in document.elements(Kind::Object) {
        let sets = object.all("alternativeValueSet");
        for id in sets.filter_map(|set| set.attribute("alternativeValueSetID")) {
            owners.insert(id.to_ascii_uppercase(), object);
        }
    }
    for programme in document.elements(Kind::Programme) {
        let mut changed = HashSet::new();
        for reference in programme.all("alternativeValueSetIDRef") {
            let at = At::from(programme).inside(reference);
            match owners.get(&reference.text().to_ascii_uppercase()) {
                Some(&object) => report.require(
                    changed.insert(object),
                    RULE,
                    at,
                    format_args!("picks more than one value set of {}", object.id()),
                    "keep one",
                ),
                None => report.require(
                    false,
                    RULE,
                    at,
                    format_args!(
                        "refers to {}, which is not defined",
                        text::quoted(reference.text())
                    ),
                    "define that alternativeValueSet, or remove the reference",
                ),
            }
        }
    }
}
