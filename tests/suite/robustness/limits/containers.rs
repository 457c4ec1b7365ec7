//! WAV, MP4, MXF and Matroska.

use std::io::Write;

use super::{assert_refused, printed_for};
use crate::support::adm::{DRAMA, master};
use crate::support::{Scratch, mxf};

fn wave(chunks: &[(&str, u32, &[u8])]) -> Vec<u8> {
    let head = b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\x02\0\0\0\0\0";
    let chunks = chunks
        .iter()
        .map(|(id, size, content)| [id.as_bytes(), &size.to_le_bytes(), content].concat());
    [head.to_vec()].into_iter().chain(chunks).flatten().collect()
}

fn boxed(kind: &str, content: &[u8]) -> Vec<u8> {
    [&(8 + content.len() as u32).to_be_bytes(), kind.as_bytes(), content].concat()
}

/// A file with copies of one track, which has this sample table.
fn mp4(tracks: usize, sample_table: Vec<u8>) -> Vec<u8> {
    let path = ["stbl", "minf", "mdia", "trak"];
    let track = path.into_iter().fold(sample_table, |content, kind| boxed(kind, &content));
    [boxed("ftyp", b"isom\0\0\0\0"), boxed("moov", &track.repeat(tracks))].concat()
}

fn sample_entries(count: usize) -> Vec<u8> {
    boxed("stsd", &[vec![0; 8], boxed("mhm1", &[0; 28]).repeat(count)].concat())
}

#[test]
fn wav_chunks() {
    assert_refused("validate in", wave(&[("JUNK", 0, &[][..]); 1025]), 0, "1024 chunks");
}

#[test]
fn wav_adm_chunks() {
    assert_refused("validate in", wave(&[("axml", 1 << 30, b"<")]), 1 << 31, "over 536870912");
    assert_refused("validate in", wave(&[("chna", 1 << 30, b"")]), 1 << 31, "over 67108864");
}

#[test]
fn wav_other_chunks() {
    let mut file = std::fs::read(master(&Scratch::new(), DRAMA)).unwrap();
    file.extend([*b"iXML", (1u32 << 30).to_le_bytes()].as_flattened());
    let length = file.len() as u64 + (1 << 30);
    file[4..8].copy_from_slice(&(length as u32 - 8).to_le_bytes());
    assert_refused("conform in out", file, length, "the other chunks have over 64 MiB");
}

#[test]
fn wav_search() {
    let is_found_after = |garbage: usize| {
        let chunk = [b"axml", &(DRAMA.len() as u32).to_le_bytes(), DRAMA.as_bytes()].concat();
        let file = [wave(&[]), vec![1; garbage], chunk].concat();
        printed_for("inspect in", file).contains("The Harbour")
    };
    assert_eq!([15 << 20, 17 << 20].map(is_found_after), [true, false]);
}

#[test]
fn dbmd() {
    assert_refused("validate in", wave(&[("dbmd", 1 << 30, b"")]), 1 << 31, "over 1048576");
    // After the version, empty segments of an unknown type, each with its checksum.
    let segments = [vec![0, 0, 0, 1], [99, 0, 0, 0].repeat(1000)].concat();
    let file = wave(&[("dbmd", segments.len() as u32, &segments)]);
    assert_refused("validate in", file, 0, "only the first 256 segments");
}

#[test]
fn gzip() {
    let mut bomb = flate2::write::GzEncoder::new(vec![1, 0], flate2::Compression::default());
    bomb.write_all(&vec![b' '; 64 << 20]).unwrap();
    let bomb = bomb.finish().unwrap();
    assert_refused("validate in", wave(&[("bxml", bomb.len() as u32, &bomb)]), 0, "unpack to over");
}

#[test]
fn pcm_channels() {
    assert_refused("validate in --pcm s16le,1025", [0; 2050], 0, "over 1024 channels");
}

#[test]
fn mp4_index() {
    let file = b"\0\0\0\x10ftypisom\0\0\0\0\x40\0\0\0moov";
    assert_refused("validate in", file, 1 << 31, "over 268435456");
}

#[test]
fn mp4_sample() {
    let table = |kind, words: &[u32]| {
        boxed(kind, &words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>())
    };
    let tables = [
        sample_entries(1),
        table("stsz", &[0, 1 << 30, 1]),
        table("stsc", &[0, 1, 1, 1, 1]),
        table("stco", &[0, 1, 0]),
    ];
    assert_refused("validate in", mp4(1, tables.concat()), 1 << 31, "1 to 1048576");
}

#[test]
fn mp4_tracks() {
    assert_refused("validate in", mp4(257, sample_entries(1)), 0, "over 256 tracks");
    assert_refused("validate in", mp4(1, sample_entries(257)), 0, "over 256 sample entries");
}

#[test]
fn mxf_run_in() {
    let is_read_after = |run_in: usize| {
        printed_for("inspect in", [vec![0x55; run_in], mxf::with_rdd6(2)].concat())
            .contains("dialnorm")
    };
    assert_eq!([1 << 16, (1 << 16) + 16].map(is_read_after), [true, false]);
}

#[test]
fn mxf_header() {
    let set = b"\x06\x0e\x2b\x34\x02\x53\x01\x01\x0d\x01\x01\x01\x01\x01\x37\0\x84\x40\0\0\0";
    assert_refused("validate in", set, 1 << 31, "header has over 16 MiB");
}

#[test]
fn mxf_tracks() {
    assert_refused("validate in", mxf::with_one_track_listed(257), 0, "over 256 tracks");
    let element = |number: u16| mxf::essence([0x16, (number >> 8) as u8, 5, number as u8], &[]);
    assert_refused(
        "validate in",
        (0..600).flat_map(element).collect::<Vec<_>>(),
        0,
        "over 512 tracks",
    );
}

#[test]
fn st436_element() {
    let partition = b"\x06\x0e\x2b\x34\x02\x05\x01\x01\x0d\x01\x02\x01\x01\x02\x04\0\0";
    let element = b"\x06\x0e\x2b\x34\x01\x02\x01\x01\x0d\x01\x03\x01\x17\x01\x02\x01\x84\x40\0\0\0";
    let file = [&partition[..], element].concat();
    assert_refused("validate in", &file, file.len() as u64 + (1 << 30), "over 1048576");
}

#[test]
fn matroska_tracks() {
    let huge = b"\x1a\x45\xdf\xa3\x80\x16\x54\xae\x6b\x08\x40\0\0\0";
    assert_refused("validate in", huge, 1 << 31, "over 16 MiB");
    let tracks =
        [&b"\x1a\x45\xdf\xa3\x80\x16\x54\xae\x6b\x42\x58"[..], &b"\xae\x80".repeat(300)].concat();
    assert_refused("validate in", tracks, 0, "over 256 tracks");
}
