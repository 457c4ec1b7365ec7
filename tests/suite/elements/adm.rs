use gst::prelude::*;
use gstaudiometa::format::adm::{Document, Kind, ObjectBlock};
use gstaudiometa::meta::AdmMeta;

use crate::support::adm::{DRAMA, chunk, drama_file, master, quiet_noise, rewritten};
use crate::support::audio::{caps, channel, cut, noise};
use crate::support::command::audiometa;
use crate::support::pipeline::{Bench, Run, failure, run};
use crate::support::{Scratch, bytes_of};

fn metas(buffers: &[gst::Buffer]) -> Vec<AdmMeta> {
    buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)).collect()
}

/// The times and positions of the moving object.
fn flight(document: &Document) -> Vec<String> {
    let blocks = document.find(Kind::Channel, "AC_00031003").unwrap().blocks();
    blocks
        .map(|block| {
            format!(
                "{:?} {:?} {:?}",
                block.time("rtime"),
                block.time("duration"),
                ObjectBlock::of(block)
            )
        })
        .collect()
}

#[test]
fn a_file_is_written_read_and_found_valid() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    assert!(
        audiometa(&["validate", &file])
            .expect(0)
            .stdout
            .contains("meets urn:ebu:tech:3392:1.0:1:do")
    );
    let run = run(&format!("filesrc location={file} ! bw64parse ! admprofile ! fakesink name=out"));
    let buffers = run.take_buffers();
    assert!(bytes_of(&buffers) == quiet_noise(5 * 48_000));
    assert_eq!((run.messages.events(), &run.messages.warnings), (vec![("acquired", 0)], &vec![]));
    assert_eq!(metas(&buffers)[24].position.mseconds(), 960);
    assert!(rewritten(&file, "") == scratch.read("master.wav"));
}

#[test]
fn a_seek_starts_on_its_sample() {
    let scratch = Scratch::new();
    let mut run = Run::new(&format!(
        "filesrc location={} ! bw64parse ! fakesink name=out",
        master(&scratch, DRAMA)
    ));
    run.settle(gst::State::Paused);
    run.take_buffers();
    run.pipeline.seek_simple(gst::SeekFlags::FLUSH, gst::ClockTime::from_mseconds(510)).unwrap();
    run.play_to_end();
    let buffers = run.take_buffers();
    assert!(bytes_of(&buffers) == quiet_noise(5 * 48_000)[510 * 48 * 15..]);
    assert_eq!(metas(&buffers)[0].position.mseconds(), 510);
}

#[test]
fn a_stream_that_cannot_seek_is_read_in_pieces_of_any_size() {
    let scratch = Scratch::new();
    audiometa(&["conform", &master(&scratch, DRAMA), &scratch.path("front.wav")]).expect(0);
    for size in [7, 4096, 1 << 20] {
        let mut bench = Bench::new("bw64parse", "audio/x-bw64");
        let buffers = bench.pass_to_end(
            scratch
                .read("front.wav")
                .chunks(size)
                .map(|piece| gst::Buffer::from_slice(piece.to_vec())),
        );
        assert!(bytes_of(&buffers) == quiet_noise(5 * 48_000));
        assert_eq!(metas(&buffers)[0].document().unwrap().count(Kind::Object), 4);
    }
}

#[test]
fn a_file_past_4_gib_has_its_adm_after_the_audio() {
    use std::os::unix::fs::FileExt;
    let scratch = Scratch::new();
    let (short, size) = (std::fs::read(master(&scratch, DRAMA)).unwrap(), 15u64 * 48_000 * 6000);
    let head = [
        b"BW64\xff\xff\xff\xffWAVEds64\x1c\0\0\0".as_slice(),
        &[0; 8],
        &size.to_le_bytes(),
        &[0; 12],
        &short[48..76],
        &[0xff; 4],
    ]
    .concat();
    let file = std::fs::File::create(scratch.path("long.wav")).unwrap();
    file.write_all_at(&head, 0).unwrap();
    file.write_all_at(&short[80 + 15 * 48_000..], 80 + size).unwrap();
    let run = Run::new(&format!(
        "filesrc location={} ! bw64parse ! fakesink name=out",
        scratch.path("long.wav")
    ));
    run.settle(gst::State::Paused);
    assert_eq!(run.pipeline.query_duration(), Some(gst::ClockTime::from_seconds(6000)));
    assert_eq!(metas(&run.take_buffers())[0].document().unwrap().tracks().len(), 5);
}

#[test]
fn movement_survives_serial_adm() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    for properties in ["", "gzip=false", "mode=single framerate=30000/1001"] {
        let written = rewritten(
            &file,
            &format!("spare-channels=2 ! sadminsert {properties} ! sadmparse mute=true"),
        );
        let joined = Document::read(chunk(&written, "axml").unwrap()).unwrap();
        assert_eq!(flight(&joined), flight(&DRAMA.parse().unwrap()), "{properties}");
        let audio = chunk(&written, "data").unwrap();
        assert!(channel(audio, 7, 4) == channel(&quiet_noise(5 * 48_000), 5, 4));
        assert!(channel(audio, 7, 6).iter().all(|&byte| byte == 0));
        audiometa(&["validate", &scratch.write("joined.wav", written)]).expect(0);
    }
}

#[test]
fn serial_adm_is_the_same_for_buffers_of_any_size() {
    let audio = noise(3 * 1920 * 21);
    let [whole, pieces] = [usize::MAX / 2, 1001].map(|size| {
        let mut insert =
            Bench::new(&format!("sadminsert location={}", drama_file()), &caps("S24LE", 7));
        let written = bytes_of(&insert.pass(cut(&audio, 21, size)));
        let read = Bench::new("sadmparse", &caps("S24LE", 7)).pass_to_end(cut(&written, 21, size));
        (written, metas(&read).into_iter().map(|meta| meta.data).collect::<Vec<_>>())
    });
    assert!(whole == pieces && whole.1.len() == 3);
}

#[test]
fn a_document_that_does_not_fit_is_an_error() {
    let error = failure(&format!(
        "audiotestsrc num-buffers=3 ! {} ! sadminsert location={} gzip=false mode=single framerate=120/1 ! fakesink",
        caps("S24LE", 7),
        drama_file()
    ));
    assert!(error.contains("more than channel 6 (from 0) can hold"), "{error}");
}

#[test]
fn a_stream_is_checked_and_repaired() {
    let scratch = Scratch::new();
    let file =
        master(&scratch, &DRAMA.replace(r#"typeLabel="0003""#, r#"typeDefinition="Objects""#));
    let checked =
        run(&format!("filesrc location={file} ! bw64parse ! admprofile name=p ! fakesink"));
    assert!(
        checked.counter("p", "findings") >= 6 && checked.messages.warnings[0].contains("2.3.5")
    );
    audiometa(&[
        "validate",
        &scratch.write("out.wav", rewritten(&file, "! admprofile conform=true")),
    ])
    .expect(0);
}

#[test]
fn hostile_documents_are_refused_with_their_cause() {
    let entity = r#"<!DOCTYPE a [<!ENTITY b SYSTEM "b.xml">]><audioFormatExtended>&b;</audioFormatExtended>"#;
    let nested = format!("<audioFormatExtended>{}", "<a>".repeat(100_000));
    for (xml, cause) in [
        (entity, "line 1"),
        (&nested, "deep"),
        (&DRAMA.replacen("</audioContent>", "</audio>", 1), "line 18"),
    ] {
        let error = xml.parse::<Document>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
