//! A document to XML.

use super::{CompressionNames, INSTRUCTION, NAMESPACE, SEGMENTS, SUBFRAMES, read};
use crate::Result;
use crate::base::bits::Code;
use crate::base::text;
use crate::base::xml::{Element, Writer};
use crate::error::ensure;
use crate::format::ac3::DrcProfile;
use crate::format::rdd6::fields::FIELDS;
use crate::format::rdd6::{Document, DolbyDigitalComplete, Payload, Segment, SyncSegment};

/// Child elements, as name and text.
type Children = Vec<(String, String)>;

pub(super) fn document(document: &Document) -> Result<String> {
    let subframes = &document.frame.subframes;
    for subframe in subframes {
        let revision = subframe.sync.revision_id;
        ensure!(subframe.opaque.is_none(), Unsupported, "revision {revision} has no XML form");
    }
    // What can be serialised can be listed, so the steps below cannot fail.
    document.frame.to_bytes()?;

    let mut xml = Writer::new();
    xml.parent("rdd6", &[("xmlns", &NAMESPACE)], |xml| {
        for (name, subframe) in SUBFRAMES.into_iter().zip(subframes) {
            xml.parent(name, &[], |xml| {
                sync(xml, &subframe.sync);
                subframe
                    .segments
                    .iter()
                    .for_each(|each| segment(xml, each, &document.descriptions));
            });
        }
    });
    Ok(xml.finish())
}

fn sync(xml: &mut Writer, sync: &SyncSegment) {
    xml.parent("sync", &[], |xml| {
        xml.leaf("rev_id", format_args!("{:#04x}", sync.revision_id));
        xml.leaf("orig_id", format_args!("{:#04x}", sync.originator_id));
        if sync.originator_id != 0 || sync.originator_address != 0 {
            xml.leaf("orig_addr", format_args!("{:#06x}", sync.originator_address));
        }
        xml.leaf("frame_count", sync.frame_count);
        if sync.reserved != 0 {
            xml.instruction(&format!("{INSTRUCTION} reserved={}", sync.reserved));
        }
    });
}

fn segment(xml: &mut Writer, segment: &Segment, descriptions: &[String]) {
    let id = segment.payload.id();
    let is_plain = segment.surplus.is_empty() && segment.unused_bits == 0;
    let Some(read_back) = as_read_back(&segment.payload).filter(|_| is_plain) else {
        let bytes = segment.append_payload(Vec::new()).unwrap_or_default();
        return xml.leaf_with("segment", &[("id", &id)], hex::encode(bytes));
    };
    xml.parent(SEGMENTS[usize::from(id) - 1], &[], |xml| {
        children(&segment.payload).iter().for_each(|(name, value)| xml.leaf(name, value));
        if id == 1 && !descriptions.is_empty() {
            xml.parent("descr_text", &[], |xml| {
                descriptions.iter().for_each(|text| xml.leaf("program", text));
            });
        }
        let lost = lost_codes(segment, read_back);
        if !lost.is_empty() {
            xml.instruction(&format!("{INSTRUCTION} {}", text::join(lost, " ")));
        }
    });
}

/// The fields that `read_back` has wrong, each as `name=code,code`.
fn lost_codes(segment: &Segment, read_back: Payload) -> Vec<String> {
    let kept = Segment::from(read_back).payload_fields().unwrap_or_default();
    (segment.payload_fields().unwrap_or_default().into_iter())
        .filter(|(name, code)| kept.get(name) != Some(code))
        .map(|(name, code)| format!("{name}={}", code.to_string().trim_matches(['[', ']'])))
        .collect()
}

/// What a reader makes of the child elements alone, unless the dialect cannot name the payload.
pub(super) fn as_read_back(payload: &Payload) -> Option<Payload> {
    let leaf = |(name, text)| Element { name, text, ..Element::default() };
    let children: Vec<_> = children(payload).into_iter().map(leaf).collect();
    if children.is_empty() {
        return None;
    }
    read::payload(&Element { children, ..Element::default() }, payload.id()).ok()
}

fn children(payload: &Payload) -> Children {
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
    let mut compression = |[profile, word]: &[String; 2], is_word, code: u8| match is_word {
        true => add(word, format!("{code:#04x}")),
        false => add(profile, DrcProfile::from_code(code.into()).name().unwrap_or("none").into()),
    };
    let names = CompressionNames::of(payload);
    let (compr, dynrng) = (program.essential.compr, program.essential.dynrng);
    compression(&names.compr, compr.is_word, compr.code);
    for (pair, code) in names.dynrng.iter().zip(dynrng.codes) {
        compression(pair, dynrng.are_words, code);
    }
}
