//! A WAV file's audio in step with its metadata.

use std::io::{Read, Seek, SeekFrom};
use std::time::Duration;

use super::pieces::for_each_piece;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::Layout;
use crate::carriage::wave::Wave;
use crate::error::ensure;
use crate::file::event::not_found;
use crate::file::stream_id::{Selection, StreamId};
use crate::file::{Container, Source};
use crate::render::scene::unheard;
use crate::stream::{
    BurstContent, BurstFinder, BurstFormat, BurstFrame, Changes, Ending, Metadata, Playback,
    Selector, Sighting, Step, Task, TimedMetadata, Verdict,
};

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
        let length = wave.samples() * wave.format.frame_bytes() as u64;
        for_each_piece(&mut (&mut self.reader).take(length), take)
    }

    /// Plays the audio by the file's ADM, or else by the bursts that the selector picks. Returns a
    /// sentence for each stream that was left out, and each object that the audio is too short for.
    pub(in crate::file) fn play(
        &mut self,
        wave: &Wave,
        mut take: impl FnMut(Step<'_>) -> Result<()>,
    ) -> Result<Vec<String>> {
        let mut playback = Playback::new(wave.format.frame_bytes());
        if self.selection.channel.is_none()
            && let Some(document) = wave.adm(&mut self.reader)?
        {
            let notes =
                unheard::after_audio(&document, wave.essence().duration.unwrap_or_default());
            playback.cues.add(0, TimedMetadata::new(Metadata::Adm(document.into())));
            self.read_audio(wave, |piece| play(&mut playback, piece, &mut take))?;
            return Ok(notes);
        }
        let Some(layout) = wave.format.layout().filter(|_| wave.format.rate == SAMPLE_RATE) else {
            return Err(not_found("audio metadata", None));
        };
        let mut finder = finder_for(layout, self.selection);
        let mut steering = Steering::new(playback);
        let mut held = Vec::new();
        self.read_audio(wave, |piece| {
            if piece.is_empty() {
                finder.end(Ending::Natural, &mut |sighting| steering.take(sighting));
            } else {
                finder.push(piece, &mut |sighting| steering.take(sighting));
            }
            // Audio waits until every frame that starts in it is known.
            held.extend(piece);
            let settled =
                finder.unsettled_sample().saturating_sub(steering.playback.sample() as u64);
            let ready = held.len().min(settled as usize * layout.frame_bytes());
            play(&mut steering.playback, &held[..ready], &mut take)?;
            held.drain(..ready);
            Ok(())
        })?;
        let notes = steering.selector.take_notes();
        if steering.selector.followed().is_none() {
            return Err(match notes.first() {
                Some(note) => not_found("metadata for the PCM", Some(note)),
                None => not_found("audio metadata", None),
            });
        }
        Ok(notes)
    }
}

fn finder_for(layout: Layout, selection: Selection) -> BurstFinder {
    let mut finder = BurstFinder::new(layout, &BurstFormat::ALL);
    finder
        .keep_to(move |lane| selection.picks(StreamId { lane: Some(lane), ..StreamId::default() }));
    finder
}

/// Gives `take` the steps for `audio`, until it fails.
fn play(
    playback: &mut Playback,
    audio: &[u8],
    take: &mut impl FnMut(Step<'_>) -> Result<()>,
) -> Result<()> {
    let mut outcome = Ok(());
    playback.play(audio, |step| {
        if outcome.is_ok() {
            outcome = take(step);
        }
    });
    outcome
}

/// Cues the frames that are to steer the audio.
struct Steering {
    playback: Playback,
    selector: Selector,
    changes: Changes,
    data_channels: u128,
}

impl Steering {
    fn new(playback: Playback) -> Self {
        let selector = Selector::new(Task::SteerPcm);
        Self { playback, selector, changes: Changes::default(), data_channels: 0 }
    }

    fn take(&mut self, sighting: Sighting<'_>) {
        match sighting {
            Sighting::Burst { burst, .. } if burst.payload.is_ok() => {
                self.data_channels |= TimedMetadata::mask_of(burst.lane);
            }
            Sighting::Frame { frame, .. } if frame.is_followed => self.cue(&frame),
            _ => {}
        }
    }

    fn cue(&mut self, frame: &BurstFrame) {
        let start = frame.start.max(0);
        let now = Duration::from_secs(start as u64) / SAMPLE_RATE;
        match self.selector.judge(frame.content.format().candidate(), Some(now)) {
            Verdict::PassedOver => return,
            Verdict::TakesOver => self.playback.cues.drop_from(start),
            Verdict::Followed => {}
        }
        let metadata = match &frame.content {
            BurstContent::Pmd(model) => self.changes.pmd(model),
            BurstContent::DolbyE(frame) => self.changes.rdd6(frame, Default::default()),
            BurstContent::SerialAdm(frame) => Metadata::Adm(frame.document.clone()),
            BurstContent::Ac3(_) => return,
        };
        let timed =
            TimedMetadata { data_channels: self.data_channels, ..TimedMetadata::new(metadata) };
        self.playback.cues.add(start, timed);
    }
}
