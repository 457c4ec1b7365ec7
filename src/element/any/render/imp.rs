use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::mixing::Mixing;
use super::positions;
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{audio, boilerplate, caps, lock, time};
use crate::element::pads::follower::Follower;
use crate::element::pads::meta_input::{self, Due, HasMetaInput, MetaInput};
use crate::render::Mixer;
use crate::room::{Choice, Downmix, Layout};

const COUNTERS: &[Counter] = &[
    Counter::Damaged,
    Counter::LeftOut,
    Counter::Clipped,
    Counter::NoMetadata,
    Counter::PassedOver,
    Counter::Refused,
    Counter::Dropped,
];

const MAX_WAITING_TAGS: usize = 64;

#[derive(Default)]
pub struct AudiometaRender {
    settings: Mutex<Settings>,
    reporter: Reporter,
    input: MetaInput<Follower>,
    applied: Mutex<Applied>,
    joins: Mutex<Joins>,
    mixing: Mutex<Option<Mixing>>,
    /// Tags that wait for the audio before them. Draining for each would break up diffuse sound.
    tags: Mutex<Vec<WaitingTags>>,
}

struct WaitingTags {
    event: gst::Event,
    /// The output's samples that must go first, counted as [`Mixing::samples_given`] does.
    after: u64,
}

/// The settings as they were last taken up.
#[derive(Default)]
struct Applied {
    settings: Settings,
    choice: Choice,
}

#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    layout: Option<String>,
    programme: Option<String>,
    objects: Option<String>,
    downmix: DownmixSetting,
    dialnorm: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaDownmix")]
enum DownmixSetting {
    #[default]
    #[enum_value(name = "By the rules of BS.2127", nick = "none")]
    None,
    #[enum_value(name = "Lo/Ro, by the metadata's levels", nick = "lo-ro")]
    LoRo,
    #[enum_value(name = "Lt/Rt, by the metadata's levels", nick = "lt-rt")]
    LtRt,
    #[enum_value(name = "The one that the metadata prefers", nick = "preferred")]
    Preferred,
}

impl Settings {
    fn layout(&self) -> crate::Result<Option<Layout>> {
        let parsed = self.layout.as_deref().map(str::parse::<Layout>).transpose();
        let layout = parsed.map_err(|error| error.at("layout"))?;
        if self.downmix == DownmixSetting::None {
            return Ok(layout);
        }
        self.choice().check(layout.unwrap_or(Layout::STEREO))?;
        Ok(Some(Layout::STEREO))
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
            downmix: match self.downmix {
                DownmixSetting::None => None,
                DownmixSetting::LoRo => Some(Downmix::LoRo),
                DownmixSetting::LtRt => Some(Downmix::LtRt),
                DownmixSetting::Preferred => Some(Downmix::Preferred),
            },
            applies_dialnorm: self.dialnorm,
        }
    }
}

impl AudiometaRender {
    /// Pushes the audio that is still held.
    fn drain(&self) -> Result<(), gst::FlowError> {
        let output = match &mut *lock(&self.mixing) {
            Some(mixing) => mixing.drain(&self.reporter)?,
            None => None,
        };
        self.reporter.post();
        if let Some(buffer) = output {
            self.obj().src_pad().push(buffer)?;
        }
        self.send_tags(u64::MAX);
        Ok(())
    }

    /// Sends the tags that wait for no more than the samples given.
    fn send_tags(&self, samples_given: u64) {
        let is_due = |tags: &mut WaitingTags| tags.after <= samples_given;
        let due: Vec<_> = lock(&self.tags).extract_if(.., is_due).collect();
        for tags in due {
            self.obj().src_pad().push_event(tags.event);
        }
    }

    fn start_item(&self) {
        log!(self.reporter, Info, "another item starts");
        if let Some(mixing) = &mut *lock(&self.mixing) {
            mixing.start_item();
        }
    }

    /// Cues what the `meta` pad has for a buffer.
    fn read_pad(&self, buffer: &gst::BufferRef) -> Result<(), gst::FlowError> {
        let Some(start) = time::running_time(&self.obj().segment(), buffer.pts()) else {
            return Ok(());
        };
        let end = start.saturating_add(buffer.duration().unwrap_or(gst::ClockTime::NSECOND));
        while let Some(due) = self.input.pop(self.obj().sink_pad(), end, &self.reporter)? {
            match due {
                Due::Frame { frame: Some(arrival), time, .. } => {
                    if let Some(mixing) = &mut *lock(&self.mixing) {
                        mixing.cue(
                            arrival.timed,
                            time.unwrap_or(start).seconds_f64() - start.seconds_f64(),
                        );
                    }
                }
                Due::Frame { frame: None, .. } => {}
                Due::Join => {
                    self.drain()?;
                    self.start_item();
                }
            }
        }
        Ok(())
    }

    fn render(&self, buffer: &gst::Buffer) -> Result<Option<gst::Buffer>, gst::FlowError> {
        let is_continued =
            lock(&self.mixing).as_ref().is_some_and(|mixing| mixing.is_continued_by(buffer));
        if !is_continued {
            self.drain()?;
        }
        if lock(&self.joins).is_at_buffer(buffer) {
            self.start_item();
        }
        self.read_pad(buffer)?;
        let mut applied = lock(&self.applied);
        let settings = lock(&self.settings);
        if applied.settings != *settings {
            *applied = Applied { settings: settings.clone(), choice: settings.choice() };
            log!(self.reporter, Info, "playing the {:?}", applied.choice);
        }
        drop(settings);
        let mut mixing = lock(&self.mixing);
        let mixing = mixing.as_mut().ok_or(gst::FlowError::NotNegotiated)?;
        mixing.choose(&applied.choice, &self.reporter);
        mixing.push(buffer, !self.input.is_linked(), &self.reporter)
    }

    /// In order of preference.
    fn layouts(&self) -> Vec<Layout> {
        let running = lock(&self.mixing).as_ref().map(|mixing| mixing.layout);
        running
            .or_else(|| lock(&self.settings).layout().ok()?)
            .map_or_else(|| Layout::all().collect(), |layout| vec![layout])
    }
}

impl HasMetaInput for AudiometaRender {
    type Decoder = Follower;

    fn meta_input(&self) -> &MetaInput<Follower> {
        &self.input
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaRender {
    const NAME: &str = "GstAudiometaRender";
    type Type = super::AudiometaRender;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AudiometaRender {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<AudiometaRender>> = LazyLock::new(|| {
    Properties::new([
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
        Property::choice(
            "downmix",
            "Make stereo as a receiver does, by the metadata's own levels",
            |s: &mut Settings| &mut s.downmix,
        ),
        Property::flag(
            "dialnorm",
            "Lower the programme by its dialnorm, so that dialogue is at -31 dB",
            |s: &mut Settings| &mut s.dialnorm,
        ),
        ])
});

impl ObjectImpl for AudiometaRender {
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

impl GstObjectImpl for AudiometaRender {}

impl ElementImpl for AudiometaRender {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Audio renderer",
                "Filter/Converter/Audio",
                "Renders ADM and PMD audio to loudspeakers (ITU-R BS.2127)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&audio::wave_caps()),
                boilerplate::src(&positions::floats()),
                boilerplate::request_sink("meta", &caps::union(caps::STREAMS.map(caps::stream_of))),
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
        self.input.release(pad);
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        self.input.prepare_for(transition);
        self.parent_change_state(transition)
    }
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
        *lock(&self.mixing) = None;
        *lock(&self.joins) = Joins::default();
        lock(&self.tags).clear();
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
            if let Ok(rate) = fields.value("rate") {
                caps.make_mut().set_value("rate", rate.clone());
            }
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
        let format = audio::format_of(input)
            .ok_or_else(|| self.reporter.loggable(format_args!("{input} is no PCM")))?;
        let layout = self
            .layouts()
            .into_iter()
            .find(|&layout| positions::caps_of(layout).can_intersect(output))
            .unwrap_or_default();
        if lock(&self.mixing).as_ref().is_none_or(|mixing| mixing.format != format) {
            log!(self.reporter, Info, "rendering {input} to {layout}");
            *lock(&self.mixing) = Some(Mixing::new(layout, format, input));
            let _ =
                self.obj().post_message(gst::message::Latency::builder().src(&*self.obj()).build());
        }
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        self.input.add_audio_latency(self.obj().sink_pad(), direction, query);
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            let unknown = time::samples_to_time(Mixer::LATENCY);
            boilerplate::add_latency(
                latency,
                lock(&self.mixing).as_ref().map_or(unknown, Mixing::latency),
            );
        }
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        use gst::EventView::*;
        self.input.main_event(&event);
        match event.view() {
            Caps(caps) if self.obj().sink_pad().current_caps().as_deref() == Some(caps.caps()) => {}
            FlushStop(_) => lock(&self.tags).clear(),
            Tag(_) => {
                let taken = lock(&self.mixing).as_ref().and_then(Mixing::samples_taken);
                match taken.filter(|_| lock(&self.tags).len() < MAX_WAITING_TAGS) {
                    Some(after) => {
                        lock(&self.tags).push(WaitingTags { event, after });
                        return true;
                    }
                    None => _ = self.drain(),
                }
            }
            _ if event.is_serialized() => _ = self.drain(),
            _ => {}
        }
        if lock(&self.joins).is_at_event(&event) {
            self.start_item();
        }
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.input.upstream_event(event, &self.reporter, |event| self.parent_src_event(event))
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        let Some(buffer) = self.take_queued_buffer() else {
            // The base class asks again once it has pushed the output.
            let given = lock(&self.mixing).as_ref().map_or(0, Mixing::samples_given);
            self.send_tags(given);
            return Ok(GenerateOutputSuccess::NoOutput);
        };
        let output = self.render(&buffer)?;
        self.reporter.post();
        Ok(output.map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
    }
}
