//! An MXF file: its ST 436 tracks of ancillary packets.

use std::io::{BufReader, Read, Seek};

use crate::Result;
use crate::carriage::{mxf, st436};
use crate::error::error;
use crate::file::event::Rule;
use crate::file::read::finders::ancillary::AncillaryData;
use crate::file::read::tracks::{Data, Storage, Tracks};
use crate::file::stream_id::StreamId;

/// The most that a frame's ancillary data may take. All the blanking of an HD frame is a fifth.
const MAX_ANCILLARY_ELEMENT: u64 = 1 << 20;

pub fn read(reader: &mut BufReader<impl Read + Seek>, tracks: &mut dyn Tracks) -> Result<()> {
    let mut file = mxf::Reader::new(reader)?;
    loop {
        let element = match file.next_element() {
            Ok(Some(element)) => element,
            Ok(None) => return Ok(()),
            Err(error) => return tracks.report_damage(Rule::of("ST 377-1"), &error),
        };
        if st436::is_element_key(&element.key) {
            read_ancillary(&mut file, &element, tracks)?;
        }
    }
}

/// Hands over the packets of one video frame.
fn read_ancillary(
    file: &mut mxf::Reader<'_, impl Read + Seek>,
    element: &mxf::Element,
    tracks: &mut dyn Tracks,
) -> Result<()> {
    let track = StreamId::of_track(element.number().into());
    let length = element.length;
    let mut packets = Vec::new();
    let outcome = if length > MAX_ANCILLARY_ELEMENT {
        Err(error!(Limit, "an element has {length} bytes, over {MAX_ANCILLARY_ELEMENT}"))
    } else {
        st436::read(file.value()?, &mut packets)
    };
    for st436::Entry { packet, start, packing } in &packets {
        let offset_of = &|byte| Some(element.offset + *start as u64 + byte);
        tracks.note_storage(track, Storage::Packet { packing: *packing, offset_of });
        tracks.push(track, Data::Ancillary(AncillaryData::Packet(packet)))?;
    }
    if let Err(error) = &outcome {
        tracks.push(track, Data::Ancillary(AncillaryData::Damage(Rule::of("ST 436-1"), error)))?;
    }
    tracks.push(track, Data::Ancillary(AncillaryData::EndOfFrame))
}
