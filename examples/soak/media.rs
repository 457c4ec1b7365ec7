//! The pictures, the audio and the documents of the items, and their times.

use std::ops::Range;

use gst::ClockTime;
use gst::prelude::*;
use gstaudiometa::format::rdd6;
use gstaudiometa::time::FrameRate;

use crate::dolby_e;
use crate::playlist::{Block, Item};
use crate::rig::Input;

pub const VIDEO: &str = "video/x-raw,format=GRAY8,width=4,height=1,framerate=30000/1001";
pub const FRAME_RATE: &str = "framerate=30000/1001";
pub const SAMPLE_RATE: u64 = 48_000;
/// Each counter starts about this many frames short of its wrap.
pub const FRAMES_TO_WRAP: u64 = 100;
/// The `frame_count` of RDD 6 and Dolby E has 16 bits.
const FIRST_FRAME_COUNT: u64 = (1 << 16) - FRAMES_TO_WRAP;
const SAMPLE_BYTES: usize = 3;
const DOLBY_E_AT_29_97: u64 = 4;

pub fn video_rate() -> FrameRate {
    FrameRate::new(30_000, 1001).unwrap()
}

pub fn frame_count(frame: u64) -> u16 {
    (FIRST_FRAME_COUNT + frame) as u16
}

pub fn time_of_sample(sample: u64) -> ClockTime {
    ClockTime::SECOND.mul_div_round(sample, SAMPLE_RATE).unwrap()
}

/// The time of the sample on which a frame starts.
pub fn time_on_samples(rate: FrameRate, frame: u64) -> ClockTime {
    time_of_sample(rate.first_sample(frame))
}

pub fn audio_span(rate: FrameRate, frames: &Range<u64>) -> Range<ClockTime> {
    time_on_samples(rate, frames.start)..time_on_samples(rate, frames.end)
}

pub fn video_span(frames: &Range<u64>) -> Range<ClockTime> {
    let time = |frame| ClockTime::try_from(video_rate().time_of(frame)).unwrap();
    time(frames.start)..time(frames.end)
}

pub fn pcm_caps(channels: usize) -> String {
    format!(
        "audio/x-raw,format=S24LE,rate={SAMPLE_RATE},channels={channels},layout=interleaved,channel-mask=(bitmask)0"
    )
}

fn samples_in(frames: &Range<u64>) -> usize {
    (video_rate().first_sample(frames.end) - video_rate().first_sample(frames.start)) as usize
}

pub fn silence(block: &Block, channels: usize) -> gst::Buffer {
    gst::Buffer::from_mut_slice(vec![0; samples_in(&block.frames) * channels * SAMPLE_BYTES])
}

/// A pair of channels with Dolby E, whose dialnorm is the item's loudness.
pub fn dolby_e(block: &Block) -> gst::Buffer {
    let dialnorm = block.item.loudness.unsigned_abs().into();
    let mut audio = Vec::with_capacity(samples_in(&block.frames) * dolby_e::SAMPLE_BYTES);
    for frame in block.frames.clone() {
        let samples = samples_in(&(frame..frame + 1));
        audio.extend(dolby_e::frame(
            frame_count(frame).into(),
            DOLBY_E_AT_29_97,
            dialnorm,
            samples,
        ));
    }
    gst::Buffer::from_mut_slice(audio)
}

/// Pushes one buffer that holds all of a block's frames, and starts on a sample.
pub fn push_audio(input: &mut Input, rate: FrameRate, block: &Block, buffer: gst::Buffer) {
    if block.starts_item() {
        input.start_item(&block.item, audio_span(rate, &block.item.frames));
    }
    input.push(buffer, audio_span(rate, &block.frames));
}

/// Pushes a copy of `picture` for each frame.
pub fn push_video(input: &mut Input, block: &Block, picture: &gst::Buffer) {
    if block.starts_item() {
        input.start_item(&block.item, video_span(&block.item.frames));
    }
    for frame in block.frames.clone() {
        input.push(picture.copy(), video_span(&(frame..frame + 1)));
    }
}

pub fn picture() -> gst::Buffer {
    gst::Buffer::from_slice([0; 4])
}

/// Two stereo programmes.
pub fn rdd6_document(dialnorm: i32) -> rdd6::Document {
    let xml = include_str!("../advert.xml").replace(">-20<", &format!(">{dialnorm}<"));
    let mut document = rdd6::Document::from_xml(&xml).unwrap();
    document.frame.set_rate(rdd6::FrameRateCode::Fps29_97);
    document
}

/// A stereo bed, and an object that moves in the first second.
pub fn adm_xml(item: &Item) -> String {
    include_str!("master.xml").replace(">-23<", &format!(">{}<", item.loudness))
}
