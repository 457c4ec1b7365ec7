//! Ancillary packets as metas on video buffers, one meta for each packet.
//!
//! They are `GstAncillaryMeta`s where the running GStreamer has them (1.24 and later), and
//! otherwise custom metas called `GstAudiometaAncillaryMeta` with the same fields.

mod native;
mod parts;

use self::parts::{Parts, field_code, field_from_code};
use super::custom::Custom;
use crate::carriage::st291::{HEADER_WORDS, Packet, Position};

static SUBSTITUTE: Custom = Custom::new("GstAudiometaAncillaryMeta");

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
    let (data, _) = fields.get::<&glib::Bytes>("data").ok()?.as_chunks();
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
