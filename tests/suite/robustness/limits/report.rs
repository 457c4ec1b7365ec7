//! The page of `audiometa report`.

use gstaudiometa::format::rdd6::Document;

use super::printed_for;
use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};
use crate::support::audio::{caps, mix_file, with_dolby_e};
use crate::support::pipeline::run;
use crate::support::rdd6::{ADVERT, PROGRAMME};

/// The example master with `count` more elements.
fn drama_with(count: usize, element: impl Fn(usize) -> String) -> String {
    let elements: String = (0..count).map(element).collect();
    DRAMA.replace("</audioFormatExtended>", &format!("{elements}</audioFormatExtended>"))
}

fn programme(index: usize) -> String {
    format!(
        "<audioProgramme audioProgrammeID='APR_{:X}' audioProgrammeName='More'>\
         <audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>",
        0x2000 + index
    )
}

#[test]
fn report_streams() {
    let mut audio = Vec::new();
    for pair in with_dolby_e(2, 23).chunks(6) {
        audio.extend(pair.repeat(33));
    }
    let page = printed_for("report in - --pcm s24le,66", audio);
    assert_eq!(page.matches("aria-label='Timeline of").count(), 32);
    assert!(page.contains("Only the first 32 of 33 streams are shown."));
}

#[test]
fn report_events() {
    let frames = [PROGRAMME, ADVERT].map(|xml| Document::from_xml(xml).unwrap().frame);
    let mut stream = Vec::new();
    for count in 0..1500 {
        let mut frame = frames[usize::from(count % 2)].clone();
        frame.set_frame_count(count);
        stream.extend(frame.to_bytes().unwrap());
    }
    let page = printed_for("report in -", stream);
    assert!(page.contains("Changes: the table has the first 10 of 1499."));
    assert!(page.contains("<title>Changes here: 1499</title>"));
    assert!(page.len() < 40_000, "{}", page.len());
}

#[test]
fn report_findings() {
    let frame = Document::from_xml(PROGRAMME).unwrap().frame.to_bytes().unwrap();
    let page = printed_for("report in -", [&frame[..], b"garbage"].concat().repeat(30));
    assert!(page.contains("The table leaves out 10 more of this kind."), "{page}");
}

#[test]
fn report_programmes() {
    let page = printed_for("report in -", drama_with(20, programme));
    assert_eq!(page.matches("<th>APR_").count(), 16);
    assert!(page.contains("Only the first 16 programmes are shown."));
}

#[test]
fn report_charts() {
    let scratch = Scratch::new();
    let file = std::fs::read(master(&scratch, &drama_with(40, programme))).unwrap();
    let page = printed_for("report in -", file);
    assert_eq!(page.matches("<table class='levels'>").count(), 32);
    assert!(page.contains("only the first 32 programmes are measured"));

    let mut audio = Vec::new();
    for loudness in 11..23 {
        let item = scratch.path("item");
        run(&format!(
            "audiotestsrc num-buffers=2 samplesperbuffer=1920 ! {} \
             ! pmdinsert location={} channel=10 overrides=loudness=-{loudness} \
             ! filesink location={item}",
            caps("S24LE", 12),
            mix_file()
        ));
        audio.extend(scratch.read("item"));
    }
    let page = printed_for("report in - --pcm s24le,12", audio);
    assert!(page.contains("The table has the first 10 of 12 stretches."), "{page}");
}

#[test]
fn report_objects() {
    let channel = |index: usize| {
        let mut blocks = String::new();
        for step in 0..if index == 0 { 2000 } else { 2 } {
            let [x, y] = [0.7, 1.3].map(|speed| (f64::from(step) * speed).sin());
            blocks += &format!(
                "<audioBlockFormat><position coordinate='X'>{x:.3}</position>\
                 <position coordinate='Y'>{y:.3}</position></audioBlockFormat>"
            );
        }
        format!(
            "<audioChannelFormat audioChannelFormatID='AC_0003{:X}' typeLabel='0003'>{blocks}\
             </audioChannelFormat>",
            0x2000 + index
        )
    };
    let page = printed_for("report in -", drama_with(200, channel));
    assert!(page.contains("<td><b>128</b></td>") && !page.contains("<td><b>129</b></td>"));
    assert!(page.contains("Only the first 128 objects") && page.contains("paths are simplified"));
    assert!(page.len() < 200_000, "{}", page.len());
}

#[test]
fn report_texts() {
    let page = printed_for("report in -", DRAMA.replace("The Harbour", &"ü".repeat(100_000)));
    assert!(page.contains(&format!(">{}…<", "ü".repeat(400))));
    assert!(!page.contains(&"ü".repeat(401)));
}
