use gstaudiometa::carriage::st337::Mode;
use gstaudiometa::format::pmd::{Model, Set};

use crate::support::audio::*;
use crate::support::pipeline::{Bench, pull_all, run};
use crate::support::{bytes_of, timed};

const FRAME: usize = 1920 * 4 * 3;

fn parser(properties: &str) -> Bench {
    Bench::new(&format!("pmdparse {properties}"), &caps("S24LE", 4))
}

fn times(buffers: &[gst::Buffer]) -> Vec<u64> {
    pmd_metas(buffers)
        .iter()
        .map(|meta| (meta.running_time.unwrap().useconds() + 500) / 1000)
        .collect()
}

#[test]
fn every_frame_has_a_meta_on_its_own_audio_in_buffers_of_any_size() {
    let audio = with_pmd(4, 4, "channel=1 mode=pair");
    for size in [7, 12 * 48, 12 * 1920, 12 * 5000] {
        let (mut bench, input) = (parser(""), cut(&audio, 12, size));
        let output = bench.pass_to_end(input.clone());
        assert!(
            input
                .iter()
                .map(|buffer| buffer.peek_memory(0).as_ptr())
                .eq(output.iter().map(|buffer| buffer.peek_memory(0).as_ptr()))
        );
        assert_eq!(times(&output), [0, 40, 80, 120], "{size}");
        let starts = output.iter().enumerate().flat_map(|(index, buffer)| {
            pmd_metas(std::slice::from_ref(buffer))
                .into_iter()
                .map(move |meta| (index * size / 12) as i32 + meta.sample_offset.unwrap())
        });
        assert_eq!(starts.collect::<Vec<_>>(), [0, 1920, 3840, 5760]);
        assert_eq!(
            (&models(&output)[0], bench.messages().events()),
            (&mix(), vec![("acquired", 0)])
        );
    }
}

#[test]
fn whole_frames_are_not_held_and_the_latency_is_declared() {
    let mut bench = parser("");
    assert_eq!(bench.harness.query_latency().unwrap().useconds(), 45_708);
    assert_eq!(bench.pass(cut(&with_pmd(3, 4, ""), 12, FRAME)).len(), 3);
    assert_eq!(bench.harness.query_latency().unwrap().useconds(), 80_000);
}

#[test]
fn the_data_is_followed_when_it_moves_and_missed_when_it_stops() {
    let audio =
        [with_pmd(2, 4, "channel=0"), with_pmd(2, 4, "channel=3 mode=single"), noise(9 * FRAME)]
            .concat();
    let mut bench = parser("");
    let output = bench.pass_to_end(cut(&audio[12 * 500..], 12, 12 * 480));
    let lanes = pmd_metas(&output)
        .into_iter()
        .flat_map(|meta| meta.lane)
        .map(|lane| (lane.channel, lane.mode));
    assert_eq!(lanes.collect::<Vec<_>>(), [(0, Mode::Pair), (3, Mode::Single), (3, Mode::Single)]);
    assert_eq!(bench.messages().events(), [("acquired", 29), ("changed", 69), ("lost", 360)]);
}

#[test]
fn of_two_streams_one_is_reported_and_both_are_muted() {
    let mut second =
        Bench::new("pmdinsert channel=3 mode=single framerate=50/1", &caps("S24LE", 4));
    gst::prelude::ObjectExt::set_property(
        &second.element,
        "document",
        MIX.replace("Grand Prix", "Other"),
    );
    let audio = bytes_of(&second.pass(cut(&with_pmd(6, 4, "channel=0"), 12, FRAME)));
    for (properties, title, frames, muted) in
        [("channel=1", "Grand Prix", 6, vec![0, 1]), ("", "Other", 12, vec![0, 1, 3])]
    {
        let output = parser(&format!("mute=true {properties}")).pass_to_end(cut(&audio, 12, 1000));
        assert!(
            models(&output).iter().map(|model| model.title().unwrap()).eq(vec![title; frames]),
            "{properties}"
        );
        for index in 0..4 {
            let expected = if muted.contains(&index) {
                vec![0; 6 * 1920 * 3]
            } else {
                channel(&audio, 4, index)
            };
            assert!(channel(&bytes_of(&output), 4, index) == expected, "channel {index}");
        }
    }
}

#[test]
fn damage_costs_its_burst_and_the_audio_passes() {
    let mut audio = with_pmd(8, 4, "channel=0");
    audio[2 * FRAME + 12 * 45 + 1] ^= 1;
    audio[4 * FRAME + 12 * 33 + 5] = 0x7f;
    audio[6 * FRAME + 12 * 170..][..12 * 20].fill(0);
    let mut bench = parser("");
    let output = bench.pass_to_end(cut(&audio, 12, 12 * 1000));
    assert_eq!((times(&output), bench.counter("damaged")), (vec![0, 40, 120, 200, 240, 280], 3));
    assert!(bytes_of(&output) == audio);
    let messages = bench.messages();
    assert_eq!(
        (messages.events(), &messages.warnings[0][..]),
        (vec![("acquired", 0)], "channels 0+1 (from 0): sample 3872: the set fails its CRC")
    );
}

#[test]
fn a_preamble_in_ordinary_audio_yields_nothing() {
    let mut audio = noise(3 * FRAME);
    for (index, word) in [(0, 0x6f8720u32), (1, 0x54e1f0), (4, 0x013b00), (5, 0x001000)] {
        audio[FRAME + 3 * index..][..3].copy_from_slice(&word.to_le_bytes()[..3]);
    }
    let mut bench = parser("mute=true");
    let output = bench.pass_to_end(cut(&audio, 12, 4096));
    assert!(bytes_of(&output) == audio && models(&output).is_empty());
    assert_eq!((bench.counter("damaged"), bench.messages().warnings.len()), (0, 0));
}

#[test]
fn unsuitable_audio_passes_with_the_reason() {
    for (caps, reason) in [
        ("format=F32LE", "F32LE audio cannot carry"),
        ("format=S24LE,rate=44100", "resample before"),
    ] {
        let run = run(&format!(
            "audiotestsrc num-buffers=2 ! audio/x-raw,{caps} ! pmdparse ! fakesink name=out"
        ));
        assert!(
            run.take_buffers().len() == 2 && run.messages.warnings[0].contains(reason),
            "{:?}",
            run.messages
        );
    }
}

#[test]
fn a_flush_a_gap_and_new_caps_each_start_afresh() {
    let (mut bench, audio) = (parser(""), with_pmd(2, 4, ""));
    assert!(bench.pass(cut(&audio[..12 * 100], 12, FRAME)).is_empty());
    bench.flush();
    assert!(bench.pass(cut(&audio[..FRAME / 2], 12, FRAME)).is_empty());
    bench.gap(20, 500);
    assert_eq!(times(&bench.pass([])), [0]);
    bench.harness.set_src_caps_str(&caps("S24LE", 1));
    assert_eq!(times(&bench.pass_to_end([timed(with_pmd(2, 1, ""), 520, 80)])), [520, 560]);
    assert_eq!(bench.messages().events(), [("acquired", 0), ("lost", 520), ("acquired", 520)]);
}

#[test]
fn the_meta_pad_gives_a_timed_set_for_each_frame_and_mpegtsmux_takes_them() {
    let mut bench = parser("");
    let mut pad = bench.meta_output("meta");
    let output = bench.pass_to_end(cut(&with_pmd(3, 4, ""), 12, 4096 * 12));
    let sets = pull_all(&mut pad);
    assert_eq!(
        sets.iter().map(|set| (set.pts().unwrap().useconds() + 500) / 1000).collect::<Vec<_>>(),
        [0, 40, 80]
    );
    assert!(
        sets.iter()
            .map(|set| Model::from_set(&Set::parse(&set.map_readable().unwrap()).unwrap()))
            .eq(models(&output))
    );

    let source = format!("{} ! pmdinsert location={} ! pmdparse name=p", tone(20, 2), mix_file());
    let run = run(&format!(
        "{source} p.meta ! mpegtsmux ! tsdemux ! meta/x-klv ! pmdparse ! fakesink name=out"
    ));
    assert_eq!(
        models(&run.take_buffers()).iter().filter(|model| model.has_settings_of(&mix())).count(),
        20
    );
}

#[test]
fn klv_may_be_cut_anywhere() {
    let stream = mix().to_set().to_filled_bytes().unwrap().repeat(3);
    for size in [1, 100, 9999] {
        let pieces = stream.chunks(size).map(|piece| gst::Buffer::from_slice(piece.to_vec()));
        let output = Bench::new("pmdparse", "meta/x-klv").pass_to_end(pieces.collect::<Vec<_>>());
        assert_eq!((models(&output), bytes_of(&output)), (vec![mix(); 3], stream.clone()));
    }
}
