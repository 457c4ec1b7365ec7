//! A file of bare ST 337 bursts: one track of PCM that has no timing.

use std::io::BufRead;

use crate::Result;
use crate::carriage::bare_bursts::LAYOUT;
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::Tracks;

pub fn read(reader: &mut impl BufRead, tracks: &mut dyn Tracks) -> Result<()> {
    tracks.push_all_pcm(PcmFormat::BareBursts(LAYOUT), 0, reader)
}
