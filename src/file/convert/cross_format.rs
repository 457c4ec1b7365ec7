//! Metadata of another format than the target's, converted on its way to an [`Output`].

use std::io::Write;
use std::sync::Arc;

use super::adm::end_of_movement;
use super::{Conversion, Output, Target};
use crate::Result;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::convert::Purpose;
use crate::file::event::{Event, Place, StreamId, Via};
use crate::file::follow::{Follower, Survey};
use crate::format::adm::serial::Joiner;
use crate::format::adm::{Document, Essence, Profile, Time};
use crate::format::rdd6;
use crate::stream::{Converter, Metadata, Slot, TimedMetadata};

/// Tech 3392 needs a length, which a still document does not have.
const DAY_IN_SECONDS: f64 = 86_400.0;

pub(super) struct CrossFormatWriter<'a> {
    inner: &'a mut dyn Output,
    conversion: &'a Conversion,
    survey: &'a Survey,
    rate: FrameRate,
    follower: Follower,
    converter: Converter,
    /// That of the audio.
    length: Option<Time>,
    /// The frames converted so far.
    frames: u64,
    origin: Option<i64>,
    first_rdd6: Option<Arc<rdd6::Document>>,
    joiner: Joiner,
}

impl<'a> CrossFormatWriter<'a> {
    pub fn new(inner: &'a mut dyn Output, conversion: &'a Conversion, survey: &'a Survey) -> Self {
        let (follower, converter, joiner) = Default::default();
        let rate = survey.rate.unwrap_or(conversion.rate);
        Self {
            inner,
            conversion,
            survey,
            rate,
            follower,
            converter,
            length: None,
            frames: 0,
            origin: None,
            first_rdd6: None,
            joiner,
        }
    }

    fn time_of(&self, frame: u64) -> Time {
        let (numerator, denominator) = self.rate.fraction();
        Time::of_samples(
            frame.saturating_mul(denominator.into()).min(i64::MAX as u64) as i64,
            numerator,
        )
    }

    fn whole_length(&self) -> Time {
        let frames =
            Some(self.survey.frames).filter(|&frames| frames > 1).or(self.conversion.frames);
        self.length
            .or(frames.map(|frames| self.time_of(frames)))
            .unwrap_or(Time::of_seconds(DAY_IN_SECONDS))
    }

    /// The frames that one document is to become.
    fn frames_of(&self, metadata: &Metadata) -> u64 {
        let until = |end: Time| {
            (end.seconds().min(DAY_IN_SECONDS) * self.rate.per_second() - 1e-6).ceil().max(1.0)
                as u64
        };
        match (self.conversion.target, metadata) {
            (Target::PmdKlv | Target::PmdXml, Metadata::Adm(document)) if metadata.is_whole() => {
                self.conversion.frames.unwrap_or_else(|| until(end_of_movement(document)))
            }
            (Target::Sadm, _) if self.survey.frames == 1 => self.conversion.frames.unwrap_or(1),
            _ => 1,
        }
    }

    fn convert(
        &mut self,
        placed: &TimedMetadata,
        start: Time,
        output: &mut dyn Write,
    ) -> Result<()> {
        let (slot, track) = (Slot { placed, rate: self.rate }, StreamId::default());
        let place = Place { frame: self.frames, seconds: Some(start.seconds()) };
        self.frames += 1;
        match self.conversion.target {
            Target::PmdKlv | Target::PmdXml => self.inner.take(
                place,
                Event::Pmd { track, model: &*self.converter.pmd(slot)?, samples: None },
                output,
            ),
            Target::Rdd6 if self.survey.frames > 1 => {
                let step = self.rate.nominal().div_ceil(30);
                let (_, playout) = self.converter.rdd6(slot)?;
                let frames = playout.take(place.frame.is_multiple_of(step.into()).into());
                frames.into_iter().try_for_each(|frame| {
                    self.inner.take(
                        place,
                        Event::Rdd6 { track, frame: &frame, via: Via::Serial },
                        output,
                    )
                })
            }
            Target::Rdd6 | Target::Rdd6Xml => {
                let document = self.converter.rdd6(slot)?.0.clone();
                if *self.first_rdd6.get_or_insert(document.clone()) != document {
                    self.converter.losses.add("the later changes: a document is one frame");
                }
                if place.frame == 0 {
                    self.inner.take(place, Event::Rdd6Document(&document), output)
                } else {
                    Ok(())
                }
            }
            Target::Sadm => Ok(writeln!(
                output,
                "{}",
                self.converter.adm(slot)?.1.frame(self.frames, start, slot.length())
            )?),
            Target::Adm => {
                self.converter.purpose = Purpose::File(self.whole_length());
                self.joiner.push(
                    &self
                        .converter
                        .adm(slot)?
                        .1
                        .frame(self.frames, start, slot.length())
                        .parse()?,
                    start,
                )
            }
        }
    }

    fn write_document(&mut self, output: &mut dyn Write) -> Result<()> {
        let (joiner, length) = (std::mem::take(&mut self.joiner), self.whole_length());
        joiner.ignored.iter().for_each(|id| {
            self.converter.losses.add(format_args!("the later descriptions of {id}"))
        });
        let essence = Essence { duration: Some(length), ..Essence::default() };
        let (document, _): (Document, _) =
            joiner.finish(Some(length)).conform(Profile::default(), essence)?;
        let is_in_order =
            document.tracks().iter().zip(1..).all(|(entry, track)| entry.track == track);
        if !is_in_order {
            let places = document.tracks().iter().map(|entry| entry.track);
            self.converter.losses.add(format_args!(
                "that its audioTrackUIDs are on the tracks {}",
                crate::base::text::join(places, " ")
            ));
        }
        Ok(output.write_all(document.to_xml().as_bytes())?)
    }
}

impl Output for CrossFormatWriter<'_> {
    fn audio(&mut self, length: Time) {
        self.length = Some(length);
    }

    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Some(mut placed) = self.follower.take(event) else { return Ok(()) };
        placed.metadata = self.survey.complete(&placed.metadata).unwrap_or(placed.metadata);
        // In audio the frames have their places; elsewhere they start with the first.
        let origin = *self
            .origin
            .get_or_insert(place.sample().filter(|_| self.length.is_none()).unwrap_or(0));
        let count = self.frames_of(&placed.metadata);
        for _ in 0..count {
            let start =
                place.sample().filter(|_| count == 1).map_or(self.time_of(self.frames), |sample| {
                    Time::of_samples(sample - origin, SAMPLE_RATE)
                });
            placed.position = if placed.metadata.is_whole() { start } else { placed.position };
            self.convert(&placed, start, output)?;
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> Result<Vec<String>> {
        let own = if self.conversion.target == Target::Adm {
            self.write_document(output).and(Ok(Vec::new()))
        } else {
            self.inner.finish(output)
        }?;
        Ok(std::mem::take(&mut self.converter.losses.0).into_iter().chain(own).collect())
    }
}
