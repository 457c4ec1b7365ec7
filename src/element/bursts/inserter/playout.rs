//! Keeps a schedule loaded with the input that is in force, or else with the document.

use std::sync::Arc;
use std::time::Duration;

use super::schedule::{Link, Schedule};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::samples_to_time;
use crate::stream::{Air, Lapse};
use crate::{Error, Result};

/// What is on air.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Source {
    #[default]
    Nothing,
    Document,
    /// The latest input. With no document to take over, it stays past the hold.
    Input,
}

/// A frame of input whose time has come.
pub struct DueInput<Input> {
    pub input: Input,
    /// Its first sample, unless it has no time.
    pub start: Option<u64>,
    pub length: Duration,
}

pub struct Playout<S: Schedule> {
    pub schedule: S,
    pub air: Air,
    source: Source,
    document: Option<Arc<S::Document>>,
    /// Whether the document has been tried since it was set, or since the input was on air.
    is_document_tried: bool,
    /// Whether the latest input came from a file without times.
    is_input_timeless: bool,
    has_been_on_air: bool,
}

impl<S: Schedule> Default for Playout<S> {
    fn default() -> Self {
        Self {
            schedule: S::default(),
            air: Air::default(),
            source: Source::Nothing,
            document: None,
            is_document_tried: false,
            is_input_timeless: false,
            has_been_on_air: false,
        }
    }
}

impl<S: Schedule> Playout<S> {
    pub fn source(&self) -> Source {
        self.source
    }

    pub fn has_document(&self) -> bool {
        self.document.is_some()
    }

    pub fn set_document(&mut self, document: Option<Arc<S::Document>>) {
        self.document = document;
        self.is_document_tried = false;
    }

    /// Starts afresh with the same document.
    pub fn flush(&mut self) {
        self.unload();
        self.air.end_input();
    }

    /// Takes the input off air at once. A document that is on air runs on.
    pub fn end_input(&mut self) {
        self.air.end_input();
        if self.source == Source::Input {
            self.unload();
        }
    }

    /// Follows a join in the audio, while the input comes on the `meta` pad.
    pub fn outlive_item(&mut self) {
        // A file without times is about no one item, and stands in for the document.
        if self.is_input_timeless && self.document.is_none() {
            return;
        }
        self.air.forbid_hold();
        if !self.air.has_input() {
            self.end_input();
        }
    }

    /// Puts input on air in the frame that starts at the sample `now`.
    pub fn take_input(
        &mut self,
        due: DueInput<S::Input>,
        now: u64,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<()> {
        if let Err(error) = self.schedule.load_input(due.input, due.start.unwrap_or(now), link) {
            return self.refuse(error, reporter);
        }
        self.air.take_input(samples_to_time(now).into(), due.length);
        self.is_input_timeless = due.start.is_none();
        self.is_document_tried = false;
        self.put_on_air(Source::Input, now, reporter);
        Ok(())
    }

    /// Lets the document take over in the frame that starts at `now`, unless input is in force.
    pub fn fall_back(
        &mut self,
        now: u64,
        hold: Duration,
        link: &Link,
        reporter: &Reporter,
    ) -> Result<()> {
        match self.air.lapse(samples_to_time(now).into(), hold) {
            Some(Lapse::HoldIsOver) => reporter.input_has_stopped(hold, self.has_document()),
            Some(Lapse::ItemHasEnded) => self.end_input(),
            None if self.air.has_input() => return Ok(()),
            None => {}
        }
        if std::mem::replace(&mut self.is_document_tried, true) {
            return Ok(());
        }
        let Some(document) = self.document.clone() else {
            if self.source == Source::Document {
                self.unload();
            }
            return Ok(());
        };
        match self.schedule.load_document(&document, now, link) {
            Ok(()) => self.put_on_air(Source::Document, now, reporter),
            Err(error) => self.refuse(error, reporter)?,
        }
        Ok(())
    }

    fn put_on_air(&mut self, source: Source, now: u64, reporter: &Reporter) {
        if self.source != source {
            log!(reporter, Info, "on air from {}: the {source:?}", samples_to_time(now));
        }
        self.source = source;
        self.has_been_on_air = true;
    }

    fn unload(&mut self) {
        self.schedule.unload();
        self.source = Source::Nothing;
        self.is_document_tried = false;
    }

    /// A stream that cannot even start with metadata stops. One that is on air goes on.
    fn refuse(&self, error: Error, reporter: &Reporter) -> Result<()> {
        if !self.has_been_on_air {
            return Err(error);
        }
        let outcome = if self.source == Source::Nothing {
            "it is left out"
        } else {
            "the previous metadata stays"
        };
        reporter.warn(Counter::NotInserted, format_args!("{error}; {outcome}"));
        Ok(())
    }
}
