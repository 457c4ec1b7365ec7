//! Audio, PMD and bursts to test with.

use gstaudiometa::format::pmd::Model;
use gstaudiometa::meta::PmdMeta;

use super::pipeline::Bench;

pub const MIX: &str = include_str!("../../../examples/mix.xml");

pub fn mix_file() -> String {
    super::project_file("examples/mix.xml")
}

pub fn mix() -> Model {
    Model::from_xml(MIX).unwrap()
}

pub fn caps(format: &str, channels: usize) -> String {
    format!(
        "audio/x-raw,format={format},rate=48000,channels={channels},layout=interleaved,channel-mask=(bitmask)0"
    )
}

/// A source of this many frames at 25 fps.
pub fn tone(frames: usize, channels: usize) -> String {
    format!("audiotestsrc num-buffers={frames} samplesperbuffer=1920 ! {}", caps("S24LE", channels))
}

pub fn noise(bytes: usize) -> Vec<u8> {
    let states = std::iter::successors(Some(1u32), |state| {
        Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    states.map(|state| (state >> 24) as u8).take(bytes).collect()
}

/// `bytes` in timed buffers of `size` bytes, where one sample of every channel takes `frame` bytes.
pub fn cut(bytes: &[u8], frame: usize, size: usize) -> Vec<gst::Buffer> {
    super::init();
    let time =
        |byte: usize| gst::ClockTime::from_nseconds((byte / frame) as u64 * 1_000_000_000 / 48_000);
    let buffer = |(index, piece): (usize, &[u8])| {
        let mut buffer = gst::Buffer::from_mut_slice(piece.to_vec());
        buffer.make_mut().set_pts(time(index * size));
        buffer.make_mut().set_duration(time(index * size + piece.len()) - time(index * size));
        buffer
    };
    bytes.chunks(size).enumerate().map(buffer).collect()
}

/// Frames of S24LE noise at 25 fps, with the example mix written into them.
pub fn with_pmd(frames: usize, channels: usize, properties: &str) -> Vec<u8> {
    let mut bench = Bench::new(
        &format!("pmdinsert location={} {properties}", mix_file()),
        &caps("S24LE", channels),
    );
    super::bytes_of(&bench.pass(cut(
        &noise(frames * 1920 * channels * 3),
        channels * 3,
        usize::MAX / 2,
    )))
}

pub fn pmd_metas(buffers: &[gst::Buffer]) -> Vec<PmdMeta> {
    buffers.iter().flat_map(|buffer| PmdMeta::all(buffer)).collect()
}

pub fn models(buffers: &[gst::Buffer]) -> Vec<Model> {
    pmd_metas(buffers).iter().map(|meta| meta.model().unwrap()).collect()
}

/// One channel of S24LE.
pub fn channel(bytes: &[u8], channels: usize, index: usize) -> Vec<u8> {
    bytes.chunks(3 * channels).flat_map(|frame| frame[3 * index..][..3].to_vec()).collect()
}

/// Stereo S24LE with Dolby E at 25 fps.
pub fn with_dolby_e(frames: u64, dialnorm: u64) -> Vec<u8> {
    (0..frames).flat_map(|count| dolby_e::frame(count, 3, dialnorm, 1920)).collect()
}

#[path = "../../../examples/soak/dolby_e.rs"]
mod dolby_e;
