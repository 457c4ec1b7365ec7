//! A static description of a stream.

use super::{Frame, State};

/// One frame with its whole description texts, as bmx's XML holds it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// The first frame of the stream. Its text characters are ignored.
    pub frame: Frame,
    /// Each programme's text, in printable ASCII. Missing or empty ones send none.
    pub descriptions: Vec<String>,
}

impl Document {
    /// The document for `frame`, with the texts that `state` has collected.
    pub fn new(mut frame: Frame, state: &State) -> Self {
        if let Some(segment) = frame.dolby_e_mut() {
            segment.description_text = Default::default();
        }
        let texts = state.programs.iter().map(|program| program.description.as_deref());
        let mut descriptions: Vec<_> = texts.map(|text| text.unwrap_or("").to_owned()).collect();
        if descriptions.iter().all(String::is_empty) {
            descriptions.clear();
        }
        Self { frame, descriptions }
    }

    /// What a receiver knows once it has the texts.
    pub fn state(&self) -> State {
        let text =
            |program| self.descriptions.get(program).filter(|text: &&String| !text.is_empty());
        State::of(&self.frame, |program| text(program).map(|text| text.as_str().into()))
    }

    /// The number of frames that spell out every text once.
    pub fn frames_per_text(&self) -> usize {
        let texts = self.descriptions.iter().filter(|text| !text.is_empty());
        texts.map(|text| text.len() + 2).max().unwrap_or(1)
    }
}
