//! Makes what the XML says of the audio's format agree with the audio.

use crate::carriage::wave::{AdmChunks, Format};
use crate::format::adm::{Editor, Kind};

/// Sets `sampleRate` and `bitDepth` where tracks state others. XML that is right stays as it came.
pub fn follow_format(chunks: AdmChunks, format: Format) -> AdmChunks {
    let Ok(document) = AdmChunks::parse(&chunks.xml, &chunks.chna) else { return chunks };
    let truth = [("sampleRate", format.rate as usize), ("bitDepth", 8 * format.sample_bytes)];
    let mut corrections = Vec::new();
    for track in document.elements(Kind::TrackUid) {
        for (name, value) in truth {
            if track.attribute(name).is_some_and(|stated| stated.trim().parse() != Ok(value)) {
                corrections.push((track.node.id, name, value));
            }
        }
    }
    if corrections.is_empty() {
        return chunks;
    }
    let mut editor = Editor::new(document);
    for (track, name, value) in corrections {
        editor.tree().set_attribute(track, name, value);
    }
    AdmChunks { xml: editor.document().to_xml().into_bytes(), chna: chunks.chna }
}
