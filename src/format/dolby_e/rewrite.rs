//! Changes the metadata block of a frame in place.

use bitvec::prelude::*;

use super::blocks::Blocks;
use super::metadata::Metadata;
use crate::base::bits::{Syntax, Traced, Writer};
use crate::error::error;
use crate::format::rdd6::{Frame, Overrides};
use crate::{Error, Result};

/// These describe the coded audio, have no field in Dolby E, or go on in the metadata extension.
const FIXED: [&str; 6] =
    ["frame_rate", "pitch_shift_code", "orig_id", "orig_addr", "compr_wd", "dyn_range_wd"];
/// A programme's character of text, and its `bandwidth_id`.
const TEXT_ENTRY_BITS: usize = 10;

/// `blocks` are those of `payload`, from the first on.
pub(super) fn rewrite(
    payload: &[u8],
    mut blocks: Blocks<'_>,
    overrides: &Overrides,
    number: u64,
) -> Result<(Vec<u8>, Vec<Error>)> {
    let (size, word_bits) = (blocks.metadata_size()?, blocks.word_bits as usize);
    let (old, _) = blocks.take("metadata", size)?;
    let metadata = Metadata::read(&mut Traced::new(&old, false))?;

    let (overrides, refused) = overrides.without(&FIXED);
    let mut faults = Vec::from_iter(
        refused.iter().map(|name| error!(Unsupported, "{name} cannot be changed in Dolby E")),
    );
    let mut frame = Frame::new(metadata.header, &metadata.programs);
    faults.extend(overrides.apply_each(&mut frame, number));

    let mut new = old.clone();
    let bits = new.view_bits_mut::<Msb0>();
    let (texts_at, programs_at) =
        (bits.len() - metadata.texts_from_end, bits.len() - metadata.programs_from_end);
    let count = metadata.header.essential.program_config.programs().count();
    for (index, character) in
        frame.dolby_e().iter().flat_map(|segment| &segment.description_text[..count]).enumerate()
    {
        bits[texts_at + index * TEXT_ENTRY_BITS..][..8].store_be(*character);
    }
    let mut writer = Writer::default();
    for id in 0..metadata.programs.len() as u8 {
        let mut program = frame.complete(id).copied().unwrap_or_default();
        writer.field("ac3_datarate", 5, &mut program.essential.data_rate)?;
        program.parameter_syntax(&mut writer)?;
    }
    let length = writer.length();
    bits[programs_at..][..length].copy_from_bitslice(&writer.finish().view_bits()[..length]);

    let changed: Vec<u8> = old.iter().zip(new).map(|(old, new)| old ^ new).collect();
    let crc_end = 8 * payload.len() - blocks.reader.remaining();
    let block = crc_end - (size + 1) * word_bits..crc_end - word_bits;
    let mut payload = payload.to_vec();
    let bits = payload.view_bits_mut::<Msb0>();
    bits[block.clone()] ^= &changed.view_bits::<Msb0>()[..block.len()];
    bits[crc_end - 16..crc_end] ^=
        blocks.change_of_crc(&changed, size).to_be_bytes().view_bits::<Msb0>();
    Ok((payload, faults))
}
