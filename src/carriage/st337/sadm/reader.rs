//! Joins the pieces of each document, and the documents of each frame.

use std::sync::Arc;

use super::piece::{MIDDLE, Piece, WHOLE};

use crate::carriage::st337::{
    Burst, Found, FoundFrames, GUARD_BAND, LONGEST_FRAME, LaneReader, Wanted, data_type,
};
use crate::error::error;
use crate::format::adm::serial::{Frame, Receiver};
use crate::{Error, Result};

#[derive(Debug, Default)]
pub(crate) struct Reader {
    joining: Option<Joining>,
    /// The bytes of the latest good document, which is often sent again unchanged.
    latest: Option<(Vec<u8>, Arc<Frame>)>,
    receiver: Receiver,
    /// The first burst of the frame under way, and that of the frame before.
    start: Option<u64>,
    start_before: Option<u64>,
    /// Whether the frame under way has taken too long to be waited for.
    is_overdue: bool,
}

/// A document that has had some of its pieces.
#[derive(Debug)]
struct Joining {
    bytes: Vec<u8>,
    is_packed: bool,
    first_code: u8,
    next_track: u8,
}

impl LaneReader for Reader {
    type Frame = Arc<Frame>;
    const WANTED: Wanted = Wanted { data_type: data_type::EXTENDED, max_words: 2 * LONGEST_FRAME };

    fn recognises(burst: &Burst) -> bool {
        Piece::is_in(burst)
    }

    fn read(&mut self, burst: &Burst, found: &mut FoundFrames<Arc<Frame>>) -> Result<()> {
        let outcome = self.take(burst, found);
        if outcome.is_err() {
            self.interrupt();
        }
        outcome
    }
}

impl Reader {
    /// The track of a burst that goes on from another lane's.
    pub fn later_track_of(burst: &Burst) -> Option<u8> {
        let piece = Piece::may_be_partial(burst).then(|| Piece::of(burst))?.ok()?;
        Some(piece.track).filter(|&track| track > 0)
    }

    pub fn awaits(&self, track: u8) -> bool {
        self.joining.as_ref().is_some_and(|joining| joining.next_track == track)
    }

    /// The first sample of the frame under way.
    pub fn open_since(&self) -> Option<u64> {
        self.start.filter(|_| !self.is_overdue).map(|start| start.saturating_sub(GUARD_BAND))
    }

    /// Says that every burst that starts before `sample` has been read.
    pub fn advance(&mut self, sample: u64) {
        self.is_overdue = self.start.is_some_and(|start| sample >= start + LONGEST_FRAME);
    }

    /// Says that the next burst may not continue the last.
    pub fn interrupt(&mut self) {
        self.joining = None;
        self.start = None;
        self.receiver.interrupt();
    }

    fn take(&mut self, burst: &Burst, found: &mut FoundFrames<Arc<Frame>>) -> Result<()> {
        let piece = Piece::of(burst)?;
        if piece.starts_document() {
            if let Some(unfinished) = &self.joining {
                found.push(Err(match unfinished.next_track {
                    0 => error!(Truncated, "a frame of serial ADM lacks its last burst"),
                    _ => tracks_do_not_join(),
                }));
                self.interrupt();
            }
            if self.start.is_none() || self.is_overdue {
                (self.start, self.is_overdue) = (Some(burst.sample), false);
            }
        } else if self.joining.is_none() && self.latest.is_none() && piece.track == 0 {
            // A receiver may join within a frame, which is no loss.
            return Ok(());
        }
        let Some(sent) = self.join(piece)? else { return Ok(()) };
        let outcome = self.receiver.push(sent);
        if self.receiver.is_within_frame() {
            return Ok(());
        }
        let start = self.start.take().unwrap_or(burst.sample);
        let samples = self
            .start_before
            .replace(start)
            .map(|before| start - before)
            .filter(|&samples| samples <= LONGEST_FRAME);
        let start = start as i64 - GUARD_BAND as i64;
        found.extend(outcome.transpose().map(|frame| Ok(Found { start, samples, frame: frame? })));
        Ok(())
    }

    /// Returns the document that `piece` ends, if it does. Pieces are joined in the order in which they come.
    fn join(&mut self, piece: Piece) -> Result<Option<Arc<Frame>>> {
        let mut joining = match self.joining.take() {
            _ if piece.starts_document() => Joining {
                bytes: Vec::new(),
                is_packed: piece.is_packed,
                first_code: piece.timeline,
                next_track: 0,
            },
            Some(joining) if joining.next_track == piece.track => joining,
            _ if piece.last_track > 0 => return Err(tracks_do_not_join()),
            _ => return Err(error!(Truncated, "a frame of serial ADM lacks its first burst")),
        };
        joining.bytes.extend(piece.bytes);
        Frame::check_size(&joining.bytes)?;
        let is_last_in_time =
            piece.timeline == WHOLE || ![MIDDLE, joining.first_code].contains(&piece.timeline);
        if piece.track < piece.last_track || !is_last_in_time {
            joining.next_track = if piece.track < piece.last_track { piece.track + 1 } else { 0 };
            self.joining = Some(joining);
            return Ok(None);
        }
        let frame = match &self.latest {
            Some((bytes, frame)) if *bytes == joining.bytes => frame.clone(),
            _ => Frame::parse(&joining.bytes, joining.is_packed)?,
        };
        self.latest = Some((joining.bytes, frame.clone()));
        Ok(Some(frame))
    }
}

fn tracks_do_not_join() -> Error {
    error!(Truncated, "a frame of serial ADM is spread over several tracks, which do not join")
}
