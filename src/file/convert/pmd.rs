//! Writing PMD.

use std::io::Write;

use super::output::{Output, wrong_format};
use crate::Result;
use crate::error::error;
use crate::file::event::Event;
use crate::file::stream_id::Place;
use crate::format::pmd::{Key, Model, Set};

/// The first frame of a stream, with what its carousel goes on to bring.
#[derive(Default)]
pub(super) struct Snapshot {
    model: Option<Model>,
    first_change: Option<Place>,
}

impl Output for Snapshot {
    fn take(&mut self, place: Place, event: Event<'_>, _: &mut dyn Write) -> Result<()> {
        let later = match event {
            Event::Pmd { model, .. } if self.first_change.is_none() => model,
            Event::Pmd { .. } | Event::PmdSet { .. } => return Ok(()),
            _ => return Err(wrong_format("PMD")),
        };
        let Some(first) = &mut self.model else {
            self.model = Some(later.clone());
            return Ok(());
        };
        let mut settled = first.clone();
        settled.apply_updates();
        if !settled.is_part_of(later)
            || settled.objects != later.objects
            || !later.updates.is_empty()
        {
            self.first_change = Some(place);
        }
        if settled.is_part_of(later) {
            let Model { objects, updates, identity, loudness, .. } =
                std::mem::replace(first, later.clone());
            first.objects = objects;
            first.updates = updates;
            first.identity = identity;
            first.loudness.splice(..loudness.len(), loudness);
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut dyn Write) -> Result<Vec<String>> {
        self.model.as_ref().ok_or_else(|| error!(NotFound, "there is no whole frame of PMD"))?;
        Ok(Vec::new())
    }
}

#[derive(Default)]
pub(super) struct Xml(Snapshot);

impl Output for Xml {
    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        self.0.take(place, event, output)
    }

    fn finish(&mut self, output: &mut dyn Write) -> Result<Vec<String>> {
        let mut losses = self.0.finish(output)?;
        let model = self.0.model.take().unwrap_or_default();
        let xml = model.to_xml();
        let mut kept = Model::from_xml(&xml)
            .map_err(|error| error.at("the XML dialect cannot hold this model"))?;
        output.write_all(xml.as_bytes())?;

        if model.substream_names.is_empty() {
            kept.substream_names.clear();
        }
        let kept = set_with_sorted_names(kept);
        let all = set_with_sorted_names(model.clone());
        let lost = all.payloads().filter(|&payload| !kept.payloads().any(|other| other == payload));
        losses.extend(lost.map(|payload| format!("the {} payload as it is", payload.name())));
        losses.extend(model.unknown.iter().map(|(tag, _)| format!("the unknown item {tag:#x}")));
        if model.key != Key::Smpte {
            losses.push("the private key".into());
        }
        if let Some(place) = self.0.first_change {
            losses.push(format!("the changes from {place} on: a document is one frame"));
        }
        Ok(losses)
    }
}

/// XML has each name inside what it names, and so in another order.
fn set_with_sorted_names(mut model: Model) -> Set {
    model.presentation_names.sort_by_key(|entry| (entry.presentation, entry.language));
    model.element_names.sort_by_key(|entry| entry.element);
    model.to_set()
}

/// One set for a stream that never changes, and otherwise one for each frame.
pub(super) struct Klv {
    first: Option<Model>,
    has_changes: bool,
}

impl Klv {
    pub fn after(first_pass: Snapshot) -> Self {
        Self { first: first_pass.model, has_changes: first_pass.first_change.is_some() }
    }
}

impl Output for Klv {
    fn take(&mut self, _: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Event::Pmd { model, .. } = event else { return Ok(()) };
        match self.first.take() {
            Some(first) => output.write_all(&first.to_set().to_filled_bytes()?)?,
            None if self.has_changes => output.write_all(&model.to_set().to_filled_bytes()?)?,
            None => {}
        }
        Ok(())
    }
}

/// Every good set again, with its own tags and order.
pub(super) struct Sets;

impl Output for Sets {
    fn take(&mut self, _: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Event::PmdSet { set, .. } = event else { return Ok(()) };
        Ok(output.write_all(&set.to_filled_bytes()?)?)
    }
}
