//! A file that meets EBU Tech 3392, as far as that can be done for it.

use std::io::{Read, Seek, SeekFrom, Write};

use super::{Container, Source};
use crate::carriage::wave::{self, AdmChunks, Wave};
use crate::error::{ensure, error};
use crate::format::adm::{Change, Document, Essence, Profile};
use crate::{Finding, Result};

/// The outcome of [`Source::conform`].
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Conformance {
    /// What was changed.
    pub changes: Vec<Change>,
    /// What is still wrong, with the lines of the output.
    pub findings: Vec<Finding>,
}

impl Source<'_> {
    /// Writes a BW64 file or an ADM document again, repaired by section 3 of the profile.
    pub fn conform(&mut self, profile: Profile, output: &mut dyn Write) -> Result<Conformance> {
        self.reader.rewind()?;
        if self.container == Container::Adm {
            let (document, changes) =
                Document::read(&mut self.reader)?.conform(profile, Essence::default())?;
            let xml = document.to_xml();
            output.write_all(xml.as_bytes())?;
            return Ok(Conformance {
                changes,
                findings: Document::read(xml.as_bytes())?
                    .validate(profile, Essence::default())
                    .findings,
            });
        }
        ensure!(
            self.container == Container::Wave,
            Unsupported,
            "only a BW64 file or an ADM document can be conformed, and this is {}",
            self.container
        );
        let wave = Wave::read(&mut self.reader)?;
        let document = wave
            .adm(&mut self.reader)?
            .ok_or_else(|| error!(NotFound, "no ADM found: there is neither chna nor axml"))?;
        let (document, changes) = document.conform(profile, wave.essence())?;
        let (adm, mut leading) = (AdmChunks::of(&document), wave.other_chunks(&mut self.reader)?);
        drop(document);
        adm.append_to(&mut leading);
        output.write_all(&wave::header(&wave.format_bytes, &leading, Some((wave.data.size, 0))))?;
        self.reader.seek(SeekFrom::Start(wave.data.offset))?;
        std::io::copy(&mut (&mut self.reader).take(wave.data.size), output)?;
        output.write_all(&[0][..wave.data.size as usize % 2])?;
        Ok(Conformance {
            changes,
            findings: AdmChunks::parse(&adm.xml, &adm.chna)?
                .validate(profile, wave.essence())
                .findings,
        })
    }
}
