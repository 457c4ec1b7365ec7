//! WAV files, and bursts without a container.

use std::collections::BTreeMap;
use std::io::{BufRead, Read, Seek, SeekFrom};

use super::bursts::Lanes;
use super::{Sink, for_each_piece};
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::st337::{Burst, FoundFrames, Lane, LaneReader, Scanner, dolby_e, pmd, sadm};
use crate::carriage::wave::Wave;
use crate::file::event::{Event, Place, StreamId, Via};

/// Bare bursts, each word at the top of 32 little-endian bits, as Dolby's `.dde` files hold them.
const BARE: Layout = Layout { encoding: Encoding::S32, is_big_endian: false, channels: 1 };

pub(super) fn recognises_bare(head: &[u8]) -> bool {
    let mut is_first = false;
    Scanner::new(BARE, &[])
        .push(&head[..head.len().min(16)], |_| !std::mem::replace(&mut is_first, true));
    is_first
}

pub(super) fn read_bare(reader: &mut impl BufRead, sink: &mut Sink<'_>) -> Result<()> {
    read(reader, BARE, false, sink)
}

pub(super) fn read_wave(
    reader: &mut (impl BufRead + Seek),
    wave: &Wave,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let Wave { format, data, .. } = wave;
    sink(Place::default(), Event::Audio { format, samples: wave.samples() })?;
    let (place, track) = (Place::default(), StreamId::default());
    for warning in &wave.warnings {
        sink(
            place,
            Event::Breach {
                track,
                rule: ("BS.2088", ""),
                error: &crate::error::error!(Malformed, "{warning}"),
            },
        )?;
    }
    if let Some(document) = wave.adm(reader)? {
        sink(place, Event::Adm { track, document: &std::sync::Arc::new(document), samples: None })?;
    }
    let note = match format.layout() {
        None => {
            "float audio cannot carry ST 337 bursts, which are the exact bits of integer samples"
                .into()
        }
        Some(_) if format.rate != SAMPLE_RATE => {
            format!(
                "audio at {} Hz cannot carry these bursts: they travel at 48000 Hz, and resampling destroys them",
                format.rate
            )
        }
        Some(layout) => {
            reader.seek(SeekFrom::Start(data.offset))?;
            return read(&mut reader.take(data.size), layout, true, sink);
        }
    };
    sink(Place::default(), Event::Note(&note))
}

fn read(
    reader: &mut impl BufRead,
    layout: Layout,
    is_timed: bool,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let mut lanes = Lanes::new(layout, StreamId::default(), is_timed);
    for_each_piece(reader, |piece| lanes.push(piece, sink))?;
    lanes.finish(sink)
}
