//! Masters of 2 GB: 50 Mbit/s of MPEG-2, and eight mono tracks with PMD split over the last two.

use crate::measure::{Bench, launch};

const SECONDS: u32 = 270;

pub fn run(bench: &Bench) {
    bench.prepare(&launch(&format!(
        "audiotestsrc wave=pink-noise num-buffers={} samplesperbuffer=1920 \
         ! audio/x-raw,format=S24LE,rate=48000,channels=8,channel-mask=(bitmask)0 \
         ! pmdinsert location=examples/mix.xml ! wavenc ! filesink location=in.wav",
        25 * SECONDS
    )));
    bench.prepare("ffmpeg -y -v error -f lavfi -i testsrc=s=720x576:r=25:d=2 -pix_fmt yuv422p -g 1 -b:v 50M -minrate 50M -maxrate 50M -bufsize 2M -c:v mpeg2video short.mov");
    let tracks: String = (0..8)
        .map(|channel| format!(" -map 1:a -filter:a:{channel} pan=mono|c0=c{channel}"))
        .collect();
    for name in ["in.mxf", "in.mov"] {
        bench.prepare(&format!("ffmpeg -y -v error -stream_loop -1 -i short.mov -i in.wav -map 0:v{tracks} -c:v copy -c:a pcm_s24le -t {SECONDS} {name}"));
        bench.compare(
            &format!("{name} ({} MB)", bench.path(name).metadata().unwrap().len() / 1_000_000),
            &[
                ("`mediainfo --ParseSpeed=1`", format!("mediainfo --ParseSpeed=1 {name}")),
                ("`audiometa inspect`", format!("audiometa inspect {name}")),
            ],
        );
        std::fs::remove_file(bench.path(name)).unwrap();
    }
}
