//! `mpegh3daUniDrcConfig()`. Instructions have no length, so each is read in full.

use super::layout::{Downmix, cicp_layout};
use super::loudness::{self, LoudnessSet};
use super::scope::{self, Scope};
use crate::Result;
use crate::base::bits::Traced;
use crate::error::ensure;

const EFFECTS: [&str; 12] = [
    "night",
    "noisy",
    "limited-range",
    "low-level",
    "dialogue",
    "general",
    "expand",
    "artistic",
    "clipping",
    "fade",
    "duck-others",
    "duck-self",
];
const DUCKING: u16 = 0x0c00;
const ANY_DOWNMIX: u8 = 0x7f;

/// A set of dynamic range control.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrcSet {
    /// What it applies to.
    pub scope: Scope,
    /// `drcSetId`.
    pub id: u8,
    /// The downmix it is for, or 0.
    pub downmix: u8,
    /// Further downmixes.
    pub more_downmixes: Vec<u8>,
    /// The set that must be applied with it, or 0.
    pub depends_on: u8,
    /// Whether it may be applied only with a set that depends on it.
    pub no_independent_use: bool,
    pub(super) effect: u16,
    pub(super) limiter: Option<u8>,
    /// The codes of the upper and the lower bound.
    pub(super) target: Option<(u8, Option<u8>)>,
}

impl DrcSet {
    /// What it is meant for, such as `night`.
    pub fn effects(&self) -> impl Iterator<Item = &'static str> {
        (0..).zip(EFFECTS).filter(|(bit, _)| self.effect >> bit & 1 == 1).map(|(_, name)| name)
    }

    /// The limiter's target in dBFS.
    pub fn limiter_peak(&self) -> Option<f64> {
        self.limiter.map(|code| 0.0 - f64::from(code) / 8.0)
    }

    /// The target loudness that it is for, in LKFS.
    pub fn target_loudness(&self) -> Option<std::ops::RangeInclusive<i32>> {
        self.target.map(|(upper, lower)| i32::from(lower.unwrap_or(0)) - 63..=i32::from(upper) - 63)
    }
}

pub(super) fn read(
    r: &mut Traced<'_>,
    downmixes: &[Downmix],
) -> Result<(Vec<DrcSet>, Option<LoudnessSet>)> {
    let coefficients = r.read("drcCoefficientsUniDrcCount", 3)?;
    let instructions = r.read("drcInstructionsUniDrcCount", 6)?;
    let base_channels = r.read("baseChannelCount", 7)?;
    r.repeat("coefficients", coefficients, pass_coefficients)?;
    let sets = r.repeat("instructions", instructions, |r| {
        let set = read_set(r)?;
        let channels = match (set.downmix, set.more_downmixes.len()) {
            _ if set.effect & DUCKING != 0 => Some(base_channels),
            (0, 0) => Some(base_channels),
            (ANY_DOWNMIX, _) | (_, 1..) => Some(1),
            (id, _) => downmixes
                .iter()
                .find(|downmix| downmix.id == id)
                .and_then(|downmix| cicp_layout(downmix.layout))
                .map(|(_, speakers)| speakers),
        };
        pass_gains(r, channels, set.effect & DUCKING != 0).and(Ok(set))
    })?;
    r.read_if("uniDrcConfigExtPresent", loudness::pass_extensions)?;
    Ok((sets, r.read_if("loudnessInfoSetPresent", loudness::read_set)?))
}

fn pass_coefficients(r: &mut Traced<'_>) -> Result<()> {
    const CONSTANT_GAIN: u8 = 3;
    r.pass(&[("drcLocation", 4)])?;
    r.pass_if("drcFrameSizePresent", &[("bsDrcFrameSize", 15)])?;
    let gain_set = |r: &mut Traced<'_>| {
        let profile: u8 = r.read("gainCodingProfile", 2)?;
        r.pass(&[("gainInterpolationType", 1), ("fullFrame", 1), ("timeAlignment", 1)])?;
        r.pass_if("timeDeltaMinPresent", &[("bsTimeDeltaMin", 11)])?;
        if profile != CONSTANT_GAIN {
            let bands: usize = r.read("bandCount", 4)?;
            let border_width = if bands > 1 && r.read_flag("drcBandType")? { 4 } else { 10 };
            for _ in 0..bands {
                r.read_item::<u8>("drcCharacteristic", 7)?;
            }
            for _ in 1..bands {
                r.read_item::<u16>("border", border_width)?;
            }
        }
        Ok(())
    };
    r.counted(("gainSetCount", 6, 0), "gainSets", gain_set).map(drop)
}

fn read_set(r: &mut Traced<'_>) -> Result<DrcSet> {
    let kind: u8 = if r.reader.read("drcInstructionsType", 1)? {
        2 + r.reader.read::<u8>("drcInstructionsType", 1)?
    } else {
        0
    };
    r.note("drcInstructionsType", kind);
    let scope = match kind {
        scope::code::SCENE => Scope::Scene,
        scope::code::GROUP => Scope::Group(r.read("mae_groupID", 7)?),
        _ => Scope::Preset(r.read("mae_groupPresetID", 5)?),
    };
    let mut set = DrcSet { scope, id: r.read("drcSetId", 6)?, ..DrcSet::default() };
    r.pass(&[("drcLocation", 4)])?;
    set.downmix = r.read("downmixId", 7)?;
    let more =
        r.read_if("additionalDownmixIdPresent", |r| r.read::<u8>("additionalDownmixIdCount", 3))?;
    set.more_downmixes = (0..more.unwrap_or(0))
        .map(|_| r.read_item("additionalDownmixId", 7))
        .collect::<Result<_>>()?;
    set.effect = r.read("drcSetEffect", 16)?;
    if set.effect & DUCKING == 0 {
        set.limiter =
            r.read_if("limiterPeakTargetPresent", |r| r.read("bsLimiterPeakTarget", 8))?;
    }
    set.target = r.read_if("drcSetTargetLoudnessPresent", |r| {
        let upper = r.read("bsDrcSetTargetLoudnessValueUpper", 6)?;
        Ok((
            upper,
            r.read_if("drcSetTargetLoudnessValueLowerPresent", |r| {
                r.read("bsDrcSetTargetLoudnessValueLower", 6)
            })?,
        ))
    })?;
    if r.read_flag("dependsOnDrcSetPresent")? {
        set.depends_on = r.read("dependsOnDrcSet", 6)?;
    } else {
        set.no_independent_use = r.read_flag("noIndependentUse")?;
    }
    Ok(set)
}

/// Passes the runs that give each channel its gain set. For an unknown layout there is one.
fn pass_gains(r: &mut Traced<'_>, channels: Option<usize>, is_ducking: bool) -> Result<()> {
    let mut covered = 0;
    let mut used = 0u64;
    while covered < channels.unwrap_or(1) {
        covered += r.entry("channels", |r| {
            used |= 1 << r.read::<u8>("bsGainSetIndex", 6)?;
            if is_ducking {
                r.pass_if("duckingScalingPresent", &[("bsDuckingScaling", 4)])?;
            }
            Ok(r.read_if("repeat", |r| r.read::<usize>("bsRepeatCount", 5))?
                .map_or(1, |count| count + 2))
        })?;
    }
    ensure!(
        channels.is_none_or(|channels| channels == covered),
        Malformed,
        "the gains cover {covered} channels, which is too many"
    );
    let groups = if is_ducking { 0 } else { (used >> 1).count_ones() as usize };
    let modifiers = |r: &mut Traced<'_>| {
        r.pass_if(
            "gainScalingPresent",
            &[("bsAttenuationScaling", 4), ("bsAmplificationScaling", 4)],
        )?;
        r.pass_if("gainOffsetPresent", &[("bsGainOffset", 6)])
    };
    r.repeat("gainModifiers", groups, modifiers).map(drop)
}
