//! The stream that a document plays out as.

use super::frame::{SYNC_WORDS, SyncSegment};
use super::segment::RawSegment;
use super::{
    Bsi, Document, DolbyDigitalComplete, Frame, FrameRateCode, Payload, Segment, description,
};
use crate::Result;
use crate::base::time::{FrameRate, Timecode};

/// A [`Document`] as a running stream: the count and the timecodes advance, and the texts are
/// spelt out.
#[derive(Debug, Clone)]
pub struct Playout {
    /// Its frame is the next to be sent.
    document: Document,
    sent: u64,
    /// Whole addresses, since a segment may carry only the half that moves every eight seconds.
    ac3_timecodes: Vec<Timecode>,
    /// An earlier frame of the document, in which only what moves has to be written again.
    written: Option<(Vec<u8>, usize)>,
}

impl Document {
    /// The endless stream of frames.
    pub fn playout(&self) -> Playout {
        let ac3_timecodes = self.frame.payloads().filter_map(|payload| match payload {
            Payload::DolbyDigitalComplete(DolbyDigitalComplete {
                bsi: Bsi::Timecode(timecode),
                ..
            }) => Some(timecode.address().unwrap_or_default()),
            _ => None,
        });
        let drop_frame = self.frame.timecode().is_some_and(|address| address.drop_frame);
        Playout {
            document: self.clone(),
            sent: 0,
            ac3_timecodes: ac3_timecodes.map(|start| Timecode { drop_frame, ..start }).collect(),
            written: None,
        }
    }
}

impl Playout {
    /// The frame that comes next, for setting its rate or count.
    pub fn upcoming(&mut self) -> &mut Frame {
        self.written = None;
        &mut self.document.frame
    }

    /// The frame that comes next, without its text.
    pub(crate) fn peek(&self) -> &Frame {
        &self.document.frame
    }

    pub(crate) fn set_rate(&mut self, code: FrameRateCode) {
        for header in self.document.frame.payloads_mut().filter_map(Payload::dolby_e_mut) {
            if header.frame_rate != code {
                header.frame_rate = code;
                self.written = None;
            }
        }
    }

    pub(crate) fn set_frame_count(&mut self, count: u16) {
        self.document.frame.set_frame_count(count);
    }

    /// As `next`, [`Frame::set_timecode`] and [`Frame::to_halves`], in place of what `bytes` hold.
    pub(crate) fn write_next(
        &mut self,
        timecode: Option<Timecode>,
        bytes: &mut Vec<u8>,
    ) -> Result<usize> {
        let outcome = self.write_upcoming(timecode, bytes);
        self.advance();
        outcome
    }

    fn write_upcoming(&mut self, timecode: Option<Timecode>, bytes: &mut Vec<u8>) -> Result<usize> {
        let frame = &self.document.frame;
        let (earlier, second_subframe) = match &mut self.written {
            Some(written) => written,
            unwritten => unwritten.insert(frame.to_halves()?),
        };
        let mut texts = &self.document.descriptions[..];
        bytes.clear();
        // The earlier bytes are copied in stretches, between the parts that move.
        for (subframe, start) in frame.subframes.iter().zip([frame.leading_nulls, *second_subframe])
        {
            let mut at = start + SYNC_WORDS[0].len();
            bytes.extend_from_slice(&earlier[bytes.len()..at]);
            subframe.sync.append(bytes)?;
            at += SyncSegment::BYTES;
            for segment in subframe.segments.iter().filter(|_| subframe.opaque.is_none()) {
                let end = at + RawSegment::length(earlier[at + 1]);
                if segment.payload.has_timecode() {
                    bytes.extend_from_slice(&earlier[bytes.len()..at]);
                    let mut payload = segment.payload;
                    if let Some(address) = timecode {
                        payload.set_timecode(address);
                    }
                    if let Payload::DolbyEComplete(mut fields) = payload {
                        spell(std::mem::take(&mut texts), self.sent, &mut fields.description_text);
                        RawSegment(&earlier[at..end]).append_with_opening(fields, bytes)?;
                    } else {
                        Segment { payload, ..segment.clone() }.append(bytes)?;
                    }
                }
                at = end;
            }
        }
        bytes.extend_from_slice(&earlier[bytes.len()..]);
        Ok(*second_subframe)
    }

    fn advance(&mut self) {
        let frame = &mut self.document.frame;
        let rate = frame.rate().unwrap_or(FrameRate::ASSUMED).nominal();
        let mut ac3_timecodes = self.ac3_timecodes.iter_mut();
        for payload in frame.payloads_mut() {
            match payload {
                Payload::DolbyEComplete(segment) => {
                    if let Some(address) = segment.timecode.address() {
                        segment.timecode.set_address(address.next(rate));
                    }
                }
                Payload::DolbyDigitalComplete(DolbyDigitalComplete {
                    bsi: Bsi::Timecode(timecode),
                    ..
                }) => {
                    if let Some(address) = ac3_timecodes.next() {
                        *address = address.next(rate);
                        timecode.set_address(*address);
                    }
                }
                _ => {}
            }
        }
        for subframe in &mut frame.subframes {
            subframe.sync.frame_count = subframe.sync.frame_count.wrapping_add(1);
        }
        self.sent += 1;
    }
}

/// Gives frame number `frame` its character of each text.
fn spell(texts: &[String], frame: u64, characters: &mut [u8]) {
    for (character, text) in characters.iter_mut().zip(texts) {
        *character = description::spell(text, frame);
    }
}

impl Iterator for Playout {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        let mut frame = self.document.frame.clone();
        if let Some(segment) = frame.dolby_e_mut() {
            spell(&self.document.descriptions, self.sent, &mut segment.description_text);
        }
        self.advance();
        Some(frame)
    }
}
