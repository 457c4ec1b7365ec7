//! Finds a word of 16 bits at any bit of some bytes.
//!
//! The word lies in three bytes, in one of eight ways. A table for each nibble of the three gives
//! the ways that it fits, and the word is there if some way fits all six.

#![allow(unsafe_code)]

const NIBBLES: usize = 6;

pub(crate) struct BitFinder {
    /// By a nibble's place and value, a bit for each shift of the word that it agrees with.
    ways: [[u8; 16]; NIBBLES],
}

impl BitFinder {
    pub const fn new(word: u16) -> Self {
        let mut ways = [[0; 16]; NIBBLES];
        let mut index = 0;
        while index < NIBBLES * 16 * 8 {
            let (place, value, shift) = (index / (16 * 8), index / 8 % 16, index % 8);
            let lowering = 4 * (NIBBLES - 1 - place);
            let wanted = (word as usize) << (8 - shift) >> lowering;
            let mask = 0xffff << (8 - shift) >> lowering & 0xf;
            if (value ^ wanted) & mask == 0 {
                ways[place][value] |= 1 << shift;
            }
            index += 1;
        }
        Self { ways }
    }

    /// Calls `found` with each bit at which the word starts, if a third byte follows.
    pub fn find_all(&self, bytes: &[u8], mut found: impl FnMut(usize)) {
        #[allow(unused_mut, reason = "only some processors have a kernel")]
        let mut passed = 0;
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            passed = unsafe { self.find_in_blocks(bytes, &mut found) };
        }
        for start in passed..bytes.len().saturating_sub(2) {
            self.find_at(bytes, start, &mut found);
        }
    }

    fn find_at(&self, bytes: &[u8], start: usize, found: &mut impl FnMut(usize)) {
        let mut shifts = u8::MAX;
        for ([high, low], &byte) in self.ways.as_chunks().0.iter().zip(&bytes[start..]) {
            shifts &= high[usize::from(byte >> 4)] & low[usize::from(byte & 0xf)];
        }
        while shifts != 0 {
            found(8 * start + shifts.trailing_zeros() as usize);
            shifts &= shifts - 1;
        }
    }

    /// Returns how many bytes have been searched.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn find_in_blocks(&self, bytes: &[u8], found: &mut impl FnMut(usize)) -> usize {
        use std::arch::x86_64::*;
        const BLOCK: usize = 32;

        let tables = self.ways.map(|table| {
            // SAFETY: each table has the 16 bytes that are read.
            _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(table.as_ptr().cast()) })
        });
        let nibble = _mm256_set1_epi8(0xf);
        let mut passed = 0;
        while let Some(block) = bytes[passed..].first_chunk::<{ BLOCK + 2 }>() {
            let mut shifts = _mm256_set1_epi8(-1);
            for byte in 0..3 {
                // SAFETY: `block` has 32 bytes from each of its first three.
                let values = unsafe { _mm256_loadu_si256(block[byte..].as_ptr().cast()) };
                let high = _mm256_shuffle_epi8(
                    tables[2 * byte],
                    _mm256_and_si256(_mm256_srli_epi16(values, 4), nibble),
                );
                let low =
                    _mm256_shuffle_epi8(tables[2 * byte + 1], _mm256_and_si256(values, nibble));
                shifts = _mm256_and_si256(shifts, _mm256_and_si256(high, low));
            }
            let mut starts =
                !_mm256_movemask_epi8(_mm256_cmpeq_epi8(shifts, _mm256_setzero_si256()));
            while starts != 0 {
                self.find_at(bytes, passed + starts.trailing_zeros() as usize, found);
                starts &= starts.wrapping_sub(1);
            }
            passed += BLOCK;
        }
        passed
    }
}

#[cfg(test)]
mod tests {
    use bitvec::prelude::*;

    use super::*;

    #[test]
    fn the_word_is_found_at_every_bit() {
        for start in 0..8 * 98 {
            let mut bytes = [0xff; 100];
            bytes.view_bits_mut::<Msb0>()[start..start + 16].store_be(0x5838u16);
            let mut found = Vec::new();
            BitFinder::new(0x5838).find_all(&bytes, |bit| found.push(bit));
            assert_eq!(found, [start]);
        }
    }
}
