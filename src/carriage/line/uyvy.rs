//! UYVY in GStreamer's form: each byte is the low eight bits of a word.

use super::blanking::{CHROMA_BLANKING, LUMA_BLANKING};
use super::window::Window;

/// Unpacks `row` if it has a byte of a flag.
pub(super) fn unpack_flagged(row: &[u8], luma: &mut [u16], chroma: &mut [u16]) -> Option<Window> {
    let last = memchr::memrchr(0xff, row)?;
    let pixels = row.as_chunks::<2>().0;
    for ((pixel, luma), chroma) in pixels.iter().zip(luma).zip(chroma) {
        [*chroma, *luma] = pixel.map(u16::from);
    }
    Some(Window {
        start: 0,
        flags_end: pixels.len().min(last / 2 + 1),
        end: pixels.len(),
        has_chroma: true,
    })
}

/// Writes the samples, and blanking after them.
pub(super) fn pack(luma: &[u16], chroma: &[u16], row: &mut [u8]) {
    let pixels = row.as_chunks_mut::<2>().0;
    pixels.fill([CHROMA_BLANKING, LUMA_BLANKING].map(|level| (level >> 2) as u8));
    for ((pixel, &luma), &chroma) in pixels.iter_mut().zip(luma).zip(chroma) {
        *pixel = [chroma as u8, luma as u8];
    }
}
