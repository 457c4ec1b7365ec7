//! Stopping and starting again.

use gstaudiometa::format::rdd6::FrameRateCode::Fps25;

use crate::support::audio::{mix_file, tone};
use crate::support::pipeline::Run;
use crate::support::rdd6::{TINY_VIDEO, serial};
use crate::support::{Scratch, bytes_of};

/// Pipelines that between them have every element, each ending in a sink called `out`.
fn pipelines(scratch: &Scratch) -> Vec<String> {
    let rdd6 = scratch.write("in.rdd6", serial(600, Fps25));
    let pmd = format!("{} ! pmdinsert location={} ! pmdparse name=p", tone(10, 10), mix_file());
    vec![
        format!(
            "filesrc location={} ! mhasparse ! mhasdescriptor ! mhastsmux ! mhastsdemux ! fakesink name=out",
            crate::support::mpegh::scene_file()
        ),
        format!(
            "{pmd} mute=true ! dolbyeparse ! queue ! pmdinsert name=i ! fakesink name=out p.meta ! queue ! i.meta"
        ),
        format!(
            "videotestsrc num-buffers=20 ! {TINY_VIDEO},framerate=25/1 ! vancmetainsert name=i \
         ! vancmetaextract name=x ! queue ! fakesink x.meta ! queue ! fakesink name=out \
         filesrc location={rdd6} ! rdd6parse ! i.meta"
        ),
    ]
}

#[test]
fn a_restart_gives_the_same_output() {
    let scratch = Scratch::new();
    for description in pipelines(&scratch) {
        let mut run = Run::new(&description);
        let mut outputs = [gst::State::Ready, gst::State::Null, gst::State::Null].map(|state| {
            run.play_to_end();
            run.settle(state);
            bytes_of(&run.take_buffers())
        });
        assert_eq!(run.messages.error, None);
        let first = std::mem::take(&mut outputs[0]);
        assert!(
            !first.is_empty() && outputs[1..].iter().all(|again| *again == first),
            "{description}"
        );
    }
}

#[test]
fn video_that_waits_for_metadata_can_be_shut_down() {
    let run = Run::new(
        "videotestsrc ! vancmetainsert name=i ! fakesink name=out appsrc caps=meta/x-rdd6 format=time ! i.meta",
    );
    gst::prelude::ElementExt::set_state(&run.pipeline, gst::State::Playing).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(100));
    run.settle(gst::State::Null);
    assert!(run.take_buffers().is_empty());
}
