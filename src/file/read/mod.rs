//! A reader for each container, all yielding the same events.

mod adm;
mod ancillary;
mod bursts;
mod klv;
mod mpegh;
mod mxf;
mod pcap;
mod play;
mod rtp_adm;
mod serial;
mod transport;
mod wave;

use std::fmt;
use std::io::{BufRead, Read, Seek};

use super::Source;
use super::event::{Event, Place, StreamId};
use crate::Result;
use crate::base::{text, xml};
use crate::carriage::{mp4, ts};
use crate::error::{ensure, error};
use crate::format::{pmd, rdd6};

/// Takes each event. An error stops the reading.
pub(super) type Sink<'a> = dyn FnMut(Place, Event<'_>) -> Result<()> + 'a;

/// A file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Container {
    /// The bytes of an RDD 6 serial link.
    Rdd6,
    /// RDD 6 in the XML dialect of bmx.
    Rdd6Xml,
    /// An MPEG-2 transport stream.
    TransportStream,
    /// An MXF file, or KLV elements cut from one.
    Mxf,
    /// A packet capture in the classic pcap format.
    Pcap,
    /// PMD as KLV sets.
    PmdKlv,
    /// PMD in the XML dialect of Dolby's pmd_tool.
    PmdXml,
    /// A RIFF, RF64 or BW64 file.
    Wave,
    /// ST 337 bursts without audio around them, as in Dolby's `.dde` files.
    Bursts,
    /// MPEG-H as a raw MHAS stream.
    Mhas,
    /// An MP4 file.
    Mp4,
    /// An ADM document.
    Adm,
    /// Frames of serial ADM, one after the other.
    Sadm,
}

impl Container {
    pub(super) fn recognise(reader: &mut (impl Read + Seek)) -> Result<Self> {
        let mut head = Vec::new();
        reader.by_ref().take(1 << 16).read_to_end(&mut head)?;
        reader.rewind()?;
        ensure!(!head.is_empty(), Unsupported, "the file is empty");
        if crate::carriage::wave::recognises(&head) {
            Ok(Self::Wave)
        } else if mp4::recognises(&head) {
            Ok(Self::Mp4)
        } else if pmd::Key::at_start_of(&head).is_some() {
            Ok(Self::PmdKlv)
        } else if head.starts_with(&crate::base::klv::KEY_PREFIX) {
            Ok(Self::Mxf)
        } else if wave::recognises_bare(&head) {
            Ok(Self::Bursts)
        } else if pcap::recognises(&head) {
            Ok(Self::Pcap)
        } else if let Some(root) = xml::root_name(&head) {
            let (container, size, most) = (
                Self::of_xml(&root, &head)?,
                reader.seek(std::io::SeekFrom::End(0))?,
                crate::format::adm::Document::MAX_BYTES,
            );
            ensure!(
                container != Self::Adm || size <= most,
                Limit,
                "the document has over {} MiB",
                most >> 20
            );
            Ok(container)
        } else if ts::looks_like_transport_stream(&head) {
            Ok(Self::TransportStream)
        } else if crate::format::mpegh::Parser::recognises(&head) {
            Ok(Self::Mhas)
        } else if rdd6::Parser::finds_a_frame(&head) {
            Ok(Self::Rdd6)
        } else {
            xml::check_head(&head)?;
            Err(error!(Unsupported, "the content is in no format that audiometa reads"))
        }
    }

    fn of_xml(root: &str, head: &[u8]) -> Result<Self> {
        match root.to_ascii_lowercase().as_str() {
            "rdd6" => Ok(Self::Rdd6Xml),
            "smpte2109" | "professionalmetadata" => Ok(Self::PmdXml),
            "frame" => Ok(Self::Sadm),
            "ebucoremain" | "ituadm" | "audioformatextended" => Ok(Self::Adm),
            _ if memchr::memmem::find(head, b"audioFormatExtended").is_some() => Ok(Self::Adm),
            _ => Err(error!(
                Unsupported,
                "XML with the root {} is no audio metadata",
                text::quoted(root)
            )),
        }
    }
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rdd6 => "RDD 6 serial stream",
            Self::Rdd6Xml => "RDD 6 XML document",
            Self::TransportStream => "MPEG transport stream",
            Self::Mxf => "MXF",
            Self::Pcap => "packet capture",
            Self::PmdKlv => "PMD KLV",
            Self::PmdXml => "PMD XML document",
            Self::Wave => "WAV",
            Self::Mhas => "MHAS stream",
            Self::Mp4 => "MP4",
            Self::Adm => "ADM document",
            Self::Sadm => "serial ADM",
            Self::Bursts => "bare ST 337 bursts",
        })
    }
}

impl Source<'_> {
    /// Reads the whole file, giving `sink` the events of the selected streams.
    pub(super) fn read(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let Self { reader, container, selection } = self;
        reader.rewind()?;
        let sink: &mut Sink<'_> = &mut |place, event| match selection.picks(event.track()) {
            true => sink(place, event),
            false => Ok(()),
        };
        match container {
            Container::Rdd6 => serial::read(reader, sink),
            Container::Rdd6Xml => {
                sink(Place::default(), Event::Rdd6Document(&rdd6::Document::read_xml(reader)?))
            }
            Container::TransportStream => transport::read(reader, sink),
            Container::Mhas => mpegh::read_raw(reader, sink),
            Container::Mp4 => mpegh::read_mp4(reader, sink),
            Container::Adm => adm::read_document(reader, sink),
            Container::Sadm => adm::read_frames(reader, sink),
            Container::Mxf => mxf::read(reader, sink),
            Container::Pcap => pcap::read(reader, sink),
            Container::PmdKlv => klv::read_sets(reader, sink),
            Container::PmdXml => klv::read_xml(reader, sink),
            Container::Wave => {
                let wave = crate::carriage::wave::Wave::read(reader)?;
                wave::read_wave(reader, &wave, sink)
            }
            Container::Bursts => wave::read_bare(reader, sink),
        }
    }
}

/// Calls `take` with each piece of the input, and lastly with an empty one.
fn for_each_piece(
    reader: &mut impl BufRead,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    loop {
        let piece = reader.fill_buf()?;
        take(piece)?;
        match piece.len() {
            0 => return Ok(()),
            length => reader.consume(length),
        }
    }
}

/// Reports damage to the container, which belongs to no one track or frame.
fn damage_to_file(standard: &'static str, error: &crate::Error, sink: &mut Sink<'_>) -> Result<()> {
    sink(
        Place::default(),
        Event::Damage { track: StreamId::default(), rule: (standard, ""), error },
    )
}

/// The next `length` bytes, or fewer at the end of the input.
fn read_up_to(reader: &mut impl Read, length: u64, bytes: &mut Vec<u8>) -> Result<()> {
    bytes.clear();
    reader.take(length).read_to_end(bytes)?;
    Ok(())
}
