//! The XML dialect of the BBC's bmx.
//!
//! The dialect has no place for some codes: `ac3_xbsi1e` 0 in stereo, reserved bits, fields whose
//! flag is clear. They go in a processing instruction, which bmx and its schema pass over:
//! `<?audiometa ac3_xbsi2e=0 reserved_pgm=1,0?>`.

mod read;
mod write;

use std::io::Read;

use super::{Document, Payload};
use crate::Result;
use crate::base::xml::{self, Element};
use crate::error::ensure;

const MAX_BYTES: u64 = 1 << 20;
const NAMESPACE: &str = "http://bbc.co.uk/rd/rdd6/201502";
const INSTRUCTION: &str = "audiometa";
const SUBFRAMES: [&str; 2] = ["first_subframe", "second_subframe"];

/// The elements for segments 1 to 6.
const SEGMENTS: [&str; 6] = [
    "dolby_e_complete",
    "dolby_e_essential",
    "dolby_digital_complete_ext_bsi",
    "dolby_digital_essential_ext_bsi",
    "dolby_digital_complete",
    "dolby_digital_essential",
];

/// The compression elements of one half of a frame. Each is a pair: for a profile, for a word.
struct CompressionNames {
    compr: [String; 2],
    dynrng: [[String; 2]; 4],
}

impl CompressionNames {
    fn of(payload: &Payload) -> Self {
        let half = usize::from(matches!(payload, Payload::DolbyDigitalEssential { .. }));
        let pair = |stem, number| ["pf", "wd"].map(|kind| format!("{stem}_{kind}_{number}"));
        Self {
            compr: pair("compr", half + 1),
            dynrng: [1, 2, 3, 4].map(|number| pair("dyn_range", 4 * half + number)),
        }
    }
}

impl Document {
    /// Reads a document. An error names the line and the cause.
    pub fn from_xml(text: &str) -> Result<Self> {
        let limit = MAX_BYTES >> 20;
        ensure!(text.len() as u64 <= MAX_BYTES, Limit, "the document is larger than {limit} MiB");
        read::document(&Element::parse(text)?)
    }

    /// Reads a document in UTF-8, UTF-16 or the encoding that it declares.
    pub fn read_xml(source: impl Read) -> Result<Self> {
        Self::from_xml(&xml::read_text(source, MAX_BYTES)?)
    }

    /// The document as bmx would print it. Nulls are left out.
    pub fn to_xml(&self) -> Result<String> {
        write::document(self)
    }
}
