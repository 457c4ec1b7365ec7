//! What the demuxer finds.

use std::sync::Arc;

use super::fault::Fault;
use crate::Error;
use crate::base::time::SampleClock;
use crate::carriage::ts::psi::Pmt;
use crate::format::mpegh::{Descriptor, Setup, Unit};

#[derive(Debug)]
pub enum Event {
    /// A table has changed.
    Tables {
        tables: Vec<Arc<Pmt>>,
        /// The streams that are read.
        pids: Vec<u16>,
        /// Whether every programme's table has come.
        is_complete: bool,
    },
    Unit {
        pid: u16,
        timed: TimedUnit,
    },
    Adaptation {
        pid: u16,
        descriptors: Vec<Descriptor>,
    },
    /// A packet of a stream, and the offset that the stream has come to with it.
    Packet {
        pid: u16,
        index: u64,
        end: u64,
    },
    Clock(Pcr),
    /// A broken rule that costs no audio.
    Fault {
        pid: u16,
        fault: Fault,
    },
    Damage {
        pid: u16,
        error: Error,
    },
}

#[derive(Debug, Clone, Copy)]
pub struct Pcr {
    pub program: u16,
    /// The index of its packet, and the null packets before that.
    pub index: u64,
    pub nulls: u64,
    pub time: i64,
    pub is_discontinuous: bool,
}

#[derive(Debug)]
pub struct TimedUnit {
    pub unit: Unit,
    pub setup: Arc<Setup>,
    pub span: std::ops::Range<i64>,
    /// The PES packet that its frame starts in, and whether it is the first frame there.
    pub pes: PesStart,
    pub is_first: bool,
}

impl TimedUnit {
    /// The PTS that was coded for this very unit (2.19.2).
    pub fn pts(&self) -> Option<i64> {
        self.pes.time.filter(|_| self.is_first)
    }

    pub fn duration(&self) -> i64 {
        SampleClock::duration(self.unit.update.samples.into(), self.unit.update.sample_rate)
    }
}

#[derive(Debug, Clone)]
pub struct PesStart {
    /// The index of its transport packet.
    pub packet: u64,
    pub says_random_access: bool,
    /// The table that was in force.
    pub pmt: Arc<Pmt>,
    /// The offset of its payload in the stream.
    pub(super) offset: u64,
    pub(super) time: Option<i64>,
    pub(super) has_frame: bool,
}
