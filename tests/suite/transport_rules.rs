//! The rules of H.222.0 that `validate` holds MPEG-H to, and the stream ids that the demuxer follows.

use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::recipe::{FRAME, FRAMES, MILLISECOND, Recipe, Track};
use crate::support::{Scratch, bytes_of};

const LEAD: i64 = 50 * MILLISECOND;
const SECOND: i64 = 1000 * MILLISECOND;
/// A track has a random access point in every twelve frames.
const ENTRIES: u64 = FRAMES as u64 / 12;

// Tags in a PMT, and in an adaptation field.
const SCENE: u8 = 0x0a;
const LABELS: u8 = 0x0b;
const MULTI_STREAM: u8 = 0x0c;
const COMMAND: u8 = 0x0e;
const AF_MULTI_STREAM: u8 = 0x09;
const AF_COMMAND: u8 = 0x0a;

/// Asserts the findings: of each the clause, a part of the message, and the count if it matters.
#[track_caller]
fn assert_findings(recipe: Recipe, expected: &[(&str, &str, Option<u64>)]) {
    let scratch = Scratch::new();
    let file = scratch.write("in.ts", recipe.bytes());
    let report =
        audiometa(&["validate", &file, "--json"]).expect(i32::from(!expected.is_empty())).json();
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(findings.len(), expected.len(), "{report}");
    for &(clause, words, count) in expected {
        let is_it = |finding: &serde_json::Value| {
            finding["clause"] == clause
                && finding["message"].as_str().unwrap().contains(words)
                && count.is_none_or(|count| finding["count"] == count)
        };
        assert!(findings.iter().any(is_it), "{words}: {report}");
    }
}

fn with_pcr(pcr: fn(usize, i64) -> Option<i64>) -> Recipe {
    Recipe { pcr, ..Recipe::default() }
}

fn with_pts(pts: fn(usize, i64) -> Option<i64>) -> Recipe {
    Recipe { pts, ..Recipe::default() }
}

fn of(tracks: impl Into<Vec<Track>>) -> Recipe {
    Recipe { tracks: tracks.into(), ..Recipe::default() }
}

/// The multi-stream descriptor of a main stream whose last group is in the stream `auxiliary`.
fn naming(id: u8, auxiliary: u8) -> [u8; 7] {
    [0x80 | id, 0x81, 0x83, 0x01, 0x03, 0x04, 0x80 | auxiliary]
}

fn main(id: u8, auxiliary: u8) -> Track {
    Track::main().with(MULTI_STREAM, &naming(id, auxiliary))
}

fn auxiliary(id: u8) -> Track {
    Track::auxiliary().with(MULTI_STREAM, &[id])
}

#[test]
fn a_random_access_packet_has_its_pcr() {
    assert_findings(Recipe::default(), &[]);
    let recipe = with_pcr(|frame, time| (frame % 12 != 0).then_some(time - LEAD));
    assert_findings(recipe, &[("2.4.3.5", "and no PCR", Some(ENTRIES))]);
}

#[test]
fn a_unit_arrives_whole_in_the_second_before_its_time() {
    assert_findings(with_pcr(|_, time| Some(time - FRAME)), &[]);
    assert_findings(
        with_pcr(|_, time| Some(time - 17 * MILLISECOND)),
        &[("2.19.3", "has not arrived", None)],
    );
    assert_findings(with_pcr(|_, time| Some(time - SECOND)), &[]);
    assert_findings(
        with_pcr(|_, time| Some(time - 5 * SECOND)),
        &[("2.4.2.6", "over a second", None)],
    );
}

#[test]
fn what_no_pcr_times_is_not_called_valid() {
    let flag = ("2.4.3.5", "and no PCR", None);
    let outside = ("2.7.2", "outside its PCRs", Some(1));
    assert_findings(with_pcr(|_, _| None), &[flag, ("2.7.2", "not checked", Some(1))]);
    assert_findings(with_pcr(|frame, time| (frame < 86).then_some(time - LEAD)), &[outside]);
    assert_findings(with_pcr(|frame, time| (frame > 9).then_some(time - LEAD)), &[flag, outside]);
    assert_findings(with_pcr(|frame, time| (frame < 93).then_some(time - LEAD)), &[]);
}

#[test]
fn a_stream_with_nothing_to_decode_is_not_called_valid() {
    let mut silent = Track::main();
    silent.units.clear();
    assert_findings(of([Track::main(), silent]), &[("2.19.2", "not checked", Some(1))]);
}

#[test]
fn pcrs_come_every_100_ms() {
    assert_findings(with_pcr(|frame, time| (frame % 4 == 0).then_some(time - LEAD)), &[]);
    let sparse = with_pcr(|frame, time| (frame % 6 == 0).then_some(time - LEAD));
    assert_findings(sparse, &[("2.7.2", "over 100 ms apart", Some(15))]);
}

#[test]
fn a_new_time_base_is_announced() {
    fn spliced(frame: usize, time: i64) -> i64 {
        if frame < 48 { time } else { time - 5 * SECOND }
    }
    let recipe = |discontinuity| Recipe {
        pts: |frame, time| Some(spliced(frame, time)),
        pcr: |frame, time| Some(spliced(frame, time) - LEAD),
        discontinuity,
        ..Recipe::default()
    };
    assert_findings(recipe(Some(48)), &[]);
    assert_findings(recipe(None), &[("2.4.3.5", "jumps", Some(1))]);
}

#[test]
fn pcrs_keep_to_a_constant_rate() {
    let stuffed = |pcr| Recipe { packets_per_frame: 20, ..with_pcr(pcr) };
    assert_findings(stuffed(|frame, time| Some(time - LEAD + frame as i64 % 2 * 900)), &[]);
    let off: fn(usize, i64) -> Option<i64> =
        |frame, time| Some(time - LEAD + if frame % 40 == 9 { 700 } else { 0 });
    assert_findings(stuffed(off), &[("2.4.2.2", "500 ns", Some(3))]);
    assert_findings(with_pcr(off), &[]);
}

#[test]
fn the_stream_id_is_one_of_audio_wherever_the_header_is_cut() {
    for first_bytes in [2, usize::MAX] {
        let recipe = |stream_id| Recipe { stream_id, first_bytes, ..Recipe::default() };
        assert_findings(recipe(0xdf), &[]);
        assert_findings(recipe(0xbd), &[("2.19.2", "stream_id is 0xbd", Some(FRAMES as u64))]);
        assert_findings(recipe(0xe0), &[("2.19.2", "stream_id is 0xe0", Some(FRAMES as u64))]);
    }
}

#[test]
fn a_pts_comes_often_enough() {
    assert_findings(with_pts(|frame, time| (frame % 12 == 0).then_some(time)), &[]);
    assert_findings(
        with_pts(|frame, time| (frame == 0).then_some(time)),
        &[("2.4.3.5", "has no PTS", Some(ENTRIES - 1)), ("2.7.4", "0.7 s", Some(1))],
    );
}

#[test]
fn a_pts_is_the_time_of_its_frame() {
    let in_pairs = with_pts(|frame, time| Some(time + (frame as i64 + 1) % 2 * FRAME));
    assert_findings(in_pairs, &[("2.19.2", "before the last frame's end", Some(48))]);
    let fast = with_pts(|frame, time| Some(time + frame as i64 * 2 * MILLISECOND));
    assert_findings(fast, &[("2.19.2", "faster", None)]);
    assert_findings(with_pts(|frame, time| Some(time + i64::from(frame > 50) * LEAD)), &[]);
}

#[test]
fn descriptor_bodies_are_well_formed() {
    let with = |tag, body: &[u8]| of([Track::main().with(tag, body)]);
    assert_findings(with(COMMAND, &[0xe0, 0xa8, 0x01, 0xff]), &[]);
    for body in [&[][..], &[0xe0, 0xa8, 0x01], &[0xe0, 0xa8, 0x01, 0xff, 0xc0, 0x01, 0xa5]] {
        assert_findings(with(COMMAND, body), &[("2.6.118", "one whole", Some(1))]);
    }
    assert_findings(with(COMMAND, &[0xc0, 0x01, 0xa5]), &[("2.6.118", "neither", Some(1))]);
    assert_findings(with(SCENE, &[0x9f, 7, 0x80]), &[("2.6.111", "numGroups of 0", Some(1))]);
    assert_findings(
        with(SCENE, &[0x5f, 7, 0xe1, 0x81, 0xe1, 0x81, 0x82, 0x81]),
        &[("2.6.111", "DefaultOnOff", None), ("2.6.111", "differs", None)],
    );
    assert_findings(
        with(LABELS, b"\x07\xf1eng\x81\x80\x01\xff\xe0\xe0"),
        &[("2.6.113", "UTF-8", None), ("2.6.113", "differs", None)],
    );
    assert_findings(
        with(MULTI_STREAM, &[0x80, 0x81, 0x80]),
        &[("2.6.115", "mae_numGroups of 0", None), ("2.6.115", "differs", None)],
    );
    assert_findings(
        with(MULTI_STREAM, &[0x80, 0x80, 0x83, 0x01, 0x03, 0x04, 0x01]),
        &[("2.6.115", "numAuxiliaryStreams", None)],
    );
    let in_adaptation = |tag, body: &[u8]| of([Track::main().with_in_adaptation(tag, body)]);
    assert_findings(in_adaptation(AF_COMMAND, &[0xe0]), &[("2.6.118", "one whole", Some(ENTRIES))]);
    assert_findings(
        in_adaptation(AF_MULTI_STREAM, &[0x80]),
        &[("U.3", "multi-stream", Some(ENTRIES))],
    );
}

#[test]
fn stream_ids_are_unique_and_match() {
    let absent = ("2.6.115", "names no auxiliary stream", Some(1));
    let twice = ("2.6.115", "not unique", Some(1));
    assert_findings(of([main(0, 1), auxiliary(1), main(2, 3), auxiliary(3)]), &[]);
    assert_findings(of([main(0, 1), auxiliary(9)]), &[absent]);
    assert_findings(of([main(0, 1)]), &[absent]);
    assert_findings(of([main(0, 1), auxiliary(1), auxiliary(1)]), &[twice, twice]);
    let in_adaptation = |id| {
        of([
            Track::main().with_in_adaptation(AF_MULTI_STREAM, &naming(0, 1)),
            Track::auxiliary().with_in_adaptation(AF_MULTI_STREAM, &[id]),
        ])
    };
    assert_findings(in_adaptation(1), &[]);
    assert_findings(in_adaptation(9), &[absent]);
    let other_group = [0x80, 0x81, 0x83, 0x01, 0x02, 0x81, 0x04, 0x81];
    assert_findings(
        of([Track::main().with(MULTI_STREAM, &other_group), auxiliary(1)]),
        &[("2.6.115", "without group 1", Some(1)), ("2.6.115", "differs", None)],
    );
}

/// What the demuxer makes of the main stream on `pid`, and how many warnings it gives.
fn merged(tracks: &[Track], pid: u16) -> (Vec<u8>, usize) {
    let scratch = Scratch::new();
    let file = scratch.write("in.ts", of(tracks).bytes());
    let run = run(&format!(
        "filesrc location={file} ! mhastsdemux merge=true pid={pid} ! fakesink name=out"
    ));
    (bytes_of(&run.take_buffers()), run.messages.warnings.len())
}

/// An auxiliary stream whose frames can be told from those of another.
fn marked(mut track: Track) -> Track {
    for (unit, _) in &mut track.units {
        *unit.last_mut().unwrap() ^= 1;
    }
    track
}

#[test]
fn a_main_stream_is_merged_with_its_own_auxiliaries() {
    let (first, _) = merged(&[main(0, 1), auxiliary(1)], 0);
    let (second, _) = merged(&[main(0, 1), marked(auxiliary(1))], 0);
    let (alone, _) = merged(&[Track::main()], 0);
    assert!(first != second && first.len() > alone.len());
    let in_tables = [main(0, 1), main(2, 3), marked(auxiliary(3)), auxiliary(1)];
    let in_adaptation = [
        Track::main().with_in_adaptation(AF_MULTI_STREAM, &naming(0, 1)),
        Track::main().with_in_adaptation(AF_MULTI_STREAM, &naming(2, 3)),
        marked(Track::auxiliary()).with_in_adaptation(AF_MULTI_STREAM, &[3]),
        Track::auxiliary().with_in_adaptation(AF_MULTI_STREAM, &[1]),
    ];
    for tracks in [in_tables, in_adaptation] {
        assert!(merged(&tracks, 0x101) == (first.clone(), 0));
        assert!(merged(&tracks, 0x102) == (second.clone(), 0));
    }
    let same_ids = [main(0, 1), auxiliary(1), main(0, 1), marked(auxiliary(1))];
    assert!(merged(&same_ids, 0x103) == (second, 1));
    assert!(merged(&[Track::main(), Track::auxiliary()], 0) == (first, 0));
    assert!(merged(&[Track::main(), Track::main(), Track::auxiliary()], 0) == (alone, 1));
}
