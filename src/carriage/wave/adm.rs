//! The chunks that hold ADM, and those that only travel along.

use std::io::{Read, Seek};

use super::Wave;
use super::chunk::Chunk;
use crate::base::gzip;
use crate::error::{ensure, error};
use crate::format::adm::{Document, Essence, Time, TrackEntry};
use crate::{ErrorKind, Result};

/// Of `chna`, and of all chunks that are carried through.
const MAX_CHUNK: u64 = 64 << 20;

/// The bytes of a file's ADM. Either may be empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct AdmChunks {
    pub xml: Vec<u8>,
    pub chna: Vec<u8>,
}

impl AdmChunks {
    pub fn of(document: &Document) -> Self {
        Self {
            xml: document.to_xml().into_bytes(),
            chna: TrackEntry::write_chunk(&document.complete_tracks()),
        }
    }

    pub fn parse(xml: &[u8], chna: &[u8]) -> Result<Document> {
        with_tracks(if xml.is_empty() { Ok(Document::empty()) } else { Document::read(xml) }, chna)
    }

    pub fn append_to(&self, output: &mut Vec<u8>) {
        for (id, bytes) in [(b"chna", &self.chna), (b"axml", &self.xml)]
            .into_iter()
            .filter(|(_, bytes)| !bytes.is_empty())
        {
            super::append_chunk(id, bytes, output);
        }
    }
}

/// Other XML may be in `axml`, and the `chna` beside it then stands alone.
fn with_tracks(parsed: Result<Document>, chna: &[u8]) -> Result<Document> {
    if chna.is_empty() {
        return parsed;
    }
    let mut document = match parsed {
        Err(error) if error.kind() == ErrorKind::NotFound => Document::empty(),
        outcome => outcome?,
    };
    document.set_tracks(TrackEntry::read_chunk(chna)?);
    Ok(document)
}

impl super::Format {
    pub fn essence(&self, samples: u64) -> Essence {
        Essence {
            tracks: Some(self.channels),
            rate: Some(self.rate),
            duration: Some(Time::of_samples(samples as i64, self.rate)),
        }
    }
}

impl Wave {
    pub fn essence(&self) -> Essence {
        self.format.essence(self.samples())
    }

    /// The bytes of the ADM, unpacked, if there is any.
    pub fn adm_chunks(&self, file: &mut (impl Read + Seek)) -> Result<Option<AdmChunks>> {
        let mut read = |id, limit| {
            self.chunk(id)
                .map(|chunk| chunk.read(file, limit))
                .transpose()
                .map(Option::unwrap_or_default)
        };
        let mut xml = read(b"axml", Document::MAX_BYTES)?;
        let chna = read(b"chna", MAX_CHUNK)?;
        if xml.iter().all(|&byte| byte <= b' ') {
            xml = match &read(b"bxml", Document::MAX_BYTES)?[..] {
                [] => Vec::new(),
                [0, 0, plain @ ..] => plain.to_vec(),
                [1, 0, packed @ ..] => {
                    gzip::unpack(packed, Document::MAX_BYTES).map_err(|error| error.at("bxml"))?
                }
                _ => return Err(error!(Unsupported, "bxml is compressed by an unknown method")),
            };
        }
        Ok(Some(AdmChunks { xml, chna })
            .filter(|chunks| !chunks.xml.is_empty() || !chunks.chna.is_empty()))
    }

    /// The ADM, if there is any. Other XML may be in `axml` too.
    pub fn adm(&self, file: &mut (impl Read + Seek)) -> Result<Option<Document>> {
        let (parsed, chna) = if let Some(axml) = self.filled_axml(file)? {
            let parsed = Document::read(axml.reader(&mut *file, Document::MAX_BYTES)?);
            let chna = self.chunk(b"chna").map(|chunk| chunk.read(file, MAX_CHUNK)).transpose()?;
            (parsed, chna.unwrap_or_default())
        } else if let Some(AdmChunks { xml, chna }) = self.adm_chunks(file)? {
            (AdmChunks::parse(&xml, &[]), chna)
        } else {
            return Ok(None);
        };
        match with_tracks(parsed.map_err(|error| error.at("axml")), &chna) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// The `axml` chunk, if its start shows that it is no placeholder. It is then parsed as it is read.
    fn filled_axml(&self, file: &mut (impl Read + Seek)) -> Result<Option<Chunk>> {
        const START_BYTES: u64 = 256;
        let Some(axml) = self.chunk(b"axml") else { return Ok(None) };
        let mut start = Vec::new();
        axml.reader(file, Document::MAX_BYTES)?.take(START_BYTES).read_to_end(&mut start)?;
        Ok(start.iter().any(|&byte| byte > b' ').then_some(axml))
    }

    /// The chunks that are neither structure, audio nor ADM, with their headers.
    pub fn other_chunks(&self, file: &mut (impl Read + Seek)) -> Result<Vec<u8>> {
        const REWRITTEN: [&[u8; 4]; 7] =
            [b"fmt ", b"data", b"fact", b"JUNK", b"chna", b"axml", b"bxml"];
        let mut bytes = Vec::new();
        for chunk in self.chunks.iter().filter(|chunk| !REWRITTEN.contains(&&chunk.id)) {
            ensure!(
                bytes.len() as u64 + chunk.size <= MAX_CHUNK,
                Limit,
                "the other chunks have over {} MiB",
                MAX_CHUNK >> 20
            );
            super::append_chunk(&chunk.id, &chunk.read(file, MAX_CHUNK)?, &mut bytes);
        }
        Ok(bytes)
    }
}
