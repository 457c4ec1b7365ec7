//! Stereo as a viewer's set makes it.

use std::f64::consts::TAU;

use gstaudiometa::format::ac3::{Decibels, Dialnorm, DownmixMode, MixLevel};
use gstaudiometa::format::pmd::*;

use crate::support::Scratch;
use crate::support::adm::{floats, rendered};
use crate::support::command::{audiometa, ffmpeg};
use crate::support::pipeline::{failure, run};

/// The frequency on each of L, R, C, LFE, Ls and Rs.
const TONES: [f64; 6] = [400.0, 600.0, 1000.0, 50.0, 1400.0, 2200.0];
const AMPLITUDE: f64 = 0.1;

fn model() -> Model {
    let config = SpeakerConfig::Surround51;
    let route = |(target, source)| Route { target, source, gain: Gain::UNITY };
    let routes = config.speakers().zip(1..).map(route).collect();
    let bitstream = BitstreamParameters {
        dialnorm: Dialnorm::from_db(-24).unwrap(),
        preferred_downmix: DownmixMode::LtRt,
        lo_ro_center: MixLevel::Minus4_5,
        lo_ro_surround: MixLevel::Minus6,
        lt_rt_center: MixLevel::Unity,
        lt_rt_surround: MixLevel::Minus1_5,
        ..Default::default()
    };
    let mut model = Model::default();
    model.beds.push(Bed { id: 1, config, source_bed: None, routes });
    model.presentations.push(Presentation {
        id: 1,
        config,
        elements: vec![1],
        ..Default::default()
    });
    model.encoder_parameters.push(EncoderParameters {
        id: 1,
        bitstream: Some(bitstream),
        presentations: vec![1],
        ..Default::default()
    });
    model
}

/// The start of a pipeline that gives a second of the tones, with the model on two more channels.
fn tones(scratch: &Scratch) -> String {
    let mut bytes = Vec::new();
    for sample in 0..48_000 {
        for frequency in TONES.into_iter().chain([0.0; 2]) {
            let value = AMPLITUDE * (TAU * frequency * f64::from(sample) / 48_000.0).sin();
            bytes.extend(((value * 2f64.powi(31)) as i32).to_le_bytes());
        }
    }
    format!(
        "filesrc location={} ! rawaudioparse pcm-format=s32le sample-rate=48000 num-channels=8 \
         ! pmdinsert location={}",
        scratch.write("tones.raw", bytes),
        scratch.write("mix.xml", model().to_xml())
    )
}

fn master(scratch: &Scratch) -> String {
    run(&format!("{} ! wavenc ! filesink location={}", tones(scratch), scratch.path("in.wav")));
    scratch.path("in.wav")
}

/// The gain of each tone in one side of `stereo`, which is `delay` samples late.
fn gains(stereo: &[f64], side: usize, delay: usize) -> [f64; 6] {
    let middle = 9600..38_400;
    TONES.map(|frequency| {
        let product = |sample: usize| {
            stereo[2 * (sample + delay) + side] * (TAU * frequency * sample as f64 / 48_000.0).sin()
        };
        2.0 * middle.clone().map(product).sum::<f64>() / middle.len() as f64 / AMPLITUDE
    })
}

#[track_caller]
fn assert_near(found: [f64; 6], expected: [f64; 6]) {
    let is_near =
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.005);
    assert!(is_near, "{found:?} is not {expected:?}");
}

#[test]
fn lo_ro_has_the_balance_of_ffmpegs_ac3_decoder() {
    const ENCODER_DELAY: usize = 256;

    let scratch = Scratch::new();
    let (file, coded) = (master(&scratch), scratch.path("coded.ac3"));
    ffmpeg(&format!(
        "-i {file} -af pan=5.1(side)|c0=c0|c1=c1|c2=c2|c3=c3|c4=c4|c5=c5 -b:a 640k \
         -loro_cmixlev 0.595 -loro_surmixlev 0.5 {coded}"
    ));
    let decoded = ffmpeg(&format!("-downmix stereo -i {coded} -f f64le -"));
    let theirs = Vec::from_iter(decoded.as_chunks().0.iter().map(|&each| f64::from_le_bytes(each)));
    let ours = rendered(&file, "0+2+0", &["--downmix", "lo-ro"]);
    for side in 0..2 {
        // FFmpeg lowers the whole downmix so that it cannot clip.
        let expected = gains(&theirs, side, ENCODER_DELAY);
        assert_near(gains(&ours, side, 0), expected.map(|gain| gain / expected[side]));
    }
}

#[test]
fn lt_rt_has_the_surrounds_in_opposite_phase_and_dialnorm_lowers_it() {
    let scratch = Scratch::new();
    let by_command = rendered(&master(&scratch), "0+2+0", &["--downmix", "lt-rt", "--dialnorm"]);
    let pipeline = "pmdparse ! audiometarender downmix=preferred dialnorm=true ! fakesink name=out";
    let by_element = floats(&run(&format!("{} ! {pipeline}", tones(&scratch))).take_buffers());
    let [level, surround] = [-7.0, -1.5].map(|db| Decibels(db).linear());
    for stereo in [by_command, by_element] {
        let left = [1.0, 0.0, 1.0, 0.0, -surround, -surround];
        let right = [0.0, 1.0, 1.0, 0.0, surround, surround];
        assert_near(gains(&stereo, 0, 0), left.map(|gain| gain * level));
        assert_near(gains(&stereo, 1, 0), right.map(|gain| gain * level));
    }
}

#[test]
fn a_downmix_to_another_layout_is_refused() {
    let scratch = Scratch::new();
    let (file, output) = (master(&scratch), scratch.path("out.wav"));
    let refusal = audiometa(&["render", &file, &output, "--downmix", "lo-ro", "--layout", "0+5+0"]);
    assert!(refusal.expect(2).stderr.contains("a downmix gives stereo"));
    let element = "audiometarender downmix=lo-ro layout=0+5+0";
    assert!(failure(&format!("audiotestsrc ! {element} ! fakesink")).contains("gives stereo"));
}
