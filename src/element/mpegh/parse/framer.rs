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
    /// The bytes pushed, the timestamps of buffers by where they began, and how far the file's
    /// offsets are from that count.
    pub pushed: u64,
    stamps: VecDeque<(u64, i64)>,
    file_offset: i64,
    announced: Option<Arc<Setup>>,
    is_contiguous: bool,
}

impl Framer {
    pub fn has_found_audio(&self) -> bool {
        self.announced.is_some()
    }

    /// Goes on at `time`, and in a file at `offset`.
    pub fn restart(&mut self, time: ClockTime, offset: u64) {
        self.parser.end();
        while self.parser.pop().is_some() {}
        self.stamps.clear();
        self.output.clear();
        (self.clock, self.is_contiguous) = (SampleClock::starting_at(mhas::signed(time)), false);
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
                self.stamps.retain(|&(at, _)| at >= self.parser.position());
                self.stamps.extend(given.map(|time| (start, time)));
                self.parser.push(&bytes);
                self.pop_units(reporter);
                return Ok(());
            }
            Form::Units => None,
            Form::Frames(from_caps) => {
                let config = self.config.as_ref().or(from_caps.as_ref()).ok_or_else(|| {
                    error!(Unsupported, "an mha1 track cannot be read without its mhaC box, which qtdemux withholds before GStreamer 1.28: \
                        give its config as codec_data, or in hex in the config property (audiometa inspect --json shows it)")
                })?;
                let is_sync = !buffer.flags().contains(BufferFlags::DELTA_UNIT);
                Some(packet::wrap_frame(Some(&config[..]).filter(|_| is_sync), &bytes))
            }
        };
        let outcome = self.tracker.update(wrapped.as_deref().unwrap_or(&bytes));
        drop(bytes);
        match outcome {
            Ok(update) => {
                mhas::report_faults(update, self.tracker.setups(), reporter);
                let setup = self.tracker.setups().first().cloned();
                self.emit(
                    wrapped.map_or(buffer, gst::Buffer::from_mut_slice),
                    given,
                    update,
                    setup,
                    reporter,
                );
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
            let Ok(unit) = outcome.inspect_err(|error| reporter.warn(Counter::Damaged, error))
            else {
                continue;
            };
            let reached = self.stamps.partition_point(|&(at, _)| at <= unit.frame_offset);
            let given = self.stamps.drain(..reached).next_back().map(|(_, time)| time);
            mhas::report_faults(unit.update, self.parser.setups(), reporter);
            self.is_contiguous &= !unit.is_discont;
            let time = ClockTime::from_nseconds(self.clock.now().max(0) as u64);
            self.index.note(
                time,
                unit.offset.saturating_add_signed(self.file_offset),
                unit.update.is_random_access,
            );
            self.emit(
                gst::Buffer::from_mut_slice(unit.bytes),
                given,
                unit.update,
                self.parser.setups().first().cloned(),
                reporter,
            );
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
        mhas::mark(
            buffer.make_mut(),
            span,
            update,
            !std::mem::replace(&mut self.is_contiguous, true),
        );
        let setup = setup
            .filter(|setup| self.announced.as_ref().is_none_or(|known| !Arc::ptr_eq(known, setup)));
        self.announced = setup.clone().or(self.announced.take());
        reporter.count(Counter::Frames);
        self.output.push(Outgoing { buffer, setup });
    }
}
