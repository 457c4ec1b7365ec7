//! Loudness and identity to XML.

use std::fmt::Display;

use bitvec::field::BitField;

use super::words::{CORRECTIONS, word};
use crate::base::xml::Writer;
use crate::format::pmd::{ContentId, Identity, Loudness, Lufs, Practice};

pub(super) fn loudness(xml: &mut Writer, entry: &Loudness) {
    let level = |xml: &mut Writer, name, level: Option<Lufs>| {
        if let Some(level) = level {
            xml.leaf(name, format_args!("{:.1}", level.value()));
        }
    };
    xml.parent("Presentation", &[], |xml| {
        xml.leaf("PresentationId", entry.presentation);
        if entry.practice != Practice::NotIndicated {
            let correction = word(CORRECTIONS, entry.is_corrected_live);
            let mut attributes = attribute("dialgate", &entry.correction_gate);
            attributes.push(("correction_type", &correction));
            xml.leaf_with("PracticeType", &attributes, entry.practice);
        }
        level(xml, "LoudnessRelativeGated", entry.integrated);
        if let Some((level, gate)) = entry.speech {
            xml.leaf_with(
                "LoudnessSpeechGated",
                &[("dialgate", &gate)],
                format_args!("{:.1}", level.value()),
            );
        }
        level(xml, "Loudness3Seconds", entry.short_term);
        level(xml, "MaxLoudness3Seconds", entry.max_short_term);
        level(xml, "TruePeak", entry.true_peak);
        level(xml, "MaxTruePeak", entry.max_true_peak);
        if let Some(boundary) = entry.boundary {
            xml.leaf_with(
                "ProgramBoundary",
                &attribute("offset", &boundary.offset),
                boundary.frames(),
            );
        }
        if let Some((tenths, practice)) = entry.range {
            xml.leaf_with(
                "LoudnessRange",
                &[("practice", &practice)],
                format_args!("{:.1}", f64::from(tenths) / 10.0),
            );
        }
        level(xml, "MomentaryLoudness", entry.momentary);
        level(xml, "MaxMomentaryLoudness", entry.max_momentary);
        if let Some(bits) = &entry.extension {
            let count = Some(bits.len()).filter(|count| !count.is_multiple_of(8));
            let data: Vec<u8> = bits.chunks(8).map(|byte| byte.load_be()).collect();
            xml.parent("Extension", &attribute("bits", &count), |xml| {
                xml.leaf("base16", hex::encode(data))
            });
        }
    });
}

fn attribute<'a>(
    name: &'a str,
    value: &'a Option<impl Display>,
) -> Vec<(&'a str, &'a dyn Display)> {
    value.iter().map(|value| (name, value as &dyn Display)).collect()
}

fn bytes(xml: &mut Writer, bytes: &[u8]) {
    if bytes.iter().all(|byte| byte.is_ascii_graphic() && !b"<>&".contains(byte)) {
        xml.leaf("ascii", String::from_utf8_lossy(bytes));
    } else {
        xml.leaf("base16", hex::encode(bytes));
    }
}

pub(super) fn identity(xml: &mut Writer, identity: &Identity) {
    xml.parent("IAT", &[], |xml| {
        xml.list("Content_ID", &identity.content, content_id);
        xml.list("Distribution_ID", &identity.distribution, |xml, id| match id.atsc3() {
            Some(numbers) => {
                let names = ["BroadcastStreamID", "Major_Channel_Number", "Minor_Channel_Number"];
                xml.list("ATSC3", names.into_iter().zip(numbers), |xml, (name, number)| {
                    xml.leaf(name, number)
                });
            }
            None => xml.parent("Raw", &[("type", &id.kind)], |xml| bytes(xml, &id.bytes)),
        });
        xml.leaf("Timestamp", identity.timestamp);
        if let Some(samples) = &identity.offset {
            xml.leaf("Offset", samples);
        }
        if let Some(samples) = &identity.validity {
            xml.leaf("Validity_Duration", samples);
        }
        xml.list("User_Data", identity.user_data.as_deref(), bytes);
        xml.list("Extension", identity.extension.as_deref(), bytes);
    });
}

fn content_id(xml: &mut Writer, id: &ContentId) {
    match id.scheme() {
        // The element for an Ad-ID would lose a twelfth character.
        Some(scheme) if scheme != "Ad-ID" || id.bytes.len() == 11 => xml.leaf(scheme, id),
        _ => xml.parent("Raw", &[("type", &id.kind)], |xml| bytes(xml, &id.bytes)),
    }
}
