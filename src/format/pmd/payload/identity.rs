//! Identity and timing (5.13).

use std::fmt;

use super::entry::Entry;
use super::loudness::extended_version;
use crate::Result;
use crate::base::bits::Syntax;
use crate::base::text;
use crate::error::{ensure, error};

/// Which content this is, and how far it has run.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// `version`, with its extension added.
    pub version: u8,
    /// The content.
    pub content: Option<ContentId>,
    /// The channel that distributes it.
    pub distribution: Option<DistributionId>,
    /// In ticks of 1/240000 s, wrapping at 2^35.
    pub timestamp: u64,
    /// Samples from the timestamp until this is valid.
    pub offset: Option<u16>,
    /// Samples for which it is.
    pub validity: Option<u16>,
    /// From 1 to 256 bytes of the user's.
    pub user_data: Option<Vec<u8>>,
    /// From 1 to 256 bytes that the standard does not define.
    pub extension: Option<Vec<u8>>,
}

impl Identity {
    pub(in crate::format::pmd) const TIMESTAMP_BITS: u32 = 35;

    /// The timestamp in seconds.
    pub fn seconds(&self) -> f64 {
        self.timestamp as f64 / 240_000.0
    }

    /// Moves the timestamp on.
    pub fn advance(&mut self, ticks: u64) {
        self.timestamp = self.timestamp.wrapping_add(ticks) % (1 << Self::TIMESTAMP_BITS);
    }
}

impl Entry for Identity {
    // Dolby's reader reckons the payload three bits longer, and refuses a shorter one.
    const EXTRA_BITS: u32 = 3;

    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        extended_version(s, "version", &mut self.version)?;
        s.optional("b_content_id", &mut self.content, |s, id| {
            s.field("content_id_type", 5, &mut id.kind)?;
            sized(s, "content_id_size_minus1", 5, "content_id", &mut id.bytes)
        })?;
        s.optional("b_distribution_id", &mut self.distribution, |s, id| {
            s.field("distribution_id_type", 3, &mut id.kind)?;
            sized(s, "distribution_id_size_minus1", 4, "distribution_id", &mut id.bytes)
        })?;
        s.field("timestamp", Self::TIMESTAMP_BITS, &mut self.timestamp)?;
        s.optional_field("b_offset", "offset", 11, &mut self.offset)?;
        s.optional_field("b_validity_duration", "validity_duration", 11, &mut self.validity)?;
        s.optional("b_user_data", &mut self.user_data, |s, bytes| {
            sized(s, "user_data_size_minus1", 8, "user_data", bytes)
        })?;
        s.optional("b_extension", &mut self.extension, |s, bytes| {
            sized(s, "extension_size_minus1", 8, "extension_data", bytes)
        })
    }
}

fn sized(
    s: &mut impl Syntax,
    size: &'static str,
    width: u32,
    name: &'static str,
    bytes: &mut Vec<u8>,
) -> Result<()> {
    let mut size_minus1 = bytes.len().saturating_sub(1);
    s.field(size, width, &mut size_minus1)?;
    s.bytes(name, size_minus1 + 1, bytes)
}

/// A content identifier, displayed in the usual form of its type (table 27).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ContentId {
    /// `content_id_type`.
    pub kind: u8,
    /// From 1 to 32 bytes.
    pub bytes: Vec<u8>,
}

const UUID: u8 = 0;
const EIDR: u8 = 1;
const AD_ID: u8 = 2;

impl ContentId {
    /// From text like `3f2b8c1e-5a47-4d09-9b6e-0c7d21e8a5f4`.
    pub fn uuid(written: &str) -> Result<Self> {
        let digits = written.trim_start_matches("urn:uuid:").replace(['-', '{', '}'], "");
        let bytes = hex::decode(digits).ok().filter(|bytes| bytes.len() == 16);
        Ok(Self {
            kind: UUID,
            bytes: bytes
                .ok_or_else(|| error!(Malformed, "{} is not a UUID", text::quoted(written)))?,
        })
    }

    /// From text like `10.5240/1A2B-3C4D-5E6F-7081-92A3-K`. The check character is not sent.
    pub fn eidr(written: &str) -> Result<Self> {
        let parse = || {
            let (prefix, suffix) =
                written.strip_prefix("10.").unwrap_or(written).split_once('/')?;
            let digits = suffix.replace('-', "");
            let suffix = hex::decode(digits.get(..20).filter(|_| digits.len() <= 21)?).ok()?;
            Some([&prefix.parse::<u16>().ok()?.to_be_bytes()[..], &suffix].concat())
        };
        Ok(Self {
            kind: EIDR,
            bytes: parse()
                .ok_or_else(|| error!(Malformed, "{} is not an EIDR", text::quoted(written)))?,
        })
    }

    /// From 11 letters and digits. A twelfth, `H` or `D`, is dropped, as Dolby's tools drop it.
    pub fn ad_id(written: &str) -> Result<Self> {
        let is_code = matches!(written.len(), 11 | 12)
            && written.bytes().all(|byte| byte.is_ascii_alphanumeric());
        ensure!(is_code, Malformed, "{} is not an Ad-ID", text::quoted(written));
        Ok(Self { kind: AD_ID, bytes: written.as_bytes()[..11].to_vec() })
    }

    /// `UUID`, `EIDR` or `Ad-ID`, if the identifier has the form of its type.
    pub fn scheme(&self) -> Option<&'static str> {
        match (self.kind, self.bytes.len()) {
            (UUID, 16) => Some("UUID"),
            (EIDR, 12) => Some("EIDR"),
            (AD_ID, 11 | 12) if self.bytes.iter().all(u8::is_ascii_alphanumeric) => Some("Ad-ID"),
            _ => None,
        }
    }
}

impl fmt::Display for ContentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = &self.bytes;
        match self.scheme().map(|_| self.kind) {
            Some(UUID) => {
                let groups =
                    [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex::encode(&bytes[group]));
                f.write_str(&groups.join("-"))
            }
            Some(EIDR) => {
                let groups = text::join(bytes[2..].chunks(2).map(hex::encode_upper), "-");
                write!(
                    f,
                    "10.{}/{groups}-{}",
                    u16::from_be_bytes([bytes[0], bytes[1]]),
                    check_character(&bytes[2..])
                )
            }
            Some(_) => write!(f, "{}", bytes.escape_ascii()),
            None => write!(f, "type {}: {}", self.kind, hex::encode(bytes)),
        }
    }
}

/// ISO 7064 MOD 37,36 over the hexadecimal digits.
fn check_character(bytes: &[u8]) -> char {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let product =
        digits.fold(36, |product, digit| 2 * ((product + u32::from(digit) + 35) % 36 + 1) % 37);
    char::from_digit((37 - product) % 36, 36).unwrap_or('0').to_ascii_uppercase()
}

/// A distribution channel's identifier (table 28).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DistributionId {
    /// `distribution_id_type`.
    pub kind: u8,
    /// From 1 to 16 bytes.
    pub bytes: Vec<u8>,
}

impl DistributionId {
    /// An ATSC 3.0 broadcast stream id, with the major and minor channel numbers of ten bits.
    pub fn from_atsc3([stream, major, minor]: [u16; 3]) -> Self {
        let bits = u64::from(stream) << 24
            | 0xf << 20
            | u64::from(major & 0x3ff) << 10
            | u64::from(minor & 0x3ff);
        Self { kind: 0, bytes: bits.to_be_bytes()[3..].to_vec() }
    }

    /// The reverse of [`Self::from_atsc3`].
    pub fn atsc3(&self) -> Option<[u16; 3]> {
        let bits = self.bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let numbers = [(bits >> 24) as u16, (bits >> 10 & 0x3ff) as u16, (bits & 0x3ff) as u16];
        (Self::from_atsc3(numbers) == *self).then_some(numbers)
    }
}

impl fmt::Display for DistributionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.atsc3() {
            Some([stream, major, minor]) => {
                write!(f, "ATSC 3.0 BSID {stream} channel {major}.{minor}")
            }
            None => write!(f, "type {}: {}", self.kind, hex::encode(&self.bytes)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_are_shown_in_their_usual_forms() {
        let uuid = "3f2b8c1e-5a47-4d09-9b6e-0c7d21e8a5f4";
        assert_eq!(ContentId::uuid(uuid).unwrap().to_string(), uuid);
        assert_eq!(
            ContentId::eidr("5240/7791-8534-2c23-9030-8610-").unwrap().to_string(),
            "10.5240/7791-8534-2C23-9030-8610-5"
        );
        assert_eq!(ContentId::ad_id("ABCD0001000H").unwrap().to_string(), "ABCD0001000");
        let channel = DistributionId::from_atsc3([4660, 27, 3]);
        assert_eq!(
            (hex::encode(&channel.bytes).as_str(), channel.atsc3()),
            ("1234f06c03", Some([4660, 27, 3]))
        );
    }
}
