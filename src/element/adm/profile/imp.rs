use std::collections::HashSet;
use std::sync::{Arc, LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use crate::element::kit::adm::{Documents, message};
use crate::element::kit::checked::{Checked, Parse};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{boilerplate, lock};
use crate::format::adm::{AnyProfile, Document, Essence, Time};
use crate::meta::{AdmMeta, AdmMetaWriter};

/// Findings and changes that are remembered, so that each frame does not post them again.
const MAX_REMEMBERED: usize = 4096;

const COUNTERS: &[Counter] = &[
    Counter::Documents,
    Counter::Findings,
    Counter::Changes,
    Counter::Nonconforming,
    Counter::Damaged,
    Counter::Refused,
];

#[derive(Default)]
pub struct AdmProfile {
    settings: Mutex<Settings>,
    reporter: Reporter,
    profile: Checked<AnyProfile>,
    state: Mutex<State>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    conform: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Criteria {
    profile: AnyProfile,
    settings: Settings,
}

#[derive(Default)]
struct State {
    essence: Essence,
    documents: Documents,
    profile: AnyProfile,
    /// What the latest document was judged with.
    judged: Option<Criteria>,
    /// The repair of the latest document, if it needed one.
    repaired: Option<AdmMetaWriter>,
    posted: HashSet<String>,
}

impl Parse for AnyProfile {
    const PROPERTY: &str = "profile";

    fn parse(text: &str) -> crate::Result<Self> {
        text.parse()
    }
}

impl AdmProfile {
    fn follow_profile(&self, state: &mut State) {
        if let Some(profile) = self.profile.take_change(&self.reporter) {
            state.profile = profile.as_deref().copied().unwrap_or_default();
            log!(self.reporter, Info, "the profile is {}", state.profile);
        }
    }

    /// Judges the buffer's new documents, and puts their repairs in their place.
    fn check(&self, buffer: &mut gst::BufferRef) {
        let settings = *lock(&self.settings);
        let state = &mut *lock(&self.state);
        self.follow_profile(state);
        let criteria = Criteria { profile: state.profile, settings };
        let metas: Vec<_> = AdmMeta::all(buffer).collect();
        for meta in metas {
            let Some((document, is_new)) = state.documents.of(&meta, &self.reporter) else {
                continue;
            };
            if is_new || state.judged != Some(criteria) {
                if state.judged != Some(criteria)
                    && settings.conform
                    && let Err(error) = state.profile.for_repair()
                {
                    self.reporter.refuse(error);
                }
                state.judged = Some(criteria);
                self.judge(state, document, &meta, settings);
            }
            if let Some(writer) = &state.repaired {
                writer.replace(buffer, meta.sequence);
            }
        }
    }

    /// Announces a finding or a change unless that was done before. Returns whether it is new.
    fn announce_once(&self, state: &mut State, counter: Counter, fields: gst::Structure) -> bool {
        let key =
            ["clause", "element", "message"].map(|name| fields.get(name).unwrap_or("")).join(" ");
        let is_new = state.posted.len() < MAX_REMEMBERED && state.posted.insert(key);
        if is_new {
            self.reporter.count(counter);
            self.reporter.announce(fields);
        }
        is_new
    }

    fn judge(
        &self,
        state: &mut State,
        mut document: Arc<Document>,
        meta: &AdmMeta,
        settings: Settings,
    ) {
        let duration = meta.duration.map(|duration| Time::of_seconds(duration.seconds_f64()));
        let profile = state.profile;
        let essence = Essence { duration, ..state.essence };
        state.repaired = None;
        if settings.conform
            && let AnyProfile::Tech3392(profile) = profile
            && let Ok((repaired, changes)) = Document::clone(&document).conform(profile, essence)
            && !changes.is_empty()
        {
            log!(self.reporter, Info, "conforming made {} changes", changes.len());
            for change in &changes {
                let fields = message("audiometa-change", change, meta.running_time);
                self.announce_once(state, Counter::Changes, fields);
            }
            state.repaired = Some(AdmMetaWriter::of(&repaired, meta.duration));
            document = Arc::new(repaired);
        }
        let verdict = document.validate_by(profile, essence);
        for note in verdict.notes {
            if state.posted.len() < MAX_REMEMBERED && state.posted.insert(note.clone()) {
                log!(self.reporter, Warning, "{note}");
            }
        }
        let findings = verdict.findings;
        let mut has_news = false;
        for finding in &findings {
            let fields = message("audiometa-finding", finding, meta.running_time);
            has_news |= self.announce_once(state, Counter::Findings, fields);
        }
        // Serial ADM brings a document with every frame.
        if has_news || self.reporter.value(Counter::Documents) == 0 {
            log!(self.reporter, Info, "judged by {profile}: {} findings", findings.len());
        } else {
            log!(self.reporter, Log, "judged by {profile}: {} findings, none new", findings.len());
        }
        if has_news && let Some(first) = findings.first() {
            self.reporter.warn(
                Counter::Nonconforming,
                format_args!(
                    "the ADM does not meet {profile} in {} ways, first: {first}",
                    findings.len()
                ),
            );
        }
        self.reporter.count(Counter::Documents);
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AdmProfile {
    const NAME: &str = "GstAdmProfile";
    type Type = super::AdmProfile;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AdmProfile {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<AdmProfile>> = LazyLock::new(|| {
    Properties::new([
        Property::checked(
            "bs2168, atmos, dolby-e, or a URN of Tech 3392; without one, its level 4 with all types",
            |this: &AdmProfile| &this.profile,
        ),
        Property::flag(
            "conform",
            "Repair what can be without touching the audio",
            |s: &mut Settings| &mut s.conform,
        ),
    ])
});

impl ObjectImpl for AdmProfile {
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

impl GstObjectImpl for AdmProfile {}

impl ElementImpl for AdmProfile {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "ADM profile checker",
                "Filter/Analyzer/Metadata",
                "Checks ADM against a profile, or conforms it to EBU Tech 3392",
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

impl BaseTransformImpl for AdmProfile {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        self.profile.start().map_err(|error| report::fatal(&error))?;
        let conforms = lock(&self.settings).conform;
        let state = &mut *lock(&self.state);
        self.follow_profile(state);
        if conforms && let Err(error) = state.profile.for_repair() {
            self.profile.stop();
            return Err(report::fatal(&error));
        }
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.profile.stop();
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        log!(self.reporter, Info, "the essence is {caps}");
        let field = |name| caps.structure(0)?.get::<i32>(name).ok()?.try_into().ok();
        lock(&self.state).essence = Essence {
            tracks: field("channels").map(|count: u32| count as usize),
            rate: field("rate"),
            duration: None,
        };
        Ok(())
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        self.check(buffer);
        self.reporter.post();
        Ok(gst::FlowSuccess::Ok)
    }
}
