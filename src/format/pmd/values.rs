//! Layouts, positions and gains (5.4.3 and 5.5.3).

use crate::Result;
use crate::base::bits::{Code, Syntax, coded_enum, coded_newtype};
use crate::format::ac3::Decibels;

coded_enum! {
    /// `speaker_config` (table 3).
    pub enum SpeakerConfig {
        0 => Stereo "2.0",
        1 => ThreeFront "3.0",
        2 => Surround51 "5.1",
        3 => Surround512 "5.1.2",
        4 => Surround514 "5.1.4",
        5 => Surround714 "7.1.4",
        6 => Surround916 "9.1.6",
        29 => PortableSpeaker "Portable Speaker",
        30 => PortableHeadphone "Portable Headphone",
        31 => NotIndicated "Not Indicated",
    }
}

impl SpeakerConfig {
    /// The smallest layout that has all of `speakers`.
    pub(crate) fn holding(speakers: impl Iterator<Item = Speaker> + Clone) -> Self {
        let holds = |config: &Self| {
            speakers.clone().all(|speaker| config.speakers().any(|own| own == speaker))
        };
        Self::NAMES.iter().map(|(config, _)| *config).find(holds).unwrap_or(Self::NotIndicated)
    }

    /// The speakers in the order of their codes, or none if the layout is not known.
    pub fn speakers(self) -> impl Iterator<Item = Speaker> {
        // A bit for each speaker, from the lowest in the order of their codes.
        let mask = match self {
            Self::Stereo | Self::PortableSpeaker | Self::PortableHeadphone => 0x0003,
            Self::ThreeFront => 0x0007,
            Self::Surround51 => 0x003f,
            Self::Surround512 => 0x0c3f,
            Self::Surround514 => 0x333f,
            Self::Surround714 => 0x33ff,
            Self::Surround916 => 0xffff,
            Self::NotIndicated | Self::Reserved(_) => 0,
        };
        Speaker::in_mask(mask)
    }
}

coded_enum! {
    /// `target` (table 5).
    pub enum Speaker {
        1 => Left "Left",
        2 => Right "Right",
        3 => Center "Center",
        4 => Lfe "LFE",
        5 => LeftSurround "Left Surround",
        6 => RightSurround "Right Surround",
        7 => LeftRearSurround "Left Rear Surround",
        8 => RightRearSurround "Right Rear Surround",
        9 => LeftTopFront "Left Top Front",
        10 => RightTopFront "Right Top Front",
        11 => LeftTopMiddle "Left Top Middle",
        12 => RightTopMiddle "Right Top Middle",
        13 => LeftTopRear "Left Top Rear",
        14 => RightTopRear "Right Top Rear",
        15 => LeftFrontWide "Left Front Wide",
        16 => RightFrontWide "Right Front Wide",
    }
}

impl Speaker {
    /// The speakers whose bits are set, where bit 0 is Left (5.6.3).
    pub fn in_mask(mask: u16) -> impl Iterator<Item = Self> {
        (0..16).filter(move |bit| mask >> bit & 1 == 1).map(|bit| Self::from_code(bit + 1))
    }
}

coded_enum! {
    /// `class` (table 7).
    pub enum ObjectClass {
        0 => Dialog "Dialog",
        1 => Description "VDS",
        2 => VoiceOver "Voice Over",
        3 => Generic "Generic",
        4 => SpokenSubtitle "Spoken Subtitle",
        5 => EmergencyAlert "Emergency Alert",
        6 => EmergencyInformation "Emergency Information",
    }
}

/// `source_gain`: muted, or -25 to +6 dB in half steps (table 6).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gain(u8);

impl Gain {
    /// 0 dB.
    pub const UNITY: Self = Self(0x33);
    /// Silence.
    pub const MUTED: Self = Self(0);

    /// The nearest code, unless the gain is outside the range.
    pub fn from_db(gain: Decibels) -> Option<Self> {
        let code = (2.0 * gain.0).round() + f64::from(Self::UNITY.0);
        if gain == Decibels::MUTED {
            Some(Self::MUTED)
        } else {
            (1.0..=63.0).contains(&code).then_some(Self(code as u8))
        }
    }

    /// The gain.
    pub fn db(self) -> Decibels {
        match self {
            Self::MUTED => Decibels::MUTED,
            _ => Decibels((f64::from(self.0) - f64::from(Self::UNITY.0)) / 2.0),
        }
    }
}

impl Default for Gain {
    fn default() -> Self {
        Self::UNITY
    }
}

/// One axis of the room. Codes 1 to 1023 span -1 to +1 in 1022 steps, not the 1023 of the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Coordinate(u16);

impl Coordinate {
    /// The nearest code within the room.
    pub fn new(value: f64) -> Self {
        Self((512 + (511.0 * value.clamp(-1.0, 1.0)).round() as i16) as u16)
    }

    /// From -1 to +1. The reserved code 0 is taken as -1.
    pub fn value(self) -> f64 {
        (f64::from(self.0.max(1)) - 512.0) / 511.0
    }
}

impl Default for Coordinate {
    fn default() -> Self {
        Self(512)
    }
}

/// A point in the room, on the axes of Cartesian ADM.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Position {
    /// From left to right.
    pub x: Coordinate,
    /// From back to front.
    pub y: Coordinate,
    /// From floor to ceiling, with 0 at the ears.
    pub z: Coordinate,
}

impl Position {
    /// The nearest position to `[x, y, z]`.
    pub fn new(values: [f64; 3]) -> Self {
        let [x, y, z] = values.map(Coordinate::new);
        Self { x, y, z }
    }

    /// `[x, y, z]`.
    pub fn values(self) -> [f64; 3] {
        [self.x, self.y, self.z].map(Coordinate::value)
    }

    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("x_pos", 10, &mut self.x)?;
        s.field("y_pos", 10, &mut self.y)?;
        s.field("z_pos", 10, &mut self.z)
    }
}

/// `size`: from a point to the whole room in 31 steps (table 12).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Size(u8);

impl Size {
    /// The nearest code to a value from 0 to 1.
    pub fn new(value: f64) -> Self {
        Self((31.0 * value.clamp(0.0, 1.0)).round() as u8)
    }

    /// From 0 to 1.
    pub fn value(self) -> f64 {
        f64::from(self.0) / 31.0
    }
}

coded_newtype!(Gain, Coordinate, Size);
