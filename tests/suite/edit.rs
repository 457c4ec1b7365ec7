//! `audiometa edit` on files that FFmpeg and our own elements have made.

use gstaudiometa::format::a52::Field;
use serde_json::json;

use crate::support::Scratch;
use crate::support::ac3::{ROOMY, codes, decoded, encoded};
use crate::support::command::{audiometa, ffmpeg};
use crate::support::pipeline::run;
use crate::support::rdd6::programme_file;

fn first_program(file: &str) -> serde_json::Value {
    let report = audiometa(&["inspect", file, "--json"]).expect(0).json();
    assert_eq!(
        (&report["damaged"], &report["streams"][0]["change_count"]),
        (&json!(0), &json!(0)),
        "{file}"
    );
    report["streams"][0]["state"]["programs"][0].clone()
}

#[test]
fn an_edit_in_any_container_equals_that_of_the_bare_stream() {
    let scratch = Scratch::new();
    for codec in ["ac3", "eac3"] {
        let bare = encoded(&scratch, &format!("in.{codec}"), 400, ROOMY);
        let edit = |input: &str, output: &str| {
            audiometa(&[
                "edit",
                input,
                output,
                "--strict",
                "--set",
                "dialnorm=-24",
                "--set",
                "bs_mode=assoc_commentary",
            ])
            .expect(0);
            audiometa(&["validate", output]).expect(0);
        };
        let edited = scratch.path(&format!("edited.{codec}"));
        edit(&bare, &edited);
        assert!(decoded(&bare) == decoded(&edited));
        let expected = std::fs::read(&edited).unwrap();
        assert_eq!(
            (codes(&expected, Field::Dialnorm), codes(&expected, Field::Bsmod)),
            (vec![24; 400], vec![5; 400])
        );

        let fragments = "-movflags delay_moov+frag_keyframe -frag_duration 500000";
        for (name, options) in [
            ("ts", ""),
            ("ts", "-mpegts_flags system_b"),
            ("m2ts", ""),
            ("mp4", ""),
            ("mp4", fragments),
            ("mov", ""),
            ("mkv", ""),
        ] {
            let [input, output] = ["in", "out"].map(|stem| scratch.path(&format!("{stem}.{name}")));
            ffmpeg(&format!("-i {bare} -c copy {options} {input}"));
            edit(&input, &output);
            assert!(
                ffmpeg(&format!("-i {output} -c copy -f {codec} -")) == expected,
                "{codec} in {name} {options}"
            );
        }
    }
}

#[test]
fn the_checksums_of_matroska_follow_an_edit() {
    let scratch = Scratch::new();
    let (input, output) = (encoded(&scratch, "in.mkv", 200, "-c:a ac3"), scratch.path("out.mkv"));
    audiometa(&["edit", &input, &output, "--set", "dialnorm=-19"]).expect(0);
    let (bytes, mut clusters) = (scratch.read("out.mkv"), 0);
    for start in memchr::memmem::find_iter(&bytes, b"\x1f\x43\xb6\x75") {
        let length = bytes[start + 4].leading_zeros() as usize + 1;
        let size = bytes[start + 4..][..length]
            .iter()
            .fold(0, |size, &byte| size << 8 | usize::from(byte))
            - (1 << (7 * length));
        let (stored, content) =
            bytes[start + 4 + length..][..size].strip_prefix(b"\xbf\x84").unwrap().split_at(4);
        assert_eq!(
            stored,
            crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(content).to_le_bytes()
        );
        clusters += 1;
    }
    assert!(clusters > 1);
}

#[test]
fn mediainfo_reads_the_new_values() {
    let scratch = Scratch::new();
    let (input, output) = (encoded(&scratch, "in.ac3", 20, ROOMY), scratch.path("out.ac3"));
    audiometa(&["edit", &input, &output, "--set", "dialnorm=-19,bsmod=2"]).expect(0);
    let printed = crate::docs::shell(&scratch, "mediainfo --Output=JSON out.ac3");
    let track = &serde_json::from_str::<serde_json::Value>(&printed).unwrap()["media"]["track"][1];
    assert_eq!((&track["extra"]["dialnorm"], &track["ServiceKind"]), (&json!("-19"), &json!("VI")));
}

#[test]
fn what_cannot_be_set_is_listed_and_nothing_at_all_writes_no_file() {
    let scratch = Scratch::new();
    let (input, output) = (encoded(&scratch, "in.eac3", 4, ""), scratch.path("out"));
    let edit = |more: &[&str]| audiometa(&[&["edit", &input, &output, "--set"], more].concat());
    assert!(edit(&["bsmod=2"]).expect(1).stderr.contains("lack them: bsmod"));
    assert!(edit(&["dialnorm=-20,bsmod=2", "--strict"]).expect(1).stderr.contains("--strict"));
    assert!(edit(&["3:dialnorm=-20"]).expect(1).stderr.contains("no programme 3"));
    assert!(edit(&["dialnorm=5"]).expect(2).stderr.contains("dialnorm"));
    assert!(!std::fs::exists(&output).unwrap());
    assert!(edit(&["dialnorm=-20,bsmod=2"]).expect(0).stderr.contains("bsmod"));
    assert_eq!(first_program(&output)["dialnorm"], -20);
}

#[test]
fn a_frame_with_a_bad_crc_stays_as_it_is() {
    let scratch = Scratch::new();
    let mut bytes = std::fs::read(encoded(&scratch, "in.ac3", 3, "")).unwrap();
    let length = bytes.len() / 3;
    bytes[length + 100] ^= 1;
    let edit = audiometa(&[
        "edit",
        &scratch.write("in.ac3", &bytes),
        &scratch.path("out"),
        "--set",
        "dialnorm=-20",
    ]);
    assert!(edit.expect(0).stderr.contains("1 place"));
    assert_eq!(codes(&scratch.read("out"), Field::Dialnorm), [20, 31, 20]);
    assert_eq!(scratch.read("out")[length..2 * length], bytes[length..2 * length]);
}

#[test]
fn a_stale_copy_in_the_container_is_found() {
    let scratch = Scratch::new();
    let file = encoded(&scratch, "in.mp4", 4, "-c:a ac3");
    let mut bytes = scratch.read("in.mp4");
    let content = bytes.windows(4).position(|kind| kind == b"dac3").unwrap() + 4;
    bytes[content + 1] ^= 0x80;
    scratch.write("in.mp4", bytes);
    assert!(audiometa(&["validate", &file]).expect(1).stdout.contains("dac3 box: gives bsmod 2"));
}

#[test]
fn rdd_6_is_edited_as_a_serial_file_and_in_ancillary_data() {
    let scratch = Scratch::new();
    let serial = scratch.path("in.rdd6");
    audiometa(&["convert", &programme_file(), &serial, "--frames", "30"]).expect(0);
    let mut inputs = vec![serial.clone()];
    for (method, rate) in [("a", 25), ("b", 25), ("a", 50), ("b", 50)] {
        let file = scratch.path(&format!("{method}{rate}.ts"));
        let records = run(&format!(
            "filesrc location={serial} ! rdd6parse ! vancmetainsert method={method} \
             ! meta/x-st-2038,alignment=frame,framerate={rate}/1 ! fakesink name=out"
        ));
        std::fs::write(&file, crate::support::recipe::private_stream(&records.take_buffers()))
            .unwrap();
        inputs.push(file);
    }
    inputs.push(scratch.path("bare"));
    run(&format!(
        "filesrc location={serial} ! rdd6parse ! vancmetainsert ! meta/x-st-2038 ! filesink location={}",
        scratch.path("bare")
    ));
    inputs.push(scratch.path("in.st436"));
    audiometa(&["convert", &serial, &scratch.path("in.st436")]).expect(0);
    for input in inputs {
        audiometa(&["edit", &input, &scratch.path("out"), "--strict", "--set", "0:dialnorm=-17"])
            .expect(0);
        let (mut expected, found) = (first_program(&input), first_program(&scratch.path("out")));
        expected["dialnorm"] = json!(-17);
        assert_eq!(found, expected, "{input}");
        audiometa(&["validate", &scratch.path("out")]).expect(0);
    }
}

#[test]
fn ac3_converts_to_every_format_and_agrees_with_the_result() {
    let scratch = Scratch::new();
    let input = encoded(&scratch, "in.ac3", 50, &format!("-dialnorm -22 {ROOMY}"));
    for target in ["rdd6", "rdd6-xml", "pmd-klv", "pmd-xml", "adm", "sadm"] {
        audiometa(&["convert", &input, &scratch.path(target), "--to", target]).expect(0);
        audiometa(&["validate", &input, "--against", &scratch.path(target)]).expect(0);
    }
    assert_eq!(audiometa(&["dump", &scratch.path("rdd6")]).lines().len(), 40);
    let other = encoded(&scratch, "other.ac3", 2, "-dialnorm -18");
    audiometa(&["validate", &other, "--against", &scratch.path("rdd6")]).expect(1);
}
