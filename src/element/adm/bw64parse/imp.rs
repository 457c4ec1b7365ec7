use std::io::{Read, Seek};
use std::ops::Range;
use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;
use gst::{ClockTime, FlowError};

use super::file::File;
use super::pending::Pending;
use crate::carriage::wave::Wave;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::pulling::{self, Course};
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::{boilerplate, caps, lock};

const COUNTERS: &[Counter] = &[Counter::Damaged, Counter::Ignored];

pub struct Bw64Parse {
    settings: Mutex<Settings>,
    pub(super) reporter: Reporter,
    pub(super) sink: gst::Pad,
    pub(super) src: gst::Pad,
    pub(super) state: Mutex<State>,
    /// It is locked after `state`, where both are.
    pub(super) course: Mutex<Course>,
}

#[derive(Default)]
pub struct Settings {
    spare_channels: u32,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) file: Option<File>,

    /// The next sample, once the segment has been sent.
    pub(super) sample: Option<u64>,
    pub(super) pending: Pending,
    /// In push mode, the segment of a seek that upstream is carrying out.
    pub(super) sought: Option<gst::FormattedSegment<ClockTime>>,
}

impl Bw64Parse {
    pub(super) fn open(&self, source: &mut (impl Read + Seek), wave: Wave) {
        let spare_channels = lock(&self.settings).spare_channels as usize;
        let file = File::open(source, wave, spare_channels, &self.reporter);
        // Straight after a typefinder, we have been put in the place of wavparse.
        let upstream = self.sink.peer().and_then(|peer| peer.parent_element()?.factory());
        let is_for_player = upstream.is_some_and(|factory| factory.name() == "typefind");
        let caps = file.caps(is_for_player, &self.reporter);
        let tags = file.tags();
        let chunks = file.chunks();
        log!(self.reporter, Info, "the output is {caps}");
        lock(&self.state).file = Some(file);
        self.src.push_event(
            gst::event::StreamStart::builder(&self.src.create_stream_id(&*self.obj(), None))
                .group_id(gst::GroupId::next())
                .build(),
        );
        self.src.push_event(gst::event::Caps::new(&caps));
        self.send_segment();
        self.src.push_event(tags);
        self.src.push_event(chunks);
    }

    pub(super) fn send_segment(&self) {
        let event = {
            let State { file: Some(file), sample: sample @ None, .. } = &mut *lock(&self.state)
            else {
                return;
            };
            let course = lock(&self.course);
            *sample = Some(file.sample_at(course.segment.start().unwrap_or_default()));
            course.event()
        };
        self.src.push_event(event);
    }

    pub(super) fn next_bytes(&self) -> Option<Range<u64>> {
        let state = lock(&self.state);
        Some(state.file.as_ref()?.bytes_at(state.sample?, lock(&self.course).segment.stop()))
    }

    pub(super) fn push(&self, audio: gst::Buffer) -> Result<(), FlowError> {
        let buffer = {
            let State { file: Some(file), sample: Some(sample), .. } = &mut *lock(&self.state)
            else {
                return Err(FlowError::Flushing);
            };
            let segment = &mut lock(&self.course).segment;
            let is_first = *sample == file.sample_at(segment.start().unwrap_or_default());
            let (mut buffer, end) = file.finish(audio, *sample, segment, &self.reporter);
            if is_first {
                buffer.make_mut().set_flags(gst::BufferFlags::DISCONT);
            }
            log!(self.reporter, Log, "samples {sample} to {end}");
            segment.set_position(file.time_of(end));
            *sample = end;
            buffer
        };
        self.reporter.post();
        if buffer.size() == 0 { Err(FlowError::Eos) } else { self.src.push(buffer).map(drop) }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Eos(_) => _ = self.take_pushed(true),
            gst::EventView::Segment(segment) => {
                self.go_on_from(segment);
                return true;
            }
            gst::EventView::SegmentDone(_) => {
                let position = lock(&self.course).segment.position();
                let done = gst::event::SegmentDone::builder(position).seqnum(event.seqnum());
                return self.src.push_event(done.build());
            }
            _ if event.is_sticky() => return true,
            _ => {}
        }
        self.src.push_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Seek(seek) if self.sink.mode() == gst::PadMode::Pull => {
                pulling::seek(self, seek)
            }
            gst::EventView::Seek(seek) => self.seek_upstream(seek),
            _ => self.sink.push_event(event),
        }
    }

    fn can_seek(&self) -> bool {
        let mut in_bytes = gst::query::Seeking::new(gst::Format::Bytes);
        self.sink.mode() == gst::PadMode::Pull
            || self.sink.peer_query(&mut in_bytes) && in_bytes.result().0
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        let duration = lock(&self.state).file.as_ref().map(File::duration);
        let position = lock(&self.course).segment.position();
        match query.view_mut() {
            gst::QueryViewMut::Duration(query)
                if query.format() == gst::Format::Time && duration.is_some() =>
            {
                query.set(duration)
            }
            gst::QueryViewMut::Position(query) if query.format() == gst::Format::Time => {
                query.set(position)
            }
            gst::QueryViewMut::Seeking(query) if query.format() == gst::Format::Time => {
                query.set(self.can_seek(), Some(ClockTime::ZERO), duration)
            }
            gst::QueryViewMut::Duration(_)
            | gst::QueryViewMut::Position(_)
            | gst::QueryViewMut::Seeking(_) => return false,
            _ => return gst::Pad::query_default(&self.src, Some(&*self.obj()), query),
        }
        true
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Bw64Parse {
    const NAME: &str = "GstBw64Parse";
    type Type = super::Bw64Parse;
    type ParentType = gst::Element;

    fn with_class(class: &Self::Class) -> Self {
        let (sink, src) = boilerplate::parser_builders(
            class,
            Self::chain,
            Self::sink_event,
            Self::src_event,
            Self::src_query,
        );

        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            sink: pulling::preferring_pull::<Self>(sink).build(),
            course: Mutex::default(),
            src: src.build(),
            state: Mutex::default(),
        }
    }
}

impl Configured for Bw64Parse {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<Bw64Parse>> = LazyLock::new(|| {
    let blurb = "Silent channels to add after the file's own, as room for bursts";
    Properties::new([Property::number("spare-channels", blurb, 0..=64, |s: &mut Settings| {
        &mut s.spare_channels
    })
    .only_when_stopped()])
});

impl ObjectImpl for Bw64Parse {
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
        boilerplate::add_pads(&*self.obj(), [&self.sink, &self.src]);
    }
}

impl GstObjectImpl for Bw64Parse {}

impl ElementImpl for Bw64Parse {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "BW64 parser",
                "Codec/Demuxer/Audio",
                "Reads the audio and the ADM of RIFF, RF64 and BW64 files (ITU-R BS.2088)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![
                boilerplate::sink(&caps::union(
                    [caps::BW64, "audio/x-wav", "audio/x-rf64"].map(caps::named),
                )),
                // decodebin blocks a pad that offers only raw audio too late for an element with a task
                // of its own, whose first buffer may then find no link. With more on offer, it waits
                // for the caps event.
                boilerplate::src(&caps::union(
                    [caps::AUDIO, "audio/x-unaligned-raw"].map(caps::named),
                )),
            ]
        });
        &TEMPLATES
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            *lock(&self.state) = State::default();
            *lock(&self.course) = Course::default();
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
