//! Which of several streams of metadata is followed.

use std::fmt;
use std::time::Duration;

use super::metadata::Family;

/// A stream is lost after this long without a frame. It is long enough to ride out a switch
/// between sources.
pub(crate) const LOST_AFTER: Duration = Duration::from_millis(250);

/// What the metadata is wanted for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Task {
    /// To be shown, compared or converted.
    #[default]
    Describe,
    /// To mix or to measure the PCM that it comes with.
    SteerPcm,
}

/// A stream that could be followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Candidate {
    pub family: Family,
    pub is_coded: bool,
    pub sdid: Option<u8>,
    /// Whether it was converted from a stream beside it, and so says nothing of its own.
    pub is_derived: bool,
}

impl Candidate {
    pub fn of(family: Family) -> Self {
        Self { family, is_coded: false, sdid: None, is_derived: false }
    }

    /// Whether it describes coded audio, and not the PCM around that.
    fn is_for_coded_audio(self) -> bool {
        self.is_coded || self.family == Family::Mpegh
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sdid {
            _ if self.is_coded && self.family == Family::Rdd6 => f.write_str("Dolby E"),
            Some(sdid) => write!(f, "{} of SDID {sdid}", self.family.title()),
            None => f.write_str(self.family.title()),
        }
    }
}

/// What becomes of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Its stream goes on being followed.
    Followed,
    /// Its stream is followed from now on.
    TakesOver,
    PassedOver,
}

/// Follows the format that says most about the sound: ADM, then PMD, then RDD 6. Of two streams of
/// one format it keeps to the first, until that is lost.
#[derive(Debug, Default)]
pub(crate) struct Selector {
    pub task: Task,
    /// A format that comes before all others.
    pub preferred: Option<Family>,
    followed: Option<Candidate>,
    last_frame: Option<Duration>,
    /// The streams that a note has named as left out.
    left_out: Vec<Candidate>,
    notes: Vec<String>,
}

impl Selector {
    pub fn new(task: Task) -> Self {
        Self { task, ..Self::default() }
    }

    pub fn followed(&self) -> Option<Candidate> {
        self.followed
    }

    /// Whether no other stream could take over while the followed one lasts.
    pub fn follows_the_best(&self) -> bool {
        let best = self.preferred.unwrap_or(Family::Adm);
        self.followed.is_some_and(|followed| followed.family == best && !followed.is_coded)
    }

    /// Forgets which stream is followed, as at a join. What has been noted is not noted again.
    pub fn restart(&mut self) {
        self.followed = None;
    }

    /// Decides on a frame of `candidate` that comes at the time `now`.
    pub fn judge(&mut self, candidate: Candidate, now: Option<Duration>) -> Verdict {
        if self.task == Task::SteerPcm && candidate.is_for_coded_audio() {
            if candidate.is_coded {
                self.leave_out(candidate, "it describes the audio inside it, and not the PCM");
            }
            return Verdict::PassedOver;
        }
        let verdict = match self.followed {
            Some(followed) if followed == candidate => Verdict::Followed,
            Some(followed) if !self.is_lost(now) => self.contest(followed, candidate),
            _ => Verdict::TakesOver,
        };
        if verdict != Verdict::PassedOver {
            self.followed = Some(candidate);
            self.last_frame = now;
        }
        verdict
    }

    /// A sentence for each stream that has been left out since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    fn is_lost(&self, now: Option<Duration>) -> bool {
        match (now, self.last_frame) {
            (Some(now), Some(last)) => now.abs_diff(last) > LOST_AFTER,
            _ => false,
        }
    }

    fn contest(&mut self, followed: Candidate, rival: Candidate) -> Verdict {
        let rank =
            |each: Candidate| (Some(each.family) != self.preferred, each.family, each.is_coded);
        let does_rival_win = rank(rival) < rank(followed);
        let (winner, loser) = if does_rival_win { (rival, followed) } else { (followed, rival) };
        if !winner.is_derived && !loser.is_derived {
            self.leave_out(loser, format_args!("the {winner} beside it is followed"));
        }
        if does_rival_win { Verdict::TakesOver } else { Verdict::PassedOver }
    }

    fn leave_out(&mut self, candidate: Candidate, reason: impl fmt::Display) {
        if !self.left_out.contains(&candidate) {
            self.left_out.push(candidate);
            self.notes.push(format!("the {candidate} is left out: {reason}"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    fn at(milliseconds: u64) -> Option<Duration> {
        Some(Duration::from_millis(milliseconds))
    }

    #[test]
    fn the_richer_format_takes_over_and_gives_way_only_when_it_is_lost() {
        let [pmd, adm] = [Family::Pmd, Family::Adm].map(Candidate::of);
        let mut selector = Selector::default();
        let frames = [(pmd, 0), (adm, 0), (pmd, 40), (adm, 40), (pmd, 280), (pmd, 320)];
        assert_eq!(
            frames.map(|(candidate, time)| selector.judge(candidate, at(time))),
            [TakesOver, TakesOver, PassedOver, Followed, PassedOver, TakesOver]
        );
        assert_eq!(selector.take_notes(), ["the PMD is left out: the ADM beside it is followed"]);
    }

    #[test]
    fn dolby_e_is_described_but_steers_no_pcm() {
        let dolby_e = Candidate { is_coded: true, ..Candidate::of(Family::Rdd6) };
        assert_eq!(Selector::new(Task::Describe).judge(dolby_e, at(0)), TakesOver);
        assert_eq!(Selector::new(Task::SteerPcm).judge(dolby_e, at(0)), PassedOver);
    }
}
