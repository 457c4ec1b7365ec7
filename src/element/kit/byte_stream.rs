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
    /// Its offset in a file.
    pub offset: u64,
}

/// Remembers a seek in time while upstream carries it out in bytes.
#[derive(Default)]
pub struct ByteStream(Mutex<State>);

#[derive(Default)]
struct State {
    /// The output's segment, with its position.
    segment: gst::FormattedSegment<ClockTime>,
    seek: Option<Seek>,
}

#[derive(Clone)]
struct Seek {
    seqnum: gst::Seqnum,
    segment: gst::FormattedSegment<ClockTime>,
    time: ClockTime,
    offset: u64,
}

impl ByteStream {
    pub fn reset(&self) {
        *lock(&self.0) = State::default();
    }

    /// Translates upstream's segment.
    pub fn start(&self, event: &gst::event::Segment) -> Start {
        let mut state = lock(&self.0);
        let offset =
            event.segment().downcast_ref::<Bytes>().map(|bytes| bytes.start().map_or(0, u64::from));
        let seek = state.seek.clone().filter(|seek| Some(seek.offset) == offset);
        // The segment of an earlier seek may still come, and each sink sends this one again.
        state.seek.take_if(|seek| seek.seqnum < event.seqnum());
        let (segment, time) = match (event.segment().downcast_ref::<ClockTime>(), seek) {
            (Some(timed), _) => (timed.clone(), timed.start().unwrap_or_default()),
            (None, Some(seek)) => (seek.segment, seek.time),
            (None, None) => Default::default(),
        };
        state.segment = segment.clone();
        Start {
            event: gst::event::Segment::builder(&segment).seqnum(event.seqnum()).build(),
            segment,
            time,
            offset: offset.unwrap_or(0),
        }
    }

    /// Notes a buffer's time, and returns whether it is still in the segment.
    pub fn reach(&self, pts: ClockTime, duration: ClockTime) -> Result<bool, gst::FlowError> {
        let segment = &mut lock(&self.0).segment;
        let stop = segment.stop().unwrap_or(ClockTime::MAX);
        segment.set_position(pts.saturating_add(duration).min(stop));
        // In a segment seek it is upstream that ends the segment.
        if pts >= stop && !segment.flags().contains(gst::SegmentFlags::SEGMENT) {
            return Err(gst::FlowError::Eos);
        }
        Ok(pts < stop)
    }

    pub fn segment_done(&self, event: &gst::event::SegmentDone) -> gst::Event {
        gst::event::SegmentDone::builder(lock(&self.0).segment.position())
            .seqnum(event.seqnum())
            .build()
    }

    /// Carries out a seek. If upstream cannot, `locate` gives the time and the byte offset of the
    /// last place to start from at or before a target.
    pub fn seek(
        &self,
        sink: &gst::Pad,
        event: &gst::event::Seek,
        locate: impl Fn(ClockTime) -> Option<(ClockTime, u64)>,
    ) -> bool {
        use gst::GenericFormattedValue::Time;
        if sink.push_event(event.event().to_owned()) {
            return true;
        }
        let (rate @ 0.0.., flags, gst::SeekType::Set, Time(Some(start)), stop_type, Time(stop)) =
            event.get()
        else {
            return false;
        };
        let locate = |time| locate(time).filter(|&(_, offset)| offset < u64::MAX);
        let Some((time, offset)) = locate(start) else { return false };
        let start = if flags.contains(gst::SeekFlags::KEY_UNIT) { time } else { start };
        let mut segment = lock(&self.0).segment.clone();
        if segment.do_seek(rate, flags, gst::SeekType::Set, start, stop_type, stop).is_none() {
            return false;
        }
        let past_stop =
            segment.stop().and_then(|stop| locate(stop.saturating_add(ClockTime::SECOND / 10)));
        let end = past_stop
            .filter(|_| flags.contains(gst::SeekFlags::SEGMENT))
            .map(|(_, offset)| Bytes::from_u64(offset));
        lock(&self.0).seek = Some(Seek { seqnum: event.seqnum(), segment, time, offset });
        let flags = flags & (gst::SeekFlags::FLUSH | gst::SeekFlags::SEGMENT);
        let in_bytes = gst::event::Seek::builder(
            1.0,
            flags,
            gst::SeekType::Set,
            Some(Bytes::from_u64(offset)),
            gst::SeekType::Set,
            end,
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
