//! Transport streams.

use std::collections::BTreeMap;
use std::io::BufRead;

use bitvec::prelude::*;
use mpeg2ts_reader::packet::Packet;

use super::ancillary::AncillaryTrack;
use super::mpegh::Carried;
use super::{Sink, damage_to_file, for_each_piece};
use crate::Result;
use crate::carriage::ts::ancillary::{Demuxer, Pes};
use crate::carriage::ts::{Piece, Splitter, mpegh};
use crate::error::error;
use crate::file::event::{Event, Place, StreamId};

pub(super) fn read(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut splitter, mut streams) = (Splitter::default(), Streams::default());
    for_each_piece(reader, |bytes| {
        let mut outcome = Ok(());
        let take = |piece: Piece<'_>| {
            if !streams.skip(&piece) && outcome.is_ok() {
                outcome = streams.take(piece, sink);
            }
        };
        match bytes {
            [] => splitter.end(take),
            _ => splitter.push(bytes, take),
        }
        outcome
    })?;
    streams.end_audio(sink)?;
    if let Err(error) = &streams.demuxer.check_limit() {
        damage_to_file("ST 2038", error, sink)?;
    }
    streams.ancillary.values_mut().try_for_each(|track| track.end_frame(sink))
}

struct Streams {
    demuxer: Demuxer,
    ancillary: BTreeMap<u16, AncillaryTrack>,
    audio_demuxer: mpegh::Demuxer,
    audio: Carried,
    /// The PIDs that a PMT gives a type other than private data, which cannot be ST 2038.
    typed: BitArr!(for 8192, in u64),
}

impl Default for Streams {
    fn default() -> Self {
        let (demuxer, ancillary, audio_demuxer, audio) = Default::default();
        Self { demuxer, ancillary, audio_demuxer, audio, typed: BitArray::ZERO }
    }
}

impl Streams {
    /// Passes over a packet of video or other audio, which most are, and returns whether it is one.
    #[inline]
    fn skip(&mut self, piece: &Piece<'_>) -> bool {
        matches!(piece, Piece::Packet(packet) if self.is_typed(packet) && self.audio_demuxer.skip(packet))
    }

    #[inline]
    fn is_typed(&self, packet: &Packet<'_>) -> bool {
        self.typed[usize::from(u16::from(packet.pid()))]
    }

    #[inline(never)]
    fn take(&mut self, piece: Piece<'_>, sink: &mut Sink<'_>) -> Result<()> {
        match piece {
            Piece::Packet(packet) => {
                self.take_audio(&packet, sink)?;
                if self.is_typed(&packet) {
                    return Ok(());
                }
                let mut completed = Vec::new();
                self.demuxer.push(&packet, |pid, pes| completed.push((pid, pes)));
                completed.into_iter().try_for_each(|(pid, pes)| self.take_ancillary(pid, pes, sink))
            }
            Piece::LostSync(offset) => {
                damage_to_file("H.222.0", &error!(Malformed, "byte {offset}: no sync byte"), sink)
            }
        }
    }

    fn take_audio(&mut self, packet: &Packet<'_>, sink: &mut Sink<'_>) -> Result<()> {
        const PRIVATE_DATA: u8 = 6;
        let (mut outcome, mut has_new_tables) = (Ok(()), false);
        self.audio_demuxer.push(packet, &mut |event| {
            has_new_tables |= matches!(event, mpegh::Event::Tables);
            if outcome.is_ok() {
                outcome = self.audio.take(event, sink);
            }
        });
        if has_new_tables {
            self.typed.fill(false);
            let streams = self.audio_demuxer.tables().flat_map(|pmt| &pmt.streams);
            streams.for_each(|stream| {
                self.typed.set(stream.pid.into(), stream.kind != PRIVATE_DATA && stream.kind < 0x80)
            });
        }
        outcome
    }

    fn end_audio(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let mut events = Vec::new();
        self.audio_demuxer.interrupt(0, &mut |event| events.push(event));
        events.into_iter().try_for_each(|event| self.audio.take(event, sink))?;
        match self.audio.is_empty() && self.ancillary.is_empty() {
            true => sink(Place::default(), Event::Note(&self.audio_demuxer.contents())),
            false => Ok(()),
        }
    }

    fn take_ancillary(&mut self, pid: u16, pes: Pes, sink: &mut Sink<'_>) -> Result<()> {
        let new = || AncillaryTrack::new(StreamId { pid: Some(pid), ..StreamId::default() });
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
