//! XML documents, and what is rendered or converted from them.

use super::{assert_refused, capped};
use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};
use crate::support::audio::{MIX, mix};
use crate::support::rdd6::PROGRAMME;

fn adm(count: usize, element: impl Fn(usize) -> String) -> String {
    format!(
        "<audioFormatExtended>{}</audioFormatExtended>",
        (0x1001..0x1001 + count).map(element).collect::<String>()
    )
}

/// Objects that each hold the next `times` over.
fn chain(depth: usize, times: usize) -> String {
    let inner = |number: usize| {
        format!("<audioObjectIDRef>AO_{:04X}</audioObjectIDRef>", number + 1)
            .repeat(if number == 0x1000 + depth { 0 } else { times })
    };
    adm(depth, |number| {
        format!(r#"<audioObject audioObjectID="AO_{number:04X}">{}</audioObject>"#, inner(number))
    })
}

#[test]
fn xml() {
    assert_refused("validate in", adm(1, |_| "<a>".repeat(1 << 20)), 0, "64");
    assert_refused(
        "validate in",
        adm(1, |_| {
            format!("<a {}/>", (0..300).map(|key| format!("k{key}='' ")).collect::<String>())
        }),
        0,
        "256",
    );
    let entities: String =
        (1..30).map(|level| format!(r#"<!ENTITY e{level} "&e{0};&e{0};">"#, level - 1)).collect();
    assert_refused(
        "validate in",
        format!(r#"<!DOCTYPE a [<!ENTITY e0 "x">{entities}]>{}"#, adm(1, |_| "&e29;".into())),
        0,
        "e29",
    );
    assert_refused("validate in", PROGRAMME, 1 << 32, "1 MiB");
    assert_refused("validate in", PROGRAMME.replace("Evening News", &"x".repeat(257)), 0, "256");
    assert_refused("validate in", MIX, 1 << 32, "8 MiB");
}

#[test]
fn adm_documents() {
    assert_refused("validate in", DRAMA, 1 << 32, "512 MiB");
    assert_refused(
        "validate in",
        adm(8193, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#)),
        0,
        "over 8192",
    );
    assert_refused("validate in", adm(1025, |_| "<audioProgramme/>".into()), 0, "over 1024");
    assert_refused("conform in out", chain(66, 1), 0, "64 deep");
    assert_refused("validate in", "<frame><frameHeader/>", 1 << 32, "4 MiB");
}

#[test]
fn rendering() {
    let scratch = Scratch::new();
    let file = |xml: &str| std::fs::read(master(&scratch, xml)).unwrap();
    let with_track = |xml: String| {
        xml.replace(
            "</audioFormatExtended>",
            r#"<audioTrackUID UID="ATU_00000001"/></audioFormatExtended>"#,
        )
    };
    assert_refused("render in out", file(&with_track(chain(60, 2))), 0, "over 16384");
    let many = "<audioObjectIDRef>AO_1001</audioObjectIDRef>".repeat(2100);
    assert_refused(
        "render in out",
        file(&DRAMA.replace("<audioObjectIDRef>AO_1001</audioObjectIDRef>", &many)),
        0,
        "over 4096",
    );
    assert_refused(
        "render in out",
        file(&DRAMA.replace("</audioBlockFormat>", "<gain>1e30</gain></audioBlockFormat>")),
        0,
        "over 10000",
    );
}

#[test]
fn xml_nodes() {
    let scratch = Scratch::new();
    scratch.write("in", adm(1, |_| "<a/>".repeat(1 << 24)));
    let printed = capped(&scratch, 1500, "audiometa validate in");
    assert!(printed.contains("more than 16777216"), "{printed}");
}

/// The example with its gull in another type of pack, whose channel has this block, on a track of
/// this format.
fn gull_as(type_label: &str, pack: &str, block: &str, track: &str) -> Vec<u8> {
    let (start, end) =
        (r#"<audioBlockFormat audioBlockFormatID="AB_00031003_00000001""#, "</audioChannelFormat>");
    let (before, rest) = DRAMA.split_once(start).unwrap();
    let xml = format!(
        "{before}{start}>{block}</audioBlockFormat>{end}{}",
        rest.split_once(end).unwrap().1
    )
    .replace(r#""Gull" typeLabel="0003">"#, &format!(r#""Gull" typeLabel="{type_label}">"#))
    .replace(
        "</audioPackFormat>\n        <audioChannelFormat",
        &format!("{pack}</audioPackFormat><audioChannelFormat"),
    )
    .replace("<audioTrackFormatIDRef>AT_00031003_01", &format!("<audioTrackFormatIDRef>{track}"))
    .replace("00031003", &format!("{type_label}1003"));
    std::fs::read(master(&Scratch::new(), &xml)).unwrap()
}

#[test]
fn ambisonics_and_matrices() {
    let order_11 = gull_as("0004", "", "<order>11</order><degree>0</degree>", "AT_00041003_01");
    assert_refused("render in out", order_11, 0, "up to order 10");

    let block = |input: &str, delay: u32| {
        format!(
            r#"<outputChannelFormatIDRef>AC_00010003</outputChannelFormatIDRef><matrix><coefficient delay="{delay}">{input}</coefficient></matrix>"#
        )
    };
    let matrix = |delay| {
        let packs = "<inputPackFormatIDRef>AP_00010001</inputPackFormatIDRef><outputPackFormatIDRef>AP_00010001</outputPackFormatIDRef>";
        gull_as("0002", packs, &block("AC_00021003", delay), "AT_00010003_01")
    };
    assert_refused("render in out", matrix(4001), 0, "0 to 192000 samples");
    assert_refused("render in out", matrix(0), 0, "in a loop");
}

/// The example with this many more programmes, each of which plays an object of its own.
fn crowd(count: usize) -> Vec<u8> {
    let programme = |number: usize| {
        format!(
            r#"<audioProgramme audioProgrammeID="APR_{number:X}" audioProgrammeName="{number}"><audioContentIDRef>ACO_{number:X}</audioContentIDRef></audioProgramme>
            <audioContent audioContentID="ACO_{number:X}" audioContentName="{number}"><audioObjectIDRef>AO_{number:X}</audioObjectIDRef></audioContent>
            <audioObject audioObjectID="AO_{number:X}" audioObjectName="{number}" importance="1"><audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef><audioTrackUIDRef>ATU_00000003</audioTrackUIDRef></audioObject>"#
        )
    };
    let end = "</audioFormatExtended>";
    let more: String = (0x2000..0x2000 + count).map(programme).collect();
    std::fs::read(master(&Scratch::new(), &DRAMA.replace(end, &(more + end)))).unwrap()
}

#[test]
fn programmes() {
    let narrow = "conform in out --profile urn:ebu:tech:3392:1.0:4:d --layout 9+10+3";
    assert_refused(narrow, crowd(43), 0, "over 1024 tracks");
    assert_refused("validate --loudness in", crowd(31), 0, "first 32 programmes");
    assert_refused(
        "convert --strict in out.xml --to rdd6",
        crowd(300),
        0,
        "more than can be listed",
    );
}

#[test]
fn findings() {
    let nameless = adm(2000, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#));
    assert_refused("validate in", nameless, 0, "not listed");
}

#[test]
fn derived_beds() {
    let mut model = mix();
    for id in 100..117 {
        let mut bed = model.beds.last().unwrap().clone();
        bed.source_bed = Some(std::mem::replace(&mut bed.id, id));
        model.beds.push(bed);
    }
    model.presentations.iter_mut().for_each(|each| each.elements = vec![116]);
    assert_refused("convert --strict in out.xml --to adm", model.to_xml(), 0, "over 16 deep");
}
