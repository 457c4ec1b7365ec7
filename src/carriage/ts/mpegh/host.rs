//! The transport stream that audio is added to, cut at its programme's PCRs.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use mpeg2ts_reader::packet::Packet;

use super::MILLISECOND;
use super::interval::{AUDIO_KEY_SPACING, Content, Interval, Item, Key, PCR_INTERVAL};
use super::origin::{HostTime, Origin};
use super::rate::{Rate, RateMeter};
use crate::Result;
use crate::carriage::ts::pes::{self, Timeline};
use crate::carriage::ts::psi::{self, Pmt, Tables, stream_type};
use crate::carriage::ts::{Piece, Splitter, writer};
use crate::error::ensure;

/// Packets that may wait for a PCR, and that may be read ahead.
const MAX_HELD: usize = 1 << 17;

/// A longer step between PCRs is a discontinuity.
const LONGEST_STEP: i64 = 10_000 * MILLISECOND;

/// The PIDs below this are kept for tables.
pub(super) const FIRST_FREE_PID: u16 = 0x20;

/// What comes before the first PCR, and the two intervals that show whether the rate is constant.
const INTERVALS_TO_START: usize = 3;

const MPEG4_VIDEO: u8 = 0x10;
const H266: u8 = 0x33;
const VIDEO_TYPES: [u8; 6] = [
    stream_type::MPEG1_VIDEO,
    stream_type::MPEG2_VIDEO,
    MPEG4_VIDEO,
    stream_type::H264,
    stream_type::H265,
    H266,
];

#[derive(Default)]
pub(super) struct Host {
    /// The programme, or 0 for the first.
    program: u16,
    splitter: Splitter,
    tables: Tables,
    timeline: Timeline,
    meter: RateMeter,
    open: Interval,
    pub whole: VecDeque<Interval>,
    /// The packets in `whole`, and the time that they take.
    held: usize,
    held_time: i64,
    /// The intervals that have been closed.
    closed: usize,
    /// The place in `open` of the latest packet that started a section on the PMT's PID.
    section_start: usize,
    pub pids: BTreeSet<u16>,
    /// The latest section of the PAT.
    pub pat: Vec<u8>,
    pub origin: Option<Origin>,
    last_key: Option<i64>,
    pub is_key_announced: bool,
    pub has_ended: bool,
}

impl Host {
    pub fn new(program: u16) -> Self {
        Self { program, ..Self::default() }
    }

    pub fn push(&mut self, bytes: &[u8], time: HostTime) -> Result<()> {
        let mut splitter = std::mem::take(&mut self.splitter);
        splitter.push(bytes, |piece| self.take(piece, time));
        self.splitter = splitter;
        let missing = if self.table().is_none() { "PMT for the programme" } else { "PCR or PTS" };
        let held = self.open.places + if self.origin.is_none() { self.held } else { 0 };
        ensure!(
            held <= MAX_HELD,
            NotFound,
            "{MAX_HELD} packets of the transport stream have no {missing}"
        );
        Ok(())
    }

    pub fn end(&mut self) {
        let time = HostTime::Recorded(0);
        std::mem::take(&mut self.splitter).end(|piece| self.take(piece, time));
        let mut last = Interval { table: self.table(), ..std::mem::take(&mut self.open) };
        self.guess_end(&mut last);
        self.hold(last);
        if self.origin.is_none() {
            self.origin = self.first_pcr().map(|pcr| Origin { pts: pcr + 3 * PCR_INTERVAL, time });
        }
        self.has_ended = true;
    }

    pub fn pop(&mut self) -> Option<Interval> {
        let interval = self.whole.pop_front()?;
        self.held = self.held.saturating_sub(interval.places);
        self.held_time -= interval.duration();
        Some(interval)
    }

    /// Whether the next interval can be written. One with a rate to keep waits until the stream
    /// is known for `look_ahead` more.
    pub fn is_ready(&self, look_ahead: i64) -> bool {
        if self.has_ended {
            return true;
        }
        let Some(next) = self.next_timed() else { return false };
        if self.origin.is_none() || self.closed < INTERVALS_TO_START {
            return false;
        }
        next.rate.is_none() || self.held >= MAX_HELD || self.time_after_next() >= look_ahead
    }

    /// How much has been read beyond the next interval.
    pub fn time_after_next(&self) -> i64 {
        self.held_time - self.whole.front().map_or(0, Interval::duration)
    }

    /// The earliest PCR that has yet to be written.
    pub fn first_pcr(&self) -> Option<i64> {
        Some(self.next_timed()?.span.as_ref()?.start)
    }

    /// The constant rate that the stream starts with, measured over all that has been read.
    pub fn first_rate(&self) -> Option<Rate> {
        let timed = self.whole.iter().filter(|interval| interval.span.is_some());
        timed.map_while(|interval| interval.rate).last().filter(|rate| rate.is_certain)
    }

    /// Times what comes before the first PCR, by a PCR of ours, whose time it returns.
    pub fn time_head(&mut self, pcr_pid: u16, rate: Option<Rate>) -> Option<i64> {
        let end = self.first_pcr()?;
        let head = self.whole.front_mut().filter(|head| head.span.is_none())?;
        let is_on_pid = |bytes: &writer::Bytes| writer::pid_of(bytes) == pcr_pid;
        if rate.is_none() && head.kept().any(|bytes| is_on_pid(bytes) && writer::has_pcr(bytes)) {
            // What came before the host's tables has PCRs that would contradict ours.
            head.items
                .retain(|item| !matches!(&item.content, Content::Kept(bytes) if is_on_pid(bytes)));
        }
        let length = rate.map_or(PCR_INTERVAL, |rate| rate.time_for(head.places + 1));
        let start = end - length.min(LONGEST_STEP);
        head.start_with(writer::clock(pcr_pid, start, false));
        head.span = Some(start..end);
        head.rate = rate;
        self.held += 1;
        self.held_time += end - start;
        Some(start)
    }

    fn next_timed(&self) -> Option<&Interval> {
        self.whole.iter().find(|interval| interval.span.is_some())
    }

    fn table(&self) -> Option<(u16, Arc<Pmt>)> {
        let program = self.program()?.1;
        Some((program.pmt_pid, program.pmt.clone()?))
    }

    fn program(&self) -> Option<(&u16, &psi::Program)> {
        self.tables.programs.iter().find(|(number, _)| [0, **number].contains(&self.program))
    }

    fn take(&mut self, piece: Piece<'_>, time: HostTime) {
        let Piece::Packet(packet, _) = piece else { return };
        let (pid, Ok(bytes)) = (u16::from(packet.pid()), packet.buffer().try_into()) else {
            return;
        };
        if pid == writer::NULL_PID {
            self.meter.has_seen_nulls = true;
            self.open.places += 1;
            return;
        }
        self.pids.insert(pid);
        if self.tables.carries_table(pid) && self.take_table(pid, &packet) {
            self.open.places += 1;
            return;
        }
        if let Some((pmt_pid, pmt)) = self.table() {
            let pcr = if pid == pmt.pcr_pid { self.timeline.of_pcr(&packet) } else { None };
            if pmt.streams.iter().any(|stream| stream.pid == pid)
                && let Some(pts) = pts_of(&packet)
            {
                // After the first, a wild PTS must not move the count of wraps.
                let mut timeline = self.timeline;
                let pts = timeline.of_pts(pts);
                if self.origin.is_none() {
                    self.timeline = timeline;
                }
                self.origin.get_or_insert(Origin { pts, time });
                if self.is_key(&packet, pts, &pmt) {
                    self.mark_key(pts);
                }
            }
            if let Some(now) = pcr {
                self.close(now, (pmt_pid, pmt));
            }
        }
        self.open.push(Content::Kept(bytes));
    }

    /// Whether the packet starts a key picture, or a random access point if there is no video.
    fn is_key(&self, packet: &Packet<'_>, pts: i64, pmt: &Pmt) -> bool {
        let video = pmt.streams.iter().find(|stream| VIDEO_TYPES.contains(&stream.kind));
        if video.or(pmt.streams.first()).map(|stream| stream.pid) != Some(packet.pid().into()) {
            return false;
        }
        let is_flagged =
            packet.adaptation_field().is_some_and(|field| field.random_access_indicator());
        match self.last_key {
            // The flag is optional (2.4.3.5), so a host that has never set it is taken at its word.
            None => is_flagged || self.is_key_announced,
            Some(_) if video.is_some() || self.is_key_announced => is_flagged,
            Some(last) => is_flagged && (pts - last).abs() >= AUDIO_KEY_SPACING,
        }
    }

    /// Puts a key before the packet that comes next, and before the tables that lead up to it.
    fn mark_key(&mut self, time: i64) {
        let is_table = |item: &&Item| match &item.content {
            Content::Kept(bytes) => writer::pid_of(bytes) < FIRST_FREE_PID,
            Content::Pmt | Content::Section(_) => true,
            Content::Clock(_) | Content::Key(_) => false,
        };
        let items = &mut self.open.items;
        let at = items.len() - items.iter().rev().take_while(is_table).count();
        let has_pat = items[at..].iter().any(|item| {
            matches!(&item.content, Content::Kept(bytes) if writer::pid_of(bytes) == psi::PAT_PID)
        });
        let has_tables =
            has_pat && items[at..].iter().any(|item| matches!(item.content, Content::Pmt));
        let at = if has_tables { at } else { items.len() };
        let place = items.get(at).map_or(self.open.places, |item| item.place);
        let is_announced = std::mem::take(&mut self.is_key_announced);
        let content = Content::Key(Key { time, is_announced, has_tables });
        items.insert(at, Item { place, content });
        if !is_announced || self.last_key.is_some() {
            self.last_key = Some(time);
        }
    }

    /// Returns whether the packet is on the PID of the programme's PMT, which is written anew.
    fn take_table(&mut self, pid: u16, packet: &Packet<'_>) -> bool {
        let ours = self
            .program()
            .filter(|(_, program)| program.pmt_pid == pid)
            .map(|(number, _)| number.to_be_bytes());
        if ours.is_some() && packet.payload_unit_start_indicator() {
            self.section_start = self.open.places;
        }
        let place = self.open.items.last().map_or(0, |item| item.place).max(self.section_start);
        self.tables.push(packet, |section, outcome| match ours {
            _ if outcome.is_err() => {}
            Some(number) if section[0] == 2 && section.get(3..5) == Some(&number) => {
                self.open.items.push(Item { place, content: Content::Pmt })
            }
            Some(_) => {
                let content = Content::Section(writer::section(pid, section));
                self.open.items.push(Item { place, content })
            }
            None if pid == psi::PAT_PID => self.pat = section.to_vec(),
            None => {}
        });
        for program in self.tables.programs.values() {
            self.pids.insert(program.pmt_pid);
            if let Some(pmt) = &program.pmt {
                self.pids.extend(pmt.streams.iter().map(|stream| stream.pid).chain([pmt.pcr_pid]));
            }
        }
        ours.is_some()
    }

    fn close(&mut self, now: i64, table: (u16, Arc<Pmt>)) {
        let next = Interval { span: Some(now..now + PCR_INTERVAL), ..Interval::default() };
        let mut interval =
            Interval { table: Some(table), ..std::mem::replace(&mut self.open, next) };
        self.section_start = 0;
        match &mut interval.span {
            Some(span) if (0..=LONGEST_STEP).contains(&(now - span.start)) => {
                span.end = now;
                interval.rate = self.meter.add(now - span.start, interval.places);
            }
            Some(_) => {
                self.guess_end(&mut interval);
                interval.jump = interval.span.as_ref().map_or(0, |span| now - span.end);
            }
            None => {}
        }
        self.closed = self.closed.saturating_add(1);
        // Only the second interval shows whether the first had a rate.
        if self.closed == INTERVALS_TO_START
            && let Some(first) = self.whole.back_mut()
        {
            first.rate = interval.rate;
        }
        self.hold(interval);
    }

    /// Ends an interval that no PCR of the same clock closes.
    fn guess_end(&self, interval: &mut Interval) {
        if let (Some(span), Some(rate)) = (&mut interval.span, self.meter.rate)
            && rate.is_certain
        {
            span.end = span.start + rate.time_for(interval.places).min(LONGEST_STEP);
            interval.rate = Some(rate);
        }
    }

    fn hold(&mut self, interval: Interval) {
        self.held += interval.places;
        self.held_time += interval.duration();
        self.whole.push_back(interval);
    }
}

fn pts_of(packet: &Packet<'_>) -> Option<u64> {
    if !packet.payload_unit_start_indicator() {
        return None;
    }
    pes::Header::read(packet.payload()?).ok()??.pts
}
