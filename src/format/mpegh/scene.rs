//! `mae_AudioSceneInfo()`: what a listener can choose and adjust.

use std::fmt;
use std::ops::RangeInclusive;

use crate::Result;
use crate::base::bits::{Code, Traced, coded_enum};

/// `mae_dataType`.
mod data_type {
    pub const GROUP_LABELS: u8 = 0;
    pub const SWITCH_GROUP_LABELS: u8 = 1;
    pub const CONTENT: u8 = 2;
    pub const PRESET_LABELS: u8 = 5;
    pub const DRC_CHOICES: u8 = 6;
    pub const PRESET_EXTENSION: u8 = 8;
    pub const LOUDNESS_COMPENSATION: u8 = 9;
}

/// The limits of a group's position, in wire order.
pub(super) const POSITION_LIMITS: [(&str, u32); 6] = [
    ("mae_interactivityMinAzOffset", 7),
    ("mae_interactivityMaxAzOffset", 7),
    ("mae_interactivityMinElOffset", 5),
    ("mae_interactivityMaxElOffset", 5),
    ("mae_interactivityMinDistFactor", 4),
    ("mae_interactivityMaxDistFactor", 4),
];
pub(super) const GAIN_LIMITS: [(&str, u32); 2] =
    [("mae_interactivityMinGain", 6), ("mae_interactivityMaxGain", 5)];
pub(super) const PRESET_POSITION: [(&str, u32); 3] = [
    ("mae_groupPresetAzOffset", 8),
    ("mae_groupPresetElOffset", 6),
    ("mae_groupPresetDistFactor", 4),
];

coded_enum! {
    /// `mae_contentKind`.
    pub enum ContentKind {
        0 => Undefined "undefined",
        1 => CompleteMain "complete main",
        2 => Dialogue "dialogue",
        3 => Music "music",
        4 => Effects "effects",
        5 => Mixed "mixed",
        6 => Lfe "LFE",
        7 => VoiceOver "voice-over",
        8 => SpokenSubtitles "spoken subtitles",
        9 => AudioDescription "audio description",
        10 => Commentary "commentary",
        11 => HearingImpaired "hearing impaired",
        12 => Emergency "emergency",
    }
}

coded_enum! {
    /// `mae_groupPresetKind`.
    pub enum PresetKind {
        0 => Undefined "undefined",
        1 => TvSpeakers "TV speakers",
        2 => HighQualitySpeakers "high-quality speakers",
        3 => MobileSpeakers "mobile speakers",
        4 => MobileHeadphones "mobile headphones",
        5 => HearingImpairedLight "hearing impaired (light)",
        6 => HearingImpairedHeavy "hearing impaired (heavy)",
        7 => AudioDescription "audio description",
        8 => SpokenSubtitles "spoken subtitles",
        9 => LoudnessOrDrc "loudness or DRC",
    }
}

/// Three bytes that should be an ISO 639-2 code, kept as they came.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct LanguageTag(pub [u8; 3]);

impl Code for LanguageTag {
    fn from_code(code: u64) -> Self {
        Self([16, 8, 0].map(|shift| (code >> shift) as u8))
    }

    fn code(self) -> u64 {
        self.0.iter().fold(0, |code, &byte| code << 8 | u64::from(byte))
    }

    fn listed(self) -> serde_json::Value {
        self.to_string().into()
    }
}

impl fmt::Display for LanguageTag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(f)
    }
}

/// A name in one language.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The language of the name.
    pub language: LanguageTag,
    /// The name, which should be UTF-8.
    pub text: Vec<u8>,
}

/// Signals that are switched and adjusted together.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// `mae_groupID`.
    pub id: u8,
    /// Whether the listener may switch it.
    pub allows_on_off: bool,
    /// Whether it plays by default.
    pub is_on: bool,
    /// Its signals, numbered across all streams of the programme.
    pub members: Vec<u8>,
    /// What it holds.
    pub kind: ContentKind,
    /// The language that is spoken in it.
    pub language: Option<LanguageTag>,
    /// Its names.
    pub labels: Vec<Label>,
    pub(super) position_limits: Option<[u8; 6]>,
    pub(super) gain_limits: Option<[u8; 2]>,
}

impl Group {
    /// The gains in dB that the listener may choose.
    pub fn gain_range(&self) -> Option<RangeInclusive<f64>> {
        self.gain_limits.map(|[least, most]| f64::from(least) - 63.0..=most.into())
    }

    /// The degrees of azimuth and of elevation that the listener may move it by.
    pub fn position_range(&self) -> Option<[RangeInclusive<f64>; 2]> {
        let range =
            |least: u8, most: u8, step: f64| 0.0 - step * f64::from(least)..=step * f64::from(most);
        self.position_limits.map(|[a, b, c, d, ..]| [range(a, b, 1.5), range(c, d, 3.0)])
    }
}

/// Groups of which only one plays at a time.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SwitchGroup {
    /// `mae_switchGroupID`.
    pub id: u8,
    /// Whether the listener may switch all of them off.
    pub allows_on_off: bool,
    /// If so, whether one plays by default.
    pub is_on: bool,
    /// The ids of the groups.
    pub members: Vec<u8>,
    /// The id of the default group.
    pub default: u8,
    /// Its names.
    pub labels: Vec<Label>,
}

/// What a preset does with one group.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The id of a group or of a switch group.
    pub reference: u8,
    /// Whether that is a switch group.
    pub is_switch_group: bool,
    /// Whether it plays.
    pub is_on: bool,
    /// Whether the listener cannot change its gain.
    pub fixes_gain: bool,
    /// Whether the listener cannot move it.
    pub fixes_position: bool,
    pub(super) gain: Option<u8>,
    pub(super) position: Option<[u8; 3]>,
}

impl Condition {
    /// The gain in dB that the preset sets.
    pub fn gain_db(&self) -> Option<f64> {
        self.gain.map(|code| (f64::from(code) - 191.0) / 2.0)
    }

    /// The degrees of azimuth and of elevation that the preset moves it by.
    pub fn offset(&self) -> Option<[f64; 2]> {
        self.position.map(|[azimuth, elevation, _]| {
            [1.5 * (f64::from(azimuth) - 128.0), 3.0 * (f64::from(elevation) - 32.0)]
        })
    }
}

/// A ready-made mix.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// `mae_groupPresetID`.
    pub id: u8,
    /// What it is meant for.
    pub kind: PresetKind,
    /// What it sets.
    pub conditions: Vec<Condition>,
    /// Its names.
    pub labels: Vec<Label>,
}

/// The audio scene. That of an auxiliary stream has only `members`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scene {
    /// `mae_isMainStream`.
    pub is_main: bool,
    /// `mae_audioSceneInfoID`.
    pub id: Option<u8>,
    /// The groups.
    pub groups: Vec<Group>,
    /// The switch groups.
    pub switch_groups: Vec<SwitchGroup>,
    /// The presets.
    pub presets: Vec<Preset>,
    /// The signals that this stream carries.
    pub members: RangeInclusive<u8>,
}

impl Scene {
    /// Whether the listener has a choice. A group that every preset holds on or off is none, which
    /// is how real multiplexers set `interactivityEnabled`.
    pub fn is_interactive(&self) -> bool {
        let is_held = |group: &Group, preset: &Preset| {
            preset
                .conditions
                .iter()
                .any(|entry| !entry.is_switch_group && entry.reference == group.id)
        };
        let is_free = |group: &Group| {
            group.gain_limits.is_some()
                || group.position_limits.is_some()
                || group.allows_on_off && !self.presets.iter().any(|preset| is_held(group, preset))
        };
        self.presets.len() > 1 || !self.switch_groups.is_empty() || self.groups.iter().any(is_free)
    }

    pub(super) fn read(r: &mut Traced<'_>) -> Result<Self> {
        let is_main = r.read_flag("mae_isMainStream")?;
        let mut scene = Self {
            is_main,
            id: None,
            groups: Vec::new(),
            switch_groups: Vec::new(),
            presets: Vec::new(),
            members: 0..=0,
        };
        let mut first = 0;
        if is_main {
            scene.id =
                r.read_if("mae_audioSceneInfoIDPresent", |r| r.read("mae_audioSceneInfoID", 8))?;
            scene.groups = r.counted(("mae_numGroups", 7, 0), "groups", read_group)?;
            scene.switch_groups =
                r.counted(("mae_numSwitchGroups", 5, 0), "switchGroups", read_switch_group)?;
            scene.presets = r.counted(("mae_numGroupPresets", 5, 0), "presets", read_preset)?;
            r.counted(("mae_numDataSets", 4, 0), "dataSets", |r| {
                let kind: u8 = r.read("mae_dataType", 4)?;
                let length: usize = r.read("mae_dataLength", 16)?;
                r.within("a data set", 8 * length, |r| scene.read_data(r, kind))?
            })?;
        } else {
            first = r.read::<u8>("mae_bsMetaDataElementIDoffset", 7)? + 1;
        }
        scene.members = first..=r.read("mae_metaDataElementIDmaxAvail", 7)?;
        Ok(scene)
    }

    fn read_data(&mut self, r: &mut Traced<'_>, kind: u8) -> Result<()> {
        match kind {
            data_type::GROUP_LABELS => read_labels(
                r,
                ("mae_descriptionGroupID", 7),
                self.groups.iter_mut().map(|group| (group.id, &mut group.labels)),
            ),
            data_type::SWITCH_GROUP_LABELS => read_labels(
                r,
                ("mae_descriptionSwitchGroupID", 5),
                self.switch_groups.iter_mut().map(|group| (group.id, &mut group.labels)),
            ),
            data_type::PRESET_LABELS => read_labels(
                r,
                ("mae_descriptionGroupPresetID", 5),
                self.presets.iter_mut().map(|preset| (preset.id, &mut preset.labels)),
            ),
            data_type::CONTENT => r
                .counted(("mae_bsNumContentDataBlocks", 7, 1), "blocks", |r| self.read_content(r))
                .map(drop),
            data_type::DRC_CHOICES => pass_drc_choices(r),
            data_type::PRESET_EXTENSION => {
                for preset in &mut self.presets {
                    r.entry("presets", |r| read_preset_extension(r, preset))?;
                }
                Ok(())
            }
            data_type::LOUDNESS_COMPENSATION => self.pass_loudness_compensation(r),
            _ => r.read_bytes("data", r.reader.remaining() / 8).map(drop),
        }
    }

    fn read_content(&mut self, r: &mut Traced<'_>) -> Result<()> {
        let id: u8 = r.read("mae_contentDataGroupID", 7)?;
        let kind = r.read("mae_contentKind", 4)?;
        let language =
            r.read_if("mae_hasContentLanguage", |r| r.read("mae_contentLanguage", 24))?;
        for group in self.groups.iter_mut().filter(|group| group.id == id) {
            group.kind = kind;
            group.language = language;
        }
        Ok(())
    }

    fn pass_loudness_compensation(&self, r: &mut Traced<'_>) -> Result<()> {
        let pass_per_group = |r: &mut Traced<'_>, name, width| {
            for _ in &self.groups {
                r.read_item::<u8>(name, width)?;
            }
            Ok(())
        };
        r.read_if("groupLoudnessPresent", |r| pass_per_group(r, "bsGroupLoudness", 8))?;
        let parameters = |r: &mut Traced<'_>| {
            pass_per_group(r, "includeGroup", 1)?;
            r.pass_if("minMaxPresent", &[("bsMinGain", 4), ("bsMaxGain", 4)])
        };
        r.repeat("parameters", 1 + self.presets.len(), |r| r.read_if("paramsPresent", parameters))
            .map(drop)
    }
}

fn read_codes<const N: usize>(
    r: &mut Traced<'_>,
    fields: [(&'static str, u32); N],
) -> Result<[u8; N]> {
    let mut codes = [0; N];
    for (code, (name, width)) in codes.iter_mut().zip(fields) {
        *code = r.read(name, width)?;
    }
    Ok(codes)
}

fn read_group(r: &mut Traced<'_>) -> Result<Group> {
    let mut group = Group {
        id: r.read("mae_groupID", 7)?,
        allows_on_off: r.read_flag("mae_allowOnOff")?,
        is_on: r.read_flag("mae_defaultOnOff")?,
        position_limits: r
            .read_if("mae_allowPositionInteractivity", |r| read_codes(r, POSITION_LIMITS))?,
        gain_limits: r.read_if("mae_allowGainInteractivity", |r| read_codes(r, GAIN_LIMITS))?,
        ..Group::default()
    };
    let more: u8 = r.read("mae_bsGroupNumMembers", 7)?;
    group.members = match r.read_if("mae_hasConjunctMembers", |r| r.read::<u8>("mae_startID", 7))? {
        Some(first) => (first..=first + more).collect(),
        None => {
            (0..=more).map(|_| r.read_item("mae_metaDataElementID", 7)).collect::<Result<_>>()?
        }
    };
    Ok(group)
}

fn read_switch_group(r: &mut Traced<'_>) -> Result<SwitchGroup> {
    let id = r.read("mae_switchGroupID", 5)?;
    let is_on =
        r.read_if("mae_switchGroupAllowOnOff", |r| r.read_flag("mae_switchGroupDefaultOnOff"))?;
    let more: u8 = r.read("mae_bsSwitchGroupNumMembers", 5)?;
    Ok(SwitchGroup {
        id,
        allows_on_off: is_on.is_some(),
        is_on: is_on == Some(true),
        members: (0..=more)
            .map(|_| r.read_item("mae_switchGroupMemberID", 7))
            .collect::<Result<_>>()?,
        default: r.read("mae_switchGroupDefaultGroupID", 7)?,
        labels: Vec::new(),
    })
}

fn read_preset(r: &mut Traced<'_>) -> Result<Preset> {
    Ok(Preset {
        id: r.read("mae_groupPresetID", 5)?,
        kind: r.read("mae_groupPresetKind", 5)?,
        conditions: r.counted(("mae_bsGroupPresetNumConditions", 4, 1), "conditions", |r| {
            read_condition(r, 7)
        })?,
        labels: Vec::new(),
    })
}

fn read_condition(r: &mut Traced<'_>, id_width: u32) -> Result<Condition> {
    let reference = r.read("mae_groupPresetReferenceID", id_width)?;
    let mut condition = Condition {
        reference,
        is_on: r.read_flag("mae_groupPresetConditionOnOff")?,
        ..Condition::default()
    };
    if condition.is_on {
        condition.fixes_gain = r.read_flag("mae_groupPresetDisableGainInteractivity")?;
        condition.gain =
            r.read_if("mae_groupPresetGainFlag", |r| r.read("mae_groupPresetGain", 8))?;
        condition.fixes_position = r.read_flag("mae_groupPresetDisablePositionInteractivity")?;
        condition.position =
            r.read_if("mae_groupPresetPositionFlag", |r| read_codes(r, PRESET_POSITION))?;
    }
    Ok(condition)
}

fn read_preset_extension(r: &mut Traced<'_>, preset: &mut Preset) -> Result<()> {
    if r.read_flag("mae_hasSwitchGroupConditions")? {
        for condition in &mut preset.conditions {
            condition.is_switch_group = r.read_item("mae_isSwitchGroupCondition", 1)?;
        }
    }
    let variant = |r: &mut Traced<'_>| {
        r.pass(&[("mae_groupPresetDownmixId", 7)])?;
        r.counted(("mae_bsGroupPresetNumConditions", 4, 1), "conditions", |r| {
            let id_width = if r.read_flag("mae_isSwitchGroupCondition")? { 5 } else { 7 };
            read_condition(r, id_width)
        })
    };
    r.read_if("hasDownmixVariants", |r| r.counted(("numVariants", 5, 0), "variants", variant))
        .map(drop)
}

/// Gives each of `owners` the labels that have its id.
fn read_labels<'a>(
    r: &mut Traced<'_>,
    (id_name, id_width): (&'static str, u32),
    owners: impl Iterator<Item = (u8, &'a mut Vec<Label>)>,
) -> Result<()> {
    let label = |r: &mut Traced<'_>| {
        let language = r.read("mae_bsDescriptionLanguage", 24)?;
        let length = r.read::<usize>("mae_bsDescriptionDataLength", 8)? + 1;
        let text = r.reader.take("mae_descriptionData", 8 * length)?.into_bytes();
        r.note("mae_descriptionData", String::from_utf8_lossy(&text));
        Ok(Label { language, text })
    };
    let mut blocks = r.counted(("mae_bsNumDescriptionBlocks", 7, 1), "blocks", |r| {
        Ok((
            r.read::<u8>(id_name, id_width)?,
            r.counted(("mae_bsNumDescLanguages", 4, 1), "texts", label)?,
        ))
    })?;
    for (id, labels) in owners {
        for (_, texts) in blocks.iter_mut().filter(|(owner, _)| *owner == id) {
            labels.append(texts);
        }
    }
    Ok(())
}

fn pass_drc_choices(r: &mut Traced<'_>) -> Result<()> {
    if r.read::<u8>("version", 2)? == 0 {
        let fields = [("bsTargetLoudnessValueUpper", 6), ("drcSetEffectAvailable", 16)];
        r.counted(("bsNumTargetLoudnessConditions", 3, 1), "ranges", |r| r.pass(&fields))?;
    }
    Ok(())
}
