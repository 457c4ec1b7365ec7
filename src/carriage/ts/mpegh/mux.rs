//! Writes MPEG-H as a transport stream of its own, or into another.
//!
//! Both are the same work: from one PCR to the next, audio is placed among the packets that are
//! there. Without a host those are our own PCR and tables.

use std::ops::Range;

use super::MILLISECOND;
use super::describe::Listed;
use super::filler::{Filler, HEAD_START};
use super::filling::{Filling, Job, Keying, Placed};
use super::host::{FIRST_FREE_PID, Host};
use super::interval::{Content, Interval, Item, Key, time_of};
use super::origin::{HostTime, TIME_BASE};
use super::placement;
use super::queue::{Audio, AudioQueue, LONGEST_WAIT, QueueKey, SLACK};
use super::signalling::Signalling;
use crate::Result;
use crate::carriage::ts::writer::{self, Counters};
use crate::error::ensure;

const OWN_PMT_PID: u16 = 0x100;
/// For the PMT, if the audio is to have [`OWN_PMT_PID`].
const SPARE_PMT_PID: u16 = 0x200;
const MAX_STREAMS: usize = 32;

/// How long tables may wait for null packets. Receivers expect a PMT every 500 ms.
const LONGEST_TABLE_WAIT: i64 = 300 * MILLISECOND;

#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// The programme to add to, or to make. 0 is the host's first, or else 1.
    pub program: u16,
    /// The first PID to try for audio.
    pub pid: u16,
    /// Whether multi-stream and command descriptors go in adaptation fields (U.3.10).
    pub uses_adaptation_fields: bool,
}

/// What must come before more can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Host,
    /// All audio that starts before this running time.
    AudioUntil(i64),
    /// The first access unit of each input.
    FirstAudio,
}

/// The packets from one PCR up to the next. Times are running times.
#[derive(Debug, Default)]
pub struct Output {
    pub packets: Vec<writer::Bytes>,
    pub span: Option<Range<i64>>,
    /// Each key with the index of its first packet, which may be the first of the next output.
    pub keys: Vec<(usize, Key)>,
    /// Descriptors that were dropped.
    pub dropped: Vec<String>,
    pub is_late: bool,
    /// The packets by which a constant rate was exceeded.
    pub excess: usize,
}

impl Output {
    /// When the packet with this index is sent.
    pub fn time_of(&self, index: usize) -> Option<i64> {
        Some(time_of(index, self.packets.len(), self.span.as_ref()?))
    }
}

pub struct Muxer {
    options: Options,
    host: Option<Host>,
    filler: Filler,
    /// Those with a PID come first.
    queues: Vec<AudioQueue>,
    signalling: Signalling,
    counters: Counters,
    keying: Keying,
    /// From running time to the stream's clock, once writing has begun.
    offset: Option<i64>,
    /// How far the host's first PCR is before its first PTS.
    host_delay: i64,
    /// How much more input than it needs a constant rate waits for.
    patience: i64,
    /// The running time from which the next key is to start with the tables.
    cut_wanted: Option<i64>,
    /// Since when packets of tables have waited without a break.
    tables_wait_since: Option<i64>,
    has_written: bool,
    /// Whether audio is due before the host, and its PCRs are yet to be planned.
    needs_lead_in: bool,
    /// Whether audio has been written since the last PCR. A decoder needs another PCR to time it.
    is_open: bool,
}

impl Muxer {
    pub fn new(options: Options, has_host: bool) -> Self {
        let pmt_pid = if options.pid == OWN_PMT_PID { SPARE_PMT_PID } else { OWN_PMT_PID };
        let program = options.program.max(1);
        Self {
            options,
            host: has_host.then(|| Host::new(options.program)),
            filler: Filler::default(),
            queues: Vec::new(),
            signalling: Signalling::new(program, pmt_pid, options.uses_adaptation_fields),
            counters: Counters::default(),
            keying: if has_host { Keying::Never } else { Keying::AfterFirst },
            offset: None,
            host_delay: 0,
            patience: LONGEST_WAIT,
            cut_wanted: None,
            tables_wait_since: None,
            has_written: false,
            needs_lead_in: false,
            is_open: false,
        }
    }

    pub fn push_host(&mut self, bytes: &[u8], time: HostTime) -> Result<()> {
        if let Some(host) = &mut self.host {
            host.push(bytes, time)?;
        }
        Ok(())
    }

    pub fn end_host(&mut self) {
        if let Some(host) = &mut self.host
            && !host.has_ended
        {
            host.end();
        }
    }

    /// Marks the host's next key as announced. Returns false if it already is.
    pub fn announce_key(&mut self) -> bool {
        self.host.as_mut().is_some_and(|host| !std::mem::replace(&mut host.is_key_announced, true))
    }

    /// Makes the first key from this running time on start with the PAT and the PMT.
    pub fn want_cut(&mut self, time: Option<i64>) {
        self.cut_wanted = time;
    }

    /// Limits how long input may be held, which is for live streams.
    pub fn set_patience(&mut self, limit: Option<i64>) {
        self.patience = limit.map_or(LONGEST_WAIT, |limit| limit.min(LONGEST_WAIT));
    }

    pub fn host_delay(&self) -> i64 {
        self.host_delay
    }

    pub fn push_audio(&mut self, input: usize, audio: Audio) -> Result<()> {
        let key = QueueKey { input, stream: audio.setup.stream() };
        let index =
            self.queues.iter().position(|queue| queue.key == key).unwrap_or(self.queues.len());
        ensure!(
            index < MAX_STREAMS,
            Limit,
            "a programme cannot have more than {MAX_STREAMS} streams of MPEG-H"
        );
        if index == self.queues.len() {
            self.queues.push(AudioQueue::new(key, &audio));
        }
        self.queues[index].units.push_back(audio);
        Ok(())
    }

    pub fn need(&self) -> Need {
        // The first tables go out at once: until a sink has them, the host may not flow.
        let patience = if self.has_written { self.patience } else { 0 };
        if self.filler.until.is_none()
            && self.host.as_ref().is_some_and(|host| !host.is_ready(patience))
        {
            return Need::Host;
        }
        match self.next_end() {
            Some(end) => Need::AudioUntil(end + SLACK),
            None => Need::FirstAudio,
        }
    }

    /// How much more audio than [`Need::AudioUntil`] asks for is worth waiting for, and how much
    /// can be used. A constant rate may need it sent long before its time.
    pub fn look_ahead(&self) -> Range<i64> {
        let rate = self.next_hosted().map_or(self.filler.rate, |interval| interval.rate);
        if rate.is_some() { self.patience..LONGEST_WAIT } else { 0..0 }
    }

    /// The running time up to which audio goes with the part of the host that has been read.
    pub fn host_reached(&self) -> Option<i64> {
        let from = self.next_end().or(self.first_due()).unwrap_or(0);
        Some(from + self.host.as_ref()?.time_after_next().min(LONGEST_WAIT) + SLACK)
    }

    /// Whether all that has come has been written.
    pub fn is_drained(&self) -> bool {
        !self.is_open && self.first_due().is_none() && self.is_host_over()
    }

    /// Writes up to the next PCR.
    pub fn write(&mut self) -> Result<Output> {
        self.update_tables()?;
        let offset = match self.offset {
            Some(offset) => offset,
            None => self.begin(),
        };
        self.offset = Some(offset);
        if self.has_written && std::mem::take(&mut self.needs_lead_in) {
            self.plan_lead_in(offset);
            return Ok(Output::default());
        }
        let Some(mut interval) = self.next_interval(offset) else { return Ok(Output::default()) };
        self.has_written = true;
        self.add_tables_to_cuts(&mut interval, offset);
        let span = interval.span.as_ref().map(|span| span.start - offset..span.end - offset);
        let job_span = span.clone().unwrap_or(0..0);
        let has_rate = interval.rate.is_some();
        let mut urgent = vec![0; self.queues.len()];
        if let Some(span) = &span {
            self.pack(span.end + if has_rate { SLACK + LONGEST_WAIT } else { SLACK }, offset);
            urgent = self.queues.iter().map(|queue| queue.urgent(span.end, has_rate)).collect();
            self.filler.now = Some(span.end);
        }
        let waited = self.tables_wait_since.map_or(0, |since| job_span.end - since);
        let job = Job {
            interval: &interval,
            span: job_span,
            offset,
            queues: &self.queues,
            urgent,
            signalling: &self.signalling,
            can_tables_wait: has_rate && waited < LONGEST_TABLE_WAIT,
            keying: self.keying,
        };
        let Filling { placed, keys, progress, signalling, keying, is_late, .. } =
            placement::place(&job)?;

        self.signalling = signalling;
        self.keying = keying;
        self.tables_wait_since = match &span {
            _ if self.signalling.waiting.is_empty() => None,
            span => self.tables_wait_since.or(span.as_ref().map(|span| span.start)),
        };
        self.is_open = self.is_host_over()
            && (progress.iter().any(|each| each.sent > 0) || !self.signalling.waiting.is_empty());
        for (queue, progress) in self.queues.iter_mut().zip(progress) {
            queue.pending.drain(..progress.sent);
            queue.drained_at = progress.drained_at;
            queue.is_introduced = progress.is_introduced;
            if interval.jump != 0 {
                queue.restamp(offset + interval.jump);
            }
        }
        self.offset = Some(offset + interval.jump);
        let is_constant = interval.rate.is_some_and(|rate| rate.is_certain);
        let excess = if is_constant { placed.len().saturating_sub(interval.places) } else { 0 };
        let packets = self.finish(placed, &interval);
        let dropped = std::mem::take(&mut self.signalling.dropped);
        Ok(Output { packets, span, keys, dropped, is_late, excess })
    }

    fn is_host_over(&self) -> bool {
        self.host.as_ref().is_none_or(|host| host.has_ended && host.whole.is_empty())
    }

    fn first_due(&self) -> Option<i64> {
        self.queues.iter().filter_map(AudioQueue::first_due).min()
    }

    /// The next interval, if it is the host's.
    fn next_hosted(&self) -> Option<&Interval> {
        self.host.as_ref()?.whole.front().filter(|_| self.filler.until.is_none())
    }

    /// The running time at which the next interval ends, unless it is the one before the first PCR.
    fn next_end(&self) -> Option<i64> {
        let offset = self.offset.filter(|_| self.has_written)?;
        match self.next_hosted() {
            Some(interval) => Some(interval.span.as_ref()?.end - offset),
            None => Some(self.filler.next_start(self.first_due())? + self.filler.step()),
        }
    }

    /// Gives new streams their PIDs, and brings the tables up to date.
    fn update_tables(&mut self) -> Result<()> {
        let mut table = None;
        if let Some(host) = &self.host {
            table = host.whole.front().and_then(|interval| interval.table.clone());
            if table.is_some() {
                self.signalling.pat.clone_from(&host.pat);
            }
        }
        let pmt_pid = table.as_ref().map_or(self.signalling.pmt_pid, |(pid, _)| *pid);
        let (known, new) = self.queues.split_at_mut(self.signalling.stream_count());
        new.sort_by_key(|queue| (queue.key.stream, queue.key.input));
        let is_free = |pid: &u16| {
            *pid != pmt_pid
                && known.iter().all(|queue| queue.pid != Some(*pid))
                && self.host.as_ref().is_none_or(|host| !host.pids.contains(pid))
        };
        let first = self.options.pid;
        let mut free = (first..writer::NULL_PID).chain(FIRST_FREE_PID..first).filter(is_free);
        let mut listed = Vec::new();
        for queue in new {
            queue.pid = free.next();
            ensure!(queue.pid.is_some(), Limit, "the transport stream leaves no PID for the audio");
            let entry = queue.latest.clone();
            listed.extend(queue.pid.map(|pid| Listed { key: queue.key, pid, entry }));
        }
        self.signalling.update(table, listed)
    }

    /// Returns the offset.
    fn begin(&mut self) -> i64 {
        let first_due = self.first_due();
        let Some(host) = &self.host else { return TIME_BASE };
        let Some(origin) = host.origin else { return TIME_BASE };
        let offset = origin.offset(first_due);
        let Some(first_pcr) = host.first_pcr() else { return offset };
        self.host_delay = origin.pts - first_pcr;
        self.needs_lead_in = first_due.is_some_and(|due| due + offset < first_pcr + HEAD_START);
        offset
    }

    /// Gives PCRs of ours to the audio that is due before the host's first.
    fn plan_lead_in(&mut self, offset: i64) {
        let Some(host) = &mut self.host else { return };
        let pcr_pid = self.signalling.pcr_pid();
        let rate = host.first_rate();
        let Some(start) = host.time_head(pcr_pid, rate) else { return };
        let mut packets = host.whole.iter().flat_map(Interval::kept);
        if let Some(first) = packets.find(|bytes| writer::pid_of(bytes) == pcr_pid) {
            self.counters.precede(first);
        }
        self.filler.rate = rate;
        self.filler.until = Some(start - offset);
    }

    fn next_interval(&mut self, offset: i64) -> Option<Interval> {
        if self.next_hosted().is_some() && !self.needs_lead_in {
            let interval = self.host.as_mut()?.pop()?;
            self.filler.rate = interval.rate.filter(|rate| rate.is_certain);
            return Some(interval);
        }
        let first_due = self.first_due();
        if !self.has_written {
            return self.filler.head(first_due, &self.signalling);
        }
        let interval = self.filler.interval(first_due, offset, &self.signalling)?;
        let end = interval.span.as_ref()?.end - offset;
        self.filler.until.take_if(|until| *until <= end);
        Some(interval)
    }

    /// A file that starts at a key can be played only if the tables come first.
    fn add_tables_to_cuts(&mut self, interval: &mut Interval, offset: i64) {
        for item in std::mem::take(&mut interval.items) {
            let place = item.place;
            let mut needs_tables = false;
            if let Content::Key(key) = &item.content {
                let is_wanted = self.cut_wanted.is_some_and(|time| time <= key.time - offset);
                needs_tables = (is_wanted || key.is_announced) && !key.has_tables;
            }
            interval.items.push(item);
            if needs_tables {
                let tables = [Content::Section(self.signalling.pat_packets()), Content::Pmt];
                interval.items.extend(tables.map(|content| Item { place, content }));
            }
        }
    }

    fn pack(&mut self, until: i64, offset: i64) {
        let signalling = &self.signalling;
        for (index, queue) in self.queues.iter_mut().enumerate() {
            queue.pack(until, offset, signalling.pcr_pid(), |entry| {
                signalling.adaptation_descriptors(index, entry)
            });
        }
    }

    /// Sets what depends on a packet's place: its PCR and its continuity counter.
    fn finish(&mut self, placed: Vec<Placed>, interval: &Interval) -> Vec<writer::Bytes> {
        let places = placed.len();
        // What comes before the first PCR has the rate of what follows.
        let rate = if interval.span.is_some() {
            interval.rate
        } else {
            self.next_hosted().and_then(|next| next.rate)
        };
        let length = rate.map_or(0, |rate| rate.time_for(interval.places));
        let span = interval.span.clone().unwrap_or(0..length);
        let mut packets = Vec::with_capacity(places);
        for (place, packet) in placed.into_iter().enumerate() {
            packets.push(match packet {
                Placed::Kept(before, mut bytes) => {
                    // Another programme's PCR must stay the time at which it arrives (2.4.2.2).
                    if rate.is_some() && (before, interval.places) != (place, places) {
                        let was = time_of(before, interval.places, &span);
                        writer::delay_pcr(&mut bytes, time_of(place, places, &span) - was);
                    }
                    self.counters.follow(&mut bytes);
                    bytes
                }
                Placed::Clocked(mut bytes) => {
                    writer::set_pcr(&mut bytes, time_of(place, places, &span));
                    self.counters.number(&mut bytes);
                    bytes
                }
                Placed::Made(mut bytes) => {
                    self.counters.number(&mut bytes);
                    bytes
                }
                Placed::Null => writer::null(),
            });
        }
        packets
    }
}
