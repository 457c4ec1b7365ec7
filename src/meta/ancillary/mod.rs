//! Ancillary packets as metas on video buffers, one meta for each packet.
//!
//! They are `GstAncillaryMeta`s where the running GStreamer has them (1.24 and later), and
//! otherwise custom metas called `GstAudiometaAncillaryMeta` with the same fields.

mod native;

use super::custom::Custom;
use crate::carriage::st291::{Field, HEADER_WORDS, Packet, Position};

static SUBSTITUTE: Custom = Custom::new("GstAudiometaAncillaryMeta");

/// The values of `GstAncillaryMetaField`.
const FIELDS: [(Field, i32); 3] =
    [(Field::Unspecified, 0x00), (Field::First, 0x10), (Field::Second, 0x11)];

/// Whether the running GStreamer has `GstAncillaryMeta`.
pub fn is_native() -> bool {
    native::Api::get().is_some()
}

/// The packets on `buffer`, in the order they were added.
pub fn packets(buffer: &gst::BufferRef) -> Vec<Packet> {
    match native::Api::get() {
        Some(api) => api.packets(buffer),
        None => SUBSTITUTE.all(buffer, read_substitute).collect(),
    }
}

/// Adds a packet, unless it was cut short.
pub fn add(buffer: &mut gst::BufferRef, packet: &Packet) {
    let Some(parts) = Parts::of(packet) else { return };
    match native::Api::get() {
        Some(api) => api.add(buffer, &parts),
        None => SUBSTITUTE.add(buffer, |fields| write_substitute(fields, &parts)),
    }
}

/// Removes the packets that `is_removed` picks.
pub fn remove(buffer: &mut gst::BufferRef, is_removed: impl Fn(&Packet) -> bool) {
    match native::Api::get() {
        Some(api) => api.remove(buffer, is_removed),
        None => SUBSTITUTE
            .remove(buffer, |fields| read_substitute(fields).is_some_and(|p| is_removed(&p))),
    }
}

pub(crate) fn register() {
    if !is_native() {
        SUBSTITUTE.register();
    }
}

/// A packet divided as the metas hold it.
struct Parts<'a> {
    position: Position,
    header: [u16; HEADER_WORDS],
    data: &'a [u16],
    checksum: u16,
}

impl<'a> Parts<'a> {
    fn of(packet: &'a Packet) -> Option<Self> {
        let (&header, rest) = packet.words().split_first_chunk().filter(|_| packet.is_whole())?;
        let (&checksum, data) = rest.split_last()?;
        Some(Self { position: packet.position, header, data, checksum })
    }

    fn join(&self) -> Option<Packet> {
        Packet::from_words(self.position, [&self.header, self.data, &[self.checksum]].concat())
    }
}

fn field_code(field: Field) -> i32 {
    FIELDS.iter().find(|row| row.0 == field).map_or(0, |row| row.1)
}

fn field_from_code(code: i32) -> Field {
    FIELDS.iter().find(|row| row.1 == code).map_or(Field::Unspecified, |row| row.0)
}

const HEADER_NAMES: [&str; HEADER_WORDS] = ["did", "sdid-block-number", "data-count"];

fn write_substitute(fields: &mut gst::StructureRef, parts: &Parts<'_>) {
    fields.set("field", field_code(parts.position.field));
    fields.set("c-not-y-channel", parts.position.chroma);
    fields.set("line", i32::from(parts.position.line));
    fields.set("offset", i32::from(parts.position.offset));
    for (name, word) in HEADER_NAMES.into_iter().zip(parts.header) {
        fields.set(name, i32::from(word));
    }
    let data: Vec<_> = parts.data.iter().map(|word| word.to_le_bytes()).collect();
    fields.set("data", glib::Bytes::from(data.as_flattened()));
    fields.set("checksum", i32::from(parts.checksum));
}

fn read_substitute(fields: &gst::StructureRef) -> Option<Packet> {
    let word = |name| fields.get::<i32>(name).ok().map(|word| word as u16);
    let data = fields.get::<&glib::Bytes>("data").ok()?.as_chunks().0;
    let data: Vec<_> = data.iter().map(|word| u16::from_le_bytes(*word)).collect();
    let [did, sdid, count] = HEADER_NAMES.map(word);
    let position = Position {
        line: word("line")?,
        offset: word("offset")?,
        chroma: fields.get("c-not-y-channel").ok()?,
        field: field_from_code(fields.get("field").ok()?),
    };
    Parts { position, header: [did?, sdid?, count?], data: &data, checksum: word("checksum")? }
        .join()
}
