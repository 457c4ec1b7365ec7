//! The parameters of a block of type Objects, with their defaults.

use super::{Element, Time};
use crate::Result;

/// Where something is. Azimuth is positive to the left, X to the right, Y to the front and Z up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Position {
    /// Azimuth and elevation in degrees, and distance.
    Polar([f64; 3]),
    /// X, Y and Z, from -1 to 1 within the room.
    Cartesian([f64; 3]),
}

pub(super) const POLAR: [&str; 3] = ["azimuth", "elevation", "distance"];
pub(super) const CARTESIAN: [&str; 3] = ["X", "Y", "Z"];

impl Position {
    /// The position that the `position` children of `block` give, leaving out bounds.
    pub fn of(block: Element<'_>) -> Result<Self> {
        Self::of_bound(block, "position", None, None)
    }

    /// The values that `tag` children give for a `bound`. What is not given is from `default`.
    pub(crate) fn of_bound<'a>(
        block: Element<'a>,
        tag: &'a str,
        bound: Option<&str>,
        default: Option<[f64; 3]>,
    ) -> Result<Self> {
        let is_cartesian = block
            .all(tag)
            .any(|each| each.attribute("coordinate").is_some_and(|name| CARTESIAN.contains(&name)));
        let mut values = default
            .map_or([None, None, Some(if is_cartesian { 0.0 } else { 1.0 })], |values| {
                values.map(Some)
            });
        for each in block.all(tag).filter(|each| each.attribute("bound") == bound) {
            let axis = (if is_cartesian { CARTESIAN } else { POLAR })
                .iter()
                .position(|&name| each.attribute("coordinate") == Some(name));
            values[axis.ok_or_else(|| {
                each.fault("the coordinate is unknown, or of the other system")
            })?] = Some(each.value()?);
        }
        let [Some(a), Some(b), Some(c)] = values else {
            return Err(block.fault("the position lacks a coordinate"));
        };
        Ok(if is_cartesian { Self::Cartesian([a, b, c]) } else { Self::Polar([a, b, c]) })
    }

    /// The same place in the room, by the conversion of BS.2127.
    pub(crate) fn in_room(self) -> [f64; 3] {
        match self {
            Self::Polar(polar) => crate::room::geometry::room::from_polar(polar),
            Self::Cartesian(at) => at,
        }
    }

    /// Moved by an object's `positionOffset`, which may be in the other system.
    pub(crate) fn offset_by(self, offset: Option<Self>) -> Self {
        use crate::room::geometry::{room, sum};
        match (self, offset) {
            (_, None) => self,
            (Self::Polar(own), Some(Self::Polar(by))) => Self::Polar(sum(own, by)),
            (Self::Cartesian(own), Some(Self::Cartesian(by))) => Self::Cartesian(sum(own, by)),
            (Self::Polar(_), Some(Self::Cartesian(by))) => {
                Self::Polar(room::to_polar(sum(self.in_room(), by)))
            }
            (Self::Cartesian(own), Some(Self::Polar(by))) => {
                Self::Cartesian(room::from_polar(sum(room::to_polar(own), by)))
            }
        }
    }

    /// The three values.
    pub fn values(self) -> [f64; 3] {
        let (Self::Polar(values) | Self::Cartesian(values)) = self;
        values
    }
}

/// `objectDivergence`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Divergence {
    /// From 0, one source, to 1, two at the sides.
    pub value: f64,
    /// How far the side sources are, in degrees.
    pub azimuth_range: Option<f64>,
    /// How far the side sources are along X.
    pub position_range: Option<f64>,
}

/// Loudspeakers that are not to be used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Zone {
    /// The least and the most azimuth, and the same of elevation.
    Polar([[f64; 2]; 2]),
    /// The least and the most of X, of Y and of Z.
    Cartesian([[f64; 2]; 3]),
}

/// One block of an object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ObjectBlock {
    /// Where it is.
    pub position: Position,
    /// `cartesian`: whether the extent is in the room's units, and it is panned in those.
    pub is_cartesian: bool,
    /// Width, height and depth.
    pub extent: [f64; 3],
    /// The linear gain.
    pub gain: f64,
    /// From 0 to 1.
    pub diffuse: f64,
    /// With `channelLock`, the distance within which it snaps to a loudspeaker.
    pub channel_lock: Option<f64>,
    /// Its split into side sources.
    pub divergence: Divergence,
    /// The zones that are excluded.
    pub zones: Vec<Zone>,
    /// `screenRef`.
    pub follows_screen: bool,
    /// `screenEdgeLock`, horizontally and vertically: true is left or top.
    pub edge_lock: [Option<bool>; 2],
    /// With `jumpPosition`, how long the move takes. Otherwise it takes the whole block.
    pub jump: Option<Time>,
}

impl ObjectBlock {
    /// A point at `position`.
    pub fn at(position: Position) -> Self {
        Self {
            position,
            is_cartesian: matches!(position, Position::Cartesian(_)),
            extent: [0.0; 3],
            gain: 1.0,
            diffuse: 0.0,
            channel_lock: None,
            divergence: Divergence::default(),
            zones: Vec::new(),
            follows_screen: false,
            edge_lock: [None; 2],
            jump: None,
        }
    }

    /// Makes it a pair at equal power, here and mirrored from left to right.
    pub(crate) fn mirror(&mut self) {
        let [x, y, z] = self.position.in_room();
        self.position = Position::Cartesian([0.0, y, z]);
        self.divergence =
            Divergence { value: 1.0, azimuth_range: None, position_range: Some(x.abs()) };
    }

    /// Reads an `audioBlockFormat`.
    pub fn of(block: Element<'_>) -> Result<Self> {
        let mut read = Self {
            is_cartesian: false,
            edge_lock: edge_lock(block),
            ..Self::at(Position::of(block)?)
        };
        for child in block.children() {
            match child.tag() {
                "cartesian" => read.is_cartesian = child.is_set(),
                "width" => read.extent[0] = child.value()?,
                "height" => read.extent[1] = child.value()?,
                "depth" => read.extent[2] = child.value()?,
                "gain" => read.gain = child.gain_in(child.text())?,
                "diffuse" => read.diffuse = child.value()?,
                "screenRef" => read.follows_screen = child.is_set(),
                "channelLock" if child.is_set() => {
                    read.channel_lock = Some(child.number("maxDistance")?.unwrap_or(f64::INFINITY))
                }
                "jumpPosition" if child.is_set() => {
                    read.jump = Some(interpolation_length(child)?.unwrap_or_default())
                }
                "zoneExclusion" => {
                    read.zones = child.all("zone").map(zone).collect::<Result<_>>()?
                }
                "objectDivergence" => {
                    let [azimuth_range, position_range] =
                        [child.number("azimuthRange")?, child.number("positionRange")?];
                    read.divergence =
                        Divergence { value: child.value()?, azimuth_range, position_range };
                }
                _ => {}
            }
        }
        if block
            .document
            .root()
            .attribute("version")
            .is_some_and(|version| version > super::profile::VERSION)
        {
            // The first edition's default is 45.
            read.divergence.azimuth_range.get_or_insert(0.0);
        }
        Ok(read)
    }
}

/// How long a jump takes. It is written in seconds, and in later editions may be a time.
pub(super) fn interpolation_length(jump: Element<'_>) -> Result<Option<Time>> {
    jump.number("interpolationLength")
        .map(|seconds| seconds.map(Time::of_seconds))
        .or_else(|_| jump.time("interpolationLength"))
}

pub(crate) fn edge_lock(block: Element<'_>) -> [Option<bool>; 2] {
    let edges = block.all("position").filter_map(|position| position.attribute("screenEdgeLock"));
    [["left", "right"], ["top", "bottom"]]
        .map(|pair| edges.clone().find(|edge| pair.contains(edge)).map(|edge| edge == pair[0]))
}

fn zone(zone: Element<'_>) -> Result<Zone> {
    let bound = |name: String| {
        zone.number(&name)?.ok_or_else(|| zone.fault(format_args!("{name} is missing")))
    };
    let range = |axis: &str| {
        Ok::<_, crate::Error>([bound(format!("min{axis}"))?, bound(format!("max{axis}"))?])
    };
    Ok(match zone.attribute("minX") {
        Some(_) => Zone::Cartesian([range("X")?, range("Y")?, range("Z")?]),
        None => Zone::Polar([range("Azimuth")?, range("Elevation")?]),
    })
}
