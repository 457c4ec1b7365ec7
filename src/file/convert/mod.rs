//! A file's metadata in another form.

mod adm;
mod cross_format;
mod output;
mod pmd;
mod rdd6;
mod st436;
mod target;

use std::collections::BTreeSet;
use std::io::Write;

use self::cross_format::CrossFormatWriter;
use self::output::Output;

pub use self::target::{Conversion, Target};
use super::event::{Event, not_found};
use super::follow::Chosen;
use super::stream_id::StreamId;
use super::{Container, Source};
use crate::Result;
use crate::base::text;
use crate::format::adm::Time;
use crate::stream::Family;

impl Source<'_> {
    /// The target that a file name's extension suggests. `xml` is that of the metadata's own format.
    pub fn target_for(&mut self, extension: &str) -> Result<Option<Target>> {
        match extension.to_ascii_lowercase().as_str() {
            "rdd6" => return Ok(Some(Target::Rdd6)),
            "st436" => return Ok(Some(Target::St436)),
            "klv" => return Ok(Some(Target::PmdKlv)),
            "sadm" => return Ok(Some(Target::Sadm)),
            "xml" => {}
            _ => return Ok(None),
        }
        // Without any metadata, the conversion will say so.
        Ok(Some(match self.choose(None)?.map(|chosen| chosen.family) {
            Some(Family::Rdd6) => Target::Rdd6Xml,
            Some(Family::Adm) => Target::Adm,
            _ => Target::PmdXml,
        }))
    }

    /// Writes one of the selected streams, and returns what the output does not hold. A stream in
    /// the target's own format is taken first, and then ADM, PMD and RDD 6 in that order.
    pub fn convert(
        &mut self,
        conversion: &Conversion,
        output: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let container = self.container;
        let target = conversion.target.family();
        let chosen = self.choose(Some(target))?;
        let mut survey = None;
        let is_rewritten = target == Family::Adm && conversion.profile.is_for_emission();
        if chosen.is_some_and(|chosen| chosen.family != target || is_rewritten) {
            survey = Some(self.survey(chosen)?);
        }
        let mut run = |form: &mut dyn Output| match &survey {
            Some(survey) => self.convert_with(
                chosen,
                &mut CrossFormatWriter::new(form, conversion, survey),
                output,
            ),
            None => self.convert_with(chosen, form, output),
        };
        match conversion.target {
            Target::Rdd6 => run(&mut rdd6::Serial { frames: conversion.frames }),
            Target::St436 => run(&mut st436::Elements(conversion)),
            Target::Rdd6Xml => run(&mut rdd6::Xml::default()),
            Target::Adm => run(&mut adm::Whole::default()),
            Target::Sadm => run(&mut adm::Serial {
                frames: conversion.frames,
                rate: conversion.rate,
                length: None,
            }),
            Target::PmdXml => run(&mut pmd::Xml::default()),
            Target::PmdKlv if container == Container::PmdKlv => run(&mut pmd::Sets),
            Target::PmdKlv => {
                // Whether one set will do is known only at the end.
                let mut first_pass = pmd::Snapshot::default();
                run(&mut first_pass)?;
                run(&mut pmd::Klv::after(first_pass))
            }
        }
    }

    fn convert_with(
        &mut self,
        chosen: Option<Chosen>,
        form: &mut dyn Output,
        output: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let mut others = BTreeSet::new();
        let mut unread = Vec::new();
        let mut note = None;
        let mut damaged = 0u64;
        let mut first_damage = None;
        self.read(&mut |place, event| {
            match event {
                Event::Audio { format, samples, .. } => {
                    form.audio(samples.map(|samples| Time::of_samples(samples as i64, format.rate)))
                }
                Event::Track(_)
                | Event::Dbmd(_)
                | Event::Packet { .. }
                | Event::Burst { .. }
                | Event::Breach { .. } => {}
                Event::Unread(what) => unread.push(what.to_owned()),
                Event::Note(text) => note = Some(text.to_owned()),
                Event::Damage { track, error, .. } => {
                    damaged += 1;
                    first_damage.get_or_insert_with(|| track.locate(place, error));
                }
                _ if !chosen.is_some_and(|chosen| chosen.has(&event)) => {
                    let track = event.track();
                    let title = event.family().map_or("", Family::title);
                    others.insert(if track == StreamId::default() {
                        title.into()
                    } else {
                        track.to_string()
                    });
                }
                _ if event.is_repeat() => {}
                _ => form.take(place, event, output)?,
            }
            Ok(())
        })?;
        if chosen.is_none() {
            return Err(
                first_damage.unwrap_or_else(|| not_found("audio metadata", note.as_deref()))
            );
        }
        let mut losses = form.finish(output)?;
        losses.append(&mut unread);
        if let Some(first) = first_damage {
            losses.push(format!("what was damaged, in {damaged} places, first at {first}"));
        }
        if !others.is_empty() {
            losses.push(format!("the other streams: {}", text::join(others, "; ")));
        }
        Ok(losses)
    }
}
