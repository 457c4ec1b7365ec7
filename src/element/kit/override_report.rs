//! Says once what is wrong with an inserter's overrides, though that comes up in every frame.

use super::counter::Counter;
use super::once::Once;
use super::report::Reporter;
use crate::Error;

/// What has been said of one value of `overrides`.
#[derive(Debug, Default)]
pub struct OverrideReport {
    once: Once,
    /// Whether they have met any metadata, or the user knows that they have not.
    is_settled: bool,
}

impl OverrideReport {
    pub fn note_applied(&mut self) {
        self.is_settled = true;
    }

    /// Reports an override that has nothing to apply to in a frame, or that was refused.
    pub fn fault(&mut self, fault: Error, reporter: &Reporter) {
        self.once.warn_unset(fault.at("overrides"), reporter);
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
