//! Changes the syncframes of one stream of AC-3 or E-AC-3.

use super::job::{Flip, Job};
use super::tally::Program;
use crate::Result;
use crate::format::a52::{Changes, FieldSet, Found, Parser, Protection};

/// A stream with more frames than this in a period is judged in parts.
const MAX_PERIOD: usize = 72;

#[derive(Default)]
pub(super) struct Ac3Editor {
    parser: Parser,
    frames: Frames,
}

#[derive(Default)]
struct Frames {
    protection: Protection,
    /// The independent substream that the latest frame is of, or depends on.
    program: u8,
    /// The changes to the period under way wait, since any of its frames may turn out to have EMDF.
    flips: Vec<Flip>,
    outcomes: Vec<Outcome>,
}

struct Outcome {
    program: u8,
    set: FieldSet,
    absent: FieldSet,
}

impl Ac3Editor {
    pub fn push(&mut self, bytes: &[u8], job: &mut Job<'_>) -> Result<()> {
        self.parser.push(bytes, &mut |found| self.frames.take(found, job))
    }

    /// Says that the next bytes do not continue these.
    pub fn end(&mut self, job: &mut Job<'_>) -> Result<()> {
        self.parser.end(&mut |found| self.frames.take(found, job))?;
        self.frames.end_period(job);
        Ok(())
    }

    /// Takes a burst's payload by itself, so that positions count from its start.
    pub fn take_burst(&mut self, payload: &[u8], job: &mut Job<'_>) -> Result<()> {
        self.parser = Parser::default();
        self.push(payload, job).and_then(|()| self.end(job))
    }
}

impl Frames {
    fn take(&mut self, found: Result<Found<'_>>, job: &mut Job<'_>) -> Result<()> {
        job.tally.frames += u64::from(found.is_ok());
        let Some(Found { offset, is_swapped, frame }) =
            found.ok().filter(|found| found.frame.is_intact())
        else {
            job.tally.damaged += 1;
            return Ok(());
        };
        if frame.bsi.starts_period() || self.outcomes.len() == MAX_PERIOD {
            self.end_period(job);
        }
        if !job.force {
            self.protection.note(&frame);
        }
        if !frame.bsi.is_dependent() {
            self.program = frame.bsi.substream();
        }
        let mut faults = Vec::new();
        let program = job.tally.programs.entry(self.program).or_insert_with(|| Program {
            changes: Changes::of_overrides(job.overrides, self.program, &mut faults),
            set: FieldSet::default(),
            absent: FieldSet::default(),
        });
        let mut bsi = frame.bsi.clone();
        let (set, absent) = program.changes.apply(&mut bsi);
        job.tally.add_faults(faults);
        let absent = if bsi.is_dependent() { FieldSet::default() } else { absent };
        self.outcomes.push(Outcome { program: self.program, set, absent });

        let patch = frame.patch(bsi);
        let crc2_at = frame.bytes.len() - patch.crc2.len();
        for (start, new) in [(0, patch.bsi.bytes()), (crc2_at, &patch.crc2[..])] {
            for (index, new) in (start..).zip(new) {
                let mask = frame.bytes[index] ^ new;
                if mask != 0 {
                    self.flips.push(Flip {
                        position: offset + (index ^ usize::from(is_swapped)) as u64,
                        mask,
                    });
                }
            }
        }
        Ok(())
    }

    fn end_period(&mut self, job: &mut Job<'_>) {
        if self.protection.is_on() {
            job.tally.protected += self.outcomes.drain(..).count() as u64;
            self.flips.clear();
        }
        job.flips.append(&mut self.flips);
        for Outcome { program, set, absent } in self.outcomes.drain(..) {
            job.tally.edited += u64::from(!set.is_empty());
            if let Some(program) = job.tally.programs.get_mut(&program) {
                program.set = program.set.with(set);
                program.absent = program.absent.with(absent);
            }
        }
    }
}
