//! MPEG-H into a transport stream and out again.

use gstaudiometa::format::mpegh::{Parser, Unit};
use gstaudiometa::meta::MpeghMeta;
use gstaudiometa::time::FrameRate;

use super::{Chain, fields};
use crate::media::{self, FRAMES_TO_WRAP, SAMPLE_RATE};
use crate::rig::Rig;

const UNIT_SAMPLES: u64 = 1024;
/// The units from one random access point to the next.
const KEY_INTERVAL: u64 = 24;
/// The PTS has 33 bits at 90 kHz, and the muxer starts it at one hour.
const SAMPLES_TO_WRAP: u64 = (1 << 33) * SAMPLE_RATE / 90_000 - 3600 * SAMPLE_RATE;

pub fn rate() -> FrameRate {
    FrameRate::new(SAMPLE_RATE as u32, UNIT_SAMPLES as u32).unwrap()
}

pub fn through_transport(rig: &mut Rig) -> Chain {
    let line = "mhasparse name=first ! mhasdescriptor name=describer ! mhastsmux ! mhastsdemux \
                ! mhasdescriptor name=last";
    rig.launch(line, &[]);
    rig.delay("describer", media::time_of_sample(SAMPLES_TO_WRAP - UNIT_SAMPLES * FRAMES_TO_WRAP));
    rig.output("last", |unit, running_time, ledger| {
        fields::for_each_meta(unit, MpeghMeta::NAME, |meta| {
            let lufs: f64 = fields::first_of(meta, "loudness").get("integrated-lufs").unwrap();
            ledger.enter(running_time, lufs.round() as i32);
        });
    });

    let mut parser = Parser::default();
    parser.push(include_bytes!("../../scene.mhas"));
    let key = parser.pop().unwrap().unwrap();
    let plain = parser.pop().unwrap().unwrap();
    let mut input = rig.input("first", "sink", "audio/x-mpeg-h");
    Chain::with_one_input(move |block| {
        let mut bytes = Vec::new();
        for unit in block.frames.clone() {
            if (unit - block.item.frames.start).is_multiple_of(KEY_INTERVAL) {
                bytes.extend(with_loudness(&key, block.item.loudness));
            } else {
                bytes.extend(&plain.bytes);
            }
        }
        media::push_audio(&mut input, rate(), block, gst::Buffer::from_mut_slice(bytes));
    })
}

/// The unit with a loudness packet before its frame.
fn with_loudness(unit: &Unit, lufs: i32) -> Vec<u8> {
    // Type 22, label 1 and six bytes: one programme loudness of the whole scene.
    const PACKET: u128 = 0xe1e806_040000_220000;
    const PACKET_BYTES: usize = 9;
    const VALUE_SHIFT: u32 = 9;
    // The value counts quarters of a dB from -57.75.
    let value = (4 * lufs + 231) as u128;
    let packet = (PACKET | value << VALUE_SHIFT).to_be_bytes();
    let (before, frame) = unit.bytes.split_at((unit.frame_offset - unit.offset) as usize);
    [before, &packet[packet.len() - PACKET_BYTES..], frame].concat()
}
