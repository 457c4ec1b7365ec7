//! An endless playlist whose items differ in length and in loudness.

use std::ops::Range;
use std::time::Duration;

use gstaudiometa::time::FrameRate;

const USUAL_LENGTH: Duration = Duration::from_secs(180);
/// A short soak has shorter items, so that it still has about this many.
const FEWEST_ITEMS: u32 = 10;
/// A prime that scatters the lengths, so that joins fall on every phase of a cadence.
const SCATTER: u64 = 7919;
/// The loudness steps through this many values, down from the loudest.
const LEVELS: u64 = 20;
const LOUDEST: i32 = -10;
/// The frames in a buffer of audio.
const BLOCK_FRAMES: u64 = 15;

#[derive(Debug, Clone, Copy)]
pub struct Playlist {
    pub rate: FrameRate,
    usual_frames: u64,
}

/// A programme or an advert. Frames are counted from the start of the playlist.
#[derive(Debug, Clone)]
pub struct Item {
    pub number: u64,
    pub frames: Range<u64>,
    /// In dB. It tells the item's metadata from that of its neighbours.
    pub loudness: i32,
}

/// The frames of an item that are pushed at one time.
#[derive(Debug, Clone)]
pub struct Block {
    pub item: Item,
    pub frames: Range<u64>,
}

impl Playlist {
    pub fn new(rate: FrameRate, stream_time: Duration) -> Self {
        Self { rate, usual_frames: rate.frame_at(USUAL_LENGTH.min(stream_time / FEWEST_ITEMS)) }
    }

    pub fn first(self) -> Item {
        self.item(0, 0)
    }

    pub fn after(self, item: &Item) -> Item {
        self.item(item.number + 1, item.frames.end)
    }

    /// An item lasts from two thirds to four thirds of the usual length.
    fn item(self, number: u64, start: u64) -> Item {
        let shortest = (self.usual_frames * 2 / 3).max(1);
        let length = shortest + number * SCATTER % shortest;
        Item { number, frames: start..start + length, loudness: LOUDEST - (number % LEVELS) as i32 }
    }
}

impl Item {
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.frames.clone().step_by(BLOCK_FRAMES as usize).map(|start| Block {
            item: self.clone(),
            frames: start..self.frames.end.min(start + BLOCK_FRAMES),
        })
    }
}

impl Block {
    pub fn starts_item(&self) -> bool {
        self.frames.start == self.item.frames.start
    }
}
