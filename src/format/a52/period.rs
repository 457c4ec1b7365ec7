//! The substreams that together cover one stretch of time, and how they change.

use std::sync::Arc;
use std::time::Duration;

use super::bsi::{Bsi, Codec};
use super::field::Field::{self, *};
use super::protection::Protection;
use super::syncframe::Syncframe;
use crate::Result;
use crate::error::ensure;

/// Eight programmes, each with eight dependent substreams.
const MAX_SUBSTREAMS: usize = 72;
/// E-AC-3 need not send its optional parts in every frame. They hold for this many periods.
const PERIODS_REMEMBERED: u32 = 64;

/// The fields that describe the audio.
const FORMAT: [Field; 8] = [Bsid, Strmtyp, Substreamid, Fscod, Fscod2, Acmod, Lfeon, Chanmap];
/// The fields that say how it is to be played, and that stay the same in a steady stream.
const SETTINGS: [Field; 19] = [
    Dialnorm,
    Dialnorm2,
    Bsmod,
    Cmixlev,
    Surmixlev,
    Dsurmod,
    Langcod,
    Mixlevel,
    Roomtyp,
    Copyrightb,
    Origbs,
    Dmixmod,
    Ltrtcmixlev,
    Ltrtsurmixlev,
    Lorocmixlev,
    Lorosurmixlev,
    Dsurexmod,
    Dheadphonmod,
    Adconvtyp,
];

/// The header of each substream of a stream. The first is independent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Period {
    headers: Vec<Bsi>,
    pub(crate) has_emdf: bool,
}

impl Period {
    /// Reads headers that follow each other. Each may have the rest of its syncframe after it.
    pub fn parse(mut bytes: &[u8]) -> Result<Self> {
        let mut headers = Vec::new();
        while headers.is_empty() || !bytes.is_empty() {
            ensure!(headers.len() < MAX_SUBSTREAMS, Limit, "over {MAX_SUBSTREAMS} substreams");
            let bsi = Bsi::parse(bytes)?;
            let is_whole = Syncframe::at_start_of(bytes).is_ok_and(|frame| frame.is_intact());
            bytes = &bytes[if is_whole { bsi.frame_bytes() } else { bsi.bytes().len() }..];
            headers.push(bsi);
        }
        ensure!(!headers[0].is_dependent(), Malformed, "the first substream is dependent");
        let has_emdf = headers.iter().any(|bsi| bsi.joc_complexity().is_some());
        Ok(Self { headers, has_emdf })
    }

    /// The headers, one after the other.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.headers.iter().flat_map(Bsi::bytes).copied().collect()
    }

    /// The headers in the order of the stream.
    pub fn headers(&self) -> &[Bsi] {
        &self.headers
    }

    /// The substreams of each programme: an independent one, and then those that depend on it.
    pub fn programs(&self) -> impl Iterator<Item = &[Bsi]> {
        self.headers.chunk_by(|_, next| next.is_dependent())
    }

    /// E-AC-3, if any substream is that.
    pub fn codec(&self) -> Codec {
        let is_plain = self.headers.iter().all(|bsi| bsi.codec() == Codec::Ac3);
        if is_plain { Codec::Ac3 } else { Codec::Eac3 }
    }

    /// How long it plays.
    pub fn duration(&self) -> Duration {
        self.headers[0].duration()
    }

    pub(crate) fn joc_complexity(&self) -> Option<u8> {
        self.headers.iter().find_map(Bsi::joc_complexity)
    }
}

/// What a frame brought.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Update {
    pub starts_period: bool,
    /// Whether the [`Period`] is another than before the frame.
    pub changed: bool,
}

/// Follows a stream from frame to frame. Its [`Period`] has the headers as they were at their last change.
#[derive(Debug, Default)]
pub(crate) struct Tracker {
    period: Option<Arc<Period>>,
    /// The frames of the period under way.
    seen: usize,
    /// For each substream, the periods for which its frames have said less than its header here.
    ages: Vec<u32>,
    protection: Protection,
}

impl Tracker {
    pub fn period(&self) -> Option<&Arc<Period>> {
        self.period.as_ref()
    }

    /// Takes the next frame. One that fails its CRC only keeps its place.
    pub fn update(&mut self, frame: &Syncframe<'_>) -> Update {
        let known = self.period.as_ref().map_or(0, |period| period.headers.len());
        if !frame.is_intact() {
            let starts_period = self.seen >= known;
            self.seen = if starts_period { 1 } else { self.seen + 1 };
            return Update { starts_period, changed: false };
        }
        self.protection.note(frame);
        let has_emdf = self.protection.is_on();
        let mut update = Update { starts_period: frame.bsi.starts_period(), changed: false };
        if update.starts_period {
            update.changed = self.end_period();
        }
        let Some(period) = &mut self.period else {
            if update.starts_period {
                self.period = Some(Arc::new(Period { headers: vec![frame.bsi.clone()], has_emdf }));
                (self.seen, update.changed) = (1, true);
            }
            return update;
        };
        let index = self.seen;
        if index >= MAX_SUBSTREAMS || index > period.headers.len() {
            return update;
        }
        self.seen += 1;
        self.ages.resize(self.ages.len().max(self.seen), 0);
        let is_known = period
            .headers
            .get(index)
            .is_some_and(|old| still_holds(old, &frame.bsi, &mut self.ages[index]));
        if !is_known || period.has_emdf != has_emdf {
            let period = Arc::make_mut(period);
            period.has_emdf = has_emdf;
            period.headers.splice(index..period.headers.len().min(index + 1), [frame.bsi.clone()]);
            update.changed = true;
        }
        update
    }

    /// Drops the substreams that the period did not have, and returns whether there were any.
    pub fn end_period(&mut self) -> bool {
        let seen = std::mem::take(&mut self.seen);
        match &mut self.period {
            Some(period) if (1..period.headers.len()).contains(&seen) => {
                Arc::make_mut(period).headers.truncate(seen);
                true
            }
            _ => false,
        }
    }
}

/// Whether `new` says the same as `old`, or for a while only less.
fn still_holds(old: &Bsi, new: &Bsi, age: &mut u32) -> bool {
    let is_same = |field: &Field| old.get(*field) == new.get(*field);
    // At 44.1 kHz, frames of one data rate differ by a word.
    let has_same_format = FORMAT.iter().all(is_same)
        && old.frame_bytes().abs_diff(new.frame_bytes()) <= 2
        && old.joc_complexity() == new.joc_complexity();
    if has_same_format && SETTINGS.iter().all(is_same) {
        *age = 0;
        return true;
    }
    let says_less = new.codec() == Codec::Eac3
        && SETTINGS.iter().all(|field| is_same(field) || new.get(*field).is_none());
    let holds = has_same_format && says_less && *age < PERIODS_REMEMBERED;
    *age = if holds { *age + 1 } else { 0 };
    holds
}
