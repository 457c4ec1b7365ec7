//! Applies overrides to the packets that a stream has already.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Error;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{self, Meeting, Rewriter};
use crate::format::rdd6::{Frame, Overrides};

/// What correcting the packets of one picture came to.
#[derive(Debug, Default)]
pub(crate) struct Correction {
    /// The SDIDs that had packets.
    pub sdids: Vec<u8>,
    /// Overrides that were refused, or had nothing to apply to.
    pub faults: Vec<Error>,
    /// Why frames could not be read, and so are as they were.
    pub damage: Vec<Error>,
}

/// Corrects every SDID of one carriage.
#[derive(Debug, Default)]
pub(crate) struct Corrector {
    streams: BTreeMap<u8, Stream>,
}

#[derive(Debug, Default)]
struct Stream {
    rewriter: Rewriter,
    /// Those of the frame under way, so that its halves and duplicates agree with it.
    overrides: Option<Arc<Overrides>>,
    /// The number of the frame under way, which moves description texts along.
    number: u64,
}

impl Corrector {
    /// Whether a frame that has been changed may have a half or a duplicate still to come.
    pub fn is_mid_frame(&self) -> bool {
        let mut latest = self.streams.values().filter_map(|stream| stream.overrides.as_ref());
        latest.any(|overrides| !overrides.is_empty())
    }

    /// Corrects the audio metadata among `packets`, of `only_sdid` or else of every SDID.
    pub fn correct(
        &mut self,
        packets: &mut [Packet],
        only_sdid: Option<u8>,
        overrides: &Arc<Overrides>,
    ) -> Correction {
        let mut by_sdid: BTreeMap<u8, Vec<&mut Packet>> = BTreeMap::new();
        for packet in packets {
            if packet.did() == st2020::DID && only_sdid.is_none_or(|sdid| sdid == packet.sdid()) {
                by_sdid.entry(packet.sdid()).or_default().push(packet);
            }
        }
        let mut correction = Correction::default();
        for (sdid, mut packets) in by_sdid {
            let Stream { rewriter, overrides: in_force, number } =
                self.streams.entry(sdid).or_default();
            let place = format!("SDID {sdid}");
            let outcome = rewriter.rewrite(&mut packets, &mut |frame, meeting| {
                if meeting == Meeting::First && in_force.take().is_some() {
                    *number += 1;
                }
                let in_force = in_force.get_or_insert_with(|| overrides.clone());
                let faults = in_force.apply_each(frame, *number);
                correction.faults.extend(faults.into_iter().map(|fault| fault.at(&place)));
            });
            correction.damage.extend(outcome.err().map(|error| error.at(&place)));
            correction.sdids.push(sdid);
        }
        correction
    }

    /// Changes a decoded copy of the latest frame of an SDID as its packets were changed.
    pub fn correct_copy(&self, frame: &mut Frame, sdid: u8) {
        if let Some(Stream { overrides: Some(overrides), number, .. }) = self.streams.get(&sdid) {
            overrides.apply_each(frame, *number);
        }
    }
}
