//! What was made of the latest short texts, so that a text that comes again is not stored again.

use crate::base::simd::are_equal;

const SLOT_BITS: u32 = 9;

/// With its length and a value of four bytes, a key fills a cache line.
const MAX_KEY: usize = 59;

/// A cache of fixed size. Each key has one slot, which a later key may take, so no choice of keys
/// can make it slow.
pub(super) struct Recent<T> {
    slots: Vec<Slot<T>>,
}

#[derive(Clone, Copy)]
struct Slot<T> {
    key: [u8; MAX_KEY],
    /// 0 while the slot is free.
    length: u8,
    value: T,
}

impl<T: Copy + Default> Recent<T> {
    pub fn new() -> Self {
        let free = Slot { key: [0; MAX_KEY], length: 0, value: T::default() };
        Self { slots: vec![free; 1 << SLOT_BITS] }
    }

    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<T> {
        let slot = &self.slots[slot_of(key)?];
        are_equal(&slot.key[..slot.length.into()], key).then_some(slot.value)
    }

    #[inline]
    pub fn insert(&mut self, key: &[u8], value: T) {
        if let Some(index) = slot_of(key) {
            let slot = &mut self.slots[index];
            slot.key[..key.len()].copy_from_slice(key);
            slot.length = key.len() as u8;
            slot.value = value;
        }
    }
}

/// A hash of the two ends of `key`, unless it is empty or too long to keep.
#[inline]
fn slot_of(key: &[u8]) -> Option<usize> {
    /// 2^64 over the golden ratio, which spreads neighbours apart.
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    if key.is_empty() || key.len() > MAX_KEY {
        return None;
    }
    let ends = match (key.first_chunk(), key.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from_le_bytes(first).wrapping_mul(SPREAD) ^ u64::from_be_bytes(last)
        }
        _ => key.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    Some((ends.wrapping_mul(SPREAD) >> (u64::BITS - SLOT_BITS)) as usize)
}
