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
    partial: Option<String>,
    nuls: u8,
}

impl Assembler {
    pub fn push(&mut self, character: u8) {
        self.nuls = if character == NUL { self.nuls.saturating_add(1) } else { 0 };
        match (character, &mut self.partial) {
            (NUL, _) if self.nuls >= NULS_TO_FORGET => *self = Self::default(),
            (STX, _) => self.partial = Some(String::new()),
            (ETX, Some(whole)) => {
                self.text = (!whole.is_empty()).then(|| whole.as_str().into());
                self.partial = None;
            }
            (b' '..=b'~', Some(partial)) if partial.len() < MAX_LENGTH => {
                partial.push(character.into());
            }
            (b' '..=b'~', _) => self.partial = None,
            _ => {}
        }
    }

    /// Gives up the text in progress, which has lost characters.
    pub fn interrupt(&mut self) {
        self.partial = None;
    }
}
