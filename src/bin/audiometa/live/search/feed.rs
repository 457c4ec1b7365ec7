//! A source on the network, which may fall silent.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gst::prelude::*;

use super::site::Site;
use crate::live::event::Event;
use crate::live::line::{Kind, Line};

pub struct Feed {
    pub name: Option<String>,
    flags: Arc<Flags>,
}

#[derive(Default)]
struct Flags {
    has_arrival: AtomicBool,
    is_known_as_silent: AtomicBool,
}

impl Feed {
    pub fn of(source: &gst::Element, site: &Site) -> Self {
        let feed = Self { name: site.stream.name.clone(), flags: Arc::default() };
        let (flags, site) = (feed.flags.clone(), site.clone());
        for pad in source.src_pads() {
            listen(&pad, flags.clone(), site.clone());
        }
        source.connect_pad_added(move |_, pad| listen(pad, flags.clone(), site.clone()));
        feed
    }

    /// Whether data has arrived since the last call.
    pub fn take_arrival(&self) -> bool {
        self.flags.has_arrival.swap(false, Ordering::Relaxed)
    }

    /// Has the next arrival reported.
    pub fn mark_as_silent(&self) {
        self.flags.is_known_as_silent.store(true, Ordering::Relaxed);
    }
}

fn listen(pad: &gst::Pad, flags: Arc<Flags>, site: Site) {
    pad.add_probe(gst::PadProbeType::BUFFER | gst::PadProbeType::BUFFER_LIST, move |pad, _| {
        flags.has_arrival.store(true, Ordering::Relaxed);
        // The note is sent from here so that it comes before the lines about what has arrived.
        if flags.is_known_as_silent.swap(false, Ordering::Relaxed) {
            let now = pad.parent_element().and_then(|source| source.current_running_time());
            let line = Line::new(Kind::Note, now, site.stream.name.clone(), "data is arriving");
            site.search.send(Event::Say(line));
        }
        gst::PadProbeReturn::Ok
    });
}
