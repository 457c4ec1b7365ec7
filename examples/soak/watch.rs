//! A running chain, with the count of its frames and its memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use gst::prelude::*;

/// How much the process may grow after the first tenth of a run.
const GROWTH_KB: u64 = 4096;

pub struct Watch {
    pipeline: gst::Pipeline,
    expected: u64,
    seen: Arc<AtomicU64>,
    /// The memory after a tenth of the frames.
    early_kb: Arc<AtomicU64>,
    started: Instant,
}

fn resident_kb() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status
        .split("RssAnon:")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().next()?.parse().ok())
        .unwrap()
}

impl Watch {
    /// `check` gets each buffer of the element `last` and the frames so far, and returns those in it.
    pub fn new(
        line: &str,
        expected: u64,
        check: impl Fn(&gst::Buffer, u64) -> u64 + Send + 'static,
    ) -> Self {
        let (pipeline, seen, early_kb) =
            (gst::parse::launch(line).unwrap().downcast().unwrap(), Arc::default(), Arc::default());
        let watch = Self {
            pipeline,
            expected,
            seen: Arc::clone(&seen),
            early_kb: Arc::clone(&early_kb),
            started: Instant::now(),
        };
        watch.probe("last", move |buffer| {
            if seen.fetch_add(check(buffer, seen.load(Relaxed)), Relaxed) >= expected / 10
                && early_kb.load(Relaxed) == 0
            {
                early_kb.store(resident_kb(), Relaxed);
            }
        });
        watch
    }

    pub fn start(
        line: &str,
        expected: u64,
        check: impl Fn(&gst::Buffer, u64) -> u64 + Send + 'static,
    ) -> Self {
        Self::new(line, expected, check).play()
    }

    pub fn element(&self, name: &str) -> gst::Element {
        self.pipeline.by_name(name).unwrap()
    }

    pub fn probe(&self, name: &str, look: impl FnMut(&gst::Buffer) + Send + 'static) {
        let look = Mutex::new(look);
        self.element(name).static_pad("src").unwrap().add_probe(
            gst::PadProbeType::BUFFER,
            move |_, info| {
                info.buffer().into_iter().for_each(&mut *look.lock().unwrap());
                gst::PadProbeReturn::Ok
            },
        );
    }

    pub fn play(self) -> Self {
        self.element("in").set_properties_from_value(&[
            ("block", true.into()),
            ("format", gst::Format::Time.into()),
        ]);
        self.pipeline.set_state(gst::State::Playing).unwrap();
        self
    }

    /// Stops early if the chain has had all it needs.
    pub fn feed(self, name: &str, buffers: impl Iterator<Item = gst::Buffer>) -> Self {
        let (source, bus) = (self.element(name), self.pipeline.bus().unwrap());
        for buffer in buffers {
            // An application must empty its bus, or that is what grows.
            let error =
                (!bus.peek().is_some_and(|message| message.type_() == gst::MessageType::Eos))
                    .then(|| bus.pop())
                    .flatten();
            assert!(
                error.as_ref().is_none_or(|message| message.type_() != gst::MessageType::Error),
                "{error:?}"
            );
            if source.emit_by_name::<gst::FlowReturn>("push-buffer", &[&buffer])
                != gst::FlowReturn::Ok
            {
                break;
            }
        }
        let _ = source.emit_by_name::<gst::FlowReturn>("end-of-stream", &[]);
        self
    }

    pub fn finish(self) -> String {
        let end = self
            .pipeline
            .bus()
            .unwrap()
            .timed_pop_filtered(None, &[gst::MessageType::Eos, gst::MessageType::Error])
            .unwrap();
        assert_eq!(end.type_(), gst::MessageType::Eos, "{end:?}");
        let (seen, early, late) =
            (self.seen.load(Relaxed), self.early_kb.load(Relaxed), resident_kb());
        self.pipeline.set_state(gst::State::Null).unwrap();
        assert_eq!(seen, self.expected, "frames were lost");
        assert!(late < early + GROWTH_KB, "memory grew from {early} to {late} kB");
        format!(
            "{seen} frames in {:.0} s with no drift; {early} kB after a tenth, {late} kB at the end",
            self.started.elapsed().as_secs_f64()
        )
    }
}
