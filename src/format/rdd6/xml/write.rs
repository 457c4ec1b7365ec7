//! A document to XML.

use super::names::{INSTRUCTION, NAMESPACE, SEGMENTS, SUBFRAMES};
use super::write_payload::{as_read_back, children};
use crate::Result;

use crate::base::text;
use crate::base::xml::Writer;
use crate::error::ensure;
use crate::format::rdd6::{Document, Payload, Segment, SyncSegment};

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
                for each in &subframe.segments {
                    segment(xml, each, &document.descriptions);
                }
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
        for (name, value) in children(&segment.payload).iter() {
            xml.leaf(name, value);
        }
        if id == 1 && !descriptions.is_empty() {
            xml.parent("descr_text", &[], |xml| {
                for text in descriptions {
                    xml.leaf("program", text);
                }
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
