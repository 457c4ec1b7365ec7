//! The rules that a well-formed frame can still break.

use super::{
    Bsi, DolbyDigitalComplete, DolbyDigitalEssential, DolbyEComplete, DolbyEEssential, Frame,
    Payload, Segment, SyncSegment, description,
};
use crate::Finding;
use crate::base::bits::Code;
use crate::base::time::FrameRate;
use crate::error::Findings;
use crate::format::ac3::{DataRate, DownmixMode, DrcProfile, MixLevel};

/// Table 7-8 ends before this code.
const FIRST_RESERVED_LANGUAGE: u8 = 0x80;

impl Frame {
    /// Reserved codes in use, and segments that are missing or contradict each other.
    ///
    /// Reserved fields are not judged: the standard has them passed on, and Dolby E fills them.
    pub fn validate(&self) -> Vec<Finding> {
        let mut check = FrameCheck(Findings::of("RDD 6"));
        let [first, second] = &self.subframes;
        check.sync(&first.sync, &second.sync);
        for segment in first.segments.iter().chain(&second.segments) {
            check.segment(segment, self);
        }
        if first.opaque.is_none() && second.opaque.is_none() {
            check.presence(self);
        }
        let FrameCheck(findings) = check;
        findings.list
    }
}

struct FrameCheck(Findings);

impl FrameCheck {
    fn sync(&mut self, first: &SyncSegment, second: &SyncSegment) {
        for &SyncSegment { revision_id, originator_id, originator_address, .. } in [first, second] {
            let unknown = format_args!("revision {revision_id} is unknown, so it is not decoded");
            self.0.require(revision_id == 0, "5.1.1", "revision_id", unknown);
            let is_owned = originator_id != 0 || originator_address == 0;
            self.0.require(
                is_owned,
                "5.1.1",
                "originator_address",
                "must be 0 when originator_id is",
            );
        }
        let agree = first.frame_count == second.frame_count;
        self.0.require(agree, "5.1.1", "frame_count", "differs between the subframes");
    }

    fn presence(&mut self, frame: &Frame) {
        let has_second = frame.payloads().any(|payload| payload.id() == 2);
        self.0.require(frame.dolby_e().is_some(), "6.1", "segment 1", "is missing");
        self.0.require(has_second, "6.2", "segment 2", "is missing");
        let programs = frame.header().map_or(0, |header| header.program_config.programs().count());
        for id in 0..programs as u8 {
            let at = format_args!("programme {id}");
            self.0.require(frame.complete(id).is_some(), "7.1", at, "has no segment 3 or 5");
            self.0.require(frame.essential(id).is_some(), "7.3", at, "has no segment 4 or 6");
        }
    }

    fn segment(&mut self, segment: &Segment, frame: &Frame) {
        let id = segment.payload.id();
        let at = format_args!("segment {id}");
        self.0.require(segment.unused_bits == 0, "5.1.2", at, "its unused bits are not zero");
        match &segment.payload {
            Payload::DolbyEComplete(fields) => self.dolby_e(fields),
            Payload::DolbyEEssential(fields) => self.header(fields, frame),
            Payload::DolbyDigitalComplete(fields) => self.complete(fields, frame),
            Payload::DolbyDigitalEssential { program, .. } => self.essential(program, frame),
            Payload::Unknown(_) => {
                let fault = "is too short, or has a reserved program_config";
                return self.0.require(id > 6, "5.1.2", at, fault);
            }
        }
        self.0.require(segment.surplus.is_empty(), "5.1.2", at, "is longer than its fields");
    }

    fn dolby_e(&mut self, segment: &DolbyEComplete) {
        let rate = segment.essential.frame_rate.rate();
        self.0.require(rate.is_some(), "6.1.2", "frame_rate_code", "is reserved");
        let nominal = rate.map_or(30, FrameRate::nominal);
        let is_address = segment.timecode.address().is_some_and(|time| time.is_valid(nominal));
        let is_legal = is_address || segment.timecode.is_flagged_invalid();
        self.0.require(
            is_legal,
            "6.1.2",
            "SMPTE_time_code",
            "is not an address at this frame rate",
        );
        let drops_frames = segment.timecode.address().is_some_and(|time| time.drop_frame);
        let fault = "drops frames at a rate that has none to drop";
        // Real Dolby E at 23.98 fps has the flag too, so only 24 and 25 fps are judged.
        let is_exact = [24, 25].map(|rate| Some(FrameRate::whole(rate))).contains(&rate);
        self.0.require(!drops_frames || !is_exact, "6.1.2", "SMPTE_time_code", fault);
        let is_text = segment.description_text.into_iter().all(description::is_legal);
        self.0.require(is_text, "6.1.2", "description_text", "has a reserved character");
    }

    fn header(&mut self, second: &DolbyEEssential, frame: &Frame) {
        let Some(DolbyEComplete { essential: first, .. }) = frame.dolby_e() else { return };
        for (name, agree) in [
            ("program_config", first.program_config == second.program_config),
            ("frame_rate_code", first.frame_rate == second.frame_rate),
        ] {
            self.0.require(agree, "6.2", name, "differs between the subframes");
        }
    }

    fn assigned(&mut self, holds: bool, program: u8, name: &str) {
        self.0.require(holds, "7.1.2", format_args!("programme {program} {name}"), "is reserved");
    }

    fn shared(&mut self, fields: &DolbyDigitalEssential, frame: &Frame) {
        let id = fields.program_id;
        if let Some(config) = frame.header().map(|header| header.program_config) {
            let exists = usize::from(id) < config.programs().count();
            let fault = format_args!("is not in the configuration {config}");
            self.0.require(exists, "7.1.2", format_args!("programme {id}"), fault);
        }
        let is_profile = |profile| !matches!(profile, Some(DrcProfile::Reserved(_)));
        let rate = fields.data_rate;
        self.assigned(rate.kbps().is_some() || rate == DataRate::NOT_SPECIFIED, id, "ac3_datarate");
        self.assigned(fields.coding_mode.name().is_some(), id, "ac3_acmod");
        self.assigned(is_profile(fields.compr.profile()), id, "RF profile");
        self.assigned(is_profile(fields.dynrng.profile()), id, "line profile");
    }

    fn essential(&mut self, second: &DolbyDigitalEssential, frame: &Frame) {
        let id = second.program_id;
        self.shared(second, frame);
        let Some(complete) = frame.complete(id) else { return };
        let first = complete.essential;
        for (name, agree) in [
            ("ac3_datarate", first.data_rate == second.data_rate || !complete.bsi.is_extended()),
            ("ac3_bsmod", first.service == second.service),
            ("ac3_acmod", first.coding_mode == second.coding_mode),
            ("ac3_dynrnge", first.dynrng.are_words == second.dynrng.are_words),
            ("ac3_compre", first.compr.is_word == second.compr.is_word),
            ("ac3_lfeon", first.lfe == second.lfe),
            ("ac3_dialnorm", first.dialnorm.db() == second.dialnorm.db()),
        ] {
            let at = format_args!("programme {id} {name}");
            self.0.require(agree, "7.3", at, "differs between the subframes");
        }
    }

    fn complete(&mut self, fields: &DolbyDigitalComplete, frame: &Frame) {
        let id = fields.essential.program_id;
        let mode = fields.essential.coding_mode;
        self.shared(&fields.second_half(), frame);
        let is_first = frame.complete(id).is_some_and(|first| std::ptr::eq(first, fields));
        self.0.require(is_first, "7.1.2", format_args!("programme {id}"), "is described twice");
        let layout =
            frame.header().and_then(|header| header.program_config.programs().nth(id.into()));
        let channels = mode.channels() as usize + usize::from(fields.essential.lfe);
        self.0.require(
            layout.is_none_or(|layout| channels <= layout.channel_count()),
            "6.1.2",
            format_args!("programme {id}"),
            "has more channels than its configuration gives it",
        );
        let is_assigned = !fields.has_language || fields.language.0 < FIRST_RESERVED_LANGUAGE;
        self.assigned(is_assigned, id, "ac3_langcod");
        self.assigned(fields.center_mix.name().is_some(), id, "ac3_cmixlev");
        self.assigned(fields.surround_mix.name().is_some(), id, "ac3_surmixlev");
        self.assigned(fields.dolby_surround.name().is_some(), id, "ac3_dsurmod");
        self.assigned(
            !fields.has_production_info || fields.room_type.code() < 3,
            id,
            "ac3_roomtyp",
        );
        match fields.bsi {
            Bsi::Extended(downmix, other) => {
                if downmix.exists && mode.channels() > 2 {
                    self.assigned(downmix.preferred != DownmixMode::ProLogicII, id, "ac3_dmixmod");
                }
                if downmix.exists && mode.surrounds() > 0 {
                    let lowest = MixLevel::Minus1_5;
                    self.assigned(downmix.lt_rt_surround >= lowest, id, "ac3_ltrtsurmixlev");
                    self.assigned(downmix.lo_ro_surround >= lowest, id, "ac3_lorosurmixlev");
                }
                if other.exists {
                    self.assigned(other.surround_ex.name().is_some(), id, "ac3_dsurexmod");
                    self.assigned(other.headphone.name().is_some(), id, "ac3_dheadphonmod");
                }
            }
            Bsi::Timecode(timecode) => {
                let is_legal = timecode.address().is_none_or(|address| address.is_valid(30));
                let at = format_args!("programme {id} timecode");
                self.0.require(is_legal, "7.2.2", at, "is out of range");
            }
        }
    }
}
