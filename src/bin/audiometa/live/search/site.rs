//! The branches of the pipeline: which stream each reads, and what its messages mean.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use gst::prelude::*;

use crate::live::event::{Event, Sender, Stream};
use crate::live::line::{Kind, Line};
use crate::live::messages;

/// Its error is a phrase for the user.
pub type Outcome<T = ()> = Result<T, String>;

/// Adds the elements that read the stream of a pad.
pub type Read = fn(&Site, &gst::Pad, &gst::Caps) -> Outcome;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn make(factory: &str) -> Outcome<gst::Element> {
    let made = gst::ElementFactory::make(factory).build();
    made.map_err(|_| format!("this GStreamer lacks the element {factory}"))
}

pub fn pad_of(element: &gst::Element, name: &str) -> Outcome<gst::Pad> {
    element.static_pad(name).ok_or_else(|| format!("{} has no pad {name}", element.name()))
}

/// Ends a chain without a sink, which the pipeline would have to wait for.
pub fn discard_output(pad: &gst::Pad) {
    let data = gst::PadProbeType::BUFFER | gst::PadProbeType::BUFFER_LIST;
    pad.add_probe(data, |_, _| gst::PadProbeReturn::Drop);
}

/// What all branches share.
pub struct Search {
    events: Sender,
    branches: Mutex<Vec<(glib::WeakRef<gst::Bin>, Stream)>>,
    next_serial: AtomicU64,
    /// The outermost branches whose streams have not ended.
    unfinished: AtomicUsize,
    /// The input, if it is a file that can be read again.
    pub file: OnceLock<std::path::PathBuf>,
}

impl Search {
    pub fn new(events: Sender) -> Arc<Self> {
        Arc::new(Self {
            events,
            branches: Mutex::default(),
            next_serial: AtomicU64::new(1),
            unfinished: AtomicUsize::new(0),
            file: OnceLock::new(),
        })
    }

    pub fn start_in(self: &Arc<Self>, pipeline: &gst::Pipeline) -> Site {
        let bin = pipeline.upcast_ref::<gst::Bin>().downgrade();
        Site { search: self.clone(), bin, stream: Stream::default(), depth: 0 }
    }

    pub fn send(&self, event: Event) {
        // The receiver has gone only when the command is ending.
        let _ = self.events.send(event);
    }

    /// Leaves out what the elements say of formats that were only searched for.
    pub fn to_event(&self, message: &gst::Message) -> Option<Event> {
        let branch = message.src().and_then(|element| self.stream_around(element));
        let factory = messages::factory_of(message);
        let stream = branch.clone().unwrap_or_default();
        match message.view() {
            // Without sinks there is no latency to agree on.
            gst::MessageView::Latency(_) => return None,
            gst::MessageView::Warning(warning) => match messages::counter_of(warning) {
                // The watcher says each of these once for the whole input.
                Some("no-metadata" | "input-stopped") => return None,
                // The descriptors that do not fit are those it would write, and no part of the input.
                Some("dropped") if factory.as_deref() == Some("mhasdescriptor") => return None,
                Some("unsuitable" | "passed-over" | "ignored") => {
                    return Some(unread(stream, warning.error().message()));
                }
                // A socket is smaller than was asked for, or a demuxer knows none of its streams.
                None if factory.as_deref() == Some("udpsrc")
                    || warning.error().matches(gst::StreamError::WrongType) =>
                {
                    return None;
                }
                _ => {}
            },
            gst::MessageView::Error(error) if branch.is_some() => {
                let has_found_nothing = match factory.as_deref() {
                    Some("mxfancdemux") => error.error().matches(gst::StreamError::WrongType),
                    // Each PID that it cannot read is reported by itself.
                    Some("tsdemux") => true,
                    _ => false,
                };
                let cause = messages::cause(&error.error(), error.debug());
                return (!has_found_nothing).then(|| unread(stream, cause));
            }
            // It fails on some valid files, and after the ancillary track has been read.
            gst::MessageView::Error(error) if factory.as_deref() == Some("mxfdemux") => {
                let cause = messages::cause(&error.error(), error.debug());
                self.send(unread(stream, format_args!("mxfdemux cannot read on: {cause}")));
                return Some(Event::Ended);
            }
            _ => {}
        }
        messages::to_event(message, stream)
    }

    /// The stream of the innermost branch that holds `element`.
    fn stream_around(&self, element: &gst::Object) -> Option<Stream> {
        for ancestor in std::iter::successors(element.parent(), |object| object.parent()) {
            for (bin, stream) in lock(&self.branches).iter() {
                if bin.upgrade().is_some_and(|bin| bin == ancestor) {
                    return Some(stream.clone());
                }
            }
        }
        None
    }
}

fn unread(stream: Stream, reason: impl Display) -> Event {
    let time = messages::position().unwrap_or_default();
    Event::SayOnce(Line::new(Kind::Unread, Some(time), stream.name, reason.to_string()))
}

/// Where elements for one stream are added: the pipeline itself, or a branch.
#[derive(Clone)]
pub struct Site {
    pub search: Arc<Search>,
    /// It is weak since the bin's own elements keep sites in their callbacks.
    bin: glib::WeakRef<gst::Bin>,
    pub stream: Stream,
    /// How many containers the stream is in.
    pub depth: usize,
}

impl Site {
    /// The same place, for one of the streams within this one.
    pub fn named(&self, name: impl Display) -> Self {
        let name = match &self.stream.name {
            Some(outer) => format!("{outer}, {name}"),
            None => name.to_string(),
        };
        Self { stream: Stream { name: Some(name), ..self.stream.clone() }, ..self.clone() }
    }

    pub fn say_unread(&self, reason: impl Display) {
        self.search.send(unread(self.stream.clone(), reason));
    }

    /// Reports a failure to build. Outside a branch, that ends the command.
    pub fn report(&self, outcome: Outcome) {
        match outcome {
            Err(cause) if self.is_outermost() => self.search.send(Event::Failed(cause)),
            Err(cause) => self.say_unread(cause),
            Ok(()) => {}
        }
    }

    fn is_outermost(&self) -> bool {
        self.bin.upgrade().is_some_and(|bin| bin.is::<gst::Pipeline>())
    }

    pub fn add(&self, element: &gst::Element) -> Outcome {
        let bin = self.bin.upgrade().ok_or("the stream has gone")?;
        bin.add(element).map_err(|error| error.to_string())
    }

    /// Adds `element` after `pad`, and starts it.
    pub fn append(&self, pad: &gst::Pad, element: &gst::Element) -> Outcome {
        // A pipeline that is starting must not start the element before it is linked, or the
        // element would never learn that it can seek in its input.
        element.set_locked_state(true);
        self.add(element)?;
        let sink = element.sink_pads().into_iter().next().ok_or("an element has no input")?;
        // The caps are checked as the data comes, where a refusal stops only one branch.
        pad.link_full(&sink, gst::PadLinkCheck::empty()).map_err(|error| error.to_string())?;
        element.set_locked_state(false);
        element.sync_state_with_parent().map_err(|error| error.to_string())
    }

    /// Puts `elements` in a row in a new bin, whose messages are about this site's stream.
    /// Returns the bin, and the site within it.
    pub fn enclose(&self, elements: &[gst::Element]) -> Outcome<(gst::Bin, Site)> {
        let bin = gst::Bin::new();
        bin.add_many(elements).map_err(|error| error.to_string())?;
        gst::Element::link_many(elements).map_err(|error| error.to_string())?;
        let mut branches = lock(&self.search.branches);
        branches.retain(|(bin, _)| bin.upgrade().is_some());
        branches.push((bin.downgrade(), self.stream.clone()));
        let inner = Self { bin: bin.downgrade(), ..self.clone() };
        Ok((bin, inner))
    }

    /// Adds `elements` in a row after `pad`, in a bin whose failure leaves the other streams running.
    /// Returns the site within that bin.
    pub fn branch(&self, pad: &gst::Pad, elements: &[gst::Element]) -> Outcome<Site> {
        let mut site = self.clone();
        let presence = pad.pad_template().map(|template| template.presence());
        let may_be_removed = presence == Some(gst::PadPresence::Sometimes);
        // The branches within this one inherit the serial, and so are lost with it.
        if may_be_removed {
            site.stream.serial = self.search.next_serial.fetch_add(1, Ordering::Relaxed);
        }
        let (bin, inner) = site.enclose(elements)?;
        let first = elements.first().ok_or("a branch has no elements")?;
        let entrance = inner.entrance(&pad_of(first, "sink")?, self.is_outermost())?;
        bin.add_pad(&entrance).map_err(|error| error.to_string())?;
        self.append(pad, bin.upcast_ref())?;
        if may_be_removed {
            inner.remove_with(pad);
        }
        Ok(inner)
    }

    /// A pad that hides the branch's failures from upstream, and notes the end of its stream.
    fn entrance(&self, target: &gst::Pad, is_outermost: bool) -> Outcome<gst::GhostPad> {
        let (site, search) = (self.clone(), self.search.clone());
        let has_failed = AtomicBool::new(false);
        let is_awaited = AtomicBool::new(is_outermost);
        search.unfinished.fetch_add(is_outermost.into(), Ordering::SeqCst);
        let take_buffer = Arc::new(move |pad: &gst::GhostPad, buffer| {
            if has_failed.load(Ordering::Relaxed) {
                return;
            }
            match gst::ProxyPad::chain_default(pad, gst::Object::NONE, buffer) {
                // The element has posted its error.
                Err(gst::FlowError::Error) => has_failed.store(true, Ordering::Relaxed),
                Err(gst::FlowError::NotNegotiated) => {
                    has_failed.store(true, Ordering::Relaxed);
                    site.say_unread("its format is not one that can be searched");
                }
                _ => {}
            }
        });
        let take_listed = take_buffer.clone();
        let entrance = gst::GhostPad::builder_with_target(target)
            .map_err(|error| error.to_string())?
            .name("sink")
            .chain_function(move |pad, _, buffer| {
                take_buffer(pad, buffer);
                Ok(gst::FlowSuccess::Ok)
            })
            .chain_list_function(move |pad, _, list| {
                list.iter_owned().for_each(|buffer| take_listed(pad, buffer));
                Ok(gst::FlowSuccess::Ok)
            })
            .event_function(move |pad, parent, event| {
                let is_end = event.type_() == gst::EventType::Eos;
                gst::Pad::event_default(pad, parent, event);
                if is_end
                    && is_awaited.swap(false, Ordering::SeqCst)
                    && search.unfinished.fetch_sub(1, Ordering::SeqCst) == 1
                {
                    search.send(Event::Ended);
                }
                true
            })
            .query_function(|pad, parent, query| match query.view_mut() {
                gst::QueryViewMut::AcceptCaps(query) => {
                    query.set_result(true);
                    true
                }
                _ => gst::Pad::query_default(pad, parent, query),
            })
            .build();
        // An element that pulled its input would get past the functions above.
        entrance.add_probe(gst::PadProbeType::QUERY_UPSTREAM, |_, info| {
            match info.query().map(|query| query.view()) {
                Some(gst::QueryView::Scheduling(_)) => gst::PadProbeReturn::Drop,
                _ => gst::PadProbeReturn::Ok,
            }
        });
        Ok(entrance)
    }

    /// Takes this branch away when its demuxer removes `pad`, as at a change of programme.
    fn remove_with(&self, pad: &gst::Pad) {
        let site = self.clone();
        pad.connect_unlinked(move |_, _| {
            let Some(bin) = site.bin.upgrade() else { return };
            // A pipeline that is stopping takes its bins apart itself.
            if bin.current_state() < gst::State::Paused {
                return;
            }
            let Some(parent) = bin.parent().and_downcast::<gst::Bin>() else { return };
            bin.set_locked_state(true);
            let _ = bin.set_state(gst::State::Null);
            let _ = parent.remove(&bin);
            site.search.send(Event::Removed(site.stream.clone(), messages::position()));
        });
    }
}
