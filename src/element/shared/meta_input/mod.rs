//! A request sink pad whose metadata meets an element's main stream by running time.
//!
//! The main stream stays on its own thread, which costs no latency and no thread switch. It waits
//! for metadata only while neither stream is live.

mod lag;

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::prelude::*;

use self::lag::Lag;
use super::properties::Configured;
use super::report::Reporter;
use super::{boilerplate, lock};

/// Items that may wait for the main stream. Past this, a live source loses its oldest and any other
/// is held up.
const CAPACITY: usize = 256;

/// Turns the buffers of a `meta` pad into items.
pub trait Decode: Send + 'static {
    type Item: Send;

    /// A decoder for a segment that begins at `start`.
    fn new(start: ClockTime) -> Self;
    fn set_caps(&mut self, _: &gst::CapsRef) {}

    fn push(&mut self, buffer: &gst::BufferRef);

    fn pop(&mut self, reporter: &Reporter) -> Option<(Self::Item, Timing)>;
}

/// When an item is due.
pub enum Timing {
    /// At a timestamp, for a duration.
    At(ClockTime, ClockTime),
    /// In the frame after the item before, as when it comes from a file without times.
    Next,
}

/// An item whose time has come, with its running time if it has one.
pub type Due<D> = (Option<ClockTime>, <D as Decode>::Item);

/// An element with a [`MetaInput`].
pub trait HasMetaInput: Configured {
    type Decoder: Decode;

    fn meta_input(&self) -> &MetaInput<Self::Decoder>;

    /// Reads the element's own sources of metadata, before its pads are active.
    fn open_sources(&self) -> crate::Result<()> {
        Ok(())
    }

    /// The pad that takes over the `meta` pad's stream, if it has no main stream to meet.
    fn diversion(&self) -> Option<gst::Pad> {
        None
    }
}

pub struct MetaInput<D: Decode> {
    state: Mutex<State<D>>,
    changed: Condvar,
}

struct State<D: Decode> {
    pad: Option<gst::Pad>,
    caps: Option<gst::Caps>,
    stream: Stream<D>,
    /// These are apart, so that an event still on its way cannot undo a stop or a flush.
    is_stopped: bool,
    is_main_flushing: bool,
    has_main_ended: bool,
    is_flushing: bool,
    /// Whether a flushing seek is on its way to the two streams.
    is_seeking: bool,
    lag: Lag,
    /// Whether the main and the `meta` stream are live, once asked.
    liveness: Option<[bool; 2]>,
}

/// What a flush forgets.
struct Stream<D: Decode> {
    segment: gst::FormattedSegment<ClockTime>,
    decoder: D,
    /// Items with their running times, if they have any.
    queue: VecDeque<(Option<ClockTime>, D::Item)>,
    /// The end of the last span that an item was taken for.
    taken_until: Option<ClockTime>,
    /// The running time up to which nothing more will come.
    position: ClockTime,
}

impl<D: Decode> Default for Stream<D> {
    fn default() -> Self {
        let (segment, decoder) = (Default::default(), D::new(ClockTime::ZERO));
        Self {
            segment,
            decoder,
            queue: VecDeque::new(),
            taken_until: None,
            position: ClockTime::ZERO,
        }
    }
}

impl<D: Decode> Default for MetaInput<D> {
    fn default() -> Self {
        let state = State {
            pad: None,
            caps: None,
            stream: Stream::default(),
            is_stopped: false,
            is_main_flushing: false,
            has_main_ended: false,
            is_flushing: false,
            is_seeking: false,
            lag: Lag::default(),
            liveness: None,
        };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }
}

impl<D: Decode> MetaInput<D> {
    /// Adds the pad, unless the element has it.
    pub fn request<E>(&self, element: &E, template: &gst::PadTemplate) -> Option<gst::Pad>
    where
        E: HasMetaInput<Decoder = D>,
    {
        if self.pad().is_some() {
            return None;
        }
        let pad = gst::Pad::builder_from_template(template)
            .flags(gst::PadFlags::ACCEPT_TEMPLATE | gst::PadFlags::ACCEPT_INTERSECT)
            .chain_function(|_, parent, buffer| {
                E::catch_panic_pad_function(
                    parent,
                    || Err(gst::FlowError::Error),
                    |element| {
                        if let Some(pad) = element.diversion() {
                            return pad.chain(buffer);
                        }
                        let flow = element.meta_input().chain(&buffer, element.reporter());
                        element.post_reports();
                        flow
                    },
                )
            })
            .event_function(|_, parent, event| {
                E::catch_panic_pad_function(
                    parent,
                    || false,
                    |element| match element.diversion() {
                        Some(pad) => {
                            // The diverted stream must not wait for itself.
                            element
                                .meta_input()
                                .update(|state| state.stream.position = ClockTime::MAX);
                            pad.send_event(event)
                        }
                        None => element.meta_input().meta_event(&event),
                    },
                )
            })
            .query_function(|pad, parent, query| {
                !query.is_serialized() && gst::Pad::query_default(pad, parent, query)
            })
            .build();
        let relinked = |pad: &gst::Pad, _: &gst::Pad| {
            E::catch_panic_pad_function(
                pad.parent().as_ref(),
                || (),
                |element| {
                    element.meta_input().update(|state| state.liveness = None);
                },
            );
        };
        pad.connect_linked(relinked);
        pad.connect_unlinked(move |pad, peer| {
            pad.parent().iter().for_each(|_| relinked(pad, peer))
        });
        self.update(|state| {
            (state.pad, state.stream) = (Some(pad.clone()), Stream::default());
            state.is_flushing = false;
        });
        element.obj().add_pad(&pad).ok()?;
        Some(pad)
    }

    pub fn release(&self, pad: &gst::Pad) {
        self.update(|state| state.pad = None);
        boilerplate::remove_pad(pad);
        self.update(|state| state.stream = Stream::default());
    }

    pub fn pad(&self) -> Option<gst::Pad> {
        lock(&self.state).pad.clone()
    }

    pub fn is_linked(&self) -> bool {
        self.pad().is_some_and(|pad| pad.is_linked())
    }

    /// Whether either stream has been found to be live.
    pub fn is_live(&self) -> bool {
        lock(&self.state).liveness.is_some_and(|liveness| liveness != [false; 2])
    }

    /// Must come before the parent class's change of state, which waits for both streams' threads.
    pub fn prepare_for(&self, transition: gst::StateChange) {
        self.update(|state| match transition {
            gst::StateChange::ReadyToPaused => {
                (state.stream, state.liveness) = (Stream::default(), None);
                (state.is_stopped, state.has_main_ended, state.lag) = Default::default();
                (state.is_main_flushing, state.is_flushing) = (false, false);
            }
            gst::StateChange::PausedToReady => state.is_stopped = true,
            _ => {}
        });
    }

    /// Follows an event of the main stream.
    pub fn main_event(&self, event: &gst::Event) {
        use gst::EventType::*;
        self.update(|state| match event.type_() {
            FlushStart => state.is_main_flushing = true,
            FlushStop => {
                (state.is_main_flushing, state.has_main_ended, state.liveness) =
                    (false, false, None)
            }
            StreamStart => (state.has_main_ended, state.liveness) = (false, None),
            Segment => state.lag.main_reached(event.seqnum()),
            Eos => state.has_main_ended = true,
            _ => {}
        });
    }

    /// Sends an upstream event on with `send_to_main`, and a seek to the metadata as well.
    pub fn upstream_event(
        &self,
        event: gst::Event,
        send_to_main: impl FnOnce(gst::Event) -> bool,
    ) -> bool {
        let (gst::EventView::Seek(seek), Some(pad)) = (event.view(), self.pad()) else {
            return send_to_main(event);
        };
        self.update(|state| {
            // Between the two seeks, one stream would meet the other's old times.
            state.is_seeking = seek.get().1.contains(gst::SeekFlags::FLUSH);
            state.lag.expect(event.seqnum());
        });
        // The main stream goes first. Metadata runs ahead, and if it ended a segment before the main
        // source had started one, the bin would post `segment-done` too soon.
        let is_done = send_to_main(event.clone());
        let is_followed = is_done && pad.push_event(event);
        self.update(|state| {
            state.is_seeking = false;
            if !is_followed {
                state.lag.cancel();
            }
        });
        is_done
    }

    /// The next item that starts before the running time `until`, with its own if it has one.
    ///
    /// `main` is the main stream's sink pad.
    pub fn pop(&self, main: &gst::Pad, until: ClockTime) -> Result<Option<Due<D>>, gst::FlowError> {
        let mut state = lock(&self.state);
        loop {
            let Some(pad) = state.pad.clone() else { return Ok(None) };
            if state.is_stopped || state.is_main_flushing {
                return Err(gst::FlowError::Flushing);
            }
            let Some(liveness) = state.liveness else {
                drop(state);
                let liveness = [main, &pad].map(is_live);
                state = lock(&self.state);
                state.liveness = Some(liveness);
                continue;
            };
            if !state.is_seeking {
                let is_behind = state.lag.is_behind();
                let Stream { queue, position, taken_until, .. } = &mut state.stream;
                let is_due = |time: Option<ClockTime>| {
                    time.map_or(*taken_until != Some(until), |time| time < until)
                };
                if queue.front().is_some_and(|(time, _)| is_due(*time)) {
                    *taken_until = Some(until);
                    self.changed.notify_all();
                    return Ok(queue.pop_front());
                }
                if !queue.is_empty()
                    || (*position >= until && !is_behind)
                    || liveness != [false; 2]
                    || !pad.is_linked()
                {
                    return Ok(None);
                }
            }
            state = self.wait(state);
        }
    }

    fn chain(
        &self,
        buffer: &gst::Buffer,
        reporter: &Reporter,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        let mut state = lock(&self.state);
        state.stream.decoder.push(buffer);
        loop {
            if state.is_stopped || state.is_flushing || state.pad.is_none() {
                return Err(gst::FlowError::Flushing);
            }
            if state.has_main_ended && !state.is_seeking {
                return Err(gst::FlowError::Eos);
            }
            if state.stream.queue.len() < CAPACITY {
                let Some((item, timing)) = state.stream.decoder.pop(reporter) else {
                    return Ok(gst::FlowSuccess::Ok);
                };
                let start = match timing {
                    Timing::At(pts, duration) => state.stream.cover(pts, duration).map(Some),
                    Timing::Next => Some(None),
                };
                state.stream.queue.extend(start.map(|start| (start, item)));
                self.changed.notify_all();
            } else if state.liveness.is_some_and(|[_, is_live]| is_live) {
                state.stream.queue.pop_front();
                reporter.count("dropped");
            } else {
                state = self.wait(state);
            }
        }
    }

    fn meta_event(&self, event: &gst::Event) -> bool {
        self.update(|State { stream, is_flushing, caps, lag, .. }| match event.view() {
            gst::EventView::Caps(event) => stream.decoder.set_caps(caps.insert(event.caps_owned())),
            gst::EventView::FlushStart(_) => *is_flushing = true,
            gst::EventView::FlushStop(_) => (*stream, *is_flushing) = (Stream::default(), false),
            gst::EventView::Segment(event) => {
                lag.metadata_reached(event.seqnum());
                let timed = event.segment().downcast_ref::<ClockTime>();
                stream.segment = timed.cloned().unwrap_or_default();
                stream.decoder = D::new(stream.segment.start().unwrap_or_default());
                caps.iter().for_each(|caps| stream.decoder.set_caps(caps));
                stream.position = stream.segment.base().unwrap_or_default();
            }
            gst::EventView::Gap(gap) => {
                // A gap without a length stands for one frame, which is at most this long.
                let (pts, duration) = gap.get();
                stream.cover(pts, duration.unwrap_or(ClockTime::from_mseconds(42)));
            }
            gst::EventView::Eos(_) | gst::EventView::SegmentDone(_) => {
                lag.metadata_reached(event.seqnum());
                stream.position = ClockTime::MAX;
            }
            _ => {}
        });
        true
    }

    fn update(&self, change: impl FnOnce(&mut State<D>)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }

    fn wait<'a>(&self, state: MutexGuard<'a, State<D>>) -> MutexGuard<'a, State<D>> {
        self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
    }
}

impl<D: Decode> Stream<D> {
    /// Moves the position past a span, and returns its running time if it is in the segment.
    fn cover(&mut self, pts: ClockTime, duration: ClockTime) -> Option<ClockTime> {
        let (start, end) = self.segment.clip(pts, pts.saturating_add(duration))?;
        let [start, end] = [start, end].map(|position| self.segment.to_running_time(position));
        self.position = self.position.max(start.max(end)?);
        start.min(end)
    }
}

fn is_live(sink: &gst::Pad) -> bool {
    let mut query = gst::query::Latency::new();
    sink.peer_query(&mut query) && query.result().0
}

/// The methods of `ElementImpl` for an element with a [`MetaInput`].
macro_rules! meta_pad_methods {
    () => {
        fn request_new_pad(
            &self,
            template: &gst::PadTemplate,
            _: Option<&str>,
            _: Option<&gst::Caps>,
        ) -> Option<gst::Pad> {
            self.meta_input().request(self, template)
        }

        fn release_pad(&self, pad: &gst::Pad) {
            self.meta_input().release(pad);
        }

        fn change_state(
            &self,
            transition: gst::StateChange,
        ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
            self.meta_input().prepare_for(transition);
            if transition == gst::StateChange::ReadyToPaused {
                self.open_sources().map_err(|error| {
                    $crate::element::shared::report::fail_to_start(self, &error)
                })?;
            }
            self.parent_change_state(transition)
        }
    };
}

pub(crate) use meta_pad_methods;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::shared::rdd6_framer::Rdd6Framer;

    #[test]
    fn a_late_event_undoes_neither_a_stop_nor_a_flush() {
        gst::init().unwrap();
        let interruptions: [fn(&MetaInput<Rdd6Framer>); 2] = [
            |input| input.prepare_for(gst::StateChange::PausedToReady),
            |input| input.main_event(&gst::event::FlushStart::new()),
        ];
        for interrupt in interruptions {
            let (input, pad) = (MetaInput::default(), gst::Pad::new(gst::PadDirection::Sink));
            input.update(|state| state.pad = Some(pad.clone()));
            interrupt(&input);
            for event in [gst::event::StreamStart::new("late"), gst::event::Eos::new()] {
                input.main_event(&event);
                let outcome = input.pop(&pad, ClockTime::SECOND);
                assert_eq!(outcome.err(), Some(gst::FlowError::Flushing));
            }
        }
    }
}
