use std::sync::{LazyLock, Mutex};

use gst::ClockTime;
use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use super::metering::Metering;
use super::settings::Settings;
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::running_time;
use crate::element::kit::{Flow, audio, boilerplate, lock};
use crate::element::pads::follower::Follower;
use crate::element::pads::meta_input::{self, Due, HasMetaInput, MetaInput};

const COUNTERS: &[Counter] = &[
    Counter::Measurements,
    Counter::Mismatches,
    Counter::LeftOut,
    Counter::NoMetadata,
    Counter::Damaged,
    Counter::Dropped,
    Counter::PassedOver,
];

#[derive(Default)]
pub struct AudiometaLoudness {
    settings: Mutex<Settings>,
    reporter: Reporter,
    input: MetaInput<Follower>,
    joins: Mutex<Joins>,
    metering: Mutex<Option<Metering>>,
}

impl AudiometaLoudness {
    /// Gives the last word on every programme, and starts afresh.
    fn end_item(&self) {
        let settings = *lock(&self.settings);
        if let Some(metering) = &mut *lock(&self.metering) {
            metering.end_item(&settings, &self.reporter);
        }
        self.reporter.post();
    }

    /// Cues what the `meta` pad has for a buffer between two running times.
    fn read_pad(
        &self,
        start: ClockTime,
        end: ClockTime,
        settings: &Settings,
    ) -> Result<(), gst::FlowError> {
        while let Some(due) = self.input.pop(self.obj().sink_pad(), end, &self.reporter)? {
            match due {
                Due::Frame { frame: Some(arrival), time, .. } => {
                    let lead = time.unwrap_or(start).seconds_f64() - start.seconds_f64();
                    if let Some(metering) = &mut *lock(&self.metering) {
                        let offset = (lead * f64::from(metering.format.rate)).round() as i64;
                        metering.cue(arrival, offset, settings);
                    }
                }
                Due::Frame { frame: None, .. } => {}
                Due::Join => self.end_item(),
            }
        }
        Ok(())
    }
}

impl HasMetaInput for AudiometaLoudness {
    type Decoder = Follower;

    fn meta_input(&self) -> &MetaInput<Follower> {
        &self.input
    }
}

#[glib::object_subclass]
impl ObjectSubclass for AudiometaLoudness {
    const NAME: &str = "GstAudiometaLoudness";
    type Type = super::AudiometaLoudness;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for AudiometaLoudness {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<AudiometaLoudness>> = LazyLock::new(|| {
    Properties::new([
        Property::real(
            "tolerance",
            "The LU by which measured and declared loudness may differ",
            100.0,
            |s: &mut Settings| &mut s.tolerance,
        ),
        Property::time("interval", "Nanoseconds between messages", |s: &mut Settings| {
            &mut s.interval
        }),
        Property::time(
            "settle",
            "Nanoseconds of a programme to measure before judging or rewriting it",
            |s: &mut Settings| &mut s.settle,
        ),
        Property::flag(
            "rewrite",
            "Write the measured loudness into the metas on the audio",
            |s: &mut Settings| &mut s.rewrite,
        ),
        Property::programme_channel(|s: &mut Settings| &mut s.channel),
        Property::channel_order(|s: &mut Settings| &mut s.channel_order),
    ])
});

impl ObjectImpl for AudiometaLoudness {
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

impl GstObjectImpl for AudiometaLoudness {}

impl ElementImpl for AudiometaLoudness {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "Loudness checker",
                "Filter/Analyzer/Audio",
                "Measures each programme against the loudness that its metadata declares (ITU-R BS.1770)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&audio::wave_caps()),
                boilerplate::src(&audio::wave_caps()),
                boilerplate::request_sink("meta", &gst::Caps::new_any()),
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
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for AudiometaLoudness {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.metering) = None;
        *lock(&self.joins) = Joins::default();
        Ok(())
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let format = audio::format_of(caps)
            .ok_or_else(|| self.reporter.loggable(format_args!("{caps} is no PCM")))?;
        log!(self.reporter, Info, "measuring {caps}");
        if lock(&self.metering).as_ref().is_none_or(|metering| metering.format != format) {
            self.end_item();
            *lock(&self.metering) = Some(Metering::new(format, caps));
        }
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        self.input.add_audio_latency(self.obj().sink_pad(), direction, query);
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        self.input.main_event(&event);
        let is_join = lock(&self.joins).is_at_event(&event);
        if event.type_() == gst::EventType::FlushStop {
            // What a seek has cut short gets no verdict.
            let caps = self.obj().sink_pad().current_caps();
            if let (Some(metering), Some(caps)) = (&mut *lock(&self.metering), caps) {
                *metering = Metering::new(metering.format, &caps);
            }
        } else if is_join || event.type_() == gst::EventType::Eos {
            self.end_item();
        }
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        self.input.upstream_event(event, &self.reporter, |event| self.parent_src_event(event))
    }

    fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Flow {
        let settings = *lock(&self.settings);
        let is_join = lock(&self.joins).is_at_buffer(buffer);
        if is_join {
            self.end_item();
        }
        let start = running_time(&self.obj().segment(), buffer.pts());
        let end = start.opt_saturating_add(buffer.duration());
        if let (Some(start), Some(end)) = (start, end) {
            self.read_pad(start, end, &settings)?;
        }
        {
            let mut metering = lock(&self.metering);
            let metering = metering.as_mut().ok_or(gst::FlowError::NotNegotiated)?;
            if !self.input.is_linked() {
                metering.read_metas(buffer, &settings, &self.reporter);
            }
            metering.measure(buffer, end, &settings, &self.reporter)?;
        }
        self.reporter.post();
        Ok(gst::FlowSuccess::Ok)
    }
}
