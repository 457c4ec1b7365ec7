//! Metadata in the bursts of audio.

use std::collections::BTreeMap;
use std::io::{BufRead, Read, Seek, SeekFrom};

use super::{Sink, for_each_piece};
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::st337::{Burst, FoundFrames, Lane, LaneReader, Scanner, dolby_e, pmd, sadm};
use crate::carriage::wave::Wave;
use crate::file::event::{Event, Place, Rule, StreamId, Via};

/// The bursts on every channel of some audio.
pub(super) struct Lanes {
    scanner: Scanner,
    states: BTreeMap<Lane, LaneState>,
    track: StreamId,
    is_timed: bool,
}

impl Lanes {
    pub fn new(layout: Layout, track: StreamId, is_timed: bool) -> Self {
        let scanner = Scanner::new(
            layout,
            &[pmd::Reader::WANTED, dolby_e::Reader::WANTED, sadm::Reader::WANTED],
        );
        Self { scanner, states: BTreeMap::new(), track, is_timed }
    }

    pub fn finish(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.states.values_mut().try_for_each(|lane| lane.finish(sink))
    }

    /// No bytes end the audio.
    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        let mut outcome = Ok(());
        let mut take = |burst: Burst| {
            let track = StreamId { lane: self.is_timed.then_some(burst.lane), ..self.track };
            let lane = self.states.entry(burst.lane).or_insert_with(|| LaneState {
                track,
                is_timed: self.is_timed,
                ..LaneState::default()
            });
            lane.take(&burst, sink).unwrap_or_else(|error| {
                outcome = std::mem::replace(&mut outcome, Ok(())).and(Err(error));
                true
            })
        };
        match bytes {
            // A file may end anywhere, so a last burst that is cut is no damage.
            [] => self.scanner.end(|burst| burst.payload.is_ok() && take(burst)),
            _ => self.scanner.push(bytes, take),
        }
        outcome
    }
}

#[derive(Default)]
struct LaneState {
    track: StreamId,
    is_timed: bool,
    frames: u64,
    pmd: Option<pmd::Reader>,
    sadm: Option<sadm::Reader>,
    has_dolby_e: bool,
}

impl LaneState {
    fn place(&self, sample: i64) -> Place {
        Place {
            frame: self.frames,
            seconds: self.is_timed.then(|| sample.max(0) as f64 / f64::from(SAMPLE_RATE)),
        }
    }

    /// Returns whether the burst was good metadata.
    fn take(&mut self, burst: &Burst, sink: &mut Sink<'_>) -> Result<bool> {
        fn is_for<R: LaneReader>(burst: &Burst, is_known_here: bool) -> bool {
            burst.data_type() == R::WANTED.data_type && (is_known_here || R::recognises(burst))
        }
        let (track, sample) = (self.track, burst.sample as i64);
        sink(self.place(sample), Event::Burst { track, burst })?;
        let outcome = if is_for::<pmd::Reader>(burst, self.pmd.is_some()) {
            self.take_pmd(burst, sink)?
        } else if is_for::<dolby_e::Reader>(burst, self.has_dolby_e) {
            self.take_dolby_e(burst, sink)?
        } else if is_for::<sadm::Reader>(burst, self.sadm.is_some()) {
            self.take_sadm(burst, sink)?
        } else {
            return Ok(false);
        };
        if let Err(error) = &outcome {
            sink(self.place(sample), Event::Damage { track, rule: Rule::of("ST 337"), error })?;
        }
        Ok(outcome.is_ok())
    }

    fn take_pmd(&mut self, burst: &Burst, sink: &mut Sink<'_>) -> Result<Result<()>> {
        let (reader, mut frames) = (self.pmd.get_or_insert_default(), Vec::new());
        let set = reader.parse(burst);
        let outcome = reader.read(burst, &mut frames);
        self.deliver_pmd(frames, sink)?;
        if let (Ok(set), Ok(bytes)) = (&set, &burst.payload) {
            sink(
                self.place(burst.sample as i64),
                Event::PmdSet { track: self.track, set, bytes, burst: Some(burst) },
            )?;
        }
        Ok(outcome)
    }

    fn take_dolby_e(&mut self, burst: &Burst, sink: &mut Sink<'_>) -> Result<Result<()>> {
        let mut frames = Vec::new();
        let outcome = dolby_e::Reader.read(burst, &mut frames);
        self.has_dolby_e = true;
        for found in frames.iter().flatten() {
            sink(
                self.place(found.start),
                Event::Rdd6 { track: self.track, frame: &found.frame, via: Via::DolbyE(burst) },
            )?;
            self.frames += 1;
        }
        Ok(outcome)
    }

    fn take_sadm(&mut self, burst: &Burst, sink: &mut Sink<'_>) -> Result<Result<()>> {
        let mut frames = Vec::new();
        let outcome = self.sadm.get_or_insert_default().read(burst, &mut frames);
        for found in frames.iter().flatten() {
            sink(
                self.place(found.start),
                Event::Adm {
                    track: self.track,
                    document: &found.frame.document,
                    samples: found.samples,
                },
            )?;
            self.frames += 1;
        }
        Ok(outcome)
    }

    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let mut frames = Vec::new();
        self.pmd.iter_mut().for_each(|reader| reader.interrupt(&mut frames));
        frames.retain(Result::is_ok);
        self.deliver_pmd(frames, sink)
    }

    fn deliver_pmd(
        &mut self,
        frames: FoundFrames<crate::format::pmd::Model>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let track = self.track;
        frames.iter().try_for_each(|found| match found {
            Ok(found) => {
                let place = self.place(found.start);
                self.frames += 1;
                sink(place, Event::Pmd { track, model: &found.frame, samples: found.samples })
            }
            Err(error) => sink(
                Place::new(self.frames, None),
                Event::Damage { track, rule: Rule::of("ST 337"), error },
            ),
        })
    }
}
