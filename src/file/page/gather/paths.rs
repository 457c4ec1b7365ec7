//! Where each object goes, seen from above.
//!
//! A path is kept as the set of steps between the points of a grid. A way that is gone again costs
//! nothing, and a path with too many steps moves to a coarser grid, so no part of it is left out.

use std::collections::{BTreeMap, BTreeSet};

use crate::file::stream_id::StreamId;
use crate::format::adm::{self, Element, Kind, Position, Type};
use crate::format::pmd;
use crate::stream::{Family, Metadata};

pub const MAX_OBJECTS: usize = 128;
/// The points of the finest grid from the middle of the room to a wall.
pub const GRID: i32 = 128;
/// The steps of one path. A grid of five points by five has fewer, so coarsening always ends.
const MAX_STEPS: usize = 600;

/// X to the right and Y to the front, each from `-GRID` to `GRID`.
pub type Spot = [i32; 2];

#[derive(Default)]
pub struct Paths {
    /// By stream and id.
    pub objects: BTreeMap<(StreamId, String), Path>,
    /// Whether there are more objects than are kept.
    pub is_cut_short: bool,
    latest: BTreeMap<(StreamId, Family), Metadata>,
}

pub struct Path {
    pub name: String,
    /// X, Y and Z where it is first seen, each from -1 to 1.
    pub start: [f64; 3],
    /// The same where it is last seen.
    pub end: [f64; 3],
    pub lowest: f64,
    pub highest: f64,
    /// Each step has the lesser of its two spots first.
    pub steps: BTreeSet<[Spot; 2]>,
    /// The distance between the points of its grid, in those of the finest.
    pub spacing: i32,
    spot: Spot,
    /// The id of the last block of ADM that was taken.
    last_block: String,
}

impl Paths {
    pub fn take(&mut self, track: StreamId, metadata: &Metadata) {
        let before = self.latest.insert((track, metadata.family()), metadata.clone());
        if before.is_some_and(|before| before.is(metadata)) {
            return;
        }
        match metadata {
            Metadata::Adm(document) => self.take_adm(track, document),
            Metadata::Pmd(model) => self.take_pmd(track, model),
            Metadata::Rdd6(..) | Metadata::Mpegh(_) | Metadata::Ac3(_) => {}
        }
    }

    fn take_pmd(&mut self, track: StreamId, model: &pmd::Model) {
        for object in &model.objects {
            // The padding sorts the ids as numbers.
            let id = format!("{:4}", object.id);
            let Some(path) = self.path(track, id, object.position.values()) else { continue };
            path.name = match model.element_name(object.id) {
                Some(name) => name.into_owned(),
                None => format!("Object {}", object.id),
            };
            for (_, position) in model.moves_of(object) {
                path.go_to(position.values());
            }
        }
    }

    fn take_adm(&mut self, track: StreamId, document: &adm::Document) {
        let players = document.players();
        for channel in document.elements(Kind::Channel) {
            if channel.type_() == Some(Type::Objects) {
                self.take_channel(track, channel, players.get(&channel).copied());
            }
        }
    }

    fn take_channel(&mut self, track: StreamId, channel: Element<'_>, object: Option<Element<'_>>) {
        let offset = object
            .filter(|each| each.child("positionOffset").is_some())
            .and_then(|each| Position::of_bound(each, "positionOffset", None, Some([0.0; 3])).ok());
        let position_of = |block| Some(Position::of(block).ok()?.offset_by(offset).in_room());
        let Some(start) = channel.blocks().find_map(position_of) else { return };
        let Some(path) = self.path(track, channel.id().to_owned(), start) else { return };
        path.name =
            object.and_then(Element::name).or(channel.name()).unwrap_or(channel.id()).into();
        // A serial frame may repeat blocks of the frame before, which are no way back.
        let repeated = channel.blocks().position(|block| block.id() == path.last_block);
        for block in channel.blocks().skip(repeated.unwrap_or(0)) {
            if let Some(position) = position_of(block) {
                path.go_to(position);
            }
        }
        if let Some(block) = channel.blocks().last() {
            block.id().clone_into(&mut path.last_block);
        }
    }

    /// The path of an object, which begins at `start` if it is new and there is room for it.
    fn path(&mut self, track: StreamId, id: String, start: [f64; 3]) -> Option<&mut Path> {
        let key = (track, id);
        if self.objects.len() >= MAX_OBJECTS && !self.objects.contains_key(&key) {
            self.is_cut_short = true;
            return None;
        }
        Some(self.objects.entry(key).or_insert_with(|| Path::new(start)))
    }
}

impl Path {
    fn new(start: [f64; 3]) -> Self {
        let start = within_walls(start);
        Self {
            name: String::new(),
            start,
            end: start,
            lowest: start[2],
            highest: start[2],
            steps: BTreeSet::new(),
            spacing: 1,
            spot: spot_of(start),
            last_block: String::new(),
        }
    }

    fn go_to(&mut self, position: [f64; 3]) {
        self.end = within_walls(position);
        self.lowest = self.lowest.min(self.end[2]);
        self.highest = self.highest.max(self.end[2]);
        let from = std::mem::replace(&mut self.spot, spot_of(self.end));
        self.add_step([from, self.spot]);
        while self.steps.len() > MAX_STEPS {
            self.spacing *= 2;
            for step in std::mem::take(&mut self.steps) {
                self.add_step(step);
            }
        }
    }

    fn add_step(&mut self, step: [Spot; 2]) {
        let [from, to] = step.map(|spot| spot.map(|value| snap(value, self.spacing)));
        if from != to {
            self.steps.insert([from.min(to), from.max(to)]);
        }
    }
}

/// Rounds to each coarser grid in turn, so that a new step meets those that were coarsened.
/// Halves go to the even point, which keeps the errors from adding up in one direction.
fn snap(mut value: i32, spacing: i32) -> i32 {
    let mut grid = 2;
    while grid <= spacing {
        value = (f64::from(value) / f64::from(grid)).round_ties_even() as i32 * grid;
        grid *= 2;
    }
    value
}

fn within_walls(position: [f64; 3]) -> [f64; 3] {
    position.map(|value| if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) })
}

pub fn spot_of([x, y, _]: [f64; 3]) -> Spot {
    [x, y].map(|value| (value * f64::from(GRID)).round() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_path_stays_small_and_keeps_its_one_excursion() {
        let mut path = Path::new([0.5, 0.0, 0.0]);
        for step in 0..100_000 {
            let (sine, cosine) = (f64::from(step) * 0.01).sin_cos();
            path.go_to(if step == 50_001 {
                [-1.0, -1.0, 1.0]
            } else {
                [cosine / 2.0, sine / 2.0, 0.0]
            });
        }
        assert!(path.steps.len() <= MAX_STEPS && path.spacing <= 8, "{}", path.spacing);
        assert!(path.steps.iter().any(|step| step[0] == [-GRID, -GRID]));
        assert_eq!((path.lowest, path.highest), (0.0, 1.0));
    }
}
