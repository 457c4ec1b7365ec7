//! Pull mode, for a demuxer: a task reads the file where it likes, so that seeks work.

use std::sync::Mutex;

use gst::GenericFormattedValue::Time;
use gst::prelude::*;
use gst::subclass::prelude::*;
use gst::{ClockTime, FlowError};

use super::lock;
use super::properties::Configured;
use super::report::log;

/// The slowest rate of a seek. Playing backwards is not supported.
pub const MIN_RATE: f64 = 1e-9;

/// An element's segment, and the number of the seek that made it.
#[derive(Default, Clone)]
pub struct Course {
    pub segment: gst::FormattedSegment<ClockTime>,
    pub seqnum: Option<gst::Seqnum>,
}

impl Course {
    pub fn event(&self) -> gst::Event {
        gst::event::Segment::builder(&self.segment).seqnum_if_some(self.seqnum).build()
    }
}

pub trait Pulling: Configured {
    fn sink(&self) -> &gst::Pad;

    fn src(&self) -> &gst::Pad;

    fn course(&self) -> &Mutex<Course>;

    /// Reads and pushes a little more.
    fn pull(&self) -> Result<(), FlowError>;

    /// Makes ready to start again from the segment, which is about to change. Returns the duration, if it is known.
    fn rewind(&self) -> Option<ClockTime>;
}

/// Has a sink pad pull wherever upstream allows that.
pub fn preferring_pull<E: Pulling>(sink: gst::PadBuilder<gst::Pad>) -> gst::PadBuilder<gst::Pad> {
    sink.activate_function(|pad, _| {
        let mut query = gst::query::Scheduling::new();
        let can_pull = pad.peer_query(&mut query)
            && query
                .has_scheduling_mode_with_flags(gst::PadMode::Pull, gst::SchedulingFlags::SEEKABLE);
        Ok(pad
            .activate_mode(if can_pull { gst::PadMode::Pull } else { gst::PadMode::Push }, true)?)
    })
    .activatemode_function(|pad, parent, mode, is_active| match (mode, is_active) {
        (gst::PadMode::Pull, true) => {
            E::catch_panic_pad_function(parent, || Ok(()), |element| Ok(start_task(element)?))
        }
        (gst::PadMode::Pull, false) => Ok(pad.stop_task()?),
        _ => Ok(()),
    })
}

pub fn seek(element: &impl Pulling, seek: &gst::event::Seek) -> bool {
    let (rate @ MIN_RATE.., flags, start_type, Time(start), stop_type, Time(stop)) = seek.get()
    else {
        log!(element.reporter(), Info, "a seek is refused: it is not forwards and in time");
        return false;
    };
    let seqnum = seek.seqnum();
    // Each sink sends the same seek.
    if lock(element.course()).seqnum.replace(seqnum) == Some(seqnum) {
        return true;
    }
    log!(element.reporter(), Info, "seeking to {} ({flags:?})", start.display());
    let flushes = flags.contains(gst::SeekFlags::FLUSH);
    if flushes {
        element.src().push_event(gst::event::FlushStart::builder().seqnum(seqnum).build());
    }
    let _ = element.sink().pause_task();
    let _stream = element.sink().stream_lock();
    if flushes {
        element.src().push_event(gst::event::FlushStop::builder(true).seqnum(seqnum).build());
    }
    let duration = element.rewind();
    let is_done = {
        let segment = &mut lock(element.course()).segment;
        segment.set_duration(duration);
        segment.do_seek(rate, flags, start_type, start, stop_type, stop).is_some()
    };
    start_task(element).is_ok() && is_done
}

fn start_task(element: &impl Pulling) -> Result<(), glib::BoolError> {
    let this = element.ref_counted();
    element.sink().start_task(move || this.catch_panic(|| _ = this.sink().pause_task(), run))
}

fn run(element: &impl Pulling) {
    let Err(cause) = element.pull() else { return };
    let _ = element.sink().pause_task();
    element.reporter().post();
    let Course { segment, seqnum } = lock(element.course()).clone();
    let end = match cause {
        FlowError::Flushing => return,
        FlowError::Eos if segment.flags().contains(gst::SegmentFlags::SEGMENT) => {
            let done = gst::message::SegmentDone::builder(segment.position())
                .src(&*element.obj())
                .seqnum_if_some(seqnum)
                .build();
            let _ = element.obj().post_message(done);
            gst::event::SegmentDone::builder(segment.position()).seqnum_if_some(seqnum).build()
        }
        _ => gst::event::Eos::builder().seqnum_if_some(seqnum).build(),
    };
    if !matches!(cause, FlowError::Eos | FlowError::Error) {
        gst::element_imp_error!(element, gst::StreamError::Failed, ("the stream stopped: {cause}"));
    }
    element.src().push_event(end);
}
