//! Transport streams that are written without the muxer, so that any rule can be broken.

use std::collections::BTreeMap;

use gstaudiometa::format::mpegh::{Derivation, Descriptor, Parser};
use mpeg2ts_reader::mpegts_crc::sum32;

use super::mpegh::units_of;
use super::project_file;

/// Times are in nanoseconds.
pub const MILLISECOND: i64 = 1_000_000;
pub const FRAME: i64 = 64 * MILLISECOND / 3;
pub const FRAMES: usize = 96;
const START: i64 = 10_000 * MILLISECOND;
const PCR_PID: u16 = 0x101;
const PMT_PID: u16 = 0x20;
const NULL_PID: u16 = 0x1fff;

#[derive(Clone)]
pub struct Track {
    kind: u8,
    /// Each unit, and whether it is a random access point.
    pub units: Vec<(Vec<u8>, bool)>,
    pub descriptors: Vec<u8>,
    /// The descriptors in the adaptation field of each random access point.
    pub in_adaptation: Vec<u8>,
}

impl Track {
    pub fn main() -> Self {
        Self::of("main", 0x2d)
    }

    pub fn auxiliary() -> Self {
        Self::of("auxiliary", 0x2e)
    }

    fn of(name: &str, kind: u8) -> Self {
        let bytes = std::fs::read(project_file(&format!("tests/data/{name}.mhas"))).unwrap();
        let mut parser = Parser::default();
        parser.push(&bytes);
        parser.pop().unwrap().unwrap();
        let derived = Derivation::default().descriptors(&parser.setups()[0], &mut Vec::new());
        let descriptors =
            derived.iter().flat_map(|one| Descriptor::to_bytes(one).unwrap()).collect();
        let units =
            units_of(&bytes).into_iter().map(|unit| (unit.bytes, unit.update.is_random_access));
        Self {
            kind,
            units: units.cycle().take(FRAMES).collect(),
            descriptors,
            in_adaptation: Vec::new(),
        }
    }

    /// Adds an extension descriptor to the PMT.
    pub fn with(mut self, tag: u8, body: &[u8]) -> Self {
        self.descriptors.extend([&[0x3f, body.len() as u8 + 1, tag], body].concat());
        self
    }

    pub fn with_in_adaptation(mut self, tag: u8, body: &[u8]) -> Self {
        self.in_adaptation.extend([&[tag, body.len() as u8], body].concat());
        self
    }
}

/// One programme, whose first track has the PCR. Each PES packet is one unit.
pub struct Recipe {
    pub tracks: Vec<Track>,
    pub stream_id: u8,
    /// The PTS and the PCR of a frame, from its number and its true time.
    pub pts: fn(usize, i64) -> Option<i64>,
    pub pcr: fn(usize, i64) -> Option<i64>,
    /// The frame whose PCR has `discontinuity_indicator`.
    pub discontinuity: Option<usize>,
    /// The packets that each frame is filled up to with null packets.
    pub packets_per_frame: usize,
    /// The bytes of each PES packet that its first transport packet may have.
    pub first_bytes: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            tracks: vec![Track::main()],
            stream_id: 0xc0,
            pts: |_, time| Some(time),
            pcr: |_, time| Some(time - 50 * MILLISECOND),
            discontinuity: None,
            packets_per_frame: 0,
            first_bytes: usize::MAX,
        }
    }
}

impl Recipe {
    pub fn bytes(&self) -> Vec<u8> {
        let mut writer = Writer::default();
        let mut pmt = [(0xe000 | PCR_PID).to_be_bytes(), [0xf0, 0]].concat();
        for (pid, track) in (PCR_PID..).zip(&self.tracks) {
            pmt.push(track.kind);
            pmt.extend((0xe000 | pid).to_be_bytes());
            pmt.extend((0xf000 | track.descriptors.len() as u16).to_be_bytes());
            pmt.extend(&track.descriptors);
        }
        writer.table(0, 0, &[0, 1, 0xe0, PMT_PID as u8]);
        writer.table(PMT_PID, 2, &pmt);
        for frame in 0..FRAMES {
            let end = writer.bytes.len() + 188 * self.packets_per_frame;
            let time = START + frame as i64 * FRAME;
            for (pid, track) in (PCR_PID..).zip(&self.tracks) {
                let Some((unit, is_random_access)) = track.units.get(frame) else { continue };
                let pcr = (self.pcr)(frame, time).filter(|_| pid == PCR_PID);
                let mut field = adaptation(pcr, is_random_access.then_some(&track.in_adaptation));
                field[0] |= u8::from(self.discontinuity == Some(frame)) << 7;
                let pes = pes(self.stream_id, (self.pts)(frame, time), unit);
                writer.unit(pid, &field, &pes, self.first_bytes);
            }
            while writer.bytes.len() < end {
                writer.packet(NULL_PID, false, &[], &[0xff; 184]);
            }
        }
        writer.bytes
    }
}

/// An adaptation field from its flags on. A random access point has `descriptors`.
fn adaptation(pcr: Option<i64>, descriptors: Option<&Vec<u8>>) -> Vec<u8> {
    let mut field = vec![u8::from(descriptors.is_some()) << 6];
    if let Some(time) = pcr {
        let ticks = (time * 27 + 500) / 1000;
        field[0] |= 0x10;
        field.extend(&((ticks / 300) << 15 | 0x7e00 | (ticks % 300)).to_be_bytes()[2..]);
    }
    if let Some(descriptors) = descriptors.filter(|bytes| !bytes.is_empty()) {
        field[0] |= 0x01;
        field.extend([descriptors.len() as u8 + 1, 0x0f]);
        field.extend(descriptors);
    }
    field
}

fn pes(stream_id: u8, pts: Option<i64>, unit: &[u8]) -> Vec<u8> {
    let mut fields = vec![0x80, 0, 0];
    if let Some(time) = pts {
        let ticks = (time * 9 + 50_000) / 100_000;
        fields = vec![0x80, 0x80, 5, 0x21 | (ticks >> 29) as u8];
        fields.extend(((ticks >> 14) as u16 | 1).to_be_bytes());
        fields.extend(((ticks << 1) as u16 | 1).to_be_bytes());
    }
    let length = (fields.len() + unit.len()) as u16;
    [&[0, 0, 1, stream_id][..], &length.to_be_bytes(), &fields, unit].concat()
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    counters: BTreeMap<u16, u8>,
}

impl Writer {
    fn table(&mut self, pid: u16, kind: u8, body: &[u8]) {
        let length = (0xb009 + body.len() as u16).to_be_bytes();
        let section = [&[kind][..], &length, &[0, 1, 0xc1, 0, 0], body].concat();
        let bytes = [&[0][..], &section, &sum32(&section).to_be_bytes()].concat();
        self.unit(pid, &[0], &bytes, usize::MAX);
    }

    fn unit(&mut self, pid: u16, field: &[u8], bytes: &[u8], first_bytes: usize) {
        let (first, rest) = bytes.split_at(bytes.len().min(183 - field.len()).min(first_bytes));
        self.packet(pid, true, field, first);
        for part in rest.chunks(182) {
            self.packet(pid, false, &[0], part);
        }
    }

    fn packet(&mut self, pid: u16, is_start: bool, field: &[u8], payload: &[u8]) {
        let counter = self.counters.entry(pid).or_default();
        *counter = (*counter + 1) % 16;
        let end = self.bytes.len() + 188;
        self.bytes.push(0x47);
        self.bytes.extend((u16::from(is_start) << 14 | pid).to_be_bytes());
        if field.is_empty() {
            self.bytes.push(0x10 | *counter);
        } else {
            self.bytes.extend([0x30 | *counter, 183 - payload.len() as u8]);
            self.bytes.extend(field);
        }
        self.bytes.resize(end - payload.len(), 0xff);
        self.bytes.extend(payload);
    }
}

/// A transport stream with no tables, and a PES packet of private stream 1 for each buffer.
pub fn private_stream(buffers: &[gst::Buffer]) -> Vec<u8> {
    let mut writer = Writer::default();
    for buffer in buffers {
        let pts = buffer.pts().map(|pts| START + pts.nseconds() as i64);
        writer.unit(PCR_PID, &[0], &pes(0xbd, pts, &buffer.map_readable().unwrap()), usize::MAX);
    }
    writer.bytes
}
