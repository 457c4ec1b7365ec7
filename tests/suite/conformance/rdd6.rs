use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st291::Packet;
use gstaudiometa::carriage::st2020::Mapped;
use gstaudiometa::format::rdd6::{Document, Frame, Parser};
use serde_json::{Value, json};

use super::{assert_holds, read, read_json, read_text, vectors};
use crate::support::command::{audiometa, json_lines};
use crate::support::pipeline::{Bench, pull_all};
use crate::support::rdd6::{TINY_VIDEO, video};
use crate::support::{Scratch, bytes_of};

fn streams(suffix: &str) -> Vec<String> {
    [vectors("rdd6/rdd6", suffix), super::other_projects_vectors("rdd6/bmx-samples", suffix)]
        .concat()
}

/// The file of the same stream with another suffix.
fn sibling(path: &str, suffix: &str) -> String {
    let name = path.rfind('/').unwrap();
    format!("{}{suffix}", &path[..name + path[name..].find('.').unwrap()])
}

fn frames_of(bytes: &[u8]) -> Vec<Frame> {
    let mut parser = Parser::default();
    parser.push(bytes);
    std::iter::from_fn(|| parser.pop()).map(|parsed| parsed.unwrap().frame).collect()
}

fn listed_packet(line: &Value) -> Packet {
    let [did, sdid] = ["did", "sdid"].map(|key| line[key].as_u64().unwrap() as u8);
    Packet::new(did, sdid, &hex::decode(line["udw"].as_str().unwrap()).unwrap()).unwrap()
}

fn only(line: &Value, keys: &[&str]) -> Value {
    keys.iter().map(|&key| (key, line[key].clone())).collect()
}

fn rows_of(path: &str, packing: Packing, width: usize) -> Vec<Value> {
    let mut codec = LineCodec::new(packing, width);
    let mut found = Vec::new();
    for (row, bytes) in read(path).chunks(codec.row_bytes()).enumerate() {
        let mut packets = Vec::new();
        codec.read(bytes, &mut packets);
        found.extend(packets.iter().map(|packet| {
            let udw = hex::encode(packet.data().unwrap());
            json!({"row": row, "offset": packet.position.offset, "did": packet.did(), "sdid": packet.sdid(), "udw": udw})
        }));
    }
    found
}

fn width_in(path: &str) -> usize {
    sibling(path, "").rsplit('_').next().unwrap().parse().unwrap()
}

#[test]
fn documents_play_out_as_bmx_plays_them() {
    for file in streams(".readback.xml") {
        let document = Document::from_xml(&read_text(&file)).unwrap();
        assert_eq!(document.to_xml().unwrap(), read_text(&file), "{file}");
        let mut expected = frames_of(&read(&sibling(&file, ".rdd6")));
        if ["dynamic", "all_configs", "timecode_df"].iter().any(|name| file.contains(name)) {
            // These were written from a new document for each frame.
            expected.truncate(1);
        }
        assert_eq!(document.playout().take(expected.len()).collect::<Vec<_>>(), expected, "{file}");

        let source = Document::from_xml(&read_text(&sibling(&file, ".in.xml"))).unwrap();
        assert_eq!(source.state(), document.state(), "{file}");
    }
}

#[test]
fn method_b_packets_are_those_of_bmx() {
    for file in streams(".expected.json") {
        let lines = json_lines(&read_text(&sibling(&file, ".anc.jsonl")));
        let expected: Vec<_> = lines.iter().map(listed_packet).collect();
        let frames = frames_of(&read(&sibling(&file, ".rdd6")));
        let ours = frames
            .iter()
            .flat_map(|frame| Mapped::new(frame).unwrap().method_b(expected[0].sdid()).unwrap());
        assert_eq!(ours.collect::<Vec<_>>(), expected, "{file}");
    }
}

#[test]
fn our_rows_are_those_of_libklvanc() {
    for file in vectors("rdd6/vanc", ".v210").into_iter().filter(|file| file.contains("klvanc")) {
        let mut codec = LineCodec::new(Packing::V210, width_in(&file));
        for expected in read(&file).chunks(codec.row_bytes()) {
            let (mut packets, mut row) = (Vec::new(), vec![0; expected.len()]);
            codec.read(expected, &mut packets);
            codec.write(&mut row, &packets).unwrap();
            // The last group of 1280 pixels is partly padding, which libklvanc leaves zero.
            let whole_groups = width_in(&file) / 6 * 16;
            assert!(row[..whole_groups] == expected[..whole_groups], "{file}");
        }
    }
}

#[test]
fn packets_of_both_methods_give_the_serial_stream() {
    for file in streams(".anc.jsonl") {
        let lines = json_lines(&read_text(&file));
        let mut bench = Bench::new("vancmetaextract", TINY_VIDEO);
        let mut pad = bench.meta_output("meta");
        let frames = lines.chunk_by(|a, b| a["frame"] == b["frame"]);
        bench.pass((0..).zip(frames).map(|(index, lines)| {
            video(index, &lines.iter().map(listed_packet).collect::<Vec<_>>())
        }));
        let with_nulls =
            std::fs::read(sibling(&file, ".nulls.rdd6")).ok().filter(|_| file.contains("method-a"));
        let expected = with_nulls.unwrap_or_else(|| read(&sibling(&file, ".rdd6")));
        assert_eq!(bytes_of(&pull_all(&mut pad)), expected, "{file}");
        assert_eq!(bench.messages().warnings, [""; 0], "{file}");
    }
}

#[test]
fn rows_written_by_gstreamer_and_libklvanc_are_read() {
    for (suffix, packing) in [(".v210", Packing::V210), (".uyvy", Packing::Uyvy)] {
        for file in vectors("rdd6/vanc", suffix) {
            let listed = json_lines(&read_text(&format!("{file}.jsonl")));
            let expected: Vec<_> = listed
                .iter()
                .map(|line| only(line, &["row", "offset", "did", "sdid", "udw"]))
                .collect();
            assert_eq!(rows_of(&file, packing, width_in(&file)), expected, "{file}");
        }
    }
}

#[test]
fn every_file_dumps_to_its_expected_codes() {
    for file in
        [streams(".rdd6"), vectors("rdd6/rdd6", ".mxf"), vectors("rdd6/rdd6", ".st436")].concat()
    {
        let dump = audiometa(&["dump", &file]).expect(0).lines();
        assert_holds(
            &json!({"frames": dump}),
            &read_json(&sibling(&file, ".expected.json")),
            &file,
        );
        audiometa(&["validate", &file]).expect(0);
    }
}

#[test]
fn serial_files_rewrite_byte_for_byte() {
    let scratch = Scratch::new();
    for file in streams(".rdd6") {
        audiometa(&["convert", &file, &scratch.path("out.rdd6")]).expect(0);
        assert_eq!(scratch.read("out.rdd6"), read(&file), "{file}");
    }
}

with_vectors! {
    fn captures_give_their_packets() {
        for file in vectors("rdd6/captures", ".v210") {
            let found =
                rows_of(&file, Packing::V210, if file.contains("720p") { 1280 } else { 1920 });
            let listed = json_lines(&read_text(&sibling(&file, ".anc.jsonl")));
            let expected = listed.iter().map(|line| only(line, &["offset", "did", "sdid", "udw"]));
            assert_holds(&found.into(), &expected.collect(), &file);
        }
        for file in [vectors("rdd6/captures", ".ts"), vectors("rdd6/captures", ".pcap")].concat() {
            let listed = json_lines(&read_text(&sibling(&file, ".anc.jsonl")));
            let expected = listed
                .iter()
                .map(|line| only(line, &["frame", "line", "c", "hoffset", "did", "sdid", "udw"]));
            let dump = audiometa(&["dump", "--packets", &file]).expect(listed.is_empty().into());
            assert_holds(&dump.lines().into(), &expected.collect(), &file);
        }
    }
}
