//! One pad's buffers as the access units of each stream in them.

use std::sync::Arc;

use crate::base::time::SampleClock;
use crate::carriage::ts::mpegh::Audio;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::{Reporter, log};
use crate::element::mpegh::mhas;
use crate::format::mpegh::{Derivation, Descriptor, Tracker, multiplex};
use crate::meta::MpeghMeta;
use crate::{ErrorKind, Result};

#[derive(Default)]
pub struct Input {
    /// The number by which the muxer knows this input.
    pub number: usize,
    tracker: Tracker,
    clock: SampleClock,
    /// The descriptors of each stream.
    descriptors: Vec<Arc<[Descriptor]>>,
    /// The loop in the meta that gave the first stream its descriptors.
    from_meta: Option<glib::Bytes>,
    /// The running time up to which all audio has come.
    pub reached: Option<i64>,
}

impl Input {
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    /// `time` is the running time of the buffer.
    pub fn take(
        &mut self,
        buffer: &gst::BufferRef,
        time: Option<i64>,
        reporter: &Reporter,
    ) -> Vec<Audio> {
        if buffer.size() == 0 {
            if let Some(time) = time {
                self.reached = Some(time + buffer.duration().map_or(0, mhas::signed));
            }
            return Vec::new();
        }
        self.split(buffer, time, reporter).unwrap_or_else(|error| {
            match error.kind() {
                ErrorKind::NotFound if self.descriptors.is_empty() => {
                    reporter.count(Counter::Skipped)
                }
                _ => reporter.warn(Counter::Damaged, error),
            }
            Vec::new()
        })
    }

    fn split(
        &mut self,
        buffer: &gst::BufferRef,
        time: Option<i64>,
        reporter: &Reporter,
    ) -> Result<Vec<Audio>> {
        let Ok(bytes) = buffer.map_readable() else { return Ok(Vec::new()) };
        let update = self.tracker.update(&bytes)?;
        let setups = self.tracker.setups();
        mhas::report_faults(update, setups, reporter);
        let meta = MpeghMeta::all(buffer).next();
        let from_meta = meta.as_ref().map(|meta| meta.descriptor_loop.clone());
        if update.changed || from_meta != self.from_meta {
            let mut given = meta.and_then(|meta| meta.descriptors().ok());
            let mut dropped = Vec::new();
            self.descriptors.clear();
            for setup in setups {
                let origin = if given.is_some() { "the meta" } else { "the stream" };
                mhas::log_config(setup, reporter);
                log!(reporter, Info, "input {} takes descriptors from {origin}", self.number);
                let derive = || Derivation::default().descriptors(setup, &mut dropped);
                self.descriptors.push(given.take().unwrap_or_else(derive).into());
            }
            self.from_meta = from_meta;
            if !dropped.is_empty() {
                reporter.warn(Counter::Dropped, dropped.join("; "));
            }
        }
        let span = self.clock.next(time, update.samples, update.sample_rate);
        self.reached = Some(span.end);
        reporter.count(Counter::Frames);
        let parts = setups.iter().zip(&self.descriptors).map(|(setup, descriptors)| Audio {
            bytes: if setups.len() > 1 {
                multiplex::extract(&bytes, setup.stream())
            } else {
                bytes.to_vec()
            },
            span: span.clone(),
            is_random_access: update.is_random_access,
            setup: setup.clone(),
            descriptors: descriptors.clone(),
        });
        Ok(parts.filter(|audio| !audio.bytes.is_empty()).collect())
    }
}
