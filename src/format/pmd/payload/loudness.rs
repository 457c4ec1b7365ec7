//! Loudness (5.3), which is the `further_loudness_info` of AC-4.

use super::entry::Entry;
use crate::Result;
use crate::base::bits::{Bits, Syntax, coded_enum, coded_newtype};
use crate::error::ensure;

coded_enum! {
    /// `loud_prac_type`: the practice that the loudness was regulated by.
    pub enum Practice {
        0 => NotIndicated "NI",
        1 => AtscA85 "ATSC",
        2 => EbuR128 "EBU",
        3 => Arib "ARIB",
        4 => FreeTv "FreeTV",
        14 => Manual "Manual",
        15 => ConsumerLeveller "Consumer",
    }
}

coded_enum! {
    /// `dialgate_prac_type`: how dialogue was told from the rest.
    pub enum DialogueGate {
        0 => NotIndicated "NI",
        1 => Center "Center",
        2 => Front "Front",
        3 => Manual "Manual",
    }
}

/// A loudness in LUFS or a peak in dBTP, from -102.4 to +102.3 in tenths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Lufs(u16);

impl Lufs {
    /// The nearest code, unless the level is outside the range.
    pub fn new(level: f64) -> Option<Self> {
        let code = (10.0 * level + 0.5).floor() + 1024.0;
        (0.0..2048.0).contains(&code).then_some(Self(code as u16))
    }

    /// The level.
    pub fn value(self) -> f64 {
        (f64::from(self.0) - 1024.0) / 10.0
    }
}

coded_newtype!(Lufs);

/// The nearest programme boundary.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Boundary {
    /// The distance is 2 to this power in frames, from 1 up.
    pub log2_frames: u8,
    /// `b_end_or_start`: whether it is still to come.
    pub is_ahead: bool,
    /// Samples into that frame.
    pub offset: Option<u16>,
}

impl Boundary {
    /// The distance in frames, negative if the boundary is past.
    pub fn frames(self) -> i64 {
        (if self.is_ahead { 1 } else { -1 }) << self.log2_frames.min(62)
    }
}

/// One presentation's loudness.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loudness {
    /// The presentation.
    pub presentation: u16,
    /// `loudness_version`, with its extension added.
    pub version: u8,
    /// `loud_prac_type`. The next two are sent only if it is indicated.
    pub practice: Practice,
    /// The gate used for correction.
    pub correction_gate: Option<DialogueGate>,
    /// `b_loudcorr_type`: whether correction was in real time rather than on a file.
    pub is_corrected_live: bool,
    /// `loudrelgat`: integrated loudness by BS.1770.
    pub integrated: Option<Lufs>,
    /// `loudspchgat`: integrated loudness of the dialogue, and its gate.
    pub speech: Option<(Lufs, DialogueGate)>,
    /// `loudstrm3s`.
    pub short_term: Option<Lufs>,
    /// `max_loudstrm3s`.
    pub max_short_term: Option<Lufs>,
    /// `truepk`.
    pub true_peak: Option<Lufs>,
    /// `max_truepk`.
    pub max_true_peak: Option<Lufs>,
    /// `prgmbndy`.
    pub boundary: Option<Boundary>,
    /// `lra` in tenths of an LU, and `lra_prac_type`.
    pub range: Option<(u16, u8)>,
    /// `loudmntry`.
    pub momentary: Option<Lufs>,
    /// `max_loudmntry`.
    pub max_momentary: Option<Lufs>,
    pub(in crate::format::pmd) extension: Option<Bits>,
}

impl Loudness {
    /// This loudness without the readings that move from frame to frame.
    pub(in crate::format::pmd) fn settled(&self) -> Self {
        Self { short_term: None, true_peak: None, boundary: None, momentary: None, ..self.clone() }
    }
}

impl Entry for Loudness {
    // The text has one id before the loop; Dolby's tools have one in each entry.
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_presentation_id", 9, &mut self.presentation)?;
        extended_version(s, "loudness_version", &mut self.version)?;
        s.field("loud_prac_type", 4, &mut self.practice)?;
        if self.practice != Practice::NotIndicated {
            s.optional_field(
                "b_loudcorr_dialgate",
                "dialgate_prac_type",
                3,
                &mut self.correction_gate,
            )?;
            s.flag("b_loudcorr_type", &mut self.is_corrected_live)?;
        }
        s.optional_field("b_loudrelgat", "loudrelgat", 11, &mut self.integrated)?;
        s.optional("b_loudspchgat", &mut self.speech, |s, (level, gate)| {
            s.field("loudspchgat", 11, level)?;
            s.field("loudspchgat_dialgate_prac_type", 3, gate)
        })?;
        s.optional_field("b_loudstrm3s", "loudstrm3s", 11, &mut self.short_term)?;
        s.optional_field("b_max_loudstrm3s", "max_loudstrm3s", 11, &mut self.max_short_term)?;
        s.optional_field("b_truepk", "truepk", 11, &mut self.true_peak)?;
        s.optional_field("b_max_truepk", "max_truepk", 11, &mut self.max_true_peak)?;
        s.optional("b_prgmbndy", &mut self.boundary, |s, boundary| {
            let frames = s.number("prgmbndy", |s| power_of_two(s, boundary.log2_frames))?;
            boundary.log2_frames = frames.ilog2() as u8;
            s.flag("b_end_or_start", &mut boundary.is_ahead)?;
            s.optional_field("b_prgmbndy_offset", "prgmbndy_offset", 11, &mut boundary.offset)
        })?;
        s.optional("b_lra", &mut self.range, |s, (range, practice)| {
            s.field("lra", 10, range)?;
            s.field("lra_prac_type", 3, practice)
        })?;
        s.optional_field("b_loudmntry", "loudmntry", 11, &mut self.momentary)?;
        s.optional_field("b_max_loudmntry", "max_loudmntry", 11, &mut self.max_momentary)?;
        s.optional("b_extension", &mut self.extension, |s, bits| {
            let size = s.number("e_bits_size", |s| extension_size(s, bits.len() as u64))?;
            s.bits("extensions_bits", size as usize, bits)
        })
    }
}

/// Two bits, and four more to add if they are 3.
pub(super) fn extended_version(
    s: &mut impl Syntax,
    name: &'static str,
    version: &mut u8,
) -> Result<()> {
    let mut first = (*version).min(3);
    let mut more = version.saturating_sub(3);
    s.field(name, 2, &mut first)?;
    if first == 3 {
        s.field("extended_version", 4, &mut more)?;
    }
    *version = first + more;
    Ok(())
}

/// `2^k` as `k - 1` zeros and a one.
fn power_of_two(s: &mut impl Syntax, known: u8) -> Result<u64> {
    for power in 1..32 {
        let mut is_last = power >= known;
        s.flag("prgmbndy_bit", &mut is_last)?;
        if is_last {
            return Ok(1 << power);
        }
    }
    Err(crate::error::error!(Limit, "prgmbndy is more than 2^31 frames"))
}

/// Five bits and, if they are 31, AC-4's `variable_bits(4)` to add.
fn extension_size(s: &mut impl Syntax, known: u64) -> Result<u64> {
    const MAX_GROUPS: usize = 6;
    let mut first = known.min(31);
    s.field("e_bits_size", 5, &mut first)?;
    if first < 31 {
        return Ok(first);
    }
    let mut groups = Vec::new();
    let mut rest = known.saturating_sub(31) + 1;
    while rest > 0 {
        groups.push((rest - 1) % 16);
        rest = (rest - 1) / 16;
    }
    let mut sum = 0;
    let mut has_more = true;
    for _ in 0..MAX_GROUPS {
        let mut group = groups.pop().unwrap_or(0);
        has_more = !groups.is_empty();
        s.field("variable_bits", 4, &mut group)?;
        s.flag("b_read_more", &mut has_more)?;
        sum = sum * 16 + group + 1;
        if !has_more {
            break;
        }
    }
    ensure!(!has_more, Limit, "e_bits_size has more than {MAX_GROUPS} groups");
    Ok(31 + sum - 1)
}
