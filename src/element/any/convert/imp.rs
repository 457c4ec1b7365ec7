use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::settings::Settings;
use super::state::{Context, Output, State};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{boilerplate, caps, lock, time};

const COUNTERS: &[Counter] =
    &[Counter::Frames, Counter::Damaged, Counter::Losses, Counter::PassedOver, Counter::Ignored];

#[derive(Default)]
pub struct AudiometaConvert {
    settings: Mutex<Settings>,
    reporter: Reporter,
    state: Mutex<State>,
}

impl AudiometaConvert {
    fn take_buffer(&self, buffer: gst::Buffer) -> Result<(), gst::FlowError> {
        let context = Context {
            settings: *lock(&self.settings),
            segment: self.obj().segment(),
            reporter: &self.reporter,
        };
        let outcome = lock(&self.state).push(buffer, &context);
        self.reporter.post();
        outcome.map_err(|error| report::fail_to_flow(self, &error))
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaConvert {
    const NAME: &str = "GstAudiometaConvert";
    type Type = super::AudiometaConvert;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AudiometaConvert {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<AudiometaConvert>> = LazyLock::new(|| {
    Properties::new([
        Property::choice("to", "The format to convert to", |s: &mut Settings| &mut s.to)
            .only_when_stopped(),
        Property::choice("profile", "The profile of the serial ADM", |s: &mut Settings| {
            &mut s.profile
        })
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
        Property::channel_order(|s: &mut Settings| &mut s.channel_order),
    ])
});

impl ObjectImpl for AudiometaConvert {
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

impl GstObjectImpl for AudiometaConvert {}

impl ElementImpl for AudiometaConvert {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Audio metadata converter",
                "Filter/Converter/Metadata",
                "Converts between RDD 6, PMD and ADM",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![boilerplate::sink(&gst::Caps::new_any()), boilerplate::src(&gst::Caps::new_any())]
        });
        &TEMPLATES
    }
}

impl BaseTransformImpl for AudiometaConvert {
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

    /// Media passes as it is by preference, and anything can become a stream of metadata.
    fn transform_caps(
        &self,
        direction: gst::PadDirection,
        given: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let mut media = given.clone();
        for index in (0..given.size()).rev() {
            if given.structure(index).and_then(caps::family_of).is_some() {
                media.make_mut().remove_structure(index);
            }
        }
        let asked = lock(&self.settings).to.family();
        let mut targets = caps::STREAMS.to_vec();
        targets.retain(|&family| asked.is_none_or(|asked| asked == family));
        // The input's own format comes last.
        targets.sort_by_key(|&family| Some(family) == given.structure(0).and_then(caps::family_of));
        let streams = caps::union(targets.into_iter().map(caps::stream_of));
        let other = match direction {
            gst::PadDirection::Sink => caps::union([media, streams]),
            _ if given.can_intersect(&streams) => caps::union([media, gst::Caps::new_any()]),
            _ => media,
        };
        Some(caps::filtered(other, filter))
    }

    fn set_caps(&self, input: &gst::Caps, output: &gst::Caps) -> Result<(), gst::LoggableError> {
        log!(self.reporter, Info, "converting from {input} to {output}");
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
        if event.is_serialized() {
            let mut state = lock(&self.state);
            let is_join = state.joins.is_at_event(&event);
            if let gst::EventView::Segment(segment) = event.view() {
                state.start_item(time::start_of(segment.segment()));
            } else if is_join {
                state.start_item(gst::ClockTime::ZERO);
            }
        }
        self.parent_sink_event(event)
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        if let Some(buffer) = self.take_queued_buffer() {
            self.take_buffer(buffer)?;
        }
        loop {
            let output = lock(&self.state).outputs.pop_front();
            match output {
                Some(Output::Buffer(buffer)) => return Ok(GenerateOutputSuccess::Buffer(buffer)),
                Some(Output::Gap(span)) => {
                    self.obj()
                        .src_pad()
                        .push_event(gst::event::Gap::new(span.start, span.end - span.start));
                }
                None => return Ok(GenerateOutputSuccess::NoOutput),
            }
        }
    }
}
