//! Transport streams.

use std::collections::BTreeMap;
use std::io::BufRead;

use super::ancillary::AncillaryTrack;
use super::{Sink, for_each_piece};
use crate::Result;
use crate::carriage::ts::ancillary::{Demuxer, Pes};
use crate::carriage::ts::{Piece, Splitter};
use crate::error::error;
use crate::file::event::{Event, Place, Track};

pub(super) fn read(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut splitter, mut streams) = (Splitter::default(), Streams::default());
    for_each_piece(reader, |bytes| {
        let mut outcome = Ok(());
        let take = |piece: Piece<'_>| {
            if outcome.is_ok() {
                outcome = streams.take(piece, sink);
            }
        };
        match bytes {
            [] => splitter.end(take),
            _ => splitter.push(bytes, take),
        }
        outcome
    })?;
    streams.ancillary.values_mut().try_for_each(|track| track.end_frame(sink))
}

#[derive(Default)]
struct Streams {
    demuxer: Demuxer,
    ancillary: BTreeMap<u16, AncillaryTrack>,
}

impl Streams {
    fn take(&mut self, piece: Piece<'_>, sink: &mut Sink<'_>) -> Result<()> {
        match piece {
            Piece::Packet(packet) => {
                let mut completed = Vec::new();
                self.demuxer.push(&packet, |pid, pes| completed.push((pid, pes)));
                completed.into_iter().try_for_each(|(pid, pes)| self.take_ancillary(pid, pes, sink))
            }
            Piece::LostSync(offset) => {
                let error = &error!(Malformed, "byte {offset}: no sync byte");
                let rule = ("H.222.0", "");
                sink(Place::default(), Event::Damage { track: Track::default(), rule, error })
            }
        }
    }

    fn take_ancillary(&mut self, pid: u16, pes: Pes, sink: &mut Sink<'_>) -> Result<()> {
        let new = || AncillaryTrack::new(Track { pid: Some(pid), ..Track::default() });
        let track = self.ancillary.entry(pid).or_insert_with(new);
        if let Some(pts) = pes.pts {
            track.set_time(pts, 33, sink)?;
        }
        pes.packets.into_iter().try_for_each(|record| match record {
            Ok(mut packet) => {
                packet.forgive_checksum_top_bits();
                track.push(&packet, sink)
            }
            Err(error) => track.damage(("ST 2038", ""), &error, sink),
        })
    }
}
