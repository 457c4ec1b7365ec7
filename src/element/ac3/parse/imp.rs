use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use super::state::State;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::{end_of, running_time, running_time_from_start};
use crate::element::kit::{Flow, boilerplate, caps, lock};
use crate::element::pads::alarms::{self, Alarms, Watched};
use crate::element::pads::presence::DEFAULT_TIMEOUT;
use crate::meta::Stamp;

const COUNTERS: &[Counter] =
    &[Counter::Frames, Counter::Damaged, Counter::Lost, Counter::NoMetadata, Counter::InputStopped];

pub struct Settings {
    timeout: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { timeout: DEFAULT_TIMEOUT }
    }
}

#[derive(Default)]
pub struct Ac3MetaParse {
    settings: Mutex<Settings>,
    reporter: Reporter,
    alarms: Alarms,
    state: Mutex<State>,
}

impl Ac3MetaParse {
    fn advance(&self, now: Option<gst::ClockTime>) {
        let timeout = lock(&self.settings).timeout;
        lock(&self.state).presence.expires(now, timeout, &self.reporter);
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Ac3MetaParse {
    const NAME: &str = "GstAc3MetaParse";
    type Type = super::Ac3MetaParse;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for Ac3MetaParse {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl Watched for Ac3MetaParse {
    fn alarms(&self) -> &Alarms {
        &self.alarms
    }

    fn lose_metadata(&self, now: Option<gst::ClockTime>) {
        lock(&self.state).presence.lose(now, &self.reporter);
    }
}

static PROPERTIES: LazyLock<Properties<Ac3MetaParse>> =
    LazyLock::new(|| Properties::new([Property::timeout(|s: &mut Settings| &mut s.timeout)]));

impl ObjectImpl for Ac3MetaParse {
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

impl GstObjectImpl for Ac3MetaParse {}

impl ElementImpl for Ac3MetaParse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "AC-3 metadata parser",
                "Filter/Metadata/Audio",
                "Decodes the metadata of AC-3 and E-AC-3 syncframes",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![boilerplate::sink(&caps::any_ac3()), boilerplate::src(&caps::any_ac3())]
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

impl BaseTransformImpl for Ac3MetaParse {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if let gst::EventView::Caps(caps) = event.view() {
            log!(self.reporter, Info, "reading {}", caps.caps());
        }
        if let gst::EventView::Gap(gap) = event.view() {
            let now = running_time(&self.obj().segment(), Some(end_of(gap)));
            self.advance(now);
            self.alarms.take_input(now, &self.reporter);
        }
        if event.is_serialized() {
            lock(&self.state).take_event(&event, &self.reporter);
        }
        self.alarms.take_event(&event, &self.reporter);
        self.reporter.post();
        self.parent_sink_event(event)
    }

    fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Flow {
        let now = running_time_from_start(&self.obj().segment(), buffer.pts());
        self.advance(now);
        lock(&self.state).take_buffer(buffer, Stamp::at(now), &self.reporter);
        self.alarms.take_input(now, &self.reporter);
        self.reporter.post();
        Ok(gst::FlowSuccess::Ok)
    }
}
