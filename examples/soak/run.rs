//! Plays items until the stream time is covered or the CPU time is spent.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use crate::chains::Kind;
use crate::playlist::Playlist;
use crate::process;
use crate::rig::Rig;

/// How much the process may grow after the first tenth of a run.
const GROWTH_KB: u64 = 1024;
/// The items that it takes to fill the chain, even in a short run.
const WARM_UP_ITEMS: u64 = 3;
/// One thread pushes both inputs, and must never wait for itself. So the input that brings the
/// metadata is this many blocks ahead: more than the parsers hold back, and less than a `meta` pad keeps.
const LEAD_BLOCKS: usize = 5;

#[derive(Clone, Copy)]
pub struct Goal {
    pub stream_time: Duration,
    pub cpu_time: Duration,
}

pub struct Outcome {
    stream_time: Duration,
    cpu_time: Duration,
    frames: u64,
    joins: u64,
    early_kb: u64,
    peak_kb: u64,
}

pub fn soak(kind: Kind, goal: Goal) -> Outcome {
    let playlist = Playlist::new((kind.rate)(), goal.stream_time);
    let mut rig = Rig::new(playlist);
    let mut chain = (kind.build)(&mut rig);
    let mut memory = Memory::default();
    let mut waiting = VecDeque::new();

    let mut item = playlist.first();
    loop {
        for block in item.blocks() {
            (chain.push_leading)(&block);
            waiting.push_back(block);
            if waiting.len() > LEAD_BLOCKS {
                (chain.push_trailing)(&waiting.pop_front().unwrap());
            }
        }
        let covered = playlist.rate.time_of(item.frames.end).div_duration_f64(goal.stream_time);
        let progress = covered.max(process::cpu_time().div_duration_f64(goal.cpu_time));
        if progress >= 0.1 && item.number >= WARM_UP_ITEMS {
            memory.check(process::memory_kb());
            if progress >= 1.0 {
                break;
            }
        }
        item = playlist.after(&item);
    }
    rig.end_leading_input();
    for block in waiting {
        (chain.push_trailing)(&block);
    }
    let frames = rig.finish();
    assert_eq!(frames, item.frames.end, "the frames that came out are not those that went in");

    Outcome {
        stream_time: playlist.rate.time_of(frames),
        cpu_time: process::cpu_time(),
        frames,
        joins: item.number,
        early_kb: memory.early_kb.unwrap(),
        peak_kb: memory.peak_kb,
    }
}

/// The memory at the end of each item, once the chain has settled.
#[derive(Default)]
struct Memory {
    early_kb: Option<u64>,
    peak_kb: u64,
}

impl Memory {
    fn check(&mut self, now_kb: u64) {
        let early_kb = *self.early_kb.get_or_insert(now_kb);
        assert!(now_kb <= early_kb + GROWTH_KB, "memory grew from {early_kb} to {now_kb} kB");
        self.peak_kb = self.peak_kb.max(now_kb);
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { stream_time, cpu_time, frames, joins, early_kb, peak_kb } = self;
        let seconds = stream_time.as_secs();
        write!(
            f,
            "covered {seconds} s ({:.2} days) in {:.1} s of CPU; {frames} frames; {joins} joins; \
             {early_kb} kB after a tenth, at most {peak_kb} kB since",
            seconds as f64 / 86_400.0,
            cpu_time.as_secs_f64()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "memory grew from 5000")]
    fn memory_that_creeps_up_fails() {
        let mut memory = Memory::default();
        for growth in 0..=GROWTH_KB + 1 {
            memory.check(5000 + growth);
        }
    }
}
