use gstaudiometa::meta::{AdmMeta, Rdd6Meta};

use crate::support::Scratch;
use crate::support::adm::{DRAMA, master};
use crate::support::audio::{caps, mix_file, models};
use crate::support::command::audiometa;
use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::{TINY_VIDEO, dialnorm, frames, programme_file};

/// The same 997 Hz in every channel. In one front channel it has -33.01 LUFS (BS.1770).
fn sine(channels: usize) -> String {
    format!(
        "audiotestsrc freq=997 volume=0.031623 num-buffers=50 samplesperbuffer=1920 ! {}",
        caps("S24LE", channels)
    )
}

#[test]
fn a_wrong_dialnorm_in_vanc_draws_one_warning() {
    let run = run(&format!(
        "videotestsrc num-buffers=50 ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert location={} ! vancmetaextract name=x x.meta ! queue ! l.meta \
         {} ! audiometaloudness name=l settle=500000000 ! fakesink",
        programme_file(),
        sine(8)
    ));
    // Three fronts, and two surrounds that count 1.41 times, are 7.65 dB more than one.
    let warnings = &run.messages.warnings;
    assert!(
        warnings.len() == 2
            && warnings[0].starts_with("programme 0 measures -25.4 LUFS")
            && warnings[0].ends_with("has dialnorm -23"),
        "{warnings:?}"
    );
    assert!(warnings[1].starts_with("programme 1 measures -30.0 LUFS"));
}

#[test]
fn the_measurement_can_replace_what_is_declared() {
    let rewrite = "audiometaloudness rewrite=true settle=500000000";
    let source = format!("{} ! pmdinsert location={} ! pmdparse", sine(12), mix_file());
    let models = models(
        &run(&format!("{source} ! {rewrite} ! pmdinsert ! pmdparse ! fakesink name=out"))
            .take_buffers(),
    );
    let [first, last] =
        [&models[0], &models[49]].map(|model| model.loudness[0].integrated.unwrap().value());
    assert!(first == -23.0 && last != -23.0);
    let scratch = Scratch::new();
    let corrected = scratch.write("corrected.xml", models[49].to_xml());
    let again = run(&format!(
        "{} ! pmdinsert location={corrected} ! pmdparse ! audiometaloudness tolerance=0.1 ! fakesink",
        sine(12)
    ));
    assert_eq!(again.messages.warnings, [""; 0]);

    let mut buffers = run(&format!("{} ! fakesink name=out", sine(8))).take_buffers();
    for ((buffer, frame), sequence) in buffers.iter_mut().zip(frames(50)).zip(0..) {
        Rdd6Meta::add(buffer.make_mut(), &frame, sequence).unwrap();
    }
    let buffers = Bench::new(rewrite, &caps("S24LE", 8)).pass(buffers);
    let frame = Rdd6Meta::all(&buffers[49]).next().unwrap().frame().unwrap();
    assert_eq!((dialnorm(&frame, 0), frame.validate()), (-25, vec![]));

    let buffers = run(&format!(
        "filesrc location={} ! bw64parse ! {rewrite} interval=200000000 ! fakesink name=out",
        master(&scratch, DRAMA)
    ))
    .take_buffers();
    assert!(
        AdmMeta::all(&buffers[24])
            .next()
            .unwrap()
            .document()
            .unwrap()
            .to_string()
            .contains(" LUFS")
    );
}

#[test]
fn a_file_measures_as_it_does_in_ffmpeg() {
    let scratch = Scratch::new();
    let file = scratch.path("in.wav");
    // Loud and quiet parts, so that the gate has something to do.
    let noise = |volume| {
        format!(
            "audiotestsrc wave=pink-noise volume={volume} num-buffers=50 samplesperbuffer=1920 ! {} ! c.",
            caps("S24LE", 12)
        )
    };
    run(&format!(
        "concat name=c ! identity single-segment=true ! pmdinsert location={} ! bw64mux ! filesink location={file} {} {} {}",
        mix_file(),
        noise(0.1),
        noise(0.004),
        noise(0.05)
    ));
    let report = audiometa(&["validate", &file, "--loudness", "--tolerance", "0", "--json"])
        .expect(1)
        .json();
    audiometa(&["render", &file, &scratch.path("mix.wav"), "--layout", "0+5+0"]).expect(0);
    let printed = crate::docs::shell(
        &scratch,
        "ffmpeg -nostdin -i mix.wav -af ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=- -f null -",
    );
    let expected: f64 = printed.trim().rsplit('=').next().unwrap().parse().unwrap();
    assert!(
        (report["loudness"][0]["measured_lufs"].as_f64().unwrap() - expected).abs() < 0.1,
        "{report} {expected}"
    );
    assert_eq!(report["findings"][0]["clause"], "loudness");
}
