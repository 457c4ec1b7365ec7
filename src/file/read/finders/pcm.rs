//! Metadata in PCM audio.

use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{Burst, Lane};
use crate::file::event::{Event, Place, Rule, Sink, StreamId, Via};
use crate::stream::{BurstContent, BurstFinder, BurstFormat, BurstFrame, Ending, Sighting};

/// What a container says of its PCM.
#[derive(Debug, Clone, Copy)]
pub enum PcmFormat {
    Integer {
        layout: Layout,
        rate: u32,
    },
    Float,
    /// Bursts without the audio between them, so that their positions are not times.
    BareBursts(Layout),
}

pub enum PcmFinder {
    Searching(Box<BurstFinder>, PcmTrack),
    /// The audio cannot carry bursts. The reason is kept until it has been reported.
    Unfit(Option<String>),
}

/// Says where in a file a sighting is.
#[derive(Clone, Copy)]
pub struct PcmTrack {
    id: StreamId,
    is_timed: bool,
}

impl PcmFinder {
    pub fn new(id: StreamId, format: PcmFormat) -> Self {
        let search = |layout, is_timed| {
            let mut finder = BurstFinder::new(layout, &BurstFormat::ALL);
            finder.list_sets();
            Self::Searching(Box::new(finder), PcmTrack { id, is_timed })
        };
        match format {
            PcmFormat::Integer { layout, rate: SAMPLE_RATE } => search(layout, true),
            PcmFormat::BareBursts(layout) => search(layout, false),
            PcmFormat::Integer { rate, .. } => Self::Unfit(Some(format!(
                "audio at {rate} Hz cannot carry these bursts: they travel at 48000 Hz, \
                 and resampling destroys them"
            ))),
            PcmFormat::Float => Self::Unfit(Some(
                "float audio cannot carry ST 337 bursts, \
                 which are the exact bits of integer samples"
                    .into(),
            )),
        }
    }

    pub fn is_searching(&self) -> bool {
        matches!(self, Self::Searching(..))
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        match self {
            Self::Searching(finder, track) => track.relay(sink, |take| finder.push(bytes, take)),
            Self::Unfit(reason) => match reason.take() {
                Some(reason) => sink(Place::default(), Event::Note(&reason)),
                None => Ok(()),
            },
        }
    }

    pub fn finish(self, sink: &mut Sink<'_>) -> Result<()> {
        let Self::Searching(mut finder, track) = self else { return Ok(()) };
        track.relay(sink, |take| finder.end(Ending::Natural, take))
    }
}

impl PcmTrack {
    /// Runs `search`, and gives `sink` an event for each sighting until it fails.
    fn relay(
        self,
        sink: &mut Sink<'_>,
        search: impl FnOnce(&mut dyn FnMut(Sighting<'_>)),
    ) -> Result<()> {
        let mut outcome = Ok(());
        search(&mut |sighting| {
            if outcome.is_ok() {
                outcome = self.report(sighting, sink);
            }
        });
        outcome
    }

    fn report(self, sighting: Sighting<'_>, sink: &mut Sink<'_>) -> Result<()> {
        match sighting {
            Sighting::Burst { burst, number } => {
                let place = self.place(number, Some(burst.sample as i64));
                sink(place, Event::Burst { track: self.on(burst.lane), burst })
            }
            Sighting::Data { .. } => Ok(()),
            Sighting::PmdSet { set, burst, number } => {
                let track = self.on(burst.lane);
                let bytes = burst.payload.as_deref().unwrap_or_default();
                let place = self.place(number, Some(burst.sample as i64));
                sink(place, Event::PmdSet { track, set, bytes, burst: Some(burst) })
            }
            Sighting::Frame { frame, burst } => {
                sink(self.place(frame.number, Some(frame.start)), self.event_of(&frame, burst))
            }
            Sighting::Damage { error, lane, sample, number, .. } => {
                let place = self.place(number, sample.map(|sample| sample as i64));
                sink(
                    place,
                    Event::Damage { track: self.on(lane), rule: Rule::of("ST 337"), error: &error },
                )
            }
        }
    }

    fn event_of<'a>(self, found: &'a BurstFrame, burst: Option<&'a Burst>) -> Event<'a> {
        let track = self.on(found.lane);
        let samples = found.samples;
        match &found.content {
            BurstContent::Pmd(model) => Event::Pmd { track, model, samples },
            BurstContent::DolbyE(frame) => {
                Event::Rdd6 { track, frame, via: burst.map_or(Via::Serial, Via::DolbyE) }
            }
            BurstContent::SerialAdm(frame) => {
                Event::Adm { track, document: &frame.document, samples }
            }
        }
    }

    fn on(self, lane: Lane) -> StreamId {
        StreamId { lane: self.is_timed.then_some(lane), ..self.id }
    }

    fn place(self, frame: u64, sample: Option<i64>) -> Place {
        let sample = sample.filter(|_| self.is_timed);
        Place { frame, seconds: sample.map(|sample| sample.max(0) as f64 / f64::from(SAMPLE_RATE)) }
    }
}
