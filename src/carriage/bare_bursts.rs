//! ST 337 bursts without audio around them, as Dolby's `.dde` files hold them.

use super::pcm::{Encoding, Layout};
use super::st337::Scanner;

/// Each word is at the top of 32 little-endian bits.
pub(crate) const LAYOUT: Layout =
    Layout { encoding: Encoding::S32, is_big_endian: false, channels: 1 };

/// The four words that start a burst.
const PREAMBLE_BYTES: usize = 16;

/// Whether `head` starts with a burst.
pub(crate) fn recognises(head: &[u8]) -> bool {
    let mut has_burst = false;
    let preamble = &head[..head.len().min(PREAMBLE_BYTES)];
    Scanner::new(LAYOUT, &[]).push(preamble, |_| {
        has_burst = true;
        true
    });
    has_burst
}
