//! Polar extent: the sum of point sources all over a shape on the sphere.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::Gains;
use super::point::PointPanner;
use crate::room::geometry::{self, Vector, direction, dot, interpolate, length};

/// The degrees over which the edge of a shape fades, and below which it turns into a point.
const FADE: f64 = 10.0;

/// Sources about five degrees apart.
pub(super) struct Spreader(Vec<(Vector, Gains)>);

impl Spreader {
    pub fn new(point: &PointPanner) -> Self {
        let rings = (-18..=18).map(|ring| 5.0 * f64::from(ring)).flat_map(|elevation| {
            let count = (72.0 * elevation.to_radians().cos()).round().max(1.0);
            (0..count as u32).map(move |step| direction(360.0 * f64::from(step) / count, elevation))
        });
        Self(rings.map(|source| (source, point.pan(source))).collect())
    }

    pub fn pan(
        &self,
        point: &PointPanner,
        centre: Vector,
        [width, height, depth]: [f64; 3],
    ) -> Gains {
        let at_distance = |distance: f64| {
            let size = [width, height].map(|angle| seen_from(distance.max(0.0), angle));
            let share = (size[0].max(size[1]) / FADE).min(1.0);
            let shape = (share > 1e-10)
                .then(|| (share, self.fill(centre, size.map(|angle| angle.max(FADE / 2.0)))));
            Gains::blend(shape.into_iter().chain([(1.0 - share, point.pan(centre))]))
        };
        match length(centre) {
            distance if depth == 0.0 => at_distance(distance),
            distance => {
                Gains::blend([-0.5, 0.5].map(|end| (0.5, at_distance(distance + end * depth))))
            }
        }
    }

    /// The shape is all that lies within some angle of an arc through `centre`.
    fn fill(&self, centre: Vector, [width, height]: [f64; 2]) -> Gains {
        let [azimuth, elevation, distance] = geometry::to_polar(centre);
        let elevation = if distance < 1e-10 { 0.0 } else { elevation };
        let has_azimuth = distance >= 1e-10 && elevation.abs() <= 90.0 - 1e-5;
        let [right, ahead, up] = geometry::axes(if has_azimuth { azimuth } else { 0.0 }, elevation);
        let [along, across] = if height > width { [up, right] } else { [right, up] };
        let [long, radius] =
            [width.max(height), width.min(height)].map(|angle| angle.to_radians() / 2.0);
        // The ends of a narrow band must overlap for it to close behind the listener.
        let stretched = interpolate(long, &[(0.0, 0.0), (FRAC_PI_2, FRAC_PI_2), (PI, PI + radius)]);
        let half_arc = interpolate(radius, &[(FRAC_PI_4, stretched), (FRAC_PI_2, long)]) - radius;
        let (end_along, end_ahead) = half_arc.sin_cos();
        let farthest = (half_arc + radius + FADE.to_radians()).min(PI).cos() - 1e-9;
        let weighted =
            self.0.iter().filter(|(source, _)| dot(*source, ahead) >= farthest).filter_map(
                |(source, gains)| {
                    let [x, y, z] =
                        [along, ahead, across].map(|axis| dot(*source, axis).clamp(-1.0, 1.0));
                    let to_arc = if x.abs().atan2(y) <= half_arc {
                        z.abs().asin()
                    } else {
                        (x.abs() * end_along + y * end_ahead).clamp(-1.0, 1.0).acos()
                    };
                    let weight = 1.0 - (to_arc - radius).max(0.0) / FADE.to_radians();
                    (weight > 0.0).then(|| *gains * weight)
                },
            );
        weighted.sum::<Gains>().normalised()
    }
}

/// What is nearer than the loudspeakers looks larger, and fills the room at the listener.
fn seen_from(distance: f64, angle: f64) -> f64 {
    let size = 0.2 + 0.8 * angle / 360.0;
    let subtended = |distance: f64| 4.0 * size.atan2(distance).to_degrees();
    interpolate(subtended(distance), &[(0.0, 0.0), (subtended(1.0), angle), (360.0, 360.0)])
}
