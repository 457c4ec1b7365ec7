//! A file's tags, as `wavparse` gives them.

use crate::carriage::wave::Format;

/// The chunks of a `LIST` of the type `INFO` that are text, and their tags.
const TEXTS: [(&[u8; 4], &str); 13] = [
    (b"IAAR", "album-artist"),
    (b"IARL", "location"),
    (b"IART", "artist"),
    (b"ICMT", "comment"),
    (b"ICOP", "copyright"),
    (b"IGNR", "genre"),
    (b"IKEY", "keywords"),
    (b"INAM", "title"),
    (b"IPRD", "album"),
    (b"ISBJ", "album-artist"),
    (b"ISFT", "encoder"),
    (b"ISRC", "isrc"),
    (b"ITCH", "encoded-by"),
];

/// `other_chunks` are whole chunks with their headers.
pub fn tags_of(format: Format, other_chunks: &[u8]) -> gst::TagList {
    let mut list = gst::TagList::new();
    let tags = list.make_mut();
    let mode = gst::TagMergeMode::Append;
    let bits = 8 * format.sample_bytes;
    let kind = if format.is_float { "IEEE float" } else { "PCM" };
    tags.add::<gst::tags::ContainerFormat>(&"WAV", mode);
    tags.add::<gst::tags::AudioCodec>(&&*format!("Uncompressed {bits}-bit {kind} audio"), mode);
    if let Some(bitrate) = format.rate.checked_mul((bits * format.channels) as u32) {
        tags.add::<gst::tags::Bitrate>(&bitrate, mode);
    }
    for (id, content) in chunks(other_chunks) {
        if let Some(info) = content.strip_prefix(b"INFO").filter(|_| id == b"LIST") {
            for (id, content) in chunks(info) {
                add_info(tags, id, &text_of(content));
            }
        }
    }
    tags.set_scope(gst::TagScope::Global);
    list
}

fn add_info(tags: &mut gst::TagListRef, id: &[u8; 4], text: &str) {
    let mode = gst::TagMergeMode::Append;
    if id == b"ICRD" {
        if let Ok(time) = gst::DateTime::from_iso8601_string(text) {
            tags.add::<gst::tags::DateTime>(&time, mode);
        }
    } else if id == b"IPRT" {
        if let Ok(number) = text.parse() {
            tags.add::<gst::tags::TrackNumber>(&number, mode);
        }
    } else if let Some((_, name)) = TEXTS.iter().find(|(known, _)| *known == id)
        && !text.is_empty()
    {
        let _ = tags.add_generic(*name, text, mode);
    }
}

/// Text that is not UTF-8 is taken as Latin-1.
fn text_of(content: &[u8]) -> String {
    let bytes = content.split(|&byte| byte == 0).next().unwrap_or_default();
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    };
    text.trim().to_owned()
}

/// The id and the content of each whole chunk.
fn chunks(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (id, rest) = bytes.split_first_chunk()?;
        let (size, rest) = rest.split_first_chunk()?;
        let size = u32::from_le_bytes(*size) as usize;
        let content = rest.get(..size)?;
        bytes = rest.get(size.next_multiple_of(2)..).unwrap_or_default();
        Some((id, content))
    })
}
