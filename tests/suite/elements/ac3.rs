//! `ac3metaparse` and `ac3metainsert`.

use gst::prelude::*;
use gstaudiometa::format::a52::Field;
use gstaudiometa::format::rdd6::{Document, Frame};
use gstaudiometa::meta::{Ac3Meta, Rdd6Meta};

use crate::support::ac3::{CAPS, ROOMY, buffers_of, codes, decoded, encoded};
use crate::support::command::audiometa;
use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::{PROGRAMME, TINY_VIDEO, counts, dialnorm, programme_file};
use crate::support::{Scratch, bytes_of, timed};

fn frames(count: usize, options: &str) -> Vec<u8> {
    std::fs::read(encoded(&Scratch::new(), "in.ac3", count, options)).unwrap()
}

fn rdd6_at(level: i8) -> Frame {
    let mut frame = Document::from_xml(PROGRAMME).unwrap().frame;
    format!("dialnorm={level}")
        .parse::<gstaudiometa::format::rdd6::Overrides>()
        .unwrap()
        .apply(&mut frame, 0)
        .unwrap();
    frame
}

fn levels(buffers: &[gst::Buffer]) -> Vec<u16> {
    codes(&bytes_of(buffers), Field::Dialnorm)
}

#[test]
fn the_parser_attaches_metas_and_announces_changes_and_loss() {
    let stream = [frames(3, "-dialnorm -23"), frames(2, "-dialnorm -20")].concat();
    let mut bench = Bench::new("ac3metaparse", CAPS);
    let output = bench.pass(buffers_of(&stream));
    bench.gap(160, 1000);
    assert_eq!(bytes_of(&output), stream);
    let states =
        output.iter().flat_map(|buffer| Ac3Meta::all(buffer)).map(|meta| meta.state().unwrap());
    assert_eq!(
        states.map(|state| state.programs[0].dialnorm).collect::<Vec<_>>(),
        [-23, -23, -23, -20, -20]
    );
    assert_eq!(bench.messages().events(), [("acquired", 0), ("changed", 96), ("lost", 1160)]);
}

#[test]
fn a_document_sets_every_field_and_no_sample() {
    let scratch = Scratch::new();
    let (input, output) = (encoded(&scratch, "in.ac3", 10, ROOMY), scratch.path("out.ac3"));
    let run = run(&format!(
        "filesrc location={input} ! ac3parse ! ac3metaparse ! ac3metainsert location={} overrides=ltrtcmixlev=2 \
         ! filesink name=out location={output}",
        programme_file()
    ));
    assert!(decoded(&input) == decoded(&output));
    let last = run.take_buffers().pop().unwrap();
    let program = Ac3Meta::all(&last).next().unwrap().state().unwrap().programs.remove(0);
    let wanted = Document::from_xml(PROGRAMME).unwrap().state().programs.remove(0);
    let (program, wanted) = (serde_json::json!(program), serde_json::json!(wanted));
    for key in [
        "dialnorm",
        "service",
        "lo_ro_center_db",
        "lo_ro_surround_db",
        "preferred_downmix",
        "copyright",
    ] {
        assert!(
            !program[key].is_null() && program[key] == wanted[key],
            "{key}: {program} {wanted}"
        );
    }
    assert_eq!(codes(&scratch.read("out.ac3"), Field::Ltrtcmixlev), [2; 10]);
}

#[test]
fn each_frame_gets_what_is_in_force_at_its_start_and_then_the_document() {
    let mut bench =
        Bench::new(&format!("ac3metainsert hold=100000000 location={}", programme_file()), CAPS);
    let mut meta = bench.meta_input("meta/x-rdd6");
    for (index, level) in (0..).zip([-10, -11, -12, -13, -14]) {
        meta.push(timed(rdd6_at(level).to_bytes().unwrap(), 40 * index, 40)).unwrap();
    }
    let output = bench.pass(buffers_of(&frames(11, ROOMY)));
    assert_eq!(levels(&output), [10, 10, 11, 12, 13, 14, 14, 14, 14, 23, 23]);
    assert_eq!(bench.counter("input-stopped"), 1);
}

#[test]
fn an_item_without_metas_never_gets_those_of_the_one_before() {
    for (properties, fallback) in
        [(String::new(), 31), (format!("location={}", programme_file()), 23)]
    {
        let mut bench = Bench::new(&format!("ac3metainsert {properties}"), CAPS);
        let mut buffers = buffers_of(&frames(4, ROOMY));
        Rdd6Meta::add(buffers[0].make_mut(), &rdd6_at(-15), 0).unwrap();
        let second_item = buffers.split_off(2);
        let mut output = bench.pass(buffers);
        bench.harness.push_event(gst::event::StreamStart::new("next"));
        output.extend(bench.pass(second_item));
        assert_eq!(levels(&output), [15, 15, fallback, fallback]);
    }
}

#[test]
fn a_new_override_takes_effect_at_the_next_frame() {
    let mut bench = Bench::new("ac3metainsert overrides=dialnorm=-20", CAPS);
    let mut output = Vec::new();
    for (buffer, next) in buffers_of(&frames(3, "")).into_iter().zip(["dialnorm=-21", "", ""]) {
        output.extend(bench.pass([buffer]));
        bench.element.set_property("overrides", next);
    }
    assert_eq!(levels(&output), [20, 21, 31]);
}

#[test]
fn what_cannot_be_set_is_said_once_and_damage_passes_untouched() {
    let mut stream = frames(5, "");
    let length = stream.len() / 5;
    stream[2 * length + 200] ^= 4;
    let mut bench = Bench::new(
        &format!("ac3metainsert program=1 location={} overrides=mixlevel=3", programme_file()),
        CAPS,
    );
    let output = bytes_of(&bench.pass(buffers_of(&stream)));
    assert_eq!(codes(&output, Field::Dialnorm), [24, 24, 31, 24, 24]);
    assert_eq!(output[2 * length..3 * length], stream[2 * length..3 * length]);
    let warnings = bench.messages().warnings;
    for words in ["the layout of the metadata is 2/0", "mixlevel", "fails its CRC"] {
        assert_eq!(warnings.iter().filter(|each| each.contains(words)).count(), 1, "{warnings:?}");
    }
    assert_eq!((bench.counter("frames"), bench.counter("damaged")), (4, 1));
}

#[test]
fn an_incoming_feed_goes_back_into_vanc_at_the_rate_of_the_video() {
    let scratch = Scratch::new();
    let feed = scratch
        .write("in.ac3", [frames(10, "-dialnorm -23"), frames(10, "-dialnorm -20")].concat());
    for (between, rate, count) in
        [("", "25/1", 16), ("", "30/1", 19), ("! audiometaconvert ! meta/x-rdd6", "25/1", 16)]
    {
        let run = run(&format!(
            "videotestsrc num-buffers={count} ! {TINY_VIDEO},framerate={rate} ! vancmetainsert name=i ! vancmetaextract \
             ! fakesink name=out filesrc location={feed} ! ac3parse ! ac3metaparse {between} ! i.meta"
        ));
        let buffers = run.take_buffers();
        assert_eq!(counts(&buffers), Vec::from_iter(0..count), "{between} {rate}");
        let found: Vec<_> = buffers
            .iter()
            .flat_map(|buffer| Rdd6Meta::all(buffer))
            .map(|meta| dialnorm(&meta.frame().unwrap(), 0))
            .collect();
        assert_eq!(
            found.partition_point(|&level| level == -23),
            usize::from(count).div_ceil(2),
            "{found:?}"
        );
        assert_eq!(run.counter("i", "mismatched") + run.counter("i", "dropped"), 0);
    }
}

#[test]
fn loudness_after_a_decoder_is_held_against_the_dialnorm() {
    let scratch = Scratch::new();
    let feed = encoded(&scratch, "in.ac3", 150, "-dialnorm -5");
    let run = run(&format!(
        "filesrc location={feed} ! ac3parse ! ac3metaparse ! avdec_ac3 ! audioconvert ! audiometaloudness name=l ! fakesink"
    ));
    let last = run
        .messages
        .structures
        .iter()
        .rfind(|fields| fields.name() == "audiometa-loudness")
        .unwrap();
    assert_eq!(last.get("format"), Ok("ac3"), "{last}");
    assert!(run.counter("l", "mismatches") > 0, "{last}");
}

#[test]
fn the_emitted_dialnorm_changes_at_the_first_frame_after_the_programme_boundary() {
    let scratch = Scratch::new();
    let manual = std::fs::read_to_string(crate::support::project_file("docs/ac3.md")).unwrap();
    let recipe = manual.split("```").find_map(|block| block.strip_prefix("sh\n")).unwrap();
    crate::docs::shell(&scratch, recipe);
    let lines = audiometa(&["dump", &scratch.path("emission.ts")]).expect(0).lines();
    // The boundary is at one second, within the frame that starts at 992 ms.
    let expected = (0..lines.len()).map(|frame| if frame < 32 { 23 } else { 20 });
    assert!(
        lines.len() > 60
            && lines
                .iter()
                .map(|line| &line["dialnorm"])
                .zip(expected)
                .all(|(found, expected)| found == expected)
    );
}
