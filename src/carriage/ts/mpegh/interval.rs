//! The packets from one PCR up to the next, before audio is added.

use std::ops::Range;
use std::sync::Arc;

use super::MILLISECOND;
use super::rate::Rate;
use crate::carriage::ts::psi::Pmt;
use crate::carriage::ts::writer;

/// The time between our own PCRs, and what is assumed after the host's last.
pub(super) const PCR_INTERVAL: i64 = 40 * MILLISECOND;

/// Audio may be all random access points, and a cut at each would leave no buffer full.
pub(super) const AUDIO_KEY_SPACING: i64 = 400 * MILLISECOND;

/// A place at which the stream can be cut, since a decoder can start there.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    /// That of the picture or the access unit.
    pub time: i64,
    /// Whether the host said beforehand that it would come.
    pub is_announced: bool,
    /// Whether the PAT and the PMT come first.
    pub has_tables: bool,
}

pub(super) enum Content {
    /// The host's packet.
    Kept(writer::Bytes),
    /// A PCR of ours.
    Clock(writer::Bytes),
    /// The programme's PMT, as it is by then.
    Pmt,
    /// The packets of any other section that is written anew.
    Section(Vec<writer::Bytes>),
    /// Takes no place. Its time is on the stream's clock.
    Key(Key),
}

pub(super) struct Item {
    /// Where in the interval it was.
    pub place: usize,
    pub content: Content,
}

#[derive(Default)]
pub(super) struct Interval {
    pub items: Vec<Item>,
    /// The packets that it came with. A place without an item held a null packet.
    pub places: usize,
    /// The times of the two PCRs. What comes before the first has none.
    pub span: Option<Range<i64>>,
    /// How far the clock jumps at its end.
    pub jump: i64,
    pub table: Option<(u16, Arc<Pmt>)>,
    /// The rate to keep, if the stream seems to have one.
    pub rate: Option<Rate>,
}

impl Interval {
    /// Adds something in a new place.
    pub fn push(&mut self, content: Content) {
        self.items.push(Item { place: self.places, content });
        self.places += 1;
    }

    /// Puts a PCR of ours before all else.
    pub fn start_with(&mut self, clock: writer::Bytes) {
        for item in &mut self.items {
            item.place += 1;
        }
        self.items.insert(0, Item { place: 0, content: Content::Clock(clock) });
        self.places += 1;
    }

    pub fn duration(&self) -> i64 {
        self.span.as_ref().map_or(0, |span| span.end - span.start)
    }

    pub fn kept(&self) -> impl Iterator<Item = &writer::Bytes> {
        self.items.iter().filter_map(|item| match &item.content {
            Content::Kept(bytes) => Some(bytes),
            _ => None,
        })
    }
}

/// When a place starts. A decoder times the packets between two PCRs evenly (2.4.2.2).
pub(super) fn time_of(place: usize, places: usize, span: &Range<i64>) -> i64 {
    span.start + (span.end - span.start) * place as i64 / places.max(1) as i64
}
