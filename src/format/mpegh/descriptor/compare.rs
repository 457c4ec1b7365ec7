//! Whether descriptors say what the audio does. They may say less.

use super::body::Body;
use super::derive::{self, SceneItem};
use super::{Descriptor, DescriptorKind};
use crate::Finding;
use crate::error::Findings;
use crate::format::mpegh::Setup;

/// The findings for the `descriptors` of a stream that has `setup`.
pub(crate) fn check(descriptors: &[Descriptor], setup: &Setup) -> Vec<Finding> {
    let mut findings = Findings::of("H.222.0");
    let has = |kind| descriptors.iter().any(|descriptor| descriptor.kind() == kind);
    findings.require(
        has(DescriptorKind::Audio),
        "2.19.2",
        "PMT",
        "has no MPEG-H 3D audio descriptor (0x08)",
    );
    let needs_scene = has(DescriptorKind::MultiStream) && setup.stream() == 0;
    findings.require(
        !needs_scene || has(DescriptorKind::Scene),
        "2.6.114",
        "PMT",
        "has a multi-stream descriptor and no scene descriptor",
    );
    for descriptor in descriptors {
        let (clause, differences) = differences(&descriptor.body, setup);
        for difference in differences {
            findings.require(
                false,
                clause,
                format_args!("{} descriptor", descriptor.kind()),
                format_args!("{difference} differs from the audio"),
            );
        }
    }
    findings.list
}

fn differences(body: &Body, setup: &Setup) -> (&'static str, Vec<String>) {
    let mut found = Vec::new();
    let mut expect = |agrees: bool, what: String| {
        if !agrees {
            found.push(what);
        }
    };
    let scene = setup.scene();
    let has_id = |id| scene.is_some_and(|scene| scene.id.is_none_or(|own| own == id));
    let clause = match body {
        Body::Audio(given) => {
            let own = derive::audio(setup, None);
            expect(given.profile == own.profile, format!("the profile, {},", given.profile));
            expect(
                own.layout == 0 || given.layout == own.layout,
                format!("referenceChannelLayout {}", given.layout),
            );
            expect(
                given
                    .compatible
                    .iter()
                    .flatten()
                    .all(|set| setup.config().compatible.contains(set)),
                "the list of compatible sets".into(),
            );
            "2.6.107"
        }
        Body::Config(bytes) => {
            expect(bytes == setup.config_bytes(), "mpegh3daConfig".into());
            "2.6.109"
        }
        Body::Scene(given) => {
            expect(has_id(given.id), format!("scene id {}", given.id));
            let own: Vec<_> = scene
                .iter()
                .flat_map(|scene| {
                    derive::scene_items(&scene.groups, &scene.switch_groups, &scene.presets)
                })
                .collect();
            let groups = given.groups.as_deref().unwrap_or_default();
            for item in derive::scene_items(
                groups,
                given.switch_groups.as_deref().unwrap_or_default(),
                given.presets.as_deref().unwrap_or_default(),
            ) {
                let name = match &item {
                    SceneItem::Group(group) => format!("group {}", group.id),
                    SceneItem::SwitchGroup(group) => format!("switch group {}", group.id),
                    SceneItem::Preset(preset) => format!("preset {}", preset.id),
                };
                expect(own.contains(&item), name);
            }
            "2.6.111"
        }
        Body::TextLabels(id, languages) => {
            expect(has_id(*id), format!("scene id {id}"));
            for texts in languages {
                for (kind, (id, text)) in texts
                    .labels
                    .iter()
                    .enumerate()
                    .flat_map(|(kind, all)| all.iter().map(move |label| (kind, label)))
                {
                    let mut own = scene.into_iter().flat_map(derive::labels).filter(
                        |&(own_kind, owner, label)| {
                            own_kind == kind && owner == *id && label.language == texts.language
                        },
                    );
                    // A label that is too long for a descriptor is cut.
                    let agrees = own.any(|(.., label)| {
                        label.text == *text || text.len() > 240 && label.text.starts_with(text)
                    });
                    expect(
                        agrees,
                        format!(
                            "the {} label of {} {id}",
                            texts.language,
                            ["group", "switch group", "preset"][kind]
                        ),
                    );
                }
            }
            "2.6.113"
        }
        Body::MultiStream(given) => {
            expect(given.is_main == (setup.stream() == 0), "thisIsMainStream".into());
            if let Some(scene) = scene.filter(|_| given.is_main) {
                expect(given.groups.len() == scene.groups.len(), "mae_numGroups".into());
                for location in &given.groups {
                    let group = scene.groups.iter().find(|group| group.id == location.group);
                    let is_in_main = group.map(|group| {
                        group.members.iter().all(|member| scene.members.contains(member))
                    });
                    expect(
                        is_in_main == Some(location.elsewhere.is_none()),
                        format!("the stream of group {}", location.group),
                    );
                }
            }
            "2.6.115"
        }
        Body::DrcLoudness(Some(given)) => {
            let own = derive::drc_loudness(setup);
            for set in &given.sets {
                expect(own.sets.contains(set), format!("DRC set {}", set.id));
            }
            for downmix in &given.downmixes {
                expect(own.downmixes.contains(downmix), format!("downmix {}", downmix.id));
            }
            for (index, (scope, coded)) in given.loudness.iter().enumerate() {
                expect(
                    setup
                        .loudness()
                        .iter()
                        .any(|entry| entry.scope == *scope && entry.is_coded_as(coded)),
                    format!("loudness entry {index}"),
                );
            }
            "2.6.117"
        }
        Body::DrcLoudness(None) | Body::Command(_) | Body::ExternalStream(_) => "",
    };
    (clause, found)
}
