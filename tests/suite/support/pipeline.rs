//! Running pipelines and harnesses, and keeping what they produce.

use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use gst::prelude::*;
use gstaudiometa::meta::Announcement;

/// Only a hang takes this long.
pub const PATIENCE: gst::ClockTime = gst::ClockTime::from_seconds(120);

/// Waits for something that gives no signal, and fails if it never comes.
#[track_caller]
pub fn wait_until(what: &str, has_happened: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from(PATIENCE);
    while !has_happened() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        std::thread::yield_now();
    }
}

/// A pipeline whose element `out`, if it has one, is watched.
pub struct Run {
    pub pipeline: gst::Pipeline,
    pub messages: Messages,
    buffers: Arc<Mutex<Vec<gst::Buffer>>>,
}

/// What has come on a bus.
#[derive(Default, Debug)]
pub struct Messages {
    pub announcements: Vec<Announcement>,
    /// Those of every element message.
    pub structures: Vec<gst::Structure>,
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

impl Messages {
    /// Returns whether the message ends the stream.
    fn take(&mut self, message: &gst::Message) -> bool {
        self.announcements.extend(Announcement::parse(message));
        match message.view() {
            gst::MessageView::Element(_) => {
                self.structures.extend(message.structure().map(ToOwned::to_owned))
            }
            gst::MessageView::Warning(warning) => self.warnings.push(warning.error().to_string()),
            gst::MessageView::Error(error) => {
                _ = self.error.get_or_insert(error.error().to_string())
            }
            _ => {}
        }
        matches!(message.type_(), gst::MessageType::Eos | gst::MessageType::Error)
    }

    /// The names of the events, with their running times in milliseconds.
    pub fn events(&self) -> Vec<(&'static str, u64)> {
        let event =
            |each: &Announcement| (each.event.name(), each.running_time.unwrap().mseconds());
        self.announcements.iter().map(event).collect()
    }
}

/// Runs a pipeline that must end without an error.
#[track_caller]
pub fn run(description: &str) -> Run {
    let mut run = Run::new(description);
    run.play_to_end();
    assert_eq!(run.messages.error, None, "{description}");
    run
}

/// The error that a pipeline must stop with.
#[track_caller]
pub fn failure(description: &str) -> String {
    let mut run = Run::new(description);
    run.play_to_end();
    run.messages.error.take().expect("the pipeline succeeded")
}

impl Run {
    pub fn new(description: &str) -> Self {
        super::init();
        let pipeline: gst::Pipeline = gst::parse::launch(description).unwrap().downcast().unwrap();
        let buffers = Arc::<Mutex<Vec<_>>>::default();
        if let Some(sink) = pipeline.by_name("out") {
            let kept = buffers.clone();
            sink.sink_pads()[0].add_probe(gst::PadProbeType::BUFFER, move |_, info| {
                kept.lock().unwrap().extend(info.buffer().cloned());
                gst::PadProbeReturn::Ok
            });
        }
        Self { pipeline, messages: Messages::default(), buffers }
    }

    pub fn element(&self, name: &str) -> gst::Element {
        self.pipeline.by_name(name).unwrap()
    }

    pub fn counter(&self, element: &str, name: &str) -> u64 {
        super::counter(&self.element(element), name)
    }

    /// The buffers that have reached `out` since the last call.
    pub fn take_buffers(&self) -> Vec<gst::Buffer> {
        std::mem::take(&mut self.buffers.lock().unwrap())
    }

    /// Changes state and waits for it.
    pub fn settle(&self, state: gst::State) {
        self.pipeline.set_state(state).unwrap();
        assert_ne!(self.pipeline.state(PATIENCE).0.unwrap(), gst::StateChangeSuccess::Async);
    }

    /// Goes to `Null`, and returns whether that ended in time.
    ///
    /// The change joins the streaming threads and has no timeout of its own, so it gets a thread.
    #[must_use]
    pub fn shut_down(&self) -> bool {
        let pipeline = self.pipeline.clone();
        let (done, wait) = std::sync::mpsc::channel();
        std::thread::spawn(move || done.send(pipeline.set_state(gst::State::Null)));
        wait.recv_timeout(PATIENCE.into()) == Ok(Ok(gst::StateChangeSuccess::Success))
    }

    /// Seeks to a span in milliseconds, and returns whether the pipeline could.
    pub fn seek(&self, flags: gst::SeekFlags, span: Range<u64>) -> bool {
        let [start, stop] = [span.start, span.end].map(gst::ClockTime::from_mseconds);
        self.pipeline.seek(1.0, flags, gst::SeekType::Set, start, gst::SeekType::Set, stop).is_ok()
    }

    pub fn play_to_end_of_segment(&self) {
        self.settle(gst::State::Playing);
        let bus = self.pipeline.bus().unwrap();
        bus.timed_pop_filtered(PATIENCE, &[gst::MessageType::SegmentDone])
            .expect("the pipeline hangs");
    }

    pub fn play_to_end(&mut self) {
        let _ = self.pipeline.set_state(gst::State::Playing);
        let bus = self.pipeline.bus().unwrap();
        while !self.messages.take(&bus.timed_pop(PATIENCE).expect("the pipeline hangs")) {}
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        // A second panic would abort the other tests.
        assert!(self.shut_down() || std::thread::panicking(), "the pipeline does not shut down");
    }
}

/// One element in a gst-check harness, with a bus.
pub struct Bench {
    pub harness: gst_check::Harness,
    pub element: gst::Element,
    bus: gst::Bus,
}

impl Bench {
    pub fn new(description: &str, caps: &str) -> Self {
        super::init();
        let (element, bus) = (gst::parse::launch(description).unwrap(), gst::Bus::new());
        element.set_bus(Some(&bus));
        let mut harness = gst_check::Harness::with_element(&element, Some("sink"), Some("src"));
        harness.set_src_caps_str(caps);
        harness.play();
        Self { harness, element, bus }
    }

    /// A harness that feeds the element's `meta` pad.
    pub fn meta_input(&self, caps: &str) -> gst_check::Harness {
        let mut harness = gst_check::Harness::with_element(&self.element, Some("meta"), None);
        harness.set_src_caps_str(caps);
        harness
    }

    /// A harness that takes what a request source pad gives.
    pub fn meta_output(&self, name: &str) -> gst_check::Harness {
        gst_check::Harness::with_element(&self.element, None, Some(name))
    }

    /// Pushes the buffers, and returns all that have come out.
    pub fn pass(&mut self, buffers: impl IntoIterator<Item = gst::Buffer>) -> Vec<gst::Buffer> {
        buffers.into_iter().for_each(|buffer| _ = self.harness.push(buffer).unwrap());
        pull_all(&mut self.harness)
    }

    /// As [`Self::pass`], and then ends the stream.
    pub fn pass_to_end(
        &mut self,
        buffers: impl IntoIterator<Item = gst::Buffer>,
    ) -> Vec<gst::Buffer> {
        let mut output = self.pass(buffers);
        self.harness.push_event(gst::event::Eos::new());
        output.extend(self.pass([]));
        output
    }

    pub fn flush(&mut self) {
        let segment = gst::FormattedSegment::<gst::ClockTime>::new();
        let events = [
            gst::event::FlushStart::new(),
            gst::event::FlushStop::new(true),
            gst::event::Segment::new(&segment),
        ];
        events.into_iter().for_each(|event| assert!(self.harness.push_event(event)));
    }

    pub fn gap(&mut self, start: u64, duration: u64) {
        let [start, duration] = [start, duration].map(gst::ClockTime::from_mseconds);
        assert!(self.harness.push_event(gst::event::Gap::new(start, duration)));
    }

    pub fn counter(&self, name: &str) -> u64 {
        super::counter(&self.element, name)
    }

    /// What has been posted since the last call.
    pub fn messages(&self) -> Messages {
        let mut messages = Messages::default();
        self.bus.iter().for_each(|message| _ = messages.take(&message));
        messages
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        // Messages refer to the element, which refers to the bus.
        self.bus.set_flushing(true);
    }
}

pub fn pull_all(harness: &mut gst_check::Harness) -> Vec<gst::Buffer> {
    std::iter::from_fn(|| harness.try_pull()).collect()
}
