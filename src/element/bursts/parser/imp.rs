use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard};

use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::search::LONGEST_WAIT;
use super::settings::Settings;
use super::state::{Context, Released, State};
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::Reporter;
use crate::element::kit::{audio, boilerplate, lock, time};
use crate::element::pads::alarms::{self, Alarms, Watched};
use crate::element::pads::meta_output::MetaOutputs;
use crate::stream::{BurstFormat, Ending};

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Damaged,
    Counter::Bursts,
    Counter::Unsuitable,
    Counter::Lost,
    Counter::NoMetadata,
    Counter::InputStopped,
];

pub struct BurstParser {
    settings: Mutex<Settings>,
    reporter: Reporter,
    alarms: Alarms,
    /// The most samples that a buffer of the sizes so far is held for.
    latency: AtomicU64,
    outputs: MetaOutputs,
    state: Mutex<State>,
}

impl BurstParser {
    pub(super) fn set_format(&self, format: BurstFormat) {
        let mut counters = COUNTERS.to_vec();
        if format == BurstFormat::DolbyE {
            counters.push(Counter::CountGaps);
        }
        self.reporter.attach(&*self.obj(), &counters);
        *self.state() = State::new(format);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn context(&self) -> Context<'_> {
        Context {
            settings: *lock(&self.settings),
            segment: self.obj().segment(),
            reporter: &self.reporter,
        }
    }

    fn take_buffer(&self, buffer: gst::Buffer) -> Result<(), gst::FlowError> {
        let is_join = self.state().joins.is_at_buffer(&buffer);
        if is_join {
            self.drain(Some(Ending::Natural))?;
            self.state().start_item(&self.reporter);
        } else if buffer.flags().contains(gst::BufferFlags::DISCONT) {
            self.drain(Some(Ending::Dropout))?;
        }
        let latency = self.state().latency_for(&buffer);
        if self.latency.fetch_max(latency, Ordering::Relaxed) < latency {
            let element = self.obj();
            let _ = element.post_message(gst::message::Latency::builder().src(&*element).build());
        }
        let context = self.context();
        let now = time::running_time(&context.segment, buffer.pts());
        self.state().push(buffer, &context)?;
        self.alarms.take_input(now, &self.reporter);
        Ok(())
    }

    /// Pushes all that is held. With an `ending`, the frames under way end too.
    fn drain(&self, ending: Option<Ending>) -> Result<(), gst::FlowError> {
        let context = self.context();
        self.state().drain(ending, &context);
        while let Some(buffer) = self.next_output()? {
            self.obj().src_pad().push(buffer)?;
        }
        Ok(())
    }

    /// The next buffer for `src`, whose frames have gone to the `meta` pad.
    fn next_output(&self) -> Result<Option<gst::Buffer>, gst::FlowError> {
        self.reporter.post();
        let element = self.obj();
        let sink = element.sink_pad();
        loop {
            let Some(Released { buffer, frames }) = self.state().released.pop_front() else {
                return Ok(None);
            };
            for output in self.outputs.all() {
                for frame in &frames {
                    output.push(sink, frame.clone())?;
                }
                output.cover(sink, buffer.pts(), buffer.duration());
            }
            if !self.outputs.are_only_consumers(element.src_pad()) {
                return Ok(Some(buffer));
            }
        }
    }

    /// Sends the audio that came before a serialised event, and does what that asks for.
    fn prepare_for(&self, event: &gst::Event) {
        use gst::EventView::*;
        let current_caps = self.obj().sink_pad().current_caps();
        // A failure to push shows again with the next buffer.
        let _ = match event.view() {
            FlushStop(_) => {
                self.state().flush();
                Ok(())
            }
            Caps(caps) if current_caps.as_deref() == Some(caps.caps()) => self.drain(None),
            StreamStart(_) | Caps(_) | Segment(_) | SegmentDone(_) | Eos(_) => {
                self.drain(Some(Ending::Natural))
            }
            Gap(_) => self.drain(Some(Ending::Dropout)),
            _ => self.drain(None),
        };
        let context = self.context();
        let mut state = self.state();
        if state.joins.is_at_event(event) {
            state.start_item(&self.reporter);
        }
        if let Gap(gap) = event.view() {
            let end = Some(time::end_of(gap));
            state.advance(end, &context);
            self.alarms.take_input(time::running_time(&context.segment, end), &self.reporter);
        }
        drop(state);
        self.alarms.take_event(event, &self.reporter);
        self.reporter.post();
    }
}

#[glib::object_subclass]
impl ObjectSubclass for BurstParser {
    const NAME: &str = "GstAudiometaBurstParser";
    const ABSTRACT: bool = true;
    type Type = super::BurstParser;
    type ParentType = gst_base::BaseTransform;

    fn new() -> Self {
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            alarms: Alarms::default(),
            latency: AtomicU64::new(LONGEST_WAIT),
            outputs: MetaOutputs::default(),
            state: Mutex::new(State::new(BurstFormat::Pmd)),
        }
    }
}

impl Configured for BurstParser {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl Watched for BurstParser {
    fn alarms(&self) -> &Alarms {
        &self.alarms
    }

    fn lose_metadata(&self, now: Option<gst::ClockTime>) {
        self.state().lose(now, &self.reporter);
    }
}

static PROPERTIES: LazyLock<Properties<BurstParser>> = LazyLock::new(|| {
    Properties::new([
        Property::channel(
            "The only channel to look at, from 0, or -1 for all",
            |s: &mut Settings| &mut s.channel,
        ),
        Property::choice("mode", "The only kind of burst to look for", |s: &mut Settings| {
            &mut s.mode
        }),
        Property::flag("mute", "Silence the channels that carry the data", |s: &mut Settings| {
            &mut s.mute
        }),
        Property::timeout(|s: &mut Settings| &mut s.timeout),
    ])
});

impl ObjectImpl for BurstParser {
    fn properties() -> &'static [glib::ParamSpec] {
        PROPERTIES.specs()
    }

    fn property(&self, id: usize, _: &glib::ParamSpec) -> glib::Value {
        PROPERTIES.get(self, id)
    }

    fn set_property(&self, id: usize, value: &glib::Value, _: &glib::ParamSpec) {
        PROPERTIES.set(self, id, value);
    }
}

impl GstObjectImpl for BurstParser {}

impl ElementImpl for BurstParser {
    fn request_new_pad(
        &self,
        template: &gst::PadTemplate,
        _: Option<&str>,
        _: Option<&gst::Caps>,
    ) -> Option<gst::Pad> {
        self.outputs.request(&*self.obj(), template, "meta")
    }

    fn release_pad(&self, pad: &gst::Pad) {
        self.outputs.release(pad);
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        alarms::prepare_for(self, transition);
        self.parent_change_state(transition)
    }
}

impl BaseTransformImpl for BurstParser {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        self.reporter.reset();
        self.latency.store(LONGEST_WAIT, Ordering::Relaxed);
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.state().reset();
        Ok(())
    }

    fn transform_caps(
        &self,
        _: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        Some(audio::preferring_bursts(caps, filter, audio::Depths::Any))
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        self.state().set_caps(caps, &self.reporter);
        self.reporter.post();
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        if let gst::QueryViewMut::Latency(latency) = query.view_mut() {
            boilerplate::add_latency(
                latency,
                time::samples_to_time(self.latency.load(Ordering::Relaxed)),
            );
        }
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if event.is_serialized() {
            self.prepare_for(&event);
        }
        self.outputs.forward(self.obj().sink_pad(), &event);
        self.parent_sink_event(event) || self.outputs.are_only_consumers(self.obj().src_pad())
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        if let Some(buffer) = self.take_queued_buffer() {
            self.take_buffer(buffer)?;
        }
        Ok(self
            .next_output()?
            .map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
    }
}
