//! The bytes around the audio. A file is RIFF, with room to become BW64 when it passes 4 GiB.

use super::walk::SEE_DS64;
use super::{FLOAT, Format, INTEGER};

pub(crate) fn append_chunk(id: &[u8; 4], content: &[u8], output: &mut Vec<u8>) {
    output.extend([*id, (content.len() as u32).to_le_bytes()].as_flattened());
    output.extend(content);
    output.resize(output.len() + content.len() % 2, 0);
}

impl Format {
    /// The content of `fmt `.
    pub fn to_bytes(self) -> Vec<u8> {
        let tag = if self.is_float { FLOAT } else { INTEGER };
        let frame = self.frame_bytes() as u32;
        let words = [
            u32::from(tag) | (self.channels as u32) << 16,
            self.rate,
            self.rate.wrapping_mul(frame),
            frame | (8 * self.sample_bytes as u32) << 16,
        ];
        words.map(u32::to_le_bytes).as_flattened().to_vec()
    }
}

/// All that comes before the audio, whose length it does not change with.
///
/// `leading` is whole chunks. `sizes` are the bytes of the audio and of the chunks after its pad byte,
/// unless they are not yet known.
pub(crate) fn header(format: &[u8], leading: &[u8], sizes: Option<(u64, u64)>) -> Vec<u8> {
    const DS64_BYTES: usize = 28;
    let mut chunks = Vec::new();
    append_chunk(b"fmt ", format, &mut chunks);
    let (audio, trailing) = sizes.unwrap_or_default();
    let total = (20 + DS64_BYTES + chunks.len() + leading.len()) as u64
        + audio.next_multiple_of(2)
        + trailing;
    let is_long = total >= u64::from(SEE_DS64);
    let short =
        |size: u64| if is_long || sizes.is_none() { SEE_DS64 } else { size as u32 }.to_le_bytes();
    let mut bytes = [if is_long { *b"BW64" } else { *b"RIFF" }, short(total), *b"WAVE"].concat();
    let mut long_sizes =
        if is_long { [total, audio].map(u64::to_le_bytes).concat() } else { Vec::new() };
    long_sizes.resize(DS64_BYTES, 0);
    append_chunk(if is_long { b"ds64" } else { b"JUNK" }, &long_sizes, &mut bytes);
    [&bytes[..], &chunks, leading, b"data", &short(audio)].concat()
}

#[cfg(test)]
mod tests {
    use std::io::{Seek, SeekFrom, Write};

    use super::*;
    use crate::carriage::wave::Wave;

    #[test]
    fn a_file_over_4_gib_reads_back() {
        let format = Format { is_float: false, channels: 3, rate: 48000, sample_bytes: 3 };
        let audio = 9 * 555_555_555;
        let mut file = tempfile::tempfile().unwrap();
        let mut trailing = Vec::new();
        append_chunk(b"dbmd", b"odd", &mut trailing);
        file.write_all(&header(&format.to_bytes(), &[], Some((audio, trailing.len() as u64))))
            .unwrap();
        file.seek(SeekFrom::Current(audio as i64 + 1)).unwrap();
        file.write_all(&trailing).unwrap();
        let wave = Wave::read(&mut file).unwrap();
        assert_eq!(
            (wave.format, wave.samples(), wave.other_chunks(&mut file).unwrap()),
            (format, 555_555_555, trailing)
        );
    }
}
