//! The `chna` chunk of a BW64 file, which says what each track holds.

use crate::Result;
use crate::error::ensure;

const ENTRY_BYTES: usize = 40;

/// One entry of `chna`. A track may have several.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct TrackEntry {
    /// The track, from 1.
    pub track: u16,
    /// The `audioTrackUID`.
    pub uid: String,
    /// The id of a track format, or that of a channel with `_00`. It may be empty.
    pub format: String,
    /// The id of a pack. It may be empty.
    pub pack: String,
}

impl TrackEntry {
    /// The entries in the content of a `chna` chunk, without its spare slots.
    pub fn read_chunk(bytes: &[u8]) -> Result<Vec<Self>> {
        ensure!(bytes.len() >= 4, Truncated, "the chna chunk has no header");
        let text =
            |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_matches(['\0', ' ']).to_owned();
        let entry = |bytes: &[u8; ENTRY_BYTES]| Self {
            track: u16::from_le_bytes([bytes[0], bytes[1]]),
            uid: text(&bytes[2..14]),
            format: text(&bytes[14..28]),
            pack: text(&bytes[28..39]),
        };
        Ok(bytes[4..]
            .as_chunks()
            .0
            .iter()
            .take(u16::MAX.into())
            .map(entry)
            .filter(|entry| entry.track > 0)
            .collect())
    }

    /// The content of a `chna` chunk.
    pub fn write_chunk(entries: &[Self]) -> Vec<u8> {
        let tracks: std::collections::BTreeSet<_> =
            entries.iter().map(|entry| entry.track).collect();
        let mut bytes: Vec<_> = [tracks.len(), entries.len()]
            .into_iter()
            .flat_map(|count| (count as u16).to_le_bytes())
            .collect();
        for entry in entries {
            bytes.extend(entry.track.to_le_bytes());
            for (text, width) in
                [(&entry.uid, 12), (&entry.format, 14), (&entry.pack, 11), (&String::new(), 1)]
            {
                bytes.extend(text.bytes().chain(std::iter::repeat(0)).take(width));
            }
        }
        bytes
    }
}
