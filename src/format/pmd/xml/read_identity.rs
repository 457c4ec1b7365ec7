//! XML to loudness and identity, the two payloads with byte strings.

use bitvec::prelude::*;

use super::ids::presentation_id;
use super::words::CORRECTIONS;
use crate::Result;
use crate::base::bits::Bits;
use crate::base::text;
use crate::base::xml::Element;
use crate::error::{ensure, error};
use crate::format::pmd::{Boundary, ContentId, DistributionId, Identity, Loudness, Lufs};

pub(super) fn loudness(element: &Element) -> Result<Loudness> {
    element.allow(&[
        "PresentationId",
        "PracticeType",
        "LoudnessRelativeGated",
        "LoudnessSpeechGated",
        "Loudness3Seconds",
        "MaxLoudness3Seconds",
        "TruePeak",
        "MaxTruePeak",
        "ProgramBoundary",
        "LoudnessRange",
        "MomentaryLoudness",
        "MaxMomentaryLoudness",
        "Extension",
    ])?;
    let mut loudness = Loudness {
        presentation: element.get("PresentationId", presentation_id)?,
        integrated: element.find("LoudnessRelativeGated", level)?,
        short_term: element.find("Loudness3Seconds", level)?,
        max_short_term: element.find("MaxLoudness3Seconds", level)?,
        true_peak: element.find("TruePeak", level)?,
        max_true_peak: element.find("MaxTruePeak", level)?,
        boundary: element.optional("ProgramBoundary")?.map(boundary).transpose()?,
        momentary: element.find("MomentaryLoudness", level)?,
        max_momentary: element.find("MaxMomentaryLoudness", level)?,
        extension: element.optional("Extension")?.map(extension_bits).transpose()?,
        ..Loudness::default()
    };
    if let Some(practice) = element.optional("PracticeType")? {
        loudness.practice = practice.value(str::parse)?;
        if loudness.practice != Default::default() {
            loudness.correction_gate = practice.find_attribute("dialgate", str::parse)?;
            let is_live = practice
                .find_attribute("correction_type", |word| text::keyword(word, CORRECTIONS))?;
            loudness.is_corrected_live = is_live.unwrap_or(false);
        }
    }
    if let Some(speech) = element.optional("LoudnessSpeechGated")? {
        loudness.speech = Some((
            speech.value(level)?,
            speech.find_attribute("dialgate", str::parse)?.unwrap_or_default(),
        ));
    }
    if let Some(range) = element.optional("LoudnessRange")? {
        let tenths = range.value(|range| {
            text::integer(&(10.0 * text::number(range)?).round().to_string(), 0..=1023)
        })?;
        loudness.range = Some((
            tenths,
            range.find_attribute("practice", |code| text::integer(code, 0..=7))?.unwrap_or(0),
        ));
    }
    Ok(loudness)
}

fn level(written: &str) -> Result<Lufs> {
    Lufs::new(text::decibels(written)?)
        .ok_or_else(|| error!(Malformed, "{} is outside -102.4 to 102.3", text::quoted(written)))
}

fn boundary(element: &Element) -> Result<Boundary> {
    let offset = element.find_attribute("offset", |offset| text::integer(offset, 0..=2047))?;
    element.value(|written| {
        let frames: i64 = text::integer(written, -(1 << 31)..=1 << 31)?;
        let distance = frames.unsigned_abs();
        ensure!(
            distance > 1 && distance.is_power_of_two(),
            Malformed,
            "{frames} is not 2, 4, 8 and so on, or the negative of one"
        );
        Ok(Boundary { log2_frames: distance.ilog2() as u8, is_ahead: frames > 0, offset })
    })
}

/// A last partial byte is right-aligned.
fn extension_bits(element: &Element) -> Result<Bits> {
    let mut bits = bytes(element, 0, 1 << 16)?.view_bits::<Msb0>().to_bitvec();
    let whole = bits.len();
    let count = element
        .find_attribute("bits", |count| text::integer(count, whole.saturating_sub(7)..=whole))?;
    let start = whole.saturating_sub(8);
    bits.drain(start..start + whole - count.unwrap_or(whole));
    Ok(bits)
}

fn bytes(element: &Element, least: usize, most: usize) -> Result<Vec<u8>> {
    element.allow(&["ascii", "base16"])?;
    let bytes = match element.optional("ascii")? {
        Some(ascii) => ascii.spaced_text().into(),
        None => element.get("base16", text::hex_bytes)?,
    };
    if (least..=most).contains(&bytes.len()) {
        Ok(bytes)
    } else {
        Err(element.locate(error!(Malformed, "has {} bytes, not {least} to {most}", bytes.len())))
    }
}

pub(super) fn identity(element: &Element) -> Result<Identity> {
    element.allow(&[
        "Content_ID",
        "Distribution_ID",
        "Timestamp",
        "Offset",
        "Validity_Duration",
        "User_Data",
        "Extension",
    ])?;
    let samples = |name| element.find(name, |samples| text::integer(samples, 0..=2047));
    let data = |name| element.optional(name)?.map(|data| bytes(data, 1, 256)).transpose();
    Ok(Identity {
        version: 0,
        content: element.optional("Content_ID")?.map(content_id).transpose()?,
        distribution: element.optional("Distribution_ID")?.map(distribution_id).transpose()?,
        timestamp: element.get("Timestamp", |ticks| {
            text::integer(ticks, 0..=(1 << Identity::TIMESTAMP_BITS) - 1)
        })?,
        offset: samples("Offset")?,
        validity: samples("Validity_Duration")?,
        user_data: data("User_Data")?,
        extension: data("Extension")?,
    })
}

fn only_child(element: &Element) -> Result<&Element> {
    match &element.children[..] {
        [child] => Ok(child),
        _ => Err(element.locate(error!(Malformed, "must hold one identifier"))),
    }
}

/// The Ad-ID in or under `element`, if it is longer than [`ContentId::ad_id`] keeps.
pub(super) fn long_ad_id(element: &Element) -> Option<&str> {
    if !element.is("Ad-ID") {
        return element.children.iter().find_map(long_ad_id);
    }
    let written = element.text.trim();
    let kept = ContentId::ad_id(written).ok()?;
    (kept.bytes.len() < written.len()).then_some(written)
}

fn content_id(element: &Element) -> Result<ContentId> {
    match only_child(element)? {
        id if id.is("UUID") => id.value(ContentId::uuid),
        id if id.is("EIDR") => id.value(ContentId::eidr),
        id if id.is("Ad-ID") => id.value(ContentId::ad_id),
        id if id.is("Raw") => Ok(ContentId {
            kind: id.attribute("type", |kind| text::integer(kind, 0..=31))?,
            bytes: bytes(id, 1, 32)?,
        }),
        id => Err(id.unexpected_in(element, &["UUID", "EIDR", "Ad-ID", "Raw"])),
    }
}

fn distribution_id(element: &Element) -> Result<DistributionId> {
    match only_child(element)? {
        id if id.is("ATSC3") => {
            id.allow(&["BroadcastStreamID", "Major_Channel_Number", "Minor_Channel_Number"])?;
            let number = |name, most| id.get(name, |number| text::integer(number, 0..=most));
            let stream = number("BroadcastStreamID", u16::MAX)?;
            Ok(DistributionId::from_atsc3([
                stream,
                number("Major_Channel_Number", 1023)?,
                number("Minor_Channel_Number", 1023)?,
            ]))
        }
        id if id.is("Raw") => Ok(DistributionId {
            kind: id.attribute("type", |kind| text::integer(kind, 0..=7))?,
            bytes: bytes(id, 1, 16)?,
        }),
        id => Err(id.unexpected_in(element, &["ATSC3", "Raw"])),
    }
}
