//! ISO 639 language codes.

use std::fmt;
use std::str::FromStr;

use crate::base::bits::Code;
use crate::base::text;
use crate::error::ensure;
use crate::{Error, Result};

const NO_LETTER: u8 = b'a' - 1;

/// An ISO 639 code of two or three lower-case letters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Language([u8; 3]);

impl Language {
    /// `und`.
    pub const UNDETERMINED: Self = Self(*b"und");

    /// The code.
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap_or_default().trim_end_matches(char::from(NO_LETTER))
    }

    /// Whether it is two or three letters, which a code from the wire need not be.
    pub fn is_well_formed(&self) -> bool {
        self.as_str().parse::<Self>().is_ok()
    }
}

/// Five bits a letter, from 1 for `a` (RDD 49, table 1).
impl Code for Language {
    fn from_code(code: u64) -> Self {
        Self([10, 5, 0].map(|shift| NO_LETTER + (code >> shift & 31) as u8))
    }

    fn code(self) -> u64 {
        self.0.iter().fold(0, |code, letter| code << 5 | u64::from(letter - NO_LETTER))
    }
}

impl Default for Language {
    fn default() -> Self {
        Self::UNDETERMINED
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(code: &str) -> Result<Self> {
        ensure!(
            matches!(code.len(), 2 | 3) && code.bytes().all(|byte| byte.is_ascii_alphabetic()),
            Malformed,
            "{} is not an ISO 639 code of two or three letters",
            text::quoted(code)
        );
        let mut letters = [NO_LETTER; 3];
        letters[..code.len()].copy_from_slice(code.as_bytes());
        letters.make_ascii_lowercase();
        Ok(Self(letters))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl serde::Serialize for Language {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}
