use gst::SeekFlags;

use crate::support::pipeline::{Run, failure, run};
use crate::support::rdd6::counts;
use crate::support::{Scratch, mxf};

fn times(buffers: &[gst::Buffer]) -> Vec<u64> {
    buffers.iter().map(|buffer| buffer.pts().unwrap().mseconds()).collect()
}

#[test]
fn pulled_or_pushed_it_gives_every_frame_from_the_origin_on() {
    let scratch = Scratch::new();
    let file = scratch.write("in.mxf", [vec![1; 999], mxf::with_precharge(600, 2)].concat());
    for source in ["", "blocksize=7 ! queue", "blocksize=1000000 ! queue"] {
        let buffers = run(&format!(
            "filesrc location={file} {source} ! mxfancdemux ! vancmetaextract ! fakesink name=out"
        ))
        .take_buffers();
        assert_eq!(counts(&buffers), Vec::from_iter(2..600), "{source}");
        assert_eq!(times(&buffers), Vec::from_iter((0..598).map(|frame| 40 * frame)));
    }
}

#[test]
fn a_seek_lands_on_its_frame_forwards_and_back() {
    let scratch = Scratch::new();
    let mut run = Run::new(&format!(
        "filesrc location={} ! mxfancdemux ! vancmetaextract ! fakesink name=out",
        scratch.write("in.mxf", mxf::with_rdd6(900))
    ));
    for frame in [800, 300, 10] {
        run.settle(gst::State::Paused);
        assert!(run.seek(SeekFlags::FLUSH, 40 * frame + 5..40 * frame + 120));
        run.play_to_end();
        let counts = counts(&run.take_buffers());
        assert!(
            counts.ends_with(&[0, 1, 2].map(|step| frame as u16 + step)) && counts.len() <= 4,
            "{counts:?}"
        );
    }
}

#[test]
fn a_cut_file_plays_as_far_as_it_goes_and_a_missing_track_is_an_error() {
    let scratch = Scratch::new();
    let whole = mxf::with_rdd6(10);
    for source in ["", "! queue"] {
        let cut = run(&format!(
            "filesrc location={} {source} ! mxfancdemux ! fakesink name=out",
            scratch.write("cut.mxf", &whole[..whole.len() - 9])
        ));
        assert_eq!(cut.take_buffers().len(), 9);
        assert!(cut.messages.warnings[0].contains("the file ends within"));
        let error = failure(&format!(
            "filesrc location={} {source} ! mxfancdemux track=1 ! fakesink",
            scratch.write("in.mxf", &whole)
        ));
        assert!(error.contains("track 1 is not one of ST 436"), "{error}");
    }
}
