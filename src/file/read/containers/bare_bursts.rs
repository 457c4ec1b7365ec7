//! A file of bare ST 337 bursts: one track of PCM that has no timing.

use std::io::BufRead;

use crate::Result;
use crate::carriage::bare_bursts::LAYOUT;
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Data, Track, Tracks};

pub fn read(reader: &mut impl BufRead, tracks: &mut Tracks<'_>) -> Result<()> {
    tracks.push_all(Track::only(), reader, |bytes| Data::Pcm(PcmFormat::BareBursts(LAYOUT), bytes))
}
