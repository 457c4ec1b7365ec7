//! ADM through PMD and RDD 6.

use std::fmt::Write;

use gstaudiometa::file::Target;
use gstaudiometa::format::adm::{Document, Element, Essence, Kind, Profile};

use super::{Dice, Fact, Facts, assert_changes_are_listed, round_trip, seeds};

const TIMES: &str = "start='00:00:00.00000' duration='00:00:01.00000'";

/// A content with one object, both with the number `id`, whose tracks follow `tracks` others.
fn add_content(xml: &mut String, id: usize, tracks: &mut usize, dice: &mut Dice) {
    let is_bed = id == 1001 || dice.one_in(4);
    let (pack, channels) = if is_bed { dice.pick(&[("02", 2), ("03", 6)]) } else { ("", 1) };
    let pack = if is_bed { format!("AP_000100{pack}") } else { format!("AP_0003{id}") };
    let mut uids = String::new();
    for channel in 1..=channels {
        *tracks += 1;
        let format = if is_bed { format!("AC_0001000{channel}") } else { format!("AC_0003{id}") };
        let _ = write!(uids, "<audioTrackUIDRef>ATU_{tracks:08X}</audioTrackUIDRef>");
        let _ = write!(
            xml,
            "<audioTrackUID UID='ATU_{tracks:08X}'><audioChannelFormatIDRef>{format}</audioChannelFormatIDRef>\
             <audioPackFormatIDRef>{pack}</audioPackFormatIDRef></audioTrackUID>"
        );
    }
    let kinds = [
        "<dialogue dialogueContentKind='1'>1</dialogue>",
        "<dialogue dialogueContentKind='5'>1</dialogue>",
        "<dialogue nonDialogueContentKind='1'>0</dialogue>",
        "<dialogue mixedContentKind='1'>2</dialogue>",
        "",
    ];
    let _ = write!(
        xml,
        "<audioContent audioContentID='ACO_{id}' audioContentName='{}' {}>\
         <audioObjectIDRef>AO_{id}</audioObjectIDRef>{}</audioContent>\
         <audioObject audioObjectID='AO_{id}' audioObjectName='Sound' {} {} {}>\
         <audioPackFormatIDRef>{pack}</audioPackFormatIDRef>{uids}</audioObject>",
        dice.pick(&["Sound", "Stem"]),
        dice.maybe(3, "audioContentLanguage='fra'"),
        dice.pick(&kinds),
        if id > 1001 && dice.one_in(4) {
            "start='00:00:00.50000' duration='00:00:00.25000'"
        } else {
            TIMES
        },
        dice.maybe(4, "importance='5'"),
        dice.maybe(4, "dialogue='1'"),
    );
    if !is_bed {
        add_point(xml, id, dice);
    }
}

fn add_point(xml: &mut String, id: usize, dice: &mut Dice) {
    let positions = [
        "<position coordinate='azimuth'>40</position><position coordinate='elevation'>0</position>",
        "<cartesian>1</cartesian><position coordinate='X'>-1</position><position coordinate='Y'>1</position>\
         <position coordinate='Z'>0</position>",
    ];
    let _ = write!(
        xml,
        "<audioPackFormat audioPackFormatID='AP_0003{id}' audioPackFormatName='P' typeLabel='0003'>\
         <audioChannelFormatIDRef>AC_0003{id}</audioChannelFormatIDRef></audioPackFormat>\
         <audioChannelFormat audioChannelFormatID='AC_0003{id}' audioChannelFormatName='C' typeLabel='0003'>\
         <audioBlockFormat audioBlockFormatID='AB_0003{id}_00000001'>{}{}{}{}</audioBlockFormat></audioChannelFormat>",
        dice.pick(&positions),
        dice.pick(&["", "<gain>0.5</gain>", "<gain>4</gain>"]),
        dice.maybe(4, "<diffuse>0.5</diffuse>"),
        dice.maybe(4, "<channelLock>1</channelLock>"),
    );
}

/// A document that meets Tech 3392.
fn document(seed: u64) -> Document {
    let dice = &mut Dice::new(seed);
    let (mut xml, mut tracks) = (String::new(), 0);
    let contents = 1001..1002 + dice.below(4);
    for id in contents.clone() {
        add_content(&mut xml, id, &mut tracks, dice);
    }
    let programmes = 1 + dice.below(2);
    for id in 1001..1001 + programmes {
        let mut references = String::new();
        for content in
            contents.clone().filter(|&each| each == 1001 || each % programmes == id % programmes)
        {
            let _ = write!(references, "<audioContentIDRef>ACO_{content}</audioContentIDRef>");
        }
        let _ = write!(
            xml,
            "<audioProgramme audioProgrammeID='APR_{id}' audioProgrammeName='{}' {} \
             start='00:00:00.00000' end='00:00:01.00000'>{references}</audioProgramme>",
            "A long name.".repeat(dice.pick(&[1, 1, 7])),
            dice.pick(&["", "audioProgrammeLanguage='eng'", "audioProgrammeLanguage='haw'"]),
        );
    }
    let document: Document =
        format!("<audioFormatExtended>{xml}</audioFormatExtended>").parse().unwrap();
    document.conform(Profile::default(), Essence::default()).unwrap().0
}

fn facts(document: &Document) -> Facts {
    let mut facts = Facts::new();
    let mut add = |owner: Element<'_>, part: &str, value: Option<String>, words: &[&str]| {
        let id = owner.id();
        let mut excuses: Vec<_> = words.iter().map(|words| format!("{words}…{id}")).collect();
        // RDD 6 holds a rendering of the first programmes, and says so.
        excuses.push(match (owner.kind(), part) {
            (Some(Kind::Programme), "language") => "the language haw".into(),
            (Some(Kind::Programme), "name") => "has no room".into(),
            (_, "name" | "audioObjectName") => "the other names in presentation".into(),
            _ => "the mix of presentation".into(),
        });
        excuses.extend(["has no room".into(), "the id of".into()]);
        if let Some(value) = value {
            facts.insert(format!("{id}, {part}"), Fact { value, excuses });
        }
    };
    let owned = |text: Option<&str>| text.map(str::to_owned);
    for programme in document.elements(Kind::Programme) {
        add(programme, "name", owned(programme.name()), &["the name of"]);
        add(programme, "language", owned(programme.language()), &[]);
        add(
            programme,
            "contents",
            Some(format!("{:?}", Vec::from_iter(programme.references(Kind::Content)))),
            &[],
        );
    }
    for content in document.elements(Kind::Content) {
        add(content, "name", owned(content.name()), &["the name of"]);
        let kind = content.child("dialogue").map(|each| {
            let names = ["dialogueContentKind", "nonDialogueContentKind", "mixedContentKind"];
            format!("{:?}", names.map(|name| each.attribute(name)))
        });
        add(content, "kind", kind, &["the kind of content"]);
        add(content, "language", owned(content.language()), &["the language"]);
    }
    for object in document.elements(Kind::Object) {
        for name in ["audioObjectName", "importance", "dialogue"] {
            add(object, name, owned(object.attribute(name)), &[name]);
        }
        let pack = object.references(Kind::Pack).next().unwrap();
        let channel = pack.references(Kind::Channel).next().unwrap();
        if pack.is_common() {
            add(object, "pack", Some(pack.id().into()), &[]);
            add(object, "start", owned(object.attribute("start")), &["the start"]);
            continue;
        }
        let block = channel.blocks().last().unwrap();
        let position =
            block.all("position").map(|each| (each.attribute("coordinate"), each.value().ok()));
        add(
            object,
            "position",
            Some(format!("{:?}", Vec::from_iter(position))),
            &["polar coordinates"],
        );
        add(object, "diffuse", owned(block.child("diffuse").map(Element::text)), &["diffuseness"]);
        add(
            object,
            "lock",
            owned(block.child("channelLock").map(Element::text)),
            &["channel lock"],
        );
        if object.attribute("start") == Some("00:00:00.00000") {
            add(object, "gain", Some(format!("{:.2}", block.gain().unwrap())), &["a gain of"]);
        }
    }
    facts
}

#[test]
fn what_is_not_listed_as_lost_comes_back() {
    for seed in seeds() {
        let document = document(seed);
        for via in [Target::PmdXml, Target::Rdd6] {
            let trip = round_trip(document.to_xml().as_bytes(), via, Target::Adm, seed);
            let again = Document::read(&trip.returned[..]).unwrap();
            assert_changes_are_listed(
                &facts(&document),
                &facts(&again),
                &trip.losses,
                &format!("seed {seed} via {via:?}"),
            );
        }
    }
}

#[test]
fn what_is_written_to_a_profile_meets_it() {
    for seed in seeds() {
        super::assert_profiles_are_met(document(seed).to_xml().as_bytes(), seed);
    }
}
