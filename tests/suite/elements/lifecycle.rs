//! Every element under the handling that months on air bring.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use gst::prelude::*;
use gstaudiometa::format::rdd6::FrameRateCode::Fps25;

use crate::support::ac3::encoded;
use crate::support::adm::{DRAMA, drama_file, master};
use crate::support::audio::{caps, mix_file};
use crate::support::mpegh::scene_file;
use crate::support::pipeline::{PATIENCE, Run, run};
use crate::support::rdd6::{programme_file, serial};
use crate::support::{Scratch, bytes_of, mxf};

const OVERLAY: &str = if cfg!(feature = "overlay") { "audiometaoverlay" } else { "identity" };
const VIDEO: &str = "video/x-raw,format=UYVY,width=720,height=16";

/// Pipelines that between them have every element, each with a sink called `out`.
pub fn pipelines(scratch: &Scratch, buffers: i32) -> Vec<String> {
    let (rdd6, master, scene, mix) = (
        scratch.write("in.rdd6", serial(600, Fps25)),
        master(scratch, DRAMA),
        scene_file(),
        mix_file(),
    );
    let tone = format!(
        "audiotestsrc num-buffers={buffers} samplesperbuffer=1920 volume=0.1 ! {}",
        caps("S24LE", 12)
    );
    let ac3 = encoded(scratch, "in.ac3", 40, "");
    let mxf = scratch.write("in.mxf", mxf::with_rdd6(40));

    let packet = scratch.write("in.302", [&[0, 70, 0, 0x20][..], &[0; 70]].concat().repeat(40));
    vec![
        format!("filesrc location={mxf} ! mxfancdemux ! vancmetaextract ! fakesink name=out"),
        format!("{tone} ! rtpam824pay mtu=9000 ! rtpam824depay ! fakesink name=out"),
        format!(
            "{tone} ! pmdinsert location={mix} ! pmdparse ! audiometaconvert ! meta/x-sadm ! rtpfmdpay ! rtpfmddepay ! fakesink name=out"
        ),
        format!(
            "filesrc location={packet} blocksize=74 ! audio/x-smpte-302m ! st302parse ! fakesink name=out"
        ),
        format!(
            "filesrc location={ac3} ! ac3parse ! ac3metaparse ! ac3metainsert name=i ! fakesink name=out \
             filesrc location={rdd6} ! rdd6parse ! i.meta"
        ),
        format!(
            "filesrc location={scene} ! mhasparse ! mhasdescriptor ! mhastsmux ! mhastsdemux ! fakesink name=out"
        ),
        format!(
            "{tone} ! pmdinsert location={mix} ! pmdparse name=p mute=true ! dolbyeparse ! queue ! pmdinsert name=i ! fakesink name=out p.meta ! queue ! i.meta"
        ),
        format!(
            "{tone} ! pmdinsert location={mix} ! pmdparse ! audiometaconvert ! audiometaloudness ! audiometarender ! fakesink name=out"
        ),
        format!(
            "filesrc location={master} ! bw64parse spare-channels=2 ! admprofile ! sadminsert ! sadmparse ! bw64mux ! fakesink name=out"
        ),
        format!(
            "videotestsrc num-buffers={buffers} pattern=black ! {VIDEO},framerate=25/1 ! vancmetainsert name=i ! vancmetaextract name=x ! {OVERLAY} ! queue ! fakesink \
             x.meta ! queue ! fakesink name=out filesrc location={rdd6} ! rdd6parse ! i.meta"
        ),
    ]
}

/// The elements that take a `meta` pad, each after a source of its main stream.
fn takers(source_properties: &str) -> Vec<String> {
    let audio =
        format!("audiotestsrc {source_properties} samplesperbuffer=480 ! {}", caps("S24LE", 2));
    let video = format!("videotestsrc {source_properties} ! {VIDEO},framerate=100/1");
    let coded = format!(
        "audiotestsrc {source_properties} samplesperbuffer=1536 ! audio/x-raw,rate=48000 ! avenc_ac3"
    );
    let all = [
        (&video, "vancmetainsert", "rdd6"),
        (&audio, "pmdinsert", "klv"),
        (&coded, "ac3metainsert", "rdd6"),
        (&audio, "sadminsert", "sadm"),
        (&audio, "audiometaloudness", "klv"),
        (&video, OVERLAY, "klv"),
    ];
    let line = |(source, element, stream)| {
        format!(
            "{source} ! {element} name=i ! fakesink name=out appsrc caps=meta/x-{stream} format=time ! i.meta"
        )
    };
    all.into_iter().filter(|(_, element, _)| *element != "identity").map(line).collect()
}

fn ours(run: &Run) -> Vec<gst::Element> {
    let is_ours = |element: &gst::Element| {
        element
            .factory()
            .is_some_and(|factory| factory.plugin_name().as_deref() == Some("audiometa"))
    };
    run.pipeline.children().into_iter().filter(is_ours).collect()
}

#[track_caller]
fn assert_played(run: &Run, line: &str) {
    assert!(
        run.messages.error.is_none() && !run.take_buffers().is_empty(),
        "{line}: {:?}",
        run.messages.error
    );
}

#[test]
fn the_pipelines_here_have_every_element() {
    let used: Vec<_> = pipelines(&Scratch::new(), 1)
        .iter()
        .flat_map(|line| ours(&Run::new(line)))
        .filter_map(|element| element.factory())
        .collect();
    for feature in gst::Registry::get().features_by_plugin("audiometa") {
        assert!(
            feature
                .downcast_ref()
                .is_none_or(|factory: &gst::ElementFactory| used.contains(factory)),
            "{}",
            feature.name()
        );
    }
}

#[test]
fn a_restart_gives_the_same_output() {
    let scratch = Scratch::new();
    for line in pipelines(&scratch, 10) {
        let mut run = Run::new(&line);
        let [first, rest @ ..] =
            [gst::State::Ready, gst::State::Null, gst::State::Null].map(|state| {
                run.play_to_end();
                run.settle(state);
                bytes_of(&run.take_buffers())
            });
        assert_eq!(run.messages.error, None);
        assert!(!first.is_empty() && rest.iter().all(|again| *again == first), "{line}");
    }
}

#[test]
fn two_hundred_state_cycles_leave_a_pipeline_working() {
    use gst::State::*;
    let scratch = Scratch::new();
    for line in pipelines(&scratch, 10) {
        let mut run = Run::new(&line);
        for cycle in 0..200 {
            run.pipeline.set_state([Playing, Paused, Playing][cycle % 3]).unwrap();
            std::thread::sleep(Duration::from_micros(cycle as u64 % 7 * 500));
            run.settle([Ready, Null][cycle % 2]);
        }
        run.take_buffers();
        run.play_to_end();
        assert_played(&run, &line);
    }
}

#[test]
fn flushing_seeks_leave_a_pipeline_working() {
    let scratch = Scratch::new();
    for line in pipelines(&scratch, -1) {
        let mut run = Run::new(&line);
        run.settle(gst::State::Playing);
        let seek = |start| run.seek(gst::SeekFlags::FLUSH, start..start + 200);
        for step in 0..30 {
            seek(step * 170 % 300);
            std::thread::sleep(Duration::from_micros(step % 5 * 700));
        }
        // The bus may still get the end of an earlier seek, so this one is followed at the sink.
        let (before, (ended, wait)) = (gst::Seqnum::next(), std::sync::mpsc::channel());
        let has_buffer = AtomicBool::new(false);
        let watched = gst::PadProbeType::DATA_DOWNSTREAM | gst::PadProbeType::EVENT_FLUSH;
        run.element("out").sink_pads()[0].add_probe(watched, move |_, info| {
            match info.event().map(|event| (event.type_(), event.seqnum())) {
                None => has_buffer.store(true, Relaxed),
                Some((gst::EventType::FlushStop, _)) => has_buffer.store(false, Relaxed),
                Some((gst::EventType::Eos, seqnum)) if seqnum > before => {
                    _ = ended.send(has_buffer.load(Relaxed))
                }
                _ => {}
            }
            gst::PadProbeReturn::Ok
        });
        if seek(40) {
            assert_eq!(wait.recv_timeout(PATIENCE.into()), Ok(true), "{line}");
            let error = run.pipeline.bus().unwrap().pop_filtered(&[gst::MessageType::Error]);
            assert!(error.is_none(), "{line}: {error:?}");
        } else {
            // A muxer's output has no time to seek in, and plays to its end.
            run.play_to_end();
            assert_played(&run, &line);
        }
    }
}

#[test]
fn pads_and_properties_may_change_from_another_thread() {
    let scratch = Scratch::new();
    for line in pipelines(&scratch, 40) {
        let (mut run, has_ended) = (Run::new(&line), AtomicBool::new(false));
        let elements = ours(&run);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for (round, element) in
                    elements.iter().cycle().enumerate().take_while(|_| !has_ended.load(Relaxed))
                {
                    for spec in element.list_properties().iter().filter(|spec| {
                        spec.flags().contains(gst::PARAM_FLAG_MUTABLE_PLAYING)
                            && spec.name() != "strict"
                    }) {
                        let value = element.property_value(spec.name());
                        element.set_property_from_value(
                            spec.name(),
                            &value.get::<bool>().map_or(value, |flag| (!flag).into()),
                        );
                    }
                    let templates = element
                        .pad_template_list()
                        .into_iter()
                        .filter(|each| each.presence() == gst::PadPresence::Request);
                    let free =
                        templates.filter(|each| element.static_pad(each.name_template()).is_none());
                    free.filter_map(|each| element.request_pad(&each, None, None))
                        .for_each(|pad| element.release_request_pad(&pad));
                    assert!(element.property::<gst::Structure>("stats").n_fields() > 0);
                    std::thread::sleep(Duration::from_micros(round as u64 % 9 * 100));
                }
            });
            let _stop_even_on_panic = crate::support::OnDrop(|| has_ended.store(true, Relaxed));
            run.play_to_end();
        });
        assert_played(&run, &line);
    }
}

#[test]
fn caps_and_frame_rates_may_change() {
    let audio = [("S24LE", 12), ("S32LE", 16), ("S24LE", 10)].map(|(format, channels)| {
        format!(
            "audiotestsrc num-buffers=5 samplesperbuffer=1920 volume=0.1 ! {} ! c.",
            caps(format, channels)
        )
    });
    let video = ["25/1", "60000/1001", "24000/1001"]
        .map(|rate| format!("videotestsrc num-buffers=6 ! {VIDEO},framerate={rate} ! c."));
    for (sources, chain, least) in [
        (
            &audio,
            format!(
                "pmdinsert location={} ! pmdparse name=x ! dolbyeparse ! audiometaconvert ! audiometaloudness ! audiometarender",
                mix_file()
            ),
            15,
        ),
        (
            &audio,
            format!(
                "sadminsert location={} ! sadmparse name=x ! admprofile ! audiometarender",
                drama_file()
            ),
            15,
        ),
        (
            &video,
            format!(
                "vancmetainsert location={} ! vancmetaextract name=x ! audiometaconvert ! {OVERLAY}",
                programme_file()
            ),
            15,
        ),
    ] {
        let run = run(&format!("concat name=c ! {chain} ! fakesink {}", sources.join(" ")));
        assert!(
            run.counter("x", "frames") >= least && run.counter("x", "damaged") == 0,
            "{chain}: {}",
            run.counter("x", "frames")
        );
    }
}

#[test]
fn a_stalled_meta_pad_does_not_hold_up_a_live_stream() {
    for line in takers("is-live=true num-buffers=10") {
        assert_eq!(run(&line).take_buffers().len(), 10, "{line}");
    }
}

#[test]
fn a_stream_that_waits_for_metadata_can_be_shut_down() {
    for line in takers("") {
        let run = Run::new(&line);
        let (entered, entries) = std::sync::mpsc::channel();
        let input = run.element("i").static_pad("sink").unwrap();
        input.add_probe(gst::PadProbeType::BUFFER, move |_, _| {
            let _ = entered.send(());
            gst::PadProbeReturn::Ok
        });
        run.pipeline.set_state(gst::State::Playing).unwrap();
        entries.recv_timeout(PATIENCE.into()).expect("no buffer reached the element");

        // The element is waiting if its first buffer neither comes out, fails, nor is followed.
        assert!(entries.recv_timeout(Duration::from_millis(100)).is_err(), "{line}");
        let error = run.pipeline.bus().unwrap().pop_filtered(&[gst::MessageType::Error]);
        assert!(error.is_none(), "{line}: {error:?}");

        assert!(run.shut_down(), "{line}");
        assert!(run.take_buffers().is_empty(), "{line}");
    }
}

#[test]
fn a_stream_that_is_blocked_downstream_can_be_shut_down() {
    let scratch = Scratch::new();
    for line in pipelines(&scratch, -1) {
        let run = Run::new(&line);
        let (blocked, wait) = std::sync::mpsc::channel();
        run.element("out").sink_pads()[0].add_probe(
            gst::PadProbeType::BLOCK | gst::PadProbeType::BUFFER,
            move |_, _| {
                let _ = blocked.send(());
                gst::PadProbeReturn::Ok
            },
        );
        run.pipeline.set_state(gst::State::Playing).unwrap();
        wait.recv_timeout(PATIENCE.into()).expect("no buffer reached the sink");
        assert!(run.shut_down(), "{line}");
        assert_eq!(run.pipeline.current_state(), gst::State::Null);
    }
}

#[test]
fn nothing_is_left_in_the_leaks_tracer() {
    let scratch = Scratch::new();
    for line in pipelines(&scratch, 10) {
        let script = format!(
            "gst-inspect-1.0 audiometa >/dev/null; GST_TRACERS=leaks GST_DEBUG=GST_TRACER:7 gst-launch-1.0 -q {} 2>&1 | tr A-Z a-z",
            line.replace("(bitmask)", "'(bitmask)'")
        );
        let log = crate::docs::shell(&scratch, &script);
        assert!(
            log.contains("object-alive.class")
                && !log.lines().any(|line| line.contains("object-alive,") && !line.contains("%s")),
            "{line}\n{log}"
        );
    }
}
