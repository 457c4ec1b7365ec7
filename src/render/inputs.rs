//! The tracks that a mixer plays, as floats, a block at a time.

use std::collections::BTreeMap;

use crate::carriage::wave::Format;
use crate::render::samples::{self, BLOCK, Blocks, GROUP};
use crate::render::scene::Tap;

pub(super) struct Inputs {
    format: Format,
    /// Each [`GROUP`] of tracks, if one of them is in use.
    groups: Vec<Option<Box<Blocks<GROUP>>>>,
    /// For each track that is delayed, its past as far back as any delay, and then the latest block.
    delayed: BTreeMap<usize, Vec<f32>>,
    /// The samples of the latest block.
    count: usize,
}

impl Inputs {
    pub fn new(format: Format) -> Self {
        Self { format, groups: Vec::new(), delayed: BTreeMap::new(), count: 0 }
    }

    /// Makes `tap` available from the next block on. Its track must exist.
    pub fn open(&mut self, Tap { track, delay }: Tap) {
        let group = track / GROUP;
        if self.groups.len() <= group {
            self.groups.resize_with(group + 1, || None);
        }
        self.groups[group].get_or_insert_with(Blocks::silent);
        if delay > 0 {
            let line = self.delayed.entry(track).or_default();
            line.splice(..0, std::iter::repeat_n(0.0, (delay + BLOCK).saturating_sub(line.len())));
        }
    }

    /// Takes the next block, which is at most [`BLOCK`] whole frames.
    pub fn read(&mut self, frames: &[u8]) {
        for (index, group) in self.groups.iter_mut().enumerate() {
            if let Some(group) = group {
                samples::read_group(self.format, frames, index * GROUP, &mut group.0);
            }
        }
        let before = std::mem::replace(&mut self.count, frames.len() / self.format.frame_bytes());
        for (&track, line) in &mut self.delayed {
            let past = line.len() - BLOCK;
            line.copy_within(before..before + past, 0);
            line[past..].copy_from_slice(block_of(&self.groups, track));
        }
    }

    /// The latest block of a tap that is open.
    #[inline]
    pub fn get(&self, Tap { track, delay }: Tap) -> &[f32] {
        if delay == 0 {
            return &block_of(&self.groups, track)[..self.count];
        }
        let line = &self.delayed[&track];
        &line[line.len() - BLOCK - delay..][..self.count]
    }
}

#[inline]
fn block_of(groups: &[Option<Box<Blocks<GROUP>>>], track: usize) -> &[f32; BLOCK] {
    match &groups[track / GROUP] {
        Some(group) => &group.0[track % GROUP],
        None => &[0.0; BLOCK],
    }
}
