//! Vector code, with the widest vectors this processor has.

#![allow(unsafe_code)]

/// Runs `work`. What is inlined into it is compiled twice, and AVX2 is chosen at run time.
#[inline(always)]
pub(crate) fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// The first place, at any alignment, where `bytes` hold one of `pairs`.
pub(crate) fn find_pair(bytes: &[u8], pairs: [[u8; 2]; 3]) -> Option<usize> {
    #[allow(unused_mut, reason = "only some processors have a kernel")]
    let mut passed = 0;
    #[cfg(target_arch = "x86_64")]
    {
        if is_x86_feature_detected!("avx512bw") {
            // SAFETY: the processor has AVX-512 for bytes and words.
            passed = unsafe { leap_over_other_pairs(bytes, pairs) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            passed += unsafe { pass_over_other_pairs(&bytes[passed..], pairs) };
        }
    }
    let is_wanted = |pair: &[u8]| pairs.iter().any(|wanted| wanted == pair);
    Some(passed + bytes[passed..].windows(2).position(is_wanted)?)
}

/// How many bytes at the front start none of `pairs`, to the nearest 128.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw")]
fn leap_over_other_pairs(bytes: &[u8], pairs: [[u8; 2]; 3]) -> usize {
    use std::arch::x86_64::*;
    let [a, b, c] = pairs.map(i16::from_le_bytes);
    let wanted = [_mm512_set1_epi16(a), _mm512_set1_epi16(b), _mm512_set1_epi16(c)];
    let mut rest = bytes;
    while let Some(run) = rest.first_chunk::<129>() {
        // A bit for each word, which the first match clears.
        let mut is_clear = [u32::MAX; 4];
        for (start, is_clear) in [0, 1, 64, 65].into_iter().zip(&mut is_clear) {
            // SAFETY: the slice has 64 bytes, and the load needs no alignment.
            let words = unsafe { _mm512_loadu_si512(run[start..start + 64].as_ptr().cast()) };
            for pair in wanted {
                *is_clear = _mm512_mask_cmpneq_epi16_mask(*is_clear, words, pair);
            }
        }
        if is_clear[0] & is_clear[1] & is_clear[2] & is_clear[3] != u32::MAX {
            break;
        }
        rest = &rest[128..];
    }
    bytes.len() - rest.len()
}

/// How many bytes at the front start none of `pairs`, to the nearest 32.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn pass_over_other_pairs(bytes: &[u8], pairs: [[u8; 2]; 3]) -> usize {
    use std::arch::x86_64::*;
    let [a, b, c] = pairs.map(i16::from_le_bytes);
    let a = _mm256_set1_epi16(a);
    let b = _mm256_set1_epi16(b);
    let c = _mm256_set1_epi16(c);
    let hits = |stretch: &[u8]| {
        let at = |start: usize| {
            // SAFETY: the slice has 32 bytes, and the load needs no alignment.
            let words = unsafe { _mm256_loadu_si256(stretch[start..start + 32].as_ptr().cast()) };
            let two = _mm256_or_si256(_mm256_cmpeq_epi16(words, a), _mm256_cmpeq_epi16(words, b));
            _mm256_or_si256(two, _mm256_cmpeq_epi16(words, c))
        };
        _mm256_or_si256(at(0), at(1))
    };
    let mut rest = bytes;
    while let Some(run) = rest.first_chunk::<129>() {
        let first_half = _mm256_or_si256(hits(run), hits(&run[32..]));
        let second_half = _mm256_or_si256(hits(&run[64..]), hits(&run[96..]));
        if _mm256_movemask_epi8(_mm256_or_si256(first_half, second_half)) != 0 {
            break;
        }
        rest = &rest[128..];
    }
    while rest.len() > 32 && _mm256_movemask_epi8(hits(rest)) == 0 {
        rest = &rest[32..];
    }
    bytes.len() - rest.len()
}

/// The first place where `bytes` hold one of `wanted`. Unlike `memchr` it needs no call, which
/// costs more than the search where the place is near.
#[inline(always)]
pub(crate) fn find_near<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    #[allow(unused_mut, reason = "only some processors have a kernel")]
    let mut passed = 0;
    #[cfg(target_arch = "x86_64")]
    for run in bytes.as_chunks::<16>().0 {
        use std::arch::x86_64::*;
        // SAFETY: every x86-64 has SSE2, the run has 16 bytes, and the load needs no alignment.
        let hits = unsafe {
            let run = _mm_loadu_si128(run.as_ptr().cast());
            let mut hits = _mm_setzero_si128();
            for byte in wanted {
                hits = _mm_or_si128(hits, _mm_cmpeq_epi8(run, _mm_set1_epi8(byte as i8)));
            }
            _mm_movemask_epi8(hits)
        };
        if hits != 0 {
            return Some(passed + hits.trailing_zeros() as usize);
        }
        passed += run.len();
    }
    Some(passed + bytes[passed..].iter().position(|byte| wanted.contains(byte))?)
}

/// Whether two short runs of bytes are equal. Unlike `==` it needs no call.
#[inline(always)]
pub(crate) fn are_equal(a: &[u8], b: &[u8]) -> bool {
    /// The last word overlaps the one before it.
    #[inline(always)]
    fn by_words<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        let mut words = a.as_chunks::<N>().0.iter().zip(b.as_chunks::<N>().0);
        a.last_chunk::<N>() == b.last_chunk::<N>() && words.all(|(a, b)| a == b)
    }
    match a.len() {
        length if length != b.len() => false,
        16.. => by_words::<16>(a, b),
        8.. => by_words::<8>(a, b),
        4.. => by_words::<4>(a, b),
        _ => by_words::<1>(a, b),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_odd_byte_is_noticed_at_every_place() {
        for length in 0..70 {
            let plain = vec![0; length];
            assert_eq!(find_near(&plain, [1, 200]), None);
            assert!(are_equal(&plain, &plain) && !are_equal(&plain, &vec![0; length + 1]));
            for (place, odd) in (0..length).zip([1, 200].into_iter().cycle()) {
                let mut bytes = plain.clone();
                bytes[place] = odd;
                assert_eq!(find_near(&bytes, [1, 200]), Some(place));
                assert!(!are_equal(&bytes, &plain));
            }
        }
    }

    #[test]
    fn a_pair_is_found_at_every_place() {
        let pairs = [[1, 2], [3, 4], [5, 6]];
        for (place, pair) in (0..399).zip(pairs.iter().cycle()) {
            let mut bytes = [2; 400];
            assert_eq!(find_pair(&bytes, pairs), None);
            bytes[place..place + 2].copy_from_slice(pair);
            assert_eq!(find_pair(&bytes, pairs), Some(place));
            // `find_pair` leaves the narrower kernel only the end, where the wider one runs.
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has AVX2.
                assert_eq!(unsafe { pass_over_other_pairs(&bytes, pairs) }, place / 32 * 32);
            }
        }
    }
}
