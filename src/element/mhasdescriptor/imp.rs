use std::sync::{Arc, Mutex};

use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::prelude::*;

use super::settings::{Command, Settings, Wanted};
use crate::ErrorKind;
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::checked::Checked;
use crate::element::shared::presence::Presence;
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::{self, Reporter};
use crate::element::shared::{lock, mhas, running_time};
use crate::format::mpegh::{Descriptor, Tracker};
use crate::meta::{MpeghMetaWriter, Stamp};

pub struct MhasDescriptor {
    settings: Mutex<Settings>,
    reporter: Reporter,
    command: Checked<Command>,
    state: Mutex<State>,
}

impl Default for MhasDescriptor {
    fn default() -> Self {
        let (settings, command, state) = Default::default();
        Self {
            settings,
            reporter: Reporter::new(&["frames", "damaged", "dropped", "refused"]),
            command,
            state,
        }
    }
}

struct State {
    tracker: Tracker,
    presence: Presence,
    command: Option<Arc<Command>>,
    /// With the settings that it was made for.
    writer: Option<(MpeghMetaWriter, Settings)>,
    frames: u64,
}

impl Default for State {
    fn default() -> Self {
        Self {
            tracker: Tracker::default(),
            presence: Presence::of("mpegh"),
            command: None,
            writer: None,
            frames: 0,
        }
    }
}

impl MhasDescriptor {
    /// Attaches the meta, and returns the event for downstream if it differs from the last.
    fn describe(&self, buffer: &mut gst::BufferRef) -> Option<gst::Event> {
        let (settings, state) = (*lock(&self.settings), &mut *lock(&self.state));
        let stamp = Stamp::at(running_time(&self.obj().segment(), buffer.pts()));
        state.presence.expires(stamp.running_time, settings.timeout, &self.reporter);
        let update = match state.tracker.update(&buffer.map_readable().ok()?) {
            Ok(update) => update,
            Err(error) if error.kind() == ErrorKind::NotFound && state.writer.is_none() => {
                return None;
            }
            Err(error) => {
                self.reporter.warn("damaged", error);
                return None;
            }
        };
        mhas::report_faults(update, state.tracker.setups(), &self.reporter);
        let has_new_command =
            self.command.take_change().map(|command| state.command = command).is_some();
        let mut changed = false;
        if update.changed
            || has_new_command
            || state.writer.as_ref().is_none_or(|(_, known)| *known != settings)
        {
            let writer = self.writer(state, &settings)?;
            changed = state
                .writer
                .as_ref()
                .is_none_or(|(known, _)| known.digest.json != writer.digest.json);
            state.writer = Some((writer, settings));
        }
        let (writer, _) = state.writer.as_ref()?;
        state.presence.seen(&stamp, &writer.digest, changed, &self.reporter);
        writer.add(buffer, state.frames, &stamp);
        state.frames += 1;
        self.reporter.count("frames");
        changed.then(|| {
            let fields = gst::Structure::builder("audiometa-mpegh")
                .field("descriptors", &writer.descriptor_loop)
                .field("json", &writer.digest.json);
            gst::event::CustomDownstreamSticky::new(fields.build())
        })
    }

    fn writer(&self, state: &State, settings: &Settings) -> Option<MpeghMetaWriter> {
        let setups: Vec<_> = state.tracker.setups().iter().map(|setup| &**setup).collect();
        let (setup, mut dropped) = (setups.first()?, Vec::new());
        let mut descriptors =
            settings.derivation(state.command.as_deref()).descriptors(setup, &mut dropped);
        if setups.len() > 1 && settings.descriptors.contains(Wanted::MULTI_STREAM) {
            descriptors.extend(Descriptor::multi_stream(setup, &setups));
            descriptors.sort_by_key(Descriptor::kind);
        }
        if !dropped.is_empty() {
            self.reporter.warn("dropped", dropped.join("; "));
        }
        Some(MpeghMetaWriter::new(setup, &descriptors))
    }
}

#[glib::object_subclass]
impl ObjectSubclass for MhasDescriptor {
    const NAME: &str = "GstMhasDescriptor";
    type Type = super::MhasDescriptor;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for MhasDescriptor {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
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
                |this: &Self| &this.command,
            ),
            Property::timeout(|s: &mut Settings| &mut s.timeout),
        ]
    }
}

object_with_properties!(MhasDescriptor);

impl ElementImpl for MhasDescriptor {
    describe!(
        "MPEG-H descriptor deriver",
        "Filter/Metadata/Audio",
        "Decodes the scene and loudness of MPEG-H, and derives its PMT descriptors (ITU-T H.222.0)",
        [boilerplate::sink(&mhas::framed()), boilerplate::src(&mhas::framed())]
    );
}

impl BaseTransformImpl for MhasDescriptor {
    in_place!();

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
            let now = running_time(
                &self.obj().segment(),
                Some(gap.get().0.saturating_add(gap.get().1.unwrap_or_default())),
            );
            let timeout = lock(&self.settings).timeout;
            lock(&self.state).presence.expires(now, timeout, &self.reporter);
            self.post_reports();
        }
        self.parent_sink_event(event)
    }

    fn transform_ip(
        &self,
        buffer: &mut gst::BufferRef,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let event = self.describe(buffer);
        self.post_reports();
        event.into_iter().for_each(|event| _ = self.obj().src_pad().push_event(event));
        Ok(gst::FlowSuccess::Ok)
    }
}
