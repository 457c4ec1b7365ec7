//! A pipeline with bare pads for its sources and sinks, which cost less than elements and need no threads.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gst::ClockTime;
use gst::prelude::*;

use crate::ledger::Ledger;
use crate::playlist::{Item, Playlist};

/// How long a chain may go without putting out a frame.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Rig {
    pipeline: gst::Pipeline,
    playlist: Playlist,
    /// The leading input first.
    inputs: Vec<gst::Pad>,
    outputs: Vec<Output>,
}

struct Output {
    /// A link does not keep a pad alive.
    _pad: gst::Pad,
    ledger: Arc<Mutex<Ledger>>,
    ended: Receiver<()>,
}

/// Where a chain's media or metadata goes in.
pub struct Input {
    pad: gst::Pad,
    caps: gst::Caps,
    /// The running time at which the item starts.
    base: ClockTime,
}

impl Rig {
    pub fn new(playlist: Playlist) -> Self {
        Self { pipeline: gst::Pipeline::new(), playlist, inputs: Vec::new(), outputs: Vec::new() }
    }

    /// Starts the elements. An error fails the soak, and so does a warning of any counter but these.
    pub fn launch(&mut self, line: &str, expected_warnings: &'static [&'static str]) {
        self.pipeline = gst::parse::launch(line).unwrap().downcast().unwrap();
        self.pipeline.bus().unwrap().set_sync_handler(move |_, message| {
            match message.view() {
                gst::MessageView::Error(error) => panic!("{error:?}"),
                gst::MessageView::Warning(warning) => {
                    let counter = warning.details().and_then(|fields| fields.get("counter").ok());
                    let is_expected = counter.is_some_and(|name| expected_warnings.contains(&name));
                    assert!(is_expected, "{warning:?}");
                }
                _ => {}
            }
            gst::BusSyncReply::Drop
        });
        self.pipeline.set_state(gst::State::Playing).unwrap();
    }

    pub fn element(&self, name: &str) -> gst::Element {
        self.pipeline.by_name(name).unwrap()
    }

    /// Adds to the running time of all that leaves the element.
    pub fn delay(&self, element: &str, time: ClockTime) {
        self.element(element).static_pad("src").unwrap().set_offset(time.nseconds() as i64);
    }

    /// Of two inputs, the one that brings the metadata must be asked for first.
    pub fn input(&mut self, element: &str, pad_name: &str, caps: &str) -> Input {
        let element = self.element(element);
        let peer = element.static_pad(pad_name).or_else(|| element.request_pad_simple(pad_name));
        let pad = gst::Pad::new(gst::PadDirection::Src);
        pad.set_active(true).unwrap();
        pad.link(&peer.unwrap()).unwrap();
        self.inputs.push(pad.clone());
        Input { pad, caps: caps.parse().unwrap(), base: ClockTime::ZERO }
    }

    /// `check` gets each buffer of the element with its running time, and enters its frames in the ledger.
    pub fn output(
        &mut self,
        element: &str,
        check: impl FnMut(&gst::Buffer, ClockTime, &mut Ledger) + Send + 'static,
    ) {
        let ledger = Arc::new(Mutex::new(Ledger::new(self.playlist)));
        let (end, ended) = mpsc::channel();
        let pad = checking_pad(Arc::clone(&ledger), end, check);
        pad.set_active(true).unwrap();
        self.element(element).static_pad("src").unwrap().link(&pad).unwrap();
        fail_on_a_stall(Arc::clone(&ledger));
        self.outputs.push(Output { _pad: pad, ledger, ended });
    }

    pub fn end_leading_input(&mut self) {
        self.inputs.remove(0).push_event(gst::event::Eos::new());
    }

    /// Drains the chain, and returns the frames that each output had.
    pub fn finish(self) -> u64 {
        for input in &self.inputs {
            input.push_event(gst::event::Eos::new());
        }
        let mut counts = Vec::new();
        for output in &self.outputs {
            let outcome = output.ended.recv_timeout(PATIENCE);
            assert_ne!(outcome, Err(RecvTimeoutError::Timeout), "the stream does not end");
            counts.push(output.ledger.lock().unwrap().frames());
        }
        self.pipeline.set_state(gst::State::Null).unwrap();
        assert!(
            counts.iter().all(|&count| count == counts[0]),
            "the outputs had {counts:?} frames"
        );
        counts[0]
    }
}

fn checking_pad(
    ledger: Arc<Mutex<Ledger>>,
    end: Sender<()>,
    check: impl FnMut(&gst::Buffer, ClockTime, &mut Ledger) + Send + 'static,
) -> gst::Pad {
    let check = Mutex::new(check);
    let segment = Arc::new(Mutex::new(gst::FormattedSegment::<ClockTime>::new()));
    let latest_segment = Arc::clone(&segment);
    gst::Pad::builder(gst::PadDirection::Sink)
        .event_function(move |_, _, event| {
            match event.view() {
                gst::EventView::Segment(event) => {
                    *latest_segment.lock().unwrap() = event.segment().clone().downcast().unwrap();
                }
                gst::EventView::Eos(_) => end.send(()).unwrap(),
                _ => {}
            }
            true
        })
        .chain_function(move |_, _, buffer| {
            let running_time = segment.lock().unwrap().to_running_time(buffer.pts());
            let running_time = running_time.expect("a buffer is outside its segment");
            check.lock().unwrap()(&buffer, running_time, &mut ledger.lock().unwrap());
            Ok(gst::FlowSuccess::Ok)
        })
        .build()
}

fn fail_on_a_stall(ledger: Arc<Mutex<Ledger>>) {
    std::thread::spawn(move || {
        loop {
            let before = ledger.lock().unwrap().frames();
            std::thread::sleep(PATIENCE);
            assert!(ledger.lock().unwrap().frames() > before, "the chain stalls at frame {before}");
        }
    });
}

impl Input {
    /// Sends what `concat` does at a join: the item's timestamps start at zero, and its segment places it.
    pub fn start_item(&mut self, item: &Item, running_time: Range<ClockTime>) {
        self.base = running_time.start;
        let mut segment = gst::FormattedSegment::<ClockTime>::new();
        segment.set_base(self.base);
        segment.set_stop(running_time.end - self.base);
        let id = format!("item-{}", item.number);
        let start = gst::event::StreamStart::builder(&id);
        assert!(self.pad.push_event(start.group_id(gst::GroupId::next()).build()));
        assert!(self.pad.push_event(gst::event::Caps::new(&self.caps)));
        assert!(self.pad.push_event(gst::event::Segment::new(&segment)));
    }

    pub fn push(&self, mut buffer: gst::Buffer, running_time: Range<ClockTime>) {
        let writable = buffer.make_mut();
        writable.set_pts(running_time.start - self.base);
        writable.set_duration(running_time.end - running_time.start);
        self.pad.push(buffer).unwrap();
    }
}
