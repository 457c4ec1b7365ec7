//! Puts bursts into samples.

use super::{Lane, PREAMBLE_WORDS, SYNC_WORDS, data_type};
use crate::base::bits::Reader;
use crate::carriage::pcm::Window;

/// A burst as the values of its samples.
#[derive(Debug, Clone)]
pub(crate) struct Outgoing {
    sample: u64,
    /// At the top of 32 bits.
    words: Vec<u32>,
}

impl Outgoing {
    /// A burst from `sample` on. `flags` are the bits of Pc that depend on the type.
    pub fn new(sample: u64, word_bits: u32, data_type: u8, flags: u8, payload: &[u8]) -> Self {
        let (mode, &(_, sync)) = (0..)
            .zip(&SYNC_WORDS)
            .find(|(_, (bits, _))| *bits == word_bits)
            .unwrap_or((0, &SYNC_WORDS[0]));
        let mode = if data_type == data_type::NULL { 0 } else { mode };
        let info = u32::from(flags) << 8 | mode << 5 | u32::from(data_type);
        let length = 8 * payload.len() as u32;

        let mut words = Vec::with_capacity(PREAMBLE_WORDS + length.div_ceil(word_bits) as usize);
        words.extend(
            [sync[0], sync[1], info << (word_bits - 16), length]
                .map(|word| word << (32 - word_bits)),
        );
        let mut reader = Reader::new(payload);
        while let width @ 1.. = reader.remaining().min(word_bits as usize) as u32 {
            words.push(reader.read::<u32>("payload", width).unwrap_or(0) << (32 - width));
        }
        Self { sample, words }
    }

    /// The payload bytes that a burst has room for in `samples` samples.
    pub fn capacity(samples: u64, lane: Lane, word_bits: u32) -> usize {
        let words = (samples as usize * lane.width()).saturating_sub(PREAMBLE_WORDS);
        (words * word_bits as usize).min((1 << word_bits) - 1) / 8
    }

    /// Writes as much of the burst as lies in the window.
    pub fn write(&self, lane: Lane, window: &mut Window<'_>) {
        let frame = window.layout.frame_bytes() as u64;
        let (first, end) = (
            window.first_byte / frame,
            (window.first_byte + window.bytes.len() as u64).div_ceil(frame),
        );
        let samples = (self.sample..end).zip(self.words.chunks(lane.width()));
        for (sample, words) in samples.skip(first.saturating_sub(self.sample) as usize) {
            for (channel, &word) in lane.channels().zip(words) {
                window.put(sample, channel, word);
            }
        }
    }
}
