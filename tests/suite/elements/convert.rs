use gstaudiometa::meta::{AdmMeta, PmdMeta, Rdd6Meta};

use crate::support::Scratch;
use crate::support::adm::{DRAMA, drama_file, master};
use crate::support::audio::{mix, mix_file, models, tone, with_dolby_e};
use crate::support::command::audiometa;
use crate::support::pipeline::{failure, run};
use crate::support::rdd6::{TINY_VIDEO, counts, programme_file};

fn last_summary(buffers: &[gst::Buffer]) -> String {
    buffers
        .iter()
        .rev()
        .find_map(|buffer| Rdd6Meta::all(buffer).next())
        .unwrap()
        .state()
        .unwrap()
        .to_string()
}

#[test]
fn vanc_becomes_pmd_in_pcm() {
    let run = run(&format!(
        "videotestsrc num-buffers=50 ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert location={} ! vancmetaextract name=x ! queue ! fakesink \
         {} ! pmdinsert name=i ! pmdparse ! fakesink name=out  x.meta ! queue ! audiometaconvert ! i.meta",
        programme_file(),
        tone(50, 10)
    ));
    let models = models(&run.take_buffers());
    let last = models.last().unwrap();
    assert_eq!(
        (models.len(), last.presentation_name(&last.presentations[0]).as_deref()),
        (50, Some("Evening News"))
    );
    assert_eq!(last.parameters_of(1).unwrap().bitstream.unwrap().dialnorm.db(), -23);
    assert!(run.messages.warnings[0].starts_with("PMD does not hold "));
}

#[test]
fn a_master_becomes_serial_adm_then_pmd_then_vanc() {
    let scratch = Scratch::new();
    let run = run(&format!(
        "filesrc location={} ! bw64parse spare-channels=2 ! sadminsert ! sadmparse mute=true ! audiometaconvert to=pmd ! pmdinsert ! pmdparse name=p ! queue ! fakesink \
         videotestsrc num-buffers=25 ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert name=i ! vancmetaextract ! fakesink name=out \
         p.meta ! queue ! audiometaconvert ! i.meta",
        master(&scratch, DRAMA)
    ));
    let buffers = run.take_buffers();
    assert_eq!(counts(&buffers), (0..25).collect::<Vec<_>>());
    assert_eq!(
        last_summary(&buffers),
        "2+2 at 25 fps | 0: 'The Harbour' English 2/0 dialnorm -23 dB | 1: 'Der Hafen' German 2/0 dialnorm -23 dB"
    );
}

#[test]
fn by_default_the_missing_formats_are_added() {
    let scratch = Scratch::new();
    let file = scratch.write("in.raw", with_dolby_e(5, 27));
    let run = run(&format!(
        "filesrc location={file} ! rawaudioparse pcm-format=s24le sample-rate=48000 ! dolbyeparse ! audiometaconvert ! fakesink name=out"
    ));
    let buffers = run.take_buffers();
    assert!(crate::support::bytes_of(&buffers) == scratch.read("in.raw"));
    let frames: Vec<_> = buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)).collect();
    assert_eq!(
        (
            counts(&buffers).len(),
            models(&buffers).len(),
            frames.len(),
            frames[4].position.mseconds()
        ),
        (5, 5, 5, 160)
    );
    assert!(String::from_utf8_lossy(&frames[4].data).contains("<dialogueLoudness>-27<"));
}

#[test]
fn fast_pmd_becomes_rdd6_at_half_its_rate() {
    let source = format!(
        "{} ! pmdinsert location={} framerate=60000/1001 ! pmdparse",
        tone(25, 12),
        mix_file()
    );
    let buffers =
        run(&format!("{source} ! audiometaconvert ! meta/x-rdd6 ! rdd6parse ! fakesink name=out"))
            .take_buffers();
    assert_eq!(counts(&buffers), (0..30).collect::<Vec<_>>());
    assert!(
        last_summary(&buffers)
            .starts_with("5.1 at 29.97 fps | 0: 'English' English 3/2+LFE dialnorm -23 dB"),
        "{}",
        last_summary(&buffers)
    );
}

#[test]
fn moves_survive_a_stream_of_serial_adm() {
    let run = run(&format!(
        "{} ! pmdinsert location={} ! pmdparse name=p p.meta ! audiometaconvert to=adm ! audiometaconvert to=pmd ! pmdparse ! fakesink name=out",
        tone(3, 12),
        mix_file()
    ));
    let buffers = run.take_buffers();
    let (models, mut expected) = (models(&buffers), mix());
    assert_eq!((&models[0].objects, &models[0].updates), (&expected.objects, &expected.updates));
    expected.apply_updates();
    assert_eq!(
        (
            &models[2].objects,
            PmdMeta::all(&buffers[2]).next().unwrap().running_time.unwrap().mseconds()
        ),
        (&expected.objects, 80)
    );
}

#[test]
fn strictness_makes_a_loss_an_error() {
    let error = failure(&format!(
        "{} ! pmdinsert location={} ! pmdparse ! audiometaconvert to=adm strict=true ! fakesink",
        tone(3, 12),
        mix_file()
    ));
    assert_eq!(error, "ADM does not hold the title; the content id and timestamp");
    let scratch = Scratch::new();
    assert!(
        audiometa(&["convert", &mix_file(), &scratch.path("out.sadm"), "--strict"])
            .expect(1)
            .stderr
            .contains("does not hold the title")
    );
    assert!(!std::fs::exists(scratch.path("out.sadm")).unwrap());
    audiometa(&["convert", &mix_file(), &scratch.path("mix.sadm")]).expect(0);
    audiometa(&["convert", &scratch.path("mix.sadm"), &scratch.path("mix.klv"), "--strict"])
        .expect(0);
    audiometa(&["convert", &drama_file(), &scratch.path("out.klv")]).expect(0);
    audiometa(&["validate", &scratch.path("out.klv"), "--against", &drama_file()]).expect(0);
}

#[test]
fn mpegh_is_compared_and_not_converted() {
    let (scratch, scene) = (Scratch::new(), crate::support::mpegh::scene_file());
    assert!(
        audiometa(&["convert", &scene, &scratch.path("out.klv")])
            .expect(2)
            .stderr
            .contains("compared")
    );
    audiometa(&["validate", &scene, "--against", &scene]).expect(0);
    let findings = audiometa(&["validate", &scene, "--against", &drama_file(), "--json"])
        .expect(1)
        .json()["findings"]
        .clone();
    assert!(
        findings.as_array().unwrap().iter().any(|finding| finding["clause"] == "layout"),
        "{findings}"
    );
}

#[test]
fn a_format_that_is_already_right_goes_on_as_it_is() {
    let scratch = Scratch::new();
    let serial = crate::support::rdd6::serial(5, gstaudiometa::format::rdd6::FrameRateCode::Fps25);
    for between in ["", "! vancmetainsert carriage=st2038 ! vancmetaextract"] {
        let run = run(&format!(
            "filesrc location={} ! rdd6parse {between} ! audiometaconvert ! meta/x-rdd6 ! fakesink name=out",
            scratch.write("in.rdd6", &serial)
        ));
        assert!(
            crate::support::bytes_of(&run.take_buffers()) == serial
                && run.messages.warnings.is_empty(),
            "{between}"
        );
    }
    let run = run(&format!(
        "filesrc location={} ! bw64parse ! audiometaconvert ! meta/x-sadm ! fakesink name=out",
        master(&scratch, DRAMA)
    ));
    assert!(
        String::from_utf8_lossy(&crate::support::bytes_of(&run.take_buffers()[24..]))
            .contains(">-110<")
    );
}

#[test]
fn pmd_is_recorded_as_a_file_that_meets_the_profile() {
    let scratch = Scratch::new();
    let [pmd, adm] = ["pmd.wav", "adm.wav"].map(|name| scratch.path(name));
    run(&format!(
        "audiotestsrc volume=0.1 num-buffers=5 samplesperbuffer=1920 ! {} ! pmdinsert location={} ! wavenc ! filesink location={pmd}",
        crate::support::audio::caps("S24LE", 12),
        mix_file()
    ));
    run(&format!(
        "filesrc location={pmd} ! wavparse ! pmdparse mute=true ! audiometaconvert to=adm ! bw64mux conform=true ! filesink location={adm}"
    ));
    audiometa(&["validate", &adm]).expect(0);
    let [before, after] = [pmd, adm].map(|file| crate::support::adm::rendered(&file, "4+5+0", &[]));
    assert!(crate::support::adm::distance(&before, &after) < 0.1);
}
