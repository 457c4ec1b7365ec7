//! What an edit has set in each stream, and what it has left.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use crate::base::text;
use crate::file::history::MAX_LISTED;
use crate::file::stream_id::StreamId;
use crate::format::a52::{Changes, Field, FieldSet};
use crate::format::rdd6::Overrides;

#[derive(Default)]
pub(super) struct Tally {
    streams: BTreeMap<StreamId, Stream>,
}

#[derive(Default)]
pub(super) struct Stream {
    pub frames: u64,
    pub edited: u64,
    pub damaged: u64,
    pub protected: u64,
    /// The independent substreams of AC-3.
    pub programs: BTreeMap<u8, Program>,
    faults: BTreeSet<String>,
}

pub(super) struct Program {
    pub changes: Changes,
    /// The fields that some frame has, and those that some frame lacks.
    pub set: FieldSet,
    pub absent: FieldSet,
}

impl Stream {
    pub fn add_faults(&mut self, faults: impl IntoIterator<Item = impl Display>) {
        for fault in faults {
            if self.faults.len() < MAX_LISTED {
                self.faults.insert(fault.to_string());
            }
        }
    }

    fn sentences(self, overrides: &Overrides) -> Vec<String> {
        let mut sentences = Vec::from_iter(self.faults);
        for (id, Program { set, absent, .. }) in &self.programs {
            let never = absent.without(*set);
            let sometimes = absent.without(never);
            if !never.is_empty() {
                sentences
                    .push(format!("not set in programme {id}, whose frames lack them: {never}"));
            }
            if !sometimes.is_empty() {
                sentences.push(format!(
                    "set in programme {id} only where a frame has them: {sometimes}"
                ));
            }
        }
        for id in BTreeSet::from_iter(overrides.programs()) {
            if !self.programs.is_empty() && !self.programs.contains_key(&id) {
                sentences.push(format!("there is no programme {id}, counting from 0"));
            }
        }
        if self.protected > 0 {
            sentences.push(format!(
                "{} left alone, since the stream has EMDF (as Dolby Atmos does), whose protection \
                 an edit may break; --force edits it anyway",
                text::counted(self.protected as usize, "frame")
            ));
        }
        if self.damaged > 0 {
            let places = text::counted(self.damaged as usize, "place");
            sentences
                .push(format!("left as it is in {places}, where it is damaged or fails a CRC"));
        }
        sentences
    }
}

impl Tally {
    pub fn of(&mut self, id: StreamId) -> &mut Stream {
        self.streams.entry(id).or_default()
    }

    /// Whether a field has been set that containers keep a copy of.
    pub fn has_copied_fields(&self) -> bool {
        let mut programs = self.streams.values().flat_map(|stream| stream.programs.values());
        programs.any(|program| {
            program.set.contains(Field::Bsmod) || program.set.contains(Field::Dsurmod)
        })
    }

    /// What a field of one programme has been set to, in the stream that `is_it` picks.
    pub fn new_code(
        &self,
        is_it: impl Fn(&StreamId) -> bool,
        program: u8,
        field: Field,
    ) -> Option<u16> {
        let (_, stream) = self.streams.iter().find(|(id, _)| is_it(id))?;
        let program =
            stream.programs.get(&program).filter(|program| program.set.contains(field))?;
        program.changes.code_of(field)
    }

    /// The frames that were edited, and a sentence for all else, unless no stream was found.
    pub fn summarise(self, overrides: &Overrides) -> Option<(u64, Vec<String>)> {
        let (mut edited, mut left, mut is_found) = (0, Vec::new(), false);
        for (id, stream) in self.streams {
            is_found |= stream.frames > 0;
            edited += stream.edited;
            for sentence in stream.sentences(overrides) {
                left.push(if id == StreamId::default() {
                    sentence
                } else {
                    format!("{id}: {sentence}")
                });
            }
        }
        is_found.then_some((edited, left))
    }
}
