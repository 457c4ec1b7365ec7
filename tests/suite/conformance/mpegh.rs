use gstaudiometa::format::mpegh::{Derivation, Descriptor, Setup};
use gstaudiometa::meta::MpeghMeta;
use serde_json::{Value, json};

use super::{assert_holds, beside, read, read_json, vectors};
use crate::support::command::audiometa;
use crate::support::mpegh::essence;
use crate::support::pipeline::{failure, run};
use crate::support::{Scratch, bytes_of};

/// Each stream, what is expected of it, and the start of a pipeline that parses it.
fn streams() -> impl Iterator<Item = (String, Value, String)> {
    vectors("mpegh", ".expected.json").into_iter().map(|path| {
        let (file, expected) = (beside(&path, ".expected.json", ""), read_json(&path));
        let parse = match file.rsplit('.').next().unwrap() {
            "ts" => "mhastsdemux ! mhasparse".into(),
            "mp4" => format!("qtdemux ! mhasparse config={}", expected["configs"][0]["config_hex"]),
            _ => "mhasparse".into(),
        };
        let source = format!("filesrc location={file} blocksize=1000 ! {parse}");
        (file, expected, source)
    })
}

fn is_bare(expected: &Value) -> bool {
    expected.to_string().contains("\"mha1\"")
}

fn check_setup(setup: &Setup, expected: &Value, file: &str) {
    let config = setup.config();
    let list = |value: &Value, key: &str| {
        value.as_array().into_iter().flatten().map(|entry| entry[key].clone()).collect::<Value>()
    };
    let labels = |labels: &[gstaudiometa::format::mpegh::Label]| {
        labels
            .iter()
            .map(|label| (label.language.to_string(), json!(String::from_utf8_lossy(&label.text))))
            .collect::<Value>()
    };
    assert_eq!(json!(config.profile.0), expected["mpegh3daProfileLevelIndication"], "{file}");
    assert_eq!(
        json!([config.sample_rate, config.frame_length]),
        json!([expected["sample_rate"], expected["frame_length"]])
    );
    assert_eq!(
        json!(config.drc_sets.iter().map(|set| set.id).collect::<Value>()),
        list(&expected["drc_sets"], "drcSetId"),
        "{file}"
    );
    let groups = setup.scene().map(|scene| &scene.groups[..]).unwrap_or_default();
    let found = [
        groups.iter().map(|group| json!(group.members)).collect::<Value>(),
        groups.iter().map(|group| labels(&group.labels)).collect(),
    ];
    assert_eq!(
        found,
        ["members", "labels"].map(|key| list(&expected["scene"]["groups"], key)),
        "{file}"
    );
    for (entry, expected) in
        setup.loudness().iter().zip(expected["loudness"].as_array().into_iter().flatten())
    {
        assert_eq!(
            entry
                .measurements
                .iter()
                .map(|each| json!(each.value))
                .collect::<Value>()
                .to_string()
                .replace(".0", ""),
            list(&expected["measurements"], "value").to_string().replace(".0", "")
        );
        assert_eq!(json!(entry.true_peak), expected["true_peak_db"]);
    }
    let mut dropped = Vec::new();
    let derived: Vec<_> = Derivation::default()
        .descriptors(setup, &mut dropped)
        .iter()
        .map(ToString::to_string)
        .collect();
    let wanted = expected["derived_descriptors"].as_object().unwrap();
    match wanted.values().map(Value::as_str).collect::<Option<Vec<_>>>() {
        Some(all) => assert_eq!(derived, all, "{file}"),
        None => assert!(
            !dropped.is_empty()
                && wanted
                    .values()
                    .flat_map(Value::as_str)
                    .all(|hex| derived.iter().any(|own| own == hex))
        ),
    }
}

#[test]
fn every_stream_gives_its_units_times_scene_and_descriptors() {
    for (file, expected, source) in streams() {
        let run = run(&format!("{source} ! mhasdescriptor ! fakesink name=out"));
        let units = run.take_buffers();
        let keys: Vec<_> =
            (0..).zip(essence(&units)).filter(|(_, unit)| unit.2).map(|(index, _)| index).collect();
        assert_eq!(
            json!([units.len(), keys.len()]),
            json!([expected["access_units"], expected["random_access_points"]]),
            "{file}"
        );
        if !is_bare(&expected) {
            assert_eq!(
                json!(bytes_of(&units).len()),
                expected["elementary_stream"]["length"],
                "{file}"
            );
        }
        let last = units.last().unwrap();
        let span = last.pts().unwrap() + last.duration().unwrap() - units[0].pts().unwrap();
        let rate = expected["configs"][0]["sample_rate"].as_f64().unwrap();
        assert_eq!(
            json!((span.seconds_f64() * rate).round() as u64),
            expected["total_samples"],
            "{file}"
        );
        assert_eq!(run.messages.warnings.is_empty(), !file.contains("oversize"), "{file}");
        for config in expected["configs"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|config| !file.contains("merged") || config["label"] == 1)
        {
            let unit = &units[config["first_access_unit"].as_u64().unwrap() as usize];
            check_setup(&MpeghMeta::all(unit).next().unwrap().setup().unwrap(), config, &file);
        }
    }
}

#[test]
fn merging_gives_what_the_decoder_accepted() {
    let file = &vectors("mpegh", "synth_multi.ts")[0];
    let merged =
        run(&format!("filesrc location={file} ! mhastsdemux merge=true ! fakesink name=out"))
            .take_buffers();
    assert_eq!(bytes_of(&merged), read(&beside(file, ".ts", "_merged.mhas")));
    assert!(audiometa(&["descriptors", file]).expect(0).stdout.contains("3f080c80818301030481\n"));
}

#[test]
fn what_we_mux_is_valid_and_comes_back_the_same() {
    let scratch = Scratch::new();
    for (file, _, source) in streams().filter(|(file, ..)| !file.contains("aux")) {
        let before = run(&format!("{source} ! fakesink name=out")).take_buffers();
        let muxing =
            run(&format!("{source} ! mhasdescriptor ! mhastsmux name=m ! fakesink name=out"));
        let muxed = scratch.write("out.ts", bytes_of(&muxing.take_buffers()));
        assert_eq!(muxing.counter("m", "late"), 0, "{file}");
        let findings = audiometa(&["validate", &muxed]);
        assert_eq!(findings.status, 0, "{file}: {}", findings.stdout);
        let after =
            run(&format!("filesrc location={muxed} ! mhastsdemux merge=true ! fakesink name=out"))
                .take_buffers();
        assert!(essence(&before) == essence(&after), "{file}");
    }
}

#[test]
fn the_command_counts_the_same() {
    for (file, expected, _) in streams() {
        let counts = json!({"access_units": expected["access_units"], "random_access_points": expected["random_access_points"], "damaged": 0});
        let found = audiometa(&["inspect", &file, "--json"]).expect(0).json();
        assert_holds(&found, &counts, &file);
        assert_eq!(found["streams"][0]["samples"], expected["total_samples"], "{file}");
        assert!(
            expected["first_pts"].is_null()
                || found["streams"][0]["first_pts"] == expected["first_pts"],
            "{file}"
        );
        let descriptors = audiometa(&["descriptors", &file]).expect(0).stdout;
        assert_eq!(
            descriptors.lines().next(),
            expected["configs"][0]["derived_descriptors"]["0x08"].as_str()
        );
        let line = &audiometa(&["dump", &file]).expect(0).lines()[0];
        assert_eq!(
            line["mpegh3daConfig"]["mpegh3daProfileLevelIndication"],
            expected["configs"][0]["mpegh3daProfileLevelIndication"]
        );
    }
}

with_vectors! {
    fn every_descriptor_rewrites_byte_for_byte() {
        for entry in
            read_json(&vectors("mpegh", "descriptors.json")[0])["descriptors"].as_array().unwrap()
        {
            let bytes = hex::decode(entry["hex"].as_str().unwrap()).unwrap();
            let descriptor = Descriptor::parse_loop(&bytes).next().unwrap().unwrap();
            assert_eq!(descriptor.to_bytes().unwrap(), bytes);
        }
    }

    fn an_old_qtdemux_is_named_as_the_cause() {
        let file = &vectors("mpegh", "sample_mpegh_mha1.mp4")[0];
        crate::support::init();
        if gst::version() < (1, 27, 0, 0) {
            assert!(
                failure(&format!("filesrc location={file} ! qtdemux ! mhasparse ! fakesink"))
                    .contains("qtdemux withholds")
            );
        }
    }
}
