//! Input past each limit of docs/limits.md, with the address space capped.

mod containers;
mod documents;
mod streams;

use crate::support::Scratch;

/// What a script prints, which must not be killed or abort.
#[track_caller]
fn capped(scratch: &Scratch, megabytes: u32, script: &str) -> String {
    // Arenas and stacks take address space that threads hardly use.
    let script = format!(
        "gst-inspect-1.0 audiometa >/dev/null; ulimit -Sv {megabytes}000 -Ss 4096; export MALLOC_ARENA_MAX=1; \
         ({script}) >printed 2>&1 || (($? <= 2))"
    );
    crate::docs::shell(scratch, &script);
    String::from_utf8_lossy(&scratch.read("printed")).into_owned()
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
