//! The blocks of a frame, each with a CRC word and perhaps a key.

use bitvec::prelude::*;

use crate::Result;
use crate::base::bits::{Reader, Writer};
use crate::error::ensure;

/// Polynomial 0x8005, from zero, not reflected.
const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_UMTS);

pub(super) struct Blocks<'a> {
    pub reader: Reader<'a>,
    pub word_bits: u32,
    pub is_keyed: bool,
}

impl Blocks<'_> {
    fn key(&self, reader: &mut Reader<'_>) -> Result<u32> {
        if self.is_keyed { reader.read("key", self.word_bits) } else { Ok(0) }
    }

    pub fn metadata_size(&self) -> Result<usize> {
        let mut ahead = self.reader.clone();
        let first =
            self.key(&mut ahead)? ^ ahead.read::<u32>("metadata_segment_size", self.word_bits)?;
        Ok((first >> (self.word_bits - 14) & 0x3ff) as usize)
    }

    pub fn skip_audio(&mut self, words: usize) -> Result<()> {
        let framing = 2 * (1 + usize::from(self.is_keyed));
        self.reader.skip("the audio", (words + framing) * self.word_bits as usize)
    }

    /// A block of `size` words without its key, and its CRC word.
    pub fn take(&mut self, name: &'static str, size: usize) -> Result<(Vec<u8>, u32)> {
        let mut reader = self.reader.clone();
        let key = self.key(&mut reader)?;
        let words =
            (0..size).map(|_| reader.read(name, self.word_bits)).collect::<Result<Vec<u32>>>()?;
        let crc: u32 = reader.read("the CRC", self.word_bits)?;
        self.reader = reader;

        // Whether the key hides the CRC word, and whether the CRC covers hidden words, is unknown.
        let passes = |(word_key, crc_key): (u32, u32)| {
            CRC.checksum(
                &self.pack(words.iter().map(|word| word ^ word_key).chain([crc ^ crc_key])),
            ) == 0
        };
        let is_intact = [(0, 0), (key, key), (key, 0)].into_iter().any(passes);
        ensure!(is_intact, Checksum, "the Dolby E {name} fails its CRC");
        Ok((self.pack(words.iter().map(|word| word ^ key)), crc))
    }

    /// The bits of the CRC word that change with those `changed` in a block of `size` words. A key
    /// makes no difference to that.
    pub fn change_of_crc(&self, changed: &[u8], size: usize) -> u16 {
        // The CRC is in the low 16 bits of its word, and covers the bits above them.
        let (length, above) = (size * self.word_bits as usize, self.word_bits - 16);
        let mut covered = Writer::default();
        covered.put((8 - (length as u32 + above) % 8) % 8, 0);
        for bit in &changed.view_bits::<Msb0>()[..length] {
            covered.put(1, (*bit).into());
        }
        covered.put(above, 0);
        CRC.checksum(&covered.finish())
    }

    /// Zero bits after the last word leave a CRC of zero as it is.
    fn pack(&self, words: impl Iterator<Item = u32>) -> Vec<u8> {
        let mut writer = Writer::default();
        for word in words {
            writer.put(self.word_bits, word.into());
        }
        writer.finish()
    }
}
