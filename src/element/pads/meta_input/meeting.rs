//! Where the thread of the main stream meets that of the metadata.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gst::ClockTime;
use gst::prelude::*;

use super::decode::{Decode, Due};
use super::inbox::{Answer, Inbox};
use super::laps::{Laps, Side};
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::{Flow, boilerplate, lock};

/// Half the longest frame: the metadata for a frame may start this much after it.
const HALF_A_FRAME: ClockTime = ClockTime::from_mseconds(21);

pub struct MetaInput<D: Decode> {
    state: Mutex<State<D>>,
    changed: Condvar,
}

struct State<D: Decode> {
    pad: Option<gst::Pad>,
    inbox: Inbox<D>,
    laps: Laps,
    interruptions: Interruptions,
    /// Whether a flushing seek is on its way to the two streams.
    is_seeking: bool,
    /// Known once the sources have been asked.
    pace: Option<Pace>,
    /// Whether the pad has had a buffer or a gap.
    has_had_input: bool,
}

/// These are apart, so that an event still on its way cannot undo a stop or a flush.
#[derive(Default)]
struct Interruptions {
    is_stopped: bool,
    is_main_flushing: bool,
    has_main_ended: bool,
    is_metadata_flushing: bool,
}

/// How the main stream treats metadata that has not come yet.
#[derive(Debug, Clone, Copy)]
struct Pace {
    is_main_live: bool,
    is_metadata_live: bool,
    /// The latency of live metadata, if that is more than the main stream's.
    metadata_latency: Option<ClockTime>,
}

impl Pace {
    fn ask(main: &gst::Pad, metadata: &gst::Pad) -> Self {
        let main_latency = live_latency(main);
        let metadata_latency = live_latency(metadata);
        Self {
            is_main_live: main_latency.is_some(),
            is_metadata_live: metadata_latency.is_some(),
            metadata_latency: metadata_latency
                .filter(|&own| own > main_latency.unwrap_or_default()),
        }
    }

    fn is_live(self) -> bool {
        self.is_main_live || self.is_metadata_live
    }
}

/// The latency of what feeds `sink`, if that is live.
pub fn live_latency(sink: &gst::Pad) -> Option<ClockTime> {
    let mut query = gst::query::Latency::new();
    let is_answered = sink.peer_query(&mut query);
    let (is_live, least, _) = query.result();
    (is_answered && is_live).then_some(least)
}

impl<D: Decode> Default for MetaInput<D> {
    fn default() -> Self {
        let state = State {
            pad: None,
            inbox: Inbox::new(None),
            laps: Laps::default(),
            interruptions: Interruptions::default(),
            is_seeking: false,
            pace: None,
            has_had_input: false,
        };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }
}

/// What the element calls.
impl<D: Decode> MetaInput<D> {
    pub fn pad(&self) -> Option<gst::Pad> {
        lock(&self.state).pad.clone()
    }

    pub fn is_linked(&self) -> bool {
        self.pad().is_some_and(|pad| pad.is_linked())
    }

    /// Whether frames may come after their time, because the main stream does not wait for them.
    pub fn may_be_late(&self) -> bool {
        lock(&self.state).pace.is_some_and(|pace| pace.is_live() && pace.metadata_latency.is_none())
    }

    pub fn release(&self, pad: &gst::Pad) {
        self.update(|state| state.pad = None);
        boilerplate::remove_pad(pad);
        self.update(|state| state.inbox = Inbox::new(None));
    }

    /// Must come before the parent class's change of state, which waits for both streams' threads.
    pub fn prepare_for(&self, transition: gst::StateChange) {
        self.update(|state| match transition {
            gst::StateChange::ReadyToPaused => {
                state.inbox = Inbox::new(None);
                state.laps = Laps::default();
                state.interruptions = Interruptions::default();
                state.pace = None;
            }
            gst::StateChange::PausedToReady => state.interruptions.is_stopped = true,
            _ => {}
        });
    }

    /// Follows an event of the main stream.
    pub fn main_event(&self, event: &gst::Event) {
        self.update(|State { laps, interruptions, pace, .. }| {
            laps.follow(Side::Main, event);
            match event.type_() {
                gst::EventType::FlushStart => interruptions.is_main_flushing = true,
                gst::EventType::FlushStop => {
                    interruptions.is_main_flushing = false;
                    interruptions.has_main_ended = false;
                    *pace = None;
                }
                gst::EventType::StreamStart => {
                    interruptions.has_main_ended = false;
                    *pace = None;
                }
                gst::EventType::Eos => interruptions.has_main_ended = true,
                _ => {}
            }
        });
    }

    /// Sends an upstream event on with `send_to_main`, and a seek to the metadata as well.
    pub fn upstream_event(
        &self,
        event: gst::Event,
        reporter: &Reporter,
        send_to_main: impl FnOnce(gst::Event) -> bool,
    ) -> bool {
        let (gst::EventView::Seek(seek), Some(pad)) = (event.view(), self.pad()) else {
            return send_to_main(event);
        };
        let (_, flags, ..) = seek.get();
        let seqnum = event.seqnum();
        self.update(|state| {
            // Between the two seeks, one stream would meet the other's old times.
            state.is_seeking = flags.contains(gst::SeekFlags::FLUSH);
            state.laps.expect(seqnum, state.is_seeking);
        });
        // The main stream goes first. Metadata runs ahead, and if it ended a segment before the main
        // source had started one, the bin would post `segment-done` too soon.
        let is_done = send_to_main(event.clone());
        let is_followed = is_done && pad.push_event(event);
        log!(
            reporter,
            Info,
            "a seek ({flags:?}): the main stream took it: {is_done}; the metadata did: {is_followed}"
        );
        self.update(|state| {
            state.is_seeking = false;
            if !is_followed {
                state.laps.cancel(seqnum);
            }
        });
        is_done
    }

    /// Raises the answer to a latency query to what waiting for live metadata takes, in an element
    /// that asks for the metadata of one picture at a time.
    pub fn add_video_latency(
        &self,
        main: &gst::Pad,
        direction: gst::PadDirection,
        query: &mut gst::QueryRef,
    ) {
        if let (gst::PadDirection::Src, gst::QueryViewMut::Latency(query)) =
            (direction, query.view_mut())
        {
            self.add_latency(main, query, ClockTime::ZERO);
        }
    }

    /// As [`Self::add_video_latency`], where the metadata of a whole buffer is asked for. No buffer
    /// is longer than the latency of its source.
    pub fn add_audio_latency(
        &self,
        main: &gst::Pad,
        direction: gst::PadDirection,
        query: &mut gst::QueryRef,
    ) {
        if let (gst::PadDirection::Src, gst::QueryViewMut::Latency(query)) =
            (direction, query.view_mut())
        {
            let (_, longest_buffer, _) = query.result();
            self.add_latency(main, query, longest_buffer);
        }
    }

    fn add_latency(&self, main: &gst::Pad, query: &mut gst::query::Latency, lookahead: ClockTime) {
        let Some(pad) = self.pad() else { return };
        let pace = Pace::ask(main, &pad);
        self.update(|state| state.pace = Some(pace));
        if let Some(latency) = pace.metadata_latency {
            let (_, least, most) = query.result();
            let needed = least.max(latency.saturating_add(lookahead + HALF_A_FRAME));
            query.set(true, needed, most.opt_saturating_add(needed - least));
        }
    }

    /// The next thing that starts before the running time `until`. `main` is the main stream's
    /// sink pad.
    pub fn pop(
        &self,
        main: &gst::Pad,
        until: ClockTime,
        reporter: &Reporter,
    ) -> Result<Option<Due<D::Frame>>, gst::FlowError> {
        let mut deadline = None;
        let mut state = lock(&self.state);
        loop {
            let Some(pad) = state.pad.clone() else { return Ok(None) };
            if state.interruptions.is_stopped || state.interruptions.is_main_flushing {
                return Err(gst::FlowError::Flushing);
            }
            let Some(pace) = state.pace else {
                drop(state);
                let pace = Pace::ask(main, &pad);
                log!(reporter, Info, "the two sources have the {pace:?}");
                state = lock(&self.state);
                state.pace = Some(pace);
                continue;
            };
            if state.is_seeking {
                state = self.wait(state, None);
                continue;
            }
            let State { inbox, laps, .. } = &mut *state;
            let answer = inbox.answer(until, laps);
            self.changed.notify_all();
            match answer {
                Answer::Due(due) => return Ok(Some(due)),
                Answer::Settled => return Ok(None),
                Answer::Pending if !pad.is_linked() => return Ok(None),
                Answer::Pending => {}
            }
            let mut patience = None;
            if pace.is_live() {
                let deadline =
                    *deadline.get_or_insert_with(|| Instant::now() + time_left(main, until, pace));
                patience =
                    deadline.checked_duration_since(Instant::now()).filter(|left| !left.is_zero());
                if patience.is_none() {
                    return Ok(None);
                }
            }
            log!(reporter, Log, "waiting for the metadata up to {until}");
            state = self.wait(state, patience);
        }
    }
}

/// How long live metadata that starts before the running time `until` may still take to come.
fn time_left(main: &gst::Pad, until: ClockTime, pace: Pace) -> Duration {
    let Some(latency) = pace.metadata_latency else { return Duration::ZERO };
    let Some(now) = main.parent_element().and_then(|element| element.current_running_time()) else {
        return Duration::ZERO;
    };
    // Timestamps that are far ahead of the clock must not hold up a live stream.
    until
        .saturating_add(latency)
        .saturating_sub(now)
        .min(latency.saturating_add(HALF_A_FRAME))
        .into()
}

/// What the pad calls.
impl<D: Decode> MetaInput<D> {
    pub(super) fn adopt(&self, pad: &gst::Pad) {
        self.update(|state| {
            state.pad = Some(pad.clone());
            state.inbox = Inbox::new(None);
            state.interruptions.is_metadata_flushing = false;
        });
    }

    pub(super) fn forget_pace(&self) {
        self.update(|state| state.pace = None);
    }

    /// Says that the pad's stream is the main stream, and so must not wait for itself.
    pub(super) fn divert(&self) {
        self.update(|state| state.inbox.close());
    }

    pub(super) fn chain(&self, buffer: &gst::Buffer, reporter: &Reporter) -> Flow {
        let mut state = lock(&self.state);
        state.has_had_input = true;
        state.inbox.push(buffer, reporter);
        loop {
            let State { pad, inbox, laps, interruptions, is_seeking, pace, .. } = &mut *state;
            if interruptions.is_stopped || interruptions.is_metadata_flushing || pad.is_none() {
                return Err(gst::FlowError::Flushing);
            }
            if interruptions.has_main_ended && !*is_seeking {
                return Err(gst::FlowError::Eos);
            }
            if !inbox.is_full() {
                if !inbox.decode_next(laps, reporter) {
                    return Ok(gst::FlowSuccess::Ok);
                }
                self.changed.notify_all();
            } else if pace.is_some_and(|pace| pace.is_metadata_live) {
                inbox.drop_oldest();
                reporter.count(Counter::Dropped);
            } else {
                state = self.wait(state, None);
            }
        }
    }

    pub(super) fn metadata_event(&self, event: &gst::Event, reporter: &Reporter) {
        self.update(|State { inbox, laps, interruptions, pace, has_had_input, .. }| {
            laps.follow(Side::Metadata, event);
            inbox.take_event(event, laps);
            match event.type_() {
                gst::EventType::FlushStart => interruptions.is_metadata_flushing = true,
                gst::EventType::FlushStop => interruptions.is_metadata_flushing = false,
                gst::EventType::StreamStart => *pace = None,
                gst::EventType::Gap => *has_had_input = true,
                gst::EventType::Eos if !*has_had_input => {
                    reporter.warn_always(Counter::NoMetadata, "the input of the meta pad is empty");
                }
                _ => {}
            }
        });
    }

    fn update(&self, change: impl FnOnce(&mut State<D>)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }

    fn wait<'a>(
        &self,
        state: MutexGuard<'a, State<D>>,
        patience: Option<Duration>,
    ) -> MutexGuard<'a, State<D>> {
        match patience {
            None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
            Some(patience) => {
                let outcome = self.changed.wait_timeout(state, patience);
                let (state, _) = outcome.unwrap_or_else(PoisonError::into_inner);
                state
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::pads::rdd6_framer::Rdd6Framer;

    #[test]
    fn a_late_event_undoes_neither_a_stop_nor_a_flush() {
        gst::init().unwrap();
        let interruptions: [fn(&MetaInput<Rdd6Framer>); 2] = [
            |input| input.prepare_for(gst::StateChange::PausedToReady),
            |input| input.main_event(&gst::event::FlushStart::new()),
        ];
        for interrupt in interruptions {
            let input = MetaInput::default();
            let pad = gst::Pad::new(gst::PadDirection::Sink);
            input.adopt(&pad);
            interrupt(&input);
            for event in [gst::event::StreamStart::new("late"), gst::event::Eos::new()] {
                input.main_event(&event);
                let outcome = input.pop(&pad, ClockTime::SECOND, &Reporter::default());
                assert_eq!(outcome.err(), Some(gst::FlowError::Flushing));
            }
        }
    }
}
