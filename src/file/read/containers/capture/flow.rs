//! The datagrams to one address and port.

use std::net::SocketAddr;

use super::audio::AudioFlow;
use crate::Result;
use crate::base::text;
use crate::carriage::rtp::{self, Packet, Sequencer};
use crate::carriage::st2110_41::{self, Assembler, Segment};
use crate::carriage::{rfc8331, st2110_30, ts};
use crate::error::error;
use crate::file::event::{Event, Rule};
use crate::file::read::containers::transport::TransportStream;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};

const RTP: Rule = Rule::of("RFC 3550");
const FAST_METADATA: Rule = Rule::of("ST 2110-41");
/// Silent audio looks like RFC 8331 with no packets, but is longer than this.
const MAX_EMPTY_PAYLOAD: usize = 8;

pub(super) struct Flow {
    sequencer: Sequencer,
    reader: Reader,
}

struct Reader {
    id: StreamId,
    content: Content,
    has_rtp: bool,
}

enum Content {
    /// With the latest packet, since the format of audio shows only with the next.
    Unknown(Vec<u8>),
    Ancillary,
    SerialAdm(Assembler),
    Audio(AudioFlow),
    Transport(Box<TransportStream>),
}

impl Flow {
    pub fn may_start_with(datagram: &[u8]) -> bool {
        ts::is_whole_packets(datagram) || Packet::read(datagram).is_some()
    }

    pub fn to(destination: SocketAddr) -> Self {
        let id = StreamId {
            address: Some(destination.ip()),
            port: Some(destination.port()),
            ..StreamId::default()
        };
        Self {
            sequencer: Sequencer::default(),
            reader: Reader { id, content: Content::Unknown(Vec::new()), has_rtp: false },
        }
    }

    pub fn push(&mut self, datagram: &[u8], tracks: &mut dyn Tracks) -> Result<()> {
        match Packet::read(datagram) {
            Some(packet) => self
                .sequencer
                .push(packet, &mut |packet, missing| self.reader.take(&packet, missing, tracks)),
            None => self.reader.take_bare(datagram, tracks),
        }
    }

    pub fn finish(mut self, tracks: &mut dyn Tracks) -> Result<()> {
        self.sequencer.finish(&mut |packet, missing| self.reader.take(&packet, missing, tracks))?;
        let Reader { id, content, has_rtp } = self.reader;
        if self.sequencer.duplicates > 0 && !matches!(content, Content::Unknown(_)) {
            let copies = text::counted(self.sequencer.duplicates as usize, "packet");
            tracks
                .report(Event::Note(&format!("{id}: the second copy of {copies} is left out")))?;
        }
        match content {
            Content::Unknown(_) if has_rtp => {
                let id = StreamId { track: Some(tracks.count() + 1), ..id };
                tracks.declare(Track::skipped(id, "RTP of video or another kind", Reason::Unknown));
                Ok(())
            }
            Content::Audio(flow) => flow.finish(id, tracks),
            Content::Transport(stream) => stream.finish(tracks),
            Content::Unknown(_) | Content::Ancillary | Content::SerialAdm(_) => Ok(()),
        }
    }
}

impl Reader {
    /// Takes a datagram that is not RTP.
    fn take_bare(&mut self, datagram: &[u8], tracks: &mut dyn Tracks) -> Result<()> {
        if matches!(self.content, Content::Unknown(_)) && ts::is_whole_packets(datagram) {
            self.content = Content::Transport(Box::new(TransportStream::in_flow(self.id)));
        }
        match &mut self.content {
            Content::Transport(stream) if !self.has_rtp => stream.push(datagram, tracks),
            _ => Ok(()),
        }
    }

    fn take(&mut self, packet: &Packet<'_>, missing: u64, tracks: &mut dyn Tracks) -> Result<()> {
        if let Content::Unknown(before) = &mut self.content {
            // Other protocols may look like RTP once, but not twice in a row.
            self.has_rtp |= !before.is_empty() && missing == 0;
            let before = std::mem::replace(before, packet.datagram.to_vec());
            self.recognise(Packet::read(&before).filter(|_| missing == 0), packet, tracks)?;
        }
        let id = self.id;
        if missing > 0 && !matches!(self.content, Content::Unknown(_)) {
            let error = &error!(
                Truncated,
                "{} lost before number {}",
                text::counted(missing as usize, "RTP packet"),
                packet.sequence
            );
            tracks.report(Event::Damage { track: id, rule: RTP, error })?;
        }
        match &mut self.content {
            Content::Unknown(_) => Ok(()),
            Content::Ancillary => push_ancillary(id, packet, tracks),
            Content::SerialAdm(assembler) => push_serial_adm(id, assembler, packet, tracks),
            Content::Audio(flow) => flow.push(id, packet, missing, tracks),
            Content::Transport(stream) => stream.push(packet.payload, tracks),
        }
    }

    fn recognise(
        &mut self,
        before: Option<Packet<'_>>,
        packet: &Packet<'_>,
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        let is_ancillary = |datagram: rfc8331::Datagram| {
            !datagram.packets.is_empty() || packet.payload.len() <= MAX_EMPTY_PAYLOAD
        };
        if ts::is_whole_packets(packet.payload) {
            self.content = Content::Transport(Box::new(TransportStream::in_flow(self.id)));
        } else if rfc8331::read(packet.datagram).is_ok_and(is_ancillary) {
            self.declare("ancillary data (ST 2110-40)", tracks);
            self.content = Content::Ancillary;
        } else if st2110_41::segments(packet.payload)
            .is_ok_and(|segments| segments.iter().any(Segment::is_first))
        {
            self.declare("serial ADM (ST 2110-41)", tracks);
            self.content = Content::SerialAdm(Assembler::default());
        } else if let Some(before) = before
            && let Some(format) = st2110_30::Format::of(&before, packet)
        {
            self.declare(format, tracks);
            let mut flow = AudioFlow::start(self.id, format, tracks)?;
            flow.push(self.id, &before, 0, tracks)?;
            self.content = Content::Audio(flow);
        }
        self.has_rtp |= !matches!(self.content, Content::Unknown(_));
        Ok(())
    }

    /// Tracks are numbered as they are recognised.
    fn declare(&mut self, content: impl std::fmt::Display, tracks: &mut dyn Tracks) {
        self.id.track = Some(tracks.count() + 1);
        tracks.declare(Track::searched(self.id, content));
    }
}

fn push_ancillary(id: StreamId, packet: &Packet<'_>, tracks: &mut dyn Tracks) -> Result<()> {
    let mut push = |data| tracks.push(id, Data::Ancillary(data));
    match &rfc8331::read(packet.datagram) {
        Ok(datagram) => {
            push(AncillaryData::Time {
                ticks: datagram.timestamp.into(),
                bits: rtp::TIMESTAMP_BITS,
            })?;
            for packet in &datagram.packets {
                push(AncillaryData::Packet(packet))?;
            }
            Ok(())
        }
        Err(error) => push(AncillaryData::Damage(Rule::of("RFC 8331"), error)),
    }
}

fn push_serial_adm(
    id: StreamId,
    assembler: &mut Assembler,
    packet: &Packet<'_>,
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let mut items = Vec::new();
    match st2110_41::segments(packet.payload) {
        Ok(segments) => {
            for segment in &segments {
                assembler.push(packet.timestamp, segment, &mut items);
            }
        }
        Err(error) => items.push(Err(error)),
    }
    for item in &items {
        match item {
            Ok(bytes) => tracks.push(id, Data::SerialAdmItem(bytes))?,
            Err(error) => tracks.report(Event::Damage { track: id, rule: FAST_METADATA, error })?,
        }
    }
    Ok(())
}
