//! The file formats, and how each is recognised.

use std::fmt;
use std::io::{Read, Seek, SeekFrom};

use crate::Result;
use crate::base::{klv, text, xml};
use crate::carriage::{bare_bursts, matroska, mp4, mxf, pcap, st2038, ts, wave};
use crate::error::{ensure, error};
use crate::format::{a52, adm, mpegh, pmd, rdd6};

/// The bytes at the start of a file that its format is recognised by.
const HEAD_BYTES: u64 = mxf::MAX_RUN_IN;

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
    /// A packet capture, as pcap or pcapng.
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
    /// An MP4 or QuickTime file.
    Mp4,
    /// An ADM document.
    Adm,
    /// Frames of serial ADM, one after the other.
    Sadm,
    /// AC-3 or E-AC-3 syncframes, in either byte order.
    Ac3,
    /// A Matroska file.
    Matroska,
    /// ST 2038 records without a transport stream around them.
    St2038,
    /// PCM without a header, whose format the user has given.
    Pcm,
}

impl Container {
    pub(super) fn recognise(reader: &mut (impl Read + Seek)) -> Result<Self> {
        let mut head = Vec::new();
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        reader.rewind()?;
        ensure!(!head.is_empty(), Unsupported, "the file is empty");
        if wave::recognises(&head) {
            Ok(Self::Wave)
        } else if mp4::recognises(&head) {
            Ok(Self::Mp4)
        } else if pmd::Key::at_start_of(&head).is_some() {
            Ok(Self::PmdKlv)
        } else if head.starts_with(&klv::KEY_PREFIX) {
            Ok(Self::Mxf)
        } else if matroska::recognises(&head) {
            Ok(Self::Matroska)
        } else if bare_bursts::recognises(&head) {
            Ok(Self::Bursts)
        } else if pcap::recognises(&head) {
            Ok(Self::Pcap)
        } else if let Some(root) = xml::root_name(&head) {
            let container = Self::of_xml(&root, &head)?;
            let size = reader.seek(SeekFrom::End(0))?;
            let most = adm::Document::MAX_BYTES;
            ensure!(
                container != Self::Adm || size <= most,
                Limit,
                "the document has over {} MiB",
                most >> 20
            );
            Ok(container)
        } else if rdd6::Parser::starts_with_a_frame(&head) {
            // Its frames repeat, and can have the length and the sync byte of transport packets.
            Ok(Self::Rdd6)
        } else if ts::looks_like_transport_stream(&head) {
            Ok(Self::TransportStream)
        } else if mxf::start_of(&head).is_some() {
            Ok(Self::Mxf)
        } else if st2038::recognises(&head) {
            Ok(Self::St2038)
        } else if is_ac3(&head, reader)? {
            Ok(Self::Ac3)
        } else if mpegh::Parser::recognises(&head) {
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
            _ if adm::Document::may_be_under(root, head) => Ok(Self::Adm),
            _ => Err(error!(
                Unsupported,
                "XML with the root {} is no audio metadata",
                text::quoted(root)
            )),
        }
    }
}

/// An ID3 tag with a picture may be longer than `head`.
fn is_ac3(head: &[u8], reader: &mut (impl Read + Seek)) -> Result<bool> {
    let Some(length) = a52::Parser::leading_tag(head) else {
        return Ok(a52::Parser::recognises(head));
    };
    let mut after = Vec::new();
    reader.seek(SeekFrom::Start(length as u64))?;
    reader.take(HEAD_BYTES).read_to_end(&mut after)?;
    Ok(a52::Parser::recognises(&after))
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
            Self::Matroska => "Matroska",
            Self::St2038 => "bare ST 2038 records",
            Self::Pcm => "raw PCM",
            Self::Adm => "ADM document",
            Self::Sadm => "serial ADM",
            Self::Bursts => "bare ST 337 bursts",
            Self::Ac3 => "stream of syncframes",
        })
    }
}
