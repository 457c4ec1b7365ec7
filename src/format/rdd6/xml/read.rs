//! XML to a document.

use super::{CompressionNames, INSTRUCTION, SEGMENTS, SUBFRAMES, write};
use crate::Result;
use crate::base::bits::{Code, Patch};
use crate::base::text;
use crate::base::xml::Element;
use crate::error::{ensure, error};
use crate::format::ac3::DrcProfile;
use crate::format::rdd6::fields::{FIELDS, enable_xbsi1};
use crate::format::rdd6::parser::MAX_FRAME;
use crate::format::rdd6::{
    Document, DolbyDigitalComplete, DolbyEEssential, Payload, PitchShift, Segment, Subframe,
    SyncSegment, description,
};

pub(super) fn document(root: &Element) -> Result<Document> {
    if !root.is("rdd6") {
        return Err(root.locate(error!(Unsupported, "not an RDD 6 document, whose root is <rdd6>")));
    }
    root.allow(&SUBFRAMES)?;
    let mut document = Document::default();
    let first = root.required(SUBFRAMES[0])?;
    document.frame.subframes[0] = subframe(first, SyncSegment::default())?;
    match root.optional(SUBFRAMES[1])? {
        Some(second) => {
            document.frame.subframes[1] = subframe(second, document.frame.subframes[0].sync)?;
        }
        None => document.frame.derive_second_subframe(),
    }
    if let Some(segment) = first.optional(SEGMENTS[0])? {
        let config = document.frame.header().map(|header| header.program_config);
        document.descriptions =
            descriptions(segment, config.unwrap_or_default().programs().count())?;
    }
    let length = document.frame.to_bytes().map_err(|error| root.locate(error))?.len();
    if length > MAX_FRAME {
        return Err(root.locate(error!(Limit, "the frame has {length} bytes, over {MAX_FRAME}")));
    }
    Ok(document)
}

fn subframe(element: &Element, default_sync: SyncSegment) -> Result<Subframe> {
    let sync = element.optional("sync")?.map_or(Ok(default_sync), sync)?;
    let segments =
        element.children.iter().filter(|child| !child.is("sync")).map(|child| {
            match (1..).zip(SEGMENTS).find(|(_, name)| child.is(name)) {
                Some((id, _)) => with_raw_codes(child, payload(child, id)?).map(Segment::from),
                None if child.is("segment") => raw_segment(child),
                None => Err(child.unexpected_in(element)),
            }
        });
    Ok(Subframe { sync, segments: segments.collect::<Result<_>>()?, opaque: None })
}

fn sync(element: &Element) -> Result<SyncSegment> {
    element.allow(&["rev_id", "orig_id", "orig_addr", "frame_count"])?;
    let word = |value: &str| text::integer(value, 0..=u16::MAX);
    let mut sync = SyncSegment {
        revision_id: element.get("rev_id", |value| text::integer(value, 0..=15))?,
        originator_id: element.get("orig_id", |value| text::integer(value, 0..=255))?,
        originator_address: element.find("orig_addr", word)?.unwrap_or(0),
        frame_count: element.get("frame_count", word)?,
        reserved: 0,
    };
    for (name, codes) in raw_codes(element)?.into_iter().filter(|(name, _)| *name == "reserved") {
        sync.syntax(&mut Patch::new(name, &codes)).map_err(|error| element.locate(error))?;
    }
    Ok(sync)
}

fn raw_segment(element: &Element) -> Result<Segment> {
    let id = element.attribute("id", |id| text::integer(id, 1..=255))?;
    element.value(|payload| {
        let segment = Segment::decode(id, &text::hex_bytes(payload)?);
        segment.append(Vec::new()).and(Ok(segment))
    })
}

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

fn descriptions(segment: &Element, programs: usize) -> Result<Vec<String>> {
    let Some(texts) = segment.optional("descr_text")? else { return Ok(Vec::new()) };
    texts.allow(&["program"])?;
    let read = |(index, element): (usize, &Element)| {
        element.value(|trimmed| {
            let fits = index < programs || trimmed.is_empty();
            ensure!(fits, Malformed, "program_config has only {programs} programmes");
            description::check(element.spaced_text())
        })
    };
    texts.children.iter().enumerate().map(read).collect()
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
        match field.required {
            true => element.get(field.name, set)?,
            false => element.find(field.name, set)?.unwrap_or(()),
        }
    }
    // Mono and stereo have no downmix elements, and bmx sets the flag for them.
    if id == 3 && program.essential.coding_mode.channels() <= 2 {
        enable_xbsi1(program)?;
    }

    let (compr, dynrng) = (&mut program.essential.compr, &mut program.essential.dynrng);
    (compr.is_word, compr.code) = compression_code(element, &names.compr)?;
    (dynrng.are_words, dynrng.codes[0]) = compression_code(element, &names.dynrng[0])?;
    for (code, pair) in dynrng.codes.iter_mut().zip(&names.dynrng).skip(1) {
        let is_word;
        (is_word, *code) = compression_code(element, pair)?;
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

/// Applies the element's processing instruction. A code that contradicts the child elements is
/// left out, so that editing an element always takes effect.
fn with_raw_codes(element: &Element, written: Payload) -> Result<Payload> {
    let mut payload = written;
    for (name, codes) in raw_codes(element)? {
        let (mut candidate, mut patch) = (payload, Patch::new(name, &codes));
        (candidate.syntax(&mut patch).and_then(|()| patch.finish()))
            .map_err(|error| element.locate(error))?;
        if write::as_read_back(&candidate) == write::as_read_back(&written) {
            payload = candidate;
        }
    }
    Ok(payload)
}

fn raw_codes(element: &Element) -> Result<Vec<(&str, Vec<u64>)>> {
    const MAX_CODES: usize = 64;
    let ours = element.instructions.iter().map(|text| text.split_whitespace());
    let entries = ours.filter_map(|mut words| (words.next() == Some(INSTRUCTION)).then_some(words));
    let entries = entries.flatten().take(MAX_CODES).map(|entry| {
        let parsed = entry.split_once('=').and_then(|(name, codes)| {
            Some((name, codes.split(',').map(|code| code.parse().ok()).collect::<Option<_>>()?))
        });
        let fault = || error!(Malformed, "{} is not like ac3_xbsi1e=0", text::quoted(entry));
        parsed.ok_or_else(|| element.locate(fault()))
    });
    entries.collect()
}
