//! Nothing that was released may be lost or changed. Anything may be added.
//!
//! `tests/data/released/README.md` says what is recorded, and how to extend it.

mod arguments;
mod elements;
mod fields;
mod interface;
mod json;
mod stored;

/// It is never run, its names follow the items that it uses, and its lines are one to an item.
#[allow(dead_code, unused_imports, non_snake_case, deprecated, irrefutable_let_patterns, clippy::all)]
#[rustfmt::skip]
#[path = "../../data/released/paths.rs"]
mod paths;

/// The released example, word for word, so its style is not ours to mend.
#[allow(dead_code, deprecated, clippy::all)]
#[rustfmt::skip]
#[path = "../../data/released/playout/playout.rs"]
mod playout;

use std::path::{Path, PathBuf};

fn data_file(name: &str) -> String {
    crate::support::project_file(&format!("tests/data/released/{name}"))
}

/// Writes today's form of a record to the build folder, from where the next release takes it.
fn write_todays(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released").join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    path
}
