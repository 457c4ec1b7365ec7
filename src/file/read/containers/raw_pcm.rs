//! A file that is all PCM, of a format that the user has given.

use super::pcm_tracks::PcmTracks;
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::carriage::packing::Packing;
use crate::error::error;
use crate::file::RawPcm;
use crate::file::event::{Event, Rule};
use crate::file::read::tracks::Tracks;
use crate::file::stream_id::StreamId;

pub fn read(
    file: &mut RandomAccess<'_>,
    RawPcm { layout, rate }: RawPcm,
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let mut pcm = PcmTracks::default();
    let handle = pcm.add(StreamId::default(), Packing::Plain(layout), rate, tracks)?;
    if !file.length().is_multiple_of(layout.frame_bytes() as u64) {
        let error =
            &error!(Truncated, "the file ends within a sample, so it may have another format");
        tracks.report(Event::Breach {
            track: StreamId::default(),
            rule: Rule::of("PCM"),
            error,
        })?;
    }
    pcm.push(handle, 0..file.length(), file, tracks)?;
    pcm.finish(file, tracks)
}
