//! The metadata of a Dolby E frame, as RDD 6. The audio is not decoded.
//!
//! A frame is a sync word and then blocks, each ending in a CRC word: metadata, two of audio,
//! metadata extension, and more that are not read.

mod blocks;
mod metadata;
mod rewrite;
#[cfg(test)]
mod tests;

use self::blocks::Blocks;
use self::metadata::Metadata;
use super::rdd6::{self, Overrides};
use crate::base::bits::{Fields, Reader, Traced};
use crate::error::ensure;
use crate::{Error, Result};

/// For 16, 20 and 24-bit words. The low bit says that each block starts with a key.
const SYNC_WORDS: [(u32, u32); 3] = [(16, 0x078e), (20, 0x0788e), (24, 0x07888e)];

/// Whether the payload of a burst starts as Dolby E does.
pub fn is_frame(payload: &[u8], word_bits: u32) -> bool {
    let sync = Reader::new(payload).read::<u32>("sync word", word_bits.min(32));
    sync.is_ok_and(|sync| SYNC_WORDS.contains(&(word_bits, sync & !1)))
}

/// The RDD 6 frame for a burst's payload, whose metadata blocks must pass their CRCs.
///
/// RDD 6 has no rate above 30 fps, so at those only every second frame gives one.
pub fn to_rdd6(payload: &[u8], word_bits: u32) -> Result<Option<rdd6::Frame>> {
    decode(payload, word_bits, false).map(|(frame, _)| frame)
}

/// Every raw code of the two metadata blocks.
pub(crate) fn list(payload: &[u8], word_bits: u32) -> Result<Fields> {
    decode(payload, word_bits, true).map(|(_, fields)| fields)
}

/// The payload with `overrides` made to its metadata, and a fault for each that was not. `number`
/// counts the stream's frames.
pub(crate) fn rewrite(
    payload: &[u8],
    word_bits: u32,
    overrides: &Overrides,
    number: u64,
) -> Result<(Vec<u8>, Vec<Error>)> {
    rewrite::rewrite(payload, blocks_of(payload, word_bits)?, overrides, number)
}

fn blocks_of(payload: &[u8], word_bits: u32) -> Result<Blocks<'_>> {
    ensure!(is_frame(payload, word_bits), Malformed, "no Dolby E sync word");
    let mut reader = Reader::new(payload);
    let is_keyed = reader.read::<u32>("sync word", word_bits)? & 1 == 1;
    Ok(Blocks { reader, word_bits, is_keyed })
}

fn decode(
    payload: &[u8],
    word_bits: u32,
    is_listing: bool,
) -> Result<(Option<rdd6::Frame>, Fields)> {
    let mut blocks = blocks_of(payload, word_bits)?;

    let (block, crc) = blocks.take("metadata", blocks.metadata_size()?)?;
    let mut trace = Traced::new(&block, is_listing);
    trace.note("payload_words", 8 * payload.len() / word_bits as usize);
    trace.note("key_present", u8::from(blocks.is_keyed));
    let mut metadata = Metadata::read(&mut trace)?;
    trace.note("metadata_crc", crc);

    if metadata.extension_words == 0 {
        return Ok((metadata.into_rdd6(), trace.finish()));
    }
    blocks.skip_audio(metadata.audio_words)?;
    let (extension, extension_crc) = blocks.take("metadata extension", metadata.extension_words)?;
    let mut trace = trace.continue_with(&extension);
    metadata.read_extension(&mut trace)?;
    trace.note("metadata_extension_crc", extension_crc);
    Ok((metadata.into_rdd6(), trace.finish()))
}
