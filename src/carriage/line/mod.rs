//! Ancillary packets in a row of video samples.
//!
//! Below 1280 pixels all samples form one stream; from there up, luma and chroma are two.
//! GStreamer's own line codec is not used, because it erases packets that are on the line, fills
//! it with a forbidden value, and loses packets near its end.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod blanking;
mod kernel;
mod stream;
#[cfg(test)]
mod tests;
mod uyvy;
mod v210;
mod window;

use self::blanking::{CHROMA_BLANKING, LUMA_BLANKING};
use self::kernel::Kernel;
use super::st291::{FLAG, Packet};
use crate::Result;
use crate::error::ensure;

const NARROWEST_HD: usize = 1280;

/// How samples are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// Ten bits a sample, three to a 32-bit word.
    V210,
    /// Eight bits a sample, holding the *low* bits of each word as GStreamer does.
    Uyvy,
}

/// Reads and writes the rows of one picture format.
#[derive(Debug, Clone)]
pub struct LineCodec {
    packing: Packing,
    width: usize,
    kernel: Kernel,
    luma: Vec<u16>,
    chroma: Vec<u16>,
    multiplexed: Vec<u16>,
}

impl LineCodec {
    /// A codec for rows of `width` pixels, with the fastest code this processor runs.
    pub fn new(packing: Packing, width: usize) -> Self {
        let samples = width.next_multiple_of(v210::BLOCK_PIXELS);
        Self {
            packing,
            width,
            kernel: Kernel::fastest(),
            luma: vec![0; samples],
            chroma: vec![0; samples],
            multiplexed: Vec::new(),
        }
    }

    /// The bytes in a row.
    pub fn row_bytes(&self) -> usize {
        match self.packing {
            Packing::V210 => self.width.div_ceil(v210::BLOCK_PIXELS) * v210::BLOCK_BYTES,
            Packing::Uyvy => self.width.next_multiple_of(2) * 2,
        }
    }

    /// Appends the packets of `row`, damaged ones included, with their offset and stream.
    pub fn read(&mut self, row: &[u8], packets: &mut Vec<Packet>) {
        let row = &row[..row.len().min(self.row_bytes())];
        let luma = &mut self.luma[..];
        let chroma = &mut self.chroma[..];
        let window = match self.packing {
            Packing::V210 => {
                kernel::unpack_flagged(self.kernel, row, is_hd(self.width), luma, chroma)
            }
            Packing::Uyvy => uyvy::unpack_flagged(row, luma, chroma),
        };
        let Some(window) = window.map(|window| window.within(self.width)) else { return };

        let eight_bit = self.packing == Packing::Uyvy;
        if self.is_hd() {
            stream::read(&self.luma, window, false, eight_bit, packets);
            if window.has_chroma {
                stream::read(&self.chroma, window, true, eight_bit, packets);
            }
        } else {
            let pairs = self.chroma.iter().zip(&self.luma).take(window.end);
            self.multiplexed.clear();
            self.multiplexed.extend(pairs.flat_map(|(&chroma, &luma)| [chroma, luma]));
            stream::read(&self.multiplexed, window.doubled(), false, eight_bit, packets);
        }
    }

    /// Whether a packet could start at the beginning of `row`, where ST 291 puts the first.
    pub(crate) fn starts_with_flag(&self, row: &[u8]) -> bool {
        match self.packing {
            Packing::V210 => row.first_chunk::<8>().is_some_and(|start| v210::carries(start) != 0),
            Packing::Uyvy => row.iter().take(4).any(|&byte| byte == 0xff),
        }
    }

    /// Fills `row` with blanking and `packets`, one after another in each stream.
    ///
    /// If they do not fit, `row` is left as it was.
    pub fn write(&mut self, row: &mut [u8], packets: &[Packet]) -> Result<()> {
        let bytes = self.row_bytes();
        let found = row.len();
        ensure!(found >= bytes, Truncated, "the row has {found} bytes, not {bytes}");
        let is_hd = self.is_hd();
        let capacity = words_per_stream(self.width);
        let in_stream = |chroma| {
            packets.iter().filter(move |packet| (is_hd && packet.position.chroma) == chroma)
        };
        let length = |chroma| in_stream(chroma).map(Packet::length).sum::<usize>();
        let needed = length(false).max(length(true));
        ensure!(
            needed <= capacity,
            Limit,
            "the packets need {needed} words, and it has {capacity}"
        );

        let pixels = if is_hd { needed } else { needed.div_ceil(2) };
        let pixels = pixels.next_multiple_of(v210::GROUP_PIXELS);
        let luma = &mut self.luma[..pixels];
        let chroma = &mut self.chroma[..pixels];
        let blanking_shift = if self.packing == Packing::Uyvy { 2 } else { 0 };
        luma.fill(LUMA_BLANKING >> blanking_shift);
        chroma.fill(CHROMA_BLANKING >> blanking_shift);
        let words = |chroma| in_stream(chroma).flat_map(|packet| FLAG.iter().chain(packet.words()));
        if is_hd {
            for (sample, word) in luma.iter_mut().zip(words(false)) {
                *sample = *word;
            }
            for (sample, word) in chroma.iter_mut().zip(words(true)) {
                *sample = *word;
            }
        } else {
            let samples = chroma.iter_mut().zip(luma.iter_mut()).flat_map(<[_; 2]>::from);
            for (sample, word) in samples.zip(words(false)) {
                *sample = *word;
            }
        }
        match self.packing {
            Packing::V210 => v210::pack(luma, chroma, &mut row[..bytes]),
            Packing::Uyvy => uyvy::pack(luma, chroma, &mut row[..bytes]),
        }
        Ok(())
    }

    fn is_hd(&self) -> bool {
        is_hd(self.width)
    }
}

pub(crate) fn is_hd(width: usize) -> bool {
    width >= NARROWEST_HD
}

/// The words that a line of `width` pixels has for packets.
pub(crate) fn words_per_stream(width: usize) -> usize {
    if is_hd(width) { width } else { 2 * width }
}
