//! Any number of happenings in bounded memory: the first few in words, and all as merged runs.

use crate::file::stream_id::Place;

/// The happenings of one kind in one stream that are kept in words.
pub const MAX_LISTED: usize = 10;
/// Past this many runs, those that lie closest together are merged.
const MAX_RUNS: usize = 1024;
/// The first distance within which runs are merged, in seconds or frames.
const FIRST_REACH: f64 = 0.01;

/// Happenings that follow each other closely, on an axis of seconds or of frames.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub start: f64,
    pub end: f64,
    pub count: u64,
}

#[derive(Default)]
pub struct Runs {
    list: Vec<Run>,
    reach: f64,
}

impl Runs {
    fn add(&mut self, start: f64, end: f64) {
        self.list.push(Run { start, end, count: 1 });
        if self.list.len() > MAX_RUNS {
            // The reach grows only if it must, or a long file would end up as one run.
            self.list = self.merged(self.reach);
            while self.list.len() > MAX_RUNS / 2 {
                self.reach = (2.0 * self.reach).max(FIRST_REACH);
                self.list = self.merged(self.reach);
            }
        }
    }

    /// The runs in order, with those joined that are no further apart than `reach`.
    pub fn merged(&self, reach: f64) -> Vec<Run> {
        let mut sorted = self.list.clone();
        sorted.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut merged: Vec<Run> = Vec::new();
        for run in sorted {
            match merged.last_mut() {
                Some(last) if run.start - last.end <= reach => {
                    last.end = last.end.max(run.end);
                    last.count += run.count;
                }
                _ => merged.push(run),
            }
        }
        merged
    }
}

#[derive(Default)]
pub struct Marks {
    pub count: u64,
    /// The first of them, with what happened.
    pub listed: Vec<(Place, String)>,
    /// Those whose time is known.
    pub by_seconds: Runs,
    /// All of them, for a stream that has no times.
    pub by_frame: Runs,
}

impl Marks {
    /// Takes a happening that lasts `until` a place. `describe` is called only if it is listed.
    pub fn add(&mut self, place: Place, until: Place, describe: impl FnOnce() -> String) {
        self.count += 1;
        if self.listed.len() < MAX_LISTED {
            self.listed.push((place, describe()));
        }
        self.by_frame.add(place.frame as f64, until.frame as f64);
        if let Some((start, end)) = place.seconds.zip(until.seconds)
            && (end - start).is_finite()
        {
            self.by_seconds.add(start, end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_loses_no_happening_and_leaves_a_lone_one_alone() {
        let mut runs = Runs::default();
        runs.add(9000.0, 9002.0);
        for frame in 0..100_000 {
            runs.add(f64::from(frame) / 25.0, f64::from(frame) / 25.0);
            assert!(runs.list.len() <= MAX_RUNS);
        }
        let many = Run { start: 0.0, end: 99_999.0 / 25.0, count: 100_000 };
        assert_eq!(runs.merged(1.0), [many, Run { start: 9000.0, end: 9002.0, count: 1 }]);
    }
}
