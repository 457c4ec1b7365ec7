//! Synthetic Dolby E: 16-bit words, configuration 5.1, metadata and no audio.

use bitvec::prelude::*;

/// The bytes of one sample of stereo S24LE.
pub const SAMPLE_BYTES: usize = 6;
const METADATA_BYTES: usize = 62;
/// The burst's preamble, and the sync word of Dolby E.
const START: [u8; 10] = [0xf8, 0x72, 0x4e, 0x1f, 0, 28, 0x02, 0x10, 0x07, 0x8e];
static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_UMTS);

/// One frame in `samples` of stereo S24LE.
pub fn frame(count: u64, rate_code: u64, dialnorm: u64, samples: usize) -> Vec<u8> {
    // Widths and values.
    let header = [(4, 0), (10, 31), (6, 11), (4, rate_code), (4, rate_code), (16, count)];
    let timecode_and_reserved = [(16, 0x3f), (56, 0), (60, 0), (16, 0), (10, 0)];
    let gains = [(25, 0x3c0 << 10 | 0x3c0); 6];
    let ac3 = [(4, 1), (12, 121), (5, 31), (3, 0), (3, 7), (6, 0), (1, 1), (5, dialnorm)];

    let mut metadata = [0u8; METADATA_BYTES];
    let mut position = 0;
    for &(width, code) in header.iter().chain(&timecode_and_reserved).chain(&gains).chain(&ac3) {
        metadata.view_bits_mut::<Msb0>()[position..position + width].store_be::<u64>(code);
        position += width;
    }
    let words = [&START[..], &metadata, &CRC.checksum(&metadata).to_be_bytes()].concat();
    let mut audio = vec![0; SAMPLE_BYTES * samples];
    for (sample, word) in audio.chunks_mut(3).zip(words.chunks(2)) {
        sample.copy_from_slice(&[0, word[1], word[0]]);
    }
    audio
}
