//! Buffers that wait for the frames that start in them.

use std::collections::VecDeque;

use crate::carriage::pcm::Layout;
use crate::carriage::st337::Found;
use crate::meta::Origin;

pub struct Held<F> {
    pub buffer: gst::Buffer,
    /// Its position in the stream.
    pub first_byte: u64,
    pub frames: Vec<(Found<F>, Origin)>,
}

pub struct Queue<F>(VecDeque<Held<F>>);

impl<F> Default for Queue<F> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<F> Queue<F> {
    pub fn hold(&mut self, buffer: gst::Buffer, first_byte: u64) {
        self.0.push_back(Held { buffer, first_byte, frames: Vec::new() });
    }

    /// Gives a frame to the buffer it starts in, or to the oldest if that has gone.
    pub fn add_frame(&mut self, frame: (Found<F>, Origin), layout: Layout) {
        let byte = frame.0.start.max(0) as u64 * layout.frame_bytes() as u64;
        let index = self.0.partition_point(|held| held.first_byte <= byte).saturating_sub(1);
        if let Some(held) = self.0.get_mut(index) {
            held.frames.push(frame);
        }
    }

    /// The oldest buffer, if it ends by `byte`.
    pub fn pop_before(&mut self, byte: u64) -> Option<Held<F>> {
        let oldest = self.0.front()?;
        (oldest.first_byte + oldest.buffer.size() as u64 <= byte).then(|| self.0.pop_front())?
    }
}
