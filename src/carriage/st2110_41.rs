//! Serial ADM in the RTP payloads of SMPTE ST 2110-41, as Dolby sends it.

use crate::Result;
use crate::base::{gzip, klv};
use crate::error::error;
use crate::format::adm::serial::{Frame, MAX_FRAME};
use std::sync::Arc;

const WORD_BYTES: usize = 4;

// The first word of a data item.
const ITEM_TYPE_SHIFT: u32 = 10;
pub(crate) const SERIAL_ADM_ITEM: u32 = 0x100;
/// Senders used this type before that one was assigned.
const EXPERIMENTAL_ITEM: u32 = 0x3f_f000;
const IS_LAST_SEGMENT: u32 = 1 << 9;
const WORD_COUNT_MASK: u32 = IS_LAST_SEGMENT - 1;

// The bytes before the XML of a frame.
const SECTION_TAG: u8 = 2;
const SERIAL_ADM_TAG: u8 = 0x12;
const VERSION: u8 = 0;
const PLAIN_XML: u8 = 0;
const GZIP_XML: u8 = 1;

/// One item's part of a frame.
pub(crate) struct Segment<'a> {
    /// Where in the frame `bytes` belong.
    offset: u64,
    is_last: bool,
    bytes: &'a [u8],
}

/// The segments of serial ADM in an RTP payload. Items of other types are passed over.
pub(crate) fn segments(mut payload: &[u8]) -> Result<Vec<Segment<'_>>> {
    let mut segments = Vec::new();
    while let Some((header, rest)) = payload.split_first_chunk() {
        let header = u32::from_be_bytes(*header);
        let length = WORD_BYTES * (header & WORD_COUNT_MASK) as usize;
        // Older senders count a word too few, and do not pad the last.
        let length = if rest.len().abs_diff(length) <= WORD_BYTES { rest.len() } else { length };
        let (item, after) = rest
            .split_at_checked(length)
            .ok_or_else(|| error!(Truncated, "a data item runs past its packet"))?;
        payload = after;
        if let SERIAL_ADM_ITEM | EXPERIMENTAL_ITEM = header >> ITEM_TYPE_SHIFT
            && let Some((words, bytes)) = item.split_first_chunk()
        {
            let offset = WORD_BYTES as u64 * u64::from(u32::from_be_bytes(*words));
            segments.push(Segment { offset, is_last: header & IS_LAST_SEGMENT != 0, bytes });
        }
    }
    Ok(segments)
}

impl Segment<'_> {
    /// Whether it surely starts a frame, which other payloads do not by chance.
    pub fn is_first(&self) -> bool {
        self.offset == 0 && matches!(self.bytes, [SECTION_TAG, _, _, _, _, SERIAL_ADM_TAG, ..])
    }
}

/// Joins the segments of one flow. A frame is whole only if its offsets follow on from 0 within one timestamp.
#[derive(Default)]
pub(crate) struct Assembler {
    state: State,
    item: Vec<u8>,
}

#[derive(Default, Clone, Copy)]
enum State {
    /// A receiver may join within a frame, which is no loss.
    #[default]
    Joining,
    Between,
    Within {
        timestamp: u32,
    },
    /// The loss of the frame with this timestamp has been reported.
    Broken {
        timestamp: u32,
    },
}

impl Assembler {
    /// Says that the flow has ended, which fails if that was within a frame.
    pub fn finish(&mut self) -> Result<()> {
        match std::mem::take(self).state {
            State::Within { .. } => Err(error!(Truncated, "a frame of serial ADM lacks its end")),
            _ => Ok(()),
        }
    }
    /// Returns the items that a packet ends, and an error for each that it shows to be lost.
    pub fn push_payload(&mut self, timestamp: u32, payload: &[u8]) -> Vec<Result<Vec<u8>>> {
        let mut items = Vec::new();
        match segments(payload) {
            Ok(segments) => {
                for segment in &segments {
                    self.push(timestamp, segment, &mut items);
                }
            }
            Err(error) => items.push(Err(error)),
        }
        items
    }

    fn push(&mut self, timestamp: u32, segment: &Segment<'_>, sink: &mut Vec<Result<Vec<u8>>>) {
        if matches!(self.state, State::Within { timestamp: own } if own != timestamp || segment.offset == 0)
        {
            sink.push(Err(error!(Truncated, "a frame of serial ADM lacks its end")));
            self.state = State::Between;
        }
        match self.state {
            _ if segment.offset == 0 => self.item.clear(),
            State::Joining => return,
            State::Broken { timestamp: own } if own == timestamp => return,
            State::Within { .. }
                if segment.offset == self.item.len() as u64 && segment.offset < MAX_FRAME => {}
            _ => {
                sink.push(Err(match segment.offset {
                    MAX_FRAME.. => {
                        error!(Limit, "a frame of serial ADM has over {} MiB", MAX_FRAME >> 20)
                    }
                    _ => error!(Truncated, "a frame of serial ADM lacks a segment"),
                }));
                self.state = State::Broken { timestamp };
                return;
            }
        }
        self.item.extend(segment.bytes);
        self.state = State::Within { timestamp };
        if segment.is_last {
            sink.push(Ok(std::mem::take(&mut self.item)));
            self.state = State::Between;
        }
    }
}

/// Reads the frame in a whole item.
pub(crate) fn read_frame(item: &[u8]) -> Result<Arc<Frame>> {
    let (bytes, is_packed) = document_in(item)?;
    Frame::parse(bytes, is_packed)
}

pub(crate) fn read_xml(item: &[u8]) -> Result<Vec<u8>> {
    let (bytes, is_packed) = document_in(item)?;
    Frame::unpack(bytes, is_packed)
}

/// The bytes of an item's document, and whether they are gzip.
fn document_in(item: &[u8]) -> Result<(&[u8], bool)> {
    match value_of(item) {
        Some([VERSION, PLAIN_XML, xml @ ..]) => Ok((xml, false)),
        Some([VERSION, GZIP_XML, packed @ ..]) => Ok((packed, true)),
        _ => Err(error!(Malformed, "a frame of serial ADM lacks its start")),
    }
}

/// Older senders get the inner length wrong, so the value ends where the outer one says.
fn value_of(item: &[u8]) -> Option<&[u8]> {
    let (&[SECTION_TAG, a, b, c, d], rest) = item.split_first_chunk()? else { return None };
    let section = rest.get(..u32::from_be_bytes([a, b, c, d]) as usize).unwrap_or(rest);
    let mut value = section.strip_prefix(&[SERIAL_ADM_TAG])?;
    klv::take_length(&mut value).ok()?;
    Some(value)
}

/// The RTP payloads for a document, each of at most `most_bytes` but with at least one word of it.
pub(crate) fn payloads(xml: &[u8], packs: bool, most_bytes: usize) -> Result<Vec<Vec<u8>>> {
    let value = if packs {
        [&[VERSION, GZIP_XML], &gzip::pack(xml)?[..]].concat()
    } else {
        [&[VERSION, PLAIN_XML], xml].concat()
    };
    let mut section = vec![SERIAL_ADM_TAG];
    klv::put_length(value.len() as u64, &mut section);
    section.extend(value);
    let mut item = [&[SECTION_TAG], &(section.len() as u32).to_be_bytes()[..], &section].concat();
    item.resize(item.len().next_multiple_of(WORD_BYTES), 0);

    // The header and the offset take a word each, and the header counts the offset.
    let most_words =
        (most_bytes / WORD_BYTES).saturating_sub(2).clamp(1, WORD_COUNT_MASK as usize - 1);
    let mut payloads = Vec::new();
    for (index, segment) in item.chunks(most_words * WORD_BYTES).enumerate() {
        let (offset, words) = (index * most_words, segment.len() / WORD_BYTES);
        let last = if (offset + words) * WORD_BYTES == item.len() { IS_LAST_SEGMENT } else { 0 };
        let header = SERIAL_ADM_ITEM << ITEM_TYPE_SHIFT | last | (words as u32 + 1);
        payloads.push([&header.to_be_bytes(), &(offset as u32).to_be_bytes(), segment].concat());
    }
    Ok(payloads)
}
