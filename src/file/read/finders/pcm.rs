//! Metadata in PCM audio.

use std::collections::BTreeMap;

use super::ac3::Ac3Finder;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::Layout;
use crate::carriage::st337::{Burst, Lane};
use crate::carriage::wave;
use crate::file::event::{Event, Rule, Sink, Via};
use crate::file::stream_id::{Place, StreamId};
use crate::stream::{BurstContent, BurstFinder, BurstFormat, BurstFrame, Ending, Sighting};

/// The other rates at which AC-3 travels in bursts. Consumer E-AC-3 takes four times its own.
const RATES_OF_AC3: [u32; 4] = [32_000, 44_100, 176_400, 192_000];

/// What a container says of its PCM.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PcmFormat {
    Integer {
        layout: Layout,
        rate: u32,
    },
    Float,
    /// Bursts without the audio between them, so that their positions are not times.
    BareBursts(Layout),
}

impl PcmFormat {
    pub fn layout(self) -> Option<Layout> {
        match self {
            Self::Integer { layout, .. } | Self::BareBursts(layout) => Some(layout),
            Self::Float => None,
        }
    }

    /// Whether it is what a WAV file of this format has.
    pub fn is(self, format: wave::Format) -> bool {
        format.layout().is_some_and(|layout| self == Self::Integer { layout, rate: format.rate })
    }

    /// The formats that it can carry, and why not all if it cannot.
    fn formats(self) -> (&'static [BurstFormat], Option<String>) {
        match self {
            Self::Integer { rate: SAMPLE_RATE, .. } | Self::BareBursts(_) => {
                (&BurstFormat::ALL, None)
            }
            Self::Integer { rate, .. } => (
                if RATES_OF_AC3.contains(&rate) { &[BurstFormat::Ac3] } else { &[] },
                Some(format!(
                    "audio at {rate} Hz cannot carry these bursts: they travel at 48000 Hz, \
                     and resampling destroys them"
                )),
            ),
            Self::Float => (
                &[],
                Some(
                    "float audio cannot carry ST 337 bursts, \
                     which are the exact bits of integer samples"
                        .into(),
                ),
            ),
        }
    }
}

pub struct PcmFinder {
    format: Option<PcmFormat>,
    /// Absent if the audio cannot carry bursts.
    bursts: Option<Box<BurstFinder>>,
    track: PcmTrack,
}

/// Says where in a file a sighting is.
struct PcmTrack {
    id: StreamId,
    owners: Vec<u32>,
    /// Absent if positions are not times.
    rate: Option<u32>,
    /// The time of the samples before the latest change of format.
    earlier_seconds: f64,
    ac3: BTreeMap<Lane, Ac3Finder>,
}

impl PcmFinder {
    pub fn new(id: StreamId) -> Self {
        let track = PcmTrack {
            id,
            owners: Vec::new(),
            rate: None,
            earlier_seconds: 0.0,
            ac3: BTreeMap::new(),
        };
        Self { format: None, bursts: None, track }
    }

    pub fn set_owners(&mut self, owners: &[u32]) {
        self.track.owners = owners.to_vec();
    }

    pub fn is_searching(&self) -> bool {
        self.format.is_none() || self.bursts.is_some()
    }

    pub fn push(&mut self, format: PcmFormat, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        if self.format.replace(format) != Some(format) {
            self.start(format, sink)?;
        }
        let Some(finder) = &mut self.bursts else { return Ok(()) };
        self.track.relay(sink, |take| finder.push(bytes, take))
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.end_bursts(sink)?;
        for finder in self.track.ac3.into_values() {
            finder.finish(sink)?;
        }
        Ok(())
    }

    fn start(&mut self, format: PcmFormat, sink: &mut Sink<'_>) -> Result<()> {
        self.end_bursts(sink)?;
        let (formats, limit) = format.formats();
        if let Some(layout) = format.layout().filter(|_| !formats.is_empty()) {
            self.bursts.insert(Box::new(BurstFinder::new(layout, formats))).list_sets();
        }
        self.track.rate =
            if let PcmFormat::Integer { rate, .. } = format { Some(rate) } else { None };
        match limit {
            Some(limit) => sink(Place::default(), Event::Note(&limit)),
            None => Ok(()),
        }
    }

    fn end_bursts(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let Some(mut finder) = self.bursts.take() else { return Ok(()) };
        self.track.relay(sink, |take| finder.end(Ending::Natural, take))?;
        self.track.earlier_seconds =
            self.track.place(0, Some(finder.position() as i64)).seconds.unwrap_or(0.0);
        Ok(())
    }
}

impl PcmTrack {
    /// Runs `search`, and gives `sink` an event for each sighting until it fails.
    fn relay(
        &mut self,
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

    fn report(&mut self, sighting: Sighting<'_>, sink: &mut Sink<'_>) -> Result<()> {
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
            Sighting::Frame { frame, burst } => self.report_frame(&frame, burst, sink),
            Sighting::Damage { error, lane, sample, number, .. } => {
                let place = self.place(number, sample.map(|sample| sample as i64));
                sink(
                    place,
                    Event::Damage { track: self.on(lane), rule: Rule::of("ST 337"), error: &error },
                )
            }
        }
    }

    fn report_frame(
        &mut self,
        found: &BurstFrame,
        burst: Option<&Burst>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (track, samples) = (self.on(found.lane), found.samples);
        let place = self.place(found.number, Some(found.start));
        let event = match &found.content {
            BurstContent::Pmd(model) => Event::Pmd { track, model, samples },
            BurstContent::DolbyE(frame) => {
                Event::Rdd6 { track, frame, via: burst.map_or(Via::Serial, Via::DolbyE) }
            }
            BurstContent::SerialAdm(frame) => {
                Event::Adm { track, document: &frame.document, parts: &frame.parts, samples }
            }
            BurstContent::Ac3(payload) => {
                let finder = self.ac3.entry(found.lane).or_insert_with(|| Ac3Finder::new(track));
                return finder.push_burst(payload, place.seconds, sink);
            }
        };
        sink(place, event)
    }

    fn on(&self, lane: Lane) -> StreamId {
        if self.rate.is_some() { self.id.on_lane(lane, &self.owners) } else { self.id }
    }

    fn place(&self, frame: u64, sample: Option<i64>) -> Place {
        let seconds =
            sample.zip(self.rate).map(|(sample, rate)| sample.max(0) as f64 / f64::from(rate));
        Place { frame, seconds: seconds.map(|seconds| self.earlier_seconds + seconds) }
    }
}
