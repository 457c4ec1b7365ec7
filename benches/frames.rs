//! What elements add to each frame in a steady stream, beside as many `identity` elements.

use std::time::Instant;

use gst_check::Harness;

const FRAMES: usize = 5000;
const RUNS: usize = 15;
const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

/// Frames at 25 fps that share one piece of memory.
fn blank(bytes: usize) -> Vec<gst::Buffer> {
    let first = gst::Buffer::from_mut_slice(vec![0; bytes]);
    let frame = |index| {
        let mut buffer = first.copy();
        buffer.make_mut().set_pts(gst::ClockTime::from_mseconds(40 * index));
        buffer.make_mut().set_duration(gst::ClockTime::from_mseconds(40));
        buffer
    };
    (0..FRAMES as u64).map(frame).collect()
}

fn harness(elements: &str, caps: &str) -> Harness {
    let mut harness = Harness::new_parse(elements);
    harness.set_src_caps_str(caps);
    harness
}

fn through(elements: &str, caps: &str, input: Vec<gst::Buffer>) -> Vec<gst::Buffer> {
    let mut harness = harness(elements, caps);
    input.into_iter().for_each(|buffer| _ = harness.push(buffer).unwrap());
    std::iter::from_fn(|| harness.try_pull()).collect()
}

/// The least of several runs, with the freeing of the buffers.
fn microseconds(elements: &str, caps: &str, input: &[gst::Buffer]) -> f64 {
    let once = |_| {
        let (mut harness, mut elapsed) = (harness(elements, caps), 0.0);
        harness.set_drop_buffers(true);
        // In small batches, so that the buffers are in the cache as they would be in a pipeline.
        for batch in input.chunks(50) {
            let (batch, start) =
                (batch.iter().map(|buffer| buffer.copy()).collect::<Vec<_>>(), Instant::now());
            batch.into_iter().for_each(|buffer| _ = harness.push(buffer).unwrap());
            elapsed += start.elapsed().as_secs_f64();
        }
        1e6 * elapsed / input.len() as f64
    };
    (0..RUNS).map(once).fold(f64::INFINITY, f64::min)
}

fn compare(name: &str, elements: &str, caps: &str, input: &[gst::Buffer]) {
    let floor = vec!["identity"; elements.split('!').count()].join(" ! ");
    let [ours, floor] = [elements, &floor].map(|elements| microseconds(elements, caps, input));
    println!("| {name} | {ours:.1} µs | {floor:.1} µs | {:.1} µs |", ours - floor);
}

fn main() {
    gst::init().unwrap();
    gstaudiometa::plugin_register_static().unwrap();
    println!("| | A frame | `identity` | Added |\n|---|---|---|---|");
    let vanc = format!("vancmetainsert location={EXAMPLES}/programme.xml ! vancmetaextract");
    let video = |width: usize, height| {
        format!("video/x-raw,format=v210,width={width},height={height},framerate=25/1")
    };
    for (width, height) in [(720, 576), (1920, 1080), (7680, 4320)] {
        compare(
            &format!("`vancmetainsert ! vancmetaextract`, {width}×{height}"),
            &vanc,
            &video(width, height),
            &blank(width * height * 8 / 3),
        );
    }
    let audio = "audio/x-raw,format=S24LE,rate=48000,channels=2,layout=interleaved";
    let pmd = format!("pmdinsert location={EXAMPLES}/mix.xml ! pmdparse");
    let sources = [
        ("rdd6", video(720, 576), through(&vanc, &video(720, 576), blank(720 * 576 * 8 / 3))),
        ("pmd", audio.into(), through(&pmd, audio, blank(6 * 1920))),
        (
            "adm",
            audio.into(),
            through(
                &format!("{pmd} ! audiometaconvert to=adm ! sadminsert ! sadmparse"),
                audio,
                blank(6 * 1920),
            ),
        ),
    ];
    for (from, caps, input) in &sources {
        for (to, ..) in sources.iter().filter(|(to, ..)| to != from) {
            compare(
                &format!("`audiometaconvert`, {from} to {to}"),
                &format!("audiometaconvert to={to}"),
                caps,
                input,
            );
        }
    }
}
