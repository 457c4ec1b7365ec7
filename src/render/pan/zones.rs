//! Zone exclusion.

use super::gains::{Gains, Subset};
use crate::format::adm::Zone;
use crate::room::Loudspeaker;
use crate::room::geometry::{difference, is_on_arc, length};

const TOLERANCE: f64 = 1e-6;

/// For each layer from the bottom up, the rank of each layer as a place for its sound.
const LAYER_RANKS: [[f64; 4]; 4] =
    [[0., 1., 2., 3.], [3., 0., 1., 2.], [3., 2., 0., 1.], [3., 2., 1., 0.]];

fn is_excluded(speaker: &Loudspeaker, zones: &[Zone]) -> bool {
    let is_between =
        |value: f64, [least, most]: [f64; 2]| value > least - TOLERANCE && value < most + TOLERANCE;
    zones.iter().any(|zone| match *zone {
        Zone::Cartesian(ranges) => {
            speaker.direction.into_iter().zip(ranges).all(|(value, range)| is_between(value, range))
        }
        Zone::Polar([azimuths, elevations]) => {
            is_between(speaker.elevation, elevations)
                && (speaker.elevation == 90.0 || is_on_arc(speaker.azimuth, azimuths, TOLERANCE))
        }
    })
}

/// The loudspeakers to pan among. A row across the room goes with either of its ends.
pub(super) fn left_in_room<'a>(all: Subset<'a>, zones: &[Zone]) -> Subset<'a> {
    let excluded = all.filter(|speaker| is_excluded(speaker, zones));
    let ends =
        excluded.filter(|speaker| speaker.corner[0].abs() == 1.0 && speaker.corner[1].abs() != 1.0);
    let left = all.filter(|speaker| {
        !excluded.has(speaker) && !ends.iter().any(|end| end.corner[1..] == speaker.corner[1..])
    });
    left.non_empty().unwrap_or(all)
}

/// Gives the power of each excluded loudspeaker to the nearest that are left.
pub(super) fn move_out(all: Subset<'_>, gains: Gains, zones: &[Zone]) -> Gains {
    let Some(left) = all
        .filter(|speaker| !is_excluded(speaker, zones))
        .non_empty()
        .filter(|_| !zones.is_empty())
    else {
        return gains;
    };
    let layer = |speaker: &Loudspeaker| {
        [-10.0, 10.0, 75.0].partition_point(|&bound| bound <= speaker.elevation)
    };
    let half = |speaker: &Loudspeaker| {
        Some(speaker.direction[1]).filter(|y| y.abs() > TOLERANCE).map_or(0.0, f64::signum)
    };
    Gains::blend(all.iter().map(|from| {
        let takers = left
            .least(TOLERANCE, |to| LAYER_RANKS[layer(from)][layer(to)])
            .least(TOLERANCE, |to| (half(from) - half(to)).abs())
            .least(TOLERANCE, |to| length(difference(from.direction, to.direction)))
            .least(TOLERANCE, |to| (from.direction[1] - to.direction[1]).abs());
        (gains.0[from.index].powi(2), Gains::of(takers.iter(), |_| 1.0).normalised())
    }))
}
