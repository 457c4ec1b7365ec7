//! The PMT descriptors that a file's MPEG-H should have.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Source;
use super::event::{Event, not_found};
use super::history::MAX_LISTED;
use crate::Result;
use crate::format::mpegh::{Derivation, Descriptor, Setup};

/// The descriptors of one stream, from one access unit on.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Derived {
    /// The stream and the place, for people.
    pub place: String,
    /// The descriptors, in order of their tags.
    pub descriptors: Vec<Descriptor>,
    /// What they leave out.
    pub dropped: Vec<String>,
}

impl Source<'_> {
    /// Derives the descriptors for each setup of each stream of MPEG-H.
    pub fn descriptors(&mut self, derivation: &Derivation) -> Result<Vec<Derived>> {
        let (mut found, mut first, mut note) = (Vec::new(), BTreeMap::<_, Arc<Setup>>::new(), None);
        self.read(&mut |place, event| {
            match event {
                Event::Note(text) => note = Some(text.to_owned()),
                Event::Mpegh { track, update, setups, signalled }
                    if update.changed && found.len() < MAX_LISTED =>
                {
                    let program = signalled.map(|signalled| signalled.program);
                    for setup in setups {
                        first.entry((program, setup.stream())).or_insert_with(|| setup.clone());
                        found.push((program, track.at(place), setup.clone()));
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        let derive = |(program, place, setup): (Option<u16>, String, Arc<Setup>)| {
            let mut dropped = Vec::new();
            let mut descriptors = derivation.descriptors(&setup, &mut dropped);
            let streams: Vec<_> = first
                .iter()
                .filter(|(key, _)| key.0 == program)
                .map(|(_, setup)| &**setup)
                .collect();
            // Where the other streams are is not something that one stream can say.
            descriptors
                .extend(Descriptor::multi_stream(&setup, &streams).filter(|_| streams.len() > 1));
            descriptors.sort_by_key(Descriptor::kind);
            Derived { place, descriptors, dropped }
        };
        Some(found.into_iter().map(derive).collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
            .ok_or_else(|| not_found("MPEG-H", note.as_deref()))
    }
}
