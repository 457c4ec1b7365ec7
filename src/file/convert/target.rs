//! The forms that a file can be converted to.

use crate::base::time::FrameRate;
use crate::convert::TargetProfile;
use crate::format::rdd6::ChannelOrder;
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
    /// RDD 6 in the ST 436 elements of an MXF track, for bmx to wrap.
    St436,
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
        (Self::St436, "st436"),
    ];

    pub(super) fn family(self) -> Family {
        match self {
            Self::Rdd6 | Self::Rdd6Xml | Self::St436 => Family::Rdd6,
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
    /// Where the programmes of a source in RDD 6 are in its audio.
    pub channel_order: ChannelOrder,
    /// The SDID of ancillary packets that are written. Without one, it is that of the source, or else 1.
    pub sdid: Option<u8>,
    /// The lines for the two packets of a frame.
    pub lines: [u16; 2],
    /// The profile of ADM and serial ADM that is written.
    pub profile: TargetProfile,
}

impl Conversion {
    /// A conversion with no options.
    pub fn to(target: Target) -> Self {
        Self {
            target,
            frames: None,
            rate: FrameRate::whole(25),
            channel_order: ChannelOrder::Smpte,
            sdid: None,
            lines: [9, 572],
            profile: TargetProfile::Tech3392,
        }
    }
}
