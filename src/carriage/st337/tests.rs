use proptest::prelude::*;

use super::*;
use crate::base::time::FrameRate;
use crate::carriage::pcm::{Encoding, Layout, Window};
use crate::format::pmd::Model;
use crate::format::pmd::packer::Packer;
use crate::format::pmd::tests::{crowd, mix};

const STEREO: Layout = Layout { encoding: Encoding::S24, is_big_endian: false, channels: 2 };
const PAIR: Lane = Lane { channel: 0, mode: Mode::Pair };

/// Noise with `bursts` on a silenced lane, written in pieces of `size` bytes.
fn audio(layout: Layout, lane: Lane, samples: u64, bursts: &[Outgoing], size: usize) -> Vec<u8> {
    let mut bytes: Vec<_> =
        (0..samples * layout.frame_bytes() as u64).map(|index| (index * index / 7) as u8).collect();
    for (index, piece) in bytes.chunks_mut(size).enumerate() {
        let mut window = Window { layout, bytes: piece, first_byte: (index * size) as u64 };
        window.silence(0..samples, lane.channels());
        bursts.iter().for_each(|burst| burst.write(lane, &mut window));
    }
    bytes
}

fn scan(layout: Layout, bytes: &[u8], size: usize, is_good: impl Fn(&Burst) -> bool) -> Vec<Burst> {
    let (mut scanner, mut found) = (Scanner::new(layout, &[pmd::Reader::WANTED]), Vec::new());
    let mut sink = |burst: Burst| {
        found.push(burst.clone());
        is_good(&burst)
    };
    bytes.chunks(size).for_each(|piece| scanner.push(piece, &mut sink));
    scanner.end(&mut sink);
    found
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn any_burst_survives_any_layout_and_any_cut(
        encoding in prop::sample::select(&[Encoding::S16, Encoding::S24, Encoding::S24In32, Encoding::S32][..]),
        (is_big_endian, is_pair) in any::<(bool, bool)>(),
        (before, after) in (0..64usize, 0..64usize),
        word_bits in prop::sample::select(&[16, 20, 24][..]),
        payload in prop::collection::vec(any::<u8>(), 0..100),
        (written_in, read_in) in (1..3000usize, 1..3000usize),
    ) {
        let lane = Lane { channel: before, mode: if is_pair { Mode::Pair } else { Mode::Single } };
        let layout = Layout { encoding, is_big_endian, channels: lane.channels().end + after };
        let word_bits = if encoding == Encoding::S16 { 16 } else { word_bits };
        let bursts = [Outgoing::new(3, word_bits, data_type::KLV, 1, &payload)];
        let bytes = audio(layout, lane, 60, &bursts, written_in);
        prop_assert_eq!(&bytes, &audio(layout, lane, 60, &bursts, usize::MAX));
        let (info, length) = (0x11b | (word_bits as u16 - 16) << 3, 8 * payload.len() as u32);
        let expected = Burst { lane, sample: 3, word_bits, info, length, payload: Ok(payload) };
        prop_assert_eq!(scan(layout, &bytes, read_in, |_| true), [expected]);
    }
}

#[test]
fn words_sit_at_the_top_of_their_samples() {
    let burst = [Outgoing::new(0, 20, data_type::KLV, 1, &[0x12, 0x34, 0x56, 0x78, 0x9a])];
    assert_eq!(
        hex::encode(audio(STEREO, PAIR, 3, &burst, 99)),
        "20876ff0e154003b01800200503412a08967"
    );
    let wide = Layout { encoding: Encoding::S24In32, is_big_endian: true, ..STEREO };
    assert_eq!(
        hex::encode(audio(wide, PAIR, 1, &[Outgoing::new(0, 24, 0, 0, &[])], 99)),
        "ff96f872ffa54e1f"
    );
}

#[test]
fn a_preamble_inside_a_payload_counts_only_if_the_payload_is_bad() {
    let inner = [0xf8, 0x72, 0x4e, 0x1f, 0x01, 0x1b, 0, 16, 7, 7];
    let bytes = audio(STEREO, PAIR, 20, &[Outgoing::new(0, 16, data_type::KLV, 1, &inner)], 99);
    assert_eq!(scan(STEREO, &bytes, 5, |_| true).len(), 1);
    assert_eq!(scan(STEREO, &bytes, 5, |_| false)[1].payload, Ok(vec![7, 7]));
}

fn frames_of(model: &Model, rate: FrameRate, lane: Lane, count: u64) -> Vec<u8> {
    let mut packer = Packer::new(model, pmd::capacities(rate, lane, 20)).unwrap();
    let frame = |index| {
        pmd::bursts(
            rate.first_sample(index),
            20,
            &packer.frame(model.identity.as_ref(), &model.updates).unwrap(),
        )
    };
    audio(
        STEREO,
        lane,
        rate.first_sample(count),
        &(0..count).flat_map(frame).collect::<Vec<_>>(),
        usize::MAX,
    )
}

fn read_frames(bytes: &[u8]) -> FoundFrames<Model> {
    let (mut reader, mut frames) = (pmd::Reader::default(), Vec::new());
    for burst in
        scan(STEREO, bytes, 4096, |_| false).iter().filter(|burst| pmd::Reader::recognises(burst))
    {
        reader.read(burst, &mut frames).unwrap_or_else(|error| frames.push(Err(error)));
    }
    reader.interrupt(&mut frames);
    frames
}

#[test]
fn capacities_are_those_of_dolbys_writer() {
    let single = Lane { mode: Mode::Single, ..PAIR };
    assert_eq!(pmd::capacities(FrameRate::whole(100), PAIR, 20), [610, 770, 610]);
    assert_eq!(pmd::capacities(FrameRate::whole(100), single, 20), [300, 380, 300]);
    assert_eq!(
        FrameRate::IN_AUDIO.map(|rate| pmd::capacities(rate, PAIR, 20).len()),
        [12, 12, 12, 10, 10, 6, 5, 5, 3, 2, 2]
    );
}

#[test]
fn frames_are_found_at_every_rate() {
    for rate in FrameRate::IN_AUDIO {
        let frames = read_frames(&frames_of(&mix(), rate, PAIR, 6)).into_iter().map(Result::unwrap);
        let expected = (0..6).map(|index| (rate.first_sample(index) as i64, mix()));
        assert!(frames.map(|frame| (frame.start, frame.frame)).eq(expected), "{rate}");
    }
}

#[test]
fn a_large_model_is_never_seen_in_part_wherever_it_is_joined() {
    let (model, lane) = (crowd(90), Lane { channel: 1, mode: Mode::Single });
    let bytes = frames_of(&model, FrameRate::whole(50), lane, 12);
    for skipped in (0..960).step_by(80) {
        let frames: Vec<_> =
            read_frames(&bytes[6 * skipped..]).into_iter().map(Result::unwrap).collect();
        assert_eq!(frames.len(), if skipped == 0 { 12 } else { 11 });
        assert!(frames.iter().all(|frame| frame.frame.objects == model.objects
            && (frame.start + skipped as i64) % 960 == 0));
        let names: Vec<_> = frames.iter().map(|frame| frame.frame.element_names.len()).collect();
        assert!(names.is_sorted() && names[0] < 91 && names[10] == 91, "{names:?}");
    }
}

#[test]
fn a_lost_burst_is_reported_once_and_changes_nothing() {
    let model = crowd(90);
    let clean = frames_of(&model, FrameRate::whole(25), PAIR, 6);
    for (block, is_dropout) in [(32, false), (160, false), (32, true), (160, true)] {
        let (mut bytes, at) = (clean.clone(), 6 * (3 * 1920 + block));
        match is_dropout {
            true => bytes[at..at + 600].fill(0),
            false => bytes[at + 200] ^= 0x80,
        }
        let (good, bad): (Vec<_>, Vec<_>) =
            read_frames(&bytes).into_iter().partition(Result::is_ok);
        assert_eq!((good.len(), bad.len()), (5, 1), "{block} {is_dropout} {bad:?}");
        assert!(good.into_iter().flatten().all(|frame| frame.frame == model));
    }
}
