//! Beds. A pack has one track for each loudspeaker and one gain, so a bed may need several objects.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::{AdmBuilder, Purpose};
use super::{Member, PendingUid};

use crate::convert::Losses;
use crate::convert::routes::half_power;
use crate::format::adm::{Element, Kind, ObjectBlock, Position, Type, common_definitions};
use crate::format::pmd::{Bed, Speaker, SpeakerConfig, label_of};
use crate::room::Loudspeaker;

/// Loudspeakers, each with its source.
pub(in crate::convert) struct Layer {
    pub gain: f64,
    pub feeds: Vec<(&'static str, u8)>,
}

impl AdmBuilder<'_> {
    pub(super) fn add_bed(&mut self, bed: &Bed) {
        let id = bed.id;
        let layers = match self.model.mix_of(bed).map(|mix| layers(mix, bed.config)) {
            Ok(layers) if !layers.is_empty() => layers,
            Ok(_) => return self.losses.add(format_args!("bed {id}, which has no usable source")),
            Err(error) => return self.losses.add(format_args!("bed {id}, since {error}")),
        };
        self.losses.add_if(
            bed.source_bed.is_some(),
            format_args!("that bed {id} is derived: its mix is written out"),
        );
        self.losses.add_if(
            layers.len() > 1,
            format_args!("bed {id} as one: it has several gains, or sources that share a speaker"),
        );
        losses_of_layout(bed, self.losses);
        let (content, name) = self.add_content(id, self.kind_of_bed(id));
        for Layer { gain, mut feeds } in layers {
            if gain != 1.0 && self.purpose != Purpose::Frames {
                self.losses.add(format_args!("the gains of bed {id}, other than as objects at the speakers and not for the LFE"));
                for (label, source) in feeds.extract_if(.., |(label, _)| *label != "LFE1") {
                    let member = self.add_member(content, id, &name);
                    let channel = self.add_point(member, label, source);
                    let block = self.editor.add_block(channel, 1, None);
                    let jump = self.still();
                    self.editor.set_object_block(
                        block,
                        &ObjectBlock {
                            gain,
                            jump,
                            ..ObjectBlock::at(Position::Cartesian(
                                Loudspeaker::new(0, label).corner,
                            ))
                        },
                    );
                }
            }
            if !feeds.is_empty() {
                let member = self.add_member(content, id, &name);
                self.add_speakers(member, &name, &feeds);
                if gain != 1.0 && self.purpose == Purpose::Frames {
                    self.editor.tree().add_leaf(member.object, "gain", format_args!("{gain:.6}"));
                }
            }
        }
    }

    /// Uses a common pack if there is one of just these loudspeakers.
    fn add_speakers(
        &mut self,
        Member { object, number }: Member,
        name: &str,
        feeds: &[(&str, u8)],
    ) {
        let channels: BTreeSet<_> =
            feeds.iter().filter_map(|(label, _)| common_channel(label)).collect();
        let pack = COMMON.packs.get(&channels).map(|&id| id.to_owned()).unwrap_or_else(|| {
            let id = format!("AP_{}{number:04X}", Type::DirectSpeakers.label());
            let pack = self.editor.add(Kind::Pack, &id, name);
            for channel in &channels {
                self.editor.refer(pack, Kind::Channel, channel);
            }
            id
        });
        self.editor.refer(object, Kind::Pack, &pack);
        self.uids.extend(feeds.iter().filter_map(|&(label, source)| {
            Some(PendingUid {
                track: source,
                object,
                pack: pack.clone(),
                channel: common_channel(label)?.into(),
            })
        }));
    }
}

/// The id of the common channel for a loudspeaker.
pub(in crate::convert) fn common_channel(label: &str) -> Option<&'static str> {
    COMMON.channels.get(label).copied()
}

/// The ids of the common channels by label, and of the common packs by their channels.
struct Common {
    channels: BTreeMap<&'static str, &'static str>,
    packs: BTreeMap<BTreeSet<&'static str>, &'static str>,
}

static COMMON: LazyLock<Common> = LazyLock::new(|| {
    let mut common = Common { channels: BTreeMap::new(), packs: BTreeMap::new() };
    for channel in common_definitions().elements(Kind::Channel) {
        for label in channel.blocks().flat_map(Element::speaker_labels) {
            common.channels.entry(label).or_insert(channel.id());
        }
    }
    for pack in common_definitions().elements(Kind::Pack) {
        common
            .packs
            .entry(pack.references(Kind::Channel).map(Element::id).collect())
            .or_insert(pack.id());
    }
    common
});

/// ADM has a bed's loudspeakers, and not the layout that they are a part of.
pub(in crate::convert) fn losses_of_layout(bed: &Bed, losses: &mut Losses) {
    let Bed { id, config, .. } = *bed;
    let implied = SpeakerConfig::holding(bed.speakers().into_iter());
    losses.add_if(config != implied, format_args!("that bed {id} is meant for {config}"));
}

pub(in crate::convert) fn layers(
    mix: Vec<(Speaker, u8, f64)>,
    config: SpeakerConfig,
) -> Vec<Layer> {
    let mut layers = Vec::<Layer>::new();
    let half = half_power().db().linear();
    for &(speaker, source, gain) in mix.iter().filter(|(_, source, _)| *source > 0) {
        let is_shared = [Speaker::LeftSurround, Speaker::RightSurround]
            .iter()
            .all(|&side| mix.contains(&(side, source, half)));
        let (label, gain) = match (speaker, label_of(speaker, config)) {
            (Speaker::LeftSurround, _) if is_shared => ("M+180", 1.0),
            (Speaker::RightSurround, _) if is_shared => continue,
            (_, Some(label)) => (label, gain),
            (_, None) => continue,
        };
        match layers.iter_mut().find(|layer| {
            layer.gain == gain && layer.feeds.iter().all(|(taken, _)| *taken != label)
        }) {
            Some(layer) => layer.feeds.push((label, source)),
            None => layers.push(Layer { gain, feeds: vec![(label, source)] }),
        }
    }
    layers
}
