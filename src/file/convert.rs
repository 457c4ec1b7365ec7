//! A file's metadata in another form.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Arc;

use super::event::{Event, Place, Track};
use super::{Container, Source};
use crate::error::error;
use crate::format::rdd6::{Document, Frame, State, Tracker};
use crate::{Result, text};

/// A form to convert to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The RDD 6 serial stream.
    Rdd6,
    /// RDD 6 in the XML dialect of bmx.
    Rdd6Xml,
}

impl Target {
    /// The targets, with the names that the command knows them by.
    pub const ALL: &[(Self, &str)] = &[(Self::Rdd6, "rdd6"), (Self::Rdd6Xml, "rdd6-xml")];

    /// The target that a file name's extension suggests for this kind of input.
    pub fn for_extension(extension: &str, _input: Container) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "rdd6" => Some(Self::Rdd6),
            "xml" => Some(Self::Rdd6Xml),
            _ => None,
        }
    }
}

/// What to convert to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conversion {
    /// The form.
    pub target: Target,
    /// The length of a stream made from a document. Without it, every text is spelt once.
    pub frames: Option<u64>,
}

impl Conversion {
    /// A conversion with no options.
    pub fn to(target: Target) -> Self {
        Self { target, frames: None }
    }
}

impl Source<'_> {
    /// Writes the first selected stream of metadata, and returns what the output does not hold.
    pub fn convert(
        &mut self,
        conversion: &Conversion,
        output: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let mut converter = Converter::default();
        self.read(&mut |place, event| converter.take(place, event, conversion, output))?;
        converter.finish(output)
    }
}

#[derive(Default)]
struct Converter {
    track: Option<Track>,
    other_tracks: BTreeSet<Track>,
    damaged: u64,
    first_damage: String,
    snapshot: Snapshot,
}

impl Converter {
    fn take(
        &mut self,
        place: Place,
        event: Event<'_>,
        conversion: &Conversion,
        output: &mut dyn Write,
    ) -> Result<()> {
        match event {
            Event::Packet { .. } => {}
            Event::Damage { track, error, .. } => {
                self.damaged += 1;
                if self.damaged == 1 {
                    self.first_damage = track.locate(place, error).to_string();
                }
            }
            _ if *self.track.get_or_insert(event.track()) != event.track() => {
                self.other_tracks.insert(event.track());
            }
            Event::Rdd6 { received: Some(received), .. } if !received.is_new => {}
            Event::Rdd6 { frame, .. } => match conversion.target {
                Target::Rdd6 => output.write_all(&frame.to_bytes()?)?,
                Target::Rdd6Xml => self.snapshot.take(place, frame),
            },
            Event::Rdd6Document(document) => match conversion.target {
                Target::Rdd6 => {
                    let frames = conversion.frames.unwrap_or(document.frames_per_text() as u64);
                    for (_, frame) in (0..frames).zip(document.playout()) {
                        output.write_all(&frame.to_bytes()?)?;
                    }
                }
                Target::Rdd6Xml => output.write_all(document.to_xml()?.as_bytes())?,
            },
        }
        Ok(())
    }

    fn finish(self, output: &mut dyn Write) -> Result<Vec<String>> {
        self.track.ok_or_else(|| error!(NotFound, "no audio metadata found"))?;
        let mut losses = self.snapshot.write(output)?;
        if self.damaged > 0 {
            losses.push(format!(
                "what was damaged, in {} places, first at {}",
                self.damaged, self.first_damage
            ));
        }
        if !self.other_tracks.is_empty() {
            losses.push(format!("the other streams: {}", text::join(&self.other_tracks, "; ")));
        }
        Ok(losses)
    }
}

/// The first frame of a stream, with the texts that follow it.
#[derive(Default)]
struct Snapshot {
    first: Option<Frame>,
    state: Arc<State>,
    tracker: Tracker,
    first_change: Option<Place>,
    has_moving_gains: bool,
}

impl Snapshot {
    fn take(&mut self, place: Place, frame: &Frame) {
        let first = self.first.get_or_insert_with(|| frame.clone());
        let gains = |frame: &Frame| -> Vec<_> {
            frame
                .payloads()
                .filter_map(|payload| payload.dolby_digital())
                .map(|half| (half.compr, half.dynrng))
                .collect()
        };
        self.has_moving_gains |= self.first_change.is_none() && gains(first) != gains(frame);
        if self.tracker.update(frame).changed && self.first_change.is_none() {
            let known = |program: usize| self.state.programs.get(program)?.description.clone();
            let latest = self.tracker.state();
            let with_texts = State::of(first, |id| {
                known(id).or_else(|| latest.programs.get(id)?.description.clone())
            });
            match with_texts == **latest {
                true => self.state = latest.clone(),
                false => self.first_change = Some(place),
            }
        }
    }

    fn write(self, output: &mut dyn Write) -> Result<Vec<String>> {
        let Some(first) = self.first else { return Ok(Vec::new()) };
        let has_nulls = first.leading_nulls + first.null_fill > 0;
        let characters =
            first.dolby_e().map(|segment| segment.description_text).unwrap_or_default();
        let mut texts = self.state.programs.iter().zip(characters);
        let has_part_of_text =
            texts.any(|(program, character)| character != 0 && program.description.is_none());
        output.write_all(Document::new(first, &self.state).to_xml()?.as_bytes())?;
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
