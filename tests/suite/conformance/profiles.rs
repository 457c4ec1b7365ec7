//! BS.2168, the Atmos master profile and the Dolby E profile, beside MediaInfo's verdicts.

use gstaudiometa::format::adm::{Document, Essence};
use serde_json::Value;

use super::{read_json, read_text, vectors};
use crate::support::command::audiometa;
use crate::support::pipeline::run;

/// For each faulty document, words of the finding for the fault that it was made with.
const REASONS: [(&str, &str); 60] = [
    ("bs2168/block_4ms", "under 5 ms"),
    ("bs2168/block_channel_lock", "channelLock"),
    ("bs2168/block_diffuse", "diffuse"),
    ("bs2168/block_edge_lock", "screenEdgeLock"),
    ("bs2168/block_gain_11db", "+10 dB"),
    ("bs2168/block_gap", "where the block before ends"),
    ("bs2168/block_mixed_coordinates", "another coordinate system"),
    ("bs2168/block_x_range", "X is out of range"),
    ("bs2168/content_id_differs", "another number than its object"),
    ("bs2168/content_label_twice", "more than one audioContentLabel"),
    ("bs2168/content_no_dialogue", "add dialogue"),
    ("bs2168/content_no_loudness", "add loudnessMetadata"),
    ("bs2168/frame_block_short", "fill the frame"),
    ("bs2168/frame_intermediate", "header or full"),
    ("bs2168/frame_no_time_reference", "add timeReference"),
    ("bs2168/frame_no_transport_name", "add transportName"),
    ("bs2168/frame_track_no_format", "add formatLabel"),
    ("bs2168/loudness_method", "remove loudnessMethod"),
    ("bs2168/object_9_value_sets", "9 of alternativeValueSet"),
    ("bs2168/object_duration", "remove duration"),
    ("bs2168/object_gain_22db", "+21 dB"),
    ("bs2168/object_importance", "remove importance"),
    ("bs2168/object_interact_without_range", "no audioObjectInteraction"),
    ("bs2168/pack_no_type_label", "add typeLabel"),
    ("bs2168/programme_name_65", "1 to 64 characters"),
    ("bs2168/programme_no_language", "add audioProgrammeLanguage"),
    ("bs2168/programme_no_loudness", "add loudnessMetadata"),
    ("bs2168/programme_start", "remove start"),
    ("bs2168/programmes_17_level2", "level 2 allows 16"),
    ("bs2168/uid_not_consecutive", "out of sequence"),
    ("bs2168/uid_track_format", "remove audioTrackFormatIDRef"),
    ("bs2168/version_2", "ITU-R_BS.2076-3"),
    ("atmos/bed_name", "no loudspeaker"),
    ("atmos/bed_order", "\"R L\""),
    ("atmos/bed_position", "not at the place"),
    ("atmos/bed_quad", "\"L R Ls Rs\""),
    ("atmos/block_divergence", "remove objectDivergence"),
    ("atmos/block_max_distance", "remove maxDistance"),
    ("atmos/block_no_jump", "add jumpPosition"),
    ("atmos/block_ramp", "is not 0.005208"),
    ("atmos/block_unequal_size", "not equal"),
    ("atmos/block_width_only", "not equal"),
    ("atmos/content_language", "remove audioContentLanguage"),
    ("atmos/object_id_low", "from AO_100b"),
    ("atmos/object_importance", "remove importance"),
    ("atmos/object_short", "as long as the programme"),
    ("atmos/programme_id", "audioProgrammeID APR_1001"),
    ("atmos/programme_no_end", "add end"),
    ("atmos/stream_no_pack", "add audioPackFormatIDRef"),
    ("atmos/uid_44k", "48000 or 96000"),
    ("atmos/uid_no_rate", "add sampleRate"),
    ("dolby-e/acmod_1", "acMod is"),
    ("dolby-e/content_name", "name it Content"),
    ("dolby-e/dialnorm_32", "dialNorm is"),
    ("dolby-e/frame_rate_code", "frameRateCode is"),
    ("dolby-e/label", "remove audioProgrammeLabel"),
    ("dolby-e/mono", "neither 2.0 nor 5.1"),
    ("dolby-e/no_emission_profile", "does not declare BS.2168"),
    ("dolby-e/programme_id", "out of sequence"),
    ("dolby-e/programme_name", "name it Programme"),
];

fn file(folder: &str, name: &str) -> String {
    vectors(folder, &format!("/{name}")).remove(0)
}

fn says(finding: &Value, words: &str) -> bool {
    ["message", "remedy"].iter().any(|key| finding[key].as_str().unwrap().contains(words))
}

/// Makes each change to a conforming document. Its words are in a finding, or it has none for "".
fn assert_changes(profile: &str, name: &str, changes: &[(&str, &str, &str)]) {
    let xml = read_text(&file(&format!("ip/profiles/{profile}"), name));
    for (old, new, words) in changes {
        assert!(xml.contains(old), "{old}");
        let document: Document = xml.replacen(old, new, 1).parse().unwrap();
        let found = document.validate_by(profile.parse().unwrap(), Essence::default()).findings;
        let is_right = match *words {
            "" => found.is_empty(),
            _ => found.iter().any(|finding| finding.to_string().contains(words)),
        };
        assert!(is_right, "{new}: {found:#?}");
    }
}

with_vectors! {
    fn every_case_has_its_verdict_for_its_reason() {
        for profile in ["bs2168", "atmos", "dolby-e"] {
            let folder = format!("ip/profiles/{profile}");
            for case in read_json(&file(&folder, "cases.expected.json")).as_array().unwrap() {
                let name = case["file"].as_str().unwrap();
                let is_conformant = case["conformant"] == true;
                let outcome = audiometa(&["validate", &file(&folder, name), "--profile", profile, "--json"]);
                let verdict = outcome.expect((!is_conformant).into()).json();
                if is_conformant {
                    continue;
                }
                let key = format!("{profile}/{}", name.trim_end_matches(".xml"));
                let (_, words) = REASONS.iter().find(|(known, _)| *known == key).expect(&key);
                let findings = verdict["findings"].as_array().unwrap();
                let finding = findings.iter().find(|each| says(each, words)).expect(&key);
                if case["clause"].is_string() {
                    assert_eq!(finding["clause"], case["clause"], "{key}");
                }
                let is_confirmed = case["confirmed_by"].to_string().contains("mediainfo");
                assert_eq!(finding["unconfirmed"] == true, !is_confirmed, "{key}");
                // A frame in total time has no local times on its blocks either.
                let is_alone = findings.iter().all(|each| says(each, words));
                assert!(is_alone || name == "frame_no_time_reference.xml", "{key}: {verdict}");
            }
        }
    }

    fn real_masters_meet_atmos_unless_they_are_cut_short() {
        for (name, count) in [("atmos_sample_0.wav", 0), ("protools_atmos_cut.wav", 1)] {
            let path = file("adm/real", name);
            let verdict = audiometa(&["validate", &path, "--profile", "atmos", "--json"]).json();
            let findings = verdict["findings"].as_array().unwrap();
            assert_eq!(findings.len(), count, "{verdict}");
            assert!(findings.iter().all(|each| says(each, "span the audio")));
            let checked = run(&format!("filesrc location={path} ! bw64parse ! admprofile name=p profile=atmos ! fakesink"));
            assert_eq!(checked.counter("p", "findings"), count as u64, "{:?}", checked.messages.warnings);
        }
    }

    fn the_outputs_of_dolbye2sadm_meet_dolby_e() {
        for path in vectors("rdd6/dolby-e", ".sadm.xml") {
            audiometa(&["validate", &path, "--profile", "dolby-e"]).expect(0);
        }
    }

    fn rules_of_atmos_that_no_case_breaks() {
        let jump = r#"<jumpPosition interpolationLength="0">"#;
        assert_changes("atmos", "ok_zone.xml", &[
            (r#"minZ="0.4995""#, r#"minZ="0.4""#, "the zone \"ZT\""),
            (jump, r#"<jumpPosition interpolationLength="0.005208">"#, "is not 0;"),
            (jump, &format!("<importance>0</importance>{jump}"), "importance is 0"),
            (jump, &format!("<importance>0</importance><gain>0</gain>{jump}"), ""),
            (jump, &format!("<diffuse>0.5</diffuse>{jump}"), "neither 0 nor 1"),
            ("RC_L<", "RC_R<", "label it RC_L"),
            (r#"mixedContentKind="0""#, r#"mixedContentKind="1""#, "mixedContentKind"),
            (r#"audioObjectID="AO_1001""#, r#"audioObjectID="AO_100a""#, "takes up"),
            (r#"bitDepth="24""#, r#"bitDepth="16""#, "make bitDepth 24"),
            ("</audioChannelFormat>", r#"<frequency typeDefinition="lowPass">120</frequency></audioChannelFormat>"#, ""),
        ]);
    }

    fn rules_of_dolby_e_that_no_case_breaks() {
        assert_changes("dolby-e", "ok_two.xml", &[
            ("Programme 1", "Programme 1 (News)", ""),
            ("Object 1", "Object 5", "name it Object"),
            (r#"<frame version="ITU-R_BS.2125-1">"#, "<frame>", "add version"),
            (r#"type="full""#, r#"type="full" countToFull="1""#, "remove countToFull"),
            (r#"profileLevel="1""#, r#"profileLevel="2""#, "declares other profiles"),
            (r#"numIDs="8""#, r#"numIDs="9""#, "numIDs is 9"),
            (r#"<metadataSegment ID="11">"#, r#"<metadataSegment ID="12">"#, "0 metadataSegment with ID 11"),
            (r#"<ac3Program ID="1">"#, r#"<ac3Program ID="0">"#, "twice"),
            ("10:00:00:00", "10:00:00:25", "smpteTimeCode"),
            (r#"<compr1 exists="0">2"#, r#"<compr1 exists="0">6"#, "no compression profile"),
            (r#"<compr1 exists="0">2"#, r#"<compr1 exists="1">200"#, ""),
            ("<hpFOn>1</hpFOn>", "", "add hpFOn"),
        ]);
    }
}
