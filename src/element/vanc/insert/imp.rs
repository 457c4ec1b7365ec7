use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::input::InputDecoder;
use super::negotiation;
use super::records::Output;
use super::settings::Settings;
use super::sources::{Context, Sources};
use super::state::State;
use crate::base::time::FrameRate;
use crate::element::kit::caps::{self, Alignment};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::time::clock_time;
use crate::element::kit::{boilerplate, lock};
use crate::element::pads::meta_input::{self, HasMetaInput, MetaInput};
use crate::element::vanc::picture::Carriage;

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Packets,
    Counter::Corrected,
    Counter::Repeated,
    Counter::Dropped,
    Counter::Damaged,
    Counter::NotInserted,
    Counter::InputStopped,
    Counter::Mismatched,
    Counter::Refused,
    Counter::NoMetadata,
    Counter::Ignored,
    Counter::Losses,
];

#[derive(Default)]
pub struct VancMetaInsert {
    settings: Mutex<Settings>,
    sources: Sources,
    /// How long a frame of input is held.
    latency: Mutex<ClockTime>,
    state: Mutex<State>,
}

impl VancMetaInsert {
    /// Does `work` under the state's lock, and then posts and pushes what came of it.
    fn run<T>(
        &self,
        work: impl FnOnce(&mut State, &Context<'_>) -> Result<T, gst::FlowError>,
    ) -> Result<T, gst::FlowError> {
        let element = self.obj();
        let context = Context {
            sources: &self.sources,
            reporter: self.reporter(),
            settings: *lock(&self.settings),
            sink: element.sink_pad(),
            segment: element.segment(),
        };
        let mut state = lock(&self.state);
        state.feed.refresh(&self.sources);
        let result = work(&mut state, &context);
        let outputs = state.take_outputs();
        drop(state);
        self.reporter().post();
        for output in outputs {
            match output {
                Output::Buffer(buffer) => _ = element.src_pad().push(buffer)?,
                Output::Gap { pts, duration } => {
                    _ = element.src_pad().push_event(gst::event::Gap::new(pts, duration))
                }
            }
        }
        result
    }

    /// The pad that the stream comes in on.
    fn upstream_pad(&self) -> gst::Pad {
        let diverted = self.diversion().and_then(|_| self.sources.meta_input.pad());
        diverted.unwrap_or_else(|| self.obj().sink_pad().clone())
    }

    fn gives_st2038(&self) -> bool {
        let output = self.obj().src_pad().current_caps();
        output.is_some_and(|caps| caps.can_intersect(&caps::named(caps::ST2038)))
    }
}

impl HasMetaInput for VancMetaInsert {
    type Decoder = InputDecoder;

    fn meta_input(&self) -> &MetaInput<InputDecoder> {
        &self.sources.meta_input
    }

    fn diversion(&self) -> Option<gst::Pad> {
        let is_asked_for = lock(&self.settings).carriage == Carriage::St2038;
        Some(self.obj().sink_pad().clone()).filter(|sink| is_asked_for && !sink.is_linked())
    }
}

#[glib::object_subclass]
impl ObjectSubclass for VancMetaInsert {
    const NAME: &str = "GstVancMetaInsert";
    type Type = super::VancMetaInsert;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for VancMetaInsert {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.sources.reporter
    }
}

static PROPERTIES: LazyLock<Properties<VancMetaInsert>> = LazyLock::new(|| {
    Properties::new([
        Property::location(
            "An XML file in bmx's dialect, sent while there is no other metadata",
            |element: &VancMetaInsert| &element.sources.document,
        ),
        Property::checked("The XML itself, in place of a location", |element: &VancMetaInsert| {
            &element.sources.document
        }),
        Property::checked(
            "Fields to change, like \"dialnorm=-23, 1:lang_code=French\"",
            |element: &VancMetaInsert| &element.sources.overrides,
        ),
        Property::choice(
            "carriage",
            "Where to put packets: auto uses metas on video, else ST 2038",
            |s: &mut Settings| &mut s.carriage,
        )
        .only_when_stopped(),
        Property::choice("method", "The ST 2020 mapping", |s: &mut Settings| &mut s.method),
        Property::number(
            "sdid",
            "1 for no particular audio, 2 to 9 for audio from pair 1/2 to 15/16",
            1..=255,
            |s: &mut Settings| &mut s.sdid,
        ),
        Property::number("line", "The line for the packets", 1..=1250, |s: &mut Settings| {
            &mut s.line
        }),
        Property::number(
            "second-line",
            "The line for Method B's second packet, or 0 for automatic",
            0..=1250,
            |s: &mut Settings| &mut s.second_line,
        ),
        Property::number(
            "first-line",
            "The number of the line in row 0 of a raster",
            1..=2047,
            |s: &mut Settings| &mut s.first_line,
        ),
        Property::flag(
            "follow-timecode",
            "Take the timecode from the video's timecode meta",
            |s: &mut Settings| &mut s.follow_timecode,
        ),
        Property::flag(
            "use-metas",
            "Prefer a GstRdd6Meta on the input to the document",
            |s: &mut Settings| &mut s.use_metas,
        ),
        Property::hold(|s: &mut Settings| &mut s.hold),
    ])
});

impl ObjectImpl for VancMetaInsert {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn set_property(&self, id: usize, value: &glib::Value, spec: &glib::ParamSpec) {
        lock(&self.settings).note_given(spec.name());
        PROPERTIES.set(self, id, value);
    }

    fn constructed(&self) {
        self.parent_constructed();
        self.reporter().attach(&*self.obj(), COUNTERS);
    }
}

impl GstObjectImpl for VancMetaInsert {}

impl ElementImpl for VancMetaInsert {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "VANC audio metadata inserter",
                "Filter/Metadata/Video",
                "Writes Dolby audio metadata (SMPTE RDD 6) as ST 2020 ancillary packets",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&negotiation::sink_caps()),
                boilerplate::src(&negotiation::src_caps()),
                boilerplate::request_sink(
                    "meta",
                    &caps::union([caps::named(caps::RDD6), caps::any_ac3()]),
                ),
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
        if transition == gst::StateChange::ReadyToPaused {
            self.sources.start().map_err(|error| report::fail_to_start(self, &error))?;
        }
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for VancMetaInsert {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        self.reporter().reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.sources.stop();
        Ok(())
    }

    fn transform_caps(
        &self,
        direction: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let carriage = lock(&self.settings).carriage;
        Some(caps::filtered(negotiation::transform(direction, caps, carriage), filter))
    }

    fn set_caps(&self, input: &gst::Caps, output: &gst::Caps) -> Result<(), gst::LoggableError> {
        let (Some(from), Some(to)) = (input.structure(0), output.structure(0)) else {
            return Ok(());
        };
        let Settings { sdid, line, method, carriage, .. } = *lock(&self.settings);
        log!(
            self.reporter(),
            Info,
            "writing SDID {sdid} on line {line} by Method {method:?} ({carriage:?}), from {from} to {to}"
        );
        lock(&self.state).set_caps(input, from, to);
        let is_holding =
            from.name() == caps::ST2038 && Alignment::of(from) != Some(Alignment::Frame);
        let period = caps::frame_rate(to).unwrap_or(FrameRate::fractional(24)).period();
        *lock(&self.latency) = if is_holding { clock_time(period) } else { ClockTime::ZERO };
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        match query.view_mut() {
            gst::QueryViewMut::Latency(latency) if direction == gst::PadDirection::Src => {
                let is_answered = self.upstream_pad().peer_query(latency.query_mut());
                boilerplate::add_latency(latency, *lock(&self.latency));
                if self.diversion().is_none() {
                    self.meta_input().add_video_latency(self.obj().sink_pad(), direction, query);
                }
                is_answered
            }
            gst::QueryViewMut::Allocation(_) if self.gives_st2038() => false,
            _ => {
                let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
                boilerplate::refuse_crop_meta(query);
                is_answered
            }
        }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if event.is_serialized()
            && self.run(|state, context| state.take_event(&event, context)) == Ok(false)
        {
            return true;
        }
        self.meta_input().main_event(&event);
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        if self.diversion().is_some() {
            return self.upstream_pad().push_event(event);
        }
        self.meta_input()
            .upstream_event(event, self.reporter(), |event| self.parent_src_event(event))
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        let Some(buffer) = self.take_queued_buffer() else {
            return Ok(GenerateOutputSuccess::NoOutput);
        };
        let passed = self.run(|state, context| state.take_buffer(buffer, context))?;
        Ok(passed.map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
    }
}
