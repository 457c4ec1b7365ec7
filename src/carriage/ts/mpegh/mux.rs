//! Writes MPEG-H as a transport stream of its own, or into another.
//!
//! Both are the same work: from one PCR to the next, the audio that is nearly due is placed among the
//! packets that are there. Without a host those are our own PCR and tables.

use std::sync::Arc;

use super::host::{Host, Interval, Item, PCR_INTERVAL, TIME_BASE};
use super::placement::{self, Spacing, Window};
use super::queue::{ADAPTATION_ROOM, Audio, AudioQueue, Entry, QueueKey};
use super::{AUXILIARY_STREAM, MAIN_STREAM, MILLISECOND};
use crate::Result;
use crate::carriage::ts::psi::{self, Pmt};
use crate::carriage::ts::writer::{self, Counters};
use crate::error::ensure;
use crate::format::mpegh::{self, Descriptor, DescriptorKind};

/// Audio is sent in the interval that ends this long before it is due, or less.
const SLACK: i64 = 30 * MILLISECOND;
const TABLE_INTERVAL: i64 = 80 * MILLISECOND;
const OWN_PMT_PID: u16 = 0x100;
/// For the PMT, if the audio is to have [`OWN_PMT_PID`].
const SPARE_PMT_PID: u16 = 0x200;
/// The PIDs below this are kept for tables.
const FIRST_FREE_PID: u16 = 0x20;
const MAX_STREAMS: usize = 32;

/// A longer hole in the audio is jumped, and not filled with PCRs.
const LONGEST_HOLE: i64 = 10_000 * MILLISECOND;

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

#[derive(Debug, Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// In running time.
    pub span: Option<std::ops::Range<i64>>,
    /// Descriptors that were dropped.
    pub dropped: Vec<String>,
    pub is_late: bool,
}

pub struct Muxer {
    options: Options,
    host: Option<Host>,
    queues: Vec<AudioQueue>,
    counters: Counters,
    /// From running time to the stream's clock.
    offset: Option<i64>,
    /// The running time of the next PCR, and of the last tables of our own.
    now: Option<i64>,
    tables_sent: i64,
    /// The PMT before our streams are added, and the one that was last sent.
    base: Arc<Pmt>,
    sent: Option<Pmt>,
    pmt_pid: u16,
    /// Whether audio has been written since the last PCR. A decoder needs another PCR to time it.
    is_open: bool,
}

impl Muxer {
    pub fn new(options: Options, has_host: bool) -> Self {
        let pmt = Pmt {
            program: options.program.max(1),
            version: 0,
            pcr_pid: writer::NULL_PID,
            descriptors: Vec::new(),
            streams: Vec::new(),
        };
        let host = has_host.then(|| Host::new(options.program));
        let pmt_pid = if options.pid == OWN_PMT_PID { SPARE_PMT_PID } else { OWN_PMT_PID };
        Self {
            options,
            host,
            queues: Vec::new(),
            counters: Counters::default(),
            offset: None,
            now: None,
            tables_sent: i64::MIN,
            base: Arc::new(pmt),
            sent: None,
            pmt_pid,
            is_open: false,
        }
    }

    pub fn push_host(&mut self, bytes: &[u8], time: Option<i64>) -> Result<()> {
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
        match (&self.host, self.now.or_else(|| Some(self.first_due()? - 2 * PCR_INTERVAL))) {
            (Some(host), _)
                if !host.has_ended && (host.whole.is_empty() || host.offset.is_none()) =>
            {
                Need::Host
            }
            (Some(host), _) if !host.whole.is_empty() => {
                match (&host.whole[0].span, self.offset.or(host.offset)) {
                    (Some(span), Some(offset)) => {
                        Need::AudioUntil(span.end - offset + SLACK + MILLISECOND)
                    }
                    _ => Need::FirstAudio,
                }
            }
            (_, Some(now)) if self.sent.is_some() => {
                Need::AudioUntil(now + PCR_INTERVAL + SLACK + MILLISECOND)
            }
            _ => Need::FirstAudio,
        }
    }

    /// Whether all that has come has been written.
    pub fn is_drained(&self) -> bool {
        !self.is_open
            && self.first_due().is_none()
            && self.host.as_ref().is_none_or(|host| host.has_ended && host.whole.is_empty())
    }

    /// Writes up to the next PCR.
    pub fn write(&mut self) -> Result<Output> {
        let hosted = self.host.as_mut().and_then(|host| host.whole.pop_front());
        if let Some((pmt_pid, pmt)) = hosted.as_ref().and_then(|interval| interval.table.clone()) {
            self.pmt_pid = pmt_pid;
            self.base = pmt;
        }
        self.assign_pids();
        let offset = *self
            .offset
            .get_or_insert(self.host.as_ref().and_then(|host| host.offset).unwrap_or(TIME_BASE));
        let Some(mut interval) = hosted.or_else(|| self.own_interval(offset)) else {
            return Ok(Output::default());
        };
        let span = interval.span.as_ref().map(|span| span.start - offset..span.end - offset);
        let mut output = Output { span: span.clone(), ..Output::default() };
        if let Some(span) = &span {
            self.now = Some(span.end);
        }
        self.offset = Some(offset + interval.jump);

        let (windows, ours) = match &span {
            Some(span) => self.take_due(span, offset, &mut output)?,
            None => Default::default(),
        };
        self.is_open = !ours.is_empty()
            && (interval.is_last
                || self.host.as_ref().is_none_or(|host| host.has_ended && host.whole.is_empty()));
        let has_new_table = windows.iter().any(|window| window.spacing.is_none());
        let mut theirs = Vec::new();
        for item in interval.items.drain(..) {
            match item {
                Item::Table if has_new_table => {}
                Item::Table => theirs
                    .extend(self.table(false, &mut output.dropped)?.into_iter().map(Item::Made)),
                item => theirs.push(item),
            }
        }
        let mut last_sent: Vec<_> = self.queues.iter().map(|queue| queue.last_sent).collect();
        let least = theirs.len() + interval.nulls.max(ours.len());
        let placed = placement::place(&windows, &span.unwrap_or(0..0), least, &mut last_sent);
        for (queue, time) in self.queues.iter_mut().zip(last_sent) {
            queue.last_sent = time;
        }
        output.is_late = !placed.is_in_time;
        self.interleave(
            theirs,
            placed.taken.into_iter().zip(ours).collect(),
            placed.places,
            &mut output.bytes,
        );
        Ok(output)
    }

    fn first_due(&self) -> Option<i64> {
        let due = |queue: &AudioQueue| {
            queue
                .pending
                .front()
                .map(|packet| packet.due)
                .or(queue.units.front().map(|audio| audio.span.start))
        };
        self.queues.iter().filter_map(due).min()
    }

    fn assign_pids(&mut self) {
        self.queues.sort_by_key(|queue| {
            (queue.pid.is_none(), queue.pid, queue.key.stream, queue.key.input)
        });
        let used: Vec<_> =
            self.queues.iter().flat_map(|queue| queue.pid).chain([self.pmt_pid]).collect();
        let is_free = |pid: &u16| {
            !used.contains(pid) && self.host.as_ref().is_none_or(|host| !host.pids.contains(pid))
        };
        let mut free = (self.options.pid..writer::NULL_PID)
            .chain(FIRST_FREE_PID..self.options.pid)
            .filter(is_free);
        for queue in self.queues.iter_mut().filter(|queue| queue.pid.is_none()) {
            queue.pid = free.next();
        }
        if let (writer::NULL_PID, Some(pid)) =
            (self.base.pcr_pid, self.queues.first().and_then(|queue| queue.pid))
        {
            Arc::make_mut(&mut self.base).pcr_pid = pid;
        }
    }

    /// A PCR, and at times the tables, for when there is no host or it has ended.
    fn own_interval(&mut self, offset: i64) -> Option<Interval> {
        let pat = self
            .host
            .as_ref()
            .map(|host| host.pat.clone())
            .filter(|pat| !pat.is_empty() && self.sent.is_some());
        let pat = writer::section(
            psi::PAT_PID,
            &pat.unwrap_or_else(|| psi::pat_section(self.base.program, self.pmt_pid)),
        );
        let tables = pat.into_iter().map(Item::Made).chain([Item::Table]);
        let start = self.first_due().map(|due| due - 2 * PCR_INTERVAL);
        let jump_to = start
            .filter(|start| self.now.is_none_or(|now| start.abs_diff(now) > LONGEST_HOLE as u64));
        let now = jump_to.or(self.now)?;
        if self.sent.is_none() {
            self.tables_sent = now;
            return Some(Interval { items: tables.collect(), ..Interval::default() });
        }
        let mut items = vec![Item::Made(writer::clock(
            self.base.pcr_pid,
            now + offset,
            jump_to.is_some() && self.now.is_some(),
        ))];
        if now.abs_diff(self.tables_sent) >= TABLE_INTERVAL as u64 {
            self.tables_sent = now;
            items.extend(tables);
        }
        Some(Interval {
            items,
            span: Some(now + offset..now + offset + PCR_INTERVAL),
            ..Interval::default()
        })
    }

    /// The packets to send in `span`, with a new PMT before each that needs one.
    fn take_due(
        &mut self,
        span: &std::ops::Range<i64>,
        offset: i64,
        output: &mut Output,
    ) -> Result<(Vec<Window>, Vec<writer::Bytes>)> {
        let setups: Vec<_> =
            self.queues.iter().map(|queue| queue.announced.setup.clone()).collect();
        let options = self.options;
        for queue in &mut self.queues {
            queue.pack(span.end + SLACK + MILLISECOND, offset, |entry| {
                let descriptors = all_descriptors(entry, &setups)
                    .into_iter()
                    .filter(|_| options.uses_adaptation_fields);
                let forms = descriptors
                    .filter(is_for_adaptation_field)
                    .flat_map(|descriptor| descriptor.to_adaptation_bytes());
                forms.flatten().collect()
            });
        }
        let mut windows = Vec::new();
        let mut packets = Vec::new();
        loop {
            let heads = self
                .queues
                .iter()
                .enumerate()
                .filter_map(|(index, queue)| Some((index, queue.pending.front()?)));
            let ready = heads.filter(|(_, packet)| {
                packet.earliest < span.end - 10 * MILLISECOND
                    || packet.due < span.end + 5 * MILLISECOND
            });
            let next = ready.min_by_key(|(_, packet)| packet.due).map(|(index, _)| index);
            let Some((index, packet)) =
                next.and_then(|index| Some((index, self.queues[index].pending.pop_front()?)))
            else {
                break;
            };
            let is_listed = self
                .sent
                .iter()
                .flat_map(|pmt| &pmt.streams)
                .any(|stream| Some(stream.pid) == self.queues[index].pid);
            if packet.entry.is_some() || !is_listed {
                if let Some(entry) = packet.entry {
                    self.queues[index].announced = entry;
                }
                packets.extend(self.table(true, &mut output.dropped)?);
                windows.resize(
                    packets.len(),
                    Window { earliest: i64::MIN, due: i64::MAX, spacing: None },
                );
            }
            windows.push(Window {
                earliest: packet.earliest,
                due: packet.due,
                spacing: Some(Spacing { queue: index, gap: packet.packet_time }),
            });
            packets.push(packet.bytes);
        }
        Ok((windows, packets))
    }

    /// The packets of the PMT, in a new version if it differs or if `is_new`.
    fn table(&mut self, is_new: bool, dropped: &mut Vec<String>) -> Result<Vec<writer::Bytes>> {
        let mut pmt = Pmt::clone(&self.base);
        let own = self.base.streams.len();
        let setups: Vec<_> =
            self.queues.iter().map(|queue| queue.announced.setup.clone()).collect();
        let mut loops = Vec::new();
        for (queue, pid) in self.queues.iter().filter_map(|queue| Some((queue, queue.pid?))) {
            let kind = if queue.key.stream == 0 { MAIN_STREAM } else { AUXILIARY_STREAM };
            pmt.streams.push(psi::Stream { kind, pid, descriptors: Vec::new() });
            let mut descriptors = all_descriptors(&queue.announced, &setups);
            descriptors.retain(|descriptor| {
                !(self.options.uses_adaptation_fields && is_for_adaptation_field(descriptor))
            });
            loops.push(descriptors);
        }
        let mut left_out = Vec::new();
        mpegh::fit(
            &mut loops,
            psi::MAX_SECTION.saturating_sub(pmt.to_section().len()),
            &mut left_out,
        );
        for (stream, descriptors) in pmt.streams[own..].iter_mut().zip(loops) {
            stream.descriptors =
                descriptors.iter().flat_map(Descriptor::to_bytes).flatten().collect();
        }
        pmt.version = self.sent.as_ref().map_or(pmt.version, |sent| sent.version);
        if is_new || self.sent.as_ref() != Some(&pmt) {
            pmt.version = (pmt.version + u8::from(self.sent.is_some())) % psi::VERSION_COUNT;
            dropped.extend(left_out);
        }
        let section = self.sent.insert(pmt).to_section();
        ensure!(
            section.len() <= psi::MAX_SECTION,
            Limit,
            "the PMT needs {} bytes, over {}",
            section.len(),
            psi::MAX_SECTION
        );
        Ok(writer::section(self.pmt_pid, &section))
    }

    /// Fills the places around ours with the host's packets, evenly, and with null packets.
    fn interleave(
        &mut self,
        theirs: Vec<Item>,
        ours: Vec<(usize, writer::Bytes)>,
        places: usize,
        output: &mut Vec<u8>,
    ) {
        let count = theirs.len();
        let free = places - ours.len();
        let mut theirs = theirs.into_iter();
        let mut ours = ours.into_iter().peekable();
        let mut passed = 0;
        output.reserve(places * size_of::<writer::Bytes>());
        for place in 0..places {
            let item = ours
                .next_if(|(at, _)| *at == place)
                .map(|(_, bytes)| Item::Made(bytes))
                .or_else(|| {
                    passed += 1;
                    ((count - theirs.len()) * free < passed * count)
                        .then(|| theirs.next())
                        .flatten()
                });
            output.extend(match item {
                Some(Item::Kept(bytes)) => {
                    self.counters.follow(&bytes);
                    bytes
                }
                Some(Item::Made(mut bytes)) => {
                    self.counters.number(&mut bytes);
                    bytes
                }
                _ => writer::null(),
            });
        }
    }
}

fn all_descriptors(entry: &Entry, setups: &[Arc<mpegh::Setup>]) -> Vec<Descriptor> {
    let setups: Vec<_> = setups.iter().map(|setup| &**setup).collect();
    let mut descriptors = entry.descriptors.to_vec();
    let has = |kind| entry.descriptors.iter().any(|descriptor| descriptor.kind() == kind);
    if let Some(multi_stream) = Descriptor::multi_stream(&entry.setup, &setups) {
        descriptors.retain(|descriptor| descriptor.kind() != DescriptorKind::MultiStream);
        descriptors.push(multi_stream);
        // A multi-stream descriptor means nothing without a scene descriptor (2.6.114).
        if !has(DescriptorKind::Scene) {
            let all = mpegh::Derivation::default().descriptors(&entry.setup, &mut Vec::new());
            descriptors.extend(
                all.into_iter().filter(|descriptor| descriptor.kind() == DescriptorKind::Scene),
            );
        }
    }
    descriptors.sort_by_key(Descriptor::kind);
    descriptors
}

/// Each of the two kinds may take half of the room. A longer one stays in the PMT.
fn is_for_adaptation_field(descriptor: &Descriptor) -> bool {
    descriptor.to_adaptation_bytes().is_ok_and(|bytes| bytes.len() <= ADAPTATION_ROOM / 2)
}
