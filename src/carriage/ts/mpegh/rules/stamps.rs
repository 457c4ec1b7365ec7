//! The PTS of one stream, to which the rules for any audio apply (2.19.2).

use crate::carriage::ts::mpegh::MILLISECOND;
use crate::carriage::ts::mpegh::event::TimedUnit;
use crate::carriage::ts::mpegh::fault::Fault;

/// The most time between two PTS (2.7.4), and a tick for their rounding.
const MAX_INTERVAL: i64 = 700 * MILLISECOND + 11_112;
/// The text has no tolerance. This is the one within which the demuxer goes by the samples.
const TOLERANCE: i64 = MILLISECOND;

#[derive(Default)]
pub struct StampCheck {
    latest: Option<Stamp>,
    /// The duration of the frames from the latest PTS on.
    counted: i64,
    /// Whether the wait for the next PTS has been reported.
    is_overdue: bool,
    /// The index of the packet that the time base starts with.
    time_base: u64,
}

#[derive(Clone, Copy)]
struct Stamp {
    time: i64,
    /// The index of its packet.
    packet: u64,
    follows_pause: bool,
}

impl StampCheck {
    pub fn start_time_base(&mut self, index: u64) {
        self.time_base = index;
    }

    /// Whether the time of the latest unit rests on a PTS that can be compared with the PCR.
    pub fn is_timed(&self) -> bool {
        self.latest.is_some_and(|stamp| stamp.packet >= self.time_base)
    }

    pub fn unit(&mut self, timed: &TimedUnit, faults: &mut Vec<Fault>) {
        // What was lost may have had a PTS, and its duration is not known.
        if timed.unit.is_discont {
            *self = Self { time_base: self.time_base, ..Self::default() };
        }
        let mut elapsed = self.counted;
        let mut stamp = None;
        if let Some(time) = timed.pts() {
            let packet = timed.pes.packet;
            let mut follows_pause = false;
            if let Some(before) = self.latest
                && (before.packet < self.time_base) == (packet < self.time_base)
            {
                elapsed = time.saturating_sub(before.time);
                let excess = elapsed.saturating_sub(self.counted);
                follows_pause = excess > TOLERANCE;
                if excess < -TOLERANCE {
                    faults.push(Fault::new("2.19.2", "a PTS lies before the last frame's end"));
                } else if follows_pause && before.follows_pause {
                    // Audio may pause (2.7.5), but not from each PTS to the next.
                    faults.push(Fault::new("2.19.2", "the PTS runs faster than the audio"));
                }
            }
            stamp = Some(Stamp { time, packet, follows_pause });
        } else if timed.is_first && timed.unit.update.is_random_access {
            faults.push(Fault::new("2.4.3.5", "a random access point has no PTS"));
        }
        if elapsed > MAX_INTERVAL && !std::mem::replace(&mut self.is_overdue, true) {
            faults.push(Fault::new("2.7.4", "there is no PTS for over 0.7 s"));
        }
        if stamp.is_some() {
            *self = Self { latest: stamp, time_base: self.time_base, ..Self::default() };
        }
        self.counted = self.counted.saturating_add(timed.duration());
    }
}
