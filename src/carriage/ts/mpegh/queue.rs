//! One stream's access units as transport packets, each with the times it must be sent between.

use std::collections::VecDeque;
use std::sync::Arc;

use super::MILLISECOND;
use super::buffers::Limits;
use crate::carriage::ts::{pes, writer};
use crate::format::mpegh::packet::SYNC;
use crate::format::mpegh::{Descriptor, Setup};

/// A unit is sent at most this long before its time.
const LONGEST_WAIT: i64 = 500 * MILLISECOND;

/// What is left of a packet for `af_descriptor`s, beside its PES header.
pub(super) const ADAPTATION_ROOM: usize = 160;

/// The flags of an adaptation field extension that has nothing but `af_descriptor`s.
const ONLY_DESCRIPTORS: u8 = 0x0f;

/// An access unit of one stream.
#[derive(Debug, Clone)]
pub struct Audio {
    pub bytes: Vec<u8>,
    pub span: std::ops::Range<i64>,
    pub is_random_access: bool,
    pub setup: Arc<Setup>,
    pub descriptors: Arc<[Descriptor]>,
}

/// What a PMT says of a stream.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub setup: Arc<Setup>,
    pub descriptors: Arc<[Descriptor]>,
}

#[derive(Debug)]
pub(super) struct Pending {
    pub bytes: writer::Bytes,
    pub earliest: i64,
    pub due: i64,
    pub packet_time: i64,
    /// What the PMT must say before this is sent.
    pub entry: Option<Entry>,
}

/// Which stream of which of the muxer's inputs a queue is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct QueueKey {
    pub input: usize,
    /// 0 is the main stream.
    pub stream: u64,
}

/// An access unit that may be in the decoder's buffer.
#[derive(Debug)]
struct BufferedUnit {
    time: i64,
    bytes: usize,
}

/// The audio of one stream that has yet to be sent.
#[derive(Debug)]
pub(super) struct AudioQueue {
    pub key: QueueKey,
    pub pid: Option<u16>,
    /// What the PMT says now, and what it will once all that is pending has been sent.
    pub announced: Entry,
    latest: Entry,
    pub units: VecDeque<Audio>,
    pub pending: VecDeque<Pending>,
    /// When its latest packet was sent.
    pub last_sent: i64,
    buffered: VecDeque<BufferedUnit>,
    freed_at: i64,
}

impl AudioQueue {
    pub fn new(key: QueueKey, first: &Audio) -> Self {
        let entry = Entry { setup: first.setup.clone(), descriptors: first.descriptors.clone() };

        Self {
            key,
            pid: None,
            announced: entry.clone(),
            latest: entry,
            units: VecDeque::new(),
            pending: VecDeque::new(),
            last_sent: i64::MIN,
            buffered: VecDeque::new(),
            freed_at: i64::MIN,
        }
    }

    /// Packs the units that are due before `until`. `offset` takes their times to the PTS.
    pub fn pack(
        &mut self,
        until: i64,
        offset: i64,
        adaptation_descriptors: impl Fn(&Entry) -> Vec<u8>,
    ) {
        let Some(pid) = self.pid else { return };
        while self.units.front().is_some_and(|audio| audio.span.start < until) {
            let Some(Audio { mut bytes, span, is_random_access, setup, descriptors }) =
                self.units.pop_front()
            else {
                return;
            };
            let limits = Limits::of(setup.config().signals());
            let entry = Entry { setup, descriptors };
            let is_same =
                entry.setup == self.latest.setup && entry.descriptors == self.latest.descriptors;
            let mut adaptation = Vec::new();
            if is_random_access {
                // Receivers that ignore data_alignment_indicator look for the sync word.
                if !bytes.starts_with(&SYNC) {
                    bytes.splice(..0, SYNC);
                }
                adaptation = match adaptation_descriptors(&entry)[..] {
                    [] => vec![writer::RANDOM_ACCESS],
                    ref all => {
                        let flags = writer::RANDOM_ACCESS | pes::HAS_EXTENSION;
                        [&[flags, all.len() as u8 + 1, ONLY_DESCRIPTORS], all].concat()
                    }
                };
            }
            let mut news = Some(entry.clone()).filter(|_| !is_same);
            self.latest = entry;
            self.buffered.push_back(BufferedUnit { time: span.start, bytes: 0 });
            for pes in pes::audio_packets(&bytes, span.start + offset, is_random_access) {
                for bytes in writer::unit(pid, &std::mem::take(&mut adaptation), &pes) {
                    let earliest =
                        self.make_room(&bytes, limits.size).max(span.start - LONGEST_WAIT);
                    let due = span.start - 2 * limits.packet_time;
                    let packet_time = limits.packet_time;
                    self.pending.push_back(Pending {
                        bytes,
                        earliest,
                        due,
                        packet_time,
                        entry: news.take(),
                    });
                }
            }
        }
    }

    /// The time from which the decoder's buffer has room for `packet`.
    fn make_room(&mut self, packet: &writer::Bytes, size: usize) -> i64 {
        let payload = mpeg2ts_reader::packet::Packet::new(packet).payload().map_or(0, <[u8]>::len);
        if let Some(unit) = self.buffered.back_mut() {
            unit.bytes += payload;
        }
        while self.buffered.len() > 1
            && self.buffered.iter().map(|unit| unit.bytes).sum::<usize>() > size
        {
            // The margin is for the rounding of a PTS.
            self.freed_at = self
                .buffered
                .pop_front()
                .map_or(self.freed_at, |unit| unit.time + MILLISECOND / 10);
        }
        self.freed_at
    }
}
