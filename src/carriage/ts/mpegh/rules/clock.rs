//! The steps from one PCR of a programme to the next.

use crate::carriage::ts::mpegh::MILLISECOND;
use crate::carriage::ts::mpegh::fault::Fault;

/// The most time between two PCRs (2.7.2).
pub(super) const MAX_INTERVAL: i64 = 100 * MILLISECOND;
/// A longer step is taken for a new time base, and not for time that has passed.
const LONGEST_STEP: i64 = 10_000 * MILLISECOND;
/// Each of two PCRs may be 500 ns off (2.4.2.2).
const TOLERANCE: i64 = 1000;

/// How a PCR stands to the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    First,
    /// The two time the bytes between them.
    Onward,
    NewTimeBase,
}

#[derive(Default)]
pub struct ClockCheck {
    latest: Option<i64>,
}

impl ClockCheck {
    pub fn pcr(&mut self, time: i64, is_discontinuous: bool) -> (Step, Option<Fault>) {
        let before = self.latest.replace(time);
        let Some(step) = before.map(|before| time.saturating_sub(before)) else {
            return (Step::First, None);
        };
        if is_discontinuous {
            (Step::NewTimeBase, None)
        } else if !(0..LONGEST_STEP).contains(&step) {
            let fault = Fault::new("2.4.3.5", "the PCR jumps without discontinuity_indicator");
            (Step::NewTimeBase, Some(fault))
        } else if step > MAX_INTERVAL + TOLERANCE {
            (Step::Onward, Some(Fault::new("2.7.2", "PCRs are over 100 ms apart")))
        } else {
            (Step::Onward, None)
        }
    }
}
