//! Intervals of our own: for all of a stream without a host, and for audio before or after one.

use super::MILLISECOND;
use super::interval::{Content, Interval, PCR_INTERVAL};
use super::rate::Rate;
use super::signalling::Signalling;
use crate::carriage::ts::writer;

const TABLE_INTERVAL: i64 = 80 * MILLISECOND;

/// A longer hole in the audio is jumped, and not filled with PCRs.
const LONGEST_HOLE: i64 = 10_000 * MILLISECOND;

/// The first PCR comes this long before the audio is due.
pub(super) const HEAD_START: i64 = 2 * PCR_INTERVAL;

#[derive(Default)]
pub(super) struct Filler {
    /// The host's rate, which holds before and after it too.
    pub rate: Option<Rate>,
    /// The running time at which the host takes over.
    pub until: Option<i64>,
    /// The running times of the next PCR, and of the last tables.
    pub now: Option<i64>,
    tables_sent: Option<i64>,
}

impl Filler {
    /// The time from one PCR to the next. At a constant rate that is a whole number of packets.
    pub fn step(&self) -> i64 {
        self.rate.map_or(PCR_INTERVAL, |rate| rate.time_for(rate.places_in(PCR_INTERVAL)))
    }

    /// When the next interval starts. `first_due` is the time of the next audio.
    pub fn next_start(&self, first_due: Option<i64>) -> Option<i64> {
        let mut wanted = first_due.map(|due| due - HEAD_START);
        if let Some(until) = self.until {
            // A whole number of steps must lead to the host's first PCR.
            let step = self.step();
            let steps = wanted.map_or(0, |wanted| (until - wanted) / step).max(0) + 1;
            wanted = Some(until - steps * step);
        }
        match (self.now, wanted) {
            (Some(now), Some(wanted)) if wanted.abs_diff(now) <= LONGEST_HOLE as u64 => Some(now),
            (now, wanted) => wanted.or(now),
        }
    }

    /// The tables that start a stream.
    pub fn head(&mut self, first_due: Option<i64>, signalling: &Signalling) -> Option<Interval> {
        let mut interval = Interval::default();
        self.add_tables(&mut interval, self.next_start(first_due)?, signalling);
        Some(interval)
    }

    /// A PCR, and at times the tables. `offset` takes running time to the stream's clock.
    pub fn interval(
        &mut self,
        first_due: Option<i64>,
        offset: i64,
        signalling: &Signalling,
    ) -> Option<Interval> {
        let now = self.next_start(first_due)?;
        let is_jump = self.now.is_some_and(|expected| expected != now);
        let span = now + offset..now + offset + self.step();
        let mut interval = Interval::default();
        interval.push(Content::Clock(writer::clock(signalling.pcr_pid(), span.start, is_jump)));
        interval.span = Some(span);
        if self.tables_sent.is_none_or(|sent| now.abs_diff(sent) >= TABLE_INTERVAL as u64) {
            self.add_tables(&mut interval, now, signalling);
        }
        // The PCR that closes the stream needs no padding after it.
        if let Some(rate) = self.rate
            && (first_due.is_some() || self.until.is_some())
        {
            interval.places = rate.places_in(PCR_INTERVAL);
            interval.rate = Some(rate);
        }
        Some(interval)
    }

    fn add_tables(&mut self, interval: &mut Interval, now: i64, signalling: &Signalling) {
        self.tables_sent = Some(now);
        interval.push(Content::Section(signalling.pat_packets()));
        interval.push(Content::Pmt);
    }
}
