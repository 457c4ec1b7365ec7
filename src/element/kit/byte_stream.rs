//! Time for a parser whose input may be a file: segments, seeks and queries in bytes become time.

use std::sync::Mutex;

use gst::ClockTime;
use gst::format::Bytes;
use gst::prelude::*;

use super::lock;

/// A segment seek asks upstream for this much beyond its stop, so that the last unit is whole.
const STOP_MARGIN: ClockTime = ClockTime::from_mseconds(100);

/// Where a parser's output begins after a segment event.
pub struct Start {
    /// The segment to send downstream, which is in time.
    pub event: gst::Event,
    pub segment: gst::FormattedSegment<ClockTime>,
    /// The time of the first byte.
    pub time: ClockTime,
    /// The offset of the first byte in a file.
    pub offset: u64,
}

/// Remembers a seek in time while upstream carries it out in bytes.
#[derive(Default)]
pub struct ByteStream {
    state: Mutex<State>,
}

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
        *lock(&self.state) = State::default();
    }

    /// Translates upstream's segment.
    pub fn start(&self, event: &gst::event::Segment) -> Start {
        let mut state = lock(&self.state);
        let offset =
            event.segment().downcast_ref::<Bytes>().map(|bytes| bytes.start().map_or(0, u64::from));
        let seek = state.seek.clone().filter(|seek| Some(seek.offset) == offset);
        // The segment of an earlier seek may still come, and each sink sends this one again.
        state.seek.take_if(|seek| seek.seqnum < event.seqnum());
        let mut segment = gst::FormattedSegment::new();
        let mut time = ClockTime::ZERO;
        if let Some(timed) = event.segment().downcast_ref::<ClockTime>() {
            segment = timed.clone();
            time = timed.start().unwrap_or_default();
        } else if let Some(seek) = seek {
            segment = seek.segment;
            time = seek.time;
        }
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
        let segment = &mut lock(&self.state).segment;
        let stop = segment.stop().unwrap_or(ClockTime::MAX);
        segment.set_position(pts.saturating_add(duration).min(stop));
        // In a segment seek it is upstream that ends the segment.
        if pts >= stop && !segment.flags().contains(gst::SegmentFlags::SEGMENT) {
            return Err(gst::FlowError::Eos);
        }
        Ok(pts < stop)
    }

    pub fn segment_done(&self, event: &gst::event::SegmentDone) -> gst::Event {
        gst::event::SegmentDone::builder(lock(&self.state).segment.position())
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
        let mut segment = lock(&self.state).segment.clone();
        if segment.do_seek(rate, flags, gst::SeekType::Set, start, stop_type, stop).is_none() {
            return false;
        }
        let mut end = None;
        if flags.contains(gst::SeekFlags::SEGMENT)
            && let Some(stop) = segment.stop()
            && let Some((_, offset)) = locate(stop.saturating_add(STOP_MARGIN))
        {
            end = Some(Bytes::from_u64(offset));
        }
        lock(&self.state).seek = Some(Seek { seqnum: event.seqnum(), segment, time, offset });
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
            if !sink.peer_query(&mut in_bytes) {
                return None;
            }
            let (is_seekable, ..) = in_bytes.result();
            query.set(true, ClockTime::ZERO, duration().filter(|_| is_seekable)?);
            Some(true)
        }
        _ => None,
    }
}
