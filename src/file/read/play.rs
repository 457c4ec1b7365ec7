//! A file's audio in step with its metadata.

use std::time::Duration;

use super::audio::Audio;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::GUARD_BAND;

use crate::file::Source;
use crate::file::event::not_found;
use crate::file::stream_id::Selection;
use crate::render::scene::unheard;
use crate::stream::{
    BurstContent, BurstFinder, BurstFormat, BurstFrame, Changes, Ending, Metadata, Playback,
    Selector, Sighting, Step, Task, TimedMetadata, Verdict,
};

impl Source<'_> {
    /// Plays the audio by the file's ADM or a flow of it, or else by the bursts that the selector picks. Returns a
    /// sentence for each stream that was left out, and each object that the audio is too short for.
    pub(in crate::file) fn play(
        &mut self,
        audio: &mut Audio,
        mut take: impl FnMut(Step<'_>) -> Result<()>,
    ) -> Result<Vec<String>> {
        let mut playback = Playback::new(audio.format.frame_bytes());
        if let Some(document) = audio.document.take() {
            let notes = unheard::after_audio(
                &document,
                audio.format.essence(audio.samples).duration.unwrap_or_default(),
            );
            playback.cues.add(0, TimedMetadata::new(Metadata::Adm(document.into())));
            self.read_audio(audio, &mut |piece| play(&mut playback, piece, &mut take))?;
            return Ok(notes);
        }
        if let Some(flow) = audio.flow {
            return self.play_by_flow(audio, flow, &mut take);
        }
        let Some(layout) = audio.format.layout().filter(|_| audio.format.rate == SAMPLE_RATE)
        else {
            return Err(not_found("audio metadata", None));
        };
        let mut finder = finder_for(layout, self.selection, audio);
        let mut steering = Steering::new(playback);
        let mut held = Vec::new();
        self.read_audio(audio, &mut |piece| {
            if piece.is_empty() {
                finder.end(Ending::Natural, &mut |sighting| steering.take(sighting));
            } else {
                finder.push(piece, &mut |sighting| steering.take(sighting));
            }
            // Audio waits until every frame that starts in it is known.
            held.extend(piece);
            let mut unsettled = finder.unsettled_sample();
            if !piece.is_empty() {
                // The frame of a burst in the next piece starts a guard band before that burst.
                unsettled = unsettled.min(finder.position().saturating_sub(GUARD_BAND));
            }
            let settled = unsettled.saturating_sub(steering.playback.sample() as u64);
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

fn finder_for(layout: Layout, selection: Selection, audio: &Audio) -> BurstFinder {
    let mut finder = BurstFinder::new(layout, &BurstFormat::ALL);
    let (id, owners) = (audio.id, audio.owners.clone());
    finder.keep_to(move |lane| selection.picks(id.on_lane(lane, &owners)));
    finder
}

/// Gives `take` the steps for `audio`, until it fails.
pub(super) fn play(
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
