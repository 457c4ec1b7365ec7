//! Gives each frame of the audio its frame of ADM.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use gst::ClockTime;

use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::base::xml::Printer;
use crate::carriage::pcm::Encoding;
use crate::carriage::st337::{Outgoing, sadm};
use crate::element::bursts::inserter::{Link, MetaFrame, Overriding, Schedule};
use crate::element::kit::adm::{self, Documents};
use crate::element::kit::checked::Parse;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::time_to_samples;
use crate::element::pads::meta_input::{Decode, Timing};
use crate::error::ensure;
use crate::format::adm::serial::{Cutter, Receiver, Sender};
use crate::format::adm::{Document, Time};
use crate::meta::AdmMeta;
use crate::stream::{Metadata, Novelty, Numbering};

const DAY: i64 = 86_400 * SAMPLE_RATE as i64;

/// A document, ready to be sent.
#[derive(Clone)]
pub struct Prepared {
    document: Arc<Document>,
    form: Arc<Form>,
}

enum Form {
    Frame(String),
    Whole(Cutter),
}

impl Prepared {
    fn new(document: Arc<Document>) -> Self {
        let form = match document.frame_header() {
            Some(_) => Form::Frame(document.print(Printer::new(false))),
            None => Form::Whole(Cutter::new(Document::with_tracks(&document))),
        };
        Self { document, form: Arc::new(form) }
    }

    /// How long it is in force when it is on `buffer`, or zero if that is not known.
    fn length_on(&self, buffer: &gst::BufferRef) -> Duration {
        match *self.form {
            Form::Whole(_) => buffer.duration().unwrap_or_default().into(),
            Form::Frame(_) => Metadata::Adm(self.document.clone())
                .rate()
                .map(FrameRate::period)
                .unwrap_or_default(),
        }
    }
}

/// A document at one of its samples.
pub struct Excerpt {
    prepared: Prepared,
    position: i64,
}

struct OnAir {
    source: Prepared,
    /// The source with the overrides of this revision.
    prepared: Prepared,
    overrides_revision: u64,
    /// The sample of the document's time zero.
    zero: i64,
}

impl OnAir {
    fn new(source: Prepared, zero: i64, overriding: &mut Overriding) -> Self {
        let mut prepared = source.clone();
        if !overriding.is_empty() {
            prepared = Prepared::new(Arc::new(overriding.adm(&source.document)));
        }
        Self { source, prepared, overrides_revision: overriding.revision(), zero }
    }
}

#[derive(Default)]
pub struct SadmSchedule {
    overriding: Overriding,
    documents: Documents,
    from_metas: Option<Prepared>,
    on_air: Option<OnAir>,
    sender: Sender,
    frames: u64,
    has_warned: bool,
}

impl SadmSchedule {
    fn write(
        &self,
        on_air: &OnAir,
        frame: Range<u64>,
        link: &Link,
        sender: &mut Sender,
    ) -> Result<Vec<Outgoing>> {
        ensure!(
            link.layout.encoding != Encoding::S16,
            Unsupported,
            "serial ADM needs audio of 24 bits or more: put audioconvert before the inserter"
        );
        let time = |sample: u64| Time::of_samples(sample as i64 - on_air.zero, SAMPLE_RATE);
        let xml = match &*on_air.prepared.form {
            Form::Frame(xml) => xml,
            Form::Whole(cutter) => {
                &cutter.frame(self.frames + 1, time(frame.start)..time(frame.end))
            }
        };
        let pack = |documents: &[String]| {
            sadm::bursts(
                frame.start,
                frame.end - frame.start,
                link.lane,
                documents,
                link.compresses,
            )
        };
        if link.is_mixed {
            return sender.send(&xml.parse()?, &pack);
        }
        sender.restart();
        pack(std::slice::from_ref(xml))
    }
}

impl Schedule for SadmSchedule {
    type Document = Prepared;
    type Input = Excerpt;
    type Decoder = FrameReader;

    fn overriding(&mut self) -> &mut Overriding {
        &mut self.overriding
    }

    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        numbering: &mut Numbering<glib::Bytes>,
        reporter: &Reporter,
    ) -> Vec<MetaFrame<Excerpt>> {
        let mut frames = Vec::new();
        for meta in AdmMeta::all(buffer) {
            let novelty = numbering.judge(meta.sequence, &meta.data);
            if novelty == Novelty::Copy {
                continue;
            }
            let Some((document, is_new)) = self.documents.of(&meta, reporter) else { continue };
            if is_new {
                self.from_metas = None;
            }
            let prepared = self.from_metas.get_or_insert_with(|| Prepared::new(document)).clone();
            frames.push(MetaFrame {
                sample_offset: meta.shift.apply(meta.sample_offset, SAMPLE_RATE),
                length: prepared.length_on(buffer),
                starts_item: novelty == Novelty::Restart,
                lane: meta.lane,
                input: Excerpt { prepared, position: time_to_samples(meta.position) as i64 },
            });
        }
        frames
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        AdmMeta::remove(buffer);
    }

    fn load_input(&mut self, excerpt: Excerpt, start: u64, link: &Link) -> Result<()> {
        let zero = start as i64 - excerpt.position;
        if let Some(known) = &mut self.on_air
            && Arc::ptr_eq(&known.source.form, &excerpt.prepared.form)
        {
            known.zero = zero;
            return Ok(());
        }
        let next = OnAir::new(excerpt.prepared, zero, &mut self.overriding);
        // What does not fit has to fail now, while the metadata before can still stay.
        self.write(&next, link.rate.frame_holding(start), link, &mut self.sender.clone())?;
        self.on_air = Some(next);
        Ok(())
    }

    fn load_document(&mut self, prepared: &Prepared, start: u64, link: &Link) -> Result<()> {
        self.load_input(Excerpt { prepared: prepared.clone(), position: 0 }, start, link)
    }

    fn unload(&mut self) {
        self.sender.restart();
        self.on_air = None;
    }

    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>> {
        // The hours have two digits, so a document that stays on air repeats its fourth day.
        if let Some(on_air) = &mut self.on_air
            && frame.start as i64 - on_air.zero >= 4 * DAY
        {
            on_air.zero += DAY;
        }
        if let Some(on_air) = &mut self.on_air
            && on_air.overrides_revision != self.overriding.revision()
        {
            *on_air = OnAir::new(on_air.source.clone(), on_air.zero, &mut self.overriding);
        }
        let Some(on_air) = &self.on_air else { return Ok(Vec::new()) };
        let mut tracks =
            on_air.prepared.document.tracks().iter().map(|entry| usize::from(entry.track));
        if !self.has_warned
            && let Some(track) = tracks.find(|track| link.lane.channels().contains(&(track - 1)))
        {
            let fault = format_args!(
                "the bursts replace the audio of track {track} (from 1): choose a spare channel"
            );
            reporter.warn(Counter::Overwritten, fault);
            self.has_warned = true;
        }
        let mut sender = std::mem::take(&mut self.sender);
        let bursts = self.write(on_air, frame, link, &mut sender);
        self.sender = sender;
        self.frames += u64::from(bursts.is_ok());
        bursts
    }
}

impl Parse for Prepared {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> Result<Self> {
        Ok(Self::new(Arc::new(text.parse()?)))
    }

    fn text_of(file: std::fs::File) -> Result<String> {
        Document::text_of(file)
    }
}

/// Reads `meta/x-sadm`, which has a frame in each buffer.
#[derive(Default)]
pub struct FrameReader {
    receiver: Receiver,
    buffer: Option<gst::Buffer>,
}

impl Decode for FrameReader {
    type Frame = Excerpt;

    fn new(_: ClockTime) -> Self {
        Self::default()
    }

    fn push(&mut self, buffer: &gst::BufferRef, _: &Reporter) {
        self.buffer = Some(buffer.to_owned());
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Excerpt, Timing)> {
        let buffer = self.buffer.take()?;
        let frame = adm::receive(&mut self.receiver, &buffer, reporter)?;
        let excerpt = Excerpt { prepared: Prepared::new(frame.document.clone()), position: 0 };
        Some((excerpt, Timing::of(buffer.pts(), buffer.duration())))
    }
}
