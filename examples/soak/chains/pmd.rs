//! The chains that end in PMD. Each has one document, whose clock runs through all the items, and
//! `overrides` gives each item its loudness.

use gst::prelude::*;
use gstaudiometa::format::pmd;
use gstaudiometa::meta::{PmdMeta, Rdd6Meta};
use gstaudiometa::time::Timecode;

use super::{Chain, fields};
use crate::media::{self, FRAME_RATE, FRAMES_TO_WRAP, VIDEO, video_rate};
use crate::playlist::Block;
use crate::rig::Rig;

const FIRST_TIMECODE: &str = "23:59:57;00";
/// The timestamp of PMD has 35 bits at 240 kHz.
const TICKS_A_SECOND: f64 = 240_000.0;
const TICKS_A_FRAME: u64 = 8008;
const TICKS_TO_WRAP: u64 = 1 << 35;
const FIRST_TICKS: u64 = TICKS_TO_WRAP - TICKS_A_FRAME * FRAMES_TO_WRAP;

pub fn from_vanc(rig: &mut Rig) -> Chain {
    let line = format!(
        "vancmetainsert name=first ! vancmetaextract name=extractor \
         pmdinsert name=inserter {FRAME_RATE} ! pmdparse name=last \
         extractor.meta ! audiometaconvert ! inserter.meta"
    );
    // The audio has only the channel for the bursts, and none for the signals that they describe.
    rig.launch(&line, &["losses", "overwritten"]);
    let mut timecode: Timecode = FIRST_TIMECODE.parse().unwrap();
    let mut document = media::rdd6_document(-31);
    document.frame.set_timecode(timecode);
    document.frame.set_frame_count(media::frame_count(0));
    let first = rig.element("first");
    first.set_property("document", document.to_xml().unwrap());

    rig.output("extractor", move |picture, running_time, ledger| {
        fields::for_each_meta(picture, Rdd6Meta::NAME, |meta| {
            let frame = ledger.frames();
            ledger.enter(running_time, fields::dialnorm(meta));
            assert_eq!(fields::frame_count(meta), media::frame_count(frame), "frame {frame}");
            assert_eq!(meta.get("timecode"), Ok(timecode.to_string().as_str()), "frame {frame}");
            timecode = timecode.next(video_rate().nominal());
        });
    });
    rig.output("last", |audio, running_time, ledger| {
        fields::for_each_meta(audio, PmdMeta::NAME, |meta| {
            let dialnorm = fields::first_of(meta, "encoder-parameters").get("dialnorm").unwrap();
            ledger.enter(fields::frame_time(meta, running_time), dialnorm);
        });
    });

    let (mut video, picture) = (rig.input("first", "sink", VIDEO), media::picture());
    let mut audio = rig.input("inserter", "sink", &media::pcm_caps(1));
    Chain::with_two_inputs(
        move |block: &Block| {
            if block.starts_item() {
                first.set_property("overrides", format!("dialnorm={}", block.item.loudness));
            }
            media::push_video(&mut video, block, &picture);
        },
        move |block| media::push_audio(&mut audio, video_rate(), block, media::silence(block, 1)),
    )
}

pub fn from_a_document(rig: &mut Rig) -> Chain {
    let line = format!("pmdinsert name=first {FRAME_RATE} ! pmdparse name=last");
    rig.launch(&line, &["overwritten"]);
    let mut mix = pmd::Model::from_xml(include_str!("../../mix.xml")).unwrap();
    mix.identity.as_mut().unwrap().timestamp = FIRST_TICKS;
    let first = rig.element("first");
    first.set_property("document", mix.to_xml());

    rig.output("last", |audio, running_time, ledger| {
        fields::for_each_meta(audio, PmdMeta::NAME, |meta| {
            let frame = ledger.frames();
            ledger.enter(fields::frame_time(meta, running_time), loudness(meta));
            let seconds: f64 = meta.get("timestamp-seconds").unwrap();
            let due = (FIRST_TICKS + TICKS_A_FRAME * frame) % TICKS_TO_WRAP;
            assert_eq!((seconds * TICKS_A_SECOND).round() as u64, due, "frame {frame}");
        });
    });

    let mut audio = rig.input("first", "sink", &media::pcm_caps(1));
    Chain::with_one_input(move |block| {
        if block.starts_item() {
            first.set_property("overrides", format!("loudness={}", block.item.loudness));
        }
        media::push_audio(&mut audio, video_rate(), block, media::silence(block, 1));
    })
}

fn loudness(meta: &gst::StructureRef) -> i32 {
    let presentation = fields::first_of(meta, "presentations");
    let loudness: &gst::StructureRef = presentation.get("loudness").unwrap();
    loudness.get::<f64>("integrated-lufs").unwrap().round() as i32
}
