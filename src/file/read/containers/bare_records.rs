//! ST 2038 records without a transport stream, and so without timestamps.

use std::io::BufRead;

use crate::Result;
use crate::carriage::packing::WordPacking;
use crate::carriage::st291::Packet;
use crate::carriage::st2038::Parser;
use crate::file::event::Rule;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::pieces::for_each_piece;
use crate::file::read::tracks::{Data, Storage, Tracks};
use crate::file::stream_id::StreamId;

const RULE: Rule = Rule::of("ST 2038");
/// More packets than any picture has room for.
const MAX_PACKETS: usize = 1024;

pub fn read(reader: &mut impl BufRead, tracks: &mut dyn Tracks) -> Result<()> {
    let (id, mut parser, mut pushed) = (StreamId::default(), Parser::default(), 0);
    let mut picture = Vec::new();
    for_each_piece(reader, |piece| {
        parser.push(piece);
        pushed += piece.len() as u64;
        while let Some(outcome) = parser.pop() {
            let mut packet = match outcome {
                Ok(packet) => packet,
                Err(error) => {
                    tracks.push(id, Data::Ancillary(AncillaryData::Damage(RULE, &error)))?;
                    continue;
                }
            };
            if starts_picture(&packet, &picture) {
                tracks.push(id, Data::Ancillary(AncillaryData::EndOfFrame))?;
                picture.clear();
            }
            let start = pushed - parser.distance_to(&packet) as u64;
            packet.forgive_checksum_top_bits();
            tracks.note_storage(
                id,
                Storage::Packet {
                    packing: WordPacking::St2038,
                    offset_of: &|byte| Some(start + byte),
                },
            );
            tracks.push(id, Data::Ancillary(AncillaryData::Packet(&packet)))?;
            picture.push(packet);
        }
        Ok(())
    })?;
    match parser.end() {
        Ok(()) => Ok(()),
        Err(error) => tracks.push(id, Data::Ancillary(AncillaryData::Damage(RULE, &error))),
    }
}

/// Records are in the order of the raster, so a picture starts where that goes back, or where a place is taken again.
fn starts_picture(packet: &Packet, picture: &[Packet]) -> bool {
    let is_alike = |other: &Packet| {
        (other.position, other.did(), other.sdid())
            == (packet.position, packet.did(), packet.sdid())
    };
    let goes_back = picture.last().is_some_and(|last| packet.position.line < last.position.line);
    goes_back || picture.len() == MAX_PACKETS || picture.iter().any(is_alike)
}
