//! Serial ADM (ITU-R BS.2125): a document as frames, and frames as a document.

mod cut;
mod frame;
mod header;
mod join;
mod merge;
mod receiver;
mod sender;
#[cfg(test)]
mod tests;
mod timed_block;

use std::ops::Range;

use super::{Document, Element, Time};

pub use cut::{Cutter, Template};
pub(crate) use frame::Frame;
pub use frame::MAX_FRAME;
pub use join::Joiner;
pub(crate) use receiver::Receiver;
pub(crate) use sender::Sender;

impl Document {
    /// The start and the duration of a frame.
    pub(crate) fn frame_times(&self) -> Option<(Time, Option<Time>)> {
        let format = self.frame_header()?.child("frameFormat")?;
        // A start may have a date before it.
        let start = format
            .attribute("start")
            .and_then(|start| start.rsplit('T').next()?.trim_end_matches('Z').parse().ok());
        Some((start.unwrap_or_default(), format.time("duration").ok().flatten()))
    }

    /// When a block plays, in the document's time, for an object that starts at `origin`. One without
    /// times has none.
    pub(crate) fn block_span(
        &self,
        block: Element<'_>,
        origin: Time,
    ) -> crate::Result<Option<Range<Time>>> {
        let local = [block.signed_time("lstart")?, block.time("lduration")?];
        let total = [block.time("rtime")?, block.time("duration")?];
        let (origin, [start, duration]) = match (local, total) {
            ([None, None], [None, None]) => return Ok(None),
            ([None, None], _) => (origin, total),
            _ => {
                let (frame_start, _) = self.frame_times().unwrap_or_default();
                (frame_start, local)
            }
        };
        let start = origin + start.unwrap_or_default();
        Ok(Some(start..duration.map_or(Time::NEVER, |duration| start + duration)))
    }
}
