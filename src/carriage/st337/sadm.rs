//! Serial ADM in bursts (SMPTE ST 2116): one of 24-bit words to a frame.

use std::sync::Arc;

use super::{
    Burst, Found, FoundFrames, GUARD_BAND, LONGEST_FRAME, Lane, LaneReader, Outgoing, Wanted,
    data_type,
};
use crate::Result;
use crate::base::gzip;
use crate::error::{ensure, error};
use crate::format::adm::Document;
use crate::format::adm::serial::MAX_FRAME;

const WORD_BITS: u32 = 24;

/// Pe, which says that the extended type is serial ADM, and Pf.
const EXTENSION: [u8; 6] = [0, 0, 1, 0, 0, 0];
const GZIP_FORMAT: [u8; 3] = [0, 1, 0];

/// The bits of Pc that depend on the type.
const CHANGED: u8 = 1;
const ASSEMBLED: u8 = 2;
const HAS_FORMAT: u8 = 4;

#[derive(Debug)]
pub(crate) struct Frame {
    pub xml: Vec<u8>,
    pub document: Arc<Document>,
}

impl Frame {
    pub fn parse(bytes: &[u8], is_packed: bool) -> Result<Self> {
        let xml = if is_packed { gzip::unpack(bytes, MAX_FRAME)? } else { bytes.to_vec() };
        ensure!(xml.len() as u64 <= MAX_FRAME, Limit, "a frame has over {} MiB", MAX_FRAME >> 20);
        Ok(Self { document: Arc::new(Document::read(&xml[..])?), xml })
    }
}

/// The burst for a frame of `samples` from `start` on. It fails, saying by how much, if `xml` is too long.
pub(crate) fn burst(
    start: u64,
    samples: u64,
    lane: Lane,
    xml: &[u8],
    packs: bool,
) -> Result<Outgoing> {
    let payload = if packs {
        [&EXTENSION[..], &GZIP_FORMAT, &gzip::pack(xml)?].concat()
    } else {
        [&EXTENSION, xml].concat()
    };
    let (needed, room) = (
        payload.len(),
        Outgoing::capacity(samples.saturating_sub(2 * GUARD_BAND), lane, WORD_BITS),
    );
    ensure!(
        needed <= room,
        Limit,
        "the frame needs {needed} bytes, which is {} more than {lane} can hold at this frame rate",
        needed - room
    );
    Ok(Outgoing::new(
        start + GUARD_BAND,
        WORD_BITS,
        data_type::EXTENDED,
        CHANGED | if packs { HAS_FORMAT } else { 0 },
        &payload,
    ))
}

#[derive(Debug, Default)]
pub(crate) struct Reader {
    /// The latest good burst's sample and payload, and its frame, which is often sent unchanged.
    latest: Option<(u64, Vec<u8>, Arc<Frame>)>,
}

impl LaneReader for Reader {
    type Frame = Arc<Frame>;

    const WANTED: Wanted = Wanted { data_type: data_type::EXTENDED, max_words: 2 * LONGEST_FRAME };

    fn recognises(burst: &Burst) -> bool {
        burst.word_bits == WORD_BITS
            && burst.payload.as_ref().is_ok_and(|payload| payload.starts_with(&EXTENSION[..3]))
    }

    fn read(&mut self, burst: &Burst, found: &mut FoundFrames<Arc<Frame>>) -> Result<()> {
        let (payload, flags) = (burst.payload.clone()?, (burst.info >> 8) as u8);
        ensure!(Self::recognises(burst), Malformed, "the burst is not serial ADM");
        ensure!(
            flags & ASSEMBLED == 0,
            Unsupported,
            "the frame is spread over several bursts or tracks"
        );
        let frame = match (&self.latest, payload.get(EXTENSION.len()..).unwrap_or_default()) {
            (Some((_, known, frame)), _) if *known == payload => frame.clone(),
            (_, plain) if flags & HAS_FORMAT == 0 => Arc::new(Frame::parse(plain, false)?),
            (_, [_, format, _, bytes @ ..]) if format & 15 <= 1 => {
                Arc::new(Frame::parse(bytes, format & 15 == 1)?)
            }
            _ => return Err(error!(Unsupported, "the frame is neither plain nor gzip")),
        };
        let before = self.latest.replace((burst.sample, payload, frame.clone()));
        let samples = before
            .map(|(sample, ..)| burst.sample - sample)
            .filter(|&samples| samples <= LONGEST_FRAME);
        found.push(Ok(Found { start: burst.sample as i64 - GUARD_BAND as i64, samples, frame }));
        Ok(())
    }
}
