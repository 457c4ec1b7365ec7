//! Serial ADM over RTP, as Dolby sends it: in ST 2110-41 items, and in the AES3 of ST 2110-31.

use super::Sink;
use super::bursts::Lanes;
use crate::Result;
use crate::base::klv;
use crate::carriage::pcm::{Encoding, Layout};
use crate::carriage::st337::sadm::Frame;
use crate::error::error;
use crate::file::event::{Event, Place, StreamId};
use crate::format::adm::serial::MAX_FRAME;

const SERIAL_ADM_ITEM: u32 = 0x100;

/// Two subframes, each a status byte and then the sample.
const AES3: Layout = Layout { encoding: Encoding::S24In32, is_big_endian: true, channels: 2 };

pub(super) struct Flow {
    track: StreamId,
    frames: u64,
    segments: Vec<u8>,
    audio: Lanes,
}

impl Flow {
    pub fn new(track: StreamId) -> Self {
        Self { track, frames: 0, segments: Vec::new(), audio: Lanes::new(AES3, track, true) }
    }

    pub fn push(&mut self, datagram: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        let Some(payload) = datagram
            .first()
            .filter(|&&first| first & 0xd0 == 0x80)
            .and_then(|first| datagram.get(12 + 4 * usize::from(first & 15)..))
        else {
            return Ok(());
        };
        match payload.as_chunks().0 {
            [item, offset, ..] if u32::from_be_bytes(*item) >> 10 == SERIAL_ADM_ITEM => {
                let start = 4 * u64::from(u32::from_be_bytes(*offset));
                self.segments.truncate(
                    if start == self.segments.len() as u64 && start < MAX_FRAME {
                        usize::MAX
                    } else {
                        0
                    },
                );
                self.segments.extend(&payload[8..]);
                if item[2] & 2 == 0 { Ok(()) } else { self.end_frame(sink) }
            }
            _ if payload.len().is_multiple_of(8) && !payload.is_empty() => {
                self.audio.push(payload, sink)
            }
            _ => Ok(()),
        }
    }

    fn end_frame(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let (bytes, place, track) =
            (std::mem::take(&mut self.segments), Place::new(self.frames, None), self.track);
        // Older senders get the lengths wrong, so the data is taken to its end.
        let value = bytes
            .get(6..)
            .filter(|_| (bytes[0], bytes[5]) == (2, 0x12))
            .and_then(|mut rest| klv::take_length(&mut rest).ok().map(|_| rest));
        let frame = match value {
            Some([0, format @ (0 | 1), data @ ..]) => Frame::parse(data, *format == 1),
            _ => Err(error!(Malformed, "a frame of serial ADM lacks its start")),
        };
        self.frames += 1;
        match frame {
            Ok(frame) => {
                sink(place, Event::Adm { track, document: &frame.document, samples: None })
            }
            Err(error) => {
                sink(place, Event::Damage { track, rule: ("ST 2110-41", ""), error: &error })
            }
        }
    }
}
