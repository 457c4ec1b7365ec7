//! MPEG-H in a transport stream, checked against the rules of its carriage (H.222.0, 2.19).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::mpegh::Cursor;
use crate::Result;
use crate::base::time::SampleClock;
use crate::carriage::ts::mpegh::{self as carriage, BufferCheck, TimedUnit};
use crate::carriage::ts::pes;
use crate::carriage::ts::psi::Pmt;
use crate::error::error;
use crate::file::event::{Event, Rule, Signalled, Sink, StreamId};
use crate::format::mpegh::Descriptor;

const TRANSPORT: Rule = Rule::of("H.222.0");
const DESCRIPTORS: Rule = Rule::new("H.222.0", "2.6");
const BUFFERS: Rule = Rule::new("H.222.0", "2.19.3");
const RANDOM_ACCESS: Rule = Rule::new("H.222.0", "2.19.5");

/// The MPEG-H streams of a transport stream.
#[derive(Default)]
pub struct TransportFinder {
    streams: BTreeMap<u16, AudioStream>,
}

#[derive(Default)]
struct AudioStream {
    cursor: Cursor,
    buffers: BufferCheck,
    table: Option<Arc<Pmt>>,
    signalled: Signalled,
    /// The time of its first unit.
    origin: Option<i64>,
}

impl TransportFinder {
    pub fn push(&mut self, event: carriage::Event, sink: &mut Sink<'_>) -> Result<()> {
        let mut faults = Vec::new();
        match event {
            carriage::Event::Tables => {}
            carriage::Event::Unit { pid, timed } => self.stream(pid).unit(pid, timed, sink)?,
            carriage::Event::Packet { pid, index, end } => {
                self.stream(pid).buffers.packet(index, end)
            }
            carriage::Event::Adaptation { pid, descriptors } => {
                let signalled = &mut self.stream(pid).signalled;
                signalled.is_new |= signalled.in_adaptation != descriptors;
                signalled.in_adaptation = descriptors;
            }
            carriage::Event::Damage { pid, error } => {
                self.stream(pid).cursor.damage(TRANSPORT, &error, sink)?
            }
            carriage::Event::Clock { program, index, time } => {
                for stream in self.streams.values_mut() {
                    if stream.table.as_ref().is_some_and(|pmt| pmt.program != program) {
                        continue;
                    }
                    stream.buffers.pcr(index, time, &mut faults);
                    stream.break_rules(BUFFERS, faults.drain(..), sink)?;
                }
            }
        }
        Ok(())
    }

    fn stream(&mut self, pid: u16) -> &mut AudioStream {
        self.streams.entry(pid).or_insert_with(|| {
            let track = StreamId { pid: Some(pid), ..StreamId::default() };
            AudioStream { cursor: Cursor::new(track), ..AudioStream::default() }
        })
    }
}

impl AudioStream {
    fn unit(
        &mut self,
        pid: u16,
        TimedUnit { unit, setup, span, pes, is_first }: TimedUnit,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        self.cursor.clock =
            SampleClock::starting_at(span.start - *self.origin.get_or_insert(span.start));
        if self.table.as_ref().is_none_or(|table| !Arc::ptr_eq(table, &pes.pmt)) {
            self.take_table(pid, pes.pmt, sink)?;
        }
        let fault = match (unit.update.is_random_access, is_first, pes.says_random_access) {
            (true, false, _) if !unit.is_discont => {
                Some("a random access point is not the first frame of its PES packet")
            }
            (true, true, false) => Some("a random access point has no random_access_indicator"),
            (false, true, true) => {
                Some("random_access_indicator is set where there is no random access point")
            }
            _ => None,
        };
        self.break_rules(RANDOM_ACCESS, fault.map(str::to_owned), sink)?;
        let mut faults = Vec::new();
        self.buffers.unit(
            span.start,
            unit.offset..unit.offset + unit.bytes.len() as u64,
            setup.config().signals(),
            &mut faults,
        );
        self.break_rules(BUFFERS, faults, sink)?;
        self.signalled.pts = pes::ticks(span.start, pes::PTS_RATE);
        self.cursor.unit(unit.update, &[setup], Some(&self.signalled), sink)?;
        self.signalled.is_new = false;
        Ok(())
    }

    fn take_table(&mut self, pid: u16, pmt: Arc<Pmt>, sink: &mut Sink<'_>) -> Result<()> {
        let mut descriptors = Vec::new();
        for entry in pmt.streams.iter().filter(|entry| entry.pid == pid) {
            self.signalled.stream_type = entry.kind;
            for outcome in Descriptor::parse_loop(&entry.descriptors) {
                match outcome {
                    Ok(descriptor) => descriptors.push(descriptor),
                    Err(error) => self.cursor.damage(DESCRIPTORS, &error, sink)?,
                }
            }
        }
        self.signalled.program = pmt.program;
        self.signalled.version = pmt.version;
        self.signalled.descriptors = descriptors;
        self.signalled.is_new = true;
        self.table = Some(pmt);
        Ok(())
    }

    fn break_rules(
        &self,
        rule: Rule,
        faults: impl IntoIterator<Item = String>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        for fault in faults {
            let error = &error!(Malformed, "{fault}");
            sink(self.cursor.place(), Event::Breach { track: self.cursor.track, rule, error })?;
        }
        Ok(())
    }
}
