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

/// A setup, and where it comes into force.
struct FoundSetup {
    program: Option<u16>,
    place: String,
    setup: Arc<Setup>,
}

impl Source<'_> {
    /// Derives the descriptors for each setup of each stream of MPEG-H.
    pub fn descriptors(&mut self, derivation: &Derivation) -> Result<Vec<Derived>> {
        let mut found = Vec::new();
        // The first setup of each stream, by programme and stream number.
        let mut first = BTreeMap::<_, Arc<Setup>>::new();
        let mut note = None;
        self.read(&mut |place, event| {
            match event {
                Event::Note(text) => note = Some(text.to_owned()),
                Event::Mpegh { track, update, setups, signalled }
                    if update.changed && found.len() < MAX_LISTED =>
                {
                    let program = signalled.map(|signalled| signalled.program);
                    for setup in setups {
                        first.entry((program, setup.stream())).or_insert_with(|| setup.clone());
                        found.push(FoundSetup {
                            program,
                            place: track.at(place),
                            setup: setup.clone(),
                        });
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        let derive = |FoundSetup { program, place, setup }| {
            let mut dropped = Vec::new();
            let mut descriptors = derivation.descriptors(&setup, &mut dropped);
            let streams: Vec<_> = first
                .iter()
                .filter(|((its_program, _), _)| *its_program == program)
                .map(|(_, setup)| &**setup)
                .collect();
            // A multi-stream descriptor needs the programme's other streams to be in the file.
            if streams.len() > 1 {
                descriptors.extend(Descriptor::multi_stream(&setup, &streams));
            }
            descriptors.sort_by_key(Descriptor::kind);
            Derived { place, descriptors, dropped }
        };
        if found.is_empty() {
            return Err(not_found("MPEG-H", note.as_deref()));
        }
        Ok(found.into_iter().map(derive).collect())
    }
}
