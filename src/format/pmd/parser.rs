//! Finds sets in a stream of KLV.

use memchr::memmem;

use super::Key;
use super::set::MAX_SET;
use crate::base::klv;
use crate::error::error;
use crate::{ErrorKind, Result};

/// A push parser that yields the bytes of each PMD set, and passes over fill and other KLV.
#[derive(Debug, Default)]
pub struct Parser {
    buffer: Vec<u8>,
    start: usize,
    /// The stream position of `buffer[0]`.
    offset: u64,
    ended: bool,
}

impl Parser {
    /// Adds bytes. Call [`Self::pop`] until it returns `None` before adding more.
    pub fn push(&mut self, bytes: &[u8]) {
        self.offset += self.buffer.drain(..std::mem::take(&mut self.start)).len() as u64;
        self.buffer.extend_from_slice(bytes);
        self.ended = false;
    }

    /// Says that the bytes so far will not be continued, so that a cut set is reported.
    pub fn end(&mut self) {
        self.ended = true;
    }

    /// The bytes of the next set, not yet checked, or why the next cannot be had.
    pub fn pop(&mut self) -> Option<Result<Vec<u8>>> {
        let rest = &self.buffer[self.start..];
        let Some(found) = find_key(rest) else {
            self.start += rest.len().saturating_sub(klv::KEY_BYTES - 1);
            return None;
        };
        self.start += found;
        let bytes = &rest[found..];
        let mut value = &bytes[klv::KEY_BYTES..];
        let fault = match klv::take_length(&mut value) {
            Ok(length) if length > MAX_SET as u64 => {
                error!(Limit, "the set has {length} bytes, over {MAX_SET}")
            }
            Ok(length) => {
                // A damaged length must not swallow the sets after it.
                let next_key = find_key(&value[..value.len().min(length as usize)]);
                match next_key {
                    None if value.len() >= length as usize => {
                        let size = bytes.len() - value.len() + length as usize;
                        // The next key may have begun in the last bytes of a set that was cut.
                        self.start += size - (klv::KEY_BYTES - 1);
                        return Some(Ok(bytes[..size].to_vec()));
                    }
                    None if !self.ended => return None,
                    _ => error!(
                        Truncated,
                        "the set has {} of its {length} bytes",
                        next_key.unwrap_or(value.len())
                    ),
                }
            }
            Err(error) if error.kind() == ErrorKind::Truncated && !self.ended => return None,
            Err(error) => error,
        };
        let place = self.offset + self.start as u64;
        self.start += 1;
        Some(Err(fault.at_byte(place)))
    }
}

fn find_key(bytes: &[u8]) -> Option<usize> {
    memmem::find_iter(bytes, &klv::KEY_PREFIX).find(|&at| Key::at_start_of(&bytes[at..]).is_some())
}
