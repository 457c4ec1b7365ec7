//! Follows a stream from frame to frame.

use std::sync::Arc;

use super::description::Assembler;
use super::dolby_e::MAX_PROGRAMS;
use super::steady::Places;
use super::{Frame, Payload, State};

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
    /// What `state` was made of, but for the texts and the sync segment.
    settings: Vec<Payload>,
    /// The [standing bytes](Places::standing) of a frame with those settings, if its bytes were given.
    standing: Option<[Vec<u8>; 2]>,
}

impl Tracker {
    /// Takes the next frame. Frames marked as duplicates must be left out.
    pub fn update(&mut self, frame: &Frame) -> Update {
        self.follow(frame, None)
    }

    /// As [`Self::update`], and quicker: the frame's `bytes` are compared in place of its fields.
    pub(crate) fn update_with_bytes(&mut self, frame: &Frame, bytes: &[u8]) -> Update {
        self.follow(frame, Places::of(frame, bytes).map(|places| places.standing(bytes)))
    }

    fn follow(&mut self, frame: &Frame, standing: Option<[&[u8]; 2]>) -> Update {
        let previous = self.frame_count.replace(frame.frame_count());
        let step = previous.map_or(1, |previous| frame.frame_count().wrapping_sub(previous));

        if frame.header().map(|header| header.program_config) != self.state.program_config {
            self.texts = Default::default();
        }
        let characters = frame.dolby_e().map(|segment| segment.description_text);
        let mut has_new_text = false;
        for (text, character) in self.texts.iter_mut().zip(characters.unwrap_or_default()) {
            // A count that stands still says nothing about lost characters.
            if step > 1 {
                text.interrupt();
            }
            has_new_text |= text.push(character);
        }
        let missing_frames = step.wrapping_sub(1);
        let is_standing =
            standing.zip(self.standing.as_ref()).is_some_and(|(new, old)| new == *old);
        if !is_standing {
            self.standing = standing.map(|parts| parts.map(<[u8]>::to_vec));
        }
        if previous.is_some() && !has_new_text && self.has_settings_of(frame, is_standing) {
            return Update { changed: false, missing_frames };
        }
        self.settings.clear();
        self.settings.extend(frame.payloads());

        let state = State::of(frame, |program| self.texts[program].text.clone());
        let changed = previous.is_none() || state != *self.state;
        if changed {
            self.state = Arc::new(state);
        }
        Update { changed, missing_frames }
    }

    /// Whether `frame` differs from the one that `state` was made of only in what is no setting.
    ///
    /// If it `is_standing`, only its first segment may differ.
    fn has_settings_of(&self, frame: &Frame, is_standing: bool) -> bool {
        let compared = if is_standing { 1 } else { usize::MAX };
        let mut known = self.settings.iter().take(compared);
        for payload in frame.payloads().take(compared) {
            let is_same = match (payload, known.next()) {
                (Payload::DolbyEComplete(new), Some(Payload::DolbyEComplete(old))) => {
                    new.essential == old.essential
                }
                (new, old) => Some(new) == old,
            };
            if !is_same {
                return false;
            }
        }
        let sync = frame.subframes[0].sync;
        known.next().is_none()
            && sync.originator_id == self.state.originator_id
            && sync.revision_id == self.state.revision_id
    }

    /// The state after the latest frame.
    pub fn state(&self) -> &Arc<State> {
        &self.state
    }
}
