use gstaudiometa::format::adm::{Document, Kind};
use serde_json::{Value, json};

use super::{beside, read_text, vectors};
use crate::support::Scratch;
use crate::support::command::audiometa;

fn state(file: &str) -> Value {
    audiometa(&["inspect", file, "--json"]).expect(0).json()["streams"][0]["state"].clone()
}

/// Each programme's pack and the loudness of its dialogue.
fn programmes(file: &str) -> Vec<(String, Option<f64>)> {
    let text = read_text(file);
    let document: Document = text.split_inclusive("</frame>").next().unwrap().parse().unwrap();
    let of = |programme: gstaudiometa::format::adm::Element<'_>| {
        let pack = programme.objects()[0].references(Kind::Pack).next().unwrap();
        (
            pack.id().to_owned(),
            programme
                .child("loudnessMetadata")
                .and_then(|each| each.value_of("dialogueLoudness").unwrap()),
        )
    };
    document.elements(Kind::Programme).map(of).collect()
}

/// The lines of XML from the `dbmd` element of the first frame.
fn dbmd(file: &str) -> Vec<String> {
    let text = read_text(file);
    let lines = text.lines().map(str::trim).skip_while(|line| *line != "<dbmd>");
    lines
        .take_while(|line| *line != "</dbmd>")
        .filter(|line| !line.is_empty())
        .map(Into::into)
        .collect()
}

#[test]
fn pmd_goes_to_adm_and_back_or_lists_the_loss() {
    let scratch = Scratch::new();
    let [adm, back] = ["adm.xml", "back.klv"].map(|name| scratch.path(name));
    for (file, form) in
        vectors("pmd/klv", ".klv").iter().flat_map(|file| [(file, "sadm"), (file, "adm")])
    {
        let losses = audiometa(&["convert", file, &adm, "--to", form]).expect(0).stderr;
        if form == "adm" {
            audiometa(&["validate", &adm]).expect(0);
        }
        audiometa(&["convert", &adm, &back]).expect(0);
        audiometa(&["validate", &back]).expect(0);
        let (before, after) = (state(file), state(&back));
        let lists = [
            ("beds", "bed", &["routes"][..]),
            (
                "objects",
                "object",
                &["class", "gain_db", "x", "y", "z", "size", "diverge", "source"],
            ),
            ("presentations", "presentation", &["name", "language", "layout", "elements"]),
        ];
        for (list, noun, keys) in lists {
            for entry in before[list].as_array().unwrap() {
                let again = after[list]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|other| other["id"] == entry["id"])
                    .unwrap_or(&Value::Null);
                let is_named = |noun: &str, id: &Value| {
                    [" ", ",", ":"].iter().any(|end| losses.contains(&format!("{noun} {id}{end}")))
                };
                for &key in keys.iter().filter(|&&key| entry[key] != again[key]) {
                    let is_listed = match key {
                        "routes" | "source" if losses.contains("on the tracks") => true,
                        "elements" | "layout"
                            if entry["elements"]
                                .as_array()
                                .unwrap()
                                .iter()
                                .any(|id| is_named("bed", id)) =>
                        {
                            true
                        }
                        _ => is_named(noun, &entry["id"]) || is_named("element", &entry["id"]),
                    };
                    assert!(
                        is_listed,
                        "{file} as {form}: {key} of {entry} is now {}\n{losses}",
                        again[key]
                    );
                }
            }
        }
    }
}

with_vectors! {
    fn the_dolby_e_profile_is_written_and_read_as_dolbye2sadm_has_it() {
        let scratch = Scratch::new();
        let [ours, back] = ["ours.sadm", "back.rdd6"].map(|name| scratch.path(name));
        for theirs in vectors("rdd6/dolby-e", ".sadm.xml") {
            let source = beside(&theirs, ".sadm.xml", ".wav");
            audiometa(&["convert", &source, &ours, "--profile", "dolby-e"]).expect(0);
            assert_eq!(programmes(&ours), programmes(&theirs));
            assert!(!dbmd(&theirs).is_empty());
            // An excerpt may end before its texts have been spelt.
            let settings = |file| {
                let mut lines = dbmd(file);
                lines.retain(|line| !line.contains("programDescriptionText"));
                lines
            };
            assert_eq!(settings(&ours), settings(&theirs), "{theirs}");

            audiometa(&["convert", &theirs, &back]).expect(0);
            let [read, original] = [&back, &source].map(|file| {
                let mut state = state(file);
                for program in state["programs"].as_array_mut().unwrap() {
                    program["description"].take();
                }
                state
            });
            assert_eq!(read, original, "{theirs}");
        }
    }

    fn adm_for_dolby_e_agrees_with_dolbys() {
        let scratch = Scratch::new();
        for theirs in vectors("rdd6/dolby-e", ".sadm.xml") {
            let source = [".wav", ".dde"]
                .map(|suffix| beside(&theirs, ".sadm.xml", suffix))
                .into_iter()
                .find(|file| std::fs::exists(file).unwrap())
                .unwrap();
            audiometa(&["convert", &source, &scratch.path("out.sadm")]).expect(0);
            assert_eq!(programmes(&scratch.path("out.sadm")), programmes(&theirs), "{source}");
            audiometa(&["validate", &source, "--against", &theirs]).expect(0);
            audiometa(&["convert", &source, &scratch.path("out.xml"), "--to", "adm"]).expect(0);
            audiometa(&["validate", &scratch.path("out.xml")]).expect(0);
        }
    }

    fn serial_adm_from_dolby_becomes_the_pmd_it_was_made_of() {
        let scratch = Scratch::new();
        for file in vectors("pmd/sadm", ".sadm.xml")
            .into_iter()
            .chain(vectors("pmd/third-party/am-viewer", ".sadm.xml"))
        {
            audiometa(&["convert", &file, &scratch.path("out.xml"), "--to", "pmd-xml"]).expect(0);
            let heard = |state: Value| {
                let sources = |list: &str, key: &str| {
                    state[list]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|each| each[key].to_string())
                        .collect::<std::collections::BTreeSet<_>>()
                };
                json!([
                    sources("beds", "routes"),
                    sources("objects", "source"),
                    sources("objects", "gain_db"),
                    sources("presentations", "layout")
                ])
            };
            assert_eq!(
                heard(state(&scratch.path("out.xml"))),
                heard(state(&beside(&file, ".xml", ".readback.xml"))),
                "{file}"
            );
        }
    }

    fn every_source_converts_to_valid_metadata_of_the_other_formats() {
        let scratch = Scratch::new();
        let sources = [
            ("pmd/wav", ".wav", "pmd"),
            ("pmd/klv", ".klv", "pmd"),
            ("adm/render", "moving.wav", "adm"),
            ("rdd6/dolby-e", ".wav", "rdd6"),
        ];
        let sources = sources.into_iter().flat_map(|(folder, suffix, own)| {
            vectors(folder, suffix).into_iter().map(move |file| (file, own))
        });
        let forms = |own| {
            ["rdd6", "rdd6-xml", "pmd-klv", "pmd-xml", "adm"]
                .into_iter()
                .filter(move |form| !form.starts_with(own))
        };
        for (file, form) in
            sources.flat_map(|(file, own)| forms(own).map(move |form| (file.clone(), form)))
        {
            audiometa(&["convert", &file, &scratch.path("out"), "--to", form]).expect(0);
            let outcome = audiometa(&["validate", &scratch.path("out")]);
            assert!(outcome.status == 0, "{file} as {form}: {}", outcome.stdout);
        }
    }
}
