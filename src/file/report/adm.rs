//! ADM for people: the tree of programmes, contents, objects and tracks.

use std::collections::HashSet;

use crate::base::text;
use crate::format::adm::{Document, Element, Kind, SILENT, Time};

const MAX_LINES: usize = 5000;

pub(in crate::file) fn describe(document: &Document) -> String {
    let counts = document
        .counts()
        .into_iter()
        .filter(|(_, count)| count != 0)
        .map(|(name, count)| format!("{count} {name}"));
    let mut lines = vec![text::join(counts, ", ")];
    for profile in document.declared_profiles() {
        lines.push(format!("declares the profile {profile}"));
    }
    lines.push(String::new());
    let mut outline = Outline { document, lines, shown: HashSet::new() };
    for element in [Kind::Programme, Kind::Content]
        .into_iter()
        .flat_map(|kind| document.elements(kind))
        .chain(document.top_objects())
    {
        if !outline.shown.contains(&element) {
            outline.add(element, 0);
        }
    }
    if document.count(Kind::Object) == 0 {
        for entry in document.tracks() {
            outline.add_track(&entry.uid, 0);
        }
    }
    if outline.lines.len() >= MAX_LINES {
        outline.lines.truncate(MAX_LINES);
        outline.lines.push(format!("only the first {MAX_LINES} lines are shown"));
    }
    outline.lines.join("\n")
}

struct Outline<'a> {
    document: &'a Document,
    lines: Vec<String>,
    shown: HashSet<Element<'a>>,
}

impl<'a> Outline<'a> {
    fn add(&mut self, element: Element<'a>, depth: usize) {
        let is_first = self.shown.insert(element);
        let span = element.span();
        let packs = element
            .references(Kind::Pack)
            .map(|pack| format!("{} {}", pack.type_().unwrap_or_default(), name(pack)));
        let facts = (element.language().map(text::one_line).into_iter())
            .chain(element.loudness().map(|lufs| format!("{lufs} LUFS")))
            .chain(packs)
            .chain((span.end < Time::NEVER).then(|| format!("{} to {}", span.start, span.end)))
            .chain(
                element
                    .follow("audioComplementaryObjectIDRef")
                    .map(|other| format!("or {}", other.id())),
            )
            .chain((!is_first).then(|| "as above".into()));
        self.line(
            depth,
            format!(
                "{} {}",
                element.id(),
                text::join([name(element)].into_iter().chain(facts), ", ")
            ),
        );
        if is_first && depth < 64 && self.lines.len() < MAX_LINES {
            for child in element.references(Kind::Content).chain(element.references(Kind::Object)) {
                self.add(child, depth + 1);
            }
            for uid in element.all("audioTrackUIDRef") {
                self.add_track(uid.text(), depth + 1);
            }
        }
    }

    fn add_track(&mut self, uid: &str, depth: usize) {
        let found = self.document.track(uid).unwrap_or_default();
        let track =
            found.track.map_or(if uid == SILENT { "silent" } else { uid }.into(), |track| {
                format!("track {track} (from 1)")
            });
        let channel = found.channel.map(|channel| {
            format!(": {}, {}", name(channel), text::counted(channel.blocks().count(), "block"))
        });
        self.line(depth, track + &channel.unwrap_or_default());
    }

    fn line(&mut self, depth: usize, line: String) {
        self.lines.push("  ".repeat(depth) + &text::one_line(&line));
    }
}

fn name(element: Element<'_>) -> String {
    format!("'{}'", element.name().unwrap_or(element.id()))
}
