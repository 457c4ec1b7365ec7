//! The profiles that a document declares in `profileList`.

use std::collections::HashSet;
use std::fmt;

use crate::base::text;
use crate::format::adm::{Document, Element};

/// The profiles that a summary shows.
const MAX_SHOWN: usize = 64;

/// The text of BS.2168, and that of its drafts. Writers spell its name in several ways.
const BS2168: [&str; 2] = ["ITU-R BS.2168", "ITU-R BS.[ADM-NGA-EMISSION]"];

/// Both the name and the text of the Dolby E profile.
pub(super) const DOLBY_E: &str = "Dolby E ADM and S-ADM Profile for emission";

/// One `profile` element.
#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
pub(crate) struct Declared<'a> {
    pub text: &'a str,
    pub name: Option<&'a str>,
    pub version: Option<&'a str>,
    pub level: Option<&'a str>,
}

impl<'a> Declared<'a> {
    pub(super) fn of(profile: Element<'a>) -> Self {
        Self {
            text: profile.text(),
            name: profile.attribute("profileName"),
            version: profile.attribute("profileVersion"),
            level: profile.attribute("profileLevel"),
        }
    }

    pub(super) fn is_bs2168(self) -> bool {
        BS2168.iter().any(|start| self.starts_with(start))
    }

    pub(super) fn is_dolby_e(self) -> bool {
        self.starts_with(DOLBY_E) || self.name == Some(DOLBY_E)
    }

    /// An edition may follow the text.
    fn starts_with(self, start: &str) -> bool {
        self.text.get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start))
    }
}

impl fmt::Display for Declared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::one_line(self.text))?;
        if let Some(name) = self.name.filter(|&name| name != self.text) {
            write!(f, " '{}'", text::one_line(name))?;
        }
        for (what, value) in [("version", self.version), ("level", self.level)] {
            if let Some(value) = value {
                write!(f, ", {what} {}", text::one_line(value))?;
            }
        }
        Ok(())
    }
}

/// The elements that may have a `profileList`: `audioFormatExtended`, and a frame's header.
pub(super) fn holders(document: &Document) -> impl Iterator<Item = Element<'_>> {
    std::iter::once(document.root()).chain(document.frame_header())
}

/// The `profile` elements of one of the [`holders`].
pub(super) fn profiles_in(holder: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    holder.all("profileList").flat_map(|list| list.all("profile"))
}

impl Document {
    /// The profiles that it or its frame's header declares, each once.
    pub(crate) fn declared_profiles(&self) -> Vec<Declared<'_>> {
        let mut seen = HashSet::new();
        let all = holders(self).flat_map(profiles_in).map(Declared::of);
        all.filter(|profile| seen.insert(*profile)).take(MAX_SHOWN).collect()
    }
}
