//! MPEG-H in transport streams: the cost of an access unit, and of files of 200 MB and 2 GB.

use std::io::Write;

use gstaudiometa::format::mpegh::Parser;

use crate::measure::{Bench, launch};

const MUX: &str = "filesrc location=audio.mhas ! mhasparse ! mhasdescriptor ! mhastsmux name=m ! filesink location=in.ts";
const ELEMENTS: &str = "mhastsdemux ! mhasparse ! mhasdescriptor";
const UNITS_IN_HALF_A_SECOND: usize = 24;

/// Frames of 700 bytes, which is 260 kbit/s, with a random access point every half second. If the
/// config `changes`, every other one has another level.
fn write_audio(bench: &Bench, seconds: usize, changes: bool) {
    let mut parser = Parser::default();
    parser.push(include_bytes!("../../examples/scene.mhas"));
    let entry = parser.pop().unwrap().unwrap().bytes;
    let config = parser.setups()[0].config_bytes();
    let level_at = entry.windows(config.len()).position(|bytes| bytes == config).unwrap();
    let frame = [&(0x4800u16 + 700).to_be_bytes()[..], &[0x55; 700]].concat();
    let mut half_second = [entry, frame.repeat(UNITS_IN_HALF_A_SECOND - 1)].concat();
    let mut file = std::fs::File::create(bench.path("audio.mhas")).unwrap();
    for _ in 0..half_seconds(seconds) {
        file.write_all(&half_second).unwrap();
        half_second[level_at] ^= u8::from(changes);
    }
}

/// Twenty-four frames of 1024 samples are a little over half a second.
fn half_seconds(seconds: usize) -> usize {
    seconds * 125 / 64
}

/// As many frames of AAC, of the same size, one to a PES packet. Nothing looks past their headers.
fn write_aac(bench: &Bench, seconds: usize) {
    // ADTS: low complexity, 48 kHz, stereo, 704 bytes.
    const HEADER: [u8; 7] = [0xff, 0xf1, 0x4c, 0x80, 0x58, 0x1f, 0xfc];
    let frame = [&HEADER[..], &[0x55; 704 - HEADER.len()]].concat();
    let half_second = frame.repeat(UNITS_IN_HALF_A_SECOND);
    let mut file = std::fs::File::create(bench.path("audio.aac")).unwrap();
    for _ in 0..half_seconds(seconds) {
        file.write_all(&half_second).unwrap();
    }
    bench.prepare(&launch(
        "filesrc location=audio.aac ! aacparse ! mpegtsmux ! filesink location=aac.ts",
    ));
}

pub fn units(bench: &Bench) {
    const SECONDS: usize = 3600;
    write_aac(bench, SECONDS);
    for (title, changes) in [("one config", false), ("a new config every half second", true)] {
        write_audio(bench, SECONDS, changes);
        bench.prepare(&launch(MUX));
        let read =
            |file, rest: &str| launch(&format!("filesrc location={file} ! {rest} ! fakesink"));
        let units = half_seconds(SECONDS) * UNITS_IN_HALF_A_SECOND;
        let unit_bytes = bench.path("in.ts").metadata().unwrap().len() / units as u64;
        let cut =
            format!("chopmydata min-size={unit_bytes} max-size={unit_bytes} ! identity ! identity");
        bench.compare(
            &format!("An hour of audio with {title}"),
            &[
                ("`tsdemux ! aacparse`", read("aac.ts", "tsdemux ! aacparse")),
                ("Reading the MPEG-H stream, and no more", read("in.ts", "identity")),
                (
                    "The same, cut blindly into as many buffers, and two `identity`",
                    read("in.ts", &cut),
                ),
                ("`mhastsdemux ! mhasparse`", read("in.ts", "mhastsdemux ! mhasparse")),
                ("The same with `mhasdescriptor`", read("in.ts", ELEMENTS)),
                ("The same with `blocksize=65536`", read("in.ts blocksize=65536", ELEMENTS)),
            ],
        );
    }
}

pub fn files(bench: &Bench) {
    for (title, seconds, has_video) in [
        ("200 MB with 8 Mbit/s of video", 190, true),
        ("2 GB with video", 1900, true),
        ("200 MB of audio alone", 3900, false),
    ] {
        write_audio(bench, seconds, false);
        let video = format!(
            "videotestsrc num-buffers={} ! video/x-raw,width=64,height=64,framerate=25/1 \
             ! x264enc bitrate=8000 speed-preset=ultrafast option-string=nal-hrd=cbr ! mpegtsmux alignment=7 ! m.ts",
            25 * seconds
        );
        bench.prepare(&launch(&format!("{MUX} {}", if has_video { &video } else { "" })));
        let title =
            format!("{title} ({} MB)", bench.path("in.ts").metadata().unwrap().len() / 1_000_000);
        let read = |rest| launch(&format!("filesrc location=in.ts ! {rest} ! fakesink"));
        bench.compare(
            &title,
            &[
                ("`tsparse` alone", read("tsparse")),
                ("`mhastsdemux ! mhasparse ! mhasdescriptor`", read(ELEMENTS)),
            ],
        );
        bench.compare(
            &title,
            &[
                ("`mediainfo --ParseSpeed=1`", "mediainfo --ParseSpeed=1 in.ts".into()),
                ("`audiometa inspect`", "audiometa inspect in.ts".into()),
            ],
        );
    }
}
