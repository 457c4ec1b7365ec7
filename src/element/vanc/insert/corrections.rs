//! Applies `overrides` to the packets and the decoded metas that the input has already.

use std::sync::Arc;
use std::time::Duration;

use super::sources::Context;
use crate::carriage::st291::Packet;
use crate::carriage::st2020;
use crate::element::kit::counter::Counter;
use crate::element::kit::override_report::OverrideReport;
use crate::element::vanc::picture::{Carriage, Picture};
use crate::format::rdd6::Overrides;
use crate::meta::{Rdd6Meta, ancillary};
use crate::stream::vanc::{Corrector, Slot};
use crate::stream::{Air, Lapse};

#[derive(Default)]
pub struct Corrections {
    pub overrides: Arc<Overrides>,
    pub report: OverrideReport,
    /// For metas and ST 2038.
    in_list: Corrector,
    in_rows: Corrector,
    /// The SDIDs that have been corrected since the last slot.
    sdids: Vec<u8>,
    air: Air,
}

impl Corrections {
    pub fn set_overrides(&mut self, overrides: Arc<Overrides>) {
        self.overrides = overrides;
        self.report = OverrideReport::default();
    }

    pub fn start_item(&mut self) {
        self.in_list = Corrector::default();
        self.in_rows = Corrector::default();
        self.sdids.clear();
        self.air.end_input();
    }

    pub fn is_active(&self) -> bool {
        !self.overrides.is_empty() || self.in_list.is_mid_frame() || self.in_rows.is_mid_frame()
    }

    /// Corrects packets that go out as ST 2038.
    pub fn correct_list(
        &mut self,
        packets: &mut [Packet],
        has_document: bool,
        context: &Context<'_>,
    ) {
        if self.is_active() {
            self.correct(Carriage::St2038, packets, has_document, context);
        }
    }

    /// Corrects a picture's ancillary metas, its rows, and the metas that were decoded from them.
    pub fn correct_picture(
        &mut self,
        buffer: &mut gst::BufferRef,
        picture: &mut Picture,
        has_document: bool,
        context: &Context<'_>,
    ) {
        if !self.is_active() {
            return;
        }
        let is_ours = |packet: &Packet| packet.did() == st2020::DID;
        let mut in_metas = ancillary::packets(buffer);
        in_metas.retain(is_ours);
        if self.correct(Carriage::Meta, &mut in_metas, has_document, context) {
            ancillary::remove(buffer, is_ours);
            for packet in &in_metas {
                ancillary::add(buffer, packet);
            }
        }

        if context.settings.carriage != Carriage::Meta {
            let first_line = context.settings.first_line as u16;
            let mut in_rows = picture.read(buffer, first_line);
            in_rows.retain(|packet| is_ours(packet) && packet.is_whole());
            if self.correct(Carriage::Raster, &mut in_rows, has_document, context)
                && let Err(error) = picture.rewrite(buffer, first_line, is_ours, &in_rows)
            {
                context.reporter.warn(Counter::NotInserted, error.at("the rows keep their values"));
            }
        }

        for &sdid in &self.sdids {
            let is_in_metas = in_metas.iter().any(|packet| packet.sdid() == sdid);
            let corrector = if is_in_metas { &self.in_list } else { &self.in_rows };
            Rdd6Meta::edit_with_texts(
                buffer,
                Some(sdid),
                |frame| corrector.correct_copy(frame, sdid),
                |program| self.overrides.description_of(program),
            );
        }
    }

    /// Returns the SDIDs that have been corrected in this slot, and warns when they stop coming.
    pub fn end_slot(&mut self, slot: &Slot, context: &Context<'_>) -> Vec<u8> {
        let hold = Duration::from_nanos(context.settings.hold).max(crate::stream::LOST_AFTER);
        if !self.is_active() || context.settings.is_placed() {
            self.air.end_input();
        } else if !self.sdids.is_empty() {
            self.air.take_input(slot.time, slot.rate.period());
        } else if self.air.lapse(slot.time, hold) == Some(Lapse::HoldIsOver) {
            let fault = format_args!(
                "the overrides have had no packets to act on for {} s",
                hold.as_secs_f64()
            );
            context.reporter.warn(Counter::InputStopped, fault);
        }
        std::mem::take(&mut self.sdids)
    }

    /// Returns whether any packet has changed.
    fn correct(
        &mut self,
        carriage: Carriage,
        packets: &mut [Packet],
        has_document: bool,
        context: &Context<'_>,
    ) -> bool {
        let Context { settings, reporter, sources, .. } = context;
        // An inserter with an SDID or a source of its own leaves the other SDIDs to their owners.
        let keeps_to_own = settings.has_sdid || has_document || sources.meta_input.is_linked();
        let only_sdid = keeps_to_own.then_some(settings.sdid as u8);
        let corrector =
            if carriage == Carriage::Raster { &mut self.in_rows } else { &mut self.in_list };

        let before = packets.to_vec();
        let correction = corrector.correct(packets, only_sdid, &self.overrides);
        for fault in correction.faults {
            self.report.fault(fault, reporter);
        }
        for error in correction.damage {
            reporter.warn(Counter::Damaged, format_args!("{error}; the frame is not overridden"));
        }
        for sdid in correction.sdids {
            self.report.note_applied();
            if !self.sdids.contains(&sdid) {
                self.sdids.push(sdid);
            }
        }
        let changed = packets.iter().zip(&before).filter(|(new, old)| new != old).count();
        reporter.add(Counter::Corrected, changed as u64);
        changed > 0
    }
}
