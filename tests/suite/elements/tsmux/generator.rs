//! Seeded hosts and audio. Times are seconds.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::checker::{Decoder, NULL, WRAP, crc};
use crate::support::mpegh::units_of;
use crate::support::project_file;

pub const VIDEO_PIDS: u16 = 0x200;
const PMT_PIDS: u16 = 0x20;
const TABLE_INTERVAL: f64 = 0.1;
const KEY_INTERVAL: f64 = 0.5;
const BURST_INTERVAL: f64 = 0.7;

pub struct Dice(pub u64);

impl Dice {
    pub fn real(&mut self, range: Range<f64>) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        range.start + (range.end - range.start) * (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn whole(&mut self, range: Range<usize>) -> usize {
        self.real(range.start as f64..range.end as f64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.whole(0..choices.len())]
    }
}

#[derive(Debug, Clone)]
pub struct Host {
    pub rate: f64,
    /// Without them, the rate is variable.
    pub has_nulls: bool,
    pub length: f64,
    /// The first PCR, and how far the PTS is ahead of it.
    pub clock: f64,
    pub delay: f64,
    pub pcr_interval: f64,
    pub programmes: u16,
    /// The share of places that video takes, and for how long it takes all at times.
    pub load: f64,
    pub burst: f64,
    /// Descriptors of 100 bytes in each PMT.
    pub descriptors: usize,
    /// When the clock jumps, and how far.
    pub jump: (f64, f64),
}

impl Host {
    /// One whose null packets suffice for any of [`Audio::random`].
    pub fn random(dice: &mut Dice) -> Self {
        Self {
            rate: dice.real(1.2e6..6e6).round(),
            has_nulls: true,
            length: dice.real(0.8..2.0),
            clock: dice.pick(&[0.0, 10.0, 50_000.0, WRAP - 0.9]) + dice.real(0.0..0.5),
            delay: dice.real(0.1..0.8),
            pcr_interval: dice.real(0.015..0.09),
            programmes: dice.whole(1..4) as u16,
            load: dice.real(0.0..0.4),
            burst: dice.pick(&[0.0, 0.05, 0.12, 0.2]),
            descriptors: dice.pick(&[0, 0, 1, 3]),
            jump: (0.0, 0.0),
        }
    }

    pub fn write(&self, dice: &mut Dice) -> Vec<u8> {
        let mut writer = Writer::default();
        let mut tables = VecDeque::new();
        let mut tables_due = 0.0;
        let share = self.pcr_interval / f64::from(self.programmes);
        let (mut clocks, mut keys_due) = (0, vec![0.0; self.programmes.into()]);
        let mut has_jumped = vec![self.jump.1 == 0.0; self.programmes.into()];
        for place in 0..(self.length * self.rate / 1504.0) as usize {
            let now = place as f64 * 1504.0 / self.rate;
            if now >= tables_due {
                tables_due += TABLE_INTERVAL;
                tables.extend(self.tables());
            }
            let is_burst = now % BURST_INTERVAL > BURST_INTERVAL - self.burst;
            if let Some((pid, is_start, payload)) = tables.pop_front() {
                writer.packet(pid, is_start, &[], &payload);
            } else if now >= f64::from(clocks) * share {
                let index = usize::from(clocks % self.programmes);
                clocks += 1;
                let mut flags = 0x10;
                if now >= keys_due[index] {
                    keys_due[index] += KEY_INTERVAL;
                    flags |= 0x40;
                }
                let is_after_jump = now >= self.jump.0;
                if is_after_jump && !std::mem::replace(&mut has_jumped[index], true) {
                    flags |= 0x80;
                }
                let jump = if is_after_jump { self.jump.1 } else { 0.0 };
                let time = self.clock + 7.0 * index as f64 + now + jump;
                let pid = VIDEO_PIDS + 1 + index as u16;
                writer.packet(pid, true, &pcr_field(flags, time), &picture(time + self.delay));
            } else if is_burst || dice.real(0.0..1.0) < self.load {
                writer.packet(VIDEO_PIDS + 1, false, &[], &[place as u8; 184]);
            } else if self.has_nulls {
                writer.packet(NULL, false, &[], &[]);
            }
        }
        writer.bytes
    }

    /// The PID, whether it starts a section, and the payload of each packet.
    fn tables(&self) -> Vec<(u16, bool, Vec<u8>)> {
        let numbers = 1..=self.programmes;
        let pat = numbers.clone().flat_map(|n| [n, 0xe000 | (PMT_PIDS + n)]);
        let mut all = vec![(0, section(0, 1, pat.flat_map(u16::to_be_bytes).collect()))];
        for number in numbers {
            let pid = (0xe000 | (VIDEO_PIDS + number)).to_be_bytes();
            let descriptors = [&[0xf0, 98][..], &[7; 98]].concat().repeat(self.descriptors);
            let length = (0xf000 | descriptors.len() as u16).to_be_bytes();
            let body = [&pid[..], &length, &descriptors, &[2], &pid, &[0xf0, 0]].concat();
            all.push((PMT_PIDS + number, section(2, number, body)));
        }
        let mut packets = Vec::new();
        for (pid, bytes) in all {
            let parts = bytes.chunks(184).enumerate();
            packets.extend(parts.map(|(index, part)| (pid, index == 0, part.to_vec())));
        }
        packets
    }
}

/// With its pointer field.
fn section(table: u8, id: u16, body: Vec<u8>) -> Vec<u8> {
    let length = (0xb000 | (body.len() as u16 + 9)).to_be_bytes();
    let bytes = [&[table][..], &length, &id.to_be_bytes(), &[0xc1, 0, 0], &body].concat();
    [&[0][..], &bytes, &crc(&bytes).to_be_bytes()].concat()
}

fn pcr_field(flags: u8, time: f64) -> Vec<u8> {
    let ticks = (time % WRAP * 27e6).round() as u64;
    [&[7, flags], &((ticks / 300) << 15 | 0x7e00 | (ticks % 300)).to_be_bytes()[2..]].concat()
}

fn picture(time: f64) -> Vec<u8> {
    let t = (time % WRAP * 90e3).round() as u64;
    let pts = [0x21 | t >> 29 & 14, t >> 22, t >> 14 | 1, t >> 7, t << 1 | 1].map(|x| x as u8);
    [&[0, 0, 1, 0xe0, 0, 0, 0x80, 0x80, 5][..], &pts].concat()
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    counters: BTreeMap<u16, u8>,
}

impl Writer {
    fn packet(&mut self, pid: u16, is_start: bool, field: &[u8], payload: &[u8]) {
        let counter = self.counters.entry(pid).or_insert(pid as u8);
        *counter = counter.wrapping_add(1);
        let control = if field.is_empty() { 0x10 } else { 0x30 };
        let [high, low] = (u16::from(is_start) << 14 | pid).to_be_bytes();
        let end = self.bytes.len() + 188;
        self.bytes.extend([&[0x47, high, low, control | *counter & 15], field, payload].concat());
        self.bytes.resize(end, 0xff);
    }
}

pub struct Audio {
    pub bytes: Vec<u8>,
    pub decoder: Decoder,
}

impl Audio {
    /// Frames of up to `largest` bytes, after a scene that needs a long PMT or a short one.
    pub fn random(dice: &mut Dice, largest: usize) -> Self {
        let (file, decoder) = dice.pick(&[
            ("examples/scene.mhas", Decoder { size: 12804, rate: 8_294_400.0 }),
            ("tests/data/main.mhas", Decoder { size: 8976, rate: 5_529_600.0 }),
        ]);
        let start = units_of(&std::fs::read(project_file(file)).unwrap()).remove(0).bytes;
        let (period, largest) = (dice.pick(&[6, 24, 50]), dice.whole(largest / 4..largest));
        let mut bytes = Vec::new();
        for frame in 0..dice.whole(30..110) {
            if frame % period == 0 {
                bytes.extend(&start);
            } else {
                let length = dice.whole(largest / 3..largest);
                bytes.extend((0x4800 | length as u16).to_be_bytes());
                bytes.extend(vec![frame as u8; length]);
            }
        }
        Self { bytes, decoder }
    }
}
