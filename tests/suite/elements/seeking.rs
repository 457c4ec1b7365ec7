//! Seeks that move two streams, or that race with a streaming thread.

use gst::SeekFlags;
use gst::prelude::*;
use gstaudiometa::format::rdd6::FrameRateCode::Fps25;
use gstaudiometa::meta::Rdd6Meta;

use crate::support::adm::{DRAMA, master};
use crate::support::pipeline::{Run, wait_until};
use crate::support::rdd6::{TINY_VIDEO, counts, programme_file, serial, video};
use crate::support::{Scratch, bytes_of};

/// Prerolled video from the source `video`, which meets frames from the source `metadata`.
fn two_sources(scratch: &Scratch, frames: usize) -> Run {
    let input = scratch.write("in.rdd6", serial(frames, Fps25));
    let run = Run::new(&format!(
        "videotestsrc name=video ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert name=i ! vancmetaextract ! fakesink name=out \
         filesrc name=metadata location={input} ! rdd6parse ! i.meta"
    ));
    run.settle(gst::State::Paused);
    run.take_buffers();
    run
}

/// Makes a source take its time over each seek, as on a busy machine, so that the other runs ahead.
fn delay_seeks(source: &gst::Element) {
    source.src_pads()[0].add_probe(gst::PadProbeType::EVENT_UPSTREAM, |_, info| {
        if info.event().is_some_and(|event| event.type_() == gst::EventType::Seek) {
            std::thread::sleep(std::time::Duration::from_millis(30));
        }
        gst::PadProbeReturn::Ok
    });
}

/// Plays a span in milliseconds three times without a break, with each source in turn the slower.
#[track_caller]
fn assert_each_lap_has(frames: usize, span: std::ops::Range<u64>, expected: &[u16]) {
    for slow in ["video", "metadata"] {
        let scratch = Scratch::new();
        let mut run = two_sources(&scratch, frames);
        delay_seeks(&run.element(slow));
        for flags in [SeekFlags::FLUSH | SeekFlags::SEGMENT, SeekFlags::SEGMENT] {
            assert!(run.seek(flags, span.clone()));
            run.play_to_end_of_segment();
        }
        assert!(run.seek(SeekFlags::empty(), span.clone()));
        run.play_to_end();
        let mut found = counts(&run.take_buffers());
        found.dedup();
        assert_eq!(found, expected.repeat(3), "slow {slow}");
    }
}

#[test]
fn a_seek_moves_video_and_metadata_together() {
    for slow in ["video", "metadata"] {
        let scratch = Scratch::new();
        let mut run = two_sources(&scratch, 1000);
        delay_seeks(&run.element(slow));
        for second in [30, 2, 39] {
            run.settle(gst::State::Paused);
            assert!(run.seek(SeekFlags::FLUSH, 1000 * second..1000 * second + 110));
            run.play_to_end();
            let expected = [0, 1, 2].map(|frame| 25 * second as u16 + frame);
            assert_eq!(counts(&run.take_buffers()), expected, "slow {slow}");
        }
    }
}

#[test]
fn a_looping_segment_keeps_its_metadata() {
    assert_each_lap_has(100, 1000..1080, &[25, 26]);
}

#[test]
fn a_loop_may_outlast_its_metadata() {
    assert_each_lap_has(27, 1000..1200, &[25, 26]);
    assert_each_lap_has(10, 1000..1200, &[]);
}

#[test]
fn a_seek_that_the_video_refuses_leaves_the_metadata_where_it_is() {
    let scratch = Scratch::new();
    let mut run = Run::new(&format!(
        "appsrc name=video format=time caps={TINY_VIDEO},framerate=25/1 ! vancmetainsert name=i ! vancmetaextract ! fakesink name=out \
         filesrc location={} ! rdd6parse ! i.meta",
        scratch.write("in.rdd6", serial(100, Fps25))
    ));
    let source = run.element("video");
    let push = |index| source.emit_by_name::<gst::FlowReturn>("push-buffer", &[&video(index, &[])]);
    run.pipeline.set_state(gst::State::Paused).unwrap();
    push(0).into_result().unwrap();
    run.settle(gst::State::Paused);
    assert!(!run.seek(SeekFlags::FLUSH, 2000..3000));
    push(1).into_result().unwrap();
    let _ = source.emit_by_name::<gst::FlowReturn>("end-of-stream", &[]);
    run.play_to_end();
    assert_eq!(counts(&run.take_buffers()), [0, 1]);
}

#[test]
fn a_seek_without_a_flush_may_come_after_the_metadata_has_ended() {
    let scratch = Scratch::new();
    let mut run = two_sources(&scratch, 3);
    assert!(run.seek(SeekFlags::FLUSH | SeekFlags::SEGMENT, 0..1 << 40));
    run.settle(gst::State::Playing);
    wait_until("the metadata has ended", || run.counter("i", "input-stopped") > 0);
    delay_seeks(&run.element("video"));
    assert!(run.seek(SeekFlags::empty(), 0..80));
    run.play_to_end();
    assert_eq!(run.take_buffers().last().unwrap().pts().unwrap().seconds(), 0);
}

#[test]
fn one_source_may_feed_both_pads() {
    let mut run = Run::new(&format!(
        "videotestsrc ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert location={} ! vancmetaextract name=x strip=true \
         ! vancmetainsert name=i sdid=4 ! vancmetaextract sdid=4 ! fakesink name=out x.meta ! i.meta",
        programme_file()
    ));
    run.settle(gst::State::Paused);
    run.take_buffers();
    assert!(run.seek(SeekFlags::FLUSH, 1000..1110));
    run.play_to_end();
    let output = run.take_buffers();
    let is_new = |buffer| Rdd6Meta::all(buffer).any(|meta| meta.sdid == Some(4) && !meta.duplicate);
    assert_eq!(output.iter().map(|buffer| is_new(buffer)).collect::<Vec<_>>(), [true; 3]);
}

#[test]
fn a_seek_into_a_frame_keeps_each_picture_with_its_metadata() {
    let scratch = Scratch::new();
    let mut run = two_sources(&scratch, 100);
    for start in [1010, 130, 2020, 90, 1239] {
        run.settle(gst::State::Paused);
        assert!(run.seek(SeekFlags::FLUSH, start..start + 200));
        run.play_to_end();
        let output = run.take_buffers();
        let pictures = output.iter().map(|buffer| (buffer.pts().unwrap().mseconds() / 40) as u16);
        assert_eq!(counts(&output), pictures.collect::<Vec<_>>(), "from {start} ms");
    }
}

#[test]
fn a_seek_outlives_the_segment_of_the_one_before() {
    let scratch = Scratch::new();
    let input = scratch.write("in.rdd6", serial(1, Fps25).repeat(100));
    let mut run =
        Run::new(&format!("filesrc name=file location={input} ! rdd6parse ! fakesink name=out"));
    run.play_to_end();
    run.take_buffers();
    let earlier = gst::event::Segment::new(&gst::FormattedSegment::<gst::format::Bytes>::new());
    run.element("file").src_pads()[0].add_probe(
        gst::PadProbeType::EVENT_UPSTREAM,
        move |pad, info| {
            if let Some(gst::EventView::Seek(seek)) = info.event().map(|event| event.view())
                && seek.get().3.format() == gst::Format::Bytes
            {
                let flush = [gst::event::FlushStart::new(), gst::event::FlushStop::new(true)];
                flush
                    .into_iter()
                    .chain([earlier.clone()])
                    .for_each(|event| _ = pad.push_event(event));
            }
            gst::PadProbeReturn::Ok
        },
    );
    run.settle(gst::State::Paused);
    assert!(run.seek(SeekFlags::FLUSH, 2000..2080));
    run.play_to_end();
    let times = run.take_buffers().into_iter().map(|buffer| buffer.pts().unwrap().mseconds());
    assert_eq!(times.collect::<Vec<_>>(), [2000, 2040]);
}

#[test]
fn a_seek_after_the_end_writes_the_file_again() {
    let scratch = Scratch::new();
    let file = master(&scratch, DRAMA);
    let mut run =
        Run::new(&format!("filesrc location={file} ! bw64parse ! bw64mux ! fakesink name=out"));
    run.play_to_end();
    let first = bytes_of(&run.take_buffers());
    run.settle(gst::State::Paused);
    assert!(run.seek(SeekFlags::FLUSH, 0..1000));
    run.play_to_end();
    assert_eq!(run.messages.error, None);
    assert!(first.len() > 720_000 && bytes_of(&run.take_buffers()) == first);
}

#[test]
fn a_loop_without_a_stop_stays_aligned_whichever_stream_is_longer() {
    for frames in [3, 8] {
        let scratch = Scratch::new();
        let film = scratch.path("in.mkv");
        crate::support::pipeline::run(&format!(
            "videotestsrc num-buffers=5 ! video/x-raw,format=GRAY8,width=16,height=16,framerate=25/1 \
             ! matroskamux ! filesink location={film}"
        ));
        let run = Run::new(&format!(
            "filesrc location={film} ! matroskademux \
             ! vancmetainsert name=i hold=0 ! vancmetaextract ! fakesink name=out \
             filesrc location={} ! rdd6parse ! i.meta",
            scratch.write("in.rdd6", serial(frames, Fps25))
        ));
        run.settle(gst::State::Paused);
        for flags in [SeekFlags::FLUSH, SeekFlags::empty(), SeekFlags::empty(), SeekFlags::empty()]
        {
            run.take_buffers();
            run.pipeline.seek_simple(flags | SeekFlags::SEGMENT, gst::ClockTime::ZERO).unwrap();
            run.play_to_end_of_segment();
            let expected = Vec::from_iter(0..frames.min(5) as u16);
            assert_eq!(counts(&run.take_buffers()), expected, "{frames} frames");
        }
    }
}
