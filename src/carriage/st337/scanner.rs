//! Finds bursts on every channel.
//!
//! Every byte is searched for the top of a Pa, with vectors, which is faster than stepping through
//! one channel. So a burst is found wherever it starts, and there is no lock to lose.

use std::collections::VecDeque;

use super::{Burst, Lane, Mode, PREAMBLE_WORDS, SYNC_WORDS};
use crate::base::bits::Writer;
use crate::base::simd;
use crate::carriage::pcm::Layout;
use crate::error::error;

/// Samples are scanned this many at a time, which bounds the bursts that wait to be delivered.
const SLICE: usize = 2048;

/// Bursts that may be under way at once on one channel, each inside the payload of another.
const MAX_NESTED: usize = 16;

/// A type of burst whose payload is collected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wanted {
    /// Its `data_type`.
    pub data_type: u8,
    /// A burst that claims a longer payload has an impossible length.
    pub max_words: u64,
}

/// A push parser for bursts. Where the input is cut never changes the result.
#[derive(Debug)]
pub struct Scanner {
    layout: Layout,
    wanted: Vec<Wanted>,
    /// The bytes of a sample that the last push ended within.
    carry: Vec<u8>,
    position: u64,
    /// In the order they started.
    candidates: VecDeque<Candidate>,
}

#[derive(Debug)]
struct Candidate {
    burst: Burst,
    /// The words read so far, and those there are to read as far as is known.
    words: usize,
    total: usize,
    payload: Writer,
}

impl Scanner {
    /// A scanner whose first sample is number 0. Other types are found without their payload.
    pub fn new(layout: Layout, wanted: &[Wanted]) -> Self {
        Self {
            layout,
            wanted: wanted.to_vec(),
            carry: Vec::new(),
            position: 0,
            candidates: VecDeque::new(),
        }
    }

    /// The number of whole samples pushed.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Where each burst that is under way started, earliest first.
    pub fn under_way(&self) -> impl Iterator<Item = (u64, Lane)> {
        self.candidates.iter().map(|candidate| (candidate.burst.sample, candidate.burst.lane))
    }

    /// Scans `bytes`, and gives `sink` each burst that they complete.
    ///
    /// `sink` returns whether the payload was good. If so, what looked like bursts inside it is
    /// dropped; if not, its length may be what is wrong, and they are delivered.
    pub fn push(&mut self, mut bytes: &[u8], mut sink: impl FnMut(Burst) -> bool) {
        let frame = self.layout.frame_bytes();
        if !self.carry.is_empty() {
            let mut carry = std::mem::take(&mut self.carry);
            carry.extend(
                bytes.split_off(..(frame - carry.len()).min(bytes.len())).unwrap_or_default(),
            );
            if carry.len() == frame {
                self.scan(&carry, &mut sink);
            } else {
                self.carry = carry;
            }
        }
        let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % frame);
        for slice in whole.chunks(SLICE * frame) {
            self.scan(slice, &mut sink);
        }
        self.carry.extend(rest);
    }

    /// Says that the samples so far will not be continued. Bursts under way come as errors.
    pub fn end(&mut self, mut sink: impl FnMut(Burst) -> bool) {
        self.carry.clear();
        self.candidates.retain(|candidate| candidate.words >= PREAMBLE_WORDS);
        for candidate in self.candidates.iter_mut().filter(|candidate| !candidate.is_done()) {
            candidate.burst.payload = Err(error!(Truncated, "the burst is cut off"));
            candidate.total = candidate.words;
        }
        self.deliver(&mut sink);
    }

    fn scan(&mut self, slice: &[u8], sink: &mut impl FnMut(Burst) -> bool) {
        let (layout, first, wanted) = (self.layout, self.position, &self.wanted);
        self.candidates.retain_mut(|candidate| candidate.advance(slice, first, layout, wanted));
        let (frame, size) = (layout.frame_bytes(), layout.sample_bytes());
        find_sync_tops(slice, layout.is_big_endian, |at| {
            if at % size != layout.top_bytes_at() {
                return;
            }
            let (sample, channel) = (first + (at / frame) as u64, at % frame / size);
            let is_rival =
                |other: &&Candidate| other.burst.lane.channel == channel && !other.is_done();
            if let Some(mut candidate) =
                Candidate::at(&slice[at - at % size..], sample, channel, layout)
                && self.candidates.iter().filter(is_rival).count() < MAX_NESTED
                && candidate.advance(slice, first, layout, wanted)
            {
                self.candidates.push_back(candidate);
            }
        });
        self.position += (slice.len() / frame) as u64;
        self.deliver(sink);
    }

    fn deliver(&mut self, sink: &mut impl FnMut(Burst) -> bool) {
        while self.candidates.front().is_some_and(Candidate::is_done) {
            let Some(Candidate { mut burst, payload, .. }) = self.candidates.pop_front() else {
                return;
            };
            let length = burst.payload_bits().div_ceil(8) as usize;
            if let Ok(bytes) = &mut burst.payload {
                *bytes = payload.finish();
                bytes.truncate(length);
            }
            let (end, channels) = (burst.end(), burst.lane.channels());
            if sink(burst) {
                self.candidates.retain(|inner| {
                    inner.burst.sample >= end || !channels.contains(&inner.burst.lane.channel)
                });
            }
        }
    }
}

impl Candidate {
    /// The burst that would start with the sample at the front of `bytes`.
    fn at(bytes: &[u8], sample: u64, channel: usize, layout: Layout) -> Option<Self> {
        let first = layout.read(bytes);
        let &(word_bits, [_, pb]) =
            SYNC_WORDS.iter().find(|(bits, [pa, _])| first >> (32 - bits) == *pa)?;
        let is_pair = channel + 1 < layout.channels
            && layout.read(&bytes[layout.sample_bytes()..]) >> (32 - word_bits) == pb;
        let lane = Lane { channel, mode: if is_pair { Mode::Pair } else { Mode::Single } };
        let burst = Burst { lane, sample, word_bits, info: 0, length: 0, payload: Ok(Vec::new()) };
        Some(Self { burst, words: 1, total: PREAMBLE_WORDS, payload: Writer::default() })
    }

    fn is_done(&self) -> bool {
        self.words == self.total
    }

    /// Reads on in a slice that starts at sample `first`. Returns false if this is no burst.
    fn advance(&mut self, slice: &[u8], first: u64, layout: Layout, wanted: &[Wanted]) -> bool {
        let Burst { lane, sample, word_bits, .. } = self.burst;
        let (frame, size, is_pair) =
            (layout.frame_bytes(), layout.sample_bytes(), usize::from(lane.mode == Mode::Pair));
        let word_at = |index: usize| {
            let row = (sample + (index >> is_pair) as u64 - first) as usize;
            let at = row * frame + (lane.channel + (index & is_pair)) * size;
            // With what follows the sample, `read` can load it as one word.
            (at + size <= slice.len()).then(|| layout.read(&slice[at..]) >> (32 - word_bits))
        };
        while self.words < PREAMBLE_WORDS {
            let Some(word) = word_at(self.words) else { return true };
            match self.words {
                1 if !SYNC_WORDS.iter().any(|&(bits, [_, pb])| (bits, pb) == (word_bits, word)) => {
                    return false;
                }
                2 => self.burst.info = (word >> (word_bits - 16)) as u16,
                3 => self.set_length(word, wanted),
                _ => {}
            }
            self.words += 1;
        }
        while self.words < self.total
            && let Some(word) = word_at(self.words)
        {
            self.payload.put(word_bits, word.into());
            self.words += 1;
        }
        true
    }

    fn set_length(&mut self, length: u32, wanted: &[Wanted]) {
        let burst = &mut self.burst;
        burst.length = length;
        let length = burst.payload_bits();
        match wanted.iter().find(|wanted| wanted.data_type == burst.data_type()) {
            Some(wanted) if u64::from(length / burst.word_bits) > wanted.max_words => {
                burst.payload =
                    Err(error!(Limit, "the burst has an impossible length of {length} bits"));
            }
            Some(_) => {
                self.total += length.div_ceil(burst.word_bits) as usize;
                self.payload = Writer::after(Vec::with_capacity(length as usize / 8 + 4));
            }
            None => {}
        }
    }
}

/// Calls `found` with each place where two bytes are the top of a Pa.
fn find_sync_tops(bytes: &[u8], is_big_endian: bool, mut found: impl FnMut(usize)) {
    let mut tops = [[0; 2]; SYNC_WORDS.len()];
    for (bytes, (bits, [pa, _])) in tops.iter_mut().zip(SYNC_WORDS) {
        let top = (pa >> (bits - 16)) as u16;
        *bytes = if is_big_endian { top.to_be_bytes() } else { top.to_le_bytes() };
    }
    let mut start = 0;
    while let Some(distance) = simd::find_pair(&bytes[start..], tops) {
        found(start + distance);
        start += distance + 1;
    }
}
