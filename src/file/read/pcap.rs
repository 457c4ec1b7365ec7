//! ST 2110 in a classic pcap capture of Ethernet, IPv4 and UDP.

use std::collections::BTreeMap;
use std::io::Read;
use std::net::SocketAddrV4;

use super::ancillary::AncillaryTrack;
use super::{Sink, damage_to_file, read_up_to};
use crate::Result;
use crate::carriage::rfc8331;
use crate::error::{ensure, error};
use crate::file::event::StreamId;

/// With timestamps in microseconds and in nanoseconds.
const MAGICS: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
const MAX_RECORD: u32 = 1 << 18;
const MAX_FLOWS: usize = 64;
const MAX_EMPTY_DATAGRAM: usize = 40;
const RTP_VERSION: u8 = 2;

type WordOrder = fn([u8; 4]) -> u32;

pub(super) fn recognises(head: &[u8]) -> bool {
    word_order(head).is_some()
}

fn word_order(head: &[u8]) -> Option<WordOrder> {
    let magic = *head.first_chunk()?;
    [u32::from_le_bytes as WordOrder, u32::from_be_bytes]
        .into_iter()
        .find(|word| MAGICS.contains(&word(magic)))
}

pub(super) fn read(reader: &mut impl Read, sink: &mut Sink<'_>) -> Result<()> {
    let mut bytes = Vec::new();
    read_up_to(reader, 24, &mut bytes)?;
    let order = word_order(&bytes).unwrap_or(u32::from_le_bytes);
    let word = |bytes: &[u8], index: usize| bytes.as_chunks().0.get(index).copied().map(order);
    ensure!(word(&bytes, 5) == Some(1), Unsupported, "the capture is not of Ethernet");

    let (mut flows, mut others) = (BTreeMap::new(), BTreeMap::new());
    let mut is_overfull = false;
    loop {
        read_up_to(reader, 16, &mut bytes)?;
        let Some(length) = word(&bytes, 2) else { break };
        ensure!(length <= MAX_RECORD, Limit, "a record has {length} bytes, over {MAX_RECORD}");
        read_up_to(reader, length.into(), &mut bytes)?;
        let Some((destination, payload)) = udp(&bytes) else { continue };
        let datagram = rfc8331::read(payload);
        // Silent audio looks like the header of no packets, but is longer than that.
        let is_ancillary = datagram.as_ref().is_ok_and(|datagram| {
            !datagram.packets.is_empty() || payload.len() <= MAX_EMPTY_DATAGRAM
        });
        if flows.len() < MAX_FLOWS && is_ancillary {
            let track = StreamId { port: Some(destination.port()), ..StreamId::default() };
            flows.entry(destination).or_insert_with(|| AncillaryTrack::new(track));
        }
        match (flows.get_mut(&destination), datagram) {
            (Some(track), Ok(datagram)) => {
                track.set_time(datagram.timestamp.into(), 32, sink)?;
                datagram.packets.iter().try_for_each(|packet| track.push(packet, sink))?;
            }
            (Some(track), Err(error)) => track.damage(("RFC 8331", ""), &error, sink)?,
            (None, _) if payload.first().is_none_or(|first| first >> 6 != RTP_VERSION) => {}
            (None, _) if is_ancillary => is_overfull = true,
            (None, _) if others.len() < MAX_FLOWS || others.contains_key(&destination) => {
                let track = StreamId { port: Some(destination.port()), ..StreamId::default() };
                others
                    .entry(destination)
                    .or_insert_with(|| super::rtp_adm::Flow::new(track))
                    .push(payload, sink)?;
            }
            (None, _) => is_overfull = true,
        }
    }
    if is_overfull {
        let error = &error!(Limit, "only the first {MAX_FLOWS} flows of a kind are read");
        damage_to_file("RFC 3550", error, sink)?;
    }
    flows.values_mut().try_for_each(|track| track.end_frame(sink))
}

/// The destination of the UDP datagram in an Ethernet frame, and its payload.
fn udp(frame: &[u8]) -> Option<(SocketAddrV4, &[u8])> {
    let mut rest = frame.get(12..)?;
    while let [0x81, 0x00, _, _, inner @ ..] | [0x88, 0xa8, _, _, inner @ ..] = rest {
        rest = inner;
    }
    let ip = rest.strip_prefix(&[0x08, 0x00]).filter(|ip| ip.get(9) == Some(&17))?;
    let address: [u8; 4] = *ip.get(16..)?.first_chunk()?;
    let udp = ip.get(usize::from(ip[0] & 0x0f) * 4..)?;
    let &[_, port, length, ..] = udp.as_chunks().0 else { return None };
    Some((
        SocketAddrV4::new(address.into(), u16::from_be_bytes(port)),
        udp.get(8..u16::from_be_bytes(length).into())?,
    ))
}
