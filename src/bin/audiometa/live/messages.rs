//! Turns the messages of a pipeline into events, in the thread that posts them.

use std::cell::Cell;

use gst::prelude::*;
use gstaudiometa::meta::Announcement;
use serde_json::{Map, Value};

use super::event::{Event, Sighting, Stream};
use super::line::{Kind, Line};

/// The fields of an `audiometa` message that say where in a stream the metadata travels.
const CARRIAGE_FIELDS: [&str; 7] =
    ["sdid", "audio-pair", "method", "line", "channel", "mode", "word-bits"];

thread_local! {
    /// The running time of the buffer that this thread last took to or from one of our elements.
    /// A warning has no time of its own, and is posted by the thread that met the fault.
    static POSITION: Cell<Option<gst::ClockTime>> = const { Cell::new(None) };
}

/// How far the calling thread has come in its stream.
pub fn position() -> Option<gst::ClockTime> {
    POSITION.get()
}

/// Has the buffers of `element` set [`position`], if it is one of ours.
pub fn follow_position(element: &gst::Element) {
    let plugin = element.factory().and_then(|factory| factory.plugin_name());
    if plugin.as_deref() != Some("audiometa") {
        return;
    }
    for pad in element.pads() {
        pad.add_probe(gst::PadProbeType::BUFFER, |pad, info| {
            if let Some(time) = running_time(pad, info.buffer().and_then(|buffer| buffer.pts())) {
                POSITION.set(Some(time));
            }
            gst::PadProbeReturn::Ok
        });
    }
}

pub fn running_time(pad: &gst::Pad, pts: Option<gst::ClockTime>) -> Option<gst::ClockTime> {
    let event = pad.sticky_event::<gst::event::Segment>(0)?;
    event.segment().downcast_ref::<gst::ClockTime>()?.to_running_time(pts?)
}

/// The kind of element that posted `message`, such as `pmdparse`.
pub fn factory_of(message: &gst::Message) -> Option<glib::GString> {
    Some(message.src()?.downcast_ref::<gst::Element>()?.factory()?.name())
}

/// The counter that a warning from one of our elements has raised.
pub fn counter_of(warning: &gst::message::Warning) -> Option<&str> {
    warning.details()?.get("counter").ok()
}

pub fn to_event(message: &gst::Message, stream: Stream) -> Option<Event> {
    match message.view() {
        gst::MessageView::Element(_) => match Announcement::parse(message) {
            Some(announcement) => sighting(message, announcement, stream),
            None => report(message.structure()?, stream),
        },
        gst::MessageView::Warning(warning) => Some(alarm(warning, stream)),
        gst::MessageView::Error(error) => {
            let cause = cause(&error.error(), error.debug());
            Some(Event::Failed(match stream.name {
                Some(name) => format!("{name}: {cause}"),
                None => cause,
            }))
        }
        gst::MessageView::Latency(_) => Some(Event::LatencyChanged),
        gst::MessageView::ClockLost(_) => Some(Event::ClockLost),
        gst::MessageView::Eos(_) => Some(Event::Ended),
        _ => None,
    }
}

/// GStreamer's own errors are often vague, with the cause in the text for debugging. That text's
/// first line is a place in the source code.
pub fn cause(error: &glib::Error, debug: Option<glib::GString>) -> String {
    let text = error.message().trim_end_matches('.');
    match debug.as_ref().and_then(|debug| debug.split_once('\n')) {
        Some((_, detail)) if detail.contains("not-negotiated") => {
            "the elements after it cannot agree on a format (not-negotiated)".into()
        }
        Some((_, detail)) if detail.contains("not-linked") => {
            "a stream is not linked to anything (not-linked)".into()
        }
        Some((_, detail)) if !detail.trim().is_empty() => format!("{text} ({})", detail.trim()),
        _ => text.into(),
    }
}

fn sighting(message: &gst::Message, announcement: Announcement, stream: Stream) -> Option<Event> {
    let Announcement { format, event, running_time, summary, json, .. } = announcement;
    let title = match (factory_of(message).as_deref(), format.as_str()) {
        (Some("dolbyeparse"), _) => "Dolby E",
        (Some("sadmparse"), _) => "serial ADM",
        (_, "rdd6") => "RDD 6",
        (_, "pmd") => "PMD",
        (_, "adm") => "ADM",
        (_, "ac3") => "AC-3",
        (_, "mpegh") => "MPEG-H",
        _ => "metadata",
    };
    let mut carriage = plain_fields(message.structure()?);
    carriage.retain(|name, _| CARRIAGE_FIELDS.contains(&name.as_str()));
    Some(Event::Metadata(Box::new(Sighting {
        stream,
        event,
        running_time,
        format,
        title,
        carriage,
        summary,
        state: serde_json::from_str(&json).unwrap_or_default(),
        is_repeated: false,
    })))
}

fn report(fields: &gst::StructureRef, stream: Stream) -> Option<Event> {
    let kind = match fields.name().as_str() {
        "audiometa-finding" => Kind::Finding,
        "audiometa-change" => Kind::Repair,
        "audiometa-loudness" => Kind::Loudness,
        _ => return None,
    };
    let time = fields.get("running-time").unwrap_or(None).or(position());
    let mut line = Line::new(kind, time, stream.name, fields.get::<&str>("summary").ok()?);
    for (name, value) in plain_fields(fields) {
        if name != "summary" {
            line = line.with(&name.replace('-', "_"), value);
        }
    }
    Some(Event::Say(line))
}

fn alarm(warning: &gst::message::Warning, stream: Stream) -> Event {
    let Some(counter) = counter_of(warning) else {
        let text = cause(&warning.error(), warning.debug());
        return Event::Frequent(Line::new(Kind::Alarm, position(), stream.name, text));
    };
    let mut text = warning.error().message().to_owned();

    let count = warning.details().and_then(|details| details.get::<u64>("count").ok());
    // An element warns of damage at most once a second, so the count says what went unsaid.
    if let ("damaged", Some(count @ 2..)) = (counter, count) {
        text += &format!(" ({count} faults so far)");
    }
    let line = Line::new(Kind::Alarm, position(), stream.name, text);
    Event::Say(line.with("counter", counter).with("count", count))
}

/// The fields that are a text, a number or a flag, without the time and the long `json`.
fn plain_fields(fields: &gst::StructureRef) -> Map<String, Value> {
    let mut plain = Map::new();
    for (name, value) in fields.iter() {
        let value = if name == "running-time" || name == "json" {
            continue;
        } else if let Ok(text) = value.get::<&str>() {
            Value::from(text)
        } else if let Ok(number) = value.get::<i32>() {
            Value::from(number)
        } else if let Ok(number) = value.get::<i64>() {
            Value::from(number)
        } else if let Ok(number) = value.get::<u64>() {
            Value::from(number)
        } else if let Ok(number) = value.get::<f64>() {
            // JSON has no number for the level of silence.
            if number.is_finite() { Value::from(number) } else { Value::from(number.to_string()) }
        } else if let Ok(flag) = value.get::<bool>() {
            Value::from(flag)
        } else {
            continue;
        };
        plain.insert(name.to_string(), value);
    }
    plain
}
