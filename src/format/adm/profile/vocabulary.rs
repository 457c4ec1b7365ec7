//! The names that each element may hold (clause 2). A misspelt one would otherwise do nothing, unseen.

use super::editions::{further_children, is_open, later_attributes, later_children};
use super::report::{At, Report, Rule, Standard};
use crate::base::text;
use crate::format::adm::{Element, Type};

const RULE: Rule = ("2", 0);

type Names = &'static [&'static str];

/// What serial ADM adds to objects and blocks.
const FRAME_ATTRIBUTES: Names = &["lstart", "lduration", "initializeBlock"];

/// This includes what the profile forbids, since `tables` has a finding for that.
#[rustfmt::skip]
fn attributes(tag: &str) -> Names {
    match tag {
        "audioFormatExtended" => &["version"],
        "audioProgramme" => &["audioProgrammeID", "audioProgrammeName", "audioProgrammeLanguage", "start", "end", "maxDuckingDepth"],
        "loudnessMetadata" => &["loudnessMethod", "loudnessRecType", "loudnessCorrectionType"],
        "audioProgrammeReferenceScreen" => &["aspectRatio"],
        "screenCentrePosition" => &["azimuth", "elevation", "distance", "X", "Y", "Z", "coordinate"],
        "screenWidth" => &["azimuth", "X", "coordinate"],
        "audioContent" => &["audioContentID", "audioContentName", "audioContentLanguage"],
        "dialogue" => &["nonDialogueContentKind", "dialogueContentKind", "mixedContentKind"],
        "audioObject" => &["audioObjectID", "audioObjectName", "start", "duration", "dialogue", "importance", "interact", "disableDucking"],
        "audioObjectInteraction" => &["onOffInteract", "gainInteract", "positionInteract"],
        "gainInteractionRange" => &["bound", "gainUnit"],
        "positionInteractionRange" => &["coordinate", "bound"],
        "audioTrackUID" => &["UID", "sampleRate", "bitDepth"],
        "audioPackFormat" => &["audioPackFormatID", "audioPackFormatName", "typeLabel", "typeDefinition", "importance"],
        "audioChannelFormat" => &["audioChannelFormatID", "audioChannelFormatName", "typeLabel", "typeDefinition"],
        "frequency" => &["typeDefinition"],
        "audioBlockFormat" => &["audioBlockFormatID", "rtime", "duration"],
        "position" => &["coordinate", "bound", "screenEdgeLock"],
        "gain" => &["gainUnit"],
        "coefficient" => &["gain", "gainUnit", "phase", "delay", "gainVar", "phaseVar", "delayVar"],
        "channelLock" => &["maxDistance"],
        "objectDivergence" => &["azimuthRange", "positionRange"],
        "jumpPosition" => &["interpolationLength"],
        "zone" => &["minX", "maxX", "minY", "maxY", "minZ", "maxZ", "minAzimuth", "maxAzimuth", "minElevation", "maxElevation"],
        "audioStreamFormat" => &["audioStreamFormatID", "audioStreamFormatName", "formatLabel", "formatDefinition"],
        "audioTrackFormat" => &["audioTrackFormatID", "audioTrackFormatName", "formatLabel", "formatDefinition"],
        _ => &[],
    }
}

/// `type_` is that of the pack or the channel that the element is, or lies in.
#[rustfmt::skip]
fn children(tag: &str, type_: Option<Type>) -> Names {
    match (tag, type_) {
        ("audioFormatExtended", _) => &["audioProgramme", "audioContent", "audioObject", "audioPackFormat", "audioChannelFormat", "audioStreamFormat", "audioTrackFormat", "audioTrackUID"],
        ("audioProgramme", _) => &["audioContentIDRef", "loudnessMetadata", "audioProgrammeReferenceScreen"],
        ("loudnessMetadata", _) => &["integratedLoudness", "loudnessRange", "maxTruePeak", "maxMomentary", "maxShortTerm", "dialogueLoudness"],
        ("audioProgrammeReferenceScreen", _) => &["screenCentrePosition", "screenWidth"],
        ("audioContent", _) => &["audioObjectIDRef", "loudnessMetadata", "dialogue"],
        ("audioObject", _) => &["audioPackFormatIDRef", "audioObjectIDRef", "audioComplementaryObjectIDRef", "audioTrackUIDRef", "audioObjectInteraction"],
        ("audioObjectInteraction", _) => &["gainInteractionRange", "positionInteractionRange"],
        ("audioTrackUID", _) => &["audioMXFLookUp", "audioTrackFormatIDRef", "audioPackFormatIDRef"],
        ("audioMXFLookUp", _) => &["packageUIDRef", "trackIDRef", "channelIDRef"],
        ("audioPackFormat", Some(Type::Matrix)) => &["audioChannelFormatIDRef", "audioPackFormatIDRef", "absoluteDistance", "encodePackFormatIDRef", "decodePackFormatIDRef", "inputPackFormatIDRef", "outputPackFormatIDRef"],
        ("audioPackFormat", Some(Type::Hoa)) => &["audioChannelFormatIDRef", "audioPackFormatIDRef", "absoluteDistance", "normalization", "nfcRefDist", "screenRef"],
        ("audioPackFormat", _) => &["audioChannelFormatIDRef", "audioPackFormatIDRef", "absoluteDistance"],
        ("audioChannelFormat", _) => &["audioBlockFormat", "frequency"],
        ("audioBlockFormat", Some(Type::DirectSpeakers)) => &["speakerLabel", "position", "cartesian", "gain", "importance"],
        ("audioBlockFormat", Some(Type::Matrix)) => &["outputChannelFormatIDRef", "matrix", "gain", "importance"],
        ("audioBlockFormat", Some(Type::Objects)) => &["position", "width", "height", "depth", "cartesian", "gain", "diffuse", "channelLock", "objectDivergence", "jumpPosition", "zoneExclusion", "screenRef", "importance"],
        ("audioBlockFormat", Some(Type::Hoa)) => &["order", "degree", "equation", "normalization", "nfcRefDist", "screenRef", "gain", "importance"],
        ("audioBlockFormat", Some(Type::Binaural)) => &["gain", "importance"],
        ("matrix", _) => &["coefficient"],
        ("zoneExclusion", _) => &["zone"],
        ("audioStreamFormat", _) => &["audioChannelFormatIDRef", "audioPackFormatIDRef", "audioTrackFormatIDRef"],
        ("audioTrackFormat", _) => &["audioStreamFormatIDRef"],
        _ => &[],
    }
}

pub(super) fn check(report: &mut Report<'_>) {
    let document = report.document;
    let is_frame = document.frame_header().is_some();
    // A frame that only has a header stands in for its own `audioFormatExtended`.
    if document.root().tag() != "frame" {
        check_element(report, document.root().into(), None, is_frame);
    }
}

fn check_element<'a>(report: &mut Report<'a>, at: At<'a>, type_: Option<Type>, is_frame: bool) {
    let tag = at.element.tag();
    let knows_later = report.standard != Standard::Tech3392;
    let allowed = attributes(tag);
    let has_local_times = is_frame && matches!(tag, "audioObject" | "audioBlockFormat");
    for (name, _) in at.element.node.attributes() {
        let is_of_xml = name == "xmlns" || name.contains(':');
        let is_known = allowed.contains(&name)
            || has_local_times && FRAME_ATTRIBUTES.contains(&name)
            || knows_later && later_attributes(tag).contains(&name);
        if !is_known && !is_of_xml {
            report_unknown(report, at, tag, "attribute", name, allowed);
        }
    }
    let allowed = children(tag, type_);
    for child in at.element.children() {
        let name = child.tag();
        if !allowed.contains(&name) {
            let is_later = later_children(tag).contains(&name);
            if knows_later && (is_later || further_children(tag).contains(&name)) {
                if !is_open(name) {
                    check_element(report, at.inside(child), type_, is_frame);
                }
            } else if !is_later {
                report_unknown(report, at.inside(child), tag, "element", name, allowed);
            }
        } else if child.kind().is_some() {
            if is_bound(child) {
                check_element(report, child.into(), child.type_(), is_frame);
            }
        } else if name == "audioBlockFormat" {
            check_element(report, child.into(), type_, is_frame);
        } else {
            check_element(report, at.inside(child), type_, is_frame);
        }
    }
}

/// The profile does not bind common definitions, and a type that it lacks has a finding of its own.
fn is_bound(element: Element<'_>) -> bool {
    let has_type = matches!(element.tag(), "audioPackFormat" | "audioChannelFormat");
    let is_known_type = element.type_().is_some_and(|type_| type_.name().is_some());
    !element.is_common() && (is_known_type || !has_type)
}

fn report_unknown<'a>(
    report: &mut Report<'a>,
    at: At<'a>,
    parent: &str,
    what: &str,
    name: &str,
    allowed: Names,
) {
    let name = text::quoted(name);
    let allowed = if allowed.is_empty() { "none".into() } else { text::join(allowed, ", ") };
    report.require(
        false,
        RULE,
        at,
        format_args!("{parent} has the unknown {what} {name}, which has no effect"),
        format_args!("correct or remove {name}; allowed here: {allowed}"),
    );
}
