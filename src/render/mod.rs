//! Audio and its metadata to loudspeakers, by ITU-R BS.2127.
//!
//! The metadata becomes a scene, which `pan` gives gains and the mixer plays.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod bus;
pub(crate) mod curve;
mod decorrelator;
mod inputs;
pub(crate) mod loudness;
mod measurement;
mod mixer;

pub(crate) mod pan;
mod receiver;
pub(crate) mod samples;
pub(crate) mod scene;
mod stage;
#[cfg(test)]
mod tests;

pub(crate) use self::mixer::{Mixer, count_clipped};
use self::pan::Panner;
use self::receiver::Receiver;
use self::scene::Scene;
use crate::carriage::wave::Format;
use crate::convert::Losses;

pub use self::measurement::Measurement;
pub use crate::room::{Choice, Downmix, Layout};
use crate::stream::{Metadata, TimedMetadata};
use crate::{Error, Result};

/// A mixer that follows a stream's metadata.
pub(crate) struct Renderer {
    pub mixer: Mixer,
    layout: Layout,
    format: Format,
    choice: Choice,
    playing: Option<TimedMetadata>,
    /// The notes of the latest scene, and those of them that have not been taken.
    notes: Vec<String>,
    new_notes: Vec<String>,
}

impl Renderer {
    /// With a downmix in `choice`, `layout` must be stereo.
    pub fn new(layout: Layout, format: Format, choice: Choice) -> Self {
        Self {
            mixer: Mixer::new(layout, format),
            layout,
            format,
            choice,
            playing: None,
            notes: Vec::new(),
            new_notes: Vec::new(),
        }
    }

    pub fn has_metadata(&self) -> bool {
        self.playing.is_some()
    }

    /// Follows `timed` from the next sample on, which is `elapsed` samples into it. Returns why
    /// anything is left out, when that is first known.
    pub fn follow(&mut self, timed: &TimedMetadata, elapsed: i64) -> Vec<Error> {
        let position = timed.position.nearest_sample(self.format.rate) + elapsed;
        let known = self.playing.replace(timed.clone());
        if known.is_some_and(|known| {
            known.metadata.is(&timed.metadata) && known.data_channels == timed.data_channels
        }) && !timed.metadata.has_updates()
        {
            *self.mixer.position() = position;
            return Vec::new();
        }
        self.restage(position)
    }

    /// What has been found to be described and not heard since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new_notes)
    }

    pub fn choose(&mut self, choice: &Choice) -> Vec<Error> {
        if self.choice == *choice {
            return Vec::new();
        }
        self.choice = choice.clone();
        let position = *self.mixer.position();
        self.restage(position)
    }

    fn restage(&mut self, position: i64) -> Vec<Error> {
        let Some(timed) = &self.playing else { return Vec::new() };
        let mut scene = self
            .scene_of(&timed.metadata)
            .unwrap_or_else(|error| Scene { faults: vec![error], ..Scene::default() });
        scene.keep_to_audio(self.format.channels, |track| {
            track < 128 && timed.data_channels >> track & 1 == 1
        });
        let faults = std::mem::take(&mut scene.faults);
        if scene.notes != self.notes {
            self.notes = std::mem::take(&mut scene.notes);
            self.new_notes.clone_from(&self.notes);
        }
        self.mixer.play(scene, position);
        faults
    }

    fn scene_of(&self, metadata: &Metadata) -> Result<Scene> {
        let is_folded = self.choice.downmix.is_some();
        let panner = Panner::of(if is_folded { Layout::SURROUND } else { self.layout });
        if let Metadata::Adm(document) = metadata {
            let mut scene = Scene::of_adm(document, &self.choice, panner, self.format.rate)?;
            let programme = document.programme(self.choice.programme.as_deref())?;
            scene.receiver = Receiver::of_adm(programme, &self.choice, &mut scene.notes);
            return Ok(scene);
        }
        let model = metadata.to_pmd(&mut Losses::default())?;
        let presentation = model.choose(self.choice.programme.as_deref())?;
        let mut scene = Scene::of_pmd(&model, presentation, panner);
        scene.receiver = Receiver::of_pmd(&model, presentation, &self.choice, &mut scene.notes);
        Ok(scene)
    }
}
