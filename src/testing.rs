//! What unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Property tests try the same cases in every run.
pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}
