//! The three forms of input as timed access units.

use std::collections::VecDeque;
use std::sync::Arc;

use gst::{BufferFlags, ClockTime};

use crate::base::time::SampleClock;
use crate::carriage::mp4;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::kit::seek_index::SeekIndex;
use crate::element::mpegh::mhas::{self, Outgoing};
use crate::error::error;
use crate::format::mpegh::{Parser, Setup, Tracker, Update, packet};
use crate::{ErrorKind, Result};

const NO_CONFIG: &str = "an mha1 track cannot be read without its mhaC box, which qtdemux \
    withholds before GStreamer 1.28: give its config as codec_data, or in hex in the config \
    property (audiometa inspect --json shows it)";

/// How qtdemux labels tracks before GStreamer 1.28.
pub const OLD_MHM1: &str = "audio/x-gst-fourcc-mhm1";
pub const OLD_MHA1: &str = "audio/x-gst-fourcc-mha1";

#[derive(Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Bytes,
    Units,
    /// Bare frames, with the config if the caps have it.
    Frames(Option<Vec<u8>>),
}

impl Form {
    pub fn of(fields: &gst::StructureRef) -> Self {
        if fields.name() == OLD_MHA1 || fields.get("stream-format") == Ok("raw") {
            let data = fields.get::<gst::Buffer>("codec_data").ok();
            Self::Frames(data.and_then(|data| Some(bare_config(&data.map_readable().ok()?))))
        } else if fields.name() == OLD_MHM1 || fields.get("framed") == Ok(true) {
            Self::Units
        } else {
            Self::Bytes
        }
    }
}

/// The config in `bytes`, which may be the content of an `mhaC` box.
pub fn bare_config(bytes: &[u8]) -> Vec<u8> {
    mp4::config_of(bytes).filter(|config| config.first() == bytes.get(1)).unwrap_or(bytes).to_vec()
}

/// The timestamp of an input buffer, and the count of bytes pushed before it.
struct Timestamp {
    position: u64,
    time: i64,
}

#[derive(Default)]
pub struct Framer {
    pub form: Form,
    /// The config from the property.
    pub config: Option<Vec<u8>>,
    pub index: SeekIndex,
    pub output: Vec<Outgoing>,
    parser: Parser,
    tracker: Tracker,
    clock: SampleClock,
    /// The count of bytes pushed.
    pushed: u64,
    stamps: VecDeque<Timestamp>,
    /// What is added to a count of bytes pushed to give an offset in the file.
    file_offset: i64,
    announced: mhas::Announced,
    is_contiguous: bool,
}

impl Framer {
    /// The bytes that have been pushed in vain, which are none once audio has been found.
    pub fn bytes_without_audio(&self) -> u64 {
        if self.announced.is_none() { self.pushed } else { 0 }
    }

    /// Goes on at `time`, and in a file at `offset`.
    pub fn restart(&mut self, time: ClockTime, offset: u64) {
        self.parser.end();
        while self.parser.pop().is_some() {}
        self.stamps.clear();
        self.output.clear();
        self.announced.doubt();
        self.clock = SampleClock::starting_at(mhas::signed(time));
        self.is_contiguous = false;
        self.file_offset = (offset as i64).wrapping_sub(self.pushed as i64);
    }

    pub fn push(&mut self, buffer: gst::Buffer, reporter: &Reporter) -> Result<()> {
        if buffer.flags().contains(BufferFlags::DISCONT) {
            self.drain(reporter);
        }
        let given = buffer.pts().map(mhas::signed);
        let bytes = buffer.map_readable().map_err(|_| error!(Io, "a buffer cannot be read"))?;
        let start = self.pushed;
        self.pushed += bytes.len() as u64;
        let wrapped = match &self.form {
            Form::Bytes => {
                self.stamps.retain(|stamp| stamp.position >= self.parser.position());
                if let Some(time) = given {
                    self.stamps.push_back(Timestamp { position: start, time });
                }
                self.parser.push(&bytes);
                self.pop_units(reporter);
                return Ok(());
            }
            Form::Units => None,
            Form::Frames(from_caps) => {
                let config = self
                    .config
                    .as_ref()
                    .or(from_caps.as_ref())
                    .ok_or_else(|| error!(Unsupported, "{NO_CONFIG}"))?;
                let is_sync = !buffer.flags().contains(BufferFlags::DELTA_UNIT);
                Some(packet::wrap_frame(is_sync.then_some(&config[..]), &bytes))
            }
        };
        let outcome = self.tracker.update(wrapped.as_deref().unwrap_or(&bytes));
        drop(bytes);
        match outcome {
            Ok(update) => {
                mhas::report_faults(update, self.tracker.setups(), reporter);
                let setup = self.tracker.setups().first().cloned();
                let buffer = wrapped.map_or(buffer, gst::Buffer::from_mut_slice);
                self.emit(buffer, given, update, setup, reporter);
            }
            Err(error) if error.kind() == ErrorKind::NotFound && self.announced.is_none() => {
                reporter.count(Counter::Skipped)
            }
            Err(error) => {
                self.is_contiguous = false;
                reporter.warn(Counter::Damaged, error);
            }
        }
        Ok(())
    }

    /// Gives up the units that were waiting for proof.
    pub fn drain(&mut self, reporter: &Reporter) {
        self.parser.end();
        self.pop_units(reporter);
        self.is_contiguous = false;
    }

    fn pop_units(&mut self, reporter: &Reporter) {
        while let Some(outcome) = self.parser.pop() {
            let Some(unit) = reporter.unless_damaged(outcome) else { continue };
            let reached = self.stamps.partition_point(|stamp| stamp.position <= unit.frame_offset);
            let given = self.stamps.drain(..reached).next_back().map(|stamp| stamp.time);
            mhas::report_faults(unit.update, self.parser.setups(), reporter);
            self.is_contiguous &= !unit.is_discont;
            let time = mhas::unsigned(self.clock.now());
            let offset = unit.offset.saturating_add_signed(self.file_offset);
            self.index.note(time, offset, unit.update.is_random_access);
            let buffer = gst::Buffer::from_mut_slice(unit.bytes);
            let setup = self.parser.setups().first().cloned();
            self.emit(buffer, given, unit.update, setup, reporter);
        }
    }

    fn emit(
        &mut self,
        mut buffer: gst::Buffer,
        given: Option<i64>,
        update: Update,
        setup: Option<Arc<Setup>>,
        reporter: &Reporter,
    ) {
        let span = self.clock.next(given, update.samples, update.sample_rate);
        mhas::mark(buffer.make_mut(), span, update, !self.is_contiguous);
        self.is_contiguous = true;
        reporter.count(Counter::Frames);
        self.output.push(Outgoing::new(buffer, setup, &mut self.announced));
    }
}
