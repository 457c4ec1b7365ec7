//! Of the metas on a stream's buffers, those that the selector picks.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::arrival::{Arrival, Clock, Wishes};
use crate::Result;
use crate::carriage::st337::Lane;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time;
use crate::format::adm::Time;
use crate::format::rdd6;
use crate::meta::{Ac3Meta, AdmMeta, MpeghMeta, PmdMeta, Rdd6Meta};
use crate::stream::{
    Candidate, Changes, Family, Metadata, Novelty, Numbering, Selector, TimedMetadata, Verdict,
};

/// A meta of any format.
enum AnyMeta {
    Adm(AdmMeta),
    Pmd(PmdMeta),
    Rdd6(Rdd6Meta),
    Mpegh(MpeghMeta),
    Ac3(Ac3Meta),
}

impl AnyMeta {
    /// The richer formats come first, so that the others are never read.
    fn all(buffer: &gst::BufferRef) -> impl Iterator<Item = Self> {
        let adm = AdmMeta::all(buffer).map(Self::Adm);
        let pmd = PmdMeta::all(buffer).map(Self::Pmd);
        let rdd6 = Rdd6Meta::all(buffer).map(Self::Rdd6);
        let mpegh = MpeghMeta::all(buffer).map(Self::Mpegh);
        let ac3 = Ac3Meta::all(buffer).filter(|meta| meta.samples > 0).map(Self::Ac3);
        adm.chain(pmd).chain(rdd6).chain(mpegh).chain(ac3)
    }

    fn candidate(&self, wishes: &Wishes) -> Candidate {
        let has_no_lane = self.lane().is_none();
        match self {
            Self::Adm(meta) => Candidate {
                is_derived: has_no_lane && meta.chna.is_empty(),
                ..Candidate::of(Family::Adm)
            },
            Self::Pmd(_) => Candidate { is_derived: has_no_lane, ..Candidate::of(Family::Pmd) },
            Self::Rdd6(meta) => Candidate {
                family: Family::Rdd6,
                // A user who says where the programmes are has decoded the Dolby E to there.
                is_coded: !has_no_lane && wishes.first_channel.is_none(),
                sdid: meta.sdid,
                is_derived: has_no_lane && meta.sdid.is_none(),
            },
            Self::Mpegh(_) => Candidate::of(Family::Mpegh),
            Self::Ac3(_) => Candidate::of(Family::Ac3),
        }
    }

    fn lane(&self) -> Option<Lane> {
        match self {
            Self::Adm(meta) => meta.lane,
            Self::Pmd(meta) => meta.lane,
            Self::Rdd6(meta) => meta.lane,
            Self::Mpegh(_) | Self::Ac3(_) => None,
        }
    }

    fn number_and_data(&self) -> (u64, &glib::Bytes) {
        match self {
            Self::Adm(meta) => (meta.sequence, &meta.data),
            Self::Pmd(meta) => (meta.sequence, &meta.data),
            Self::Rdd6(meta) => (meta.sequence, &meta.data),
            Self::Mpegh(meta) => (meta.sequence, &meta.data),
            Self::Ac3(meta) => (meta.sequence, &meta.data),
        }
    }

    fn sample_offset(&self, rate: u32) -> i32 {
        match self {
            Self::Adm(meta) => meta.shift.apply(meta.sample_offset, rate),
            Self::Pmd(meta) => meta.shift.apply(meta.sample_offset, rate),
            Self::Rdd6(meta) => meta.shift.apply(meta.sample_offset, rate),
            Self::Mpegh(_) | Self::Ac3(_) => 0,
        }
    }

    /// Whether it surely says the same as `other`, which costs no parsing.
    fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Adm(own), Self::Adm(other)) => own.has_document_of(other),
            (Self::Pmd(own), Self::Pmd(other)) => own.revision.is(&other.revision),
            (Self::Rdd6(own), Self::Rdd6(other)) => own.revision.is(&other.revision),
            (Self::Mpegh(own), Self::Mpegh(other)) => own.data == other.data,
            (Self::Ac3(own), Self::Ac3(other)) => own.data == other.data,
            _ => false,
        }
    }
}

#[derive(Default)]
pub(super) struct Metas {
    selector: Selector,
    numbering: Numbering<glib::Bytes>,
    /// For each format that has come, a bit for each channel of its bursts.
    lanes: BTreeMap<Family, u128>,
    changes: Changes,
    latest: Option<Latest>,
    arrivals: VecDeque<Arrival>,
}

struct Latest {
    meta: AnyMeta,
    metadata: Metadata,
}

impl Metas {
    pub fn restart(&mut self) {
        let mut selector = std::mem::take(&mut self.selector);
        selector.restart();
        *self = Self { selector, ..Self::default() };
    }

    pub fn has_seen(&self, family: Family) -> bool {
        self.lanes.contains_key(&family)
    }

    pub fn pop(&mut self) -> Option<Arrival> {
        let mut arrival = self.arrivals.pop_front()?;
        arrival.timed.data_channels = self.lanes.values().fold(0, |all, mask| all | mask);
        Some(arrival)
    }

    pub fn push(
        &mut self,
        buffer: &gst::BufferRef,
        rate: u32,
        wishes: &Wishes,
        reporter: &Reporter,
    ) {
        self.selector.task = wishes.task;
        self.selector.preferred = wishes.kept;
        self.numbering.start_buffer();
        for meta in AnyMeta::all(buffer) {
            let candidate = meta.candidate(wishes);
            self.lanes.insert(candidate.family, meta.lane().map_or(0, TimedMetadata::mask_of));
            if Some(candidate.family) == wishes.ignored
                || !self.follows(candidate, buffer, wishes, reporter)
            {
                continue;
            }
            let (number, data) = meta.number_and_data();
            let novelty = self.numbering.judge(number, data);
            if novelty == Novelty::Copy {
                continue;
            }
            let data = (wishes.kept == Some(candidate.family)).then(|| data.clone());
            let sample_offset = meta.sample_offset(rate);
            if let Some(arrival) = reporter.unless_damaged(self.read(meta, rate, wishes)) {
                self.arrivals.push_back(Arrival {
                    pts: buffer.pts().map(|pts| time::shifted(pts, sample_offset.into(), rate)),
                    sample_offset,
                    sdid: candidate.sdid,
                    data,
                    starts_item: novelty == Novelty::Restart,
                    ..arrival
                });
            }
        }
    }

    fn follows(
        &mut self,
        candidate: Candidate,
        buffer: &gst::BufferRef,
        wishes: &Wishes,
        reporter: &Reporter,
    ) -> bool {
        let verdict = self.selector.judge(candidate, buffer.pts().map(Into::into));
        if verdict == Verdict::TakesOver {
            log!(reporter, Info, "following the {candidate}");
            self.numbering = Numbering::default();
            self.latest = None;
            self.arrivals.clear();
        }
        let is_shown = wishes.shows_every_sdid && candidate.sdid.is_some();
        for note in self.selector.take_notes() {
            if !is_shown {
                reporter.warn_always(Counter::PassedOver, note);
            }
        }
        verdict != Verdict::PassedOver
    }

    fn read(&mut self, meta: AnyMeta, rate: u32, wishes: &Wishes) -> Result<Arrival> {
        let mut metadata = match &self.latest {
            Some(latest) if meta.repeats(&latest.meta) => latest.metadata.clone(),
            _ => self.parse(&meta)?,
        };
        if let (Metadata::Rdd6(_, placement), AnyMeta::Rdd6(meta)) = (&mut metadata, &meta) {
            *placement = wishes.placement(meta.sdid);
        }
        let mut arrival = Arrival::new(metadata.clone(), None);
        match &meta {
            AnyMeta::Adm(meta) => arrival.timed.position = meta.time(rate),
            AnyMeta::Pmd(meta) => {
                arrival.timed.rate = meta.frame_rate;
                if wishes.wants_clock {
                    arrival.clock = Clock::of(&meta.model()?);
                }
            }
            AnyMeta::Rdd6(meta) if wishes.wants_clock => {
                arrival.clock = meta.frame()?.timecode().map(Clock::Timecode);
            }
            AnyMeta::Ac3(meta) => {
                if let Metadata::Ac3(period) = &metadata {
                    let rate = period.headers()[0].sample_rate();
                    arrival.coded_length = Some(Time::of_samples(meta.samples.into(), rate));
                }
            }
            AnyMeta::Rdd6(_) | AnyMeta::Mpegh(_) => {}
        }
        self.latest = Some(Latest { meta, metadata });
        Ok(arrival)
    }

    fn parse(&mut self, meta: &AnyMeta) -> Result<Metadata> {
        match meta {
            AnyMeta::Adm(meta) => self.changes.adm(&meta.data, &meta.chna),
            AnyMeta::Pmd(meta) => Ok(self.changes.pmd(&meta.model()?)),
            AnyMeta::Rdd6(meta) => {
                let state = meta.state()?;
                if let Some(Latest { metadata: known @ Metadata::Rdd6(document, _), .. }) =
                    &self.latest
                    && document.state() == state
                {
                    return Ok(known.clone());
                }
                Ok(Metadata::Rdd6(
                    Arc::new(rdd6::Document::new(meta.frame()?, &state)),
                    Default::default(),
                ))
            }
            AnyMeta::Mpegh(meta) => Ok(Metadata::Mpegh(Arc::new(meta.setup()?))),
            AnyMeta::Ac3(meta) => Ok(Metadata::Ac3(Arc::new(meta.period()?))),
        }
    }
}
