use gst::prelude::*;
use gstaudiometa::meta::PmdMeta;

use crate::support::adm::{DRAMA, distance, floats, master, rendered};
use crate::support::audio::{MIX, caps, cut, mix, mix_file, tone};
use crate::support::command::audiometa;
use crate::support::pipeline::{Bench, Run, failure, run};
use crate::support::{Scratch, bytes_of};

/// Ten channels of F32LE, each at a constant level.
fn levels(levels: [f32; 10], samples: usize) -> Vec<u8> {
    levels.map(f32::to_le_bytes).as_flattened().repeat(samples)
}

/// The last sample of each loudspeaker for a model, in thousandths.
fn heard(model: &gstaudiometa::format::pmd::Model, properties: &str, input: [f32; 10]) -> Vec<i32> {
    let mut bench = Bench::new(&format!("audiometarender {properties}"), &caps("F32LE", 10));
    let mut buffers = cut(&levels(input, 1920), 40, 1 << 20);
    PmdMeta::add(buffers[0].make_mut(), model, 0).unwrap();
    let output = floats(&bench.pass_to_end(buffers));
    output[output.len() - output.len() / 1920..]
        .iter()
        .map(|sample| (sample * 1e3).round() as i32)
        .collect()
}

#[test]
fn a_presentation_is_chosen_by_id_name_or_language() {
    let input = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.01, 0.02, 0.0, 0.9];
    assert_eq!(heard(&mix(), "layout=0+5+0", input), [100, 200, 310, 400, 500, 600]);
    for choice in ["2", "Français", "fr", "fre"] {
        assert_eq!(heard(&mix(), &format!("layout=0+5+0 presentation={choice}"), input)[2], 320);
    }
    assert_eq!(heard(&mix(), "layout=0+2+0", input), [673, 843]);
    assert_eq!(heard(&mix(), "programme=spa", input), [0, 0]);
}

#[test]
fn derived_beds_and_diverged_objects_are_heard() {
    use gstaudiometa::format::pmd::{Bed, Gain, Position, Route, Speaker, SpeakerConfig};
    let mut model = mix();
    let routes = [(Speaker::Left, 3), (Speaker::Left, 5), (Speaker::Right, 2)]
        .map(|(target, source)| Route { target, source, gain: Gain::UNITY });
    model.beds.push(Bed {
        id: 9,
        config: SpeakerConfig::Stereo,
        source_bed: Some(1),
        routes: routes.into(),
    });
    (model.objects[0].diverge, model.objects[0].position) = (true, Position::new([1.0, -1.0, 0.0]));
    model.presentations[0].elements = vec![9, 2];
    assert_eq!(
        heard(&model, "layout=0+5+0", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.1, 0.0, 0.0, 0.0]),
        [800, 200, 0, 0, 71, 71]
    );
}

#[test]
fn data_channels_never_reach_the_speakers() {
    let run = run(&format!(
        "audiotestsrc wave=silence num-buffers=5 samplesperbuffer=1920 ! {} ! pmdinsert location={} channel=8 ! pmdparse ! audiometarender ! fakesink name=out",
        caps("S24LE", 10),
        mix_file()
    ));
    assert_eq!(floats(&run.take_buffers()), vec![0.0; 2 * 5 * 1920]);
    assert!(
        run.messages
            .warnings
            .iter()
            .any(|warning| warning.contains("object 4 is on track 9, and that carries data")),
        "{:?}",
        run.messages
    );
}

#[test]
fn pmd_renders_the_same_in_any_buffers_and_in_the_command() {
    let scratch = Scratch::new();
    let file = scratch.path("in.wav");
    run(&format!(
        "audiotestsrc volume=0.1 num-buffers=6 samplesperbuffer=1920 ! {} ! pmdinsert location={} ! bw64mux ! filesink location={file}",
        caps("S24LE", 12),
        mix_file()
    ));
    let audio = crate::support::adm::chunk(&scratch.read("in.wav"), "data").unwrap().to_vec();
    let [whole, pieces] = [1 << 24, 1001].map(|size| {
        let parsed = Bench::new("pmdparse", &caps("S24LE", 12)).pass_to_end(cut(&audio, 36, size));
        floats(&Bench::new("audiometarender layout=4+5+0", &caps("S24LE", 12)).pass_to_end(parsed))
    });
    assert!(whole == pieces && distance(&whole, &rendered(&file, "4+5+0", &[])) < 0.01);
}

#[test]
fn serial_adm_renders_as_its_file_does() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    let run = run(&format!(
        "filesrc location={file} ! bw64parse spare-channels=2 ! sadminsert framerate=30000/1001 ! sadmparse ! audiometarender layout=4+5+0 programme=de ! fakesink name=out"
    ));
    let buffers = run.take_buffers();
    assert!(
        buffers.windows(2).all(|pair| pair[0].pts().opt_add(pair[0].duration()) == pair[1].pts())
    );
    assert!(
        distance(&floats(&buffers), &rendered(&file, "4+5+0", &["--programme", "APR_1002"])) < 0.01
    );
}

#[test]
fn one_object_of_a_complementary_group_plays() {
    let scratch = Scratch::new();
    let plain = master(&scratch, DRAMA);
    let [english, german] =
        ["en", "de"].map(|language| rendered(&plain, "0+2+0", &["--programme", language]));
    let both = DRAMA.replace(
        "<audioContentIDRef>ACO_1002",
        "<audioContentIDRef>ACO_1003</audioContentIDRef><audioContentIDRef>ACO_1002",
    );
    let group = "<audioComplementaryObjectIDRef>AO_1003</audioComplementaryObjectIDRef><audioTrackUIDRef>ATU_00000003";
    let file = master(&scratch, &both.replace("<audioTrackUIDRef>ATU_00000003", group));
    audiometa(&[
        "conform",
        &file,
        &scratch.path("beds.wav"),
        "--profile",
        "urn:ebu:tech:3392:1.0:2:d",
        "--layout",
        "0+2+0",
    ])
    .expect(0);
    for file in [file, scratch.path("beds.wav")] {
        assert!(distance(&rendered(&file, "0+2+0", &[]), &english) < 0.02);
        assert!(distance(&rendered(&file, "0+2+0", &["--object", "Erzähler"]), &german) < 0.02);
    }
}

#[test]
fn audio_without_metadata_is_silenced_with_a_warning() {
    let run = run(&format!(
        "{} ! audiometarender layout=9+10+3 ! audioconvert ! fakesink name=out",
        tone(10, 4)
    ));
    assert!(bytes_of(&run.take_buffers()) == vec![0; 10 * 1920 * 24 * 4]);
    assert_eq!(run.messages.warnings, ["the audio has no ADM or PMD yet, so the output is silent"]);
}

#[test]
fn clipping_is_counted_and_latency_declared() {
    let mut bench = Bench::new("audiometarender", &caps("F32LE", 10));
    let mut buffers =
        cut(&levels([0.9, f32::NAN, 0.9, 0., 0., 0., 0., 0., 0., 0.], 1000), 40, 1 << 20);
    PmdMeta::add(
        buffers[0].make_mut(),
        &gstaudiometa::format::pmd::Model::from_xml(MIX).unwrap(),
        0,
    )
    .unwrap();
    assert!(floats(&bench.pass_to_end(buffers)).iter().all(|sample| sample.is_finite()));
    assert_eq!(
        (bench.counter("clipped"), bench.harness.query_latency().unwrap().useconds()),
        (1000, 10_645)
    );
}

#[test]
fn bad_input_names_the_culprit() {
    let scratch = Scratch::new();
    assert!(
        failure("audiotestsrc ! audiometarender layout=5.1 ! fakesink")
            .contains(r#""5.1" is not one of 0+2+0"#)
    );
    for (good, bad, cause) in [
        (">ATU_00000005<", ">ATU_00000009<", "AO_1004: ATU_00000009 is defined nowhere"),
        (">-110<", ">NaN<", "is not a number"),
    ] {
        let outcome = audiometa(&[
            "render",
            &master(&scratch, &DRAMA.replace(good, bad)),
            &scratch.path("out.wav"),
        ])
        .expect(2);
        assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

#[test]
fn audio_that_is_cut_anew_renders_the_same() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    let expected = rendered(&file, "0+5+0", &[]);
    for length in ["1024/48000", "3/100", "1/3"] {
        let split = format!("audiobuffersplit output-buffer-duration={length}");
        for chain in [split.clone(), format!("{split} ! sadminsert ! sadmparse ! {split}")] {
            let run = run(&format!(
                "filesrc location={file} ! bw64parse spare-channels=2 ! {chain} ! audiometarender ! audio/x-raw,channels=6 ! fakesink name=out"
            ));
            assert!(distance(&floats(&run.take_buffers()), &expected) < 0.01, "{chain}");
        }
    }
}

#[test]
fn a_rendering_is_labelled_and_those_labels_travel_as_serial_adm() {
    let scratch = Scratch::new();
    let (file, bed) = (master(&scratch, DRAMA), scratch.path("bed.wav"));
    for layout in gstaudiometa::render::Layout::all().map(|layout| layout.to_string()) {
        audiometa(&["render", &file, &bed, "--layout", &layout]).expect(0);
        assert_eq!(
            distance(&rendered(&bed, &layout, &[]), &rendered(&file, &layout, &[])),
            0.0,
            "{layout}"
        );
    }
    let run = run(&format!(
        "filesrc location={bed} ! bw64parse spare-channels=2 ! sadminsert ! sadmparse ! audiometarender ! fakesink name=out"
    ));
    assert!(distance(&floats(&run.take_buffers()), &rendered(&bed, "0+2+0", &[])) < 0.01);
}

#[test]
fn decodebin_waits_for_the_caps_of_a_master() {
    let run = Run::new("decodebin name=d bw64parse name=p");
    let offered = run.element("p").static_pad("src").unwrap().query_caps(None);
    assert!(!offered.is_subset(&run.element("d").property::<gst::Caps>("caps")));
}

#[test]
fn decodebin_keeps_the_adm_and_a_new_stream_does_not_inherit_it() {
    let scratch = Scratch::new();
    let run = run(&format!(
        "concat name=c ! audiometarender ! fakesink name=out filesrc location={} ! decodebin ! identity ! c. {} ! c.",
        master(&scratch, DRAMA),
        tone(10, 5)
    ));
    let output = floats(&run.take_buffers());
    assert!(
        output[..96_000].iter().any(|&sample| sample != 0.0) && output[96_000..] == [0.0; 38_400]
    );
    assert_eq!(run.messages.warnings.len(), 1);
}
