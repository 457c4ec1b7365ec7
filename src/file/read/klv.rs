//! PMD as KLV sets, and as XML.

use std::io::{BufRead, Read};

use super::{Sink, for_each_piece};
use crate::Result;
use crate::file::event::{Event, Place, StreamId};
use crate::format::pmd::{Accumulator, Model, Parser};

pub(super) fn read_sets(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut parser, mut accumulator, track) =
        (Parser::default(), Accumulator::default(), StreamId::default());
    let mut place = Place::default();
    let end_frame = |accumulator: &mut Accumulator, place: &mut Place, sink: &mut Sink<'_>| {
        // A file is taken as it is, so that a model with missing elements can be examined.
        let model = if accumulator.is_intact() {
            accumulator.force_end_of_frame()
        } else {
            accumulator.end_frame()
        };
        let Some(model) = model else { return Ok(()) };
        sink(*place, Event::Pmd { track, model, samples: None })?;
        place.frame += 1;
        Result::Ok(())
    };
    for_each_piece(reader, |piece| {
        match piece {
            [] => parser.end(),
            _ => parser.push(piece),
        }
        while let Some(bytes) = parser.pop() {
            match bytes.and_then(|bytes| Ok((accumulator.parse(&bytes)?, bytes))) {
                Ok((set, bytes)) => {
                    if accumulator.starts_frame(&set) {
                        end_frame(&mut accumulator, &mut place, sink)?;
                    }
                    sink(place, Event::PmdSet { track, set: &set, bytes: &bytes, burst: None })?;
                    accumulator.push(set);
                }
                Err(error) => {
                    accumulator.note_damage();
                    sink(place, Event::Damage { track, rule: ("ST 2109", ""), error: &error })?;
                }
            }
        }
        Ok(())
    })?;
    end_frame(&mut accumulator, &mut place, sink)
}

pub(super) fn read_xml(reader: impl Read, sink: &mut Sink<'_>) -> Result<()> {
    let (model, place, track) = (Model::read_xml(reader)?, Place::default(), StreamId::default());
    let set = model.to_set();
    sink(place, Event::PmdSet { track, set: &set, bytes: &set.to_bytes()?, burst: None })?;
    sink(place, Event::Pmd { track, model: &model, samples: None })
}
