//! A file that meets EBU Tech 3392, as far as that can be done for it.

mod aim;
mod beds;
mod plan;
mod remix;
mod rewrite;
mod sound_changes;
mod variants;

use std::io::{Seek, Write};

pub use self::aim::Aim;
use super::{Container, Source};
use crate::carriage::wave::{self, AdmChunks, Format};
use crate::error::{ensure, error};
use crate::format::adm::{Change, Document, Essence};
use crate::render::scene::unheard;
use crate::{Finding, Result};

/// The outcome of [`Source::conform`].
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Conformance {
    /// What was changed.
    pub changes: Vec<Change>,
    /// What was lost by rendering, and what was wrong with the file's chunks.
    pub warnings: Vec<String>,
    /// What is still wrong, with the lines of the output, and each change in sound (clause 3.10).
    pub findings: Vec<Finding>,
}

impl Source<'_> {
    /// Writes a BW64 file or an ADM document again, repaired by section 3 of the profile.
    pub fn conform(&mut self, aim: &Aim, output: &mut dyn Write) -> Result<Conformance> {
        let profile = aim.profile;
        self.reader.rewind()?;
        if self.container == Container::Adm {
            let (document, changes) =
                Document::read(&mut self.reader)?.conform(profile, Essence::default())?;
            let xml = document.to_xml();
            output.write_all(xml.as_bytes())?;
            let findings =
                Document::read(xml.as_bytes())?.validate(profile, Essence::default()).findings;
            return Ok(Conformance { changes, warnings: Vec::new(), findings });
        }
        ensure!(
            self.container == Container::Wave,
            Unsupported,
            "only a BW64 file or an ADM document can be conformed, and the file's format is {}",
            self.container
        );
        let wave = wave::Wave::read(&mut self.reader)?;
        let document = wave
            .adm(&mut self.reader)?
            .ok_or_else(|| error!(NotFound, "no ADM found: there is neither chna nor axml"))?;
        let has_other_xml =
            wave.chunk(b"axml").is_some() && document.root().children().next().is_none();
        let late = unheard::after_audio(&document, wave.essence().duration.unwrap_or_default());
        let (document, mut changes) = document.conform(profile, wave.essence())?;
        let beds::Replaced { document, remix, mut warnings, mut sound_changes } =
            beds::replace_types(document, aim, &wave, &mut changes)?;

        warnings.extend(late);
        warnings
            .extend(has_other_xml.then(|| "the XML in axml has no ADM, and is replaced".into()));
        warnings.extend(wave.warnings.iter().cloned());
        let format = Format {
            channels: remix.as_ref().map_or(wave.format.channels, remix::Remix::channels),
            ..wave.format
        };
        let format_bytes = if remix.is_some() { &format.to_bytes() } else { &wave.format_bytes };
        let essence = format.essence(wave.samples());
        let size = wave.samples() * format.frame_bytes() as u64;
        let (document, more) = if remix.is_some() {
            document.conform(profile, essence)?
        } else {
            (document, Vec::new())
        };
        changes.extend(more);
        let adm = AdmChunks::of(&document);
        let mut leading = wave.other_chunks(&mut self.reader)?;
        drop(document);
        adm.append_to(&mut leading);
        output.write_all(&wave::header(format_bytes, &leading, Some((size, 0))))?;
        match remix {
            None => self.read_wave(&wave, |audio| Ok(output.write_all(audio)?))?,
            Some(mut remix) => {
                self.read_wave(&wave, |audio| Ok(output.write_all(remix.push(audio))?))?;
                let beyond = format!("{} rendered samples are beyond full scale", remix.clipped);
                if remix.clipped > 0 && format.is_float {
                    warnings.push(beyond);
                } else if remix.clipped > 0 {
                    let cause = format_args!("{beyond}, and are clipped");
                    let remedy = "lower the level of the master, or give it float samples";
                    sound_changes.push(sound_changes::finding("audio", cause, remedy));
                }
            }
        }
        output.write_all(&[0][..size as usize % 2])?;
        let mut findings =
            AdmChunks::parse(&adm.xml, &adm.chna)?.validate(profile, essence).findings;
        findings.append(&mut sound_changes);
        Ok(Conformance { changes, warnings, findings })
    }
}
