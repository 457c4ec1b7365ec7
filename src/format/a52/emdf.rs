//! EMDF containers, which lie at any bit among the audio blocks and have keyed protection words.
//!
//! The key is not published, and neither is whether the words cover the header. So a stream that
//! has such containers is edited only if the user insists.

use crate::Result;
use crate::base::bit_finder::BitFinder;
use crate::base::bits::Reader;
use crate::error::ensure;

const SYNC_WORD: u16 = 0x5838;
/// The sync word and the length.
const HEADER_BYTES: usize = 4;
/// `skiple` and `skipl`, which come before a container in an audio block.
const SKIP_HEADER_BITS: usize = 10;
/// The bits of each of the two protection words, by its code.
const PROTECTION_BITS: [usize; 4] = [0, 8, 32, 128];
static SYNC: BitFinder = BitFinder::new(SYNC_WORD);

/// Whether `frame` has a container. One frame in five has the sync word by chance, so all of the
/// container's structure must be right.
pub(super) fn is_in(frame: &[u8]) -> bool {
    let mut is_found = false;
    SYNC.find_all(frame, |bit| is_found = is_found || read_container(frame, bit).is_ok());
    is_found
}

/// Fails unless the sync word at the bit `start` begins a container.
#[cold]
fn read_container(frame: &[u8], start: usize) -> Result<()> {
    /// Of the last byte before `crc2`, the bit that announces auxiliary data.
    const AUXDATAE: u8 = 0x02;

    let mut reader = Reader::new(frame);
    ensure!(start >= SKIP_HEADER_BITS, Malformed, "within syncinfo");
    reader.skip("audio", start - SKIP_HEADER_BITS)?;
    let is_skipped: bool = reader.read("skiple", 1)?;
    let skipped_bytes: usize = reader.read("skipl", 9)?;
    reader.skip("emdf_sync", 16)?;
    let length: usize = reader.read("emdf_container_length", 16)?;
    let is_in_skip_field = is_skipped && skipped_bytes >= HEADER_BYTES + length;
    ensure!(is_in_skip_field || frame[frame.len() - 3] & AUXDATAE != 0, Malformed, "within audio");

    let mut container = reader.take("emdf_container", 8 * length)?;
    ensure!(container.read::<u8>("emdf_version", 2)? == 0, Unsupported, "another version");
    escaped(&mut container, "key_id", 3)?;
    let mut payloads = 0;
    while escaped(&mut container, "emdf_payload_id", 5)? != 0 {
        skip_payload(&mut container)?;
        payloads += 1;
    }
    let primary = PROTECTION_BITS[container.read::<usize>("protection_length_primary", 2)?];
    let secondary = PROTECTION_BITS[container.read::<usize>("protection_length_secondary", 2)?];
    container.skip("protection_bits", primary + secondary)?;
    ensure!(payloads > 0 && primary > 0 && container.remaining() < 8, Malformed, "no container");
    Ok(())
}

fn skip_payload(reader: &mut Reader<'_>) -> Result<()> {
    let has_offset: bool = reader.read("smploffste", 1)?;
    if has_offset {
        reader.skip("smploffst", 12)?;
    }
    if reader.read("duratione", 1)? {
        variable_bits(reader, 11)?;
    }
    if reader.read("groupide", 1)? {
        variable_bits(reader, 2)?;
    }
    if reader.read("codecdatae", 1)? {
        reader.skip("codecdata", 8)?;
    }
    if !reader.read::<bool>("discard_unknown_payload", 1)? {
        let is_aligned = !has_offset && reader.read("payload_frame_aligned", 1)?;
        if is_aligned {
            reader.skip("create_duplicate and remove_duplicate", 2)?;
        }
        if has_offset || is_aligned {
            reader.skip("priority and proc_allowed", 7)?;
        }
    }
    let bytes = variable_bits(reader, 8)?;
    reader.skip("emdf_payload_bytes", bytes.saturating_mul(8))
}

/// A number whose highest code says that more is to be added.
fn escaped(reader: &mut Reader<'_>, name: &'static str, width: u32) -> Result<usize> {
    let first: usize = reader.read(name, width)?;
    let more = if first == (1 << width) - 1 { variable_bits(reader, width)? } else { 0 };
    Ok(first.saturating_add(more))
}

fn variable_bits(reader: &mut Reader<'_>, width: u32) -> Result<usize> {
    let mut value = 0usize;
    loop {
        value = value.saturating_add(reader.read("variable_bits", width)?);
        if !reader.read::<bool>("read_more", 1)? {
            return Ok(value);
        }
        value = value.saturating_add(1).saturating_mul(1 << width);
    }
}
