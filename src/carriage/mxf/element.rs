//! The KLV elements of a file, and what their keys say.

use std::ops::Range;

use crate::Result;
use crate::base::klv::{self, KEY_BYTES, KEY_PREFIX};
use crate::error::{ensure, error};

/// A key, and a BER length of up to nine bytes.
pub(crate) const LONGEST_HEAD: u64 = KEY_BYTES as u64 + 9;
/// How the key of every partition starts. A run-in never has these bytes.
const PARTITION_PREFIX: [u8; 11] = [6, 0x0e, 0x2b, 0x34, 2, 5, 1, 1, 0x0d, 1, 2];
/// The bytes within which the first key ends.
pub(crate) const MAX_RUN_IN: u64 = (1 << 16) + KEY_BYTES as u64;

/// Where the first element of a file is, if it has one.
pub(crate) fn start_of(head: &[u8]) -> Option<u64> {
    if head.starts_with(&KEY_PREFIX) {
        return Some(0);
    }
    memchr::memmem::find(head, &PARTITION_PREFIX).map(|start| start as u64)
}

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub kind: Kind,
    /// Where the value is in the file, which may end before it does.
    pub value: Range<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Partition,
    /// The labels of the header's local tags.
    Primer,
    /// A set of the header, with the two bytes that say which.
    Set(u16),
    /// With the `TrackNumber` of its track.
    Essence([u8; 4]),
    EncryptedEssence,
    /// The content of a generic stream partition (ST 410).
    GenericStream,
    Other,
}

impl Element {
    /// Reads the key and the length that `head` starts with, which lies at `offset`.
    pub fn read(head: &[u8], offset: u64) -> Result<Self> {
        let read = || {
            let (&key, mut rest) =
                head.split_first_chunk().ok_or_else(|| error!(Truncated, "a key is cut off"))?;
            ensure!(
                head.starts_with(&KEY_PREFIX),
                Malformed,
                "no KLV key, so the rest is not read"
            );
            let length = klv::take_length(&mut rest)?;
            let start = offset + (head.len() - rest.len()) as u64;
            Ok(Self { kind: Kind::of(key), value: start..start.saturating_add(length) })
        };
        read().map_err(|error| error.at_byte(offset))
    }

    pub fn length(&self) -> u64 {
        self.value.end - self.value.start
    }
}

impl Kind {
    /// The eighth byte of a key is a version, and does not count.
    fn of(key: [u8; KEY_BYTES]) -> Self {
        match key {
            [_, _, _, _, 2, 5, 1, _, 0x0d, 1, 2, 1, 1, 2..=4, _, _] => Self::Partition,
            [_, _, _, _, 2, 5, 1, _, 0x0d, 1, 2, 1, 1, 5, _, _] => Self::Primer,
            [_, _, _, _, 2, 0x53, 1, _, 0x0d, 1, 1, 1, 1, 1, high, low] => {
                Self::Set(u16::from_be_bytes([high, low]))
            }
            [_, _, _, _, 1, 2, 1, _, 0x0d, 1, 3, 1, a, b, c, d]
            | [_, _, _, _, 1, 2, 1, _, 0x0e, 4, 3, 1, a, b, c, d] => Self::Essence([a, b, c, d]),
            [_, _, _, _, 2, 4, 1, _, 0x0d, 1, 3, 1, 2, 0x7e, ..] => Self::EncryptedEssence,
            [_, _, _, _, 1, 1, 1, _, 0x0d, 1, 5, ..] => Self::GenericStream,
            _ => Self::Other,
        }
    }
}
