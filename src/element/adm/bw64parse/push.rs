//! Push mode: without seeking, only the chunks before the audio can be had.

use std::io::Cursor;

use gst::FlowError;

use super::file::File;
use super::imp::Bw64Parse;
use crate::ErrorKind;
use crate::carriage::wave::Wave;
use crate::element::kit::counter::Counter;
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
