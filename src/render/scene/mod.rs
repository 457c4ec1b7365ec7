//! What the mixer plays: tracks, each with where it is heard from time to time.

mod adm;
mod pmd;
pub(crate) mod unheard;

use std::ops::Range;

use super::pan::{Gains, Panner};
use super::receiver::Receiver;
use crate::Error;
use crate::format::adm::{ObjectBlock, Screen};

/// The longest delay in samples: a second at the highest usual rate.
const MAX_DELAY: usize = 192_000;
const MAX_VOICES: usize = 4096;

/// Times are samples of the metadata's own time.
#[derive(Default)]
pub(crate) struct Scene {
    pub voices: Vec<Voice>,
    pub screen: Screen,
    pub receiver: Receiver,
    /// Why something is left out.
    pub faults: Vec<Error>,
    /// What is silent as the document says, though its author can hardly have meant that.
    pub notes: Vec<String>,
}

pub(crate) struct Voice {
    /// What to call it in a message.
    pub name: String,
    pub tap: Tap,
    /// The cues in order, without overlap. Between cues the voice is silent.
    pub cues: Vec<Cue>,
}

/// A track, from 0, as it was some samples ago.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tap {
    pub track: usize,
    pub delay: usize,
}

pub(crate) struct Cue {
    pub span: Range<i64>,
    /// When the gains move from those of the cue before, which need not be on whole samples.
    pub ramp: Range<f64>,
    pub aim: Aim,
}

/// Objects are panned when their time comes, since a film has a million blocks.
pub(crate) enum Aim {
    Fixed(Gains),
    Object(ObjectBlock),
}

impl Aim {
    /// The direct and the diffuse gains.
    pub fn gains(&self, panner: &Panner, screen: Screen) -> [Gains; 2] {
        match self {
            Self::Fixed(gains) => [*gains, Gains::default()],
            Self::Object(block) => panner.object(block, screen),
        }
    }
}

impl Scene {
    /// Takes out the voices whose tracks are not among `channels`, or hold data.
    pub fn keep_to_audio(&mut self, channels: usize, holds_data: impl Fn(usize) -> bool) {
        self.voices.retain(|Voice { name, tap, .. }| {
            let fault = match tap.track {
                track if track >= channels => format!("the audio has only {channels}"),
                track if holds_data(track) => "that carries data".into(),
                _ => return true,
            };
            self.faults.push(crate::error::error!(
                Malformed,
                "{name} is on track {}, and {fault}",
                tap.track + 1
            ));
            false
        });
    }

    fn add(&mut self, name: impl ToString, tap: Tap, cues: Vec<Cue>) -> crate::Result<()> {
        crate::error::ensure!(
            self.voices.len() < MAX_VOICES,
            Limit,
            "over {MAX_VOICES} channels play"
        );
        self.voices.push(Voice { name: name.to_string(), tap, cues });
        Ok(())
    }
}
