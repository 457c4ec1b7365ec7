//! Reads a transport stream as H.222.0 describes it, with no code of the library. Times are seconds.

use std::collections::BTreeMap;

pub const NULL: u16 = 0x1fff;
/// After this the clock starts again from zero.
pub const WRAP: f64 = (1u64 << 33) as f64 / 90e3;
const MAIN: u8 = 0x2d;
const AUXILIARY: u8 = 0x2e;

#[derive(Clone, Copy)]
pub struct Packet<'a>(pub &'a [u8]);

impl<'a> Packet<'a> {
    pub fn pid(self) -> u16 {
        u16::from_be_bytes([self.0[1], self.0[2]]) & NULL
    }

    pub fn is_start(self) -> bool {
        self.0[1] & 0x40 != 0
    }

    fn flags(self) -> u8 {
        if self.0[3] & 0x20 != 0 && self.0[4] > 0 { self.0[5] } else { 0 }
    }

    pub fn is_random_access(self) -> bool {
        self.flags() & 0x40 != 0
    }

    pub fn payload(self) -> &'a [u8] {
        match self.0[3] >> 4 & 3 {
            1 => &self.0[4..],
            3 => &self.0[5 + usize::from(self.0[4])..],
            _ => &[],
        }
    }

    pub fn pcr(self) -> Option<f64> {
        let field = self.0[6..12].iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
        (self.flags() & 0x10 != 0).then(|| ((field >> 15) * 300 + (field & 511)) as f64 / 27e6)
    }

    pub fn pts(self) -> Option<f64> {
        let [0, 0, 1, _, _, _, _, 0x80..=0xff, _, a, b, c, d, e, ..] = *self.payload() else {
            return None;
        };
        let [a, b, c, d, e] = [a, b, c, d, e].map(u64::from);
        let ticks = (a >> 1 & 7) << 30 | b << 22 | (c >> 1) << 15 | d << 7 | e >> 1;
        self.is_start().then_some(ticks as f64 / 90e3)
    }
}

pub fn packets(stream: &[u8]) -> Vec<Packet<'_>> {
    assert!(stream.len().is_multiple_of(188) && stream.iter().step_by(188).all(|&b| b == 0x47));
    stream.chunks(188).map(Packet).collect()
}

/// How much later `a` is than `b`, across the wrap.
pub fn since(a: f64, b: f64) -> f64 {
    (a - b + WRAP / 2.0).rem_euclid(WRAP) - WRAP / 2.0
}

pub fn crc(bytes: &[u8]) -> u32 {
    let mut sum = u32::MAX;
    for &byte in bytes {
        sum ^= u32::from(byte) << 24;
        for _ in 0..8 {
            sum = sum << 1 ^ if sum >> 31 == 1 { 0x04c1_1db7 } else { 0 };
        }
    }
    sum
}

/// The whole sections on a PID, each with the index of its last packet.
fn sections(all: &[Packet], pid: u16) -> Vec<(usize, Vec<u8>)> {
    let (mut found, mut open) = (Vec::new(), Vec::new());
    for (index, packet) in all.iter().enumerate().filter(|(_, packet)| packet.pid() == pid) {
        assert!(packet.is_start() == open.is_empty(), "a section is cut at packet {index}");
        open.extend(&packet.payload()[usize::from(packet.is_start())..]);
        let length = 3 + usize::from(u16::from_be_bytes([open[1], open[2]]) & 0xfff);
        if open.len() >= length {
            open.truncate(length);
            assert_eq!(crc(&open), 0, "a section fails its CRC at packet {index}");
            found.push((index, std::mem::take(&mut open)));
        }
    }
    found
}

pub struct Stream {
    pub kind: u8,
    pub pid: u16,
    /// The body of its multi-stream descriptor.
    pub multi_stream: Option<Vec<u8>>,
}

pub struct Programme {
    pub pcr_pid: u16,
    pub streams: Vec<Stream>,
    /// Where each of its PMTs ends.
    tables: Vec<usize>,
}

impl Programme {
    /// As its last PMT has it.
    pub fn read(all: &[Packet], number: u16) -> Self {
        let word = |bytes: &[u8], at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
        let pat = sections(all, 0).remove(0).1;
        let entry = pat[8..pat.len() - 4].chunks(4).find(|entry| word(entry, 0) == number).unwrap();
        let tables = sections(all, word(entry, 2) & NULL);
        let pmt = &tables.last().unwrap().1;
        let mut rest = &pmt[12 + usize::from(word(pmt, 10) & 0xfff)..pmt.len() - 4];
        let mut streams = Vec::new();
        while !rest.is_empty() {
            let (mut descriptors, after) = rest[5..].split_at(usize::from(word(rest, 3) & 0xfff));
            let mut multi_stream = None;
            while let [tag, length, more @ ..] = descriptors {
                let body;
                (body, descriptors) = more.split_at(usize::from(*length));
                if *tag == 0x3f && body[0] == 0x0c {
                    multi_stream = Some(body[1..].to_vec());
                }
            }
            streams.push(Stream { kind: rest[0], pid: word(rest, 1) & NULL, multi_stream });
            rest = after;
        }
        let pcr_pid = word(pmt, 8) & NULL;
        Self { pcr_pid, streams, tables: tables.iter().map(|(index, _)| *index).collect() }
    }

    pub fn audio_pids(&self) -> Vec<u16> {
        let audio = self.streams.iter().filter(|stream| [MAIN, AUXILIARY].contains(&stream.kind));
        audio.map(|stream| stream.pid).collect()
    }

    /// How much later the first audio is than the first picture.
    pub fn audio_delay(&self, all: &[Packet]) -> f64 {
        let first = |pid| all.iter().filter(|each| each.pid() == pid).find_map(|each| each.pts());
        since(first(self.audio_pids()[0]).unwrap(), first(self.streams[0].pid).unwrap())
    }
}

/// The PCRs of a PID, each with the offset of the byte whose time it is (2.4.2.2).
struct Clock(Vec<(usize, f64)>);

impl Clock {
    fn read(all: &[Packet], pid: u16) -> Self {
        let mut marks: Vec<(usize, f64)> = Vec::new();
        for (index, packet) in all.iter().enumerate().filter(|(_, packet)| packet.pid() == pid) {
            if let Some(pcr) = packet.pcr() {
                let time = marks.last().map_or(pcr, |(_, last)| last + since(pcr, *last));
                marks.push((188 * index + 10, time));
            }
        }
        Self(marks)
    }

    fn at(&self, byte: usize) -> Option<f64> {
        let next = self.0.partition_point(|(offset, _)| *offset <= byte);
        let ((a, start), (b, end)) = (self.0[next.checked_sub(1)?], *self.0.get(next)?);
        Some(start + (end - start) * (byte - a) as f64 / (b - a) as f64)
    }
}

/// The decoder's buffer in bytes, and the rate into it in bits a second (2.19.3).
#[derive(Debug, Clone, Copy)]
pub struct Decoder {
    pub size: usize,
    pub rate: f64,
}

/// Checks the rules that hold for any stream, and returns the bytes of each stream of audio.
pub fn check(all: &[Packet], number: u16, decoder: Decoder) -> Vec<Vec<u8>> {
    let mut counters = BTreeMap::new();
    for (index, packet) in all.iter().enumerate().filter(|(_, packet)| packet.pid() != NULL) {
        let (counter, step) = (packet.0[3] & 15, packet.0[3] >> 4 & 1);
        if let Some(before) = counters.insert(packet.pid(), counter) {
            assert_eq!((before + step) & 15, counter, "continuity breaks at packet {index}");
        }
    }
    let programme = Programme::read(all, number);
    let clock = Clock::read(all, programme.pcr_pid);
    for pair in clock.0.windows(2) {
        let step = pair[1].1 - pair[0].1;
        assert!(step > 0.0 && step <= 0.1, "PCRs are {step} s apart at byte {}", pair[1].0);
    }
    let tables: Vec<_> = programme.tables.iter().filter_map(|at| clock.at(188 * at)).collect();
    assert!(tables.windows(2).all(|pair| pair[1] - pair[0] <= 0.5), "PMTs are too far apart");
    let check_audio = |pid| {
        for packet in all.iter().filter(|packet| packet.pid() == pid && packet.is_random_access()) {
            assert!(pid != programme.pcr_pid || packet.pcr().is_some(), "a flag has no PCR");
        }
        let first = all.iter().position(|packet| packet.pid() == pid).unwrap();
        assert!(programme.tables[0] < first, "audio comes before the PMT");
        decode(all, pid, &clock, decoder)
    };
    programme.audio_pids().into_iter().map(check_audio).collect()
}

/// Runs a stream whose PES packets are access units through the buffers of 2.19.3.
fn decode(all: &[Packet], pid: u16, clock: &Clock, decoder: Decoder) -> Vec<u8> {
    let (mut bytes, mut units) = (Vec::new(), Vec::<(f64, usize)>::new());
    let mut empty_at = f64::MIN;
    for (index, packet) in all.iter().enumerate() {
        let payload = packet.payload();
        if packet.pid() != pid || payload.is_empty() {
            continue;
        }
        let time = |byte| clock.at(188 * index + byte).expect("no PCRs enclose some audio");
        let (start, end) = (time(0), time(187));
        if let Some(pts) = packet.pts() {
            assert!(since(pts, start) <= 1.0, "packet {index} comes over a second early");
            units.push((start + since(pts, start), 0));
        }
        empty_at = (empty_at.max(start) + 1504.0 / decoder.rate).max(end);
        let backlog = (empty_at - end) * decoder.rate / 8.0;
        assert!(backlog <= 512.0, "packet {index} overflows the transport buffer");
        let unit = units.last_mut().unwrap();
        assert!(empty_at <= unit.0, "packet {index} is {} s late", empty_at - unit.0);
        unit.1 += payload.len();
        let held: usize = units.iter().filter(|unit| unit.0 > start).map(|unit| unit.1).sum();
        assert!(held <= decoder.size, "packet {index} overflows the buffer, with {held} bytes");
        bytes.extend(&payload[if packet.is_start() { 9 + usize::from(payload[8]) } else { 0 }..]);
    }
    bytes
}

/// How far the worst PCR of any PID is from where `rate` puts it.
pub fn worst_pcr_error(all: &[Packet], rate: f64) -> f64 {
    let (mut firsts, mut worst) = (BTreeMap::new(), 0f64);
    for (index, packet) in all.iter().enumerate() {
        if let Some(pcr) = packet.pcr() {
            let (at, first) = *firsts.entry(packet.pid()).or_insert((index, pcr));
            worst = worst.max((since(pcr, first) - (index - at) as f64 * 1504.0 / rate).abs());
        }
    }
    worst
}

/// How far the PCRs of another programme wander against the clock on `reference`.
pub fn wander(all: &[Packet], pid: u16, reference: u16) -> f64 {
    let clock = Clock::read(all, reference);
    let marks = Clock::read(all, pid).0;
    let gaps: Vec<_> = marks.iter().filter_map(|&(at, time)| Some(time - clock.at(at)?)).collect();
    gaps.iter().map(|gap| (gap - gaps[0]).abs()).fold(0.0, f64::max)
}
