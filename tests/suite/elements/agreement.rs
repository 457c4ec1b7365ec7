//! The command and the elements give the same results for the same file.

use gstaudiometa::carriage::st337::Lane;
use gstaudiometa::meta::{AdmMeta, PmdMeta, Rdd6Meta};

use crate::support::adm::{distance, drama_file, floats, rendered};
use crate::support::audio::{mix_file, with_dolby_e};
use crate::support::command::audiometa;
use crate::support::pipeline::{Run, run};
use crate::support::{Scratch, bytes_of};

const CHANNELS: usize = 18;
const FRAMES: usize = 12;
const PARSERS: &str = "wavparse ! dolbyeparse ! pmdparse ! sadmparse";

fn pmd(channel: usize, rate: &str) -> String {
    format!("pmdinsert location={} channel={channel} mode=pair framerate={rate}", mix_file())
}

fn adm(channel: usize) -> String {
    format!("sadminsert location={} channel={channel} mode=pair", drama_file())
}

fn wave(audio: &[u8]) -> Vec<u8> {
    let block = 3 * CHANNELS as u16;
    let mut file = b"RIFF".to_vec();
    file.extend((36 + audio.len() as u32).to_le_bytes());
    file.extend(b"WAVEfmt \x10\0\0\0\x01\0");
    file.extend((CHANNELS as u16).to_le_bytes());
    file.extend(48_000_u32.to_le_bytes());
    file.extend((48_000 * u32::from(block)).to_le_bytes());
    file.extend(block.to_le_bytes());
    file.extend(b"\x18\0data");
    file.extend((audio.len() as u32).to_le_bytes());
    file.extend(audio);
    file
}

/// A WAV file of noise with the bursts of these inserters, and with Dolby E on channels 12 and 13
/// if that is asked for.
fn file_with(scratch: &Scratch, has_dolby_e: bool, inserters: &[String]) -> String {
    let mut audio = crate::support::adm::quiet_noise(CHANNELS * 1920 * FRAMES);
    if has_dolby_e {
        let coded = with_dolby_e(FRAMES as u64, 27);
        for (sample, pair) in audio.chunks_mut(3 * CHANNELS).zip(coded.chunks(6)) {
            sample[3 * 12..][..6].copy_from_slice(pair);
        }
    }
    let with_bursts = run(&format!(
        "filesrc location={} ! wavparse ! {} ! fakesink name=out",
        scratch.write("plain.wav", wave(&audio)),
        [inserters, &["identity".into()]].concat().join(" ! ")
    ));
    scratch.write("in.wav", wave(&bytes_of(&with_bursts.take_buffers())))
}

/// Files with one stream at each kind of rate, and with several in either order.
fn for_each_file(check: impl Fn(&Scratch, &str, &str)) {
    let mut recipes = vec![
        (false, vec![adm(16)]),
        (false, vec![pmd(14, "25/1"), adm(16)]),
        (false, vec![adm(14), pmd(16, "25/1")]),
        (false, vec![pmd(14, "25/1"), pmd(16, "50/1")]),
        (true, vec![pmd(14, "25/1")]),
        (true, vec![pmd(14, "30000/1001"), adm(16)]),
    ];
    for rate in ["24000/1001", "24/1", "30000/1001", "30/1", "60000/1001", "60/1", "120000/1001"] {
        recipes.push((false, vec![pmd(16, rate)]));
    }
    for (has_dolby_e, inserters) in recipes {
        let scratch = Scratch::new();
        let file = file_with(&scratch, has_dolby_e, &inserters);
        check(&scratch, &file, &format!("Dolby E: {has_dolby_e}, {inserters:?}"));
    }
}

fn through(file: &str, chain: &str) -> Run {
    run(&format!("filesrc location={file} ! {PARSERS} ! {chain} ! fakesink name=out"))
}

#[test]
fn they_find_the_same_frames() {
    for_each_file(|_, file, recipe| {
        let report = audiometa(&["inspect", file, "--json"]).expect(0).json();
        let buffers = through(file, "identity").take_buffers();
        for format in ["adm", "pmd", "rdd6"] {
            let mut lanes: Vec<Option<Lane>> = Vec::new();
            for buffer in &buffers {
                match format {
                    "adm" => lanes.extend(AdmMeta::all(buffer).map(|meta| meta.lane)),
                    "pmd" => lanes.extend(PmdMeta::all(buffer).map(|meta| meta.lane)),
                    _ => lanes.extend(Rdd6Meta::all(buffer).map(|meta| meta.lane)),
                }
            }
            let channel = lanes.first().map(|lane| lane.unwrap().channel);
            let streams = report["streams"].as_array().unwrap();
            let listed = streams.iter().find(|stream| {
                stream["format"] == format
                    && channel.is_none_or(|channel| stream["channel"] == channel)
            });
            let frames = listed.map_or(0, |stream| stream["frames"].as_u64().unwrap());
            assert_eq!(lanes.len() as u64, frames, "{format} of {recipe}");
        }
    });
}

#[test]
fn they_render_the_same_mix() {
    for_each_file(|_, file, recipe| {
        let by_element = floats(&through(file, "audiometarender layout=0+2+0").take_buffers());
        assert!(distance(&rendered(file, "0+2+0", &[]), &by_element) < 0.1, "{recipe}");
    });
}

#[test]
fn they_convert_to_the_same_rdd6() {
    for_each_file(|scratch, file, recipe| {
        audiometa(&["convert", file, &scratch.path("out.rdd6")]).expect(0);
        let by_element = through(file, "audiometaconvert ! meta/x-rdd6").take_buffers();
        assert!(
            by_element.len() >= 11 && bytes_of(&by_element) == scratch.read("out.rdd6"),
            "{recipe}"
        );
    });
}

#[test]
fn they_name_the_same_stream_as_left_out() {
    let scratch = Scratch::new();
    let file = file_with(&scratch, true, &[pmd(14, "25/1"), adm(16)]);
    let by_command = audiometa(&["render", &file, &scratch.path("out.wav")]).expect(0).stderr;
    let by_element = through(&file, "audiometarender").messages.warnings.clone();
    for note in [
        "the PMD is left out: the ADM beside it is followed",
        "the Dolby E is left out: it describes the audio inside it, and not the PCM",
    ] {
        assert_eq!(by_command.matches(note).count(), 1, "{by_command}");
        assert_eq!(
            by_element.iter().filter(|warning| *warning == note).count(),
            1,
            "{by_element:?}"
        );
    }
}

#[test]
fn neither_mixes_nor_measures_pcm_by_dolby_e() {
    let scratch = Scratch::new();
    let file = file_with(&scratch, true, &[]);
    let refusal = audiometa(&["render", &file, &scratch.path("out.wav")]).stderr;
    assert!(refusal.contains("it describes the audio inside it"), "{refusal}");
    let report = audiometa(&["validate", &file, "--loudness", "--json"]).expect(1).json();
    assert!(report["loudness"].is_null(), "{report}");

    let run = through(&file, "audiometaloudness name=l ! audiometarender");
    assert!(floats(&run.take_buffers()).iter().all(|&sample| sample == 0.0));
    assert_eq!([run.counter("l", "measurements"), run.counter("l", "passed-over")], [0, 1]);
}
