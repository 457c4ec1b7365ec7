//! A transport stream: its MPEG-H audio, and its ST 2038 tracks of ancillary packets.

use std::io::BufRead;

use bitvec::prelude::*;
use mpeg2ts_reader::packet::Packet;

use crate::Result;
use crate::carriage::ts::ancillary::{self, Pes};
use crate::carriage::ts::pes::PTS_BITS;
use crate::carriage::ts::psi::{PID_COUNT, stream_type};
use crate::carriage::ts::{Piece, Splitter, mpegh};
use crate::error::error;
use crate::file::event::{Event, Rule, StreamId};
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::pieces::for_each_piece;
use crate::file::read::tracks::{Data, Track, Tracks};

pub fn read(reader: &mut impl BufRead, tracks: &mut Tracks<'_>) -> Result<()> {
    let mut splitter = Splitter::default();
    let mut demuxers = Demuxers::new();
    for_each_piece(reader, |bytes| {
        let mut outcome = Ok(());
        let take = |piece: Piece<'_>| {
            if !demuxers.skip(&piece) && outcome.is_ok() {
                outcome = demuxers.take(piece, tracks);
            }
        };
        if bytes.is_empty() {
            splitter.end(take);
        } else {
            splitter.push(bytes, take);
        }
        outcome
    })?;
    demuxers.finish(tracks)
}

struct Demuxers {
    ancillary: ancillary::Demuxer,
    audio: mpegh::Demuxer,
    /// The PIDs that a PMT gives a type other than private data, which cannot be ST 2038.
    typed: BitArr!(for PID_COUNT, in u64),
    /// Whether any access unit or ancillary data has been found.
    has_track: bool,
}

impl Demuxers {
    fn new() -> Self {
        Self {
            ancillary: ancillary::Demuxer::default(),
            audio: mpegh::Demuxer::default(),
            typed: BitArray::ZERO,
            has_track: false,
        }
    }

    /// Passes over a packet of video or other audio, which most are, and returns whether it is one.
    #[inline]
    fn skip(&mut self, piece: &Piece<'_>) -> bool {
        matches!(piece, Piece::Packet(packet) if self.is_typed(packet) && self.audio.skip(packet))
    }

    #[inline]
    fn is_typed(&self, packet: &Packet<'_>) -> bool {
        self.typed[usize::from(u16::from(packet.pid()))]
    }

    #[inline(never)]
    fn take(&mut self, piece: Piece<'_>, tracks: &mut Tracks<'_>) -> Result<()> {
        match piece {
            Piece::Packet(packet) => {
                self.take_audio(&packet, tracks)?;
                if self.is_typed(&packet) {
                    return Ok(());
                }
                self.take_ancillary(&packet, tracks)
            }
            Piece::LostSync(offset) => {
                let error = error!(Malformed, "no sync byte").at_byte(offset);
                tracks.report_damage(Rule::of("H.222.0"), &error)
            }
        }
    }

    fn take_audio(&mut self, packet: &Packet<'_>, tracks: &mut Tracks<'_>) -> Result<()> {
        let mut outcome = Ok(());
        let mut has_new_tables = false;
        self.audio.push(packet, &mut |event| {
            has_new_tables |= matches!(event, mpegh::Event::Tables { .. });
            self.has_track |= matches!(event, mpegh::Event::Unit { .. });
            if outcome.is_ok() {
                outcome = tracks.push(Track::only(), Data::MpeghTransport(event));
            }
        });
        if has_new_tables {
            self.typed.fill(false);
            for stream in self.audio.tables().flat_map(|pmt| &pmt.streams) {
                self.typed.set(stream.pid.into(), !stream_type::is_private(stream.kind));
            }
        }
        outcome
    }

    fn take_ancillary(&mut self, packet: &Packet<'_>, tracks: &mut Tracks<'_>) -> Result<()> {
        let mut completed = Vec::new();
        self.ancillary.push(packet, |pid, pes| completed.push((pid, pes)));
        for (pid, pes) in completed {
            self.has_track = true;
            push_ancillary(pid, pes, tracks)?;
        }
        Ok(())
    }

    fn finish(mut self, tracks: &mut Tracks<'_>) -> Result<()> {
        let mut events = Vec::new();
        self.audio.interrupt(0, &mut |event| events.push(event));
        for event in events {
            self.has_track |= matches!(event, mpegh::Event::Unit { .. });
            tracks.push(Track::only(), Data::MpeghTransport(event))?;
        }
        if !self.has_track {
            tracks.report(Event::Note(&self.audio.contents()))?;
        }
        if let Err(error) = &self.ancillary.check_limit() {
            tracks.report_damage(Rule::of("ST 2038"), error)?;
        }
        Ok(())
    }
}

fn push_ancillary(pid: u16, pes: Pes, tracks: &mut Tracks<'_>) -> Result<()> {
    let id = StreamId { pid: Some(pid), ..StreamId::default() };
    let track = Track { id, ..Track::default() };
    let mut push = |data: AncillaryData<'_>| tracks.push(track, Data::Ancillary(data));
    if let Some(ticks) = pes.pts {
        push(AncillaryData::Time { ticks, bits: PTS_BITS })?;
    }
    for record in pes.packets {
        match record {
            Ok(mut packet) => {
                packet.forgive_checksum_top_bits();
                push(AncillaryData::Packet(&packet))?;
            }
            Err(error) => push(AncillaryData::Damage(Rule::of("ST 2038"), &error))?,
        }
    }
    Ok(())
}
