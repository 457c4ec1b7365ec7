//! How a host's clock relates to running time.

use super::MILLISECOND;

/// What mpegtsmux adds to running time, and so what we add.
pub(super) const TIME_BASE: i64 = 3_600_000 * MILLISECOND;

/// The time after which a PTS wraps.
const PERIOD: i64 = (1 << 33) * 100_000 / 9;

/// A stamped host this near to [`TIME_BASE`] is taken for one of mpegtsmux that came a way that
/// hides it, as through an application.
const NEAR_TIME_BASE: i64 = 2000 * MILLISECOND;

/// What is known of the time of a host's buffer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HostTime {
    /// Its PTS are running time plus an hour. The stamps of mpegtsmux say nothing of that, since
    /// they start from zero whenever the video does.
    Muxed,
    /// It has this running time.
    Stamped(i64),
    /// It is from a recording that starts at this running time.
    Recorded(i64),
}

/// The programme's first PTS, and what is known of its running time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    pub pts: i64,
    pub time: HostTime,
}

impl Origin {
    /// From running time to the stream's clock. `audio` is a running time that is within hours of
    /// the first PTS, and tells how often that has wrapped.
    pub fn offset(self, audio: Option<i64>) -> i64 {
        match self.time {
            HostTime::Muxed => nearest_time_base(self.pts - audio.unwrap_or(0)),
            HostTime::Recorded(start) => self.pts - start,
            HostTime::Stamped(time) => {
                let rough = self.pts - time;
                let exact = nearest_time_base(rough);
                if (rough - exact).abs() < NEAR_TIME_BASE { exact } else { rough }
            }
        }
    }
}

fn nearest_time_base(rough: i64) -> i64 {
    TIME_BASE + (rough - TIME_BASE + PERIOD / 2).div_euclid(PERIOD) * PERIOD
}
