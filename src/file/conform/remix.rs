//! The audio of a file in which some tracks stay as they are and others become beds.

use crate::carriage::wave::Format;
use crate::render::{Mixer, count_clipped, samples};

pub(super) struct Remix {
    format: Format,
    /// The tracks that stay, from 0. The beds follow them.
    kept: Vec<usize>,
    beds: Vec<Mixer>,
    /// The input that waits for the mixers.
    held: Vec<u8>,
    output: Vec<u8>,
    pub clipped: u64,
}

struct RenderedBed {
    bytes: Vec<u8>,
    /// The bytes of one sample of all its channels.
    width: usize,
}

impl Remix {
    pub fn new(format: Format, kept: Vec<usize>, beds: Vec<Mixer>) -> Self {
        Self { format, kept, beds, held: Vec::new(), output: Vec::new(), clipped: 0 }
    }

    pub fn channels(&self) -> usize {
        self.kept.len() + self.beds.iter().map(|bed| bed.order.len()).sum::<usize>()
    }

    /// The output that `audio` completes. An empty `audio` marks the end of the file.
    pub fn push(&mut self, audio: &[u8]) -> &[u8] {
        let size = self.format.sample_bytes;
        let frame_bytes = self.format.frame_bytes();
        self.held.extend(audio);
        let mut render = |bed: &mut Mixer| {
            let mut rendered = Vec::new();
            let mut bytes = Vec::new();
            if audio.is_empty() {
                bed.finish(&mut rendered)
            } else {
                bed.push(audio, &mut rendered)
            };
            self.clipped += count_clipped(&rendered);
            samples::write(self.format, &rendered, &mut bytes);
            RenderedBed { bytes, width: size * bed.order.len() }
        };
        let beds: Vec<_> = self.beds.iter_mut().map(&mut render).collect();
        let count =
            beds.first().map_or(self.held.len() / frame_bytes, |bed| bed.bytes.len() / bed.width);
        self.output.clear();
        for (index, frame) in self.held.chunks_exact(frame_bytes).take(count).enumerate() {
            for track in &self.kept {
                self.output.extend(&frame[track * size..][..size]);
            }
            for RenderedBed { bytes, width } in &beds {
                self.output.extend(&bytes[index * width..][..*width]);
            }
        }
        self.held.drain(..count * frame_bytes);
        &self.output
    }
}
