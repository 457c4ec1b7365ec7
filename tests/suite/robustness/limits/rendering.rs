//! What is rendered, conformed, measured or converted from ADM.

use super::documents::chain;
use super::{assert_refused, printed_for};
use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};

const END: &str = "</audioFormatExtended>";
const WAVES: &str = "<audioObjectIDRef>AO_1001</audioObjectIDRef>";
/// Conforms to a profile that has only beds.
const CONFORM_TO_BEDS: &str = "conform in out --profile urn:ebu:tech:3392:1.0:4:d --layout 9+10+3";

fn file(xml: &str) -> Vec<u8> {
    std::fs::read(master(&Scratch::new(), xml)).unwrap()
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
    file(&xml)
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
    let more: String = (0x2000..0x2000 + count).map(programme).collect();
    file(&DRAMA.replace(END, &(more + END)))
}

/// The example with a gull that follows the screen, and programmes with the content `content`, each
/// of which has another screen.
fn with_screens(programmes: usize, content: &str) -> String {
    let programme = |index: usize| {
        format!(
            r#"<audioProgramme audioProgrammeID="APR_{:X}" audioProgrammeName="{index}">{content}
            <audioProgrammeReferenceScreen aspectRatio="1.78"><screenCentrePosition azimuth="0" elevation="0"/>
            <screenWidth azimuth="{}"/></audioProgrammeReferenceScreen></audioProgramme>"#,
            0x2000 + index,
            10 + index
        )
    };
    let more: String = (0..programmes).map(programme).collect();
    DRAMA
        .replace("</audioBlockFormat>", "<screenRef>1</screenRef></audioBlockFormat>")
        .replace(END, &(more + END))
}

#[test]
fn objects_in_a_programme() {
    let track = r#"<audioTrackUID UID="ATU_00000001"/>"#;
    let xml = chain(60, 2).replace(END, &format!("{track}{END}"));
    assert_refused("render in out", file(&xml), 0, "over 16384");
}

#[test]
fn rendered_channels() {
    assert_refused(
        "render in out",
        file(&DRAMA.replace(WAVES, &WAVES.repeat(2100))),
        0,
        "over 4096",
    );
}

#[test]
fn gain() {
    let xml = DRAMA.replace("</audioBlockFormat>", "<gain>1e30</gain></audioBlockFormat>");
    assert_refused("render in out", file(&xml), 0, "over 10000");
}

#[test]
fn hoa_order() {
    let order_11 = gull_as("0004", "", "<order>11</order><degree>0</degree>", "AT_00041003_01");
    assert_refused("render in out", order_11, 0, "up to order 10");
}

#[test]
fn matrices() {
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

#[test]
fn conformed_tracks() {
    assert_refused(CONFORM_TO_BEDS, crowd(43), 0, "over 1024 tracks");
}

#[test]
fn uses_of_objects() {
    // Each of 600 references to the content is a use of its 500 more objects.
    let numbers = 0x2000..0x2000 + 500;
    let objects: String = numbers
        .clone()
        .map(|number| format!(r#"<audioObject audioObjectID="AO_{number:X}"/>"#))
        .collect();
    let references: String = numbers
        .map(|number| format!("<audioObjectIDRef>AO_{number:X}</audioObjectIDRef>"))
        .collect();
    let xml = with_screens(60, &"<audioContentIDRef>ACO_1001</audioContentIDRef>".repeat(10))
        .replace(WAVES, &(references + WAVES))
        .replace(END, &(objects + END));
    assert_refused(CONFORM_TO_BEDS, file(&xml), 0, "use objects over 262144 times");
}

#[test]
fn copied_elements() {
    // The first of these is in the gull's object, which has to be copied.
    let gull = "<audioPackFormatIDRef>AP_00031003</audioPackFormatIDRef>";
    let xml = with_screens(1, "<audioContentIDRef>ACO_1001</audioContentIDRef>").replacen(
        gull,
        &format!("{gull}{}", "<a/>".repeat(1 << 18)),
        1,
    );
    assert_refused(CONFORM_TO_BEDS, file(&xml), 0, "over 262144 XML elements");
}

#[test]
fn notes_on_what_is_not_heard() {
    let (mut references, mut objects) = (String::new(), String::new());
    for number in 0x2000..0x2000 + 130 {
        references += &format!("<audioObjectIDRef>AO_{number:X}</audioObjectIDRef>");
        objects += &format!(
            r#"<audioObject audioObjectID="AO_{number:X}" duration="00:00:00.00000">
<audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef><audioTrackUIDRef>ATU_00000003</audioTrackUIDRef></audioObject>"#
        );
    }
    let xml = DRAMA.replace(WAVES, &(references + WAVES)).replace(END, &(objects + END));
    let printed = printed_for("render in out --layout 0+2+0", file(&xml));
    assert_eq!(printed.matches("its duration is zero").count(), 100, "{printed:.900}");
    assert!(printed.contains("30 more are not heard"), "{printed}");
}

#[test]
fn measured_programmes() {
    assert_refused("validate --loudness in", crowd(31), 0, "first 32 programmes");
}

#[test]
fn listed_losses() {
    assert_refused(
        "convert --strict in out.xml --to rdd6",
        crowd(300),
        0,
        "more than can be listed",
    );
}
