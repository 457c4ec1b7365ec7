//! Picks the stream, and makes buffers and messages of it.

use std::sync::Arc;

use gst::ClockTime;
use mpeg2ts_reader::packet::Packet;

use super::merger::Merger;
use super::message::PmtMessages;
use super::timing::Timing;
use crate::Result;
use crate::carriage::ts::mpegh::{
    AUXILIARY_STREAM, Auxiliaries, Demuxer, Event, MAIN_STREAM, Pcr, Roster, TimedUnit,
};
use crate::carriage::ts::psi::{self, Pmt};
use crate::carriage::ts::{Piece, Splitter};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::seek_index::SeekIndex;
use crate::element::mpegh::mhas::{self, Outgoing};
use crate::error::error;
use crate::format::mpegh::Descriptor;

/// The search for MPEG-H ends after this much of a programme's time, or this many bytes.
const PATIENCE: i64 = 2_000_000_000;
const PATIENCE_BYTES: u64 = 32 << 20;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub program: u32,
    pub pid: u32,
    pub merge: bool,
}

/// The stream that is output, and the table that lists it.
#[derive(PartialEq)]
struct Chosen {
    pmt: Arc<Pmt>,
    stream: psi::Stream,
}

/// The first and the latest PCR of the programme that times the search.
struct SearchClock {
    program: u16,
    first: i64,
    latest: i64,
}

#[derive(Default)]
pub struct Receiver {
    splitter: Splitter,
    demuxer: Demuxer,
    settings: Settings,
    chosen: Option<Chosen>,
    events: Vec<Event>,
    roster: Roster,
    auxiliaries: Auxiliaries,
    merger: Merger,
    timing: Timing,
    is_after_seek: bool,
    pub index: SeekIndex,
    pub output: Vec<Outgoing>,
    announced: mhas::Announced,
    in_adaptation: Vec<Descriptor>,
    messages: PmtMessages,
    is_contiguous: bool,
    /// The bytes read, which limit the search for a stream.
    searched: u64,
    search_clock: Option<SearchClock>,
    has_found_stream: bool,
}

impl Receiver {
    /// The chosen stream's descriptor loop.
    pub fn descriptors(&self) -> Option<&[u8]> {
        Some(&self.chosen.as_ref()?.stream.descriptors)
    }

    fn chosen_pid(&self) -> Option<u16> {
        Some(self.chosen.as_ref()?.stream.pid)
    }

    /// Goes on at `time`, and in a file at `offset`.
    pub fn restart(&mut self, time: ClockTime, offset: u64) {
        self.demuxer.interrupt(offset / Packet::SIZE as u64, &mut drop);
        self.merger.clear();
        self.output.clear();
        self.announced.doubt();
        self.splitter = Splitter::default();
        self.timing = Timing::starting_at(mhas::signed(time));
        self.is_after_seek = offset > 0;
        self.is_contiguous = false;
    }

    /// `arrival` is the time of a live buffer.
    pub fn push(
        &mut self,
        bytes: &[u8],
        arrival: Option<i64>,
        settings: Settings,
        reporter: &Reporter,
    ) -> Result<()> {
        if self.settings != settings {
            self.settings = settings;
            self.choose(reporter);
        }
        let mut splitter = std::mem::take(&mut self.splitter);
        splitter.push(bytes, |piece| self.take_piece(piece, arrival, reporter));
        self.splitter = splitter;
        self.searched += bytes.len() as u64;
        let is_over = self.searched > PATIENCE_BYTES
            || self
                .search_clock
                .as_ref()
                .is_some_and(|clock| clock.latest - clock.first > PATIENCE);
        if is_over && !self.has_found_stream { Err(self.not_found()) } else { Ok(()) }
    }

    /// Gives up all that waits. Fails if there has been data, and no audio in it.
    pub fn end(&mut self, reporter: &Reporter) -> Result<()> {
        std::mem::take(&mut self.splitter).end(|piece| self.take_piece(piece, None, reporter));
        let mut events = Vec::new();
        self.demuxer.interrupt(0, &mut |event| events.push(event));
        for event in events {
            self.take(event, None, reporter);
        }
        self.emit(true, reporter);
        if self.searched > 0 && self.announced.is_none() { Err(self.not_found()) } else { Ok(()) }
    }

    fn not_found(&self) -> crate::Error {
        let what = match self.settings {
            _ if self.has_found_stream => "random access point of MPEG-H".into(),
            Settings { pid: pid @ 1.., .. } => format!("MPEG-H on PID {pid:#x}"),
            Settings { program: program @ 1.., .. } => format!("MPEG-H in programme {program}"),
            _ => "MPEG-H".into(),
        };
        error!(NotFound, "no {what} found: {}", self.demuxer.contents())
    }

    #[inline]
    fn take_piece(&mut self, piece: Piece<'_>, arrival: Option<i64>, reporter: &Reporter) {
        match piece {
            Piece::LostSync(offset) => {
                reporter.warn(Counter::Damaged, format_args!("byte {offset}: no sync byte"))
            }
            Piece::Packet(packet, _) if self.demuxer.skip(&packet) => {}
            Piece::Packet(packet, _) => {
                self.demuxer.push(&packet, &mut |event| {
                    if !matches!(event, Event::Packet { .. }) {
                        self.events.push(event);
                    }
                });
            }
        }
        if !self.events.is_empty() {
            let mut events = std::mem::take(&mut self.events);
            for event in events.drain(..) {
                self.take(event, arrival, reporter);
            }
            self.events = events;
        }
    }

    fn take(&mut self, event: Event, arrival: Option<i64>, reporter: &Reporter) {
        let program = self.chosen.as_ref().map(|chosen| chosen.pmt.program);
        let chosen = self.chosen_pid();
        if self.roster.follow(&event) {
            self.choose(reporter);
        }
        match event {
            Event::Unit { pid, timed } => {
                if Some(pid) == chosen {
                    self.merger.push_main(timed)
                } else {
                    self.merger.push_auxiliary(pid, timed)
                }
                self.emit(false, reporter);
            }
            Event::Adaptation { pid, descriptors }
                if Some(pid) == chosen && descriptors != self.in_adaptation =>
            {
                self.in_adaptation = descriptors;
                self.announce(reporter);
            }
            Event::Clock(Pcr { program: own, time, .. }) if Some(own) == program => {
                if let Some(arrival) = arrival {
                    self.timing.follow(time, arrival);
                }
            }
            Event::Clock(Pcr { program, time, .. }) => {
                let clock = self.search_clock.get_or_insert(SearchClock {
                    program,
                    first: time,
                    latest: time,
                });
                if clock.program == program {
                    clock.latest = time;
                }
            }
            Event::Damage { pid, error }
                if Some(pid) == chosen || self.settings.merge || !self.is_audio(pid) =>
            {
                reporter.warn(Counter::Damaged, error.at(format_args!("PID {pid:#x}")));
            }
            _ => {}
        }
    }

    fn is_audio(&self, pid: u16) -> bool {
        self.demuxer.tables().flat_map(|pmt| &pmt.streams).any(|stream| stream.pid == pid)
    }

    /// The first stream that the settings allow, or the chosen PID for as long as they allow it.
    fn best_stream(&self) -> Option<Chosen> {
        let Settings { program, pid, .. } = self.settings;
        let tables = self.demuxer.tables().filter(|pmt| [0, pmt.program.into()].contains(&program));
        let qualifies = |stream: &psi::Stream| match pid {
            0 => stream.kind == MAIN_STREAM,
            _ => {
                u32::from(stream.pid) == pid
                    && matches!(stream.kind, MAIN_STREAM | AUXILIARY_STREAM)
            }
        };
        let mut best = None;
        for pmt in tables {
            for stream in &pmt.streams {
                if !qualifies(stream) {
                    continue;
                }
                let candidate = Chosen { pmt: pmt.clone(), stream: stream.clone() };
                if Some(stream.pid) == self.chosen_pid() {
                    return Some(candidate);
                }
                best.get_or_insert(candidate);
            }
        }
        best
    }

    fn choose(&mut self, reporter: &Reporter) {
        let chosen = self.best_stream();
        self.choose_auxiliaries(chosen.as_ref(), reporter);
        self.has_found_stream |= chosen.is_some();
        if chosen == self.chosen {
            return;
        }
        if let Some(Chosen { pmt, stream }) = &chosen {
            log!(reporter, Info, "following PID {:#x} of programme {}", stream.pid, pmt.program);
        } else {
            log!(reporter, Info, "no stream qualifies any more");
        }
        let pid_before = self.chosen_pid();
        self.chosen = chosen;
        self.is_contiguous &= self.chosen_pid() == pid_before;
        self.announce(reporter);
    }

    fn choose_auxiliaries(&mut self, chosen: Option<&Chosen>, reporter: &Reporter) {
        let auxiliaries = match chosen {
            Some(Chosen { pmt, stream }) if self.settings.merge && stream.kind == MAIN_STREAM => {
                self.roster.auxiliaries(pmt.program, stream.pid)
            }
            _ => Auxiliaries::default(),
        };
        if auxiliaries == self.auxiliaries {
            return;
        }
        log!(reporter, Info, "merging PIDs {:x?}", auxiliaries.own);
        for pid in &auxiliaries.doubtful {
            if !self.auxiliaries.doubtful.contains(pid) {
                reporter.warn_always(
                    Counter::Damaged,
                    format_args!("PID {pid:#x} is not merged: no id shows whose stream it is"),
                );
            }
        }
        self.merger.expect(auxiliaries.own.iter().copied());
        self.auxiliaries = auxiliaries;
    }

    fn announce(&mut self, reporter: &Reporter) {
        if let Some(Chosen { pmt, stream }) = &self.chosen {
            self.messages.announce(pmt, stream, &self.in_adaptation, reporter);
        }
    }

    fn emit(&mut self, is_final: bool, reporter: &Reporter) {
        while let Some(TimedUnit { unit, setup, span, pes, is_first }) = self.merger.pop(is_final) {
            let first = self.demuxer.first_time(pes.pmt.program).filter(|_| !self.is_after_seek);
            let (span, has_jumped) = self.timing.place(span, first);
            if has_jumped {
                log!(reporter, Info, "the time jumps, so a splice is closed up");
            }
            let is_discont = !self.is_contiguous || unit.is_discont || has_jumped;
            self.is_contiguous = true;
            let mut buffer = gst::Buffer::from_mut_slice(unit.bytes);
            mhas::mark(buffer.make_mut(), span, unit.update, is_discont);
            let is_entry = unit.update.is_random_access && is_first;
            let offset = pes.packet * Packet::SIZE as u64;
            self.index.note(buffer.pts().unwrap_or_default(), offset, is_entry);
            reporter.count(Counter::Frames);
            self.output.push(Outgoing::new(buffer, Some(setup), &mut self.announced));
        }
    }
}
