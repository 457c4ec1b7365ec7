//! MPEG-H streams with stub frames.

use gstaudiometa::format::mpegh::{Parser, Unit};

use super::pipeline::run;
use super::{bytes_of, project_file};

pub fn scene_file() -> String {
    project_file("examples/scene.mhas")
}

pub fn units_of(bytes: &[u8]) -> Vec<Unit> {
    let mut parser = Parser::default();
    parser.push(bytes);
    parser.end();
    std::iter::from_fn(|| parser.pop()).flatten().collect()
}

/// The scene's first unit, and then `count` frames of noise of up to 2 kB, with no sync packets.
pub fn noise(count: usize) -> Vec<u8> {
    let mut bytes = units_of(&std::fs::read(scene_file()).unwrap()).remove(0).bytes;
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 40) as u16
    };
    for _ in 0..count {
        let length = 100 + random() % 1900;
        bytes.extend((0x4800 | length).to_be_bytes());
        bytes.extend((0..length).map(|_| random() as u8));
    }
    bytes
}

/// The transport stream for a raw one.
pub fn muxed(file: &str) -> Vec<u8> {
    bytes_of(
        &run(&format!("filesrc location={file} ! mhasparse ! mhastsmux ! fakesink name=out"))
            .take_buffers(),
    )
}

/// What must survive carriage: the bytes, the time to the microsecond, and whether it is a key frame.
pub fn essence(buffers: &[gst::Buffer]) -> Vec<(Vec<u8>, u64, bool)> {
    let of = |buffer: &gst::Buffer| {
        let bytes = buffer.map_readable().unwrap();
        let is_key = !buffer.flags().contains(gst::BufferFlags::DELTA_UNIT);
        (
            bytes.strip_prefix(&[0xc0, 0x01, 0xa5]).unwrap_or(&bytes).to_vec(),
            (buffer.pts().unwrap().nseconds() + 500) / 1000,
            is_key,
        )
    };
    buffers.iter().map(of).collect()
}

pub fn pid_of(packet: &[u8]) -> u16 {
    u16::from_be_bytes([packet[1] & 0x1f, packet[2]])
}
