//! Chooses the metadata for each video frame from the element's sources.

use std::collections::VecDeque;
use std::time::Duration;

use gst::ClockTime;

use super::ac3::FromAc3;
use super::corrections::Corrections;
use super::input::Input;
use super::sources::{Context, Sources};
use crate::base::time::FrameRate;
use crate::carriage::st291::Packet;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::kit::time::clock_time;
use crate::element::pads::meta_input::Due;
use crate::format::rdd6::{Document, Frame};
use crate::meta::Rdd6Meta;
use crate::stream::vanc::{Notice, Options, Sender, Slot};
use crate::stream::{Novelty, Numbering};

/// The frame on time and one in hand, which absorbs the jitter of a source that is always late.
const MAX_DUE: usize = 2;

#[derive(Default)]
pub struct Feed {
    sender: Sender,
    pub corrections: Corrections,
    /// Frames from a pad whose time has come.
    due: VecDeque<DueFrame>,
    ac3: FromAc3,
    metas: FollowedMetas,
    /// The rate that the metadata itself states.
    rate: Option<FrameRate>,
    is_rate_reported: bool,
    notices: Vec<Notice>,
}

struct DueFrame {
    running_time: ClockTime,
    frame: Frame,
}

/// The item's metas so far.
#[derive(Default)]
struct FollowedMetas {
    sdid: Option<u8>,
    numbering: Numbering<glib::Bytes>,
    /// The frame that has yet to be sent.
    new_frame: Option<Frame>,
    has_had_frames: bool,
}

impl Feed {
    pub fn flush(&mut self) {
        self.end_input();
        self.corrections.start_item();
        self.sender.flush();
    }

    /// Follows a join in the main stream.
    pub fn join(&mut self, context: &Context<'_>) {
        log!(context.reporter, Info, "another item starts");
        self.corrections.start_item();
        if context.sources.meta_input.is_linked() {
            self.sender.air.forbid_hold();
        } else {
            self.end_input();
        }
    }

    fn end_input(&mut self) {
        self.sender.end_input();
        self.due.clear();
        self.ac3.end_input();
        self.metas = FollowedMetas::default();
    }

    /// Makes the next slot the second of the metadata frame on air.
    pub fn continue_group(&mut self) {
        self.sender.continue_group();
    }

    pub fn has_document(&self) -> bool {
        self.sender.has_document()
    }

    /// Applies the overrides to packets of the input that go out as ST 2038.
    pub fn correct(&mut self, packets: &mut [Packet], context: &Context<'_>) {
        self.corrections.correct_list(packets, self.sender.has_document(), context);
    }

    pub fn end_stream(&mut self, reporter: &Reporter) {
        if !self.corrections.overrides.is_empty() {
            self.corrections.report.end(reporter);
        }
    }

    pub fn metadata_rate(&self) -> Option<FrameRate> {
        self.rate
    }

    /// The serial bytes that the latest packets carry.
    pub fn on_air(&self) -> Option<&[u8]> {
        self.sender.on_air().map(|mapped| mapped.bytes())
    }

    /// Takes up properties that have changed.
    pub fn refresh(&mut self, sources: &Sources) {
        let reporter = &sources.reporter;
        if let Some(overrides) = sources.overrides.take_change(reporter) {
            self.corrections.set_overrides(overrides.unwrap_or_default());
        }
        let Some(document) = sources.document.take_change(reporter) else { return };
        self.sender.set_document(document.as_deref().map(Document::playout));
        let Some(document) = document else { return };
        self.rate = document.frame.rate().or(self.rate);
        if let Some(finding) = document.frame.validate().first() {
            reporter.warn(
                Counter::Mismatched,
                format_args!("the document is sent as it is, but {finding}"),
            );
        }
    }

    /// Queues a frame whose time has come.
    pub fn offer(&mut self, running_time: ClockTime, frame: Frame, reporter: &Reporter) {
        self.rate = frame.rate().or(self.rate);
        self.due.push_back(DueFrame { running_time, frame });
        if self.due.len() > MAX_DUE {
            self.due.pop_front();
            reporter.count(Counter::Dropped);
        }
    }

    /// Looks for a new frame in the metas of an input buffer.
    pub fn offer_metas(&mut self, buffer: &gst::BufferRef, context: &Context<'_>) {
        if !context.settings.use_metas {
            if self.metas.has_had_frames {
                self.end_input();
            }
            return;
        }
        let metas: Vec<_> = Rdd6Meta::all(buffer).collect();
        if metas.is_empty() || context.sources.meta_input.is_linked() {
            return;
        }
        let Some(meta) = self.choose_meta(metas, context) else { return };
        self.metas.numbering.start_buffer();
        match self.metas.numbering.judge(meta.sequence, &meta.data) {
            Novelty::Copy => return,
            Novelty::Restart => self.sender.end_input(),
            Novelty::Next => {}
        }
        self.metas.new_frame = context.reporter.unless_damaged(meta.frame());
        self.metas.has_had_frames = true;
    }

    /// The meta of our SDID or of none. Another SDID's is moved to ours only if it is alone and there
    /// is no document, and never stands in for the one that was followed before.
    fn choose_meta(&mut self, metas: Vec<Rdd6Meta>, context: &Context<'_>) -> Option<Rdd6Meta> {
        let own = Some(context.settings.sdid as u8);
        let followed = match &metas[..] {
            _ if metas.iter().any(|meta| meta.sdid == own) => own,
            [only] if !self.sender.has_document() => self.metas.sdid.or(only.sdid),
            _ => self.metas.sdid,
        };
        if let Some(sdid) = followed
            && followed != self.metas.sdid
        {
            log!(context.reporter, Info, "following the metas of SDID {sdid}");
        }
        self.metas.sdid = followed;
        metas.into_iter().find(|meta| meta.sdid.is_none() || meta.sdid == followed)
    }

    /// The packets for a slot, not yet positioned.
    pub fn packets(
        &mut self,
        slot: &Slot,
        context: &Context<'_>,
    ) -> Result<Vec<Packet>, gst::FlowError> {
        let Context { sources, reporter, settings, sink, .. } = context;
        let time = clock_time(slot.time);
        let half = clock_time(slot.rate.period()) / 2;
        // Metadata that a seek has cut into starts with the segment too.
        let reach = half.saturating_sub(clock_time(slot.clipped)).max(ClockTime::NSECOND);
        while let Some(due) = sources.meta_input.pop(sink, time.saturating_add(reach), reporter)? {
            match due {
                Due::Frame { frame: Input::Ac3(period), time: start, duration } => {
                    self.ac3.offer(period, start.unwrap_or(time).saturating_add(duration))
                }
                Due::Frame { frame: Input::Rdd6(frame), time: start, .. } => {
                    self.offer(start.unwrap_or(time), frame, reporter)
                }
                Due::Join => self.end_input(),
            }
        }
        self.give_way_to_corrections(slot, context);
        let earliest = time.saturating_sub(half);
        let mut input = self.take_due(earliest, sources).or(self.metas.new_frame.take());
        if input.is_none() && self.sender.is_due() {
            input = self.ac3.frame(earliest, slot.rate, reporter);
        }

        let options = Options {
            method: settings.method.into(),
            sdid: settings.sdid as u8,
            overrides: &self.corrections.overrides,
            hold: Duration::from_nanos(settings.hold),
        };
        let had_input = self.sender.air.has_input();
        let packets = self.sender.send(slot, input, &options, &mut self.notices);
        if !had_input && self.sender.air.has_input() {
            log!(reporter, Info, "the input is on air from {time}");
        }
        let has_document = self.sender.has_document();
        if self.sender.air.has_waited_in_vain(slot.time)
            && (!has_document || sources.meta_input.is_linked())
        {
            if has_document || self.corrections.overrides.is_empty() {
                reporter.no_input_has_come(has_document);
            } else {
                self.corrections.report.nothing_has_come(reporter);
            }
        }
        self.report(slot, context);
        Ok(packets)
    }

    /// Metadata that has been corrected in its own packets is not sent a second time.
    fn give_way_to_corrections(&mut self, slot: &Slot, context: &Context<'_>) {
        let corrected = self.corrections.end_slot(slot, context);
        if corrected.is_empty() || self.has_document() || context.sources.meta_input.is_linked() {
            return;
        }
        let is_followed = self.metas.sdid.is_some_and(|sdid| corrected.contains(&sdid));
        if is_followed && !context.settings.is_placed() {
            self.metas.new_frame = None;
            self.sender.end_input();
        }
        self.sender.air.expect_nothing();
    }

    /// The frame that is on time, or else the oldest late one if a frame is wanted.
    fn take_due(&mut self, earliest: ClockTime, sources: &Sources) -> Option<Frame> {
        let is_on_time = self.due.back()?.running_time >= earliest;
        // A live source that is on time only now and then is better sent whole and a frame late.
        if is_on_time && (self.due.len() == 1 || !sources.meta_input.may_be_late()) {
            let overtaken = self.due.drain(..self.due.len() - 1).count();
            sources.reporter.add(Counter::Dropped, overtaken as u64);
        } else if !self.sender.is_due() {
            return None;
        }
        self.due.pop_front().map(|due| due.frame)
    }

    fn report(&mut self, slot: &Slot, context: &Context<'_>) {
        let reporter = context.reporter;
        for notice in self.notices.drain(..) {
            match notice {
                Notice::NewFrame => {
                    reporter.count(Counter::Frames);
                    self.corrections.report.note_applied();
                }
                Notice::Repeated => reporter.count(Counter::Repeated),
                Notice::InputStopped => {
                    let hold = Duration::from_nanos(context.settings.hold).as_secs_f64();
                    let fault = format_args!(
                        "no metadata has come for {hold} s, so the last is no longer repeated"
                    );
                    reporter.warn(Counter::InputStopped, fault);
                }
                Notice::WrongRate(_) if self.is_rate_reported => {}
                Notice::WrongRate(rate) => {
                    self.is_rate_reported = true;
                    let fault = format_args!(
                        "metadata at {rate} fps does not go with video at {} fps",
                        slot.rate
                    );
                    reporter.warn(Counter::Mismatched, fault);
                }
                Notice::Unsendable(error) => reporter.warn(Counter::NotInserted, error),
                Notice::UnusedOverride(fault) => self.corrections.report.fault(fault, reporter),
            }
        }
    }
}
