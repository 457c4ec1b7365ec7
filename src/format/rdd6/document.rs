//! A static description of a stream, and the stream that it plays out as.

use super::{Bsi, DolbyDigitalComplete, Frame, Payload, State, description};
use crate::base::time::{FrameRate, Timecode};

/// One frame with its whole description texts, as bmx's XML holds it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// The first frame of the stream. Its text characters are ignored.
    pub frame: Frame,
    /// Each programme's text, in printable ASCII. Missing or empty ones send none.
    pub descriptions: Vec<String>,
}

impl Document {
    /// The document for `frame`, with the texts that `state` has collected.
    pub fn new(mut frame: Frame, state: &State) -> Self {
        if let Some(segment) = frame.dolby_e_mut() {
            segment.description_text = Default::default();
        }
        let texts = state.programs.iter().map(|program| program.description.as_deref());
        let mut descriptions: Vec<_> = texts.map(|text| text.unwrap_or("").to_owned()).collect();
        if descriptions.iter().all(String::is_empty) {
            descriptions.clear();
        }
        Self { frame, descriptions }
    }

    /// What a receiver knows once it has the texts.
    pub fn state(&self) -> State {
        let text =
            |program| self.descriptions.get(program).filter(|text: &&String| !text.is_empty());
        State::of(&self.frame, |program| text(program).map(|text| text.as_str().into()))
    }

    /// The number of frames that spell out every text once.
    pub fn frames_per_text(&self) -> usize {
        let texts = self.descriptions.iter().filter(|text| !text.is_empty());
        texts.map(|text| text.len() + 2).max().unwrap_or(1)
    }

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
        }
    }
}

/// A [`Document`] as a running stream: the count and the timecodes advance, and the texts are
/// spelt out.
#[derive(Debug, Clone)]
pub struct Playout {
    /// Its frame is the next to be sent.
    document: Document,
    sent: u64,
    /// Whole addresses, since a segment may carry only the half that moves every eight seconds.
    ac3_timecodes: Vec<Timecode>,
}

impl Playout {
    /// The frame that comes next, for setting its rate or count.
    pub fn upcoming(&mut self) -> &mut Frame {
        &mut self.document.frame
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

impl Iterator for Playout {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        let mut frame = self.document.frame.clone();
        if let Some(segment) = frame.dolby_e_mut() {
            let texts = self.document.descriptions.iter();
            for (character, text) in segment.description_text.iter_mut().zip(texts) {
                *character = description::spell(text, self.sent);
            }
        }
        self.advance();
        Some(frame)
    }
}
