//! Input past each limit of docs/limits.md, with the address space capped. Each row of that page
//! names its test.

mod captures;
mod containers;
mod documents;
mod elements;
mod formats;
mod page;
mod rendering;
mod report;
mod streams;

use std::process::Command;

use crate::support::Scratch;

/// Set for a copy of this program that runs one test under the cap.
const IS_CAPPED: &str = "AUDIOMETA_TEST_IS_CAPPED";

/// The shell commands that set the cap. Arenas and stacks take address space that threads hardly use.
fn cap(megabytes: u32) -> String {
    format!("ulimit -Sv {megabytes}000 -Ss 4096; export MALLOC_ARENA_MAX=1")
}

/// What a script prints, which must not be killed or abort.
#[track_caller]
fn capped(scratch: &Scratch, megabytes: u32, script: &str) -> String {
    let script = format!(
        "gst-inspect-1.0 audiometa >/dev/null; {}; ({script}) >printed 2>&1 || (($? <= 2))",
        cap(megabytes)
    );
    crate::docs::shell(scratch, &script);
    String::from_utf8_lossy(&scratch.read("printed")).into_owned()
}

/// Runs the calling test again in a process of its own with the cap, and only there calls `check`.
fn under_the_cap(check: impl FnOnce()) {
    // The first process brings GStreamer's registry up to date, which takes more than the cap.
    crate::support::init();
    if std::env::var_os(IS_CAPPED).is_some() {
        return check();
    }
    let output = Command::new("timeout")
        .args(["300", "bash", "-ec", &format!(r#"{}; exec "$0" --exact "$1""#, cap(400))])
        .arg(std::env::current_exe().unwrap())
        .arg(std::thread::current().name().unwrap())
        .env(IS_CAPPED, "1")
        // The symbols for a backtrace do not fit.
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && printed.contains(" 1 passed"), "{printed}");
}

/// What the command prints for the file `in`.
#[track_caller]
fn printed_for(job: &str, bytes: impl AsRef<[u8]>) -> String {
    let scratch = Scratch::new();
    scratch.write("in", bytes);
    capped(&scratch, 400, &format!("audiometa {job}"))
}

/// The command must fail on the file `in` and name the limit. `length` pads the file with nulls,
/// sparsely.
#[track_caller]
fn assert_refused(job: &str, bytes: impl AsRef<[u8]>, length: u64, cause: &str) {
    let scratch = Scratch::new();
    let file = std::fs::File::options().write(true).open(scratch.write("in", &bytes)).unwrap();
    file.set_len(length.max(bytes.as_ref().len() as u64)).unwrap();
    let printed = capped(&scratch, 400, &format!("audiometa {job} || echo status $?"));
    let has_failed = printed.ends_with("status 1\n") || printed.ends_with("status 2\n");
    assert!(has_failed && printed.contains(cause), "{printed:.900}");
}

/// The bytes of a text of ones and zeros, the last filled up with zeros.
fn bytes_of_bits(bits: &str) -> Vec<u8> {
    let byte =
        |bits: &[u8]| (0..8).map(|at| u8::from(bits.get(at) == Some(&b'1')) << (7 - at)).sum();
    bits.as_bytes().chunks(8).map(byte).collect()
}
