//! RDD 6 as the bytes of a serial link, and as XML.

use std::io::BufRead;

use super::attributes::report_unknown;
use crate::Result;
use crate::base::time::FrameRate;
use crate::base::xml;
use crate::file::event::{Event, Rule, Sink, Via};
use crate::file::stream_id::{Place, StreamId};
use crate::format::rdd6::{Document, Parser};

#[derive(Default)]
pub struct SerialFinder {
    track: StreamId,
    parser: Parser,
    frames: u64,
    /// The rate of the latest frame that named one.
    rate: Option<FrameRate>,
}

impl SerialFinder {
    pub fn new(track: StreamId) -> Self {
        Self { track, ..Self::default() }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        self.parser.push(bytes);
        self.deliver(sink)
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.parser.end();
        self.deliver(sink)
    }

    fn deliver(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let track = self.track;
        while let Some(outcome) = self.parser.pop() {
            match &outcome {
                Ok(parsed) => {
                    let frame = &parsed.frame;
                    self.rate = frame.rate().or(self.rate);
                    sink(self.place(), Event::Rdd6 { track, frame, via: Via::Serial })?;
                    self.frames += 1;
                }
                Err(error) => {
                    let rule = Rule::new("RDD 6", "5");
                    sink(self.place(), Event::Damage { track, rule, error })?;
                }
            }
        }
        Ok(())
    }

    fn place(&self) -> Place {
        Place::new(self.frames, self.rate.map(|rate| rate.time_of(self.frames)))
    }
}

pub fn read_xml(reader: &mut dyn BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let text = xml::read_text(reader, Document::MAX_XML_BYTES)?;
    let (document, unknown) = Document::from_xml_strictly(&text)?;
    report_unknown(StreamId::default(), Rule::of("bmx XML"), &unknown, sink)?;
    sink(Place::default(), Event::Rdd6Document(&document))
}
