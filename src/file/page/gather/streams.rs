//! When each stream is there, and when it changes, drops out or is damaged.

use std::collections::{BTreeMap, BTreeSet};

use super::marks::Marks;
use super::paths::Paths;
use crate::Error;
use crate::base::text;
use crate::base::time::SAMPLE_RATE;
use crate::file::event::Event;
use crate::file::follow::Follower;
use crate::file::history::History;
use crate::file::inspect::Inspector;
use crate::file::report::table::label;
use crate::file::stream_id::{Place, StreamId};
use crate::format::rdd6::Tracker;
use crate::stream::{Family, LOST_AFTER, Metadata};

/// The streams that are followed, and the places whose damage is.
pub const MAX_STREAMS: usize = 32;
/// The unread parts of the input that are kept by name.
const MAX_UNREAD: usize = 100;
/// A frame is missing once the next is late by this share of a frame. Less is jitter.
const LATE_SHARE: f64 = 0.5;
/// At 50 or 60 pictures a second, a frame of RDD 6 may come with every second one.
const MAX_PICTURES_PER_FRAME: u64 = 2;
/// The differences that describe one change. For more, the new state is summed up.
const MAX_DIFFERENCES: usize = 6;

#[derive(Default)]
pub struct Recording {
    pub streams: BTreeMap<(StreamId, Family), Stream>,
    /// Damage often has no format, and may be of a container rather than of a stream.
    pub damage: BTreeMap<StreamId, Marks>,
    pub paths: Paths,
    /// The parts of the input that no model has a place for.
    pub unread: BTreeSet<String>,
    /// The length in seconds of the PCM of each PID or port, or of a file that has neither.
    audio_lengths: BTreeMap<(Option<u16>, Option<u16>), f64>,
}

#[derive(Default)]
pub struct Stream {
    pub first: Place,
    pub last: Place,
    /// In seconds, if the last frame says.
    last_length: Option<f64>,
    /// Whether it is one document for the whole file, and not a series of frames.
    pub is_whole: bool,
    /// What it says before its first change, with the names that took some frames to arrive.
    pub opening: Option<Metadata>,
    pub changes: Marks,
    pub dropouts: Marks,
    follower: Follower,
    frame_counts: Tracker,
}

impl Recording {
    /// Takes an event that `inspector` has just taken.
    pub fn take(&mut self, place: Place, event: Event<'_>, inspector: &Inspector) {
        match event {
            Event::Audio { track, format, samples: Some(samples) } => {
                let seconds = samples as f64 / f64::from(format.rate.max(1));
                self.audio_lengths.insert((track.pid, track.port), seconds);
            }
            Event::Damage { track, error, .. } => self.take_damage(track, place, error),
            Event::Unread(what) if self.unread.len() < MAX_UNREAD => {
                self.unread.insert(what.to_owned());
            }
            // These are parts of a frame, which comes as an event of its own.
            Event::PmdSet { .. } | Event::Syncframe { .. } => {}
            _ => {
                let history = event.family().and_then(|own| inspector.history(event.track(), own));
                if let Some(history) = history {
                    self.take_frame(place, event, history);
                }
            }
        }
    }

    fn take_damage(&mut self, track: StreamId, mut place: Place, error: &Error) {
        if self.damage.len() >= MAX_STREAMS && !self.damage.contains_key(&track) {
            return;
        }
        // Damage without a time of its own lies after the last good frame of its stream.
        if place.seconds.is_none() {
            let stream = self.streams.iter().find(|((own, _), _)| *own == track);
            place.seconds = stream.and_then(|(_, stream)| stream.end());
        }
        self.damage.entry(track).or_default().add(place, place, || error.to_string());
    }

    fn take_frame(&mut self, place: Place, event: Event<'_>, history: &History) {
        let key = (history.track, history.format);
        if self.streams.len() >= MAX_STREAMS && !self.streams.contains_key(&key) {
            return;
        }
        let new = || Stream { first: place, ..Stream::default() };
        let stream = self.streams.entry(key).or_insert_with(new);
        stream.look_for_dropout(place, event);
        // A stream may learn its time only after its first frames.
        stream.first.seconds = stream.first.seconds.or(place.seconds);
        stream.last = place;
        stream.last_length = length_of(event);
        if history.change_count > stream.changes.count {
            stream.changes.add(place, place, || describe_change(history));
        }
        let Some(timed) = stream.follower.take(event) else { return };
        stream.is_whole = timed.metadata.is_whole() || matches!(event, Event::Rdd6Document(_));
        self.paths.take(history.track, &timed.metadata);
        if history.change_count == 0 {
            stream.opening = Some(timed.metadata);
        }
    }

    /// Finds the streams of bursts that stop before the audio that carries them.
    pub fn finish(&mut self) {
        for ((track, _), stream) in &mut self.streams {
            let audio_end = self.audio_lengths.get(&(track.pid, track.port));
            let (Some(_), Some(audio_end), Some(end)) = (track.lane, audio_end, stream.end())
            else {
                continue;
            };
            let gap = audio_end - end;
            if gap > LOST_AFTER.as_secs_f64() {
                let place = Place { frame: stream.last.frame + 1, seconds: Some(end) };
                let describe = || format!("The metadata stops {gap:.3} s before the audio ends.");
                stream.dropouts.add(place, Place { seconds: Some(*audio_end), ..place }, describe);
            }
        }
    }

    pub fn has_several_streams_of_pcm(&self) -> bool {
        self.audio_lengths.len() > 1
    }

    /// The length of the longest PCM in seconds, if there is any.
    pub fn audio_length(&self) -> Option<f64> {
        self.audio_lengths.values().copied().reduce(f64::max)
    }
}

impl Stream {
    /// When its last frame ends, in seconds.
    pub fn end(&self) -> Option<f64> {
        Some(self.last.seconds? + self.last_length.unwrap_or(0.0))
    }

    /// Compares a frame with the one before it.
    fn look_for_dropout(&mut self, place: Place, event: Event<'_>) {
        let mut skipped = 0;
        if let Event::Rdd6 { frame, .. } = event
            && !event.is_repeat()
        {
            skipped = self.frame_counts.update(frame).missing_frames;
        }
        let allowed = match self.last_length {
            Some(length) => LATE_SHARE * length,
            None => LOST_AFTER.as_secs_f64(),
        };
        if let Some((end, now)) = self.end().zip(place.seconds)
            && now - end > allowed
        {
            let gap = now - end;
            let start = Place { frame: self.last.frame + 1, seconds: Some(end) };
            self.dropouts.add(start, place, || format!("No usable metadata comes for {gap:.3} s."));
        } else if place.seconds.is_none()
            && self.opening.is_some()
            && place.frame > self.last.frame + MAX_PICTURES_PER_FRAME
        {
            let start = Place { frame: self.last.frame + 1, seconds: None };
            let missing = place.frame - start.frame;
            self.dropouts
                .add(start, place, || format!("No usable metadata comes for {missing} frames."));
        } else if skipped != 0 {
            self.dropouts.add(place, place, || {
                let frames = text::counted(skipped.into(), "frame");
                format!("The frame count skips {frames}, as it does after a loss or a cut.")
            });
        }
    }
}

/// How long the frame of `event` lasts in seconds, if that is known.
fn length_of(event: Event<'_>) -> Option<f64> {
    let at_48_khz = |samples: Option<u64>| Some(samples? as f64 / f64::from(SAMPLE_RATE));
    let length = match event {
        Event::Rdd6 { frame, .. } => frame.rate()?.period().as_secs_f64(),
        Event::Pmd { samples, .. } => at_48_khz(samples)?,
        Event::Adm { document, samples, .. } => match document.frame_times() {
            Some((_, Some(duration))) => duration.seconds(),
            _ => at_48_khz(samples)?,
        },
        Event::Ac3 { period, .. } => Metadata::Ac3(period.clone()).coded_length()?.seconds(),
        Event::Mpegh { update, setups, .. } => {
            f64::from(update.samples) / f64::from(setups.first()?.config().sample_rate)
        }
        _ => return None,
    };
    (length.is_finite() && length > 0.0).then_some(length)
}

/// Turns `programs[0] dialnorm: -23 -> -24` into `programme 0 dialnorm (dB): -23 → -24`.
fn in_words(difference: &str) -> String {
    let Some((path, values)) = difference.split_once(": ") else { return difference.to_owned() };
    let mut words = Vec::new();
    for step in path.split(' ') {
        words.push(match step.split_once('[') {
            Some(("programs", id)) => format!("programme {}", id.trim_matches(['"', ']'])),
            Some((list, id)) => {
                format!("{} {}", label(list.trim_end_matches('s')), id.trim_matches(['"', ']']))
            }
            None => label(step),
        });
    }
    format!("{}: {}", words.join(" "), values.replace(" -> ", " → "))
}

/// The latest change of a stream, in words.
fn describe_change(history: &History) -> String {
    let Some(change) = history.changes.last() else { return String::new() };
    match change.differences.len() {
        1..=MAX_DIFFERENCES => {
            text::join(change.differences.iter().map(|each| in_words(each)), "; ")
        }
        _ => format!("It becomes: {}", change.summary),
    }
}
