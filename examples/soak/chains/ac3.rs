//! AC-3 that gets its dialnorm from RDD 6, whose frames have another length.

use gst::ClockTime;
use gstaudiometa::meta::Ac3Meta;
use gstaudiometa::time::FrameRate;

use super::{Chain, fields};
use crate::media::{self, SAMPLE_RATE, video_rate};
use crate::playlist::Block;
use crate::rig::{Input, Rig};

const FRAME_SAMPLES: u64 = 1536;
const FRAME_BYTES: usize = 128;
/// Stereo at 48 kHz and 32 kbit/s, with a dialnorm of -31 dB that no item has.
const HEADER: [u8; 8] = [0x0b, 0x77, 0, 0, 0, 0x40, 0x43, 0xe0];
/// The first CRC covers five eighths of a frame.
const FIRST_CRC_END: usize = FRAME_BYTES * 5 / 8;

pub fn rate() -> FrameRate {
    FrameRate::new(SAMPLE_RATE as u32, FRAME_SAMPLES as u32).unwrap()
}

pub fn from_rdd6(rig: &mut Rig) -> Chain {
    // The syncframes have none of the optional fields.
    rig.launch("ac3metainsert name=first ! ac3metaparse name=last", &["mismatched"]);
    rig.output("last", |audio, running_time, ledger| {
        let mut announced = None;
        fields::for_each_meta(audio, Ac3Meta::NAME, |meta| {
            announced = Some(fields::dialnorm(meta))
        });
        for (index, frame) in (0..).zip(audio.map_readable().unwrap().chunks(FRAME_BYTES)) {
            ledger.enter(
                running_time + media::time_of_sample(index * FRAME_SAMPLES),
                dialnorm(frame),
            );
            assert_eq!(announced, Some(dialnorm(frame)), "the meta at {running_time} is wrong");
        }
    });

    let metadata = rig.input("first", "meta", "meta/x-rdd6");
    let mut audio = rig.input("first", "sink", "audio/x-ac3,framed=true,rate=48000,channels=2");
    let frame = syncframe();
    Chain::with_two_inputs(rdd6_source(metadata), move |block| {
        let bytes = frame.repeat(block.frames.clone().count());
        media::push_audio(&mut audio, rate(), block, gst::Buffer::from_mut_slice(bytes));
    })
}

/// The frames of RDD 6 start with each item, and its end cuts the last one short.
fn rdd6_source(mut input: Input) -> impl FnMut(&Block) {
    let mut frame = media::rdd6_document(-31).frame;
    let mut sent = 0;
    move |block| {
        let item = media::audio_span(rate(), &block.item.frames);
        if block.starts_item() {
            input.start_item(&block.item, item.clone());
            frame = media::rdd6_document(block.item.loudness).frame;
            sent = 0;
        }
        let time_of =
            |number| item.start + ClockTime::try_from(video_rate().time_of(number)).unwrap();
        let block_end = media::time_on_samples(rate(), block.frames.end);
        while time_of(sent) < block_end {
            frame.set_frame_count(media::frame_count(sent));
            let buffer = gst::Buffer::from_mut_slice(frame.to_bytes().unwrap());
            input.push(buffer, time_of(sent)..time_of(sent + 1));
            sent += 1;
        }
    }
}

/// A frame with no real audio, so the word that makes each CRC come out can stand at the end of its part.
fn syncframe() -> Vec<u8> {
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_UMTS);
    let mut frame = HEADER.to_vec();
    for end in [FIRST_CRC_END, FRAME_BYTES] {
        frame.resize(end - 2, 0);
        frame.extend(crc.checksum(&frame[2..]).to_be_bytes());
    }
    frame
}

/// In stereo its five bits are the last two of byte 6 and the first three of byte 7.
fn dialnorm(frame: &[u8]) -> i32 {
    -i32::from((frame[6] & 0b11) << 3 | frame[7] >> 5)
}
