//! Whether an inserter's input is still in force, or has to give way to its document.

use std::time::Duration;

/// How long the last input is repeated when no more comes (ST 2020-2, 5.4.4).
pub(crate) const DEFAULT_HOLD: Duration = Duration::from_secs(2);

/// Metadata that is expected, and has not come in this time, raises an alarm.
pub(crate) const PATIENCE: Duration = Duration::from_secs(2);

/// Frame times are rounded, so a frame may seem to end this much after the next starts.
const ROUNDING: Duration = Duration::from_millis(1);

/// The input that is on air.
#[derive(Debug, Default)]
pub(crate) struct Air {
    input: Option<Stint>,
    wait: Wait,
}

/// One frame of input, and its repeats.
#[derive(Debug)]
struct Stint {
    since: Duration,
    /// The frame's own length, for which it is in force however short the hold.
    length: Duration,
    may_be_held: bool,
}

/// The wait for an item's first metadata.
#[derive(Debug, Default)]
pub(crate) enum Wait {
    #[default]
    NotBegun,
    Since(Duration),
    Over,
}

impl Wait {
    pub fn is_over(&self) -> bool {
        matches!(self, Self::Over)
    }

    pub fn end(&mut self) {
        *self = Self::Over;
    }

    /// Whether the item has now run for too long without any. It says so once.
    pub fn runs_out(&mut self, now: Duration) -> bool {
        match *self {
            Self::NotBegun => *self = Self::Since(now),
            Self::Since(start) if now.abs_diff(start) >= PATIENCE => {
                self.end();
                return true;
            }
            Self::Since(_) | Self::Over => {}
        }
        false
    }
}

/// Why an input is no longer in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lapse {
    /// It has been repeated for the whole hold, which is a fault.
    HoldIsOver,
    /// The media that it went with has ended.
    ItemHasEnded,
}

impl Air {
    pub fn has_input(&self) -> bool {
        self.input.is_some()
    }

    /// Notes that a frame of input, `length` long, goes on air at `now`.
    pub fn take_input(&mut self, now: Duration, length: Duration) {
        self.input = Some(Stint { since: now, length, may_be_held: true });
        self.wait = Wait::Over;
    }

    /// Ends the input at once, as when its own stream is joined to another.
    pub fn end_input(&mut self) {
        *self = Self::default();
    }

    /// Lets the input last for its own frame only. That is for a join in the media while the
    /// metadata comes apart from it, and may well go on.
    pub fn forbid_hold(&mut self) {
        if let Some(stint) = &mut self.input {
            stint.may_be_held = false;
        }
    }

    /// Ends the input if it is no longer in force for a frame that starts at `now`.
    pub fn lapse(&mut self, now: Duration, hold: Duration) -> Option<Lapse> {
        let stint = self.input.as_ref()?;
        let age = now.abs_diff(stint.since);
        if age + ROUNDING < stint.length {
            return None;
        }
        if !stint.may_be_held {
            self.end_input();
            return Some(Lapse::ItemHasEnded);
        }
        if age > hold {
            self.input = None;
            return Some(Lapse::HoldIsOver);
        }
        None
    }

    /// Whether an item has now run for too long with no input at all. It says so once.
    pub fn has_waited_in_vain(&mut self, now: Duration) -> bool {
        self.wait.runs_out(now)
    }

    /// Stops waiting for input, since the item's metadata goes on air by another way.
    pub fn expect_nothing(&mut self) {
        self.wait.end();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Duration = Duration::from_millis(40);

    #[test]
    fn input_lasts_for_its_own_frame_even_with_no_hold() {
        let mut air = Air::default();
        air.take_input(Duration::ZERO, FRAME);
        assert_eq!(air.lapse(FRAME / 2, Duration::ZERO), None);
        assert_eq!(air.lapse(FRAME, Duration::ZERO), Some(Lapse::HoldIsOver));
        assert!(!air.has_input());
    }

    #[test]
    fn a_join_in_the_media_forbids_the_hold_until_more_input_comes() {
        let mut air = Air::default();
        air.take_input(Duration::ZERO, FRAME);
        air.forbid_hold();
        assert_eq!(air.lapse(FRAME, DEFAULT_HOLD), Some(Lapse::ItemHasEnded));
        air.take_input(2 * FRAME, FRAME);
        assert_eq!(air.lapse(9 * FRAME, DEFAULT_HOLD), None);
    }

    #[test]
    fn waiting_in_vain_is_reported_once_for_each_item() {
        let mut air = Air::default();
        for _ in 0..2 {
            let alarms = (0..200).filter(|&frame| air.has_waited_in_vain(frame * FRAME));
            assert_eq!(alarms.collect::<Vec<_>>(), [50]);
            air.end_input();
        }
    }
}
