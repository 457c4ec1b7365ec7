//! The datagrams to one address and port.

use std::net::SocketAddr;

use super::audio::AudioFlow;
use super::fast_metadata::FastMetadataFlow;
use crate::Result;
use crate::base::text;
use crate::carriage::rtp::{self, Packet, Sequencer};
use crate::carriage::sdp::Payload;
use crate::carriage::st2110_41::{self, Segment};
use crate::carriage::{rfc8331, st2110_30, ts};

use crate::file::event::{Event, Rule};
use crate::file::read::containers::transport::TransportStream;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;
use crate::file::track::{Reason, Track};

const RTP: Rule = Rule::of("RFC 3550");

/// Silent audio looks like RFC 8331 with no packets, but is longer than this.
const MAX_EMPTY_PAYLOAD: usize = 8;

pub(super) struct Flow {
    sequencer: Sequencer,
    reader: Reader,
}

struct Reader {
    id: StreamId,
    described: Option<Payload>,
    content: Content,
    has_rtp: bool,
}

enum Content {
    /// With the latest packet, since the format of audio shows only with the next.
    Unknown(Vec<u8>),
    Ancillary,
    SerialAdm(FastMetadataFlow),
    Audio(AudioFlow),
    Transport(Box<TransportStream>),
}

impl Flow {
    pub fn may_start_with(datagram: &[u8]) -> bool {
        ts::is_whole_packets(datagram) || Packet::read(datagram).is_some()
    }

    pub fn to(destination: SocketAddr, described: Option<Payload>) -> Self {
        let id = StreamId {
            address: Some(destination.ip()),
            port: Some(destination.port()),
            ..StreamId::default()
        };
        Self {
            sequencer: Sequencer::default(),
            reader: Reader { id, described, content: Content::Unknown(Vec::new()), has_rtp: false },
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
        let Reader { id, content, has_rtp, .. } = self.reader;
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
            Content::SerialAdm(flow) => flow.finish(id, tracks),
            Content::Unknown(_) | Content::Ancillary => Ok(()),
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
        if missing > 0 && !matches!(self.content, Content::Unknown(_) | Content::SerialAdm(_)) {
            let error = &rtp::loss(missing, packet.sequence);
            tracks.report(Event::Damage { track: id, rule: RTP, error })?;
        }
        match &mut self.content {
            Content::Unknown(_) => Ok(()),
            Content::Ancillary => push_ancillary(id, packet, tracks),
            Content::SerialAdm(flow) => flow.push(id, packet, missing, tracks),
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
        let payload = match self.described {
            None | Some(Payload::Other) if ts::is_whole_packets(packet.payload) => {
                self.content = Content::Transport(Box::new(TransportStream::in_flow(self.id)));
                Payload::Other
            }
            None => payload_of(before.as_ref(), packet),
            Some(payload) => payload,
        };
        match payload {
            Payload::Ancillary => {
                self.declare("ancillary data (ST 2110-40)", tracks);
                self.content = Content::Ancillary;
            }
            Payload::FastMetadata { clock_rate } => {
                self.declare("serial ADM (ST 2110-41)", tracks);
                self.content = Content::SerialAdm(FastMetadataFlow::new(clock_rate));
            }
            Payload::Audio(format) => {
                self.declare(format, tracks);
                let mut flow = AudioFlow::start(self.id, format, tracks)?;
                if let Some(before) = before {
                    flow.push(self.id, &before, 0, tracks)?;
                }
                self.content = Content::Audio(flow);
            }
            Payload::Other => {}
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

/// Works out what a flow carries from a packet, and the one straight before it.
fn payload_of(before: Option<&Packet<'_>>, packet: &Packet<'_>) -> Payload {
    let is_ancillary = |datagram: rfc8331::Datagram| {
        !datagram.packets.is_empty() || packet.payload.len() <= MAX_EMPTY_PAYLOAD
    };
    if rfc8331::read(packet.datagram).is_ok_and(is_ancillary) {
        Payload::Ancillary
    } else if st2110_41::segments(packet.payload)
        .is_ok_and(|segments| segments.iter().any(Segment::is_first))
    {
        Payload::FastMetadata { clock_rate: None }
    } else {
        before
            .and_then(|before| st2110_30::Format::of(before, packet))
            .map_or(Payload::Other, Payload::Audio)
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
