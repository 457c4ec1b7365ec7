//! The state of a flow. Whatever type of frames it has, full frames come out.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::frame::{Frame, MAX_FRAME};
use super::header::{Header, Share};
use super::merge::merge;
use crate::Result;
use crate::error::error;
use crate::format::adm::{Document, Kind, Time};

#[derive(Debug, Default)]
pub(crate) struct Receiver {
    /// All that has come since the state was last unknown.
    state: Option<Arc<Document>>,
    /// Whether `state` lacks nothing.
    is_known: bool,
    has_said_unknown: bool,
    /// The chunks that `state` has had.
    chunks: BTreeSet<u8>,
    /// The chunks of the frame under way, and their bytes.
    parts: Vec<Arc<Document>>,
    part_bytes: u64,
    latest: Option<Place>,
    may_have_lost: bool,
}

/// Where the latest document was in its flow.
#[derive(Debug)]
struct Place {
    share: Share,
    flow: Option<String>,
    number: Option<u64>,
    start: Time,
    end: Option<Time>,
}

impl Receiver {
    /// Takes the next document, and returns the full frame that it completes, if it does. The one error for each time that
    /// the state is unknown says so.
    pub fn push(&mut self, sent: Arc<Frame>) -> Result<Option<Arc<Frame>>> {
        let header = Header::of(&sent.document);
        if header.share != Share::Whole && !self.is_continued_by(&header) {
            self.forget();
        }
        self.may_have_lost = false;
        self.latest = Some(Place {
            share: header.share,
            flow: header.flow.map(Into::into),
            number: header.number,
            start: header.start,
            end: header.duration.map(|duration| header.start + duration),
        });
        match header.share {
            Share::Whole => {
                self.forget();
                self.state = Some(sent.document.clone());
                self.is_known = true;
                self.has_said_unknown = false;
                Ok(Some(sent))
            }
            Share::Changes if !self.is_known => self.unknown("the next full frame"),
            Share::Changes => {
                let xml = self.take_part(&sent)?;
                Ok(self.complete(xml))
            }
            Share::Chunk { number, count } => self.take_chunk(&sent, number, count),
        }
    }

    /// Says that the carriage may have lost a document.
    pub fn interrupt(&mut self) {
        self.may_have_lost = true;
    }

    /// Whether a frame has had some of its chunks.
    pub fn is_within_frame(&self) -> bool {
        !self.parts.is_empty()
    }

    fn take_chunk(
        &mut self,
        sent: &Frame,
        number: u8,
        count: Option<u8>,
    ) -> Result<Option<Arc<Frame>>> {
        let xml = self.take_part(sent)?;
        self.chunks.insert(number);
        // The last chunk is the one with the blocks.
        let is_last = count.map_or(sent.document.count(Kind::Channel) > 0, |count| number >= count);
        if !is_last {
            return Ok(None);
        }
        self.is_known |= (1..=number).all(|chunk| self.chunks.contains(&chunk));
        match self.complete(xml) {
            Some(frame) => Ok(Some(frame)),
            None => self.unknown("each chunk has come"),
        }
    }

    /// Returns the XML of the new state.
    fn take_part(&mut self, sent: &Frame) -> Result<String> {
        let state = self.state.take().unwrap_or_else(|| Arc::new(Document::empty()));
        let room = if self.part_bytes > MAX_FRAME { 0 } else { MAX_FRAME };
        let (document, xml) = merge(&state, &sent.document, self.parts.is_empty(), room)
            .inspect_err(|_| self.forget())?;
        self.state = Some(Arc::new(document));
        self.parts.push(sent.document.clone());
        self.part_bytes += sent.xml.len() as u64;
        Ok(xml)
    }

    fn complete(&mut self, xml: String) -> Option<Arc<Frame>> {
        let parts = std::mem::take(&mut self.parts);
        self.part_bytes = 0;
        let document = self.state.clone().filter(|_| self.is_known)?;
        self.has_said_unknown = false;
        Some(Arc::new(Frame { xml: xml.into_bytes(), document, parts }))
    }

    fn unknown(&mut self, until: &str) -> Result<Option<Arc<Frame>>> {
        if std::mem::replace(&mut self.has_said_unknown, true) {
            return Ok(None);
        }
        Err(error!(
            Truncated,
            "the state of serial ADM is unknown until {until}: the flow was joined late, or a frame was lost"
        ))
    }

    fn forget(&mut self) {
        *self = Self {
            has_said_unknown: self.has_said_unknown,
            latest: self.latest.take(),
            ..Self::default()
        };
    }

    /// Whether nothing is missing before a part.
    fn is_continued_by(&self, header: &Header<'_>) -> bool {
        let Some(latest) = &self.latest else { return false };
        if header.flow.is_some() && latest.flow.is_some() && header.flow != latest.flow.as_deref() {
            return false;
        }
        let is_same_frame = (header.number, header.start) == (latest.number, latest.start);
        let is_next_frame = match (latest.number, header.number) {
            (Some(before), Some(number)) if before.wrapping_add(1) == number => true,
            _ => latest.end == Some(header.start) && !is_same_frame,
        };
        match (latest.share, header.share) {
            // Nothing in the chunks shows that one between them is missing.
            (_, Share::Chunk { .. }) if self.may_have_lost => false,
            (Share::Chunk { number: before, .. }, Share::Chunk { number, .. })
                if self.is_within_frame() =>
            {
                is_same_frame && number > before
            }
            // Some senders give every frame the same id and start.
            _ => !self.is_within_frame() && (is_next_frame || is_same_frame && !self.may_have_lost),
        }
    }
}
