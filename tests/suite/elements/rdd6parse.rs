use gst::ClockTime;
use gst::prelude::*;
use gstaudiometa::format::rdd6::FrameRateCode::{Fps25, Fps29_97};

use crate::support::pipeline::{Bench, Run, failure, run};
use crate::support::rdd6::{counts, serial};
use crate::support::{Scratch, bytes_of, timed};

const FRAME: usize = 132;

fn times(buffers: &[gst::Buffer]) -> Vec<u64> {
    buffers.iter().map(|buffer| buffer.pts().unwrap().mseconds()).collect()
}

#[test]
fn a_file_joined_mid_frame_gives_the_same_frames_in_buffers_of_any_size() {
    let (scratch, stream) = (Scratch::new(), serial(31, Fps29_97));
    let file = scratch.write("in", &stream[50..]);
    for size in [1, 7, 132, 4096] {
        let run = run(&format!(
            "filesrc location={file} blocksize={size} ! rdd6parse ! fakesink name=out"
        ));
        let buffers = run.take_buffers();
        assert_eq!(bytes_of(&buffers), stream[FRAME..]);
        assert_eq!(counts(&buffers), (1..31).collect::<Vec<_>>());
        assert_eq!(
            buffers[29].pts().opt_add(buffers[29].duration()),
            Some(ClockTime::from_mseconds(1001))
        );
        assert_eq!(run.messages.warnings, [""; 0]);
    }
}

#[test]
fn the_typefinder_knows_a_stream_and_leaves_other_files() {
    let scratch = Scratch::new();
    for stream in [&serial(1, Fps25)[..], &serial(99, Fps25)[50..]] {
        let file = scratch.write("in", stream);
        let run = run(&format!("filesrc location={file} ! typefind name=find ! fakesink"));
        assert_eq!(run.element("find").property::<gst::Caps>("caps").to_string(), "meta/x-rdd6");
    }
    let file = scratch.write("other", [0xcf, 0xfc, 0x01].repeat(999));
    assert!(failure(&format!("filesrc location={file} ! typefind ! fakesink")).contains("type"));
}

#[test]
fn a_damaged_frame_is_counted_and_keeps_its_time() {
    let (mut bench, mut stream) = (Bench::new("rdd6parse", "meta/x-rdd6"), serial(4, Fps25));
    stream[FRAME + 20] ^= 1;
    let buffers = bench.pass([gst::Buffer::from_slice(stream)]);
    assert_eq!((counts(&buffers), times(&buffers)), (vec![0, 2, 3], vec![0, 80, 120]));
    assert!(buffers[1].flags().contains(gst::BufferFlags::DISCONT));
    assert_eq!(["frames", "damaged", "count-gaps"].map(|name| bench.counter(name)), [3, 1, 1]);
    assert!(bench.messages().warnings[0].starts_with("byte 132: segment 1 has checksum"));
}

#[test]
fn arrival_times_from_a_serial_port_are_smoothed_and_outages_kept() {
    let mut bench = Bench::new("rdd6parse", "meta/x-rdd6");

    let stream = serial(5, Fps25);
    let arrived = |bytes: &[u8], time| {
        let mut buffer = timed(bytes, time, 0);
        buffer.make_mut().set_duration(None);
        buffer
    };
    let pieces = stream
        .chunks(FRAME)
        .zip([1000, 1043, 1078, 3000, 3041])
        .flat_map(|(frame, time)| [arrived(&frame[..60], time), arrived(&frame[60..], time + 20)]);
    assert_eq!(times(&bench.pass(pieces)), [1000, 1040, 1080, 3000, 3040]);
    assert_eq!(bench.messages().events(), [("acquired", 1000), ("lost", 3000), ("acquired", 3000)]);
    assert_eq!(bench.harness.query_latency(), Some(ClockTime::from_mseconds(40)));
}

#[test]
fn frames_come_out_of_a_pipe_before_it_is_closed() {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    let (reader, mut writer) = std::io::pipe().unwrap();
    let run = Run::new(&format!(
        "fdsrc fd={} do-timestamp=true ! rdd6parse ! fakesink name=out",
        reader.as_raw_fd()
    ));
    writer.write_all(&serial(1, Fps25)).unwrap();
    run.settle(gst::State::Playing);
    assert_eq!(counts(&run.take_buffers()), [0]);
}

#[test]
fn no_frame_is_made_across_a_flush_or_a_discontinuity() {
    let (mut bench, stream) = (Bench::new("rdd6parse", "meta/x-rdd6"), serial(5, Fps25));
    let piece = |start: usize, end: usize| gst::Buffer::from_slice(stream[start..end].to_vec());
    assert!(bench.pass([piece(0, 91)]).is_empty());
    bench.flush();
    let mut resumed = piece(3 * FRAME + 91, 5 * FRAME);
    resumed.make_mut().set_flags(gst::BufferFlags::DISCONT);
    assert_eq!(counts(&bench.pass([piece(91, 2 * FRAME + 91), resumed])), [1, 4]);
    bench.gap(200, 1000);
    assert_eq!(bench.messages().events().last(), Some(&("lost", 1200)));
}

#[test]
fn a_file_has_a_duration_and_can_be_sought() {
    let scratch = Scratch::new();
    let file = scratch.write("in", serial(100, Fps25));
    let mut run = Run::new(&format!("filesrc location={file} ! rdd6parse ! fakesink name=out"));
    run.settle(gst::State::Paused);
    assert_eq!(run.pipeline.query_duration(), Some(ClockTime::from_seconds(4)));
    run.take_buffers();
    run.pipeline.seek_simple(gst::SeekFlags::FLUSH, ClockTime::from_mseconds(3930)).unwrap();
    run.play_to_end();
    let buffers = run.take_buffers();
    assert_eq!((counts(&buffers), times(&buffers)), (vec![98, 99], vec![3920, 3960]));
}

#[test]
fn a_file_without_frames_is_an_error() {
    let error = failure(
        "fakesrc num-buffers=2 sizetype=fixed sizemax=50 filltype=pattern ! rdd6parse ! fakesink",
    );
    assert_eq!(error, "there is no RDD 6 frame in 100 bytes");
}
