//! The alarms of an element that reads metadata: none has come, or the input has fallen silent.
//!
//! A silent input brings no time either, so a timer looks for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use glib::object::ObjectSubclassIs;
use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::prelude::*;

use crate::element::kit::counter::Counter;
use crate::element::kit::lock;
use crate::element::kit::properties::Configured;
use crate::element::kit::report::Reporter;
use crate::element::kit::time::clock_time;
use crate::stream::{PATIENCE, Wait};

/// How often the timer looks.
const TICK: ClockTime = ClockTime::from_mseconds(250);

/// An element with the pads `sink` and `src`, the property `timeout`, and alarms.
pub trait Watched: Configured {
    fn alarms(&self) -> &Alarms;

    /// Announces all metadata as lost at the running time `now`.
    fn lose_metadata(&self, now: Option<ClockTime>);
}

#[derive(Default)]
pub struct Alarms(Mutex<Inner>);

#[derive(Default)]
struct Inner {
    timer: Option<gst::PeriodicClockId>,
    silence: Silence,
    has_had_input: bool,
    wait: Wait,
    /// The value of the counter `frames` as the item began.
    frames_before: u64,
}

#[derive(Default, Clone, Copy)]
enum Silence {
    /// Input has come since the last tick.
    #[default]
    Broken,
    /// It has lasted since this time of the pipeline's clock.
    Since(ClockTime),
    /// It has been reported, or the stream has ended.
    Known,
}

impl Alarms {
    /// Notes a buffer or a gap at the running time `now`, once its metadata has been counted.
    pub fn take_input(&self, now: Option<ClockTime>, reporter: &Reporter) {
        let mut inner = lock(&self.0);
        inner.silence = Silence::Broken;
        inner.has_had_input = true;
        if inner.wait.is_over() {
            return;
        }
        if reporter.value(Counter::Frames) > inner.frames_before {
            inner.wait.end();
        } else if now.is_some_and(|now| inner.wait.runs_out(now.into())) {
            let fault = format_args!("no metadata has come in {} s", PATIENCE.as_secs());
            reporter.warn_always(Counter::NoMetadata, fault);
        }
    }

    /// Follows a serialised event, once what came before it has been counted.
    pub fn take_event(&self, event: &gst::Event, reporter: &Reporter) {
        let mut inner = lock(&self.0);
        match event.type_() {
            gst::EventType::StreamStart | gst::EventType::FlushStop => {
                inner.silence = Silence::Broken;
                inner.wait = Wait::default();
                inner.frames_before = reporter.value(Counter::Frames);
            }
            gst::EventType::SegmentDone => inner.silence = Silence::Known,
            gst::EventType::Eos => {
                inner.silence = Silence::Known;
                if !inner.has_had_input {
                    reporter.input_is_empty();
                }
            }
            _ => {}
        }
    }

    /// Whether the input has now been silent for `patience`. It says so once.
    fn has_fallen_silent(&self, now: ClockTime, patience: ClockTime, is_held_up: bool) -> bool {
        let silence = &mut lock(&self.0).silence;
        match *silence {
            Silence::Known => {}
            Silence::Since(start) if !is_held_up => {
                if now.saturating_sub(start) >= patience {
                    *silence = Silence::Known;
                    return true;
                }
            }
            Silence::Since(_) | Silence::Broken => *silence = Silence::Since(now),
        }
        false
    }
}

/// Runs the timer while `element` plays.
pub fn prepare_for<E: Watched>(element: &E, transition: gst::StateChange)
where
    E::Type: ObjectSubclassIs<Subclass = E>,
{
    let mut inner = lock(&element.alarms().0);
    match transition {
        gst::StateChange::ReadyToPaused => *inner = Inner::default(),
        gst::StateChange::PausedToPlaying => {
            if let Silence::Since(_) = inner.silence {
                inner.silence = Silence::Broken;
            }
            inner.timer = Some(start_timer::<E>(element.obj().upcast_ref()));
        }
        gst::StateChange::PlayingToPaused => {
            if let Some(timer) = inner.timer.take() {
                timer.unschedule();
            }
        }
        _ => {}
    }
}

/// The timer is on the system's clock, so that a test clock has no waits but the test's own.
fn start_timer<E: Watched>(element: &gst::Element) -> gst::PeriodicClockId
where
    E::Type: ObjectSubclassIs<Subclass = E>,
{
    let clock = gst::SystemClock::obtain();
    let timer = clock.new_periodic_id(clock.time() + TICK, TICK);
    let element = element.downgrade();
    let _ = timer.wait_async(move |_, _, _| {
        let Some(element) = element.upgrade() else { return };
        // All of a clock's callbacks share one thread, and handlers of messages may be slow.
        element.call_async(|element| {
            if let Some(watched) = element.dynamic_cast_ref::<E::Type>() {
                look_for_silence(watched.imp(), element);
            }
        });
    });
    timer
}

fn look_for_silence<E: Watched>(watched: &E, element: &gst::Element) {
    let Some(clock) = element.clock() else { return };
    let timeout = ClockTime::try_from(element.property::<u64>("timeout")).unwrap_or(ClockTime::MAX);
    let patience = timeout.max(clock_time(PATIENCE));
    let is_held_up = element.src_pads().iter().any(is_pushing);
    if watched.alarms().has_fallen_silent(clock.time(), patience, is_held_up) {
        watched.lose_metadata(element.current_running_time());
        let fault = format_args!("the input has been silent for {} s", patience.seconds_f64());
        watched.reporter().warn_always(Counter::InputStopped, fault);
        watched.reporter().post();
    }
}

/// An element that waits for downstream, as before `concat`, takes no input though there is some.
fn is_pushing(pad: &gst::Pad) -> bool {
    // An idle probe is called at once on an idle pad, and otherwise when the push has ended.
    let is_idle = Arc::new(AtomicBool::new(false));
    let seen = is_idle.clone();
    let probe = pad.add_probe(gst::PadProbeType::IDLE, move |_, _| {
        seen.store(true, Ordering::Relaxed);
        gst::PadProbeReturn::Pass
    });
    if let Some(probe) = probe {
        pad.remove_probe(probe);
    }
    !is_idle.load(Ordering::Relaxed)
}
