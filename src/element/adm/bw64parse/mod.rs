//! `bw64parse` reads RIFF, RF64 and BW64 files, and puts their ADM on every buffer.

mod file;
mod imp;
mod pending;
mod pull;
mod push;
mod tags;
mod upstream;

use crate::carriage::wave;
use crate::element::kit::{boilerplate, caps};

glib::wrapper! {
    pub struct Bw64Parse(ObjectSubclass<imp::Bw64Parse>)
        @extends gst::Element, gst::Object;
}

pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    // Ahead of GStreamer's own, which leaves every WAV file to wavparse.
    let found = |find: &mut gst::TypeFind| {
        if has_adm(find) == Some(true) {
            find.suggest(gst::TypeFindProbability::Maximum, &caps::named(caps::BW64));
        }
    };
    gst::TypeFind::register(
        Some(plugin),
        caps::BW64,
        gst::Rank::PRIMARY + 1,
        Some("wav"),
        Some(&caps::named(caps::BW64)),
        found,
    )?;
    boilerplate::register::<Bw64Parse>(plugin, "bw64parse", gst::Rank::MARGINAL)
}

/// Whether a file is BW64, or has a `chna` chunk where the source lets it be seen. One whose audio we
/// cannot read is left to wavparse.
fn has_adm(find: &mut gst::TypeFind) -> Option<bool> {
    const CHUNKS_TRIED: usize = 32;
    /// The RIFF header, and a `ds64` chunk up to the end of its size of the audio.
    const HEAD_BYTES: u32 = 36;
    const FIRST_CHUNK: i64 = 12;
    const CHUNK_HEADER_BYTES: u32 = 8;
    const MAX_FORMAT_BYTES: i64 = 40;

    let head = find.peek(0, HEAD_BYTES).filter(|head| wave::recognises(head))?;
    let is_bw64 = head.starts_with(b"BW64");
    let long_size = i64::from_le_bytes(*head.last_chunk()?);
    let mut offset = FIRST_CHUNK;
    let mut has_chna = false;
    let mut is_readable = false;
    for _ in 0..CHUNKS_TRIED {
        let [id @ .., a, b, c, d] = *find.peek(offset, CHUNK_HEADER_BYTES)?.first_chunk::<8>()?;
        let size = match u32::from_le_bytes([a, b, c, d]) {
            u32::MAX => long_size.max(0),
            size => i64::from(size),
        };
        has_chna |= id == *b"chna";
        if id == *b"fmt " {
            let length = size.min(MAX_FORMAT_BYTES) as u32;
            let format = find.peek(offset + i64::from(CHUNK_HEADER_BYTES), length)?;
            is_readable = wave::Format::read(format).is_ok();
        }
        if is_bw64 || has_chna && is_readable {
            return Some(true);
        }
        offset = offset.checked_add(size)?.checked_add(i64::from(CHUNK_HEADER_BYTES) + size % 2)?;
    }
    None
}
