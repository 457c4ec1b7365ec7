//! What comes on the `meta` pad: serial RDD 6, or the syncframes of AC-3 or E-AC-3.

use std::sync::Arc;

use gst::ClockTime;

use crate::element::kit::caps;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::time_of_samples;
use crate::element::pads::ac3_stream::{self, Ac3Stream};
use crate::element::pads::meta_input::{Decode, Timing};
use crate::element::pads::rdd6_framer::Rdd6Framer;
use crate::format::a52::Period;
use crate::format::rdd6::Frame;

pub enum Input {
    Rdd6(Frame),
    Ac3(Arc<Period>),
}

pub struct InputDecoder {
    framer: Rdd6Framer,
    /// Present if the caps are of AC-3.
    ac3: Option<Ac3Stream>,
    period: Option<(Input, Timing)>,
}

impl Decode for InputDecoder {
    type Frame = Input;

    fn new(start: ClockTime) -> Self {
        Self { framer: Rdd6Framer::new(start), ac3: None, period: None }
    }

    fn set_caps(&mut self, given: &gst::CapsRef) {
        self.ac3 = given.can_intersect(&caps::any_ac3()).then(Ac3Stream::default);
    }

    fn push(&mut self, buffer: &gst::BufferRef, reporter: &Reporter) {
        let Some(stream) = &mut self.ac3 else { return self.framer.push(buffer) };
        let contents = stream.read(buffer, |error| ac3_stream::report_damage(&error, reporter));
        if let Some(period) =
            stream.period().filter(|_| contents.intact_frames > 0 && contents.samples > 0)
        {
            let duration =
                time_of_samples(contents.samples.into(), period.headers()[0].sample_rate());
            self.period =
                Some((Input::Ac3(period.clone()), Timing::of(buffer.pts(), Some(duration))));
        }
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Input, Timing)> {
        self.period.take().or_else(|| {
            let (frame, timing) = Decode::pop(&mut self.framer, reporter)?;
            Some((Input::Rdd6(frame), timing))
        })
    }
}
