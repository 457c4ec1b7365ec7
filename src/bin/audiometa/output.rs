//! Standard output and standard error.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::files::{About, Failure};

pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "audiometa: {message}");
}

/// A number with its noun, such as `1 file` or `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Standard output. A reader that has had enough, such as `head`, ends the command quietly.
pub struct Output(pub BufWriter<io::StdoutLock<'static>>);

impl Output {
    pub fn text(&mut self, text: impl std::fmt::Display) -> Result<(), Failure> {
        write!(self, "{text}").about(Path::new("standard output"))
    }

    /// Writes out what has been collected.
    pub fn send(&mut self) -> Result<(), Failure> {
        self.flush().about(Path::new("standard output"))
    }

    pub fn json(&mut self, value: &impl serde::Serialize) -> Result<(), Failure> {
        self.text(format_args!("{:#}\n", serde_json::json!(value)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect_err(exit_if_unread)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().inspect_err(exit_if_unread)
    }
}

fn exit_if_unread(error: &io::Error) {
    if error.kind() == io::ErrorKind::BrokenPipe {
        std::process::exit(0);
    }
}
