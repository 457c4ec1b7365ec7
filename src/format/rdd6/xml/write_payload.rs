//! A payload to the child elements of its segment.

use super::names::CompressionNames;
use super::read_payload;
use crate::base::bits::Code;
use crate::base::xml::Element;
use crate::format::ac3::DrcProfile;
use crate::format::rdd6::fields::FIELDS;
use crate::format::rdd6::{DolbyDigitalComplete, Payload};

/// Child elements, as name and text.
type Children = Vec<(String, String)>;

/// What a reader makes of the child elements alone, unless the dialect cannot name the payload.
pub(super) fn as_read_back(payload: &Payload) -> Option<Payload> {
    let leaf = |(name, text)| Element { name, text, ..Element::default() };
    let children: Vec<_> = children(payload).into_iter().map(leaf).collect();
    if children.is_empty() {
        return None;
    }
    read_payload::payload(&Element { children, ..Element::default() }, payload.id()).ok()
}

pub(super) fn children(payload: &Payload) -> Children {
    let mut children = Children::new();
    let mut add = |name: &str, value: String| children.push((name.to_owned(), value));
    if let Some(header) = payload.dolby_e() {
        add("program_config", header.program_config.to_string());
        add("frame_rate", header.frame_rate.to_string());
        if header.pitch_shift.0 != 0 {
            add("pitch_shift_code", header.pitch_shift.0.to_string());
        }
    }
    match payload {
        Payload::DolbyEComplete(segment) => {
            if let Some(address) = segment.timecode.address().filter(|time| time.is_valid(30)) {
                add("smpte_time_code", address.to_string());
            }
        }
        Payload::DolbyDigitalComplete(fields) => program(payload, fields, add),
        Payload::DolbyDigitalEssential { program: fields, .. } => {
            program(payload, &DolbyDigitalComplete::from(*fields), add);
        }
        _ => {}
    }
    children
}

fn program(payload: &Payload, program: &DolbyDigitalComplete, mut add: impl FnMut(&str, String)) {
    add("program_id", program.essential.program_id.to_string());
    for field in FIELDS.iter().filter(|field| field.segments.contains(&payload.id())) {
        if let Some(value) = (field.get)(program) {
            add(field.name, value);
        }
    }
    let mut compression = |[profile, word]: &[String; 2], is_word, code: u8| {
        if is_word {
            add(word, format!("{code:#04x}"));
        } else {
            add(profile, DrcProfile::from_code(code.into()).name().unwrap_or("none").into());
        }
    };
    let names = CompressionNames::of(payload);
    let compr = program.essential.compr;
    let dynrng = program.essential.dynrng;
    compression(&names.compr, compr.is_word, compr.code);
    for (pair, code) in names.dynrng.iter().zip(dynrng.codes) {
        compression(pair, dynrng.are_words, code);
    }
}
