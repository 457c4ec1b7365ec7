//! What each target's program shares.

/// Makes a program of one of the library's checks.
macro_rules! fuzz {
    ($check:ident) => {
        libfuzzer_sys::fuzz_target!(|input: &[u8]| audiometa_fuzz::$check(input));
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            driver::mutate(data, size, most, seed)
        });
    };
}
pub(crate) use fuzz;

/// Changes the first `size` bytes of `data`, and returns the new size, which is at most `most`.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    match audiometa_fuzz::mutate::mutate(&data[..size], seed) {
        Some(mutant) if mutant.len() <= most => {
            data[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
}
