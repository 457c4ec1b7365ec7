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
pub const PCR_BYTES: usize = 6;
const PCR_AT: usize = pes::ADAPTATION_FLAGS_AT + 1;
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
    let flags = if is_discontinuous { pes::HAS_PCR | IS_DISCONTINUOUS } else { pes::HAS_PCR };
    let mut bytes = packet(pid, false, &[flags], &[]);
    set_pcr(&mut bytes, time);
    bytes
}

pub fn pid_of(packet: &Bytes) -> u16 {
    Packet::new(packet).pid().into()
}

pub fn has_pcr(packet: &Bytes) -> bool {
    pcr_ticks(packet).is_some()
}

/// Sets the PCR of a packet that has one, in nanoseconds.
pub fn set_pcr(packet: &mut Bytes, time: i64) {
    set_pcr_ticks(packet, pes::ticks(time, PCR_RATE));
}

/// Adds nanoseconds to the PCR, if the packet has one.
pub fn delay_pcr(packet: &mut Bytes, time: i64) {
    if let Some(ticks) = pcr_ticks(packet) {
        set_pcr_ticks(packet, ticks + pes::ticks(time, PCR_RATE));
    }
}

fn pcr_ticks(packet: &Bytes) -> Option<i64> {
    let pcr = Packet::new(packet).adaptation_field()?.pcr().ok()?;
    Some(pcr.base() as i64 * PCR_TICKS_PER_BASE + i64::from(pcr.extension()))
}

fn set_pcr_ticks(packet: &mut Bytes, ticks: i64) {
    let ticks = ticks.rem_euclid(PCR_TICKS_PER_BASE << pes::PTS_BITS);
    let base = ticks / PCR_TICKS_PER_BASE;
    let extension = ticks % PCR_TICKS_PER_BASE;
    let [_, _, pcr @ ..] = (base << PCR_BASE_SHIFT | PCR_RESERVED | extension).to_be_bytes();
    packet[PCR_AT..][..PCR_BYTES].copy_from_slice(&pcr);
}

/// Sets the PTS in the first packet of one of [`pes::audio_packets`].
pub fn set_pts(packet: &mut Bytes, time: i64) {
    let start = Packet::SIZE - Packet::new(packet).payload().map_or(0, <[u8]>::len);
    let field = pes::FIXED_HEADER_BYTES..pes::FIXED_HEADER_BYTES + pes::PTS_BYTES;
    if let Some(model) = pes::audio_packets(&[0], time, false).next()
        && let Some(pts) = packet[start..].get_mut(field.clone())
    {
        pts.copy_from_slice(&model[field]);
    }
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

/// The continuity counter of each PID.
#[derive(Debug, Default)]
pub struct Counters(BTreeMap<u16, Count>);

#[derive(Debug)]
struct Count {
    latest: u8,
    /// What is added to the host's counter, since packets of ours have come between its own.
    shift: u8,
    /// Whether the latest packet was ours.
    is_ours: bool,
}

impl Default for Count {
    fn default() -> Self {
        Self { latest: COUNTER_MASK, shift: 0, is_ours: false }
    }
}

impl Counters {
    /// Makes packets without a payload lead up to this one of the host.
    pub fn precede(&mut self, packet: &Bytes) {
        let latest = packet[3].wrapping_sub(step(packet)) & COUNTER_MASK;
        self.0.insert(pid_of(packet), Count { latest, ..Count::default() });
    }

    /// Takes a packet of the host. Its losses and its duplicates stay as they are.
    pub fn follow(&mut self, packet: &mut Bytes) {
        let count = self.0.entry(pid_of(packet)).or_default();
        let given = packet[3] & COUNTER_MASK;
        if std::mem::take(&mut count.is_ours) {
            count.shift = (count.latest + step(packet)).wrapping_sub(given) & COUNTER_MASK;
        }
        count.latest = (given + count.shift) & COUNTER_MASK;
        packet[3] = packet[3] & !COUNTER_MASK | count.latest;
    }

    /// Takes a packet of ours.
    pub fn number(&mut self, packet: &mut Bytes) {
        let count = self.0.entry(pid_of(packet)).or_default();
        count.latest = (count.latest + step(packet)) & COUNTER_MASK;
        count.is_ours = true;
        packet[3] |= count.latest;
    }
}

/// Only a packet with a payload counts (2.4.3.3).
fn step(packet: &Bytes) -> u8 {
    u8::from(packet[3] & HAS_PAYLOAD != 0)
}
