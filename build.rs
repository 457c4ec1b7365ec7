//! Decides whether the conformance tests run or show as ignored.

use std::path::PathBuf;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_vectors)");
    println!("cargo::rerun-if-env-changed=AUDIOMETA_VECTORS");
    let vectors = std::env::var_os("AUDIOMETA_VECTORS").unwrap_or("../shared/vectors".into());
    if let Ok(vectors) = PathBuf::from(vectors).canonicalize() {
        println!("cargo::rustc-cfg=has_vectors");
        println!("cargo::rustc-env=AUDIOMETA_VECTORS_DIR={}", vectors.display());
    }
}
