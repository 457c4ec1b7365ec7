//! `bw64parse` reads RIFF, RF64 and BW64 files, and puts their ADM on every buffer.

mod file;
mod imp;
mod pending;
mod pull;
mod push;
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

/// Whether a file is BW64, or has a `chna` chunk where the source lets it be seen.
fn has_adm(find: &mut gst::TypeFind) -> Option<bool> {
    const CHUNKS_TRIED: usize = 32;
    /// The RIFF header, and a `ds64` chunk up to the end of its size of the audio.
    const HEAD_BYTES: u32 = 36;
    const FIRST_CHUNK: i64 = 12;
    const CHUNK_HEADER_BYTES: u32 = 8;

    let head = find.peek(0, HEAD_BYTES).filter(|head| wave::recognises(head))?;
    let is_bw64 = head.starts_with(b"BW64");
    let long_size = i64::from_le_bytes(*head.last_chunk()?);
    let mut offset = FIRST_CHUNK;
    for _ in 0..CHUNKS_TRIED {
        let [id @ .., a, b, c, d] = *find.peek(offset, CHUNK_HEADER_BYTES)?.first_chunk::<8>()?;
        if is_bw64 || id == *b"chna" {
            return Some(true);
        }
        let size = match u32::from_le_bytes([a, b, c, d]) {
            u32::MAX => long_size.max(0),
            size => i64::from(size),
        };
        offset = offset.checked_add(size)?.checked_add(i64::from(CHUNK_HEADER_BYTES) + size % 2)?;
    }
    None
}
