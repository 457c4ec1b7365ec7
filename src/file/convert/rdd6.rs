//! Writing RDD 6.

use std::io::Write;
use std::sync::Arc;

use super::output::{Output, wrong_format};
use crate::Result;
use crate::file::event::Event;
use crate::file::stream_id::Place;
use crate::format::rdd6::{Document, Frame, Payload, State, Tracker};

pub(super) struct Serial {
    /// The frames to make of a document.
    pub frames: Option<u64>,
}

impl Output for Serial {
    fn take(&mut self, _: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        frames_of(event, self.frames, &mut |frame| Ok(output.write_all(&frame.to_bytes()?)?))
    }
}

/// Gives `take` the frame of an event, or `count` frames of its document.
pub(super) fn frames_of(
    event: Event<'_>,
    count: Option<u64>,
    take: &mut dyn FnMut(&Frame) -> Result<()>,
) -> Result<()> {
    match event {
        Event::Rdd6 { frame, .. } => take(frame),
        Event::Rdd6Document(document) => {
            let count = count.unwrap_or(document.frames_per_text() as u64);
            for (_, frame) in (0..count).zip(document.playout()) {
                take(&frame)?;
            }
            Ok(())
        }
        _ => Err(wrong_format("RDD 6")),
    }
}

/// The first frame of a stream, with the texts that follow it.
#[derive(Default)]
pub(super) struct Xml {
    first: Option<Frame>,
    state: Option<Arc<State>>,
    tracker: Tracker,
    first_change: Option<Place>,
    has_moving_gains: bool,
}

impl Output for Xml {
    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let frame = match event {
            Event::Rdd6 { .. } if self.first_change.is_some() => return Ok(()),
            Event::Rdd6 { frame, .. } => frame,
            Event::Rdd6Document(document) => {
                return Ok(output.write_all(document.to_xml()?.as_bytes())?);
            }
            _ => return Err(wrong_format("RDD 6")),
        };
        let gains = |frame: &Frame| -> Vec<_> {
            frame
                .payloads()
                .filter_map(Payload::dolby_digital)
                .map(|half| (half.compr, half.dynrng))
                .collect()
        };
        self.has_moving_gains |=
            gains(self.first.get_or_insert_with(|| frame.clone())) != gains(frame);
        self.tracker.update(frame);
        match &self.state {
            Some(state) if !state.is_part_of(self.tracker.state()) => {
                self.first_change = Some(place)
            }
            _ => self.state = Some(self.tracker.state().clone()),
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> Result<Vec<String>> {
        let (Some(first), Some(state)) = (self.first.take(), &self.state) else {
            return Ok(Vec::new());
        };
        let has_nulls = first.leading_nulls + first.null_fill > 0;
        let characters =
            first.dolby_e().map(|segment| segment.description_text).unwrap_or_default();
        let mut texts = state.programs.iter().zip(characters);
        let has_part_of_text =
            texts.any(|(program, character)| character != 0 && program.description.is_none());
        output.write_all(Document::new(first, state).to_xml()?.as_bytes())?;
        let losses = [
            self.first_change
                .map(|place| format!("the changes from {place} on: a document is one frame")),
            self.has_moving_gains.then(|| "the gain words after the first frame".into()),
            has_part_of_text.then(|| "a description text that is never whole".into()),
            has_nulls.then(|| "the nulls around the subframes".into()),
        ];
        Ok(losses.into_iter().flatten().collect())
    }
}
