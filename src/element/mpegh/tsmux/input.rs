//! One pad's buffers as the access units of each stream in them.

use std::sync::Arc;

use crate::base::time::SampleClock;
use crate::carriage::ts::mpegh::Audio;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::element::mpegh::mhas;
use crate::format::mpegh::{Derivation, Descriptor, Tracker, multiplex};
use crate::meta::MpeghMeta;
use crate::{ErrorKind, Result};

#[derive(Default)]
pub struct Input {
    tracker: Tracker,
    clock: SampleClock,
    /// The descriptors of each stream, and the loop from the meta that gave the first's.
    descriptors: Vec<Arc<[Descriptor]>>,
    from_meta: Option<glib::Bytes>,
    /// The running time up to which all audio has come.
    pub reached: Option<i64>,
}

impl Input {
    /// `time` is the running time of the buffer.
    pub fn take(
        &mut self,
        buffer: &gst::BufferRef,
        time: Option<i64>,
        reporter: &Reporter,
    ) -> Vec<Audio> {
        if buffer.size() == 0 {
            self.reached =
                time.map(|time| time + buffer.duration().map_or(0, mhas::signed)).or(self.reached);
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
        let (setups, meta) = (self.tracker.setups(), MpeghMeta::all(buffer).next());
        let from_meta = meta.as_ref().map(|meta| meta.descriptor_loop.clone());
        if update.changed || from_meta != self.from_meta {
            let (mut given, mut dropped) =
                (meta.and_then(|meta| meta.descriptors().ok()), Vec::new());
            let derive = |setup| {
                given
                    .take()
                    .unwrap_or_else(|| Derivation::default().descriptors(setup, &mut dropped))
                    .into()
            };
            (self.descriptors, self.from_meta) =
                (setups.iter().map(|setup| &**setup).map(derive).collect(), from_meta);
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
