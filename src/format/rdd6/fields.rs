//! A programme's parameters by name, in the words of bmx's XML. Documents and overrides both
//! use this table.

use std::fmt::Display;

use super::{Ac3Timecode, Bsi, DolbyDigitalComplete, Xbsi1, Xbsi2};
use crate::Result;
use crate::base::bits::Code;
use crate::base::text;
use crate::error::error;
use crate::format::ac3::{
    CodingMode, DataRate, Dialnorm, DownmixMode, Encoded, LanguageCode, MixLevel, RoomType, Service,
};
use crate::format::language::three_letters;

type Program = DolbyDigitalComplete;

/// One parameter.
pub(super) struct Field {
    pub name: &'static str,
    /// The ids of the segments that carry it.
    pub segments: &'static [u8],
    pub required: bool,
    /// Its text, unless it is absent or has no meaning for the programme.
    pub get: fn(&Program) -> Option<String>,
    pub set: fn(&mut Program, &str) -> Result<()>,
}

const ALL: &[u8] = &[3, 4, 5, 6];
const COMPLETE: &[u8] = &[3, 5];
const EXTENDED: &[u8] = &[3];

/// A required field that is true or false.
macro_rules! switch {
    ($name:literal, $segments:expr, $($field:ident).+) => {
        required($name, $segments, |p| shown(p.$($field).+), |p, text| {
            put(&mut p.$($field).+, text::boolean(text))
        })
    };
}

/// An extended mix level, which has a meaning where `$applies` holds for the coding mode.
macro_rules! mix_level {
    ($name:literal, $field:ident, $applies:expr) => {
        optional(
            $name,
            EXTENDED,
            |p| shown(xbsi1(p).filter(|_| $applies(p.essential.coding_mode))?.$field),
            |p, text| put(&mut enable_xbsi1(p)?.$field, text.parse()),
        )
    };
}

/// In document order, which puts `ac_mode` before the fields that depend on it.
pub(super) const FIELDS: &[Field] = &[
    optional(
        "data_rate",
        &[3, 4, 6],
        |p| shown(p.essential.data_rate.kbps()?),
        |p, text| put(&mut p.essential.data_rate, data_rate(text)),
    ),
    required(
        "ac_mode",
        ALL,
        |p| shown(p.essential.coding_mode.name()?),
        |p, text| put(&mut p.essential.coding_mode, text.parse()),
    ),
    required(
        "bs_mode",
        ALL,
        |p| shown(p.essential.service.name_for(p.essential.coding_mode)),
        |p, text| put(&mut p.essential.service, service(text)),
    ),
    required(
        "center_mix_level",
        COMPLETE,
        |p| Some(format!("{:.1}", p.center_mix.level().0)),
        |p, text| put(&mut p.center_mix, text.parse()),
    ),
    required(
        "sur_mix_level",
        COMPLETE,
        |p| Some(format!("{:.1}", p.surround_mix.level().0)),
        |p, text| put(&mut p.surround_mix, text.parse()),
    ),
    optional(
        "sur_encoded",
        COMPLETE,
        |p| shown(p.dolby_surround.indicated()?),
        |p, text| put(&mut p.dolby_surround, encoded(text)),
    ),
    switch!("lfe_on", ALL, essential.lfe),
    required(
        "dialnorm",
        ALL,
        |p| shown(p.essential.dialnorm.db()),
        |p, text| put(&mut p.essential.dialnorm, dialnorm(text)),
    ),
    optional(
        "lang_code",
        COMPLETE,
        |p| p.has_language.then(|| format!("{:#04x}", p.language.0)),
        |p, text| {
            p.has_language = true;
            put(&mut p.language, language(text))
        },
    ),
    optional(
        "mix_level",
        COMPLETE,
        |p| shown(p.mixing_level).filter(|_| p.has_production_info),
        |p, text| {
            p.has_production_info = true;
            put(&mut p.mixing_level, text::integer(text, 0..=31))
        },
    ),
    optional(
        "room_type",
        COMPLETE,
        |p| {
            let is_named = matches!(p.room_type, RoomType::Large | RoomType::Small);
            shown(p.room_type).filter(|_| p.has_production_info && is_named)
        },
        |p, text| {
            p.has_production_info = true;
            put(&mut p.room_type, text.parse())
        },
    ),
    switch!("copyright", COMPLETE, copyright),
    switch!("orig_bs", COMPLETE, original),
    optional(
        "downmix_mode",
        EXTENDED,
        |p| {
            let mode = xbsi1(p).filter(|_| p.essential.coding_mode.channels() > 2)?.preferred;
            shown(mode).filter(|_| matches!(mode, DownmixMode::LtRt | DownmixMode::LoRo))
        },
        |p, text| {
            let modes = &DownmixMode::NAMES[..3];
            put(&mut enable_xbsi1(p)?.preferred, text::keyword(text, modes))
        },
    ),
    mix_level!("lt_rt_center_mix", lt_rt_center, CodingMode::has_center_mix),
    mix_level!("lt_rt_sur_mix", lt_rt_surround, has_surrounds),
    mix_level!("lo_ro_center_mix", lo_ro_center, CodingMode::has_center_mix),
    mix_level!("lo_ro_sur_mix", lo_ro_surround, has_surrounds),
    optional(
        "sur_ex_encoded",
        EXTENDED,
        |p| {
            let fields = xbsi2(p).filter(|_| p.essential.coding_mode.surrounds() == 2)?;
            shown(fields.surround_ex.indicated()?)
        },
        |p, text| put(&mut enable_xbsi2(p)?.surround_ex, encoded(text)),
    ),
    optional(
        "headphone_encoded",
        EXTENDED,
        |p| {
            let fields = xbsi2(p).filter(|_| p.essential.coding_mode == CodingMode::Stereo)?;
            shown(fields.headphone.indicated()?)
        },
        |p, text| put(&mut enable_xbsi2(p)?.headphone, encoded(text)),
    ),
    // bmx requires this element, so it is written even where ac3_xbsi2e is 0.
    optional(
        "ad_conv_type",
        EXTENDED,
        |p| shown(xbsi2(p).unwrap_or_default().converter),
        |p, text| put(&mut enable_xbsi2(p)?.converter, text.parse()),
    ),
    optional(
        "timecode",
        &[5],
        |p| match p.bsi {
            Bsi::Timecode(timecode) => timecode.address().and(shown(timecode)),
            Bsi::Extended(..) => None,
        },
        |p, text| put(&mut p.bsi, text.parse::<Ac3Timecode>().map(Bsi::Timecode)),
    ),
    switch!("hp_filter", COMPLETE, filters.dc_highpass),
    switch!("bw_lp_filter", COMPLETE, filters.bandwidth_lowpass),
    switch!("lfe_lp_filter", COMPLETE, filters.lfe_lowpass),
    switch!("sur_90_filter", COMPLETE, filters.surround_phase_shift),
    switch!("sur_att_filter", COMPLETE, filters.surround_attenuation),
    switch!("rf_preemph_filter", COMPLETE, filters.rf_preemphasis),
];

const fn required(
    name: &'static str,
    segments: &'static [u8],
    get: fn(&Program) -> Option<String>,
    set: fn(&mut Program, &str) -> Result<()>,
) -> Field {
    Field { name, segments, required: true, get, set }
}

const fn optional(
    name: &'static str,
    segments: &'static [u8],
    get: fn(&Program) -> Option<String>,
    set: fn(&mut Program, &str) -> Result<()>,
) -> Field {
    Field { required: false, ..required(name, segments, get, set) }
}

fn shown(value: impl Display) -> Option<String> {
    Some(value.to_string())
}

fn put<T>(field: &mut T, value: Result<T>) -> Result<()> {
    value.map(|value| *field = value)
}

fn has_surrounds(mode: CodingMode) -> bool {
    mode.surrounds() > 0
}

pub(super) fn xbsi1(program: &Program) -> Option<Xbsi1> {
    match program.bsi {
        Bsi::Extended(fields, _) if fields.exists => Some(fields),
        _ => None,
    }
}

fn xbsi2(program: &Program) -> Option<Xbsi2> {
    match program.bsi {
        Bsi::Extended(_, fields) if fields.exists => Some(fields),
        _ => None,
    }
}

fn extended(bsi: &mut Bsi) -> Result<(&mut Xbsi1, &mut Xbsi2)> {
    match bsi {
        Bsi::Extended(first, second) => Ok((first, second)),
        Bsi::Timecode(_) => Err(error!(Unsupported, "the programme has no extended BSI")),
    }
}

/// Switches the downmix fields on. Levels that apply start at -3 dB, since code 0 is +3 dB.
pub(super) fn enable_xbsi1(program: &mut Program) -> Result<&mut Xbsi1> {
    let mode = program.essential.coding_mode;
    let (fields, _) = extended(&mut program.bsi)?;
    if !fields.exists {
        let start = |applies| if applies { MixLevel::Minus3 } else { MixLevel::from_code(0) };
        let center = start(mode.has_center_mix());
        let surround = start(has_surrounds(mode));
        *fields = Xbsi1 {
            exists: true,
            preferred: DownmixMode::NotIndicated,
            lt_rt_center: center,
            lt_rt_surround: surround,
            lo_ro_center: center,
            lo_ro_surround: surround,
        };
    }
    Ok(fields)
}

/// Gives the Lo/Ro levels the values of `ac3_cmixlev` and `ac3_surmixlev`. A decoder uses the
/// former in place of the latter once they exist, so this keeps its downmix as it was.
pub(super) fn keep_lo_ro_levels(program: &mut Program) {
    let mode = program.essential.coding_mode;
    let same_as = |level| MixLevel::NAMES.iter().find(|(code, _)| code.level() == level);
    let Bsi::Extended(fields, _) = &mut program.bsi else { return };
    if let Some(&(level, _)) = same_as(program.center_mix.level())
        && mode.has_center_mix()
    {
        fields.lo_ro_center = level;
    }
    if let Some(&(level, _)) = same_as(program.surround_mix.level())
        && has_surrounds(mode)
    {
        fields.lo_ro_surround = level;
    }
}

fn enable_xbsi2(program: &mut Program) -> Result<&mut Xbsi2> {
    let (_, fields) = extended(&mut program.bsi)?;
    fields.exists = true;
    Ok(fields)
}

fn data_rate(kbps: &str) -> Result<DataRate> {
    DataRate::from_kbps(text::integer(kbps, 0..=u16::MAX)?).ok_or_else(|| {
        error!(Malformed, "{kbps} is not one of {}", text::join(DataRate::KBPS, ", "))
    })
}

fn service(name: &str) -> Result<Service> {
    text::keyword(
        name,
        &[Service::NAMES, &[(Service::VoiceOverOrKaraoke, Service::KARAOKE)]].concat(),
    )
}

fn encoded(answer: &str) -> Result<Encoded> {
    match text::boolean(answer) {
        Ok(yes) => Ok(if yes { Encoded::Yes } else { Encoded::No }),
        Err(error) => answer.parse().or(Err(error)),
    }
}

fn dialnorm(level: &str) -> Result<Dialnorm> {
    text::integer(level, -31..=-1).map(|level| Dialnorm::from_db(level).unwrap_or_default())
}

fn language(code: &str) -> Result<LanguageCode> {
    LanguageCode::named(three_letters(code))
        .map_or_else(|| text::integer(code, 0..=255).map(LanguageCode), Ok)
}
