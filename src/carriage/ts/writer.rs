//! Making transport packets. Their continuity counters are set last, in the order they go out.

use std::collections::BTreeMap;

use mpeg2ts_reader::packet::Packet;

use super::pes;

pub type Bytes = [u8; Packet::SIZE];

pub const NULL_PID: u16 = 0x1fff;
pub const RANDOM_ACCESS: u8 = 0x40;
const ROOM: usize = Packet::SIZE - 4;

/// A packet with all of `payload`, which must fit. `adaptation` is the field from its flags on.
fn packet(pid: u16, is_start: bool, adaptation: &[u8], payload: &[u8]) -> Bytes {
    let (mut bytes, field) = ([0xff; Packet::SIZE], ROOM - payload.len());
    let control = u8::from(field > 0) << 5 | u8::from(!payload.is_empty()) << 4;
    bytes[..6].copy_from_slice(&[
        Packet::SYNC_BYTE,
        u8::from(is_start) << 6 | (pid >> 8) as u8,
        pid as u8,
        control,
        field.saturating_sub(1) as u8,
        0,
    ]);
    bytes[5..][..adaptation.len()].copy_from_slice(adaptation);
    bytes[4 + field..].copy_from_slice(payload);
    bytes
}

pub fn null() -> Bytes {
    packet(NULL_PID, false, &[], &[0xff; ROOM])
}

/// A packet with only a PCR. `time` is in nanoseconds.
pub fn clock(pid: u16, time: i64, is_discontinuous: bool) -> Bytes {
    let ticks = pes::ticks(time, 27_000_000).rem_euclid(300 << 33) as u64;
    let field = (0x10 | u64::from(is_discontinuous) << 7) << 48
        | (ticks / 300) << 15
        | 0x3f << 9
        | (ticks % 300);
    packet(pid, false, &field.to_be_bytes()[1..], &[])
}

pub fn section(pid: u16, section: &[u8]) -> Vec<Bytes> {
    let mut bytes = [&[0], section].concat();
    bytes.resize(bytes.len().next_multiple_of(ROOM), 0xff);
    unit(pid, &[], &bytes)
}

/// The packets of a PES packet or a section, the first with `adaptation`.
pub fn unit(pid: u16, adaptation: &[u8], bytes: &[u8]) -> Vec<Bytes> {
    let taken = if adaptation.is_empty() { 0 } else { 1 + adaptation.len() };
    let (first, rest) = bytes.split_at(bytes.len().min(ROOM - taken));
    let rest = rest.chunks(ROOM).map(|part| packet(pid, false, &[], part));
    std::iter::once(packet(pid, true, adaptation, first)).chain(rest).collect()
}

/// The latest continuity counter of each PID.
#[derive(Debug, Default)]
pub struct Counters(BTreeMap<u16, u8>);

impl Counters {
    /// Notes a packet that goes out as it is.
    pub fn follow(&mut self, packet: &Bytes) {
        self.0.insert(Packet::new(packet).pid().into(), packet[3] & 15);
    }

    pub fn number(&mut self, packet: &mut Bytes) {
        let view = Packet::new(packet);
        let counter = self.0.entry(view.pid().into()).or_insert(15);
        *counter = (*counter + u8::from(view.adaptation_control().has_payload())) % 16;
        packet[3] |= *counter;
    }
}
