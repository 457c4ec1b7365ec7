//! Directions and positions. Angles are in degrees, with azimuth positive to the left; X is to the
//! right, Y to the front and Z up.

use std::array::from_fn;

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn sum(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] + b[axis])
}

pub fn difference(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] - b[axis])
}

pub fn scaled(vector: Vector, factor: f64) -> Vector {
    vector.map(|value| value * factor)
}

pub fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

pub fn direction(azimuth: f64, elevation: f64) -> Vector {
    let (left, front) = azimuth.to_radians().sin_cos();
    let (up, level) = elevation.to_radians().sin_cos();
    [-left * level, front * level, up]
}

pub fn from_polar([azimuth, elevation, distance]: [f64; 3]) -> Vector {
    scaled(direction(azimuth, elevation), distance)
}

pub fn to_polar(vector @ [x, y, z]: Vector) -> [f64; 3] {
    [-x.atan2(y).to_degrees(), z.atan2(x.hypot(y)).to_degrees(), length(vector)]
}

/// Right, ahead and up, for someone who faces a direction.
pub fn axes(azimuth: f64, elevation: f64) -> [Vector; 3] {
    [
        direction(azimuth - 90.0, 0.0),
        direction(azimuth, elevation),
        direction(azimuth, elevation + 90.0),
    ]
}

/// The value at `x` of the lines through `points`, which stays level beyond them.
pub fn interpolate(x: f64, points: &[(f64, f64)]) -> f64 {
    let next = points.partition_point(|&(point_x, _)| point_x <= x);
    match (points[next.saturating_sub(1)], points[next.min(points.len() - 1)]) {
        ((x0, y0), (x1, y1)) if x1 > x0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        ((_, level), _) => level,
    }
}

/// Whether `angle` is passed when turning left from `start` to `end`.
pub fn is_on_arc(angle: f64, [start, end]: [f64; 2], tolerance: f64) -> bool {
    let turn = (end - start).rem_euclid(360.0);
    let turn = if turn == 0.0 && end > start { 360.0 } else { turn };
    (angle - start + tolerance).rem_euclid(360.0) <= turn + 2.0 * tolerance
}

/// The conversion of BS.2127 between the sphere and the room, which takes each loudspeaker of
/// 4+5+0 to its corner.
pub mod room {
    use std::f64::consts::FRAC_PI_2;

    use super::{Vector, axes, interpolate, length};

    /// Once around, to the left: an azimuth and its place on the wall.
    const CORNERS: [(f64, [f64; 2]); 6] = [
        (0., [0., 1.]),
        (30., [-1., 1.]),
        (110., [-1., -1.]),
        (250., [1., -1.]),
        (330., [1., 1.]),
        (360., [0., 1.]),
    ];

    /// Elevations on the sphere, and as seen in the room.
    const ELEVATIONS: [(f64, f64); 4] = [(-90., -90.), (-30., -45.), (30., 45.), (90., 90.)];

    /// The middle of a sector, and the tangent of half of it.
    fn sector(from: f64, to: f64) -> (f64, f64) {
        (f64::midpoint(from, to), ((to - from) / 2.0).to_radians().tan())
    }

    pub fn from_polar([azimuth, elevation, distance]: [f64; 3]) -> Vector {
        let azimuth = azimuth.rem_euclid(360.0);
        let index = CORNERS[1..5].partition_point(|&(corner_azimuth, _)| corner_azimuth <= azimuth);
        let (from, a) = CORNERS[index];
        let (to, b) = CORNERS[index + 1];
        let (middle, half) = sector(from, to);
        let balance = 0.5 + 0.5 * (azimuth - middle).to_radians().tan() / half;
        let along = balance.atan2(1.0 - balance) / FRAC_PI_2;
        let slope = interpolate(elevation, &ELEVATIONS).to_radians().tan();
        let radius = distance / slope.abs().max(1.0);
        let [x, y] = [0, 1].map(|axis| radius * (a[axis] + (b[axis] - a[axis]) * along));
        [x, y, radius * slope]
    }

    pub fn to_polar([x, y, z]: Vector) -> [f64; 3] {
        let radius = x.abs().max(y.abs());
        let elevation = interpolate(
            z.atan2(radius).to_degrees(),
            &ELEVATIONS.map(|(sphere, room)| (room, sphere)),
        );
        let on_wall = CORNERS.windows(2).filter(|_| radius > 1e-10).find_map(|pair| {
            let (from, a) = pair[0];
            let (to, b) = pair[1];
            let of_a = x * b[1] - y * b[0];
            let of_b = y * a[0] - x * a[1];
            let (sine, cosine) = (of_b / (of_a + of_b) * FRAC_PI_2).sin_cos();
            let (middle, half) = sector(from, to);
            let azimuth = middle + ((sine - cosine) / (sine + cosine) * half).atan().to_degrees();
            (of_a >= 0.0 && of_b >= 0.0).then_some((azimuth + 180.0) % 360.0 - 180.0)
        });
        [on_wall.unwrap_or(0.0), elevation, radius.max(z.abs())]
    }

    /// The size along X, Y and Z of a polar width, height and depth.
    pub fn size_from_polar(
        [azimuth, elevation, _]: [f64; 3],
        [width, height, depth]: [f64; 3],
    ) -> Vector {
        let across = |angle: f64| (angle.min(180.0) / 2.0).to_radians().sin();
        let bulge = |angle: f64| (1.0 - (angle / 2.0).to_radians().cos()) / 2.0;
        let facing = [across(width), bulge(width).max(bulge(height)).max(depth), across(height)];
        let axes = axes(azimuth, elevation);
        [0, 1, 2].map(|axis| length([0, 1, 2].map(|own| axes[own][axis] * facing[own])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loudspeakers_go_to_the_corners_of_the_room() {
        for (polar, corner) in [
            ([30., 0., 1.], [-1., 1., 0.]),
            ([-110., 30., 1.], [1., -1., 1.]),
            ([15., 0., 1.], [-0.5, 1., 0.]),
            ([0., 90., 1.], [0., 0., 1.]),
        ] {
            assert!(length(difference(room::from_polar(polar), corner)) < 1e-9, "{polar:?}");
        }
    }

    #[test]
    fn the_conversion_can_be_undone() {
        for (azimuth, elevation) in (-175..180).step_by(5).zip((-85..90).step_by(17).cycle()) {
            let polar = [azimuth.into(), elevation.into(), 0.7];
            assert!(
                length(difference(room::to_polar(room::from_polar(polar)), polar)) < 1e-9,
                "{polar:?}"
            );
        }
    }
}
