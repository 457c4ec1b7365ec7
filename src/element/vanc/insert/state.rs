//! What the inserter does with each kind of input, under its lock.

use gst::ClockTime;

use super::feed::Feed;
use super::records::{Output, OutputFrame, Records};
use super::sources::Context;
use super::video::Video;
use crate::carriage::{st291, st2038};
use crate::element::kit::caps::{self, Alignment};
use crate::element::kit::joins::Joins;
use crate::element::kit::time::{self, clock_time};
use crate::element::vanc::picture::Picture;
use crate::meta::ancillary;

type Outcome<T = ()> = Result<T, gst::FlowError>;

#[derive(Default)]
pub struct State {
    pub feed: Feed,
    joins: Joins,
    input: Input,
    /// Present when the output is ST 2038.
    records: Option<Records>,
}

#[derive(Default)]
enum Input {
    Video(Box<Video>),
    #[default]
    Records,
    Serial,
}

impl State {
    pub fn set_caps(
        &mut self,
        input: &gst::CapsRef,
        from: &gst::StructureRef,
        to: &gst::StructureRef,
    ) {
        self.input = match Picture::new(input) {
            Some(picture) => Input::Video(Box::new(Video::new(picture))),
            None if from.name() == caps::RDD6 => Input::Serial,
            None => Input::Records,
        };
        if to.name() == caps::ST2038 {
            let records = self.records.get_or_insert_default();
            records.input_alignment = Alignment::of(from);
            records.output_alignment = Alignment::of(to);
            records.rate = caps::frame_rate(to);
        } else {
            self.records = None;
        }
    }

    /// What has been made for an ST 2038 output.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        self.records
            .as_mut()
            .map(|records| std::mem::take(&mut records.outputs))
            .unwrap_or_default()
    }

    /// Returns the buffer if it goes on downstream.
    pub fn take_buffer(
        &mut self,
        mut buffer: gst::Buffer,
        context: &Context<'_>,
    ) -> Outcome<Option<gst::Buffer>> {
        if self.joins.is_at_buffer(&buffer) {
            self.drain(context)?;
            self.feed.join(context);
        }
        let Self { feed, input, records, .. } = self;
        match (input, records) {
            (Input::Video(video), None) => {
                video.insert(buffer.make_mut(), feed, context)?;
                return Ok(Some(buffer));
            }
            (Input::Video(video), Some(records)) => {
                let mut others = ancillary::packets(&buffer);
                context.reporter.unless_damaged(st291::settle(&mut others, st2038::MAX_OFFSET));
                feed.correct(&mut others, context);
                let frame = OutputFrame {
                    ours: video.packets(&buffer, feed, context)?,
                    others,
                    pts: buffer.pts().unwrap_or_default(),
                    duration: buffer
                        .duration()
                        .unwrap_or(clock_time(records.frame_rate(feed).period())),
                };
                records.send(frame, feed, context);
            }
            (Input::Records, Some(records)) => records.push_records(&buffer, feed, context)?,
            (Input::Serial, Some(records)) => records.push_serial(&buffer, feed, context)?,
            (Input::Records | Input::Serial, None) => return Err(gst::FlowError::NotNegotiated),
        }
        Ok(None)
    }

    /// Follows a serialised event. Returns whether it goes on downstream, which a gap that has
    /// become frames does not.
    pub fn take_event(&mut self, event: &gst::Event, context: &Context<'_>) -> Outcome<bool> {
        let mut drained = Ok(());
        match event.view() {
            gst::EventView::Gap(gap) if self.fill_gap(gap, context)? => return Ok(false),
            gst::EventView::FlushStop(_) => self.flush(),
            gst::EventView::Segment(segment) => {
                drained = self.drain(context);
                self.restart_records(time::start_of(segment.segment()));
            }
            gst::EventView::StreamStart(_)
            | gst::EventView::Caps(_)
            | gst::EventView::SegmentDone(_) => drained = self.drain(context),
            gst::EventView::Eos(_) => {
                drained = self.drain(context);
                self.feed.end_stream(context.reporter);
            }
            _ => {}
        }
        if self.joins.is_at_event(event) {
            self.feed.join(context);
        }
        drained.and(Ok(true))
    }

    /// Returns whether the gap has been filled.
    fn fill_gap(&mut self, gap: &gst::event::Gap, context: &Context<'_>) -> Outcome<bool> {
        let Self { feed, input: Input::Records | Input::Serial, records: Some(records), .. } = self
        else {
            return Ok(false);
        };
        let (start, duration) = gap.get();
        let duration = duration.unwrap_or(clock_time(records.frame_rate(feed).period()));
        records.fill(start, start.saturating_add(duration), feed, context)?;
        Ok(true)
    }

    fn drain(&mut self, context: &Context<'_>) -> Outcome {
        match &mut self.records {
            Some(records) => records.end_frame(&mut self.feed, context),
            None => Ok(()),
        }
    }

    fn flush(&mut self) {
        self.feed.flush();
        if let Input::Video(video) = &mut self.input {
            video.flush();
        }
        self.restart_records(ClockTime::ZERO);
    }

    fn restart_records(&mut self, start: ClockTime) {
        if let Some(records) = &mut self.records {
            records.restart(start);
        }
    }
}
