//! A packet as both kinds of meta hold it.

use crate::carriage::st291::{Field, HEADER_WORDS, Packet, Position};

/// The values of `GstAncillaryMetaField`.
const PROGRESSIVE: i32 = 0x00;
const FIRST_FIELD: i32 = 0x10;
const SECOND_FIELD: i32 = 0x11;

/// A packet divided as the metas hold it.
pub struct Parts<'a> {
    pub position: Position,
    pub header: [u16; HEADER_WORDS],
    pub data: &'a [u16],
    pub checksum: u16,
}

impl<'a> Parts<'a> {
    pub fn of(packet: &'a Packet) -> Option<Self> {
        let (&header, rest) = packet.words().split_first_chunk().filter(|_| packet.is_whole())?;
        let (&checksum, data) = rest.split_last()?;
        Some(Self { position: packet.position, header, data, checksum })
    }

    pub fn join(&self) -> Option<Packet> {
        Packet::from_words(self.position, [&self.header, self.data, &[self.checksum]].concat())
    }
}

pub fn field_code(field: Field) -> i32 {
    match field {
        Field::Unspecified => PROGRESSIVE,
        Field::First => FIRST_FIELD,
        Field::Second => SECOND_FIELD,
    }
}

pub fn field_from_code(code: i32) -> Field {
    match code {
        FIRST_FIELD => Field::First,
        SECOND_FIELD => Field::Second,
        _ => Field::Unspecified,
    }
}
