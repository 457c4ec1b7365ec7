//! What is said about each setup of a stream. Deriving it costs as much as a hundred access units.

use std::collections::VecDeque;
use std::sync::Arc;

use super::settings::{Command, Settings, Wanted};
use crate::format::mpegh::{Descriptor, DescriptorKind, RECENT_SETUPS, Setup};
use crate::meta::MpeghMetaWriter;

pub struct Description {
    /// That of the main stream comes first, and is always there.
    pub setups: Vec<Arc<Setup>>,
    pub kinds: Vec<DescriptorKind>,
    /// What the descriptors had no room for.
    pub dropped: Vec<String>,
    pub writer: MpeghMetaWriter,
}

/// Derives descriptions, and keeps the latest for when their setups return.
#[derive(Default)]
pub struct Descriptions {
    settings: Settings,
    command: Option<Arc<Command>>,
    current: Option<Description>,
    /// Whether `current` was made for other settings or another command.
    is_stale: bool,
    earlier: VecDeque<Description>,
}

impl Descriptions {
    pub fn current(&self) -> Option<&Description> {
        self.current.as_ref()
    }

    /// Whether [`Self::follow`] has work to do even if the setups are the same.
    pub fn is_stale(&self) -> bool {
        self.is_stale || self.current.is_none()
    }

    pub fn set_settings(&mut self, settings: Settings) {
        self.is_stale |= self.settings != settings;
        self.settings = settings;
    }

    pub fn set_command(&mut self, command: Option<Arc<Command>>) {
        self.command = command;
        self.is_stale = true;
    }

    /// Makes the description of `setups` current. Returns whether it says anything new.
    pub fn follow(&mut self, setups: &[Arc<Setup>]) -> bool {
        if self.is_stale {
            self.earlier.clear();
        }
        let is_theirs = |known: &Description| {
            known.setups.iter().map(Arc::as_ptr).eq(setups.iter().map(Arc::as_ptr))
        };
        let known = self.earlier.iter().position(is_theirs).and_then(|at| self.earlier.remove(at));
        let Some(new) = known.or_else(|| self.derive(setups)) else { return false };
        let is_new =
            self.current().is_none_or(|old| old.writer.digest.json != new.writer.digest.json);
        if let Some(old) = self.current.replace(new)
            && !self.is_stale
        {
            self.earlier.truncate(RECENT_SETUPS - 1);
            self.earlier.push_front(old);
        }
        self.is_stale = false;
        is_new
    }

    fn derive(&self, setups: &[Arc<Setup>]) -> Option<Description> {
        let main = setups.first()?;
        let mut dropped = Vec::new();
        let derivation = self.settings.derivation(self.command.as_deref());
        let mut descriptors = derivation.descriptors(main, &mut dropped);
        if setups.len() > 1 && self.settings.descriptors.contains(Wanted::MULTI_STREAM) {
            let merged: Vec<_> = setups.iter().map(|setup| &**setup).collect();
            descriptors.extend(Descriptor::multi_stream(main, &merged));
            descriptors.sort_by_key(Descriptor::kind);
        }
        Some(Description {
            setups: setups.to_vec(),
            kinds: descriptors.iter().map(Descriptor::kind).collect(),
            dropped,
            writer: MpeghMetaWriter::new(main, &descriptors),
        })
    }
}
