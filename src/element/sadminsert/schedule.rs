//! Gives each frame of the audio its frame of ADM.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use gst::ClockTime;

use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::base::xml::Printer;
use crate::carriage::pcm::Encoding;
use crate::carriage::st337::{Outgoing, sadm};
use crate::element::shared::adm::Documents;
use crate::element::shared::audio;
use crate::element::shared::burst_inserter::{Link, Schedule};
use crate::element::shared::checked::Parse;
use crate::element::shared::meta_input::{Decode, Timing};
use crate::element::shared::report::Reporter;
use crate::element::shared::seen::Seen;
use crate::error::ensure;
use crate::format::adm::serial::Cutter;
use crate::format::adm::{Document, Time};
use crate::meta::AdmMeta;

const DAY: i64 = 86_400 * SAMPLE_RATE as i64;

/// A document, ready to be sent.
#[derive(Clone)]
pub struct Source(Arc<Form>, Arc<Document>);

enum Form {
    Frame(String),
    Whole(Cutter),
}

impl Source {
    fn new(document: &Arc<Document>) -> Self {
        let form = match document.frame_header() {
            Some(_) => Form::Frame(document.print(Printer::new(false))),
            None => Form::Whole(Cutter::new(Document::with_tracks(document))),
        };
        Self(Arc::new(form), document.clone())
    }
}

#[derive(Default)]
pub struct SadmSchedule {
    documents: Documents,
    seen: Seen,
    from_metas: Option<Source>,
    /// With the sample of the document's time zero.
    on_air: Option<(Source, i64)>,
    frames: u64,
    has_warned: bool,
}

impl SadmSchedule {
    fn burst(
        &self,
        (source, zero): &(Source, i64),
        frame: Range<u64>,
        link: &Link,
    ) -> Result<Outgoing> {
        ensure!(
            link.layout.encoding != Encoding::S16,
            Unsupported,
            "serial ADM needs audio of 24 bits or more: put audioconvert before the inserter"
        );
        let time = |sample: u64| Time::of_samples(sample as i64 - zero, SAMPLE_RATE);
        let xml = match &*source.0 {
            Form::Frame(xml) => xml,
            Form::Whole(cutter) => {
                &cutter.frame(self.frames + 1, time(frame.start)..time(frame.end))
            }
        };
        sadm::burst(
            frame.start,
            frame.end - frame.start,
            link.lane,
            xml.as_bytes(),
            link.compresses,
        )
    }
}

impl Schedule for SadmSchedule {
    type Document = Source;
    type Decoder = Frames;

    const CAN_COMPRESS: bool = true;

    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        buffer_start: u64,
        reporter: &Reporter,
    ) -> Vec<(u64, (Source, i64))> {
        let read = |meta: AdmMeta| {
            let (document, is_new) = self.documents.of(&meta, reporter)?;
            let source = self.from_metas.insert(
                self.from_metas
                    .clone()
                    .filter(|_| !is_new)
                    .unwrap_or_else(|| Source::new(&document)),
            );
            let start = buffer_start
                .saturating_add_signed(meta.shift.apply(meta.sample_offset, SAMPLE_RATE).into());
            Some((start, (source.clone(), audio::time_to_samples(meta.position) as i64)))
        };
        AdmMeta::all(buffer)
            .filter(|meta| self.seen.is_new(meta.sequence, meta.running_time))
            .filter_map(read)
            .collect()
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        AdmMeta::remove(buffer);
    }

    fn load_input(
        &mut self,
        (source, position): (Source, i64),
        start: u64,
        link: &Link,
    ) -> Result<()> {
        let next = (source, start as i64 - position);
        if self.on_air.as_ref().is_none_or(|(known, _)| !Arc::ptr_eq(&known.0, &next.0.0)) {
            self.burst(&next, link.rate.frame_holding(start), link)?;
        }
        self.on_air = Some(next);
        Ok(())
    }

    fn load_document(&mut self, source: &Arc<Source>, start: u64, link: &Link) -> Result<()> {
        self.load_input((Source::clone(source), 0), start, link)
    }

    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>> {
        if let Some((_, zero)) =
            self.on_air.as_mut().filter(|(_, zero)| frame.start as i64 - zero >= 4 * DAY)
        {
            // The hours have two digits, so a document that stays on air repeats its fourth day.
            *zero += DAY;
        }
        let Some(on_air) = &self.on_air else { return Ok(Vec::new()) };
        let lost = on_air
            .0
            .1
            .tracks()
            .iter()
            .find(|entry| link.lane.channels().contains(&(usize::from(entry.track) - 1)));
        if let Some(entry) = lost.filter(|_| !self.has_warned) {
            reporter.warn(
                "overwritten",
                format_args!(
                    "the bursts replace the audio of track {}: choose a spare channel",
                    entry.track
                ),
            );
            self.has_warned = true;
        }
        let burst = self.burst(on_air, frame, link)?;
        self.frames += 1;
        Ok(vec![burst])
    }
}

impl Parse for Source {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> Result<Self> {
        Ok(Self::new(&Arc::new(text.parse()?)))
    }

    fn read(file: std::fs::File) -> Result<Self> {
        Ok(Self::new(&Arc::new(Document::read(file)?)))
    }
}

/// `meta/x-sadm`, with a frame in each buffer.
#[derive(Default)]
pub struct Frames(VecDeque<gst::Buffer>);

impl Decode for Frames {
    type Item = (Source, i64);

    fn new(_: ClockTime) -> Self {
        Self::default()
    }

    fn push(&mut self, buffer: &gst::BufferRef) {
        self.0.push_back(buffer.to_owned());
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Self::Item, Timing)> {
        std::iter::from_fn(|| self.0.pop_front()).find_map(|buffer| {
            let frame = sadm::Frame::parse(&buffer.map_readable().ok()?, false)
                .inspect_err(|error| reporter.warn("damaged", error))
                .ok()?;
            Some((
                (Source::new(&frame.document), 0),
                buffer.pts().map_or(Timing::Next, |pts| {
                    Timing::At(pts, buffer.duration().unwrap_or_default())
                }),
            ))
        })
    }
}
