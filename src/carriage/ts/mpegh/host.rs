//! The transport stream that audio is added to, cut at its programme's PCRs.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use mpeg2ts_reader::packet::Packet;

use super::MILLISECOND;
use crate::Result;
use crate::carriage::ts::pes::{self, Timeline};
use crate::carriage::ts::psi::{self, Pmt, Tables};
use crate::carriage::ts::{Piece, Splitter, writer};
use crate::error::ensure;

/// Packets that may wait for a PCR.
const MAX_HELD: usize = 1 << 17;

/// What mpegtsmux adds to running time, and so what we add.
pub(super) const TIME_BASE: i64 = 3_600_000 * MILLISECOND;

/// The time between our own PCRs, and what is assumed after the host's last.
pub(super) const PCR_INTERVAL: i64 = 40 * MILLISECOND;

/// A longer step between PCRs is a discontinuity.
const LONGEST_STEP: i64 = 10_000 * MILLISECOND;

pub(super) enum Item {
    /// The host's packet, which goes out as it came.
    Kept(writer::Bytes),
    /// One of ours, which needs its counter.
    Made(writer::Bytes),
    /// The place of the programme's PMT.
    Table,
}

/// The packets from one PCR up to the next.
#[derive(Default)]
pub(super) struct Interval {
    pub items: Vec<Item>,
    /// Null packets, which audio may take the place of.
    pub nulls: usize,
    /// The times of the two PCRs. What comes before the first has none.
    pub span: Option<std::ops::Range<i64>>,
    /// How far the clock jumps at its end.
    pub jump: i64,
    pub table: Option<(u16, Arc<Pmt>)>,
    /// Whether no PCR closes it.
    pub is_last: bool,
}

#[derive(Default)]
pub(super) struct Host {
    /// The programme, or 0 for the first.
    program: u16,
    splitter: Splitter,
    tables: Tables,
    timeline: Timeline,
    open: Interval,
    pub whole: VecDeque<Interval>,
    pub pids: BTreeSet<u16>,
    /// The latest section of the PAT.
    pub pat: Vec<u8>,
    /// From running time to the stream's clock, once a PTS has shown it.
    pub offset: Option<i64>,
    pub has_ended: bool,
}

impl Host {
    pub fn new(program: u16) -> Self {
        Self { program, ..Self::default() }
    }

    /// Takes bytes, with the running time of their buffer if it has one.
    pub fn push(&mut self, bytes: &[u8], time: Option<i64>) -> Result<()> {
        let mut splitter = std::mem::take(&mut self.splitter);
        splitter.push(bytes, |piece| self.take(piece, time));
        self.splitter = splitter;
        let missing = if self.table().is_none() { "PMT for the programme" } else { "PCR or PTS" };
        let held = self.open.items.len()
            + self.open.nulls
            + if self.offset.is_none() {
                self.whole.iter().map(|each| each.items.len()).sum()
            } else {
                0
            };
        ensure!(
            held <= MAX_HELD,
            NotFound,
            "{MAX_HELD} packets of the transport stream have no {missing}"
        );
        Ok(())
    }

    pub fn end(&mut self) {
        std::mem::take(&mut self.splitter).end(|piece| self.take(piece, None));
        self.offset = self.offset.or(self
            .whole
            .iter()
            .chain([&self.open])
            .find_map(|each| Some(each.span.as_ref()?.start + 3 * PCR_INTERVAL)));
        let last =
            Interval { table: self.table(), is_last: true, ..std::mem::take(&mut self.open) };
        self.whole.push_back(last);
        self.has_ended = true;
    }

    fn table(&self) -> Option<(u16, Arc<Pmt>)> {
        let program = self.program()?.1;
        Some((program.pmt_pid, program.pmt.clone()?))
    }

    fn program(&self) -> Option<(&u16, &psi::Program)> {
        self.tables.programs.iter().find(|(number, _)| [0, **number].contains(&self.program))
    }

    fn take(&mut self, piece: Piece<'_>, time: Option<i64>) {
        let Piece::Packet(packet) = piece else { return };
        let (pid, Ok(bytes)) = (u16::from(packet.pid()), packet.buffer().try_into()) else {
            return;
        };
        if pid == writer::NULL_PID {
            return self.open.nulls += 1;
        }
        self.pids.insert(pid);
        if self.tables.carries_table(pid) && self.take_table(pid, &packet) {
            return;
        }
        if let Some((pmt_pid, pmt)) = self.table() {
            if pid == pmt.pcr_pid
                && let Some(now) = self.timeline.of_pcr(&packet)
            {
                self.close(now, (pmt_pid, pmt.clone()));
            }
            if self.offset.is_none()
                && packet.payload_unit_start_indicator()
                && pmt.streams.iter().any(|stream| stream.pid == pid)
            {
                let pts =
                    packet.payload().and_then(|payload| pes::Header::read(payload).ok()??.pts);
                self.offset = pts.map(|pts| offset(self.timeline.of_pts(pts), time));
            }
        }
        self.open.items.push(Item::Kept(bytes));
    }

    /// Returns whether the packet is one of the programme's PMT, which is written anew.
    fn take_table(&mut self, pid: u16, packet: &Packet<'_>) -> bool {
        let ours = self
            .program()
            .filter(|(_, program)| program.pmt_pid == pid)
            .map(|(number, _)| number.to_be_bytes());
        self.tables.push(packet, |section, outcome| match ours {
            _ if outcome.is_err() => {}
            Some(number) if section[0] == 2 && section.get(3..5) == Some(&number) => {
                self.open.items.push(Item::Table)
            }
            Some(_) => {
                self.open.items.extend(writer::section(pid, section).into_iter().map(Item::Made))
            }
            None if pid == psi::PAT_PID => self.pat = section.to_vec(),
            None => {}
        });
        let listed = self.tables.programs.values().flat_map(|program| {
            program
                .pmt
                .iter()
                .flat_map(|pmt| &pmt.streams)
                .map(|stream| stream.pid)
                .chain([program.pmt_pid])
        });
        self.pids.extend(listed);
        ours.is_some()
    }

    fn close(&mut self, now: i64, table: (u16, Arc<Pmt>)) {
        let next = Interval { span: Some(now..now + PCR_INTERVAL), ..Interval::default() };
        let mut interval =
            Interval { table: Some(table), ..std::mem::replace(&mut self.open, next) };
        match &mut interval.span {
            Some(span) if (0..=LONGEST_STEP).contains(&(now - span.start)) => span.end = now,
            Some(span) => interval.jump = now - span.end,
            None => {}
        }
        self.whole.push_back(interval);
    }
}

/// The first picture is at the running time of its buffer. That is only roughly so when pictures are
/// reordered, so the exact offset of mpegtsmux is recognised.
fn offset(first_pts: i64, time: Option<i64>) -> i64 {
    const PERIOD: i64 = (1 << 33) * 100_000 / 9;
    let rough = first_pts - time.unwrap_or(0);
    let error = (rough - TIME_BASE + PERIOD / 2).rem_euclid(PERIOD) - PERIOD / 2;
    if time.is_some() && error.abs() < 2000 * MILLISECOND { rough - error } else { rough }
}
