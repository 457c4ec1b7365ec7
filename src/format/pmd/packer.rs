//! Divides a model among the sets of a frame, in the order that Dolby's tools use.
//!
//! Beds, objects and presentations start every frame; identity and position updates follow from
//! the second set on. What room is left turns a carousel of the rest, over several frames if need be.

use super::payload::{Entry, SAMPLE_TIME_BITS, tag};
use super::set::{self, CRC_BYTES};
use super::{Identity, Model, Object, Payload, Update};
use crate::Result;
use crate::base::bits::Writer;
use crate::error::ensure;

/// An item's tag and length at their longest, as Dolby's writer reckons them.
const ITEM_OVERHEAD: usize = 5;

/// The `sample_time` units that one set's place in the frame spans.
const TIMES_PER_SET: usize = 5;

/// The entries of one payload, and how many of them have been sent.
#[derive(Debug, Clone, Default)]
struct Queue {
    tag: u64,
    /// Bits that start each piece of the payload.
    prefix: Writer,
    entries: Vec<Writer>,
    sent: usize,
}

impl Queue {
    fn new(payload: &Payload, model: &Model) -> Result<Self> {
        let entries = payload.encode_entries().map_err(|error| error.at(payload.name()))?;
        Ok(Self { tag: model.configuration.tag_for(payload.tag()), entries, ..Self::default() })
    }

    fn is_done(&self) -> bool {
        self.sent == self.entries.len()
    }

    /// Appends as many of the next entries as fit in `capacity`.
    fn send(&mut self, set: &mut Vec<u8>, capacity: usize) {
        let room = 8 * capacity.saturating_sub(set.len() + CRC_BYTES + ITEM_OVERHEAD);
        let mut payload = self.prefix.clone();
        let before = self.sent;
        for entry in &self.entries[before..] {
            if payload.length() + entry.length() > room {
                break;
            }
            payload.append(entry);
            self.sent += 1;
        }
        if self.sent > before {
            set::append_item(self.tag, &payload.finish(), set);
        }
    }

    fn unsent_bytes(&self) -> usize {
        self.entries[self.sent..].iter().map(Writer::length).sum::<usize>().div_ceil(8)
    }
}

/// One model, ready to be sent frame after frame.
#[derive(Debug, Clone)]
pub(crate) struct Packer {
    /// The bytes that each set of a frame may have.
    capacities: Vec<usize>,
    /// The key, the configuration and the version.
    opening: Vec<u8>,
    structure: [Queue; 5],
    carousel: Vec<Queue>,
    identity_tag: u64,
    update_tag: u64,
}

/// The place of AOD in the structure.
const OBJECTS: usize = 2;

impl Packer {
    /// Fails, saying by how much, if the model cannot be sent in sets of these capacities.
    pub fn new(model: &Model, capacities: Vec<usize>) -> Result<Self> {
        let mut opening = set::begin(model.key);
        model.configuration.append(&mut opening);
        let tag_for = |own| model.configuration.tag_for(own);
        set::append_item(tag_for(tag::VERSION), &<[u8; 2]>::from(model.version), &mut opening);

        let mut structure = <[Queue; 5]>::default();
        for (queue, payload) in structure.iter_mut().zip(model.structure()) {
            *queue = Queue::new(&payload, model)?;
        }
        let mut carousel = model
            .carousel()
            .iter()
            .map(|payload| Queue::new(payload, model))
            .collect::<Result<Vec<_>>>()?;
        // In bursts the title goes before the elements' names.
        carousel.swap(4, 5);
        let unknown = |(tag, data): &(u64, Vec<u8>)| Queue {
            tag: *tag,
            entries: vec![Writer::after(data.clone())],
            ..Queue::default()
        };
        carousel.extend(model.unknown.iter().map(unknown));

        let packer = Self {
            capacities,
            opening,
            structure,
            carousel,
            identity_tag: tag_for(tag::IAT),
            update_tag: tag_for(tag::XYZ),
        };
        if !model.updates.is_empty() {
            packer.clone().frame(model.identity.as_ref(), &model.updates)?;
        }
        packer.clone().check_carousel(model)?;
        Ok(packer)
    }

    /// Goes on from where `previous` has turned its carousel to, if that has the same shape.
    pub fn resume(&mut self, previous: &Self) {
        let shape = |packer: &Self| {
            packer.carousel.iter().map(|queue| queue.entries.len()).collect::<Vec<_>>()
        };
        if shape(self) == shape(previous) {
            for (new, old) in self.carousel.iter_mut().zip(&previous.carousel) {
                new.sent = old.sent;
            }
        }
    }

    /// Changes where the objects are at the start of the frame.
    pub fn set_objects(&mut self, objects: &[Object]) -> Result<()> {
        self.structure[OBJECTS].entries =
            objects.iter().map(Entry::encode).collect::<Result<_>>()?;
        Ok(())
    }

    /// The sets of the next frame, with fill. One that has nothing to carry is empty.
    pub fn frame(
        &mut self,
        identity: Option<&Identity>,
        updates: &[Update],
    ) -> Result<Vec<Vec<u8>>> {
        if self.carousel.iter().all(Queue::is_done) {
            for queue in &mut self.carousel {
                queue.sent = 0;
            }
        }
        let turned: Vec<_> = self.carousel.iter().map(|queue| queue.sent).collect();
        // An update belongs in the set of its time, but may go earlier if that is the only way.
        self.fill(identity, updates, true).or_else(|_| {
            for (queue, sent) in self.carousel.iter_mut().zip(turned) {
                queue.sent = sent;
            }
            self.fill(identity, updates, false)
        })
    }

    fn fill(
        &mut self,
        identity: Option<&Identity>,
        updates: &[Update],
        is_punctual: bool,
    ) -> Result<Vec<Vec<u8>>> {
        for queue in &mut self.structure {
            queue.sent = 0;
        }
        let last = self.capacities.len().saturating_sub(1);
        let entries = identity.map(Entry::encode).transpose()?.into_iter().collect();
        let mut timed = vec![(1, Queue { tag: self.identity_tag, entries, ..Queue::default() })];
        for updates in updates.chunk_by(|a, b| a.time == b.time) {
            let mut queue = Queue { tag: self.update_tag, ..Queue::default() };
            queue.prefix.write("sample_time", SAMPLE_TIME_BITS, updates[0].time)?;
            queue.entries = updates.iter().map(Entry::encode).collect::<Result<_>>()?;
            let own_set = (usize::from(updates[0].time) / TIMES_PER_SET).min(last).max(1);
            timed.push((if is_punctual { own_set } else { 1 }, queue));
        }

        let mut sets = Vec::with_capacity(self.capacities.len());
        for (index, &capacity) in self.capacities.iter().enumerate() {
            let timed = timed
                .iter_mut()
                .filter(|(first_set, _)| *first_set <= index)
                .map(|(_, queue)| queue);
            let carousel = self.carousel.iter_mut().filter(|_| index > 0);
            let mut set = Vec::new();
            // Readers resolve ids as they go, so each payload waits for those it refers to.
            for queue in self
                .structure
                .iter_mut()
                .chain(timed)
                .chain(carousel)
                .filter(|queue| !queue.is_done())
            {
                if set.is_empty() {
                    set = Vec::with_capacity(capacity);
                    set.extend(&self.opening);
                }
                queue.send(&mut set, capacity);
                if !queue.is_done() {
                    break;
                }
            }
            sets.push(if set.len() > self.opening.len() {
                set::filled(set::end(set, true)?)
            } else {
                Vec::new()
            });
        }
        let queues = self.structure.iter().chain(timed.iter().map(|(_, queue)| queue));
        self.ensure_sent(
            queues.map(Queue::unsent_bytes).sum(),
            "its elements, presentations and updates",
        )?;
        Ok(sets)
    }

    /// Turns the carousel once, to see that every frame has room for its next entry.
    fn check_carousel(mut self, model: &Model) -> Result<()> {
        let unsent = |packer: &Self| {
            packer.carousel.iter().map(|queue| queue.entries.len() - queue.sent).sum::<usize>()
        };
        loop {
            let before = unsent(&self);
            self.frame(model.identity.as_ref(), &[])?;
            let Some(stuck) = self.carousel.iter().find(|queue| !queue.is_done()) else {
                return Ok(());
            };
            if unsent(&self) == before {
                return self.ensure_sent(
                    stuck.entries[stuck.sent].length().div_ceil(8).max(1),
                    "a name or another carousel entry",
                );
            }
        }
    }

    fn ensure_sent(&self, unsent: usize, what: &str) -> Result<()> {
        let sets = self.capacities.len();
        let room = self.capacities.iter().sum::<usize>();
        ensure!(
            unsent == 0,
            Limit,
            "the model is too big by {unsent} bytes: a frame has {room} bytes in {sets} bursts, and no room for all of {what}"
        );
        Ok(())
    }
}
