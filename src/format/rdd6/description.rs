//! Description text, which travels one character a frame between STX and ETX (6.1.2).

use std::sync::Arc;

use crate::Result;
use crate::base::text;
use crate::error::ensure;

const NUL: u8 = 0x00;
const STX: u8 = 0x02;
const ETX: u8 = 0x03;

/// The longest text, which takes ten seconds to send.
pub(crate) const MAX_LENGTH: usize = 256;

/// After this many NULs in a row, about two seconds, the source has no text any more.
const NULS_TO_FORGET: u8 = 50;

pub(super) fn is_legal(character: u8) -> bool {
    matches!(character, NUL | STX | ETX | b' '..=b'~')
}

/// Checks that a text can be sent.
pub(super) fn check(description: &str) -> Result<String> {
    ensure!(
        description.bytes().all(|byte| matches!(byte, b' '..=b'~')),
        Unsupported,
        "{} has characters other than printable ASCII",
        text::quoted(description)
    );
    ensure!(description.len() <= MAX_LENGTH, Limit, "longer than {MAX_LENGTH} characters");
    Ok(description.to_owned())
}

/// The character that frame number `frame` carries when `description` repeats without a pause.
pub(super) fn spell(description: &str, frame: u64) -> u8 {
    match (frame % (description.len() as u64 + 2)) as usize {
        _ if description.is_empty() => NUL,
        0 => STX,
        index => description.as_bytes().get(index - 1).copied().unwrap_or(ETX),
    }
}

/// Collects one programme's text.
#[derive(Debug, Default)]
pub(super) struct Assembler {
    pub text: Option<Arc<str>>,
    /// The characters since STX, if `is_spelling`.
    partial: String,
    is_spelling: bool,
    nuls: u8,
}

impl Assembler {
    /// Returns whether the text has changed.
    pub fn push(&mut self, character: u8) -> bool {
        self.nuls = if character == NUL { self.nuls.saturating_add(1) } else { 0 };
        match character {
            NUL if self.nuls >= NULS_TO_FORGET => return std::mem::take(self).text.is_some(),
            STX => {
                self.partial.clear();
                self.is_spelling = true;
            }
            ETX if self.is_spelling => {
                self.is_spelling = false;
                if self.text.as_deref().unwrap_or("") != self.partial {
                    self.text = (!self.partial.is_empty()).then(|| self.partial.as_str().into());
                    return true;
                }
            }
            b' '..=b'~' if self.is_spelling && self.partial.len() < MAX_LENGTH => {
                self.partial.push(character.into());
            }
            b' '..=b'~' => self.is_spelling = false,
            _ => {}
        }
        false
    }

    /// Gives up the text in progress, which has lost characters.
    pub fn interrupt(&mut self) {
        self.is_spelling = false;
    }
}
