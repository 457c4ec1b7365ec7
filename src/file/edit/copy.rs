//! Copies a file as it is read, and flips bits in the copy.
//!
//! What was read last waits in memory, so that most changes cost no write of their own.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::base::random_access::Input;

/// Twice this much is held. It is small enough to stay in the processor's cache.
const HALF: usize = 1 << 18;
/// A stream with more repeated packets than this keeps the old bytes in the rest, which receivers drop.
const MAX_REPEATS: usize = 1 << 20;

pub(super) trait Output: Read + Write + Seek {}

impl<T: Read + Write + Seek> Output for T {}

pub(super) struct PatchedCopy<'a> {
    input: &'a mut dyn Input,
    output: &'a mut dyn Output,
    length: u64,
    /// The bytes from `written` on that have been read, the older half first.
    halves: [Vec<u8>; 2],
    written: u64,
    repeats: Vec<(Range<u64>, u64)>,
}

impl<'a> PatchedCopy<'a> {
    pub fn new(input: &'a mut dyn Input, output: &'a mut dyn Output) -> io::Result<Self> {
        let length = input.seek(SeekFrom::End(0))?;
        Ok(Self {
            input,
            output,
            length,
            halves: Default::default(),
            written: 0,
            repeats: Vec::new(),
        })
    }

    fn read_until(&self) -> u64 {
        self.written + (self.halves[0].len() + self.halves[1].len()) as u64
    }

    /// Writes the older half, and reads a newer one.
    fn advance(&mut self) -> io::Result<()> {
        let next = self.read_until();
        self.output.seek(SeekFrom::Start(self.written))?;
        self.output.write_all(&self.halves[0])?;
        self.written += self.halves[0].len() as u64;
        self.halves.swap(0, 1);
        self.halves[1].resize(HALF.min((self.length - next) as usize), 0);
        self.input.seek(SeekFrom::Start(next))?;
        self.input.read_exact(&mut self.halves[1])
    }

    /// The held bytes from `offset` to the end of their half, unless they have been written.
    #[inline]
    fn held(&mut self, offset: u64) -> io::Result<Option<&mut [u8]>> {
        while offset >= self.read_until() && self.read_until() < self.length {
            self.advance()?;
        }
        let Some(index) = offset.checked_sub(self.written) else { return Ok(None) };
        let [older, newer] = &mut self.halves;
        Ok(match (index as usize).checked_sub(older.len()) {
            None => Some(&mut older[index as usize..]),
            Some(index) => newer.get_mut(index..),
        })
    }

    /// Flips the bits of `mask` in one byte of the copy.
    #[inline]
    pub fn flip(&mut self, offset: u64, mask: u8) -> io::Result<()> {
        if mask == 0 {
            return Ok(());
        }
        if let Some([byte, ..]) = self.held(offset)? {
            *byte ^= mask;
            return Ok(());
        }
        let mut byte = [0];
        self.output.seek(SeekFrom::Start(offset))?;
        self.output.read_exact(&mut byte)?;
        self.output.seek(SeekFrom::Start(offset))?;
        self.output.write_all(&[byte[0] ^ mask])
    }

    /// Says that the bytes from `offset` on must stay the same as those of `original`.
    pub fn repeat(&mut self, original: Range<u64>, offset: u64) {
        if self.repeats.len() < MAX_REPEATS {
            self.repeats.push((original, offset));
        }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        while self.written < self.length {
            self.advance()?;
        }
        for (original, offset) in std::mem::take(&mut self.repeats) {
            let mut bytes = vec![0; (original.end - original.start) as usize];
            self.output.seek(SeekFrom::Start(original.start))?;
            self.output.read_exact(&mut bytes)?;
            self.output.seek(SeekFrom::Start(offset))?;
            self.output.write_all(&bytes)?;
        }
        self.output.flush()
    }
}

/// The input of a [`PatchedCopy`], for a container to read.
pub(super) struct Reading<'a, 'b> {
    copy: &'a RefCell<PatchedCopy<'b>>,
    position: u64,
}

impl<'a, 'b> Reading<'a, 'b> {
    pub fn of(copy: &'a RefCell<PatchedCopy<'b>>) -> Self {
        Self { copy, position: 0 }
    }
}

impl Read for Reading<'_, '_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let copy = &mut *self.copy.borrow_mut();
        // A look far ahead, as at an index, must not write out what has yet to be changed.
        let is_near = self.position < copy.length.min(copy.read_until() + HALF as u64);
        let held = if is_near { copy.held(self.position)? } else { None };
        let count = match held {
            Some(held) => (&*held).read(target)?,
            None => {
                copy.input.seek(SeekFrom::Start(self.position))?;
                copy.input.read(target)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reading<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(distance) => self.copy.borrow().length.saturating_add_signed(distance),
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}
