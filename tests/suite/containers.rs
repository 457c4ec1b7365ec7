//! The same audio in every container gives the same metadata.

use serde_json::{Value, json};

use crate::support::adm::{DRAMA, chunk, master, rendered};
use crate::support::audio::{with_dolby_e, with_pmd};
use crate::support::command::{audiometa, ffmpeg};
use crate::support::{Scratch, mxf};

const PICTURE: &str = "-f lavfi -i color=s=720x608:r=25";
const D10: &str = "-pix_fmt yuv422p -g 1 -b:v 30M -minrate 30M -maxrate 30M -bufsize 1200k -rc_init_occupancy 1200k -f mxf_d10 -d10_channelcount";

/// S24LE as a WAV file, and then in each container that FFmpeg writes.
fn wrappings(scratch: &Scratch, audio: &[u8], channels: usize) -> (String, Vec<String>) {
    let (raw, wave) = (scratch.write("in.raw", audio), scratch.path("in.wav"));
    let source = format!("-f s24le -ar 48000 -ac {channels} -i {raw}");
    ffmpeg(&format!("{source} -c copy {wave}"));
    let mono: String = (0..channels)
        .map(|channel| format!(" -map 1:a -filter:a:{channel} pan=mono|c0=c{channel}"))
        .collect();
    let forms = [
        ("whole.mxf", "-map 1:a -c:a pcm_s24le".into()),
        ("mono.mxf", format!("{mono} -c:a pcm_s24le")),
        ("d10.mxf", format!("-map 1:a -c:a pcm_s24le {D10} {channels}")),
        ("big.mov", "-map 1:a -c:a pcm_s24be".into()),
        ("mono.mov", format!("{mono} -c:a pcm_s24le")),
        ("fragments.mov", "-map 1:a -c:a pcm_s24le -movflags frag_every_frame+empty_moov".into()),
        ("big.mkv", "-map 1:a -c:a pcm_s24be".into()),
        ("mono.mkv", format!("{mono} -c:a pcm_s24le -live 1")),
        ("st302.ts", "-map 1:a -af asetnsamples=960 -c:a s302m -strict -2".into()),
    ];
    let seconds = (audio.len() / (3 * channels)) as f64 / 48e3;
    let wrap = |(name, options): (&str, String)| {
        ffmpeg(&format!(
            "-t {seconds} {PICTURE} {source} -map 0:v -c:v mpeg2video {options} {} -v fatal",
            scratch.path(name)
        ));
        scratch.path(name)
    };
    (wave, forms.map(wrap).into())
}

/// A dump, without what says which track it is of.
pub fn codes_of(arguments: &[&str]) -> Vec<Value> {
    let mut lines = audiometa(&[&["dump"], arguments].concat()).expect(0).lines();
    for line in &mut lines {
        line.as_object_mut().unwrap().retain(|key, _| {
            !["track", "second_track", "pid", "address", "port"].contains(&key.as_str())
        });
    }
    lines
}

#[test]
fn pmd_is_read_rendered_and_measured_as_in_a_wav_file() {
    let scratch = Scratch::new();
    let (wave, files) = wrappings(&scratch, &with_pmd(12, 8, ""), 8);
    let loudness = |file: &str| {
        audiometa(&["validate", file, "--loudness", "--json"]).json()["loudness"].clone()
    };
    let expected = (codes_of(&[&wave]), loudness(&wave));
    assert!(expected.1.is_array());
    for file in files {
        assert!((codes_of(&[&file]), loudness(&file)) == expected, "{file}");
    }
    assert!(codes_of(&[&scratch.path("in.raw"), "--pcm", "s24le,8"]) == expected.0);
}

#[test]
fn dolby_e_is_read_and_edited_as_in_a_wav_file() {
    let scratch = Scratch::new();
    let audio: Vec<_> =
        with_dolby_e(5, 23).chunks(6).flat_map(|pair| [&[0; 6], pair].concat()).collect();
    let (wave, files) = wrappings(&scratch, &audio, 4);
    let edited = |file: &str| {
        audiometa(&["edit", file, &scratch.path("out"), "--strict", "--set", "dialnorm=-9"])
            .expect(0);
        codes_of(&[&scratch.path("out")])
    };
    let expected = (codes_of(&[&wave]), edited(&wave));
    assert!(expected.0.len() == 5 && expected.0 != expected.1);
    for file in files {
        assert!((codes_of(&[&file]), edited(&file)) == expected, "{file}");
    }
    let split = scratch.path("mono.mxf");
    let stream =
        &audiometa(&["inspect", &split, "--json", "--track", "5"]).expect(0).json()["streams"][0];
    assert_eq!((&stream["track"], &stream["second_track"]), (&json!(4), &json!(5)));
    audiometa(&["inspect", &split, "--track", "2"]).expect(1);
    assert!(
        audiometa(&["inspect", &split, "--track", "6"]).expect(2).stderr.contains("has 5 tracks")
    );
}

#[test]
fn a_file_that_is_cut_off_gives_its_start_and_says_where_it_stopped() {
    let scratch = Scratch::new();
    let (_, files) = wrappings(&scratch, &with_dolby_e(25, 23), 2);
    for file in files.iter().filter(|file| {
        ["whole.mxf", "big.mkv", "fragments.mov"].iter().any(|name| file.ends_with(name))
    }) {
        let bytes = std::fs::read(file).unwrap();
        let report =
            audiometa(&["inspect", &scratch.write("cut", &bytes[..bytes.len() / 2]), "--json"])
                .expect(0)
                .json();
        assert!((8..16).contains(&report["streams"][0]["frames"].as_u64().unwrap()), "{file}");
        assert!(
            report["damage"]
                .as_array()
                .unwrap()
                .iter()
                .any(|fault| fault.as_str().unwrap().contains("byte")),
            "{file}: {report}"
        );
    }
}

#[test]
fn a_track_that_is_not_searched_is_named_with_the_reason() {
    let scratch = Scratch::new();
    for (name, options, reason) in [
        ("in.mkv", "-c:a flac", "coded"),
        ("in.mov", "-c:a pcm_f32le", "float"),
        ("in.ts", "-c:a mp2", "coded"),
        (
            "in.mp4",
            &format!(
                "-c:a aac -encryption_scheme cenc-aes-ctr -encryption_key {0:032} -encryption_kid {0:032}",
                1
            ),
            "encrypted",
        ),
    ] {
        ffmpeg(&format!("-f lavfi -i sine=r=48000:d=1 {options} {}", scratch.path(name)));
        let report = audiometa(&["inspect", &scratch.path(name), "--json"]).expect(1).json();
        assert_eq!(report["tracks"][0]["not_searched"], reason, "{name}");
        assert!(
            audiometa(&["validate", &scratch.path(name)]).expect(1).stdout.contains("not searched"),
            "{name}"
        );
    }
}

#[test]
fn adm_in_mxf_renders_as_in_a_wav_file() {
    let scratch = Scratch::new();
    let wave = master(&scratch, DRAMA);
    let file = scratch.write(
        "in.mxf",
        [vec![1; 100], mxf::with_adm(chunk(&scratch.read("master.wav"), "data").unwrap(), DRAMA)]
            .concat(),
    );
    assert!(rendered(&file, "0+5+0", &[]) == rendered(&wave, "0+5+0", &[]));
    assert!(codes_of(&[&file]) == codes_of(&[&wave]));
    audiometa(&["validate", &file]).expect(0);
}

#[test]
fn a_dash_is_standard_input_and_standard_output() {
    let scratch = Scratch::new();
    scratch.write("in.mxf", mxf::with_rdd6(5));
    let printed = crate::docs::shell(
        &scratch,
        "cat in.mxf | audiometa convert - - --to rdd6 | audiometa dump - | wc -l",
    );
    assert_eq!(printed.trim(), "5");
}
