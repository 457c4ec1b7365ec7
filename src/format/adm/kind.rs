//! The kinds of main element, the types of audio, and the ids that are reserved.

use std::fmt;

use crate::base::bits::{Code, coded_enum};

/// The elements that have an id and stand directly in `audioFormatExtended`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `audioProgramme`.
    Programme,
    /// `audioContent`.
    Content,
    /// `audioObject`.
    Object,
    /// `audioPackFormat`.
    Pack,
    /// `audioChannelFormat`.
    Channel,
    /// `audioStreamFormat`.
    Stream,
    /// `audioTrackFormat`.
    TrackFormat,
    /// `audioTrackUID`.
    TrackUid,
}

/// The names that go with a kind.
pub(crate) struct Names {
    pub element: &'static str,
    pub id: &'static str,
    pub name: &'static str,
    pub reference: &'static str,
}

impl Kind {
    /// All kinds, in the order of the schema.
    pub(crate) const ALL: [Self; 8] = [
        Self::Programme,
        Self::Content,
        Self::Object,
        Self::Pack,
        Self::Channel,
        Self::Stream,
        Self::TrackFormat,
        Self::TrackUid,
    ];

    pub(crate) fn names(self) -> Names {
        macro_rules! of {
            ($element:literal) => {
                Names {
                    element: $element,
                    id: concat!($element, "ID"),
                    name: concat!($element, "Name"),
                    reference: concat!($element, "IDRef"),
                }
            };
        }
        match self {
            Self::Programme => of!("audioProgramme"),
            Self::Content => of!("audioContent"),
            Self::Object => of!("audioObject"),
            Self::Pack => of!("audioPackFormat"),
            Self::Channel => of!("audioChannelFormat"),
            Self::Stream => of!("audioStreamFormat"),
            Self::TrackFormat => of!("audioTrackFormat"),
            Self::TrackUid => Names {
                element: "audioTrackUID",
                id: "UID",
                name: "",
                reference: "audioTrackUIDRef",
            },
        }
    }

    pub(super) fn of_element(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.names().element == name)
    }

    /// What an element of this name refers to.
    pub(super) fn of_reference(name: &str) -> Option<Self> {
        match name {
            "audioComplementaryObjectIDRef" => Some(Self::Object),
            "outputChannelFormatIDRef" | "outputChannelIDRef" | "coefficient" => {
                Some(Self::Channel)
            }
            "encodePackFormatIDRef"
            | "decodePackFormatIDRef"
            | "inputPackFormatIDRef"
            | "outputPackFormatIDRef" => Some(Self::Pack),
            _ if name.ends_with("Ref") => {
                Self::ALL.into_iter().find(|kind| kind.names().reference == name)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names().element)
    }
}

coded_enum! {
    /// `typeLabel`, and as a name `typeDefinition`.
    pub enum Type {
        1 => DirectSpeakers "DirectSpeakers",
        2 => Matrix "Matrix",
        3 => Objects "Objects",
        4 => Hoa "HOA",
        5 => Binaural "Binaural",
    }
}

impl Type {
    pub(super) fn of_label(label: &str) -> Option<Self> {
        u16::from_str_radix(label, 16).ok().map(|code| Self::from_code(code.min(255).into()))
    }

    pub(crate) fn label(self) -> String {
        format!("{:04X}", self.code())
    }
}

/// Whether `id` is reserved for the common definitions: a format's id with a number up to 0FFF.
pub(super) fn is_common_id(id: &str) -> bool {
    matches!(id.as_bytes(), [b'A', b'P' | b'C' | b'S' | b'T', b'_', _, _, _, _, b'0', _, _, _, ..])
}
