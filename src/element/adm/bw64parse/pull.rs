//! Pull mode: a task reads the file where it likes, so every chunk is in reach and seeks work.

use gst::FlowError;
use gst::GenericFormattedValue::Time;
use gst::prelude::*;
use gst::subclass::prelude::*;

use super::file::File;
use super::imp::{Bw64Parse, State};
use super::upstream::Upstream;
use crate::carriage::wave::Wave;
use crate::element::kit::lock;
use crate::element::kit::report::{self, log};

/// The slowest rate of a seek. Playing backwards is not supported.
pub(super) const MIN_RATE: f64 = 1e-9;

impl Bw64Parse {
    fn pull(&self) -> Result<(), FlowError> {
        if lock(&self.state).file.is_none() {
            log!(self.reporter, Info, "reading in pull mode");
            let mut upstream = Upstream::new(&self.sink);
            let wave = Wave::read(&mut upstream).map_err(|error| {
                upstream.refusal.unwrap_or_else(|| report::fail_to_flow(self, &error))
            })?;
            self.open(&mut upstream, wave);
        }
        self.send_segment();
        let bytes = self.next_bytes().filter(|bytes| !bytes.is_empty()).ok_or(FlowError::Eos)?;
        self.push(self.sink.pull_range(bytes.start, (bytes.end - bytes.start) as u32)?)
    }

    fn run(&self) {
        let Err(cause) = self.pull() else { return };
        let _ = self.sink.pause_task();
        self.reporter.post();
        let segment = lock(&self.state).segment.clone();
        let seqnum = lock(&self.state).seqnum;
        let end = match cause {
            FlowError::Flushing => return,
            FlowError::Eos if segment.flags().contains(gst::SegmentFlags::SEGMENT) => {
                let _ = self.obj().post_message(
                    gst::message::SegmentDone::builder(segment.position())
                        .src(&*self.obj())
                        .seqnum_if_some(seqnum)
                        .build(),
                );
                gst::event::SegmentDone::builder(segment.position()).seqnum_if_some(seqnum).build()
            }
            _ => gst::event::Eos::builder().seqnum_if_some(seqnum).build(),
        };
        if !matches!(cause, FlowError::Eos | FlowError::Error) {
            gst::element_imp_error!(
                self,
                gst::StreamError::Failed,
                ("the stream stopped: {cause}")
            );
        }
        self.src.push_event(end);
    }

    pub(super) fn start_task(&self) -> Result<(), glib::BoolError> {
        let this = self.ref_counted();
        self.sink.start_task(move || this.catch_panic(|| _ = this.sink.pause_task(), Self::run))
    }

    pub(super) fn seek(&self, seek: &gst::event::Seek) -> bool {
        let (rate @ MIN_RATE.., flags, start_type, Time(start), stop_type, Time(stop)) = seek.get()
        else {
            log!(self.reporter, Info, "a seek is refused: it is not forwards and in time");
            return false;
        };
        let seqnum = seek.seqnum();
        // Each sink sends the same seek.
        if lock(&self.state).seqnum.replace(seqnum) == Some(seqnum) {
            return true;
        }
        log!(self.reporter, Info, "seeking to {} ({flags:?})", start.display());
        let flushes = flags.contains(gst::SeekFlags::FLUSH);
        if flushes {
            self.src.push_event(gst::event::FlushStart::builder().seqnum(seqnum).build());
        }
        let _ = self.sink.pause_task();
        let _stream = self.sink.stream_lock();
        if flushes {
            self.src.push_event(gst::event::FlushStop::builder(true).seqnum(seqnum).build());
        }
        let is_done = {
            let State { segment, sample, file, .. } = &mut *lock(&self.state);
            segment.set_duration(file.as_ref().map(File::duration));
            *sample = None;
            segment.do_seek(rate, flags, start_type, start, stop_type, stop).is_some()
        };
        self.start_task().is_ok() && is_done
    }
}
