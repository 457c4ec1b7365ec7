//! Whether a host has a constant rate. Nothing in a stream says so, but its PCRs show it.

use std::ops::RangeInclusive;

use super::MILLISECOND;

/// The time that a packet takes, from 300 Mbit/s down to 75 kbit/s.
const PLAUSIBLE_PACKET_TIME: RangeInclusive<i64> = 5_000..=20 * MILLISECOND;

/// How far a PCR may be from where the rate puts it. This allows for hosts with some jitter.
const TOLERANCE: i64 = 10_000;

/// The intervals that must agree before a rate that has changed is trusted again.
const RUN_AFTER_CHANGE: usize = 8;

/// Small pictures of one size can look like a constant rate. So a host without null packets must
/// keep it for this many intervals, each of this many packets.
const RUN_WITHOUT_NULLS: usize = 4;
const PLACES_WITHOUT_NULLS: usize = 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct Rate {
    time: i64,
    places: usize,
    /// Whether the rate is surely meant, and is no coincidence.
    pub is_certain: bool,
}

impl Rate {
    pub fn time_for(self, places: usize) -> i64 {
        (i128::from(self.time) * places as i128 / self.places as i128) as i64
    }

    pub fn places_in(self, time: i64) -> usize {
        (i128::from(time) * self.places as i128 / i128::from(self.time)) as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct RateMeter {
    measure: Option<Rate>,
    /// The intervals in a row that agree.
    run: usize,
    has_changed: bool,
    pub has_seen_nulls: bool,
    /// What [`Self::add`] last returned.
    pub rate: Option<Rate>,
}

impl RateMeter {
    /// Takes the next interval, and returns its rate if that is one to keep.
    pub fn add(&mut self, time: i64, places: usize) -> Option<Rate> {
        let alone = Rate { time, places, is_certain: false };
        let is_plausible = places > 0 && PLAUSIBLE_PACKET_TIME.contains(&alone.time_for(1));
        match &mut self.measure {
            Some(sum) if is_plausible && (sum.time_for(places) - time).abs() <= TOLERANCE => {
                sum.time += time;
                sum.places += places;
                self.run = self.run.saturating_add(1);
            }
            measure => {
                self.has_changed |= measure.is_some() || !is_plausible;
                *measure = is_plausible.then_some(alone);
                self.run = 1;
            }
        }
        let is_steady = !self.has_changed || (self.has_seen_nulls && self.run >= RUN_AFTER_CHANGE);
        let is_certain = self.has_seen_nulls
            || (self.run >= RUN_WITHOUT_NULLS && places >= PLACES_WITHOUT_NULLS);
        self.rate = self.measure.filter(|_| is_steady).map(|rate| Rate { is_certain, ..rate });
        self.rate
    }
}
