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

#[derive(Debug)]
pub(super) struct Lane {
    /// The number of its input, and of its stream in that.
    pub key: (usize, u64),
    pub pid: Option<u16>,
    /// What the PMT says now, and what it will once all that is pending has been sent.
    pub announced: Entry,
    latest: Entry,
    pub units: VecDeque<Audio>,
    pub pending: VecDeque<Pending>,
    /// When its latest packet was sent.
    pub last_sent: i64,
    /// The time and size of the units that may be in the decoder's buffer.
    buffered: VecDeque<(i64, usize)>,
    freed_at: i64,
}

impl Lane {
    pub fn new(key: (usize, u64), first: &Audio) -> Self {
        let entry = Entry { setup: first.setup.clone(), descriptors: first.descriptors.clone() };
        let (units, pending, buffered) = Default::default();
        Self {
            key,
            pid: None,
            announced: entry.clone(),
            latest: entry,
            units,
            pending,
            last_sent: i64::MIN,
            buffered,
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
            let (limits, entry) =
                (Limits::of(setup.config().signals()), Entry { setup, descriptors });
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
                        [&[writer::RANDOM_ACCESS | 1, all.len() as u8 + 1, 0x0f], all].concat()
                    }
                };
            }
            let mut news = Some(entry.clone()).filter(|_| !is_same);
            self.latest = entry;
            self.buffered.push_back((span.start, 0));
            for pes in pes::audio_packets(&bytes, span.start + offset, is_random_access) {
                for bytes in writer::unit(pid, &std::mem::take(&mut adaptation), &pes) {
                    let earliest =
                        self.make_room(&bytes, limits.size).max(span.start - LONGEST_WAIT);
                    let (due, packet_time) =
                        (span.start - 2 * limits.packet_time, limits.packet_time);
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
        self.buffered.back_mut().into_iter().for_each(|(_, bytes)| *bytes += payload);
        while self.buffered.len() > 1
            && self.buffered.iter().map(|(_, bytes)| bytes).sum::<usize>() > size
        {
            // The margin is for the rounding of a PTS.
            self.freed_at = self
                .buffered
                .pop_front()
                .map_or(self.freed_at, |(time, _)| time + MILLISECOND / 10);
        }
        self.freed_at
    }
}
