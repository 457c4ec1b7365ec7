//! The BER lengths of SMPTE ST 336 key-length-value coding.

use crate::Result;
use crate::error::{ensure, error};

/// Set in the first byte of a BER length whose other bits count the bytes that follow.
const LONG_FORM: u8 = 0x80;

/// The bytes of a key.
pub(crate) const KEY_BYTES: usize = 16;

/// How every SMPTE key starts.
pub(crate) const KEY_PREFIX: [u8; 4] = [0x06, 0x0e, 0x2b, 0x34];

/// Takes a length from the front of `bytes`.
pub(crate) fn take_length(bytes: &mut &[u8]) -> Result<u64> {
    let cut = || error!(Truncated, "a length is cut off");
    let first = *bytes.split_off_first().ok_or_else(cut)?;
    if first < LONG_FORM {
        return Ok(first.into());
    }
    let count = usize::from(first & !LONG_FORM);
    ensure!((1..=8).contains(&count), Malformed, "{first:#04x} does not start a length");
    let digits = bytes.split_off(..count).ok_or_else(cut)?;
    Ok(digits.iter().fold(0, |length, &digit| length << 8 | u64::from(digit)))
}

/// Appends a length in its shortest form.
pub(crate) fn put_length(length: u64, bytes: &mut Vec<u8>) {
    let digits = &length.to_be_bytes()[(length | 1).leading_zeros() as usize / 8..];
    if length >= u64::from(LONG_FORM) {
        bytes.push(LONG_FORM | digits.len() as u8);
    }
    bytes.extend(digits);
}
