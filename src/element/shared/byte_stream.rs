//! Time for a parser whose input may be a file: segments, seeks and queries in bytes become time.

use std::sync::Mutex;

use gst::ClockTime;
use gst::format::Bytes;
use gst::prelude::*;

use super::lock;

/// Where a parser's output begins after a segment event.
pub struct Start {
    /// The segment to send downstream, which is in time.
    pub event: gst::Event,
    pub segment: gst::FormattedSegment<ClockTime>,
    /// The time of the first byte.
    pub time: ClockTime,
    /// The offset of the first byte, if the input is in bytes.
    pub offset: Option<u64>,
}

/// Remembers a seek in time while upstream carries it out in bytes.
#[derive(Default)]
pub struct ByteStream {
    seek: Mutex<Option<Seek>>,
}

struct Seek {
    segment: gst::FormattedSegment<ClockTime>,
    time: ClockTime,
    offset: u64,
}

impl ByteStream {
    pub fn reset(&self) {
        *lock(&self.seek) = None;
    }

    /// Translates upstream's segment.
    pub fn start(&self, event: &gst::event::Segment) -> Start {
        let offset =
            event.segment().downcast_ref::<Bytes>().map(|bytes| bytes.start().map_or(0, u64::from));
        let seek = lock(&self.seek).take().filter(|seek| Some(seek.offset) == offset);
        let (segment, time) = match (event.segment().downcast_ref::<ClockTime>(), seek) {
            (Some(timed), _) => (timed.clone(), timed.start().unwrap_or_default()),
            (None, Some(seek)) => (seek.segment, seek.time),
            (None, None) => Default::default(),
        };
        let event = gst::event::Segment::builder(&segment).seqnum(event.seqnum()).build();
        Start { event, segment, time, offset }
    }

    /// Carries out a seek. If upstream cannot, `locate` gives the time and the byte offset of the
    /// last place to start from at or before the target.
    pub fn seek(
        &self,
        sink: &gst::Pad,
        event: &gst::event::Seek,
        locate: impl FnOnce(ClockTime) -> Option<(ClockTime, u64)>,
    ) -> bool {
        if sink.push_event(event.event().to_owned()) {
            return true;
        }
        let (rate, flags, start_type, start, stop_type, stop) = event.get();
        let (gst::GenericFormattedValue::Time(Some(start)), gst::GenericFormattedValue::Time(stop)) =
            (start, stop)
        else {
            return false;
        };
        let is_possible =
            rate > 0.0 && start_type == gst::SeekType::Set && flags.contains(gst::SeekFlags::FLUSH);
        let Some((time, offset)) =
            locate(start).filter(|&(_, offset)| is_possible && offset < u64::MAX)
        else {
            return false;
        };
        let start = if flags.contains(gst::SeekFlags::KEY_UNIT) { time } else { start };
        let mut segment = gst::FormattedSegment::<ClockTime>::new();
        if segment.do_seek(rate, flags, start_type, start, stop_type, stop).is_none() {
            return false;
        }
        *lock(&self.seek) = Some(Seek { segment, time, offset });
        let (from, to) = (Some(Bytes::from_u64(offset)), Bytes::NONE);
        let in_bytes = gst::event::Seek::builder(
            1.0,
            gst::SeekFlags::FLUSH,
            gst::SeekType::Set,
            from,
            gst::SeekType::Set,
            to,
        );
        sink.push_event(in_bytes.seqnum(event.seqnum()).build())
    }
}

/// Answers a query about time from upstream's bytes, which `duration_of` converts.
///
/// Returns `None` for a query that is not one of those, or that upstream answers itself.
pub fn answer_query(
    sink: &gst::Pad,
    query: &mut gst::QueryRef,
    duration_of: impl FnOnce(u64) -> Option<ClockTime>,
) -> Option<bool> {
    let duration = || duration_of(*sink.peer_query_duration::<Bytes>()?);
    match query.view_mut() {
        gst::QueryViewMut::Duration(query) if query.format() == gst::Format::Time => {
            query.set(sink.peer_query_duration::<ClockTime>().or_else(duration)?);
            Some(true)
        }
        gst::QueryViewMut::Seeking(query) if query.format() == gst::Format::Time => {
            let mut in_bytes = gst::query::Seeking::new(gst::Format::Bytes);
            let is_seekable = sink.peer_query(&mut in_bytes) && in_bytes.result().0;
            query.set(true, ClockTime::ZERO, duration().filter(|_| is_seekable)?);
            Some(true)
        }
        _ => None,
    }
}
