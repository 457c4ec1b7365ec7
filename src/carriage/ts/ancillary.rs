//! ST 2038 in a transport stream.
//!
//! Streams are known by their content and PES packets by their start code, because real captures
//! lack a PMT and pack PES packets back to back without marking where they start.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use memchr::memmem::Finder;
use mpeg2ts_reader::packet::Packet;
use mpeg2ts_reader::pes::Timestamp;

use super::pes::{FIXED_HEADER_BYTES, HAS_PTS, PTS_BYTES};
use crate::base::extents::Extents;
use crate::carriage::{st291, st2038};
use crate::error::{ensure, error};
use crate::{Error, Result};

const PRIVATE_STREAM_1: u8 = 0xbd;
const START_CODE: [u8; 4] = [0, 0, 1, PRIVATE_STREAM_1];
static START: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(&START_CODE));
const MAX_STREAMS: usize = 64;

/// The records of one PES packet.
pub(crate) struct Pes {
    pub pts: Option<u64>,
    /// Each with its position in `extents`.
    pub records: Vec<Result<(u64, st291::Packet)>>,
    pub extents: Extents,
}

/// Finds ancillary data on every PID.
#[derive(Default)]
pub(crate) struct Demuxer {
    streams: BTreeMap<u16, PesBuffer>,
    is_overfull: bool,
}

#[derive(Default)]
struct PesBuffer {
    buffer: Vec<u8>,
    /// Where the bytes up to the end of `buffer` are in the file.
    extents: Extents,
    counter: Option<u8>,
    is_ancillary: bool,
}

impl Demuxer {
    /// Fails if any stream has been passed over.
    pub fn check_limit(&self) -> Result<()> {
        ensure!(!self.is_overfull, Limit, "only the first {MAX_STREAMS} private streams are read");
        Ok(())
    }

    /// Calls `sink` with the PID and each PES packet that `packet` completes, which lies at `offset`.
    pub fn push(&mut self, packet: &Packet<'_>, offset: u64, mut sink: impl FnMut(u16, Pes)) {
        let pid = u16::from(packet.pid());
        let Some(payload) = packet.payload().filter(|_| !packet.transport_error_indicator()) else {
            return;
        };
        if !self.streams.contains_key(&pid) {
            if START.find(payload).is_none() {
                return;
            } else if self.streams.len() >= MAX_STREAMS {
                self.is_overfull = true;
                return;
            }
        }
        let stream = self.streams.entry(pid).or_default();
        let counter = packet.continuity_counter().count();
        match stream.counter.replace(counter).map(|previous| counter.wrapping_sub(previous) % 16) {
            Some(0) if stream.buffer.ends_with(payload) => return,
            Some(2..) if stream.is_ancillary => {
                stream.buffer.clear();
                sink(pid, Pes::damaged(error!(Truncated, "transport packets are missing")));
            }
            _ => {}
        }
        stream.extents.keep_last(stream.buffer.len() as u64);
        stream
            .extents
            .push(Some(offset + (Packet::SIZE - payload.len()) as u64), payload.len() as u64);
        stream.buffer.extend_from_slice(payload);
        while let Some(pes) = stream.pop() {
            sink(pid, pes);
        }
        if !stream.is_ancillary && !stream.buffer.starts_with(&START_CODE) {
            self.streams.remove(&pid);
        }
    }
}

impl PesBuffer {
    fn pop(&mut self) -> Option<Pes> {
        loop {
            let unfinished_code = self.buffer.len().saturating_sub(START_CODE.len() - 1);
            self.buffer.drain(..START.find(&self.buffer).unwrap_or(unfinished_code));
            let &[.., high, low, _, flags, optional] =
                self.buffer.first_chunk::<FIXED_HEADER_BYTES>()?;
            let end = 6 + usize::from(u16::from_be_bytes([high, low]));
            let records = self.buffer.get(..end)?.get(FIXED_HEADER_BYTES + usize::from(optional)..);
            match records {
                Some(records) if self.is_ancillary || st2038::starts_with_record(records) => {
                    let pts = self.buffer[FIXED_HEADER_BYTES..end].first_chunk::<PTS_BYTES>();
                    let pts =
                        pts.filter(|_| flags & HAS_PTS != 0).map(|pts| Timestamp::from_bytes(pts));
                    let pts = pts.and_then(Result::ok).map(Timestamp::value);
                    let start =
                        self.extents.end() - (self.buffer.len() - end + records.len()) as u64;
                    self.extents.keep_last(self.buffer.len() as u64);
                    let pes = Pes {
                        pts,
                        records: read_records(records, start),
                        extents: self.extents.clone(),
                    };
                    self.is_ancillary = true;
                    self.buffer.drain(..end);
                    return Some(pes);
                }
                _ => drop(self.buffer.drain(..end)),
            }
        }
    }
}

/// `start` is the position of `bytes`.
fn read_records(bytes: &[u8], start: u64) -> Vec<Result<(u64, st291::Packet)>> {
    let mut parser = st2038::Parser::default();
    parser.push(bytes);
    let mut records = Vec::new();
    while let Some(outcome) = parser.pop() {
        records
            .push(outcome.map(|packet| {
                (start + (bytes.len() - parser.distance_to(&packet)) as u64, packet)
            }));
    }
    records.extend(parser.end().err().map(Err));
    records
}

impl Pes {
    fn damaged(error: Error) -> Self {
        Self { pts: None, records: vec![Err(error)], extents: Extents::default() }
    }
}
