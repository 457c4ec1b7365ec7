//! Names the commit for the version, and decides whether the conformance tests run or show as ignored.

use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    name_commit();
    println!("cargo::rustc-check-cfg=cfg(has_vectors)");
    println!("cargo::rerun-if-env-changed=AUDIOMETA_VECTORS");
    let vectors = std::env::var_os("AUDIOMETA_VECTORS").unwrap_or("../shared/vectors".into());
    if let Ok(vectors) = PathBuf::from(vectors).canonicalize() {
        println!("cargo::rustc-cfg=has_vectors");
        println!("cargo::rustc-env=AUDIOMETA_VECTORS_DIR={}", vectors.display());
    }
}

/// Sets what follows the version number: `-` and the commit, or nothing outside a checkout.
fn name_commit() {
    let mut suffix = String::new();
    // An unpacked archive may lie within some other repository.
    if Path::new(".git").exists()
        && let Some(commit) = git(&["rev-parse", "--short", "HEAD"])
    {
        suffix = format!("-{commit}");
        // The log of HEAD grows with every commit and checkout.
        let log = git(&["rev-parse", "--git-path", "logs/HEAD"]);
        if let Some(log) = log.filter(|log| Path::new(log).exists()) {
            println!("cargo::rerun-if-changed={log}");
        }
    }
    println!("cargo::rustc-env=AUDIOMETA_COMMIT={suffix}");
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
