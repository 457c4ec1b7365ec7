//! The point source panner (BS.2127, 6.1). A direction is shared among the corners of the face of
//! the loudspeakers' convex hull that it passes through.

use std::collections::BTreeSet;

use super::Gains;
use crate::room::geometry::{Vector, cross, difference, direction, dot, length, scaled, sum};
use crate::room::{Layout, Loudspeaker};

const TOLERANCE: f64 = 1e-9;

/// Faces whose nearness differs by less than this may both hold a direction, on their common edge.
const NEARNESS_TIE: f64 = 1e-3;

/// A real or a virtual loudspeaker, and the real ones that play for it.
#[derive(Clone, Copy)]
struct Vertex {
    at: Vector,
    feeds: Gains,
}

struct Face {
    /// Three or four vertices, in order around it.
    corners: Vec<usize>,
    /// Its normal, scaled so that the product with a direction is 1 over the distance to its plane.
    nearness: Vector,
}

impl Face {
    fn new(corners: Vec<usize>, vertices: &[Vertex]) -> Self {
        let [a, b, c] = [0, 1, 2].map(|corner| vertices[corners[corner]].at);
        let normal = cross(difference(b, a), difference(c, a));
        Self { corners, nearness: scaled(normal, dot(normal, a).recip()) }
    }
}

pub(super) struct PointPanner {
    vertices: Vec<Vertex>,
    faces: Vec<Face>,
    is_stereo: bool,
}

impl PointPanner {
    pub fn new(layout: Layout) -> Self {
        let is_stereo = layout == Layout::STEREO;
        let layout = if is_stereo { Layout::SURROUND } else { layout };
        let speakers: Vec<_> = layout.speakers().filter(|speaker| !speaker.is_lfe).collect();
        let real = speakers
            .iter()
            .map(|speaker| Vertex { at: speaker.direction, feeds: Gains::only(speaker.index) });
        let mut vertices: Vec<_> = real
            .chain([-30.0, 30.0].into_iter().flat_map(|layer| fill_layer(&speakers, layer)))
            .collect();
        let first_pole = vertices.len();
        let has_top = speakers.iter().any(|speaker| speaker.elevation > 30.0);
        let poles = &[-1.0, 1.0][..2 - usize::from(has_top)];
        vertices
            .extend(poles.iter().map(|&z| Vertex { at: [0.0, 0.0, z], feeds: Gains::default() }));
        let faces = hull(&vertices.iter().map(|vertex| vertex.at).collect::<Vec<_>>());
        for pole in first_pole..vertices.len() {
            let ring: BTreeSet<_> = faces
                .iter()
                .filter(|face| face.contains(&pole))
                .flatten()
                .filter(|&&each| each != pole)
                .collect();
            let feeds: Gains = ring.iter().map(|&&each| vertices[each].feeds).sum();
            vertices[pole].feeds = feeds * (ring.len() as f64).sqrt().recip();
        }
        let faces = faces.into_iter().map(|corners| Face::new(corners, &vertices)).collect();
        Self { vertices, faces, is_stereo }
    }

    pub fn pan(&self, target: Vector) -> Gains {
        let target = if length(target) > 1e-12 {
            scaled(target, length(target).recip())
        } else {
            [0.0, 1.0, 0.0]
        };
        let at = |index: usize| self.vertices[index].at;
        // A direction leaves a convex hull through the face whose plane it meets first.
        let nearness = |face: &Face| dot(face.nearness, target);
        let nearest = self.faces.iter().map(nearness).fold(0.0, f64::max);
        let mut candidates =
            self.faces.iter().filter(|face| nearness(face) > nearest - NEARNESS_TIE);
        let found = candidates.find_map(|Face { corners: face, .. }| {
            let shares = match face[..] {
                [a, b, c] => in_triangle([a, b, c].map(at), target)?,
                [a, b, c, d] => in_quadrilateral([a, b, c, d].map(at), target)?,
                _ => return None,
            };
            Some(
                face.iter()
                    .zip(shares)
                    .map(|(&index, share)| self.vertices[index].feeds * share)
                    .sum::<Gains>(),
            )
        });
        let gains = found.unwrap_or_default().normalised();
        if self.is_stereo { fold_to_stereo(gains) } else { gains }
    }
}

/// Virtual loudspeakers above or below those at ear height, where that layer has none near.
fn fill_layer(speakers: &[Loudspeaker], elevation: f64) -> impl Iterator<Item = Vertex> {
    let layer = speakers
        .iter()
        .filter(|speaker| (10.0..=70.0).contains(&(speaker.elevation * elevation.signum())));
    let covered = layer.map(|speaker| speaker.azimuth.abs() + 40.0).fold(0.0, f64::max);
    let uncovered = speakers
        .iter()
        .filter(move |speaker| speaker.elevation == 0.0 && speaker.azimuth.abs() >= covered);
    uncovered.map(move |speaker| Vertex {
        at: direction(speaker.azimuth, elevation),
        feeds: Gains::only(speaker.index),
    })
}

/// With some thirty points, trying every plane through three is quick enough.
fn hull(points: &[Vector]) -> Vec<Vec<usize>> {
    let triples =
        (0..points.len()).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
    let faces = triples.filter_map(|triple| {
        let [a, b, c] = triple.map(|index| points[index]);
        let normal = cross(difference(b, a), difference(c, a));
        let outward = scaled(normal, dot(normal, a).signum() / length(normal));
        let height = |index: usize| dot(outward, difference(points[index], a));
        (0..points.len())
            .all(|index| height(index) < 1e-6)
            .then(|| (0..points.len()).filter(|&index| height(index) > -1e-6).collect())
    });
    let in_order = |mut face: Vec<usize>| {
        let middle = face.iter().map(|&index| points[index]).fold([0.0; 3], sum);
        let across = cross(middle, points[face[0]]);
        let bearing = |&index: &usize| {
            dot(points[index], across).atan2(dot(points[index], cross(middle, across)))
        };
        face.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
        face
    };
    faces.collect::<BTreeSet<_>>().into_iter().map(in_order).collect()
}

fn in_triangle([a, b, c]: [Vector; 3], target: Vector) -> Option<[f64; 4]> {
    let volume = dot(a, cross(b, c));
    let shares = [cross(b, c), cross(c, a), cross(a, b), [0.0; 3]]
        .map(|normal| dot(normal, target) / volume);
    shares.iter().all(|&share| share > -TOLERANCE).then(|| shares.map(|share| share.max(0.0)))
}

/// The bilinear shares that put the source in the direction of `target`.
fn in_quadrilateral(corners @ [a, b, c, d]: [Vector; 4], target: Vector) -> Option<[f64; 4]> {
    let x = way_across(corners, target)?;
    let y = way_across([b, c, d, a], target)?;
    let shares = [(1.0 - x) * (1.0 - y), x * (1.0 - y), x * y, (1.0 - x) * y];
    let towards: f64 =
        corners.iter().zip(shares).map(|(&corner, share)| share * dot(corner, target)).sum();
    (towards > 0.0).then_some(shares)
}

/// How far along both `a` to `b` and `d` to `c` the plane through `target` cuts them.
fn way_across([a, b, c, d]: [Vector; 4], target: Vector) -> Option<f64> {
    let near = difference(b, a);
    let far = difference(c, d);
    let [square, linear, constant] =
        [cross(near, far), sum(cross(a, far), cross(near, d)), cross(a, d)]
            .map(|term| dot(term, target));
    // This form stays exact when parallel sides make the equation linear.
    let half =
        -0.5 * (linear + (linear * linear - 4.0 * square * constant).sqrt().copysign(linear));
    let root = [constant / half, half / square]
        .into_iter()
        .find(|root| (-TOLERANCE..1.0 + TOLERANCE).contains(root))?;
    Some(root.clamp(0.0, 1.0))
}

/// Folds the gains of 0+5+0 to stereo, with sound from behind 3 dB down.
fn fold_to_stereo(Gains([left, right, centre, _, left_rear, right_rear, ..]): Gains) -> Gains {
    let side = |front: f64, rear: f64| front + centre / 3f64.sqrt() + rear / 2f64.sqrt();
    let front = left.max(right).max(centre);
    let rear = left_rear.max(right_rear);
    let folded = Gains::only(0) * side(left, left_rear) + Gains::only(1) * side(right, right_rear);
    folded.normalised() * 0.5f64.powf(0.5 * rear / (front + rear))
}
