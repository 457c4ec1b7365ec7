//! RDD 6 to the Dolby E profile. Each programme is a content with one object, in stereo or 5.1, and
//! has its settings in the `dbmd`.

use super::builder::{Builder, Heading, Levels, channels_of};
use super::declare::declare;
use crate::Result;
use crate::base::bits::Code;
use crate::base::time::{FrameRate, Timecode};
use crate::convert::to_adm::kind_of_service;
use crate::convert::to_rdd6::{ASSUMED_LEVEL, plain_program};
use crate::convert::{Losses, TargetProfile, dbmd, described_name, rdd6_losses};
use crate::error::{ensure, error};
use crate::format::ac3::{CodingMode, DataRate, Dialnorm, DrcProfile};
use crate::format::adm;
use crate::format::rdd6::{
    Bsi, Document, DolbyDigitalComplete, DolbyEEssential, Frame, FrameRateCode, Placement,
    ProgramConfig, ProgramLayout,
};

const STEREO_PACK: &str = "AP_00010002";
const SURROUND_PACK: &str = "AP_00010003";
const MAX_LANGUAGE_CODE: u8 = 127;
const MAX_TEXT_BYTES: usize = 32;

/// The codes of `acmod` for 2/0, which is the lowest that the profile has, and for 3/2.
const STEREO_MODE: u64 = 2;
const SURROUND_MODE: u64 = 7;

/// The configurations of the profile, from the smallest.
const CONFIGS: [ProgramConfig; 4] =
    [ProgramConfig::P2_2, ProgramConfig::P51, ProgramConfig::P51_2, ProgramConfig::P2_2_2_2];

/// A programme that the profile has a layout for.
struct Kept<'a> {
    program: DolbyDigitalComplete,
    text: &'a str,
    /// Its place in the configuration that is written.
    slot: ProgramLayout,
    pack: &'static str,
    tracks: Vec<u16>,
}

/// `rate` serves where the source has none.
pub(crate) fn convert(
    source: &Document,
    placement: Placement,
    rate: FrameRate,
    timecode: Timecode,
    losses: &mut Losses,
) -> Result<adm::Document> {
    let own = source.frame.header();
    let own = own.ok_or_else(|| error!(NotFound, "the RDD 6 has no programme configuration"))?;
    let config = own.program_config;
    let mut programs = Vec::new();
    let mut kept = Vec::new();
    let mut first_channel = 0;
    for (index, layout) in (0..).zip(config.programs()) {
        let mut program = settings_of(source, index, layout, losses);
        programs.push(program);
        if let Some((slot, pack)) = fit_layout(&mut program, layout, losses) {
            let channels = first_channel..first_channel + channels_of(pack).len();
            let track = |channel| u16::try_from(placement.channel(config, channel) + 1);
            let tracks = channels.map(track).collect::<Result<_, _>>();
            let tracks =
                tracks.map_err(|_| error!(Limit, "programme {index} is beyond any track"))?;
            let text = text_of(source, index, losses);
            kept.push(Kept { program, text, slot, pack, tracks });
        }
        first_channel += layout.channel_count();
    }
    ensure!(
        !kept.is_empty(),
        Unsupported,
        "the profile dolby-e has only stereo and 5.1, and {config} has neither: use bs2168"
    );
    let header = DolbyEEssential { program_config: config, ..Default::default() };
    let again = Document { frame: Frame::new(header.into(), &programs), descriptions: Vec::new() };
    rdd6_losses::list_settings(source, &again, losses);

    let header = header_for(own, &kept, rate, losses);
    let mut builder = Builder::new();
    for (number, each) in (1..).zip(&kept) {
        add_programme(&mut builder, number, each);
    }
    let mut editor = declare(builder.finish(), TargetProfile::DolbyE, losses);
    let parent = editor.document().around_root().id;
    let programs: Vec<_> = kept.iter().map(|each| (each.program, each.text)).collect();
    dbmd::write(editor.tree(), parent, header, timecode, &programs)?;
    Ok(editor.finish())
}

fn text_of<'a>(source: &'a Document, index: u8, losses: &mut Losses) -> &'a str {
    let text = source.descriptions.get(usize::from(index)).map_or("", String::as_str);
    let kept = &text[..text.floor_char_boundary(MAX_TEXT_BYTES)];
    losses.add_if(
        kept != text,
        format_args!("the text of programme {index} beyond {MAX_TEXT_BYTES} characters"),
    );
    kept
}

/// A programme's settings, as far as the `dbmd` has a place for them.
fn settings_of(
    source: &Document,
    index: u8,
    layout: ProgramLayout,
    losses: &mut Losses,
) -> DolbyDigitalComplete {
    let mut program = source.frame.complete(index).copied().unwrap_or_else(|| {
        let mut plain = plain_program(layout);
        if layout.channel_count() >= ProgramLayout::Surround51.channel_count() {
            plain.essential.coding_mode = CodingMode::from_code(SURROUND_MODE);
            plain.essential.lfe = true;
        }
        plain.essential.dialnorm = Dialnorm::nearest(ASSUMED_LEVEL);
        plain.essential = source.frame.essential(index).copied().unwrap_or(plain.essential);
        losses.add(format_args!(
            "unknown settings, so programme {index} gets plain ones and dialnorm {}",
            plain.essential.dialnorm.db()
        ));
        plain
    });
    let essential = &mut program.essential;
    essential.program_id = index;
    essential.data_rate = DataRate::NOT_SPECIFIED;
    // Gain words come from an encoder, which was told a profile that is not known.
    let profile = |own: Option<DrcProfile>| {
        own.filter(|each| each.name().is_some()).unwrap_or(DrcProfile::FilmLight)
    };
    essential.compr = profile(essential.compr.profile()).into();
    essential.dynrng = profile(essential.dynrng.profile()).into();
    if program.language.0 > MAX_LANGUAGE_CODE {
        (program.has_language, program.language) = Default::default();
    }
    if !program.bsi.is_extended() {
        program.bsi = Bsi::default();
    }
    program
}

/// A programme's place in the configuration and its pack, unless it has to be left out.
fn fit_layout(
    program: &mut DolbyDigitalComplete,
    layout: ProgramLayout,
    losses: &mut Losses,
) -> Option<(ProgramLayout, &'static str)> {
    let essential = &mut program.essential;
    let (index, mode) = (essential.program_id, essential.coding_mode);
    let is_stereo = mode == CodingMode::Stereo;
    let (slot, pack) = match layout {
        ProgramLayout::Stereo => (layout, STEREO_PACK),
        ProgramLayout::Lcrs if is_stereo => (ProgramLayout::Stereo, STEREO_PACK),
        ProgramLayout::Mono | ProgramLayout::Lcrs | ProgramLayout::Reserved(_) => {
            losses.add(format_args!("programme {index}, which is neither stereo nor 5.1"));
            return None;
        }
        _ if is_stereo => (ProgramLayout::Surround51, STEREO_PACK),
        _ => (ProgramLayout::Surround51, SURROUND_PACK),
    };
    let (full_mode, lfe, name) = match pack {
        STEREO_PACK => (STEREO_MODE, false, "stereo"),
        _ => (SURROUND_MODE, true, "5.1"),
    };
    let is_cut = layout.channel_count() > ProgramLayout::Surround51.channel_count() && !is_stereo;
    losses.add_if(is_cut, format_args!("the last two channels of programme {index}"));
    losses.add_if(
        (mode.code(), essential.lfe) != (full_mode, lfe),
        format_args!(
            "the channels {mode}{} of programme {index}, which the ADM has as {name}",
            if essential.lfe { "+LFE" } else { "" }
        ),
    );
    if !(STEREO_MODE..=full_mode).contains(&mode.code()) {
        essential.coding_mode = CodingMode::from_code(full_mode);
    }
    Some((slot, pack))
}

fn header_for(
    own: &DolbyEEssential,
    kept: &[Kept<'_>],
    rate: FrameRate,
    losses: &mut Losses,
) -> DolbyEEssential {
    let slots: Vec<_> = kept.iter().map(|each| each.slot).collect();
    let holds = |config: &ProgramConfig| Vec::from_iter(config.programs()).starts_with(&slots);
    let program_config = CONFIGS.into_iter().find(holds).unwrap_or(ProgramConfig::P2_2_2_2);
    losses.add_if(
        program_config != own.program_config,
        format_args!("the configuration {}, which becomes {program_config}", own.program_config),
    );
    let mut frame_rate = own.frame_rate;
    if frame_rate.name().is_none() {
        frame_rate = FrameRateCode::for_source(rate);
        losses.add(format_args!("an unknown frame rate, so the dbmd gets {frame_rate}"));
    }
    DolbyEEssential { program_config, frame_rate, ..Default::default() }
}

fn add_programme(builder: &mut Builder, number: u16, kept: &Kept<'_>) {
    let Kept { program, text, pack, ref tracks, .. } = *kept;
    let language = program.language.language().filter(|_| program.has_language).unwrap_or_default();
    let heading = Heading {
        number,
        name: &described_name(number, text),
        language: language.as_str(),
        levels: Levels { integrated: None, dialogue: Some(program.essential.dialnorm.db().into()) },
    };
    builder.add_programme(&heading, &[], &[number]);
    let object = builder.add_content(
        &Heading { name: &format!("Content {number}"), ..heading },
        kind_of_service(program.essential.service),
        &format!("Object {number}"),
    );
    builder.add_tracks(object, pack, &channels_of(pack), tracks);
}
