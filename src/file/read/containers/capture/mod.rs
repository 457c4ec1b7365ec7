//! A capture: each flow to one address and port is a track, whose kind is worked out from its packets.

mod audio;
mod flow;

use std::collections::BTreeMap;
use std::io::BufRead;
use std::net::SocketAddr;

use self::flow::Flow;
use crate::Result;
use crate::base::text;
use crate::carriage::pcap::{self, Content};
use crate::error::error;
use crate::file::event::Rule;
use crate::file::read::tracks::Tracks;

const RULE: Rule = Rule::of("pcap");
const MAX_FLOWS: usize = 256;

pub fn read(reader: &mut impl BufRead, tracks: &mut dyn Tracks) -> Result<()> {
    let mut capture = Capture::default();
    let outcome = capture.walk(reader, tracks);
    tracks.stop_at(RULE, outcome)?;
    capture.finish(tracks)
}

#[derive(Default)]
struct Capture {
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
        self.flows
            .entry(destination)
            .or_insert_with(|| Flow::to(destination))
            .push(datagram, tracks)
    }

    fn finish(self, tracks: &mut dyn Tracks) -> Result<()> {
        for flow in self.flows.into_values() {
            flow.finish(tracks)?;
        }
        let packets = |count| text::counted(count, "packet");
        let faults = [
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
