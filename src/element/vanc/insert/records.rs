//! Packets into an ST 2038 stream.
//!
//! Such a stream is sparse, so frames that the input lacks are made up on a grid of its frame rate.

use gst::ClockTime;

use super::feed::Feed;
use super::sources::Context;
use crate::base::time::FrameRate;
use crate::carriage::st291::{self, Packet};
use crate::carriage::st2038;
use crate::element::kit::caps::Alignment;
use crate::element::kit::counter::Counter;
use crate::element::kit::time::{clock_time, running_time};
use crate::element::pads::rdd6_framer::Rdd6Framer;
use crate::stream::vanc::Slot;

/// The most frames made up for one hole in the input, ten seconds at 60 fps.
const MAX_FILL: usize = 600;

/// A frame with more packets than this is taken to have ended.
const MAX_PACKETS: usize = 4096;

const FIRST_LINE_OF_ANY_FIELD_2: u16 = 264;

/// Something to send downstream.
pub enum Output {
    Buffer(gst::Buffer),
    Gap { pts: ClockTime, duration: ClockTime },
}

/// The packets of one video frame.
pub struct OutputFrame {
    pub pts: ClockTime,
    pub duration: ClockTime,
    /// These take the place of the packets of their SDID among the `others`.
    pub ours: Vec<Packet>,
    pub others: Vec<Packet>,
}

/// An input frame whose end has not been seen.
struct OpenFrame {
    pts: Option<ClockTime>,
    packets: Vec<Packet>,
}

/// Makes the output stream, from input that is ST 2038, RDD 6 or video.
#[derive(Default)]
pub struct Records {
    pub input_alignment: Option<Alignment>,
    pub output_alignment: Option<Alignment>,
    /// The frame rate in the caps.
    pub rate: Option<FrameRate>,
    pub outputs: Vec<Output>,
    parser: st2038::Parser,
    serial: Rdd6Framer,
    open_frame: Option<OpenFrame>,
    grid: Option<Grid>,
    is_continuous: bool,
    /// Whether input with no rate in its caps has shown itself to be 50 or 60 fps.
    is_double_rate: bool,
}

#[derive(Clone, Copy)]
struct Grid {
    origin: ClockTime,
    rate: FrameRate,
    frames: u64,
}

impl Grid {
    fn next(&self) -> ClockTime {
        self.origin.saturating_add(clock_time(self.rate.time_of(self.frames)))
    }
}

type Outcome = Result<(), gst::FlowError>;

impl Records {
    /// Forgets the stream's position, and keeps what was negotiated.
    pub fn restart(&mut self, start: ClockTime) {
        let Self { input_alignment, output_alignment, rate, .. } = *self;
        let outputs = std::mem::take(&mut self.outputs);
        let serial = Rdd6Framer::new(start);
        *self =
            Self { input_alignment, output_alignment, rate, outputs, serial, ..Self::default() };
    }

    /// Takes a buffer of ST 2038.
    pub fn push_records(
        &mut self,
        buffer: &gst::BufferRef,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Outcome {
        let pts = buffer.pts();
        if self.open_frame.as_ref().is_some_and(|open| pts.is_some() && open.pts != pts) {
            self.end_frame(feed, context)?;
        }
        let reporter = context.reporter;
        if buffer.flags().contains(gst::BufferFlags::DISCONT) {
            reporter.unless_damaged(self.parser.end());
        }
        self.parser.push(&buffer.map_readable().map_err(|_| gst::FlowError::Error)?);
        feed.offer_metas(buffer, context);
        let OpenFrame { packets, .. } =
            self.open_frame.get_or_insert(OpenFrame { pts, packets: Vec::new() });
        while let Some(record) = self.parser.pop() {
            if let Some(packet) = reporter.unless_damaged(record) {
                packets.push(packet);
            }
        }
        let is_last = self.input_alignment == Some(Alignment::Frame)
            || buffer.flags().contains(gst::BufferFlags::MARKER);
        if is_last || packets.len() > MAX_PACKETS {
            self.end_frame(feed, context)?;
        }
        Ok(())
    }

    /// Takes a buffer of RDD 6, which then sets the pace.
    pub fn push_serial(
        &mut self,
        buffer: &gst::BufferRef,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Outcome {
        let reporter = context.reporter;
        self.serial.push(buffer);
        while let Some(timed) = self.serial.pop(reporter) {
            self.fill_until(timed.pts, feed, context)?;
            let time = running_time(&context.segment, Some(timed.pts)).unwrap_or_default();
            feed.offer(time, timed.parsed.frame, reporter);
            self.fill(timed.pts, timed.pts.saturating_add(timed.duration), feed, context)?;
        }
        Ok(())
    }

    /// Makes the frames of a span without input.
    pub fn fill(
        &mut self,
        start: ClockTime,
        end: ClockTime,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Outcome {
        self.end_frame(feed, context)?;
        let rate = self.frame_rate(feed);
        let is_near = |grid: &Grid| grid.next() <= start.saturating_add(clock_time(rate.period()));
        if !self.grid.is_some_and(|grid| grid.rate == rate && is_near(&grid)) {
            self.grid = Some(Grid { origin: start, rate, frames: 0 });
        }
        self.fill_until(end, feed, context)
    }

    /// Sends the input frame that has been collected, with our packets among its own.
    pub fn end_frame(&mut self, feed: &mut Feed, context: &Context<'_>) -> Outcome {
        let Some(OpenFrame { pts, packets: mut others }) = self.open_frame.take() else {
            return Ok(());
        };
        let rate = self.frame_rate(feed);
        let period = clock_time(rate.period());
        let pts = pts.or(self.grid.map(|grid| grid.next())).unwrap_or_default();
        self.fill_until(pts, feed, context)?;
        // A second field has a time of its own, but starts no frame.
        let early_by = self.grid.map_or(ClockTime::ZERO, |grid| grid.next().saturating_sub(pts));
        let is_early = early_by > period / 4 && early_by <= period;
        let is_field_1 =
            others.iter().any(|packet| packet.position.line < FIRST_LINE_OF_ANY_FIELD_2);
        if is_early && is_field_1 && self.rate.is_none() && !self.is_double_rate {
            self.is_double_rate = true;
            self.open_frame = Some(OpenFrame { pts: Some(pts), packets: others });
            self.grid = None;
            feed.continue_group();
            return self.end_frame(feed, context);
        }
        feed.correct(&mut others, context);
        if is_early {
            self.send(
                OutputFrame { pts, duration: early_by, ours: Vec::new(), others },
                feed,
                context,
            );
            return Ok(());
        }
        self.grid = Some(Grid { origin: pts, rate, frames: 0 });
        self.send_next(others, feed, context)
    }

    pub fn send(&mut self, frame: OutputFrame, feed: &Feed, context: &Context<'_>) {
        let OutputFrame { pts, duration, mut ours, mut others } = frame;
        if feed.on_air().is_some() {
            others.retain(|old| !context.settings.replaces(old));
        }
        match st291::place_after(&others, &mut ours, st2038::MAX_OFFSET) {
            Ok(()) => context.reporter.add(Counter::Packets, ours.len() as u64),
            Err(error) => {
                context.reporter.warn(Counter::NotInserted, error);
                ours.clear();
            }
        }
        let mut packets = others;
        for packet in ours {
            let after =
                packets.iter().rposition(|other| other.position.line <= packet.position.line);
            packets.insert(after.map_or(0, |index| index + 1), packet);
        }

        let alignment = self.output_alignment.unwrap_or(Alignment::Frame);
        let share_a_buffer = |a: &Packet, b: &Packet| match alignment {
            Alignment::Packet => false,
            Alignment::Line => a.position.line == b.position.line,
            Alignment::Frame => true,
        };
        let mut groups = packets.chunk_by(share_a_buffer).peekable();
        if groups.peek().is_none() {
            self.outputs.push(Output::Gap { pts, duration });
        }
        while let Some(group) = groups.next() {
            let mut buffer = gst::Buffer::from_mut_slice(st2038::write(group));
            let writable = buffer.make_mut();
            writable.set_pts(pts);
            writable.set_duration(duration);
            if groups.peek().is_none() {
                writable.set_flags(gst::BufferFlags::MARKER);
            }
            if !std::mem::replace(&mut self.is_continuous, true) {
                writable.set_flags(gst::BufferFlags::DISCONT);
            }
            self.outputs.push(Output::Buffer(buffer));
        }
    }

    pub fn frame_rate(&self, feed: &Feed) -> FrameRate {
        let metadata = feed.metadata_rate().unwrap_or(FrameRate::ASSUMED);
        self.rate.unwrap_or(if self.is_double_rate { metadata.doubled() } else { metadata })
    }

    /// Makes the frames on the grid that are all but over by `end`.
    fn fill_until(&mut self, end: ClockTime, feed: &mut Feed, context: &Context<'_>) -> Outcome {
        let is_due =
            |grid: Grid| grid.next().saturating_add(clock_time(grid.rate.period()) / 4 * 3) < end;
        for _ in 0..MAX_FILL {
            if !self.grid.is_some_and(is_due) {
                return Ok(());
            }
            self.send_next(Vec::new(), feed, context)?;
        }
        self.grid = None;
        Ok(())
    }

    fn send_next(
        &mut self,
        others: Vec<Packet>,
        feed: &mut Feed,
        context: &Context<'_>,
    ) -> Outcome {
        let Some(grid) = &mut self.grid else { return Ok(()) };
        let pts = grid.next();
        grid.frames += 1;
        let duration = grid.next() - pts;
        let slot = context.slot(pts, grid.rate).unwrap_or(Slot::new(pts.into(), grid.rate));
        let mut ours = feed.packets(&slot, context)?;
        if context.settings.position(&mut ours, None).is_ok() {
            self.send(OutputFrame { pts, duration, ours, others }, feed, context);
        }
        Ok(())
    }
}
