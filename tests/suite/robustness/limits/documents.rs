//! XML, and the documents of ADM.

use gstaudiometa::format::adm::Time;

use super::{assert_refused, capped, printed_for, under_the_cap};
use crate::support::Scratch;
use crate::support::adm::DRAMA;

/// A document with an element for each of `count` numbers from 0x1001.
pub fn adm(count: usize, element: impl Fn(usize) -> String) -> String {
    format!(
        "<audioFormatExtended>{}</audioFormatExtended>",
        (0x1001..0x1001 + count).map(element).collect::<String>()
    )
}

/// Objects that each hold the next `times` over.
pub fn chain(depth: usize, times: usize) -> String {
    let inner = |number: usize| {
        format!("<audioObjectIDRef>AO_{:04X}</audioObjectIDRef>", number + 1)
            .repeat(if number == 0x1000 + depth { 0 } else { times })
    };
    adm(depth, |number| {
        format!(r#"<audioObject audioObjectID="AO_{number:04X}">{}</audioObject>"#, inner(number))
    })
}

#[test]
fn xml_nesting() {
    assert_refused("validate in", adm(1, |_| "<a>".repeat(1 << 20)), 0, "more than 64 deep");
}

#[test]
fn xml_attributes() {
    let attributes: String = (0..257).map(|key| format!("k{key}='' ")).collect();
    assert_refused(
        "validate in",
        adm(1, |_| format!("<a {attributes}/>")),
        0,
        "more than 256 attributes",
    );
}

#[test]
fn xml_nodes() {
    let scratch = Scratch::new();
    scratch.write("in", adm(1, |_| "<a/>".repeat(1 << 24)));
    let printed = capped(&scratch, 1500, "audiometa validate in");
    assert!(printed.contains("more than 16777216"), "{printed}");
}

#[test]
fn xml_entities() {
    let entities: String =
        (1..30).map(|level| format!(r#"<!ENTITY e{level} "&e{0};&e{0};">"#, level - 1)).collect();
    let xml = format!(r#"<!DOCTYPE a [<!ENTITY e0 "x">{entities}]>{}"#, adm(1, |_| "&e29;".into()));
    assert_refused("validate in", xml, 0, "e29");
}

#[test]
fn adm_document() {
    assert_refused("validate in", DRAMA, 1 << 32, "512 MiB");
}

#[test]
fn adm_elements() {
    let objects = adm(8193, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#));
    assert_refused("validate in", objects, 0, "over 8192");
    assert_refused("validate in", adm(1025, |_| "<audioProgramme/>".into()), 0, "over 1024");
}

#[test]
fn adm_nesting() {
    assert_refused("conform in out", chain(66, 1), 0, "64 deep");
}

#[test]
fn adm_times() {
    under_the_cap(|| {
        let is_read = |text: &str| text.parse::<Time>().is_ok();
        assert_eq!(["999:59:59.99999", "1000:00:00.00000"].map(is_read), [true, false]);
    });
}

#[test]
fn declared_profiles() {
    let profiles: String = (0..1000).map(|number| format!("<profile>{number}</profile>")).collect();
    let printed =
        printed_for("inspect in", adm(1, |_| format!("<profileList>{profiles}</profileList>")));
    assert_eq!(printed.matches("declares the profile").count(), 64, "{printed:.900}");
}

#[test]
fn outline_lines() {
    let objects = adm(5100, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#));
    let printed = printed_for("inspect in", objects);
    assert!(printed.contains("only the first 5000 lines are shown"), "{printed:.900}");
    // The counts and an empty line come first.
    assert_eq!(printed.matches("  AO_").count(), 5000 - 2, "{printed:.900}");
}

#[test]
fn listed_findings() {
    let nameless = adm(2000, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#));
    assert_refused("validate in", nameless, 0, "not listed");
}

#[test]
fn serial_frame() {
    assert_refused("validate in", "<frame><frameHeader/>", 1 << 32, "4 MiB");
}

#[test]
fn serial_frame_in_parts() {
    let frame = |number: usize, type_: &str| {
        let name = "x".repeat(3 << 20);
        format!(
            r#"<frame><frameHeader><frameFormat frameFormatID="FF_0000000{number}" type="{type_}" start="00:00:0{number}.00000" duration="00:00:01.00000"/></frameHeader>
<audioFormatExtended><audioObject audioObjectID="AO_100{number}" audioObjectName="{name}"/></audioFormatExtended></frame>"#
        )
    };
    let flow = frame(1, "full") + &frame(2, "intermediate");
    assert_refused("validate in", flow, 0, "the parts make a frame of over 4 MiB");
}

#[test]
fn serial_frame_in_bursts() {
    const SAMPLES: usize = 1920;
    let burst = |is_first: bool| {
        let text = if is_first { "<frame>" } else { "" };
        // Pe, Pf, and assemble_info for the first piece of a document or one in its middle.
        let mut payload = vec![0, 0, 1, 0, 0, 0, 0, if is_first { 3 } else { 2 }, 0];
        payload.extend(format!("{text:11100}").bytes());
        let preamble = [0x96_f872, 0xa5_4e1f, 0x02_5f00, 8 * payload.len() as u32];
        let mut audio: Vec<u8> =
            preamble.iter().flat_map(|word| word.to_le_bytes().into_iter().take(3)).collect();
        audio.extend(payload.chunks(3).flat_map(|word| word.iter().rev()));
        audio.resize(6 * SAMPLES, 0);
        audio
    };
    let audio = [burst(true), burst(false).repeat(400)].concat();
    assert_refused("validate in --pcm s24le,2", audio, 0, "a frame has over 4 MiB");
}
