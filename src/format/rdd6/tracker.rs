//! Follows a stream from frame to frame.

use std::sync::Arc;

use super::description::Assembler;
use super::dolby_e::MAX_PROGRAMS;
use super::{Frame, State};

/// What a frame brought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// Whether the [`State`] differs from that of the frame before.
    pub changed: bool,
    /// The frames that `frame_count` skipped, modulo 65536.
    pub missing_frames: u16,
}

/// Assembles description texts, watches `frame_count`, and keeps the stream's [`State`].
#[derive(Debug, Default)]
pub struct Tracker {
    state: Arc<State>,
    texts: [Assembler; MAX_PROGRAMS],
    frame_count: Option<u16>,
}

impl Tracker {
    /// Takes the next frame. Frames marked as duplicates must be left out.
    pub fn update(&mut self, frame: &Frame) -> Update {
        let previous = self.frame_count.replace(frame.frame_count());
        let step = previous.map_or(1, |previous| frame.frame_count().wrapping_sub(previous));

        if frame.header().map(|header| header.program_config) != self.state.program_config {
            self.texts = Default::default();
        }
        let characters = frame.dolby_e().map(|segment| segment.description_text);
        for (text, character) in self.texts.iter_mut().zip(characters.unwrap_or_default()) {
            // A count that stands still says nothing about lost characters.
            if step > 1 {
                text.interrupt();
            }
            text.push(character);
        }

        let state = State::of(frame, |program| self.texts[program].text.clone());
        let changed = previous.is_none() || state != *self.state;
        if changed {
            self.state = Arc::new(state);
        }
        Update { changed, missing_frames: step.wrapping_sub(1) }
    }

    /// The state after the latest frame.
    pub fn state(&self) -> &Arc<State> {
        &self.state
    }
}
