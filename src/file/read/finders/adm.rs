//! ADM as a document, as frames of XML one after the other, and as ST 2110-41 items.

use std::io::{BufRead, Read};
use std::sync::Arc;

use crate::carriage::st2110_41;
use crate::error::ensure;
use crate::file::event::{Event, Rule, Sink};
use crate::file::stream_id::{Place, StreamId};
use crate::format::adm::Document;
use crate::format::adm::serial::{Frame, MAX_FRAME, Receiver};
use crate::{Error, Result};

/// Delivers a document that covers the whole file.
pub fn deliver(track: StreamId, document: Document, sink: &mut Sink<'_>) -> Result<()> {
    sink(
        Place::default(),
        Event::Adm { track, document: &Arc::new(document), parts: &[], samples: None },
    )
}

pub fn read_frames(track: StreamId, reader: &mut dyn BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let mut bytes = Vec::new();
    let mut frames = 0;
    let mut finder = FlowFinder::new(track);
    loop {
        let room = (MAX_FRAME + 1).saturating_sub(bytes.len() as u64);
        let has_ended = Read::take(&mut *reader, room).read_until(b'>', &mut bytes)? == 0;
        if has_ended && frames > 0 && bytes.iter().all(|&byte| byte <= b' ') {
            return Ok(());
        }
        ensure!(room > 0, Limit, "frame {frames} has over {} MiB", MAX_FRAME >> 20);
        if has_ended || bytes.ends_with(b"</frame>") {
            let frame = match Frame::parse(&std::mem::take(&mut bytes), false) {
                Ok(frame) => frame,
                Err(error) if frames == 0 => return Err(error),
                Err(error) => return Err(error.at(format_args!("frame {frames}"))),
            };
            let seconds = frame.document.frame_times().map(|(start, _)| start.seconds());
            if frames == 0 && is_blank_to_the_end(reader, &mut bytes)? {
                // A frame on its own is no flow, and is shown as it is whatever its type.
                sink(
                    Place { frame: 0, seconds },
                    Event::Adm { track, document: &frame.document, parts: &[], samples: None },
                )?;
            } else {
                finder.push(frame, seconds, sink)?;
            }
            frames += 1;
        }
    }
}

/// Whether only white space is left, however the input is cut. What is read of it goes into `blanks`.
fn is_blank_to_the_end(reader: &mut dyn BufRead, blanks: &mut Vec<u8>) -> Result<bool> {
    while (blanks.len() as u64) < MAX_FRAME {
        match reader.fill_buf()?.first() {
            None => return Ok(true),
            Some(&byte) if byte <= b' ' => blanks.push(byte),
            Some(_) => break,
        }
        reader.consume(1);
    }
    Ok(false)
}

/// The frames of one flow, whose documents come one by one.
pub struct FlowFinder {
    track: StreamId,
    receiver: Receiver,
    frames: u64,
}

impl FlowFinder {
    pub fn new(track: StreamId) -> Self {
        Self { track, receiver: Receiver::default(), frames: 0 }
    }

    /// Takes a whole item of ST 2110-41, or the reason why one was lost.
    pub fn push_item(
        &mut self,
        item: std::result::Result<&[u8], &Error>,
        seconds: Option<f64>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        match item.map_err(Clone::clone).and_then(st2110_41::read_frame) {
            Ok(frame) => self.push(frame, seconds, sink),
            Err(error) => {
                self.receiver.interrupt();
                let damage = Event::Damage {
                    track: self.track,
                    rule: Rule::of("ST 2110-41"),
                    error: &error,
                };
                sink(Place { frame: self.frames, seconds }, damage)
            }
        }
    }

    fn push(&mut self, sent: Arc<Frame>, seconds: Option<f64>, sink: &mut Sink<'_>) -> Result<()> {
        let (track, place) = (self.track, Place { frame: self.frames, seconds });
        let outcome = self.receiver.push(sent);
        self.frames += u64::from(!self.receiver.is_within_frame());
        match &outcome {
            Ok(Some(frame)) => sink(
                place,
                Event::Adm { track, document: &frame.document, parts: &frame.parts, samples: None },
            ),
            Ok(None) => Ok(()),
            Err(error) => sink(place, Event::Damage { track, rule: Rule::of("BS.2125"), error }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A frame that needs the frames before it, so that in a flow it is no document.
    const INTERMEDIATE: &str = r#"<frame><frameHeader><frameFormat frameFormatID="FF_00000002"
        start="00:00:00.04000" duration="00:00:00.04000" type="intermediate"/></frameHeader>
        <audioFormatExtended/></frame>"#;

    fn documents(text: &str, piece_bytes: usize) -> usize {
        let mut reader = std::io::BufReader::with_capacity(piece_bytes, text.as_bytes());
        let mut count = 0;
        let mut sink = |_, event: Event<'_>| {
            count += usize::from(matches!(event, Event::Adm { .. }));
            Ok(())
        };
        read_frames(StreamId::default(), &mut reader, &mut sink).unwrap();
        count
    }

    #[test]
    fn a_frame_is_alone_or_not_however_the_input_is_cut() {
        for piece_bytes in [1, 2, INTERMEDIATE.len() + 1, 4096] {
            assert_eq!(documents(&format!("{INTERMEDIATE}\n\n"), piece_bytes), 1);
            assert_eq!(documents(&format!("{INTERMEDIATE}\n\n{INTERMEDIATE}"), piece_bytes), 0);
        }
    }
}
