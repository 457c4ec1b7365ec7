//! The tracks of a container, as reports list them.

use std::fmt;

use serde::Serialize;

use super::stream_id::StreamId;

#[derive(Debug, Clone, Serialize)]
pub(super) struct Track {
    #[serde(flatten)]
    pub id: StreamId,
    /// What it holds, in words.
    pub content: String,
    #[serde(rename = "not_searched", skip_serializing_if = "Option::is_none")]
    pub skipped: Option<Reason>,
}

/// Why a track is not searched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Reason {
    Video,
    /// Timecode, subtitles and the like.
    Unrelated,
    Coded,
    Float,
    Encrypted,
    /// The header lists it, and the file has none of it.
    Absent,
    Unknown,
}

impl Track {
    pub fn searched(id: StreamId, content: impl fmt::Display) -> Self {
        Self { id, content: content.to_string(), skipped: None }
    }

    pub fn skipped(id: StreamId, content: impl fmt::Display, reason: Reason) -> Self {
        Self { skipped: Some(reason), ..Self::searched(id, content) }
    }

    /// Whether it was not searched, and could hold audio metadata for all that is known.
    pub fn may_hide_metadata(&self) -> bool {
        !matches!(self.skipped, None | Some(Reason::Video | Reason::Unrelated))
    }
}

impl fmt::Display for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "track {}", self.id.track.unwrap_or(1))?;
        let address = StreamId { track: None, ..self.id };
        if address != StreamId::default() {
            write!(f, " ({address})")?;
        }
        write!(f, ": {}", self.content)?;
        f.write_str(match self.skipped {
            None => "",
            Some(Reason::Video | Reason::Unrelated) => ", not searched",
            Some(Reason::Coded) => ", not searched, since the audio is coded",
            Some(Reason::Float) => ", not searched, since float samples cannot carry bursts",
            Some(Reason::Encrypted) => ", not searched, since it is encrypted",
            Some(Reason::Absent) => ", not searched, since its essence is not in the file",
            Some(Reason::Unknown) => ", not searched, since its format is unknown",
        })
    }
}
