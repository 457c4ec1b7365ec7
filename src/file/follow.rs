//! The first selected stream of a file, whatever its format.

use super::Source;
use super::event::{Event, Place, StreamId, not_found};
use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::st2020;
use crate::stream::{Changes, Metadata, TimedMetadata};

#[derive(Default)]
pub(super) struct Follower {
    track: Option<StreamId>,
    changes: Changes,
    data_channels: u128,
}

impl Follower {
    /// The metadata that `event` brings, if it is a new frame or document of the stream.
    pub fn take(&mut self, event: Event<'_>) -> Option<TimedMetadata> {
        if let Event::Burst { burst, .. } = event {
            self.data_channels |=
                if burst.payload.is_ok() { TimedMetadata::mask_of(burst.lane) } else { 0 };
        }
        let track = event.track();
        if event.family().is_none()
            || event.is_repeat()
            || *self.track.get_or_insert(track) != track
        {
            return None;
        }
        let metadata = match event {
            Event::Rdd6 { frame, .. } => {
                self.changes.rdd6(frame, track.sdid.map_or(0, st2020::first_channel))
            }
            Event::Rdd6Document(document) => Metadata::Rdd6(document.clone().into(), 0),
            Event::Pmd { model, .. } => self.changes.pmd(model),
            Event::Adm { document, .. } => Metadata::Adm(document.clone()),
            Event::Mpegh { setups, .. } => Metadata::Mpegh(setups.first()?.clone()),
            _ => return None,
        };
        self.data_channels |= track.lane.map_or(0, TimedMetadata::mask_of);
        Some(TimedMetadata { data_channels: self.data_channels, ..TimedMetadata::new(metadata) })
    }
}

/// What only a whole stream shows.
pub(super) struct Survey {
    /// The first frame, with the names and texts that follow it.
    pub settled: Metadata,
    pub frames: u64,
    pub rate: Option<FrameRate>,
}

impl Survey {
    /// Gives an early frame what came later.
    pub fn complete(&self, metadata: &Metadata) -> Option<Metadata> {
        match (metadata, &self.settled) {
            _ if !is_part_of(metadata, &self.settled) => None,
            (Metadata::Pmd(own), Metadata::Pmd(settled))
                if (&own.objects, &own.updates) != (&settled.objects, &settled.updates) =>
            {
                let (objects, updates) = (own.objects.clone(), own.updates.clone());
                Some(Metadata::Pmd(
                    crate::format::pmd::Model { objects, updates, ..(**settled).clone() }.into(),
                ))
            }
            _ => Some(self.settled.clone()),
        }
    }
}

fn is_part_of(early: &Metadata, later: &Metadata) -> bool {
    early.is(later)
        || match (early, later) {
            (Metadata::Rdd6(early, _), Metadata::Rdd6(later, _)) => {
                early.state().is_part_of(&later.state())
            }
            (Metadata::Pmd(early), Metadata::Pmd(later)) => early.is_part_of(later),
            _ => false,
        }
}

impl Source<'_> {
    pub(super) fn survey(&mut self) -> Result<Survey> {
        let (mut follower, mut survey, mut has_changed) =
            (Follower::default(), None::<Survey>, false);
        let (mut lengths, mut cause) = (std::collections::BTreeMap::new(), None);
        self.read(&mut |place, event| {
            match event {
                Event::Note(note) => {
                    _ = cause.get_or_insert(not_found("audio metadata", Some(note)))
                }
                Event::Damage { track, error, .. } => {
                    _ = cause.get_or_insert_with(|| track.locate(place, error))
                }
                _ => {}
            }
            let Some(TimedMetadata { metadata, .. }) = follower.take(event) else { return Ok(()) };
            if let Event::Pmd { samples: Some(length), .. }
            | Event::Adm { samples: Some(length), .. } = event
            {
                *lengths.entry(length.min(SAMPLE_RATE.into())).or_default() += 1;
            }
            let survey = survey.get_or_insert_with(|| Survey {
                settled: metadata.clone(),
                frames: 0,
                rate: metadata.rate(),
            });
            has_changed = has_changed || !is_part_of(&survey.settled, &metadata);
            survey.settled = if has_changed { survey.settled.clone() } else { metadata };
            survey.frames += 1;
            Ok(())
        })?;
        let survey =
            survey.ok_or_else(|| cause.unwrap_or_else(|| not_found("audio metadata", None)))?;
        Ok(Survey { rate: FrameRate::of_frames(&lengths).or(survey.rate), ..survey })
    }
}

impl Place {
    /// The sample at 48 kHz.
    pub(super) fn sample(self) -> Option<i64> {
        self.seconds.map(|seconds| (seconds * f64::from(SAMPLE_RATE)).round() as i64)
    }
}
