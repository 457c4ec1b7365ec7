//! Silences the samples that carry data.

use std::ops::Range;

use crate::carriage::pcm::{Layout, Window};
use crate::carriage::st337::{LONGEST_FRAME, Lane};

/// A lane stays muted for this many samples after a burst, so that a damaged one is not heard.
const MUTE_HOLD: u64 = 3 * LONGEST_FRAME;

/// The spans that have yet to be released, oldest first.
#[derive(Default)]
pub struct Muting {
    spans: Vec<Span>,
}

struct Span {
    lane: Lane,
    samples: Range<u64>,
}

impl Muting {
    pub fn note_burst(&mut self, lane: Lane, burst: Range<u64>) {
        let end = burst.end + MUTE_HOLD;
        match self
            .spans
            .iter_mut()
            .rfind(|span| span.lane == lane && span.samples.end >= burst.start)
        {
            Some(span) => span.samples.end = end,
            None => self.spans.push(Span { lane, samples: burst.start..end }),
        }
    }

    /// Forgets the spans that end by `sample`.
    pub fn forget_before(&mut self, sample: u64) {
        self.spans.retain(|span| span.samples.end > sample);
    }

    /// Silences the data in a buffer that starts at `first_byte`. One without any is not touched.
    pub fn apply(&self, buffer: &mut gst::Buffer, first_byte: u64, layout: Layout) {
        let end = (first_byte + buffer.size() as u64).div_ceil(layout.frame_bytes() as u64);
        if self.spans.iter().any(|span| span.samples.start < end)
            && let Ok(mut bytes) = buffer.make_mut().map_writable()
        {
            let mut window = Window { layout, bytes: &mut bytes, first_byte };
            for span in &self.spans {
                window.silence(span.samples.clone(), span.lane.channels());
            }
        }
    }
}
