//! The accuracy of PCRs (2.4.2.2).
//!
//! A file does not say when its packets arrived. Only at a constant rate does a packet's place give
//! its time, so nothing is found unless the stream is plainly of one.

use crate::carriage::ts::mpegh::fault::Fault;

/// Times are in nanoseconds. This is a tick of the 27 MHz clock, which a PCR is rounded to.
const TICK: f64 = 1000.0 / 27.0;
const TOLERANCE: f64 = 500.0 + TICK;
/// The most that an interval between good PCRs can differ from another one, which gives the rate.
const STEP_TOLERANCE: f64 = 4.0 * TOLERANCE;

/// PCRs that are judged together. They span too little time for the clock's drift to show.
const WINDOW: usize = 128;
/// Fewer PCRs than this do not show a constant rate.
const FEWEST: usize = 10;
/// PCRs that all keep this close to one rate, as a share of their interval, show a constant one.
const MAX_JITTER: f64 = 0.01;
/// Intervals of fewer packets than this can agree on a rate by chance.
const FEWEST_PACKETS: f64 = 8.0;

/// `P` is the caller's name for the place of a PCR.
#[derive(Default)]
pub struct RateCheck<P> {
    marks: Vec<Mark<P>>,
}

#[derive(Clone, Copy)]
struct Mark<P> {
    index: u64,
    time: i64,
    /// The null packets before it.
    nulls: u64,
    place: P,
}

/// A PCR from the first of its window, or from the one before.
#[derive(Clone, Copy)]
struct Point {
    packets: f64,
    time: f64,
}

impl Point {
    fn since(self, before: Self) -> Self {
        Self { packets: self.packets - before.packets, time: self.time - before.time }
    }

    fn packet_time(self) -> f64 {
        self.time / self.packets.max(1.0)
    }

    /// How far it is ahead of packets that each take `packet_time`.
    fn offset(self, packet_time: f64) -> f64 {
        self.time - self.packets * packet_time
    }
}

impl<P: Copy> RateCheck<P> {
    pub fn pcr(&mut self, index: u64, time: i64, nulls: u64, place: P) -> Vec<(P, Fault)> {
        self.marks.push(Mark { index, time, nulls, place });
        // Enough are held back that the last window can be judged too.
        if self.marks.len() < WINDOW + FEWEST {
            return Vec::new();
        }
        let faults = judge(&self.marks[..WINDOW]);
        self.marks.drain(..WINDOW);
        faults
    }

    /// Ends a time base.
    pub fn finish(&mut self) -> Vec<(P, Fault)> {
        judge(&std::mem::take(&mut self.marks))
    }
}

fn judge<P: Copy>(marks: &[Mark<P>]) -> Vec<(P, Fault)> {
    let [first, .., last] = marks else { return Vec::new() };
    // A multiplexer keeps a rate by stuffing.
    if marks.len() < FEWEST || first.nulls == last.nulls {
        return Vec::new();
    }
    let point = |mark: &Mark<P>| Point {
        packets: mark.index.saturating_sub(first.index) as f64,
        time: mark.time.saturating_sub(first.time) as f64,
    };
    let points: Vec<_> = marks.iter().map(point).collect();
    let steps: Vec<_> = points.windows(2).map(|pair| pair[1].since(pair[0])).collect();
    let errors = errors_from_median(&points).unwrap_or_else(|| least_errors(&points, &steps));
    let jitter = MAX_JITTER * point(last).time / steps.len() as f64;
    let wrong = if errors.iter().all(|error| error.abs() <= jitter) {
        (0..marks.len()).filter(|&at| errors[at].abs() > TOLERANCE).collect()
    } else {
        displaced(&points, &steps)
    };
    let fault = Fault::new("2.4.2.2", "a PCR is over 500 ns off the stream's constant rate");
    wrong.into_iter().map(|at| (marks[at].place, fault.clone())).collect()
}

/// The error of each PCR, if nine in ten agree exactly on the true time.
fn errors_from_median(points: &[Point]) -> Option<Vec<f64>> {
    let pairs = points.iter().zip(&points[points.len() / 2..]);
    let packet_time = median(pairs.map(|(early, late)| late.since(*early).packet_time()));
    let middle = median(points.iter().map(|point| point.offset(packet_time)));
    let errors: Vec<_> = points.iter().map(|point| point.offset(packet_time) - middle).collect();
    let exact = errors.iter().filter(|error| error.abs() <= 2.0 * TICK).count();
    (10 * exact >= 9 * errors.len()).then_some(errors)
}

/// The error of each PCR from the rate that is kindest to the worst of them.
fn least_errors(points: &[Point], steps: &[Point]) -> Vec<f64> {
    /// Each round leaves two thirds, so this many go beyond the precision of a float.
    const ROUNDS: usize = 100;
    let offsets = |packet_time| bounds(points.iter().map(|point| point.offset(packet_time)));
    let spread = |packet_time| {
        let (least, most) = offsets(packet_time);
        most - least
    };
    // The spread is convex in the rate.
    let (mut low, mut high) = bounds(steps.iter().map(|step| step.packet_time()));
    for _ in 0..ROUNDS {
        let third = (high - low) / 3.0;
        if spread(low + third) < spread(high - third) {
            high -= third;
        } else {
            low += third;
        }
    }
    let (least, most) = offsets(low);
    points.iter().map(|point| point.offset(low) - least.midpoint(most)).collect()
}

/// The PCRs that leave a rate which a quarter keep, as when packets were put in without restamping.
fn displaced(points: &[Point], steps: &[Point]) -> Vec<usize> {
    let keeps = |step: &Point, packet_time| step.offset(packet_time).abs() <= STEP_TOLERANCE;
    let support = |&packet_time: &f64| steps.iter().filter(|step| keeps(step, packet_time)).count();
    let Some(packet_time) = steps.iter().map(|step| step.packet_time()).max_by_key(support) else {
        return Vec::new();
    };
    let agrees = |step: &Point| keeps(step, packet_time);
    let agreeing = steps.iter().filter(|step| agrees(step) && step.packets >= FEWEST_PACKETS);
    if 4 * agreeing.count() < steps.len()
        || !counts_packets(steps, packet_time)
        || is_periodic(points, steps, packet_time)
    {
        return Vec::new();
    }
    // What lies before or after the rate may be another rate.
    let from = steps.iter().position(agrees).unwrap_or(0);
    let to = steps.iter().rposition(agrees).unwrap_or(0);
    (from..to).filter(|&at| !agrees(&steps[at])).map(|at| at + 1).collect()
}

/// Whether the PCRs were stamped at this rate: nine intervals in ten last a whole number of
/// packets, and those numbers are not all multiples of one.
fn counts_packets(steps: &[Point], packet_time: f64) -> bool {
    let whole = steps.iter().filter(|step| remainder(step.time, packet_time) <= STEP_TOLERANCE);
    let lengths = whole.clone().map(|step| (step.time / packet_time).round());
    let mut lengths = lengths.filter(|&packets| packets >= FEWEST_PACKETS);
    let (shortest, _) = bounds(lengths.clone());
    10 * whole.count() >= 9 * steps.len() && lengths.any(|packets| packets % shortest != 0.0)
}

/// Whether PCRs come by a timer. A variable rate then often repeats one interval too.
fn is_periodic(points: &[Point], steps: &[Point], packet_time: f64) -> bool {
    let period = median(steps.iter().map(|step| step.time));
    let Some(anchor) = steps.iter().position(|step| step.time == period) else { return false };
    let is_on_time =
        |point: &&Point| remainder(point.since(points[anchor]).time, period) < packet_time / 4.0;
    let span: f64 = steps.iter().map(|step| step.time).sum();
    4.0 * points.iter().filter(is_on_time).count() as f64 * period >= 3.0 * span
}

/// How far `time` is from a whole number of `unit`.
fn remainder(time: f64, unit: f64) -> f64 {
    (time - (time / unit).round() * unit).abs()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PACKET_TIME: i64 = 376_000;

    /// The numbers of the PCRs at fault, of 300 that `pcr` gives the index and the time of.
    fn wrong(pcr: impl Fn(usize) -> (u64, i64)) -> Vec<usize> {
        let mut check = RateCheck::default();
        let mut faults = Vec::new();
        for number in 0..300 {
            let (index, time) = pcr(number);
            faults.extend(check.pcr(index, time, index / 2, number));
        }
        faults.into_iter().chain(check.finish()).map(|(number, _)| number).collect()
    }

    fn steady(number: usize, error: i64) -> (u64, i64) {
        let index = number as u64 * 532 / 10;
        (index, index as i64 * PACKET_TIME + error)
    }

    #[test]
    fn one_pcr_is_found_from_just_over_the_tolerance() {
        assert_eq!(wrong(|number| steady(number, if number == 40 { 490 } else { 0 })), [0; 0]);
        assert_eq!(wrong(|number| steady(number, if number == 299 { -600 } else { 0 })), [299]);
    }

    #[test]
    fn packets_that_were_put_in_are_found() {
        let stretched = |number| {
            let (index, time) = steady(number, 0);
            (index + if number >= 50 { 9 } else { 0 }, time)
        };
        assert_eq!(wrong(stretched), [50]);
        let displaced = |number| {
            let (index, time) = steady(number, 0);
            (index + if number % 3 == 1 { 2 + number as u64 % 20 } else { 0 }, time)
        };
        assert!(wrong(displaced).len() > 150);
    }

    #[test]
    fn a_rate_that_varies_or_changes_is_not_judged() {
        let mostly_alike =
            |number| (20 * number as u64 + number as u64 / 15, number as i64 * 40_000_000);
        assert_eq!(wrong(mostly_alike), [0; 0]);
        // Every tenth interval of 40 ms is split by the PCR of a random access point.
        let split = |number: usize| {
            let period = (number - (number + 1) / 11) as u64;
            let more = if number % 11 == 10 { 9 } else { 0 };
            (20 * period + period / 15 + more, (20 * period + more) as i64 * 2_000_000)
        };
        assert_eq!(wrong(split), [0; 0]);
        let halved = |number| {
            let (index, time) = steady(number, 0);
            (index, time + (time - steady(100, 0).1).max(0))
        };
        assert_eq!(wrong(halved), [0; 0]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn jitter_is_found_only_beyond_the_tolerance(errors in prop::collection::vec(-500..=500i64, 300)) {
            prop_assert!(wrong(|number| steady(number, errors[number])).is_empty());
            prop_assert!(!wrong(|number| steady(number, 2 * errors[number])).is_empty());
        }
    }
}
