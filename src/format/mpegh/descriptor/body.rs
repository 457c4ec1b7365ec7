//! The syntax of each descriptor's body. Clauses and tables are those of H.222.0 Amendment 5.

use super::DescriptorKind;
use crate::Result;
use crate::base::bits::{Code, Syntax};
use crate::format::mpegh::scene::{GAIN_LIMITS, POSITION_LIMITS, PRESET_POSITION};
use crate::format::mpegh::scope::code;
use crate::format::mpegh::{
    Condition, Downmix, DrcSet, Group, LanguageTag, Preset, ProfileLevel, Scope, SwitchGroup,
};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Body {
    /// 2.6.106.
    Audio(Audio),
    /// 2.6.108, table 2-111septies: the bytes of `mpegh3daConfig()`.
    Config(Vec<u8>),
    /// 2.6.110.
    Scene(SceneBody),
    /// 2.6.112, table 2-111novies: the scene's id, and the labels in each language.
    TextLabels(u8, Vec<Texts>),
    /// 2.6.114, and U.3.10 in an adaptation field.
    MultiStream(MultiStream),
    /// 2.6.116.
    DrcLoudness(Option<DrcLoudness>),
    /// 2.6.118, table 2-111duodecies, and U.3.10 in an adaptation field: one MHAS packet.
    Command(Vec<u8>),
    /// U.3.8, table U.8: the id of an auxiliary stream outside the transport stream.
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
    /// The stream that carries the group, unless that is the main stream.
    pub elsewhere: Option<AuxiliaryStream>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct AuxiliaryStream {
    /// Whether it is in the same transport stream as the main stream.
    pub is_in_ts: bool,
    pub id: u8,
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

/// The flag that says whether `value` follows later in the descriptor.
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

/// Each of `fields` at the low end of a byte of its own.
fn bytes_of<const N: usize>(
    s: &mut impl Syntax,
    fields: &[(&'static str, u32)],
    codes: &mut [u8; N],
) -> Result<()> {
    for (&(name, width), code) in fields.iter().zip(codes) {
        byte(s, name, width, code)?;
    }
    Ok(())
}

/// The audio descriptor (2.6.106, table 2-111sexies).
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

/// The scene descriptor (2.6.110, table 2-111octies).
fn scene(s: &mut impl Syntax, body: &mut SceneBody) -> Result<()> {
    presence(s, "groupDefinitionPresent", &mut body.groups)?;
    presence(s, "switchGroupDefinitionPresent", &mut body.switch_groups)?;
    presence(s, "presetGroupDefinitionPresent", &mut body.presets)?;
    s.reserved(5)?;
    s.field("3dAudioSceneInfoID", 8, &mut body.id)?;
    if let Some(all) = &mut body.groups {
        list(s, ("numGroups", 7, 0), "groups", all, group)?;
    }
    // The semantics call this count one less, but the loop and other implementations do not.
    if let Some(all) = &mut body.switch_groups {
        list(s, ("numSwitchGroups", 5, 0), "switchGroups", all, switch_group)?;
    }
    if let Some(all) = &mut body.presets {
        list(s, ("mae_numGroupPresets", 5, 0), "presets", all, preset)?;
    }
    Ok(())
}

/// One group of table 2-111octies.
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
        for (&(name, _), limit) in POSITION_LIMITS[4..].iter().zip(&mut limits[4..]) {
            s.field(name, 4, limit)?;
        }
    }
    if let Some(limits) = &mut group.gain_limits {
        bytes_of(s, &GAIN_LIMITS, limits)?;
    }
    if let Some(language) = &mut group.language {
        s.field("mae_contentLanguage", 24, language)?;
    }
    Ok(())
}

/// One switch group of table 2-111octies.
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

/// One preset of table 2-111octies.
fn preset(s: &mut impl Syntax, preset: &mut Preset) -> Result<()> {
    byte(s, "mae_groupPresetID", 5, &mut preset.id)?;
    byte(s, "mae_groupPresetKind", 5, &mut preset.kind)?;
    list(s, ("mae_numGroupPresetConditions", 4, 1), "conditions", &mut preset.conditions, condition)
}

/// One condition of a preset in table 2-111octies.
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
    if let Some(gain) = &mut condition.gain {
        s.field("mae_groupPresetGain", 8, gain)?;
    }
    if let Some(position) = &mut condition.position {
        bytes_of(s, &PRESET_POSITION, position)?;
    }
    Ok(())
}

/// One language of the text label descriptor (2.6.112, table 2-111novies).
fn texts(s: &mut impl Syntax, texts: &mut Texts) -> Result<()> {
    const KINDS: [(&str, &str, &str, u32); 3] = [
        ("numGroupDescriptions", "groups", "mae_descriptionGroupID", 7),
        ("numSwitchGroupDescriptions", "switchGroups", "mae_descriptionSwitchGroupID", 5),
        ("numGroupPresetsDescriptions", "presets", "mae_descriptionGroupPresetID", 5),
    ];
    s.field("descriptionLanguage", 24, &mut texts.language)?;
    for ((count, name, id_name, width), labels) in KINDS.into_iter().zip(&mut texts.labels) {
        list(s, (count, width, 0), name, labels, |s, (id, text)| {
            byte(s, id_name, width, id)?;
            let length = s.derived("descriptionDataLength", 8, text.len())?;
            s.bytes("descriptionData", length, text)
        })?;
    }
    Ok(())
}

/// The multi-stream descriptor (2.6.114, table 2-111decies).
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
            let stream = location.elsewhere.get_or_insert_default();
            s.flag("isInTS", &mut stream.is_in_ts)?;
            s.field("auxiliaryStreamID", 7, &mut stream.id)?;
        }
        Ok(())
    })
}

/// The DRC and loudness descriptor after its first flag (2.6.116, table 2-111undecies).
fn drc_loudness<S: Syntax>(s: &mut S, body: &mut DrcLoudness) -> Result<()> {
    let mut set_count = body.sets.len();
    let mut loudness_count = body.loudness.len();
    let mut downmix_count = body.downmixes.len();
    byte(s, "drcInstructionsUniDrcCount", 6, &mut set_count)?;
    byte(s, "loudnessInfoCount", 6, &mut loudness_count)?;
    byte(s, "downmixIdCount", 5, &mut downmix_count)?;
    s.entries("instructions", set_count, &mut body.sets, drc_set)?;
    s.entries("loudnessInfo", loudness_count, &mut body.loudness, |s, (owner, coded)| {
        scope(s, "loudnessInfoType", owner, true)?;
        let length = s.derived("loudnessInfo_size", 8, coded.len())?;
        s.bytes("loudnessInfo", length, coded)
    })?;
    s.entries("downmixes", downmix_count, &mut body.downmixes, |s, downmix| {
        byte(s, "downmixId", 7, &mut downmix.id)?;
        s.field("downmixType", 2, &mut downmix.kind)?;
        s.field("CICPspeakerLayoutIdx", 6, &mut downmix.layout)
    })
}

/// What a loudness entry or a DRC set applies to (table 2-111undecies). For a group by itself, only
/// a loudness entry has the id: that is `has_id_alone`.
fn scope(
    s: &mut impl Syntax,
    name: &'static str,
    scope: &mut Scope,
    has_id_alone: bool,
) -> Result<()> {
    let (mut kind, mut id) = match *scope {
        Scope::Scene => (code::SCENE, 0),
        Scope::GroupAlone(id) => (code::GROUP_ALONE, id),
        Scope::Group(id) => (code::GROUP, id),
        Scope::Preset(id) => (code::PRESET, id),
    };
    byte(s, name, 2, &mut kind)?;
    match kind {
        code::PRESET => byte(s, "mae_groupPresetID", 5, &mut id)?,
        code::GROUP => byte(s, "mae_groupID", 7, &mut id)?,
        code::GROUP_ALONE if has_id_alone => byte(s, "mae_groupID", 7, &mut id)?,
        _ => {}
    }
    *scope = match kind {
        code::SCENE => Scope::Scene,
        code::GROUP_ALONE => Scope::GroupAlone(id),
        code::GROUP => Scope::Group(id),
        _ => Scope::Preset(id),
    };
    Ok(())
}

/// One set of DRC instructions in table 2-111undecies.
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
    if let Some(limiter) = &mut set.limiter {
        s.field("bsLimiterPeakTarget", 8, limiter)?;
    }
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
