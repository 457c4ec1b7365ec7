//! One MPEG-H stream of a transport stream: its units, and the rules that it keeps by itself.

use std::sync::Arc;

use super::mpegh::Cursor;
use crate::Result;
use crate::base::time::SampleClock;
use crate::carriage::ts::mpegh::rules::{Coverage, StampCheck, Step, descriptor_faults};
use crate::carriage::ts::mpegh::{BufferCheck, Fault, Pcr, TimedUnit};
use crate::carriage::ts::pes;
use crate::carriage::ts::psi::Pmt;
use crate::error::error;
use crate::file::event::{Event, Rule, Signalled, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::mpegh::Descriptor;

const STANDARD: &str = "H.222.0";
const DESCRIPTORS: Rule = Rule::new(STANDARD, "2.6");

#[derive(Default)]
pub(super) struct CarriedStream {
    pub cursor: Cursor,
    buffers: BufferCheck,
    stamps: StampCheck,
    coverage: Coverage,
    /// The table that lists it now, and the one that its latest unit came under.
    listed_in: Option<Arc<Pmt>>,
    table: Option<Arc<Pmt>>,
    signalled: Signalled,
    /// The time of its first unit.
    origin: Option<i64>,
}

impl CarriedStream {
    pub fn new(track: StreamId) -> Self {
        Self { cursor: Cursor::new(track), ..Self::default() }
    }

    pub fn program(&self) -> Option<u16> {
        Some(self.listed_in.as_ref()?.program)
    }

    /// Takes the table that lists the stream, and checks the form of its descriptors.
    pub fn list(&mut self, pmt: &Arc<Pmt>, sink: &mut Sink<'_>) -> Result<()> {
        if let Some(before) = self.listed_in.replace(pmt.clone()) {
            if Arc::ptr_eq(&before, pmt) {
                return Ok(());
            } else if before.program != pmt.program {
                self.end_time_base(sink)?;
            }
        }
        for entry in pmt.streams.iter().filter(|entry| Some(entry.pid) == self.cursor.track.pid) {
            for outcome in Descriptor::parse_loop(&entry.descriptors) {
                match outcome {
                    Ok(descriptor) => self.report(descriptor_faults(&descriptor), sink)?,
                    Err(error) => self.cursor.damage(DESCRIPTORS, &error, sink)?,
                }
            }
        }
        Ok(())
    }

    /// Says that no table lists the stream any more. If it comes back, it starts afresh.
    pub fn unlist(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        if self.listed_in.take().is_none() {
            return Ok(());
        }
        self.end_time_base(sink)?;
        self.buffers = BufferCheck::default();
        self.stamps = StampCheck::default();
        let fault = std::mem::take(&mut self.coverage).finish();
        self.report(fault, sink)
    }

    pub fn packet(&mut self, index: u64, end: u64, sink: &mut Sink<'_>) -> Result<()> {
        let mut faults = Vec::new();
        self.buffers.packet(index, end, &mut faults);
        self.report(faults, sink)
    }

    pub fn adaptation(&mut self, descriptors: Vec<Descriptor>) {
        self.signalled.is_new |= self.signalled.in_adaptation != descriptors;
        self.signalled.in_adaptation = descriptors;
    }

    pub fn pcr(&mut self, pcr: Pcr, step: Step, sink: &mut Sink<'_>) -> Result<()> {
        if step != Step::Onward {
            self.end_time_base(sink)?;
        }
        if step == Step::NewTimeBase {
            self.stamps.start_time_base(pcr.index);
        }
        self.coverage.pcr(step);
        let mut faults = Vec::new();
        self.buffers.pcr(pcr.index, pcr.time, &mut faults);
        self.report(faults, sink)
    }

    pub fn unit(&mut self, timed: TimedUnit, sink: &mut Sink<'_>) -> Result<()> {
        let start = timed.span.start;
        self.cursor.clock = SampleClock::starting_at(start - *self.origin.get_or_insert(start));
        if self.table.as_ref().is_none_or(|table| !Arc::ptr_eq(table, &timed.pes.pmt)) {
            self.take_table(timed.pes.pmt.clone());
        }
        let mut faults = Vec::from_iter(random_access_fault(&timed));
        self.stamps.unit(&timed, &mut faults);
        self.coverage.unit(&timed);
        let due = timed.pts().unwrap_or(start);
        let TimedUnit { unit, setup, .. } = timed;
        self.buffers.unit(
            self.stamps.is_timed().then_some(due),
            unit.offset..unit.offset + unit.bytes.len() as u64,
            setup.config().signals(),
            &mut faults,
        );
        self.report(faults, sink)?;
        self.signalled.pts = pes::ticks(start, pes::PTS_RATE);
        self.cursor.unit(unit.update, &[setup], Some(&self.signalled), sink)?;
        self.signalled.is_new = false;
        Ok(())
    }

    pub fn report(
        &self,
        faults: impl IntoIterator<Item = Fault>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        for fault in faults {
            report(self.cursor.track, self.cursor.place(), &fault, sink)?;
        }
        Ok(())
    }

    fn end_time_base(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let mut faults = Vec::new();
        self.buffers.finish(&mut faults);
        self.report(faults, sink)
    }

    fn take_table(&mut self, pmt: Arc<Pmt>) {
        self.signalled.descriptors.clear();
        for entry in pmt.streams.iter().filter(|entry| Some(entry.pid) == self.cursor.track.pid) {
            self.signalled.stream_type = entry.kind;
            self.signalled.descriptors.extend(Descriptor::parse_loop(&entry.descriptors).flatten());
        }
        self.signalled.program = pmt.program;
        self.signalled.version = pmt.version;
        self.signalled.is_new = true;
        self.table = Some(pmt);
    }
}

pub(super) fn report(
    track: StreamId,
    place: Place,
    fault: &Fault,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let error = &error!(Malformed, "{}", fault.message);
    sink(place, Event::Breach { track, rule: Rule::new(STANDARD, fault.clause), error })
}

fn random_access_fault(TimedUnit { unit, pes, is_first, .. }: &TimedUnit) -> Option<Fault> {
    let message = match (unit.update.is_random_access, is_first, pes.says_random_access) {
        (true, false, _) if !unit.is_discont => {
            "a random access point is not the first frame of its PES packet"
        }
        (true, true, false) => "a random access point has no random_access_indicator",
        (false, true, true) => {
            "random_access_indicator is set where there is no random access point"
        }
        _ => return None,
    };
    Some(Fault::new("2.19.5", message))
}
