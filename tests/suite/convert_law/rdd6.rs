//! RDD 6 through PMD and ADM.

use gstaudiometa::file::Target;
use gstaudiometa::format::rdd6::*;
use serde_json::json;

use super::{Dice, Fact, Facts, assert_changes_are_listed, round_trip, seeds};
use crate::support::Scratch;
use crate::support::pipeline::run;
use crate::support::rdd6::TINY_VIDEO;

const CONFIGS: [&str; 9] =
    ["5.1+2", "5.1", "4+4", "2+2+2+2", "2+1+1", "4+2+1+1", "1+1+1+1", "7.1", "7.1_screen"];

/// Each is set one time in three.
const SETTINGS: [&str; 22] = [
    "data_rate=448",
    "bs_mode=assoc_visually_impaired",
    "bs_mode=assoc_voice_over",
    "dialnorm=-18",
    "center_mix_level=-6",
    "sur_mix_level=-inf",
    "sur_encoded=true",
    "lang_code=French",
    "lang_code=Flemish",
    "mix_level=25",
    "room_type=small_room",
    "copyright=true",
    "orig_bs=true",
    "downmix_mode=lt_rt",
    "lt_rt_center_mix=1.5",
    "lo_ro_sur_mix=-4.5",
    "sur_ex_encoded=true",
    "hp_filter=true",
    "sur_90_filter=true",
    "sur_att_filter=true",
    "compr_pf=speech",
    "dyn_range_wd=17",
];

fn document(seed: u64) -> Document {
    let dice = &mut Dice::new(seed);
    let mut header = DolbyEEssential::default();
    header.program_config = dice.pick(&CONFIGS).parse().unwrap();
    header.frame_rate = dice.pick(&["23.98", "25", "29.97"]).parse().unwrap();
    header.pitch_shift = PitchShift(dice.pick(&[0, 0, 60]));
    let mut programs = Vec::new();
    let mut document = Document::default();
    let mut settings = Vec::from_iter(dice.one_in(4).then(|| "orig_id=7".to_owned()));
    for (id, layout) in (0..).zip(header.program_config.programs()) {
        let modes = ["1/0", "2/0", "3/0", "2/1", "3/1", "2/2", "3/2", "3/2", "3/2"];
        let fitting = [1, 2, 2, 5, 5, modes.len()][layout.channel_count().min(6) - 1];
        let mut program = DolbyDigitalComplete::default();
        program.essential.program_id = id;
        program.essential.coding_mode = dice.pick(&modes[..fitting]).parse().unwrap();
        program.essential.lfe = layout.channel_count() >= 6 && !dice.one_in(4);
        programs.push(program);
        settings
            .extend(SETTINGS.iter().filter(|_| dice.one_in(3)).map(|each| format!("{id}:{each}")));
        let text = dice.pick(&["", "News", "A very long name. "]);
        document.descriptions.push(text.repeat(1 + dice.below(5)).trim().into());
    }
    document.frame = Frame::new(header.into(), &programs);
    // A setting that would make the frame invalid is refused, and the others are made.
    let _ = settings.join(",").parse::<Overrides>().unwrap().apply(&mut document.frame, 0);
    document
}

/// What a user would look for in the losses.
fn words_for(key: &str) -> &str {
    match key {
        "description" => "beyond",
        "language" | "language_name" | "language_code" => "language",
        "data_rate_kbps" => "data rate",
        "rf_profile" | "line_profile" => "profile",
        "center_mix_db" => "centre mix level",
        "surround_mix_db" => "surround mix level",
        "surround_ex" => "Surround EX",
        "converter" => "A/D converter",
        "mixing_level_db_spl" => "mixing level",
        "room_type" => "room type",
        "dc_highpass" => "DC filter",
        "bandwidth_lowpass" => "bandwidth filter",
        "lfe_lowpass" => "LFE filter",
        "surround_attenuation" => "surround attenuation",
        "copyright" | "original" | "layout" => key,
        _ => "nothing accounts for this",
    }
}

fn facts(document: &Document) -> Facts {
    let state = document.state();
    let mut facts = Facts::new();
    let mut add = |subject: String, value: String, excuses: &[&str]| {
        facts.insert(
            subject,
            Fact { value, excuses: excuses.iter().map(|&each| each.into()).collect() },
        );
    };
    let configuration = "the Dolby E configuration and frame rate";
    add("configuration".into(), format!("{:?}", state.program_config), &[configuration]);
    add("rate".into(), format!("{:?}", state.frame_rate), &[configuration]);
    add("pitch shift".into(), format!("{:?}", state.pitch_shift), &["the pitch shift"]);
    add("originator".into(), state.originator_id.to_string(), &["the originator"]);
    for program in &state.programs {
        let (id, number) = (program.id, program.id + 1);
        for (key, value) in json!(program).as_object().unwrap() {
            let own = format!("programme {id}…{}", words_for(key));
            let other = match &**key {
                "id" | "layout" => configuration.into(),
                "description" => format!("name of presentation {number}"),
                "dialnorm" => format!("dialogueLoudness…presentation {number}"),
                "coding_mode" | "lfe" | "language" => "has no room".into(),
                "language_name" | "language_code" => "has no room".into(),
                _ => "the AC-3 encoder parameters".into(),
            };
            if !value.is_null() {
                add(format!("programme {id}, {key}"), value.to_string(), &[&own, &other]);
            }
        }
    }
    facts
}

#[test]
fn what_is_not_listed_as_lost_comes_back() {
    for seed in seeds() {
        let xml = document(seed).to_xml().unwrap();
        for via in [Target::PmdKlv, Target::PmdXml, Target::Sadm, Target::Adm] {
            let trip = round_trip(xml.as_bytes(), via, Target::Rdd6Xml, seed);
            let [before, after] = [xml.as_bytes(), &trip.returned]
                .map(|xml| facts(&Document::read_xml(xml).unwrap()));
            assert_changes_are_listed(
                &before,
                &after,
                &trip.losses,
                &format!("seed {seed} via {via:?}"),
            );
        }
    }
}

#[test]
fn what_is_valid_is_inserted() {
    for seed in seeds().step_by(5) {
        let (document, scratch) = (document(seed), Scratch::new());
        let (numerator, denominator) = document.frame.rate().unwrap().fraction();
        let outcome = run(&format!(
            "videotestsrc num-buffers=3 ! {TINY_VIDEO},framerate={numerator}/{denominator} \
             ! vancmetainsert location={} ! vancmetaextract name=extract ! fakesink",
            scratch.write("programme.xml", document.to_xml().unwrap())
        ));
        assert_eq!(outcome.messages.warnings, [""; 0], "seed {seed}");
        assert_eq!(outcome.counter("extract", "frames"), 3, "seed {seed}");
    }
}

#[test]
fn what_is_written_to_a_profile_meets_it() {
    for seed in seeds() {
        super::assert_profiles_are_met(document(seed).to_xml().unwrap().as_bytes(), seed);
    }
}
