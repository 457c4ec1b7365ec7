//! Picks the stream, and makes buffers and messages of it.

use std::sync::Arc;

use gst::ClockTime;
use mpeg2ts_reader::packet::Packet;

use super::merger::Merger;
use super::timing::Timing;
use crate::Result;
use crate::carriage::ts::mpegh::{AUXILIARY_STREAM, Demuxer, Event, MAIN_STREAM, TimedUnit};
use crate::carriage::ts::psi::{self, Pmt};
use crate::carriage::ts::{Piece, Splitter};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::seek_index::SeekIndex;
use crate::element::mpegh::mhas::{self, Outgoing};
use crate::error::error;
use crate::format::mpegh::{Descriptor, Setup};

/// The search for MPEG-H ends after this much of a programme's time, or this many bytes.
const PATIENCE: i64 = 2_000_000_000;
const PATIENCE_BYTES: u64 = 32 << 20;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub program: u32,
    pub pid: u32,
    pub merge: bool,
}

#[derive(Default)]
pub struct Receiver {
    splitter: Splitter,
    demuxer: Demuxer,
    settings: Settings,
    chosen: Option<(Arc<Pmt>, psi::Stream)>,
    events: Vec<Event>,
    merger: Merger,
    timing: Timing,
    is_after_seek: bool,
    pub index: SeekIndex,
    pub output: Vec<Outgoing>,
    announced: Option<Arc<Setup>>,
    in_adaptation: Vec<Descriptor>,
    is_contiguous: bool,
    /// Until a stream has been chosen: the bytes read, and a programme with the span of its PCRs.
    searched: u64,
    clocks: Option<(u16, std::ops::Range<i64>)>,
    has_found_stream: bool,
}

impl Receiver {
    /// The chosen stream's descriptor loop.
    pub fn descriptors(&self) -> Option<&[u8]> {
        Some(&self.chosen.as_ref()?.1.descriptors)
    }

    /// Goes on at `time`, and in a file at `offset`.
    pub fn restart(&mut self, time: ClockTime, offset: u64) {
        self.demuxer.interrupt(offset / Packet::SIZE as u64, &mut drop);
        self.merger.clear();
        self.output.clear();
        (self.splitter, self.timing) =
            (Splitter::default(), Timing::starting_at(mhas::signed(time)));
        (self.is_after_seek, self.is_contiguous) = (offset > 0, false);
    }

    /// `arrival` is the time of a live buffer.
    pub fn push(
        &mut self,
        bytes: &[u8],
        arrival: Option<i64>,
        settings: Settings,
        reporter: &Reporter,
    ) -> Result<()> {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.choose(reporter);
        }
        let mut splitter = std::mem::take(&mut self.splitter);
        splitter.push(bytes, |piece| self.take_piece(piece, arrival, reporter));
        self.splitter = splitter;
        self.searched += bytes.len() as u64;
        let is_over = self.searched > PATIENCE_BYTES
            || self.clocks.as_ref().is_some_and(|(_, span)| span.end - span.start > PATIENCE);
        if is_over && !self.has_found_stream { Err(self.not_found()) } else { Ok(()) }
    }

    /// Gives up all that waits. Fails if there has been data, and no audio in it.
    pub fn end(&mut self, reporter: &Reporter) -> Result<()> {
        std::mem::take(&mut self.splitter).end(|piece| self.take_piece(piece, None, reporter));
        let mut events = Vec::new();
        self.demuxer.interrupt(0, &mut |event| events.push(event));
        events.into_iter().for_each(|event| self.take(event, None, reporter));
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
            Piece::Packet(packet) => {
                let is_wanted = |event: &Event| !matches!(event, Event::Packet { .. });
                self.demuxer
                    .push(&packet, &mut |event| self.events.extend(Some(event).filter(is_wanted)));
            }
        }
        if !self.events.is_empty() {
            let mut events = std::mem::take(&mut self.events);
            events.drain(..).for_each(|event| self.take(event, arrival, reporter));
            self.events = events;
        }
    }

    fn take(&mut self, event: Event, arrival: Option<i64>, reporter: &Reporter) {
        let (program, chosen) =
            self.chosen.as_ref().map(|(pmt, stream)| (pmt.program, stream.pid)).unzip();
        match event {
            Event::Tables => self.choose(reporter),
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
            Event::Clock { program: own, time, .. } if Some(own) == program => {
                arrival.into_iter().for_each(|arrival| self.timing.follow(time, arrival))
            }
            Event::Clock { program, time, .. } => {
                let (first, span) = self.clocks.get_or_insert((program, time..time));
                span.end = if *first == program { time } else { span.end };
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

    /// Keeps to the chosen PID for as long as it qualifies.
    fn choose(&mut self, reporter: &Reporter) {
        let Settings { program, pid, merge } = self.settings;
        let tables = self.demuxer.tables().filter(|pmt| [0, pmt.program.into()].contains(&program));
        let qualifies = |stream: &psi::Stream| match pid {
            0 => stream.kind == MAIN_STREAM,
            _ => {
                u32::from(stream.pid) == pid
                    && matches!(stream.kind, MAIN_STREAM | AUXILIARY_STREAM)
            }
        };
        let streams = tables.flat_map(|pmt| {
            pmt.streams
                .iter()
                .filter(|stream| qualifies(stream))
                .map(move |stream| (pmt.clone(), stream.clone()))
        });
        let before = self.chosen.as_ref().map(|(_, stream)| stream.pid);
        let chosen = streams.min_by_key(|(_, stream)| Some(stream.pid) != before);
        let auxiliary = chosen
            .iter()
            .filter(|(_, main)| merge && main.kind == MAIN_STREAM)
            .flat_map(|(pmt, _)| &pmt.streams);
        self.merger.expect(
            auxiliary.filter(|stream| stream.kind == AUXILIARY_STREAM).map(|stream| stream.pid),
        );
        self.is_contiguous &= chosen.as_ref().map(|(_, stream)| stream.pid) == before;
        self.has_found_stream |= chosen.is_some();
        if std::mem::replace(&mut self.chosen, chosen) != self.chosen {
            self.announce(reporter);
        }
    }

    fn announce(&self, reporter: &Reporter) {
        let Some((pmt, stream)) = &self.chosen else { return };
        let descriptors: Vec<_> = Descriptor::parse_loop(&stream.descriptors)
            .filter_map(|outcome| {
                outcome.inspect_err(|error| reporter.warn(Counter::Damaged, error)).ok()
            })
            .collect();
        let fields = gst::Structure::builder("audiometa-pmt")
            .field("program-number", i32::from(pmt.program))
            .field("version", i32::from(pmt.version))
            .field("pid", i32::from(stream.pid))
            .field("stream-type", i32::from(stream.kind))
            .field("descriptors", hex::encode(&stream.descriptors))
            .field("json", serde_json::json!({"descriptors": descriptors, "af_descriptors": self.in_adaptation}).to_string());
        reporter.announce(fields.build());
    }

    fn emit(&mut self, is_final: bool, reporter: &Reporter) {
        while let Some(TimedUnit { unit, setup, span, pes, is_first }) = self.merger.pop(is_final) {
            let first = self.demuxer.first_time(pes.pmt.program).filter(|_| !self.is_after_seek);
            let (span, has_jumped) = self.timing.place(span, first);
            let is_discont =
                !std::mem::replace(&mut self.is_contiguous, true) || unit.is_discont || has_jumped;
            let mut buffer = gst::Buffer::from_mut_slice(unit.bytes);
            mhas::mark(buffer.make_mut(), span, unit.update, is_discont);
            let is_entry = unit.update.is_random_access && is_first;
            self.index.note(
                buffer.pts().unwrap_or_default(),
                pes.packet * Packet::SIZE as u64,
                is_entry,
            );
            let setup = Some(setup).filter(|setup| {
                self.announced.as_ref().is_none_or(|known| !Arc::ptr_eq(known, setup))
            });
            self.announced = setup.clone().or(self.announced.take());
            reporter.count(Counter::Frames);
            self.output.push(Outgoing { buffer, setup });
        }
    }
}
