//! Ancillary packets as metas on video buffers, one meta for each packet.
//!
//! They are `GstAncillaryMeta`s where the running GStreamer has them (1.24 and later), and
//! otherwise custom metas called `GstAudiometaAncillaryMeta` with the same fields.

mod native;
mod parts;

use self::parts::{Parts, field_code, field_from_code};
use super::custom::Custom;
use super::field::{Field, Fields};
use super::names;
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
        None => add_substitute(buffer, &parts),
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

static HEADER: [&Field; HEADER_WORDS] = [&names::DID, &names::SDID_WORD, &names::DATA_COUNT];

/// The words of the longest packet's data.
const MAX_DATA: usize = 255;

fn add_substitute(buffer: &mut gst::BufferRef, parts: &Parts<'_>) {
    let mut data = [[0; 2]; MAX_DATA];
    for (bytes, word) in data.iter_mut().zip(parts.data) {
        *bytes = word.to_le_bytes();
    }
    let data = glib::Bytes::from(data[..parts.data.len()].as_flattened());

    let mut all = Fields::new();
    let fields = &mut all;
    names::FIELD.set(fields, field_code(parts.position.field));
    names::IS_CHROMA.set(fields, parts.position.chroma);
    names::LINE.set(fields, i32::from(parts.position.line));
    names::OFFSET.set(fields, i32::from(parts.position.offset));
    for (name, word) in HEADER.into_iter().zip(parts.header) {
        name.set(fields, i32::from(word));
    }
    names::DATA.set(fields, &data);
    names::CHECKSUM.set(fields, i32::from(parts.checksum));
    SUBSTITUTE.add(buffer, all);
}

fn read_substitute(fields: &gst::StructureRef) -> Option<Packet> {
    let word = |name: &Field| name.get_int(fields).map(|word| word as u16);
    let (data, _) = names::DATA.get::<&glib::Bytes>(fields)?.as_chunks();
    let mut words = Vec::with_capacity(HEADER_WORDS + data.len() + 1);
    for name in HEADER {
        words.push(word(name)?);
    }
    words.extend(data.iter().map(|word| u16::from_le_bytes(*word)));
    words.push(word(&names::CHECKSUM)?);
    let position = Position {
        line: word(&names::LINE)?,
        offset: word(&names::OFFSET)?,
        chroma: names::IS_CHROMA.get(fields)?,
        field: field_from_code(names::FIELD.get_int(fields)?),
    };
    Packet::from_words(position, words)
}
