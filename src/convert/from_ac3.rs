//! AC-3 and E-AC-3 to RDD 6 and to PMD. Each independent substream is a programme.

use super::routes::{half_power, routes};
use super::{Losses, from_rdd6, is_karaoke, stand_in_name, to_rdd6};
use crate::base::time::FrameRate;
use crate::format::a52::{Bsi, Codec, Field, Period, channel_map};
use crate::format::ac3::{
    CenterMixLevel, CodingMode, DataRate, DownmixMode, Encoded, LanguageCode, MixLevel, RoomType,
    SurroundMixLevel,
};
use crate::format::pmd::{Bed, Model, Presentation, Route, Speaker, SpeakerConfig};
use crate::format::rdd6::{
    self, Document, DolbyDigitalComplete, DolbyEEssential, Frame, FrameRateCode, ProgramConfig,
    ProgramLayout, Xbsi1, Xbsi2,
};

// The channel maps of 7.1 with rear speakers, and with two more at the screen.
const WITH_REARS: u16 = 0xfa01;
const WITH_SCREEN: u16 = 0xfc01;

struct Programme {
    parameters: DolbyDigitalComplete,
    layout: ProgramLayout,
}

/// `rate` is that of the frames that the stream is to become.
pub(crate) fn to_rdd6(period: &Period, rate: FrameRate, losses: &mut Losses) -> Document {
    let programmes = programmes_of(period, losses);
    let held = |config: ProgramConfig| {
        let pairs = programmes.iter().zip(config.programs());
        pairs.take_while(|(programme, layout)| programme.fits(*layout)).count()
    };
    let configs = ProgramConfig::NAMES.iter().map(|(config, _)| *config);
    let waste = |config: &ProgramConfig| {
        let own: usize =
            config.programs().take(held(*config)).map(ProgramLayout::channel_count).sum();
        (programmes.len() - held(*config), own, config.programs().count(), config.channel_count())
    };
    let config = configs.min_by_key(waste).unwrap_or_default();
    for index in held(config)..programmes.len() {
        losses.add(format_args!("programme {index}, for which {config} has no room"));
    }
    let mut programs = Vec::new();
    for (index, layout) in config.programs().enumerate() {
        let own = programmes[..held(config)].get(index).map(|each| each.parameters);
        losses.add(match own {
            Some(_) => {
                format!("an unknown compression, so programme {index} gets the profile none")
            }
            None => format!("fewer programmes than {config} has, so programme {index} is added"),
        });
        let mut program = own.unwrap_or_else(|| to_rdd6::plain_program(layout));
        program.essential.program_id = index as u8;
        if let rdd6::Bsi::Extended(Xbsi1 { preferred, .. }, _) = &mut program.bsi
            && *preferred == DownmixMode::ProLogicII
        {
            *preferred = DownmixMode::LtRt;
            losses.add(format_args!(
                "the Pro Logic II downmix of programme {index}, which becomes Lt/Rt"
            ));
        }
        programs.push(program);
    }
    let frame_rate = FrameRateCode::for_source(rate);
    let header = DolbyEEssential { program_config: config, frame_rate, ..Default::default() };
    Document { frame: Frame::new(header.into(), &programs), descriptions: Vec::new() }
}

/// The beds are on the channels that a decoder gives, one programme after another.
pub(crate) fn to_pmd(period: &Period, losses: &mut Losses) -> Model {
    const ONLY_IN_AC3: [(Field, &str); 7] = [
        (Field::Mixlevel, "the mixing level"),
        (Field::Roomtyp, "the room type"),
        (Field::Copyrightb, "the copyright flag"),
        (Field::Origbs, "the original bitstream flag"),
        (Field::Dsurexmod, "the Surround EX flag"),
        (Field::Dheadphonmod, "the Dolby Headphone flag"),
        (Field::Adconvtyp, "the A/D converter type"),
    ];

    let mut model = Model::default();
    let mut sources = 0;
    for ((index, programme), substreams) in
        (0..).zip(programmes_of(period, losses)).zip(period.programs())
    {
        let (id, parameters) = (u16::from(index) + 1, &programme.parameters);
        let routes = programme.decoded_routes(&mut sources);
        let config = SpeakerConfig::holding(routes.iter().map(|route| route.target));
        let language = parameters.language.language().unwrap_or_default();
        model.beds.push(Bed { id, config, source_bed: None, routes });
        model.presentations.push(Presentation { id, config, language, elements: vec![id] });
        from_rdd6::add_names(&mut model, id, language, stand_in_name(id.into()).as_str().into());
        let mut entry = from_rdd6::parameters(index + 1, parameters);
        entry.encoder = None;
        model.encoder_parameters.push(entry);
        let lost = ONLY_IN_AC3.iter().filter(|(field, _)| substreams[0].get(*field).is_some());
        let lost = crate::base::text::join(lost.map(|(_, words)| words), ", ");
        losses.add_if(!lost.is_empty(), format_args!("these of programme {index}: {lost}"));
        losses.add_if(
            is_karaoke(parameters.essential.service, parameters.essential.coding_mode),
            format_args!(
                "the karaoke service of programme {index}, whose code means voice-over there"
            ),
        );
    }
    model.set_title(None);
    model
}

fn programmes_of(period: &Period, losses: &mut Losses) -> Vec<Programme> {
    const MAX_PROGRAMMES: usize = 8;

    let has = |field| period.headers().iter().any(|bsi| bsi.get(field).is_some());
    losses.add_if(period.joc_complexity().is_some(), "the objects of Dolby Atmos");
    losses.add_if(has(Field::Compr) || has(Field::Dynrng), "the gain words");
    losses.add_if(has(Field::Timecod1) || has(Field::Timecod2), "the AC-3 timecode");
    losses.add_if(
        [Field::Pgmscl, Field::Extpgmscl, Field::Panmean, Field::Lfemixlevcod].into_iter().any(has),
        "the levels for mixing programmes and the LFE",
    );
    let programmes = period.programs().take(MAX_PROGRAMMES).enumerate();
    programmes.map(|(index, substreams)| Programme::of(substreams, index, losses)).collect()
}

impl Programme {
    fn of(substreams: &[Bsi], index: usize, losses: &mut Losses) -> Self {
        let bsi = &substreams[0];
        let is_dual_mono = bsi.coding_mode().name().is_none();
        let mode = if is_dual_mono { CodingMode::Stereo } else { bsi.coding_mode() };
        let layout = match channel_map(substreams) {
            WITH_REARS => ProgramLayout::Surround71,
            WITH_SCREEN => ProgramLayout::Screen71,
            _ if bsi.has_lfe() || mode.surrounds() == 2 => ProgramLayout::Surround51,
            _ if mode.channels() > 2 => ProgramLayout::Lcrs,
            _ if mode == CodingMode::Mono => ProgramLayout::Mono,
            _ => ProgramLayout::Stereo,
        };
        losses.add_if(is_dual_mono, format_args!("that programme {index} is two mono channels"));
        losses.add_if(
            substreams.len() > 1 && layout.channel_count() < 8,
            format_args!("the channels in the dependent substreams of programme {index}"),
        );
        losses.add_if(
            bsi.get(Field::Bsmod).is_none(),
            format_args!("an unknown service, so programme {index} gets main_complete"),
        );
        losses.add_if(
            bsi.codec() == Codec::Eac3 && mode.channels() > 2 && bsi.get(Field::Dmixmod).is_none(),
            format_args!("an unknown downmix, so programme {index} gets -3 dB"),
        );
        Self { parameters: parameters_of(bsi, mode, layout), layout }
    }

    fn fits(&self, layout: ProgramLayout) -> bool {
        layout == self.layout || self.layout.channel_count() < layout.channel_count().min(7)
    }

    /// Decoders leave no gaps between channels, and put the rears of 7.1 before its sides.
    /// `sources` counts the channels used.
    fn decoded_routes(&self, sources: &mut u8) -> Vec<Route> {
        let essential = self.parameters.essential;
        let mut routes = routes(self.layout, Some((essential.coding_mode, essential.lfe)), 1);
        if self.layout.channel_count() == 8 {
            routes.sort_by_key(|route| {
                matches!(route.target, Speaker::LeftSurround | Speaker::RightSurround)
            });
        }
        for route in &mut routes {
            let shares_the_last =
                route.target == Speaker::RightSurround && route.gain == half_power();
            *sources += u8::from(!shares_the_last);
            route.source = *sources;
        }
        routes.sort();
        routes
    }
}

/// Reserved codes become what a decoder takes them for.
fn parameters_of(bsi: &Bsi, mode: CodingMode, layout: ProgramLayout) -> DolbyDigitalComplete {
    let mut program = to_rdd6::plain_program(layout);
    let encoded = |field| {
        bsi.value::<Encoded>(field).filter(|each| each.name().is_some()).unwrap_or_default()
    };
    let kbps = 8 * bsi.frame_bytes() as u32 * bsi.sample_rate() / bsi.samples() / 1000;
    let own_rate = bsi.get(Field::Frmsizecod).map(|code| DataRate::KBPS.get(usize::from(code / 2)));
    let kbps = own_rate.flatten().copied().unwrap_or(kbps as u16);
    program.essential.data_rate = DataRate::from_kbps(kbps).unwrap_or_default();
    program.essential.service = bsi.value(Field::Bsmod).unwrap_or_default();
    program.essential.coding_mode = mode;
    program.essential.lfe = bsi.has_lfe();
    program.essential.dialnorm = bsi.value(Field::Dialnorm).unwrap_or_default();
    program.dolby_surround = encoded(Field::Dsurmod);
    let language = bsi.value(Field::Langcod).filter(|code: &LanguageCode| code.name().is_some());
    program.has_language = language.is_some();
    program.language = language.unwrap_or_default();
    program.has_production_info = bsi.get(Field::Mixlevel).is_some();
    program.mixing_level = bsi.value(Field::Mixlevel).unwrap_or(0);
    let room = bsi.value(Field::Roomtyp).filter(|room: &RoomType| room.name().is_some());
    program.room_type = room.unwrap_or_default();
    program.copyright = bsi.value(Field::Copyrightb).unwrap_or(program.copyright);
    program.original = bsi.value(Field::Origbs).unwrap_or(program.original);

    let level = |field| bsi.value(field).unwrap_or(MixLevel::Minus3);
    let downmix = Xbsi1 {
        exists: bsi.get(Field::Dmixmod).is_some(),
        preferred: bsi.value(Field::Dmixmod).unwrap_or_default(),
        lt_rt_center: level(Field::Ltrtcmixlev),
        lt_rt_surround: level(Field::Ltrtsurmixlev).max(MixLevel::Minus1_5),
        lo_ro_center: level(Field::Lorocmixlev),
        lo_ro_surround: level(Field::Lorosurmixlev).max(MixLevel::Minus1_5),
    };
    let mut preparation = Xbsi2::default();
    preparation.exists = [Field::Dsurexmod, Field::Dheadphonmod, Field::Adconvtyp]
        .iter()
        .any(|&field| bsi.get(field).is_some());
    preparation.surround_ex = encoded(Field::Dsurexmod);
    preparation.headphone = encoded(Field::Dheadphonmod);
    preparation.converter = bsi.value(Field::Adconvtyp).unwrap_or_default();
    program.bsi = rdd6::Bsi::Extended(downmix, preparation);
    // E-AC-3 has only the Lo/Ro levels.
    to_rdd6::follow_lo_ro_levels(&mut program, downmix);
    if let Some(level) = bsi.value(Field::Cmixlev) {
        program.center_mix =
            if let CenterMixLevel::Reserved(_) = level { CenterMixLevel::Minus4_5 } else { level };
    }
    if let Some(level) = bsi.value(Field::Surmixlev) {
        program.surround_mix = if let SurroundMixLevel::Reserved(_) = level {
            SurroundMixLevel::Minus6
        } else {
            level
        };
    }
    program
}
