use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use super::schedule::SadmSchedule;
use crate::element::bursts::inserter::{self, BurstInserter, Schedule, Settings};
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter};
use crate::element::kit::{Flow, audio, boilerplate, caps};
use crate::element::pads::meta_input::{self, HasMetaInput, MetaInput};

#[derive(Default)]
pub struct SadmInsert {
    body: BurstInserter<SadmSchedule>,
}

#[glib::object_subclass]
impl ObjectSubclass for SadmInsert {
    const NAME: &str = "GstSadmInsert";
    type Type = super::SadmInsert;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for SadmInsert {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.body.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.body.reporter
    }
}

impl HasMetaInput for SadmInsert {
    type Decoder = <SadmSchedule as Schedule>::Decoder;

    fn meta_input(&self) -> &MetaInput<Self::Decoder> {
        &self.body.meta_input
    }
}

static PROPERTIES: LazyLock<Properties<SadmInsert>> = LazyLock::new(|| {
    let mut table = inserter::properties(|element: &SadmInsert| &element.body);
    table.push(Property::flag("gzip", "Compress the XML", |s: &mut Settings| &mut s.gzip));
    table.push(Property::choice("flow", "Which types of frame are sent", |s: &mut Settings| {
        &mut s.flow
    }));
    Properties::new(table)
});

impl ObjectImpl for SadmInsert {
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
        self.reporter().attach(&*self.obj(), inserter::COUNTERS);
    }
}

impl GstObjectImpl for SadmInsert {}

impl ElementImpl for SadmInsert {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Serial ADM inserter",
                "Filter/Metadata/Audio",
                "Writes serial ADM as ST 337 bursts (SMPTE ST 2116)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let audio = caps::named(caps::AUDIO);
            vec![
                boilerplate::sink(&audio),
                boilerplate::src(&audio),
                boilerplate::request_sink("meta", &caps::named(caps::SADM)),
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
        self.body.prepare_for(transition).map_err(|error| report::fail_to_start(self, &error))?;
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for SadmInsert {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.body.stop();
        Ok(())
    }

    fn transform_caps(
        &self,
        _: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        Some(audio::preferring_bursts(caps, filter, audio::Depths::Over16Bits))
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        self.body.set_caps(self.obj().upcast_ref(), caps)
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        self.meta_input().add_audio_latency(self.obj().sink_pad(), direction, query);
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.body.sink_event(&event);
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.meta_input()
            .upstream_event(event, self.reporter(), |event| self.parent_src_event(event))
    }

    fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Flow {
        self.body.process(self.obj().upcast_ref(), buffer)
    }
}
