//! WAV, KLV, MP4, MXF and captures.

use std::io::Write;

use gstaudiometa::format::pmd::Configuration;

use super::assert_refused;
use crate::support::audio::mix;
use crate::support::mxf;
use crate::support::rdd6::{frames, method_a};

fn wave(chunks: &[(&str, u32, &[u8])]) -> Vec<u8> {
    let head = b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\x02\0\0\0\0\0";
    let chunks = chunks
        .iter()
        .map(|(id, size, content)| [id.as_bytes(), &size.to_le_bytes(), content].concat());
    [head.to_vec()].into_iter().chain(chunks).flatten().collect()
}

#[test]
fn wav_files() {
    assert_refused("validate in", wave(&[("JUNK", 0, &[][..]); 1025]), 0, "1024 chunks");
    assert_refused("validate in", wave(&[("axml", 1 << 30, b"<")]), 1 << 31, "over 536870912");
    assert_refused("validate in", wave(&[("chna", 1 << 30, b"")]), 1 << 31, "over 67108864");
    let mut bomb = flate2::write::GzEncoder::new(vec![1, 0], flate2::Compression::default());
    bomb.write_all(&vec![b' '; 64 << 20]).unwrap();
    let bomb = bomb.finish().unwrap();
    assert_refused("validate in", wave(&[("bxml", bomb.len() as u32, &bomb)]), 0, "unpack to over");
}

#[test]
fn binary_containers() {
    let capture =
        [0xa1b2_c3d4u32, 0x40002, 0, 0, 65_535, 1, 0, 0, 1 << 31, 1 << 31].map(u32::to_le_bytes);
    assert_refused("validate in", capture.as_flattened(), 1 << 32, "over 262144");
    assert_refused(
        "validate in",
        b"\0\0\0\x10ftypisom\0\0\0\0\x40\0\0\0moov",
        1 << 31,
        "over 268435456",
    );
    let set = mix().to_set().to_bytes().unwrap();
    assert_refused("validate in", [&set[..16], b"\x84\x40\0\0\0"].concat(), 4 << 20, "1048576");
}

#[test]
fn dynamic_tags() {
    let mut set = mix().to_set();
    let dynamic_tags = (1000..1257).map(|tag| (tag, [0; 16])).collect();
    set.configuration = Some(Configuration { sample_offset: 0, dynamic_tags });
    assert_refused("validate in", set.to_bytes().unwrap(), 0, "256 dynamic tags");
}

#[test]
fn mp4_samples() {
    let boxed = |kind: &str, content: &[u8]| {
        [&(8 + content.len() as u32).to_be_bytes(), kind.as_bytes(), content].concat()
    };
    let table = |kind, words: &[u32]| {
        boxed(kind, &words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>())
    };
    let tables = [
        boxed("stsd", &[&[0; 8][..], &boxed("mhm1", &[0; 28])].concat()),
        table("stsz", &[0, 1 << 30, 1]),
        table("stsc", &[0, 1, 1, 1, 1]),
        table("stco", &[0, 1, 0]),
    ];
    let path = ["stbl", "minf", "mdia", "trak", "moov"];
    let movie = path.into_iter().fold(tables.concat(), |content, kind| boxed(kind, &content));
    let file = [boxed("ftyp", b"isom\0\0\0\0"), movie].concat();
    assert_refused("validate in", file, 1 << 31, "1 to 1048576");
}

#[test]
fn mxf_elements() {
    let partition = b"\x06\x0e\x2b\x34\x02\x05\x01\x01\x0d\x01\x02\x01\x01\x02\x04\0\0";
    let element = b"\x06\x0e\x2b\x34\x01\x02\x01\x01\x0d\x01\x03\x01\x17\x01\x02\x01\x84\x40\0\0\0";
    let file = [&partition[..], element].concat();
    assert_refused("validate in", &file, file.len() as u64 + (1 << 30), "over 1048576");
}

#[test]
fn headers_and_lists_of_tracks() {
    let set = b"\x06\x0e\x2b\x34\x02\x53\x01\x01\x0d\x01\x01\x01\x01\x01\x37\0\x84\x40\0\0\0";
    assert_refused("validate in", set, 1 << 31, "header has over 16 MiB");
    let element = |number: u16| mxf::essence([0x16, (number >> 8) as u8, 5, number as u8], &[]);
    assert_refused(
        "validate in",
        (0..600).flat_map(element).collect::<Vec<_>>(),
        0,
        "over 512 tracks",
    );
    assert_refused(
        "validate in",
        b"\x1a\x45\xdf\xa3\x80\x16\x54\xae\x6b\x08\x40\0\0\0",
        1 << 31,
        "over 16 MiB",
    );
    let tracks =
        [&b"\x1a\x45\xdf\xa3\x80\x16\x54\xae\x6b\x42\x58"[..], &b"\xae\x80".repeat(300)].concat();
    assert_refused("validate in", tracks, 0, "over 256 tracks");
    assert_refused("validate in --pcm s16le,1025", [0; 2050], 0, "over 1024 channels");
    assert_refused("validate in", wave(&[("dbmd", 1 << 30, b"")]), 1 << 31, "over 1048576");
    let blocks = [0x0a0d_0d0au32, 12, 0x1a2b_3c4d, 6, 1 << 30, 0].map(u32::to_le_bytes);
    assert_refused("validate in", blocks.as_flattened(), 1 << 31, "over 262144");
}

#[test]
fn rtp_flows() {
    // An RFC 8331 packet is an ST 2038 record with eight bits more, and without its first six.
    let record = gstaudiometa::carriage::st2038::write([&method_a(&frames(1)[0], 1)]);
    let bits: String = record.iter().map(|byte| format!("{byte:08b}")).collect();
    let mut packet = super::bytes_of_bits(&format!("{}00000000{}", &bits[6..30], &bits[30..]));
    packet.resize(packet.len().next_multiple_of(4), 0);
    let length = |more: usize| ((packet.len() + more) as u16).to_be_bytes();
    let frame = |port: u16| {
        let ip = [&[0; 12][..], b"\x08\0\x45\0\0\0\0\0\0\0\0\x11", &[0; 12]].concat();
        let rtp = [&[0; 2][..], b"\x80", &[0; 13], &length(0), b"\x01\0\0\0"].concat();
        let frame = [&ip[..], &port.to_be_bytes(), &length(28), &rtp, &packet].concat();
        [[0, 0, frame.len() as u32, 0].map(u32::to_le_bytes).as_flattened(), &frame].concat()
    };
    let header = [0xa1b2_c3d4u32, 0x40002, 0, 0, 65_535, 1].map(u32::to_le_bytes).concat();
    let file: Vec<_> = header.into_iter().chain((1..=5000).flat_map(frame)).collect();
    assert_refused("validate in", file, 0, "only the first 256 flows");
}
