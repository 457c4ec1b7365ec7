//! One try at filling a number of places with the host's packets, tables and audio.

use std::ops::Range;

use super::MILLISECOND;
use super::interval::{AUDIO_KEY_SPACING, Content, Interval, Item, Key, time_of};
use super::queue::{AudioQueue, Pending};
use super::signalling::Signalling;
use crate::Result;
use crate::carriage::ts::writer;

/// A PCR is the time of its packet's eleventh byte (2.4.2.2), so a packet starts up to this part of
/// a place before the time of that place.
const PCR_LAG_DIVISOR: i64 = 16;

/// What there is to place.
pub(super) struct Job<'a> {
    pub interval: &'a Interval,
    /// In running time.
    pub span: Range<i64>,
    /// From running time to the stream's clock.
    pub offset: i64,
    pub queues: &'a [AudioQueue],
    /// How many of each queue's packets cannot wait for the next interval.
    pub urgent: Vec<usize>,
    pub signalling: &'a Signalling,
    /// Whether tables may be finished in the next interval.
    pub can_tables_wait: bool,
    pub keying: Keying,
}

/// Whether the random access points of the first stream are keys.
#[derive(Debug, Clone, Copy)]
pub(super) enum Keying {
    /// The keys are the host's.
    Never,
    /// The start of the stream serves as the key of the first.
    AfterFirst,
    After(i64),
}

/// Who has a place that both want.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    Host,
    UrgentAudio,
}

pub(super) enum Placed {
    /// A packet of the host, with the place that it had.
    Kept(usize, writer::Bytes),
    Made(writer::Bytes),
    /// A packet with room for a PCR, whose value is known once all places are.
    Clocked(writer::Bytes),
    Null,
}

/// How far a queue has got.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub sent: usize,
    pub drained_at: i64,
    /// Whether the tables that must come before the next packet have been queued.
    pub is_introduced: bool,
}

pub(super) struct Filling<'a> {
    job: &'a Job<'a>,
    places: usize,
    /// The items that have no place yet, how many of them are single packets, and their packets.
    items: &'a [Item],
    fixed_left: usize,
    host_left: usize,
    /// A key that goes with the next packet that is not audio.
    next_key: Option<Key>,
    pub placed: Vec<Placed>,
    /// Each key in running time, with the index of its first packet.
    pub keys: Vec<(usize, Key)>,
    pub progress: Vec<Progress>,
    pub signalling: Signalling,
    pub keying: Keying,
    pub is_late: bool,
    /// Whether a packet is late that more places might help.
    pub is_needlessly_late: bool,
}

impl Job<'_> {
    /// The packets of the interval, with its tables at their new size.
    pub fn host_packets(&self) -> usize {
        self.interval.items.iter().map(|item| self.packets_of(item)).sum()
    }

    fn packets_of(&self, item: &Item) -> usize {
        match &item.content {
            Content::Kept(_) | Content::Clock(_) => 1,
            Content::Pmt => self.signalling.pmt_packet_count(),
            Content::Section(packets) => packets.len(),
            Content::Key(_) => 0,
        }
    }
}

impl<'a> Filling<'a> {
    /// `places` must be at least those of the interval.
    pub fn new(job: &'a Job<'a>, places: usize, priority: Priority) -> Result<Self> {
        let items = &job.interval.items[..];
        let start = |queue: &AudioQueue| Progress {
            sent: 0,
            drained_at: queue.drained_at,
            is_introduced: queue.is_introduced,
        };
        let mut filling = Self {
            job,
            places,
            items,
            fixed_left: items.iter().filter(|item| is_fixed(item)).count(),
            host_left: job.host_packets(),
            next_key: None,
            placed: Vec::with_capacity(places),
            keys: Vec::new(),
            progress: job.queues.iter().map(start).collect(),
            signalling: job.signalling.clone(),
            keying: job.keying,
            is_late: false,
            is_needlessly_late: false,
        };
        while filling.placed.len() < places {
            filling.fill_next(priority)?;
        }
        while !filling.items.is_empty() {
            filling.take_item();
        }
        filling.place_key();
        Ok(filling)
    }

    /// Whether all that cannot wait has a place.
    pub fn is_complete(&self) -> bool {
        self.urgent_left() == 0 && (self.job.can_tables_wait || self.signalling.waiting.is_empty())
    }

    /// Adds places for all that cannot wait, whatever that does to the decoder's buffers.
    pub fn force(&mut self) -> Result<()> {
        loop {
            if self.place_table() {
                continue;
            }
            let urgent = (0..self.progress.len()).filter(|&queue| self.is_urgent(queue));
            match urgent.min_by_key(|&queue| self.head(queue).map(|packet| packet.due)) {
                Some(queue) => self.place_audio(queue)?,
                None => break,
            }
        }
        self.is_late = true;
        Ok(())
    }

    /// Fills the next place, or deals with something that takes none.
    fn fill_next(&mut self, priority: Priority) -> Result<()> {
        let place = self.placed.len();
        let left = self.places - place;
        let is_pcr = place == 0 && self.job.interval.span.is_some();
        if !self.items.is_empty() && (is_pcr || self.fixed_left >= left) {
            self.take_item();
            return Ok(());
        }
        if self.place_table() {
            return Ok(());
        }
        let is_full = self.host_left >= left;
        let is_hosts_turn = self.items.first().is_some_and(|item| {
            is_full || item.place * self.places <= place * self.job.interval.places
        });
        let can_push_in = priority == Priority::UrgentAudio && !is_full;
        let audio = (0..self.progress.len())
            .filter(|&queue| !is_hosts_turn || (can_push_in && self.is_urgent(queue)))
            .filter_map(|queue| Some((self.ready(queue)?.due, queue)))
            .min();
        // A null packet now would leave too few places later.
        let is_tight = can_push_in && self.host_left + self.urgent_left() >= left;
        match audio {
            Some((_, queue)) => self.place_audio(queue)?,
            None if is_hosts_turn || (is_tight && !self.items.is_empty()) => self.take_item(),
            None => self.placed.push(Placed::Null),
        }
        Ok(())
    }

    fn take_item(&mut self) {
        let Some(item) = self.items.split_off_first() else { return };
        self.host_left -= self.job.packets_of(item);
        if is_fixed(item) {
            self.fixed_left -= 1;
            self.place_key();
        }
        match &item.content {
            Content::Kept(bytes) => self.placed.push(Placed::Kept(item.place, *bytes)),
            Content::Clock(bytes) => self.placed.push(Placed::Made(*bytes)),
            Content::Pmt => self.signalling.queue_pmt(),
            Content::Section(packets) => self.signalling.waiting.extend(packets),
            Content::Key(key) => {
                self.place_key();
                self.next_key = Some(Key { time: key.time - self.job.offset, ..*key });
            }
        }
    }

    fn place_key(&mut self) {
        self.keys.extend(self.next_key.take().map(|key| (self.placed.len(), key)));
    }

    fn place_table(&mut self) -> bool {
        let Some(bytes) = self.signalling.waiting.pop_front() else { return false };
        self.place_key();
        self.placed.push(Placed::Made(bytes));
        true
    }

    fn head(&self, queue: usize) -> Option<&'a Pending> {
        self.job.queues[queue].pending.get(self.progress[queue].sent)
    }

    fn is_urgent(&self, queue: usize) -> bool {
        self.progress[queue].sent < self.job.urgent[queue]
    }

    fn urgent_left(&self) -> usize {
        let queues = self.job.urgent.iter().zip(&self.progress);
        queues.map(|(urgent, progress)| urgent.saturating_sub(progress.sent)).sum()
    }

    /// When the next place starts and ends.
    fn next_times(&self) -> Range<i64> {
        let at = |place: usize| time_of(place.min(self.places), self.places, &self.job.span);
        let (start, end) = (at(self.placed.len()), at(self.placed.len() + 1));
        start - (end - start) / PCR_LAG_DIVISOR..end
    }

    /// The queue's next packet, if both of the decoder's buffers have room for it now (2.19.3).
    fn ready(&self, queue: usize) -> Option<&'a Pending> {
        let packet = self.head(queue).filter(|_| self.job.interval.span.is_some())?;
        let now = self.next_times().start;
        // The transport buffer holds 2.7 packets.
        let has_room = self.progress[queue].drained_at <= now + 3 * packet.packet_time / 2;
        (has_room && packet.earliest <= now).then_some(packet)
    }

    /// Places the queue's next packet, or first queues the tables that must come before it.
    fn place_audio(&mut self, queue: usize) -> Result<()> {
        let Some(packet) = self.head(queue) else { return Ok(()) };
        if !self.progress[queue].is_introduced {
            self.progress[queue].is_introduced = true;
            return self.introduce(queue, packet);
        }
        let end = self.next_times().end;
        let progress = &mut self.progress[queue];
        progress.sent += 1;
        progress.is_introduced = false;
        progress.drained_at = progress.drained_at.max(end) + packet.packet_time;
        if progress.drained_at > packet.due {
            let soonest = packet.earliest.max(self.job.span.start) + packet.packet_time;
            self.is_late = true;
            self.is_needlessly_late |= packet.due > soonest + MILLISECOND;
        }
        let bytes = packet.bytes;
        self.placed.push(if packet.has_pcr { Placed::Clocked(bytes) } else { Placed::Made(bytes) });
        Ok(())
    }

    fn introduce(&mut self, queue: usize, packet: &Pending) -> Result<()> {
        if let Some(entry) = &packet.entry {
            self.signalling.announce(queue, entry.clone())?;
        }
        let mut is_key = false;
        if let (0, true, Some(time)) = (queue, packet.is_random_access, packet.time) {
            match self.keying {
                Keying::AfterFirst => self.keying = Keying::After(time),
                Keying::After(last) if (time - last).abs() >= AUDIO_KEY_SPACING => {
                    self.keying = Keying::After(time);
                    self.next_key = Some(Key { time, is_announced: false, has_tables: true });
                    self.signalling.waiting.extend(self.signalling.pat_packets());
                    is_key = true;
                }
                Keying::After(_) | Keying::Never => {}
            }
        }
        if is_key || self.signalling.is_news {
            self.signalling.queue_pmt();
        }
        Ok(())
    }
}

/// Whether the item must be in this interval. A table can be finished in the next.
fn is_fixed(item: &Item) -> bool {
    matches!(item.content, Content::Kept(_) | Content::Clock(_))
}
