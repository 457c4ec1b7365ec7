//! Pull mode, in which every chunk is in reach.

use std::sync::Mutex;

use gst::prelude::*;
use gst::{ClockTime, FlowError};

use super::file::File;
use super::imp::Bw64Parse;
use super::upstream::Upstream;
use crate::carriage::wave::Wave;
use crate::element::kit::lock;
use crate::element::kit::pulling::{Course, Pulling};
use crate::element::kit::report::{self, log};

impl Pulling for Bw64Parse {
    fn sink(&self) -> &gst::Pad {
        &self.sink
    }

    fn src(&self) -> &gst::Pad {
        &self.src
    }

    fn course(&self) -> &Mutex<Course> {
        &self.course
    }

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

    fn rewind(&self) -> Option<ClockTime> {
        let mut state = lock(&self.state);
        state.sample = None;
        state.file.as_ref().map(File::duration)
    }
}
