//! The loudspeaker layouts of ITU-R BS.2051.

use std::fmt;
use std::str::FromStr;

use crate::base::text;
use crate::room::geometry::{self, Vector};
use crate::{Error, Result};

pub(crate) const MAX_SPEAKERS: usize = 24;

struct Definition {
    name: &'static str,
    /// The last byte of its pack's id in the common definitions.
    pack: u8,
    /// The labels of the loudspeakers in order, with spaces between.
    labels: &'static str,
}

const fn define(name: &'static str, pack: u8, labels: &'static str) -> Definition {
    Definition { name, pack, labels }
}

#[rustfmt::skip]
const LAYOUTS: [Definition; 10] = [
    define("0+2+0", 0x02, "M+030 M-030"),
    define("0+5+0", 0x03, "M+030 M-030 M+000 LFE1 M+110 M-110"),
    define("2+5+0", 0x04, "M+030 M-030 M+000 LFE1 M+110 M-110 U+030 U-030"),
    define("0+7+0", 0x0f, "M+030 M-030 M+000 LFE1 M+090 M-090 M+135 M-135"),
    define("4+5+0", 0x05, "M+030 M-030 M+000 LFE1 M+110 M-110 U+030 U-030 U+110 U-110"),
    define("4+5+1", 0x10, "M+030 M-030 M+000 LFE1 M+110 M-110 U+030 U-030 U+110 U-110 B+000"),
    define("4+7+0", 0x17, "M+030 M-030 M+000 LFE1 M+090 M-090 M+135 M-135 U+045 U-045 U+135 U-135"),
    define("3+7+0", 0x07, "M+000 M+030 M-030 U+045 U-045 M+090 M-090 M+135 M-135 UH+180 LFE1 LFE2"),
    define("4+9+0", 0x08, "M+030 M-030 M+000 LFE1 M+090 M-090 M+135 M-135 U+045 U-045 U+135 U-135 M+SC M-SC"),
    define("9+10+3", 0x09, "M+060 M-060 M+000 LFE1 M+135 M-135 M+030 M-030 M+180 LFE2 M+090 M-090 \
                      U+045 U-045 U+000 T+000 U+135 U-135 U+090 U-090 U+180 B+000 B+045 B-045"),
];

/// One of the ten layouts. It is parsed from, and displays as, a name like `4+5+0`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Layout(pub(crate) usize);

impl Layout {
    pub(crate) const STEREO: Self = Self(0);
    pub(crate) const SURROUND: Self = Self(1);
    pub(crate) const IMMERSIVE: Self = Self(4);
    pub(crate) const LARGEST: Self = Self(9);

    /// All layouts, from the smallest to the largest.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..LAYOUTS.len()).map(Self)
    }

    /// The labels of its loudspeakers, such as `M+030`, in the order of the standard.
    pub fn labels(self) -> impl Iterator<Item = &'static str> {
        LAYOUTS[self.0].labels.split(' ')
    }

    pub(crate) fn channels(self) -> usize {
        self.labels().count()
    }

    pub(crate) fn index_of(self, label: &str) -> Option<usize> {
        self.labels().position(|own| own == label)
    }

    /// The id of its pack in the common definitions.
    pub(crate) fn pack(self) -> String {
        format!("AP_000100{:02X}", LAYOUTS[self.0].pack)
    }

    pub(crate) fn speakers(self) -> impl Iterator<Item = Loudspeaker> {
        self.labels().enumerate().map(|(index, label)| Loudspeaker::new(index, label))
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names: Vec<_> = Self::all().map(|layout| (layout, LAYOUTS[layout.0].name)).collect();
        text::keyword(name, &names)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(LAYOUTS[self.0].name)
    }
}

/// A loudspeaker at its nominal position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Loudspeaker {
    /// Its channel.
    pub index: usize,
    pub is_lfe: bool,
    pub azimuth: f64,
    pub elevation: f64,
    /// Its place on the unit sphere.
    pub direction: Vector,
    /// Its place in the room.
    pub corner: Vector,
}

impl Loudspeaker {
    /// A label is a layer and an azimuth.
    pub fn new(index: usize, label: &str) -> Self {
        let place = label.replace("LFE1", "B+045").replace("LFE2", "B-045").replace("SC", "015");
        let (layer, azimuth) = place.split_at(place.find(['+', '-']).unwrap_or(0));
        let azimuth: f64 = azimuth.parse().unwrap_or_default();
        let (elevation, z) = match layer {
            "B" => (-30.0, -1.0),
            "U" => (30.0, 1.0),
            "UH" => (45.0, 1.0),
            "T" => (90.0, 1.0),
            _ => (0.0, 0.0),
        };
        let [left, y] = match azimuth.abs() as u8 {
            _ if layer == "T" => [0.0, 0.0],
            0 => [0.0, 1.0],
            15 => [0.5, 1.0],
            30 | 45 => [1.0, 1.0],
            60 => [1.0, 0.414214],
            90 => [1.0, 0.0],
            180 => [0.0, -1.0],
            _ => [1.0, -1.0],
        };
        let direction = geometry::direction(azimuth, elevation);
        let corner = [-left * azimuth.signum(), y, z];
        Self { index, is_lfe: label.starts_with("LFE"), azimuth, elevation, direction, corner }
    }
}
