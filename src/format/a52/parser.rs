//! Finds syncframes in a stream of bytes, in either byte order.

use super::bsi::{self, PROBE_BYTES};
use super::syncframe::Syncframe;
use super::syntax::SYNC_WORD;
use crate::error::error;
use crate::{Error, Result};

const SWAPPED_SYNC_WORD: [u8; 2] = [SYNC_WORD[1], SYNC_WORD[0]];
const ID3_HEADER_BYTES: usize = 10;
/// The tag that may end a file.
const ID3V1_BYTES: usize = 128;
const LONGEST_FRAME: u64 = 4096;

/// A frame, which may fail its CRC, and how it was stored.
pub(crate) struct Found<'a> {
    /// Of its first byte in the stream.
    pub offset: u64,
    pub is_swapped: bool,
    pub frame: Syncframe<'a>,
}

/// A push parser. Where the input is cut never changes the result.
#[derive(Debug, Default)]
pub(crate) struct Parser {
    /// The bytes from `offset` on that have yet to be judged.
    carry: Vec<u8>,
    offset: u64,
    /// The bytes of an ID3 tag that are still to come.
    to_skip: usize,
    /// Where the latest frame or tag ended.
    good_until: Option<u64>,
    is_in_garbage: bool,
    unswapped: Vec<u8>,
}

type Sink<'a> = dyn FnMut(Result<Found<'_>>) -> Result<()> + 'a;

enum Step {
    Used(usize),
    NeedsMore,
}

impl Parser {
    /// Whether `head` starts with a whole frame, or has two in a row near its start.
    pub fn recognises(head: &[u8]) -> bool {
        let (mut parser, mut next, mut is_stream) = (Self::default(), None, false);
        let start = id3_bytes(head).unwrap_or(0) as u64;
        let _ = parser.push(head, &mut |found| {
            if let Ok(Found { offset, frame, .. }) = found
                && frame.is_intact()
                && offset < start + 3 * LONGEST_FRAME
            {
                is_stream |= offset == start || next == Some(offset);
                next = Some(offset + frame.bytes.len() as u64);
            }
            Ok(())
        });
        is_stream
    }

    /// The length of the ID3 tag that `head` starts with, if it does.
    pub fn leading_tag(head: &[u8]) -> Option<usize> {
        id3_bytes(head)
    }

    /// Gives `sink` each frame that `bytes` complete, and one error for each stretch that is none.
    pub fn push(&mut self, mut bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        // Only a frame that straddles two pushes is copied.
        while !self.carry.is_empty() && !bytes.is_empty() {
            let mut carry = std::mem::take(&mut self.carry);
            let (held, taken) = (carry.len(), bytes.len().min(LONGEST_FRAME as usize));
            carry.extend_from_slice(&bytes[..taken]);
            let used = self.scan(&carry, false, sink)?;
            if used >= held {
                bytes = &bytes[used - held..];
                carry.clear();
            } else {
                bytes = &bytes[taken..];
                carry.drain(..used);
            }
            self.carry = carry;
        }
        let used = self.scan(bytes, false, sink)?;
        self.carry.extend_from_slice(&bytes[used..]);
        Ok(())
    }

    /// Says that the next bytes, if any, do not continue these.
    pub fn end(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let carry = std::mem::take(&mut self.carry);
        self.scan(&carry, true, sink)?;
        *self = Self { offset: self.offset, is_in_garbage: true, ..Self::default() };
        Ok(())
    }

    /// Returns how many bytes it is done with.
    fn scan(&mut self, bytes: &[u8], is_final: bool, sink: &mut Sink<'_>) -> Result<usize> {
        let mut rest = bytes;
        while !rest.is_empty() {
            let Step::Used(length) = self.step(rest, is_final, sink)? else { break };
            self.offset += length as u64;
            rest = &rest[length..];
        }
        Ok(bytes.len() - rest.len())
    }

    fn step(&mut self, bytes: &[u8], is_final: bool, sink: &mut Sink<'_>) -> Result<Step> {
        if self.to_skip > 0 {
            let length = self.to_skip.min(bytes.len());
            self.to_skip -= length;
            self.good_until = Some(self.offset + length as u64);
            return Ok(Step::Used(length));
        }
        if bytes.len() < ID3_HEADER_BYTES && !is_final {
            return Ok(Step::NeedsMore);
        }
        let is_expected = self.good_until.unwrap_or(0) == self.offset;
        let old_tag = bytes.starts_with(b"TAG").then_some(ID3V1_BYTES);
        if is_expected && let Some(length) = id3_bytes(bytes).or(old_tag) {
            self.to_skip = length;
            return Ok(Step::Used(0));
        }
        let is_swapped = bytes.starts_with(&SWAPPED_SYNC_WORD);
        let Some(length) = length_at(bytes, is_swapped) else {
            return self.pass_over(bytes, error!(Malformed, "bytes that are no syncframe"), sink);
        };
        if bytes.len() < length && !is_final {
            return Ok(Step::NeedsMore);
        }
        let mut unswapped = std::mem::take(&mut self.unswapped);
        let mut stored = &bytes[..length.min(bytes.len())];
        if is_swapped {
            unswapped.clear();
            unswapped.extend(stored.as_chunks().0.iter().flat_map(|&[low, high]| [high, low]));
            stored = &unswapped;
        }
        let step = match Syncframe::at_start_of(stored) {
            Ok(frame) => self.take(frame, &bytes[length..], is_swapped, is_final, sink),
            Err(error) => self.pass_over(bytes, error, sink),
        };
        self.unswapped = unswapped;
        step
    }

    /// A frame that fails its CRC is one only if it is expected, and its length leads to another.
    fn take(
        &mut self,
        frame: Syncframe<'_>,
        after: &[u8],
        is_swapped: bool,
        is_final: bool,
        sink: &mut Sink<'_>,
    ) -> Result<Step> {
        if let Err(error) = frame.check() {
            if after.len() < PROBE_BYTES && !is_final {
                return Ok(Step::NeedsMore);
            }
            let leads_on = after.is_empty() || length_at(after, is_swapped).is_some();
            if !leads_on || self.good_until.unwrap_or(0) != self.offset {
                return self.pass_over(&frame.bytes[..1], error, sink);
            }
        }
        let length = frame.bytes.len();
        self.good_until = Some(self.offset + length as u64);
        self.is_in_garbage = false;
        sink(Ok(Found { offset: self.offset, is_swapped, frame }))?;
        Ok(Step::Used(length))
    }

    /// Moves on to the next byte that may start a frame. A capture may begin within one, and zeros
    /// may fill the time between two.
    fn pass_over(&mut self, bytes: &[u8], cause: Error, sink: &mut Sink<'_>) -> Result<Step> {
        if bytes[0] == 0 && self.good_until == Some(self.offset) {
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            self.good_until = Some(self.offset + zeros as u64);
            return Ok(Step::Used(zeros));
        }
        let is_lead_in = self.good_until.is_none() && self.offset < LONGEST_FRAME;
        if !is_lead_in && !std::mem::replace(&mut self.is_in_garbage, true) {
            sink(Err(cause))?;
        }
        let next = memchr::memchr2(SYNC_WORD[0], SYNC_WORD[1], &bytes[1..]);
        Ok(Step::Used(next.map_or(bytes.len(), |distance| 1 + distance)))
    }
}

fn length_at(bytes: &[u8], is_swapped: bool) -> Option<usize> {
    let &[a, b, c, d, e, f] = bytes.first_chunk::<PROBE_BYTES>()?;
    bsi::frame_bytes(&if is_swapped { [b, a, d, c, f, e] } else { [a, b, c, d, e, f] })
}

/// An ID3v2 tag gives its size in four bytes of seven bits.
fn id3_bytes(bytes: &[u8]) -> Option<usize> {
    const HAS_FOOTER: u8 = 0x10;

    let &[b'I', b'D', b'3', _, _, flags, ref size @ ..] =
        bytes.first_chunk::<ID3_HEADER_BYTES>()?
    else {
        return None;
    };
    let size = size.iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7f));
    Some(size + ID3_HEADER_BYTES * if flags & HAS_FOOTER == 0 { 1 } else { 2 })
}
