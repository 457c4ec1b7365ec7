//! The audio of a capture in step with the serial ADM of an ST 2110-41 flow beside it.

use super::audio::{Audio, MetadataFlow};
use super::play::play;
use super::tracks::{Data, RtpTime, Tracks};
use crate::Result;
use crate::carriage::st2110_41;
use crate::file::Source;
use crate::file::event::Event;
use crate::file::stream_id::StreamId;
use crate::file::track::Track;
use crate::format::adm::serial::Receiver;
use crate::stream::{Metadata, Playback, Step, TimedMetadata};

/// Flows whose first timestamps are more seconds apart than this have no clock in common.
const MAX_LEAD: i64 = 60;
const MAX_NOTES: usize = 100;

type Take<'a> = dyn FnMut(Step<'_>) -> Result<()> + 'a;

impl Source<'_> {
    /// Returns a sentence for each thing that the user should know.
    pub(super) fn play_by_flow(
        &mut self,
        audio: &Audio,
        flow: MetadataFlow,
        take: &mut Take<'_>,
    ) -> Result<Vec<String>> {
        let rate = audio.format.rate;
        let mut notes = vec![format!(
            "the audio is played by the serial ADM of {}, and not by any bursts in it",
            flow.id
        )];
        let has_same_clock = flow.lead.abs() <= MAX_LEAD * i64::from(rate)
            && flow.clock_rate.is_none_or(|own| own == rate);
        if !has_same_clock {
            notes.push(
                "the two flows do not have the same RTP clock, so they are taken to start together"
                    .into(),
            );
        }
        let mut player = Player {
            audio,
            flow: MetadataFlow { lead: if has_same_clock { flow.lead } else { 0 }, ..flow },
            receiver: Receiver::default(),
            playback: Playback::new(audio.format.frame_bytes()),
            held: Vec::new(),
            take,
            notes,
            track_count: 0,
            outcome: Ok(()),
        };
        self.demultiplex(&mut player)?;
        player.play(player.held.len());
        player.outcome.map(|()| player.notes)
    }
}

struct Player<'a, 'b> {
    audio: &'a Audio,
    flow: MetadataFlow,
    receiver: Receiver,
    playback: Playback,
    /// Audio waits for a second or two, since its metadata may come after it.
    held: Vec<u8>,
    take: &'a mut Take<'b>,
    notes: Vec<String>,
    track_count: u32,
    /// The failure of `take` stands, though the capture may take it for damage and go on.
    outcome: Result<()>,
}

impl Player<'_, '_> {
    fn play(&mut self, bytes: usize) {
        if self.outcome.is_ok() {
            self.outcome = play(&mut self.playback, &self.held[..bytes], &mut self.take);
        }
        self.held.drain(..bytes);
    }

    fn cue(&mut self, item: Result<&[u8]>, time: RtpTime) {
        let sent = item.and_then(st2110_41::read_frame).inspect_err(|_| self.receiver.interrupt());
        match sent.and_then(|sent| self.receiver.push(sent)) {
            Ok(Some(frame)) => {
                let rate = self.audio.format.rate;
                let samples = time.ticks as f64 * f64::from(rate)
                    / f64::from(time.clock_rate.unwrap_or(rate));
                let start = self.flow.lead.saturating_add(samples.round() as i64);
                self.playback
                    .cues
                    .add(start, TimedMetadata::new(Metadata::Adm(frame.document.clone())));
            }
            Err(error) if self.notes.len() < MAX_NOTES => {
                self.notes.push(error.at(self.flow.id).to_string())
            }
            Ok(None) | Err(_) => {}
        }
    }
}

impl Tracks for Player<'_, '_> {
    fn push(&mut self, id: StreamId, data: Data<'_>) -> Result<()> {
        match data {
            Data::Pcm(_, bytes) if id == self.audio.id => {
                self.held.extend(bytes);
                let second = self.audio.format.rate as usize * self.audio.format.frame_bytes();
                if self.held.len() >= 2 * second {
                    self.play(second);
                }
            }
            Data::SerialAdmItem { item, time } if id == self.flow.id => {
                self.cue(item.map_err(Clone::clone), time)
            }
            _ => {}
        }
        self.outcome.clone()
    }

    fn report(&mut self, _: Event<'_>) -> Result<()> {
        self.outcome.clone()
    }

    fn declare(&mut self, track: Track) {
        self.track_count = self.track_count.max(track.id.track.unwrap_or(0));
    }

    fn count(&self) -> u32 {
        self.track_count
    }
}
