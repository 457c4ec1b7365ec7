//! `overrides` on all three inserters.

use gst::prelude::*;
use gstaudiometa::carriage::st2020::Mapped;
use gstaudiometa::format::ac3::{CenterMixLevel, MixLevel, SurroundMixLevel};
use gstaudiometa::format::adm::Kind;
use gstaudiometa::format::rdd6::{Bsi, Frame, Overrides, Payload};
use gstaudiometa::meta::{AdmMeta, Rdd6Meta, ancillary};

use crate::support::adm::drama_file;
use crate::support::audio::{mix_file, models, pmd_metas, tone};
use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::*;

const PICTURES: usize = 8;

fn source(rate: &str) -> String {
    format!(
        "videotestsrc num-buffers={PICTURES} pattern=black \
         ! video/x-raw,format=v210,width=1280,height=32,framerate={rate}"
    )
}

/// The SDID, the duplicate flag and the frame of each meta.
fn found(buffers: &[gst::Buffer]) -> Vec<(Option<u8>, bool, Frame)> {
    let metas = buffers.iter().flat_map(|buffer| Rdd6Meta::all(buffer));
    metas.map(|meta| (meta.sdid, meta.duplicate, meta.frame().unwrap())).collect()
}

#[test]
fn with_nothing_else_set_they_correct_whatever_the_stream_has() {
    let overrides: Overrides = "0:dialnorm=-11".parse().unwrap();
    for rate in ["25/1", "50/1", "30000/1001,interlace-mode=interleaved"] {
        for method in ["a", "b"] {
            for carriage in ["meta", "raster", "st2038"] {
                let insert = format!(
                    "vancmetainsert location={} method={method} carriage={carriage}",
                    programme_file()
                );
                let stream =
                    format!("{} ! {insert} sdid=2 ! {insert} sdid=5 line=11", source(rate));
                let end = "vancmetaextract ! fakesink name=out";
                let mut expected = found(&run(&format!("{stream} ! {end}")).take_buffers());
                assert!(expected.len() >= PICTURES);
                for (.., frame) in &mut expected {
                    overrides.apply(frame, 0).unwrap();
                }
                for before in ["identity", "vancmetaextract"] {
                    let case =
                        format!("{stream} ! {before} ! vancmetainsert overrides={overrides}");
                    let run = run(&format!("{case} ! {end}"));
                    assert!(found(&run.take_buffers()) == expected, "{case}");
                    assert_eq!(run.messages.warnings, [""; 0], "{case}");
                }
            }
        }
    }
}

#[test]
fn no_copy_of_the_old_value_is_left() {
    let insert = format!("vancmetainsert location={} sdid=3", programme_file());
    let corrected = format!(
        "{} ! {insert} ! {insert} carriage=raster ! vancmetaextract \
         ! vancmetainsert overrides=\"0:dialnorm=-11,0:description=Late\"",
        source("25/1")
    );
    for reader in ["identity", "vancmetaextract carriage=meta", "vancmetaextract carriage=raster"] {
        let buffers = run(&format!("{corrected} ! {reader} ! fakesink name=out")).take_buffers();
        let levels: Vec<_> = found(&buffers).iter().map(|(.., frame)| dialnorm(frame, 0)).collect();
        assert_eq!(levels, [-11; PICTURES], "{reader}");
        let last = Rdd6Meta::all(&buffers[PICTURES - 1]).next().unwrap().state().unwrap();
        assert_eq!(last.programs[0].description.as_deref(), Some("Late"), "{reader}");
    }
}

#[test]
fn an_inserter_with_an_sdid_leaves_the_others() {
    let mut bench = Bench::new(
        "vancmetainsert sdid=2 overrides=dialnorm=-9",
        &format!("{TINY_VIDEO},framerate=25/1"),
    );
    let frame = &frames(1)[0];
    let output = bench.pass([video(0, &[method_a(frame, 2), captions(10), method_a(frame, 3)])]);
    let mut packets = ancillary::packets(&output[0]);
    packets.sort_by_key(|packet| (packet.did(), packet.sdid()));
    assert_eq!(dialnorm(&unpack(&packets[0]).0, 0), -9);
    assert_eq!(packets[1..], [method_a(frame, 3), captions(10)]);
    assert_eq!(bench.counter("corrected"), 1);
}

#[test]
fn a_change_between_the_halves_of_a_frame_waits_for_the_next() {
    let caps = format!("{TINY_VIDEO},framerate=50/1");
    let mut bench = Bench::new("vancmetainsert overrides=dialnorm=-9", &caps);
    let halves =
        frames(3).into_iter().flat_map(|frame| Mapped::new(&frame).unwrap().method_b(1).unwrap());
    let mut bytes = Vec::new();
    for (index, half) in (0..).zip(halves) {
        match index {
            1 => bench.element.set_property("overrides", "dialnorm=-10"),
            3 => bench.element.set_property("overrides", ""),
            _ => {}
        }
        let output = bench.pass([video(index, &[half])]);
        bytes.push(ancillary::packets(&output[0])[0].data().unwrap());
    }
    for (pair, level) in bytes.chunks(2).zip([-9, -10, -23]) {
        let frame = Frame::parse(&pair.concat()).unwrap();
        assert_eq!((dialnorm(&frame, 0), frame.validate()), (level, Vec::new()));
    }
}

#[test]
fn what_would_be_invalid_is_refused_once_with_the_reason() {
    let run = run(&format!(
        "{} ! vancmetainsert location={} ! vancmetainsert name=i \
         overrides=\"lo_ro_sur_mix=3.0,dialnorm=-9,7:dialnorm=-8\" ! vancmetaextract ! fakesink name=out",
        source("25/1"),
        programme_file()
    ));
    for (.., frame) in found(&run.take_buffers()) {
        assert_eq!((dialnorm(&frame, 0), frame.validate()), (-9, Vec::new()));
    }
    let [absent, refused] = &run.messages.warnings[..] else {
        panic!("{:?}", run.messages.warnings)
    };
    assert_eq!(absent, "overrides: SDID 1: the stream has no dialnorm for programme 7");
    assert!(refused.contains("lo_ro_sur_mix=3.0 is refused") && refused.contains("is reserved"));
    assert_eq!([run.counter("i", "refused"), run.counter("i", "mismatched")], [1, 1]);
}

#[test]
fn switching_extended_bsi_on_keeps_the_downmix() {
    for (text, expected) in [
        ("0:downmix_mode=lo_ro", [MixLevel::Minus6, MixLevel::Muted]),
        ("0:lo_ro_center_mix=0.0", [MixLevel::Unity, MixLevel::Muted]),
    ] {
        let mut frame = frames(1).remove(0);
        for payload in frame.payloads_mut() {
            if let Payload::DolbyDigitalComplete(program) = payload {
                program.center_mix = CenterMixLevel::Minus6;
                program.surround_mix = SurroundMixLevel::Muted;
                program.bsi = Bsi::Extended(Default::default(), Default::default());
            }
        }
        text.parse::<Overrides>().unwrap().apply(&mut frame, 0).unwrap();
        let Bsi::Extended(downmix, _) = frame.complete(0).unwrap().bsi else { panic!() };
        assert_eq!([downmix.lo_ro_center, downmix.lo_ro_surround], expected);
    }
}

#[test]
fn with_nothing_to_act_on_they_say_so_once() {
    for frames in [5, 80] {
        let video = format!("videotestsrc num-buffers={frames} ! {TINY_VIDEO},framerate=25/1");
        let audio = tone(frames, 2);
        for (media, inserter) in
            [(&video, "vancmetainsert"), (&audio, "pmdinsert"), (&audio, "sadminsert")]
        {
            let run = run(&format!("{media} ! {inserter} overrides=dialnorm=-9 ! fakesink"));
            let expected = "the overrides have nothing to act on: no metadata has come";
            assert_eq!(run.messages.warnings, [expected], "{inserter}");
        }
    }
}

#[test]
fn pmd_is_overridden_in_the_channels_that_it_came_in() {
    let run = run(&format!(
        "{} ! pmdinsert location={} channel=10 mode=pair ! pmdparse \
         ! pmdinsert overrides=\"loudness=-18.5,1:language=German,9:loudness=-1\" ! pmdparse ! fakesink name=out",
        tone(6, 16),
        mix_file()
    ));
    let buffers = run.take_buffers();
    assert!(pmd_metas(&buffers).iter().all(|meta| meta.lane.unwrap().channel == 10));
    let model = models(&buffers).pop().unwrap();
    let original = crate::support::audio::mix();
    assert_eq!(model.presentations[0], original.presentations[0]);
    assert_eq!(model.presentations[1].language.as_str(), "deu");
    for presentation in &model.presentations {
        assert_eq!(model.loudness_of(presentation.id).unwrap().integrated.unwrap().value(), -18.5);
    }
    let [warning] = &run.messages.warnings[..] else { panic!("{:?}", run.messages.warnings) };
    assert!(warning.ends_with("none with the number 9, counting from 0"), "{warning}");
}

#[test]
fn serial_adm_is_overridden_from_a_document_and_from_metas() {
    let insert = format!("sadminsert location={}", drama_file());
    let overrides = "overrides=\"0:loudness=-16,0:lang_code=fr\"";
    for chain in
        [format!("{insert} {overrides}"), format!("{insert} ! sadmparse ! sadminsert {overrides}")]
    {
        let run = run(&format!("{} ! {chain} ! sadmparse ! fakesink name=out", tone(4, 8)));
        let buffers = run.take_buffers();
        let metas: Vec<_> = buffers.iter().flat_map(|buffer| AdmMeta::all(buffer)).collect();
        assert_eq!(metas.len(), 4);
        for meta in metas {
            let document = meta.document().unwrap();
            let programme = document.elements(Kind::Programme).next().unwrap();
            assert_eq!((programme.loudness(), programme.language()), (Some(-16.0), Some("fra")));
        }
    }
}
