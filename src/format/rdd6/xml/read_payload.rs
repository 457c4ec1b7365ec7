//! The child elements of a segment to its payload.

use super::names::CompressionNames;
use crate::Result;
use crate::base::bits::Code;
use crate::base::text;
use crate::base::xml::Element;
use crate::error::error;
use crate::format::ac3::DrcProfile;
use crate::format::rdd6::fields::{FIELDS, enable_xbsi1};
use crate::format::rdd6::{DolbyDigitalComplete, DolbyEEssential, Payload, PitchShift};

/// The payload that the child elements of segment `id` give.
pub(super) fn payload(element: &Element, id: u8) -> Result<Payload> {
    const HEADER: [&str; 3] = ["program_config", "frame_rate", "pitch_shift_code"];
    let mut payload = Payload::blank(id);
    let names = CompressionNames::of(&payload);
    match &mut payload {
        Payload::DolbyEComplete(segment) => {
            element.allow(&[&HEADER[..], &["smpte_time_code", "descr_text"]].concat())?;
            segment.essential = header(element)?;
            if let Some(address) = element.find("smpte_time_code", str::parse)? {
                segment.timecode.set_address(address);
            }
        }
        Payload::DolbyEEssential(segment) => {
            element.allow(&HEADER)?;
            *segment = header(element)?;
        }
        Payload::DolbyDigitalComplete(fields) => program(element, id, &names, fields)?,
        Payload::DolbyDigitalEssential { program: essential, .. } => {
            let mut fields = DolbyDigitalComplete::default();
            program(element, id, &names, &mut fields)?;
            *essential = fields.essential;
        }
        Payload::Unknown(_) => {}
    }
    Ok(payload)
}

fn header(element: &Element) -> Result<DolbyEEssential> {
    let pitch_shift = element.find("pitch_shift_code", |code| text::integer(code, -2048..=2047))?;
    Ok(DolbyEEssential {
        program_config: element.get("program_config", str::parse)?,
        frame_rate: element.get("frame_rate", str::parse)?,
        pitch_shift: PitchShift(pitch_shift.unwrap_or(0)),
        reserved: 0,
    })
}

fn program(
    element: &Element,
    id: u8,
    names: &CompressionNames,
    program: &mut DolbyDigitalComplete,
) -> Result<()> {
    let fields = || FIELDS.iter().filter(|field| field.segments.contains(&id));
    let compression = names.compr.iter().chain(names.dynrng.as_flattened()).map(String::as_str);
    let known = fields().map(|field| field.name).chain(["program_id"]).chain(compression);
    element.allow(&known.collect::<Vec<_>>())?;

    program.essential.program_id = element.get("program_id", |id| text::integer(id, 0..=31))?;
    for field in fields() {
        let set = |value: &str| (field.set)(program, value);
        if field.required {
            element.get(field.name, set)?
        } else {
            element.find(field.name, set)?.unwrap_or(())
        }
    }
    // Mono and stereo have no downmix elements, and bmx sets the flag for them.
    if id == 3 && program.essential.coding_mode.channels() <= 2 {
        enable_xbsi1(program)?;
    }

    let compr = &mut program.essential.compr;
    let dynrng = &mut program.essential.dynrng;
    let (is_word, code) = compression_code(element, &names.compr)?;
    compr.is_word = is_word;
    compr.code = code;
    let (are_words, first_code) = compression_code(element, &names.dynrng[0])?;
    dynrng.are_words = are_words;
    dynrng.codes[0] = first_code;
    for (code, pair) in dynrng.codes.iter_mut().zip(&names.dynrng).skip(1) {
        let (is_word, later_code) = compression_code(element, pair)?;
        *code = later_code;
        if is_word != dynrng.are_words {
            let fault = error!(Malformed, "a programme cannot mix profiles and gain words");
            return Err(element.required(&pair[usize::from(is_word)])?.locate(fault));
        }
    }
    Ok(())
}

/// Whether the word is given rather than the profile, and its code.
fn compression_code(element: &Element, [profile, word]: &[String; 2]) -> Result<(bool, u8)> {
    let as_profile = element.find(profile, str::parse::<DrcProfile>)?;
    match (as_profile, element.find(word, |code| text::integer(code, 0..=255))?) {
        (Some(profile), None) => Ok((false, profile.code() as u8)),
        (None, Some(word)) => Ok((true, word)),
        _ => Err(element.locate(error!(Malformed, "needs either <{profile}> or <{word}>"))),
    }
}
