use gst::prelude::*;
use gstaudiometa::format::mpegh::{Descriptor, DescriptorKind, Parser};
use gstaudiometa::meta::MpeghMeta;

use crate::support::command::audiometa;
use crate::support::mpegh::{essence, muxed, noise, pid_of, scene_file, units_of};
use crate::support::pipeline::{Bench, Run, failure, run};
use crate::support::{Scratch, bytes_of, project_file};

const AUDIO_PID: u16 = 0x101;
const H264: &str = "videotestsrc num-buffers=50 ! video/x-raw,width=64,height=64,framerate=25/1 ! x264enc bframes=2 ! mpegtsmux";

fn demuxed(file: &str) -> Vec<gst::Buffer> {
    run(&format!("filesrc location={file} ! mhastsdemux ! fakesink name=out")).take_buffers()
}

fn findings(scratch: &Scratch, stream: &[u8]) -> String {
    audiometa(&["validate", &scratch.write("check.ts", stream)]).expect(1).stdout
}

#[test]
fn where_the_input_is_cut_changes_nothing() {
    let mut bytes = noise(40);
    bytes.drain(9000..9100);
    for size in [1, 7, 1000] {
        let (mut parser, mut units) = (Parser::default(), Vec::new());
        for piece in bytes.chunks(size).chain([&[][..]]) {
            if piece.is_empty() {
                parser.end()
            } else {
                parser.push(piece)
            }
            units.extend(std::iter::from_fn(|| parser.pop()).flatten());
        }
        assert!(units.len() > 36 && units == units_of(&bytes));
    }
}

#[test]
fn a_lost_transport_packet_costs_only_its_access_unit() {
    let scratch = Scratch::new();
    let stream = muxed(&scratch.write("in.mhas", noise(60)));
    let whole = essence(&demuxed(&scratch.write("whole.ts", &stream)));
    let audio = stream
        .chunks(188)
        .enumerate()
        .filter(|(_, packet)| pid_of(packet) == AUDIO_PID && packet[3] & 0x10 != 0);
    for (index, _) in audio.skip(20).step_by(5).take(60) {
        let damaged = [&stream[..188 * index], &stream[188 * (index + 1)..]].concat();
        let units = demuxed(&scratch.write("damaged.ts", damaged));
        assert_eq!(units.len(), whole.len() - 1, "packet {index}");
        assert!(essence(&units).iter().all(|unit| whole.contains(unit)), "packet {index}");
        assert_eq!(
            units.iter().filter(|unit| unit.flags().contains(gst::BufferFlags::DISCONT)).count(),
            2
        );
    }
}

#[test]
fn audio_joins_h264_in_sync_and_leaves_its_packets_alone() {
    let scratch = Scratch::new();
    let audio = scratch.write("in.mhas", noise(120));
    for options in ["", "bitrate=2000000"] {
        let host = scratch.path("host.ts");
        let muxing = run(&format!(
            "{H264} {options} ! tee name=t ! queue ! filesink location={host} async=false t. ! queue ! m.ts \
             filesrc location={audio} ! mhasparse ! mhasdescriptor ! mhastsmux name=m ! fakesink name=out"
        ));
        let (stream, late) = (bytes_of(&muxing.take_buffers()), muxing.counter("m", "late"));
        drop(muxing);
        let video = |stream: &[u8]| {
            stream
                .chunks(188)
                .filter(|packet| pid_of(packet) == 0x41)
                .flatten()
                .copied()
                .collect::<Vec<_>>()
        };
        assert!(
            late == 0
                && video(&stream).starts_with(&video(&scratch.read("host.ts")))
                && !video(&stream).is_empty()
        );
        let file = scratch.write("out.ts", &stream);
        audiometa(&["validate", &file]).expect(0);
        let units = demuxed(&file);
        assert_eq!((units.len(), units[0].pts()), (121, Some(gst::ClockTime::ZERO)));
        assert_eq!(
            audiometa(&["inspect", &file, "--json"]).json()["streams"][0]["first_pts"],
            90_000 * 3600
        );
        assert_eq!(
            run(&format!("filesrc location={file} ! tsdemux ! h264parse ! fakesink name=out"))
                .take_buffers()
                .len(),
            50
        );
    }
}

#[test]
fn live_video_goes_on_without_audio() {
    let mut run = Run::new(
        "videotestsrc is-live=true num-buffers=25 ! video/x-raw,width=64,height=64 ! x264enc tune=zerolatency ! mpegtsmux ! m.ts \
         appsrc name=silent is-live=true format=time ! queue ! mhastsmux name=m ! appsink name=out",
    );
    run.pipeline.set_state(gst::State::Playing).unwrap();
    (0..10).for_each(|_| {
        assert!(
            run.element("out")
                .emit_by_name::<Option<gst::Sample>>("try-pull-sample", &[&10_000_000_000u64])
                .is_some()
        )
    });
    run.element("out").set_property("wait-on-eos", false);
    let _ = run.element("silent").emit_by_name::<gst::FlowReturn>("end-of-stream", &[]);
    run.play_to_end();
    assert_eq!(run.messages.error, None);
}

#[test]
fn main_and_auxiliary_streams_get_the_multi_stream_descriptor() {
    let scratch = Scratch::new();
    let [main, auxiliary] =
        ["main", "auxiliary"].map(|name| project_file(&format!("tests/data/{name}.mhas")));
    for (options, key) in [("", "descriptors"), ("af-descriptors=true", "af_descriptors")] {
        let muxing = run(&format!(
            "filesrc location={main} ! mhasparse ! mhastsmux name=m {options} ! fakesink name=out filesrc location={auxiliary} ! mhasparse ! m."
        ));
        let file = scratch.write("out.ts", bytes_of(&muxing.take_buffers()));
        audiometa(&["validate", &file]).expect(0);
        let line = audiometa(&["dump", &file, "--pid", "0x101"]).lines().remove(0);
        assert!(line[key].to_string().contains("3f080c80818301030481"), "{}", line[key]);
        let alone =
            run(&format!("filesrc location={file} ! mhastsdemux pid=0x102 ! fakesink name=out"))
                .take_buffers();
        assert_eq!(bytes_of(&alone), std::fs::read(&auxiliary).unwrap());
    }
}

#[test]
fn the_external_stream_descriptor_is_as_table_u_8() {
    let descriptor = Descriptor::external_stream(5);
    assert_eq!(descriptor.to_adaptation_bytes().unwrap(), [8, 1, 0x85]);
    assert_eq!(
        Descriptor::parse_adaptation_loop(&[4, 0, 8, 1, 0x85]).collect::<Vec<_>>(),
        [Ok(descriptor)]
    );
}

#[test]
fn properties_choose_the_descriptors() {
    let run = run(&format!(
        "filesrc location={} ! mhasparse ! mhasdescriptor descriptors=scene+command interactivity=off command=e0a801ff ! fakesink name=out",
        scene_file()
    ));
    let descriptors = MpeghMeta::all(&run.take_buffers()[5]).next().unwrap().descriptors().unwrap();
    assert_eq!(
        descriptors.iter().map(Descriptor::kind).collect::<Vec<_>>(),
        [DescriptorKind::Audio, DescriptorKind::Scene, DescriptorKind::Command]
    );
    assert_eq!(
        [&descriptors[0], &descriptors[2]].map(ToString::to_string),
        ["3f06080d3fc60112", "3f050ee0a801ff"]
    );
    assert_eq!(run.messages.events(), [("acquired", 0)]);
}

#[test]
fn a_config_that_returns_is_described_by_the_properties_of_then() {
    crate::support::init();
    let first = units_of(&noise(0)).remove(0).bytes;
    let config = gstaudiometa::format::mpegh::Setup::parse(&first).unwrap().config_bytes().to_vec();
    let mut second = first.clone();
    // The first byte of a config is its profile and level.
    second[first.windows(config.len()).position(|bytes| bytes == config).unwrap()] ^= 1;

    let mut harness = gst_check::Harness::new("mhasdescriptor");
    harness.set_src_caps_str("audio/x-mpeg-h,stream-format=mhas,framed=true");
    let element = harness.element().unwrap();
    let mut describe = |unit: &Vec<u8>| {
        let buffer = harness.push_and_pull(gst::Buffer::from_slice(unit.clone())).unwrap();
        let descriptors = MpeghMeta::all(&buffer).next().unwrap().descriptors().unwrap();
        (descriptors[0].to_string(), descriptors.len())
    };
    let before = [&first, &second].map(&mut describe);
    assert_ne!(before[0], before[1]);
    assert_eq!([&first, &second].map(&mut describe), before);
    element.set_property_from_str("descriptors", "audio");
    assert_eq!([&first, &second].map(&mut describe), before.map(|(audio, _)| (audio, 1)));
}

#[test]
fn validate_finds_wrong_signalling() {
    let scratch = Scratch::new();
    let stream = muxed(&scene_file());
    let edited = |edit: &dyn Fn(&mut [u8])| {
        let mut stream = stream.clone();
        stream.chunks_mut(188).filter(|packet| pid_of(packet) == AUDIO_PID).for_each(edit);
        findings(&scratch, &stream)
    };
    assert!(
        edited(&|packet| packet[5] &= if packet[3] & 0x20 != 0 { !0x40 } else { 0xff })
            .contains("no random_access_indicator [H.222.0 2.19.5]")
    );
    let delay_clock = |packet: &mut [u8]| packet[7] += u8::from(packet[3] & 0x30 == 0x20);
    assert!(edited(&delay_clock).contains("has not arrived by its time [H.222.0 2.19.3]"));
    let other_profile = |packet: &mut [u8]| {
        packet
            .windows(3)
            .position(|bytes| bytes == [0x0d, 0x19, 0x41])
            .into_iter()
            .for_each(|at| packet[at] = 0x0c)
    };
    assert!(edited(&other_profile).contains("the profile, low-complexity level 3, differs"));
}

#[test]
fn a_stream_without_mpegh_says_what_it_has() {
    let endless = H264.replace("num-buffers=50", "");
    assert!(
        failure(&format!("{endless} ! mhastsdemux ! fakesink"))
            .contains("no MPEG-H found: programme 1 has H.264 on PID 0x41")
    );
}

#[test]
fn mediainfo_knows_what_we_write() {
    let scratch = Scratch::new();
    scratch.write("out.ts", muxed(&scene_file()));
    let report = crate::docs::shell(&scratch, "mediainfo out.ts");
    assert!(report.contains("MPEG-H 3D Audio") && report.contains("LC@L3"), "{report}");
}

#[test]
fn a_seek_starts_at_the_random_access_point_before() {
    let scratch = Scratch::new();
    let stream = scratch.write("in.ts", muxed(&scene_file()));
    for source in [format!("{} ! typefind", scene_file()), format!("{stream} ! mhastsdemux")] {
        let mut run =
            Run::new(&format!("filesrc location={source} ! mhasparse ! fakesink name=out"));
        run.play_to_end();
        let whole = essence(&run.take_buffers());
        run.pipeline
            .seek_simple(gst::SeekFlags::FLUSH, gst::ClockTime::from_mseconds(400))
            .unwrap();
        run.play_to_end();
        assert!(essence(&run.take_buffers()) == whole[12..], "{source}");
    }
}

#[test]
fn a_config_that_a_flush_dropped_is_sent_again() {
    let units = units_of(&std::fs::read(scene_file()).unwrap());
    let unit = || gst::Buffer::from_slice(units[0].bytes.clone());
    for (element, caps, kind) in [
        ("mhasparse", "audio/x-mpeg-h,stream-format=mhas,framed=true", gst::EventType::Caps),
        (
            "mhasdescriptor",
            "audio/x-mpeg-h,stream-format=mhas,framed=true",
            gst::EventType::CustomDownstreamSticky,
        ),
    ] {
        let mut bench = Bench::new(element, caps);
        // Downstream is flushing by the time that the first unit has been read.
        bench.element.static_pad("src").unwrap().push_event(gst::event::FlushStart::new());
        assert_eq!(bench.harness.push(unit()), Err(gst::FlowError::Flushing));
        let segment = gst::FormattedSegment::<gst::ClockTime>::new();
        assert!(bench.harness.push_event(gst::event::FlushStop::new(true)));
        assert!(bench.harness.push_event(gst::event::Segment::new(&segment)));
        assert_eq!(bench.pass([unit()]).len(), 1);
        let events: Vec<_> = std::iter::from_fn(|| bench.harness.try_pull_event()).collect();
        assert!(events.iter().any(|event| event.type_() == kind), "{element}: {events:?}");
    }
}
