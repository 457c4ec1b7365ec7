//! Finds frames in a serial byte stream.
//!
//! A sync word only starts an attempt: the frame must then be whole, with every checksum right.
//! Payloads are passed by their sizes, so sync words inside them are never looked at.

use memchr::memmem;

use super::frame::{END_OF_FRAME, SYNC_WORDS};
use super::segment::RawSegment;
use super::{Frame, SegmentMemory, Subframe, SyncSegment};
use crate::base::bits::Reader;
use crate::error::{ensure, error};
use crate::{Error, Result};

/// The longest frame, and the most nulls kept before one. A serial link carries at most 481 bytes
/// in the time of a frame.
pub(super) const MAX_FRAME: usize = 2048;

/// The segments of a subframe with four programmes.
const USUAL_SEGMENTS: usize = 5;

/// A frame and where it was.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed {
    /// The frame.
    pub frame: Frame,
    /// Its bytes, with the nulls before it.
    pub bytes: Vec<u8>,
    /// The position of those bytes in the stream.
    pub offset: u64,
}

/// A push parser for the serial stream. Where the input is cut never changes the result.
///
/// Each broken frame is one error, as is each stretch of garbage. Bytes before the first sync word are skipped silently,
/// since a stream may be joined anywhere.
#[derive(Debug, Default)]
pub struct Parser {
    buffer: Vec<u8>,
    /// How much of `buffer` is used up.
    start: usize,
    /// The stream position of `buffer[start]`.
    offset: u64,
    nulls: usize,
    /// Whether the last thing seen was a good frame.
    locked: bool,
    ended: bool,
    memory: SegmentMemory,
}

impl Parser {
    /// Whether `head` is the start of a serial stream, rather than of a container with frames in it.
    pub(crate) fn recognises(head: &[u8]) -> bool {
        let frames = Self::frames_in(head);
        let adjoin =
            |pair: &[Parsed]| pair[0].offset + pair[0].bytes.len() as u64 == pair[1].offset;
        frames.first().is_some_and(|first| first.offset == 0) || frames.windows(2).any(adjoin)
    }

    /// Whether `head` has a frame anywhere, or at least begins like one.
    pub(crate) fn finds_a_frame(head: &[u8]) -> bool {
        head.starts_with(&SYNC_WORDS[0]) || !Self::frames_in(head).is_empty()
    }

    /// Whether `head` begins with a whole frame that passes its checks.
    pub(crate) fn starts_with_a_frame(head: &[u8]) -> bool {
        head.starts_with(&SYNC_WORDS[0])
            && Self::frames_in(head).first().is_some_and(|first| first.offset == 0)
    }

    fn frames_in(bytes: &[u8]) -> Vec<Parsed> {
        let mut parser = Self::default();
        parser.push(bytes);
        parser.end();
        std::iter::from_fn(|| parser.pop()).flatten().collect()
    }

    /// Adds bytes. Call [`Self::pop`] until it returns `None` before adding more.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.extend_from_slice(bytes);
        self.ended = false;
    }

    /// Says that the bytes so far will not be continued, so that a cut frame is reported.
    pub fn end(&mut self) {
        self.ended = true;
    }

    /// Whether a frame has begun and not ended.
    pub fn is_mid_frame(&self) -> bool {
        self.start < self.buffer.len()
    }

    /// The next frame, or the next stretch of damage.
    pub fn pop(&mut self) -> Option<Result<Parsed>> {
        loop {
            let nulls = self.buffer[self.start..].iter().take_while(|&&byte| byte == 0).count();
            self.nulls = (self.nulls + nulls).min(MAX_FRAME);
            self.advance(nulls);

            let bytes = &self.buffer[self.start..];
            let fault =
                match (*bytes.first()?, read_frame(bytes, self.ended, Some(&mut self.memory))) {
                    (_, Ok((frame, length))) => return Some(Ok(self.accept(frame, length))),
                    (_, Err(Fault::Incomplete)) if !self.ended => return None,
                    (_, Err(Fault::Incomplete)) => Some(cut_short(bytes.len())),
                    (_, Err(Fault::Broken(error))) => Some(error),
                    (byte, Err(Fault::NoSync)) => self
                        .locked
                        .then(|| error!(Malformed, "{byte:#04x} where a frame should start")),
                };
            let place = self.offset;
            self.nulls = 0;
            self.advance(1);
            if let Some(error) = fault {
                self.locked = false;
                return Some(Err(error.at_byte(place)));
            }
        }
    }

    fn accept(&mut self, mut frame: Frame, length: usize) -> Parsed {
        frame.leading_nulls = std::mem::take(&mut self.nulls);
        let mut bytes = Vec::with_capacity(frame.leading_nulls + length);
        bytes.resize(frame.leading_nulls, 0);
        bytes.extend_from_slice(&self.buffer[self.start..][..length]);
        let offset = self.offset - frame.leading_nulls as u64;
        self.advance(length);
        self.locked = true;
        Parsed { frame, bytes, offset }
    }

    fn advance(&mut self, count: usize) {
        self.start += count;
        self.offset += count as u64;
    }
}

impl Frame {
    /// Reads exactly one frame, with any nulls around it.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::parse_with(bytes, None)
    }

    /// As [`Self::parse`]. With a `memory`, it is the next frame of a stream.
    pub(crate) fn parse_with(bytes: &[u8], memory: Option<&mut SegmentMemory>) -> Result<Self> {
        let leading_nulls = bytes.iter().take_while(|&&byte| byte == 0).count();
        let bytes = &bytes[leading_nulls..];
        let (frame, length) =
            read_frame(bytes, true, memory).map_err(|fault| fault.in_all_of(bytes))?;
        let is_all = bytes[length..].iter().all(|&byte| byte == 0);
        ensure!(is_all, Malformed, "{} bytes follow the end of the frame", bytes.len() - length);
        Ok(Self { leading_nulls, ..frame })
    }

    /// Whether `bytes` begin with the first sync word, after any nulls.
    pub(crate) fn starts_in(bytes: &[u8]) -> bool {
        let nulls = bytes.iter().take_while(|&&byte| byte == 0).count();
        bytes[nulls..].starts_with(&SYNC_WORDS[0])
    }

    /// Reads a first subframe with any nulls around it, and derives a second that agrees with it.
    pub(crate) fn from_first_subframe(bytes: &[u8]) -> Result<Self> {
        let mut cursor = Cursor { bytes, position: 0, is_final: true };
        let mut frame = Self { leading_nulls: cursor.skip_nulls(), ..Self::default() };
        frame.subframes[0] = cursor.subframe(0, None).map_err(|fault| fault.in_all_of(bytes))?;
        frame.null_fill = cursor.skip_nulls();
        ensure!(cursor.position == bytes.len(), Unsupported, "more follows the first subframe");
        frame.derive_second_subframe();
        Ok(frame)
    }
}

fn cut_short(length: usize) -> Error {
    error!(Truncated, "the frame is cut off after {length} bytes")
}

enum Fault {
    NoSync,
    Incomplete,
    Broken(Error),
}

impl Fault {
    /// The error, where `bytes` are all that there is.
    fn in_all_of(self, bytes: &[u8]) -> Error {
        match self {
            Self::NoSync => error!(Malformed, "the frame does not start with the sync word cffc"),
            Self::Incomplete => cut_short(bytes.len()),
            Self::Broken(error) => error,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Broken(error)
    }
}

/// The frame at the start of `bytes`, and its length.
fn read_frame(
    bytes: &[u8],
    ended: bool,
    memory: Option<&mut SegmentMemory>,
) -> Result<(Frame, usize), Fault> {
    if !SYNC_WORDS[0].starts_with(&bytes[..bytes.len().min(2)]) {
        return Err(Fault::NoSync);
    }
    let is_final = ended || bytes.len() >= MAX_FRAME;
    let mut cursor = Cursor { bytes: &bytes[..bytes.len().min(MAX_FRAME)], position: 0, is_final };
    match cursor.frame(memory) {
        Err(Fault::Incomplete) if bytes.len() >= MAX_FRAME => {
            Err(error!(Limit, "the frame is longer than {MAX_FRAME} bytes").into())
        }
        result => result.map(|frame| (frame, cursor.position)),
    }
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
    /// Whether no more bytes can follow.
    is_final: bool,
}

impl<'a> Cursor<'a> {
    fn frame(&mut self, mut memory: Option<&mut SegmentMemory>) -> Result<Frame, Fault> {
        if let Some(memory) = &mut memory {
            memory.start_frame();
        }
        let first = self.subframe(0, memory.as_deref_mut())?;
        let null_fill = self.skip_nulls();
        let second = self.subframe(1, memory)?;
        self.expect(END_OF_FRAME, "the end of the frame")?;
        Ok(Frame { leading_nulls: 0, subframes: [first, second], null_fill })
    }

    fn subframe(
        &mut self,
        index: usize,
        mut memory: Option<&mut SegmentMemory>,
    ) -> Result<Subframe, Fault> {
        self.expect(SYNC_WORDS[index], "the second subframe")?;
        let mut subframe = Subframe::default();
        subframe.sync.syntax(&mut Reader::new(self.take(SyncSegment::BYTES)?))?;
        if subframe.sync.revision_id == 0 {
            subframe.segments.reserve(USUAL_SEGMENTS);
            while let Some(raw) = self.segment()? {
                subframe.segments.push(match &mut memory {
                    Some(memory) => memory.read(raw)?,
                    None => raw.decode()?,
                });
            }
        } else {
            let length = self.opaque_length(index, subframe.sync)?;
            subframe.opaque = Some(self.take(length)?.to_vec());
        }
        Ok(subframe)
    }

    fn segment(&mut self) -> Result<Option<RawSegment<'a>>, Fault> {
        let start = self.position;
        if self.take(1)?[0] == 0 {
            return Ok(None);
        }
        let size = self.take(1)?[0];
        self.position = start;
        let bytes = self.take(RawSegment::length(size))?;
        Ok(Some(RawSegment(bytes)))
    }

    /// The length of a subframe of a later revision, which 5.1.1 says not to parse.
    fn opaque_length(self, index: usize, sync: SyncSegment) -> Result<usize, Fault> {
        let rest = &self.bytes[self.position..];
        let mut segments = self;
        let by_segments = (|| {
            while let Some(raw) = segments.segment()? {
                raw.payload()?;
            }
            let length = segments.position - self.position;
            segments.skip_nulls();
            segments.expect([SYNC_WORDS[1], END_OF_FRAME][index], "the next word").map(|()| length)
        })();
        match by_segments {
            Err(Fault::Incomplete) if self.is_final => {}
            Err(Fault::Broken(_)) => {}
            _ => return by_segments,
        }

        // The revision has another structure, so only the word after it can show its end.
        let continues_frame = |at: &usize| {
            let mut next = SyncSegment::default();
            let read = next.syntax(&mut Reader::new(&rest[at + 2..]));
            read.is_ok() && next.frame_count == sync.frame_count
        };
        let end = match index {
            0 => memmem::find_iter(rest, &SYNC_WORDS[1]).find(continues_frame),
            _ => memmem::find(rest, &END_OF_FRAME),
        };
        match memmem::find(&rest[..end.unwrap_or(rest.len())], &SYNC_WORDS[0]) {
            None => end.ok_or(Fault::Incomplete),
            Some(_) => {
                Err(error!(Unsupported, "a subframe of revision {} has no end", sync.revision_id)
                    .into())
            }
        }
    }

    fn expect(&mut self, word: [u8; 2], what: &str) -> Result<(), Fault> {
        match self.take(2)? {
            found if found == word => Ok(()),
            found => Err(error!(Malformed, "{} where {what} should be", hex::encode(found)).into()),
        }
    }

    fn skip_nulls(&mut self) -> usize {
        let nulls = self.bytes[self.position..].iter().take_while(|&&byte| byte == 0).count();
        self.position += nulls;
        nulls
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let taken = self.bytes[self.position..].get(..count).ok_or(Fault::Incomplete)?;
        self.position += count;
        Ok(taken)
    }
}
