//! Beds, objects and presentations: what is sent in every frame.

use super::entry::{self, Entry};
use crate::Result;
use crate::base::bits::{Code, Syntax};
use crate::format::Language;
use crate::format::pmd::{Gain, ObjectClass, Position, Size, Speaker, SpeakerConfig};

/// Channels for fixed speakers (5.4).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Bed {
    /// `audio_element_id`, from 1 to 4095.
    pub id: u16,
    /// The layout.
    pub config: SpeakerConfig,
    /// `source_abd_id`: the bed that this one is derived from.
    pub source_bed: Option<u16>,
    /// What is mixed into each speaker.
    pub routes: Vec<Route>,
}

/// One source of one speaker of a bed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route {
    /// The speaker.
    pub target: Speaker,
    /// The audio channel, from 1. In a derived bed, a place in [`Bed::speakers`] of its source.
    pub source: u8,
    /// The gain.
    pub gain: Gain,
}

impl Bed {
    /// The speakers that something is routed to, in the order of their codes.
    pub fn speakers(&self) -> Vec<Speaker> {
        let mut speakers: Vec<_> = self.routes.iter().map(|route| route.target).collect();
        speakers.sort();
        speakers.dedup();
        speakers
    }
}

impl Entry for Bed {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_element_id", 12, &mut self.id)?;
        s.field("speaker_config", 5, &mut self.config)?;
        s.optional_field("type", "source_abd_id", 12, &mut self.source_bed)?;
        let end = Route { target: Speaker::from_code(0), source: 0, gain: Gain::MUTED };
        s.entries_until(
            "channels",
            &mut self.routes,
            (end, |route| route.target.code() == 0),
            |s, route| {
                s.field("target", 6, &mut route.target)?;
                s.field("source", 8, &mut route.source)?;
                s.field("source_gain", 6, &mut route.gain)
            },
        )
    }
}

/// One channel with a position (5.5).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Object {
    /// `audio_element_id`, from 1 to 4095.
    pub id: u16,
    /// What it carries.
    pub class: ObjectClass,
    /// `dynamic_update`: whether it may move.
    pub is_dynamic: bool,
    /// Where it is at the start of the frame.
    pub position: Position,
    /// Its spread.
    pub size: Size,
    /// Whether it also spreads vertically.
    pub size_3d: bool,
    /// Whether it is mirrored left to right, each copy 3 dB down.
    pub diverge: bool,
    /// The audio channel, from 1.
    pub source: u8,
    /// The gain.
    pub gain: Gain,
}

impl Entry for Object {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_element_id", 12, &mut self.id)?;
        s.field("class", 4, &mut self.class)?;
        s.flag("dynamic_update", &mut self.is_dynamic)?;
        self.position.syntax(s)?;
        s.field("size", 5, &mut self.size)?;
        s.flag("size_3d", &mut self.size_3d)?;
        s.flag("diverge", &mut self.diverge)?;
        s.field("source", 8, &mut self.source)?;
        s.field("source_gain", 6, &mut self.gain)
    }
}

/// The elements that a listener hears together (5.1).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Presentation {
    /// `audio_presentation_id`, from 1 to 511.
    pub id: u16,
    /// The layout it is meant for.
    pub config: SpeakerConfig,
    /// Its language.
    pub language: Language,
    /// The ids of its beds and objects.
    pub elements: Vec<u16>,
}

impl Entry for Presentation {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_presentation_id", 9, &mut self.id)?;
        s.field("speaker_config", 5, &mut self.config)?;
        entry::language(s, &mut self.language)?;
        s.codes_until_zero("audio_element_id", 12, &mut self.elements)
    }
}

/// How an element is rendered for headphones (5.6).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Headphone {
    /// The element.
    pub element: u16,
    /// Whether it stays in place when the head turns.
    pub head_tracking: bool,
    /// Reverberation, from 0 to 127.
    pub render_mode: u8,
    /// For a bed, and only for one, the speakers to process: see [`Speaker::in_mask`].
    pub channel_mask: Option<u16>,
}

impl Entry for Headphone {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_element_id", 12, &mut self.element)?;
        s.flag("head_tracking_enabled", &mut self.head_tracking)?;
        s.field("render_mode", 7, &mut self.render_mode)?;
        if let Some(mask) = &mut self.channel_mask {
            s.field("channel_mask", 16, mask)?;
        }
        Ok(())
    }
}

/// An object's position from some time in the frame on (5.7).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Update {
    /// `sample_time`, from 0 to 63, in units of [`Self::STEP`] samples.
    pub time: u8,
    /// The object.
    pub object: u16,
    /// Its new position.
    pub position: Position,
}

impl Update {
    /// The samples in one unit of time.
    pub const STEP: u32 = 32;

    /// The samples since the start of the frame.
    pub fn sample(self) -> u32 {
        u32::from(self.time) * Self::STEP
    }
}

impl Entry for Update {
    fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        s.field("audio_element_id", 12, &mut self.object)?;
        self.position.syntax(s)
    }
}
