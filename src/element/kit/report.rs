//! Counters, warnings and messages, collected under an element's locks and posted outside them.

use std::fmt::Display;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use gst::prelude::*;
use gst::subclass::prelude::*;

use super::counter::Counter;
use super::lock;
use crate::{Error, ErrorKind};

/// Each counter warns at most this often.
const WARNING_INTERVAL: Duration = Duration::from_secs(1);

/// Writes a line in the log of a reporter's element. While that level is off, the arguments are
/// not even evaluated.
macro_rules! log {
    ($reporter:expr, $level:ident, $($text:tt)+) => {
        if let Some((category, element)) = $reporter.log_target(gst::DebugLevel::$level) {
            gst::log_with_level!(category, gst::DebugLevel::$level, obj = &element, $($text)+);
        }
    };
}

pub(crate) use log;

/// An element's `stats`, its log, and its outbox for the bus.
///
/// A buffer with nothing to report only counts, and takes no lock.
pub struct Reporter {
    owner: std::sync::OnceLock<Owner>,
    values: [AtomicU64; Counter::COUNT],
    has_outgoing: AtomicBool,
    inner: Mutex<Inner>,
}

impl Default for Reporter {
    fn default() -> Self {
        Self {
            owner: Default::default(),
            values: [const { AtomicU64::new(0) }; Counter::COUNT],
            has_outgoing: AtomicBool::new(false),
            inner: Mutex::default(),
        }
    }
}

struct Owner {
    element: glib::WeakRef<gst::Element>,
    category: gst::DebugCategory,
}

#[derive(Default)]
struct Inner {
    tallies: Vec<Tally>,
    outbox: Vec<Outgoing>,
}

struct Tally {
    counter: Counter,
    last_warning: Option<Instant>,
}

enum Outgoing {
    Warning { text: String, counter: Counter, value: u64 },
    Element(gst::Structure),
}

impl Reporter {
    /// Ties the reporter to its element, which has these counters. Its debug category has the
    /// name of its factory.
    pub fn attach(&self, element: &impl IsA<gst::Element>, counters: &[Counter]) {
        let element = element.as_ref();
        let name = element.factory().map_or("audiometa".into(), |factory| factory.name());
        let category = debug_category(&name, element.element_class().metadata("long-name"));
        self.owner.get_or_init(|| Owner { element: element.downgrade(), category });
        let new_tally = |&counter| Tally { counter, last_warning: None };
        lock(&self.inner).tallies = counters.iter().map(new_tally).collect();
    }

    /// For [`log!`].
    pub fn log_target(&self, level: gst::DebugLevel) -> Option<(gst::DebugCategory, gst::Element)> {
        let owner = self.owner.get().filter(|owner| owner.category.above_threshold(level))?;
        Some((owner.category, owner.element.upgrade()?))
    }

    /// The error for a method of a base class that logs its failure.
    pub fn loggable(&self, cause: impl Display) -> gst::LoggableError {
        let category = self.owner.get().map_or(*gst::CAT_DEFAULT, |owner| owner.category);
        gst::loggable_error!(category, "{cause}")
    }

    pub fn reset(&self) {
        let mut inner = lock(&self.inner);
        inner.outbox.clear();
        for tally in &mut inner.tallies {
            self.values[tally.counter as usize].store(0, Relaxed);
            tally.last_warning = None;
        }
    }

    pub fn value(&self, counter: Counter) -> u64 {
        self.values[counter as usize].load(Relaxed)
    }

    pub fn count(&self, counter: Counter) {
        self.add(counter, 1);
    }

    pub fn add(&self, counter: Counter, amount: u64) {
        debug_assert!(lock(&self.inner).lists(counter), "{counter:?} is not one of the element's");
        self.values[counter as usize].fetch_add(amount, Relaxed);
    }

    /// Counts a fault, and warns of it unless its counter did so a moment ago.
    pub fn warn(&self, counter: Counter, fault: impl Display) {
        log!(self, Warning, "{}: {}", counter.name(), printable(&fault));
        self.count(counter);
        let mut inner = lock(&self.inner);
        let tally = inner.tally(counter);
        if tally.last_warning.is_none_or(|last| last.elapsed() >= WARNING_INTERVAL) {
            tally.last_warning = Some(Instant::now());
            let value = self.value(counter);
            inner.outbox.push(Outgoing::Warning { text: printable(fault), counter, value });
            self.has_outgoing.store(true, Relaxed);
        }
    }

    /// Counts a fault and warns of it in any case. It is for what the caller says only once.
    pub fn warn_always(&self, counter: Counter, fault: impl Display) {
        lock(&self.inner).tally(counter).last_warning = None;
        self.warn(counter, fault);
    }

    /// Counts something that a user asked for and is refused, which always warns.
    pub fn refuse(&self, cause: impl Display) {
        self.warn_always(Counter::Refused, cause);
    }

    /// The alarm of an inserter that has waited for its input in vain.
    pub fn no_input_has_come(&self, has_document: bool) {
        let outcome =
            if has_document { "only the document is sent" } else { "nothing is inserted" };
        let seconds = crate::stream::PATIENCE.as_secs();
        self.warn_always(
            Counter::NoMetadata,
            format_args!("no metadata has come in {seconds} s, so {outcome}"),
        );
    }

    /// The alarm of an inserter whose input has been held for as long as it may be.
    pub fn input_has_stopped(&self, hold: Duration, has_document: bool) {
        let outcome =
            if has_document { "the document takes over" } else { "the last stays on air" };
        let seconds = hold.as_secs_f64();
        self.warn(
            Counter::InputStopped,
            format_args!("no metadata has come for {seconds} s, so {outcome}"),
        );
    }

    pub fn input_is_empty(&self) {
        self.warn_always(Counter::NoMetadata, "the input is empty");
    }

    /// The value of `outcome`. Its error is reported as damage.
    pub fn unless_damaged<T>(&self, outcome: crate::Result<T>) -> Option<T> {
        outcome.inspect_err(|error| self.warn(Counter::Damaged, error)).ok()
    }

    pub fn announce(&self, message: gst::Structure) {
        let mut inner = lock(&self.inner);
        inner.outbox.push(Outgoing::Element(message));
        self.has_outgoing.store(true, Relaxed);
    }

    /// Posts what has been collected. No lock may be held, since handlers may call the element.
    pub fn post(&self) {
        if !self.has_outgoing.load(Relaxed) {
            return;
        }
        let outbox = {
            let mut inner = lock(&self.inner);
            self.has_outgoing.store(false, Relaxed);
            std::mem::take(&mut inner.outbox)
        };
        for outgoing in outbox {
            if let Some(element) = self.element() {
                let _ = element.post_message(outgoing.into_message(&element));
            }
        }
    }

    pub fn element(&self) -> Option<gst::Element> {
        self.owner.get()?.element.upgrade()
    }

    pub fn stats(&self) -> gst::Structure {
        let mut stats = gst::Structure::new_empty("application/x-audiometa-stats");
        for tally in &lock(&self.inner).tallies {
            stats.set(tally.counter.name(), self.value(tally.counter));
        }
        stats
    }
}

impl Inner {
    fn lists(&self, counter: Counter) -> bool {
        self.tallies.iter().any(|tally| tally.counter == counter)
    }

    /// A counter that the element did not list is added, so that no fault goes uncounted.
    fn tally(&mut self, counter: Counter) -> &mut Tally {
        let listed = self.tallies.iter().position(|tally| tally.counter == counter);

        let index = listed.unwrap_or_else(|| {
            self.tallies.push(Tally { counter, last_warning: None });
            self.tallies.len() - 1
        });
        &mut self.tallies[index]
    }
}

impl Outgoing {
    fn into_message(self, element: &gst::Element) -> gst::Message {
        match self {
            Self::Warning { text, counter, value } => {
                let details = gst::Structure::builder("audiometa-warning")
                    .field("counter", counter.name())
                    .field("count", value);
                gst::message::Warning::builder_from_error(counter.error(&text))
                    .debug(&format!("{} is now {value}", counter.name()))
                    .details(details.build())
                    .src(element)
                    .build()
            }
            Self::Element(fields) => gst::message::Element::builder(fields).src(element).build(),
        }
    }
}

/// The category of this name, which is made on first use.
pub fn debug_category(name: &str, description: Option<&str>) -> gst::DebugCategory {
    gst::DebugCategory::new(name, gst::DebugColorFlags::empty(), description)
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
