//! XML to a document.

use super::names::{INSTRUCTION, SEGMENTS, SUBFRAMES};
use super::read_payload::payload;
use super::write_payload::as_read_back;
use crate::Result;
use crate::base::bits::Patch;
use crate::base::text;
use crate::base::xml::Element;
use crate::error::{ensure, error};
use crate::format::rdd6::parser::MAX_FRAME;
use crate::format::rdd6::{Document, Payload, Segment, Subframe, SyncSegment, description};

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
                None => Err(child
                    .unexpected_in(element, &[&["sync"], &SEGMENTS[..], &["segment"]].concat())),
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
        segment.append(&mut Vec::new()).and(Ok(segment))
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

/// Applies the element's processing instruction. A code that contradicts the child elements is
/// left out, so that editing an element always takes effect.
fn with_raw_codes(element: &Element, written: Payload) -> Result<Payload> {
    let mut payload = written;
    for (name, codes) in raw_codes(element)? {
        let mut candidate = payload;
        let mut patch = Patch::new(name, &codes);
        (candidate.syntax(&mut patch).and_then(|()| patch.finish()))
            .map_err(|error| element.locate(error))?;
        if as_read_back(&candidate) == as_read_back(&written) {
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
