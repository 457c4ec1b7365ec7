//! One stream's access units as transport packets, each with the times it must be sent between.

use std::collections::VecDeque;
use std::sync::Arc;

use super::MILLISECOND;
use super::buffers::Limits;
use crate::carriage::ts::{pes, writer};
use crate::format::mpegh::packet::SYNC;
use crate::format::mpegh::{Descriptor, Setup};

/// A unit is sent at most this long before its time. The limit is a second (2.4.2.6).
pub(super) const LONGEST_WAIT: i64 = 950 * MILLISECOND;

/// With no rate to keep, audio is sent in the interval that ends this long before it is due, or less.
pub(super) const SLACK: i64 = 31 * MILLISECOND;

/// A packet is not held to an interval unless the decoder has room this long before its end.
const ROOM_BEFORE_END: i64 = 10 * MILLISECOND;

/// What the next interval takes to get its first packet of audio through.
const START_OF_NEXT: i64 = 3 * MILLISECOND;

/// For the rounding of a PTS.
const ROUNDING: i64 = MILLISECOND / 10;

/// What is left of a packet for `af_descriptor`s, beside its PES header and a PCR.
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
    /// When its last byte must have left the transport buffer.
    pub due: i64,
    pub packet_time: i64,
    /// The running time of the unit, if this is its first packet.
    pub time: Option<i64>,
    pub is_random_access: bool,
    /// Whether it has room for a PCR, which is yet to be set.
    pub has_pcr: bool,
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
    /// What the PMT will say once all that is pending has been sent.
    pub latest: Entry,
    pub units: VecDeque<Audio>,
    pub pending: VecDeque<Pending>,
    /// When the decoder's transport buffer will be empty.
    pub drained_at: i64,
    /// Whether the tables that must come before the next packet have been queued.
    pub is_introduced: bool,
    buffered: VecDeque<BufferedUnit>,
    freed_at: i64,
}

impl AudioQueue {
    pub fn new(key: QueueKey, first: &Audio) -> Self {
        let entry = Entry { setup: first.setup.clone(), descriptors: first.descriptors.clone() };

        Self {
            key,
            pid: None,
            latest: entry,
            units: VecDeque::new(),
            pending: VecDeque::new(),
            drained_at: i64::MIN,
            is_introduced: false,
            buffered: VecDeque::new(),
            freed_at: i64::MIN,
        }
    }

    /// The time of the next audio to send.
    pub fn first_due(&self) -> Option<i64> {
        let packed = self.pending.front().map(|packet| packet.due + ROUNDING);
        packed.or(self.units.front().map(|audio| audio.span.start))
    }

    /// How many packets must be sent before `end`. With a rate to keep, those are only the ones
    /// that would otherwise be late.
    pub fn urgent(&self, end: i64, has_rate: bool) -> usize {
        let mut latest = i64::MAX;
        for (index, packet) in self.pending.iter().enumerate().rev() {
            latest = latest.min(packet.due) - packet.packet_time;
            let cannot_wait = latest < end + START_OF_NEXT && packet.earliest < end - START_OF_NEXT;
            let is_near = packet.due < end + SLACK && packet.earliest < end - ROOM_BEFORE_END;
            if packet.due < end || cannot_wait || (is_near && !has_rate) {
                return index + 1;
            }
        }
        0
    }

    /// Moves what is pending to a new clock: no PTS of the old one may follow a jump (2.4.3.5).
    pub fn restamp(&mut self, offset: i64) {
        for packet in &mut self.pending {
            if let Some(time) = packet.time {
                writer::set_pts(&mut packet.bytes, time + offset);
            }
        }
    }

    /// Packs the units that are due before `until`. `offset` takes their times to the PTS.
    pub fn pack(
        &mut self,
        until: i64,
        offset: i64,
        pcr_pid: u16,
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
                // On the PCR_PID, only a packet with a PCR may have the flag (2.4.3.5).
                adaptation = vec![writer::RANDOM_ACCESS];
                if pid == pcr_pid {
                    adaptation[0] |= pes::HAS_PCR;
                    adaptation.extend([0; writer::PCR_BYTES]);
                }
                let descriptors = adaptation_descriptors(&entry);
                if !descriptors.is_empty() {
                    adaptation[0] |= pes::HAS_EXTENSION;
                    adaptation.extend([descriptors.len() as u8 + 1, ONLY_DESCRIPTORS]);
                    adaptation.extend(descriptors);
                }
            }
            let mut time = Some(span.start);
            let mut news = Some(entry.clone()).filter(|_| !is_same);
            self.latest = entry;
            self.buffered.push_back(BufferedUnit { time: span.start, bytes: 0 });
            for pes in pes::audio_packets(&bytes, span.start + offset, is_random_access) {
                for bytes in writer::unit(pid, &std::mem::take(&mut adaptation), &pes) {
                    let earliest =
                        self.make_room(&bytes, limits.size).max(span.start - LONGEST_WAIT);
                    self.pending.push_back(Pending {
                        bytes,
                        earliest,
                        due: span.start - ROUNDING,
                        packet_time: limits.packet_time,
                        time: time.take(),
                        is_random_access,
                        has_pcr: writer::has_pcr(&bytes),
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
            self.freed_at =
                self.buffered.pop_front().map_or(self.freed_at, |unit| unit.time + ROUNDING);
        }
        self.freed_at
    }
}
