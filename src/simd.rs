//! Loops that the compiler vectorises, run with the widest vectors this processor has.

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
