//! Serial ADM in the RTP payloads of SMPTE ST 2110-41, as Dolby sends it.

use super::st337::sadm::Frame;
use crate::Result;
use crate::base::klv;
use crate::error::error;
use crate::format::adm::serial::MAX_FRAME;

// The first word of a data item.
const ITEM_TYPE_SHIFT: u32 = 10;
const SERIAL_ADM_ITEM: u32 = 0x100;
const IS_LAST_SEGMENT: u32 = 1 << 9;

// The bytes before the XML of a frame.
const SECTION_TAG: u8 = 2;
const SERIAL_ADM_TAG: u8 = 0x12;
const VERSION: u8 = 0;
const PLAIN_XML: u8 = 0;
const GZIP_XML: u8 = 1;

/// One payload's part of a frame.
pub(crate) struct Segment<'a> {
    /// Where in the frame `bytes` belong.
    offset: u64,
    is_last: bool,
    bytes: &'a [u8],
}

impl<'a> Segment<'a> {
    /// The segment in an RTP payload, if its item is serial ADM.
    pub fn read(payload: &'a [u8]) -> Option<Self> {
        let (header, rest) = payload.split_first_chunk()?;
        let (offset_in_words, bytes) = rest.split_first_chunk()?;
        let header = u32::from_be_bytes(*header);
        if header >> ITEM_TYPE_SHIFT != SERIAL_ADM_ITEM {
            return None;
        }
        let offset = 4 * u64::from(u32::from_be_bytes(*offset_in_words));
        Some(Self { offset, is_last: header & IS_LAST_SEGMENT != 0, bytes })
    }
}

/// Joins the segments of one flow.
#[derive(Default)]
pub(crate) struct Assembler {
    item: Vec<u8>,
}

impl Assembler {
    /// Returns the item that `segment` ends. What came before a missing segment is dropped.
    pub fn push(&mut self, segment: &Segment<'_>) -> Option<Vec<u8>> {
        if segment.offset != self.item.len() as u64 || segment.offset >= MAX_FRAME {
            self.item.clear();
        }
        self.item.extend(segment.bytes);
        segment.is_last.then(|| std::mem::take(&mut self.item))
    }
}

/// Reads the frame in a whole item.
pub(crate) fn read_frame(item: &[u8]) -> Result<Frame> {
    match value_of(item) {
        Some([VERSION, PLAIN_XML, xml @ ..]) => Frame::parse(xml, false),
        Some([VERSION, GZIP_XML, packed @ ..]) => Frame::parse(packed, true),
        _ => Err(error!(Malformed, "a frame of serial ADM lacks its start")),
    }
}

/// Older senders get the lengths wrong, so the value is taken to the end of the item.
fn value_of(item: &[u8]) -> Option<&[u8]> {
    let (&[SECTION_TAG, _, _, _, _, SERIAL_ADM_TAG], mut rest) = item.split_first_chunk()? else {
        return None;
    };
    klv::take_length(&mut rest).ok()?;
    Some(rest)
}
