//! ADM as a document, as frames of XML one after the other, and as ST 2110-41 items.

use std::io::{BufRead, Read};
use std::sync::Arc;

use crate::Result;
use crate::carriage::st2110_41;
use crate::error::ensure;
use crate::file::event::{Event, Rule, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::adm::Document;
use crate::format::adm::serial::MAX_FRAME;

/// Delivers a document that covers the whole file.
pub fn deliver(track: StreamId, document: Document, sink: &mut Sink<'_>) -> Result<()> {
    sink(Place::default(), Event::Adm { track, document: &Arc::new(document), samples: None })
}

pub fn read_frames(track: StreamId, reader: &mut dyn BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let mut bytes = Vec::new();
    let mut frames = 0;
    loop {
        let room = (MAX_FRAME + 1).saturating_sub(bytes.len() as u64);
        let has_ended = Read::take(&mut *reader, room).read_until(b'>', &mut bytes)? == 0;
        if has_ended && frames > 0 && bytes.iter().all(|&byte| byte <= b' ') {
            return Ok(());
        }
        ensure!(room > 0, Limit, "frame {frames} has over {} MiB", MAX_FRAME >> 20);
        if has_ended || bytes.ends_with(b"</frame>") {
            let document = match Document::from_bytes(std::mem::take(&mut bytes)) {
                Ok(document) => Arc::new(document),
                Err(error) if frames == 0 => return Err(error),
                Err(error) => return Err(error.at(format_args!("frame {frames}"))),
            };
            let seconds = document.frame_times().map(|(start, _)| start.seconds());
            let place = Place { frame: frames, seconds };
            sink(place, Event::Adm { track, document: &document, samples: None })?;
            frames += 1;
        }
    }
}

/// Serial ADM in ST 2110-41 items, a frame in each.
pub struct ItemFinder {
    track: StreamId,
    frames: u64,
}

impl ItemFinder {
    pub fn new(track: StreamId) -> Self {
        Self { track, frames: 0 }
    }

    pub fn push(&mut self, item: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        let track = self.track;
        let place = Place::new(self.frames, None);
        self.frames += 1;
        match &st2110_41::read_frame(item) {
            Ok(frame) => {
                sink(place, Event::Adm { track, document: &frame.document, samples: None })
            }
            Err(error) => sink(place, Event::Damage { track, rule: Rule::of("ST 2110-41"), error }),
        }
    }
}
