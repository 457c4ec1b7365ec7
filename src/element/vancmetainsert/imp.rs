use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_base::prelude::*;
use gst_base::subclass::base_transform::GenerateOutputSuccess;
use gst_base::subclass::prelude::*;

use super::feed::{self, Context, Feed, Sources};
use super::negotiation;
use super::records::{Output, Records};
use super::settings::Settings;
use super::video::Video;
use crate::base::time::FrameRate;
use crate::element::shared::boilerplate::{self, describe, in_place};
use crate::element::shared::caps::{self, Alignment};
use crate::element::shared::meta_input::{HasMetaInput, MetaInput, meta_pad_methods};
use crate::element::shared::picture::{Carriage, Picture};
use crate::element::shared::properties::{Configured, Property, object_with_properties};
use crate::element::shared::rdd6_framer::Rdd6Framer;
use crate::element::shared::report::Reporter;
use crate::element::shared::{clock_time, lock};
use crate::meta::ancillary;

pub struct VancMetaInsert {
    settings: Mutex<Settings>,
    sources: Sources,
    /// How long a frame of input is held.
    latency: Mutex<ClockTime>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    feed: Feed,
    input: Input,
    /// Present when the output is ST 2038.
    records: Option<Records>,
}

#[derive(Default)]
enum Input {
    Video(Box<Video>),
    #[default]
    Records,
    Serial,
}

impl Default for VancMetaInsert {
    fn default() -> Self {
        Self {
            settings: Mutex::default(),
            sources: Sources {
                document: Default::default(),
                overrides: Default::default(),
                meta_input: Default::default(),
                reporter: Reporter::new(feed::COUNTERS),
            },
            latency: Mutex::default(),
            state: Mutex::default(),
        }
    }
}

impl VancMetaInsert {
    /// Does `work` under the state's lock, and then posts and pushes what came of it.
    fn run<T>(
        &self,
        work: impl FnOnce(&mut State, &Context<'_>) -> Result<T, gst::FlowError>,
    ) -> Result<T, gst::FlowError> {
        let element = self.obj();
        let settings = *lock(&self.settings);
        let context = Context {
            sources: &self.sources,
            settings,
            sink: element.sink_pad(),
            segment: element.segment(),
        };
        let (result, outputs) = {
            let state = &mut *lock(&self.state);
            state.feed.refresh(&self.sources);
            (
                work(state, &context),
                state.records.as_mut().map(|records| std::mem::take(&mut records.outputs)),
            )
        };
        self.post_reports();
        for output in outputs.into_iter().flatten() {
            match output {
                Output::Buffer(buffer) => _ = element.src_pad().push(buffer)?,
                Output::Gap(pts, duration) => {
                    _ = element.src_pad().push_event(gst::event::Gap::new(pts, duration))
                }
            }
        }
        result
    }

    /// Returns whether the gap has become frames, and so is not to be passed on.
    fn fill_gap(&self, gap: &gst::event::Gap) -> bool {
        self.run(|state, context| state.fill_gap(gap.get(), context)) != Ok(false)
    }

    /// The pad that the stream comes in on.
    fn upstream_pad(&self) -> gst::Pad {
        let diverted = self.diversion().and_then(|_| self.sources.meta_input.pad());
        diverted.unwrap_or_else(|| self.obj().sink_pad().clone())
    }
}

impl State {
    /// Returns the buffer if it goes on downstream.
    fn take(
        &mut self,
        mut buffer: gst::Buffer,
        context: &Context<'_>,
    ) -> Result<Option<gst::Buffer>, gst::FlowError> {
        let Self { feed, input, records } = self;
        match (input, records) {
            (Input::Video(video), None) => {
                video.insert(buffer.make_mut(), feed, context)?;
                return Ok(Some(buffer));
            }
            (Input::Video(video), Some(records)) => {
                let ours = video.packets(&buffer, feed, context)?;
                let duration =
                    buffer.duration().unwrap_or(clock_time(records.frame_rate(feed).period()));
                records.send(
                    buffer.pts().unwrap_or_default(),
                    duration,
                    ancillary::packets(&buffer),
                    ours,
                    feed,
                    context,
                );
            }
            (Input::Records, Some(records)) => records.push_records(&buffer, feed, context)?,
            (Input::Serial, Some(records)) => records.push_serial(&buffer, feed, context)?,
            (_, None) => return Err(gst::FlowError::NotNegotiated),
        }
        Ok(None)
    }

    /// Returns whether the gap has been filled.
    fn fill_gap(
        &mut self,
        (start, duration): (ClockTime, Option<ClockTime>),
        context: &Context<'_>,
    ) -> Result<bool, gst::FlowError> {
        let Self { feed, input: Input::Records | Input::Serial, records: Some(records) } = self
        else {
            return Ok(false);
        };
        let duration = duration.unwrap_or(clock_time(records.frame_rate(feed).period()));
        records.fill(start, start.saturating_add(duration), feed, context).and(Ok(true))
    }

    fn drain(&mut self, context: &Context<'_>) -> Result<(), gst::FlowError> {
        self.records.as_mut().map_or(Ok(()), |records| records.end_frame(&mut self.feed, context))
    }
}

impl HasMetaInput for VancMetaInsert {
    type Decoder = Rdd6Framer;

    fn meta_input(&self) -> &MetaInput<Rdd6Framer> {
        &self.sources.meta_input
    }

    fn open_sources(&self) -> crate::Result<()> {
        let Sources { document, overrides, .. } = &self.sources;
        document.start().and_then(|()| overrides.start()).inspect_err(|_| document.stop())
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

    #[rustfmt::skip]
    fn table() -> Vec<Property<Self>> {
        type P = Property<VancMetaInsert>;
        vec![
            P::location("An XML file in bmx's dialect, sent while there is no other metadata",
                |element| &element.sources.document),
            P::checked("The XML itself, in place of a location",
                |element| &element.sources.document),
            P::checked("Fields to change, like \"dialnorm=-23, 1:lang_code=French\"",
                |element| &element.sources.overrides),
            P::choice("carriage", "Where to put packets: auto uses metas on video, else ST 2038",
                |s| &mut s.carriage).only_when_stopped(),
            P::choice("method", "The ST 2020 mapping", |s| &mut s.method),
            P::number("sdid", "1 for no particular audio, 2 to 9 for audio from pair 1/2 to 15/16",
                1..=255, |s| &mut s.sdid),
            P::number("line", "The line for the packets", 1..=1250, |s| &mut s.line),
            P::number("second-line", "The line for Method B's second packet, or 0 for automatic",
                0..=1250, |s| &mut s.second_line),
            P::number("first-line", "The number of the line in row 0 of a raster",
                1..=2047, |s| &mut s.first_line),
            P::flag("follow-timecode", "Take the timecode from the video's timecode meta",
                |s| &mut s.follow_timecode),
            P::flag("use-metas", "Prefer a GstRdd6Meta on the input to the document",
                |s| &mut s.use_metas),
        ]
    }
}

object_with_properties!(VancMetaInsert);

impl ElementImpl for VancMetaInsert {
    describe!(
        "VANC audio metadata inserter",
        "Filter/Metadata/Video",
        "Writes Dolby audio metadata (SMPTE RDD 6) as ST 2020 ancillary packets",
        [
            boilerplate::sink(&negotiation::sink_caps()),
            boilerplate::src(&negotiation::src_caps()),
            boilerplate::request_sink("meta", &caps::named(caps::RDD6)),
        ]
    );

    meta_pad_methods!();
}

impl BaseTransformImpl for VancMetaInsert {
    in_place!();

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        self.reporter().reset();
        Ok(())
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        self.sources.document.stop();
        self.sources.overrides.stop();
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
        let mut state = lock(&self.state);
        state.input = match Picture::new(input) {
            Some(picture) => Input::Video(Box::new(Video::new(picture))),
            None if from.name() == caps::RDD6 => Input::Serial,
            None => Input::Records,
        };
        let is_holding =
            from.name() == caps::ST2038 && Alignment::of(from) != Some(Alignment::Frame);
        let period = caps::frame_rate(to).unwrap_or(FrameRate::fractional(24)).period();
        *lock(&self.latency) = if is_holding { clock_time(period) } else { ClockTime::ZERO };
        state.records = (to.name() == caps::ST2038).then(|| {
            let mut records = state.records.take().unwrap_or_default();
            (records.input_alignment, records.output_alignment) =
                (Alignment::of(from), Alignment::of(to));
            records.rate = caps::frame_rate(to);
            records
        });
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_for_records = || {
            self.obj()
                .src_pad()
                .current_caps()
                .is_some_and(|caps| caps.can_intersect(&caps::named(caps::ST2038)))
        };
        match query.view_mut() {
            gst::QueryViewMut::Latency(latency) if direction == gst::PadDirection::Src => {
                let is_answered = self.upstream_pad().peer_query(latency.query_mut());
                boilerplate::add_latency(latency, *lock(&self.latency));
                is_answered
            }
            gst::QueryViewMut::Allocation(_) if is_for_records() => false,
            _ => BaseTransformImplExt::parent_query(self, direction, query),
        }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Gap(gap) if self.fill_gap(gap) => return true,
            gst::EventView::Caps(_) | gst::EventView::Eos(_) => _ = self.run(State::drain),
            gst::EventView::Segment(segment) => {
                let _ = self.run(State::drain);
                let start =
                    segment.segment().downcast_ref::<ClockTime>().and_then(|timed| timed.start());
                lock(&self.state)
                    .records
                    .iter_mut()
                    .for_each(|records| records.restart(start.unwrap_or_default()));
            }
            gst::EventView::FlushStop(_) => {
                let mut state = lock(&self.state);
                state.feed.flush();
                if let Input::Video(video) = &mut state.input {
                    video.flush();
                }
                state.records.iter_mut().for_each(|records| records.restart(ClockTime::ZERO));
            }
            _ => {}
        }
        self.meta_input().main_event(&event);
        self.parent_sink_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        match self.diversion() {
            Some(_) => self.upstream_pad().push_event(event),
            None => self.meta_input().upstream_event(event, |event| self.parent_src_event(event)),
        }
    }

    fn generate_output(&self) -> Result<GenerateOutputSuccess, gst::FlowError> {
        let Some(buffer) = self.take_queued_buffer() else {
            return Ok(GenerateOutputSuccess::NoOutput);
        };
        let passed = self.run(|state, context| state.take(buffer, context))?;
        Ok(passed.map_or(GenerateOutputSuccess::NoOutput, GenerateOutputSuccess::Buffer))
    }
}
