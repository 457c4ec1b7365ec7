//! What the demuxer finds.

use std::sync::Arc;

use crate::Error;
use crate::carriage::ts::psi::Pmt;
use crate::format::mpegh::{Descriptor, Setup, Unit};

#[derive(Debug)]
pub enum Event {
    /// A table has changed.
    Tables,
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
    Clock {
        program: u16,
        index: u64,
        time: i64,
    },
    Damage {
        pid: u16,
        error: Error,
    },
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
