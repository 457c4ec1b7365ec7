//! Faults that come up in every frame, and are said only the first time.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::counter::Counter;
use super::report::Reporter;
use crate::{Error, ErrorKind};

/// The faults that are remembered. Any beyond them warn as often as damage does.
const MAX_FAULTS: usize = 256;

#[derive(Debug, Default)]
pub struct Once {
    said: BTreeSet<String>,
}

impl Once {
    pub fn warn(&mut self, counter: Counter, fault: impl Display, reporter: &Reporter) {
        let text = fault.to_string();
        if self.said.contains(&text) {
            return;
        }
        if self.said.len() < MAX_FAULTS {
            reporter.warn_always(counter, &text);
            self.said.insert(text);
        } else {
            reporter.warn(counter, text);
        }
    }

    /// Reports a value that has no place in a frame, or that was refused.
    pub fn warn_unset(&mut self, fault: Error, reporter: &Reporter) {
        let counter = match fault.kind() {
            ErrorKind::NotFound => Counter::Mismatched,
            _ => Counter::Refused,
        };
        self.warn(counter, fault, reporter);
    }
}
