//! Building the programs in `examples/`, which `cargo test --test suite` leaves out.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

/// The path of an example, brought up to date with the library under test.
pub fn built(name: &str) -> String {
    let profile_folder = Path::new(super::command::PATH).parent().unwrap();
    // Cargo sets this. Whoever runs the suite without it must have built the examples.
    if let Some(cargo) = std::env::var_os("CARGO") {
        build(&cargo, name, profile_folder);
    }
    let path = profile_folder.join("examples").join(name);
    assert!(path.exists(), "{} is missing: run `cargo build --examples`", path.display());
    path.display().to_string()
}

/// Uses the suite's own profile and features, so that the library is not rebuilt under other tests.
fn build(cargo: &OsStr, name: &str, profile_folder: &Path) {
    let mut command = Command::new(cargo);
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command.args(["build", "--locked", "--example", name]);
    command.arg("--target-dir").arg(profile_folder.parent().unwrap());
    if !profile_folder.ends_with("debug") {
        command.arg("--profile").arg(profile_folder.file_name().unwrap());
    }
    if !cfg!(feature = "default") {
        command.args(["--no-default-features", "--features", "gstreamer,cli"]);
    }
    if cfg!(feature = "overlay") {
        command.args(["--features", "overlay"]);
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
