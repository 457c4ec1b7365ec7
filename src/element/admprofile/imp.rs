use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use gst_base::subclass::prelude::*;

use crate::element::shared::adm::{Documents, message};
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::checked::{Checked, Parse};
use crate::element::shared::lock;
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::{self, Reporter};
use crate::format::adm::{Document, Essence, Profile, Time};
use crate::meta::{AdmMeta, AdmMetaWriter};

/// Findings and changes that are remembered, so that each frame does not post them again.
const MAX_REMEMBERED: usize = 4096;

pub struct AdmProfile {
    settings: Mutex<Settings>,
    reporter: Reporter,
    profile: Checked<Profile>,
    state: Mutex<State>,
}

impl Default for AdmProfile {
    fn default() -> Self {
        let (settings, profile, state) = Default::default();
        Self {
            settings,
            reporter: Reporter::new(&[
                "documents",
                "findings",
                "changes",
                "nonconforming",
                "damaged",
                "refused",
            ]),
            profile,
            state,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Settings {
    conform: bool,
}

#[derive(Default)]
struct State {
    essence: Essence,
    documents: Documents,
    profile: Profile,
    /// What the latest document was judged with, and its repair.
    judged: Option<(Profile, Settings)>,
    repaired: Option<AdmMetaWriter>,
    posted: HashSet<String>,
}

impl Parse for Profile {
    const PROPERTY: &str = "profile";

    fn parse(text: &str) -> crate::Result<Self> {
        text.parse()
    }
}

impl AdmProfile {
    fn judge(
        &self,
        state: &mut State,
        mut document: Arc<Document>,
        meta: &AdmMeta,
        settings: Settings,
    ) {
        let duration = meta.duration.map(|duration| Time::of_seconds(duration.seconds_f64()));
        let (profile, essence) = (state.profile, Essence { duration, ..state.essence });
        let mut post = |counter, fields: gst::Structure| {
            let key = ["clause", "element", "message"]
                .map(|name| fields.get(name).unwrap_or(""))
                .join(" ");
            let is_new = state.posted.len() < MAX_REMEMBERED && state.posted.insert(key);
            if is_new {
                self.reporter.count(counter);
                self.reporter.announce(fields);
            }
            is_new
        };
        state.repaired = None;
        if settings.conform
            && let Ok((repaired, changes)) = Document::clone(&document).conform(profile, essence)
            && !changes.is_empty()
        {
            changes.iter().for_each(|change| {
                _ = post("changes", message("audiometa-change", change, meta.running_time))
            });
            state.repaired = Some(AdmMetaWriter::of(&repaired, meta.duration));
            document = Arc::new(repaired);
        }
        let findings = document.validate(profile, essence).findings;
        let new = findings
            .iter()
            .filter(|finding| {
                post("findings", message("audiometa-finding", finding, meta.running_time))
            })
            .count();
        if let Some(first) = findings.first().filter(|_| new > 0) {
            self.reporter.warn(
                "nonconforming",
                format_args!(
                    "the ADM does not meet {profile} in {} ways, first: {first}",
                    findings.len()
                ),
            );
        }
        self.reporter.count("documents");
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AdmProfile {
    const NAME: &str = "GstAdmProfile";
    type Type = super::AdmProfile;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AdmProfile {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
            Property::checked(
                "The URN of the level and types; without one, level 4 with all",
                |this: &Self| &this.profile,
            ),
            Property::flag(
                "conform",
                "Repair what can be without touching the audio",
                |s: &mut Settings| &mut s.conform,
            ),
        ]
    }
}

object_with_properties!(AdmProfile);

impl ElementImpl for AdmProfile {
    describe!(
        "ADM profile checker",
        "Filter/Analyzer/Metadata",
        "Checks ADM against EBU Tech 3392, or conforms it",
        [boilerplate::sink(&gst::Caps::new_any()), boilerplate::src(&gst::Caps::new_any())]
    );
}

impl BaseTransformImpl for AdmProfile {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        self.profile.start().map_err(|error| report::fatal(&error))
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.profile.stop();
        *lock(&self.state) = State::default();
        Ok(())
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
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
        {
            let (settings, state, metas) = (
                *lock(&self.settings),
                &mut *lock(&self.state),
                AdmMeta::all(buffer).collect::<Vec<_>>(),
            );
            if let Some(profile) = self.profile.take_change() {
                state.profile = profile.as_deref().copied().unwrap_or_default();
            }
            for meta in metas {
                let Some((document, is_new)) = state.documents.of(&meta, &self.reporter) else {
                    continue;
                };
                if state.judged.replace((state.profile, settings)) != state.judged || is_new {
                    self.judge(state, document, &meta, settings);
                }
                if let Some(writer) = &state.repaired {
                    writer.replace(buffer, meta.sequence);
                }
            }
        }
        self.post_reports();
        Ok(gst::FlowSuccess::Ok)
    }
}
