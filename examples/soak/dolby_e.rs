//! Synthetic Dolby E: 16-bit words, configuration 5.1, metadata and no audio.

/// One frame in `samples` of stereo S24LE.
pub fn frame(count: u64, rate_code: u64, dialnorm: u64, samples: usize) -> Vec<u8> {
    // Widths and values: the header, the channels' gains, and the AC-3 parameters.
    let mut fields = vec![
        (4, 0),
        (10, 31),
        (6, 11),
        (4, rate_code),
        (4, rate_code),
        (16, count),
        (16, 0x3f),
        (56, 0),
        (60, 0),
        (16, 0),
        (10, 0),
    ];
    fields.extend([(25, 0x3c0 << 10 | 0x3c0); 6]);
    fields.extend([(4, 1), (12, 121), (5, 31), (3, 0), (3, 7), (6, 0), (1, 1), (5, dialnorm)]);
    let bits = fields.iter().flat_map(|&(width, code): &(u32, u64)| {
        (0..width).rev().map(move |bit| (code >> bit & 1) as u8)
    });
    let bits: Vec<_> = bits.chain(std::iter::repeat(0)).take(31 * 16).collect();
    let block: Vec<u8> =
        bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect();
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_UMTS).checksum(&block).to_be_bytes();
    let words =
        [&[0xf8, 0x72, 0x4e, 0x1f, 0, 28, 0x02, 0x10, 0x07, 0x8e], &block[..], &crc].concat();
    let mut audio: Vec<_> = words.chunks(2).flat_map(|word| [0, word[1], word[0]]).collect();
    audio.resize(6 * samples, 0);
    audio
}
