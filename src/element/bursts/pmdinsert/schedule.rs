//! Keeps a model running: its timestamp, its position updates and its carousel.

use std::collections::VecDeque;
use std::ops::Range;

use gst::ClockTime;

use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::pcm::Encoding;
use crate::carriage::st337::{Outgoing, pmd};
use crate::element::bursts::inserter::{Link, MetaFrame, Overriding, Schedule};
use crate::element::kit::checked::Parse;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::pads::klv_reader::{KlvFrame, KlvReader};
use crate::element::pads::meta_input::{Decode, Timing};
use crate::format::pmd::packer::Packer;
use crate::format::pmd::{Model, Update};
use crate::meta::PmdMeta;
use crate::stream::{Novelty, Numbering};

/// Timestamps are rounded, so a model may seem to start this many samples off its frame.
const ROUNDING: u64 = 2;

/// The highest time that an update can have, in steps (RDD 49, 5.7).
const LAST_STEP: u64 = 63;

#[derive(Default)]
pub struct PmdSchedule {
    on_air: Option<OnAir>,
    overriding: Overriding,
    /// The signal that the bursts were last reported to replace.
    overwritten: Option<u8>,
}

struct OnAir {
    /// Without its updates, and with its objects where those so far have left them.
    model: Model,
    packer: Packer,
    /// What the packer was made for.
    link: Link,
    overrides_revision: u64,
    updates: VecDeque<DueUpdate>,
    /// The sample that the model's timestamp is for.
    start: u64,
}

#[derive(Clone, Copy)]
struct DueUpdate {
    sample: u64,
    update: Update,
}

impl OnAir {
    fn is_packed_for(&self, link: &Link, overriding: &Overriding) -> bool {
        self.link == *link && self.overrides_revision == overriding.revision()
    }

    /// Whether the packer would serve for `model` too.
    fn is_like(&self, model: &Model, link: &Link, overriding: &Overriding) -> bool {
        let own = &self.model;
        self.is_packed_for(link, overriding)
            && own.has_settings_of(model)
            && own.loudness == model.loudness
            && own.unknown == model.unknown
            && own.key == model.key
            && own.configuration == model.configuration
    }

    /// The updates within a frame, timed from its start. Those before it move their objects now.
    fn take_updates(&mut self, frame: &Range<u64>) -> Result<Vec<Update>> {
        let step = u64::from(Update::STEP);
        let mut within = Vec::new();
        let mut has_moved = false;
        while let Some(&DueUpdate { sample, update }) = self.updates.front()
            && sample + ROUNDING < frame.end
        {
            self.updates.pop_front();
            match (sample + step / 2).checked_sub(frame.start) {
                Some(offset) => {
                    within.push(Update { time: (offset / step).min(LAST_STEP) as u8, ..update })
                }
                None => {
                    self.model.apply(update);
                    has_moved = true;
                }
            }
        }
        if has_moved {
            self.packer.set_objects(&self.model.objects)?;
        }
        Ok(within)
    }
}

fn word_bits(link: &Link) -> u32 {
    if link.layout.encoding == Encoding::S16 { 16 } else { 20 }
}

fn packer_for(model: &Model, link: &Link, overriding: &mut Overriding) -> Result<Packer> {
    Packer::new(&overriding.pmd(model), pmd::capacities(link.rate, link.lane, word_bits(link)))
        .map_err(|error| error.at(format_args!("{} at {} fps", link.lane, link.rate)))
}

/// A signal that the model uses, and whose channel the bursts take. Signals count from 1.
fn signal_under(model: &Model, link: &Link) -> Option<u8> {
    let original_beds = model.beds.iter().filter(|bed| bed.source_bed.is_none());
    let in_beds = original_beds.flat_map(|bed| &bed.routes).map(|route| route.source);
    let mut signals = in_beds.chain(model.objects.iter().map(|object| object.source));
    signals.find(|&signal| link.lane.channels().any(|channel| channel + 1 == usize::from(signal)))
}

/// The ticks between two samples, modulo 2^64. Between frame starts they follow the exact rate,
/// and not its cadence in whole samples.
fn ticks(from: u64, to: u64, rate: FrameRate) -> u64 {
    const PER_SAMPLE: i128 = 5;
    let (numerator, denominator) = rate.fraction();
    let per_frame =
        PER_SAMPLE * i128::from(SAMPLE_RATE) * i128::from(denominator) / i128::from(numerator);
    let counted = PER_SAMPLE * (i128::from(to) - i128::from(from));
    let whole_frames = (counted + per_frame / 2).div_euclid(per_frame) * per_frame;
    (if (counted - whole_frames).abs() <= 3 * PER_SAMPLE { whole_frames } else { counted }) as u64
}

impl Schedule for PmdSchedule {
    type Document = Model;
    type Input = Model;
    type Decoder = KlvReader;

    fn overriding(&mut self) -> &mut Overriding {
        &mut self.overriding
    }

    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        numbering: &mut Numbering<glib::Bytes>,
        reporter: &Reporter,
    ) -> Vec<MetaFrame<Model>> {
        let mut frames = Vec::new();
        for meta in PmdMeta::all(buffer) {
            let novelty = numbering.judge(meta.sequence, &meta.data);
            if novelty != Novelty::Copy
                && let Some(model) = reporter.unless_damaged(meta.model())
            {
                frames.push(MetaFrame {
                    input: model,
                    sample_offset: meta.shift.apply(meta.sample_offset, SAMPLE_RATE),
                    length: meta.frame_rate.map(FrameRate::period).unwrap_or_default(),
                    starts_item: novelty == Novelty::Restart,
                    lane: meta.lane,
                });
            }
        }
        frames
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        PmdMeta::remove(buffer);
    }

    fn load_input(&mut self, mut model: Model, mut start: u64, link: &Link) -> Result<()> {
        let mut packer = match &self.on_air {
            Some(previous) if previous.is_like(&model, link, &self.overriding) => {
                previous.packer.clone()
            }
            _ => packer_for(&model, link, &mut self.overriding)?,
        };
        packer.set_objects(&model.objects)?;
        let due = |update: Update| DueUpdate { sample: start + u64::from(update.sample()), update };
        let updates = model.updates.drain(..).map(due).collect();
        if let Some(previous) = &self.on_air {
            packer.resume(&previous.packer);
            // A source that sends the same timestamp again leaves the running of it to us.
            if model.identity == previous.model.identity {
                start = previous.start;
            }
        }
        let overrides_revision = self.overriding.revision();
        self.on_air =
            Some(OnAir { model, packer, link: *link, overrides_revision, updates, start });
        Ok(())
    }

    fn load_document(&mut self, document: &Model, start: u64, link: &Link) -> Result<()> {
        self.load_input(document.clone(), start, link)
    }

    fn unload(&mut self) {
        self.on_air = None;
    }

    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>> {
        let Some(on_air) = &mut self.on_air else { return Ok(Vec::new()) };
        if !on_air.is_packed_for(link, &self.overriding) {
            on_air.packer = packer_for(&on_air.model, link, &mut self.overriding)?;
            on_air.link = *link;
            on_air.overrides_revision = self.overriding.revision();
        }
        let overwritten = signal_under(&on_air.model, link);
        if std::mem::replace(&mut self.overwritten, overwritten) != overwritten
            && let Some(signal) = overwritten
        {
            let fault = format_args!(
                "the bursts replace the audio of signal {signal} (from 1): choose a spare channel"
            );
            reporter.warn(Counter::Overwritten, fault);
        }
        let updates = on_air.take_updates(&frame)?;
        let OnAir { model, packer, start, .. } = on_air;
        let mut identity = model.identity.clone();
        if let Some(identity) = &mut identity {
            identity.advance(ticks(*start, frame.start, link.rate));
        }

        let sets = packer.frame(identity.as_ref(), &updates).or_else(|error| {
            reporter.warn(
                Counter::NotInserted,
                format_args!("{error}; the objects move at the next frame"),
            );
            packer.frame(identity.as_ref(), &[])
        })?;
        if !updates.is_empty() {
            for update in updates {
                model.apply(update);
            }
            packer.set_objects(&model.objects)?;
        }
        Ok(pmd::bursts(frame.start, word_bits(link), &sets))
    }
}

impl Parse for Model {
    const PROPERTY: &str = "document";

    fn parse(text: &str) -> Result<Self> {
        Self::from_xml(text).and_then(Self::checked)
    }

    fn text_of(file: std::fs::File) -> Result<String> {
        crate::base::xml::read_text(file, Self::MAX_XML_BYTES)
    }

    fn unread(text: &str) -> Vec<crate::Error> {
        let Ok(reading) = Self::from_xml_strictly(text) else { return Vec::new() };
        let mut unread = reading.unknown_attributes;
        if let Some(id) = reading.shortened_ad_id {
            unread.push(crate::error::error!(
                Unsupported,
                "the twelfth character of the Ad-ID {id} is not sent; a Raw element of type 2 keeps it"
            ));
        }
        unread
    }
}

impl Decode for KlvReader {
    type Frame = Model;

    fn new(_: ClockTime) -> Self {
        Self::default()
    }

    fn push(&mut self, buffer: &gst::BufferRef, _: &Reporter) {
        self.push(buffer);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Model, Timing)> {
        let KlvFrame { model, times } = self.pop(reporter)?;
        Some((model, Timing::of(times.pts, times.duration)))
    }
}
