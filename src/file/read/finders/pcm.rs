//! Metadata in PCM audio.

use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::Layout;
use crate::file::event::{Event, Place, Sink, StreamId};
use crate::file::read::bursts::Lanes;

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
    Searching(Box<Lanes>),
    /// The audio cannot carry bursts. The reason is kept until it has been reported.
    Unfit(Option<String>),
}

impl PcmFinder {
    pub fn new(track: StreamId, format: PcmFormat) -> Self {
        let search =
            |layout, is_timed| Self::Searching(Box::new(Lanes::new(layout, track, is_timed)));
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
        matches!(self, Self::Searching(_))
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        match self {
            // `Lanes` would take an empty piece for the end of the audio.
            Self::Searching(_) if bytes.is_empty() => Ok(()),
            Self::Searching(lanes) => lanes.push(bytes, sink),
            Self::Unfit(reason) => match reason.take() {
                Some(reason) => sink(Place::default(), Event::Note(&reason)),
                None => Ok(()),
            },
        }
    }

    pub fn finish(self, sink: &mut Sink<'_>) -> Result<()> {
        let Self::Searching(mut lanes) = self else { return Ok(()) };
        lanes.push(&[], sink)?;
        lanes.finish(sink)
    }
}
