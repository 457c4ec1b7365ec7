//! What must hold for any bytes: no panic, the same result however they are cut, and that what is
//! written reads back and is written alike. The fuzzer bounds time and memory.
//!
//! The test suite includes this file as a module, so paths here start with `super`, never `crate`.

mod dice;
mod elements;
mod jobs;
pub mod mutate;
mod parsers;
mod plain;
mod seal;
pub mod seeds;

/// A fuzz target. It panics if the product fails a check.
pub type Check = fn(&[u8]);

pub use elements::elements;
pub use parsers::{ac3, adm, ancillary, bursts, bw64, containers, flows, mpegh, pmd, rdd6};

/// Every target, with its name.
pub const TARGETS: &[(&str, Check)] = &[
    ("ac3", ac3),
    ("adm", adm),
    ("ancillary", ancillary),
    ("bursts", bursts),
    ("bw64", bw64),
    ("containers", containers),
    ("elements", elements),
    ("flows", flows),
    ("mpegh", mpegh),
    ("pmd", pmd),
    ("rdd6", rdd6),
];
