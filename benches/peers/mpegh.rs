//! MPEG-H in a transport stream of 200 MB and of 2 GB, beside video and alone.

use std::io::Write;

use gstaudiometa::format::mpegh::Parser;

use crate::measure::{Bench, launch};

/// Frames of 700 bytes, which is 260 kbit/s, with a random access point every half second.
fn write_audio(bench: &Bench, seconds: usize) {
    let mut parser = Parser::default();
    parser.push(include_bytes!("../../examples/scene.mhas"));
    let entry = parser.pop().unwrap().unwrap().bytes;
    let frame = [&(0x4800u16 + 700).to_be_bytes()[..], &[0x55; 700]].concat();
    let half_second = [entry, frame.repeat(23)].concat();
    let mut file = std::fs::File::create(bench.path("audio.mhas")).unwrap();
    (0..seconds * 125 / 64).for_each(|_| file.write_all(&half_second).unwrap());
}

pub fn run(bench: &Bench) {
    const MUX: &str = "filesrc location=audio.mhas ! mhasparse ! mhasdescriptor ! mhastsmux name=m ! filesink location=in.ts";
    for (title, seconds, has_video) in [
        ("200 MB with 8 Mbit/s of video", 190, true),
        ("2 GB with video", 1900, true),
        ("200 MB of audio alone", 3900, false),
    ] {
        write_audio(bench, seconds);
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
                (
                    "`mhastsdemux ! mhasparse ! mhasdescriptor`",
                    read("mhastsdemux ! mhasparse ! mhasdescriptor"),
                ),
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
