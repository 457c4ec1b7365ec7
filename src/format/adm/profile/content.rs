//! References (2.1, 2.5), and programmes, contents and objects (2.3.1 to 2.3.3).

use std::collections::{HashMap, HashSet};

use super::beds;
use super::report::{At, Report, Standard};
use crate::format::adm::{Element, Kind, SILENT, Time, Type};

pub(super) fn check_references(report: &mut Report<'_>) {
    let document = report.document;
    // BS.2168 allows a few beds that are newer than our common definitions.
    let knows_later = report.standard != Standard::Tech3392;
    let is_later_bed = |id: &str| knows_later && beds::is_bed(id);
    for (kind, element) in Kind::ALL
        .into_iter()
        .flat_map(|kind| document.elements(kind).map(move |element| (kind, element)))
    {
        let first = document.index.get(&(kind, element.id().to_ascii_uppercase()));
        report.require(
            first == Some(&element.node.id) || element.id().is_empty(),
            ("2.1", 0),
            element,
            "is defined twice",
            "give each element its own id",
        );
        let blocks = element.blocks().take(if element.type_() == Some(Type::Matrix) {
            usize::MAX
        } else {
            0
        });
        let matrices = blocks.clone().flat_map(|block| block.all("matrix"));
        for reference in
            std::iter::once(element).chain(blocks).chain(matrices).flat_map(Element::children)
        {
            let Some(wanted) = Kind::of_reference(reference.tag()) else { continue };
            let id = reference.text();
            let exists = reference.target().is_some()
                || wanted == Kind::Pack && is_later_bed(id)
                || wanted == Kind::TrackUid && (id == SILENT || document.track(id).is_some());
            report.require(
                exists,
                ("2.1", 0),
                At::from(element).inside(reference),
                format_args!("refers to {id}, which is not defined"),
                format_args!("define that {wanted}, or remove the reference"),
            );
        }
    }
    for entry in document.tracks() {
        let is_format = |id: &str| {
            document
                .find(Kind::TrackFormat, id)
                .or_else(|| document.find(Kind::Channel, id.get(..11)?))
                .is_some()
        };
        for (id, exists) in [
            (&entry.format, is_format(&entry.format)),
            (
                &entry.pack,
                document.find(Kind::Pack, &entry.pack).is_some() || is_later_bed(&entry.pack),
            ),
        ] {
            report.require(
                exists || id.is_empty(),
                ("2.1", 0),
                document.root(),
                format_args!("chna refers to {id}, which is not defined"),
                "define it, or correct chna",
            );
        }
        let is_there =
            report.essence.tracks.is_none_or(|tracks| usize::from(entry.track) <= tracks);
        report.require(
            is_there,
            ("2.1", 0),
            document.root(),
            format_args!("{} is on track {}, which the audio lacks", entry.uid, entry.track),
            "correct chna",
        );
    }
    for kind in [Kind::Object, Kind::Pack] {
        if let Err(element) = document.nesting(kind) {
            report.require(
                false,
                ("2.5", 0),
                element,
                "refers back to itself, or is nested over 64 deep",
                "remove a reference of the loop",
            );
        }
    }
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let mut first_length = None;
    for programme in document.elements(Kind::Programme) {
        let length = length(programme, report.essence.duration);
        if let Some(length) = length {
            let (other, id) = *first_length.get_or_insert((length, programme.id()));
            report.require(
                other.in_decimals() == length.in_decimals(),
                ("2.3.1", 0),
                programme,
                format_args!("lasts {length}, and {id} lasts {other}"),
                "give all programmes one length",
            );
        }
        check_loudness(report, programme, length);
        check_screen(report, programme);
    }
    let owners = [Kind::Programme, Kind::Content, Kind::Object]
        .into_iter()
        .flat_map(|kind| document.elements(kind));
    let used: HashSet<_> = owners
        .flat_map(|owner| owner.references(Kind::Content).chain(owner.references(Kind::Object)))
        .collect();
    for content in document.elements(Kind::Content) {
        report.require(
            used.contains(&content),
            ("2.3.2", 0),
            content,
            "is in no audioProgramme",
            "refer to it from one, or remove it",
        );
    }
    let mut groups = HashMap::new();
    let mut sizes = HashMap::new();
    for object in document.elements(Kind::Object) {
        report.require(
            used.contains(&object),
            ("2.3.3", 0),
            object,
            "is in no audioContent or audioObject",
            "refer to it from one, or remove it",
        );
        check_object(report, object, &mut sizes);
        let alternatives = object.follow("audioComplementaryObjectIDRef");
        for member in alternatives.clone().next().map(|_| object).into_iter().chain(alternatives) {
            let first = *groups.entry(member).or_insert(object);
            report.require(
                first == object,
                ("2.3.3", 13),
                member,
                format_args!(
                    "is in the complementary groups of {} and {}",
                    first.id(),
                    object.id()
                ),
                "keep it in one",
            );
        }
    }
}

/// A programme's length, with the defaults of 3.1 for times that it does not give.
fn length(programme: Element<'_>, file: Option<Time>) -> Option<Time> {
    let start = programme.time("start").ok()?.unwrap_or_default();
    programme.time("end").ok()?.map(|end| end - start).or(file)
}

pub(crate) fn is_short(programme: Element<'_>, file: Option<Time>) -> bool {
    length(programme, file).is_some_and(|length| length < Time::of_samples(120, 1))
}

fn packs_of(programme: Element<'_>) -> HashSet<Element<'_>> {
    programme.objects().into_iter().flat_map(|object| object.references(Kind::Pack)).collect()
}

pub(crate) fn uses_only_speakers(programme: Element<'_>) -> bool {
    packs_of(programme).into_iter().all(|pack| pack.type_() == Some(Type::DirectSpeakers))
}

/// `known` remembers the answer for each pack, since finding it takes all of its blocks.
pub(crate) fn uses_screen<'a>(
    programme: Element<'a>,
    known: &mut HashMap<Element<'a>, bool>,
) -> bool {
    let is_related = |child: Element<'_>| match child.tag() {
        "screenRef" => child.is_set(),
        "position" => child.attribute("screenEdgeLock").is_some(),
        _ => false,
    };
    let pack_uses = |pack: Element<'_>| {
        let blocks = pack
            .channels()
            .into_iter()
            .filter(|(_, channel)| !channel.is_common())
            .flat_map(|(_, channel)| channel.blocks());
        pack.nested().into_iter().chain(blocks).flat_map(Element::children).any(is_related)
    };
    packs_of(programme)
        .into_iter()
        .any(|pack| *known.entry(pack).or_insert_with(|| pack_uses(pack)))
}

fn check_loudness<'a>(report: &mut Report<'a>, programme: Element<'a>, length: Option<Time>) {
    let Some(loudness) = programme.child("loudnessMetadata") else { return };
    let at = At::from(programme).inside(loudness);
    report.require(
        uses_only_speakers(programme),
        ("2.3.1", 5),
        at,
        "has loudnessMetadata, and content other than DirectSpeakers",
        "remove loudnessMetadata",
    );
    if is_short(programme, length) {
        report.require(
            loudness.child("loudnessRange").is_none(),
            ("2.3.1", 7),
            at,
            "has loudnessRange, and lasts under 2 minutes",
            "remove loudnessRange",
        );
        report.require(
            loudness.child("maxShortTerm").is_some(),
            ("2.3.1", 7),
            at,
            "has no maxShortTerm, and lasts under 2 minutes",
            "measure and add maxShortTerm",
        );
    }
}

fn check_screen<'a>(report: &mut Report<'a>, programme: Element<'a>) {
    let Some(screen) = programme.child("audioProgrammeReferenceScreen") else {
        let is_needed = uses_screen(programme, &mut report.screen_packs);
        return report.require(
            !is_needed,
            ("2.3.1", 5),
            programme,
            "uses screen-related attributes with no reference screen",
            "add audioProgrammeReferenceScreen",
        );
    };
    // Documents give the coordinates as the attributes of one element, or one to an element.
    let count: usize = screen
        .all("screenCentrePosition")
        .map(|centre| centre.node.attributes().count().max(1))
        .sum();
    report.require(
        (2..=3).contains(&count),
        ("2.3.1", 9),
        At::from(programme).inside(screen),
        format_args!("the screen's centre has {count} coordinates"),
        "give it 2 or 3",
    );
}

/// `sizes` remembers the numbers of tracks that each pack may have.
fn check_object<'a>(
    report: &mut Report<'a>,
    object: Element<'a>,
    sizes: &mut HashMap<Element<'a>, [usize; 2]>,
) {
    const RULE: (&str, u8) = ("2.3.3", 0);
    let [packs, objects, uids] = [Kind::Pack, Kind::Object, Kind::TrackUid]
        .map(|kind| object.all(kind.names().reference).count());
    let times = ["start", "duration"].map(|name| object.attribute(name).is_some());
    report.require(
        packs == 0 || objects == 0,
        RULE,
        object,
        "refers to both a pack and objects",
        "move the pack to an object of its own",
    );
    report.require(
        packs + objects > 0,
        RULE,
        object,
        "refers to neither a pack nor objects",
        "give it one or the other, or remove it",
    );
    if packs > 0 {
        let is_in_flow = report.document.frame_header().is_some();
        report.require(
            times == [true; 2] || is_in_flow && times == [false; 2],
            RULE,
            object,
            "has a pack, and lacks start or duration",
            "add both",
        );
    } else if objects > 0 {
        report.require(
            times == [false; 2],
            RULE,
            object,
            "groups objects, and has start or duration",
            "remove both",
        );
        report.require(
            uids == 0,
            RULE,
            object,
            "groups objects, and has tracks",
            "remove audioTrackUIDRef",
        );
    }
    if let (1, Some(pack)) = (packs, object.references(Kind::Pack).next()) {
        // A matrix's tracks are its own channels, or those of its input.
        let measure = || {
            [pack, pack.follow("inputPackFormatIDRef").next().unwrap_or(pack)]
                .map(|pack| pack.channels().len())
        };
        let allowed = *sizes.entry(pack).or_insert_with(measure);
        let is_whole = pack
            .children()
            .all(|child| Kind::of_reference(child.tag()).is_none() || child.target().is_some());
        report.require(
            allowed.contains(&uids) || !is_whole,
            ("2.3.3", 13),
            object,
            format_args!("has {uids} tracks for the {} channels of {}", allowed[0], pack.id()),
            "give it one audioTrackUIDRef for each",
        );
    }
    let ranges = object
        .all("audioObjectInteraction")
        .flat_map(|interaction| interaction.all("positionInteractionRange"));
    let coordinates: HashSet<_> = ranges.map(|range| range.attribute("coordinate")).collect();
    report.require(
        coordinates.len() <= 3,
        ("2.3.3", 15),
        object,
        "has position ranges for more than 3 coordinates",
        "keep to one coordinate system",
    );
}
