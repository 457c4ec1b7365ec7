//! The one stream of a file that is converted or compared, whatever its format.

use std::collections::BTreeMap;

use super::event::{Event, Via, not_found};
use super::stream_id::{Place, StreamId};
use super::{Container, Source};
use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::st2020;
use crate::error::error;
use crate::format::adm::Time;
use crate::format::pmd::Model;
use crate::format::rdd6::{ChannelOrder, Placement};
use crate::stream::{Candidate, Changes, Family, Metadata, Selector, TimedMetadata, Verdict};

/// The streams of a file show themselves within this many frames of its first, which is over a second.
const FRAMES_TO_CHOOSE: u64 = 64;

/// The stream that the selector has picked.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chosen {
    track: StreamId,
    pub family: Family,
}

impl Chosen {
    pub fn has(self, event: &Event<'_>) -> bool {
        event.track() == self.track && event.family() == Some(self.family)
    }
}

/// Turns the events of one stream into its metadata.
#[derive(Default)]
pub(super) struct Follower {
    changes: Changes,
    order: ChannelOrder,
}

impl Follower {
    pub fn new(order: ChannelOrder) -> Self {
        Self { order, ..Self::default() }
    }

    /// The metadata that `event` brings, if it is a new frame or a document.
    pub fn take(&mut self, event: Event<'_>) -> Option<TimedMetadata> {
        let mut timecode = None;
        let metadata = match event {
            _ if event.is_repeat() => return None,
            Event::Rdd6 { frame, track, .. } => {
                timecode = frame.timecode();
                let first_channel = track.sdid.map_or(0, st2020::first_channel);
                self.changes.rdd6(frame, Placement { first_channel, order: self.order })
            }
            Event::Rdd6Document(document) => Metadata::Rdd6(
                document.clone().into(),
                Placement { first_channel: 0, order: self.order },
            ),
            Event::Pmd { model, .. } => self.changes.pmd(model),
            Event::Adm { document, .. } => Metadata::Adm(document.clone()),
            Event::Mpegh { setups, .. } => Metadata::Mpegh(setups.first()?.clone()),
            Event::Ac3 { period, .. } => Metadata::Ac3(period.clone()),
            _ => return None,
        };
        Some(TimedMetadata { timecode, ..TimedMetadata::new(metadata) })
    }
}

/// What only a whole stream shows.
pub(super) struct Survey {
    /// The first frame, with the names and texts that follow it.
    pub settled: Metadata,
    pub frames: u64,
    /// The rate that most of its frames have.
    pub rate: Option<FrameRate>,
    /// That of the audio, coded or not, if there is any.
    pub length: Option<Time>,
}

impl Survey {
    /// Gives an early frame what came later.
    pub fn complete(&self, metadata: &Metadata) -> Option<Metadata> {
        if !is_part_of(metadata, &self.settled) {
            return None;
        }
        if let (Metadata::Pmd(own), Metadata::Pmd(settled)) = (metadata, &self.settled)
            && (own.objects != settled.objects || own.updates != settled.updates)
        {
            let moved = Model {
                objects: own.objects.clone(),
                updates: own.updates.clone(),
                ..Model::clone(settled)
            };
            return Some(Metadata::Pmd(moved.into()));
        }
        Some(self.settled.clone())
    }
}

fn is_part_of(early: &Metadata, later: &Metadata) -> bool {
    match (early, later) {
        _ if early.is(later) => true,
        (Metadata::Rdd6(early, _), Metadata::Rdd6(later, _)) => {
            early.state().is_part_of(&later.state())
        }
        (Metadata::Pmd(early), Metadata::Pmd(later)) => early.is_part_of(later),
        _ => false,
    }
}

impl Source<'_> {
    /// Picks among the selected streams that the file starts with, unless it has no metadata.
    pub(super) fn choose(&mut self, preferred: Option<Family>) -> Result<Option<Chosen>> {
        let mut selector = Selector::default();
        selector.preferred = preferred;
        let mut chosen = None;
        let mut frames = 0;
        // The `dbmd` chunk has one frame of what the audio may carry throughout, and so is the last choice.
        let (is_wave, mut in_dbmd) = (self.container == Container::Wave, None);
        let outcome = self.read(&mut |_, event| {
            let Some(family) = event.family() else { return Ok(()) };
            let track = event.track();
            if is_wave && matches!(event, Event::Rdd6Document(_)) {
                in_dbmd = Some(Chosen { track, family });
                return Ok(());
            }
            let is_coded = matches!(event, Event::Rdd6 { via: Via::DolbyE(_), .. });
            let candidate = Candidate { is_coded, sdid: track.sdid, ..Candidate::of(family) };
            if selector.judge(candidate, None) == Verdict::TakesOver {
                chosen = Some(Chosen { track, family });
            }
            frames += u64::from(!matches!(event, Event::PmdSet { .. } | Event::Syncframe { .. }));
            if selector.follows_the_best() || frames == FRAMES_TO_CHOOSE {
                return Err(error!(NotFound, "the rest is not needed"));
            }
            Ok(())
        });
        if chosen.is_none() {
            outcome?;
        }
        let is_better =
            |chosen: &Chosen| chosen.family == Family::Rdd6 || preferred != Some(Family::Rdd6);
        Ok(chosen.filter(is_better).or(in_dbmd).or(chosen))
    }

    /// Reads all of the `chosen` stream. Without one, the error says why there is none.
    pub(super) fn survey(&mut self, chosen: Option<Chosen>) -> Result<Survey> {
        let mut follower = Follower::default();
        let mut survey = None::<Survey>;
        let mut has_changed = false;
        let mut lengths = BTreeMap::new();
        let mut cause = None;
        let mut length = None;
        self.read(&mut |place, event| {
            match event {
                Event::Note(note) if cause.is_none() => {
                    cause = Some(not_found("audio metadata", Some(note)))
                }
                Event::Damage { track, error, .. } if cause.is_none() => {
                    cause = Some(track.locate(place, error))
                }
                Event::Audio { format, samples: Some(samples), .. } => {
                    length = Some(Time::of_samples(samples as i64, format.rate))
                }
                _ => {}
            }
            if !chosen.is_some_and(|chosen| chosen.has(&event)) {
                return Ok(());
            }
            let Some(TimedMetadata { metadata, rate, .. }) = follower.take(event) else {
                return Ok(());
            };
            if let Event::Pmd { samples: Some(length), .. }
            | Event::Adm { samples: Some(length), .. } = event
            {
                *lengths.entry(length.min(SAMPLE_RATE.into())).or_default() += 1;
            }
            if let Some((start, own)) = place.seconds.zip(metadata.coded_length()) {
                length = Some(Time::of_seconds(start) + own);
            }
            let survey = survey.get_or_insert_with(|| Survey {
                settled: metadata.clone(),
                frames: 0,
                rate,
                length: None,
            });
            has_changed = has_changed || !is_part_of(&survey.settled, &metadata);
            if !has_changed {
                survey.settled = metadata;
            }
            survey.frames += 1;
            Ok(())
        })?;
        let Some(survey) = survey else {
            return Err(cause.unwrap_or_else(|| not_found("audio metadata", None)));
        };
        Ok(Survey { rate: FrameRate::of_frames(&lengths).or(survey.rate), length, ..survey })
    }
}

impl Place {
    /// The sample at 48 kHz.
    pub(super) fn sample(self) -> Option<i64> {
        self.seconds.map(|seconds| (seconds * f64::from(SAMPLE_RATE)).round() as i64)
    }
}
