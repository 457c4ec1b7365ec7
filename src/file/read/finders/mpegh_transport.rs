//! MPEG-H in a transport stream, checked against the rules of its carriage (H.222.0, 2.19).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::mpegh_carried::{CarriedStream, report};
use crate::Result;
use crate::carriage::ts::mpegh::rules::{ClockCheck, IdCheck, RateCheck, Step};
use crate::carriage::ts::mpegh::{self as carriage, Fault, Pcr, Roster};
use crate::carriage::ts::psi::Pmt;
use crate::file::event::{Rule, Sink};
use crate::file::stream_id::{Place, StreamId};

const TRANSPORT: Rule = Rule::of("H.222.0");

/// The MPEG-H streams of a transport stream.
#[derive(Default)]
pub struct TransportFinder {
    streams: BTreeMap<u16, CarriedStream>,
    /// How the container names each PID.
    names: BTreeMap<u16, StreamId>,
    /// The PIDs of the streams that the tables list now.
    listed: Vec<u16>,
    clocks: BTreeMap<u16, ProgramClock>,
    roster: Roster,
    ids: IdCheck,
    has_unchecked_ids: bool,
    /// The place of the latest access unit. A file without one is not held to these rules.
    place: Option<Place>,
}

#[derive(Default)]
struct ProgramClock {
    steps: ClockCheck,
    rate: RateCheck<Place>,
}

impl TransportFinder {
    pub fn name(&mut self, track: StreamId) {
        self.names.extend(track.pid.map(|pid| (pid, track)));
    }
    pub fn push(&mut self, event: carriage::Event, sink: &mut Sink<'_>) -> Result<()> {
        self.has_unchecked_ids |= self.roster.follow(&event);
        match event {
            carriage::Event::Tables { tables, pids, .. } => self.take_tables(&tables, pids, sink),
            carriage::Event::Unit { pid, timed } => {
                // A table may run ahead of the audio, so ids are judged where decoding can start.
                if timed.unit.update.is_random_access && std::mem::take(&mut self.has_unchecked_ids)
                {
                    self.check_ids(false, sink)?;
                }
                self.stream(pid).unit(timed, sink)?;
                self.place = Some(self.stream(pid).cursor.place());
                Ok(())
            }
            carriage::Event::Packet { pid, index, end } => {
                self.stream(pid).packet(index, end, sink)
            }
            carriage::Event::Adaptation { pid, descriptors } => {
                self.stream(pid).adaptation(descriptors);
                Ok(())
            }
            carriage::Event::Fault { pid, fault } => self.stream(pid).report([fault], sink),
            carriage::Event::Damage { pid, error } => {
                self.stream(pid).cursor.damage(TRANSPORT, &error, sink)
            }
            carriage::Event::Clock(pcr) => self.take_pcr(pcr, sink),
        }
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        if self.place.is_none() {
            return Ok(());
        }
        self.check_ids(true, sink)?;
        self.take_tables(&[], Vec::new(), sink)
    }

    fn stream(&mut self, pid: u16) -> &mut CarriedStream {
        let unnamed = StreamId { pid: Some(pid), ..StreamId::default() };
        self.streams
            .entry(pid)
            .or_insert_with(|| CarriedStream::new(*self.names.get(&pid).unwrap_or(&unnamed)))
    }

    fn take_tables(
        &mut self,
        tables: &[Arc<Pmt>],
        pids: Vec<u16>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        for pid in std::mem::take(&mut self.listed) {
            if !pids.contains(&pid) {
                self.stream(pid).unlist(sink)?;
            }
        }
        for &pid in &pids {
            let lists_it = |pmt: &&Arc<Pmt>| pmt.streams.iter().any(|stream| stream.pid == pid);
            if let Some(pmt) = tables.iter().find(lists_it) {
                self.stream(pid).list(pmt, sink)?;
            }
        }
        self.listed = pids;
        for (program, mut clock) in std::mem::take(&mut self.clocks) {
            if tables.iter().any(|pmt| pmt.program == program) {
                self.clocks.insert(program, clock);
            } else {
                self.report_rate(program, clock.rate.finish(), sink)?;
            }
        }
        Ok(())
    }

    fn take_pcr(&mut self, pcr: Pcr, sink: &mut Sink<'_>) -> Result<()> {
        let place = self.place.unwrap_or_default();
        let clock = self.clocks.entry(pcr.program).or_default();
        let (step, fault) = clock.steps.pcr(pcr.time, pcr.is_discontinuous);
        // Putting audio in can displace the PCRs of any programme, so the rate is checked for all.
        let mut faults = if step == Step::Onward { Vec::new() } else { clock.rate.finish() };
        faults.extend(clock.rate.pcr(pcr.index, pcr.time, pcr.nulls, place));
        let mut times_audio = false;
        for pid in &self.listed {
            if let Some(stream) = self.streams.get_mut(pid)
                && stream.program() == Some(pcr.program)
            {
                stream.pcr(pcr, step, sink)?;
                times_audio = true;
            }
        }
        if times_audio && let Some(fault) = fault {
            report_of_program(pcr.program, place, fault, sink)?;
        }
        self.report_rate(pcr.program, faults, sink)
    }

    fn report_rate(
        &self,
        program: u16,
        faults: Vec<(Place, Fault)>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        if self.place.is_some() {
            for (place, fault) in faults {
                report_of_program(program, place, fault, sink)?;
            }
        }
        Ok(())
    }

    fn check_ids(&mut self, is_final: bool, sink: &mut Sink<'_>) -> Result<()> {
        for (pid, fault) in self.ids.judge(&self.roster, is_final) {
            self.stream(pid).report([fault], sink)?;
        }
        Ok(())
    }
}

/// A clock belongs to no one stream, so its fault shows whichever is selected.
fn report_of_program(program: u16, place: Place, fault: Fault, sink: &mut Sink<'_>) -> Result<()> {
    let fault = Fault { message: format!("in programme {program}, {}", fault.message), ..fault };
    report(StreamId::default(), place, &fault, sink)
}
