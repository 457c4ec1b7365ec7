//! Whether PCRs time all of a stream. Without them its buffers cannot be checked.

use super::clock::{MAX_INTERVAL, Step};
use crate::carriage::ts::mpegh::event::TimedUnit;
use crate::carriage::ts::mpegh::fault::Fault;

/// A recording is cut anywhere, so a little audio always lies outside its PCRs. Only the audio can
/// tell how long that is, and it may come in bursts. So it may last for one interval more than any
/// run of audio between two PCRs does.
#[derive(Default)]
pub struct Coverage {
    /// The duration of the audio since the latest PCR: in the latest PES packet, and before it.
    in_packet: i64,
    run: i64,
    longest_timed: Option<i64>,
    longest_untimed: i64,
    has_audio: bool,
}

impl Coverage {
    pub fn unit(&mut self, timed: &TimedUnit) {
        if timed.is_first {
            self.run = self.run.saturating_add(std::mem::take(&mut self.in_packet));
        }
        self.in_packet = self.in_packet.saturating_add(timed.duration());
        self.has_audio = true;
    }

    pub fn pcr(&mut self, step: Step) {
        let run = std::mem::take(&mut self.run);
        self.in_packet = 0;
        match step {
            Step::Onward => self.longest_timed = self.longest_timed.max(Some(run)),
            Step::First | Step::NewTimeBase => self.longest_untimed = self.longest_untimed.max(run),
        }
    }

    pub fn finish(&self) -> Option<Fault> {
        if !self.has_audio {
            return Some(Fault::new(
                "2.19.2",
                "has no access unit to decode, so it is not checked",
            ));
        }
        let message = match self.longest_timed {
            None => "has no two PCRs to time it, so its buffers are not checked",
            Some(timed) if self.longest_untimed.max(self.run) - timed > MAX_INTERVAL => {
                "has over 100 ms of audio outside its PCRs, where its buffers are not checked"
            }
            Some(_) => return None,
        };
        Some(Fault::new("2.7.2", message))
    }
}
