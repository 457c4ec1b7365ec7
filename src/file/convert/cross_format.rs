//! Metadata of another format than the target's, converted on its way to an [`Output`].

use std::io::Write;
use std::sync::Arc;

use super::adm::end_of_movement;
use super::output::Output;
use super::target::{Conversion, Target};
use crate::Result;
use crate::base::text;
use crate::base::time::{FrameRate, SAMPLE_RATE};
use crate::convert::{Purpose, dbmd, to_emission};
use crate::file::event::{Event, Via};
use crate::file::follow::{Follower, Survey};
use crate::file::stream_id::{Place, StreamId};
use crate::format::adm::serial::Joiner;
use crate::format::adm::{Document, Essence, Profile, Time};
use crate::format::rdd6;
use crate::stream::{Converter, Metadata, Pacer, SourceFrame, TimedMetadata};

/// Tech 3392 needs a length, which a still document does not have.
const DAY_IN_SECONDS: f64 = 86_400.0;

/// A length that is over a whole number of frames by no more than this part of one needs no more.
const ROUNDING: f64 = 1e-6;

pub(super) struct CrossFormatWriter<'a> {
    inner: &'a mut dyn Output,
    conversion: &'a Conversion,
    survey: &'a Survey,
    /// The rate of the source as a whole.
    rate: FrameRate,
    follower: Follower,
    pacer: Pacer,
    converter: Converter,
    has_audio: bool,
    frames_converted: u64,
    /// The sample of the source that the output starts with.
    origin: Option<i64>,
    first_rdd6: Option<Arc<rdd6::Document>>,
    /// The first frame that is joined, whose `dbmd` the document gets.
    first_adm: Option<Document>,
    joiner: Joiner,
}

impl<'a> CrossFormatWriter<'a> {
    pub fn new(inner: &'a mut dyn Output, conversion: &'a Conversion, survey: &'a Survey) -> Self {
        let mut converter = Converter::default();
        converter.profile = conversion.profile;
        Self {
            inner,
            conversion,
            survey,
            rate: survey.rate.unwrap_or(conversion.rate),
            follower: Follower::new(conversion.channel_order),
            pacer: Pacer::default(),
            converter,
            has_audio: false,
            frames_converted: 0,
            origin: None,
            first_rdd6: None,
            first_adm: None,
            joiner: Joiner::default(),
        }
    }

    fn whole_length(&self) -> Time {
        let frames =
            if self.survey.frames > 1 { Some(self.survey.frames) } else { self.conversion.frames };
        self.survey
            .length
            .or(frames.map(|frames| Pacer::start_of(frames, self.rate)))
            .unwrap_or(Time::of_seconds(DAY_IN_SECONDS))
    }

    /// The frames that one document is to become.
    fn frames_of(&self, metadata: &Metadata) -> u64 {
        match (self.conversion.target, metadata) {
            (Target::Rdd6 | Target::St436 | Target::Rdd6Xml, _) => 1,
            (target, Metadata::Adm(document)) if metadata.is_whole() => {
                self.conversion.frames.unwrap_or_else(|| {
                    let of_audio = self.survey.length.filter(|_| target == Target::Sadm);
                    let end = of_audio.unwrap_or_else(|| end_of_movement(document));
                    let seconds = end.seconds().min(DAY_IN_SECONDS);
                    (seconds * self.rate.per_second() - ROUNDING).ceil().max(1.0) as u64
                })
            }
            (Target::Sadm, _) if self.survey.frames == 1 => self.conversion.frames.unwrap_or(1),
            _ => 1,
        }
    }

    fn convert(
        &mut self,
        timed: &TimedMetadata,
        start: Time,
        output: &mut dyn Write,
    ) -> Result<()> {
        let frame = SourceFrame { timed, rate: self.pacer.rate_of(timed, Some(start), self.rate) };
        let track = StreamId::default();
        let place = Place { frame: self.frames_converted, seconds: Some(start.seconds()) };
        self.frames_converted += 1;
        match self.conversion.target {
            Target::PmdKlv | Target::PmdXml => {
                let model = self.converter.pmd(frame)?;
                self.inner.take(place, Event::Pmd { track, model: &model, samples: None }, output)
            }
            Target::Rdd6 | Target::St436 if self.survey.frames > 1 => {
                let playout = &mut self.converter.rdd6(frame)?.playout;
                if self.pacer.rdd6_rate(Some(start), frame.rate).is_some()
                    && let Some(frame) = &playout.next()
                {
                    self.inner.take(
                        place,
                        Event::Rdd6 { track, frame, via: Via::Serial },
                        output,
                    )?;
                }
                Ok(())
            }
            Target::Rdd6 | Target::St436 | Target::Rdd6Xml => {
                let document = self.converter.rdd6(frame)?.document.clone();
                if *self.first_rdd6.get_or_insert(document.clone()) != document {
                    self.converter.losses.add("the later changes: a document is one frame");
                }
                if place.frame == 0 {
                    self.inner.take(place, Event::Rdd6Document(&document), output)?;
                }
                Ok(())
            }
            Target::Sadm => Ok(writeln!(output, "{}", self.adm_frame(frame, start)?)?),
            Target::Adm => {
                self.converter.purpose = Purpose::File(self.whole_length());
                let document = self.adm_frame(frame, start)?.parse()?;
                self.joiner.push(&document, start)?;
                match &self.first_adm {
                    Some(first) if !dbmd::has_same_settings(first, &document) => {
                        self.converter.losses.add("the later changes to the dbmd")
                    }
                    Some(_) => {}
                    None => self.first_adm = Some(document),
                }
                Ok(())
            }
        }
    }

    fn adm_frame(&mut self, frame: SourceFrame<'_>, start: Time) -> Result<String> {
        Ok(self.converter.adm(frame)?.frame(self.frames_converted, start, frame.length()))
    }

    fn write_document(&mut self, output: &mut dyn Write) -> Result<()> {
        let joiner = std::mem::take(&mut self.joiner);
        let length = self.whole_length();
        for id in &joiner.ignored {
            self.converter.losses.add(format_args!("the later descriptions of {id}"));
        }
        let essence = Essence { duration: Some(length), ..Essence::default() };
        let (joined, profile) = (joiner.finish(Some(length)), self.conversion.profile);
        let document = match self.first_adm.as_ref().filter(|_| profile.is_for_emission()) {
            Some(first) => {
                to_emission::as_file(joined, first, length, profile, &mut self.converter.losses)
            }
            None => joined.conform(Profile::default(), essence)?.0,
        };
        let is_in_order =
            document.tracks().iter().zip(1..).all(|(entry, track)| entry.track == track);
        if !is_in_order {
            let places = text::join(document.tracks().iter().map(|entry| entry.track), " ");
            self.converter
                .losses
                .add(format_args!("that its audioTrackUIDs are on the tracks {places}"));
        }
        Ok(output.write_all(document.to_xml().as_bytes())?)
    }
}

impl Output for CrossFormatWriter<'_> {
    fn audio(&mut self, _: Option<Time>) {
        self.has_audio = true;
    }

    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()> {
        let Some(mut timed) = self.follower.take(event) else { return Ok(()) };
        if let Some(completed) = self.survey.complete(&timed.metadata) {
            timed.metadata = completed;
            if let Metadata::Rdd6(_, placement) = &mut timed.metadata {
                placement.order = self.conversion.channel_order;
            }
        }
        let intended = timed.metadata.intended_rate().filter(|_| self.survey.rate.is_none());
        timed.rate = timed.rate.or(intended).or(Some(self.rate));
        if let Some(length) = timed.metadata.coded_length() {
            let start = Time::of_seconds(place.seconds.unwrap_or(0.0));
            for start in self.pacer.frames_during(start..start + length, self.rate) {
                self.convert(&timed, start, output)?;
            }
            return Ok(());
        }
        // In audio the frames have their places; elsewhere they start with the first.
        let own_origin = if self.has_audio { None } else { place.sample() };
        let origin = *self.origin.get_or_insert(own_origin.unwrap_or(0));
        let count = self.frames_of(&timed.metadata);
        for _ in 0..count {
            let start = match place.sample() {
                Some(sample) if count == 1 => Time::of_samples(sample - origin, SAMPLE_RATE),
                _ => Pacer::start_of(self.frames_converted, self.rate),
            };
            if timed.metadata.is_whole() {
                timed.position = start;
            }
            self.convert(&timed, start, output)?;
            // The frames that are made of one count on from its timecode.
            timed.timecode = None;
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut dyn Write) -> Result<Vec<String>> {
        let mut of_the_form = Vec::new();
        if self.conversion.target == Target::Adm {
            self.write_document(output)?;
        } else {
            of_the_form = self.inner.finish(output)?;
        }
        Ok([std::mem::take(&mut self.converter.losses.0), of_the_form].concat())
    }
}
