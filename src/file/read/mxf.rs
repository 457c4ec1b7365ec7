//! ST 436 elements in MXF. The file is walked from key to key, so it needs no index or header.

use std::collections::BTreeMap;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::ancillary::AncillaryTrack;
use super::{Sink, damage_to_file, read_up_to};
use crate::Result;
use crate::base::klv;
use crate::carriage::st436;
use crate::error::{ensure, error};
use crate::file::event::StreamId;

/// The most that a frame's ancillary data may take. All the blanking of an HD frame is a fifth.
const MAX_ELEMENT: u64 = 1 << 20;

pub(super) fn read(reader: &mut BufReader<impl Read + Seek>, sink: &mut Sink<'_>) -> Result<()> {
    let end = reader.seek(SeekFrom::End(0))?;
    reader.rewind()?;
    let mut tracks = BTreeMap::new();
    let (mut offset, mut value, mut packets) = (0, Vec::new(), Vec::new());
    while offset < end {
        let (key, header, length) = match read_header(reader, end - offset) {
            Ok(header) => header,
            Err(error) => {
                return damage_to_file("ST 377-1", &error.at(format_args!("byte {offset}")), sink);
            }
        };
        offset += header + length;
        if !st436::is_element_key(&key) {
            reader.seek_relative(length as i64)?;
            continue;
        }
        let track =
            tracks.entry(key[15]).or_insert_with(|| AncillaryTrack::new(StreamId::default()));
        let outcome = if length > MAX_ELEMENT {
            reader.seek_relative(length as i64)?;
            Err(error!(Limit, "an element has {length} bytes, over {MAX_ELEMENT}"))
        } else {
            read_up_to(reader, length, &mut value)?;
            st436::read(&value, &mut packets)
        };
        packets.drain(..).try_for_each(|packet| track.push(&packet, sink))?;
        outcome.or_else(|error| track.damage(("ST 436-1", ""), &error, sink))?;
        track.end_frame(sink)?;
    }
    Ok(())
}

/// A key, the bytes that it and its length take, and the length, all within `room` bytes.
fn read_header(
    reader: &mut BufReader<impl Read + Seek>,
    room: u64,
) -> Result<([u8; 16], u64, u64)> {
    let mut bytes = Vec::new();
    read_up_to(reader, klv::KEY_BYTES as u64 + 9, &mut bytes)?;
    let (&key, mut rest) =
        bytes.split_first_chunk().ok_or_else(|| error!(Truncated, "a key is cut off"))?;
    ensure!(bytes.starts_with(&klv::KEY_PREFIX), Malformed, "no KLV key, so the rest is not read");
    let length = klv::take_length(&mut rest)?;
    reader.seek_relative(-(rest.len() as i64))?;
    let header = (bytes.len() - rest.len()) as u64;
    ensure!(
        length <= room.saturating_sub(header),
        Truncated,
        "the file ends within a value of {length} bytes"
    );
    Ok((key, header, length))
}
