//! PMD to RDD 6. Each presentation is a programme, for as many as one configuration has room for.

use std::ops::Range;

use super::routes::routes;
use super::{Losses, is_karaoke, stand_in_name};
use crate::Result;
use crate::base::bits::Code;
use crate::base::time::FrameRate;
use crate::error::error;
use crate::format::ac3::{
    CenterMixLevel, CodingMode, Dialnorm, DownmixMode, LanguageCode, MixLevel, SurroundMixLevel,
};
use crate::format::language::three_letters;
use crate::format::pmd::{
    EncoderParameters, Model, Presentation, PresentationName, Route, Speaker, SpeakerConfig,
};
use crate::format::rdd6::{
    Bsi, Document, DolbyDigitalComplete, DolbyEEssential, Filters, Frame, FrameRateCode, MAX_TEXT,
    ProgramConfig, ProgramLayout, Xbsi1,
};

/// For a presentation that declares no loudness: the target of EBU R 128.
pub(super) const ASSUMED_LEVEL: f64 = -23.0;

/// The channels that a presentation needs.
#[derive(Clone, Copy)]
struct ChannelNeed<'a> {
    presentation: &'a Presentation,
    layout: ProgramLayout,
    mode: CodingMode,
    lfe: bool,
}

/// `rate` is that of the source, of which RDD 6 takes every frame, or every second or fourth.
pub(crate) fn convert(model: &Model, rate: FrameRate, losses: &mut Losses) -> Result<Document> {
    let turnaround = model.turnarounds.iter().find_map(|each| each.dolby_e.as_ref());
    let (config, placed) = match turnaround {
        Some((output, config)) if config.name().is_some() => (
            *config,
            output
                .presentations
                .iter()
                .map(|&(id, _)| model.presentation(id).map(|each| ChannelNeed::of(model, each)))
                .collect(),
        ),
        _ => arrange(model)?,
    };
    let mut programs = Vec::new();
    let mut descriptions = Vec::new();
    let mut first_source = 1;
    for (index, layout) in (0..).zip(config.programs()) {
        let need = placed.get(usize::from(index)).copied().flatten();
        let mut program = program(model, need, layout, losses);
        program.essential.program_id = index;
        descriptions.push(
            need.map(|need| description(model, need.presentation, index, losses))
                .unwrap_or_default(),
        );
        let sources = first_source..first_source + layout.channel_count() as u8;
        let routes = routes(
            layout,
            Some((program.essential.coding_mode, program.essential.lfe)),
            sources.start,
        );
        match need {
            Some(need) => list_mix(model, need.presentation, index, &sources, &routes, losses),
            None => losses.add(format_args!(
                "fewer programmes than {config} has, so programme {index} is added"
            )),
        }
        programs.push(program);
        first_source = sources.end;
    }
    for Presentation { id, .. } in &model.presentations {
        let is_placed =
            placed.iter().take(programs.len()).flatten().any(|need| need.presentation.id == *id);
        losses
            .add_if(!is_placed, format_args!("presentation {id}, for which {config} has no room"));
    }
    losses.add_pmd_extras(model);
    list_unused_settings(model, losses);
    let frame_rate = FrameRateCode::for_source(rate);
    if let Some((output, _)) = turnaround {
        losses.add_if(
            output.frame_rate != frame_rate,
            "the frame rate of the Dolby E turnaround, since the frames come at another",
        );
    }
    let header =
        DolbyEEssential { program_config: config, frame_rate, ..DolbyEEssential::default() };
    descriptions.truncate(if descriptions.iter().all(String::is_empty) { 0 } else { usize::MAX });
    Ok(Document { frame: Frame::new(header.into(), &programs), descriptions })
}

/// Lists how a presentation differs from programme `index`, which has `routes` from `sources`.
pub(super) fn list_mix(
    model: &Model,
    presentation: &Presentation,
    index: u8,
    sources: &Range<u8>,
    routes: &[Route],
    losses: &mut Losses,
) {
    let Presentation { id, config, ref elements, .. } = *presentation;
    let number = u16::from(index) + 1;
    losses.add_if(
        id != number,
        format_args!("the id of presentation {id}, which becomes programme {index}"),
    );
    let only_bed = if let [element] = elements[..] { model.bed(element) } else { None };
    let Some(bed) = only_bed.filter(|bed| bed.source_bed.is_none() && bed.routes == routes) else {
        let (first, last) = (sources.start, sources.end - 1);
        return losses.add(format_args!(
            "the mix of presentation {id}: programme {index} takes it to be rendered to channels \
             {first} to {last} (from 1)"
        ));
    };
    let implied = SpeakerConfig::holding(routes.iter().map(|route| route.target));
    losses.add_if(config != implied, format_args!("that presentation {id} is meant for {config}"));
    losses.add_if(
        bed.config != implied,
        format_args!("that bed {} is meant for {}", bed.id, bed.config),
    );
    losses.add_if(bed.id != id && bed.id != number, format_args!("the id of bed {}", bed.id));
}

/// RDD 6 takes one turnaround, and one set of encoder parameters for each presentation.
fn list_unused_settings(model: &Model, losses: &mut Losses) {
    for turnaround in model.turnarounds.iter().filter(|each| each.dolby_e.is_some()).skip(1) {
        losses.add(format_args!("turnaround {}, since the first is used", turnaround.id));
    }
    for entry in &model.encoder_parameters {
        let is_used = |presentation: &Presentation| {
            parameters_for(model, presentation.id).is_some_and(|used| used.id == entry.id)
        };
        losses.add_if(
            !model.presentations.iter().any(is_used),
            format_args!("the encoder parameters {}, which no programme uses", entry.id),
        );
        for &id in &entry.presentations {
            losses.add_if(
                parameters_for(model, id).is_some_and(|used| used.id != entry.id),
                format_args!("that the encoder parameters {} are for presentation {id}", entry.id),
            );
        }
    }
}

impl<'a> ChannelNeed<'a> {
    fn of(model: &Model, presentation: &'a Presentation) -> Self {
        let bed = model
            .main_bed(presentation)
            .filter(|bed| presentation.elements.len() == 1 && bed.config == presentation.config);
        let mut speakers: Vec<_> =
            bed.map_or_else(|| presentation.config.speakers().collect(), |bed| bed.speakers());
        if speakers.is_empty() {
            speakers.extend(SpeakerConfig::Surround51.speakers());
        }
        let has = |speaker| speakers.contains(&speaker);
        let sources = |side| {
            bed.map(|bed| {
                bed.routes
                    .iter()
                    .filter(move |route| route.target == side)
                    .map(|route| route.source)
            })
        };
        let is_shared = sources(Speaker::LeftSurround)
            .zip(sources(Speaker::RightSurround))
            .is_some_and(|(left, right)| left.eq(right));
        let surrounds = if has(Speaker::LeftSurround) { 2 - u64::from(is_shared) } else { 0 };
        let mode = if has(Speaker::Left) || surrounds > 0 {
            CodingMode::from_code(2 + 2 * surrounds + u64::from(has(Speaker::Center)))
        } else {
            CodingMode::Mono
        };
        let layout = match mode.channels() {
            _ if speakers.len() == 8 && has(Speaker::LeftRearSurround) => ProgramLayout::Surround71,
            _ if has(Speaker::Lfe) || surrounds == 2 => ProgramLayout::Surround51,
            1 => ProgramLayout::Mono,
            2 => ProgramLayout::Stereo,
            _ => ProgramLayout::Lcrs,
        };
        Self { presentation, layout, mode, lfe: has(Speaker::Lfe) }
    }

    fn fits(&self, layout: ProgramLayout) -> bool {
        self.layout.channel_count().min(6) <= layout.channel_count()
    }
}

/// The configuration that holds the first presentation and most of the others, with least to spare.
fn arrange(model: &Model) -> Result<(ProgramConfig, Vec<Option<ChannelNeed<'_>>>)> {
    let mut needs: Vec<_> =
        model.presentations.iter().map(|each| ChannelNeed::of(model, each)).collect();
    needs.sort_by_key(|need| {
        model
            .main_bed(need.presentation)
            .and_then(|bed| bed.routes.iter().map(|route| route.source).min())
    });
    let fill = |config: ProgramConfig| {
        let mut rest = needs.iter().copied();
        (
            config,
            config.programs().map(|layout| rest.find(|need| need.fits(layout))).collect::<Vec<_>>(),
        )
    };
    let score = |(config, placed): &(ProgramConfig, Vec<Option<ChannelNeed<'_>>>)| {
        let has_first =
            placed[0].is_some_and(|need| need.presentation.id == needs[0].presentation.id);
        let exact = placed
            .iter()
            .zip(config.programs())
            .filter(|(need, layout)| need.is_some_and(|need| need.layout == *layout))
            .count();
        std::cmp::Reverse((
            has_first,
            placed.iter().flatten().count(),
            exact,
            std::cmp::Reverse((config.channel_count(), placed.len())),
        ))
    };
    let best = ProgramConfig::NAMES
        .iter()
        .map(|(config, _)| fill(*config))
        .filter(|_| !needs.is_empty())
        .min_by_key(score);
    best.ok_or_else(|| error!(NotFound, "there is no presentation to make a programme of"))
}

/// The settings of a programme of which nothing is known.
pub(super) fn plain_program(layout: ProgramLayout) -> DolbyDigitalComplete {
    let mut program = DolbyDigitalComplete::default();
    let filters = Filters {
        dc_highpass: true,
        bandwidth_lowpass: true,
        lfe_lowpass: true,
        ..Filters::default()
    };
    program.filters = filters;
    program.copyright = true;
    program.original = true;
    program.essential.coding_mode =
        if layout == ProgramLayout::Mono { CodingMode::Mono } else { CodingMode::Stereo };
    program
}

/// Sets the levels that older decoders use to the nearest of those for Lo/Ro.
pub(super) fn follow_lo_ro_levels(program: &mut DolbyDigitalComplete, downmix: Xbsi1) {
    program.center_mix = CenterMixLevel::from_code(downmix.lo_ro_center.code().clamp(4, 6) - 4);
    program.surround_mix = match downmix.lo_ro_surround {
        MixLevel::Muted => SurroundMixLevel::Muted,
        MixLevel::Minus6 | MixLevel::Minus4_5 => SurroundMixLevel::Minus6,
        _ => SurroundMixLevel::Minus3,
    };
}

fn program(
    model: &Model,
    need: Option<ChannelNeed<'_>>,
    layout: ProgramLayout,
    losses: &mut Losses,
) -> DolbyDigitalComplete {
    let mut program = plain_program(layout);
    if let Some(need) = need.filter(|need| need.fits(layout)) {
        program.essential.coding_mode = need.mode;
        program.essential.lfe = need.lfe;
    }
    let Some(&Presentation { id, language, .. }) = need.map(|need| need.presentation) else {
        return program;
    };

    let code = LanguageCode::named(three_letters(language.as_str()));
    program.has_language = code.is_some();
    program.language = code.unwrap_or_default();
    losses.add_if(
        code.is_none() && language != Default::default(),
        format_args!("the language {language} of presentation {id}"),
    );

    let measured =
        model.loudness_of(id).and_then(|entry| entry.integrated).map(|level| level.value());
    let parameters = parameters_for(model, id);
    let dialnorm = parameters.and_then(|entry| Some(entry.bitstream?.dialnorm.db().into()));
    let level = dialnorm.or(model.dialogue_level(id)).or(measured);
    program.essential.dialnorm = Dialnorm::nearest(level.unwrap_or(ASSUMED_LEVEL));
    let dialnorm = program.essential.dialnorm.db();
    losses.add_if(
        level.is_none(),
        format_args!("an unknown loudness, so presentation {id} gets dialnorm {dialnorm}"),
    );
    losses.add_if(
        model.loudness_of(id).is_some(),
        format_args!("the loudness values of presentation {id}, beyond dialnorm {dialnorm}"),
    );

    losses.add_if(
        parameters.is_none_or(|entry| entry.encoder.is_none()),
        format_args!("an unknown compression, so presentation {id} gets the profile none"),
    );
    losses.add_if(
        parameters.is_none_or(|entry| entry.bitstream.is_none()),
        format_args!(
            "an unknown service and downmix, so presentation {id} gets main_complete and -3 dB"
        ),
    );
    let Some(parameters) = parameters else { return program };
    let has_more = parameters.devices.is_some()
        || parameters.encoder.is_some_and(|encoder| encoder.height_mix != 0);
    losses.add_if(
        has_more,
        format_args!("the device profiles or the height mix of presentation {id}"),
    );
    if let Some(encoder) = parameters.encoder {
        program.essential.dynrng = encoder.line_profile.into();
        program.essential.compr = encoder.rf_profile.into();
        program.filters.surround_phase_shift = encoder.surround_phase_shift;
    }
    if let Some(fields) = parameters.bitstream {
        program.essential.service = fields.service;
        losses.add_if(
            is_karaoke(fields.service, program.essential.coding_mode),
            format_args!(
                "the voice-over service of presentation {id}, which is karaoke unless it is mono"
            ),
        );
        program.dolby_surround = fields.dolby_surround;
        let is_pro_logic = fields.preferred_downmix == DownmixMode::ProLogicII;
        losses.add_if(
            is_pro_logic,
            format_args!("the Pro Logic II downmix of presentation {id}, which becomes Lt/Rt"),
        );
        let downmix = Xbsi1 {
            exists: true,
            preferred: if is_pro_logic { DownmixMode::LtRt } else { fields.preferred_downmix },
            lt_rt_center: fields.lt_rt_center,
            lt_rt_surround: fields.lt_rt_surround,
            lo_ro_center: fields.lo_ro_center,
            lo_ro_surround: fields.lo_ro_surround,
        };
        program.bsi = Bsi::Extended(downmix, Default::default());
        follow_lo_ro_levels(&mut program, downmix);
    }
    program
}

/// The parameters that a Dolby E turnaround names for a presentation (RDD 49, 5.11.3), or else its first.
fn parameters_for(model: &Model, presentation: u16) -> Option<&EncoderParameters> {
    let turnaround = model.turnarounds.iter().find_map(|each| each.dolby_e.as_ref());
    let mut entries = turnaround.into_iter().flat_map(|(output, _)| &output.presentations);
    let named = entries.find(|(id, _)| *id == presentation).map(|(_, parameters)| *parameters);
    let found = model.encoder_parameters.iter().find(|entry| Some(entry.id) == named);
    found.or(model.parameters_of(presentation))
}

fn description(
    model: &Model,
    presentation: &Presentation,
    index: u8,
    losses: &mut Losses,
) -> String {
    let id = presentation.id;
    let name = model.presentation_name(presentation).unwrap_or_default();
    let text: String =
        crate::base::text::one_line(&deunicode::deunicode(&name)).chars().take(MAX_TEXT).collect();
    losses.add_if(
        text != name,
        format_args!("the name of presentation {id} other than in ASCII: {text:?}"),
    );
    let has_own_name = |&element: &u16| model.element_name(element).is_some_and(|own| own != name);
    let is_foreign = |entry: &PresentationName| entry.language != presentation.language;
    losses.add_if(
        model.names_of(id).all(is_foreign) && !name.is_empty(),
        format_args!("the language of the name of presentation {id}"),
    );
    let has_more = model.names_of(id).count() > 1 || presentation.elements.iter().any(has_own_name);
    losses.add_if(has_more, format_args!("the other names in presentation {id}"));
    if text == stand_in_name(usize::from(index) + 1) { String::new() } else { text }
}
