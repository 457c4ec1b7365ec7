//! The gains that put a source in its place, by ITU-R BS.2127.

mod ambisonics;
mod beds;
mod gains;
mod point;
mod room;
mod spread;
mod zones;

use std::sync::OnceLock;

use self::gains::Subset;
use self::point::PointPanner;
use self::room::Room;
use self::spread::Spreader;
use crate::format::adm::{ObjectBlock, Position};
use crate::room::geometry::{self, Vector, difference, dot, interpolate, length, scaled, sum};
use crate::room::{Layout, Loudspeaker};

pub(crate) use self::gains::Gains;
use crate::format::adm::Screen;

/// Two distances that differ by less than this count as equal.
const TIE: f64 = 1e-5;

pub(crate) struct Panner {
    layout: Layout,
    /// All but the LFE channels, which get nothing panned.
    speakers: Vec<Loudspeaker>,
    point: PointPanner,
    room: Room,
    spreader: Spreader,
    harmonics: OnceLock<Vec<Gains>>,
}

impl Panner {
    /// Each layout's tables are made once, for the whole process.
    pub fn of(layout: Layout) -> &'static Self {
        static PANNERS: [OnceLock<Panner>; 10] = [const { OnceLock::new() }; 10];
        PANNERS[layout.0].get_or_init(|| {
            let speakers: Vec<_> = layout.speakers().filter(|speaker| !speaker.is_lfe).collect();
            let point = PointPanner::new(layout);
            Self {
                layout,
                room: Room::new(Subset::all(&speakers)),
                speakers,
                spreader: Spreader::new(&point),
                point,
                harmonics: OnceLock::new(),
            }
        })
    }

    /// The direct and the diffuse gains of a block. Parameters are kept within their ranges.
    pub fn object(&self, block: &ObjectBlock, screen: Screen) -> [Gains; 2] {
        let mut at = match block.position {
            Position::Polar(polar) => geometry::from_polar(polar),
            Position::Cartesian(at) => within_room(at),
        };
        if block.follows_screen {
            at = self.moved(at, block.is_cartesian, |polar| screen.scale(polar));
        }
        at = self.locked_to_edge(at, block.is_cartesian, block.edge_lock);
        let gains = if block.is_cartesian {
            self.in_room(within_room(at), block)
        } else {
            self.on_sphere(at, block)
        };

        let diffuse = block.diffuse.clamp(0.0, 1.0);
        [1.0 - diffuse, diffuse].map(|share| {
            (gains * (block.gain * share.sqrt()))
                .map(|gain| if gain.is_finite() { gain } else { 0.0 })
        })
    }

    fn on_sphere(&self, at: Vector, block: &ObjectBlock) -> Gains {
        let all = Subset::all(&self.speakers);
        let at = nearest(all, at, block.channel_lock, |speaker| speaker.direction, [1.0; 3]);
        let [azimuth, elevation, distance] = geometry::to_polar(at);
        let [right, ahead, _] = geometry::axes(azimuth, elevation);
        let side = |sign: f64| {
            let (aside, forward) =
                (sign * block.divergence.azimuth_range.unwrap_or(45.0)).to_radians().sin_cos();
            scaled(sum(scaled(right, aside), scaled(ahead, forward)), distance)
        };
        let [width, height, depth] = block.extent;
        let extent = [width.clamp(0.0, 360.0), height.clamp(0.0, 360.0), depth.max(0.0)];
        let gains = diverge(block, at, side, |at| self.spreader.pan(&self.point, at, extent));
        zones::move_out(all, gains, &block.zones)
    }

    fn in_room(&self, at: Vector, block: &ObjectBlock) -> Gains {
        let speakers = zones::left_in_room(Subset::all(&self.speakers), &block.zones);
        let at = nearest(
            speakers,
            at,
            block.channel_lock,
            |speaker| speaker.corner,
            [1.0 / 16.0, 4.0, 32.0],
        );
        let side = |sign: f64| {
            within_room(sum(at, [sign * block.divergence.position_range.unwrap_or(0.0), 0.0, 0.0]))
        };
        if block.zones.is_empty() && block.extent == [0.0; 3] {
            return diverge(block, at, side, |at| self.room.point(at));
        }
        diverge(block, at, side, |at| {
            room::extent(speakers, at, block.extent.map(|size| size.max(0.0)))
        })
    }

    fn locked_to_edge(&self, at: Vector, is_cartesian: bool, edges: [Option<bool>; 2]) -> Vector {
        if edges == [None; 2] {
            at
        } else {
            self.moved(at, is_cartesian, |polar| Screen::lock(polar, edges))
        }
    }

    /// Changes a position by its angles.
    fn moved(
        &self,
        at: Vector,
        is_cartesian: bool,
        change: impl Fn([f64; 3]) -> [f64; 3],
    ) -> Vector {
        if !is_cartesian {
            return geometry::from_polar(change(geometry::to_polar(at)));
        }
        let [mut azimuth, elevation, distance] = change(geometry::room::to_polar(at));
        if self.layout.index_of("U+045").is_some() {
            // The conversion takes the upper corners to be at 30 degrees, and here they are at 45.
            let edge = interpolate(elevation, &[(0.0, 30.0), (30.0, 20.0), (90.0, 30.0)]);
            azimuth = interpolate(
                azimuth,
                &[(-180.0, -180.0), (-30.0, -edge), (30.0, edge), (180.0, 180.0)],
            );
        }
        geometry::room::from_polar([azimuth, elevation, distance])
    }
}

fn within_room(at: Vector) -> Vector {
    at.map(|value| value.clamp(-1.0, 1.0))
}

/// Channel lock. Of loudspeakers as near as each other, the most level and frontal wins.
fn nearest(
    speakers: Subset<'_>,
    at: Vector,
    within: Option<f64>,
    place: fn(&Loudspeaker) -> Vector,
    weights: Vector,
) -> Vector {
    let Some(within) = within else { return at };
    let offset = |speaker: &Loudspeaker| difference(place(speaker), at);
    let reachable = speakers.filter(|speaker| length(offset(speaker)) < within + TIE);
    let tied = reachable
        .least(TIE, |speaker| dot(offset(speaker).map(|value| value * value), weights).sqrt());
    let rank = |speaker: &&Loudspeaker| {
        [speaker.elevation.abs(), speaker.elevation, speaker.azimuth.abs(), speaker.azimuth]
            .map(|angle| angle as i32)
    };
    tied.iter().min_by_key(rank).map_or(at, place)
}

fn diverge(
    block: &ObjectBlock,
    at: Vector,
    side: impl Fn(f64) -> Vector,
    pan: impl Fn(Vector) -> Gains,
) -> Gains {
    match block.divergence.value.clamp(0.0, 1.0) {
        0.0 => pan(at),
        value => Gains::blend(
            [(value, side(-1.0)), (1.0 - value, at), (value, side(1.0))]
                .map(|(share, at)| (share / (1.0 + value), pan(at))),
        ),
    }
}
