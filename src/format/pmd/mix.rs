//! What a model comes to for a listener.

use std::collections::BTreeMap;

use super::{Bed, Model, Object, Position, Presentation, Speaker};
use crate::Result;
use crate::base::text;
use crate::error::{ensure, error};
use crate::format::language::three_letters;

/// Beds that are derived from derived beds, to this depth.
const MAX_DERIVATION: usize = 16;

impl Model {
    /// The presentation with this id, name or language, or for none the first.
    pub(crate) fn choose(&self, wanted: Option<&str>) -> Result<&Presentation> {
        let mut all = self.presentations.iter();
        let Some(wanted) = wanted else {
            return all.next().ok_or_else(|| error!(NotFound, "the PMD has no presentation"));
        };
        let is_called = |each: &&Presentation| {
            wanted.parse() == Ok(each.id)
                || self.names_of(each.id).any(|entry| entry.name.to_str() == wanted)
        };
        let speaks = |each: &&Presentation| {
            three_letters(each.language.as_str()).eq_ignore_ascii_case(three_letters(wanted))
        };
        all.clone().find(is_called).or_else(|| all.clone().find(speaks)).ok_or_else(|| {
            let known = text::join(
                all.take(16).map(|each| format!("{} ({})", each.id, each.language)),
                ", ",
            );
            error!(
                Unsupported,
                "no presentation has the id, name or language {}; there are: {known}",
                text::quoted(wanted)
            )
        })
    }

    /// The level of a presentation's dialogue: its dialnorm, or else its measured loudness.
    pub(crate) fn dialogue_level(&self, presentation: u16) -> Option<f64> {
        let dialnorm = self
            .parameters_of(presentation)
            .and_then(|entry| Some(entry.bitstream?.dialnorm.db().into()));
        dialnorm.or_else(|| Some(self.loudness_of(presentation)?.speech?.0.value()))
    }

    /// Where an object is from the start of the frame, and from the sample of each update.
    pub(crate) fn moves_of(&self, object: &Object) -> Vec<(u32, Position)> {
        let updates = self.updates.iter().filter(|update| update.object == object.id);
        let mut moves: Vec<_> = [(0, object.position)]
            .into_iter()
            .chain(updates.map(|update| (update.sample(), update.position)))
            .collect();
        moves.sort_by_key(|(sample, _)| *sample);
        moves
    }

    /// The bed of a presentation that has the most speakers. An LFE alone is none.
    pub(crate) fn main_bed(&self, presentation: &Presentation) -> Option<&Bed> {
        presentation
            .elements
            .iter()
            .rev()
            .filter_map(|&id| self.bed(id))
            .filter(|bed| bed.speakers() != [Speaker::Lfe])
            .max_by_key(|bed| bed.speakers().len())
    }

    /// The linear gain from each audio channel to each speaker of a bed, through any it is derived from.
    pub(crate) fn mix_of(&self, bed: &Bed) -> Result<Vec<(Speaker, u8, f64)>> {
        let routes =
            bed.routes.iter().map(|route| (route.target, route.source, route.gain.db().linear()));
        let mut mix = merged(routes);
        let mut current = bed;
        for depth in 0.. {
            let Some(id) = current.source_bed else { break };
            ensure!(
                depth < MAX_DERIVATION,
                Limit,
                "bed {} is derived in a loop, or over {MAX_DERIVATION} deep",
                bed.id
            );
            current = self.bed(id).ok_or_else(|| {
                error!(Malformed, "bed {} is derived from {id}, which is not a bed", bed.id)
            })?;
            let speakers = current.speakers();
            mix = merged(mix.into_iter().flat_map(|(target, place, gain)| {
                let speaker = speakers.get(usize::from(place).wrapping_sub(1));
                let routes =
                    current.routes.iter().filter(move |route| Some(&route.target) == speaker);
                routes.map(move |route| (target, route.source, gain * route.gain.db().linear()))
            }));
        }
        Ok(mix)
    }
}

fn merged(routes: impl Iterator<Item = (Speaker, u8, f64)>) -> Vec<(Speaker, u8, f64)> {
    let mut sums = BTreeMap::new();
    for (speaker, source, gain) in routes {
        *sums.entry((speaker, source)).or_insert(0.0) += gain;
    }
    sums.into_iter().map(|((speaker, source), gain)| (speaker, source, gain)).collect()
}
