//! Push mode: only the chunks before the audio can be had, and upstream does the seeking.

use std::io::Cursor;

use gst::FlowError;
use gst::GenericFormattedValue::Time;
use gst::format::Bytes;
use gst::prelude::*;

use super::file::File;
use super::imp::{Bw64Parse, State};
use crate::ErrorKind;
use crate::carriage::wave::Wave;
use crate::element::kit::counter::Counter;
use crate::element::kit::pulling::{Course, MIN_RATE};
use crate::element::kit::report::{self, log};
use crate::element::kit::{Flow, lock};
use crate::format::adm::Document;

/// This many bytes show whether a file is WAV at all.
const RIFF_HEADER_BYTES: usize = 12;

const NO_AXML: &str = "no axml comes before the audio, and one after it can be read only \
    straight from a file, with no queue between";

impl Bw64Parse {
    pub(super) fn chain(&self, buffer: gst::Buffer) -> Flow {
        let bytes = buffer.map_readable().map_err(|_| FlowError::Error)?;
        lock(&self.state).pending.bytes.extend_from_slice(&bytes);
        self.take_pushed(false)?;
        Ok(gst::FlowSuccess::Ok)
    }

    /// Outputs the audio that has come. `is_all` says that no more will.
    pub(super) fn take_pushed(&self, is_all: bool) -> Result<(), FlowError> {
        self.try_to_open(is_all)?;
        while let Some(range) = self.next_bytes() {
            if range.is_empty() {
                lock(&self.state).pending.bytes.clear();
                break;
            }
            let Some(audio) = lock(&self.state).pending.take(&range, is_all) else { break };
            let is_short = (audio.len() as u64) < range.end - range.start;
            self.push(gst::Buffer::from_mut_slice(audio))?;
            if is_short {
                break;
            }
        }
        Ok(())
    }

    /// Has upstream carry out a seek in bytes.
    pub(super) fn seek_upstream(&self, seek: &gst::event::Seek) -> bool {
        let (rate @ MIN_RATE.., flags, start_type, Time(start), stop_type, Time(stop)) = seek.get()
        else {
            return false;
        };
        let in_bytes = {
            let State { file: Some(file), sought, .. } = &mut *lock(&self.state) else {
                return false;
            };
            let mut segment = lock(&self.course).segment.clone();
            segment.set_duration(file.duration());
            if segment.do_seek(rate, flags, start_type, start, stop_type, stop).is_none() {
                return false;
            }
            let offset_at = |time| Bytes::from_u64(file.offset_at(time));
            let from = Some(offset_at(segment.start().unwrap_or_default()));
            let to = segment.stop().map(offset_at);
            *sought = Some(segment);
            let flags = flags & (gst::SeekFlags::FLUSH | gst::SeekFlags::SEGMENT);
            gst::event::Seek::builder(1.0, flags, gst::SeekType::Set, from, gst::SeekType::Set, to)
        };
        log!(self.reporter, Info, "seeking upstream to {} ({flags:?})", start.display());
        self.sink.push_event(in_bytes.seqnum(seek.seqnum()).build())
    }

    /// Follows a segment of upstream, which after the first is the result of a seek.
    pub(super) fn go_on_from(&self, event: &gst::event::Segment) {
        {
            let State { file: Some(file), sample, pending, sought } = &mut *lock(&self.state)
            else {
                return;
            };
            let Some(bytes) = event.segment().downcast_ref::<Bytes>() else { return };
            let offset = bytes.start().map_or(0, u64::from);
            let is_ours = |sought: &gst::FormattedSegment<gst::ClockTime>| {
                file.offset_at(sought.start().unwrap_or_default()) == offset
            };
            let segment = sought.clone().filter(is_ours).unwrap_or_else(|| {
                let mut segment = gst::FormattedSegment::new();
                segment.set_start(file.time_from(offset));
                segment.set_time(file.time_from(offset));
                segment
            });
            *lock(&self.course) = Course { segment, seqnum: Some(event.seqnum()) };
            *sample = None;
            pending.bytes.clear();
            pending.offset = offset;
        }
        self.send_segment();
    }

    /// Tries each time that the bytes have doubled, so that a long head is not parsed too often.
    fn try_to_open(&self, is_all: bool) -> Result<(), FlowError> {
        let head = {
            let mut state = lock(&self.state);
            let is_due = is_all || state.pending.bytes.len() > 2 * state.pending.tried;
            if state.file.is_some() || !is_due {
                return Ok(());
            }
            std::mem::take(&mut state.pending.bytes)
        };
        match Wave::read_head(&head) {
            Ok(wave) => {
                log!(self.reporter, Info, "reading in push mode");
                self.open(&mut Cursor::new(&head), wave);
                if !lock(&self.state).file.as_ref().is_some_and(File::has_xml) {
                    self.reporter.warn(Counter::Damaged, NO_AXML);
                }
            }
            Err(error) => {
                let is_too_long = head.len() as u64 > Document::MAX_BYTES;
                let is_unsupported =
                    head.len() >= RIFF_HEADER_BYTES && error.kind() == ErrorKind::Unsupported;
                if is_all || is_too_long || is_unsupported {
                    return Err(report::fail_to_flow(self, &error));
                }
            }
        }
        let pending = &mut lock(&self.state).pending;
        pending.tried = head.len();
        pending.bytes = head;
        Ok(())
    }
}
