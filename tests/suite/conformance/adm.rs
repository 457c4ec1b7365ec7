use std::collections::BTreeSet;

use gstaudiometa::format::adm::{Document, Element, Kind, Position};
use gstaudiometa::meta::AdmMeta;
use serde_json::{Value, json};

use super::{assert_holds, beside, read, read_json, read_text, vectors};
use crate::support::adm::{chunk, rewritten};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::{Scratch, bytes_of};

/// The entries of a folder's list of cases, each with the path of its file.
pub fn cases(folder: &str) -> Vec<(String, Value)> {
    let list = &vectors(folder, "cases.json")[0];
    let case =
        |case: &Value| (beside(list, "cases.json", case["file"].as_str().unwrap()), case.clone());
    read_json(list).as_array().unwrap().iter().map(case).collect()
}

fn real_files() -> Vec<(String, Value)> {
    let list = &vectors("adm/real", "expected.json")[0];
    let case =
        |(name, case): (&String, &Value)| (beside(list, "expected.json", name), case.clone());
    read_json(list).as_object().unwrap().iter().map(case).collect()
}

/// What a renderer needs of a common definition.
fn meaning(element: Element<'_>) -> Value {
    let references = ["audioChannelFormatIDRef", "audioPackFormatIDRef"]
        .map(|tag| element.all(tag).map(|each| each.text().to_uppercase()).collect::<Vec<_>>());
    let block = element.blocks().next();
    let texts = ["speakerLabel", "order", "degree", "normalization"]
        .map(|tag| Some(block?.child(tag)?.text()));
    let position = block.and_then(|block| Position::of(block).ok()).map(Position::values);
    json!([references, texts, position, element.child("frequency").is_some()])
}

#[test]
fn serial_adm_is_found_in_audio() {
    for file in vectors("pmd/sadm", ".wav") {
        let stem = file.rsplit('/').next().unwrap().split('.').next().unwrap();
        let expected = read(&vectors("pmd/sadm", &format!("/{stem}.sadm.xml"))[0]);
        let buffers =
            run(&format!("filesrc location={file} ! wavparse ! sadmparse ! fakesink name=out"))
                .take_buffers();
        let frames: Vec<_> = buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)).collect();
        assert!(frames.len() >= 3 && frames.iter().all(|frame| frame.data == expected), "{file}");
        assert_eq!(audiometa(&["dump", &file]).expect(0).lines().len(), frames.len(), "{file}");
    }
}

with_vectors! {
    fn each_profile_case_is_reported_under_its_clause() {
        for (file, case) in cases("adm/tech3392") {
            let outcome = audiometa(&[
                "validate",
                &file,
                "--json",
                "--profile",
                case["urn"].as_str().unwrap(),
            ]);
            let findings =
                outcome.expect((case["conformant"] == false).into()).json()["findings"].clone();
            let allowed: Vec<_> =
                case["also"].as_array().into_iter().flatten().chain([&case["clause"]]).collect();
            for finding in findings.as_array().unwrap() {
                assert!(allowed.contains(&&finding["clause"]), "{file}: {finding}");
                assert!(
                    finding["remedy"].is_string() && finding["element"] != "",
                    "{file}: {finding}"
                );
            }
        }
    }

    fn real_files_load_or_draw_a_diagnostic() {
        for (file, case) in real_files() {
            let outcome = audiometa(&["inspect", &file, "--json"]);
            if case["verdict"] == "invalid" {
                assert!(
                    outcome.status == 2 || outcome.json()["warnings"] != json!([]),
                    "{file}: {}",
                    outcome.stdout
                );
                assert_ne!(audiometa(&["validate", &file]).status, 0, "{file}");
            } else if case["counts"].is_object() {
                let found = outcome.expect(0).json();
                assert_holds(&found["counts"], &case["counts"], &file);
                assert!(
                    case["verdict"] == "either" || found["warnings"] == json!([]),
                    "{file}: {found}"
                );
            } else {
                assert_ne!(outcome.status, 2, "{file}: {}", outcome.stderr);
            }
        }
    }

    fn a_document_says_the_same_once_written() {
        for (file, case) in real_files()
            .iter()
            .filter(|(file, case)| file.ends_with(".xml") && case["verdict"] == "load")
        {
            let document = Document::read(&read(file)[..]).unwrap();
            let names: Vec<_> = document.elements(Kind::Programme).map(Element::name).collect();
            assert_eq!(json!(names), case["programme_names"], "{file}");
            let again: Document = document.to_xml().parse().unwrap();
            assert_eq!(
                (json!(again), again.to_xml()),
                (json!(document), document.to_xml()),
                "{file}"
            );
        }
    }

    fn the_elements_keep_audio_adm_and_other_chunks() {
        let reported = cases("adm/reported").into_iter().filter(|(file, _)| file.ends_with(".wav"));
        let real = real_files()
            .into_iter()
            .filter(|(_, case)| case["verdict"] != "invalid" && case["wav"].is_object());
        for (file, case) in real.chain(reported) {
            let buffers = run(&format!("filesrc location={file} ! bw64parse ! fakesink name=out"))
                .take_buffers();
            if let Some(frames) = case["frames"].as_u64().or(case["wav"]["frames"].as_u64()) {
                assert_eq!(buffers.last().unwrap().offset_end(), frames, "{file}");
            }
            let (before, after) = (read(&file), rewritten(&file, ""));
            assert!(chunk(&after, "data") == Some(&bytes_of(&buffers)), "{file}");
            for id in ["axml", "chna", "bext", "dbmd"]
                .into_iter()
                .filter(|id| chunk(&before, id).is_some())
            {
                assert!(chunk(&before, id) == chunk(&after, id), "{file}: {id}");
            }
        }
    }

    fn conforming_keeps_the_audio_and_settles_at_once() {
        let scratch = Scratch::new();
        let [once, twice] = ["once", "twice"].map(|name| scratch.path(name));
        let real = real_files().into_iter().filter(|(_, case)| {
            case["verdict"] == "load" && case["counts"].is_object() && case["root"] != "frame"
        });
        for (file, _) in real.chain(cases("adm/tech3392")).chain(cases("adm/reported")) {
            let first = audiometa(&["conform", &file, &once, "--json"]);
            if first.status == 2 {
                assert!(first.stderr.contains("loop"), "{}", first.stderr);
                continue;
            }
            assert!(chunk(&read(&file), "data") == chunk(&read(&once), "data"), "{file}");
            let second = audiometa(&["conform", &once, &twice, "--json"]).json();
            assert_eq!(second["changes"], json!([]), "{file}");
            assert!(read(&once) == read(&twice), "{file}");
        }
    }

    fn atmos_masters_are_conformed() {
        let scratch = Scratch::new();
        for name in ["atmos_sample_0.wav", "protools_atmos_cut.wav"] {
            let file = &vectors("adm/real", name)[0];
            audiometa(&["validate", file]).expect(1);
            audiometa(&["conform", file, &scratch.path("out.wav")]).expect(0);
        }
    }

    fn a_copy_of_a_common_loudspeaker_is_replaced() {
        let scratch = Scratch::new();
        let (file, output) = (&vectors("adm/real", "ear_test_bwf.wav")[0], scratch.path("out.wav"));
        let before = audiometa(&["validate", file]).expect(1).stdout;
        assert!(before.contains("AC_00011003: is the common definition AC_0001000F"), "{before}");
        audiometa(&["conform", file, &output, "--profile", "urn:ebu:tech:3392:1.0:4:d"]).expect(0);
        let document = Document::read(chunk(&read(&output), "axml").unwrap()).unwrap();
        assert!(document.find(Kind::Channel, "AC_00011003").is_none());
        // Its bounds send this one to M+030 in a room without M+045, where the common one is panned.
        assert!(document.find(Kind::Channel, "AC_00011004").is_some());
    }

    fn the_common_definitions_are_those_published() {
        let (ours, mut seen) = (Document::empty(), BTreeSet::new());
        for (name, part) in [("bs2094.xml", ""), ("bs2094_draft_v15.xml", "_000108")] {
            let theirs: Document =
                read_text(&vectors("adm/common_definitions", name)[0]).parse().unwrap();
            for kind in [Kind::Pack, Kind::Channel, Kind::Stream] {
                for element in theirs
                    .elements(kind)
                    .filter(|each| each.id().contains(part) && seen.insert(each.id().to_owned()))
                {
                    assert_eq!(
                        ours.find(kind, element.id()).map(meaning),
                        Some(meaning(element)),
                        "{element:?}"
                    );
                }
            }
        }
        assert!(seen.len() > 643);
    }

    fn serial_adm_is_found_in_captures() {
        for file in vectors("pmd/third-party/am-viewer", ".head.pcap") {
            let [found, expected] = [file.clone(), beside(&file, ".head.pcap", ".sadm.xml")]
                .map(|file| audiometa(&["inspect", &file, "--json"]).expect(0).json());
            assert!(found["counts"].is_object() && found["counts"] == expected["counts"], "{file}");
        }
    }
}
