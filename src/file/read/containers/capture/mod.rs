//! A capture: each flow to one address and port is a track, whose kind an SDP gives or its packets show.

mod audio;
mod fast_metadata;
mod flow;

use std::collections::BTreeMap;
use std::io::BufRead;
use std::net::SocketAddr;

use self::flow::Flow;
use crate::Result;
use crate::base::text;
use crate::carriage::pcap::{self, Content};
use crate::carriage::rtp::Packet;
use crate::carriage::sdp::{Described, Sdp};
use crate::error::error;
use crate::file::event::Rule;
use crate::file::read::tracks::Tracks;

const RULE: Rule = Rule::of("pcap");
const MAX_FLOWS: usize = 256;

pub fn read(reader: &mut impl BufRead, sdp: &Sdp, tracks: &mut dyn Tracks) -> Result<()> {
    let mut capture = Capture { sdp: sdp.clone(), ..Capture::default() };
    let outcome = capture.walk(reader, tracks);
    tracks.stop_at(RULE, outcome)?;
    capture.finish(tracks)
}

#[derive(Default)]
struct Capture {
    sdp: Sdp,
    /// The flows of the SDP that the capture has.
    seen: Vec<Described>,
    flows: BTreeMap<SocketAddr, Flow>,
    is_overfull: bool,
    cut_short: usize,
    fragments: usize,
    unknown_link: Option<u16>,
}

impl Capture {
    fn walk(&mut self, reader: &mut impl BufRead, tracks: &mut dyn Tracks) -> Result<()> {
        let head = reader.fill_buf()?.first_chunk::<4>().copied().unwrap_or_default();
        let mut frames = pcap::Reader::new(reader, &head)?;
        while let Some(frame) = frames.next_frame()? {
            match frame.content() {
                Content::Udp { destination, payload } => self.take(destination, payload, tracks)?,
                Content::CutShort => self.cut_short += 1,
                Content::Fragment => self.fragments += 1,
                Content::UnknownLink => self.unknown_link = Some(frame.link),
                Content::Other => {}
            }
        }
        Ok(())
    }

    fn take(
        &mut self,
        destination: SocketAddr,
        datagram: &[u8],
        tracks: &mut dyn Tracks,
    ) -> Result<()> {
        if !self.flows.contains_key(&destination) {
            if !Flow::may_start_with(datagram) {
                return Ok(());
            } else if self.flows.len() == MAX_FLOWS {
                self.is_overfull = true;
                return Ok(());
            }
        }
        let flow = self.flows.entry(destination).or_insert_with(|| {
            let described = Packet::read(datagram)
                .and_then(|packet| self.sdp.find(destination, packet.payload_type));
            self.seen.extend(described);
            Flow::to(destination, described.map(|flow| flow.payload))
        });
        flow.push(datagram, tracks)
    }

    fn finish(self, tracks: &mut dyn Tracks) -> Result<()> {
        for flow in self.flows.into_values() {
            flow.finish(tracks)?;
        }
        let packets = |count| text::counted(count, "packet");
        let faults = [
            self.sdp
                .flows
                .iter()
                .find(|flow| {
                    !self
                        .seen
                        .iter()
                        .any(|seen| (seen.address, seen.port) == (flow.address, flow.port))
                })
                .map(|flow| {
                    error!(
                        NotFound,
                        "the SDP has a flow of payload type {} to port {} that the capture lacks",
                        flow.payload_type,
                        flow.port
                    )
                }),
            self.is_overfull.then(|| error!(Limit, "only the first {MAX_FLOWS} flows are read")),
            (self.cut_short > 0).then(|| {
                error!(
                    Truncated,
                    "the snap length has cut {} short: capture whole packets",
                    packets(self.cut_short)
                )
            }),
            (self.fragments > 0).then(|| {
                error!(
                    Unsupported,
                    "fragments of IP are not joined, so {} went unread",
                    packets(self.fragments)
                )
            }),
            self.unknown_link
                .map(|link| error!(Unsupported, "packets of the link type {link} are not read")),
        ];
        for fault in faults.iter().flatten() {
            tracks.report_damage(RULE, fault)?;
        }
        Ok(())
    }
}
