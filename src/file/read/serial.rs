//! The bytes of an RDD 6 serial link.

use std::io::BufRead;

use super::{Sink, for_each_piece};
use crate::Result;
use crate::file::event::{Event, Place, StreamId, Via};
use crate::format::rdd6::Parser;

pub(super) fn read(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut parser, track) = (Parser::default(), StreamId::default());
    let (mut frames, mut rate) = (0, None);
    for_each_piece(reader, |piece| {
        match piece {
            [] => parser.end(),
            _ => parser.push(piece),
        }
        while let Some(parsed) = parser.pop() {
            rate = parsed.as_ref().ok().and_then(|parsed| parsed.frame.rate()).or(rate);
            let place = Place::new(frames, rate.map(|rate| rate.time_of(frames)));
            frames += u64::from(parsed.is_ok());
            sink(
                place,
                match &parsed {
                    Ok(parsed) => Event::Rdd6 { track, frame: &parsed.frame, via: Via::Serial },
                    Err(error) => Event::Damage { track, rule: ("RDD 6", "5"), error },
                },
            )?;
        }
        Ok(())
    })
}
