//! The syntax of each descriptor's body.

use super::DescriptorKind;
use crate::Result;
use crate::base::bits::{Code, Syntax};
use crate::format::mpegh::scene::{GAIN_LIMITS, POSITION_LIMITS, PRESET_POSITION};
use crate::format::mpegh::{
    Condition, Downmix, DrcSet, Group, LanguageTag, Preset, ProfileLevel, Scope, SwitchGroup,
};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Body {
    Audio(Audio),
    Config(Vec<u8>),
    Scene(SceneBody),
    TextLabels(u8, Vec<Texts>),
    MultiStream(MultiStream),
    DrcLoudness(Option<DrcLoudness>),
    Command(Vec<u8>),
    ExternalStream(u8),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Audio {
    pub profile: ProfileLevel,
    pub is_interactive: bool,
    pub layout: u8,
    pub compatible: Option<Vec<ProfileLevel>>,
}

/// Members of groups, labels, and which conditions are of switch groups are not carried.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct SceneBody {
    pub id: u8,
    pub groups: Option<Vec<Group>>,
    pub switch_groups: Option<Vec<SwitchGroup>>,
    pub presets: Option<Vec<Preset>>,
}

/// The labels in one language: of groups, of switch groups and of presets, each with its id.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Texts {
    pub language: LanguageTag,
    pub labels: [Vec<(u8, Vec<u8>)>; 3],
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct MultiStream {
    pub is_main: bool,
    pub id: u8,
    pub auxiliary_streams: u8,
    pub groups: Vec<Location>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Location {
    pub group: u8,
    /// Unless it is in the main stream: whether it is in this transport stream, and its stream's id.
    pub elsewhere: Option<(bool, u8)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct DrcLoudness {
    pub sets: Vec<DrcSet>,
    pub loudness: Vec<(Scope, Vec<u8>)>,
    pub downmixes: Vec<Downmix>,
}

impl Body {
    pub fn blank(kind: DescriptorKind) -> Option<Self> {
        Some(match kind {
            DescriptorKind::Audio => Self::Audio(Audio::default()),
            DescriptorKind::Config => Self::Config(Vec::new()),
            DescriptorKind::Scene => Self::Scene(SceneBody::default()),
            DescriptorKind::TextLabels => Self::TextLabels(0, Vec::new()),
            DescriptorKind::MultiStream => Self::MultiStream(MultiStream::default()),
            DescriptorKind::DrcLoudness => Self::DrcLoudness(None),
            DescriptorKind::Command => Self::Command(Vec::new()),
            DescriptorKind::ExternalStream => Self::ExternalStream(0),
            DescriptorKind::Reserved(_) => return None,
        })
    }

    pub fn kind(&self) -> DescriptorKind {
        match self {
            Self::Audio(_) => DescriptorKind::Audio,
            Self::Config(_) => DescriptorKind::Config,
            Self::Scene(_) => DescriptorKind::Scene,
            Self::TextLabels(..) => DescriptorKind::TextLabels,
            Self::MultiStream(_) => DescriptorKind::MultiStream,
            Self::DrcLoudness(_) => DescriptorKind::DrcLoudness,
            Self::Command(_) => DescriptorKind::Command,
            Self::ExternalStream(_) => DescriptorKind::ExternalStream,
        }
    }

    /// `length` is that of the body if it is being read, and otherwise 0.
    pub fn syntax(&mut self, s: &mut impl Syntax, length: usize) -> Result<()> {
        match self {
            Self::Audio(body) => audio(s, body, length),
            Self::Config(bytes) => s.bytes("mpegh3daConfig", length.max(bytes.len()), bytes),
            Self::Scene(body) => scene(s, body),
            Self::TextLabels(scene_id, languages) => {
                s.field("3dAudioSceneInfoID", 8, scene_id)?;
                list(s, ("numDescLanguages", 4, 0), "languages", languages, texts)
            }
            Self::MultiStream(body) => multi_stream(s, body),
            Self::DrcLoudness(body) => {
                s.reserved(7)?;
                s.optional("mpegh3daDrcAndLoudnessInfoPresent", body, drc_loudness)
            }
            Self::Command(bytes) => {
                s.bytes("mpeghAudioStreamPacket", length.max(bytes.len()), bytes)
            }
            Self::ExternalStream(id) => byte(s, "auxiliaryStreamID", 7, id),
        }
    }
}

/// A field at the low end of a byte.
fn byte<T: Code>(s: &mut impl Syntax, name: &'static str, width: u32, value: &mut T) -> Result<()> {
    s.reserved(8 - width)?;
    s.field(name, width, value)
}

/// A byte with a count, less `least`, and then the entries.
fn list<S: Syntax, T: Default>(
    s: &mut S,
    (count_name, width, least): (&'static str, u32, usize),
    name: &'static str,
    entries: &mut Vec<T>,
    body: impl Fn(&mut S, &mut T) -> Result<()>,
) -> Result<()> {
    let mut count = entries.len().saturating_sub(least);
    byte(s, count_name, width, &mut count)?;
    s.entries(name, count + least, entries, body)
}

/// The flag for a value that comes later.
fn presence<T: Default>(
    s: &mut impl Syntax,
    name: &'static str,
    value: &mut Option<T>,
) -> Result<()> {
    if s.derived(name, 1, value.is_some())? {
        value.get_or_insert_default();
    }
    Ok(())
}

fn bytes_of<const N: usize>(
    s: &mut impl Syntax,
    fields: &[(&'static str, u32)],
    codes: &mut [u8; N],
) -> Result<()> {
    fields.iter().zip(codes).try_for_each(|(&(name, width), code)| byte(s, name, width, code))
}

fn audio(s: &mut impl Syntax, body: &mut Audio, length: usize) -> Result<()> {
    s.field("mpegh3daProfileLevelIndication", 8, &mut body.profile)?;
    s.flag("interactivityEnabled", &mut body.is_interactive)?;
    // Later editions took this reserved bit, so 0 is present. A writer that zeroes it has no list.
    let has_sets =
        !s.derived("compatibleProfileSetsPresent", 1, body.compatible.is_none())? && length != 3;
    s.reserved(8)?;
    s.field("referenceChannelLayout", 6, &mut body.layout)?;
    if has_sets {
        let set =
            |s: &mut _, set: &mut ProfileLevel| Syntax::field(s, "CompatibleSetIndication", 8, set);
        list(
            s,
            ("numCompatibleSets", 8, 0),
            "compatibleSets",
            body.compatible.get_or_insert_default(),
            set,
        )?;
    }
    Ok(())
}

fn scene(s: &mut impl Syntax, body: &mut SceneBody) -> Result<()> {
    presence(s, "groupDefinitionPresent", &mut body.groups)?;
    presence(s, "switchGroupDefinitionPresent", &mut body.switch_groups)?;
    presence(s, "presetGroupDefinitionPresent", &mut body.presets)?;
    s.reserved(5)?;
    s.field("3dAudioSceneInfoID", 8, &mut body.id)?;
    body.groups
        .iter_mut()
        .try_for_each(|all| list(s, ("numGroups", 7, 0), "groups", all, group))?;
    // The semantics call this count one less, but the loop and other implementations do not.
    body.switch_groups.iter_mut().try_for_each(|all| {
        list(s, ("numSwitchGroups", 5, 0), "switchGroups", all, switch_group)
    })?;
    body.presets
        .iter_mut()
        .try_for_each(|all| list(s, ("mae_numGroupPresets", 5, 0), "presets", all, preset))
}

fn group(s: &mut impl Syntax, group: &mut Group) -> Result<()> {
    byte(s, "mae_groupID", 7, &mut group.id)?;
    s.reserved(3)?;
    s.flag("mae_allowOnOff", &mut group.allows_on_off)?;
    s.flag("mae_defaultOnOff", &mut group.is_on)?;
    presence(s, "mae_allowPositionInteractivity", &mut group.position_limits)?;
    presence(s, "mae_allowGainInteractivity", &mut group.gain_limits)?;
    presence(s, "mae_hasContentLanguage", &mut group.language)?;
    byte(s, "mae_contentKind", 4, &mut group.kind)?;
    if let Some(limits) = &mut group.position_limits {
        bytes_of(s, &POSITION_LIMITS[..4], limits)?;
        (4..6).try_for_each(|index| s.field(POSITION_LIMITS[index].0, 4, &mut limits[index]))?;
    }
    group.gain_limits.iter_mut().try_for_each(|limits| bytes_of(s, &GAIN_LIMITS, limits))?;
    group.language.iter_mut().try_for_each(|language| s.field("mae_contentLanguage", 24, language))
}

fn switch_group(s: &mut impl Syntax, group: &mut SwitchGroup) -> Result<()> {
    s.reserved(1)?;
    s.field("mae_switchGroupID", 5, &mut group.id)?;
    s.flag("mae_switchGroupAllowOnOff", &mut group.allows_on_off)?;
    s.flag("mae_switchGroupDefaultOnOff", &mut group.is_on)?;
    list(s, ("mae_bsSwitchGroupNumMembers", 5, 1), "members", &mut group.members, |s, id| {
        byte(s, "mae_switchGroupMemberID", 7, id)
    })?;
    byte(s, "mae_switchGroupDefaultGroupID", 7, &mut group.default)
}

fn preset(s: &mut impl Syntax, preset: &mut Preset) -> Result<()> {
    byte(s, "mae_groupPresetID", 5, &mut preset.id)?;
    byte(s, "mae_groupPresetKind", 5, &mut preset.kind)?;
    list(s, ("mae_numGroupPresetConditions", 4, 1), "conditions", &mut preset.conditions, condition)
}

fn condition(s: &mut impl Syntax, condition: &mut Condition) -> Result<()> {
    s.field("mae_groupPresetGroupID", 7, &mut condition.reference)?;
    s.flag("mae_groupPresetConditionOnOff", &mut condition.is_on)?;
    if !condition.is_on {
        return Ok(());
    }
    s.reserved(4)?;
    s.flag("mae_groupPresetDisableGainInteractivity", &mut condition.fixes_gain)?;
    presence(s, "mae_groupPresetGainFlag", &mut condition.gain)?;
    s.flag("mae_groupPresetDisablePositionInteractivity", &mut condition.fixes_position)?;
    presence(s, "mae_groupPresetPositionFlag", &mut condition.position)?;
    condition.gain.iter_mut().try_for_each(|gain| s.field("mae_groupPresetGain", 8, gain))?;
    condition.position.iter_mut().try_for_each(|position| bytes_of(s, &PRESET_POSITION, position))
}

fn texts(s: &mut impl Syntax, texts: &mut Texts) -> Result<()> {
    const KINDS: [(&str, &str, &str, u32); 3] = [
        ("numGroupDescriptions", "groups", "mae_descriptionGroupID", 7),
        ("numSwitchGroupDescriptions", "switchGroups", "mae_descriptionSwitchGroupID", 5),
        ("numGroupPresetsDescriptions", "presets", "mae_descriptionGroupPresetID", 5),
    ];
    s.field("descriptionLanguage", 24, &mut texts.language)?;
    KINDS.into_iter().zip(&mut texts.labels).try_for_each(
        |((count, name, id_name, width), labels)| {
            list(s, (count, width, 0), name, labels, |s, (id, text)| {
                byte(s, id_name, width, id)?;
                let length = s.derived("descriptionDataLength", 8, text.len())?;
                s.bytes("descriptionData", length, text)
            })
        },
    )
}

fn multi_stream(s: &mut impl Syntax, body: &mut MultiStream) -> Result<()> {
    s.flag("thisIsMainStream", &mut body.is_main)?;
    s.field("thisStreamID", 7, &mut body.id)?;
    if !body.is_main {
        return Ok(());
    }
    byte(s, "numAuxiliaryStreams", 7, &mut body.auxiliary_streams)?;
    list(s, ("mae_numGroups", 7, 0), "groups", &mut body.groups, |s, location| {
        s.field("mae_groupID", 7, &mut location.group)?;
        // The table tests thisIsMainStream here, which could never be false.
        if !s.derived("isInMainStream", 1, location.elsewhere.is_none())? {
            let (is_in_ts, stream) = location.elsewhere.get_or_insert_default();
            s.flag("isInTS", is_in_ts)?;
            s.field("auxiliaryStreamID", 7, stream)?;
        }
        Ok(())
    })
}

fn drc_loudness<S: Syntax>(s: &mut S, body: &mut DrcLoudness) -> Result<()> {
    let mut counts = [body.sets.len(), body.loudness.len(), body.downmixes.len()];
    byte(s, "drcInstructionsUniDrcCount", 6, &mut counts[0])?;
    byte(s, "loudnessInfoCount", 6, &mut counts[1])?;
    byte(s, "downmixIdCount", 5, &mut counts[2])?;
    s.entries("instructions", counts[0], &mut body.sets, drc_set)?;
    s.entries("loudnessInfo", counts[1], &mut body.loudness, |s, (owner, coded)| {
        scope(s, "loudnessInfoType", owner, true)?;
        let length = s.derived("loudnessInfo_size", 8, coded.len())?;
        s.bytes("loudnessInfo", length, coded)
    })?;
    s.entries("downmixes", counts[2], &mut body.downmixes, |s, downmix| {
        byte(s, "downmixId", 7, &mut downmix.id)?;
        s.field("downmixType", 2, &mut downmix.kind)?;
        s.field("CICPspeakerLayoutIdx", 6, &mut downmix.layout)
    })
}

/// DRC instructions of type 1 have no id.
fn scope(
    s: &mut impl Syntax,
    name: &'static str,
    scope: &mut Scope,
    has_id_alone: bool,
) -> Result<()> {
    let (mut kind, mut id) = match *scope {
        Scope::Scene => (0u8, 0),
        Scope::GroupAlone(id) => (1, id),
        Scope::Group(id) => (2, id),
        Scope::Preset(id) => (3, id),
    };
    byte(s, name, 2, &mut kind)?;
    match kind {
        3 => byte(s, "mae_groupPresetID", 5, &mut id)?,
        _ if kind == 2 || kind == 1 && has_id_alone => byte(s, "mae_groupID", 7, &mut id)?,
        _ => {}
    }
    *scope = [Scope::Scene, Scope::GroupAlone(id), Scope::Group(id), Scope::Preset(id)]
        [usize::from(kind)];
    Ok(())
}

fn drc_set(s: &mut impl Syntax, set: &mut DrcSet) -> Result<()> {
    scope(s, "drcInstructionsType", &mut set.scope, false)?;
    byte(s, "drcSetId", 6, &mut set.id)?;
    byte(s, "downmixId", 7, &mut set.downmix)?;
    s.reserved(3)?;
    let more = s.derived("additionalDownmixIdCount", 3, set.more_downmixes.len())?;
    presence(s, "limiterPeakTargetPresent", &mut set.limiter)?;
    presence(s, "drcSetTargetLoudnessPresent", &mut set.target)?;
    s.entries("additionalDownmixes", more, &mut set.more_downmixes, |s, id| {
        byte(s, "additionalDownmixId", 7, id)
    })?;
    s.field("drcSetEffect", 16, &mut set.effect)?;
    set.limiter.iter_mut().try_for_each(|limiter| s.field("bsLimiterPeakTarget", 8, limiter))?;
    if let Some((upper, lower)) = &mut set.target {
        s.reserved(1)?;
        s.field("bsDrcSetTargetLoudnessValueUpper", 6, upper)?;
        s.optional("drcSetTargetLoudnessValueLowerPresent", lower, |s, lower| {
            byte(s, "bsDrcSetTargetLoudnessValueLower", 6, lower)
        })?;
    }
    s.reserved(1)?;
    s.field("dependsOnDrcSet", 6, &mut set.depends_on)?;
    if set.depends_on == 0 {
        s.flag("noIndependentUse", &mut set.no_independent_use)
    } else {
        s.reserved(1)
    }
}
