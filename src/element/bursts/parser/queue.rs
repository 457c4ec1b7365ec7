//! Buffers that wait for the frames that start in them.

use std::collections::VecDeque;

use crate::stream::BurstFrame;

pub struct Held {
    pub buffer: gst::Buffer,
    /// Its position in the stream.
    pub first_byte: u64,
    pub frames: Vec<BurstFrame>,
}

#[derive(Default)]
pub struct Queue {
    held: VecDeque<Held>,
    /// Frames whose buffers have gone, while no other is held.
    orphans: Vec<BurstFrame>,
}

impl Queue {
    pub fn hold(&mut self, buffer: gst::Buffer, first_byte: u64) {
        self.held.push_back(Held { buffer, first_byte, frames: std::mem::take(&mut self.orphans) });
    }

    /// Gives a frame to the buffer it starts in, or to the oldest if that has gone.
    pub fn add_frame(&mut self, frame: BurstFrame, frame_bytes: usize) {
        let byte = frame.start.max(0) as u64 * frame_bytes as u64;
        let index = self.held.partition_point(|held| held.first_byte <= byte).saturating_sub(1);
        match self.held.get_mut(index) {
            Some(held) => held.frames.push(frame),
            None => self.orphans.push(frame),
        }
    }

    /// Forgets the frames that have no buffer, since the next is of another time.
    pub fn drop_orphans(&mut self) {
        self.orphans.clear();
    }

    /// The oldest buffer, if it ends by `byte`.
    pub fn pop_before(&mut self, byte: u64) -> Option<Held> {
        let oldest = self.held.front()?;
        if oldest.first_byte + oldest.buffer.size() as u64 <= byte {
            self.held.pop_front()
        } else {
            None
        }
    }
}
