use proptest::prelude::*;

use super::*;
use crate::ErrorKind;

fn read(codec: &mut LineCodec, row: &[u8]) -> Vec<Packet> {
    let mut packets = Vec::new();
    codec.read(row, &mut packets);
    packets
}

fn written(codec: &mut LineCodec, packets: &[Packet]) -> Vec<u8> {
    let mut row = vec![0x55; codec.row_bytes()];
    codec.write(&mut row, packets).unwrap();
    row
}

/// Packets that take exactly `words` words.
fn filling(words: usize, chroma: bool) -> Vec<Packet> {
    let mut packets = Vec::new();
    let mut offset = 0;
    while offset < words {
        let length = if words - offset > 262 { 200 } else { words - offset };
        let mut packet = Packet::new(0x50, 1, &vec![0xff; length - 7]).unwrap();
        packet.position.offset = offset as u16;
        packet.position.chroma = chroma;
        packets.push(packet);
        offset += length;
    }
    packets
}

#[test]
fn a_line_can_be_filled_to_its_last_word_and_no_further() {
    for packing in [Packing::V210, Packing::Uyvy] {
        for (width, words) in [(720, 1440), (1280, 1280), (1920, 1920), (2048, 2048), (7680, 7680)]
        {
            let mut codec = LineCodec::new(packing, width);
            let mut packets = filling(words, false);
            packets.extend(filling(if width > 720 { words } else { 0 }, true));
            let mut row = written(&mut codec, &packets);
            assert_eq!(read(&mut codec, &row), packets, "{packing:?} {width}");

            let before = row.clone();
            let error = codec.write(&mut row, &filling(words + 1, false)).unwrap_err();
            assert_eq!((error.kind(), row), (ErrorKind::Limit, before));
        }
    }
}

#[test]
fn an_empty_line_is_legal_blanking() {
    let row = written(&mut LineCodec::new(Packing::V210, 1280), &[]);
    assert_eq!(row, [0x00, 0x02, 0x01, 0x20, 0x40, 0x00, 0x08, 0x04].repeat(432));
    assert_eq!(written(&mut LineCodec::new(Packing::Uyvy, 720), &[]), [0x80, 0x10].repeat(720));
}

#[test]
fn a_damaged_count_does_not_hide_the_next_packet() {
    let good = Packet::new(0x45, 1, &[1, 2, 3]).unwrap();
    let mut words = good.words().to_vec();
    words[2] ^= 0x80;
    let damaged = Packet::from_words(good.position, words).unwrap();
    let mut codec = LineCodec::new(Packing::V210, 1920);
    let row = written(&mut codec, &[damaged.clone(), good]);
    let found = read(&mut codec, &row);
    assert_eq!((&found[0], found[1].data()), (&damaged, Ok(vec![1, 2, 3])));
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn the_vector_kernel_equals_the_portable_one(
        width in 1..4200usize,
        sizes in prop::collection::vec((0..256usize, any::<bool>()), 0..4),
        shift in 0..700usize,
        noise in prop::collection::vec((any::<prop::sample::Index>(), any::<u32>()), 0..12),
    ) {
        let mut fastest = LineCodec::new(Packing::V210, width);
        let mut portable = LineCodec { kernel: Kernel::Portable, ..fastest.clone() };
        let packets: Vec<_> = (sizes.into_iter())
            .map(|(size, chroma)| {
                let mut packet = Packet::new(0x45, 2, &vec![size as u8; size]).unwrap();
                packet.position.chroma = chroma;
                packet
            })
            .collect();
        let mut row = written(&mut fastest, &[]);
        if fastest.write(&mut row, &packets).is_ok() {
            prop_assert_eq!(read(&mut fastest, &row).len(), packets.len());
        }
        let shift = shift * 16 % row.len();
        row.rotate_right(shift);
        for (index, word) in noise {
            *index.get_mut(row.as_chunks_mut().0) = word.to_le_bytes();
        }
        prop_assert_eq!(read(&mut fastest, &row), read(&mut portable, &row));
    }
}
