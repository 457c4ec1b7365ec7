//! What the converter does with each buffer, under its lock.

use std::collections::VecDeque;
use std::ops::Range;

use gst::ClockTime;
use gst::prelude::*;

use super::emitter::{Carrier, Emitter};
use super::settings::Settings;
use crate::Result;
use crate::base::time::FrameRate;
use crate::convert::TargetProfile;
use crate::element::kit::caps;
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::{self, clock_time, running_time_from_start, timed_buffer};
use crate::element::pads::follower::{Arrival, Clock, Follower, Wishes};
use crate::error::ensure;
use crate::format::adm::Time;
use crate::meta::{AdmMeta, PmdMeta, Rdd6Meta, Stamp};
use crate::stream::{Family, Pacer, SourceFrame};

/// Durations are rounded, so a shorter time than this without a frame is no gap.
const SHORTEST_GAP: ClockTime = ClockTime::MSECOND;

pub struct Context<'a> {
    pub settings: Settings,
    pub segment: gst::Segment,
    pub reporter: &'a Reporter,
}

/// Something to send downstream.
pub enum Output {
    Buffer(gst::Buffer),
    Gap(Range<ClockTime>),
}

#[derive(Default)]
pub struct State {
    /// The format of the output, if that is a stream of metadata.
    pub stream: Option<Family>,
    pub follower: Follower,
    pub joins: Joins,
    pub outputs: VecDeque<Output>,
    pacer: Pacer,
    emitter: Emitter,
    losses_reported: usize,
    has_reported_profile: bool,
    /// The position up to which an output stream has buffers or gaps.
    covered: Option<ClockTime>,
}

impl State {
    /// Forgets the item so far. The next begins at the position `start`.
    pub fn start_item(&mut self, start: ClockTime) {
        self.follower.restart(start);
        self.pacer = Pacer::default();
        self.outputs.clear();
        self.covered = None;
    }

    pub fn push(&mut self, mut buffer: gst::Buffer, context: &Context<'_>) -> Result<()> {
        if self.joins.is_at_buffer(&buffer) {
            log!(context.reporter, Info, "another item starts");
            self.start_item(buffer.pts().unwrap_or_default());
        }
        let asked = self.stream.or(context.settings.to.family());
        // As metas, the target is replaced; as a stream, it goes on as it is.
        let mut to_replace = if self.stream.is_some() { None } else { asked };
        // ADM is not known to keep a profile, so under one it is a source like any other.
        let profile = TargetProfile::from(context.settings.profile);
        let is_done = |&family: &Family| family != Family::Adm || !profile.is_for_emission();
        self.emitter.converter.profile = profile;
        self.follower.wishes = Wishes {
            ignored: to_replace.filter(is_done),
            kept: self.stream.filter(is_done),
            wants_clock: profile == TargetProfile::DolbyE,
            first_channel: context.settings.channel.try_into().ok(),
            channel_order: context.settings.channel_order.into(),
            ..Wishes::default()
        };
        self.follower.push(&buffer, context.reporter);
        while let Some(mut arrival) = self.follower.pop(context.reporter) {
            if let Some(Clock::Timecode(timecode)) = arrival.clock {
                arrival.timed.timecode = Some(timecode);
            }
            match to_replace.take() {
                Some(Family::Rdd6) => Rdd6Meta::remove(buffer.make_mut(), None),
                Some(Family::Pmd) => PmdMeta::remove(buffer.make_mut()),
                Some(Family::Adm) => AdmMeta::remove(buffer.make_mut()),
                Some(Family::Mpegh | Family::Ac3) | None => {}
            }
            self.convert(arrival, asked, &mut buffer, context)?;
        }
        if self.stream.is_some() {
            self.cover(&buffer);
        } else {
            self.outputs.push_back(Output::Buffer(buffer));
        }
        Ok(())
    }

    /// Converts a frame, or the frames of a whole document that start within `buffer`.
    fn convert(
        &mut self,
        arrival: Arrival,
        asked: Option<Family>,
        buffer: &mut gst::Buffer,
        context: &Context<'_>,
    ) -> Result<()> {
        if arrival.starts_item {
            self.pacer = Pacer::default();
        }
        let default =
            caps::from_fraction(context.settings.frame_rate).unwrap_or(FrameRate::ASSUMED);
        if let Some(length) = arrival.coded_length {
            let start = start_of(&arrival).unwrap_or_default();
            for frame_start in self.pacer.frames_during(start..start + length, default) {
                let sample_offset =
                    (frame_start - start).nearest_sample(self.follower.sample_rate()) as i32;
                let pts = arrival.pts.and(Some(time::clock_time_of_adm(frame_start)));
                self.convert_frame(
                    &Arrival { pts, sample_offset, ..arrival.clone() },
                    default,
                    asked,
                    buffer,
                    context,
                )?;
            }
            return Ok(());
        }
        let rate = self.pacer.rate_of(&arrival.timed, start_of(&arrival), default);
        if !arrival.timed.metadata.is_whole() {
            return self.convert_frame(&arrival, rate, asked, buffer, context);
        }
        let sample_rate = self.follower.sample_rate();
        let first = arrival.timed.position.nearest_sample(sample_rate);
        let length = buffer
            .duration()
            .map_or(1, |length| Time::of_seconds(length.seconds_f64()).nearest_sample(sample_rate));
        for start in Pacer::starts_within(first..first + length, sample_rate, rate) {
            let lead = start - first;
            let mut frame = Arrival { data: None, ..arrival.clone() };
            frame.timed.position = arrival.timed.position + Time::of_samples(lead, sample_rate);
            frame.pts = arrival.pts.map(|pts| time::shifted(pts, lead, sample_rate));
            frame.sample_offset = arrival.sample_offset.saturating_add(lead as i32);
            self.convert_frame(&frame, rate, asked, buffer, context)?;
        }
        Ok(())
    }

    fn convert_frame(
        &mut self,
        frame: &Arrival,
        rate: FrameRate,
        asked: Option<Family>,
        buffer: &mut gst::Buffer,
        context: &Context<'_>,
    ) -> Result<()> {
        for target in caps::STREAMS {
            if !asked.map_or(!self.follower.has_seen(target), |asked| asked == target) {
                if target == Family::Adm {
                    self.report_idle_profile(asked, context);
                }
                continue;
            }
            let own_rate = if target == Family::Rdd6 {
                self.pacer.rdd6_rate(start_of(frame), rate)
            } else {
                Some(rate)
            };
            let Some(own_rate) = own_rate else { continue };
            let stamp = Stamp {
                sample_offset: Some(frame.sample_offset),
                rate: Some(rate),
                ..Stamp::at(running_time_from_start(&context.segment, frame.pts))
            };
            let carrier =
                self.stream.is_none().then(|| Carrier { buffer: buffer.make_mut(), stamp });
            let outcome = match &frame.data {
                Some(as_it_is) => Ok(as_it_is.clone()),
                None => {
                    self.emitter.emit(target, SourceFrame { timed: &frame.timed, rate }, carrier)
                }
            };
            match outcome {
                Ok(bytes) if self.stream.is_some() => self.send(bytes, frame.pts, own_rate),
                Ok(_) => {}
                Err(error) if context.settings.strict => return Err(error),
                Err(error) => context.reporter.warn(Counter::Damaged, error),
            }
            self.report_losses(target, context)?;
        }
        context.reporter.count(Counter::Frames);
        Ok(())
    }

    /// Says once that no ADM is made, if a profile has been asked for.
    fn report_idle_profile(&mut self, asked: Option<Family>, context: &Context<'_>) {
        let profile = self.emitter.converter.profile;
        if !profile.is_for_emission() || std::mem::replace(&mut self.has_reported_profile, true) {
            return;
        }
        let cause = match asked {
            Some(other) => format!("the output is {}", other.title()),
            None => "the buffers have ADM already: set to=adm to rewrite it".into(),
        };
        let text = format_args!("profile={profile} has no effect, since {cause}");
        context.reporter.warn_always(Counter::Ignored, text);
    }

    fn send(&mut self, bytes: glib::Bytes, pts: Option<ClockTime>, rate: FrameRate) {
        let duration = clock_time(rate.period());
        self.covered = self.covered.max(pts.opt_saturating_add(duration));
        self.outputs.push_back(Output::Buffer(timed_buffer(bytes, pts, Some(duration))));
    }

    /// Sends a gap for the part of an input buffer's time that no frame has covered.
    fn cover(&mut self, input: &gst::BufferRef) {
        if let Some(start) = self.covered.max(input.pts())
            && let Some(end) = input.pts().opt_saturating_add(input.duration())
            && start.saturating_add(SHORTEST_GAP) < end
        {
            self.outputs.push_back(Output::Gap(start..end));
            self.covered = Some(end);
        }
    }

    fn report_losses(&mut self, target: Family, context: &Context<'_>) -> Result<()> {
        let losses = &self.emitter.converter.losses.0[self.losses_reported..];
        if losses.is_empty() {
            return Ok(());
        }
        self.losses_reported += losses.len();
        let text = format!("{} does not hold {}", target.title(), losses.join("; "));
        ensure!(!context.settings.strict, Unsupported, "{text}");
        context.reporter.add(Counter::Losses, losses.len() as u64 - 1);
        context.reporter.warn_always(Counter::Losses, text);
        Ok(())
    }
}

fn start_of(frame: &Arrival) -> Option<Time> {
    frame.pts.map(|pts| Time::of_seconds(pts.seconds_f64()))
}
