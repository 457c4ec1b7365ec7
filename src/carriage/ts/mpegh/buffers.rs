//! The buffers of the system target decoder (2.19.3).

use std::collections::VecDeque;

use mpeg2ts_reader::packet::Packet;

use super::MILLISECOND;

const TRANSPORT_BUFFER: i64 = 512;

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

/// Runs one stream through the buffers. Packets are timed by their place between two PCRs.
#[derive(Debug, Default)]
pub struct BufferCheck {
    /// The index and the time of the latest PCR.
    clock: Option<(u64, i64)>,
    /// Packets with their index, and the offset in the stream that their payload ends at.
    untimed: Vec<(u64, u64)>,
    /// The same with their time, until the units that they carry are known.
    arrivals: VecDeque<(i64, u64)>,
    /// Units with their time and their offsets.
    units: VecDeque<(i64, std::ops::Range<u64>)>,
    limits: Option<Limits>,
    /// When the transport buffer will be empty.
    drained_at: i64,
    arrived: u64,
}

impl BufferCheck {
    pub fn packet(&mut self, index: u64, end: u64) {
        if self.untimed.len() + self.arrivals.len() + self.units.len() > MAX_WAITING {
            *self = Self::default();
        }
        self.untimed.extend(self.clock.map(|_| (index, end)));
    }

    pub fn unit(
        &mut self,
        time: i64,
        bytes: std::ops::Range<u64>,
        signals: usize,
        faults: &mut Vec<String>,
    ) {
        self.limits = Some(Limits::of(signals));
        self.units.push_back((time, bytes));
        self.run(faults);
    }

    pub fn pcr(&mut self, index: u64, time: i64, faults: &mut Vec<String>) {
        match self
            .clock
            .replace((index, time))
            .filter(|&(_, before)| (0..10_000 * MILLISECOND).contains(&(time - before)))
        {
            Some((first, before)) => {
                let at = |packet: u64| {
                    let share = ((time - before) as u64).saturating_mul(packet - first);
                    before + (share / (index - first).max(1)) as i64
                };
                self.arrivals.extend(self.untimed.drain(..).map(|(packet, end)| (at(packet), end)));
                self.run(faults);
            }
            None => *self = Self { clock: self.clock, ..Self::default() },
        }
    }

    fn run(&mut self, faults: &mut Vec<String>) {
        let Some(Limits { size, packet_time }) = self.limits else { return };
        while let Some((time, end)) = self.arrivals.front().copied()
            && self.units.back().is_some_and(|(_, bytes)| bytes.end >= end)
        {
            self.arrivals.pop_front();
            self.drained_at =
                if self.arrived == 0 { time } else { self.drained_at.max(time) } + packet_time;
            if (self.drained_at - time).saturating_mul(Packet::SIZE as i64)
                > TRANSPORT_BUFFER * packet_time
            {
                faults.push(format!("the transport buffer of {TRANSPORT_BUFFER} bytes overflows"));
            }
            while let Some((_, bytes)) =
                self.units.front().filter(|(due, _)| *due < self.drained_at)
            {
                // What came before the first PCR cannot be timed.
                if self.arrived > 0 && bytes.end > self.arrived {
                    faults.push("an access unit has not arrived by its time".into());
                }
                self.units.pop_front();
            }
            self.arrived = end;
            if self
                .units
                .front()
                .is_some_and(|(_, bytes)| end.saturating_sub(bytes.start) > size as u64)
            {
                faults.push(format!("the buffer of {size} bytes overflows"));
            }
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
            check.packet(index + 1, 184 * (index + 1));
            check.unit(
                (due + 20 * index as i64) * MILLISECOND,
                184 * index..184 * (index + 1),
                2,
                &mut faults,
            );
        }
        check.pcr(count + 1, span * MILLISECOND, &mut faults);
        faults.dedup();
        faults
    }

    #[test]
    fn each_buffer_can_be_broken() {
        assert_eq!(faults(19, 100, 100), [""; 0]);
        assert_eq!(faults(20, 100, 100), ["the buffer of 3584 bytes overflows"]);
        assert_eq!(faults(10, 1, 100), ["the transport buffer of 512 bytes overflows"]);
        assert_eq!(faults(5, 900, 100), ["an access unit has not arrived by its time"]);
    }
}
