//! ST 2110-31 and -41, from a payloader to a depayloader.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gst::prelude::*;
use gstaudiometa::meta::Rdd6Meta;
use memchr::memmem::Finder;

use super::{Chain, fields};
use crate::media::{self, FRAMES_TO_WRAP, SAMPLE_RATE, video_rate};
use crate::playlist::{Block, Item};
use crate::rig::Rig;

const FIRST_SEQUENCE_NUMBER: u16 = u16::MAX - FRAMES_TO_WRAP as u16;
/// Three seconds short of its wrap.
const FIRST_TIMESTAMP: u32 = u32::MAX - 3 * SAMPLE_RATE as u32;
const TIMESTAMP_BYTES: std::ops::Range<usize> = 4..8;
const LOUDNESS_TAG: &str = "<integratedLoudness>";

/// The audio is Dolby E, whose CRC and count show that it comes through whole.
pub fn am824(rig: &mut Rig) -> Chain {
    launch(rig, "rtpam824pay", "rtpam824depay ! dolbyeparse channel=0 mode=pair");
    rig.output("last", |audio, running_time, ledger| {
        fields::for_each_meta(audio, Rdd6Meta::NAME, |meta| {
            let frame = ledger.frames();
            ledger.enter(fields::frame_time(meta, running_time), fields::dialnorm(meta));
            assert_eq!(fields::frame_count(meta), media::frame_count(frame), "frame {frame}");
        });
    });
    let mut audio = rig.input("first", "sink", &media::pcm_caps(2));
    Chain::with_one_input(move |block| {
        media::push_audio(&mut audio, video_rate(), block, media::dolby_e(block));
    })
}

/// A document takes several packets. These elements do not read it, so an item repeats one.
pub fn fast_metadata(rig: &mut Rig) -> Chain {
    launch(rig, "rtpfmdpay gzip=false", "rtpfmddepay");
    let finder = Finder::new(LOUDNESS_TAG);
    rig.output("last", move |document, running_time, ledger| {
        let xml = document.map_readable().unwrap();
        assert!(xml.trim_ascii_end().ends_with(b"</frame>"), "a document is cut short");
        let value = &xml[finder.find(&xml).unwrap() + LOUDNESS_TAG.len()..];
        let digits = value.split(|&byte| byte == b'<').next().unwrap();
        ledger.enter(running_time, str::from_utf8(digits).unwrap().parse().unwrap());
    });
    let mut input = rig.input("first", "sink", "meta/x-sadm");
    let mut document = gst::Buffer::new();
    Chain::with_one_input(move |block| {
        if block.starts_item() {
            document = serial_frame(&block.item);
        }
        for frame in block.frames.clone() {
            let single = Block { item: block.item.clone(), frames: frame..frame + 1 };
            media::push_audio(&mut input, video_rate(), &single, document.copy());
        }
    })
}

fn serial_frame(item: &Item) -> gst::Buffer {
    let elements = media::adm_xml(item);
    gst::Buffer::from_slice(format!("<frame><frameHeader/>{elements}</frame>"))
}

fn launch(rig: &mut Rig, payloader: &str, receiver: &str) {
    let line = format!(
        "{payloader} name=first seqnum-offset={FIRST_SEQUENCE_NUMBER} \
         timestamp-offset={FIRST_TIMESTAMP} ! {receiver} name=last"
    );
    rig.launch(&line, &[]);
    act_as_the_network(&rig.element("first").static_pad("src").unwrap());
}

/// A receiver gets no event at a join, and has only the RTP timestamps to tell the time by.
fn act_as_the_network(payloader: &gst::Pad) {
    let latest_sample = AtomicU64::new(0);
    let types = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_DOWNSTREAM;
    payloader.add_probe(types, move |_, info| {
        let latest = latest_sample.load(Relaxed);
        if let Some(packet) = info.buffer_mut() {
            let header = packet.map_readable().unwrap();
            let timestamp = u32::from_be_bytes(header[TIMESTAMP_BYTES].try_into().unwrap());
            drop(header);
            let step = timestamp.wrapping_sub(FIRST_TIMESTAMP).wrapping_sub(latest as u32);
            let sample = latest + u64::from(step);
            latest_sample.store(sample, Relaxed);
            packet.make_mut().set_pts(media::time_of_sample(sample));
        }
        match info.event().map(|event| event.type_()) {
            Some(gst::EventType::StreamStart | gst::EventType::Segment) if latest > 0 => {
                gst::PadProbeReturn::Handled
            }
            Some(gst::EventType::Segment) => {
                let endless = gst::FormattedSegment::<gst::ClockTime>::new();
                *info.event_mut().unwrap() = gst::event::Segment::new(&endless);
                gst::PadProbeReturn::Ok
            }
            _ => gst::PadProbeReturn::Ok,
        }
    });
}
