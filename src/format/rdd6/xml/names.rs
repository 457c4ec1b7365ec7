//! The names in bmx's dialect that reading and writing share.

use crate::format::rdd6::Payload;

pub(super) const NAMESPACE: &str = "http://bbc.co.uk/rd/rdd6/201502";

pub(super) const INSTRUCTION: &str = "audiometa";

pub(super) const SUBFRAMES: [&str; 2] = ["first_subframe", "second_subframe"];

/// The elements for segments 1 to 6.
pub(super) const SEGMENTS: [&str; 6] = [
    "dolby_e_complete",
    "dolby_e_essential",
    "dolby_digital_complete_ext_bsi",
    "dolby_digital_essential_ext_bsi",
    "dolby_digital_complete",
    "dolby_digital_essential",
];

/// The compression elements of one half of a frame. Each is a pair: for a profile, for a word.
pub(super) struct CompressionNames {
    pub compr: [String; 2],
    pub dynrng: [[String; 2]; 4],
}

impl CompressionNames {
    pub fn of(payload: &Payload) -> Self {
        let half = usize::from(matches!(payload, Payload::DolbyDigitalEssential { .. }));
        let pair = |stem, number| ["pf", "wd"].map(|kind| format!("{stem}_{kind}_{number}"));
        Self {
            compr: pair("compr", half + 1),
            dynrng: [1, 2, 3, 4].map(|number| pair("dyn_range", 4 * half + number)),
        }
    }
}
