//! What every format is built from: bits, XML, time, typed-in text, gzip, KLV and vector kernels.

pub(crate) mod bit_finder;
pub(crate) mod bits;
pub(crate) mod extents;
pub(crate) mod gzip;
pub(crate) mod klv;
pub(crate) mod random_access;
pub(crate) mod simd;
pub(crate) mod text;
pub mod time;
pub(crate) mod xml;
