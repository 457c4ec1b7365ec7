//! The descriptors of a programme's streams, which depend on each other.

use std::collections::{BTreeMap, BTreeSet};

use super::queue::{ADAPTATION_ROOM, Entry, QueueKey};
use super::{AUXILIARY_STREAM, MAIN_STREAM};
use crate::carriage::ts::psi::Pmt;
use crate::format::mpegh::{Derivation, Descriptor, DescriptorKind, Setup};

/// `thisStreamID` has seven bits.
const STREAM_IDS: std::ops::Range<u8> = 0..128;

/// One of our streams in the PMT.
#[derive(Debug, Clone)]
pub(super) struct Listed {
    pub key: QueueKey,
    pub pid: u16,
    pub entry: Entry,
}

/// The descriptors of each of `streams`. No two streams have the same id (2.6.115), nor one that
/// `host` uses: a stream keeps the id of its label if that is free, and else takes the lowest.
pub(super) fn describe(streams: &[Listed], host: &Pmt) -> Vec<Vec<Descriptor>> {
    let mut used = ids_in(host);
    let mut loops = vec![Vec::new(); streams.len()];
    for family in families(streams) {
        let setups: Vec<_> = family.iter().map(|&index| &*streams[index].entry.setup).collect();
        let mut ids = BTreeMap::new();
        let mut unique = |wanted: u8| {
            *ids.entry(wanted).or_insert_with(|| {
                [wanted].into_iter().chain(STREAM_IDS).find(|id| used.insert(*id)).unwrap_or(wanted)
            })
        };
        for index in family {
            let descriptors = all_descriptors(&streams[index].entry, &setups);
            loops[index] =
                descriptors.into_iter().map(|each| each.with_stream_ids(&mut unique)).collect();
        }
    }
    loops
}

/// Each of the two kinds may take half of the room. A longer one stays in the PMT.
pub(super) fn is_for_adaptation_field(descriptor: &Descriptor) -> bool {
    descriptor.to_adaptation_bytes().is_ok_and(|bytes| bytes.len() <= ADAPTATION_ROOM / 2)
}

fn ids_in(pmt: &Pmt) -> BTreeSet<u8> {
    let mut ids = BTreeSet::new();
    for stream in &pmt.streams {
        if [MAIN_STREAM, AUXILIARY_STREAM].contains(&stream.kind) {
            for descriptor in Descriptor::parse_loop(&stream.descriptors).flatten() {
                descriptor.with_stream_ids(|id| {
                    ids.insert(id);
                    id
                });
            }
        }
    }
    ids
}

/// The indices of each main stream and its auxiliary streams.
///
/// An auxiliary stream goes with the main stream of its own input, or else with the first that has
/// none of its number.
fn families(streams: &[Listed]) -> Vec<Vec<usize>> {
    let key = |index: usize| streams[index].key;
    let mut order: Vec<_> = (0..streams.len()).collect();
    order.sort_by_key(|&index| (key(index).input, key(index).stream));
    let (mains, auxiliaries): (Vec<_>, Vec<_>) =
        order.into_iter().partition(|&index| key(index).stream == 0);
    let mut families: Vec<_> = mains.into_iter().map(|main| vec![main]).collect();
    let mut alone = Vec::new();
    for index in auxiliaries {
        match families.iter_mut().find(|family| key(family[0]).input == key(index).input) {
            Some(family) => family.push(index),
            None => alone.push(index),
        }
    }
    for index in alone {
        let is_same = |&other: &usize| key(other).stream == key(index).stream;
        match families.iter_mut().find(|family| !family.iter().any(is_same)) {
            Some(family) => family.push(index),
            None => families.push(vec![index]),
        }
    }
    families
}

fn all_descriptors(entry: &Entry, family: &[&Setup]) -> Vec<Descriptor> {
    let mut descriptors = entry.descriptors.to_vec();
    let has = |kind| entry.descriptors.iter().any(|descriptor| descriptor.kind() == kind);
    if let Some(multi_stream) = Descriptor::multi_stream(&entry.setup, family) {
        descriptors.retain(|descriptor| descriptor.kind() != DescriptorKind::MultiStream);
        descriptors.push(multi_stream);
        // A multi-stream descriptor means nothing without a scene descriptor (2.6.114).
        if !has(DescriptorKind::Scene) {
            let all = Derivation::default().descriptors(&entry.setup, &mut Vec::new());
            descriptors.extend(
                all.into_iter().filter(|descriptor| descriptor.kind() == DescriptorKind::Scene),
            );
        }
    }
    descriptors.sort_by_key(Descriptor::kind);
    descriptors
}
