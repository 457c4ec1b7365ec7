//! Gives syncframes the values that are in force, and says once what it cannot set.

use std::ops::Range;
use std::sync::Arc;

use super::feed::InForce;
use super::settings::Context;
use crate::element::kit::counter::Counter;
use crate::element::kit::once::Once;
use crate::element::kit::report::Reporter;
use crate::error::error;
use crate::format::a52::{Bsi, Changes, FieldSet, Half, Patch, Protection, Syncframe};
use crate::format::rdd6::Overrides;

#[derive(Default)]
pub struct Rewriter {
    overrides: Arc<Overrides>,
    /// Those for the first independent substream, which most streams have alone.
    changes: Option<Changes>,
    basis: Option<Basis>,
    /// The independent substream that the latest frame is of, or depends on.
    substream: u8,
    first_period: FirstPeriod,
    protection: Protection,
    is_protection_reported: bool,
    patches: Vec<(Range<usize>, Patch)>,
    /// Of the buffer under way: the frames that have been given values, and the fields that they lack.
    frames: u64,
    absent: FieldSet,
    reported_absent: FieldSet,
    once: Once,
}

/// What the changes were made from.
#[derive(Clone, Copy, PartialEq)]
struct Basis {
    revision: u64,
    half: Half,
    program: u8,
}

#[derive(Default)]
enum FirstPeriod {
    #[default]
    NotBegun,
    UnderWay,
    Over,
}

impl Rewriter {
    pub fn set_overrides(&mut self, overrides: Arc<Overrides>) {
        *self = Self {
            overrides,
            protection: std::mem::take(&mut self.protection),
            substream: self.substream,
            ..Self::default()
        };
    }

    pub fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }

    pub fn start_item(&mut self) {
        self.protection = Protection::default();
    }

    /// Looks for EMDF in a frame that has yet to be taken.
    pub fn look_ahead(&mut self, frame: &Syncframe<'_>) {
        self.protection.note(frame);
    }

    /// Plans the changes to an intact frame that lies at `offset` in its buffer.
    pub fn take(
        &mut self,
        frame: &Syncframe<'_>,
        offset: usize,
        in_force: InForce<'_>,
        context: &Context<'_>,
    ) {
        let program = context.settings.program as u8;
        if frame.bsi.starts_period() {
            self.start_period(program, context.reporter);
            let basis = Some(Basis { revision: in_force.revision, half: in_force.half, program });
            if std::mem::replace(&mut self.basis, basis) != basis {
                self.changes = None;
            }
        }
        if !frame.bsi.is_dependent() {
            self.substream = frame.bsi.substream();
        }
        if !context.settings.force {
            self.protection.note(frame);
        }
        let is_first = self.substream == 0;
        let known = self.changes.take_if(|_| is_first);
        let changes =
            known.unwrap_or_else(|| self.changes_for(in_force, program, context.reporter));
        if !changes.is_empty() {
            let bsi = self.change(&frame.bsi, &changes, context.reporter);
            if bsi.bytes() != frame.bsi.bytes() {
                self.patches.push((offset..offset + frame.bytes.len(), frame.patch(bsi)));
            }
        }
        if is_first {
            self.changes = Some(changes);
        }
    }

    /// Makes the changes that were planned for `buffer`.
    pub fn write(
        &mut self,
        buffer: &mut gst::Buffer,
        context: &Context<'_>,
    ) -> Result<(), gst::FlowError> {
        let (frames, absent) = (std::mem::take(&mut self.frames), std::mem::take(&mut self.absent));
        if self.protection.is_on() && !context.settings.force {
            self.patches.clear();
            self.report_protected(frames, context.reporter);
            return Ok(());
        }
        context.reporter.add(Counter::Frames, frames);
        let unreported = absent.without(self.reported_absent);
        if !unreported.is_empty() {
            self.reported_absent = self.reported_absent.with(absent);
            let fault = format_args!("not set in the frames that lack them: {unreported}");
            context.reporter.warn_always(Counter::Mismatched, fault);
        }
        if self.patches.is_empty() {
            return Ok(());
        }
        let mut bytes = buffer.make_mut().map_writable().map_err(|_| gst::FlowError::Error)?;
        for (place, patch) in self.patches.drain(..) {
            patch.write(&mut bytes[place]);
        }
        Ok(())
    }

    fn change(&mut self, old: &Bsi, changes: &Changes, reporter: &Reporter) -> Bsi {
        let mut bsi = old.clone();
        let (_, absent) = changes.apply(&mut bsi);
        self.frames += 1;
        if !old.is_dependent() {
            self.absent = self.absent.with(absent);
            if let Err(fault) = changes.check_layout(old) {
                self.once.warn_unset(fault, reporter);
            }
        }
        bsi
    }

    /// The metadata is for the first substream. The overrides count on from there.
    fn changes_for(&mut self, in_force: InForce<'_>, program: u8, reporter: &Reporter) -> Changes {
        let mut faults = Vec::new();
        let overridden =
            Changes::of_overrides(&self.overrides, program + self.substream, &mut faults);
        for fault in faults.drain(..) {
            self.once.warn_unset(fault.at("overrides"), reporter);
        }
        let Some(frame) = in_force.frame else { return overridden };
        if self.substream > 0 {
            let fault = error!(
                NotFound,
                "the metadata is not written to the further programmes of the stream"
            );
            self.once.warn_unset(fault, reporter);
            return overridden;
        }
        let changes = Changes::of_rdd6(frame, program, in_force.half, &mut faults).and(&overridden);
        for fault in faults {
            self.once.warn_unset(fault, reporter);
        }
        changes
    }

    /// When the second period starts, all substreams are known, and so is any override that has none.
    fn start_period(&mut self, program: u8, reporter: &Reporter) {
        match self.first_period {
            FirstPeriod::NotBegun => self.first_period = FirstPeriod::UnderWay,
            FirstPeriod::UnderWay => {
                self.first_period = FirstPeriod::Over;
                let known = program..=program + self.substream;
                for id in self.overrides.programs().filter(|id| !known.contains(id)) {
                    let fault = error!(
                        NotFound,
                        "the stream is not programme {id}: see the property program"
                    );
                    self.once.warn_unset(fault.at("overrides"), reporter);
                }
            }
            FirstPeriod::Over => {}
        }
    }

    fn report_protected(&mut self, mut frames: u64, reporter: &Reporter) {
        if frames > 0 && !std::mem::replace(&mut self.is_protection_reported, true) {
            let fault = "the stream is left alone, since it has EMDF (as Dolby Atmos does), whose \
                         protection an edit may break; force=true edits it anyway";
            reporter.warn_always(Counter::NotInserted, fault);
            frames -= 1;
        }
        reporter.add(Counter::NotInserted, frames);
    }
}
