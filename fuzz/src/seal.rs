//! Puts checksums right, which a fuzzer cannot do by chance. The product checks them as ever.
//!
//! Each function looks for its format anywhere in the bytes, so it works inside containers too.

use bitvec::prelude::*;
use crc::{CRC_16_UMTS, CRC_32_MPEG_2, Crc};
use gstaudiometa::format::{a52, pmd};
use memchr::memmem;

static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_UMTS);
static CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_MPEG_2);

fn places_of(pattern: &[u8], bytes: &[u8]) -> Vec<usize> {
    memmem::find_iter(bytes, pattern).collect()
}

/// Makes the last of `bytes` bring their sum to zero.
fn end_in_checksum(bytes: &mut [u8]) {
    if let Some((checksum, covered)) = bytes.split_last_mut() {
        *checksum = covered.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte));
    }
}

fn end_in_crc_32(bytes: &mut [u8]) {
    if let Some((covered, crc)) = bytes.split_last_chunk_mut() {
        *crc = CRC_32.checksum(covered).to_be_bytes();
    }
}

/// Everything that a container may have in one piece.
pub fn container(bytes: &mut [u8]) {
    rdd6(bytes);
    pmd(bytes);
    ac3(bytes);
    tables(bytes);
}

/// The data segments of RDD 6.
pub fn rdd6(bytes: &mut [u8]) {
    const SYNC_WORDS: [[u8; 2]; 2] = [[0xcf, 0xfc], [0x3f, 0xf3]];
    /// The sync word and the sync segment.
    const SUBFRAME_HEADER_BYTES: usize = 9;
    /// What a size of zero stands for.
    const MAX_PAYLOAD: usize = 256;
    for start in SYNC_WORDS.map(|word| places_of(&word, bytes)).concat() {
        let mut at = start + SUBFRAME_HEADER_BYTES;
        while let Some(&[1..=u8::MAX, size]) = bytes.get(at..at + 2) {
            let size = if size == 0 { MAX_PAYLOAD } else { size.into() };
            let end = at + 2 + size + 1;
            let Some(after_id) = bytes.get_mut(at + 1..end) else { break };
            end_in_checksum(after_id);
            at = end;
        }
    }
}

/// The PMD sets that end in a CRC item.
pub fn pmd(bytes: &mut [u8]) {
    const LONG_FORM: u8 = 0x80;
    for key in [pmd::Key::Smpte.bytes(), pmd::Key::Dolby.bytes()] {
        for start in places_of(&key, bytes) {
            let Some((&mut first, mut rest)) = bytes[start + key.len()..].split_first_mut() else {
                continue;
            };
            let mut length = usize::from(first);
            if first >= LONG_FORM {
                let Some(digits) = rest.split_off_mut(..usize::from(first - LONG_FORM)) else {
                    continue;
                };
                length = digits.iter().fold(0, |length, &digit| length << 8 | usize::from(digit));
            }
            // The CRC item has tag 3 and length 4.
            if let Some(value @ [.., 3, 4, _, _, _, _]) = rest.get_mut(..length) {
                end_in_crc_32(value);
            }
        }
    }
}

/// Syncframes of AC-3 and E-AC-3, in either byte order.
pub fn ac3(bytes: &mut [u8]) {
    const SYNC_WORD: [u8; 2] = [0x0b, 0x77];
    let swap = |bytes: &mut [u8]| bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
    let is_swapped = bytes.starts_with(&[SYNC_WORD[1], SYNC_WORD[0]]);
    if is_swapped {
        swap(bytes);
    }
    let mut at = 0;
    while let Some(distance) = memmem::find(&bytes[at..], &SYNC_WORD) {
        at += distance;
        let length = a52::Bsi::parse(&bytes[at..]).map_or(0, |bsi| bsi.frame_bytes());
        let words = length / 2;
        if let Some(frame) = bytes.get_mut(at..at + length) {
            // Either CRC holds if the part that it covers ends in the CRC of the rest.
            for end in [2 * (words / 2 + words / 8), 2 * words] {
                let part = frame.get_mut(SYNC_WORD.len()..end);
                if let Some((covered, crc)) = part.and_then(<[u8]>::split_last_chunk_mut) {
                    *crc = CRC_16.checksum(covered).to_be_bytes();
                }
            }
        }
        at = bytes.len().min(at + length.max(SYNC_WORD.len()));
    }
    if is_swapped {
        swap(bytes);
    }
}

/// The PATs and PMTs of a transport stream that fit in one packet.
fn tables(bytes: &mut [u8]) {
    const PACKET_BYTES: usize = 188;
    const SYNC: u8 = 0x47;
    const UNIT_START: u8 = 0x40;
    const HAS_ADAPTATION: u8 = 0x20;
    const PAT: u8 = 0;
    const PMT: u8 = 2;
    for start in places_of(&[SYNC], bytes) {
        let Some(packet) = bytes.get_mut(start..start + PACKET_BYTES) else { break };
        let pointer_at =
            if packet[3] & HAS_ADAPTATION == 0 { 4 } else { 5 + usize::from(packet[4]) };
        let Some(&pointer) = packet.get(pointer_at) else { continue };
        let at = pointer_at + 1 + usize::from(pointer);
        // The length has the syntax indicator and the reserved bits above it.
        if let Some(&[PAT | PMT, 0xb0, length]) = packet.get(at..at + 3)
            && packet[1] & UNIT_START != 0
            && let Some(section) = packet.get_mut(at..at + 3 + usize::from(length))
        {
            end_in_crc_32(section);
        }
    }
}

/// The metadata block of a Dolby E frame, and its extension.
pub fn dolby_e(payload: &mut [u8], word_bits: usize) {
    // The places of fields in the metadata block, in bits.
    const SIZE: std::ops::Range<usize> = 4..14;
    const CONFIG: std::ops::Range<usize> = 14..20;
    const CHANNEL_SIZES_AT: usize = 116;
    const CHANNEL_SIZE_BITS: usize = 10;
    if !gstaudiometa::format::dolby_e::is_frame(payload, word_bits as u32) {
        return;
    }
    let bits = payload.view_bits_mut::<Msb0>();
    let key_words = usize::from(bits[word_bits - 1]);
    let mut words: Vec<u32> = bits.chunks_exact(word_bits).map(|word| word.load_be()).collect();

    // The start of the block, where its sizes are, with the key taken off.
    let key = if key_words == 1 { words.get(1).copied().unwrap_or(0) } else { 0 };
    let mut block = BitVec::<u8, Msb0>::new();
    for word in words.iter().skip(1 + key_words).take(16) {
        block.extend(&(word ^ key).view_bits::<Msb0>()[32 - word_bits..]);
    }
    let field = |range| block.get(range).map_or(0, |bits: &BitSlice<u8, Msb0>| bits.load_be());
    let size: usize = field(SIZE);
    let channels = match field(CONFIG) {
        11..=17 => 6,
        18..=21 => 4,
        _ => 8,
    };
    let (mut audio_words, mut at) = (0, CHANNEL_SIZES_AT);
    for _ in 0..channels {
        audio_words += field(at..at + CHANNEL_SIZE_BITS);
        at += CHANNEL_SIZE_BITS;
    }
    let extension_size = field(at..at + 8);

    // Each block has its key before it and its CRC after it, and there are two of audio.
    let extension_at = 1 + size + audio_words + 3 * (key_words + 1);
    for (start, size) in [(1, size), (extension_at, extension_size)] {
        let start = start + key_words;
        if let Some(block) = words.get_mut(start..start + size + 1)
            && size > 0
        {
            end_in_dolby_e_crc(block, word_bits);
            bits[(start + size) * word_bits..][..word_bits].store_be(block[size]);
        }
    }
}

/// The CRC is in the low 16 bits of the last word, and covers all before them.
fn end_in_dolby_e_crc(words: &mut [u32], word_bits: usize) {
    // Leading zeros fill the first byte, and do not change the CRC.
    let mut covered = bitvec![u8, Msb0; 0; (words.len() * word_bits).next_multiple_of(8)];
    for (place, &word) in covered.rchunks_exact_mut(word_bits).zip(words.iter().rev()) {
        place.store_be(word);
    }
    let bytes = covered.as_raw_slice();
    let last = &mut words[words.len() - 1];
    *last = *last & !0xffff | u32::from(CRC_16.checksum(&bytes[..bytes.len() - 2]));
}

/// The segments of `dbmd`, and the sizes of a WAV file whose last chunk is `axml`, so that the XML
/// can grow and shrink.
pub fn wave(bytes: &mut [u8]) {
    const CHUNK_HEADER_BYTES: usize = 8;
    const DBMD_VERSION_BYTES: usize = 4;
    for start in places_of(b"dbmd", bytes) {
        let mut at = start + CHUNK_HEADER_BYTES + DBMD_VERSION_BYTES;
        while let Some(&[1..=u8::MAX, low, high]) = bytes.get(at..at + 3) {
            let end = at + 3 + usize::from(u16::from_le_bytes([low, high])) + 1;
            let Some(after_id) = bytes.get_mut(at + 1..end) else { break };
            end_in_checksum(after_id);
            at = end;
        }
    }
    let Some(axml) = memmem::rfind(bytes, b"axml") else { return };
    for start in [0, axml] {
        if let Some(size) = bytes.len().checked_sub(start + CHUNK_HEADER_BYTES) {
            bytes[start + 4..][..4].copy_from_slice(&(size as u32).to_le_bytes());
        }
    }
}
