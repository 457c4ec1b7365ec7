//! Files past each limit, with the command's address space capped.

use std::io::Write;

use crate::support::adm::{DRAMA, master};
use crate::support::audio::MIX;
use crate::support::rdd6::PROGRAMME;
use crate::support::{Scratch, command};

/// The command must end by itself and name the limit. `length` pads the file with nulls, sparsely.
#[track_caller]
fn assert_refused(job: &str, bytes: impl AsRef<[u8]>, length: u64, cause: &str) {
    let scratch = Scratch::new();
    let file = scratch.write("in", &bytes);
    std::fs::File::options()
        .write(true)
        .open(&file)
        .unwrap()
        .set_len(length.max(bytes.as_ref().len() as u64))
        .unwrap();
    let script = format!("ulimit -v 400000; {} {job}", command::PATH);
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(scratch.folder())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    assert!(
        matches!(output.status.code(), Some(1 | 2)) && printed.contains(cause),
        "{}: {:.600}",
        output.status,
        printed
    );
}

fn adm(count: usize, element: impl Fn(usize) -> String) -> String {
    format!(
        "<audioFormatExtended>{}</audioFormatExtended>",
        (0x1001..0x1001 + count).map(element).collect::<String>()
    )
}

/// Objects that each hold the next `times` over.
fn chain(depth: usize, times: usize) -> String {
    let inner = |number: usize| {
        format!("<audioObjectIDRef>AO_{:04X}</audioObjectIDRef>", number + 1)
            .repeat(if number == 0x1000 + depth { 0 } else { times })
    };
    adm(depth, |number| {
        format!(r#"<audioObject audioObjectID="AO_{number:04X}">{}</audioObject>"#, inner(number))
    })
}

fn wave(chunks: &[(&str, u32, &[u8])]) -> Vec<u8> {
    let head = b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\x02\0\0\0\0\0";
    let chunks = chunks
        .iter()
        .map(|(id, size, content)| [id.as_bytes(), &size.to_le_bytes(), content].concat());
    [head.to_vec()].into_iter().chain(chunks).flatten().collect()
}

#[test]
fn xml() {
    assert_refused("validate in", adm(1, |_| "<a>".repeat(1 << 20)), 0, "64");
    assert_refused(
        "validate in",
        adm(1, |_| {
            format!("<a {}/>", (0..300).map(|key| format!("k{key}='' ")).collect::<String>())
        }),
        0,
        "256",
    );
    let entities: String =
        (1..30).map(|level| format!(r#"<!ENTITY e{level} "&e{0};&e{0};">"#, level - 1)).collect();
    assert_refused(
        "validate in",
        format!(r#"<!DOCTYPE a [<!ENTITY e0 "x">{entities}]>{}"#, adm(1, |_| "&e29;".into())),
        0,
        "e29",
    );
    assert_refused("validate in", PROGRAMME, 1 << 32, "1 MiB");
    assert_refused("validate in", PROGRAMME.replace("Evening News", &"x".repeat(257)), 0, "256");
    assert_refused("validate in", MIX, 1 << 32, "8 MiB");
}

#[test]
fn adm_documents() {
    assert_refused("validate in", DRAMA, 1 << 32, "512 MiB");
    assert_refused(
        "validate in",
        adm(8193, |number| format!(r#"<audioObject audioObjectID="AO_{number:04X}"/>"#)),
        0,
        "over 8192",
    );
    assert_refused("validate in", adm(1025, |_| "<audioProgramme/>".into()), 0, "over 1024");
    assert_refused("conform in out", chain(66, 1), 0, "64 deep");
    assert_refused("validate in", "<frame><frameHeader/>", 1 << 32, "4 MiB");
}

#[test]
fn rendering() {
    let scratch = Scratch::new();
    let file = |xml: &str| std::fs::read(master(&scratch, xml)).unwrap();
    let with_track = |xml: String| {
        xml.replace(
            "</audioFormatExtended>",
            r#"<audioTrackUID UID="ATU_00000001"/></audioFormatExtended>"#,
        )
    };
    assert_refused("render in out", file(&with_track(chain(60, 2))), 0, "over 16384");
    let many = "<audioObjectIDRef>AO_1001</audioObjectIDRef>".repeat(2100);
    assert_refused(
        "render in out",
        file(&DRAMA.replace("<audioObjectIDRef>AO_1001</audioObjectIDRef>", &many)),
        0,
        "over 4096",
    );
    assert_refused(
        "render in out",
        file(&DRAMA.replace("</audioBlockFormat>", "<gain>1e30</gain></audioBlockFormat>")),
        0,
        "over 10000",
    );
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
    let set = crate::support::audio::mix().to_set().to_bytes().unwrap();
    assert_refused("validate in", [&set[..16], b"\x84\x40\0\0\0"].concat(), 4 << 20, "1048576");
}
