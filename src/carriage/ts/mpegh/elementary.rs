//! One PID's packets as timed access units.

use std::collections::VecDeque;
use std::sync::Arc;

use mpeg2ts_reader::packet::Packet;

use super::event::{Event, PesStart, TimedUnit};
use crate::base::time::SampleClock;
use crate::carriage::ts::pes::{self, Timeline};
use crate::carriage::ts::psi::Pmt;
use crate::error::error;
use crate::format::mpegh::{Descriptor, Parser, Unit};
use crate::{Error, Result};

/// Units that may wait for a PTS after a loss, and PES packets that may wait for their frames.
const MAX_UNTIMED: usize = 64;
const MAX_STARTS: usize = 1 << 12;

pub(super) struct Elementary {
    pub pmt: Arc<Pmt>,
    pid: u16,
    parser: Parser,
    pub pushed: u64,
    /// The latest packet with a payload.
    previous: Option<[u8; Packet::SIZE]>,
    /// A header that is not yet whole.
    header: Option<(Vec<u8>, PesStart)>,
    starts: VecDeque<PesStart>,
    untimed: Vec<TimedUnit>,
    clock: SampleClock,
    is_timed: bool,
}

impl Elementary {
    pub fn new(pid: u16, pmt: Arc<Pmt>) -> Self {
        Self {
            pmt,
            pid,
            parser: Parser::default(),
            pushed: 0,
            previous: None,
            header: None,
            starts: VecDeque::new(),
            untimed: Vec::new(),
            clock: SampleClock::default(),
            is_timed: false,
        }
    }

    pub fn push(
        &mut self,
        packet: &Packet<'_>,
        index: u64,
        timeline: &mut Timeline,
        sink: &mut impl FnMut(Event),
    ) {
        if let Err(error) = self.check(packet).and_then(|is_new| {
            if is_new { self.take(packet, index, timeline, sink) } else { Ok(()) }
        }) {
            self.lose(Some(error), sink);
            // A packet that shows the loss of others is good itself.
            if self.check(packet).is_ok() {
                let _ = self.take(packet, index, timeline, sink);
            }
        }
    }

    /// Ends the stream, for a reason if it was meant to go on.
    pub fn lose(&mut self, cause: Option<Error>, sink: &mut impl FnMut(Event)) {
        self.parser.end();
        let has_cause = cause.is_some();
        self.pop_units(&mut |event| match event {
            Event::Damage { .. } if has_cause => {}
            event => sink(event),
        });
        self.release(None, sink);
        if let Some(error) = cause {
            sink(Event::Damage { pid: self.pid, error });
        }
        // What follows belongs to a PES packet whose header says nothing about it.
        let last =
            self.starts.pop_back().map(|start| PesStart { time: None, has_frame: true, ..start });
        self.starts = last.into_iter().collect();
        self.header = None;
        self.previous = None;
        self.is_timed = false;
    }

    /// Returns whether the packet brings anything new.
    fn check(&mut self, packet: &Packet<'_>) -> Result<bool> {
        if packet.transport_error_indicator() {
            return Err(error!(Checksum, "a transport packet is marked as damaged"));
        } else if packet.transport_scrambling_control().is_scrambled() {
            return Err(error!(Unsupported, "the stream is scrambled"));
        } else if !packet.adaptation_control().has_payload() {
            return Ok(false);
        }
        let counter = packet.continuity_counter().count();
        let outcome = match self
            .previous
            .as_ref()
            .map(|previous| (counter.wrapping_sub(previous[3]) % 16, previous))
        {
            None | Some((1, _)) => Ok(true),
            Some((0, previous)) if Packet::new(previous).payload() == packet.payload() => Ok(false),
            _ if packet.adaptation_field().is_some_and(|field| field.discontinuity_indicator()) => {
                Ok(true)
            }
            _ => Err(error!(Truncated, "transport packets are missing")),
        };
        self.previous = packet.buffer().try_into().ok();
        outcome
    }

    fn take(
        &mut self,
        packet: &Packet<'_>,
        index: u64,
        timeline: &mut Timeline,
        sink: &mut impl FnMut(Event),
    ) -> Result<()> {
        if let Some(bytes) = pes::adaptation_descriptors(packet) {
            sink(Event::Adaptation {
                pid: self.pid,
                descriptors: Descriptor::parse_adaptation_loop(bytes).flatten().collect(),
            });
        }
        let mut payload = packet.payload().ok_or_else(|| {
            error!(Malformed, "an adaptation field leaves no room for the payload")
        })?;
        if packet.payload_unit_start_indicator() {
            let says_random_access =
                packet.adaptation_field().is_some_and(|field| field.random_access_indicator());
            let start = PesStart {
                packet: index,
                says_random_access,
                pmt: self.pmt.clone(),
                offset: self.pushed,
                time: None,
                has_frame: false,
            };
            self.header = Some((Vec::new(), start));
        }
        if let Some((mut bytes, start)) = self.header.take() {
            let before = bytes.len();
            if before > 0 {
                bytes.extend(payload);
            }
            let Some(header) = pes::Header::read(if before > 0 { &bytes } else { payload })? else {
                self.header = Some((if before > 0 { bytes } else { payload.to_vec() }, start));
                return Ok(());
            };
            payload = &payload[header.size - before..];
            self.starts.drain(..self.starts.len().saturating_sub(MAX_STARTS));
            self.starts
                .push_back(PesStart { time: header.pts.map(|pts| timeline.of_pts(pts)), ..start });
        }
        if !self.starts.is_empty() {
            self.pushed += payload.len() as u64;
            self.parser.push(payload);
            self.pop_units(sink);
        }
        Ok(())
    }

    fn pop_units(&mut self, sink: &mut impl FnMut(Event)) {
        while let Some(outcome) = self.parser.pop() {
            match outcome {
                Ok(unit) => self.time(unit, sink),
                Err(error) => {
                    let position = self.parser.position();
                    for start in self.starts.iter_mut().filter(|start| start.offset < position) {
                        start.has_frame = true;
                    }
                    sink(Event::Damage { pid: self.pid, error });
                }
            }
        }
    }

    /// A PTS belongs to the first frame that starts in its PES packet (2.19.2).
    fn time(&mut self, unit: Unit, sink: &mut impl FnMut(Event)) {
        while self.starts.get(1).is_some_and(|next| next.offset <= unit.frame_offset) {
            self.starts.pop_front();
        }
        let (Some(start), Some(setup)) = (self.starts.front_mut(), self.parser.setups().first())
        else {
            return;
        };
        let is_first = !std::mem::replace(&mut start.has_frame, true);
        let given = start.time.filter(|_| is_first);
        self.is_timed &= !unit.is_discont;
        self.untimed.push(TimedUnit {
            unit,
            setup: setup.clone(),
            span: 0..0,
            pes: start.clone(),
            is_first,
        });
        if self.is_timed || given.is_some() || self.untimed.len() >= MAX_UNTIMED {
            self.is_timed = true;
            self.release(given, sink);
        }
    }

    /// Sends the units that wait, counting back from the time of the last if that is known.
    fn release(&mut self, last: Option<i64>, sink: &mut impl FnMut(Event)) {
        let duration = |timed: &TimedUnit| {
            SampleClock::duration(timed.unit.update.samples.into(), timed.unit.update.sample_rate)
        };
        let mut given =
            last.map(|last| last - self.untimed.iter().rev().skip(1).map(duration).sum::<i64>());
        // A loss costs at least one unit. If the first unit after it leaves no hole in time, it is
        // the misread remainder of the lost unit, and is dropped.
        if let ([first, second, ..], Some(start)) = (&mut self.untimed[..], &mut given)
            && first.unit.is_discont
            && !first.unit.update.is_random_access
            && start.abs_diff(self.clock.now()) < super::MILLISECOND as u64
        {
            second.unit.is_discont = true;
            *start += duration(first);
            self.untimed.remove(0);
        }
        for mut timed in self.untimed.drain(..) {
            timed.span = self.clock.next(
                given.take(),
                timed.unit.update.samples,
                timed.unit.update.sample_rate,
            );
            sink(Event::Unit { pid: self.pid, timed });
        }
    }
}
