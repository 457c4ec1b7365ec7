//! Serial ADM as a stream of its own (ST 2110-41), which no element announces.

use std::sync::Mutex;

use gst::prelude::*;
use gstaudiometa::format::adm::Document;
use gstaudiometa::meta;

use super::site::{Outcome, Site, discard_output, lock, make, pad_of};
use crate::live::event::{Event, Sighting};
use crate::live::messages;

/// The default `timeout` of the elements.
const LOST_AFTER: gst::ClockTime = gst::ClockTime::from_mseconds(250);

pub fn read(site: &Site, pad: &gst::Pad) -> Outcome {
    // The converter makes full frames of those that bring only changes.
    let (converter, filter) = (make("audiometaconvert")?, make("capsfilter")?);
    converter.set_property_from_str("to", "adm");
    filter.set_property("caps", gst::Caps::new_empty_simple("meta/x-sadm"));
    let output = pad_of(&filter, "src")?;
    let site = site.branch(pad, &[converter, filter])?;
    let last_frame = Mutex::new(None);
    let data = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_DOWNSTREAM;
    output.add_probe(data, move |pad, info| {
        if let Some(buffer) = info.buffer()
            && let Ok(bytes) = buffer.map_readable()
            && let Ok(document) = Document::read(bytes.as_slice())
        {
            let now = messages::running_time(pad, buffer.pts());
            *lock(&last_frame) = now;
            announce(&site, now, Some(&document));
        } else if let Some(gst::EventView::Gap(gap)) = info.event().map(|event| event.view()) {
            // A sender with nothing to say keeps the flow alive with empty packets.
            let now = messages::running_time(pad, Some(gap.get().0));
            if now.opt_saturating_sub(*lock(&last_frame)).is_some_and(|wait| wait > LOST_AFTER) {
                announce(&site, now, None);
            }
        }
        gst::PadProbeReturn::Ok
    });
    discard_output(&output);
    Ok(())
}

/// Without a document, the metadata is lost.
fn announce(site: &Site, running_time: Option<gst::ClockTime>, document: Option<&Document>) {
    site.search.send(Event::Metadata(Box::new(Sighting {
        stream: site.stream.clone(),
        event: if document.is_some() { meta::Event::Acquired } else { meta::Event::Lost },
        running_time,
        format: "adm".into(),
        title: "serial ADM",
        carriage: serde_json::Map::new(),
        summary: document.map(Document::to_string).unwrap_or_default(),
        state: serde_json::json!(document),
        is_repeated: true,
    })));
}
