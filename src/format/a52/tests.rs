use proptest::prelude::*;

use super::{Bsi, Changes, Field, Parser, Period, Syncframe};
use crate::base::bits::Writer;
use crate::format::rdd6::Overrides;

/// A stereo frame of E-AC-3 of 64 bytes, with `audio` after its header.
fn eac3(dialnorm: u64, audio: &[u8]) -> Vec<u8> {
    let mut writer = Writer::default();
    // The sync word, independent substream 0, the size, six blocks at 48 kHz, 2/0, and bsid 16.
    for (width, code) in
        [(16, 0x0b77), (5, 0), (11, 31), (4, 3), (4, 4), (5, 16), (5, dialnorm), (6, 0)]
    {
        writer.put(width, code);
    }
    let mut bytes = [&writer.finish(), audio].concat();
    bytes.resize(62, 0);
    let crc = crc_fast::checksum(crc_fast::CrcAlgorithm::Crc16Umts, &bytes[2..]) as u16;
    bytes.extend(crc.to_be_bytes());
    bytes
}

/// The offset of each frame and whether it is intact, or `None` for what is no frame.
fn found_in(stream: &[u8], size: usize) -> Vec<Option<(u64, bool)>> {
    let (mut parser, mut found) = (Parser::default(), Vec::new());
    let sink = &mut |each: crate::Result<super::Found<'_>>| {
        found.push(each.ok().map(|each| (each.offset, each.frame.is_intact())));
        Ok(())
    };
    stream.chunks(size).for_each(|piece| parser.push(piece, sink).unwrap());
    parser.end(sink).unwrap();
    found
}

#[test]
fn frames_are_found_around_tags_and_damage_however_the_input_is_cut() {
    let good = eac3(23, &[0x55; 40]);
    let mut bad = good.clone();
    bad[30] ^= 1;
    let swapped: Vec<_> = good.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect();
    let stream =
        [b"ID3\x04\0\0\0\0\0\x02\x0b\x77", &good[..], &bad, &good, b"noise", &swapped].concat();
    for size in 1..stream.len() {
        assert_eq!(
            found_in(&stream, size),
            [Some((12, true)), Some((76, false)), Some((140, true)), None, Some((209, true))]
        );
    }
}

#[test]
fn a_patched_frame_equals_one_that_was_made_with_the_new_value() {
    let mut bytes = eac3(23, &[0x55; 40]);
    let overrides: Overrides = "dialnorm=-18, bs_mode=assoc_commentary".parse().unwrap();
    let frame = Syncframe::at_start_of(&bytes).unwrap();
    let mut bsi = frame.bsi.clone();
    let (set, absent) = Changes::of_overrides(&overrides, 0, &mut Vec::new()).apply(&mut bsi);
    frame.patch(bsi).write(&mut bytes);
    assert_eq!((set.to_string(), absent.to_string()), ("dialnorm".into(), "bsmod".into()));
    assert_eq!(bytes, eac3(18, &[0x55; 40]));
}

#[test]
fn a_reserved_code_is_a_finding() {
    let period = Period::parse(&eac3(0, &[])).unwrap();
    assert_eq!(period.state().programs[0].dialnorm, -31);
    assert_eq!(period.validate()[0].element, "programme 0 dialnorm");
}

#[test]
fn a_sync_word_of_emdf_by_chance_is_no_container() {
    assert!(
        !Syncframe::at_start_of(&eac3(23, &[0xff, 0xff, 0x58, 0x38, 0, 4, 1, 2, 3, 4]))
            .unwrap()
            .has_emdf()
    );
}

proptest! {
    #[test]
    fn any_header_reads_back_from_its_own_bytes(rest in prop::collection::vec(any::<u8>(), 140)) {
        if let Ok(bsi) = Bsi::parse(&[&[0x0b, 0x77], &rest[..]].concat()) {
            prop_assert!(bsi.get(Field::Dialnorm).is_some() && bsi.list().contains_key("bsid"));
            prop_assert_eq!(Bsi::parse(bsi.bytes()), Ok(bsi));
        }
    }
}
