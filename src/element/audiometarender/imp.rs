use std::sync::Mutex;

use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::positions;
use super::stream::Stream;
use crate::element::shared::boilerplate::{self, describe};
use crate::element::shared::properties::{Configured, Property, accessors, object_with_properties};
use crate::element::shared::report::{self, Reporter};
use crate::element::shared::{audio, caps, lock};
use crate::room::{Choice, Layout};

pub struct AudiometaRender {
    settings: Mutex<Settings>,
    reporter: Reporter,
    /// The settings as they were last taken up.
    applied: Mutex<(Settings, Choice)>,
    stream: Mutex<Option<Stream>>,
}

impl Default for AudiometaRender {
    fn default() -> Self {
        let (settings, applied, stream) = Default::default();
        Self {
            settings,
            reporter: Reporter::new(&["damaged", "left-out", "clipped", "no-metadata"]),
            applied,
            stream,
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    layout: Option<String>,
    programme: Option<String>,
    objects: Option<String>,
}

impl Settings {
    fn layout(&self) -> crate::Result<Option<Layout>> {
        self.layout
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|error: crate::Error| error.at("layout"))
    }

    fn choice(&self) -> Choice {
        let objects = self
            .objects
            .iter()
            .flat_map(|list| list.split(','))
            .map(str::trim)
            .filter(|each| !each.is_empty());
        Choice {
            programme: self.programme.clone().filter(|each| !each.is_empty()),
            objects: objects.map(Into::into).collect(),
        }
    }
}

impl AudiometaRender {
    /// Runs `work` on the stream, and pushes what it gives.
    fn push(
        &self,
        work: impl FnOnce(&mut Stream) -> Result<Option<gst::Buffer>, gst::FlowError>,
    ) -> Result<(), gst::FlowError> {
        let output = lock(&self.stream).as_mut().map(work).transpose()?.flatten();
        self.post_reports();
        output.map_or(Ok(()), |buffer| self.obj().src_pad().push(buffer).map(drop))
    }

    fn drain(&self) -> Result<(), gst::FlowError> {
        self.push(|stream| stream.drain(&self.reporter))
    }

    fn render(&self, buffer: &gst::Buffer) -> Result<(), gst::FlowError> {
        if !lock(&self.stream)
            .as_ref()
            .ok_or(gst::FlowError::NotNegotiated)?
            .is_continued_by(buffer)
        {
            self.drain()?;
        }
        self.push(|stream| {
            let (settings, (known, choice)) = (lock(&self.settings), &mut *lock(&self.applied));
            if *known != *settings {
                (*known, *choice) = (settings.clone(), settings.choice());
            }
            drop(settings);
            stream.choose(choice, &self.reporter);
            stream.push(buffer, &self.reporter)
        })
    }

    /// In order of preference.
    fn layouts(&self) -> Vec<Layout> {
        let running = lock(&self.stream).as_ref().map(|stream| stream.layout);
        running
            .or_else(|| lock(&self.settings).layout().ok()?)
            .map_or_else(|| Layout::all().collect(), |layout| vec![layout])
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaRender {
    const NAME: &str = "GstAudiometaRender";
    type Type = super::AudiometaRender;
    type ParentType = gst_base::BaseTransform;
}

object_with_properties!(AudiometaRender);

impl Configured for AudiometaRender {
    accessors!(Settings);

    fn table() -> Vec<Property<Self>> {
        vec![
            Property::text(
                "layout",
                "The loudspeakers by ITU-R BS.2051, such as 0+5+0; without it, what downstream asks for",
                |s: &mut Settings| &mut s.layout,
            )
            .only_when_stopped(),
            Property::text(
                "programme",
                "The id, name or language of the ADM programme or PMD presentation; without it, the first",
                |s: &mut Settings| &mut s.programme,
            ),
            Property::text("presentation", "The same as programme", |s: &mut Settings| {
                &mut s.programme
            }),
            Property::text(
                "objects",
                "The ids or names of the objects to play of complementary groups, with commas",
                |s: &mut Settings| &mut s.objects,
            ),
        ]
    }
}

impl ElementImpl for AudiometaRender {
    describe!(
        "Audio renderer",
        "Filter/Converter/Audio",
        "Renders ADM and PMD audio to loudspeakers (ITU-R BS.2127)",
        [boilerplate::sink(&audio::wave_caps()), boilerplate::src(&positions::floats())]
    );
}

impl BaseTransformImpl for AudiometaRender {
    const MODE: BaseTransformMode = BaseTransformMode::NeverInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        lock(&self.settings).layout().map(drop).map_err(|error| report::fatal(&error))
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.stream) = None;
        Ok(())
    }

    fn transform_caps(
        &self,
        direction: gst::PadDirection,
        given: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let other = if direction == gst::PadDirection::Sink {
            caps::union(self.layouts().into_iter().map(positions::caps_of))
        } else {
            audio::wave_caps()
        };
        let at_rate = |fields: &gst::StructureRef| {
            let mut caps = other.clone();
            fields
                .value("rate")
                .into_iter()
                .for_each(|rate| caps.make_mut().set_value("rate", rate.clone()));
            caps
        };
        Some(caps::filtered(
            if given.is_any() { other.clone() } else { caps::union(given.iter().map(at_rate)) },
            filter,
        ))
    }

    fn fixate_caps(&self, _: gst::PadDirection, _: &gst::Caps, mut other: gst::Caps) -> gst::Caps {
        // Downstream may list its widest first.
        other = caps::union(
            self.layouts()
                .into_iter()
                .map(|layout| positions::caps_of(layout).intersect(&other))
                .chain([other.clone()]),
        );
        other.fixate();
        other
    }

    fn set_caps(&self, input: &gst::Caps, output: &gst::Caps) -> Result<(), gst::LoggableError> {
        let format = audio::format_of(input).ok_or_else(|| {
            gst::loggable_error!(crate::element::shared::CAT, "{input} is no PCM")
        })?;
        let layout = self
            .layouts()
            .into_iter()
            .find(|&layout| positions::caps_of(layout).can_intersect(output))
            .unwrap_or_default();
        if lock(&self.stream).as_ref().is_none_or(|stream| stream.format != format) {
            *lock(&self.stream) = Some(Stream::new(layout, format, input));
            let _ =
                self.obj().post_message(gst::message::Latency::builder().src(&*self.obj()).build());
        }
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            let unknown = audio::samples_to_time(crate::render::Mixer::LATENCY);
            boilerplate::add_latency(
                latency,
                lock(&self.stream).as_ref().map_or(unknown, Stream::latency),
            );
        }
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        use gst::EventView::*;
        match event.view() {
            Caps(caps) if self.obj().sink_pad().current_caps().as_deref() == Some(caps.caps()) => {}
            Caps(_) | Segment(_) | SegmentDone(_) | Gap(_) | Eos(_) | StreamStart(_) => {
                _ = self.drain()
            }
            _ => {}
        }
        match event.view() {
            Segment(_) => lock(&self.stream)
                .iter_mut()
                .for_each(|stream| stream.follower.restart(gst::ClockTime::ZERO)),
            FlushStop(_) | StreamStart(_) => {
                let (stream, caps) =
                    (&mut *lock(&self.stream), self.obj().sink_pad().current_caps());
                *stream = stream
                    .take()
                    .zip(caps)
                    .map(|(old, caps)| Stream::new(old.layout, old.format, &caps));
            }
            _ => {}
        }
        self.parent_sink_event(event)
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        self.take_queued_buffer().map(|buffer| self.render(&buffer)).transpose()?;
        Ok(GenerateOutputSuccess::NoOutput)
    }
}
