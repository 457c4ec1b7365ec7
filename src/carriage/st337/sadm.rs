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

/// `format_type`, which is 0 for plain text, and the word that holds it.
const GZIP: u8 = 1;
const FORMAT_TYPE_MASK: u8 = 0x0f;
const GZIP_FORMAT: [u8; 3] = [0, GZIP, 0];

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
    let needed = payload.len();
    let room = Outgoing::capacity(samples.saturating_sub(2 * GUARD_BAND), lane, WORD_BITS);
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
    latest: Option<GoodBurst>,
}

/// The latest good burst, whose frame is often sent again unchanged.
#[derive(Debug)]
struct GoodBurst {
    sample: u64,
    payload: Vec<u8>,
    frame: Arc<Frame>,
}

impl LaneReader for Reader {
    type Frame = Arc<Frame>;

    const WANTED: Wanted = Wanted { data_type: data_type::EXTENDED, max_words: 2 * LONGEST_FRAME };

    fn recognises(burst: &Burst) -> bool {
        burst.word_bits == WORD_BITS
            && burst.payload.as_ref().is_ok_and(|payload| payload.starts_with(&EXTENSION[..3]))
    }

    fn read(&mut self, burst: &Burst, found: &mut FoundFrames<Arc<Frame>>) -> Result<()> {
        let payload = burst.payload.clone()?;
        let flags = (burst.info >> 8) as u8;
        ensure!(Self::recognises(burst), Malformed, "the burst is not serial ADM");
        ensure!(
            flags & ASSEMBLED == 0,
            Unsupported,
            "the frame is spread over several bursts or tracks"
        );
        let frame = match (&self.latest, payload.get(EXTENSION.len()..).unwrap_or_default()) {
            (Some(latest), _) if latest.payload == payload => latest.frame.clone(),
            (_, plain) if flags & HAS_FORMAT == 0 => Arc::new(Frame::parse(plain, false)?),
            (_, [_, format, _, bytes @ ..]) if format & FORMAT_TYPE_MASK <= GZIP => {
                Arc::new(Frame::parse(bytes, format & FORMAT_TYPE_MASK == GZIP)?)
            }
            _ => return Err(error!(Unsupported, "the frame is neither plain nor gzip")),
        };
        let before =
            self.latest.replace(GoodBurst { sample: burst.sample, payload, frame: frame.clone() });
        let samples = before
            .map(|before| burst.sample - before.sample)
            .filter(|&samples| samples <= LONGEST_FRAME);
        found.push(Ok(Found { start: burst.sample as i64 - GUARD_BAND as i64, samples, frame }));
        Ok(())
    }
}
