//! Rendering moving objects to 4+5+0, beside the EBU ADM Renderer and the cost of the files alone.

use crate::measure::{Bench, launch};
use crate::scene::{Scene, Style};

const BLOCKS_PER_SECOND: usize = 10;
/// Ten channels of 24 bits at 48 kHz.
const OUTPUT_BYTES_PER_SECOND: usize = 10 * 3 * 48_000;
/// The peer takes minutes over anything longer.
const PEER_SECONDS: usize = 30;

pub fn run(bench: &Bench) {
    render(bench, Style::Polar, 16, PEER_SECONDS);
    render(bench, Style::Polar, 16, 300);
    render(bench, Style::Atmos, 118, 60);
}

fn render(bench: &Bench, style: Style, objects: usize, seconds: usize) {
    let blocks = BLOCKS_PER_SECOND * seconds;
    let scene = Scene { style, objects, blocks, block_ms: 1000 / BLOCKS_PER_SECOND };
    write_master(bench, scene, seconds);
    let pipeline = "filesrc location=in.wav ! bw64parse ! audiometarender layout=4+5+0 ! fakesink";
    let output_bytes = OUTPUT_BYTES_PER_SECOND * seconds;
    let mut rows = vec![
        ("`audiometa render`", "audiometa render in.wav out.wav --layout 4+5+0".into()),
        ("`bw64parse ! audiometarender`", launch(pipeline)),
        ("`dd`, reading the input", "dd status=none bs=128K if=in.wav of=/dev/null".into()),
        (
            "`dd`, writing as much as the output",
            format!(
                "dd status=none bs=128K if=/dev/zero of=out.wav iflag=count_bytes count={output_bytes}"
            ),
        ),
    ];
    if seconds <= PEER_SECONDS {
        rows.push(("`ear-render`", "ear-render -s 4+5+0 in.wav out.wav".into()));
    }
    let kind = if style == Style::Atmos { "An Atmos master: a bed and " } else { "" };
    let title = format!(
        "{kind}{objects} objects, each moving ten times a second, for {seconds} s to 4+5+0"
    );
    if let Some(live) = bench.compare(&title, &rows)[1] {
        println!(
            "\nOne core renders {:.0} objects live.",
            (objects * seconds) as f64 / live.seconds
        );
    }
}

/// Writes `in.wav`, whose audio is noise.
fn write_master(bench: &Bench, scene: Scene, seconds: usize) {
    scene.write(&bench.path("in.xml")).unwrap();
    let tracks = scene.tracks();
    let noise = format!(
        "audiotestsrc wave=white-noise volume=0.05 samplesperbuffer=48000 num-buffers={seconds} ! audio/x-raw,format=S24LE,rate=48000,channels={tracks},channel-mask=(bitmask)0"
    );
    bench
        .prepare(&launch(&format!("{noise} ! bw64mux location=in.xml ! filesink location=in.wav")));
}
