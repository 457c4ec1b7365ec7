//! The profiles beside Tech 3392, on documents of our own.

use gstaudiometa::Finding;
use gstaudiometa::format::adm::{AnyProfile, Document, Essence};

use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};
use crate::support::command::audiometa;
use crate::support::pipeline::{failure, run};

const EMISSION: &str = include_str!("../../examples/emission.xml");

/// Where something can be added to the bed, to the first voice, and to the document.
const IN_BED: &str = "<audioTrackUIDRef>ATU_00000001";
const IN_VOICE: &str = "<audioTrackUIDRef>ATU_00000003";
const IN_DOCUMENT: &str = "</audioFormatExtended>";

fn findings(xml: &str) -> Vec<Finding> {
    let document: Document = xml.parse().unwrap();
    document.validate_by(AnyProfile::Bs2168, Essence::default()).findings
}

fn changed(old: &str, new: &str) -> String {
    assert!(EMISSION.contains(old), "{old}");
    EMISSION.replacen(old, new, 1)
}

fn added(place: &str, more: &str) -> String {
    changed(place, &format!("{more}{place}"))
}

#[track_caller]
fn assert_finds(xml: &str, words: &str, is_unconfirmed: bool) {
    let found = findings(xml);
    let finding = found.iter().find(|finding| finding.to_string().contains(words));
    assert_eq!(finding.map(|each| each.unconfirmed), Some(is_unconfirmed), "{words}: {found:#?}");
}

fn with_matrix(input: &str, output: &str, coefficient: &str) -> String {
    let names = r#"typeLabel="0002" typeDefinition="Matrix""#;
    added(
        IN_DOCUMENT,
        &format!(
            r#"<audioPackFormat audioPackFormatID="AP_00021001" audioPackFormatName="Mix" {names}>
              <audioChannelFormatIDRef>AC_00021001</audioChannelFormatIDRef>
              <inputPackFormatIDRef>{input}</inputPackFormatIDRef>
              <outputPackFormatIDRef>{output}</outputPackFormatIDRef>
            </audioPackFormat>
            <audioChannelFormat audioChannelFormatID="AC_00021001" audioChannelFormatName="Mix" {names}>
              <audioBlockFormat audioBlockFormatID="AB_00021001_00000001">
                <outputChannelFormatIDRef>AC_00010003</outputChannelFormatIDRef>
                <matrix><coefficient {coefficient}>AC_00010001</coefficient></matrix>
              </audioBlockFormat>
            </audioChannelFormat>"#
        ),
    )
}

#[test]
fn each_broken_rule_is_found_and_says_whether_it_is_confirmed() {
    assert_eq!(findings(EMISSION), []);
    let set =
        |number| format!(r#"<alternativeValueSet alternativeValueSetID="AVS_1001_000{number}"/>"#);
    let pick = |number| {
        format!("<alternativeValueSetIDRef>AVS_1001_000{number}</alternativeValueSetIDRef>")
    };
    let two_sets = added(IN_BED, &(set(1) + &set(2)))
        .replace("</audioProgramme>", &format!("{}{}</audioProgramme>", pick(1), pick(2)));
    let bed_in_group =
        added(IN_VOICE, "<audioComplementaryObjectIDRef>AO_1001</audioComplementaryObjectIDRef>");
    let two_of_three = bed_in_group.replace("<audioContentIDRef>ACO_1003</audioContentIDRef>", "");
    let child = added(IN_BED, "<audioObjectIDRef>AO_1003</audioObjectIDRef>");
    for (xml, words) in [
        (added(IN_VOICE, r#"<gain gainUnit="dB">7</gain>"#), "outside its gainInteractionRange"),
        (added(IN_VOICE, r#"<gain gainUnit="dB">3</gain>"#), "differs in gain"),
        (added(IN_BED, r#"<positionOffset coordinate="azimuth">31</positionOffset>"#), "-30 to 30"),
        (changed(r#"onOffInteract="0""#, r#"onOffInteract="1""#), "onOffInteract is"),
        (changed(">-12<", ">1<"), "the min of gainInteractionRange"),
        (changed(">6<", ">22<"), "the max of gainInteractionRange"),
        (changed("gainInteract=", r#"positionInteract="1" gainInteract="#), "one min and one max"),
        (changed(r#"<position coordinate="distance">1</position>"#, ""), "has no distance"),
        (changed("AP_00010002", "AP_0001000B"), "no layout of the profile"),
        (changed("AP_00010002", "AP_00010009"), "24 channels in its layout"),
        (two_sets, "more than one value set"),
        (bed_in_group, "differs in type"),
        (two_of_three.clone(), "2 of the 3 objects"),
        (two_of_three, "is in no audioProgramme"),
        (child.clone(), "has 2 owners"),
        (child, "is a child, and has audioObjectInteraction"),
    ] {
        assert_finds(&xml, words, true);
    }
    for (xml, words) in [
        (changed(r#"Language="eng""#, r#"Language="en""#), "three letters"),
        (changed(r#"profileLevel="1""#, r#"profileLevel="3""#), "0, 1 or 2"),
        (changed(">ITU-R BS.2168<", ">Another<"), "does not declare BS.2168"),
        (changed("<integratedLoudness>-23</integratedLoudness>", ""), "neither integratedLoudness"),
        (changed(r#"rtime="00:00:00.0"#, r#"rtime="00:00:01.0"#), "does not start at 0"),
        (added(IN_BED, "<gian>1</gian>"), "unknown element"),
        (with_matrix("AP_00010002", "AP_0001000A", r#"gain="1""#), "a matrix may make"),
        (with_matrix("AP_00010002", "AP_00010001", r#"gain="11""#), "+20 dB"),
        (with_matrix("AP_00010002", "AP_00010001", r#"delay="1""#), "remove delay"),
    ] {
        assert_finds(&xml, words, false);
    }
}

#[test]
fn a_listed_layout_need_not_be_among_our_common_definitions() {
    assert_eq!(findings(&with_matrix("AP_0001001B", "AP_00010001", r#"gain="10""#)), []);
}

#[test]
fn the_limits_are_those_of_the_declared_level() {
    let labels = ["eng", "cym", "fra", "deu", "spa", "ita", "nld", "pol", "fin"].map(|code| {
        format!(r#"<audioProgrammeLabel language="{code}">Match</audioProgrammeLabel>"#)
    });
    for (level, count, faults) in [(1, 4, 0), (1, 5, 1), (2, 8, 0), (2, 9, 1), (0, 9, 0)] {
        let xml = added("</audioProgramme>", &labels[..count].concat())
            .replace(r#"profileLevel="1""#, &format!(r#"profileLevel="{level}""#));
        assert_eq!(findings(&xml).len(), faults, "{count} labels at level {level}");
    }
}

#[test]
fn a_fault_in_the_blocks_of_every_frame_is_one_finding() {
    let body = EMISSION.split_once("-->").unwrap().1.replace("rtime=", "lstart=");
    let body = body.replace(" duration=", " lduration=");
    let body = body.replacen("<position ", "<diffuse>1</diffuse><position ", 1);
    let frame = |number: u32| {
        let body = body.replace("_00000001\" lstart", &format!("_{number:08X}\" lstart"));
        format!(
            r#"<frame><frameHeader><frameFormat duration="00:00:01.00000"/></frameHeader>{body}</frame>"#
        )
    };
    let scratch = Scratch::new();
    let file = scratch.write("frames.sadm", [1, 2, 3].map(frame).concat());
    let verdict = audiometa(&["validate", &file, "--profile", "bs2168", "--json"]).expect(1).json();
    let all = verdict["findings"].as_array().unwrap();
    let of_blocks: Vec<_> = all.iter().filter(|each| each["clause"] == "2.1.8").collect();
    assert_eq!(of_blocks.len(), 1, "{verdict}");
    assert!(of_blocks[0]["element"] == "AC_00031002" && of_blocks[0]["count"] == 3, "{verdict}");
}

#[test]
fn the_command_shows_what_is_declared_and_checks_what_it_is_told() {
    let scratch = Scratch::new();
    let file = scratch.write("emission.xml", EMISSION);
    let shown = audiometa(&["inspect", &file]).expect(0).stdout;
    assert!(shown.contains("declares the profile ITU-R BS.2168"), "{shown}");
    let state = &audiometa(&["inspect", &file, "--json"]).json()["streams"][0]["state"];
    assert_eq!(state["profiles"][0]["level"], "1");
    let valid = audiometa(&["validate", &file, "--profile", "bs2168"]).expect(0).stdout;
    assert!(!valid.contains("3392"), "{valid}");
    assert!(audiometa(&["validate", &file]).expect(1).stdout.contains("Tech 3392"));
    for (profile, standard) in
        [("atmos", "[Dolby Atmos master]"), ("dolby-e", "[Dolby E emission]")]
    {
        let found = audiometa(&["validate", &file, "--profile", profile]).expect(1).stdout;
        assert!(found.contains(standard) && !found.contains("unknown"), "{found}");
        let refused =
            audiometa(&["conform", &file, &scratch.path("out.xml"), "--profile", profile]);
        assert!(refused.expect(2).stderr.contains("Tech 3392 only"));
    }
}

#[test]
fn the_element_finds_what_the_command_does_and_refuses_to_conform() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    for profile in ["bs2168", "atmos", "dolby-e"] {
        let start = format!("filesrc location={file} ! bw64parse ! admprofile profile={profile}");
        let verdict =
            audiometa(&["validate", &file, "--profile", profile, "--json"]).expect(1).json();
        let checked = run(&format!("{start} name=p ! fakesink"));
        let count = verdict["findings"].as_array().unwrap().len();
        assert_eq!(checked.counter("p", "findings"), count as u64, "{profile}");
        assert!(checked.messages.warnings[0].contains(&format!("does not meet {profile}")));
        assert!(failure(&format!("{start} conform=true ! fakesink")).contains("Tech 3392 only"));
    }
}
