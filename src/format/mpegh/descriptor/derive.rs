//! Descriptors from the audio itself. The standard has no rule for what does not fit, so ours is:
//! split what can stand in parts, drop the rest, and say so.

use super::body::{
    Audio, AuxiliaryStream, Body, DrcLoudness, Location, MultiStream, SceneBody, Texts,
};
use super::{Descriptor, DescriptorKind as Kind};
use crate::Result;
use crate::error::{ensure, error};
use crate::format::mpegh::packet::{self, kind};
use crate::format::mpegh::{Group, Label, LanguageTag, Preset, Scene, Scope, Setup, SwitchGroup};

/// The bytes that one label can have in a descriptor's body.
const MAX_LABEL: usize = 244;

/// The kinds of descriptor, from the one that is kept longest in a full PMT.
const PRIORITY: [Kind; 7] = [
    Kind::Audio,
    Kind::MultiStream,
    Kind::Scene,
    Kind::DrcLoudness,
    Kind::TextLabels,
    Kind::Config,
    Kind::Command,
];

/// Which descriptors to derive, and what the audio cannot say.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derivation {
    /// The kinds that are wanted, which by default are all. The audio descriptor is always made (2.19.2).
    pub kinds: Vec<Kind>,
    /// `interactivityEnabled`, in place of what the scene suggests.
    pub interactivity: Option<bool>,
    command: Option<CommandPacket>,
}

/// The MHAS packet that the command descriptor carries, without its label.
#[derive(Debug, Clone, PartialEq, Eq)]
struct CommandPacket {
    kind: u16,
    payload: Vec<u8>,
}

impl Default for Derivation {
    fn default() -> Self {
        Self { kinds: PRIORITY.to_vec(), interactivity: None, command: None }
    }
}

impl Derivation {
    /// Sets the MHAS packet for the command descriptor. Its label will follow the stream's.
    pub fn set_command(&mut self, bytes: &[u8]) -> Result<()> {
        let [packet] = packet::packets(bytes).collect::<Result<Vec<_>>>()?[..] else {
            return Err(error!(Malformed, "a command is exactly one MHAS packet"));
        };
        let kind = packet.header.kind;
        ensure!(
            matches!(kind, kind::USER_INTERACTION | kind::SCENE),
            Unsupported,
            "a command has packet type 12 or 3, and not {kind}"
        );
        self.command = Some(CommandPacket { kind, payload: packet.payload().to_vec() });
        Ok(())
    }

    /// The descriptors of `setup` in order of their tags. What they leave out goes to `dropped`.
    pub fn descriptors(&self, setup: &Setup, dropped: &mut Vec<String>) -> Vec<Descriptor> {
        let wants = |kind| self.kinds.contains(&kind);
        let scene = setup.scene().filter(|scene| scene.is_main);
        let mut bodies = vec![Body::Audio(audio(setup, self.interactivity))];
        if wants(Kind::Config) {
            bodies.push(Body::Config(setup.config_bytes().to_vec()));
        }
        if let Some(scene) = scene.filter(|_| wants(Kind::Scene)) {
            bodies.extend(scene_parts(scene));
        }
        if let Some(scene) = scene.filter(|_| wants(Kind::TextLabels)) {
            bodies.extend(label_parts(scene, dropped));
        }
        if wants(Kind::DrcLoudness)
            && let Some(body) = fitted_drc_loudness(setup, dropped)
        {
            bodies.push(body);
        }
        if let Some(CommandPacket { kind, payload }) =
            self.command.as_ref().filter(|_| wants(Kind::Command) && setup.stream() == 0)
        {
            let mut bytes = Vec::new();
            packet::append(*kind, setup.label(), payload, &mut bytes);
            bodies.push(Body::Command(bytes));
        }
        let fits = |descriptor: &Descriptor| {
            descriptor.to_bytes().map_err(|error| dropped.push(error.to_string())).is_ok()
        };
        bodies.into_iter().map(Descriptor::from).filter(fits).collect()
    }
}

impl Descriptor {
    /// The multi-stream descriptor of `setup`, one of the `streams` of a programme, if there are
    /// several or some of the scene is missing.
    pub fn multi_stream(setup: &Setup, streams: &[&Setup]) -> Option<Self> {
        let id_of = |setup: &Setup| setup.stream().min(127) as u8;
        let mut body = MultiStream {
            is_main: setup.stream() == 0,
            id: id_of(setup),
            ..MultiStream::default()
        };
        if body.is_main {
            let auxiliary = || streams.iter().filter(|other| other.stream() > 0);
            let holds = |stream: &Setup, group: &Group| {
                stream.scene().is_some_and(|scene| {
                    group.members.iter().all(|member| scene.members.contains(member))
                })
            };
            let external = auxiliary().map(|other| id_of(other)).max().unwrap_or(0).min(126) + 1;
            let locate = |group: &Group| {
                let found = auxiliary().find(|other| holds(other, group));
                let elsewhere = match found {
                    Some(other) => AuxiliaryStream { is_in_ts: true, id: id_of(other) },
                    None => AuxiliaryStream { is_in_ts: false, id: external },
                };
                Location {
                    group: group.id,
                    elsewhere: Some(elsewhere).filter(|_| !holds(setup, group)),
                }
            };
            body.groups = setup.scene()?.groups.iter().map(locate).collect();
            let has_external = body
                .groups
                .iter()
                .any(|group| group.elsewhere.is_some_and(|stream| !stream.is_in_ts));
            body.auxiliary_streams =
                (auxiliary().count() + usize::from(has_external)).min(127) as u8;
        }
        let descriptor = Self::from(Body::MultiStream(body.clone()));
        (!body.is_main || body.auxiliary_streams > 0).then_some(descriptor)
    }

    /// The same descriptor, with each id of a stream replaced by what `new_id` gives for it.
    pub(crate) fn with_stream_ids(mut self, mut new_id: impl FnMut(u8) -> u8) -> Self {
        if let Body::MultiStream(body) = &mut self.body {
            body.id = new_id(body.id);
            for stream in body.groups.iter_mut().filter_map(|group| group.elsewhere.as_mut()) {
                stream.id = new_id(stream.id);
            }
        }
        self
    }
}

/// Drops the least needed descriptors until all `loops` together have at most `room` bytes.
pub(crate) fn fit(loops: &mut [Vec<Descriptor>], room: usize, dropped: &mut Vec<String>) {
    let size = |descriptor: &Descriptor| descriptor.to_bytes().map_or(0, |bytes| bytes.len());
    let mut excess = loops.iter().flatten().map(size).sum::<usize>().saturating_sub(room);
    for kind in PRIORITY[1..].iter().rev() {
        for descriptors in loops.iter_mut().rev() {
            while excess > 0
                && let Some(index) =
                    descriptors.iter().rposition(|descriptor| descriptor.kind() == *kind)
            {
                excess = excess.saturating_sub(size(&descriptors.remove(index)));
                dropped.push(format!("a {kind} descriptor does not fit the PMT"));
            }
        }
    }
}

fn fits(body: &Body) -> bool {
    Descriptor::from(body.clone()).to_bytes().is_ok()
}

/// Spreads `items` over as few bodies as will hold them in order.
fn spread<B: Clone, T>(
    blank: B,
    items: impl Iterator<Item = T>,
    add: impl Fn(&mut B, &T),
    wrap: impl Fn(B) -> Body,
) -> Vec<Body> {
    let mut parts = Vec::<B>::new();
    for item in items {
        let with_item = |mut part: B| {
            add(&mut part, &item);
            part
        };
        match parts.last().cloned().map(with_item).filter(|grown| fits(&wrap(grown.clone()))) {
            Some(grown) => {
                parts.pop();
                parts.push(grown);
            }
            None => parts.push(with_item(blank.clone())),
        }
    }
    parts.into_iter().map(wrap).collect()
}

pub(super) fn audio(setup: &Setup, interactivity: Option<bool>) -> Audio {
    let config = setup.config();
    Audio {
        profile: config.profile,
        is_interactive: interactivity
            .unwrap_or_else(|| setup.scene().is_some_and(Scene::is_interactive)),
        layout: config.layout.unwrap_or(0),
        compatible: Some(config.compatible.clone()).filter(|sets| !sets.is_empty()),
    }
}

/// One entry of a scene descriptor.
#[derive(Clone, PartialEq)]
pub(super) enum SceneItem {
    Group(Group),
    SwitchGroup(SwitchGroup),
    Preset(Preset),
}

/// The entries, without what a descriptor does not carry.
pub(super) fn scene_items<'a>(
    groups: &'a [Group],
    switch_groups: &'a [SwitchGroup],
    presets: &'a [Preset],
) -> impl Iterator<Item = SceneItem> + 'a {
    let group = |group: &Group| {
        SceneItem::Group(Group { members: Vec::new(), labels: Vec::new(), ..group.clone() })
    };
    let switch_group = |group: &SwitchGroup| {
        SceneItem::SwitchGroup(SwitchGroup { labels: Vec::new(), ..group.clone() })
    };
    let preset = |preset: &Preset| {
        let mut preset = Preset { labels: Vec::new(), ..preset.clone() };
        for condition in &mut preset.conditions {
            condition.is_switch_group = false;
        }
        SceneItem::Preset(preset)
    };
    groups
        .iter()
        .map(group)
        .chain(switch_groups.iter().map(switch_group))
        .chain(presets.iter().map(preset))
}

fn scene_parts(scene: &Scene) -> Vec<Body> {
    let add = |body: &mut SceneBody, item: &SceneItem| match item.clone() {
        SceneItem::Group(group) => body.groups.get_or_insert_default().push(group),
        SceneItem::SwitchGroup(group) => body.switch_groups.get_or_insert_default().push(group),
        SceneItem::Preset(preset) => body.presets.get_or_insert_default().push(preset),
    };
    let blank = SceneBody { id: scene.id.unwrap_or(0), ..SceneBody::default() };
    spread(
        blank,
        scene_items(&scene.groups, &scene.switch_groups, &scene.presets),
        add,
        Body::Scene,
    )
}

/// Every label, with the place of its kind in [`Texts`] and its owner's id.
pub(super) fn labels(scene: &Scene) -> impl Iterator<Item = (usize, u8, &Label)> + Clone {
    let owners = (scene.groups.iter().map(|group| (0, group.id, &group.labels)))
        .chain(scene.switch_groups.iter().map(|group| (1, group.id, &group.labels)))
        .chain(scene.presets.iter().map(|preset| (2, preset.id, &preset.labels)));
    owners.flat_map(|(kind, id, labels)| labels.iter().map(move |label| (kind, id, label)))
}

fn label_parts(scene: &Scene, dropped: &mut Vec<String>) -> Vec<Body> {
    let mut order = std::collections::HashMap::<LanguageTag, usize>::new();
    let mut all: Vec<_> = labels(scene).collect();
    for (.., label) in &all {
        let next = order.len();
        order.entry(label.language).or_insert(next);
    }
    all.sort_by_key(|(.., label)| order[&label.language]);
    for (_, id, label) in all.iter().filter(|(.., label)| label.text.len() > MAX_LABEL) {
        dropped
            .push(format!("the {} label of id {id} is cut to {MAX_LABEL} bytes", label.language));
    }
    let add = |languages: &mut Vec<Texts>, &(kind, id, label): &(usize, u8, &Label)| {
        if languages.last().is_none_or(|texts| texts.language != label.language) {
            languages.push(Texts { language: label.language, ..Texts::default() });
        }
        let starts_character =
            |&at: &usize| label.text.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
        let end = (0..=label.text.len().min(MAX_LABEL)).rfind(starts_character).unwrap_or(0);
        if let Some(texts) = languages.last_mut() {
            texts.labels[kind].push((id, label.text[..end].to_vec()));
        }
    };
    spread(Vec::new(), all.into_iter(), add, |languages| {
        Body::TextLabels(scene.id.unwrap_or(0), languages)
    })
}

pub(super) fn drc_loudness(setup: &Setup) -> DrcLoudness {
    DrcLoudness {
        sets: setup.config().drc_sets.clone(),
        loudness: setup.loudness().iter().map(|entry| (entry.scope, entry.coded.clone())).collect(),
        downmixes: setup.config().downmixes.clone(),
    }
}

/// Drops entries from the end, and the loudness of the whole scene last.
fn fitted_drc_loudness(setup: &Setup, dropped: &mut Vec<String>) -> Option<Body> {
    let mut body = drc_loudness(setup);
    let mut count = 0;
    while !fits(&Body::DrcLoudness(Some(body.clone()))) {
        let minor = body.loudness.iter().rposition(|(scope, _)| *scope != Scope::Scene);
        let DrcLoudness { sets, loudness, downmixes } = &mut body;
        if !downmixes.is_empty() {
            downmixes.pop();
        } else if let Some(index) = minor {
            loudness.remove(index);
        } else if !sets.is_empty() {
            sets.pop();
        } else {
            loudness.pop()?;
        }
        count += 1;
    }
    if count > 0 {
        dropped.push(format!("{count} entries do not fit the drc-loudness descriptor"));
    }
    Some(Body::DrcLoudness(Some(body).filter(|body| *body != DrcLoudness::default())))
}
