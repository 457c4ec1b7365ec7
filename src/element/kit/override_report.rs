//! Says once what is wrong with an inserter's overrides, though that comes up in every frame.

use std::collections::BTreeSet;

use super::counter::Counter;
use super::report::Reporter;
use crate::{Error, ErrorKind};

/// The faults that are remembered. Any beyond them warn as often as damage does.
const MAX_FAULTS: usize = 256;

/// What has been said of one value of `overrides`.
#[derive(Debug, Default)]
pub struct OverrideReport {
    said: BTreeSet<String>,
    /// Whether they have met any metadata, or the user knows that they have not.
    is_settled: bool,
}

impl OverrideReport {
    pub fn note_applied(&mut self) {
        self.is_settled = true;
    }

    /// Reports an override that has nothing to apply to in a frame, or that was refused.
    pub fn fault(&mut self, fault: Error, reporter: &Reporter) {
        let counter = match fault.kind() {
            ErrorKind::NotFound => Counter::Mismatched,
            _ => Counter::Refused,
        };
        let text = fault.at("overrides").to_string();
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

    /// Reports an item that has had no metadata for as long as that is waited for.
    pub fn nothing_has_come(&mut self, reporter: &Reporter) {
        self.is_settled = true;
        let fault = "the overrides have nothing to act on: no metadata has come";
        reporter.warn_always(Counter::NoMetadata, fault);
    }

    /// Ends the stream, which may have been too short for [`Self::nothing_has_come`].
    pub fn end(&mut self, reporter: &Reporter) {
        if !self.is_settled {
            self.nothing_has_come(reporter);
        }
    }
}
