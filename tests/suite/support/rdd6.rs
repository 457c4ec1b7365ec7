//! RDD 6 streams and ancillary packets to test with.

use gstaudiometa::carriage::st291::Packet;
use gstaudiometa::carriage::st2020::Mapped;
use gstaudiometa::format::rdd6::{Document, Frame, FrameRateCode};
use gstaudiometa::meta::{Rdd6Meta, ancillary};

pub const PROGRAMME: &str = include_str!("../../../examples/programme.xml");
pub const ADVERT: &str = include_str!("../../../examples/advert.xml");
pub const TINY_VIDEO: &str = "video/x-raw,format=GRAY8,width=4,height=1";

pub fn programme_file() -> String {
    super::project_file("examples/programme.xml")
}

/// The first frames of the example programme.
pub fn frames(count: usize) -> Vec<Frame> {
    Document::from_xml(PROGRAMME).unwrap().playout().take(count).collect()
}

pub fn serial(count: usize, rate: FrameRateCode) -> Vec<u8> {
    let at_rate = |mut frame: Frame| {
        frame.set_rate(rate);
        frame.to_bytes().unwrap()
    };
    frames(count).into_iter().flat_map(at_rate).collect()
}

/// Frame `index` of [`TINY_VIDEO`] at 25 fps, with packets as metas.
pub fn video(index: u64, packets: &[Packet]) -> gst::Buffer {
    super::init();
    let mut buffer = super::timed([0; 4], 40 * index, 40);
    packets.iter().for_each(|packet| ancillary::add(buffer.make_mut(), packet));
    buffer
}

pub fn on_line(line: u16, mut packet: Packet) -> Packet {
    packet.position.line = line;
    packet
}

pub fn method_a(frame: &Frame, sdid: u8) -> Packet {
    on_line(9, Mapped::new(frame).unwrap().method_a(sdid, false).unwrap().remove(0))
}

pub fn captions(line: u16) -> Packet {
    on_line(line, Packet::new(0x61, 1, b"captions").unwrap())
}

/// The frame in a single Method A packet, and whether it is marked as a duplicate.
pub fn unpack(packet: &Packet) -> (Frame, bool) {
    let data = packet.data().unwrap();
    assert_eq!((packet.did(), data[0] & !1), (0x45, 0x08));
    (Frame::parse(&data[1..]).unwrap(), data[0] == 0x09)
}

pub fn dialnorm(frame: &Frame, program: u8) -> i8 {
    frame.complete(program).unwrap().essential.dialnorm.db()
}

/// The `frame_count` of each `GstRdd6Meta`.
pub fn counts(buffers: &[gst::Buffer]) -> Vec<u16> {
    let metas = buffers.iter().flat_map(|buffer| Rdd6Meta::all(buffer));
    metas.map(|meta| meta.frame().unwrap().frame_count()).collect()
}
