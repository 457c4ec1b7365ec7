//! Common definitions take the place of a document's own copies of them (2.2).

use std::collections::{HashMap, HashSet};

use super::Work;
use crate::format::adm::{Element, Kind};

impl Work {
    pub(super) fn use_common_channels(&mut self) {
        let document = self.editor.document();
        let copies = document.copies_of_common_channels();
        if copies.is_empty() {
            return;
        }
        let mut replacements = HashMap::new();
        let mut replaced = Vec::new();
        for copy in &copies {
            replacements.insert(copy.own, copy.common.id().to_owned());
            replaced.push((copy.own.node.id, copy.common.id().to_owned()));
        }
        // The common definitions have a stream and a track format for PCM, and for nothing else.
        for format in document.own(Kind::TrackFormat).filter(|format| format.is_pcm()) {
            let Some(stream) = document.stream_of(format).filter(|stream| stream.is_pcm()) else {
                continue;
            };
            let channel = stream.references(Kind::Channel).next();
            if let Some(id) = channel.and_then(|channel| replacements.get(&channel)) {
                let digits = id.trim_start_matches("AC_").to_owned();
                replacements.insert(format, format!("AT_{digits}_01"));
                replacements.insert(stream, format!("AS_{digits}"));
            }
        }
        let mut references = Vec::new();
        let mut pending = vec![document.root()];
        while let Some(element) = pending.pop() {
            if let Some(id) = element.target().and_then(|target| replacements.get(&target)) {
                references.push((element.node.id, id.clone()));
            }
            pending.extend(element.children());
        }
        let obsolete: HashSet<_> =
            replacements.into_keys().map(|element: Element<'_>| element.node.id).collect();

        for (channel, id) in replaced {
            self.note("2.2", channel, format_args!("replaced by the common definition {id}"));
        }
        for (reference, id) in references {
            self.editor.tree().set_text(reference, &id);
        }
        self.editor.remove(&obsolete);
    }
}
