use gstaudiometa::format::pmd::{Model, Position, Set};
use serde_json::{Value, json};

use super::{assert_holds, beside, read, read_json, read_text, vectors};
use crate::support::audio::{models, pmd_metas};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::{Scratch, bytes_of};

fn model_in(klv: &str) -> Model {
    Model::from_set(&Set::parse(&read(klv)).unwrap())
}

/// The KLV file of the model that a WAV file carries.
fn source_of(wav: &str) -> String {
    let (folder, name) = wav.rsplit_once("/wav/").unwrap();
    format!("{folder}/klv/{}.klv", name.split('.').next().unwrap())
}

/// Checks that two models are the same apart from order, and positions within `tolerance`.
#[track_caller]
fn assert_alike(mut found: Model, mut expected: Model, tolerance: f64, place: &str) {
    for model in [&mut found, &mut expected] {
        model.presentations.iter_mut().for_each(|presentation| presentation.elements.sort());
        model.element_names.sort_by_key(|entry| entry.element);
        model.presentation_names.sort_by_key(|entry| (entry.presentation, entry.language));
        model.updates.sort_by_key(|update| (update.time, update.object));
        (model.key, model.substream, model.unknown) = Default::default();
        let title = model.title();
        model.set_title(title.as_deref());
    }
    let snap = |found: &mut Position, expected: Position| {
        if found
            .values()
            .into_iter()
            .zip(expected.values())
            .all(|(a, b)| (a - b).abs() <= tolerance)
        {
            *found = expected;
        }
    };
    found
        .objects
        .iter_mut()
        .zip(&expected.objects)
        .for_each(|(found, expected)| snap(&mut found.position, expected.position));
    found
        .updates
        .iter_mut()
        .zip(&expected.updates)
        .for_each(|(found, expected)| snap(&mut found.position, expected.position));
    assert_holds(&json!(found), &json!(expected), place);
    assert_eq!(found, expected, "{place}");
}

fn pmd_bursts(expected: &Value) -> Vec<&Value> {
    expected["bursts"].as_array().unwrap().iter().filter(|burst| burst["pc"] != 0).collect()
}

#[test]
fn audio_gives_its_model_in_every_frame() {
    let scratch = Scratch::new();
    for file in vectors("pmd/wav", ".wav") {
        let run =
            run(&format!("filesrc location={file} ! wavparse ! pmdparse ! fakesink name=out"));
        let (output, expected) =
            (run.take_buffers(), read_json(&beside(&file, ".wav", ".expected.json")));
        assert_eq!(
            json!(pmd_metas(&output).len() - 1),
            pmd_bursts(&expected).last().unwrap()["frame"],
            "{file}"
        );
        assert_eq!(run.messages.warnings, [""; 0], "{file}");
        let (mut last, mut read_back) = (
            models(&output).pop().unwrap(),
            Model::from_xml(&read_text(&beside(&file, ".wav", ".readback.xml"))).unwrap(),
        );
        // Dolby's tool forgets the loudness of earlier frames.
        read_back.loudness = model_in(&source_of(&file)).loudness;
        last.configuration = read_back.configuration.clone();
        assert_alike(last, read_back, 0.006, &file);

        audiometa(&["convert", &file, &scratch.path("out.klv")]).expect(0);
        assert_alike(model_in(&scratch.path("out.klv")), model_in(&source_of(&file)), 0.0, &file);
    }
}

#[test]
fn bursts_dump_to_their_expected_codes() {
    for file in vectors("pmd/wav", ".wav") {
        let expected = read_json(&beside(&file, ".wav", ".expected.json"));
        let bursts = pmd_bursts(&expected).into_iter().map(|burst| {
                let [sample, frame, bits, pc, pd, crc, payloads] = ["sample", "frame", "bits", "pc", "pd", "crc", "payloads"].map(|key| &burst[key]);
                json!({"sample": sample, "frame": frame, "word_bits": bits, "pc": pc, "pd": pd, "container": {"crc": crc}, "payloads": payloads})
            });
        assert_holds(
            &audiometa(&["dump", &file]).expect(0).lines().into(),
            &bursts.collect(),
            &file,
        );
        let stream = &audiometa(&["inspect", "--json", &file]).expect(0).json()["streams"][0];
        assert_eq!(
            (&stream["channel"], &stream["change_count"]),
            (&expected["metadata_channels"][0], &json!(0)),
            "{file}"
        );
        assert!(
            stream["frame_rate"] == expected["frame_rate"] || file.contains("oneframe"),
            "{file}"
        );
    }
}

#[test]
fn documents_give_the_model_of_their_sets() {
    for file in vectors("pmd/klv", ".klv") {
        let model = model_in(&file);
        assert_alike(Model::from_xml(&model.to_xml()).unwrap(), model.clone(), 0.0, &file);
        // Dolby's tool prints two decimals, and truncates what it reads.
        for (suffix, tolerance) in [(".readback.xml", 0.005 + 0.5 / 511.0), (".xml", 1.01 / 511.0)]
        {
            if let Ok(xml) = std::fs::read_to_string(beside(&file, ".klv", suffix)) {
                assert_alike(
                    Model::from_xml(&xml).unwrap(),
                    model.clone(),
                    tolerance,
                    &format!("{file} {suffix}"),
                );
            }
        }
    }
}

#[test]
fn our_bursts_are_those_of_dolbys_tool() {
    // With null bursts on, a full carousel or gaps between updates, it chooses otherwise.
    for file in vectors("pmd/wav", ".wav")
        .into_iter()
        .filter(|file| !["sport", "large", "dolbykey"].iter().any(|name| file.contains(name)))
    {
        let expected = read_json(&beside(&file, ".wav", ".expected.json"));
        let rate = match expected["frame_rate"].as_str().unwrap().parse::<f64>().unwrap() {
            rate if rate.fract() == 0.0 => format!("{rate}/1"),
            rate => format!("{}000/1001", rate.ceil()),
        };
        let (lane, source) = (
            expected["metadata_channels"].as_array().unwrap(),
            format!("filesrc location={file} ! wavparse"),
        );
        let ours = run(&format!(
            "{source} ! pmdinsert name=i channel={} mode={} framerate={rate} ! fakesink name=out filesrc location={} ! meta/x-klv ! i.meta",
            lane[0],
            ["single", "pair"][lane.len() - 1],
            source_of(&file)
        ));
        assert!(
            bytes_of(&ours.take_buffers())
                == bytes_of(&run(&format!("{source} ! fakesink name=out")).take_buffers()),
            "{file}"
        );
    }
}

#[test]
fn sets_dump_to_their_expected_codes_and_are_written_back() {
    for file in vectors("pmd/klv", ".klv") {
        assert_holds(
            &audiometa(&["dump", &file]).expect(0).json(),
            &read_json(&beside(&file, ".klv", ".expected.json")),
            &file,
        );
        if !file.contains("short_length") {
            assert_eq!(
                Set::parse(&read(&file)).unwrap().to_filled_bytes().unwrap(),
                read(&file),
                "{file}"
            );
        }
        if !file.contains("handmade") {
            assert_eq!(model_in(&file).to_set().to_filled_bytes().unwrap(), read(&file), "{file}");
        }
        if file.contains("iat_raw") {
            // Its content id has the type 9, which table 27 reserves.
            let said = audiometa(&["validate", &file]).expect(1).stdout;
            assert!(said.contains("content_id_type is reserved") && said.contains(": 1 finding,"));
        } else if !file.contains("random") {
            audiometa(&["validate", &file]).expect(0);
        }
    }
}

with_vectors! {
    fn other_bursts_are_listed_and_left_alone() {
        for (file, name) in
            vectors("pmd/third-party/frame337", ".wav").into_iter().zip(["Dolby E", "E-AC-3"])
        {
            assert_eq!(audiometa(&["inspect", "--json", &file]).json()["bursts"][0]["name"], name);
            let [plain, parsed] = ["identity", "pmdparse mute=true"].map(|element| {
                run(&format!("filesrc location={file} ! wavparse ! {element} ! fakesink name=out"))
                    .take_buffers()
            });
            assert!(bytes_of(&plain) == bytes_of(&parsed) && models(&parsed).is_empty());
        }
    }
}
