//! RDD 6 to PMD. Each programme is a bed, a presentation of it, and its encoder parameters.

use super::routes::routes;
use super::{Losses, is_karaoke, pmd_name, rdd6_losses, stand_in_name, to_rdd6};
use crate::Result;
use crate::base::bits::Code;
use crate::base::time::FrameRate;
use crate::error::error;
use crate::format::Language;
use crate::format::ac3::{DrcProfile, Encoded, MixLevel};
use crate::format::pmd::{
    Bed, BitstreamParameters, ElementName, Encoder, EncoderParameters, Model, Presentation,
    PresentationName, SpeakerConfig, Text, Turnaround, TurnaroundOutput,
};
use crate::format::rdd6::{Bsi, Document, DolbyDigitalComplete, Placement, ProgramLayout};

pub(crate) fn convert(
    document: &Document,
    placement: Placement,
    losses: &mut Losses,
) -> Result<Model> {
    let frame = &document.frame;
    let header = frame
        .header()
        .ok_or_else(|| error!(NotFound, "the RDD 6 has no programme configuration"))?;
    let mut model = Model::default();
    let mut output = TurnaroundOutput { frame_rate: header.frame_rate, presentations: Vec::new() };
    let mut first_source = 1;
    for (index, layout) in (0..).zip(header.program_config.programs()) {
        let id = u16::from(index) + 1;
        let program = frame
            .complete(index)
            .copied()
            .or(frame.essential(index).map(|&essential| essential.into()));
        let mut routes = routes(
            layout,
            program.map(|each| (each.essential.coding_mode, each.essential.lfe)),
            first_source,
        );
        for route in &mut routes {
            let channel = placement.channel(header.program_config, usize::from(route.source) - 1);
            route.source = u8::try_from(channel + 1).unwrap_or(u8::MAX);
        }
        let config = SpeakerConfig::holding(routes.iter().map(|route| route.target));
        let language = program
            .filter(|each| each.has_language)
            .and_then(|each| each.language.language())
            .unwrap_or_default();
        let text = document.descriptions.get(usize::from(index)).filter(|text| !text.is_empty());
        let name = text.cloned().unwrap_or_else(|| stand_in_name(id.into()));
        let name = pmd_name(&name, format_args!("programme {index}"), losses);
        model.beds.push(Bed { id, config, source_bed: None, routes });
        model.presentations.push(Presentation { id, config, language, elements: vec![id] });
        add_names(&mut model, id, language, name);
        if let Some(program) = &program {
            model.encoder_parameters.push(parameters(index + 1, program));
        }
        output.presentations.push((id, program.map_or(0, |_| index + 1)));
        losses.add_if(
            program
                .is_some_and(|each| is_karaoke(each.essential.service, each.essential.coding_mode)),
            format_args!(
                "the karaoke service of programme {index}, whose code means voice-over there"
            ),
        );
        first_source += layout.channel_count() as u8;
        losses.add_if(
            layout == ProgramLayout::Screen71,
            "the screen speakers of 7.1, which become the wides",
        );
    }
    // The turnaround is PMD's own place for the configuration and the rate.
    if header.frame_rate.name().is_some() {
        model.turnarounds.push(Turnaround {
            id: 1,
            ed2: None,
            dolby_e: Some((output, header.program_config)),
        });
    }
    model.set_title(None);
    let rate = frame.rate().unwrap_or(FrameRate::ASSUMED);
    rdd6_losses::list(document, &to_rdd6::convert(&model, rate, &mut Losses::default())?, losses);
    Ok(model)
}

/// Names the presentation `id` and its bed.
pub(super) fn add_names(model: &mut Model, id: u16, language: Language, name: Text) {
    model.presentation_names.push(PresentationName {
        presentation: id,
        language,
        name: name.clone(),
    });
    model.element_names.push(ElementName { element: id, name });
}

pub(super) fn parameters(id: u8, program: &DolbyDigitalComplete) -> EncoderParameters {
    let essential = program.essential;
    // Gain words come from an encoder, which was told a profile that is not known.
    let profile = |profile: Option<DrcProfile>| {
        profile.filter(|each| each.name().is_some()).unwrap_or(DrcProfile::FilmLight)
    };
    let encoder = Encoder {
        line_profile: profile(essential.dynrng.profile()),
        rf_profile: profile(essential.compr.profile()),
        surround_phase_shift: program.filters.surround_phase_shift,
        height_mix: 0,
    };
    let [center, surround] = [program.center_mix.level(), program.surround_mix.level()]
        .map(|level| MixLevel::from_code(((3.0 - level.0) / 1.5).min(7.0) as u64));
    let (preferred_downmix, [lt_rt_center, lt_rt_surround, lo_ro_center, lo_ro_surround]) =
        match program.bsi {
            Bsi::Extended(fields, _) if fields.exists => (
                fields.preferred,
                [
                    fields.lt_rt_center,
                    fields.lt_rt_surround,
                    fields.lo_ro_center,
                    fields.lo_ro_surround,
                ],
            ),
            // Without those fields, Lt/Rt has fixed levels (A/52, 7.8.2).
            _ => (Default::default(), [MixLevel::Minus3, MixLevel::Minus3, center, surround]),
        };
    let bitstream = BitstreamParameters {
        service: essential.service,
        dolby_surround: program
            .dolby_surround
            .name()
            .map_or(Encoded::NotIndicated, |_| program.dolby_surround),
        dialnorm: crate::format::ac3::Dialnorm::from_db(essential.dialnorm.db())
            .unwrap_or_default(),
        preferred_downmix,
        lt_rt_center,
        lt_rt_surround: lt_rt_surround.max(MixLevel::Minus1_5),
        lo_ro_center,
        lo_ro_surround: lo_ro_surround.max(MixLevel::Minus1_5),
    };
    EncoderParameters {
        id,
        encoder: Some(encoder),
        bitstream: Some(bitstream),
        devices: None,
        presentations: vec![id.into()],
    }
}
