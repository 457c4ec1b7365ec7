//! A capture of ST 2110: each RTP flow is a track, whose kind is guessed from its payloads.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcap::{self, Udp};
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::st2110_41::{Assembler, Segment};
use crate::carriage::{rfc8331, rtp};
use crate::error::error;
use crate::file::event::Rule;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::finders::pcm::PcmFormat;
use crate::file::read::tracks::{Data, Tracks};
use crate::file::stream_id::StreamId;

const MAX_FLOWS: usize = 64;

/// Silent audio looks like RFC 8331 with no packets, but is longer than this.
const MAX_EMPTY_DATAGRAM: usize = 40;

/// The AES3 of ST 2110-31: two subframes, each a status byte and then the sample.
const AES3: Layout = Layout { encoding: Encoding::S24In32, is_big_endian: true, channels: 2 };

pub fn read(reader: &mut impl Read, tracks: &mut dyn Tracks) -> Result<()> {
    let mut capture = pcap::Reader::new(reader)?;
    let mut flows = Flows::default();
    while let Some(frame) = capture.next_frame()? {
        if let Some(udp) = Udp::in_frame(frame) {
            flows.push(&udp, tracks)?;
        }
    }
    if flows.is_overfull {
        let error = error!(Limit, "only the first {MAX_FLOWS} flows of a kind are read");
        tracks.report_damage(Rule::of("RFC 3550"), &error)?;
    }
    Ok(())
}

#[derive(Default)]
struct Flows {
    /// The flows of ST 2110-40.
    ancillary: BTreeSet<StreamId>,
    /// The other RTP flows, which may be ST 2110-41 or ST 2110-31.
    others: BTreeMap<StreamId, Assembler>,
    is_overfull: bool,
}

impl Flows {
    fn push(&mut self, udp: &Udp<'_>, tracks: &mut dyn Tracks) -> Result<()> {
        let (address, port) = (Some((*udp.destination.ip()).into()), Some(udp.destination.port()));
        let track = StreamId { address, port, ..StreamId::default() };
        let datagram = rfc8331::read(udp.payload);
        let is_ancillary = datagram.as_ref().is_ok_and(|datagram| {
            !datagram.packets.is_empty() || udp.payload.len() <= MAX_EMPTY_DATAGRAM
        });
        if is_ancillary && self.ancillary.len() < MAX_FLOWS {
            self.ancillary.insert(track);
        }
        if self.ancillary.contains(&track) {
            return push_ancillary(track, datagram, tracks);
        }
        if !rtp::recognises(udp.payload) {
            return Ok(());
        }
        let has_room = self.others.len() < MAX_FLOWS || self.others.contains_key(&track);
        if is_ancillary || !has_room {
            self.is_overfull = true;
            return Ok(());
        }
        push_other(track, self.others.entry(track).or_default(), udp.payload, tracks)
    }
}

fn push_ancillary(
    track: StreamId,
    datagram: Result<rfc8331::Datagram>,
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let mut push = |data| tracks.push(track, Data::Ancillary(data));
    match &datagram {
        Ok(datagram) => {
            let ticks = datagram.timestamp.into();
            push(AncillaryData::Time { ticks, bits: rtp::TIMESTAMP_BITS })?;
            for packet in &datagram.packets {
                push(AncillaryData::Packet(packet))?;
            }
            Ok(())
        }
        Err(error) => push(AncillaryData::Damage(Rule::of("RFC 8331"), error)),
    }
}

fn push_other(
    track: StreamId,
    assembler: &mut Assembler,
    datagram: &[u8],
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let Some(payload) = rtp::plain_payload(datagram) else { return Ok(()) };
    if let Some(segment) = Segment::read(payload) {
        if let Some(item) = assembler.push(&segment) {
            tracks.push(track, Data::SerialAdmItem(&item))?;
        }
    } else if payload.len().is_multiple_of(AES3.frame_bytes()) {
        let format = PcmFormat::Integer { layout: AES3, rate: SAMPLE_RATE };
        tracks.push(track, Data::Pcm(format, payload))?;
    }
    Ok(())
}
