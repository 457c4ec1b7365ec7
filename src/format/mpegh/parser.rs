//! Cuts an MHAS stream into access units.
//!
//! Many streams have no sync packet after their first, so a place to start is also known by the run
//! of plausible headers that follows it.

use std::sync::Arc;

use super::packet::{self, Header, SYNC, kind};
use super::{Config, Setup, Tracker, Update};
use crate::base::bits::Traced;
use crate::error::{ensure, error};
use crate::{ErrorKind, Result};

const MAX_UNIT: usize = 1 << 20;

/// The frames in a row that prove a place without a sync word or a config.
const FRAMES_TO_LOCK: usize = 4;
const PACKETS_TO_LOCK: usize = 48;

/// A search does not wait for packets longer than this, which are most likely noise.
const LONGEST_WHILE_SEARCHING: usize = 16 << 10;

/// All packets up to and including a frame, or one frame of each merged stream.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unit {
    /// The packets.
    pub bytes: Vec<u8>,
    /// Where it starts in the stream.
    pub offset: u64,
    /// Where its first frame packet starts in the stream.
    pub frame_offset: u64,
    /// Whether something was lost or skipped before it.
    pub is_discont: bool,
    /// What it is.
    pub update: Update,
}

/// A push parser for access units. Where the input is cut never changes the result.
///
/// What comes before the first config cannot be decoded, and is skipped.
#[derive(Debug, Default)]
pub struct Parser {
    buffer: Vec<u8>,
    /// The bytes of the buffer that are done with, and those that came before the buffer.
    used: usize,
    dropped: u64,
    tracker: Tracker,
    /// Present while in sync.
    progress: Option<Progress>,
    is_contiguous: bool,
    is_ending: bool,
}

/// How far the next unit has been walked.
#[derive(Debug, Default, Clone, Copy)]
struct Progress {
    length: usize,
    configs: usize,
    frames: usize,
    first_frame: usize,
}

enum Probe {
    /// A stream starts here. The number is the length of the packets that prove it.
    Start(usize),
    Noise,
    Undecided,
}

impl Parser {
    /// Whether `head` starts with a random access point that a further packet follows.
    pub(crate) fn recognises(head: &[u8]) -> bool {
        let mut parser = Self::default();
        parser.push(head);
        parser.end();
        matches!(parser.pop(), Some(Ok(unit)) if unit.update.is_random_access
            && (unit.bytes.starts_with(&SYNC) || unit.offset == 0 && matches!(parser.pop(), Some(Ok(next)) if !next.is_discont)))
    }

    /// Adds bytes. Call [`Self::pop`] until it returns `None` before pushing more.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.used >= self.buffer.len() / 2 {
            self.buffer.drain(..self.used);
            self.dropped += std::mem::take(&mut self.used) as u64;
        }
        self.buffer.extend_from_slice(bytes);
    }

    /// Says that the bytes so far will not be continued. The setup is kept for what comes next.
    pub fn end(&mut self) {
        self.is_ending = true;
    }

    /// The setups of the latest unit.
    pub fn setups(&self) -> &[Arc<Setup>] {
        self.tracker.setups()
    }

    /// The offset of the first byte that may still become part of a unit.
    pub fn position(&self) -> u64 {
        self.dropped + self.used as u64
    }

    /// The next unit, or the fault that cost one.
    pub fn pop(&mut self) -> Option<Result<Unit>> {
        loop {
            let offset = if self.progress.is_some() || self.search() {
                self.position()
            } else {
                return self.starve();
            };
            let fault = match self.walk() {
                Ok(Some(progress)) => match self.take(progress) {
                    Ok(unit) => return Some(Ok(unit)),
                    Err(error) if error.kind() == ErrorKind::Checksum => {
                        self.used += progress.length;
                        self.is_contiguous = false;
                        return Some(Err(error.at_byte(offset)));
                    }
                    Err(error) => error,
                },
                Ok(None) if !self.is_ending || self.used == self.buffer.len() => {
                    return self.starve();
                }
                Ok(None) => {
                    self.used = self.buffer.len() - 1;
                    error!(Truncated, "an access unit is cut off")
                }
                Err(error) => error,
            };
            self.progress = None;
            self.used += 1;
            if std::mem::take(&mut self.is_contiguous) {
                return Some(Err(fault.at_byte(offset)));
            }
        }
    }

    fn starve<T>(&mut self) -> Option<T> {
        if std::mem::take(&mut self.is_ending) {
            self.used = self.buffer.len();
            self.progress = None;
            self.is_contiguous = false;
        }
        None
    }

    /// Walks on through the next unit, and returns it when it is whole.
    fn walk(&mut self) -> Result<Option<Progress>> {
        let rest = &self.buffer[self.used..];
        let streams = self.tracker.setups().len();
        let at = self.progress.get_or_insert_default();
        while at.frames < if at.configs > 0 { at.configs } else { streams.max(1) } {
            let Some(header) = Header::read(&rest[at.length..]) else {
                return Ok(Some(*at).filter(|at| self.is_ending && at.frames > 0));
            };
            if at.frames > 0 && header.stream() == 0 {
                break;
            }
            header.check()?;
            ensure!(
                at.length + header.total() <= MAX_UNIT,
                Limit,
                "an access unit has over {MAX_UNIT} bytes"
            );
            if at.length + header.total() > rest.len() {
                return Ok(None);
            }
            if header.kind == kind::FRAME && at.frames == 0 {
                at.first_frame = at.length;
            }
            at.configs += usize::from(header.kind == kind::CONFIG);
            at.frames += usize::from(header.kind == kind::FRAME);
            at.length += header.total();
        }
        Ok(Some(*at))
    }

    fn take(&mut self, Progress { length, first_frame, .. }: Progress) -> Result<Unit> {
        self.progress = Some(Progress::default());
        let bytes = &self.buffer[self.used..][..length];
        let offset = self.position();
        let update = self.tracker.update(bytes)?;
        self.used += length;
        let is_discont = !std::mem::replace(&mut self.is_contiguous, true);
        Ok(Unit {
            bytes: bytes.to_vec(),
            offset,
            frame_offset: offset + first_frame as u64,
            is_discont,
            update,
        })
    }

    /// Moves to the next place where a unit starts, and returns whether there is one yet.
    fn search(&mut self) -> bool {
        while self.used < self.buffer.len() {
            let rest = &self.buffer[self.used..];
            let length = match self.judge(rest, self.is_ending) {
                Probe::Start(_) if rest.starts_with(&SYNC) => return true,
                Probe::Start(length) => length,
                Probe::Undecided => return false,
                Probe::Noise => {
                    self.used += 1;
                    continue;
                }
            };
            // Noise can look like headers that leap over true packets, whose proof then ends sooner.
            let is_proven =
                |&at: &usize| matches!(self.judge(&rest[at..length - 1], false), Probe::Start(_));
            match (1..length).find(is_proven) {
                Some(distance) => self.used += distance,
                None => return true,
            }
        }
        false
    }

    fn judge(&self, bytes: &[u8], is_all: bool) -> Probe {
        const OPENERS: [u16; 6] =
            [kind::SYNC, kind::CONFIG, kind::FRAME, kind::CRC16, kind::CRC32, kind::TRUNCATION];
        if Header::read(bytes).is_some_and(|header| !OPENERS.contains(&header.kind)) {
            return Probe::Noise;
        }
        let mut rest = bytes;
        let mut frames = 0;
        let mut new_label = None;
        let mut needed = if rest.starts_with(&SYNC) { 1 } else { FRAMES_TO_LOCK };
        for _ in 0..PACKETS_TO_LOCK {
            let header = Header::read(rest);
            let longest = if needed == 1 { packet::MAX_PAYLOAD } else { LONGEST_WHILE_SEARCHING };
            if header.is_some_and(|header| {
                header.length > longest || !self.is_plausible(header, new_label)
            }) {
                return Probe::Noise;
            }
            let Some((header, (packet, after))) =
                header.and_then(|header| Some((header, rest.split_at_checked(header.total())?)))
            else {
                return if !is_all {
                    Probe::Undecided
                } else if frames > 1 || frames == 1 && rest.is_empty() {
                    Probe::Start(bytes.len() - rest.len())
                } else {
                    Probe::Noise
                };
            };
            if header.kind == kind::CONFIG {
                if !bytes.starts_with(&SYNC) && !is_exactly_a_config(&packet[header.size..]) {
                    return Probe::Noise;
                }
                needed = needed.min(frames + 2);
                new_label = new_label.or(Some(header.label));
            }
            frames += usize::from(header.kind == kind::FRAME);
            if frames >= needed {
                return Probe::Start(bytes.len() - after.len());
            }
            rest = after;
        }
        Probe::Noise
    }

    fn is_plausible(&self, header: Header, new_label: Option<u64>) -> bool {
        let is_known = |label| {
            new_label == Some(label) || self.setups().iter().any(|setup| setup.label() == label)
        };
        let is_merged = new_label.is_some() && header.stream() > 0;
        header.check().is_ok()
            && match header.kind {
                kind::CONFIG => true,
                // A CRC packet comes before the config that gives its label.
                kind::SYNC | kind::CRC16 | kind::CRC32 => header.length <= 4,
                kind::FRAME => header.length > 0 && (is_known(header.label) || is_merged),
                0 | kind::SCENE | 7..=kind::LOUDNESS | kind::FRAME_LENGTH => {
                    header.length > 0 && (header.label == 0 || is_known(header.label) || is_merged)
                }
                _ => false,
            }
    }
}

/// Noise often reads as a config, but hardly ever as one that ends where its packet does.
fn is_exactly_a_config(payload: &[u8]) -> bool {
    let mut reader = Traced::new(payload, false);
    let mut faults = Vec::new();
    Config::read(&mut reader, &mut faults).is_ok()
        && faults.is_empty()
        && reader.reader.remaining() < 8
}
