use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use super::description::{Description, Descriptions};
use super::settings::{Command, Settings};
use crate::ErrorKind;
use crate::element::kit::checked::Checked;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::{end_of, running_time, running_time_from_start};
use crate::element::kit::{boilerplate, lock};
use crate::element::mpegh::mhas;
use crate::element::pads::alarms::{self, Alarms, Watched};
use crate::element::pads::presence::Presence;
use crate::format::mpegh::Tracker;
use crate::meta::Stamp;
use crate::stream::Family;

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Damaged,
    Counter::Dropped,
    Counter::Refused,
    Counter::Lost,
    Counter::NoMetadata,
    Counter::InputStopped,
];

#[derive(Default)]
pub struct MhasDescriptor {
    settings: Mutex<Settings>,
    reporter: Reporter,
    alarms: Alarms,
    command: Checked<Command>,
    state: Mutex<State>,
}

struct State {
    tracker: Tracker,
    presence: Presence,
    descriptions: Descriptions,

    /// Whether downstream has the sticky event, which a flush may have dropped on its way.
    is_announced: bool,
    frames: u64,
}

impl Default for State {
    fn default() -> Self {
        Self {
            tracker: Tracker::default(),
            presence: Presence::of(Family::Mpegh),
            descriptions: Descriptions::default(),

            is_announced: false,
            frames: 0,
        }
    }
}

impl MhasDescriptor {
    /// Attaches the meta, and returns the event for downstream if it differs from the last.
    fn describe(&self, buffer: &mut gst::BufferRef, segment: &gst::Segment) -> Option<gst::Event> {
        let settings = *lock(&self.settings);
        let state = &mut *lock(&self.state);
        let stamp = Stamp::at(running_time_from_start(segment, buffer.pts()));
        state.presence.expires(stamp.running_time, settings.timeout, &self.reporter);
        let update = match state.tracker.update(&buffer.map_readable().ok()?) {
            Ok(update) => update,
            Err(error)
                if error.kind() == ErrorKind::NotFound
                    && state.descriptions.current().is_none() =>
            {
                return None;
            }
            Err(error) => {
                self.reporter.warn(Counter::Damaged, error);
                return None;
            }
        };
        mhas::report_faults(update, state.tracker.setups(), &self.reporter);
        let descriptions = &mut state.descriptions;
        descriptions.set_settings(settings);
        if let Some(command) = self.command.take_change(&self.reporter) {
            descriptions.set_command(command);
        }
        let mut changed = false;
        if update.changed || descriptions.is_stale() {
            changed = descriptions.follow(state.tracker.setups());
            self.report(descriptions.current()?);
        }
        let writer = &descriptions.current()?.writer;
        state.presence.seen(&stamp, &writer.digest, changed, &self.reporter);
        writer.add(buffer, state.frames, &stamp);
        state.frames += 1;
        self.reporter.count(Counter::Frames);
        if std::mem::replace(&mut state.is_announced, true) && !changed {
            return None;
        }
        let fields = gst::Structure::builder("audiometa-mpegh")
            .field("descriptors", &writer.descriptor_loop)
            .field("json", &writer.digest.json);
        Some(gst::event::CustomDownstreamSticky::new(fields.build()))
    }

    fn report(&self, new: &Description) {
        if !new.dropped.is_empty() {
            self.reporter.warn(Counter::Dropped, new.dropped.join("; "));
        }
        mhas::log_config(&new.setups[0], &self.reporter);
        log!(self.reporter, Info, "derived {:?}", new.kinds);
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MhasDescriptor {
    const NAME: &str = "GstMhasDescriptor";
    type Type = super::MhasDescriptor;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for MhasDescriptor {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl Watched for MhasDescriptor {
    fn alarms(&self) -> &Alarms {
        &self.alarms
    }

    fn lose_metadata(&self, now: Option<gst::ClockTime>) {
        lock(&self.state).presence.lose(now, &self.reporter);
    }
}

static PROPERTIES: LazyLock<Properties<MhasDescriptor>> = LazyLock::new(|| {
    Properties::new([
        Property::flags("descriptors", "The descriptors to derive", |s: &mut Settings| {
            &mut s.descriptors
        }),
        Property::choice(
            "interactivity",
            "The value of interactivityEnabled",
            |s: &mut Settings| &mut s.interactivity,
        ),
        Property::checked(
            "An MHAS packet in hex, for the command descriptor",
            |this: &MhasDescriptor| &this.command,
        ),
        Property::timeout(|s: &mut Settings| &mut s.timeout),
    ])
});

impl ObjectImpl for MhasDescriptor {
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

impl GstObjectImpl for MhasDescriptor {}

impl ElementImpl for MhasDescriptor {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "MPEG-H descriptor deriver",
                "Filter/Metadata/Audio",
                "Decodes the scene and loudness of MPEG-H, and derives its PMT descriptors (ITU-T H.222.0)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![boilerplate::sink(&mhas::framed()), boilerplate::src(&mhas::framed())]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        alarms::prepare_for(self, transition);
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for MhasDescriptor {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        self.command.start().map_err(|error| report::fatal(&error))
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.command.stop();
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if let gst::EventView::Gap(gap) = event.view() {
            let now = running_time(&self.obj().segment(), Some(end_of(gap)));
            let timeout = lock(&self.settings).timeout;
            lock(&self.state).presence.expires(now, timeout, &self.reporter);
            self.alarms.take_input(now, &self.reporter);
        }
        if event.type_() == gst::EventType::FlushStop {
            lock(&self.state).is_announced = false;
        }
        self.alarms.take_event(&event, &self.reporter);
        self.reporter.post();
        self.parent_sink_event(event)
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let segment = self.obj().segment();
        let event = self.describe(buffer, &segment);
        self.alarms.take_input(running_time(&segment, buffer.pts()), &self.reporter);
        self.reporter.post();
        if let Some(event) = event {
            self.obj().src_pad().push_event(event);
        }
        Ok(gst::FlowSuccess::Ok)
    }
}
