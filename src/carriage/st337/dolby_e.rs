//! Dolby E in bursts: one to a frame.

use super::{Burst, Found, FoundFrames, LONGEST_FRAME, LaneReader, Wanted, data_type};
use crate::Result;
use crate::format::{dolby_e, rdd6};

#[derive(Debug, Default)]
pub(crate) struct Reader;

impl LaneReader for Reader {
    type Frame = rdd6::Frame;

    const WANTED: Wanted = Wanted { data_type: data_type::DOLBY_E, max_words: 2 * LONGEST_FRAME };

    fn recognises(burst: &Burst) -> bool {
        burst.payload.as_ref().is_ok_and(|payload| dolby_e::is_frame(payload, burst.word_bits))
    }

    fn read(&mut self, burst: &Burst, found: &mut FoundFrames<rdd6::Frame>) -> Result<()> {
        let payload = burst.payload.as_deref().map_err(Clone::clone)?;
        if let Some(frame) = dolby_e::to_rdd6(payload, burst.word_bits)? {
            let samples = frame.rate().map(|rate| rate.first_sample(1));
            found.push(Ok(Found { start: burst.sample as i64, samples, frame }));
        }
        Ok(())
    }
}
