//! MXF, MOV, MP4, Matroska, ST 302 and `dbmd`, as other tools write them.

use serde_json::{Value, json};

use super::emission::with_expected;
use super::{beside, read, vectors};
use crate::containers::codes_of;
use crate::support::command::audiometa;
use crate::support::pipeline::run;
use crate::support::{Scratch, bytes_of};

fn vector(path: &str) -> String {
    let (folder, name) = path.rsplit_once('/').unwrap();
    let folder = if folder == "es" { "emission/es" } else { folder };
    vectors(folder, &format!("/{name}")).remove(0)
}

/// The wire's own fields of each frame.
fn fields_of(file: &str) -> Vec<Value> {
    let mut lines = codes_of(&[file]);
    for line in &mut lines {
        line.as_object_mut().unwrap().retain(|key, _| {
            !["frame", "sample", "channel", "mode", "sdid"].contains(&key.as_str())
        });
    }
    lines
}

#[test]
fn every_wrapped_file_gives_its_payload_on_its_channels() {
    for (file, expected) in [with_expected("files"), with_expected("st302")].concat() {
        let (found, payload) =
            (fields_of(&file), fields_of(&vector(expected["payload"].as_str().unwrap())));
        assert!(!found.is_empty() && payload.starts_with(&found), "{file}");
        let report = audiometa(&["inspect", &file, "--json"]).expect(0).json();
        assert_eq!(report["damaged"], 0, "{file}");
        if let Some(channels) = expected.get("data_channels") {
            assert_eq!(
                (&report["streams"][0]["channel"], &report["audio"]["samples"]),
                (&channels[0], &expected["samples"]),
                "{file}"
            );
        } else {
            assert_eq!(json!(found.len()), expected["st436_elements"], "{file}");
        }
    }
}

#[test]
fn st_436_is_written_as_bmx_writes_it() {
    let scratch = Scratch::new();
    let theirs = vector("rdd6/rdd6/51_xbsi_profile_25.st436");
    audiometa(&[
        "convert",
        &beside(&theirs, ".st436", ".rdd6"),
        &scratch.path("out.st436"),
        "--to-sdid",
        "4",
    ])
    .expect(0);
    assert!(scratch.read("out.st436") == read(&theirs));
}

#[test]
fn st302parse_gives_every_sample() {
    let scratch = Scratch::new();
    for (file, expected) in with_expected("st302") {
        let printed = crate::docs::shell(
            &scratch,
            &format!(
                "gst-launch-1.0 -q filesrc location={file} ! tsdemux ! st302parse ! audioconvert dithering=none \
                 ! audio/x-raw,format=S24LE ! filesink location=out; md5sum out"
            ),
        );
        assert_eq!(printed[..32], expected["pcm_s24le_md5"], "{file}");
    }
}

#[test]
fn the_dolby_segments_of_dbmd_convert_like_rdd_6() {
    let scratch = Scratch::new();
    let (file, expected) = with_expected("dbmd").pop().unwrap();
    audiometa(&["convert", &file, &scratch.path("out.rdd6")]).expect(0);
    let stream = &audiometa(&["inspect", &scratch.path("out.rdd6"), "--json"]).expect(0).json()["streams"]
        [0];
    assert_eq!(stream["first_timecode"], expected["written_not_from_a_peer"]["timecode"]);
    let dump = audiometa(&["dump", &scratch.path("out.rdd6")]).lines().remove(0);
    for program in expected["written_not_from_a_peer"]["programmes"].as_array().unwrap() {
        let segments = dump["segments"].as_array().unwrap();
        let segment = segments
            .iter()
            .find(|segment| {
                segment["subframe"] == 1 && segment["program_id"] == program["program_id"]
            })
            .unwrap();
        for (name, code) in program
            .as_object()
            .unwrap()
            .iter()
            .filter(|(name, _)| !["program_id", "text"].contains(&name.as_str()))
        {
            assert_eq!(&segment[format!("ac3_{name}")], code, "{name}");
        }
        assert_eq!(
            stream["state"]["programs"][program["program_id"].as_u64().unwrap() as usize]["description"],
            program["text"]
        );
    }
}

with_vectors! {
    fn the_recipes_for_as_11_and_st_302_give_their_rdd_6() {
        let scratch = Scratch::new();
        scratch.write("as11.mxf", read(&vector("emission/files/st436_with_video.mxf")));
        scratch.write("feed.ts", read(&vector("emission/st302/dolbye_20bit_25.ts")));
        let manual = std::fs::read_to_string(crate::support::project_file("docs/containers.md")).unwrap();
        crate::docs::shell(&scratch, &manual.split("```").filter_map(|block| block.strip_prefix("sh recording\n")).collect::<String>());
        let converted = |name| {
            audiometa(&["convert", &scratch.path(name), &scratch.path("expected.rdd6")]).expect(0);
            scratch.read("expected.rdd6")
        };
        assert!(scratch.read("feed.rdd6") == converted("feed.ts"));
        let on_air = run(&format!(
            "filesrc location={} ! rawvideoparse format=v210 width=1920 height=1080 ! vancmetaextract name=x x.meta ! fakesink name=out",
            scratch.path("air.v210")
        ));
        assert!(bytes_of(&on_air.take_buffers()) == converted("as11.mxf"));
    }

    fn the_dbmd_of_atmos_masters_reads_as_dolby_lists_it() {
        for (file, expected) in with_expected("dbmd").into_iter().filter(|(file, _)| file.contains("atmos")) {
            let (dbmd, trace) = (&audiometa(&["inspect", &file, "--json"]).expect(0).json()["dbmd"], &expected["mediainfo_trace"]);
            let listing = expected["dolby_parser"].to_string();
            assert_eq!(dbmd["tool"], "Dolby Atmos Conversion Tool 1.9.0");
            assert!(listing.contains(&format!("warp_mode: {}", dbmd["warp_mode"].as_str().unwrap())), "{file}");
            let trims = dbmd["trims"].as_array().unwrap().iter().map(|trim| u8::from(trim["automatic"] == true));
            assert_eq!(json!(trims.collect::<Vec<_>>()), trace["auto_trim"], "{file}");
            let names = ["bypass", "near", "far", "mid", "not_indicated"];
            let modes = trace["binaural_render_mode"].as_array().unwrap().iter().map(|code| names[code.as_u64().unwrap() as usize]);
            assert_eq!(dbmd["binaural_modes"], json!(modes.collect::<Vec<_>>()), "{file}");
        }
    }
}
