//! A file's metadata in another form.

mod adm;
mod cross_format;
mod pmd;
mod rdd6;

use std::collections::BTreeSet;
use std::io::Write;

use super::event::{Event, Place, not_found};
use super::{Container, Source};
use crate::Result;
use crate::base::text;
use crate::base::time::FrameRate;
use crate::error::error;
use crate::format::adm::Time;
use crate::stream::Family;

/// A form to convert to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The RDD 6 serial stream.
    Rdd6,
    /// RDD 6 in the XML dialect of bmx.
    Rdd6Xml,
    /// PMD as KLV sets.
    PmdKlv,
    /// PMD in the XML dialect of Dolby's pmd_tool.
    PmdXml,
    /// An ADM document.
    Adm,
    /// Frames of serial ADM, one after the other.
    Sadm,
}

impl Target {
    /// The targets, with the names that the command knows them by.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Rdd6, "rdd6"),
        (Self::Rdd6Xml, "rdd6-xml"),
        (Self::PmdKlv, "pmd-klv"),
        (Self::PmdXml, "pmd-xml"),
        (Self::Adm, "adm"),
        (Self::Sadm, "sadm"),
    ];

    fn family(self) -> Family {
        match self {
            Self::Rdd6 | Self::Rdd6Xml => Family::Rdd6,
            Self::PmdKlv | Self::PmdXml => Family::Pmd,
            Self::Adm | Self::Sadm => Family::Adm,
        }
    }
}

/// What to convert to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conversion {
    /// The form.
    pub target: Target,
    /// The length of a stream made from a document. Without it, every text is spelt once.
    pub frames: Option<u64>,
    /// The frame rate of a stream made from metadata that has none.
    pub rate: FrameRate,
}

impl Conversion {
    /// A conversion with no options.
    pub fn to(target: Target) -> Self {
        Self { target, frames: None, rate: FrameRate::whole(25) }
    }
}

/// Takes the frames of one stream, and writes them in one form.
trait Output {
    /// Learns the length of the file's audio, before any frame.
    fn audio(&mut self, _length: Time) {}

    fn take(&mut self, place: Place, event: Event<'_>, output: &mut dyn Write) -> Result<()>;

    /// Returns what the output does not hold.
    fn finish(&mut self, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl Source<'_> {
    /// The target that a file name's extension suggests. `xml` is that of the metadata's own format.
    pub fn target_for(&mut self, extension: &str) -> Result<Option<Target>> {
        match extension.to_ascii_lowercase().as_str() {
            "rdd6" => return Ok(Some(Target::Rdd6)),
            "klv" => return Ok(Some(Target::PmdKlv)),
            "sadm" => return Ok(Some(Target::Sadm)),
            "xml" => {}
            _ => return Ok(None),
        }
        // Without any metadata, the conversion will say so.
        Ok(Some(match self.first_family()? {
            Some(Family::Rdd6) => Target::Rdd6Xml,
            Some(Family::Adm) => Target::Adm,
            _ => Target::PmdXml,
        }))
    }

    /// Writes the first selected stream of metadata, and returns what the output does not hold.
    pub fn convert(
        &mut self,
        conversion: &Conversion,
        output: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let container = self.container;
        let survey =
            if self.first_family()?.is_some_and(|family| family != conversion.target.family()) {
                Some(self.survey()?)
            } else {
                None
            };
        let mut run = |form: &mut dyn Output| match &survey {
            Some(survey) => self.convert_with(
                &mut cross_format::CrossFormatWriter::new(form, conversion, survey),
                output,
            ),
            None => self.convert_with(form, output),
        };
        match conversion.target {
            Target::Rdd6 => run(&mut rdd6::Serial { frames: conversion.frames }),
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

    fn first_family(&mut self) -> Result<Option<Family>> {
        let mut family = None;
        let outcome = self.read(&mut |_, event| {
            family = family.or(event.family());
            family.map_or(Ok(()), |_| Err(error!(NotFound, "the rest is not needed")))
        });
        if family.is_some() { Ok(family) } else { outcome.and(Ok(None)) }
    }

    fn convert_with(
        &mut self,
        form: &mut dyn Output,
        output: &mut dyn Write,
    ) -> Result<Vec<String>> {
        let (mut chosen, mut others, mut note) = (None, BTreeSet::new(), None);
        let (mut damaged, mut first_damage) = (0u64, None);
        self.read(&mut |place, event| {
            match event {
                Event::Audio { format, samples } => {
                    form.audio(Time::of_samples(samples as i64, format.rate))
                }
                Event::Packet { .. } | Event::Burst { .. } | Event::Breach { .. } => {}
                Event::Note(text) => note = Some(text.to_owned()),
                Event::Damage { track, error, .. } => {
                    damaged += 1;
                    first_damage.get_or_insert_with(|| track.locate(place, error));
                }
                _ if *chosen.get_or_insert(event.track()) != event.track() => {
                    _ = others.insert(event.track())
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
        losses.extend(
            first_damage
                .map(|first| format!("what was damaged, in {damaged} places, first at {first}")),
        );
        if !others.is_empty() {
            losses.push(format!("the other streams: {}", text::join(others, "; ")));
        }
        Ok(losses)
    }
}

fn wrong_format(target: &str) -> crate::Error {
    error!(Unsupported, "this metadata cannot be converted to {target}")
}
