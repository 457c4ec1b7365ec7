//! What ADM describes is heard, or the user is told.

use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};
use crate::support::command::audiometa;
use crate::support::masters::{Master, render, seeds};

const QUICK_RUN: u64 = 30;

/// It has height, without which one component of HOA is silent.
const LAYOUT: &str = "4+5+0";

/// Whether `warning` says that `owner`, or its track of this number, is not heard.
fn tells_of(warning: &str, owner: &str, number: usize) -> bool {
    let names_a_track = warning.contains(": track ");
    warning.starts_with(owner)
        && warning.contains("is not heard")
        && (!names_a_track || warning.contains(&format!(": track {number} ")))
}

#[test]
fn each_track_of_a_random_master_is_heard_or_named() {
    let (mut heard, mut named) = (0, 0);
    let mut broken = Vec::new();
    for seed in seeds(QUICK_RUN) {
        let master = Master::new(seed);
        for (index, track) in master.tracks.iter().enumerate() {
            let solo = master.file(|other| if other == index { 0.1 } else { 0.0 });
            let mut warnings = Vec::new();
            let is_heard =
                master.choices().iter().any(|choice| match render(&solo, LAYOUT, choice) {
                    Ok(output) => {
                        warnings.extend(output.warnings);
                        output.samples.iter().any(|&sample| sample != 0.0)
                    }
                    Err(error) => panic!("seed {seed}: {error}"),
                });
            let is_named = warnings.iter().any(|each| tells_of(each, &track.owner, index + 1));
            let is_wrongly_named =
                warnings.iter().any(|each| each.contains(&format!("track {} ", index + 1)));
            match (is_heard, is_named) {
                (true, _) if !is_wrongly_named => heard += 1,
                (false, true) => named += 1,
                _ => broken.push(format!(
                    "seed {seed}, track {} of {}: heard is {is_heard}, {warnings:?}",
                    index + 1,
                    track.owner
                )),
            }
        }
    }
    println!("{heard} tracks are heard, and {named} named");
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(heard > 0 && named > 0);
}

#[test]
fn choosing_an_object_of_another_programme_is_named() {
    let scratch = Scratch::new();
    let (input, output) = (master(&scratch, DRAMA), scratch.path("out.wav"));
    let warnings = audiometa(&["render", &input, &output, "--object", "Erzähler"]).expect(0).stderr;
    assert!(warnings.contains("has no effect, since APR_1001 lacks it"), "{warnings}");
}

#[test]
fn an_object_after_the_end_of_the_audio_is_named() {
    let scratch = Scratch::new();
    let file = master(
        &scratch,
        &DRAMA.replace("start=\"00:00:00.00000\" duration", "start=\"00:09:00.00000\" duration"),
    );
    for job in ["render", "conform"] {
        let warnings = audiometa(&[job, &file, &scratch.path("out.wav")]).expect(0).stderr;
        assert!(
            warnings.contains("AO_1001 is not heard, since it starts at 00:09:00"),
            "{warnings}"
        );
    }
}

#[test]
fn a_track_that_is_described_and_not_heard_is_named() {
    let scratch = Scratch::new();
    let warnings = |xml: &str| {
        let file = master(&scratch, xml);
        audiometa(&["render", &file, &scratch.path("out.wav")]).expect(0).stderr
    };
    assert_eq!(warnings(DRAMA), "");
    let late = warnings(&DRAMA.replace("rtime=\"00:00:00", "rtime=\"00:09:00"));
    assert!(late.contains("is not heard, since its blocks all start after"), "{late}");
}
