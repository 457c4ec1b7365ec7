//! Times from counted samples, which do not drift as added durations would.

use std::ops::Range;

/// A given time this close to the count, in nanoseconds, is taken to be the count, rounded.
const TOLERANCE: u64 = 1_000_000;

/// Gives each piece of audio its span in nanoseconds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SampleClock {
    anchor: i64,
    samples: u64,
    rate: u32,
}

impl SampleClock {
    pub fn starting_at(anchor: i64) -> Self {
        Self { anchor, samples: 0, rate: 0 }
    }

    /// The end of the latest piece.
    pub fn now(&self) -> i64 {
        self.anchor.saturating_add(Self::duration(self.samples, self.rate))
    }

    pub fn duration(samples: u64, rate: u32) -> i64 {
        let rate = u64::from(rate.max(1));
        ((samples / rate).saturating_mul(1_000_000_000) + samples % rate * 1_000_000_000 / rate)
            as i64
    }

    /// The span of the next piece, which follows the last unless `given` says otherwise.
    pub fn next(&mut self, given: Option<i64>, samples: u32, rate: u32) -> Range<i64> {
        let counted = self.now();
        let start = given
            .filter(|given| self.rate == 0 || given.abs_diff(counted) > TOLERANCE)
            .unwrap_or(counted);
        if start != counted || rate != self.rate {
            *self = Self { anchor: start, samples: 0, rate };
        }
        self.samples += u64::from(samples);
        start..self.now()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_times_give_way_to_the_count_and_jumps_do_not() {
        let mut clock = SampleClock::default();
        assert_eq!(clock.next(Some(7), 1024, 48000), 7..21_333_340);
        assert_eq!(clock.next(Some(21_000_000), 1024, 48000), 21_333_340..42_666_673);
        assert_eq!(clock.next(None, 1024, 48000).end, 64_000_007);
        assert_eq!(clock.next(Some(0), 48, 48000), 0..1_000_000);
    }
}
