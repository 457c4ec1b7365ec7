//! Properties whose text must parse: documents and overrides.
//!
//! While the element is stopped any value is stored, and a bad one fails the start. While it
//! runs, a bad value is refused with a warning and the one before stays in force.

use std::fs::File;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::counter::Counter;
use super::lock;
use super::report::{Reporter, log};
use crate::{Error, Result};

/// A document with more parts than this that have no effect draws warnings for the first only.
const MAX_UNREAD: usize = 32;

/// Something that a property can hold as text.
pub trait Parse: Sized {
    /// What to call the text in a message.
    const PROPERTY: &str;

    fn parse(text: &str) -> Result<Self>;

    /// The text of a file that holds such a value.
    fn text_of(file: File) -> Result<String> {
        Ok(std::io::read_to_string(file)?)
    }

    /// The parts of a text that [`Self::parse`] passes over.
    fn unread(_text: &str) -> Vec<Error> {
        Vec::new()
    }
}

struct Loaded<T> {
    value: Arc<T>,
    unread: Vec<Error>,
}

#[derive(Clone)]
enum Source {
    File(String),
    Text(String),
}

/// A value from either a file or a string, whichever was set last.
pub struct Checked<T> {
    inner: Mutex<Inner<T>>,
    /// It is changed under the lock, and read without it for every buffer.
    is_changed: AtomicBool,
}

struct Inner<T> {
    source: Option<Source>,
    value: Option<Loaded<T>>,
    is_running: bool,
}

impl<T> Default for Checked<T> {
    fn default() -> Self {
        let inner = Inner { source: None, value: None, is_running: false };
        Self { inner: Mutex::new(inner), is_changed: AtomicBool::new(false) }
    }
}

impl<T: Parse> Checked<T> {
    pub fn location(&self) -> Option<String> {
        match &lock(&self.inner).source {
            Some(Source::File(path)) => Some(path.clone()),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<String> {
        match &lock(&self.inner).source {
            Some(Source::Text(text)) => Some(text.clone()),
            _ => None,
        }
    }

    /// Takes the value from a file. No path clears a value that came from one.
    pub fn set_location(&self, path: Option<String>, reporter: &Reporter) {
        let source = path.filter(|path| !path.is_empty()).map(Source::File);
        if source.is_some() || self.location().is_some() {
            self.set(source, reporter);
        }
    }

    /// Takes the value from a string. No string clears a value that came from one.
    pub fn set_text(&self, text: Option<String>, reporter: &Reporter) {
        let source = text.filter(|text| !text.is_empty()).map(Source::Text);
        if source.is_some() || self.text().is_some() {
            self.set(source, reporter);
        }
    }

    pub fn start(&self) -> Result<()> {
        let mut inner = lock(&self.inner);
        inner.value = inner.source.as_ref().map(load).transpose()?;
        inner.is_running = true;
        self.is_changed.store(true, Relaxed);
        Ok(())
    }

    pub fn stop(&self) {
        lock(&self.inner).is_running = false;
    }

    /// The value, once after each start and each change.
    pub fn take_change(&self, reporter: &Reporter) -> Option<Option<Arc<T>>> {
        if !self.is_changed.load(Relaxed) {
            return None;
        }
        let inner = lock(&self.inner);
        self.is_changed.store(false, Relaxed);
        match &inner.source {
            Some(Source::File(path)) => log!(reporter, Info, "{}: now that in {path}", T::PROPERTY),
            Some(Source::Text(text)) => {
                log!(reporter, Info, "{}: now {}", T::PROPERTY, crate::base::text::quoted(text))
            }
            None => log!(reporter, Debug, "{}: none", T::PROPERTY),
        }
        for part in inner.value.iter().flat_map(|loaded| &loaded.unread) {
            reporter.warn_always(Counter::Ignored, part);
        }
        Some(inner.value.as_ref().map(|loaded| loaded.value.clone()))
    }

    fn set(&self, source: Option<Source>, reporter: &Reporter) {
        {
            let mut inner = lock(&self.inner);
            if !inner.is_running {
                inner.source = source;
                return;
            }
        }
        // The caller's thread reads and parses, so that the stream never waits for a disk.
        match source.as_ref().map(load).transpose() {
            Ok(value) => {
                let mut inner = lock(&self.inner);
                inner.source = source;
                inner.value = value;
                self.is_changed.store(true, Relaxed);
            }
            Err(error) => reporter.refuse(format_args!("{error}; the previous setting stays")),
        }
    }
}

fn load<T: Parse>(source: &Source) -> Result<Loaded<T>> {
    let (text, place) = match source {
        Source::File(path) => (File::open(path).map_err(Error::from).and_then(T::text_of), &**path),
        Source::Text(text) => (Ok(text.clone()), T::PROPERTY),
    };
    let text = text.map_err(|error| error.at(place))?;
    let value = T::parse(&text).map_err(|error| error.at(place))?;
    let unread = T::unread(&text).into_iter().take(MAX_UNREAD).map(|part| part.at(place));
    Ok(Loaded { value: Arc::new(value), unread: unread.collect() })
}
