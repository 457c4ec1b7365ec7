//! Cartesian panning: a balance between layers, then between the rows of each layer, and then along
//! each row. The three are independent, so an extent is three sums and not a sum over a volume.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use super::gains::{Gains, Subset};
use crate::room::Loudspeaker;
use crate::room::geometry::{Vector, interpolate};

/// The virtual sources along one axis, evenly spaced from `start` to 1.
#[derive(Clone, Copy)]
struct Grid {
    start: f64,
    count: usize,
}

/// Each loudspeaker's gains, summed over the virtual sources of one axis.
struct AxisSums {
    all: Gains,
    /// Summed over only the two sources on the walls.
    walls: Gains,
}

/// The sources along each axis of an extent.
const STEPS: usize = 40;

/// Weights go no lower than -130 dB.
const FLOOR_EXPONENT: f64 = 6.5;

const SIZES: [(f64, f64); 5] = [(0.0, 0.0), (0.2, 0.3), (0.5, 1.0), (0.75, 1.8), (1.0, 2.8)];

/// A loudspeaker's coordinate on one axis, between those of its neighbours.
struct Balance {
    own: f64,
    below: Option<f64>,
    above: Option<f64>,
}

impl Balance {
    fn new(speakers: Subset<'_>, speaker: &Loudspeaker, axis: usize) -> Self {
        let in_line =
            speakers.iter().filter(|other| other.corner[axis + 1..] == speaker.corner[axis + 1..]);
        let own = speaker.corner[axis];
        let others = in_line.map(|other| other.corner[axis]);
        let below = others.clone().filter(|&other| other < own).reduce(f64::max);
        Self { own, below, above: others.filter(|&other| other > own).reduce(f64::min) }
    }

    fn gain(&self, at: f64) -> f64 {
        let neighbour = if at < self.own { self.below } else { self.above };
        match neighbour.map_or(0.0, |neighbour| (at - self.own) / (neighbour - self.own)) {
            1.0.. => 0.0,
            way => (way * FRAC_PI_2).cos(),
        }
    }
}

/// The balances of a whole layout, which take longer to find than to use.
pub(super) struct Room(Vec<(usize, [Balance; 3])>);

impl Room {
    pub fn new(speakers: Subset<'_>) -> Self {
        let balances = |speaker| from_fn(|axis| Balance::new(speakers, speaker, axis));
        Self(speakers.iter().map(|speaker| (speaker.index, balances(speaker))).collect())
    }

    /// As [`point`], for all its loudspeakers.
    pub fn point(&self, at: Vector) -> Gains {
        let mut gains = Gains::default();
        for (index, [x, y, z]) in &self.0 {
            gains.0[*index] = x.gain(at[0]) * y.gain(at[1]) * z.gain(at[2]);
        }
        gains
    }
}

pub(super) fn point(speakers: Subset<'_>, at: Vector) -> Gains {
    Gains::of(speakers.iter(), |speaker| {
        (0..3).map(|axis| Balance::new(speakers, speaker, axis).gain(at[axis])).product()
    })
}

pub(super) fn extent(speakers: Subset<'_>, mut at: Vector, size: Vector) -> Gains {
    if size == [0.0; 3] {
        return point(speakers, at);
    }
    let varies = |axis: usize| {
        speakers.iter().zip(speakers.iter().skip(1)).any(|(a, b)| a.corner[axis] != b.corner[axis])
    };
    let has_three_layers =
        [-1.0, 0.0, 1.0].iter().all(|&z| speakers.iter().any(|speaker| speaker.corner[2] == z));
    let full = Grid { start: -1.0, count: STEPS };
    let upper_half = Grid { start: 0.0, count: STEPS / 2 };
    let grids = [full, full, if has_three_layers { full } else { upper_half }];
    at[2] = at[2].max(grids[2].start);
    let size: Vector =
        from_fn(|axis| interpolate(size[axis], &SIZES).max(2.0 / (grids[axis].count - 1) as f64));
    let overall = overall_size(size, if varies(2) { 3 } else { 1 + usize::from(varies(1)) });
    let exponent = interpolate(overall, &[(0.5, 6.0), (2.8, 2.0)]);

    let [x, y, z] = from_fn(|axis| {
        let Grid { start, count } = grids[axis];
        let sources: [_; STEPS] = from_fn(|step| {
            let place = start + (1.0 - start) * step as f64 / (count - 1) as f64;
            (place, weight(axis, place, at[axis], size[axis]))
        });
        let total = |stride: usize| {
            Gains::of(speakers.iter(), |speaker| {
                let balance = Balance::new(speakers, speaker, axis);
                let gains = sources[..count]
                    .iter()
                    .step_by(stride)
                    .map(|&(place, weight)| balance.gain(place) * weight);
                gains.filter(|&gain| gain > 0.0).map(|gain| gain.powf(exponent)).sum()
            })
        };
        AxisSums {
            all: total(1).map(|sum| if sum < 10f64.powf(-FLOOR_EXPONENT) { 0.0 } else { sum }),
            walls: total(count - 1),
        }
    });
    let product =
        |a: Gains, b: Gains, c: Gains| Gains(from_fn(|index| a.0[index] * b.0[index] * c.0[index]));
    let walls = product(x.walls, y.all, z.all)
        + product(x.all, y.walls, z.all)
        + product(x.all, y.all, z.walls);
    let dimensions = (0..3).filter(|&axis| varies(axis)).count();
    let inside = product(x.all, y.all, z.all).normalised()
        * inside_share(at, size, if dimensions == 0 { 3 } else { dimensions });
    let spread = (walls + inside).map(|sum| sum.powf(exponent.recip())).normalised();
    let (of_spread, of_point) = ((overall / 0.2).min(1.0) * FRAC_PI_2).sin_cos();
    (spread * of_spread + point(speakers, at) * of_point).normalised()
}

/// One size for the axes that the loudspeakers span, in which the largest counts most.
fn overall_size(mut size: Vector, axes: usize) -> f64 {
    size[..axes].sort_unstable_by(f64::total_cmp);
    let weights = [[1.0, 0.0, 0.0], [0.25, 0.75, 0.0], [1.0 / 9.0, 2.0 / 9.0, 6.0 / 9.0]];
    crate::room::geometry::dot(size, weights[axes - 1])
}

fn weight(axis: usize, place: f64, centre: f64, size: f64) -> f64 {
    let (reach, taper) =
        if axis == 2 { (size, (place * PI * 3.0 / 7.0).cos()) } else { (2.0 * size, 1.0) };
    taper * 10f64.powf(-(1.5 * (place - centre) / reach).powi(4).min(FLOOR_EXPONENT))
}

/// The inside of the room fades out as an object nears a wall.
fn inside_share(at: Vector, size: Vector, dimensions: usize) -> f64 {
    let clearance = at[..dimensions].iter().map(|value| 1.0 - value.abs()).fold(1.0, f64::min);
    let share = |&size: &f64| match (2.0 * size).max(0.4) {
        reach if clearance >= reach => reach.powi(3) / (0.32 * size),
        _ => clearance.powi(3) / 0.32,
    };
    size[..dimensions].iter().map(share).product::<f64>().powf((dimensions as f64).recip())
}
