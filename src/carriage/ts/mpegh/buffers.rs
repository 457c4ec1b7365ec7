//! The buffers of the system target decoder (2.19.3).

use std::collections::VecDeque;
use std::ops::Range;

use mpeg2ts_reader::packet::Packet;

use super::MILLISECOND;
use super::fault::Fault;

const CLAUSE: &str = "2.19.3";
const TRANSPORT_BUFFER: i64 = 512;
const PACKET: i64 = Packet::SIZE as i64;
/// A PCR is the time of this byte of its packet, which ends its base (2.4.2.2).
const PCR_BYTE: i64 = 10;
/// No byte stays in the buffers for longer (2.4.2.6).
const LONGEST_DELAY: i64 = 1000 * MILLISECOND;
/// Half a tick of the PTS, which is rounded.
const ROUNDING: i64 = 5556;

/// Packets and units that may wait for the PCR that times them.
const MAX_WAITING: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// BSn, in bytes.
    pub size: usize,
    /// The time that a packet takes at Rxn.
    pub packet_time: i64,
}

impl Limits {
    pub fn of(signals: usize) -> Self {
        let (size, rate) = match signals {
            ..=2 => (3584, 2_000_000),
            3..=8 => (8976, 5_529_600),
            9..=12 => (12804, 8_294_400),
            13..=48 => (51216, 33_177_600),
            _ => (136_576, 88_473_600),
        };
        Self { size, packet_time: 8 * Packet::SIZE as i64 * 1_000_000_000 / rate }
    }
}

/// A PCR, with the index of its packet.
#[derive(Debug, Clone, Copy)]
struct Mark {
    index: u64,
    time: i64,
}

/// A packet of the stream.
#[derive(Debug, Clone)]
struct Carried {
    index: u64,
    /// The offsets in the stream of its payload, which ends where the packet does.
    bytes: Range<u64>,
}

/// A packet, and the PCRs on either side of it.
#[derive(Debug)]
struct Arrival {
    packet: Carried,
    before: Mark,
    /// After the last PCR, all that is known is that a packet came no sooner.
    after: Option<Mark>,
}

impl Arrival {
    /// When a byte of the packet arrives. Bytes come evenly between PCRs (2.4.2.2).
    fn time_of(&self, byte: i64) -> i64 {
        let Self { packet, before, after } = self;
        let Some(after) = after else { return before.time };
        let bytes_to = |index: u64| i128::from(index.saturating_sub(before.index)) * PACKET as i128;
        let share = i128::from(after.time.saturating_sub(before.time))
            * (bytes_to(packet.index) + i128::from(byte - PCR_BYTE));
        before.time.saturating_add((share / bytes_to(after.index).max(1)) as i64)
    }

    /// Which byte of the packet lies at `offset` in the stream, if one does.
    fn byte_at(&self, offset: u64) -> Option<i64> {
        let bytes = &self.packet.bytes;
        bytes.contains(&offset).then(|| PACKET - (bytes.end - offset) as i64)
    }
}

#[derive(Debug, Clone)]
struct DueUnit {
    time: i64,
    bytes: Range<u64>,
    limits: Limits,
}

/// Runs one stream through the buffers, byte by byte.
#[derive(Debug, Default)]
pub struct BufferCheck {
    clock: Option<Mark>,
    /// The offset that the latest packet ends at, and that the latest unit does.
    pushed: u64,
    parsed: u64,
    /// Packets that wait for the next PCR, and then for the units that they carry.
    untimed: Vec<Carried>,
    arrivals: VecDeque<Arrival>,
    /// Units that are not yet whole.
    coming: VecDeque<DueUnit>,
    /// Units that less than a full buffer has followed.
    held: VecDeque<DueUnit>,
    limits: Option<Limits>,
    /// When the transport buffer will be empty.
    drained_at: Option<i64>,
}

impl BufferCheck {
    /// Takes a packet whose payload ends at the offset `end`.
    pub fn packet(&mut self, index: u64, end: u64, faults: &mut Vec<Fault>) {
        if self.untimed.len() + self.arrivals.len() + self.coming.len() > MAX_WAITING {
            let message = "too much waits for a PCR or a frame, so the buffers are not checked";
            faults.push(Fault::new(CLAUSE, message));
            self.forget();
        }
        let start = std::mem::replace(&mut self.pushed, end);
        if self.clock.is_some() {
            self.untimed
                .push(Carried { index, bytes: start.max(end.saturating_sub(PACKET as u64))..end });
        }
    }

    /// Takes a unit, and its time if that is known.
    pub fn unit(
        &mut self,
        time: Option<i64>,
        bytes: Range<u64>,
        signals: usize,
        faults: &mut Vec<Fault>,
    ) {
        let limits = *self.limits.insert(Limits::of(signals));
        self.parsed = bytes.end;
        if let Some(time) = time
            && self.clock.is_some()
        {
            let unit = DueUnit { time, bytes, limits };
            self.coming.push_back(unit.clone());
            self.held.push_back(unit);
        }
        self.run(self.parsed, faults);
    }

    /// Takes a PCR. One of a new time base comes after [`Self::finish`].
    pub fn pcr(&mut self, index: u64, time: i64, faults: &mut Vec<Fault>) {
        let mark = Mark { index, time };
        self.time_packets(Some(mark));
        self.clock = Some(mark);
        self.run(self.parsed, faults);
    }

    /// Ends a time base.
    pub fn finish(&mut self, faults: &mut Vec<Fault>) {
        self.time_packets(None);
        self.run(u64::MAX, faults);
        self.forget();
    }

    fn forget(&mut self) {
        *self = Self {
            pushed: self.pushed,
            parsed: self.parsed,
            limits: self.limits,
            ..Self::default()
        };
    }

    fn time_packets(&mut self, after: Option<Mark>) {
        let Some(before) = self.clock else { return };
        self.arrivals.extend(self.untimed.drain(..).map(|packet| Arrival {
            packet,
            before,
            after,
        }));
    }

    /// Lets in the packets that end by `offset`.
    fn run(&mut self, offset: u64, faults: &mut Vec<Fault>) {
        let Some(limits) = self.limits else { return };
        while self.arrivals.front().is_some_and(|arrival| arrival.packet.bytes.end <= offset)
            && let Some(arrival) = self.arrivals.pop_front()
        {
            self.admit(&arrival, limits, faults);
        }
    }

    fn admit(&mut self, arrival: &Arrival, latest: Limits, faults: &mut Vec<Fault>) {
        // The text does not say when a new config's limits take over, so the wider ones hold
        // while units of both are on their way.
        let packet_time = latest
            .packet_time
            .min(self.coming.front().map_or(latest, |unit| unit.limits).packet_time);
        // A time that is only a lower bound can show that a unit is late, and nothing else.
        let is_exact = arrival.after.is_some();
        let start = arrival.time_of(0).max(self.drained_at.unwrap_or(i64::MIN));
        // When a byte has passed from the transport buffer to the main one.
        let passed = |byte: i64| {
            arrival.time_of(byte).max(start.saturating_add(packet_time * (byte + 1) / PACKET))
        };
        let drained_at = *self.drained_at.insert(passed(PACKET - 1));
        let backlog = drained_at.saturating_sub(arrival.time_of(PACKET - 1));
        if is_exact && backlog.saturating_mul(PACKET) > TRANSPORT_BUFFER * packet_time {
            let message = format!("the transport buffer of {TRANSPORT_BUFFER} bytes overflows");
            faults.push(Fault::new(CLAUSE, message));
        }
        let end = arrival.packet.bytes.end;
        while let Some(unit) = self.coming.front() {
            if let Some(first) = arrival.byte_at(unit.bytes.start)
                && is_exact
                && unit.time.saturating_sub(arrival.time_of(first)) > LONGEST_DELAY + ROUNDING
            {
                let message = "an access unit arrives over a second before its time";
                faults.push(Fault::new("2.4.2.6", message));
            }
            if unit.bytes.end > end {
                break;
            }
            if let Some(last) = arrival.byte_at(unit.bytes.end.saturating_sub(1))
                && passed(last).saturating_sub(unit.time) > ROUNDING
            {
                faults.push(Fault::new(CLAUSE, "an access unit has not arrived by its time"));
            }
            self.coming.pop_front();
        }
        // A unit must have left before the byte comes that the buffer has no room for beside it.
        while let Some(&DueUnit { time, ref bytes, limits }) = self.held.front()
            && let room = limits.size.max(latest.size)
            && bytes.start + (room as u64) < end
        {
            if let Some(excess) = arrival.byte_at(bytes.start + room as u64)
                && is_exact
                && time.saturating_sub(passed(excess)) > ROUNDING
            {
                faults.push(Fault::new(CLAUSE, format!("the buffer of {room} bytes overflows")));
            }
            self.held.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The faults of `count` units of one packet each, sent over `span` and due from `due` on.
    fn faults(count: u64, span: i64, due: i64) -> Vec<String> {
        let mut check = BufferCheck::default();
        let mut faults = Vec::new();
        check.pcr(0, 0, &mut faults);
        for index in 0..count {
            check.packet(index + 1, 184 * (index + 1), &mut faults);
            check.unit(
                Some((due + 20 * index as i64) * MILLISECOND),
                184 * index..184 * (index + 1),
                2,
                &mut faults,
            );
        }
        check.pcr(count + 1, span * MILLISECOND, &mut faults);
        faults.dedup();
        faults.into_iter().map(|fault| fault.message).collect()
    }

    #[test]
    fn each_buffer_can_be_broken() {
        assert_eq!(faults(19, 100, 100), [""; 0]);
        assert_eq!(faults(20, 100, 100), ["the buffer of 3584 bytes overflows"]);
        assert_eq!(faults(10, 1, 100), ["the transport buffer of 512 bytes overflows"]);
        assert_eq!(faults(5, 900, 100), ["an access unit has not arrived by its time"]);
        assert_eq!(faults(5, 100, 1100), ["an access unit arrives over a second before its time"]);
    }

    #[test]
    fn a_unit_is_in_time_only_if_its_last_byte_is() {
        // Its packet comes from 47 ms to 97 ms.
        assert_eq!(faults(1, 100, 98), [""; 0]);
        assert_eq!(faults(1, 100, 96), ["an access unit has not arrived by its time"]);
    }
}
