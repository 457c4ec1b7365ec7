//! What the inserter does with each buffer, under its lock.

use gst::ClockTime;

use super::feed::Feed;
use super::rewriter::Rewriter;
use super::settings::Context;
use crate::element::kit::joins::Joins;
use crate::element::kit::report::log;
use crate::element::kit::time::{clock_time, running_time_from_start};
use crate::element::pads::ac3_stream::{self, Ac3Stream};
use crate::element::pads::meta_input::live_latency;
use crate::format::a52::{Codec, Field, Syncframe};
use crate::meta::{Ac3Meta, Stamp};

#[derive(Default)]
pub struct State {
    pub feed: Feed,
    pub rewriter: Rewriter,
    segment: Option<gst::Segment>,
    joins: Joins,
    is_under_way: bool,
    /// An item's first frame, while the next may still show that the two are protected.
    held: Option<gst::Buffer>,
    /// The running times of the latest period and of the next, which serves a buffer without one.
    period_start: ClockTime,
    next_start: ClockTime,
    /// Follows the output, if the input has metas that the changes make wrong.
    output: Ac3Stream,
}

impl State {
    /// Returns the buffer that was held, which must go before the event.
    pub fn take_event(&mut self, event: &gst::Event, context: &Context<'_>) -> Option<gst::Buffer> {
        let is_flush = event.type_() == gst::EventType::FlushStop;
        let held = self
            .held
            .take()
            .filter(|_| !is_flush)
            .and_then(|held| self.rewrite(held, context).ok());
        if self.joins.is_at_event(event) {
            self.join(context);
        }
        if let gst::EventView::Segment(segment) = event.view() {
            self.segment = Some(segment.segment().clone());
        } else if is_flush {
            self.feed.flush();
            self.next_start = ClockTime::ZERO;
        }
        held
    }

    /// Returns the buffer that was held, and this one unless it is held now.
    pub fn take_buffer(
        &mut self,
        buffer: gst::Buffer,
        context: &Context<'_>,
    ) -> Result<[Option<gst::Buffer>; 2], gst::FlowError> {
        let mut earlier = None;
        if let Some(held) = self.held.take() {
            self.look_ahead(&buffer);
            earlier = Some(self.rewrite(held, context)?);
        }
        if self.joins.is_at_buffer(&buffer) {
            self.join(context);
        }
        if !std::mem::replace(&mut self.is_under_way, true) && must_wait(&buffer, context) {
            self.held = Some(buffer);
            return Ok([earlier, None]);
        }
        Ok([earlier, Some(self.rewrite(buffer, context)?)])
    }

    fn join(&mut self, context: &Context<'_>) {
        log!(context.reporter, Info, "another item starts");
        self.feed.join(context.is_pad_linked);
        self.rewriter.start_item();
        self.output.start_item();
        self.is_under_way = false;
    }

    fn look_ahead(&mut self, buffer: &gst::BufferRef) {
        if let Ok(bytes) = buffer.map_readable()
            && let Ok(frame) = Syncframe::at_start_of(&bytes)
            && frame.is_intact()
            && frame.bsi.is_dependent()
        {
            self.rewriter.look_ahead(&frame);
        }
    }

    fn rewrite(
        &mut self,
        mut buffer: gst::Buffer,
        context: &Context<'_>,
    ) -> Result<gst::Buffer, gst::FlowError> {
        let stamped = self
            .segment
            .as_ref()
            .and_then(|segment| running_time_from_start(segment, buffer.pts()));
        self.plan(&buffer, stamped, context)?;
        self.rewriter.write(&mut buffer, context)?;
        if buffer.iter_meta::<gst::Meta>().next().is_some() {
            self.correct_metas(buffer.make_mut(), stamped, context);
        }
        Ok(buffer)
    }

    /// All frames of a period get what is in force when it starts.
    fn plan(
        &mut self,
        buffer: &gst::BufferRef,
        mut stamped: Option<ClockTime>,
        context: &Context<'_>,
    ) -> Result<(), gst::FlowError> {
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        let mut offset = 0;
        for frame in Syncframe::all_in(&bytes) {
            let frame = match frame {
                Ok(frame) => frame,
                Err(error) => {
                    ac3_stream::report_damage(&error, context.reporter);
                    break;
                }
            };
            if offset == 0 {
                self.feed.read_metas(
                    buffer,
                    stamped.unwrap_or(self.next_start),
                    frame.bsi.sample_rate(),
                    context,
                );
            }
            if frame.bsi.starts_period() {
                self.period_start = stamped.take().unwrap_or(self.next_start);
                self.next_start =
                    self.period_start.saturating_add(clock_time(frame.bsi.duration()));
                self.feed.advance(self.period_start, !self.rewriter.has_overrides(), context)?;
            }
            match frame.check() {
                Ok(()) => self.rewriter.take(
                    &frame,
                    offset,
                    self.feed.in_force(self.period_start),
                    context,
                ),
                Err(error) => ac3_stream::report_damage(&error, context.reporter),
            }
            offset += frame.bytes.len();
        }
        Ok(())
    }

    fn correct_metas(
        &mut self,
        buffer: &mut gst::BufferRef,
        running_time: Option<ClockTime>,
        context: &Context<'_>,
    ) {
        self.feed.remove_other_metas(buffer, self.rewriter.has_overrides(), context);
        if Ac3Meta::all(buffer).next().is_some() {
            // The damage has been reported already.
            let contents = self.output.read(buffer, drop);
            self.output.attach(buffer, &contents, &Stamp::at(running_time));
        }
    }
}

/// Dolby Atmos in 7.1 shows itself only in the dependent frame, which may come in the next buffer.
/// Waiting for that costs nothing unless the stream is live.
fn must_wait(buffer: &gst::BufferRef, context: &Context<'_>) -> bool {
    let Ok(bytes) = buffer.map_readable() else { return false };
    let may_have_dependent = Syncframe::at_start_of(&bytes).is_ok_and(|frame| {
        let bsi = &frame.bsi;
        // Every such stream that was examined has the gain word, and FFmpeg never writes one.
        frame.bytes.len() == bytes.len()
            && bsi.codec() == Codec::Eac3
            && bsi.coding_mode().surrounds() == 2
            && bsi.get(Field::Compr).is_some()
    });
    may_have_dependent && !context.settings.force && live_latency(context.sink).is_none()
}
