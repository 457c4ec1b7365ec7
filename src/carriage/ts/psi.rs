//! The PAT and the PMTs.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use mpeg2ts_reader::mpegts_crc::sum32;
use mpeg2ts_reader::packet::Packet;

use crate::Result;
use crate::error::{ensure, error};

/// A whole section, whose `section_length` is at most 1021.
pub const MAX_SECTION: usize = 1024;
pub const PAT_PID: u16 = 0;
const MAX_PROGRAMS: usize = 256;

// The values of `table_id` (table 2-31).
const STUFFING: u8 = 0xff;
const PAT: u8 = 0;
const PMT: u8 = 2;

/// A PID has 13 bits.
pub const PID_COUNT: usize = 1 << 13;
const PID_MASK: u16 = 0x1fff;
/// The length of a section or a descriptor loop has 12 bits.
const LENGTH_MASK: u16 = 0x0fff;

// The fields of a section (2.4.4). Reserved bits are written as ones.
/// `table_id` and `section_length`, which that length does not count.
const SECTION_START_BYTES: usize = 3;
/// The bytes that `section_length` counts beside the body: five of header, and the CRC.
const SECTION_OVERHEAD: usize = 9;
const CRC_BYTES: usize = 4;
/// Above `section_length`: `section_syntax_indicator`, a zero, and two reserved bits.
const SECTION_SYNTAX: u16 = 0xb000;
const VERSION_RESERVED: u8 = 0xc0;
const VERSION_SHIFT: u32 = 1;
pub const VERSION_COUNT: u8 = 32;
const IS_CURRENT: u8 = 0x01;
/// In a PAT, this programme number points to the network table and not to a PMT.
const NETWORK_PROGRAM: u16 = 0;

/// The values of `stream_type` (table 2-34).
pub mod stream_type {
    pub const MPEG1_VIDEO: u8 = 0x01;
    pub const MPEG2_VIDEO: u8 = 0x02;
    pub const MPEG1_AUDIO: u8 = 0x03;
    pub const MPEG2_AUDIO: u8 = 0x04;
    pub const PRIVATE_DATA: u8 = 0x06;
    pub const AAC_ADTS: u8 = 0x0f;
    pub const MPEG4_VIDEO: u8 = 0x10;
    pub const AAC_LATM: u8 = 0x11;
    pub const METADATA: u8 = 0x15;
    pub const H264: u8 = 0x1b;
    pub const JPEG_2000: u8 = 0x21;
    pub const H265: u8 = 0x24;
    pub const MPEGH_MAIN: u8 = 0x2d;
    pub const MPEGH_AUXILIARY: u8 = 0x2e;
    pub const JPEG_XS: u8 = 0x32;
    pub const H266: u8 = 0x33;
    /// From here on, other bodies give the types their meaning.
    const FIRST_USER_PRIVATE: u8 = 0x80;
    pub const AC3: u8 = 0x81;
    pub const SCTE35: u8 = 0x86;
    pub const EAC3: u8 = 0x87;

    /// Whether H.222.0 leaves open what a stream of this type holds.
    pub fn is_open(kind: u8) -> bool {
        kind == PRIVATE_DATA || kind == METADATA || kind >= FIRST_USER_PRIVATE
    }

    pub fn is_video(kind: u8) -> bool {
        matches!(
            kind,
            MPEG1_VIDEO | MPEG2_VIDEO | MPEG4_VIDEO | H264 | JPEG_2000 | H265 | JPEG_XS | H266
        )
    }

    /// Whether it is audio whose metadata is not read.
    pub fn is_other_audio(kind: u8) -> bool {
        matches!(kind, MPEG1_AUDIO | MPEG2_AUDIO | AAC_ADTS | AAC_LATM)
    }

    pub fn name(kind: u8) -> String {
        let name = match kind {
            MPEG1_VIDEO | MPEG2_VIDEO => "MPEG-2 video",
            MPEG1_AUDIO | MPEG2_AUDIO => "MPEG audio",
            PRIVATE_DATA => "private data",
            AAC_ADTS | AAC_LATM => "AAC",
            METADATA => "metadata",
            MPEG4_VIDEO => "MPEG-4 video",
            H264 => "H.264",
            JPEG_2000 => "JPEG 2000",
            H265 => "H.265",
            JPEG_XS => "JPEG XS",
            H266 => "H.266",
            MPEGH_MAIN => "MPEG-H",
            MPEGH_AUXILIARY => "auxiliary MPEG-H",
            AC3 => "AC-3",
            SCTE35 => "SCTE 35",
            EAC3 => "E-AC-3",
            _ => return format!("type {kind:#04x}"),
        };
        name.into()
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pmt {
    pub program: u16,
    pub version: u8,
    pub pcr_pid: u16,
    pub descriptors: Vec<u8>,
    pub streams: Vec<Stream>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Stream {
    pub kind: u8,
    pub pid: u16,
    pub descriptors: Vec<u8>,
}

impl Pmt {
    fn read(program: u16, version: u8, mut body: &[u8]) -> Option<Self> {
        let (pcr_pid, descriptors) = pid_and_loop(&mut body)?;
        let mut streams = Vec::new();
        while let Some(&kind) = body.split_off_first() {
            let (pid, descriptors) = pid_and_loop(&mut body)?;
            streams.push(Stream { kind, pid, descriptors });
        }
        Some(Self { program, version, pcr_pid, descriptors, streams })
    }

    /// The section, which may be longer than [`MAX_SECTION`] allows.
    pub fn to_section(&self) -> Vec<u8> {
        let entry = |pid: u16, descriptors: &[u8]| {
            [
                &(!PID_MASK | pid).to_be_bytes(),
                &(!LENGTH_MASK | descriptors.len() as u16).to_be_bytes(),
                descriptors,
            ]
            .concat()
        };
        let mut body = entry(self.pcr_pid, &self.descriptors);
        for stream in &self.streams {
            body.push(stream.kind);
            body.extend(entry(stream.pid, &stream.descriptors));
        }
        section(PMT, self.program, self.version, &body)
    }
}

impl fmt::Display for Pmt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let streams = self
            .streams
            .iter()
            .map(|stream| format!("{} on PID {:#x}", stream_type::name(stream.kind), stream.pid));
        write!(f, "programme {} has {}", self.program, crate::base::text::join(streams, ", "))
    }
}

/// The tag and the content of each descriptor in a loop, up to one that runs past its end.
pub fn descriptors(mut bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let &[tag, length] = bytes.split_off(..2)? else { return None };
        Some((tag, bytes.split_off(..usize::from(length))?))
    })
}

/// An intact PMT `section` with a new CRC, after `change` has had the PID, the tag and the content
/// of each descriptor of a stream. All else stays as it is, reserved bits too.
pub fn with_descriptors_changed(
    section: &[u8],
    mut change: impl FnMut(u16, u8, &mut [u8]),
) -> Option<Vec<u8>> {
    let (content, _crc) = section.split_last_chunk::<CRC_BYTES>()?;
    let mut body = content.get(SECTION_START_BYTES + SECTION_OVERHEAD - CRC_BYTES..)?;
    if content[0] != PMT || sum32(section) != 0 {
        return None;
    }
    let mut changed = content.to_vec();
    pid_and_loop(&mut body)?;
    while body.split_off_first().is_some() {
        let (pid, descriptor_loop) = pid_and_loop(&mut body)?;
        let mut start = content.len() - body.len() - descriptor_loop.len();
        for (tag, old) in descriptors(&descriptor_loop) {
            change(pid, tag, &mut changed[start + 2..][..old.len()]);
            start += 2 + old.len();
        }
    }
    changed.extend(sum32(&changed).to_be_bytes());
    Some(changed)
}

/// The PAT of a stream with one programme.
pub fn pat_section(program: u16, pmt_pid: u16) -> Vec<u8> {
    section(PAT, 1, 0, [program.to_be_bytes(), (!PID_MASK | pmt_pid).to_be_bytes()].as_flattened())
}

fn section(table: u8, id: u16, version: u8, body: &[u8]) -> Vec<u8> {
    let length = SECTION_SYNTAX | (body.len() + SECTION_OVERHEAD) as u16;
    let mut bytes = [
        &[table][..],
        &length.to_be_bytes(),
        &id.to_be_bytes(),
        &[VERSION_RESERVED | (version % VERSION_COUNT) << VERSION_SHIFT | IS_CURRENT, 0, 0],
        body,
    ]
    .concat();
    bytes.extend(sum32(&bytes).to_be_bytes());
    bytes
}

fn pid_and_loop(bytes: &mut &[u8]) -> Option<(u16, Vec<u8>)> {
    let &[a, b, c, d] = bytes.split_off(..4)? else { return None };
    let descriptors = bytes.split_off(..usize::from(u16::from_be_bytes([c, d]) & LENGTH_MASK))?;
    Some((u16::from_be_bytes([a, b]) & PID_MASK, descriptors.to_vec()))
}

#[derive(Debug, Default)]
pub struct Program {
    pub pmt_pid: u16,
    pub pmt: Option<Arc<Pmt>>,
}

/// The section under way on one PID, and the last whole one.
#[derive(Debug, Default)]
struct Sections {
    partial: Vec<u8>,
    last: Vec<u8>,
    /// The continuity counter and the payload of the latest packet.
    packet: (u8, Vec<u8>),
}

/// Follows the tables of every programme.
#[derive(Debug, Default)]
pub struct Tables {
    pub programs: BTreeMap<u16, Program>,
    sections: BTreeMap<u16, Sections>,
    is_overfull: bool,
}

impl Tables {
    /// Fails if a programme has been passed over since the last call.
    pub fn check_limit(&mut self) -> Result<()> {
        let is_overfull = std::mem::take(&mut self.is_overfull);
        ensure!(!is_overfull, Limit, "only the first {MAX_PROGRAMS} programmes are read");
        Ok(())
    }

    pub fn carries_table(&self, pid: u16) -> bool {
        pid == PAT_PID || self.programs.values().any(|program| program.pmt_pid == pid)
    }

    /// Gives `sink` each section that `packet` completes, and whether it changes a table.
    pub fn push(&mut self, packet: &Packet<'_>, mut sink: impl FnMut(&[u8], Result<bool>)) {
        let (pid, Some(mut payload)) = (u16::from(packet.pid()), packet.payload()) else { return };
        let sections = self.sections.entry(pid).or_default();
        let counter = packet.continuity_counter().count();
        // A packet may be sent twice (2.4.3.3), which would break a section of several.
        if !sections.partial.is_empty()
            && sections.packet.0 == counter
            && sections.packet.1 == payload
        {
            return;
        }
        let Sections { mut partial, mut last, packet: (_, mut whole_payload) } =
            std::mem::take(sections);
        payload.clone_into(&mut whole_payload);
        let pointer =
            packet.payload_unit_start_indicator().then(|| payload.split_off_first()).flatten();
        let (tail, head) =
            pointer.and_then(|&at| payload.split_at_checked(at.into())).unwrap_or((payload, &[]));
        for (bytes, starts) in [(tail, false), (head, true)] {
            if starts && pointer.is_some() {
                bytes.clone_into(&mut partial);
            } else if !partial.is_empty() {
                partial.extend(bytes);
            }
            while let &[table, high, low, ..] = &partial[..] {
                let length = SECTION_START_BYTES
                    + usize::from(u16::from_be_bytes([high, low]) & LENGTH_MASK);
                let Some(whole) = partial.get(..length).filter(|_| table != STUFFING) else {
                    partial.truncate(if table == STUFFING { 0 } else { length });
                    break;
                };
                sink(whole, if whole == last { Ok(false) } else { self.take(pid, whole) });
                whole.clone_into(&mut last);
                partial.drain(..length);
            }
        }
        self.sections.insert(pid, Sections { partial, last, packet: (counter, whole_payload) });
    }

    fn take(&mut self, pid: u16, section: &[u8]) -> Result<bool> {
        let Some((content, _crc)) = section.split_last_chunk::<CRC_BYTES>() else {
            return Ok(false);
        };
        let Some((&header, body)) = content.split_first_chunk() else { return Ok(false) };
        let [table @ (PAT | PMT), _, _, high, low, flags, _, last_number] = header else {
            return Ok(false);
        };
        ensure!(sum32(section) == 0, Checksum, "a table fails its CRC");
        let id = u16::from_be_bytes([high, low]);
        let is_current = flags & IS_CURRENT != 0;
        if is_current && (table, pid) == (PAT, PAT_PID) {
            let entries = body.as_chunks().0.iter().map(|&[a, b, c, d]| {
                (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]) & PID_MASK)
            });
            let entries: BTreeMap<_, _> =
                entries.filter(|&(program, _)| program != NETWORK_PROGRAM).collect();
            self.programs.retain(|number, known| {
                entries.get(number).map_or(last_number > 0, |&pid| pid == known.pmt_pid)
            });
            for (number, pmt_pid) in entries {
                if self.programs.len() < MAX_PROGRAMS {
                    self.programs.entry(number).or_insert(Program { pmt_pid, pmt: None });
                }
                self.is_overfull |= !self.programs.contains_key(&number);
            }
            self.sections.clear();
            return Ok(true);
        }
        let program = self
            .programs
            .get_mut(&id)
            .filter(|program| is_current && (table, pid) == (PMT, program.pmt_pid));
        let Some(program) = program else { return Ok(false) };
        let pmt = Pmt::read(id, (flags >> VERSION_SHIFT) % VERSION_COUNT, body)
            .ok_or_else(|| error!(Truncated, "a descriptor loop runs past its PMT"))?;
        let changes = program.pmt.as_deref() != Some(&pmt);
        if changes {
            program.pmt = Some(Arc::new(pmt));
        }
        Ok(changes)
    }
}
