//! Follows the bursts on every lane, and picks one lane for each format.

use std::collections::BTreeMap;

use super::reader::BurstFormat;
use super::sighting::{BurstFrame, Ending, Sighting};
use super::trail::Trail;
use crate::Error;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{Burst, GUARD_BAND, LONGEST_FRAME, Lane, Scanner, data_type, sadm};

/// Takes what is found.
type Sink<'a> = dyn FnMut(Sighting<'_>) + 'a;

/// Says whether metadata on a lane is to be read.
type LaneFilter = Box<dyn Fn(Lane) -> bool + Send>;

/// A push parser for the metadata in audio. Where the input is cut never changes the result.
pub(crate) struct BurstFinder {
    scanner: Scanner,
    trails: Trails,
}

struct Trails {
    formats: Vec<BurstFormat>,
    is_allowed: LaneFilter,
    lists_sets: bool,
    all: BTreeMap<TrailId, Trail>,
    followed: BTreeMap<BurstFormat, Lane>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TrailId {
    lane: Lane,
    format: BurstFormat,
}

impl BurstFinder {
    pub fn new(layout: Layout, formats: &[BurstFormat]) -> Self {
        let wanted: Vec<_> = formats.iter().flat_map(|format| format.wanted()).copied().collect();
        let trails = Trails {
            formats: formats.to_vec(),
            is_allowed: Box::new(|_| true),
            lists_sets: false,
            all: BTreeMap::new(),
            followed: BTreeMap::new(),
        };
        Self { scanner: Scanner::new(layout, &wanted), trails }
    }

    /// Asks for [`Sighting::PmdSet`].
    pub fn list_sets(&mut self) {
        self.trails.lists_sets = true;
    }

    /// Reads metadata only on the lanes that `is_allowed` picks, and forgets the others.
    pub fn keep_to(&mut self, is_allowed: impl Fn(Lane) -> bool + Send + 'static) {
        self.trails.all.retain(|id, _| is_allowed(id.lane));
        self.trails.is_allowed = Box::new(is_allowed);
    }

    /// The number of whole samples pushed.
    pub fn position(&self) -> u64 {
        self.scanner.position()
    }

    /// The first sample at which a frame may yet be reported to start.
    pub fn unsettled_sample(&self) -> u64 {
        let under_way =
            self.scanner.under_way().map(|(sample, _)| sample.saturating_sub(GUARD_BAND));
        let open = self.trails.all.values().filter_map(Trail::open_since);
        under_way.chain(open).fold(self.position(), u64::min)
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) {
        self.scanner.push(bytes, |burst| self.trails.take(&burst, sink));
        let settled = self.scanner.under_way().next().map_or(self.position(), |(sample, _)| sample);
        self.trails.advance(settled, sink);
    }

    /// Forgets every lane, since the next samples are of another item.
    pub fn forget(&mut self) {
        self.trails.all.clear();
        self.trails.followed.clear();
    }

    /// Ends every frame, so that nothing is unsettled.
    pub fn end(&mut self, ending: Ending, sink: &mut Sink<'_>) {
        self.scanner.end(|burst| {
            let is_cut_by_the_end = burst.payload.is_err() && ending == Ending::Natural;
            !is_cut_by_the_end && self.trails.take(&burst, sink)
        });
        for trail in self.trails.all.values_mut() {
            trail.interrupt(ending);
        }
        self.trails.advance(self.position(), sink);
    }
}

impl Trails {
    /// Returns whether the burst was good metadata.
    fn take(&mut self, burst: &Burst, sink: &mut Sink<'_>) -> bool {
        let lane = burst.lane;
        self.advance(burst.sample, sink);
        let on_lane = self.all.iter().filter(|(id, _)| id.lane == lane);
        sink(Sighting::Burst {
            burst,
            number: on_lane.map(|(_, trail)| trail.next_number()).sum(),
        });
        let own = || Some(TrailId { lane, format: self.format_of(burst)? });
        let Some(id) = self.awaiting(burst).or_else(own) else { return false };
        let format = id.format;
        let trail = self.all.entry(id).or_insert_with(|| Trail::new(format));
        let mut set = None;
        if self.lists_sets && format == BurstFormat::Pmd {
            set = match trail.reader().and_then(|reader| reader.as_pmd()) {
                Some(reader) => reader.parse(burst).ok(),
                None => crate::carriage::st337::pmd::Reader::default().parse(burst).ok(),
            };
        }
        let outcome = trail.read(burst);
        let number = trail.next_number();
        let samples = burst.sample..trail.active_until;
        sink(Sighting::Data { lane, samples, is_good: outcome.is_ok() });
        self.hand_out(id, Some(burst), sink);
        if let Some(set) = &set {
            sink(Sighting::PmdSet { set, burst, number });
        }
        match outcome {
            Ok(()) => true,
            Err(error) => {
                self.report_damage(id, error, Some(burst.sample), sink);
                false
            }
        }
    }

    /// A frame of serial ADM over several tracks belongs to the lane of its first.
    fn awaiting(&self, burst: &Burst) -> Option<TrailId> {
        if burst.data_type() != data_type::EXTENDED {
            return None;
        }
        let track = sadm::Reader::later_track_of(burst)?;
        let mut waiting = self
            .all
            .iter()
            .filter(|(_, trail)| trail.reader().is_some_and(|reader| reader.awaits(track)));
        waiting.next().map(|(&id, _)| id)
    }

    /// A burst that is not recognised is damaged metadata on a lane that has some. Elsewhere it is
    /// other data, or audio that looks like a preamble.
    fn format_of(&self, burst: &Burst) -> Option<BurstFormat> {
        let lane = burst.lane;
        let is_of_type = |format: &&BurstFormat| {
            format.wanted().iter().any(|each| each.data_type == burst.data_type())
        };
        let format = *self.formats.iter().find(is_of_type)?;
        let is_known_here =
            self.all.get(&TrailId { lane, format }).is_some_and(|trail| trail.reader().is_some());
        ((self.is_allowed)(lane) && (is_known_here || format.recognises(burst))).then_some(format)
    }

    fn advance(&mut self, sample: u64, sink: &mut Sink<'_>) {
        let mut with_news = Vec::new();
        for (&id, trail) in &mut self.all {
            trail.advance(sample);
            if trail.has_found() {
                with_news.push(id);
            }
        }
        for id in with_news {
            self.hand_out(id, None, sink);
        }
    }

    fn hand_out(&mut self, id: TrailId, burst: Option<&Burst>, sink: &mut Sink<'_>) {
        let findings = self.all.get_mut(&id).map(Trail::take_found).unwrap_or_default();
        for finding in findings {
            let found = match finding {
                Ok(found) => found,
                Err(error) => {
                    self.report_damage(id, error, None, sink);
                    continue;
                }
            };
            let is_followed = self.is_to_follow(id, found.start);
            if is_followed {
                self.followed.insert(id.format, id.lane);
            }
            let Some(trail) = self.all.get_mut(&id) else { return };
            let frame = BurstFrame {
                content: found.frame,
                lane: id.lane,
                word_bits: trail.word_bits,
                number: trail.frames_given,
                start: found.start,
                samples: found.samples,
                rate: trail.rate(),
                is_followed,
            };
            trail.frames_given += 1;
            sink(Sighting::Frame { frame, burst });
        }
    }

    fn report_damage(&self, id: TrailId, error: Error, sample: Option<u64>, sink: &mut Sink<'_>) {
        let number = self.all.get(&id).map_or(0, Trail::next_number);
        let is_followed = self.followed.get(&id.format).is_none_or(|&lane| lane == id.lane);
        sink(Sighting::Damage { error, lane: id.lane, sample, number, is_followed });
    }

    /// Another lane is taken up if it is new since the followed one fell silent, as when the data
    /// moves, or else once that has been silent for a whole frame.
    fn is_to_follow(&self, id: TrailId, frame_start: i64) -> bool {
        let followed = match self.followed.get(&id.format) {
            Some(&lane) if lane != id.lane => TrailId { lane, ..id },
            _ => return true,
        };
        let silent_since = self.all.get(&followed).map_or(0, |trail| trail.active_until);
        let began = self.all.get(&id).map_or(0, |trail| trail.active_since);
        began >= silent_since || frame_start >= (silent_since + LONGEST_FRAME) as i64
    }
}
