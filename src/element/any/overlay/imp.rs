use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo, VideoOverlayComposition, VideoOverlayRectangle};

use super::draw::Canvas;
use super::sdids::Sdids;
use super::view::{Monitor, Plan, Status};
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::running_time;
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::element::pads::follower::Follower;
use crate::element::pads::meta_input::{self, Due, HasMetaInput, MetaInput};
use crate::element::pads::presence::DEFAULT_TIMEOUT;
use crate::stream::Programme;

const COMPOSITION_FEATURE: &str = "meta:GstVideoOverlayComposition";

const COUNTERS: &[Counter] = &[
    Counter::Drawings,
    Counter::Damaged,
    Counter::Dropped,
    Counter::PassedOver,
    Counter::NoMetadata,
];

#[derive(Default)]
pub struct AudiometaOverlay {
    settings: Mutex<Settings>,
    reporter: Reporter,
    input: MetaInput<Follower>,
    state: Mutex<State>,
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
    video: Option<VideoInfo>,
    /// Whether downstream does the blending.
    attaches: bool,
    joins: Joins,
    follower: Follower,
    monitor: Monitor,
    sdids: Sdids,
    status: Drawn<Status>,
    table: Drawn<Vec<Programme>>,
    plan: Drawn<Option<Plan>>,
}

impl State {
    /// Metadata that comes on the `meta` pad has joins of its own.
    fn start_item(&mut self, is_pad_linked: bool) {
        self.follower.restart(gst::ClockTime::ZERO);
        self.sdids = Sdids::default();
        if !is_pad_linked {
            self.monitor.start_item();
        }
    }
}

/// A part of the monitor, and its picture.
#[derive(Default)]
struct Drawn<T> {
    part: Option<T>,
    canvas: Option<Canvas>,
    picture: Option<VideoOverlayRectangle>,
}

impl<T: Clone + PartialEq> Drawn<T> {
    fn of(
        &mut self,
        part: &T,
        canvas: Canvas,
        reporter: &Reporter,
        draw: impl FnOnce(&T) -> Option<VideoOverlayRectangle>,
    ) -> Option<&VideoOverlayRectangle> {
        if self.part.as_ref() != Some(part) || self.canvas != Some(canvas) {
            *self = Self { part: Some(part.clone()), canvas: Some(canvas), picture: draw(part) };
            reporter.add(Counter::Drawings, self.picture.is_some().into());
        }
        self.picture.as_ref()
    }
}

impl AudiometaOverlay {
    fn draw(
        &self,
        buffer: &mut gst::BufferRef,
        now: Option<gst::ClockTime>,
    ) -> Result<(), gst::FlowError> {
        let settings = *lock(&self.settings);
        let reporter = &self.reporter;
        let State {
            video: Some(info),
            attaches,
            follower,
            monitor,
            sdids,
            status,
            table,
            plan,
            ..
        } = &mut *lock(&self.state)
        else {
            return Err(gst::FlowError::NotNegotiated);
        };
        if !self.input.is_linked() {
            follower.wishes.wants_clock = true;
            follower.wishes.shows_every_sdid = true;
            follower.push(buffer, reporter);
            sdids.push(buffer, now);
        }
        while let Some(arrival) = follower.pop(reporter) {
            monitor.take(arrival, now);
        }
        let canvas = Canvas::of(info);
        let rows_by_sdid = sdids.rows(now, settings.timeout);
        let parts = [
            status.of(
                &monitor.status(now, settings.timeout, reporter.value(Counter::Damaged)),
                canvas,
                reporter,
                |part| canvas.status(part),
            ),
            table.of(
                rows_by_sdid.as_ref().unwrap_or(&monitor.programmes),
                canvas,
                reporter,
                |part| canvas.table(part),
            ),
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
    type Decoder = Follower;

    fn meta_input(&self) -> &MetaInput<Follower> {
        &self.input
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaOverlay {
    const NAME: &str = "GstAudiometaOverlay";
    type Type = super::AudiometaOverlay;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AudiometaOverlay {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<AudiometaOverlay>> = LazyLock::new(|| {
    Properties::new([
        Property::flag("plan", "Draw the room with its objects", |s: &mut Settings| &mut s.plan),
        Property::timeout(|s: &mut Settings| &mut s.timeout),
    ])
});

impl ObjectImpl for AudiometaOverlay {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn set_property(&self, id: usize, value: &glib::Value, _: &glib::ParamSpec) {
        PROPERTIES.set(self, id, value);
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter.attach(&*self.obj(), COUNTERS);
    }
}

impl GstObjectImpl for AudiometaOverlay {}

impl ElementImpl for AudiometaOverlay {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Audio metadata monitor",
                "Filter/Editor/Video",
                "Draws programmes, loudness, timecode and objects on video",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&video_caps()),
                boilerplate::src(&video_caps()),
                boilerplate::request_sink("meta", &gst::Caps::new_any()),
            ]
        });
        &TEMPLATES
    }

    fn request_new_pad(
        &self,
        template: &gst::PadTemplate,
        _: Option<&str>,
        _: Option<&gst::Caps>,
    ) -> Option<gst::Pad> {
        meta_input::request_pad(self, template)
    }

    fn release_pad(&self, pad: &gst::Pad) {
        self.meta_input().release(pad);
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        self.meta_input().prepare_for(transition);
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for AudiometaOverlay {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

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
            .map_err(|_| self.reporter.loggable(format_args!("{caps} is no video")))?;
        log!(self.reporter, Info, "drawing on {caps}");
        let mut state = lock(&self.state);
        state.video = Some(info);
        state.attaches =
            caps.features(0).is_some_and(|features| features.contains(COMPOSITION_FEATURE));
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        boilerplate::refuse_crop_meta(query);
        self.input.add_video_latency(self.obj().sink_pad(), direction, query);
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.input.main_event(&event);
        if event.is_serialized() {
            let is_pad_linked = self.input.is_linked();
            let mut state = lock(&self.state);
            if state.joins.is_at_event(&event) {
                state.start_item(is_pad_linked && event.type_() != gst::EventType::FlushStop);
            }
        }
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.input.upstream_event(event, &self.reporter, |event| self.parent_src_event(event))
    }

    fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Flow {
        let is_join = lock(&self.state).joins.is_at_buffer(buffer);
        if is_join {
            let is_pad_linked = self.input.is_linked();
            lock(&self.state).start_item(is_pad_linked);
        }
        let now = running_time(&self.obj().segment(), buffer.pts());
        // Timestamps are rounded, so what starts with this picture may seem a little later.
        while let Some(until) = now.opt_saturating_add(gst::ClockTime::MSECOND)
            && let Some(due) = self.input.pop(self.obj().sink_pad(), until, &self.reporter)?
        {
            let monitor = &mut lock(&self.state).monitor;
            match due {
                Due::Frame { frame: Some(arrival), time, .. } => {
                    monitor.take(arrival, time.or(now))
                }
                Due::Frame { frame: None, .. } => {}
                Due::Join => monitor.start_item(),
            }
        }
        self.draw(buffer, now)?;
        self.reporter.post();
        Ok(gst::FlowSuccess::Ok)
    }
}
