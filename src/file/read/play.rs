//! A WAV file's audio in step with its metadata.

use std::io::{Read, Seek, SeekFrom};

use super::bursts::Lanes;
use super::for_each_piece;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::st337::LONGEST_FRAME;
use crate::carriage::wave::Wave;
use crate::error::ensure;
use crate::file::event::{Event, StreamId, not_found};
use crate::file::follow::Follower;
use crate::file::{Container, Source};
use crate::stream::{Cues, Metadata, Step, TimedMetadata};

/// A frame is known only once the next has begun, so the audio waits for this many samples.
const HELD_SAMPLES: usize = 3 * LONGEST_FRAME as usize;

impl Source<'_> {
    pub(in crate::file) fn wave(&mut self) -> Result<Wave> {
        ensure!(
            self.container == Container::Wave,
            Unsupported,
            "this needs the audio of a WAV file, and the file is {}",
            self.container
        );
        Wave::read(&mut self.reader)
    }

    /// Calls `take` with each piece of the audio, and lastly with an empty one.
    pub(in crate::file) fn read_audio(
        &mut self,
        wave: &Wave,
        take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.reader.seek(SeekFrom::Start(wave.data.offset))?;
        for_each_piece(
            &mut (&mut self.reader).take(wave.samples() * wave.format.frame_bytes() as u64),
            take,
        )
    }

    /// The metadata is the file's ADM, or else that of the first selected bursts.
    pub(in crate::file) fn play(
        &mut self,
        wave: &Wave,
        mut take: impl FnMut(Step<'_>) -> Result<()>,
    ) -> Result<()> {
        let (size, selection) = (wave.format.frame_bytes(), self.selection);
        let document = if selection.channel.is_none() { wave.adm(&mut self.reader)? } else { None };
        let layout =
            wave.format.layout().filter(|_| wave.format.rate == SAMPLE_RATE && document.is_none());
        let (mut cues, mut has_metadata) = (Cues::new(size), document.is_some());
        document
            .into_iter()
            .for_each(|document| cues.add(0, TimedMetadata::new(Metadata::Adm(document.into()))));
        let (mut lanes, mut follower, mut held) = (
            layout.map(|layout| Lanes::new(layout, StreamId::default(), true)),
            Follower::default(),
            Vec::new(),
        );
        self.read_audio(wave, |piece| {
            let mut outcome = Ok(());
            let step = |step: Step<'_>| {
                outcome = std::mem::replace(&mut outcome, Ok(())).and_then(|()| take(step))
            };
            let Some(lanes) = &mut lanes else {
                cues.play(piece, step);
                return outcome;
            };
            let sink = &mut |place: crate::file::event::Place, event: Event<'_>| {
                if (selection.picks(event.track()) || matches!(event, Event::Burst { .. }))
                    && let Some(placed) = follower.take(event)
                {
                    cues.add(place.sample().unwrap_or(0), placed);
                    has_metadata = true;
                }
                Ok(())
            };
            lanes.push(piece, sink)?;
            if piece.is_empty() {
                lanes.finish(sink)?;
            }
            held.extend(piece);
            let ready =
                held.len().saturating_sub(if piece.is_empty() { 0 } else { HELD_SAMPLES * size });
            cues.play(&held[..ready], step);
            held.drain(..ready);
            outcome
        })?;
        if has_metadata { Ok(()) } else { Err(not_found("audio metadata", None)) }
    }
}
