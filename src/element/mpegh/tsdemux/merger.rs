//! Joins the access units of a main stream and its auxiliary streams by their time (2.19.4).

use std::collections::{BTreeMap, VecDeque};

use crate::carriage::ts::mpegh::TimedUnit;
use crate::format::mpegh::multiplex;

/// Units of one stream that may wait for those of another. That is over the second that a
/// transport stream may keep them apart.
const MAX_WAITING: usize = 64;
/// Units that start within this many nanoseconds belong together.
const SAME_TIME: i64 = 1_000_000;

#[derive(Default)]
pub struct Merger {
    main: VecDeque<TimedUnit>,
    auxiliary: BTreeMap<u16, VecDeque<TimedUnit>>,
}

impl Merger {
    /// Sets the PIDs of the auxiliary streams.
    pub fn expect(&mut self, pids: impl Iterator<Item = u16>) {
        self.auxiliary =
            pids.map(|pid| (pid, self.auxiliary.remove(&pid).unwrap_or_default())).collect();
    }

    pub fn clear(&mut self) {
        self.main.clear();
        for queue in self.auxiliary.values_mut() {
            queue.clear();
        }
    }

    pub fn push_main(&mut self, timed: TimedUnit) {
        self.main.push_back(timed);
    }

    pub fn push_auxiliary(&mut self, pid: u16, timed: TimedUnit) {
        if let Some(queue) = self.auxiliary.get_mut(&pid) {
            queue.drain(..queue.len().saturating_sub(MAX_WAITING));
            queue.push_back(timed);
        }
    }

    /// The next unit with all that belongs to it. If `is_final`, nothing more is waited for.
    pub fn pop(&mut self, is_final: bool) -> Option<TimedUnit> {
        let time = self.main.front()?.span.start;
        for queue in self.auxiliary.values_mut() {
            queue.retain(|timed| timed.span.start > time - SAME_TIME);
        }
        if !is_final
            && self.main.len() < MAX_WAITING
            && self.auxiliary.values().any(VecDeque::is_empty)
        {
            return None;
        }
        let mut main = self.main.pop_front()?;
        let mut parts = Vec::new();
        for queue in self.auxiliary.values_mut() {
            let is_due = queue.front().is_some_and(|timed| timed.span.start < time + SAME_TIME);
            if is_due && let Some(part) = queue.pop_front() {
                parts.push(part);
            }
        }
        if !parts.is_empty() {
            parts.sort_by_key(|timed| timed.setup.label());
            main.unit.bytes = multiplex::merge(
                [&main].into_iter().chain(&parts).map(|timed| &timed.unit.bytes[..]),
            );
        }
        Some(main)
    }
}
