//! Small files from large ones: the headers and the metadata, with little of the essence.

use gstaudiometa::carriage::pcm::{Encoding, Layout};
use gstaudiometa::carriage::st337::{Mode, Scanner, Wanted};

use super::super::plain::Burst;

/// The chunks of a WAV file.
pub struct Wave<'a> {
    chunks: Vec<(&'a [u8; 4], &'a [u8])>,
    channels: usize,
    frame_bytes: usize,
}

impl<'a> Wave<'a> {
    pub fn read(bytes: &'a [u8]) -> Option<Self> {
        const HEADER_BYTES: usize = 12;
        let mut wave = Self { chunks: Vec::new(), channels: 0, frame_bytes: 0 };
        let mut rest = bytes.get(HEADER_BYTES..)?;
        while let Some((id, after_id)) = rest.split_first_chunk()
            && let Some((&size, content)) = after_id.split_first_chunk()
        {
            let size = content.len().min(u32::from_le_bytes(size) as usize);
            wave.chunks.push((id, &content[..size]));
            rest = content.get(size + size % 2..).unwrap_or_default();
        }
        let format = wave.chunk(b"fmt ").first_chunk::<14>()?;
        wave.channels = u16::from_le_bytes([format[2], format[3]]).into();
        wave.frame_bytes = u16::from_le_bytes([format[12], format[13]]).into();
        (wave.channels > 0 && wave.frame_bytes > 0).then_some(wave)
    }

    /// The content of a chunk, which is empty if there is none.
    pub fn chunk(&self, id: &[u8; 4]) -> &'a [u8] {
        self.chunks.iter().find(|(own, _)| *own == id).map_or(&[], |(_, content)| content)
    }

    /// A RIFF file with at most `audio_bytes` of audio, and `axml` last.
    pub fn shortened(&self, audio_bytes: usize) -> Vec<u8> {
        let mut chunks = self.chunks.clone();
        chunks.retain(|(id, _)| ![b"ds64", b"JUNK"].contains(id));
        chunks.sort_by_key(|(id, _)| *id == b"axml");
        let mut body = b"WAVE".to_vec();
        for (id, mut content) in chunks {
            if id == b"data" {
                let length = content.len().min(audio_bytes);
                content = &content[..length - length % self.frame_bytes];
            }
            body.extend(id);
            body.extend((content.len() as u32).to_le_bytes());
            body.extend(content);
            body.resize(body.len().next_multiple_of(2), b'\n');
        }
        [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
    }

    /// The first bursts, until their payloads pass `most_bytes`.
    pub fn bursts(&self, most_bytes: usize) -> Vec<Burst> {
        const DATA_TYPES: u8 = 32;
        const MAX_WORDS: u64 = 16_000;
        /// Bursts after these samples are too late for the target.
        const MAX_SAMPLE: u64 = 3 * 1920;
        let encoding = match self.frame_bytes / self.channels {
            2 => Encoding::S16,
            3 => Encoding::S24,
            4 => Encoding::S32,
            _ => return Vec::new(),
        };
        let layout = Layout { encoding, is_big_endian: false, channels: self.channels };
        let wanted: Vec<_> =
            (0..DATA_TYPES).map(|data_type| Wanted { data_type, max_words: MAX_WORDS }).collect();
        let mut found = Vec::new();
        Scanner::new(layout, &wanted).push(self.chunk(b"data"), |burst| {
            found.push(burst);
            true
        });
        found.sort_by_key(|burst| burst.sample);

        let (mut bursts, mut previous, mut total) = (Vec::new(), 0, 0);
        for burst in found {
            let Ok(payload) = burst.payload else { continue };
            if total > most_bytes || burst.sample > MAX_SAMPLE {
                break;
            }
            total += payload.len();
            bursts.push(Burst {
                distance: (burst.sample - previous) as u16,
                lane: if burst.lane.mode == Mode::Pair {
                    0
                } else {
                    1 + burst.lane.channel as u8 % 2
                },
                word_bits: burst.word_bits as usize,
                info: burst.info,
                spare_bits: (8 * payload.len()).saturating_sub(burst.length as usize) as u8,
                payload,
            });
            previous = burst.sample;
        }
        bursts
    }
}

/// The start of a transport stream, without its null packets.
pub fn transport_stream(bytes: &[u8], most_bytes: usize) -> Vec<u8> {
    const PACKET_BYTES: usize = 188;
    const NULL_PACKET: [u8; 3] = [0x47, 0x1f, 0xff];
    let packets = bytes.chunks(PACKET_BYTES).filter(|packet| !packet.starts_with(&NULL_PACKET));
    packets.take(most_bytes / PACKET_BYTES).flatten().copied().collect()
}

/// The start of an MXF file, without its fill and with each large element cut short.
pub fn mxf(mut bytes: &[u8], most_bytes: usize) -> Vec<u8> {
    const KEY_BYTES: usize = 16;
    const FILL_ITEM: [u8; 5] = [0x03, 0x01, 0x02, 0x10, 0x01];
    const LONG_FORM: u8 = 0x80;
    /// A multiple of the usual sizes of a sample, and room for a primer pack.
    const MAX_VALUE_BYTES: usize = 5760;
    let mut short = Vec::new();
    while let Some((key, [first, rest @ ..])) = bytes.split_first_chunk::<KEY_BYTES>()
        && let Some((digits, rest)) = rest.split_at_checked(first.saturating_sub(LONG_FORM).into())
        && short.len() < most_bytes
    {
        let start = if *first < LONG_FORM { usize::from(*first) } else { 0 };
        let length = digits.iter().fold(start, |length, &digit| length << 8 | usize::from(digit));
        let value;
        (value, bytes) = rest.split_at(length.min(rest.len()));
        if !key[8..].starts_with(&FILL_ITEM) {
            let value = &value[..value.len().min(MAX_VALUE_BYTES)];
            short.extend(key);
            short.push(LONG_FORM + 2);
            short.extend((value.len() as u16).to_be_bytes());
            short.extend(value);
        }
    }
    short
}

/// A pcap file of UDP datagrams to 239.0.0.1, each with its port, a millisecond apart.
pub fn capture_of(datagrams: &[(u16, &[u8])]) -> Vec<u8> {
    // Magic, version 2.4, two unused words, the snapshot length, and Ethernet.
    const FILE_HEADER: [u32; 6] = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 65535, 1];
    const TTL: u8 = 64;
    let mut capture = FILE_HEADER.map(u32::to_le_bytes).concat();
    for (milliseconds, &(port, datagram)) in (0..).zip(datagrams) {
        let mut frame = Vec::new();
        etherparse::PacketBuilder::ethernet2([2; 6], [1; 6])
            .ipv4([192, 0, 2, 1], [239, 0, 0, 1], TTL)
            .udp(port, port)
            .write(&mut frame, datagram)
            .unwrap();
        let length = frame.len() as u32;
        capture.extend([0, 1000 * milliseconds, length, length].map(u32::to_le_bytes).concat());
        capture.extend(frame);
    }
    capture
}
