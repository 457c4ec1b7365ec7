//! The properties that say how and where packets are written.

use crate::Result;
use crate::carriage::st291::{Field, Packet};
use crate::carriage::st2020;
use crate::element::vanc::picture::Carriage;
use crate::error::ensure;
use crate::stream::DEFAULT_HOLD;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstAudiometaMethod")]
pub enum Method {
    #[default]
    #[enum_value(name = "ST 2020-2: whole frames behind a descriptor, in field 1", nick = "a")]
    A,
    #[enum_value(name = "ST 2020-3: a subframe to each field, as AS-11 and bmx use", nick = "b")]
    B,
}

impl From<Method> for st2020::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::A => Self::A,
            Method::B => Self::B,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub carriage: Carriage,
    pub method: Method,
    pub sdid: u32,
    pub line: u32,
    pub second_line: u32,
    pub first_line: u32,
    pub follow_timecode: bool,
    pub use_metas: bool,
    pub hold: u64,
    /// Whether `sdid` has been set, if only to its default.
    pub has_sdid: bool,
    /// The same for the method or a line.
    has_mapping: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            carriage: Carriage::Auto,
            method: Method::A,
            sdid: 1,
            line: 9,
            second_line: 0,
            first_line: 1,
            follow_timecode: true,
            use_metas: true,
            hold: DEFAULT_HOLD.as_nanos() as u64,
            has_sdid: false,
            has_mapping: false,
        }
    }
}

impl Settings {
    pub fn note_given(&mut self, property: &str) {
        self.has_sdid |= property == "sdid";
        self.has_mapping |= ["method", "line", "second-line"].contains(&property);
    }

    /// Whether the user has said where packets go. If not, overrides leave them where they are.
    pub fn is_placed(&self) -> bool {
        self.has_sdid
            || self.has_mapping
            || matches!(self.carriage, Carriage::Meta | Carriage::Raster)
    }

    /// Whether ours take the place of `packet`.
    pub fn replaces(&self, packet: &Packet) -> bool {
        packet.did() == st2020::DID && u32::from(packet.sdid()) == self.sdid
    }

    /// Gives our packets their lines and fields. Interlaced video has a `field_offset`.
    pub fn position(&self, packets: &mut [Packet], field_offset: Option<u16>) -> Result<()> {
        let line = self.line as u16;
        let second_line = self.second_line as u16;
        let is_in_field_1 = field_offset.is_none_or(|offset| line <= offset);
        ensure!(
            is_in_field_1,
            Unsupported,
            "line {line} is in field 2, and frames start in field 1"
        );
        for Packet { position, .. } in packets {
            position.line = match position.field {
                Field::Second if second_line != 0 => second_line,
                Field::Second => line + field_offset.unwrap_or(0),
                _ => line,
            };
            position.field = match field_offset {
                None => Field::Unspecified,
                Some(offset) if position.line > offset => Field::Second,
                Some(_) => Field::First,
            };
        }
        Ok(())
    }
}
