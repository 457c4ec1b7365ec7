//! The chains that end in VANC.

use gst::ClockTime;
use gstaudiometa::meta::{AdmMeta, Rdd6Meta};

use super::{Chain, fields};
use crate::media::{self, FRAME_RATE, VIDEO, video_rate};
use crate::playlist::Block;
use crate::rig::Rig;

const INTO_VANC: &str = "vancmetainsert name=inserter ! vancmetaextract name=last";
/// The three tracks of a master, and one for bursts.
const MASTER_CHANNELS: usize = 4;

pub fn from_dolby_e(rig: &mut Rig) -> Chain {
    rig.launch(&format!("{INTO_VANC} dolbyeparse name=first first.meta ! inserter.meta"), &[]);
    check_pictures(rig, media::frame_count);
    let mut audio = rig.input("first", "sink", &media::pcm_caps(2));
    let push_audio = move |block: &Block| {
        media::push_audio(&mut audio, video_rate(), block, media::dolby_e(block));
    };
    Chain::with_two_inputs(push_audio, picture_source(rig))
}

/// Each item is an ADM master, which goes through serial ADM and PMD.
pub fn from_masters(rig: &mut Rig) -> Chain {
    let line = format!(
        "{INTO_VANC} sadminsert name=first {FRAME_RATE} mode=single gzip=false \
         ! sadmparse channel=3 mute=true ! audiometaconvert to=pmd \
         ! pmdinsert {FRAME_RATE} mode=single ! pmdparse name=pmd channel=3 \
         pmd.meta ! audiometaconvert {FRAME_RATE} ! inserter.meta"
    );
    rig.launch(&line, &["losses"]);
    check_pictures(rig, |frame| frame as u16);
    let mut audio = rig.input("first", "sink", &media::pcm_caps(MASTER_CHANNELS));
    // Writing the document is costly, so each buffer gets a copy of one meta.
    let mut described = gst::Buffer::new();
    let push_audio = move |block: &Block| {
        if block.starts_item() {
            described = gst::Buffer::new();
            let document = media::adm_xml(&block.item).parse().unwrap();
            AdmMeta::add(described.make_mut(), &document, ClockTime::ZERO, 0);
        }
        let mut buffer = media::silence(block, MASTER_CHANNELS);
        described.copy_into(buffer.make_mut(), gst::BufferCopyFlags::META, ..).unwrap();
        let played =
            media::audio_span(video_rate(), &(block.item.frames.start..block.frames.start));
        let mut meta =
            gst::meta::CustomMeta::from_mut_buffer(buffer.make_mut(), AdmMeta::NAME).unwrap();
        meta.mut_structure().set("position", played.end - played.start);
        meta.mut_structure().set("sequence", block.frames.start);
        media::push_audio(&mut audio, video_rate(), block, buffer);
    };
    Chain::with_two_inputs(push_audio, picture_source(rig))
}

fn picture_source(rig: &mut Rig) -> impl FnMut(&Block) + use<> {
    let (mut video, picture) = (rig.input("inserter", "sink", VIDEO), media::picture());
    move |block| media::push_video(&mut video, block, &picture)
}

/// Each picture must have a new frame, with the `frame_count` that `count_of` gives for its number.
fn check_pictures(rig: &mut Rig, count_of: fn(u64) -> u16) {
    rig.output("last", move |picture, running_time, ledger| {
        fields::for_each_meta(picture, Rdd6Meta::NAME, |meta| {
            let frame = ledger.frames();
            ledger.enter(running_time, fields::dialnorm(meta));
            assert_eq!(fields::frame_count(meta), count_of(frame), "frame {frame}");
            assert_eq!(meta.get("duplicate"), Ok(false), "frame {frame}");
        });
    });
}
