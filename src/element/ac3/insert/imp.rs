use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::settings::{Context, Settings};
use super::state::State;
use crate::element::kit::checked::Checked;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{boilerplate, caps, lock};
use crate::element::pads::meta_input::{self, HasMetaInput, MetaInput};
use crate::element::pads::rdd6_framer::Rdd6Framer;
use crate::format::rdd6::{Document, Overrides};

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Dropped,
    Counter::Damaged,
    Counter::NotInserted,
    Counter::InputStopped,
    Counter::Mismatched,
    Counter::Refused,
    Counter::NoMetadata,
    Counter::Ignored,
];

#[derive(Default)]
pub struct Ac3MetaInsert {
    settings: Mutex<Settings>,
    document: Checked<Document>,
    overrides: Checked<Overrides>,
    meta_input: MetaInput<Rdd6Framer>,
    reporter: Reporter,
    state: Mutex<State>,
}

impl Ac3MetaInsert {
    /// Does `work` under the state's lock, and then posts what came of it.
    fn run<T>(&self, work: impl FnOnce(&mut State, &Context<'_>) -> T) -> T {
        let element = self.obj();
        let context = Context {
            settings: *lock(&self.settings),
            meta_input: &self.meta_input,
            is_pad_linked: self.meta_input.is_linked(),
            sink: element.sink_pad(),
            reporter: &self.reporter,
        };
        let mut state = lock(&self.state);
        if let Some(document) = self.document.take_change(&self.reporter) {
            state.feed.set_document(document);
        }
        if let Some(overrides) = self.overrides.take_change(&self.reporter) {
            state.rewriter.set_overrides(overrides.unwrap_or_default());
        }
        let outcome = work(&mut state, &context);
        drop(state);
        self.reporter.post();
        outcome
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Ac3MetaInsert {
    const NAME: &str = "GstAc3MetaInsert";
    type Type = super::Ac3MetaInsert;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for Ac3MetaInsert {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl HasMetaInput for Ac3MetaInsert {
    type Decoder = Rdd6Framer;

    fn meta_input(&self) -> &MetaInput<Rdd6Framer> {
        &self.meta_input
    }
}

static PROPERTIES: LazyLock<Properties<Ac3MetaInsert>> = LazyLock::new(|| {
    Properties::new([
        Property::location(
            "An RDD 6 file in bmx's XML, used while there is no other metadata",
            |element: &Ac3MetaInsert| &element.document,
        ),
        Property::checked("The XML itself, in place of a location", |element: &Ac3MetaInsert| {
            &element.document
        }),
        Property::checked(
            "Fields to change, like \"dialnorm=-23, bs_mode=assoc_commentary\"",
            |element: &Ac3MetaInsert| &element.overrides,
        ),
        Property::number(
            "program",
            "The programme of the RDD 6 that the audio is, from 0",
            0..=7,
            |s: &mut Settings| &mut s.program,
        ),
        Property::flag(
            "force",
            "Edit a stream that has EMDF too, such as Dolby Atmos, although that may break its protection",
            |s: &mut Settings| &mut s.force,
        ),
        Property::flag(
            "use-metas",
            "Prefer a GstRdd6Meta on the input to the document",
            |s: &mut Settings| &mut s.use_metas,
        ),
        Property::hold(|s: &mut Settings| &mut s.hold),
    ])
});

impl ObjectImpl for Ac3MetaInsert {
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

impl GstObjectImpl for Ac3MetaInsert {}

impl ElementImpl for Ac3MetaInsert {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "AC-3 metadata inserter",
                "Filter/Metadata/Audio",
                "Rewrites the metadata of AC-3 and E-AC-3 syncframes from RDD 6, without re-encoding",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&caps::any_ac3()),
                boilerplate::src(&caps::any_ac3()),
                boilerplate::request_sink("meta", &caps::named(caps::RDD6)),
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
        self.meta_input.release(pad);
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        self.meta_input.prepare_for(transition);
        if transition == gst::StateChange::ReadyToPaused {
            self.reporter.reset();
            let outcome = self
                .document
                .start()
                .and_then(|()| self.overrides.start().inspect_err(|_| self.document.stop()));
            outcome.map_err(|error| report::fail_to_start(self, &error))?;
        }
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for Ac3MetaInsert {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.document.stop();
        self.overrides.stop();
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        // As for a picture, only the metadata at the start of a frame is asked for.
        self.meta_input.add_video_latency(self.obj().sink_pad(), direction, query);
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if let gst::EventView::Caps(caps) = event.view() {
            log!(self.reporter, Info, "editing {}", caps.caps());
        }
        if event.is_serialized()
            && let Some(held) = self.run(|state, context| state.take_event(&event, context))
        {
            // A failure shows again with the next buffer.
            let _ = self.obj().src_pad().push(held);
        }
        self.meta_input.main_event(&event);
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.meta_input.upstream_event(event, &self.reporter, |event| self.parent_src_event(event))
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        let Some(buffer) = self.take_queued_buffer() else {
            return Ok(GenerateOutputSuccess::NoOutput);
        };
        let [held, own] = self.run(|state, context| state.take_buffer(buffer, context))?;
        if let Some(held) = held {
            self.obj().src_pad().push(held)?;
        }
        Ok(own.map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
    }
}
