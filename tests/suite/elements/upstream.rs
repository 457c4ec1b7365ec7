//! ST 2020 with what later GStreamer brings. `.ci/run` runs the ignored tests on GStreamer 1.26,
//! but for those in `plugins_rs`.

use gst::prelude::*;
use gstaudiometa::carriage::st291::{Field, Packet};
use gstaudiometa::meta::ancillary;

use crate::support::pipeline::{Run, run};
use crate::support::rdd6::{TINY_VIDEO, counts, programme_file};
use crate::support::{Scratch, init};

fn video() -> String {
    format!("videotestsrc num-buffers=25 ! {TINY_VIDEO},framerate=25/1")
}

fn inserted() -> String {
    format!("{} ! vancmetainsert location={}", video(), programme_file())
}

#[track_caller]
fn assert_all_frames(buffers: &[gst::Buffer]) {
    assert_eq!(counts(buffers), (0..25).collect::<Vec<_>>());
}

#[test]
fn the_binding_is_used_wherever_gstreamer_has_the_meta() {
    init();
    let (major, minor, ..) = gst::version();
    assert_eq!(ancillary::is_native(), (major, minor) >= (1, 24));
}

/// GStreamer's own code makes the copy, so this fails if the binding misplaces a field.
#[test]
fn packets_survive_a_copy_of_their_buffer_and_are_removed_singly() {
    init();
    let mut longest = Packet::new(0x45, 2, &[0xa5; 255]).unwrap();
    longest.position.line = 572;
    longest.position.offset = 300;
    longest.position.chroma = true;
    longest.position.field = Field::Second;
    let mut short = Packet::new(0x61, 1, b"captions").unwrap();
    short.position.field = Field::First;
    let empty = Packet::new(0x41, 5, &[]).unwrap();

    let original = crate::support::rdd6::video(0, &[longest.clone(), short.clone(), empty.clone()]);
    let mut copy = original.copy_deep().unwrap();
    drop(original);
    assert_eq!(ancillary::packets(&copy), [longest.clone(), short.clone(), empty.clone()]);
    ancillary::remove(copy.make_mut(), |packet| *packet == short);
    assert_eq!(ancillary::packets(&copy), [longest, empty]);
}

/// `scripts/test-debian13` asks for this test by name.
#[test]
#[ignore = "needs GStreamer 1.24"]
fn the_metas_are_gstreamers_own() {
    let buffers = run(&format!("{} ! fakesink name=out", inserted())).take_buffers();
    assert!(ancillary::is_native(), "{} did not give the binding", gst::version_string());
    assert!(
        buffers[0].iter_meta::<gst::Meta>().any(|meta| meta.api().name() == "GstAncillaryMetaAPI")
    );
    assert_eq!(ancillary::packets(&buffers[0])[0].did(), 0x45);
}

#[test]
#[ignore = "needs GStreamer 1.26"]
fn st2038_passes_through_mpegtsmux_and_tsdemux() {
    let scratch = Scratch::new();
    let file = scratch.path("anc.ts");
    run(&format!("{} carriage=st2038 ! mpegtsmux ! filesink location={file}", inserted()));
    assert_all_frames(
        &run(&format!("filesrc location={file} ! tsdemux ! vancmetaextract ! fakesink name=out"))
            .take_buffers(),
    );
    crate::support::command::audiometa(&["validate", &file]).expect(0);
}

/// These need gst-plugins-rs, which Debian 13 does not package: give it in `$EXTRA_PLUGINS`.
mod plugins_rs {
    use super::*;

    #[test]
    #[ignore = "needs GStreamer 1.24 and the plugin rsclosedcaption"]
    fn our_metas_are_read_by_st2038extractor() {
        let line = format!(
            "{} ! identity drop-allocation=true ! st2038extractor name=e e.src ! queue ! fakesink e.st2038 ! queue ! vancmetaextract ! fakesink name=out",
            inserted()
        );
        assert_all_frames(&run(&line).take_buffers());
    }

    #[test]
    #[ignore = "needs GStreamer 1.24 and the plugin rsclosedcaption"]
    fn the_metas_of_st2038combiner_are_read() {
        let line = format!(
            "{} ! st2038combiner name=c ! vancmetaextract ! fakesink name=out {} carriage=st2038 ! queue ! c.st2038",
            video(),
            inserted()
        );
        assert_all_frames(&run(&line).take_buffers());
    }

    #[test]
    #[ignore = "needs the plugin rsrtp"]
    fn st2038_passes_through_rtp_on_loopback() {
        let caps = "application/x-rtp,media=video,clock-rate=90000,encoding-name=SMPTE291";
        let mut receiver = Run::new(&format!(
            "udpsrc name=in address=127.0.0.1 port=0 num-buffers=25 caps={caps} ! rtpsmpte291depay ! vancmetaextract ! fakesink name=out async=false"
        ));
        receiver.settle(gst::State::Playing);
        let port: i32 = receiver.element("in").property("port");
        run(&format!(
            "{} carriage=st2038 ! rtpsmpte291pay ! udpsink host=127.0.0.1 port={port}",
            inserted()
        ));
        receiver.play_to_end();
        assert_all_frames(&receiver.take_buffers());
    }
}
