//! A document's programmes, contents, objects and tracks, as JSON and on one line.

use std::fmt;

use serde_json::{Value, json};

use super::{Document, Element, Kind, Time};
use crate::base::text;

/// The programmes that a summary names.
const MAX_NAMED: usize = 4;

impl Document {
    /// How many of each element the XML has, by its name.
    pub(crate) fn counts(&self) -> serde_json::Map<String, Value> {
        let blocks = self.elements(Kind::Channel).flat_map(Element::blocks).count();
        let counts = Kind::ALL.into_iter().map(|kind| (kind.to_string(), self.count(kind).into()));
        counts.chain([("audioBlockFormat".into(), blocks.into())]).collect()
    }
}

impl serde::Serialize for Document {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ids =
            |element: Element<'_>, tag| element.all(tag).map(Element::text).collect::<Value>();
        let owner = |element: Element<'_>, key: &str, tag| json!({"id": element.id(), "name": element.name(), "language": element.language(), "integrated_lufs": element.loudness(), key: ids(element, tag)});
        let object = |object: Element<'_>| {
            let pack = object.references(Kind::Pack).next();
            let span = object.span();
            json!({
                "id": object.id(),
                "name": object.name(),
                "type": pack.and_then(Element::type_),
                "pack": pack.map(Element::id),
                "layout": pack.and_then(Element::name),
                "tracks": object.all("audioTrackUIDRef").filter_map(|uid| self.track(uid.text())?.track).collect::<Value>(),
                "start_seconds": span.start.seconds(),
                "end_seconds": Some(span.end).filter(|&end| end < Time::NEVER).map(Time::seconds),
                "objects": ids(object, "audioObjectIDRef"),
                "alternatives": ids(object, "audioComplementaryObjectIDRef"),
            })
        };
        json!({
            "version": self.root().attribute("version"),
            "profiles": self.declared_profiles(),
            "programmes": self.elements(Kind::Programme).map(|each| owner(each, "contents", "audioContentIDRef")).collect::<Value>(),
            "contents": self.elements(Kind::Content).map(|each| owner(each, "objects", "audioObjectIDRef")).collect::<Value>(),
            "objects": self.elements(Kind::Object).map(object).collect::<Value>(),
            "tracks": self.complete_tracks(),
        })
        .serialize(serializer)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, {}",
            text::counted(self.count(Kind::Programme), "programme"),
            text::counted(self.count(Kind::Object), "object")
        )?;
        for programme in self.elements(Kind::Programme).take(MAX_NAMED) {
            write!(f, "; '{}'", text::one_line(programme.name().unwrap_or(programme.id())))?;
            if let Some(language) = programme.language() {
                write!(f, " {}", text::one_line(language))?;
            }
            if let Some(loudness) = programme.loudness() {
                write!(f, " {loudness} LUFS")?;
            }
        }
        Ok(())
    }
}
