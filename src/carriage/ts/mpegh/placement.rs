//! How many places an interval gets.
//!
//! A decoder times the packets between two PCRs by their places, evenly. So a rate stays as it is
//! while their number does, and places are added only if they are too few to meet every packet's time.

use super::MILLISECOND;
use super::filling::{Filling, Job, Priority};
use crate::Result;
use crate::carriage::ts::writer;

/// The most places to try for each that is needed, beyond those that a millisecond's precision takes.
const MAX_STRETCH: usize = 8;

pub(super) fn place<'a>(job: &'a Job<'a>) -> Result<Filling<'a>> {
    let interval = job.interval;
    if interval.span.is_none() {
        // Before the first PCR there is no rate to keep, unless another programme's has come.
        let is_clocked = interval.kept().any(writer::has_pcr);
        let places = if is_clocked { 0 } else { job.host_packets() };
        return Filling::new(job, places.max(interval.places), Priority::Host);
    }
    let urgent: usize = job.urgent.iter().sum();
    let needed = job.host_packets() + job.signalling.waiting.len() + urgent;
    let least = needed.max(interval.places);
    let most =
        least + MAX_STRETCH * urgent + 2 * ((job.span.end - job.span.start) / MILLISECOND) as usize;
    let mut tries = Vec::new();
    if job.can_tables_wait || needed <= interval.places {
        tries.push((interval.places, Priority::Host));
    }
    if job.can_tables_wait && least > interval.places {
        tries.push((interval.places, Priority::UrgentAudio));
    }
    let mut places = least;
    while places <= most {
        tries.push((places, Priority::UrgentAudio));
        places += 1 + (places - least) / 4;
    }

    let mut fallback = None;
    for (places, priority) in tries {
        let filling = Filling::new(job, places, priority)?;
        if !filling.is_complete() {
            continue;
        }
        // A packet that is late whatever is done is no reason for padding.
        if !filling.is_needlessly_late {
            return Ok(filling);
        }
        fallback.get_or_insert(filling);
    }
    if let Some(filling) = fallback {
        return Ok(filling);
    }
    let mut filling = Filling::new(job, least, Priority::UrgentAudio)?;
    filling.force()?;
    Ok(filling)
}
