//! A chain of elements in a pipeline, between pads that the script's own thread drives.

use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use gst::prelude::*;

use super::feeder::{Feeder, Material, take_any_caps};
use super::properties;

/// A hole of a day may rightly be filled, so the output ends here, as at a sink that has had enough.
const MAX_OUTPUT_BUFFERS: usize = 500;
/// How long the end of the stream may take to come from a muxer's own thread.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Received {
    buffers: Vec<gst::Buffer>,
    has_ended: bool,
}

#[derive(Default)]
struct Sink {
    received: Mutex<Received>,
    ended: Condvar,
}

pub struct Rig<'a> {
    pipeline: gst::Pipeline,
    pub elements: Vec<gst::Element>,
    /// The main input, and perhaps one for a request pad.
    pub inputs: Vec<Feeder<'a>>,
    pub output: gst::Pad,
    /// A link does not keep a pad alive.
    meta_outputs: Vec<gst::Pad>,
    sink: Arc<Sink>,
    has_own_thread: bool,
}

impl<'a> Rig<'a> {
    pub fn new(chain: &str, input: &'a Material, side: Option<(&str, &'a Material)>) -> Self {
        let pipeline = gst::Pipeline::new();
        let elements: Vec<_> = chain.split(" ! ").map(make_element).collect();
        pipeline.add_many(&elements).unwrap();
        let has_own_thread = chain.starts_with("queue");

        let mut inputs = vec![Feeder::new(input)];
        let mut source = inputs[0].pad.clone();
        for element in &elements {
            let sink = element.static_pad("sink").or_else(|| element.request_pad_simple("sink_%u"));
            link(&source, &sink.unwrap());
            source = element.static_pad("src").unwrap();
        }
        let sink = Arc::new(Sink::default());
        let output = sink_pad(&sink);
        link(&source, &output);

        if let Some((name, material)) = side {
            let mut pad = elements.last().unwrap().request_pad_simple(name).unwrap();
            if has_own_thread {
                let queue = make_element("queue");
                pipeline.add(&queue).unwrap();
                link(&queue.static_pad("src").unwrap(), &pad);
                pad = queue.static_pad("sink").unwrap();
            }
            let feeder = Feeder::new(material);
            // The main stream would wait for ever for metadata that is not live.
            feeder.set_live(!has_own_thread);
            link(&feeder.pad, &pad);
            inputs.push(feeder);
        }
        Self { pipeline, elements, inputs, output, meta_outputs: Vec::new(), sink, has_own_thread }
    }

    /// What `chain` makes of all of `input`.
    pub fn record(chain: &str, input: &'a Material) -> Material {
        let mut rig = Self::new(chain, input, None);
        rig.start();
        for _ in &input.buffers {
            rig.inputs[0].push_next();
        }
        rig.inputs[0].end();
        let buffers = std::mem::take(&mut rig.sink.received.lock().unwrap().buffers);
        assert!(!buffers.is_empty(), "{chain} gave nothing");
        let caps = rig.output.current_caps().unwrap();
        rig.finish();
        Material { caps, buffers, is_timed: true }
    }

    /// Asks each element for its `meta` source pad, if it has one.
    pub fn link_meta_outputs(&mut self) {
        for element in &self.elements {
            let template = element.pad_template("meta");
            if template.is_some_and(|template| template.direction() == gst::PadDirection::Src) {
                let sink = sink_pad(&Arc::default());
                link(&element.request_pad_simple("meta").unwrap(), &sink);
                self.meta_outputs.push(sink);
            }
        }
    }

    pub fn start(&mut self) {
        for pad in self.meta_outputs.iter().chain([&self.output]) {
            pad.set_active(false).unwrap();
            pad.set_active(true).unwrap();
        }
        // A bad property fails the start. The pads then refuse what the script sends.
        let _ = self.pipeline.set_state(gst::State::Playing);
        for input in &mut self.inputs {
            input.restart();
        }
    }

    pub fn restart(&mut self) {
        self.pipeline.set_state(gst::State::Ready).unwrap();
        self.start();
    }

    /// Ends the streams and stops.
    pub fn finish(mut self) {
        for input in &mut self.inputs {
            input.end();
        }
        if self.has_own_thread {
            let received = self.sink.received.lock().unwrap();
            let is_running = |received: &mut Received| !received.has_ended;
            drop(self.sink.ended.wait_timeout_while(received, PATIENCE, is_running).unwrap());
        }
        // Under a test, where a panic does not abort, the bindings make an error message of it.
        for message in self.pipeline.bus().unwrap().iter_filtered(&[gst::MessageType::Error]) {
            if let gst::MessageView::Error(error) = message.view() {
                assert!(!error.error().message().starts_with("Panicked"), "{message:?}");
            }
        }
        self.pipeline.set_state(gst::State::Null).unwrap();
    }
}

/// From a factory's name and `name=value` for each property.
fn make_element(description: &str) -> gst::Element {
    let mut words = description.split(' ');
    let factory = words.next().unwrap();
    let element = gst::ElementFactory::make(factory).build().unwrap();
    if factory == "queue" {
        // A full queue would block the script.
        for limit in ["max-size-buffers", "max-size-bytes", "max-size-time"] {
            element.set_property_from_str(limit, "0");
        }
    }
    for word in words {
        match word.split_once('=').unwrap() {
            ("document", name) => element.set_property("document", properties::document(name)),
            (name, value) => element.set_property_from_str(name, value),
        }
    }
    element
}

fn link(source: &gst::Pad, sink: &gst::Pad) {
    source.link_full(sink, gst::PadLinkCheck::empty()).unwrap();
}

/// A pad that takes any caps, and keeps what comes.
fn sink_pad(sink: &Arc<Sink>) -> gst::Pad {
    let (for_buffers, for_events) = (sink.clone(), sink.clone());
    gst::Pad::builder(gst::PadDirection::Sink)
        .chain_function(move |_, _, buffer| {
            let buffers = &mut for_buffers.received.lock().unwrap().buffers;
            if buffers.len() == MAX_OUTPUT_BUFFERS {
                return Err(gst::FlowError::Eos);
            }
            // A copy does not hold on to a buffer of a pool.
            buffers.push(buffer.copy());
            Ok(gst::FlowSuccess::Ok)
        })
        .event_function(move |_, _, event| {
            for_events.received.lock().unwrap().has_ended = event.type_() == gst::EventType::Eos;
            for_events.ended.notify_all();
            true
        })
        .query_function(|_, _, query| take_any_caps(query))
        .build()
}
