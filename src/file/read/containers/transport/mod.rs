//! A transport stream: its MPEG-H, AC-3, ST 302, KLV and ST 2038.

mod listing;
mod private;

use std::collections::BTreeMap;
use std::io::BufRead;

use bitvec::prelude::*;
use mpeg2ts_reader::packet::Packet;

use self::listing::Listing;
use self::private::PrivateStream;
use crate::Result;
use crate::carriage::packing::WordPacking;
use crate::carriage::ts::ancillary::{self, Pes};
use crate::carriage::ts::pes::PTS_BITS;
use crate::carriage::ts::psi::{PID_COUNT, stream_type};
use crate::carriage::ts::{Piece, Splitter, mpegh};
use crate::error::error;
use crate::file::event::{Event, Rule};
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::pieces::for_each_piece;
use crate::file::read::tracks::{Data, Storage, Tracks};
use crate::file::stream_id::StreamId;

/// The streams that are read, apart from those of MPEG-H and ST 2038.
const MAX_PRIVATE_STREAMS: usize = 256;
/// PIDs below this carry tables.
const FIRST_STREAM_PID: u16 = 0x10;

pub fn read(reader: &mut impl BufRead, tracks: &mut dyn Tracks) -> Result<()> {
    let mut stream = TransportStream::default();
    for_each_piece(reader, |bytes| stream.push(bytes, tracks))?;
    stream.finish(tracks)
}

#[derive(Default)]
pub(super) struct TransportStream {
    splitter: Splitter,
    demuxers: Demuxers,
}

impl TransportStream {
    /// A transport stream in one of the flows of a capture.
    pub fn in_flow(flow: StreamId) -> Self {
        let demuxers = Demuxers { listing: Listing::of_flow(flow), ..Demuxers::default() };
        Self { splitter: Splitter::default(), demuxers }
    }

    pub fn push(&mut self, bytes: &[u8], tracks: &mut dyn Tracks) -> Result<()> {
        let mut outcome = Ok(());
        self.splitter.push(bytes, |piece| {
            if !self.demuxers.skip(&piece) && outcome.is_ok() {
                outcome = self.demuxers.take(piece, tracks);
            }
        });
        outcome
    }

    pub fn finish(mut self, tracks: &mut dyn Tracks) -> Result<()> {
        let mut outcome = Ok(());
        self.splitter.end(|piece| {
            if outcome.is_ok() {
                outcome = self.demuxers.take(piece, tracks);
            }
        });
        outcome.and_then(|()| self.demuxers.finish(tracks))
    }
}

#[derive(Default)]
struct Demuxers {
    ancillary: ancillary::Demuxer,
    audio: mpegh::Demuxer,
    private: BTreeMap<u16, PrivateStream>,
    listing: Listing,
    /// The PIDs whose type in a PMT shows that they hold none of what is found by its content.
    typed: BitArr!(for PID_COUNT, in u64),
    is_overfull: bool,
    /// Whether any metadata may have been found.
    has_track: bool,
}

impl Demuxers {
    /// Passes over a packet of video or other audio, which most are, and returns whether it is one.
    #[inline]
    fn skip(&mut self, piece: &Piece<'_>) -> bool {
        matches!(piece, Piece::Packet(packet, _) if self.is_typed(packet) && self.audio.skip(packet))
    }

    #[inline]
    fn is_typed(&self, packet: &Packet<'_>) -> bool {
        self.typed[usize::from(u16::from(packet.pid()))]
    }

    #[inline(never)]
    fn take(&mut self, piece: Piece<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        match piece {
            Piece::Packet(packet, offset) => {
                self.take_audio(&packet, tracks)?;
                if self.is_typed(&packet) || self.take_private(&packet, offset, tracks)? {
                    return Ok(());
                }
                self.take_ancillary(&packet, offset, tracks)
            }
            Piece::LostSync(offset) => {
                let error = error!(Malformed, "no sync byte").at_byte(offset);
                tracks.report_damage(Rule::of("H.222.0"), &error)
            }
        }
    }

    fn take_audio(&mut self, packet: &Packet<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        let mut outcome = Ok(());
        self.audio.push(packet, &mut |event| {
            self.has_track |= matches!(event, mpegh::Event::Unit { .. });
            if let mpegh::Event::Tables { tables, .. } = &event {
                self.typed.fill(false);
                for stream in tables.iter().flat_map(|pmt| &pmt.streams) {
                    self.typed.set(stream.pid.into(), !stream_type::is_open(stream.kind));
                    self.listing.take_entry(stream, tracks);
                }
            }
            if outcome.is_ok() {
                outcome = tracks.push(self.listing.flow(), Data::MpeghTransport(event));
            }
        });
        outcome
    }

    /// Returns whether the packet's stream is known not to be ST 2038.
    fn take_private(
        &mut self,
        packet: &Packet<'_>,
        offset: u64,
        tracks: &mut dyn Tracks,
    ) -> Result<bool> {
        let pid = u16::from(packet.pid());
        if !self.private.contains_key(&pid) {
            let starts_pes = packet.payload().is_some_and(|bytes| bytes.starts_with(&[0, 0, 1]));
            let is_scrambled = packet.transport_scrambling_control().is_scrambled();
            if pid < FIRST_STREAM_PID || !starts_pes && !is_scrambled {
                return Ok(false);
            }
            if self.private.len() == MAX_PRIVATE_STREAMS {
                self.is_overfull = true;
                return Ok(false);
            }
        }
        let stream = self.private.entry(pid).or_default();
        let is_read = stream.push(packet, offset, &mut self.listing, tracks)?;
        self.has_track |= is_read;
        Ok(is_read)
    }

    fn take_ancillary(
        &mut self,
        packet: &Packet<'_>,
        offset: u64,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let mut completed = Vec::new();
        self.ancillary.push(packet, offset, |pid, pes| completed.push((pid, pes)));
        for (pid, pes) in completed {
            self.has_track = true;
            let id = self.listing.recognise(pid, "ancillary data (ST 2038)", tracks);
            push_ancillary(id, pes, tracks)?;
        }
        Ok(())
    }

    fn finish(mut self, tracks: &mut dyn Tracks) -> Result<()> {
        let mut events = Vec::new();
        self.audio.interrupt(0, &mut |event| events.push(event));
        for event in events {
            self.has_track |= matches!(event, mpegh::Event::Unit { .. });
            tracks.push(self.listing.flow(), Data::MpeghTransport(event))?;
        }
        for stream in self.private.into_values() {
            stream.finish(tracks)?;
        }
        if !self.has_track {
            tracks.report(Event::Note(&self.audio.contents()))?;
        }
        if let Err(error) = &self.ancillary.check_limit() {
            tracks.report_damage(Rule::of("ST 2038"), error)?;
        }
        if self.is_overfull {
            let error = error!(
                Limit,
                "only the first {MAX_PRIVATE_STREAMS} streams of open types are read"
            );
            tracks.report_damage(Rule::of("H.222.0"), &error)?;
        }
        Ok(())
    }
}

fn push_ancillary(id: StreamId, pes: Pes, tracks: &mut dyn Tracks) -> Result<()> {
    if let Some(ticks) = pes.pts {
        tracks.push(id, Data::Ancillary(AncillaryData::Time { ticks, bits: PTS_BITS }))?;
    }
    for record in pes.records {
        match record {
            Ok((start, mut packet)) => {
                packet.forgive_checksum_top_bits();
                let offset_of = &|byte| pes.extents.offset_of(start + byte);
                tracks
                    .note_storage(id, Storage::Packet { packing: WordPacking::St2038, offset_of });
                tracks.push(id, Data::Ancillary(AncillaryData::Packet(&packet)))?;
            }
            Err(error) => tracks
                .push(id, Data::Ancillary(AncillaryData::Damage(Rule::of("ST 2038"), &error)))?,
        }
    }
    Ok(())
}
