//! Follows one format's bursts on every lane, and picks the lane to report.

use std::collections::BTreeMap;

use super::Settings;
use crate::carriage::pcm::{Layout, Window};
use crate::carriage::st337::{
    Burst, Found, FoundFrames, GUARD_BAND, LONGEST_FRAME, Lane, LaneReader, Scanner,
};
use crate::element::shared::report::Reporter;
use crate::meta::Origin;

/// A lane stays muted for this many samples after a burst, so that a damaged one is not heard.
const MUTE_HOLD: u64 = 3 * LONGEST_FRAME;

/// A lane without a burst for this many samples starts afresh.
const FORGET_AFTER: u64 = 48_000;

pub struct Search<R: LaneReader> {
    layout: Layout,
    scanner: Scanner,
    bytes_pushed: u64,
    is_interrupted: bool,
    lanes: Lanes<R>,
}

struct Lanes<R: LaneReader> {
    tracks: BTreeMap<Lane, Track<R>>,
    followed: Option<Lane>,
    frames: Vec<(Found<R::Frame>, Origin)>,
    /// Spans of samples that carry data, oldest first.
    data: Vec<(Lane, std::ops::Range<u64>)>,
}

#[derive(Default)]
struct Track<R> {
    reader: R,
    word_bits: u32,
    /// The start of its first burst, and the end of its latest.
    active_since: u64,
    active_until: u64,
}

impl<R: LaneReader> Search<R> {
    pub fn new(layout: Layout) -> Self {
        let lanes =
            Lanes { tracks: BTreeMap::new(), followed: None, frames: Vec::new(), data: Vec::new() };
        Self {
            layout,
            scanner: Scanner::new(layout, &[R::WANTED]),
            bytes_pushed: 0,
            is_interrupted: false,
            lanes,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn bytes_pushed(&self) -> u64 {
        self.bytes_pushed
    }

    pub fn push(&mut self, bytes: &[u8], settings: &Settings, reporter: &Reporter) {
        self.bytes_pushed += bytes.len() as u64;
        self.scanner.push(bytes, |burst| self.lanes.take(&burst, settings, reporter));
        let settled =
            self.scanner.under_way().next().map_or(self.scanner.position(), |(sample, _)| sample);
        self.lanes.for_each_reader(reporter, |reader, found| reader.advance(settled, found));
        self.lanes.tracks.retain(|&lane, track| {
            settings.mode.allows(settings.channel, lane)
                && track.active_until + FORGET_AFTER > settled
        });
    }

    /// Ends every frame, so that nothing is unsettled.
    pub fn interrupt(&mut self, is_dropout: bool, settings: &Settings, reporter: &Reporter) {
        self.scanner.end(|burst| {
            (is_dropout || burst.payload.is_ok()) && self.lanes.take(&burst, settings, reporter)
        });
        self.lanes.for_each_reader(reporter, R::interrupt);
        self.is_interrupted = true;
    }

    /// Starts the next buffer on a sample, wherever the last ended.
    pub fn realign(&mut self) {
        self.bytes_pushed = self.scanner.position() * self.layout.frame_bytes() as u64;
        self.is_interrupted = false;
    }

    pub fn take_frames(&mut self) -> impl Iterator<Item = (Found<R::Frame>, Origin)> {
        self.lanes.frames.drain(..)
    }

    /// The first byte at which a frame may yet be found to start.
    pub fn unsettled_byte(&self) -> u64 {
        let under_way =
            self.scanner.under_way().map(|(sample, _)| sample.saturating_sub(GUARD_BAND));
        let open = self.lanes.tracks.values().filter_map(|track| track.reader.open_since());
        let sample = under_way.chain(open).fold(self.scanner.position(), u64::min);
        if self.is_interrupted { u64::MAX } else { sample * self.layout.frame_bytes() as u64 }
    }

    /// Silences the data in a buffer that is being released. One without any is not touched.
    pub fn mute(&mut self, buffer: &mut gst::Buffer, first_byte: u64) {
        let frame = self.layout.frame_bytes() as u64;
        self.lanes.data.retain(|(_, samples)| samples.end * frame > first_byte);
        let end = first_byte + buffer.size() as u64;
        if self.lanes.data.iter().any(|(_, samples)| samples.start * frame < end)
            && let Ok(mut bytes) = buffer.make_mut().map_writable()
        {
            let mut window = Window { layout: self.layout, bytes: &mut bytes, first_byte };
            self.lanes
                .data
                .iter()
                .for_each(|(lane, samples)| window.silence(samples.clone(), lane.channels()));
        }
    }
}

impl<R: LaneReader> Lanes<R> {
    /// Returns whether the burst was good.
    fn take(&mut self, burst: &Burst, settings: &Settings, reporter: &Reporter) -> bool {
        let lane = burst.lane;
        // Elsewhere, what is not recognised is other data, or audio that looks like a preamble.
        let is_ours = burst.data_type() == R::WANTED.data_type
            && settings.mode.allows(settings.channel, lane)
            && (R::recognises(burst) || self.tracks.contains_key(&lane));
        if !is_ours {
            return false;
        }
        let new = || Track { active_since: burst.sample, ..Track::default() };
        let (track, mut found) = (self.tracks.entry(lane).or_insert_with(new), Vec::new());
        let outcome = track.reader.read(burst, &mut found);
        let end = if outcome.is_ok() { burst.end() } else { burst.sample + 1 };
        (track.word_bits, track.active_until) = (burst.word_bits, end);
        self.note_data(lane, burst.sample..end + MUTE_HOLD, settings.mute);
        let is_good = outcome.is_ok();
        match outcome {
            Ok(()) => reporter.count("bursts"),
            Err(error) => found.push(Err(error.at(format_args!("sample {}", burst.sample)))),
        }
        self.report(lane, found, reporter);
        is_good
    }

    fn note_data(&mut self, lane: Lane, samples: std::ops::Range<u64>, is_muting: bool) {
        if !is_muting {
            self.data.retain(|(_, known)| known.end > samples.start);
        }
        match self
            .data
            .iter_mut()
            .rfind(|(other, known)| *other == lane && known.end >= samples.start)
        {
            Some((_, known)) => known.end = samples.end,
            None => self.data.push((lane, samples)),
        }
    }

    fn for_each_reader(
        &mut self,
        reporter: &Reporter,
        act: impl Fn(&mut R, &mut FoundFrames<R::Frame>),
    ) {
        let mut all = Vec::new();
        for (&lane, track) in &mut self.tracks {
            let mut found = Vec::new();
            act(&mut track.reader, &mut found);
            all.extend(Some((lane, found)).filter(|(_, found)| !found.is_empty()));
        }
        all.into_iter().for_each(|(lane, found)| self.report(lane, found, reporter));
    }

    fn report(&mut self, lane: Lane, found: FoundFrames<R::Frame>, reporter: &Reporter) {
        for finding in found {
            match finding {
                Ok(frame) if self.is_to_follow(lane, &frame) => {
                    let word_bits = self.tracks.get(&lane).map_or(0, |track| track.word_bits);
                    self.followed = Some(lane);
                    self.frames.push((frame, Origin::Bursts { lane, word_bits }));
                }
                Err(error) if self.followed.is_none_or(|followed| followed == lane) => {
                    reporter.warn("damaged", error.at(lane));
                }
                _ => {}
            }
        }
    }

    /// Another lane is taken up if it is new since the followed one fell silent, as when the data
    /// moves, or else once that has been silent for a whole frame.
    fn is_to_follow(&self, lane: Lane, frame: &Found<R::Frame>) -> bool {
        let Some(followed) = self.followed.filter(|&followed| followed != lane) else {
            return true;
        };
        let silent_since = self.tracks.get(&followed).map_or(0, |track| track.active_until);
        let began = self.tracks.get(&lane).map_or(0, |track| track.active_since);
        began >= silent_since || frame.start >= (silent_since + LONGEST_FRAME) as i64
    }
}
