//! RDD 6 made from the AC-3 or E-AC-3 of an incoming feed, at the rate of the video.

use std::sync::Arc;

use gst::ClockTime;

use crate::base::time::FrameRate;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::a52::Period;
use crate::format::rdd6::Frame;
use crate::stream::{Converter, Metadata, SourceFrame, TimedMetadata};

#[derive(Default)]
pub struct FromAc3 {
    /// The latest period, and the running time at which it ends.
    latest: Option<(TimedMetadata, ClockTime)>,
    converter: Converter,
    losses_reported: usize,
}

impl FromAc3 {
    pub fn offer(&mut self, period: Arc<Period>, end: ClockTime) {
        self.latest = Some((TimedMetadata::new(Metadata::Ac3(period)), end));
    }

    pub fn end_input(&mut self) {
        self.latest = None;
    }

    /// The next frame for video of `rate`, if the audio lasts until `earliest`.
    pub fn frame(
        &mut self,
        earliest: ClockTime,
        rate: FrameRate,
        reporter: &Reporter,
    ) -> Option<Frame> {
        let (timed, _) = self.latest.as_ref().filter(|(_, end)| *end > earliest)?;
        let frame = reporter
            .unless_damaged(self.converter.rdd6(SourceFrame { timed, rate }))?
            .playout
            .next();
        let losses = &self.converter.losses.0[self.losses_reported..];
        if !losses.is_empty() {
            self.losses_reported += losses.len();
            reporter.warn_always(
                Counter::Losses,
                format_args!("RDD 6 does not hold {}", losses.join("; ")),
            );
        }
        frame
    }
}
