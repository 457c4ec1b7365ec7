//! New codes for the fields of a syncframe, from RDD 6 or from an operator.

use super::bsi::Bsi;
use super::field::{Field, FieldSet};
use super::rules::is_reserved;
use super::state::name_of;
use crate::Error;
use crate::base::bits::Code;
use crate::error::error;
use crate::format::ac3::CodingMode;
use crate::format::rdd6::{self, DolbyDigitalComplete, Overrides, Xbsi1, Xbsi2};

type Parameters = DolbyDigitalComplete;

/// A field that can be changed in place.
struct Link {
    field: Field,
    /// Its name in `overrides`.
    name: &'static str,
    code: fn(&Parameters) -> u64,
    /// Whether it means anything in these parameters.
    applies: fn(&Parameters) -> bool,
}

const fn link(
    field: Field,
    name: &'static str,
    code: fn(&Parameters) -> u64,
    applies: fn(&Parameters) -> bool,
) -> Link {
    Link { field, name, code, applies }
}

#[rustfmt::skip]
const LINKS: [Link; 19] = [
    link(Field::Dialnorm, "dialnorm", |p| p.essential.dialnorm.db().unsigned_abs().into(), |_| true),
    link(Field::Bsmod, "bs_mode", |p| p.essential.service.code(), |_| true),
    link(Field::Compr, "compr_wd", |p| p.essential.compr.code.into(), |p| p.essential.compr.is_word),
    link(Field::Cmixlev, "center_mix_level", |p| p.center_mix.code(), |p| mode(p).has_center_mix()),
    link(Field::Surmixlev, "sur_mix_level", |p| p.surround_mix.code(), |p| mode(p).surrounds() > 0),
    link(Field::Dsurmod, "sur_encoded", |p| p.dolby_surround.code(), |p| mode(p) == CodingMode::Stereo),
    link(Field::Langcod, "lang_code", |p| p.language.code(), |p| p.has_language),
    link(Field::Mixlevel, "mix_level", |p| p.mixing_level.into(), |p| p.has_production_info),
    link(Field::Roomtyp, "room_type", |p| p.room_type.code(), |p| p.has_production_info),
    link(Field::Copyrightb, "copyright", |p| p.copyright.into(), |_| true),
    link(Field::Origbs, "orig_bs", |p| p.original.into(), |_| true),
    link(Field::Dmixmod, "downmix_mode", |p| xbsi1(p).preferred.code(), |p| xbsi1(p).exists && mode(p).channels() > 2),
    link(Field::Ltrtcmixlev, "lt_rt_center_mix", |p| xbsi1(p).lt_rt_center.code(), has_center_levels),
    link(Field::Ltrtsurmixlev, "lt_rt_sur_mix", |p| xbsi1(p).lt_rt_surround.code(), has_surround_levels),
    link(Field::Lorocmixlev, "lo_ro_center_mix", |p| xbsi1(p).lo_ro_center.code(), has_center_levels),
    link(Field::Lorosurmixlev, "lo_ro_sur_mix", |p| xbsi1(p).lo_ro_surround.code(), has_surround_levels),
    link(Field::Dsurexmod, "sur_ex_encoded", |p| xbsi2(p).surround_ex.code(), |p| xbsi2(p).exists && mode(p).surrounds() == 2),
    link(Field::Dheadphonmod, "headphone_encoded", |p| xbsi2(p).headphone.code(), |p| xbsi2(p).exists && mode(p) == CodingMode::Stereo),
    link(Field::Adconvtyp, "ad_conv_type", |p| xbsi2(p).converter.code(), |p| xbsi2(p).exists),
];
/// The links at the start of [`LINKS`] that RDD 6 repeats in its second subframe.
const ESSENTIAL_LINKS: usize = 3;

fn mode(parameters: &Parameters) -> CodingMode {
    parameters.essential.coding_mode
}

fn xbsi1(parameters: &Parameters) -> Xbsi1 {
    if let rdd6::Bsi::Extended(fields, _) = parameters.bsi { fields } else { Xbsi1::default() }
}

fn xbsi2(parameters: &Parameters) -> Xbsi2 {
    if let rdd6::Bsi::Extended(_, fields) = parameters.bsi { fields } else { Xbsi2::default() }
}

fn has_center_levels(parameters: &Parameters) -> bool {
    xbsi1(parameters).exists && mode(parameters).has_center_mix()
}

fn has_surround_levels(parameters: &Parameters) -> bool {
    xbsi1(parameters).exists && mode(parameters).surrounds() > 0
}

/// RDD 6 has an RF gain word for each half of its frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Half {
    First,
    Second,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Changes {
    codes: Vec<(Field, u16)>,
    /// The channels that the metadata is for.
    layout: Option<(CodingMode, bool)>,
}

impl Changes {
    /// What one programme of an RDD 6 frame says. What cannot be used is added to `faults`.
    pub fn of_rdd6(frame: &rdd6::Frame, program: u8, half: Half, faults: &mut Vec<Error>) -> Self {
        let second_half = frame.essential(program).copied();
        let (mut parameters, links) = match (frame.complete(program), second_half) {
            (Some(&complete), _) => (complete, &LINKS[..]),
            (None, Some(essential)) => (essential.into(), &LINKS[..ESSENTIAL_LINKS]),
            (None, None) => {
                faults.push(error!(
                    NotFound,
                    "the metadata has no programme {program}, counting from 0"
                ));
                return Self::default();
            }
        };
        if let (Half::Second, Some(essential)) = (half, second_half) {
            parameters.essential.compr = essential.compr;
        }
        if parameters.essential.dynrng.are_words {
            faults
                .push(error!(NotFound, "dynrng is not set, since it lies within the coded audio"));
        }
        let layout = Some((mode(&parameters), parameters.essential.lfe));
        let mut changes = Self { codes: Vec::new(), layout };
        for link in links.iter().filter(|link| (link.applies)(&parameters)) {
            changes.add(link, &parameters, faults);
        }
        changes
    }

    /// What `overrides` have for one programme. Those that AC-3 cannot take are added to `faults`.
    pub fn of_overrides(overrides: &Overrides, program: u8, faults: &mut Vec<Error>) -> Self {
        let mut changes = Self::default();
        for (name, parameters) in overrides.settings_for(program) {
            match LINKS.iter().find(|link| link.name == name) {
                Some(link) => changes.add(link, &parameters, faults),
                None => faults.push(error!(NotFound, "{name} cannot be changed in coded AC-3")),
            }
        }
        changes
    }

    fn add(&mut self, link: &Link, parameters: &Parameters, faults: &mut Vec<Error>) {
        let code = (link.code)(parameters) as u16;
        if is_reserved(link.field, code) {
            let name = link.field.name();
            faults.push(error!(Unsupported, "{name} is not set to the reserved code {code}"));
        } else {
            self.codes.push((link.field, code));
        }
    }

    /// These changes, and then those of `later`.
    pub fn and(mut self, later: &Self) -> Self {
        self.codes.extend(&later.codes);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// The code that `field` is given.
    pub fn code_of(&self, field: Field) -> Option<u16> {
        self.codes.iter().rfind(|(own, _)| *own == field).map(|(_, code)| *code)
    }

    /// Changes `bsi`, and returns the fields that it has and those that it lacks.
    pub fn apply(&self, bsi: &mut Bsi) -> (FieldSet, FieldSet) {
        let (mut set, mut absent) = (FieldSet::default(), FieldSet::default());
        for &(field, code) in &self.codes {
            if bsi.set(field, code) { set.insert(field) } else { absent.insert(field) }
        }
        (set, absent)
    }

    /// Says so, if the metadata is for other channels than an independent frame has.
    pub fn check_layout(&self, bsi: &Bsi) -> Result<(), Error> {
        let own = (bsi.coding_mode(), bsi.has_lfe());
        let Some(layout) = self.layout.filter(|&layout| layout != own) else { return Ok(()) };
        let [theirs, own] = [layout, own]
            .map(|(mode, lfe)| format!("{}{}", name_of(mode), if lfe { "+LFE" } else { "" }));
        Err(error!(
            NotFound,
            "the layout of the metadata is {theirs}, and that of the stream is {own}"
        ))
    }
}
