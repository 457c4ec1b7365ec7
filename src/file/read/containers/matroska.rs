//! A Matroska file: its tracks of AC-3 and PCM. Its timestamps are rounded, so samples are counted.

use std::collections::BTreeMap;
use std::ops::Range;

use super::pcm_tracks::{Handle, PcmTracks};
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::carriage::matroska::{self, Coding, Item, Walker};
use crate::carriage::packing::Packing;
use crate::file::event::Rule;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};

/// A block of AC-3 is read in pieces of at most this size.
const PIECE_BYTES: u64 = 1 << 16;

pub fn read(file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
    let mut reader = Reader::default();
    let outcome = reader.walk(file, tracks);
    tracks.stop_at(Rule::of("Matroska"), outcome)?;
    reader.pcm.finish(file, tracks)
}

#[derive(Default)]
struct Reader {
    /// By the number that blocks have, once the tracks are known.
    wanted: Option<BTreeMap<u64, Wanted>>,
    pcm: PcmTracks,
}

#[derive(Clone, Copy)]
enum Wanted {
    Pcm(Handle),
    Ac3(StreamId),
}

impl Reader {
    fn walk(&mut self, file: &mut RandomAccess<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        let mut walker = Walker::default();
        while let Some(item) = walker.next(file)? {
            match item {
                Item::Tracks(list) if self.wanted.is_none() => self.declare(list, tracks)?,
                Item::Block { track, frames } => self.take_block(track, frames, file, tracks)?,
                Item::Tracks(_) | Item::Checksum { .. } => {}
            }
        }
        Ok(())
    }

    fn declare(&mut self, list: Vec<matroska::Track>, tracks: &mut dyn Tracks) -> Result<()> {
        let wanted = self.wanted.insert(BTreeMap::new());
        for (id, matroska::Track { number, codec, coding }) in
            (1..).map(StreamId::of_track).zip(list)
        {
            let (what, reason) = match coding {
                Coding::Pcm { layout, rate } => {
                    wanted.insert(
                        number,
                        Wanted::Pcm(self.pcm.add(id, Packing::Plain(layout), rate, tracks)?),
                    );
                    continue;
                }
                Coding::Ac3 => {
                    wanted.insert(number, Wanted::Ac3(id));
                    tracks.declare(Track::searched(
                        id,
                        if codec == "A_EAC3" { "E-AC-3" } else { "AC-3" },
                    ));
                    continue;
                }
                Coding::Float => ("PCM", Reason::Float),
                Coding::OtherAudio => ("audio", Reason::Coded),
                Coding::Compressed => ("audio with compressed frames", Reason::Coded),
                Coding::Encrypted => ("audio", Reason::Encrypted),
                Coding::Video => ("video", Reason::Video),
                Coding::Subtitles => ("subtitles", Reason::Unrelated),
                Coding::Unknown => ("data", Reason::Unknown),
            };
            tracks.declare(Track::skipped(id, format_args!("{what} ({codec})"), reason));
        }
        Ok(())
    }

    fn take_block(
        &mut self,
        track: u64,
        frames: Range<u64>,
        file: &mut RandomAccess<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let Some(wanted) = &self.wanted else {
            return Err(crate::error::error!(
                Unsupported,
                "a block comes before the list of tracks"
            )
            .at_byte(frames.start));
        };
        match wanted.get(&track).copied() {
            Some(Wanted::Pcm(handle)) => self.pcm.push(handle, frames, file, tracks),
            Some(Wanted::Ac3(id)) => {
                for start in
                    (frames.start..frames.end.min(file.length())).step_by(PIECE_BYTES as usize)
                {
                    tracks.push_stored(
                        id,
                        start,
                        file.up_to(start, PIECE_BYTES.min(frames.end - start))?,
                        Data::ac3,
                    )?;
                }
                Ok(())
            }
            None => Ok(()),
        }
    }
}
