//! AC-3 and E-AC-3 from Dolby's and other encoders.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{read, read_json, vectors};
use crate::support::ac3::decoded;
use crate::support::command::{audiometa, ffmpeg};
use crate::support::pipeline::run;
use crate::support::{Scratch, bytes_of};

/// The files of a folder, each with its expected values.
pub(super) fn with_expected(folder: &str) -> Vec<(String, Value)> {
    let names = vectors(&format!("emission/{folder}"), ".expected.json").into_iter();
    names.map(|name| (name.replace(".expected.json", ""), read_json(&name))).collect()
}

fn stream(name: &str) -> String {
    vectors("emission/es", &format!("/{name}")).remove(0)
}

/// The lines of a dump, by the names that the expected values give the substreams.
fn by_substream(lines: Vec<Value>) -> BTreeMap<String, Vec<Value>> {
    let (mut substreams, mut independent) = (BTreeMap::<_, Vec<_>>::new(), String::new());
    for line in lines {
        let id = line["substreamid"].as_u64().unwrap_or(0);
        let name = if line["strmtyp"] == 1 {
            format!("{independent}D{id}")
        } else {
            independent = format!("I{id}");
            independent.clone()
        };
        substreams.entry(name).or_default().push(line);
    }
    substreams
}

fn assert_dumps_to(file: &str, expected: &Value) {
    let lines = audiometa(&["dump", file]).expect(0).lines();
    assert_eq!(json!(lines.len()), expected["frames"], "{file}");
    let found = by_substream(lines);
    for (name, substream) in expected["substreams"].as_object().unwrap() {
        let column =
            |field: &str| Value::from_iter(found[name].iter().map(|line| line[field].clone()));
        for (field, code) in substream["constant"].as_object().unwrap() {
            assert_eq!(
                column(field),
                json!(vec![code; found[name].len()]),
                "{file} {name} {field}"
            );
        }
        for (field, codes) in substream["varying"].as_object().unwrap() {
            assert_eq!(&column(field), codes, "{file} {name} {field}");
        }
    }
}

/// The raw codes that a rewritten file was made with, as overrides.
fn overrides_of(expected: &Value) -> String {
    let entries =
        expected["set"].as_object().unwrap().iter().map(|(field, code)| match field.as_str() {
            "dialnorm" => format!("dialnorm=-{code}"),
            _ => format!("{field}={code}"),
        });
    entries.collect::<Vec<_>>().join(",")
}

fn unswapped(bytes: Vec<u8>) -> Vec<u8> {
    if bytes[0] == 0x0b {
        bytes
    } else {
        bytes.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect()
    }
}

#[test]
fn an_edit_of_st_436_changes_only_the_packets() {
    let scratch = Scratch::new();
    for file in vectors("rdd6/rdd6", "_25.mxf") {
        let (output, edited) = (scratch.path("out.mxf"), scratch.path("edited.rdd6"));
        audiometa(&["edit", &file, &output, "--set", "dialnorm=-11"]).expect(0);
        audiometa(&["convert", &file, &scratch.path("in.rdd6")]).expect(0);
        audiometa(&["edit", &scratch.path("in.rdd6"), &edited, "--set", "dialnorm=-11"]).expect(0);
        audiometa(&["convert", &output, &scratch.path("out.rdd6")]).expect(0);
        assert!(
            scratch.read("out.rdd6") == read(&edited) && read(&edited) != scratch.read("in.rdd6"),
            "{file}"
        );
        assert_eq!(read(&output).len(), read(&file).len());
    }
}

#[test]
fn an_edit_in_a_container_updates_its_copies_and_no_sample() {
    let scratch = Scratch::new();
    for (file, _) in with_expected("carried") {
        let output = scratch.path(file.rsplit('/').next().unwrap());
        audiometa(&["edit", &file, &output, "--force", "--set", "dialnorm=-11,bsmod=2"]).expect(0);
        assert!(
            audiometa(&["dump", &output])
                .lines()
                .iter()
                .all(|line| line["dialnorm"] == 11 || line["crc_ok"] == false),
            "{file}"
        );
        let [before, after] = [&file, &output].map(|each| {
            audiometa(&["validate", each, "--json"]).json()["findings"].as_array().unwrap().len()
        });
        // An edit may cure a finding: one descriptor has a stale copy of bsmod.
        assert!(after <= before, "{file}");
        if !file.ends_with(".wav") {
            // One of the files has a damaged frame.
            let [before, after] = [&file, &output].map(|each| decoded(&format!("{each} -v fatal")));
            assert!(!before.is_empty() && before == after, "{file}");
        }
    }
}

#[test]
fn only_the_streams_with_emdf_count_as_protected() {
    for (file, _) in with_expected("es") {
        let state =
            &audiometa(&["inspect", &file, "--json"]).expect(0).json()["streams"][0]["state"];
        let is_joc = file.ends_with("_joc.ec3") && !file.contains("no_joc");
        assert_eq!(
            (&state["joc"], &state["emdf"]),
            (&json!(is_joc), &json!(file.contains("joc"))),
            "{file}"
        );
    }
}

#[test]
fn every_stream_dumps_to_its_expected_codes() {
    for (file, expected) in
        [with_expected("es"), with_expected("carried"), with_expected("rewritten")].concat()
    {
        match expected["bad_crc_frames"].as_array().filter(|frames| !frames.is_empty()) {
            None => assert_dumps_to(&file, &expected),
            Some(bad) => {
                let dump = audiometa(&["dump", &file]).expect(0);
                let failing = dump.lines().into_iter().filter(|line| line["crc_ok"] == false);
                assert_eq!(&failing.map(|line| line["frame"].clone()).collect::<Vec<_>>(), bad);
                assert_eq!(dump.stderr.matches("fails its CRC").count(), bad.len());
            }
        }
    }
}

#[test]
fn the_command_and_the_element_rewrite_byte_for_byte() {
    let scratch = Scratch::new();
    for (file, expected) in with_expected("rewritten") {
        let input = stream(expected["input"].as_str().unwrap().trim_start_matches("es/"));
        let overrides = overrides_of(&expected);
        audiometa(&["edit", &input, &scratch.path("out"), "--set", &overrides]).expect(0);
        assert_eq!(scratch.read("out")[..2], read(&input)[..2]);
        assert!(unswapped(scratch.read("out")) == read(&file), "{file}");

        let plain = scratch.write("plain", unswapped(read(&input)));
        let kind = if file.ends_with("ec3") { "eac3" } else { "ac3" };
        for alignment in &["frame", "iec61937"][..if kind == "ac3" { 1 } else { 2 }] {
            let run = run(&format!(
                "filesrc location={plain} ! ac3parse ! audio/x-{kind},alignment={alignment} \
                     ! ac3metainsert overrides=\"{overrides}\" ! fakesink name=out"
            ));
            assert!(bytes_of(&run.take_buffers()) == read(&file), "{file} by {alignment}");
        }
    }
}

with_vectors! {
    fn a_stream_with_emdf_is_edited_only_by_force() {
        let scratch = Scratch::new();
        for file in ["android_joc.ec3", "dolby_71_joc.ec3", "dolby_emdf_no_joc.ec3"].map(stream) {
            let edit = ["edit", &file, &scratch.path("out.ec3"), "--set", "dialnorm=-11"];
            assert!(audiometa(&edit).expect(1).stderr.contains("EMDF"));
            audiometa(&[&edit[..], &["--force"]].concat()).expect(0);
            let through = |more: &str| run(&format!(
                "filesrc location={file} ! ac3parse ! ac3metainsert overrides=dialnorm=-11 {more} ! fakesink name=out"
            ));
            let left = through("");
            assert!(bytes_of(&left.take_buffers()) == read(&file), "{file}");
            assert!(matches!(&left.messages.warnings[..], [only] if only.contains("EMDF")), "{:?}", left.messages);
            assert!(bytes_of(&through("force=true").take_buffers()) == scratch.read("out.ec3"), "{file}");
            std::fs::remove_file(scratch.path("out.ec3")).unwrap();
        }
    }

    fn the_parser_announces_every_substream_at_once_with_either_alignment() {
        let scratch = Scratch::new();
        for (name, summary) in [("dolby_71_swapped.ec3", "0: 7.1 dialnorm"), ("dolby_nine_substreams_swapped.ec3", "| 2: ")] {
            let file = scratch.write("in.ec3", unswapped(read(&stream(name))));
            for alignment in ["frame", "iec61937"] {
                let run = run(&format!("filesrc location={file} ! ac3parse ! audio/x-eac3,alignment={alignment} ! ac3metaparse ! fakesink"));
                assert_eq!(run.messages.events(), [("acquired", 0)], "{name} by {alignment}");
                assert!(run.messages.announcements[0].summary.contains(summary), "{:?}", run.messages);
            }
        }
    }

    fn an_edit_of_dolby_e_changes_the_metadata_and_no_sample() {
        let scratch = Scratch::new();
        for file in vectors("rdd6/dolby-e", "fps.wav") {
            let output = scratch.path("out.wav");
            audiometa(&["edit", &file, &output, "--set", "dialnorm=-11"]).expect(0);
            let report = audiometa(&["inspect", &output, "--json"]).expect(0).json();
            assert_eq!((&report["damaged"], &report["streams"][0]["state"]["programs"][0]["dialnorm"]), (&json!(0), &json!(-11)), "{file}");
            if file.contains("downmix") {
                let [before, after] = [&file, &output].map(|each| {
                    ffmpeg(&format!("-i {each} -c copy -f s24le {}", scratch.path("bursts")));
                    decoded(&format!("{} -v fatal", scratch.path("bursts")))
                });
                assert!(!before.is_empty() && before == after, "{file}");
            }
        }
    }
}
