//! Counters, warnings and messages, collected under an element's locks and posted outside them.

use std::fmt::Display;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use gst::prelude::*;
use gst::subclass::prelude::*;

use super::{CAT, lock};
use crate::{Error, ErrorKind};

/// Each counter warns at most this often.
const WARNING_INTERVAL: Duration = Duration::from_secs(1);

/// An element's `stats`, and its outbox for the bus.
pub struct Reporter(Mutex<Inner>);

struct Inner {
    counters: Vec<Counter>,
    outbox: Vec<Outgoing>,
}

struct Counter {
    name: &'static str,
    value: u64,
    last_warning: Option<Instant>,
}

enum Outgoing {
    Warning { text: String, counter: &'static str, value: u64 },
    Element(gst::Structure),
}

impl Reporter {
    pub fn new(counters: &[&'static str]) -> Self {
        let counters = counters.iter().map(|&name| Counter { name, value: 0, last_warning: None });
        Self(Mutex::new(Inner { counters: counters.collect(), outbox: Vec::new() }))
    }

    pub fn reset(&self) {
        let mut inner = lock(&self.0);
        inner.outbox.clear();
        for counter in &mut inner.counters {
            (counter.value, counter.last_warning) = (0, None);
        }
    }

    #[cfg(feature = "overlay")]
    pub fn value(&self, name: &str) -> u64 {
        lock(&self.0).counter(name).map_or(0, |counter| counter.value)
    }

    pub fn count(&self, name: &str) {
        self.add(name, 1);
    }

    pub fn add(&self, name: &str, amount: u64) {
        if let Some(counter) = lock(&self.0).counter(name) {
            counter.value += amount;
        }
    }

    /// Counts a fault, and warns of it unless its counter did so a moment ago.
    pub fn warn(&self, name: &str, fault: impl Display) {
        let mut inner = lock(&self.0);
        let Some(counter) = inner.counter(name) else { return };
        counter.value += 1;
        gst::debug!(CAT, "{name}: {fault}");
        if counter.last_warning.is_none_or(|last| last.elapsed() >= WARNING_INTERVAL) {
            counter.last_warning = Some(Instant::now());
            let Counter { name, value, .. } = *counter;
            inner.outbox.push(Outgoing::Warning { text: printable(fault), counter: name, value });
        }
    }

    /// Counts something that a user asked for and is refused, which always warns.
    pub fn refuse(&self, cause: impl Display) {
        self.warn_always("refused", cause);
    }

    /// For what the caller says only once.
    pub fn warn_always(&self, name: &str, fault: impl Display) {
        if let Some(counter) = lock(&self.0).counter(name) {
            counter.last_warning = None;
        }
        self.warn(name, fault);
    }

    pub fn announce(&self, message: gst::Structure) {
        lock(&self.0).outbox.push(Outgoing::Element(message));
    }

    /// Posts what has been collected. No lock may be held, since handlers may call the element.
    pub fn post(&self, element: &impl IsA<gst::Element>) {
        let element = element.as_ref();
        let outbox = std::mem::take(&mut lock(&self.0).outbox);
        for outgoing in outbox {
            let message = match outgoing {
                Outgoing::Warning { text, counter, value } => {
                    gst::message::Warning::builder(gst::StreamError::Decode, &text)
                        .debug(&format!("{counter} is now {value}"))
                        .src(element)
                        .build()
                }
                Outgoing::Element(fields) => {
                    gst::message::Element::builder(fields).src(element).build()
                }
            };
            let _ = element.post_message(message);
        }
    }

    pub fn stats(&self) -> gst::Structure {
        let mut stats = gst::Structure::new_empty("application/x-audiometa-stats");
        lock(&self.0).counters.iter().for_each(|counter| stats.set(counter.name, counter.value));
        stats
    }
}

impl Inner {
    fn counter(&mut self, name: &str) -> Option<&mut Counter> {
        let counter = self.counters.iter_mut().find(|counter| counter.name == name);
        debug_assert!(counter.is_some(), "{name} is not one of the element's counters");
        counter
    }
}

/// An error that stops the element.
pub fn fatal(error: &Error) -> gst::ErrorMessage {
    let text = printable(error);
    match error.kind() {
        ErrorKind::Io => gst::error_msg!(gst::ResourceError::OpenRead, ("{text}")),
        ErrorKind::NotFound => gst::error_msg!(gst::StreamError::WrongType, ("{text}")),
        _ => gst::error_msg!(gst::StreamError::Format, ("{text}")),
    }
}

/// Posts the error that keeps an element from starting.
pub fn fail_to_start(element: &impl ElementImpl, error: &Error) -> gst::StateChangeError {
    element.post_error_message(fatal(error));
    gst::StateChangeError
}

/// Posts the error that stops the flow.
pub fn fail_to_flow(element: &impl ElementImpl, error: &Error) -> gst::FlowError {
    element.post_error_message(fatal(error));
    gst::FlowError::Error
}

/// GLib strings cannot hold the NUL that a quoted input might.
fn printable(text: impl Display) -> String {
    text.to_string().replace('\0', "\\0")
}
