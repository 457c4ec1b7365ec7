use proptest::prelude::*;

use super::*;
use crate::ErrorKind;
use crate::base::bits::{Code, Reader};

pub(crate) const PROGRAMME: &str = include_str!("../../../examples/programme.xml");

pub(crate) fn programme() -> Document {
    Document::from_xml(PROGRAMME).unwrap()
}

/// Frames of every configuration, with every field and reserved bit random.
pub(crate) fn any_frame() -> impl Strategy<Value = Frame> {
    let noise = prop::collection::vec(any::<u8>(), 400);
    (0..24u8, any::<bool>(), noise, 0..20usize, 0..40usize).prop_map(
        |(config, extended, noise, leading_nulls, null_fill)| {
            let mut noise = noise.into_iter();
            let mut segment = |id, first_bits: u8, width: u32| {
                let mut bytes: Vec<_> =
                    noise.by_ref().take(if id == 1 { 48 } else { 16 }).collect();
                bytes[0] = first_bits << (8 - width) | bytes[0] >> width;
                Segment::from(Segment::decode(id, &bytes).payload)
            };
            let mut frame = Frame { leading_nulls, null_fill, ..Frame::default() };
            let programs = ProgramConfig::from_code(config.into()).programs().count() as u8;
            for (subframe, id) in frame.subframes.iter_mut().zip(1..) {
                subframe.segments.push(segment(id, config, 6));
                let id = id + if extended { 2 } else { 4 };
                subframe.segments.extend((0..programs).map(|program| segment(id, program, 5)));
            }
            let sync = [&[0][..], &noise.take(6).collect::<Vec<_>>()].concat();
            for subframe in &mut frame.subframes {
                subframe.sync.syntax(&mut Reader::new(&sync)).unwrap();
            }
            frame
        },
    )
}

fn parse_in_pieces(bytes: &[u8], size: usize) -> Vec<crate::Result<Parsed>> {
    let mut parser = Parser::default();
    let mut results = Vec::new();
    for piece in bytes.chunks(size) {
        parser.push(piece);
        results.extend(std::iter::from_fn(|| parser.pop()));
    }
    parser.end();
    results.extend(std::iter::from_fn(|| parser.pop()));
    results
}

fn counts(bytes: &[u8]) -> Vec<Result<u16, ErrorKind>> {
    let results = parse_in_pieces(bytes, 1).into_iter();
    results.map(|each| each.map(|each| each.frame.frame_count()).map_err(|e| e.kind())).collect()
}

fn stream(frames: usize) -> Vec<Vec<u8>> {
    programme().playout().take(frames).map(|frame| frame.to_bytes().unwrap()).collect()
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn every_bit_survives_the_wire(frame in any_frame()) {
        prop_assert_eq!(Frame::parse(&frame.to_bytes().unwrap()), Ok(frame));
    }

    #[test]
    fn remembered_segments_never_change_a_frame(
        frames in prop::collection::vec(any_frame(), 1..4),
        order in prop::collection::vec(any::<prop::sample::Index>(), 1..10),
    ) {
        let mut written = SegmentMemory::default();
        let mut by_bytes = Tracker::default();
        let mut read = SegmentMemory::default();
        let mut tracker = Tracker::default();
        for index in order {
            let frame = index.get(&frames);
            let (bytes, _) = frame.to_halves_with(&mut written).unwrap();
            prop_assert_eq!(&bytes, &frame.to_bytes().unwrap());
            prop_assert_eq!(&Frame::parse_with(&bytes, Some(&mut read)).unwrap(), frame);
            prop_assert_eq!(by_bytes.update_with_bytes(frame, &bytes), tracker.update(frame));
            let state = tracker.state();
            prop_assert_eq!(state, by_bytes.state());
            let program = |id| state.programs.iter().find(|each| usize::from(each.id) == id);
            let text = |id| program(id)?.description.clone();
            prop_assert_eq!(&**state, &State::of(frame, text));

            // A checksum is still checked where all else is as before.
            let mut damaged = bytes;
            let last_checksum = damaged.len() - 4;
            damaged[last_checksum] ^= 1;
            prop_assert!(Frame::parse_with(&damaged, Some(&mut read)).is_err());
        }
    }

    #[test]
    fn a_frame_that_is_read_into_another_is_the_same_as_one_read_afresh(
        frame in any_frame(),
        count: u16,
        text: u8,
    ) {
        let old = Parsed { bytes: frame.to_bytes().unwrap(), frame: frame.clone(), offset: 0 };
        let mut next = frame;
        next.set_frame_count(count);
        next.dolby_e_mut().unwrap().description_text[0] = text;
        let bytes = next.to_bytes().unwrap();
        let mut reread = old.clone();
        prop_assert!(reread.reread(&bytes).is_some());
        prop_assert_eq!(&reread, &Parsed { frame: next, bytes: bytes.clone(), offset: 0 });

        // Wherever a byte is wrong, the frame is either left to the parser or read as it would be.
        // With the next byte wrong the other way, a checksum holds.
        for (place, keeps_sum) in (0..bytes.len() - 1).flat_map(|place| [(place, false), (place, true)]) {
            let mut damaged = bytes.clone();
            damaged[place] = damaged[place].wrapping_add(text);
            if keeps_sum {
                damaged[place + 1] = damaged[place + 1].wrapping_sub(text);
            }
            let mut reread = old.clone();
            if reread.reread(&damaged).is_some() {
                prop_assert_eq!(Frame::parse(&damaged), Ok(reread.frame));
            }
        }
    }

    #[test]
    fn a_playout_writes_the_frames_that_it_gives(
        frame in any_frame(),
        steps in prop::collection::vec((any::<bool>(), 1..4u64), 1..20),
    ) {
        let descriptions = vec!["Main".into(), String::new(), "AD".into()];
        let mut writing = Document { frame, descriptions }.playout();
        let mut giving = writing.clone();
        let mut bytes = Vec::new();
        for (frames, (has_timecode, rate)) in (0..).zip(steps) {
            writing.set_rate(FrameRateCode::from_code(rate));
            giving.upcoming().set_rate(FrameRateCode::from_code(rate));
            let timecode = has_timecode.then(|| crate::time::Timecode { frames, ..Default::default() });
            let mut frame = giving.next().unwrap();
            if let Some(timecode) = timecode {
                frame.set_timecode(timecode);
            }
            let second = writing.write_next(timecode, &mut bytes).unwrap();
            prop_assert_eq!((bytes.clone(), second), frame.to_halves().unwrap());
        }
    }

    #[test]
    fn a_change_in_any_byte_is_tracked_as_it_is_without_the_bytes(frame in any_frame()) {
        let bytes = frame.to_bytes().unwrap();
        // One byte goes up and the next down, so that most checksums hold.
        for place in 1..bytes.len() {
            let mut changed = bytes.clone();
            changed[place - 1] = changed[place - 1].wrapping_add(1);
            changed[place] = changed[place].wrapping_sub(1);
            let Ok(next) = Frame::parse(&changed) else { continue };
            let mut plain = Tracker::default();
            let mut by_bytes = Tracker::default();
            for (frame, bytes) in [(&frame, &bytes), (&frame, &bytes), (&next, &changed)] {
                prop_assert_eq!(by_bytes.update_with_bytes(frame, bytes), plain.update(frame));
            }
        }
    }

    #[test]
    fn every_bit_survives_xml(frame in any_frame()) {
        let mut document = Document::new(frame, &State::default());
        document.frame.leading_nulls = 0;
        document.frame.null_fill = 0;
        prop_assert_eq!(Document::from_xml(&document.to_xml().unwrap()), Ok(document));
    }

    #[test]
    fn cuts_never_change_the_result(
        frames in prop::collection::vec(any_frame(), 1..4),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 0..4),
        size in 1..300usize,
    ) {
        let mut bytes: Vec<_> = frames.iter().flat_map(|frame| frame.to_bytes().unwrap()).collect();
        for (index, byte) in damage {
            *index.get_mut(&mut bytes) = byte;
        }
        let whole = parse_in_pieces(&bytes, bytes.len());
        prop_assert_eq!(&parse_in_pieces(&bytes, size), &whole);
        for parsed in whole.into_iter().flatten() {
            prop_assert_eq!(&bytes[parsed.offset as usize..][..parsed.bytes.len()], &parsed.bytes);
            prop_assert_eq!(parsed.frame.to_bytes(), Ok(parsed.bytes));
        }
    }
}

#[test]
fn a_stream_can_be_joined_anywhere() {
    let mut document = programme();
    let mut trap = Segment::from(Payload::Unknown(200));
    trap.surplus = vec![0xcf, 0xfc, 0x10, 0, 0, 0, 0, 0, 0, 0, 0x3f, 0xf3, 0x0a, 0x0a];
    document.frame.subframes[0].segments.push(trap);
    let frames: Vec<_> =
        document.playout().take(3).map(|frame| frame.to_bytes().unwrap()).collect();
    for start in 1..frames[0].len() {
        let good: Vec<_> = counts(&frames.concat()[start..]).into_iter().flatten().collect();
        assert_eq!(good, [1, 2], "joined at {start}");
    }
}

#[test]
fn damage_costs_one_frame() {
    let mut frames = stream(7);
    frames[1][20] ^= 1;
    frames[3].truncate(91);
    frames[4].extend(b"garbage");
    frames[6].pop();
    use ErrorKind::*;
    assert_eq!(
        counts(&frames.concat()),
        [Ok(0), Err(Checksum), Ok(2), Err(Malformed), Ok(4), Err(Malformed), Ok(5), Err(Truncated)]
    );
}

#[test]
fn a_later_revision_passes_undecoded() {
    for body in [stream(1)[0][9..91].to_vec(), vec![0x77; 30]] {
        let mut frame = Frame::default();
        for subframe in &mut frame.subframes {
            subframe.sync.revision_id = 1;
            subframe.opaque = Some(body.clone());
        }
        let bytes = [frame.to_bytes().unwrap(), stream(3).concat()].concat();
        let parsed = parse_in_pieces(&bytes, 7);
        assert_eq!(parsed[0].as_ref().unwrap().frame, frame);
        assert_eq!(parsed.iter().flatten().count(), 4);
    }
}

#[test]
fn a_segment_of_256_bytes_has_size_zero() {
    let mut frame = Frame::default();
    frame.subframes[0].segments.push(Segment::decode(9, &[1; 256]));
    let bytes = frame.to_bytes().unwrap();
    assert_eq!((&bytes[9..11], Frame::parse(&bytes)), (&[9, 0][..], Ok(frame)));
}

#[test]
fn text_is_assembled_only_from_unbroken_runs() {
    let mut tracker = Tracker::default();
    let mut changes = Vec::new();
    for frame in programme().playout().take(60).filter(|frame| frame.frame_count() != 5) {
        let update = tracker.update(&frame);
        assert_eq!(update.missing_frames, u16::from(frame.frame_count() == 6));
        if update.changed {
            changes.push(frame.frame_count());
        }
    }
    assert_eq!(changes, [0, 23, 27]);
    assert_eq!(**tracker.state(), programme().state());
}

#[test]
fn a_document_is_written_as_it_was_read() {
    assert_eq!(programme().to_xml().unwrap(), PROGRAMME);
    assert_eq!(programme().frame.validate(), []);
}

#[test]
fn a_bad_document_is_refused_with_line_and_cause() {
    for (good, bad, message) in [
        ("<dialnorm>-23", "<dialnorm>23", "line 25: <dialnorm>: \"23\" is outside -31 to -1"),
        (
            "<dialnorm>-23</dialnorm>",
            "",
            "line 17: <dolby_digital_complete_ext_bsi>: <dialnorm> is missing",
        ),
        (
            "<copyright>",
            "<lfe_on>true</lfe_on><copyright>",
            "line 27: <lfe_on>: already given on line 24",
        ),
        (
            "<sync>",
            "<snyc/><sync>",
            "line 4: <snyc>: not an element of <first_subframe>; allowed here: sync, dolby_e_complete, dolby_e_essential, \
             dolby_digital_complete_ext_bsi, dolby_digital_essential_ext_bsi, dolby_digital_complete, dolby_digital_essential, segment",
        ),
        (
            "Le Journal",
            "Météo",
            "line 14: <program>: \"Météo\" has characters other than printable ASCII",
        ),
    ] {
        let error = Document::from_xml(&PROGRAMME.replacen(good, bad, 1)).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn an_edited_element_wins_over_a_raw_code() {
    let with_code = PROGRAMME.replacen("<lfe_on>", "<?audiometa ac3_dialnorm=0?><lfe_on>", 1);
    let dialnorm = |xml: &str| {
        Document::from_xml(xml).unwrap().frame.complete(0).unwrap().essential.dialnorm.code()
    };
    assert_eq!(dialnorm(&with_code), 23);
    assert_eq!(dialnorm(&with_code.replacen("-23", "-31", 1)), 0);
}

#[test]
fn omitted_mix_levels_never_become_plus_3_db() {
    let without = |names: &[&str]| {
        let lines = PROGRAMME.lines().filter(|line| !names.iter().any(|name| line.contains(name)));
        let state = Document::from_xml(&lines.collect::<String>()).unwrap().state();
        state.programs[0].details.unwrap().downmix
    };
    assert_eq!(without(&["lo_ro_sur_mix"]).unwrap().lo_ro_surround_db.0, -3.0);
    assert_eq!(without(&["_mix>", "downmix_mode"]), None);
}

#[test]
fn overrides_change_both_subframes_of_one_programme() {
    let overrides: Overrides =
        "1:dialnorm=-27, 1:lang_code=German; compr_pf=none, 0:description=\"a, b\""
            .parse()
            .unwrap();
    let mut tracker = Tracker::default();
    for (mut frame, number) in programme().playout().zip(0..6) {
        overrides.apply(&mut frame, number).unwrap();
        assert_eq!(frame.validate(), []);
        assert_eq!(frame.essential(1).unwrap().dialnorm.db(), -27);
        tracker.update(&frame);
    }
    assert_eq!(
        tracker.state().to_string(),
        "5.1+2 at 25 fps | 0: 'a, b' English 3/2+LFE dialnorm -23 dB | 1: German 2/0 dialnorm -27 dB"
    );
}

#[test]
fn overrides_that_cannot_work_are_refused() {
    let refusal = |written: &str| written.parse::<Overrides>().unwrap_err().to_string();
    assert_eq!(refusal("program_config=5.1"), "\"program_config=5.1\": read-only in RDD 6");
    assert_eq!(refusal("0:dialnorm=0"), "\"0:dialnorm=0\": \"0\" is outside -31 to -1");
    assert_eq!(refusal("volume=11"), "\"volume=11\": no such field");
    let absent = "5:dialnorm=-9".parse::<Overrides>().unwrap().apply(&mut programme().frame, 0);
    assert_eq!(absent.unwrap_err().to_string(), "the stream has no dialnorm for programme 5");
}

#[test]
fn subframes_that_disagree_are_a_finding() {
    let document = Document::from_xml(&PROGRAMME.replacen("-23", "-20", 1)).unwrap();
    let findings: Vec<_> = document.frame.validate().iter().map(ToString::to_string).collect();
    assert_eq!(findings, ["programme 0 ac3_dialnorm: differs between the subframes [RDD 6 7.3]"]);
}
