use std::sync::Mutex;

use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::emitter::Emitter;
use super::pace::{self, Pace};
use crate::base::time::FrameRate;
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::follower::{Arrival, Follower};
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::{self, Reporter};
use crate::element::shared::{caps, clock_time, lock, running_time};
use crate::error::ensure;
use crate::meta::{AdmMeta, PmdMeta, Rdd6Meta, Stamp};
use crate::stream::{Family, Slot};

pub struct AudiometaConvert {
    settings: Mutex<Settings>,
    reporter: Reporter,
    state: Mutex<State>,
}

impl Default for AudiometaConvert {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::new(&["frames", "damaged", "losses"]),
            state: Mutex::default(),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaTarget")]
pub enum Target {
    #[default]
    #[enum_value(
        name = "The stream that downstream takes, or as metas every format that is missing",
        nick = "auto"
    )]
    Auto,
    #[enum_value(name = "RDD 6", nick = "rdd6")]
    Rdd6,
    #[enum_value(name = "PMD", nick = "pmd")]
    Pmd,
    #[enum_value(name = "Serial ADM", nick = "adm")]
    Adm,
}

impl Target {
    fn family(self) -> Option<Family> {
        [None, Some(Family::Rdd6), Some(Family::Pmd), Some(Family::Adm)][self as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Settings {
    to: Target,
    strict: bool,
    frame_rate: gst::Fraction,
    channel: i32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { to: Target::Auto, strict: false, frame_rate: 25.into(), channel: -1 }
    }
}

#[derive(Default)]
struct State {
    /// The format of the output, if that is a stream of metadata.
    stream: Option<Family>,
    follower: Follower,
    pace: Pace,
    emitter: Emitter,
    /// The losses that have been reported.
    reported: usize,
    /// The time up to which an output stream has buffers or gaps.
    covered: Option<gst::ClockTime>,
}

impl AudiometaConvert {
    fn process(&self, mut buffer: gst::Buffer) -> Result<(), gst::FlowError> {
        let (settings, segment, mut frames) =
            (*lock(&self.settings), self.obj().segment(), Vec::new());
        let mut state = lock(&self.state);
        let outcome = self.convert(&mut state, &mut buffer, &settings, &segment, &mut frames);
        let end = buffer.pts().opt_saturating_add(buffer.duration());
        let covered = frames
            .last()
            .and_then(|last| last.pts().opt_saturating_add(last.duration()))
            .max(state.covered);
        let (is_stream, gap) = (
            state.stream.is_some(),
            covered
                .max(buffer.pts())
                .zip(end)
                .filter(|(start, end)| start.saturating_add(gst::ClockTime::MSECOND) < *end),
        );
        state.covered = gap.map(|(_, end)| end).or(covered);
        drop(state);
        self.post_reports();
        outcome.map_err(|error| report::fail_to_flow(self, &error))?;
        let element = self.obj();
        if !is_stream {
            return element.src_pad().push(buffer).map(drop);
        }
        frames.into_iter().try_for_each(|frame| element.src_pad().push(frame).map(drop))?;
        gap.into_iter().for_each(|(start, end)| {
            _ = element.src_pad().push_event(gst::event::Gap::new(start, end - start))
        });
        Ok(())
    }

    fn convert(
        &self,
        state: &mut State,
        buffer: &mut gst::Buffer,
        settings: &Settings,
        segment: &gst::Segment,
        frames: &mut Vec<gst::Buffer>,
    ) -> crate::Result<()> {
        let asked = state.stream.or(settings.to.family());
        // As metas, the target is replaced; as a stream, it goes on as it is.
        (state.follower.ignored, state.follower.first_channel) =
            (asked.filter(|_| state.stream.is_none()), settings.channel.try_into().ok());
        state.follower.kept = state.stream;
        state.follower.push(buffer);
        let mut is_cleared = state.stream.is_some();
        while let Some(arrival) = state.follower.pop(&self.reporter) {
            let targets = caps::STREAMS.map(|(family, _)| {
                Some(family).filter(|&family| {
                    asked.map_or(!state.follower.has_seen(family), |asked| asked == family)
                })
            });
            match asked.filter(|_| !std::mem::replace(&mut is_cleared, true)) {
                Some(Family::Rdd6) => Rdd6Meta::remove(buffer.make_mut(), None),
                Some(Family::Pmd) => PmdMeta::remove(buffer.make_mut()),
                Some(_) => AdmMeta::remove(buffer.make_mut()),
                None => {}
            }
            let rate = state.pace.rate_of(
                &arrival,
                caps::from_fraction(settings.frame_rate).unwrap_or(FrameRate::ASSUMED),
            );
            for Arrival { placed, pts, sample_offset, data, .. } in
                pace::frames_in(arrival, buffer.duration(), rate, state.follower.sample_rate())
            {
                let stamp = Stamp {
                    sample_offset: Some(sample_offset),
                    ..Stamp::at(running_time(segment, pts))
                };
                for target in targets.into_iter().flatten() {
                    let Some(own_rate) = (if target == Family::Rdd6 {
                        state.pace.rdd6_rate(pts, rate)
                    } else {
                        Some(rate)
                    }) else {
                        continue;
                    };
                    let carrier = state.stream.is_none().then(|| buffer.make_mut());
                    let as_it_is = data.clone().filter(|_| !placed.metadata.is_whole());
                    match as_it_is.map_or_else(
                        || {
                            state.emitter.emit(
                                target,
                                Slot { placed: &placed, rate },
                                &stamp,
                                carrier,
                            )
                        },
                        Ok,
                    ) {
                        Ok(bytes) => frames.extend(state.stream.map(|_| {
                            crate::element::shared::timed_buffer(
                                bytes,
                                pts,
                                Some(clock_time(own_rate.period())),
                            )
                        })),
                        Err(error) if settings.strict => return Err(error),
                        Err(error) => self.reporter.warn("damaged", error),
                    }
                    self.report_losses(state, target, settings.strict)?;
                }
                self.reporter.count("frames");
            }
        }
        Ok(())
    }

    fn report_losses(
        &self,
        state: &mut State,
        target: Family,
        is_strict: bool,
    ) -> crate::Result<()> {
        let losses = &state.emitter.converter.losses.0[state.reported..];
        if losses.is_empty() {
            return Ok(());
        }
        state.reported += losses.len();
        let text = format!("{} does not hold {}", target.title(), losses.join("; "));
        ensure!(!is_strict, Unsupported, "{text}");
        self.reporter.add("losses", losses.len() as u64 - 1);
        self.reporter.warn_always("losses", text);
        Ok(())
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaConvert {
    const NAME: &str = "GstAudiometaConvert";
    type Type = super::AudiometaConvert;
    type ParentType = gst_base::BaseTransform;
}

object_with_properties!(AudiometaConvert);

impl Configured for AudiometaConvert {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
            Property::choice("to", "The format to convert to", |s: &mut Settings| &mut s.to)
                .only_when_stopped(),
            Property::flag(
                "strict",
                "Stop with an error if the target cannot hold everything",
                |s: &mut Settings| &mut s.strict,
            ),
            Property::frame_rate(
                "The frame rate for a source that does not show one",
                |s: &mut Settings| &mut s.frame_rate,
            ),
            Property::programme_channel(|s: &mut Settings| &mut s.channel),
        ]
    }
}

impl ElementImpl for AudiometaConvert {
    describe!(
        "Audio metadata converter",
        "Filter/Converter/Metadata",
        "Converts between RDD 6, PMD and ADM",
        [boilerplate::sink(&gst::Caps::new_any()), boilerplate::src(&gst::Caps::new_any())]
    );
}

impl BaseTransformImpl for AudiometaConvert {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        Ok(())
    }

    /// Media passes as it is by preference, and anything can become a stream of metadata.
    fn transform_caps(
        &self,
        direction: gst::PadDirection,
        given: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let mut media = given.clone();
        (0..given.size())
            .rev()
            .filter(|&index| given.structure(index).and_then(caps::family_of).is_some())
            .for_each(|index| media.make_mut().remove_structure(index));
        let asked = lock(&self.settings).to.family();
        let mut targets = caps::STREAMS.map(|(family, _)| family);
        targets.sort_by_key(|&family| Some(family) == given.structure(0).and_then(caps::family_of));
        let streams = caps::union(
            targets
                .into_iter()
                .filter(|&family| asked.is_none_or(|asked| asked == family))
                .map(caps::stream_of),
        );
        let other = match direction {
            gst::PadDirection::Sink => caps::union([media, streams]),
            _ if given.can_intersect(&streams) => caps::union([media, gst::Caps::new_any()]),
            _ => media,
        };
        Some(caps::filtered(other, filter))
    }

    fn set_caps(&self, input: &gst::Caps, output: &gst::Caps) -> Result<(), gst::LoggableError> {
        let state = &mut *lock(&self.state);
        state.follower.set_caps(input);
        state.stream = output.structure(0).and_then(caps::family_of);
        Ok(())
    }

    fn propose_allocation(
        &self,
        _: Option<&gst::query::Allocation>,
        query: &mut gst::query::Allocation,
    ) -> Result<(), gst::LoggableError> {
        if lock(&self.state).stream.is_some() {
            Ok(())
        } else {
            self.parent_propose_allocation(None, query)
        }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if let gst::EventView::Segment(segment) = event.view() {
            let state = &mut *lock(&self.state);
            state.follower.restart(
                segment
                    .segment()
                    .downcast_ref::<gst::ClockTime>()
                    .and_then(|timed| timed.start())
                    .unwrap_or_default(),
            );
            (state.pace, state.covered) = Default::default();
        }
        self.parent_sink_event(event)
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        self.take_queued_buffer().map(|buffer| self.process(buffer)).transpose()?;
        Ok(GenerateOutputSuccess::NoOutput)
    }
}
