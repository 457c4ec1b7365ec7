//! The short form of `examples/soak`, which makes its own checks.

use crate::docs::shell;
use crate::support::{Scratch, example};

/// The number before `unit` in what the soak printed.
fn figure(printed: &str, unit: &str) -> u64 {
    let (before, _) = printed.split_once(unit).unwrap();
    before.split_whitespace().next_back().unwrap().parse().unwrap()
}

/// Each counter wraps within four seconds of the start.
#[test]
fn each_chain_crosses_several_joins_and_its_wraps() {
    let (scratch, soak) = (Scratch::new(), example::built("soak"));
    let usage = shell(&scratch, &format!("{soak} 2>&1 || (($? == 2))"));
    let chains: Vec<_> = usage.split(' ').nth(2).unwrap().split('|').collect();
    assert_eq!(chains.len(), 8, "{usage}");
    for chain in chains {
        let printed = shell(&scratch, &format!("{soak} {chain} 10s"));
        assert!(figure(&printed, " s (") >= 10 && figure(&printed, " joins") >= 8, "{printed}");
    }
}
