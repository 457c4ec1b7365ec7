//! Captures of ST 2110, and serial ADM in every flow and layout of bursts.

use serde_json::Value;

use super::{beside, read, read_json, read_text, vectors};
use crate::support::command::audiometa;
use crate::support::pipeline::{Run, run};
use crate::support::{Scratch, bytes_of};

fn sha256(bytes: &[u8]) -> Value {
    glib::compute_checksum_for_data(glib::ChecksumType::Sha256, bytes).unwrap().as_str().into()
}

fn hashes(run: &Run) -> Vec<Value> {
    run.take_buffers().iter().map(|buffer| sha256(&buffer.map_readable().unwrap())).collect()
}

/// The captures whose names start so, with what is expected of each.
fn captures(start: &str) -> Vec<(String, Value)> {
    let mut files = vectors("ip/rtp", ".pcap");
    files.retain(|file| {
        file.rsplit('/').next().unwrap().starts_with(start) && !file.contains("/real/")
    });
    assert!(!files.is_empty());
    files
        .into_iter()
        .map(|file| (file.clone(), read_json(&beside(&file, ".pcap", ".expected.json"))))
        .collect()
}

fn am824(file: &str, channels: &Value) -> String {
    format!(
        "filesrc location={file} ! pcapparse ! application/x-rtp,media=audio,clock-rate=48000,encoding-name=AM824,encoding-params=(string){channels} ! rtpam824depay name=d"
    )
}

/// The greatest difference between the samples of two WAV files of 24 bits, of which the ends are taken.
fn difference(a: &[u8], b: &[u8], bytes: usize) -> f64 {
    let samples = |file: &[u8]| {
        file[file.len() - bytes..]
            .chunks(3)
            .map(|s| f64::from(i32::from_le_bytes([0, s[0], s[1], s[2]])) / f64::from(i32::MAX))
            .collect::<Vec<_>>()
    };
    samples(a).iter().zip(samples(b)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn am824_comes_out_bit_for_bit_and_lost_packets_keep_their_time() {
    for (file, expected) in captures("am824_") {
        let run = run(&format!(
            "{} ! audio/x-raw,format=S24BE ! fakesink name=out",
            am824(&file, &expected["channels"])
        ));
        let packet = 3
            * (expected["channels"].as_u64().unwrap()
                * expected["samples_per_packet"].as_u64().unwrap()) as usize;
        let (mut audio, lost) =
            (bytes_of(&run.take_buffers()), expected["lost_packets"].as_array().unwrap());
        for index in lost.iter().rev().map(|index| index.as_u64().unwrap() as usize) {
            assert!(
                audio.drain(index * packet..(index + 1) * packet).all(|byte| byte == 0),
                "{file}"
            );
        }
        assert_eq!(sha256(&audio), expected["s24be_sha256"], "{file}");
        if expected["metadata"]["kind"] == "serial ADM" {
            let run = crate::support::pipeline::run(&format!(
                "{} ! sadmparse name=p ! fakesink async=false p.meta ! fakesink name=out async=false",
                am824(&file, &expected["channels"])
            ));
            assert_eq!(Value::from(hashes(&run)), expected["metadata"]["frame_sha256"], "{file}");
        }
    }
}

#[test]
fn fast_metadata_gives_its_whole_frames_and_counts_each_loss() {
    for (file, expected) in captures("fmd_") {
        let frames: Vec<_> = expected["frames"]
            .as_array()
            .unwrap()
            .iter()
            .map(|frame| frame["sha256"].clone())
            .collect();
        let run = run(&format!(
            "filesrc location={file} ! pcapparse ! application/x-rtp,media=application,clock-rate=48000,encoding-name=ST2110-41 ! rtpfmddepay name=d ! fakesink name=out"
        ));
        assert_eq!(hashes(&run), frames, "{file}");
        assert_eq!(run.messages.warnings.is_empty(), !file.contains("lost"), "{file}");
        for more in [&[][..], &["--sdp", &beside(&file, ".pcap", ".sdp")]] {
            let dump = audiometa(&[&["dump", &file], more].concat());
            assert_eq!(
                (dump.lines().len(), dump.stderr.contains("lost")),
                (frames.len(), file.contains("lost")),
                "{file}: {}",
                dump.stderr
            );
        }
    }
}

with_vectors! {
    fn the_command_finds_the_metadata_in_audio_with_and_without_an_sdp() {
        for (file, expected) in [captures("am824_"), captures("l24_")].concat() {
            for more in [&[][..], &["--sdp", &beside(&file, ".pcap", ".sdp")]] {
                let stream = &audiometa(&[&["inspect", "--json", &file], more].concat()).json()["streams"][0];
                assert_eq!((&stream["frames"], &stream["channel"]), (&expected["metadata"]["frames"], &expected["metadata"]["channels"][0]), "{file}: {stream}");
            }
        }
    }

    fn dolbys_own_am824_comes_out_bit_for_bit() {
        let [file] = &vectors("ip/rtp/real", "am-viewer.expected.json")[..] else { panic!() };
        let expected = read_json(file);
        let mut count = 0;
        for capture in vectors("pmd/third-party/am-viewer", ".pcap") {
            let name = capture.rsplit('/').next().unwrap();
            let Some((_, expected)) = expected.as_object().unwrap().iter().find(|(key, _)| key.ends_with(name)) else { continue };
            let run = run(&format!("{} ! audio/x-raw,format=S24BE ! fakesink name=out", am824(&capture, &2.into())));
            assert_eq!(sha256(&bytes_of(&run.take_buffers())), expected["s24be_sha256"], "{name}");
            count += 1;
        }
        assert_eq!(count, 7);
    }

    fn a_flow_is_validated_by_the_frames_that_were_sent_and_not_by_its_own_channels() {
        for file in vectors("ip/sadm/flows", "_local.wav") {
            let printed = audiometa(&["validate", &file, "--profile", "bs2168", "--json"]).json()["findings"].to_string();
            assert_eq!(printed.contains("intermediate") || printed.contains("divided"), !file.ends_with("full_local.wav"), "{printed}");
        }
        for file in vectors("pmd/third-party/am-viewer", ".pcap") {
            audiometa(&["validate", &file, "--profile", "bs2168"]).expect(0);
        }
    }

    fn every_layout_of_bursts_gives_its_frames() {
        for file in vectors("ip/sadm/bursts", ".wav") {
            let expected = &read_json(&beside(&file, ".wav", ".expected.json"))["frame_sha256"];
            let run = run(&format!("filesrc location={file} ! wavparse ! sadmparse name=p ! fakesink async=false p.meta ! fakesink name=out async=false"));
            assert_eq!((&Value::from(hashes(&run)), &run.messages.warnings[..]), (expected, &[][..]), "{file}");
            assert_eq!(audiometa(&["dump", &file]).expect(0).lines().len(), expected.as_array().unwrap().len(), "{file}");
        }
    }

    fn every_flow_has_its_elements_in_force_and_sounds_the_same() {
        let scratch = Scratch::new();
        let mut flows = vectors("ip/sadm/flows", ".expected.json");
        flows.sort_by_key(|file| !file.contains("full_local"));
        let mut reference = None;
        for description in flows {
            let (file, expected) = (beside(&description, ".expected.json", ".wav"), read_json(&description));
            let frames = expected["frames"].as_array().unwrap();
            let run = run(&format!("filesrc location={file} ! wavparse ! sadmparse name=p ! fakesink async=false p.meta ! fakesink name=out async=false"));
            let buffers = run.take_buffers();
            assert_eq!((buffers.len(), &run.messages.warnings[..]), (frames.len(), &[][..]), "{file}");
            for (buffer, frame) in buffers.iter().zip(frames) {
                use gstaudiometa::format::adm::Document;
                let document = Document::read(&buffer.map_readable().unwrap()[..]).unwrap();
                let mut ids: Vec<_> = document.root().children().map(|element| element.id()).collect();
                ids.sort_unstable();
                assert_eq!(Value::from(ids), frame["elements"], "{file}");
                assert_eq!(buffer.pts().unwrap().useconds() * 48 / 1000, frame["sample"], "{file}");
            }
            let documents: Vec<_> = frames.iter().flat_map(|frame| frame["documents"].as_array().unwrap()).collect();
            assert_eq!(audiometa(&["dump", &file]).expect(0).lines().len(), documents.len(), "{file}");

            // The same frames, one after the other in a file of XML.
            let folder = beside(&file, ".wav", "");
            let all: String = documents.iter().map(|name| read_text(&format!("{folder}/{}", name.as_str().unwrap()))).collect();
            let stream = &audiometa(&["inspect", "--json", &scratch.write("all.xml", all)]).expect(0).json()["streams"][0];
            assert_eq!(stream["frames"], frames.len(), "{file}");

            audiometa(&["render", &file, &scratch.path("out.wav"), "--layout", "0+2+0"]).expect(0);
            let rendering = read(&scratch.path("out.wav"));
            let reference = reference.get_or_insert(rendering.clone());
            assert!(difference(reference, &rendering, frames.len() * 1920 * 6) < 1e-4, "{file}");
        }
    }
}
