use std::sync::Mutex;

use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo, VideoOverlayComposition, VideoOverlayRectangle};

use super::draw::Canvas;
use super::view::{Monitor, Plan, Status};
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::follower::{AnyMetadata, Follower};
use crate::element::shared::meta_input::{HasMetaInput, MetaInput, meta_pad_methods};
use crate::element::shared::presence::DEFAULT_TIMEOUT;
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::Reporter;
use crate::element::shared::{CAT, caps, lock, running_time};
use crate::stream::Programme;

const COMPOSITION_FEATURE: &str = "meta:GstVideoOverlayComposition";

pub struct AudiometaOverlay {
    settings: Mutex<Settings>,
    reporter: Reporter,
    input: MetaInput<AnyMetadata>,
    state: Mutex<State>,
}

impl Default for AudiometaOverlay {
    fn default() -> Self {
        let (settings, input, state) = Default::default();
        Self {
            settings,
            reporter: Reporter::new(&["drawings", "damaged", "dropped"]),
            input,
            state,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Settings {
    plan: bool,
    timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { plan: true, timeout: DEFAULT_TIMEOUT }
    }
}

#[derive(Default)]
struct State {
    /// With whether downstream does the blending.
    video: Option<(VideoInfo, bool)>,
    follower: Follower,
    monitor: Monitor,
    status: Drawn<Status>,
    table: Drawn<Vec<Programme>>,
    plan: Drawn<Option<Plan>>,
}

/// A part of the monitor, and its picture.
struct Drawn<T>(Option<(T, Canvas, Option<VideoOverlayRectangle>)>);

impl<T> Default for Drawn<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Clone + PartialEq> Drawn<T> {
    fn of(
        &mut self,
        part: &T,
        canvas: Canvas,
        reporter: &Reporter,
        draw: impl FnOnce(&T) -> Option<VideoOverlayRectangle>,
    ) -> Option<&VideoOverlayRectangle> {
        self.0.take_if(|known| (&known.0, known.1) != (part, canvas));
        let draw = || (part.clone(), canvas, draw(part).inspect(|_| reporter.count("drawings")));
        self.0.get_or_insert_with(draw).2.as_ref()
    }
}

impl AudiometaOverlay {
    fn draw(
        &self,
        buffer: &mut gst::BufferRef,
        now: Option<gst::ClockTime>,
    ) -> Result<(), gst::FlowError> {
        let (settings, reporter) = (*lock(&self.settings), &self.reporter);
        let State { video: Some((info, attaches)), follower, monitor, status, table, plan } =
            &mut *lock(&self.state)
        else {
            return Err(gst::FlowError::NotNegotiated);
        };
        if !self.input.is_linked() {
            follower.wants_clock = true;
            follower.push(buffer);
        }
        std::iter::from_fn(|| follower.pop(reporter))
            .for_each(|arrival| monitor.take(arrival, now));
        let canvas = Canvas::of(info);
        let parts = [
            status.of(
                &monitor.status(now, settings.timeout, reporter.value("damaged")),
                canvas,
                reporter,
                |part| canvas.status(part),
            ),
            table.of(&monitor.programmes, canvas, reporter, |part| canvas.table(part)),
            plan.of(
                &settings.plan.then(|| monitor.plan(now)).flatten(),
                canvas,
                reporter,
                |part| canvas.plan(part.as_ref()?),
            ),
        ];
        // A picture too small for any of it passes as it is.
        let Ok(composition) = VideoOverlayComposition::new(parts.into_iter().flatten()) else {
            return Ok(());
        };
        if *attaches {
            gst_video::VideoOverlayCompositionMeta::add(buffer, &composition);
        } else if let Ok(mut frame) = VideoFrameRef::from_buffer_ref_writable(buffer, info) {
            let _ = composition.blend(&mut frame);
        }
        Ok(())
    }
}

fn video_caps() -> gst::Caps {
    let attached = gst::Caps::builder(caps::VIDEO)
        .features(["memory:SystemMemory", COMPOSITION_FEATURE])
        .build();
    caps::union([gst_video::VideoCapsBuilder::new().build(), attached])
}

impl HasMetaInput for AudiometaOverlay {
    type Decoder = AnyMetadata;

    fn meta_input(&self) -> &MetaInput<AnyMetadata> {
        &self.input
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaOverlay {
    const NAME: &str = "GstAudiometaOverlay";
    type Type = super::AudiometaOverlay;
    type ParentType = gst_base::BaseTransform;
}

object_with_properties!(AudiometaOverlay);

impl Configured for AudiometaOverlay {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
            Property::flag("plan", "Draw the room with its objects", |s: &mut Settings| {
                &mut s.plan
            }),
            Property::timeout(|s: &mut Settings| &mut s.timeout),
        ]
    }
}

impl ElementImpl for AudiometaOverlay {
    describe!(
        "Audio metadata monitor",
        "Filter/Editor/Video",
        "Draws programmes, loudness, timecode and objects on video",
        [
            boilerplate::sink(&video_caps()),
            boilerplate::src(&video_caps()),
            boilerplate::request_sink("meta", &gst::Caps::new_any())
        ]
    );

    meta_pad_methods!();
}

impl BaseTransformImpl for AudiometaOverlay {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let info = VideoInfo::from_caps(caps)
            .map_err(|_| gst::loggable_error!(CAT, "{caps} is no video"))?;
        lock(&self.state).video = Some((
            info,
            caps.features(0).is_some_and(|features| features.contains(COMPOSITION_FEATURE)),
        ));
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.input.main_event(&event);
        match event.type_() {
            gst::EventType::FlushStop => lock(&self.state).monitor = Monitor::default(),
            gst::EventType::Segment => lock(&self.state).follower.restart(gst::ClockTime::ZERO),
            _ => {}
        }
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.input.upstream_event(event, |event| self.parent_src_event(event))
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let now = running_time(&self.obj().segment(), buffer.pts());
        // Timestamps are rounded, so what starts with this picture may seem a little later.
        let until = now.opt_saturating_add(gst::ClockTime::MSECOND);
        while let Some((time, arrival)) =
            until.map(|until| self.input.pop(self.obj().sink_pad(), until)).transpose()?.flatten()
        {
            arrival
                .into_iter()
                .for_each(|arrival| lock(&self.state).monitor.take(arrival, time.or(now)));
        }
        self.draw(buffer, now)?;
        self.post_reports();
        Ok(gst::FlowSuccess::Ok)
    }
}
