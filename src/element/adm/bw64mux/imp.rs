use std::sync::{LazyLock, Mutex};

use gst::format::Bytes;
use gst::prelude::*;
use gst::subclass::ElementMetadata;
use gst::subclass::prelude::*;

use super::collector::Collector;
use super::essence::follow_format;
use crate::carriage::wave::{self, AdmChunks, Format};
use crate::element::adm::chunks::CHUNKS_EVENT;
use crate::element::adm::speakers;
use crate::element::kit::checked::Checked;
use crate::element::kit::counter::Counter;
use crate::element::kit::properties::{Configured, Properties, Property};
use crate::element::kit::report::{self, Reporter, log};
use crate::element::kit::{Flow, adm, audio, boilerplate, caps, lock};
use crate::format::adm::{Document, Essence, Time, TrackEntry};

const COUNTERS: &[Counter] = &[Counter::Damaged, Counter::Ignored, Counter::Refused];

/// A longer gap is taken for a fault in the timestamps, and is not filled.
const MAX_GAP: gst::ClockTime = gst::ClockTime::from_seconds(3600);

/// Silence is written in pieces of about this size.
const SILENCE_BYTES: u64 = 1 << 20;

pub struct Bw64Mux {
    settings: Mutex<Settings>,
    document: Checked<Document>,
    reporter: Reporter,
    sink: gst::Pad,
    src: gst::Pad,
    state: Mutex<State>,
}

#[derive(Default)]
pub struct Settings {
    conform: bool,
}

#[derive(Default)]
struct State {
    format: Option<Format>,
    /// The channel mask of the caps.
    positions: u64,
    /// What `bw64parse` has said of the file that the audio comes from.
    source: Option<gst::Structure>,
    /// The content of `fmt `, once the header has been written.
    format_bytes: Vec<u8>,
    other_chunks: Option<glib::Bytes>,
    /// The chunks that went before the audio, once the header has been written.
    leading: Option<glib::Bytes>,
    audio_bytes: u64,
    collector: Collector,
}

impl State {
    /// Returns the file so far, and keeps what sticky events have said, since they do not come again.
    fn restart(&mut self) -> Self {
        let other_chunks = self.leading.clone().or(self.other_chunks.take());
        let Self { format, positions, .. } = *self;
        let source = self.source.clone();
        std::mem::replace(self, Self { format, positions, source, other_chunks, ..Self::default() })
    }

    /// The mask for the file. One that a reader would assume anyway is written only if the source had it.
    fn channel_mask(&self, format: Format, reporter: &Reporter) -> Option<u32> {
        let channels = format.channels;
        let of_source = |name| {
            let source = self.source.as_ref()?;
            source.get::<u32>(name).ok().filter(|_| source.get("channels") == Ok(channels as u32))
        };
        if self.positions == 0 {
            return of_source("channel-mask");
        }
        let mask = speakers::to_wave(self.positions);
        if mask.is_none() {
            let fault = format_args!("a WAV file has no channel mask for {:#x}", self.positions);
            reporter.warn_always(Counter::Ignored, fault);
        }
        let is_assumed = channels <= 2
            || mask == format.customary_mask()
            || mask == of_source("guessed-channel-mask");
        mask.filter(|_| !is_assumed || mask == of_source("channel-mask"))
    }
}

impl Bw64Mux {
    fn chain(&self, buffer: gst::Buffer) -> Flow {
        self.begin()?;
        let outcome = {
            let State { format: Some(format), audio_bytes, collector, .. } =
                &mut *lock(&self.state)
            else {
                return Err(gst::FlowError::NotNegotiated);
            };
            let sample = *audio_bytes / format.frame_bytes() as u64;
            *audio_bytes += buffer.size() as u64;
            collector.take(&buffer, sample, format.rate, &self.reporter)
        };
        outcome.map_err(|error| report::fail_to_flow(self, &error))?;
        self.reporter.post();
        let audio = buffer
            .copy_region(gst::BufferCopyFlags::MEMORY, ..)
            .map_err(|_| gst::FlowError::Error)?;
        self.src.push(audio)
    }

    /// Writes silence for a gap, so that what follows keeps its time.
    fn fill(&self, gap: &gst::event::Gap) -> Flow {
        let (Some(format), (_, Some(duration))) = (lock(&self.state).format, gap.get()) else {
            return Ok(gst::FlowSuccess::Ok);
        };
        if duration > MAX_GAP {
            let fault = format_args!("a gap of {duration} is too long to be filled with silence");
            self.reporter.warn_always(Counter::Ignored, fault);
            self.reporter.post();
            return Ok(gst::FlowSuccess::Ok);
        }
        let frame_bytes = format.frame_bytes() as u64;
        let mut samples = (duration.seconds_f64() * f64::from(format.rate)).round() as u64;
        while samples > 0 {
            let piece = samples.min(SILENCE_BYTES.div_ceil(frame_bytes));
            self.chain(gst::Buffer::from_mut_slice(vec![0; (piece * frame_bytes) as usize]))?;
            samples -= piece;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn begin(&self) -> Flow {
        let header = {
            let state = &mut *lock(&self.state);
            let Some(format) = state.format.filter(|_| state.leading.is_none()) else {
                return Ok(gst::FlowSuccess::Ok);
            };
            state.format_bytes = format.to_bytes_with(state.channel_mask(format, &self.reporter));
            let chunks = state.other_chunks.take().unwrap_or(glib::Bytes::from_static(&[]));
            log!(self.reporter, Info, "writing {format:?} after {} bytes of chunks", chunks.len());
            wave::header(&state.format_bytes, state.leading.insert(chunks), None)
        };
        self.src.push_event(gst::event::Caps::new(&caps::named(caps::BW64)));
        self.write_at_start(header)
    }

    fn write_at_start(&self, header: Vec<u8>) -> Flow {
        self.src.push_event(gst::event::Segment::new(&gst::FormattedSegment::<Bytes>::new()));
        self.src.push(gst::Buffer::from_mut_slice(header))
    }

    /// The ADM is whole only at the end, so it follows the audio. Then the header gets its sizes.
    fn end(&self) -> Flow {
        self.begin()?;
        let State {
            format: Some(format),
            format_bytes,
            leading: Some(leading),
            audio_bytes,
            collector,
            ..
        } = lock(&self.state).restart()
        else {
            return Ok(gst::FlowSuccess::Ok);
        };
        let samples = audio_bytes / format.frame_bytes() as u64;
        let length = Time::of_samples(samples as i64, format.rate);
        let fallback = self.document.take_change(&self.reporter).flatten();
        let chunks = follow_format(collector.finish(length, fallback, &self.reporter), format);
        let padding = audio_bytes % 2;
        let mut trailing = vec![0; padding as usize];
        self.checked(chunks, format.essence(samples)).append_to(&mut trailing);
        let adm_bytes = trailing.len() as u64 - padding;
        log!(self.reporter, Info, "the file ends with {samples} samples, {adm_bytes} bytes of ADM");
        if self.sink_refuses_seeks() {
            // With its size left open, the audio would run on into the ADM.
            self.reporter.warn(
                Counter::Ignored,
                "the sink cannot seek, so the file has neither its sizes nor ADM",
            );
            self.reporter.post();
            return Ok(gst::FlowSuccess::Ok);
        }
        self.reporter.post();
        let header = wave::header(&format_bytes, &leading, Some((audio_bytes, adm_bytes)));
        self.src.push(gst::Buffer::from_mut_slice(trailing))?;
        self.write_at_start(header)
    }

    fn sink_refuses_seeks(&self) -> bool {
        let mut seeking = gst::query::Seeking::new(gst::Format::Bytes);
        if !self.src.peer_query(&mut seeking) {
            return false;
        }
        let (is_seekable, ..) = seeking.result();
        !is_seekable
    }

    /// Warns of ADM that does not fit the audio, and conforms it if that is asked for.
    fn checked(&self, chunks: AdmChunks, essence: Essence) -> AdmChunks {
        let last = TrackEntry::read_chunk(&chunks.chna)
            .unwrap_or_default()
            .iter()
            .map(|entry| usize::from(entry.track))
            .max();
        if last > essence.tracks {
            self.reporter.warn(
                Counter::Damaged,
                format_args!("the ADM has track {}, and the audio does not", last.unwrap_or(0)),
            );
        } else if last.is_none() && chunks.xml.is_empty() {
            self.reporter
                .warn(Counter::Ignored, "the audio came with no ADM, so the file has none");
            return chunks;
        }
        if !lock(&self.settings).conform {
            return chunks;
        }
        let conformed = AdmChunks::parse(&chunks.xml, &chunks.chna)
            .and_then(|document| document.conform(Default::default(), essence));
        let Some((document, changes)) = self.reporter.unless_damaged(conformed) else {
            return chunks;
        };
        log!(self.reporter, Info, "conforming made {} changes", changes.len());
        for change in &changes {
            self.reporter.announce(adm::message("audiometa-change", change, None));
        }
        AdmChunks::of(&document)
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Caps(caps) => {
                let format = audio::format_of(caps.caps());
                let state = &mut *lock(&self.state);
                let is_accepted =
                    format.is_some() && (state.leading.is_none() || state.format == format);
                if is_accepted {
                    let fields = caps.caps().structure(0);
                    let mask =
                        fields.and_then(|fields| fields.get::<gst::Bitmask>("channel-mask").ok());
                    state.format = format;
                    state.positions = mask.map_or(0, |mask| mask.0);
                }
                log!(self.reporter, Info, "caps {}, accepted: {is_accepted}", caps.caps());
                return is_accepted;
            }
            gst::EventView::CustomDownstreamSticky(_) if event.has_name(CHUNKS_EVENT) => {
                let mut state = lock(&self.state);
                state.source = event.structure().map(ToOwned::to_owned);
                state.other_chunks = event.structure().and_then(|fields| fields.get("data").ok());
            }
            gst::EventView::Gap(gap) => return self.fill(gap).is_ok(),
            gst::EventView::Eos(_) => {
                let is_written = self.end().is_ok();
                let is_passed = self.src.push_event(event);
                return is_written && is_passed;
            }
            gst::EventView::FlushStop(_) => _ = lock(&self.state).restart(),
            _ => {}
        }
        let is_passed = event.type_() == gst::EventType::StreamStart || !event.is_sticky();
        !is_passed || self.src.push_event(event)
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Bw64Mux {
    const NAME: &str = "GstBw64Mux";
    type Type = super::Bw64Mux;
    type ParentType = gst::Element;

    fn with_class(class: &Self::Class) -> Self {
        let src_event = |this: &Self, event| this.sink.push_event(event);
        let src_query = |this: &Self, query: &mut gst::QueryRef| {
            gst::Pad::query_default(&this.src, Some(&*this.obj()), query)
        };
        let (sink, src) =
            boilerplate::parser_pads(class, Self::chain, Self::sink_event, src_event, src_query);
        Self {
            settings: Mutex::default(),
            document: Checked::default(),
            reporter: Reporter::default(),
            sink,
            src,
            state: Mutex::default(),
        }
    }
}

impl Configured for Bw64Mux {
    type Settings = Settings;

    fn settings(&self) -> &Mutex<Settings> {
        &self.settings
    }

    fn reporter(&self) -> &Reporter {
        &self.reporter
    }
}

static PROPERTIES: LazyLock<Properties<Bw64Mux>> = LazyLock::new(|| {
    Properties::new([
        Property::flag(
            "conform",
            "Repair the ADM by EBU Tech 3392, as far as that leaves the audio alone",
            |s: &mut Settings| &mut s.conform,
        ),
        Property::location("An ADM document for audio that has none", |this: &Bw64Mux| {
            &this.document
        }),
        Property::checked("The same as a string", |this: &Bw64Mux| &this.document),
    ])
});

impl ObjectImpl for Bw64Mux {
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

impl GstObjectImpl for Bw64Mux {}

impl ElementImpl for Bw64Mux {
    fn metadata() -> Option<&'static ElementMetadata> {
        static METADATA: LazyLock<ElementMetadata> = LazyLock::new(|| {
            boilerplate::metadata(
                "BW64 muxer",
                "Codec/Muxer/Audio",
                "Writes audio and its ADM as a BW64 file (ITU-R BS.2088)",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            vec![boilerplate::sink(&audio::wave_caps()), boilerplate::src(&caps::named(caps::BW64))]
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
            self.document.start().map_err(|error| report::fail_to_start(self, &error))?;
        } else if transition == gst::StateChange::PausedToReady {
            self.document.stop();
        }
        self.parent_change_state(transition)
    }
}
