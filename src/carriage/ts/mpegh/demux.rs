//! Finds the MPEG-H streams of every programme.

use std::collections::BTreeMap;
use std::sync::Arc;

use bitvec::prelude::*;
use mpeg2ts_reader::packet::Packet;

use super::elementary::Elementary;
use super::event::{Event, Pcr};
use super::rules::HeaderCheck;
use super::{AUXILIARY_STREAM, MAIN_STREAM};
use crate::base::text;
use crate::carriage::ts::pes::{self, Timeline};
use crate::carriage::ts::psi::{self, Pmt, Tables};
use crate::carriage::ts::writer::NULL_PID;
use crate::error::error;

const MAX_STREAMS: usize = 64;

#[derive(Default)]
struct Clock {
    timeline: Timeline,
    /// The earliest PTS of the programme's other streams, and those that have yet to show one.
    first_time: Option<i64>,
    unseen: Vec<u16>,
}

struct Stream {
    elementary: Elementary,
    headers: HeaderCheck,
}

pub struct Demuxer {
    tables: Tables,
    streams: BTreeMap<u16, Stream>,
    clocks: BTreeMap<u16, Clock>,
    /// The PIDs whose every packet matters. Of the rest, only PCRs and the first PTS do.
    followed: BitArr!(for psi::PID_COUNT, in u64),
    packets: u64,
    nulls: u64,
}

impl Default for Demuxer {
    fn default() -> Self {
        let mut followed = BitArray::ZERO;
        followed.set(psi::PAT_PID.into(), true);
        Self {
            tables: Tables::default(),
            streams: BTreeMap::new(),
            clocks: BTreeMap::new(),
            followed,
            packets: 0,
            nulls: 0,
        }
    }
}

impl Demuxer {
    pub fn tables(&self) -> impl Iterator<Item = &Arc<Pmt>> {
        self.tables.programs.values().flat_map(|program| &program.pmt)
    }

    /// What the stream holds, in words.
    pub fn contents(&self) -> String {
        Some(text::join(self.tables(), "; "))
            .filter(|list| !list.is_empty())
            .unwrap_or("there is no PMT".into())
    }

    /// The earliest PTS that a programme's other streams began with.
    pub fn first_time(&self, program: u16) -> Option<i64> {
        self.clocks.get(&program)?.first_time
    }

    /// Counts a packet that [`Self::push`] would do nothing with, and returns whether it is one.
    #[inline]
    pub fn skip(&mut self, packet: &Packet<'_>) -> bool {
        let pid = u16::from(packet.pid());
        let is_idle = !self.followed[usize::from(pid)] && !has_clock(packet);
        self.packets += u64::from(is_idle);
        self.nulls += u64::from(is_idle && pid == NULL_PID);
        is_idle
    }

    #[inline]
    pub fn push(&mut self, packet: &Packet<'_>, sink: &mut impl FnMut(Event)) {
        let pid = u16::from(packet.pid());
        self.packets += 1;
        self.nulls += u64::from(pid == NULL_PID);
        if has_clock(packet) {
            self.take_clock(pid, packet, sink);
        }
        if self.followed[usize::from(pid)] {
            self.take(pid, packet, sink);
        }
    }

    /// Says that the next packet, which has this index, does not follow the last.
    pub fn interrupt(&mut self, index: u64, sink: &mut impl FnMut(Event)) {
        for stream in self.streams.values_mut() {
            stream.elementary.lose(None, sink);
            stream.headers = HeaderCheck::default();
        }
        self.packets = index;
    }

    fn take_clock(&mut self, pid: u16, packet: &Packet<'_>, sink: &mut impl FnMut(Event)) {
        for pmt in self
            .tables
            .programs
            .values()
            .flat_map(|program| &program.pmt)
            .filter(|pmt| pmt.pcr_pid == pid)
        {
            let time = self.clocks.entry(pmt.program).or_default().timeline.of_pcr(packet);
            if let Some(time) = time {
                sink(Event::Clock(Pcr {
                    program: pmt.program,
                    index: self.packets - 1,
                    nulls: self.nulls,
                    time,
                    is_discontinuous: pes::adaptation_flags(packet) & pes::IS_DISCONTINUOUS != 0,
                }));
            }
        }
    }

    fn take(&mut self, pid: u16, packet: &Packet<'_>, sink: &mut impl FnMut(Event)) {
        let index = self.packets - 1;
        if let Some(Stream { elementary: stream, headers }) = self.streams.get_mut(&pid) {
            let is_pcr_pid = stream.pmt.pcr_pid == pid;
            headers.packet(packet, is_pcr_pid, |fault| sink(Event::Fault { pid, fault }));
            stream.push(
                packet,
                index,
                &mut self.clocks.entry(stream.pmt.program).or_default().timeline,
                sink,
            );
            sink(Event::Packet { pid, index, end: stream.pushed });
        } else if self.tables.carries_table(pid) {
            let mut has_changed = false;
            self.tables.push(packet, |_, outcome| match outcome {
                Ok(changes) => has_changed |= changes,
                Err(error) => sink(Event::Damage { pid, error }),
            });
            if let Err(error) = self.tables.check_limit() {
                sink(Event::Damage { pid, error });
            }
            if has_changed {
                self.follow_tables(sink);
            }
        } else if packet.payload_unit_start_indicator() {
            let pts = packet.payload().and_then(|payload| pes::Header::read(payload).ok()??.pts);
            for clock in self.clocks.values_mut().filter(|clock| clock.unseen.contains(&pid)) {
                clock.unseen.retain(|&other| other != pid);
                clock.first_time = clock
                    .first_time
                    .into_iter()
                    .chain(pts.map(|pts| clock.timeline.of_pts(pts)))
                    .min();
            }
            self.followed.set(pid.into(), false);
        }
    }

    fn follow_tables(&mut self, sink: &mut impl FnMut(Event)) {
        let mut old = std::mem::take(&mut self.streams);
        let tables = self.tables().cloned().collect::<Vec<_>>();
        self.clocks.retain(|program, _| self.tables.programs.contains_key(program));
        let mut is_overfull = false;
        for pmt in &tables {
            let (ours, others): (Vec<_>, Vec<_>) = pmt
                .streams
                .iter()
                .partition(|stream| matches!(stream.kind, MAIN_STREAM | AUXILIARY_STREAM));
            self.clocks.entry(pmt.program).or_insert_with(|| Clock {
                unseen: others.iter().map(|stream| stream.pid).collect(),
                ..Clock::default()
            });
            for &psi::Stream { pid, .. } in ours {
                if self.streams.contains_key(&pid) || self.tables.carries_table(pid) {
                    continue;
                }
                if self.streams.len() == MAX_STREAMS {
                    is_overfull = true;
                } else {
                    let mut stream = old.remove(&pid).unwrap_or_else(|| Stream {
                        elementary: Elementary::new(pid, pmt.clone()),
                        headers: HeaderCheck::default(),
                    });
                    stream.elementary.pmt = pmt.clone();
                    self.streams.insert(pid, stream);
                }
            }
        }
        if is_overfull {
            let error = error!(Limit, "only the first {MAX_STREAMS} streams of MPEG-H are read");
            sink(Event::Damage { pid: psi::PAT_PID, error });
        }
        for stream in old.values_mut() {
            stream.elementary.lose(None, sink);
        }
        let pids = (self.tables.programs.values().map(|program| program.pmt_pid))
            .chain(self.streams.keys().copied())
            .chain(self.clocks.values().flat_map(|clock| clock.unseen.iter().copied()));
        self.followed.fill(false);
        for pid in pids.chain([psi::PAT_PID]) {
            self.followed.set(pid.into(), true);
        }
        let is_complete = tables.len() == self.tables.programs.len();
        sink(Event::Tables { tables, pids: self.streams.keys().copied().collect(), is_complete });
    }
}

#[inline]
fn has_clock(packet: &Packet<'_>) -> bool {
    pes::adaptation_flags(packet) & pes::HAS_PCR != 0 && !packet.transport_error_indicator()
}
