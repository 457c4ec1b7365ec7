use std::sync::{LazyLock, Mutex};

use gst::subclass::ElementMetadata;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_base::subclass::prelude::*;

use super::packets::{RecordReader, VideoReader};
use super::settings::Settings;
use super::streams::{NewFrame, Streams};
use crate::element::kit::caps::{self, Alignment};
use crate::element::kit::counter::Counter;
use crate::element::kit::joins::Joins;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::{self, clock_time, running_time, running_time_from_start};
use crate::element::kit::{Flow, boilerplate, lock};
use crate::element::pads::alarms::{self, Alarms, Watched};
use crate::element::pads::meta_output::MetaOutputs;
use crate::element::vanc::picture::{self, Carriage, Picture};
use crate::meta::Rdd6Meta;

const COUNTERS: &[Counter] = &[
    Counter::Frames,
    Counter::Damaged,
    Counter::CountGaps,
    Counter::Duplicates,
    Counter::Legacy,
    Counter::Lost,
    Counter::NoMetadata,
    Counter::InputStopped,
];

#[derive(Default)]
pub struct VancMetaExtract {
    settings: Mutex<Settings>,
    reporter: Reporter,
    alarms: Alarms,
    outputs: MetaOutputs,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Absent for ST 2038.
    video: Option<VideoReader>,
    records: RecordReader,
    streams: Streams,
    joins: Joins,
}

impl State {
    fn start_item(&mut self, reporter: &Reporter) {
        log!(reporter, Info, "another item starts");
        if let Some(video) = &mut self.video {
            video.start_item();
        }
        self.records.start_item();
        self.streams.start_item();
    }
}

impl VancMetaExtract {
    fn take_event(&self, event: &gst::Event) {
        let timeout = lock(&self.settings).timeout;
        let segment = self.obj().segment();
        let mut state = lock(&self.state);
        if state.joins.is_at_event(event) {
            state.start_item(&self.reporter);
        }
        match event.view() {
            gst::EventView::Gap(gap) => {
                let now = running_time(&segment, Some(time::end_of(gap)));
                state.streams.end_frame();
                state.streams.advance(now, timeout, &self.reporter);
                self.alarms.take_input(now, &self.reporter);
            }
            gst::EventView::Eos(_) => {
                state.streams.end_frame();
                state.streams.deliver(gst::Buffer::new().make_mut(), None, &self.reporter);
            }
            _ => {}
        }
    }

    fn push_frames(
        &self,
        main: &gst::BufferRef,
        frames: &[NewFrame],
        followed: Option<u8>,
    ) -> Result<(), gst::FlowError> {
        let element = self.obj();
        for output in self.outputs.all() {
            let sdid = sdid_of_pad(&output.pad.name()).or(followed);
            for NewFrame { parsed, .. } in frames.iter().filter(|frame| Some(frame.sdid) == sdid) {
                let mut buffer = gst::Buffer::from_slice(parsed.bytes.clone());
                let writable = buffer.make_mut();
                writable.set_pts(main.pts());
                writable.set_duration(
                    parsed.frame.rate().map(|rate| clock_time(rate.period())).or(main.duration()),
                );
                Rdd6Meta::copy(main, writable, sdid);
                output.push(element.sink_pad(), buffer)?;
            }
            output.cover(element.sink_pad(), main.pts(), main.duration());
        }
        Ok(())
    }
}

fn sdid_of_pad(name: &str) -> Option<u8> {
    name.strip_prefix("meta_")?.parse().ok()
}

#[glib::object_subclass]
impl ObjectSubclass for VancMetaExtract {
    const NAME: &str = "GstVancMetaExtract";
    type Type = super::VancMetaExtract;
    type ParentType = gst_base::BaseTransform;
}

impl Configured for VancMetaExtract {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

impl Watched for VancMetaExtract {
    fn alarms(&self) -> &Alarms {
        &self.alarms
    }

    fn lose_metadata(&self, now: Option<gst::ClockTime>) {
        lock(&self.state).streams.lose(now, &self.reporter);
    }
}

static PROPERTIES: LazyLock<Properties<VancMetaExtract>> = LazyLock::new(|| {
    Properties::new([
        Property::choice(
            "carriage",
            "Where to look: auto tries metas, then rows",
            |s: &mut Settings| &mut s.carriage,
        )
        .only_when_stopped(),
        Property::number(
            "sdid",
            "The only SDID to read, or 0 for all",
            0..=255,
            |s: &mut Settings| &mut s.sdid,
        ),
        Property::number(
            "first-line",
            "The number of the line in row 0 of a raster",
            1..=2047,
            |s: &mut Settings| &mut s.first_line,
        ),
        Property::flag("strip", "Remove the packets that were read", |s: &mut Settings| {
            &mut s.strip
        }),
        Property::timeout(|s: &mut Settings| &mut s.timeout),
    ])
});

impl ObjectImpl for VancMetaExtract {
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

impl GstObjectImpl for VancMetaExtract {}

impl ElementImpl for VancMetaExtract {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "VANC audio metadata extractor",
                "Filter/Metadata/Video",
                "Reads Dolby audio metadata (SMPTE RDD 6) from ST 2020 ancillary packets",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&carried_by(Carriage::Auto)),
                boilerplate::src(&carried_by(Carriage::Auto)),
                boilerplate::request_src("meta", &caps::framed_rdd6()),
                boilerplate::request_src("meta_%u", &caps::framed_rdd6()),
            ]
        });
        &TEMPLATES
    }

    fn request_new_pad(
        &self,
        template: &gst::PadTemplate,
        name: Option<&str>,
        _: Option<&gst::Caps>,
    ) -> Option<gst::Pad> {
        let name = match template.name_template() {
            "meta" => "meta",
            _ => name.filter(|name| sdid_of_pad(name).is_some())?,
        };
        self.outputs.request(&*self.obj(), template, name)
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

fn carried_by(carriage: Carriage) -> gst::Caps {
    match carriage {
        Carriage::Auto => caps::union([caps::any_video(), caps::named(caps::ST2038)]),
        Carriage::Meta => caps::any_video(),
        Carriage::Raster => picture::raster_caps(),
        Carriage::St2038 => caps::named(caps::ST2038),
    }
}

impl BaseTransformImpl for VancMetaExtract {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn start(&self) -> Result<(), gst::ErrorMessage> {
        *lock(&self.state) = State::default();
        self.reporter.reset();
        Ok(())
    }

    fn transform_caps(
        &self,
        _: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let carriage = lock(&self.settings).carriage;
        Some(caps::filtered(
            caps.intersect_with_mode(&carried_by(carriage), gst::CapsIntersectMode::First),
            filter,
        ))
    }

    fn set_caps(&self, caps: &gst::Caps, _: &gst::Caps) -> Result<(), gst::LoggableError> {
        let Settings { sdid, carriage, .. } = *lock(&self.settings);
        log!(self.reporter, Info, "reading SDID {sdid}, where 0 is all ({carriage:?}), in {caps}");
        let mut state = lock(&self.state);
        state.video = Picture::new(caps).map(VideoReader::new);
        state.records.is_frame_aligned =
            caps.structure(0).and_then(Alignment::of) == Some(Alignment::Frame);
        Ok(())
    }

    fn query(&self, direction: gst::PadDirection, query: &mut gst::QueryRef) -> bool {
        let is_answered = BaseTransformImplExt::parent_query(self, direction, query);
        boilerplate::refuse_crop_meta(query);
        is_answered
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if event.is_serialized() {
            self.take_event(&event);
            self.alarms.take_event(&event, &self.reporter);
        }
        self.reporter.post();
        self.outputs.forward(self.obj().sink_pad(), &event);
        self.parent_sink_event(event) || self.outputs.are_only_consumers(self.obj().src_pad())
    }

    fn transform_ip(&self, buffer: &mut gst::BufferRef) -> Flow {
        let element = self.obj();
        let settings = *lock(&self.settings);
        let now = running_time_from_start(&element.segment(), buffer.pts());
        let mut state = lock(&self.state);
        if state.joins.is_at_buffer(buffer) {
            state.start_item(&self.reporter);
        }
        let State { video, records, streams, .. } = &mut *state;
        match video {
            Some(video) => video.read(buffer, streams, &settings, &self.reporter),
            None => records.read(buffer, streams, &settings, &self.reporter),
        }
        let frames = streams.deliver(buffer, now, &self.reporter);
        streams.advance(now, settings.timeout, &self.reporter);
        let followed = streams.followed();
        drop(state);
        self.alarms.take_input(now, &self.reporter);
        self.reporter.post();
        self.push_frames(buffer, &frames, followed)?;
        Ok(self.outputs.main_flow(element.src_pad()))
    }
}
