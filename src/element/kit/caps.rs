//! Media types, and reading their fields.

use crate::base::time::FrameRate;
use crate::stream::Family;

pub const AUDIO: &str = "audio/x-raw";
pub const BW64: &str = "audio/x-bw64";
pub const KLV: &str = "meta/x-klv";
pub const MPEGH: &str = "audio/x-mpeg-h";
pub const RDD6: &str = "meta/x-rdd6";
pub const SADM: &str = "meta/x-sadm";
pub const ST2038: &str = "meta/x-st-2038";
pub const VIDEO: &str = "video/x-raw";

pub fn named(name: &str) -> gst::Caps {
    gst::Caps::new_empty_simple(name)
}

/// RDD 6 with one frame to a buffer.
pub fn framed_rdd6() -> gst::Caps {
    gst::Caps::builder(RDD6).field("framed", true).build()
}

/// KLV with whole sets in each buffer, as mpegtsmux wants it.
pub fn parsed_klv() -> gst::Caps {
    gst::Caps::builder(KLV).field("parsed", true).build()
}

/// AC-3 and E-AC-3. Encoders give whole frames without saying so, so `framed` is not asked for.
pub fn any_ac3() -> gst::Caps {
    union([named("audio/x-ac3"), named("audio/x-eac3")])
}

pub fn transport_stream() -> gst::Caps {
    gst::Caps::builder("video/mpegts").field("systemstream", true).build()
}

/// Coded video that has a picture to a buffer only with `alignment=au`.
const VIDEO_IN_UNITS: [&str; 3] = ["video/x-h264", "video/x-h265", "video/x-h266"];

const OTHER_CODED_VIDEO: [&str; 11] = [
    "video/mpeg",
    "video/x-av1",
    "video/x-vp8",
    "video/x-vp9",
    "video/x-prores",
    "video/x-dnxhd",
    "video/x-dv",
    "video/x-ffv",
    "image/jpeg",
    "image/x-jpc",
    "image/x-jxsc",
];

/// Video with a picture to a buffer: raw in any memory, or coded.
pub fn any_video() -> gst::Caps {
    let mut all = gst::Caps::builder(VIDEO).any_features().build();
    for name in VIDEO_IN_UNITS {
        all.merge(gst::Caps::builder(name).field("alignment", "au").build());
    }
    for name in OTHER_CODED_VIDEO {
        all.merge(named(name));
    }
    all
}

pub fn is_video(fields: &gst::StructureRef) -> bool {
    let name = fields.name().as_str();
    name == VIDEO || VIDEO_IN_UNITS.contains(&name) || OTHER_CODED_VIDEO.contains(&name)
}

/// All of `parts`, in order of preference.
pub fn union(parts: impl IntoIterator<Item = gst::Caps>) -> gst::Caps {
    let mut all = gst::Caps::new_empty();
    for part in parts {
        all.merge(part);
    }
    all
}

/// The `framerate` field, unless it is absent or variable.
pub fn frame_rate(fields: &gst::StructureRef) -> Option<FrameRate> {
    from_fraction(fields.get("framerate").ok()?)
}

pub fn from_fraction(rate: gst::Fraction) -> Option<FrameRate> {
    FrameRate::new(rate.numer().try_into().ok()?, rate.denom().try_into().ok()?)
}

/// How much a buffer of `meta/x-st-2038` holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alignment {
    Packet,
    Line,
    Frame,
}

impl Alignment {
    pub fn of(fields: &gst::StructureRef) -> Option<Self> {
        match fields.get("alignment").ok()? {
            "packet" => Some(Self::Packet),
            "line" => Some(Self::Line),
            "frame" => Some(Self::Frame),
            _ => None,
        }
    }
}

/// The part of `caps` that a caps query's `filter` allows, in the filter's order.
pub fn filtered(caps: gst::Caps, filter: Option<&gst::Caps>) -> gst::Caps {
    match filter {
        Some(filter) => filter.intersect_with_mode(&caps, gst::CapsIntersectMode::First),
        None => caps,
    }
}

/// The formats that can be a stream of their own.
pub const STREAMS: [Family; 3] = [Family::Pmd, Family::Rdd6, Family::Adm];

/// The format of a stream that is nothing but metadata.
pub fn family_of(fields: &gst::StructureRef) -> Option<Family> {
    match fields.name().as_str() {
        KLV => Some(Family::Pmd),
        RDD6 => Some(Family::Rdd6),
        SADM => Some(Family::Adm),
        _ => None,
    }
}

/// A stream with one frame to a buffer.
pub fn stream_of(family: Family) -> gst::Caps {
    match family {
        Family::Rdd6 => framed_rdd6(),
        Family::Pmd => parsed_klv(),
        Family::Adm => named(SADM),
        Family::Mpegh | Family::Ac3 => gst::Caps::new_empty(),
    }
}
