//! Keeps the main stream and the metadata in step through seeks.
//!
//! Each seek starts a lap, which the two streams reach at different moments. After a seek without a
//! flush, a source counts its running time on from where it ended. Metadata that is shorter or longer
//! than the media would so drift further with each lap, and is moved back into step here.

use std::collections::VecDeque;

use gst::{ClockTime, Seqnum};

/// An application is never this many seeks ahead of the streams.
const MAX_LAPS: usize = 32;

/// Names a lap by its seek. The first has none.
pub type LapId = Option<Seqnum>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Main,
    Metadata,
}

#[derive(Default)]
pub struct Laps {
    /// Oldest first.
    seeks: VecDeque<Lap>,
    main: Progress,
    metadata: Progress,
}

struct Lap {
    seek: Seqnum,
    is_flushing: bool,
    /// The running times, in nanoseconds, at which each stream starts the lap.
    main_start: Option<i64>,
    metadata_start: Option<i64>,
}

#[derive(Default)]
struct Progress {
    /// The highest sequence number of its segments and flushes. Those that result from a seek
    /// have the seek's number, or a later one.
    reached: Option<Seqnum>,
    /// The start of its latest segment, and of the first since a flush. That is zero, unless
    /// the application has given a pad an offset, which has to stay in effect.
    latest_start: Option<i64>,
    first_start: Option<i64>,
}

impl Laps {
    /// Notes a seek that is about to go to both streams.
    pub fn expect(&mut self, seek: Seqnum, is_flushing: bool) {
        if self.seeks.iter().any(|lap| lap.seek == seek) {
            return;
        }
        if self.seeks.len() == MAX_LAPS {
            self.seeks.pop_front();
        }
        // The seek may have come to a source already, by way of another sink.
        let start_if_there =
            |stream: &Progress| stream.latest_start.filter(|_| stream.reached == Some(seek));
        self.seeks.push_back(Lap {
            seek,
            is_flushing,
            main_start: start_if_there(&self.main),
            metadata_start: start_if_there(&self.metadata),
        });
    }

    /// Notes that a seek was refused, so that the streams go on as they were.
    pub fn cancel(&mut self, seek: Seqnum) {
        self.seeks.retain(|lap| lap.seek != seek);
    }

    /// Follows an event of one of the streams.
    pub fn follow(&mut self, side: Side, event: &gst::Event) {
        let stream = match side {
            Side::Main => &mut self.main,
            Side::Metadata => &mut self.metadata,
        };
        let start = match event.view() {
            gst::EventView::Segment(segment) => running_time_of_start(segment.segment()),
            gst::EventView::FlushStop(_) => {
                stream.first_start = None;
                stream.latest_start = None;
                None
            }
            gst::EventView::Eos(_) | gst::EventView::SegmentDone(_) if side == Side::Metadata => {
                None
            }
            _ => return,
        };
        stream.reached = stream.reached.max(Some(event.seqnum()));
        let Some(start) = start else { return };
        stream.latest_start = Some(start);
        stream.first_start.get_or_insert(start);
        if let Some(lap) = self.seeks.iter_mut().rfind(|lap| lap.seek <= event.seqnum()) {
            match side {
                Side::Main => lap.main_start.get_or_insert(start),
                Side::Metadata => lap.metadata_start.get_or_insert(start),
            };
        }
    }

    /// How far the metadata has come, for [`Self::lap_of`].
    pub fn metadata_mark(&self) -> Option<Seqnum> {
        self.metadata.reached
    }

    pub fn lap_of(&self, mark: Option<Seqnum>) -> LapId {
        self.lap_at(mark).map(|lap| lap.seek)
    }

    pub fn main_lap(&self) -> LapId {
        self.lap_of(self.main.reached)
    }

    /// A running time of the metadata in the main stream's lap, as one of the main stream.
    pub fn in_step(&self, time: ClockTime) -> ClockTime {
        let drift = self.drift().unwrap_or(0);
        ClockTime::from_nseconds(time.nseconds().saturating_add_signed(drift).min(*ClockTime::MAX))
    }

    fn drift(&self) -> Option<i64> {
        let lap = self.lap_at(self.main.reached).filter(|lap| !lap.is_flushing)?;
        let main_run = lap.main_start? - self.main.first_start?;
        let metadata_run = lap.metadata_start? - self.metadata.first_start?;
        Some(main_run.saturating_sub(metadata_run))
    }

    fn lap_at(&self, mark: Option<Seqnum>) -> Option<&Lap> {
        self.seeks.iter().rfind(|lap| Some(lap.seek) <= mark)
    }
}

fn running_time_of_start(segment: &gst::Segment) -> Option<i64> {
    let timed = segment.downcast_ref::<ClockTime>()?;
    let time = timed.to_running_time_full(timed.start()?)?;
    Some(time.signum() as i64 * time.abs().nseconds().min(i64::MAX as u64 / 2) as i64)
}
