//! A setup in real units, as JSON and on one line.

use std::fmt;

use serde_json::{Value, json};

use super::layout::cicp_layout;
use super::{Condition, DrcSet, Group, Label, Loudness, Method, Preset, Scope, Setup, SwitchGroup};
use crate::base::text;

impl Setup {
    /// The reference layout, such as `5.1.4`.
    pub fn layout_name(&self) -> Option<&'static str> {
        cicp_layout(self.config().layout?).map(|(name, _)| name)
    }
}

impl serde::Serialize for Setup {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let config = self.config();
        let scene = self.scene();
        let downmixes = config.downmixes.iter().map(|downmix| {
            json!({"id": downmix.id, "layout": cicp_layout(downmix.layout).map(|(name, _)| name), "has_matrix": downmix.kind == 1})
        });
        json!({
            "label": self.label(),
            "stream": self.stream(),
            "profile": config.profile.parts().map(|(profile, _)| profile),
            "level": config.profile.parts().map(|(_, level)| level),
            "compatible": config.compatible.iter().map(ToString::to_string).collect::<Value>(),
            "config": hex::encode(self.config_bytes()),
            "sample_rate": config.sample_rate,
            "frame_length": config.frame_length,
            "layout": self.layout_name(),
            "reference_channel_layout": config.layout,
            "signal_groups": config.signal_groups,
            "scene_id": scene.and_then(|scene| scene.id),
            "interactive": scene.is_some_and(|scene| scene.is_interactive()),
            "groups": scene.iter().flat_map(|scene| &scene.groups).map(group).collect::<Value>(),
            "switch_groups": scene.iter().flat_map(|scene| &scene.switch_groups).map(switch_group).collect::<Value>(),
            "presets": scene.iter().flat_map(|scene| &scene.presets).map(preset).collect::<Value>(),
            "loudness": self.loudness().iter().map(loudness).collect::<Value>(),
            "album_loudness": self.album_loudness().iter().map(loudness).collect::<Value>(),
            "drc_sets": config.drc_sets.iter().map(drc_set).collect::<Value>(),
            "downmixes": downmixes.collect::<Value>(),
        })
        .serialize(serializer)
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let config = self.config();
        let layout = self.layout_name().unwrap_or("own layout");
        write!(
            f,
            "{}, {layout}, {}, {} Hz",
            config.profile,
            text::counted(config.signals(), "signal"),
            config.sample_rate
        )?;
        if let Some(lufs) = self.loudness_of(Scope::Scene) {
            write!(f, ", {lufs} LUFS")?;
        }
        let Some(scene) = self.scene().filter(|scene| scene.is_main) else { return Ok(()) };
        write!(
            f,
            ", {}, {}",
            text::counted(scene.groups.len(), "group"),
            text::counted(scene.presets.len(), "preset")
        )?;
        for language in scene.groups.iter().filter_map(|group| group.language) {
            write!(f, " {language}")?;
        }
        Ok(())
    }
}

fn name(labels: &[Label]) -> Option<String> {
    labels.first().map(|label| String::from_utf8_lossy(&label.text).into_owned())
}

fn names(labels: &[Label]) -> Value {
    let entry = |label: &Label| json!({"language": label.language.to_string(), "name": String::from_utf8_lossy(&label.text)});
    labels.iter().map(entry).collect()
}

fn group(group: &Group) -> Value {
    let gain = group.gain_range();
    let position = group.position_range();
    let bounds =
        |axis: usize| position.as_ref().map(|ranges| [*ranges[axis].start(), *ranges[axis].end()]);
    json!({
        "id": group.id,
        "name": name(&group.labels),
        "kind": group.kind,
        "language": group.language.map(|language| language.to_string()),
        "members": group.members,
        "on": group.is_on,
        "switchable": group.allows_on_off,
        "min_gain_db": gain.as_ref().map(|range| range.start()),
        "max_gain_db": gain.as_ref().map(|range| range.end()),
        "azimuth_range": bounds(0),
        "elevation_range": bounds(1),
        "names": names(&group.labels),
    })
}

fn switch_group(group: &SwitchGroup) -> Value {
    json!({
        "id": group.id,
        "name": name(&group.labels),
        "members": group.members,
        "default": group.default,
        "on": group.is_on || !group.allows_on_off,
        "switchable": group.allows_on_off,
        "names": names(&group.labels),
    })
}

fn preset(preset: &Preset) -> Value {
    let condition = |entry: &Condition| {
        json!({
            (if entry.is_switch_group { "switch_group" } else { "group" }): entry.reference,
            "on": entry.is_on,
            "gain_db": entry.gain_db(),
            "azimuth": entry.offset().map(|[azimuth, _]| azimuth),
            "elevation": entry.offset().map(|[_, elevation]| elevation),
            "fixes_gain": entry.fixes_gain,
            "fixes_position": entry.fixes_position,
        })
    };
    json!({
        "id": preset.id,
        "name": name(&preset.labels),
        "kind": preset.kind,
        "conditions": preset.conditions.iter().map(condition).collect::<Value>(),
        "names": names(&preset.labels),
    })
}

fn scope(scope: Scope) -> (&'static str, Option<u8>) {
    match scope {
        Scope::Scene => ("scene", None),
        Scope::GroupAlone(id) => ("group alone", Some(id)),
        Scope::Group(id) => ("group", Some(id)),
        Scope::Preset(id) => ("preset", Some(id)),
    }
}

fn loudness(entry: &Loudness) -> Value {
    let (scope, scope_id) = scope(entry.scope);
    json!({
        "scope": scope,
        "scope_id": scope_id,
        "drc_set": entry.drc_set,
        "downmix": entry.downmix,
        "integrated_lufs": entry.value(Method::Program),
        "speech_lufs": entry.value(Method::Anchor),
        "sample_peak_db": entry.sample_peak,
        "true_peak_db": entry.true_peak,
        "measurements": entry.measurements,
    })
}

fn drc_set(set: &DrcSet) -> Value {
    let (scope, scope_id) = scope(set.scope);
    json!({
        "id": set.id,
        "scope": scope,
        "scope_id": scope_id,
        "effects": set.effects().collect::<Value>(),
        "downmixes": std::iter::once(set.downmix).chain(set.more_downmixes.clone()).collect::<Value>(),
        "limiter_peak_db": set.limiter_peak(),
        "min_target_lufs": set.target_loudness().map(|range| *range.start()),
        "max_target_lufs": set.target_loudness().map(|range| *range.end()),
        "depends_on": Some(set.depends_on).filter(|&id| id != 0),
    })
}
