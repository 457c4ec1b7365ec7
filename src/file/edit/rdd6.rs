//! Changes RDD 6 as the bytes of a serial link, and in ancillary packets.

use super::job::{self, Flip, Job};
use crate::carriage::packing::WordPacking;
use crate::carriage::st291::Packet;
use crate::carriage::st2020::{Meeting, Rewriter};
use crate::format::rdd6::Parser;

#[derive(Default)]
pub(super) struct SerialEditor {
    parser: Parser,
}

impl SerialEditor {
    /// An empty `bytes` ends the stream.
    pub fn push(&mut self, bytes: &[u8], job: &mut Job<'_>) {
        if bytes.is_empty() {
            self.parser.end()
        } else {
            self.parser.push(bytes)
        }
        while let Some(outcome) = self.parser.pop() {
            let Ok(mut parsed) = outcome else {
                job.tally.damaged += 1;
                continue;
            };
            job.change_rdd6(&mut parsed.frame);
            match parsed.frame.to_bytes() {
                Ok(new) if new.len() == parsed.bytes.len() => {
                    job::differences(parsed.offset, &parsed.bytes, &new, job.flips)
                }
                _ => job.tally.damaged += 1,
            }
        }
    }
}

/// A packet, with the offset in the file of each byte that holds it.
pub(super) struct StoredPacket {
    pub packet: Packet,
    pub packing: WordPacking,
    pub offsets: Vec<Option<u64>>,
}

/// The packets of one SDID. Its flips are at offsets of the file.
#[derive(Default)]
pub(super) struct PacketEditor {
    rewriter: Rewriter,
    pub picture: Vec<StoredPacket>,
}

impl PacketEditor {
    pub fn end_picture(&mut self, job: &mut Job<'_>) {
        let mut changed: Vec<_> = self.picture.iter().map(|stored| stored.packet.clone()).collect();
        let outcome =
            self.rewriter.rewrite(&mut Vec::from_iter(&mut changed), &mut |frame, meeting| {
                match meeting {
                    Meeting::First => job.change_rdd6(frame),
                    Meeting::Again => {
                        _ = job.overrides.apply_each(frame, job.tally.frames.saturating_sub(1))
                    }
                }
            });
        job.tally.damaged += u64::from(outcome.is_err());
        for (stored, new) in self.picture.drain(..).zip(changed) {
            for (index, (old, new)) in stored.packet.words().iter().zip(new.words()).enumerate() {
                let (start, masks) = stored.packing.locate(index, old ^ new);
                for (offset, mask) in stored.offsets.iter().skip(start).zip(masks) {
                    job.flips.extend(offset.map(|position| Flip { position, mask }));
                }
            }
        }
    }
}
