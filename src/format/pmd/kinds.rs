//! Which elements are beds. A headphone description cannot be read without knowing that.

use bitvec::prelude::*;

use super::{Bed, Object, Payload};

/// The element ids that have been met, and which of them are beds.
#[derive(Debug, Default, Clone)]
pub(super) struct Kinds {
    known: BitArr!(for 4096, in u64),
    beds: BitArr!(for 4096, in u64),
}

impl Kinds {
    pub fn is_bed(&self, id: u16) -> Option<bool> {
        self.known.get(usize::from(id)).filter(|known| **known).map(|_| self.beds[usize::from(id)])
    }

    pub fn note(&mut self, payload: &Payload) {
        for (id, is_bed) in element_ids(payload) {
            self.known.set(usize::from(id) % 4096, true);
            self.beds.set(usize::from(id) % 4096, is_bed);
        }
    }
}

/// The id of each element in `payload`, and whether the element is a bed.
pub(super) fn element_ids(payload: &Payload) -> impl Iterator<Item = (u16, bool)> {
    let (beds, objects): (&[Bed], &[Object]) = match payload {
        Payload::Beds(beds) => (beds, &[]),
        Payload::Objects(objects) => (&[], objects),
        _ => (&[], &[]),
    };
    beds.iter().map(|bed| (bed.id, true)).chain(objects.iter().map(|object| (object.id, false)))
}
