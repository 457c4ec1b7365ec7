//! Positions that follow the picture. The screen in the room is the default one of BS.2076.

use super::Element;
use crate::Result;
use crate::room::geometry::{self, Vector, interpolate, scaled, sum};

const ASPECT_RATIO: f64 = 1.78;
const WIDTH: f64 = 58.0;

/// The azimuths of the right and left edges, and the elevations of the bottom and top ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Screen([[f64; 2]; 2]);

impl Default for Screen {
    fn default() -> Self {
        Self::polar([0.0, 0.0, 1.0], WIDTH, ASPECT_RATIO)
    }
}

impl Screen {
    /// The screen that a programme was made with.
    pub fn of(programme: Element<'_>) -> Result<Self> {
        let Some(screen) = programme.child("audioProgrammeReferenceScreen") else {
            return Ok(Self::default());
        };
        // A coordinate is an attribute, or in some files an element of its own.
        let find = |tag, name| {
            screen
                .all(tag)
                .find_map(|each| {
                    if each.attribute("coordinate") == Some(name) {
                        Some(each.value())
                    } else {
                        each.number(name).transpose()
                    }
                })
                .transpose()
        };
        let centre = |name, default| {
            Ok::<_, crate::Error>(find("screenCentrePosition", name)?.unwrap_or(default))
        };
        let ratio = screen.number("aspectRatio")?.unwrap_or(ASPECT_RATIO);
        let read = match find("screenWidth", "X")? {
            Some(width) => Self::around(
                [centre("X", 0.0)?, centre("Y", 1.0)?, centre("Z", 0.0)?],
                geometry::axes(0.0, 0.0),
                width / 2.0,
                ratio,
            ),
            None => Self::polar(
                [centre("azimuth", 0.0)?, centre("elevation", 0.0)?, 1.0],
                find("screenWidth", "azimuth")?.unwrap_or(WIDTH),
                ratio,
            ),
        };
        if read.0.iter().all(|[low, high]| low < high) {
            Ok(read)
        } else {
            Err(screen.fault("has no size, or reaches behind the listener"))
        }
    }

    fn polar(centre: [f64; 3], width: f64, ratio: f64) -> Self {
        Self::around(
            geometry::from_polar(centre),
            geometry::axes(centre[0], centre[1]),
            (width / 2.0).to_radians().tan(),
            ratio,
        )
    }

    fn around(centre: Vector, [right, _, up]: [Vector; 3], half_width: f64, ratio: f64) -> Self {
        let edge = |axis, distance| geometry::to_polar(sum(centre, scaled(axis, distance)));
        Self([
            [1.0, -1.0].map(|side| edge(right, side * half_width)[0]),
            [-1.0, 1.0].map(|side| edge(up, side * half_width / ratio)[1]),
        ])
    }

    /// Stretches a polar position so that this screen's edges fall on those in the room.
    pub fn scale(self, mut polar: [f64; 3]) -> [f64; 3] {
        for (axis, limit) in [(0, 180.0), (1, 90.0)] {
            let from = self.0[axis];
            let to = Self::default().0[axis];
            polar[axis] = interpolate(
                polar[axis],
                &[(-limit, -limit), (from[0], to[0]), (from[1], to[1]), (limit, limit)],
            );
        }
        polar
    }

    pub fn lock(mut polar: [f64; 3], edges: [Option<bool>; 2]) -> [f64; 3] {
        for (axis, edge) in edges.into_iter().enumerate() {
            polar[axis] =
                edge.map_or(polar[axis], |edge| Self::default().0[axis][usize::from(edge)]);
        }
        polar
    }
}
