//! Conversion to the profiles for emission, and back.

use std::io::Cursor;

use gstaudiometa::file::{Conversion, Source, Target, TargetProfile};
use gstaudiometa::format::ac3::Decibels;
use gstaudiometa::format::adm::{self, Kind};
use gstaudiometa::format::pmd::{Gain, Model};
use gstaudiometa::format::rdd6::{
    Document, DolbyDigitalComplete, DolbyEEssential, Frame, Overrides, Parser, Tracker,
};
use gstaudiometa::meta::{AdmMeta, Rdd6Meta};
use rand_mt::Mt64;
use serde_json::json;

use crate::support::adm::{DRAMA, master};
use crate::support::audio::{mix, tone};
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::rdd6::programme_file;
use crate::support::{Scratch, bytes_of, project_file};

use TargetProfile::{Bs2168, DolbyE, Tech3392};

struct Converted {
    bytes: Vec<u8>,
    losses: Vec<String>,
}

impl Converted {
    fn text(&self) -> &str {
        std::str::from_utf8(&self.bytes).unwrap()
    }

    #[track_caller]
    fn assert_lists(&self, words: &str) {
        assert!(self.losses.iter().any(|loss| loss.contains(words)), "{words}: {:#?}", self.losses);
    }
}

fn convert(input: impl AsRef<[u8]>, target: Target, profile: TargetProfile) -> Converted {
    let mut conversion = Conversion::to(target);
    conversion.profile = profile;
    let mut bytes = Vec::new();
    let mut source = Source::new(Cursor::new(input.as_ref())).unwrap();
    let losses = source.convert(&conversion, &mut bytes).unwrap();
    Converted { bytes, losses }
}

fn programme() -> Document {
    Document::from_xml(&std::fs::read_to_string(programme_file()).unwrap()).unwrap()
}

fn serial(document: &Document, frames: usize) -> Vec<u8> {
    document.playout().take(frames).flat_map(|frame| frame.to_bytes().unwrap()).collect()
}

fn frames_of(bytes: &[u8]) -> Vec<Frame> {
    let mut parser = Parser::default();
    parser.push(bytes);
    std::iter::from_fn(|| parser.pop()).map(|parsed| parsed.unwrap().frame).collect()
}

/// Every field of the `dbmd`, with values to choose from.
const SETTINGS: [(&str, &[&str]); 25] = [
    ("bs_mode", &["main_complete", "assoc_visually_impaired", "assoc_commentary"]),
    ("dialnorm", &["-1", "-18", "-31"]),
    ("center_mix_level", &["-3", "-4.5", "-6"]),
    ("sur_mix_level", &["-3", "-6", "-inf"]),
    ("sur_encoded", BOTH),
    ("lang_code", &["French", "Flemish", "German"]),
    ("mix_level", &["3", "25"]),
    ("room_type", &["small_room", "large_room"]),
    ("copyright", BOTH),
    ("orig_bs", BOTH),
    ("downmix_mode", &["lt_rt", "lo_ro"]),
    ("lt_rt_center_mix", &["1.5", "-6"]),
    ("lt_rt_sur_mix", &["-1.5", "-6"]),
    ("lo_ro_center_mix", &["3", "-4.5"]),
    ("lo_ro_sur_mix", &["-3", "-4.5"]),
    ("sur_ex_encoded", BOTH),
    ("headphone_encoded", BOTH),
    ("ad_conv_type", &["standard", "hdcd"]),
    ("hp_filter", BOTH),
    ("bw_lp_filter", BOTH),
    ("lfe_lp_filter", BOTH),
    ("sur_90_filter", BOTH),
    ("sur_att_filter", BOTH),
    ("rf_preemph_filter", BOTH),
    ("compr_pf", &["none", "music_light", "speech"]),
];
const BOTH: &[&str] = &["true", "false"];

fn set(document: &mut Document, settings: &str) {
    let _ = settings.parse::<Overrides>().unwrap().apply(&mut document.frame, 0);
}

/// A configuration whose programmes use all their channels.
fn plain(config: &str, rate: &str) -> Document {
    let mut header = DolbyEEssential::default();
    header.program_config = config.parse().unwrap();
    header.frame_rate = rate.parse().unwrap();
    let mut programs = Vec::new();
    for (id, layout) in (0..).zip(header.program_config.programs()) {
        let mut program = DolbyDigitalComplete::default();
        program.essential.program_id = id;
        let mode = ["1/0", "2/0", "", "3/1", "", "3/2"][layout.channel_count().min(6) - 1];
        program.essential.coding_mode = mode.parse().unwrap();
        program.essential.lfe = mode == "3/2";
        programs.push(program);
    }
    let mut document = Document::default();
    document.frame = Frame::new(header.into(), &programs);
    document.frame.set_timecode("09:59:59:10".parse().unwrap());
    document
}

fn random(seed: u64) -> Document {
    let mut dice = Mt64::new(seed);
    let mut pick = |options: &[&'static str]| options[dice.next_u64() as usize % options.len()];
    let config = pick(&["5.1+2", "5.1", "2+2", "2+2+2+2"]);
    let mut document = plain(config, pick(&["23.98", "24", "25", "29.97", "30"]));
    for id in 0..config.split('+').count() {
        for (name, values) in SETTINGS {
            set(&mut document, &format!("{id}:{name}={}", pick(values)));
        }
        set(&mut document, &format!("{id}:dyn_range_pf={}", pick(&["film_standard", "speech"])));
        document.descriptions.push(pick(&["News", "<Tom & Jerry> (2)", ""]).into());
    }
    document
}

#[test]
fn every_setting_of_rdd6_comes_back_from_the_dolby_e_profile() {
    for seed in 0..20 {
        let document = random(seed);
        let stream = serial(&document, 25);
        for via in [Target::Sadm, Target::Adm] {
            let there = convert(&stream, via, DolbyE);
            let back = convert(&there.bytes, Target::Rdd6Xml, Tech3392);
            assert_eq!([&there.losses[..], &back.losses].concat(), [""; 0], "seed {seed}");
            let again = Document::from_xml(back.text()).unwrap();
            assert_eq!(again.state(), document.state(), "seed {seed} via {via:?}");
            assert_eq!(again.frame.timecode(), document.frame.timecode());
        }
        let frames = convert(&stream, Target::Sadm, DolbyE);
        let again = convert(&frames.bytes, Target::Rdd6, Tech3392);
        assert_eq!(frames_of(&again.bytes), frames_of(&stream), "seed {seed}");
    }
}

#[test]
fn a_jump_in_the_timecode_and_a_change_keep_their_frames() {
    let mut later = plain("5.1", "29.97");
    later.frame.set_timecode("01:00:59;28".parse().unwrap());
    later.frame.set_frame_count(3);
    let mut stream = [serial(&plain("5.1", "29.97"), 3), serial(&later, 3)].concat();
    set(&mut later, "dialnorm=-20");
    later.frame.set_frame_count(6);
    stream.extend(serial(&later, 2));
    let there = convert(&stream, Target::Sadm, DolbyE);
    assert_eq!(frames_of(&convert(&there.bytes, Target::Rdd6, Tech3392).bytes), frames_of(&stream));
    convert(&stream, Target::Adm, DolbyE).assert_lists("the later changes to the dbmd");
    convert(&there.bytes, Target::Adm, Tech3392).assert_lists("the dbmd, which only");
}

#[test]
fn the_dbmd_gives_pmd_its_encoder_parameters() {
    let source = programme().to_xml().unwrap();
    let model = |bytes: &[u8]| {
        json!(Model::from_xml(convert(bytes, Target::PmdXml, Tech3392).text()).unwrap())
    };
    let direct = model(source.as_bytes());
    let through = model(&convert(&source, Target::Sadm, DolbyE).bytes);
    for (key, value) in direct.as_object().unwrap() {
        let mut found = through[key].clone();
        // ADM has dialnorm as a loudness too.
        for (entry, own) in found.as_array_mut().into_iter().flatten().zip(0..) {
            if entry.get("loudness").is_some() {
                entry["loudness"] = value[own]["loudness"].clone();
            }
        }
        assert_eq!(found, *value, "{key}");
    }
}

#[test]
fn what_the_dolby_e_profile_lacks_or_demands_is_listed() {
    let example = convert(programme().to_xml().unwrap(), Target::Sadm, DolbyE);
    example.assert_lists("an unknown timecode");
    example.assert_lists("these of programme 0: the data rate");

    let mut document = plain("5.1+1+1", "25");
    set(&mut document, "0:dyn_range_wd=17, 0:lfe_on=false");
    document.descriptions = vec!["A text that goes on, and on, and on".into()];
    let cut = convert(document.to_xml().unwrap(), Target::Sadm, DolbyE);
    cut.assert_lists("the text of programme 0 beyond 32 characters");
    cut.assert_lists("the gain words of programme 0");
    cut.assert_lists("the channels 3/2 of programme 0, which the ADM has as 5.1");
    cut.assert_lists("programme 2, which is neither stereo nor 5.1");
    cut.assert_lists("the configuration 5.1+1+1, which becomes 5.1");

    let mut conversion = Conversion::to(Target::Sadm);
    conversion.profile = DolbyE;
    let mut source = Source::new(Cursor::new(plain("4+4", "25").to_xml().unwrap())).unwrap();
    let error = source.convert(&conversion, &mut Vec::new()).unwrap_err();
    assert!(error.to_string().contains("use bs2168"), "{error}");
}

#[test]
fn a_dbmd_that_is_faulty_or_disagrees_is_listed() {
    let frame = convert(plain("2+2", "25").to_xml().unwrap(), Target::Sadm, DolbyE);
    let back = |from: &str, to: &str| {
        assert!(frame.text().contains(from));
        convert(frame.text().replace(from, to), Target::Rdd6Xml, Tech3392)
    };
    back("<dialNorm>31<", "<dialNorm>32<").assert_lists("the dbmd, which cannot be read: dialNorm");
    back("<programConfig>19<", "<programConfig>60<").assert_lists("cannot be read: programConfig");
    back("<ac3Program ID=\"1\"", "<ac3Program ID=\"5\"").assert_lists("the ac3Program with the ID");
    back("09:59:59:10", "soon").assert_lists("the timecode of the dbmd");
    back("Programme 2", "Sport").assert_lists("the other names in presentation 2");
    back("trackID=\"4\"", "trackID=\"8\"").assert_lists("the mix of presentation 2");
    let louder = back("Loudness>-31<", "Loudness>-20<");
    louder.assert_lists("the loudness values of presentation 1, beyond the dbmd's dialnorm -31");
}

fn with_bed_gain(level: f64) -> Model {
    let mut model = mix();
    for route in &mut model.beds[0].routes {
        route.gain = Gain::from_db(Decibels(level)).unwrap();
    }
    model
}

#[test]
fn bs2168_keeps_a_beds_gain_and_each_programmes_loudness() {
    let model = with_bed_gain(-4.5);
    for via in [Target::Sadm, Target::Adm] {
        let there = convert(model.to_xml(), via, Bs2168);
        there.assert_lists("an unknown loudness, so element 3 gets that of presentation 2");
        let document: adm::Document = there.text().parse().unwrap();
        let bed = document.find(Kind::Object, "AO_1001").unwrap();
        assert_eq!(bed.references(Kind::Pack).next().unwrap().id(), "AP_00010003");
        assert!((bed.gain().unwrap() - 0.595662).abs() < 1e-6);
        let levels = document.elements(Kind::Programme).map(|each| each.loudness().unwrap());
        assert_eq!(Vec::from_iter(levels), [-23.0, -23.4]);

        let back = convert(&there.bytes, Target::PmdXml, Tech3392);
        let again = Model::from_xml(back.text()).unwrap();
        assert_eq!((&again.beds, &again.objects), (&model.beds, &model.objects), "{via:?}");
        assert_eq!((&again.presentations, &again.updates), (&model.presentations, &model.updates));
    }
}

#[test]
fn a_bed_at_a_second_gain_is_a_value_set() {
    let mut model = mix();
    let mut ducked = with_bed_gain(-9.0).beds.remove(0);
    ducked.id = 5;
    model.beds.push(ducked.clone());
    model.presentations[1].elements[0] = ducked.id;
    let there = convert(model.to_xml(), Target::Sadm, Bs2168);
    there.assert_lists("element 5 other than as a gain for AO_1001");
    assert!(there.text().contains(r#"numTracks="9" numIDs="9""#));
    let again = Model::from_xml(convert(&there.bytes, Target::PmdXml, Tech3392).text()).unwrap();
    let bed = again.presentations[1].elements.iter().find_map(|&id| again.bed(id)).unwrap();
    assert_eq!(bed.routes, ducked.routes);
}

#[test]
fn adm_is_rewritten_to_a_profile() {
    let drama = std::fs::read(project_file("examples/drama.xml")).unwrap();
    let there = convert(&drama, Target::Sadm, Bs2168);
    there.assert_lists("an unknown loudness, so presentation 1 gets -23 LUFS");
    let frames = Vec::from_iter(there.text().trim().split_inclusive("</frame>").map(str::trim));
    assert!(frames.len() > 1);
    frames.into_iter().for_each(assert_keeps_frame_rules);
}

#[track_caller]
fn assert_keeps_frame_rules(xml: &str) {
    let document: adm::Document = xml.parse().unwrap();
    let header = document.frame_header().unwrap();
    let [format, transport, profiles] = ["frameFormat", "transportTrackFormat", "profileList"]
        .map(|tag| header.child(tag).unwrap());
    assert_eq!(profiles.child("profile").unwrap().text(), "ITU-R BS.2168");
    assert_eq!(format.attribute("timeReference"), Some("local"));
    assert!(transport.attribute("transportName").is_some());
    assert_eq!(transport.attribute("numTracks"), transport.attribute("numIDs"));
    assert!(transport.children().all(|track| track.attribute("formatDefinition") == Some("PCM")));
    for channel in document.elements(Kind::Channel) {
        let mut end = adm::Time::ZERO;
        for block in channel.blocks() {
            assert_eq!(block.time("lstart").unwrap(), Some(end));
            end = end + block.time("lduration").unwrap().unwrap();
        }
        assert_eq!(Some(end), format.time("duration").unwrap());
    }
}

#[test]
fn the_command_says_when_a_profile_has_no_effect() {
    let scratch = Scratch::new();
    let with = |output: &str, profile: &str| {
        audiometa(&["convert", &programme_file(), &scratch.path(output), "--profile", profile])
    };
    assert!(with("out.klv", "bs2168").expect(0).stderr.contains("--profile has no effect"));
    assert!(!with("out.sadm", "dolby-e").expect(0).stderr.contains("no effect"));
    assert_keeps_frame_rules(std::str::from_utf8(&scratch.read("out.sadm")).unwrap());
    with("out.sadm", "atmos").expect(2);
}

#[test]
fn the_element_gives_what_the_command_does() {
    let scratch = Scratch::new();
    let mut document = random(1);
    document.descriptions.clear();
    let stream = serial(&document, 5);
    let source = format!("filesrc location={} ! rdd6parse", scratch.write("in.rdd6", &stream));
    for profile in [Bs2168, DolbyE] {
        let run = run(&format!(
            "{source} ! audiometaconvert to=adm profile={profile} ! meta/x-sadm ! fakesink name=out"
        ));
        let timeless = |xml: &str| {
            Vec::from_iter(
                xml.lines()
                    .filter(|line| !line.is_empty() && !line.contains("<frameFormat "))
                    .map(String::from),
            )
        };
        assert_eq!(
            timeless(std::str::from_utf8(&bytes_of(&run.take_buffers())).unwrap()),
            timeless(convert(&stream, Target::Sadm, profile).text())
        );
    }
    let idle = run(&format!("{source} ! audiometaconvert to=pmd profile=bs2168 ! fakesink"));
    let warnings = idle.messages.warnings.iter().filter(|text| text.contains("has no effect"));
    assert_eq!(Vec::from_iter(warnings), ["profile=bs2168 has no effect, since the output is PMD"]);
}

#[test]
fn the_settings_survive_bursts_of_serial_adm_and_follow_an_override() {
    let scratch = Scratch::new();
    let mut document = plain("5.1+2", "25");
    document.descriptions = vec!["News".into(), "Sport".into()];
    set(&mut document, "0:sur_att_filter=true, 1:compr_pf=speech");
    let stream = serial(&document, 20);
    let run = run(&format!(
        "{} ! sadminsert name=i overrides=\"1:dialnorm=-20,1:language=deu\" ! sadmparse ! audiometaconvert to=rdd6 ! fakesink name=out \
         filesrc location={} ! rdd6parse ! audiometaconvert profile=dolby-e ! meta/x-sadm ! queue ! i.meta",
        tone(20, 10),
        scratch.write("in.rdd6", &stream)
    ));
    let buffers = run.take_buffers();
    let sent = Vec::from_iter(buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)));
    assert_eq!(sent.len(), 20);
    for meta in &sent {
        assert_keeps_frame_rules(std::str::from_utf8(&meta.data).unwrap());
    }
    let mut tracker = Tracker::default();
    let metas = buffers.iter().flat_map(|buffer| Rdd6Meta::all(buffer));
    for (meta, original) in metas.zip(frames_of(&stream)) {
        let frame = meta.frame().unwrap();
        assert_eq!(frame.timecode(), original.timecode());
        tracker.update(&frame);
    }
    set(&mut document, "1:dialnorm=-20, 1:lang_code=German");
    assert_eq!(**tracker.state(), document.state());
}

#[test]
fn the_element_rewrites_the_metas_of_a_master() {
    let scratch = Scratch::new();
    let source =
        format!("filesrc location={} ! bw64parse spare-channels=2", master(&scratch, DRAMA));
    let sent = run(&format!(
        "{source} ! audiometaconvert to=adm profile=bs2168 ! sadminsert ! sadmparse ! fakesink name=out"
    ));
    let buffers = sent.take_buffers();
    let metas = Vec::from_iter(buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)));
    assert_eq!(metas.len(), 25);
    for meta in metas {
        assert_keeps_frame_rules(std::str::from_utf8(&meta.data).unwrap());
    }
    let idle = run(&format!("{source} ! audiometaconvert profile=bs2168 ! fakesink"));
    assert!(idle.messages.warnings.iter().any(|text| text.contains("set to=adm to rewrite it")));
}

#[test]
fn a_document_that_is_cut_into_frames_keeps_its_dbmd() {
    let scratch = crate::support::Scratch::new();
    let convert = |from: &str, to: &str, more: &[&str]| {
        crate::support::command::audiometa(&[&["convert", from, &scratch.path(to)], more].concat())
            .expect(0);
        String::from_utf8(scratch.read(to)).unwrap()
    };
    convert(
        &crate::support::rdd6::programme_file(),
        "whole.xml",
        &["--to", "adm", "--profile", "dolby-e"],
    );
    let frames =
        convert(&scratch.path("whole.xml"), "frames.xml", &["--to", "sadm", "--frames", "2"]);
    assert_eq!(frames.matches("</dbmd>").count(), 2);
}
