//! What stock elements expect of their neighbours, checked for ours from one table.

use std::sync::{Arc, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gstaudiometa::format::adm::{Document, Kind};
use gstaudiometa::meta::{AdmMeta, PmdMeta};

use crate::support::adm::{DRAMA, drama_file, master};
use crate::support::audio::{caps, mix, mix_file, models, tone};
use crate::support::pipeline::{Bench, Run, run};
use crate::support::rdd6::{counts, programme_file};
use crate::support::{Scratch, timed};

const VIDEO: &str = "video/x-raw,format=UYVY,width=720,height=32,framerate=25/1";

/// An element called `e`, after all that gives it input with metadata.
struct Row {
    source: String,
    element: String,
}

/// Every element that takes raw media, with audio in buffers of `samples`.
fn table(samples: usize) -> Vec<Row> {
    let audio = format!(
        "audiotestsrc num-buffers={} samplesperbuffer={samples} volume=0.1 ! {}",
        48_000 / samples,
        caps("S24LE", 12)
    );
    let pmd = format!("{audio} ! pmdinsert location={} framerate=24000/1001", mix_file());
    let adm = format!("{audio} ! sadminsert location={}", drama_file());
    let video = format!("videotestsrc num-buffers=25 pattern=black ! {VIDEO}");
    let vanc = format!("{video} ! vancmetainsert location={}", programme_file());
    let mut rows = vec![
        (audio.clone(), format!("pmdinsert location={}", mix_file())),
        (audio.clone(), format!("sadminsert location={}", drama_file())),
        (pmd.clone(), "pmdparse".into()),
        (adm.clone(), "sadmparse".into()),
        (audio, "dolbyeparse".into()),
        (format!("{pmd} ! pmdparse"), "audiometaconvert".into()),
        (format!("{pmd} ! pmdparse"), "audiometaloudness".into()),
        (format!("{pmd} ! pmdparse"), "audiometarender".into()),
        (format!("{adm} ! sadmparse"), "admprofile".into()),
        (video, format!("vancmetainsert carriage=raster location={}", programme_file())),
        (vanc.clone(), "vancmetaextract".into()),
    ];
    if cfg!(feature = "overlay") {
        rows.push((format!("{vanc} ! vancmetaextract"), "audiometaoverlay".into()));
    }
    rows.into_iter().map(|(source, element)| Row { source, element }).collect()
}

impl Row {
    fn start(&self) -> Run {
        Run::new(&format!("{} ! {} name=e ! fakesink name=out", self.source, self.element))
    }
}

fn pad(run: &Run, name: &str) -> gst::Pad {
    run.element("e").static_pad(name).unwrap()
}

fn on_buffers(pad: &gst::Pad, see: impl Fn(&gst::Pad, &gst::Buffer) + Send + Sync + 'static) {
    pad.add_probe(gst::PadProbeType::BUFFER, move |pad, info| {
        see(pad, info.buffer().unwrap());
        gst::PadProbeReturn::Ok
    });
}

fn end_of(buffer: &gst::Buffer) -> ClockTime {
    buffer.pts().unwrap() + buffer.duration().unwrap()
}

#[test]
fn the_latency_is_at_least_what_is_held() {
    for samples in [240, 1602, 4800] {
        for row in table(samples) {
            let mut run = row.start();
            let (sink, src) = (pad(&run, "sink"), pad(&run, "src"));
            let latest = Arc::new(Mutex::new(ClockTime::ZERO));
            let excess = Arc::new(Mutex::new(ClockTime::ZERO));
            let arrived = latest.clone();
            on_buffers(&sink, move |_, buffer| *arrived.lock().unwrap() = buffer.pts().unwrap());
            let worst = excess.clone();
            on_buffers(&src, move |src, buffer| {
                let (mut own, mut upstream) =
                    (gst::query::Latency::new(), gst::query::Latency::new());
                assert!(src.query(&mut own) && sink.peer_query(&mut upstream));
                let declared = own.result().1 - upstream.result().1;
                let held = latest.lock().unwrap().saturating_sub(buffer.pts().unwrap());
                let mut worst = worst.lock().unwrap();
                *worst = held.saturating_sub(declared).max(*worst);
            });
            run.play_to_end();
            assert!(*excess.lock().unwrap() < ClockTime::USECOND, "{} with {samples}", row.element);
        }
    }
}

#[test]
fn the_position_advances() {
    for row in table(1024) {
        let mut run = row.start();
        let furthest = Arc::new(Mutex::new(None));
        let seen = furthest.clone();
        on_buffers(&pad(&run, "src"), move |src, _| {
            *seen.lock().unwrap() = src.query_position::<ClockTime>()
        });
        run.play_to_end();
        assert!(*furthest.lock().unwrap() > Some(ClockTime::from_mseconds(800)), "{}", row.element);
    }
}

#[test]
fn a_serialised_event_comes_after_all_the_media_before_it() {
    let events: [fn(ClockTime) -> gst::Event; 3] = [
        |_| gst::event::CustomDownstream::new(gst::Structure::new_empty("mark")),
        |_| gst::event::Tag::new(gst::TagList::new()),
        |time| gst::event::Gap::new(time, ClockTime::ZERO),
    ];
    for event in events {
        for row in table(1024) {
            let mut run = row.start();
            let (sent, given) = (Arc::new(Mutex::new(None)), Arc::new(Mutex::new(ClockTime::ZERO)));
            let mark = sent.clone();
            on_buffers(&pad(&run, "sink").peer().unwrap(), move |upstream, buffer| {
                let time = buffer.pts().unwrap();
                if time > ClockTime::from_mseconds(500) && mark.lock().unwrap().is_none() {
                    let event = event(time);
                    *mark.lock().unwrap() = Some((event.seqnum(), time));
                    upstream.push_event(event);
                }
            });
            let end = given.clone();
            on_buffers(&pad(&run, "src"), move |_, buffer| *end.lock().unwrap() = end_of(buffer));
            let shortfall = Arc::new(Mutex::new(None));
            let found = shortfall.clone();
            pad(&run, "src").add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |_, info| {
                if let Some((seqnum, time)) = *sent.lock().unwrap()
                    && info.event().unwrap().seqnum() == seqnum
                {
                    *found.lock().unwrap() =
                        Some(time.saturating_sub(*given.lock().unwrap()).useconds());
                }
                gst::PadProbeReturn::Ok
            });
            run.play_to_end();
            let kind = event(ClockTime::ZERO).type_();
            assert_eq!(*shortfall.lock().unwrap(), Some(0), "{kind:?} through {}", row.element);
        }
    }
}

#[test]
fn converters_are_steered_to_a_format_that_works() {
    for row in table(1920).iter().filter(|row| !row.source.contains("parse")) {
        let source = match row.source.starts_with("audio") {
            true => {
                "audiotestsrc num-buffers=3 ! audio/x-raw,format=F32LE,rate=48000,channels=2 ! audioconvert"
            }
            false => {
                "videotestsrc num-buffers=3 ! video/x-raw,format=RGB,width=720,height=32 ! videoconvert"
            }
        };
        let run = run(&format!("{source} ! {} ! fakesink", row.element));
        let is_refusal = |warning: &String| warning.contains("cannot carry");
        assert!(!run.messages.warnings.iter().any(is_refusal), "{}", row.element);
    }
    let sixteen_bits = tone(3, 8).replace("S24LE", "S16LE");
    run(&format!(
        "{sixteen_bits} ! audioconvert ! sadminsert location={} ! fakesink",
        drama_file()
    ));
}

#[test]
fn pictures_come_cropped_whatever_the_sink_offers() {
    for row in table(1920).iter().filter(|row| row.source.starts_with("video")) {
        let mut run = Run::new(&format!(
            "{} ! videocrop top=2 ! {} name=e ! fakevideosink sync=false",
            row.source, row.element
        ));
        let sizes = Arc::new(Mutex::new(Vec::new()));
        let seen = sizes.clone();
        on_buffers(&pad(&run, "sink"), move |_, buffer| {
            seen.lock().unwrap().push(buffer.meta::<gst_video::VideoCropMeta>().is_some())
        });
        run.play_to_end();
        assert_eq!(*sizes.lock().unwrap(), [false; 25], "{}", row.element);
    }
}

#[test]
fn packets_in_metas_ride_on_encoded_video() {
    for encoder in ["x264enc tune=zerolatency", "jpegenc"] {
        let run = run(&format!(
            "videotestsrc num-buffers=5 ! video/x-raw,width=64,height=64,framerate=25/1 ! {encoder} \
             ! vancmetainsert location={} ! vancmetaextract ! fakesink name=out",
            programme_file()
        ));
        assert_eq!(counts(&run.take_buffers()), [0, 1, 2, 3, 4], "{encoder}");
    }
}

#[test]
fn a_meta_needs_only_its_data() {
    let through = |chain: &str, name: &str, data: Vec<u8>| {
        crate::support::init();
        let mut harness = gst_check::Harness::new_parse(chain);
        harness.set_src_caps_str(&caps("S24LE", 12));
        for index in 0..4 {
            let mut buffer = timed(vec![0; 1920 * 36], 40 * index, 40);
            let mut meta = gst::meta::CustomMeta::add(buffer.make_mut(), name).unwrap();
            meta.mut_structure().set("data", glib::Bytes::from(&data));
            harness.push(buffer).unwrap();
        }
        harness.push_event(gst::event::Eos::new());
        crate::support::pipeline::pull_all(&mut harness)
    };
    let output = through("pmdinsert ! pmdparse", PmdMeta::NAME, mix().to_set().to_bytes().unwrap());
    assert_eq!(models(&output).iter().filter(|model| model.beds == mix().beds).count(), 4);
    let output = through("sadminsert ! sadmparse", AdmMeta::NAME, DRAMA.into());
    let read =
        output.iter().flat_map(|buffer| AdmMeta::all(buffer)).filter(|meta| meta.lane.is_some());
    assert_eq!(read.map(|meta| meta.position.mseconds()).collect::<Vec<_>>(), [0, 40, 80, 120]);
}

#[test]
fn a_gap_keeps_its_time_in_a_file() {
    let mut bench = Bench::new("bw64mux", &caps("S24LE", 2));
    let mut output = bench.pass([timed(vec![1; 1920 * 6], 0, 40)]);
    bench.gap(40, 2500);
    output.extend(bench.pass([timed(vec![1; 1920 * 6], 2540, 40)]));
    let audio = crate::support::bytes_of(&output[1..]);
    assert!(audio == [vec![1; 1920 * 6], vec![0; 120_000 * 6], vec![1; 1920 * 6]].concat());
}

#[test]
fn a_file_keeps_its_channel_mask_and_gains_none() {
    let scratch = Scratch::new();
    let mask_after = |chain: String| {
        let file = scratch.path("copy.wav");
        run(&format!("{chain} ! bw64mux ! filesink location={file}"));
        let bytes = scratch.read("copy.wav");
        let format = &bytes[bytes.windows(4).position(|id| id == b"fmt ").unwrap() + 8..];
        format
            .starts_with(&[0xfe, 0xff])
            .then(|| u32::from_le_bytes(format[20..24].try_into().unwrap()))
    };
    let surround = scratch.path("surround.wav");
    run(&format!(
        "{} ! bw64mux ! filesink location={surround}",
        tone(2, 6).replace("(bitmask)0", "(bitmask)0xc0f")
    ));
    run(&format!(
        "filesrc location={surround} ! wavparse ! audio/x-raw,channel-mask=(bitmask)0xc0f ! fakesink"
    ));
    assert_eq!(mask_after(format!("filesrc location={surround} ! bw64parse")), Some(0x60f));
    assert_eq!(
        mask_after(format!("filesrc location={} ! decodebin", master(&scratch, DRAMA))),
        None
    );
}

#[test]
fn rate_and_depth_in_the_xml_follow_the_audio() {
    let scratch = Scratch::new();
    let xml =
        DRAMA.replace("<audioTrackUID ", "<audioTrackUID sampleRate=\"48000\" bitDepth=\"24\" ");
    let file = scratch.path("copy.wav");
    run(&format!(
        "filesrc location={} ! bw64parse ! audioconvert ! audioresample \
         ! audio/x-raw,format=S16LE,rate=44100 ! bw64mux ! filesink location={file}",
        master(&scratch, &xml)
    ));
    let buffers =
        run(&format!("filesrc location={file} ! bw64parse ! fakesink name=out")).take_buffers();
    let document: Document = AdmMeta::all(&buffers[0]).next().unwrap().document().unwrap();
    let tracks = document.elements(Kind::TrackUid);
    let formats: Vec<_> =
        tracks.map(|uid| [uid.attribute("sampleRate"), uid.attribute("bitDepth")]).collect();
    assert_eq!(formats, [[Some("44100"), Some("16")]; 5]);
}
