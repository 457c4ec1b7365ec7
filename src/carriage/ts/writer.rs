//! Making transport packets. Their continuity counters are set last, in the order they go out.

use std::collections::BTreeMap;

use mpeg2ts_reader::packet::Packet;

use super::pes;

pub type Bytes = [u8; Packet::SIZE];

pub const NULL_PID: u16 = 0x1fff;
pub const RANDOM_ACCESS: u8 = 0x40;
const IS_DISCONTINUOUS: u8 = 0x80;
const STUFFING: u8 = 0xff;

// The packet header (2.4.3.2).
const HEADER_BYTES: usize = 4;
const ROOM: usize = Packet::SIZE - HEADER_BYTES;
const IS_UNIT_START: u8 = 0x40;
const HAS_ADAPTATION_FIELD: u8 = 0x20;
const HAS_PAYLOAD: u8 = 0x10;
const COUNTER_MASK: u8 = 0x0f;

// A PCR is a base of 33 bits, six reserved bits, and an extension of nine (2.4.3.4).
const PCR_RATE: i64 = 27_000_000;
const PCR_TICKS_PER_BASE: i64 = 300;
const PCR_BASE_SHIFT: u32 = 15;
const PCR_RESERVED: i64 = 0x3f << 9;

/// A packet with all of `payload`, which must fit. `adaptation` is the field from its flags on.
fn packet(pid: u16, is_start: bool, adaptation: &[u8], payload: &[u8]) -> Bytes {
    let mut bytes = [STUFFING; Packet::SIZE];
    let field = ROOM - payload.len();
    let flag = |is_set: bool, flag: u8| if is_set { flag } else { 0 };
    let [pid_high, pid_low] = pid.to_be_bytes();
    bytes[..6].copy_from_slice(&[
        Packet::SYNC_BYTE,
        flag(is_start, IS_UNIT_START) | pid_high,
        pid_low,
        flag(field > 0, HAS_ADAPTATION_FIELD) | flag(!payload.is_empty(), HAS_PAYLOAD),
        field.saturating_sub(1) as u8,
        0,
    ]);
    bytes[pes::ADAPTATION_FLAGS_AT..][..adaptation.len()].copy_from_slice(adaptation);
    bytes[HEADER_BYTES + field..].copy_from_slice(payload);
    bytes
}

pub fn null() -> Bytes {
    packet(NULL_PID, false, &[], &[STUFFING; ROOM])
}

/// A packet with only a PCR. `time` is in nanoseconds.
pub fn clock(pid: u16, time: i64, is_discontinuous: bool) -> Bytes {
    let ticks = pes::ticks(time, PCR_RATE).rem_euclid(PCR_TICKS_PER_BASE << pes::PTS_BITS);
    let base = ticks / PCR_TICKS_PER_BASE;
    let extension = ticks % PCR_TICKS_PER_BASE;
    let [_, _, pcr @ ..] = (base << PCR_BASE_SHIFT | PCR_RESERVED | extension).to_be_bytes();
    let flags = if is_discontinuous { pes::HAS_PCR | IS_DISCONTINUOUS } else { pes::HAS_PCR };
    packet(pid, false, &[&[flags][..], &pcr].concat(), &[])
}

pub fn section(pid: u16, section: &[u8]) -> Vec<Bytes> {
    let mut bytes = [&[0], section].concat();
    bytes.resize(bytes.len().next_multiple_of(ROOM), STUFFING);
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
        self.0.insert(Packet::new(packet).pid().into(), packet[3] & COUNTER_MASK);
    }

    pub fn number(&mut self, packet: &mut Bytes) {
        let view = Packet::new(packet);
        let counter = self.0.entry(view.pid().into()).or_insert(COUNTER_MASK);
        *counter = (*counter + u8::from(view.adaptation_control().has_payload())) & COUNTER_MASK;
        packet[3] |= *counter;
    }
}
