use std::io::Cursor;
use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;
use gst::{ClockTime, FlowError};

use super::file::File;
use super::upstream::Upstream;
use crate::carriage::wave::Wave;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter};
use crate::element::kit::{boilerplate, caps, lock};
use crate::format::adm::Document;

const COUNTERS: &[Counter] = &[Counter::Damaged];

pub struct Bw64Parse {
    settings: Mutex<Settings>,
    reporter: Reporter,
    sink: gst::Pad,
    src: gst::Pad,
    state: Mutex<State>,
}

#[derive(Default)]
pub struct Settings {
    spare_channels: u32,
}

#[derive(Default)]
struct State {
    file: Option<File>,
    segment: gst::FormattedSegment<ClockTime>,
    /// That of the seek that made the segment.
    seqnum: Option<gst::Seqnum>,
    /// The next sample, once the segment has been sent.
    sample: Option<u64>,
    /// In push mode: bytes that wait, the offset of the first, and their number at the last try to open.
    pushed: Vec<u8>,
    pushed_from: u64,
    tried: usize,
}

impl Bw64Parse {
    fn open(&self, source: &mut (impl std::io::Read + std::io::Seek), wave: Wave) {
        let file =
            File::open(source, wave, lock(&self.settings).spare_channels as usize, &self.reporter);
        let (caps, chunks) = (file.caps(), file.chunks());
        lock(&self.state).file = Some(file);
        self.src.push_event(
            gst::event::StreamStart::builder(&self.src.create_stream_id(&*self.obj(), None))
                .group_id(gst::GroupId::next())
                .build(),
        );
        self.src.push_event(caps);
        self.send_segment();
        self.src.push_event(chunks);
    }

    fn send_segment(&self) {
        let event = {
            let State { file: Some(file), segment, seqnum, sample: sample @ None, .. } =
                &mut *lock(&self.state)
            else {
                return;
            };
            *sample = Some(file.sample_at(segment.start().unwrap_or_default()));
            gst::event::Segment::builder(segment).seqnum_if_some(*seqnum).build()
        };
        self.src.push_event(event);
    }

    fn next_bytes(&self) -> Option<std::ops::Range<u64>> {
        let state = lock(&self.state);
        Some(state.file.as_ref()?.bytes_at(state.sample?, state.segment.stop()))
    }

    fn push(&self, audio: gst::Buffer) -> Result<(), FlowError> {
        let buffer = {
            let State { file: Some(file), segment, sample: Some(sample), .. } =
                &mut *lock(&self.state)
            else {
                return Err(FlowError::Flushing);
            };
            let is_first = *sample == file.sample_at(segment.start().unwrap_or_default());
            let (mut buffer, end) = file.finish(audio, *sample, segment, &self.reporter);
            buffer.make_mut().set_flags(if is_first {
                gst::BufferFlags::DISCONT
            } else {
                gst::BufferFlags::empty()
            });
            segment.set_position(file.time_of(end));
            *sample = end;
            buffer
        };
        self.reporter.post();
        if buffer.size() == 0 { Err(FlowError::Eos) } else { self.src.push(buffer).map(drop) }
    }

    fn pull(&self) -> Result<(), FlowError> {
        if lock(&self.state).file.is_none() {
            let mut upstream = Upstream::new(&self.sink);
            let wave = Wave::read(&mut upstream).map_err(|error| {
                upstream.refusal.unwrap_or_else(|| report::fail_to_flow(self, &error))
            })?;
            self.open(&mut upstream, wave);
        }
        self.send_segment();
        let bytes = self.next_bytes().filter(|bytes| !bytes.is_empty()).ok_or(FlowError::Eos)?;
        self.push(self.sink.pull_range(bytes.start, (bytes.end - bytes.start) as u32)?)
    }

    fn run(&self) {
        let Err(cause) = self.pull() else { return };
        let _ = self.sink.pause_task();
        self.reporter.post();
        let (segment, seqnum) = {
            let state = lock(&self.state);
            (state.segment.clone(), state.seqnum)
        };
        let end = match cause {
            FlowError::Flushing => return,
            FlowError::Eos if segment.flags().contains(gst::SegmentFlags::SEGMENT) => {
                let _ = self.obj().post_message(
                    gst::message::SegmentDone::builder(segment.position())
                        .src(&*self.obj())
                        .seqnum_if_some(seqnum)
                        .build(),
                );
                gst::event::SegmentDone::builder(segment.position()).seqnum_if_some(seqnum).build()
            }
            _ => gst::event::Eos::builder().seqnum_if_some(seqnum).build(),
        };
        if !matches!(cause, FlowError::Eos | FlowError::Error) {
            gst::element_imp_error!(
                self,
                gst::StreamError::Failed,
                ("the stream stopped: {cause}")
            );
        }
        self.src.push_event(end);
    }

    fn start_task(&self) -> Result<(), glib::BoolError> {
        let this = self.ref_counted();
        self.sink.start_task(move || this.catch_panic(|| _ = this.sink.pause_task(), Self::run))
    }

    /// Without seeking, only the chunks before the audio can be had.
    fn chain(&self, buffer: gst::Buffer) -> Result<gst::FlowSuccess, FlowError> {
        lock(&self.state)
            .pushed
            .extend(buffer.map_readable().map_err(|_| FlowError::Error)?.as_slice());
        self.take_pushed(false).and(Ok(gst::FlowSuccess::Ok))
    }

    fn take_pushed(&self, is_all: bool) -> Result<(), FlowError> {
        let unopened = Some(lock(&self.state)).filter(|state| {
            state.file.is_none() && (is_all || state.pushed.len() > 2 * state.tried)
        });
        if let Some(head) = unopened.map(|mut state| std::mem::take(&mut state.pushed)) {
            match Wave::read_head(&head) {
                Ok(wave) => {
                    self.open(&mut Cursor::new(&head), wave);
                    if !lock(&self.state).file.as_ref().is_some_and(File::has_xml) {
                        self.reporter.warn(Counter::Damaged, "no axml comes before the audio, and one after it can be read only straight from a file, with no queue between");
                    }
                }
                Err(error)
                    if is_all
                        || head.len() as u64 > Document::MAX_BYTES
                        || head.len() >= 12 && error.kind() == crate::ErrorKind::Unsupported =>
                {
                    return Err(report::fail_to_flow(self, &error));
                }
                Err(_) => {}
            }
            let state = &mut *lock(&self.state);
            (state.tried, state.pushed) = (head.len(), head);
        }
        while let Some(bytes) = self.next_bytes() {
            if bytes.is_empty() {
                lock(&self.state).pushed.clear();
                break;
            }
            let audio = {
                let State { pushed, pushed_from, .. } = &mut *lock(&self.state);
                let (start, end) =
                    ((bytes.start - *pushed_from) as usize, (bytes.end - *pushed_from) as usize);
                if end > pushed.len() && !is_all {
                    return Ok(());
                }
                *pushed_from = bytes.end.min(*pushed_from + pushed.len() as u64);
                pushed.drain(..end.min(pushed.len())).skip(start).collect::<Vec<_>>()
            };
            let is_short = (audio.len() as u64) < bytes.end - bytes.start;
            self.push(gst::Buffer::from_mut_slice(audio))?;
            if is_short {
                break;
            }
        }
        Ok(())
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if event.type_() == gst::EventType::Eos {
            let _ = self.take_pushed(true);
        } else if event.is_sticky() {
            return true;
        }
        self.src.push_event(event)
    }

    fn src_event(&self, event: gst::Event) -> bool {
        use gst::GenericFormattedValue::Time;
        let gst::EventView::Seek(seek) = event.view() else { return self.sink.push_event(event) };
        let (
            (rate @ 1e-9.., flags, start_type, Time(start), stop_type, Time(stop)),
            gst::PadMode::Pull,
        ) = (seek.get(), self.sink.mode())
        else {
            return false;
        };
        let (flushes, seqnum) = (flags.contains(gst::SeekFlags::FLUSH), event.seqnum());
        if lock(&self.state).seqnum.replace(seqnum) == Some(seqnum) {
            return true;
        } else if flushes {
            self.src.push_event(gst::event::FlushStart::builder().seqnum(seqnum).build());
        }
        let _ = self.sink.pause_task();
        let _stream = self.sink.stream_lock();
        if flushes {
            self.src.push_event(gst::event::FlushStop::builder(true).seqnum(seqnum).build());
        }
        let is_done = {
            let State { segment, sample, file, .. } = &mut *lock(&self.state);
            segment.set_duration(file.as_ref().map(File::duration));
            *sample = None;
            segment.do_seek(rate, flags, start_type, start, stop_type, stop).is_some()
        };
        self.start_task().is_ok() && is_done
    }

    fn src_query(&self, query: &mut gst::QueryRef) -> bool {
        let (duration, position) = {
            let state = lock(&self.state);
            (state.file.as_ref().map(File::duration), state.segment.position())
        };
        let can_seek = self.sink.mode() == gst::PadMode::Pull;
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
                query.set(can_seek, Some(ClockTime::ZERO), duration)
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
        let sink = sink
            .activate_function(|pad, _| {
                let mut query = gst::query::Scheduling::new();
                let can_pull = pad.peer_query(&mut query)
                    && query.has_scheduling_mode_with_flags(
                        gst::PadMode::Pull,
                        gst::SchedulingFlags::SEEKABLE,
                    );
                Ok(pad.activate_mode(
                    if can_pull { gst::PadMode::Pull } else { gst::PadMode::Push },
                    true,
                )?)
            })
            .activatemode_function(|pad, parent, mode, is_active| match (mode, is_active) {
                (gst::PadMode::Pull, true) => {
                    Self::catch_panic_pad_function(parent, || Ok(()), |this| Ok(this.start_task()?))
                }
                (gst::PadMode::Pull, false) => Ok(pad.stop_task()?),
                _ => Ok(()),
            });
        Self {
            settings: Mutex::default(),
            reporter: Reporter::default(),
            sink: sink.build(),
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
            self.reporter.reset();
        }
        self.parent_change_state(transition)
    }
}
