//! PMD as KLV sets, and as XML.

use std::io::BufRead;

use super::attributes::report_unknown;
use crate::Result;
use crate::base::xml;
use crate::file::event::{Event, Rule, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::pmd::{Accumulator, Model, Parser};

#[derive(Default)]
pub struct KlvFinder {
    track: StreamId,
    parser: Parser,
    accumulator: Accumulator,
    place: Place,
}

impl KlvFinder {
    pub fn new(track: StreamId) -> Self {
        Self { track, ..Self::default() }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        self.parser.push(bytes);
        self.deliver(sink)
    }

    pub fn finish(mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.parser.end();
        self.deliver(sink)?;
        self.end_frame(sink)
    }

    fn deliver(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let track = self.track;
        while let Some(bytes) = self.parser.pop() {
            match bytes.and_then(|bytes| Ok((self.accumulator.parse(&bytes)?, bytes))) {
                Ok((set, bytes)) => {
                    if self.accumulator.starts_frame(&set) {
                        self.end_frame(sink)?;
                    }
                    let event = Event::PmdSet { track, set: &set, bytes: &bytes, burst: None };
                    sink(self.place, event)?;
                    self.accumulator.push(set);
                    if let Some(error) = self.accumulator.take_cut() {
                        let rule = Rule::of("RDD 49");
                        sink(self.place, Event::Damage { track, rule, error: &error })?;
                    }
                }
                Err(error) => {
                    self.accumulator.note_damage();
                    let rule = Rule::of("ST 2109");
                    sink(self.place, Event::Damage { track, rule, error: &error })?;
                }
            }
        }
        Ok(())
    }

    fn end_frame(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        // A file is taken as it is, so that a model with missing elements can be examined.
        let model = if self.accumulator.is_intact() {
            self.accumulator.force_end_of_frame()
        } else {
            self.accumulator.end_frame()
        };
        if let Some(model) = model {
            sink(self.place, Event::Pmd { track: self.track, model, samples: None })?;
            self.place.frame += 1;
        }
        Ok(())
    }
}

pub fn read_xml(track: StreamId, reader: &mut dyn BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let reading = Model::from_xml_strictly(&xml::read_text(reader, Model::MAX_XML_BYTES)?)?;
    let model = reading.model;
    let set = model.to_set();
    let place = Place::default();
    report_unknown(track, Rule::of("pmd_tool XML"), &reading.unknown_attributes, sink)?;
    if let Some(id) = reading.shortened_ad_id {
        sink(place, Event::Unread(&format!("the twelfth character of the Ad-ID {id}")))?;
    }
    sink(place, Event::PmdSet { track, set: &set, bytes: &set.to_bytes()?, burst: None })?;
    sink(place, Event::Pmd { track, model: &model, samples: None })
}
