//! Keeps a model running: its timestamp, its position updates and its carousel.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use gst::ClockTime;

use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::carriage::pcm::Encoding;
use crate::carriage::st337::{Outgoing, pmd};
use crate::element::shared::audio;
use crate::element::shared::burst_inserter::{Link, Schedule};
use crate::element::shared::checked::Parse;
use crate::element::shared::meta_input::{Decode, Timing};
use crate::element::shared::pmd_stream::{KlvFrame, KlvReader};
use crate::element::shared::report::Reporter;
use crate::element::shared::seen::Seen;
use crate::format::pmd::packer::Packer;
use crate::format::pmd::{Model, Update};
use crate::meta::PmdMeta;

#[derive(Default)]
pub struct PmdSchedule {
    on_air: Option<OnAir>,
    seen: Seen,
}

struct OnAir {
    /// Without its updates, and with its objects where those so far have left them.
    model: Model,
    packer: (Packer, Link),
    /// Updates to come, with their samples.
    updates: VecDeque<(u64, Update)>,
    /// The sample that the model's timestamp is for.
    start: u64,
}

fn word_bits(link: &Link) -> u32 {
    if link.layout.encoding == Encoding::S16 { 16 } else { 20 }
}

fn packer(model: &Model, link: &Link) -> Result<(Packer, Link)> {
    let packer = Packer::new(model, pmd::capacities(link.rate, link.lane, word_bits(link)));
    Ok((
        packer.map_err(|error| error.at(format_args!("{} at {} fps", link.lane, link.rate)))?,
        *link,
    ))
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
    type Decoder = KlvReader;

    fn read_metas(
        &mut self,
        buffer: &gst::BufferRef,
        buffer_start: u64,
        reporter: &Reporter,
    ) -> Vec<(u64, Model)> {
        let fresh =
            PmdMeta::all(buffer).filter(|meta| self.seen.is_new(meta.sequence, meta.running_time));
        let read = |meta: PmdMeta| {
            let model = meta.model().inspect_err(|error| reporter.warn("damaged", error)).ok()?;
            Some((meta.running_time.map_or(buffer_start, audio::time_to_samples), model))
        };
        fresh.filter_map(read).collect()
    }

    fn remove_metas(buffer: &mut gst::BufferRef) {
        PmdMeta::remove(buffer);
    }

    fn load_input(&mut self, mut model: Model, start: u64, link: &Link) -> Result<()> {
        let is_alike = |previous: &&OnAir| {
            previous.packer.1 == *link
                && previous.model.has_settings_of(&model)
                && (&previous.model.loudness, &previous.model.unknown, previous.model.key)
                    == (&model.loudness, &model.unknown, model.key)
                && previous.model.configuration == model.configuration
        };
        let mut packer = match self.on_air.as_ref().filter(is_alike) {
            Some(previous) => previous.packer.clone(),
            None => packer(&model, link)?,
        };
        packer.0.set_objects(&model.objects)?;
        let updates = model
            .updates
            .drain(..)
            .map(|update| (start + u64::from(update.sample()), update))
            .collect();
        let mut start = start;
        if let Some(previous) = &self.on_air {
            packer.0.resume(&previous.packer.0);
            // A source that sends the same timestamp again leaves the running of it to us.
            if model.identity == previous.model.identity {
                start = previous.start;
            }
        }
        self.on_air = Some(OnAir { model, packer, updates, start });
        Ok(())
    }

    fn load_document(&mut self, document: &Arc<Model>, start: u64, link: &Link) -> Result<()> {
        self.load_input(Model::clone(document), start, link)
    }

    fn bursts(
        &mut self,
        frame: Range<u64>,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<Vec<Outgoing>> {
        let Some(on_air) = &mut self.on_air else { return Ok(Vec::new()) };
        if on_air.packer.1 != *link {
            on_air.packer = packer(&on_air.model, link)?;
        }
        // Timestamps are rounded, so a model may seem to start a sample or two off the frame.
        let half_step = u64::from(Update::STEP / 2);
        let mut updates = Vec::new();
        let mut has_moved = false;
        while let Some(&(sample, update)) =
            on_air.updates.front().filter(|(sample, _)| *sample + 2 < frame.end)
        {
            match (sample + half_step).checked_sub(frame.start) {
                Some(offset) => updates.push(Update {
                    time: (offset / u64::from(Update::STEP)).min(63) as u8,
                    ..update
                }),
                None => {
                    on_air.model.apply(update);
                    has_moved = true;
                }
            }
            on_air.updates.pop_front();
        }
        let (model, packer) = (&mut on_air.model, &mut on_air.packer.0);
        if has_moved {
            packer.set_objects(&model.objects)?;
        }
        let mut identity = model.identity.clone();
        identity
            .iter_mut()
            .for_each(|identity| identity.advance(ticks(on_air.start, frame.start, link.rate)));

        let sets = packer.frame(identity.as_ref(), &updates).or_else(|error| {
            reporter
                .warn("not-inserted", format_args!("{error}; the objects move at the next frame"));
            packer.frame(identity.as_ref(), &[])
        })?;
        if !updates.is_empty() {
            updates.into_iter().for_each(|update| model.apply(update));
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

    fn read(file: std::fs::File) -> Result<Self> {
        Self::read_xml(file).and_then(Self::checked)
    }
}

impl Decode for KlvReader {
    type Item = Model;

    fn new(_: ClockTime) -> Self {
        Self::default()
    }

    fn push(&mut self, buffer: &gst::BufferRef) {
        self.push(buffer);
    }

    fn pop(&mut self, reporter: &Reporter) -> Option<(Model, Timing)> {
        let KlvFrame { model, pts, duration, .. } = self.pop_latest(reporter)?;
        Some((model, pts.map_or(Timing::Next, |pts| Timing::At(pts, duration.unwrap_or_default()))))
    }
}
