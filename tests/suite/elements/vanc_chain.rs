//! The inserter and the extractor together.

use gst::prelude::*;
use gstaudiometa::format::rdd6::Document;
use gstaudiometa::format::rdd6::FrameRateCode::{self, *};
use gstaudiometa::meta::{Rdd6Meta, ancillary};

use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::*;
use crate::support::{Scratch, bytes_of};

const RATES: [(&str, FrameRateCode, usize); 8] = [
    ("24000/1001", Fps23_98, 1),
    ("24/1", Fps24, 1),
    ("25/1", Fps25, 1),
    ("30000/1001", Fps29_97, 1),
    ("30/1", Fps30, 1),
    ("50/1", Fps25, 2),
    ("60000/1001", Fps29_97, 2),
    ("60/1", Fps30, 2),
];

#[test]
fn a_document_comes_back_at_every_rate_in_every_carriage() {
    for (rate, code, group) in RATES {
        for (carriage, method) in [
            ("raster", "a"),
            ("meta", "a"),
            ("st2038", "a"),
            ("raster", "b"),
            ("meta", "b"),
            ("st2038", "b"),
        ] {
            let run = run(&format!(
                "videotestsrc num-buffers=30 ! video/x-raw,format=v210,width=1920,height=12,framerate={rate} \
                 ! vancmetainsert location={} carriage={carriage} method={method} ! vancmetaextract name=x \
                 x.meta ! fakesink name=out",
                programme_file()
            ));
            assert_eq!(
                bytes_of(&run.take_buffers()),
                serial(30 / group, code),
                "{rate} {carriage} {method}"
            );
            assert_eq!(run.messages.warnings, [""; 0]);
        }
    }
}

#[test]
fn a_serial_stream_survives_a_video_file_at_every_rate() {
    let scratch = Scratch::new();
    for (rate, code, group) in RATES {
        let (input, video) = (scratch.write("in.rdd6", serial(20, code)), scratch.path("out.v210"));
        run(&format!(
            "videotestsrc num-buffers=50 ! video/x-raw,format=v210,width=1920,height=12,framerate={rate} \
             ! vancmetainsert name=i carriage=raster line=9 sdid=2 ! filesink location={video} \
             filesrc location={input} ! rdd6parse ! i.meta"
        ));
        let run = run(&format!(
            "filesrc location={video} ! rawvideoparse format=v210 width=1920 height=12 framerate={rate} \
             ! vancmetaextract name=x ! queue ! fakesink name=out x.meta ! queue ! filesink location={}",
            scratch.path("out.rdd6")
        ));
        assert_eq!(scratch.read("out.rdd6"), serial(20, code), "{rate}");
        let duplicates = run
            .take_buffers()
            .into_iter()
            .map(|buffer| Rdd6Meta::all(&buffer).next().unwrap().duplicate);
        assert!(
            duplicates.eq((0..50).map(|index| index % group != 0 || index >= 20 * group)),
            "{rate}"
        );
    }
}

#[test]
fn st2038_needs_no_video() {
    let scratch = Scratch::new();
    let input = scratch.write("in.rdd6", serial(300, Fps29_97));
    for (link, buffers) in [
        ("vancmetainsert", 300),
        ("i.meta vancmetainsert name=i carriage=st2038", 300),
        ("vancmetainsert ! meta/x-st-2038,framerate=60000/1001", 600),
    ] {
        let run = run(&format!(
            "filesrc location={input} ! rdd6parse ! {link} ! vancmetaextract name=x ! fakesink name=out"
        ));
        let output = run.take_buffers();
        assert_eq!(["frames", "count-gaps"].map(|name| run.counter("x", name)), [300, 0], "{link}");
        let end = output.last().and_then(|last| last.pts().opt_add(last.duration()));
        assert_eq!((output.len(), end), (buffers, Some(gst::ClockTime::from_mseconds(10_010))));
    }
}

#[test]
fn metadata_crosses_to_another_method_and_sdid_by_meta_or_by_pad() {
    for link in ["", "x.meta ! i.meta"] {
        let run = run(&format!(
            "videotestsrc num-buffers=20 ! {TINY_VIDEO},framerate=50/1 ! vancmetainsert location={} \
             ! vancmetaextract name=x strip=true ! vancmetainsert name=i method=b sdid=4 \
             ! vancmetaextract name=y sdid=4 y.meta ! fakesink name=out {link}",
            programme_file()
        ));
        assert_eq!(bytes_of(&run.take_buffers()), serial(10, Fps25));
    }
}

#[test]
fn one_sdid_never_stands_in_for_another() {
    let [main, advert] = [PROGRAMME, ADVERT].map(|xml| Document::from_xml(xml).unwrap().frame);
    let caps = format!("{TINY_VIDEO},framerate=25/1");
    let input = [vec![method_a(&main, 2), method_a(&advert, 3)], vec![method_a(&advert, 3)]];
    let extracted = Bench::new("vancmetaextract strip=true", &caps)
        .pass((0..).zip(input).map(|(index, packets)| video(index, &packets)));
    let levels = |properties: &str| -> Vec<_> {
        let output =
            Bench::new(&format!("vancmetainsert {properties}"), &caps).pass(extracted.clone());
        output.iter().map(|buffer| dialnorm(&unpack(&ancillary::packets(buffer)[0]).0, 0)).collect()
    };
    assert_eq!(levels("sdid=2"), [-23, -23]);
    assert_eq!(levels(&format!("sdid=4 location={}", programme_file())), [-23, -23]);
}

#[test]
fn metas_and_rows_are_both_read_and_overrides_reach_st2038() {
    let insert = format!("vancmetainsert location={}", programme_file());
    for (chain, expected) in [
        (
            format!("{insert} sdid=2 ! {insert} sdid=3 carriage=raster overrides=dialnorm=-9"),
            vec![-23, -9],
        ),
        (format!("{insert} ! {insert} carriage=raster overrides=dialnorm=-9"), vec![-9]),
        (
            format!(
                "{insert} carriage=st2038 ! vancmetaextract ! vancmetainsert overrides=dialnorm=-9"
            ),
            vec![-9],
        ),
        (
            format!(
                "interlace field-pattern=2:2 ! video/x-raw(format:Interlaced) ! {insert} carriage=raster"
            ),
            vec![-23],
        ),
    ] {
        let source = "videotestsrc num-buffers=2 ! video/x-raw,format=UYVY,width=720,height=40,framerate=25/1";
        let output = run(&format!("{source} ! {chain} ! vancmetaextract ! fakesink name=out"))
            .take_buffers();
        let levels = Rdd6Meta::all(&output[0]).map(|meta| dialnorm(&meta.frame().unwrap(), 0));
        assert_eq!(levels.collect::<Vec<_>>(), expected, "{chain}");
    }
}

#[test]
fn a_frozen_picture_is_one_item() {
    let run = run(&format!(
        "videotestsrc num-buffers=1 ! {TINY_VIDEO},framerate=25/1 ! imagefreeze num-buffers=60 \
         ! vancmetainsert location={} ! vancmetaextract ! fakesink name=out",
        programme_file()
    ));
    let last = Rdd6Meta::all(&run.take_buffers()[59]).next().unwrap().state().unwrap();
    assert!(last.programs[0].description.is_some(), "the text is spelt over many pictures");
}

#[test]
fn repeated_pictures_bring_no_new_frames() {
    for (method, rate, doubled) in [("a", 25, 50), ("b", 25, 50), ("a", 50, 100), ("b", 50, 100)] {
        let run = run(&format!(
            "videotestsrc num-buffers={} ! {TINY_VIDEO},framerate={rate}/1 \
             ! vancmetainsert method={method} location={} ! videorate ! video/x-raw,framerate={doubled}/1 \
             ! vancmetaextract name=x ! fakesink",
            10 * rate / 25,
            programme_file()
        ));
        let counters = ["frames", "count-gaps", "damaged"].map(|name| run.counter("x", name));
        assert_eq!(counters, [10, 0, 0], "Method {method} at {rate} fps");
    }
}

#[test]
fn metas_survive_the_loss_of_every_other_picture() {
    for method in ["a", "b"] {
        let run = run(&format!(
            "videotestsrc num-buffers=24 ! {TINY_VIDEO},framerate=50/1 \
             ! vancmetainsert method={method} location={} ! vancmetaextract strip=true \
             ! videorate ! video/x-raw,framerate=25/1 ! vancmetainsert ! vancmetaextract ! fakesink name=out",
            programme_file()
        ));
        assert_eq!(counts(&run.take_buffers())[..11], Vec::from_iter(0..11), "Method {method}");
    }
}
