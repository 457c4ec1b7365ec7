//! Builds each frame's model from its sets.
//!
//! Nothing on the wire marks the start of a frame. Beds and objects go first in each, so one
//! starts with a set that has them, if it repeats an id or if the set before had none.

use super::carousel::{self, Ages, Turn};
use super::kinds::{Kinds, element_ids};
use super::set::MAX_SET;
use super::{
    Bed, EncoderParameters, Headphone, Identity, Item, Model, Object, Payload, Presentation, Set,
    Substream, Update,
};
use crate::error::error;
use crate::{Error, Result};

/// Entries of one type in one frame beyond this many are ignored. Ids end at 4095.
const MAX_ENTRIES: usize = 16384;

/// What is sent anew in every frame.
#[derive(Debug, Default, Clone)]
struct Structure {
    kinds: Kinds,
    beds: Vec<Bed>,
    objects: Vec<Object>,
    presentations: Vec<Presentation>,
    headphones: Vec<Headphone>,
    updates: Vec<Update>,
    substream: Option<Substream>,
}

impl Structure {
    fn size(&self) -> usize {
        self.beds.len() + self.objects.len() + self.presentations.len() + self.headphones.len()
    }

    fn is_resolved(&self) -> bool {
        let mut elements =
            self.presentations.iter().flat_map(|presentation| &presentation.elements);
        !self.presentations.is_empty() && elements.all(|&id| self.kinds.is_bed(id).is_some())
    }

    fn put_into(mut self, model: &mut Model) {
        self.updates.sort_by_key(|update| update.time);
        model.beds = self.beds;
        model.objects = self.objects;
        model.presentations = self.presentations;
        model.headphones = self.headphones;
        model.updates = self.updates;
        model.substream = self.substream;
    }
}

/// Follows a stream of sets. Names, loudness and encoder parameters stay while they keep coming.
#[derive(Debug, Default)]
pub struct Accumulator {
    model: Model,
    frame: Option<Structure>,
    /// Whether the latest set had beds or objects.
    had_elements: bool,
    is_damaged: bool,
    /// The size of the last frame's structure, and of one that was doubted since.
    size: usize,
    doubted_size: Option<usize>,
    turn: Turn,
    ages: [Ages; 8],
    /// At most one, kept like a carousel's entry so that a lost burst does not remove it.
    identity: Vec<Identity>,
    timestamp_step: u64,
    has_reported_cut: bool,
}

impl Model {
    /// The model in a set that holds a whole one.
    pub fn from_set(set: &Set) -> Self {
        let mut accumulator =
            Accumulator { frame: Some(Structure::default()), ..Accumulator::default() };
        accumulator.push(set.clone());
        accumulator.force_end_of_frame();
        accumulator.model
    }
}

impl Accumulator {
    /// Reads a set, knowing the elements of the frame so far.
    pub fn parse(&self, bytes: &[u8]) -> Result<Set> {
        Set::parse_after(bytes, |id| self.frame.as_ref()?.kinds.is_bed(id))
    }

    /// Whether `set` is the first of a frame, so that [`Self::end_frame`] must come before it.
    pub fn starts_frame(&self, set: &Set) -> bool {
        let mut ids = set.payloads().flat_map(element_ids).peekable();
        let Some(frame) = self.frame.as_ref().filter(|_| self.had_elements) else {
            return ids.peek().is_some();
        };
        ids.any(|(id, _)| frame.kinds.is_bed(id).is_some())
    }

    /// Adds a set to the frame. Outside a frame only its carousel entries are kept.
    pub fn push(&mut self, set: Set) {
        self.limit_memory();
        self.had_elements = set.has_elements();
        let mut stray = Structure::default();
        let frame = match &mut self.frame {
            None if !self.had_elements => &mut stray,
            frame => frame.get_or_insert_default(),
        };
        let model = &mut self.model;
        let turn = &mut self.turn;
        let [parameters, turnarounds, loudness, titles, names, substreams, unknown, identity] =
            &mut self.ages;
        let foreign = set.foreign_items().map(|(tag, data)| (tag, data.to_vec()));
        unknown.update(&mut model.unknown, foreign, |&(tag, _)| tag, turn);
        model.key = set.key;
        if let Some(configuration) = set.configuration {
            model.configuration = configuration;
        }
        for item in set.items {
            let Item::Payload(_, payload) = item else { continue };
            frame.kinds.note(&payload);
            match payload {
                Payload::Version(versions) => {
                    model.version = versions.first().copied().unwrap_or(model.version)
                }
                Payload::Beds(entries) => extend(&mut frame.beds, entries, turn),
                Payload::Objects(entries) => extend(&mut frame.objects, entries, turn),
                Payload::Presentations(entries) => extend(&mut frame.presentations, entries, turn),
                Payload::Headphones(entries) => extend(&mut frame.headphones, entries, turn),
                Payload::Updates(entries) => extend(&mut frame.updates, entries, turn),
                Payload::Substream(entries) => frame.substream = entries.first().copied(),
                Payload::Identity(entries) => {
                    identity.update(&mut self.identity, entries, |_| (), turn)
                }
                Payload::EncoderParameters(entries) => {
                    if frame.presentations != model.presentations && frame.is_resolved() {
                        parameters.settle();
                    }
                    update_parameters(parameters, &mut model.encoder_parameters, entries, turn);
                }
                Payload::Turnarounds(entries) => {
                    turnarounds.update(&mut model.turnarounds, entries, |entry| entry.id, turn)
                }
                Payload::Loudness(entries) => {
                    loudness.update(&mut model.loudness, entries, |entry| entry.presentation, turn)
                }
                Payload::PresentationNames(entries) => {
                    titles.update(
                        &mut model.presentation_names,
                        entries,
                        |entry| (entry.presentation, entry.language),
                        turn,
                    );
                }
                Payload::ElementNames(entries) => {
                    names.update(&mut model.element_names, entries, |entry| entry.element, turn)
                }
                Payload::SubstreamNames(entries) => substreams.update(
                    &mut model.substream_names,
                    entries,
                    |entry| entry.substream,
                    turn,
                ),
            }
        }
    }

    /// Says once that the latest set, or what was kept before it, has been cut at a limit.
    pub(crate) fn take_cut(&mut self) -> Option<Error> {
        if !self.turn.is_cut || std::mem::replace(&mut self.has_reported_cut, true) {
            return None;
        }
        Some(error!(
            Limit,
            "entries are left out: a carousel is kept up to {} of a type and {MAX_SET} bytes",
            carousel::MAX_ENTRIES
        ))
    }

    /// Notes that a set of this frame was lost.
    pub fn note_damage(&mut self) {
        self.is_damaged = true;
    }

    /// Whether no set of this frame is known to be lost.
    pub(crate) fn is_intact(&self) -> bool {
        !self.is_damaged
    }

    /// Whether the frame so far has all that the one before had, and every element it refers to.
    pub(crate) fn looks_whole(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.is_resolved() && frame.size() >= self.size)
    }

    /// Ends the frame and returns its model, unless it has none or lacks some of it.
    ///
    /// A frame that looks incomplete is believed when the next looks the same.
    pub fn end_frame(&mut self) -> Option<&Model> {
        let is_damaged = std::mem::take(&mut self.is_damaged);
        let frame = self.frame.take()?;
        let is_suspect = match self.size {
            0 => is_damaged || !frame.is_resolved(),
            size => frame.size() < size && (is_damaged || !frame.is_resolved()),
        };
        if is_suspect && self.doubted_size.replace(frame.size()) != Some(frame.size()) {
            return None;
        }
        self.turn.has_news |= is_damaged;
        Some(self.accept(frame))
    }

    /// Ends the frame, and returns its model however it looks.
    pub(crate) fn force_end_of_frame(&mut self) -> Option<&Model> {
        self.is_damaged = false;
        self.frame.take().map(|frame| self.accept(frame))
    }

    /// The model with the frame so far, which goes on.
    pub(crate) fn peek(&self) -> Option<Model> {
        let mut model = Model { identity: self.identity.first().cloned(), ..self.model.clone() };
        self.frame.clone()?.put_into(&mut model);
        Some(model)
    }

    /// Starts afresh if so much is kept that no set could hold the model.
    fn limit_memory(&mut self) {
        let Model {
            presentation_names,
            element_names,
            substream_names,
            encoder_parameters,
            turnarounds,
            loudness,
            unknown,
            ..
        } = &self.model;
        let outputs = turnarounds.iter().flat_map(|entry| entry.outputs());
        let frame = self.frame.iter();
        let sizes = (presentation_names.iter().map(|entry| entry.name.as_bytes().len()))
            .chain(element_names.iter().map(|entry| entry.name.as_bytes().len()))
            .chain(substream_names.iter().map(|entry| entry.name.as_bytes().len()))
            .chain(encoder_parameters.iter().map(|entry| entry.presentations.len()))
            .chain(outputs.map(|output| output.presentations.len()))
            .chain(loudness.iter().flat_map(|entry| &entry.extension).map(|bits| bits.len() / 8))
            .chain(unknown.iter().map(|(_, data)| data.len()))
            .chain(frame.clone().flat_map(|frame| &frame.beds).map(|bed| bed.routes.len()))
            .chain(frame.flat_map(|frame| &frame.presentations).map(|entry| entry.elements.len()));
        if sizes.sum::<usize>() > MAX_SET {
            let has_reported_cut = self.has_reported_cut;
            *self = Self { has_reported_cut, ..Self::default() };
            self.turn.is_cut = true;
        }
    }

    fn accept(&mut self, frame: Structure) -> &Model {
        self.size = frame.size();
        self.doubted_size = None;
        let kinds = frame.kinds.clone();
        frame.put_into(&mut self.model);
        let model = &mut self.model;
        let turn = std::mem::take(&mut self.turn);
        let [parameters, turnarounds, loudness, titles, names, substreams, unknown, identity] =
            &mut self.ages;

        if let (Some(new), Some(old)) = (self.identity.first_mut(), &model.identity) {
            if identity.is_fresh(0) {
                self.timestamp_step = new.timestamp.wrapping_sub(old.timestamp);
            } else {
                new.advance(self.timestamp_step)
            }
        }
        identity.end_frame(&mut self.identity, turn, |_| false);
        model.identity = self.identity.first().cloned();

        let is_gone = |id| !model.presentations.iter().any(|presentation| presentation.id == id);
        parameters.end_frame(&mut model.encoder_parameters, turn, |entry| {
            entry.presentations.iter().copied().any(is_gone)
        });
        turnarounds.end_frame(&mut model.turnarounds, turn, |_| false);
        loudness.end_frame(&mut model.loudness, turn, |entry| is_gone(entry.presentation));
        titles.end_frame(&mut model.presentation_names, turn, |entry| is_gone(entry.presentation));
        names.end_frame(&mut model.element_names, turn, |entry| {
            kinds.is_bed(entry.element).is_none()
        });
        substreams.end_frame(&mut model.substream_names, turn, |_| false);
        unknown.end_frame(&mut model.unknown, turn, |_| false);
        model
    }
}

impl Set {
    /// Whether the set describes any bed or object.
    pub(crate) fn has_elements(&self) -> bool {
        self.payloads().flat_map(element_ids).next().is_some()
    }
}

/// Parameters with a new id take their presentations from those that were there before.
fn update_parameters(
    ages: &mut Ages,
    list: &mut Vec<EncoderParameters>,
    arrivals: Vec<EncoderParameters>,
    turn: &mut Turn,
) {
    for new in arrivals {
        if list.iter().all(|old| old.id != new.id) {
            ages.make_way(list, |old| {
                let had_any = !old.presentations.is_empty();
                old.presentations.retain(|id| !new.presentations.contains(id));
                had_any && old.presentations.is_empty()
            });
        }
        ages.update(list, [new], |entry| entry.id, turn);
    }
}

fn extend<T>(list: &mut Vec<T>, entries: Vec<T>, turn: &mut Turn) {
    if list.is_empty() {
        *list = entries;
    } else {
        list.extend(entries)
    }
    turn.is_cut |= list.len() > MAX_ENTRIES;
    list.truncate(MAX_ENTRIES);
}
