//! WAV files as editors and pipes leave them.

use crate::support::Scratch;
use crate::support::adm::{DRAMA, chunk, master, rewritten};
use crate::support::command::audiometa;

fn sized(id: &[u8], size: u32, content: &[u8]) -> Vec<u8> {
    [id, &size.to_le_bytes(), content].concat()
}

fn whole(id: &[u8], content: &[u8]) -> Vec<u8> {
    [sized(id, content.len() as u32, content), vec![0; content.len() % 2]].concat()
}

#[test]
fn the_audio_and_the_adm_are_found_past_every_quirk() {
    let scratch = Scratch::new();
    let master = std::fs::read(master(&scratch, DRAMA)).unwrap();
    let [format, chna, axml] =
        ["fmt ", "chna", "axml"].map(|id| whole(id.as_bytes(), chunk(&master, id).unwrap()));
    let audio = &chunk(&master, "data").unwrap()[..15 * 101];
    let (data, adm) = (whole(b"data", audio), [&chna[..], &axml].concat());
    let ds64 = |size: u64| {
        whole(b"ds64", &[&[0, size, 0].map(u64::to_le_bytes).concat()[..], &[0; 4]].concat())
    };
    let open = |size| [sized(b"data", size, audio), vec![0]].concat();
    for (name, form, middle, warning) in [
        ("a letter as the pad", "RIFF", [&data[..data.len() - 1], b"Q"].concat(), ""),
        ("no pad", "RIFF", data[..data.len() - 1].to_vec(), "lacks its pad byte"),
        (
            "strange ids",
            "RIFF",
            [&data[..], &whole(b"_PMX", b"odd"), &whole(b"\xa9nam", b"even")].concat(),
            "",
        ),
        ("zeros", "RIFF", [&[0; 10][..], &data, &[0; 5000]].concat(), "5000 bytes from byte"),
        ("garbage", "RIFF", [&data[..], &[0xee; 33]].concat(), "33 bytes from byte"),
        (
            "a short size beside ds64",
            "RF64",
            [ds64(audio.len() as u64), open(0xff_ffff)].concat(),
            "",
        ),
        ("an empty ds64", "RF64", [ds64(0), open(u32::MAX)].concat(), ""),
        ("a size of all ones", "RIFF", open(u32::MAX), ""),
        ("the open size of wavenc", "RIFF", open(0x7fff_0000), ""),
        ("a size of zero", "RIFF", open(0), ""),
    ] {
        let file = scratch
            .write("in.wav", [form.as_bytes(), b"\0\0\0\0WAVE", &format, &middle, &adm].concat());
        let report = audiometa(&["inspect", &file, "--json"]).expect(0).json();
        assert_eq!(
            (report["audio"]["samples"].as_u64(), report["counts"]["audioTrackUID"].as_u64()),
            (Some(101), Some(5)),
            "{name}"
        );
        let warnings = report["warnings"].to_string();
        assert!(
            warnings.contains(warning) && (warnings == "[]") == warning.is_empty(),
            "{name}: {warnings}"
        );
        let copy = rewritten(&file, "");
        assert!(chunk(&copy, "data") == Some(audio) && chunk(&copy, "axml").is_some(), "{name}");
        assert_eq!(chunk(&copy, "_PMX").is_some(), name == "strange ids");
    }
}

#[test]
fn other_xml_in_axml_leaves_the_chna_in_force() {
    let scratch = Scratch::new();
    let master = std::fs::read(master(&scratch, DRAMA)).unwrap();
    let [format, chna, data] =
        ["fmt ", "chna", "data"].map(|id| whole(id.as_bytes(), chunk(&master, id).unwrap()));
    let other =
        b"<ebuCoreMain><coreMetadata><identifier>ISRC</identifier></coreMetadata></ebuCoreMain>";
    let file = scratch.write(
        "in.wav",
        [b"RIFF\0\0\0\0WAVE", &format[..], &chna, &whole(b"axml", other), &data].concat(),
    );
    assert_eq!(
        audiometa(&["dump", &file]).expect(0).lines()[0]["chna"].as_array().unwrap().len(),
        5
    );
    assert_eq!(chunk(&rewritten(&file, ""), "axml"), Some(&other[..]));
    assert!(
        audiometa(&["conform", &file, &scratch.path("out.wav")])
            .stderr
            .contains("has no ADM, and is replaced")
    );
}
