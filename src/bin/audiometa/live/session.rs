//! Runs a pipeline, and prints its events.

use std::collections::HashSet;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use gst::prelude::*;

use super::event::{Event, Sender, Sighting};
use super::line::{Line, Printer};
use super::monitor::Monitor;
use super::{messages, signals};

/// How long [`Session::step`] waits for an event.
pub const TICK: Duration = Duration::from_millis(100);

/// The events that may wait to be printed before the pipeline has to wait too.
const WAITING_EVENTS: usize = 64;

/// The lines that are remembered as said. Further ones may be said twice.
const REMEMBERED_LINES: usize = 4096;

/// The least time between two frequent alarms, and between two that have the same words.
const ALARM_INTERVAL: Duration = Duration::from_secs(1);
const SAME_ALARM_INTERVAL: Duration = Duration::from_secs(10);

/// Starts GStreamer with our elements.
pub fn init() -> Result<(), String> {
    gst::init().map_err(|error| format!("GStreamer does not start: {error}"))?;
    gstaudiometa::plugin_register_static().map_err(|error| error.to_string())
}

pub struct Session {
    pipeline: gst::Pipeline,
    sender: Sender,
    events: Receiver<Event>,
    pub printer: Printer,
    pub monitor: Monitor,
    said: HashSet<(Option<String>, String)>,
    last_frequent: Option<(Instant, String)>,
    is_asked_to_stop: Arc<AtomicBool>,
    /// Whether the reader of the output has gone, as `head` does.
    pub is_output_closed: bool,
}

impl Session {
    pub fn new(pipeline: &gst::Pipeline, printer: Printer) -> Result<Self, String> {
        let (sender, events) = mpsc::sync_channel(WAITING_EVENTS);
        for element in pipeline.iterate_recurse().into_iter().flatten() {
            messages::follow_position(&element);
        }
        pipeline.connect_deep_element_added(|_, _, element| messages::follow_position(element));
        Ok(Self {
            pipeline: pipeline.clone(),
            sender,
            events,
            printer,
            monitor: Monitor::default(),
            said: HashSet::new(),
            last_frequent: None,
            is_asked_to_stop: signals::catch().map_err(|error| error.to_string())?,
            is_output_closed: false,
        })
    }

    pub fn sender(&self) -> Sender {
        self.sender.clone()
    }

    /// Starts the pipeline. `to_event` sees each message in the thread that posts it.
    pub fn play(&self, to_event: impl Fn(&gst::Message) -> Option<Event> + Send + Sync + 'static) {
        if let Some(bus) = self.pipeline.bus() {
            let sender = self.sender();
            bus.set_sync_handler(move |_, message| {
                if let Some(event) = to_event(message) {
                    let _ = sender.send(event);
                }
                gst::BusSyncReply::Drop
            });
        }
        let sender = self.sender();
        self.in_background(move |pipeline| {
            if pipeline.set_state(gst::State::Playing).is_err() {
                // An element that says why has done so by now, and its event comes first.
                let _ = sender.send(Event::Failed("the pipeline does not start".into()));
            }
        });
    }

    /// The main thread never calls into a running pipeline: that could wait for a streaming
    /// thread, which may itself be waiting for the main thread to take an event.
    pub fn in_background(&self, job: impl FnOnce(&gst::Pipeline) + Send + 'static) {
        let pipeline = self.pipeline.clone();
        thread::spawn(move || job(&pipeline));
    }

    pub fn should_stop(&self) -> bool {
        self.is_output_closed || self.is_asked_to_stop.load(Ordering::Relaxed)
    }

    /// Deals with the next event, if one comes within a tick. Returns whether the pipeline goes on.
    pub fn step(&mut self) -> Result<bool, String> {
        let Ok(event) = self.events.recv_timeout(TICK) else { return Ok(true) };
        match event {
            Event::Metadata(sighting) => {
                if let Some(line) = self.monitor.take(*sighting) {
                    self.say(line)?;
                }
            }
            Event::Say(line) => self.say(line)?,
            Event::SayOnce(line) => self.say_once(line)?,
            Event::Frequent(line) => self.say_sparingly(line)?,
            Event::Removed(stream, time) => {
                self.lose(time, |known| known.stream.serial == stream.serial)?;
            }
            Event::LatencyChanged => {
                self.in_background(|pipeline| _ = pipeline.recalculate_latency());
            }
            Event::ClockLost => self.in_background(|pipeline| {
                // A pipeline picks its clock as it starts to play.
                let _ = pipeline.set_state(gst::State::Paused);
                let _ = pipeline.set_state(gst::State::Playing);
            }),
            Event::Ended => return Ok(false),
            Event::Failed(cause) => return Err(cause),
        }
        Ok(true)
    }

    /// Reports the metadata that `is_gone` picks as lost.
    pub fn lose(
        &mut self,
        time: Option<gst::ClockTime>,
        is_gone: impl Fn(&Sighting) -> bool,
    ) -> Result<(), String> {
        for line in self.monitor.lose(time, is_gone) {
            self.say(line)?;
        }
        Ok(())
    }

    pub fn say(&mut self, line: Line) -> Result<(), String> {
        match self.printer.print(line) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_output_closed = true,
            Err(error) => return Err(format!("cannot write to standard output: {error}")),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn say_once(&mut self, line: Line) -> Result<(), String> {
        let key = (line.stream.clone(), line.text.clone());
        if self.said.contains(&key) {
            return Ok(());
        }
        if self.said.len() < REMEMBERED_LINES {
            self.said.insert(key);
        }
        self.say(line)
    }

    fn say_sparingly(&mut self, line: Line) -> Result<(), String> {
        if let Some((said_at, text)) = &self.last_frequent {
            let interval = if *text == line.text { SAME_ALARM_INTERVAL } else { ALARM_INTERVAL };
            if said_at.elapsed() < interval {
                return Ok(());
            }
        }
        self.last_frequent = Some((Instant::now(), line.text.clone()));
        self.say(line)
    }

    /// Stops the pipeline, which closes its files and sockets.
    pub fn close(self) {
        // With no receiver, a streaming thread that waits to send an event goes on.
        drop(self.events);
        let _ = self.pipeline.set_state(gst::State::Null);
    }
}
