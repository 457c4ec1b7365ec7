//! Buffers of whole AC-3 or E-AC-3 syncframes, followed from one to the next.

use std::sync::Arc;

use crate::Error;
use crate::element::kit::counter::Counter;
use crate::element::kit::report::Reporter;
use crate::format::a52::{Period, Syncframe, Tracker};
use crate::meta::{Ac3MetaWriter, Digest, Stamp};

#[derive(Debug, Default)]
pub struct Ac3Stream {
    tracker: Tracker,
    writer: Option<Ac3MetaWriter>,
    buffers: u64,
}

/// What a buffer had.
#[derive(Debug, Default)]
pub struct Contents {
    pub intact_frames: u64,
    /// Those of the periods that start in it.
    pub samples: u32,
    pub has_changed: bool,
}

impl Ac3Stream {
    /// Says that the next frame may be of another programme.
    pub fn start_item(&mut self) {
        *self = Self { buffers: self.buffers, ..Self::default() };
    }

    pub fn period(&self) -> Option<&Arc<Period>> {
        self.tracker.period()
    }

    /// Of the latest meta.
    pub fn digest(&self) -> Option<&Digest> {
        self.writer.as_ref().map(|writer| &writer.digest)
    }

    pub fn read(&mut self, buffer: &gst::BufferRef, mut on_damage: impl FnMut(Error)) -> Contents {
        let mut contents = Contents::default();
        let Ok(bytes) = buffer.map_readable() else { return contents };
        for frame in Syncframe::all_in(&bytes) {
            let Ok(frame) = frame.map_err(&mut on_damage) else { break };
            let update = self.tracker.update(&frame);
            contents.has_changed |= update.changed;
            if update.starts_period {
                contents.samples = contents.samples.saturating_add(frame.bsi.samples());
            }
            match frame.check() {
                Ok(()) => contents.intact_frames += 1,
                Err(error) => on_damage(error),
            }
        }
        if contents.has_changed {
            self.writer = None;
        }
        contents
    }

    /// Puts the meta on the buffer that was read last, if that had an intact frame.
    pub fn attach(
        &mut self,
        buffer: &mut gst::BufferRef,
        contents: &Contents,
        stamp: &Stamp,
    ) -> bool {
        let Some(period) = self.tracker.period().filter(|_| contents.intact_frames > 0) else {
            return false;
        };
        let writer = self.writer.get_or_insert_with(|| Ac3MetaWriter::new(period));
        writer.add(buffer, contents.samples, self.buffers, stamp);
        self.buffers += 1;
        true
    }
}

/// Reports a frame that fails its CRC, or bytes that are no whole frame.
pub fn report_damage(error: &Error, reporter: &Reporter) {
    let is_framed = error.kind() == crate::ErrorKind::Checksum;
    let advice =
        if is_framed { "" } else { "; buffers must hold whole frames, as ac3parse gives them" };
    reporter.warn(Counter::Damaged, format_args!("{error}{advice}"));
}
