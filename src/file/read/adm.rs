//! ADM as XML: a document, a frame, or frames one after the other.

use std::io::BufRead;
use std::sync::Arc;

use super::Sink;
use crate::Result;
use crate::file::event::{Event, Place, StreamId};
use crate::format::adm::Document;
use crate::format::adm::serial::MAX_FRAME;

pub(super) fn read_document(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    sink(
        Place::default(),
        Event::Adm {
            track: StreamId::default(),
            document: &Arc::new(Document::read(reader)?),
            samples: None,
        },
    )
}

pub(super) fn read_frames(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    let (mut bytes, mut frames) = (Vec::new(), 0);
    loop {
        let room = (MAX_FRAME + 1).saturating_sub(bytes.len() as u64);
        let has_ended = std::io::Read::take(&mut *reader, room).read_until(b'>', &mut bytes)? == 0;
        if has_ended && frames > 0 && bytes.iter().all(|&byte| byte <= b' ') {
            return Ok(());
        } else if room == 0 {
            return Err(crate::error::error!(
                Limit,
                "frame {frames} has over {} MiB",
                MAX_FRAME >> 20
            ));
        } else if has_ended || bytes.ends_with(b"</frame>") {
            let document = Document::from_bytes(std::mem::take(&mut bytes));
            let document = Arc::new(document.map_err(|error| {
                if frames == 0 { error } else { error.at(format_args!("frame {frames}")) }
            })?);
            let seconds = document.frame_times().map(|(start, _)| start.seconds());
            sink(
                Place { frame: frames, seconds },
                Event::Adm { track: StreamId::default(), document: &document, samples: None },
            )?;
            frames += 1;
        }
    }
}
