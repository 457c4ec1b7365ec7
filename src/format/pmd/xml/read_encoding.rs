//! XML to encoder parameters and turnarounds.

use super::ids::presentation_id;
use super::words::{self, DEVICES, MIX_LEVELS, Words};
use crate::Result;
use crate::base::text;
use crate::base::xml::Element;
use crate::error::ensure;
use crate::format::ac3::{Dialnorm, MixLevel};
use crate::format::pmd::{
    BitstreamParameters, DeviceProfiles, Encoder, EncoderParameters, Turnaround, TurnaroundOutput,
};
use crate::format::rdd6::ProgramConfig;

pub(super) fn parameters(element: &Element) -> Result<EncoderParameters> {
    element.allow(&["Name", "Encoder", "Bitstream", "DRC", "Presentations"])?;
    Ok(EncoderParameters {
        id: element.attribute("id", |id| text::integer(id, 1..=255))?,
        encoder: element.optional("Encoder")?.map(encoder).transpose()?,
        bitstream: element.optional("Bitstream")?.map(bitstream).transpose()?,
        devices: element.optional("DRC")?.map(devices).transpose()?,
        presentations: element.list("Presentations", "ID", |id| id.value(presentation_id))?,
    })
}

fn word<T: Copy>(element: &Element, name: &str, words: Words<T>) -> Result<T> {
    element.get(name, |word| text::keyword(word, words))
}

fn encoder(element: &Element) -> Result<Encoder> {
    element.allow(&["DynrngProf", "ComprProf", "Surround90", "HMixLev"])?;
    let height_mix = |written: &str| match text::decibels(written)? {
        f64::NEG_INFINITY => Ok(Encoder::HEIGHTS_MUTED),
        level => text::integer(&level.to_string(), -30..=0).map(i8::unsigned_abs),
    };
    Ok(Encoder {
        line_profile: word(element, "DynrngProf", words::PROFILES)?,
        rf_profile: word(element, "ComprProf", words::PROFILES)?,
        surround_phase_shift: word(element, "Surround90", words::SWITCH)?,
        height_mix: element.get("HMixLev", height_mix)?,
    })
}

fn bitstream(element: &Element) -> Result<BitstreamParameters> {
    element.allow(&[&["BsMod", "SurMod", "Dialnorm", "PrefDMixMod"][..], &MIX_LEVELS].concat())?;
    let level =
        |name| element.get(name, |level| text::decibels(level)?.to_string().parse::<MixLevel>());
    let [lt_rt_center, lt_rt_surround, lo_ro_center, lo_ro_surround] = MIX_LEVELS.map(level);
    // The dialect has the code, and people write the level; neither can be taken for the other.
    let dialnorm = element.get("Dialnorm", |written| {
        let code: i8 = text::integer(written, -31..=31)?;
        ensure!(code != 0, Malformed, "0 is reserved: dialnorm is 1 to 31");
        Ok(Dialnorm::from_db(-code.abs()).unwrap_or_default())
    })?;
    Ok(BitstreamParameters {
        service: word(element, "BsMod", words::SERVICES)?,
        dolby_surround: word(element, "SurMod", words::SURROUND_MODES)?,
        dialnorm,
        preferred_downmix: word(element, "PrefDMixMod", words::DOWNMIX_MODES)?,
        lt_rt_center: lt_rt_center?,
        lt_rt_surround: lt_rt_surround?,
        lo_ro_center: lo_ro_center?,
        lo_ro_surround: lo_ro_surround?,
    })
}

fn devices(element: &Element) -> Result<DeviceProfiles> {
    element.allow(&DEVICES)?;
    let mut profiles = DeviceProfiles::default();
    for (profile, name) in profiles.iter_mut().zip(DEVICES) {
        *profile = word(element, name, words::PROFILES)?;
    }
    Ok(profiles)
}

pub(super) fn turnaround(element: &Element) -> Result<Turnaround> {
    element.allow(&["Name", "ED2", "DolbyE"])?;
    let config = |config: &str| {
        if text::same_word(config, words::SCREEN_71) {
            Ok(ProgramConfig::P71Screen)
        } else {
            config.parse()
        }
    };
    let dolby_e = |element: &Element| -> Result<_> {
        Ok((output(element)?, element.get("ProgramConfiguration", config)?))
    };
    Ok(Turnaround {
        id: element.attribute("id", |id| text::integer(id, 1..=255))?,
        ed2: element.optional("ED2")?.map(output).transpose()?,
        dolby_e: element.optional("DolbyE")?.map(dolby_e).transpose()?,
    })
}

fn output(element: &Element) -> Result<TurnaroundOutput> {
    element.allow(&["FrameRate", "ProgramConfiguration", "Presentations"])?;
    let presentations = element.list("Presentations", "Presentation", |entry| {
        entry.allow(&["ID", "Eac3EncodingParameters"])?;
        let parameters = entry.find("Eac3EncodingParameters", |id| text::integer(id, 0..=255))?;
        Ok((entry.get("ID", presentation_id)?, parameters.unwrap_or(0)))
    })?;
    Ok(TurnaroundOutput { frame_rate: element.get("FrameRate", str::parse)?, presentations })
}
