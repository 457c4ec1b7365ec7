//! Encoder parameters and turnarounds to XML.

use super::words::{self, DEVICES, MIX_LEVELS, word};
use crate::base::xml::Writer;
use crate::format::pmd::{EncoderParameters, Turnaround, TurnaroundOutput};
use crate::format::rdd6::ProgramConfig;

pub(super) fn parameters(xml: &mut Writer, entry: &EncoderParameters) {
    xml.parent("Eac3EncodingParameters", &[("id", &entry.id)], |xml| {
        xml.leaf("Name", format_args!("Eac3EncodingParameters {}", entry.id));
        xml.list("Encoder", entry.encoder, |xml, encoder| {
            xml.leaf("DynrngProf", word(words::PROFILES, encoder.line_profile));
            xml.leaf("ComprProf", word(words::PROFILES, encoder.rf_profile));
            xml.leaf("Surround90", word(words::SWITCH, encoder.surround_phase_shift));
            xml.leaf("HMixLev", words::level(encoder.height_mix_db()));
        });
        xml.list("Bitstream", entry.bitstream, |xml, fields| {
            xml.leaf("BsMod", word(words::SERVICES, fields.service));
            xml.leaf("SurMod", word(words::SURROUND_MODES, fields.dolby_surround));
            xml.leaf("Dialnorm", -fields.dialnorm.db());
            xml.leaf("PrefDMixMod", word(words::DOWNMIX_MODES, fields.preferred_downmix));
            let levels = [
                fields.lt_rt_center,
                fields.lt_rt_surround,
                fields.lo_ro_center,
                fields.lo_ro_surround,
            ];
            for (name, mix) in MIX_LEVELS.into_iter().zip(levels) {
                xml.leaf(name, words::level(mix.level()));
            }
        });
        let profiles = DEVICES.into_iter().zip(entry.devices.into_iter().flatten());
        xml.list("DRC", profiles, |xml, (name, profile)| {
            xml.leaf(name, word(words::PROFILES, profile))
        });
        xml.list("Presentations", &entry.presentations, |xml, id| xml.leaf("ID", id));
    });
}

pub(super) fn turnaround(xml: &mut Writer, entry: &Turnaround) {
    xml.parent("ED2Turnaround", &[("id", &entry.id)], |xml| {
        xml.leaf("Name", format_args!("ED2 Turnaround {}", entry.id));
        xml.list("ED2", &entry.ed2, |xml, stream| output(xml, stream, None));
        xml.list("DolbyE", &entry.dolby_e, |xml, (stream, config)| {
            output(xml, stream, Some(*config))
        });
    });
}

fn output(xml: &mut Writer, output: &TurnaroundOutput, config: Option<ProgramConfig>) {
    xml.leaf("FrameRate", output.frame_rate);
    match config {
        Some(ProgramConfig::P71Screen) => xml.leaf("ProgramConfiguration", words::SCREEN_71),
        Some(config) => xml.leaf("ProgramConfiguration", config),
        None => {}
    }
    xml.list("Presentations", &output.presentations, |xml, (id, parameters)| {
        xml.parent("Presentation", &[], |xml| {
            xml.leaf("ID", id);
            xml.leaf("Eac3EncodingParameters", parameters);
        });
    });
}
