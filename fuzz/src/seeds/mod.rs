//! First inputs for the targets, made from ordinary files and cut short so that runs are fast.

mod shorten;

use std::io::{Cursor, Read};
use std::ops::Range;
use std::path::Path;

use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st2020::Mapped;
use gstaudiometa::file::{Container, Source};

use super::dice::{CHOICE_BYTES, Sequence};
use super::elements::{self, Flow};
use super::{parsers, plain};
pub(super) use shorten::Wave;

/// Larger files that cannot be cut are left out.
pub const MAX_BYTES: usize = 64 << 10;
/// What is kept of a stream of small frames.
const STREAM_BYTES: usize = 2 << 10;
/// What is kept of a container that can be cut anywhere.
const CONTAINER_BYTES: usize = 16 << 10;

/// The data for one target, without the choices before it.
pub struct Seed {
    pub target: &'static str,
    pub data: Vec<u8>,
}

impl Seed {
    fn new(target: &'static str, data: &[u8]) -> Self {
        Self { target, data: data.to_vec() }
    }

    /// An input for each of `numbers`, with choices that follow from it. A script for the elements
    /// is all choices, and is its own only input.
    pub fn inputs(&self, numbers: Range<u64>) -> Vec<Vec<u8>> {
        if self.target == "elements" {
            return vec![self.data.clone()];
        }
        let mut inputs = Vec::new();
        for number in numbers {
            let mut random = Sequence(number);
            let choices = [(); CHOICE_BYTES].map(|()| random.byte());
            inputs.push([&choices[..], &self.data].concat());
        }
        inputs
    }
}

/// The seeds that need no file: scripts for the elements, and captures of the payloaders.
pub fn built_in() -> Vec<Seed> {
    const FIRST_PORT: u16 = 5004;
    const PACKETS: usize = 20;
    let mut seeds = Vec::new();
    for script in elements::scripts() {
        seeds.push(Seed::new("elements", &script));
    }
    // Each flow alone, and both in one capture, where the serial ADM steers the audio.
    let flows = elements::flows();
    for flows in flows.chunks(1).chain([&flows[..]]) {
        let (mut sdp, mut datagrams) = (String::from("v=0\nc=IN IP4 239.0.0.1/32\n"), Vec::new());
        for (port, flow) in (FIRST_PORT..).step_by(2).zip(flows) {
            let Flow { media, encoding, .. } = flow;
            sdp += &format!("m={media} {port} RTP/AVP 96\na=rtpmap:96 {encoding}\n");
            datagrams.extend(flow.packets.iter().take(PACKETS).map(|packet| (port, &packet[..])));
        }
        let capture = shorten::capture_of(&datagrams);
        seeds.push(Seed::new("flows", &[sdp.as_bytes(), &[0], &capture].concat()));
    }
    seeds
}

/// The seeds that a file gives, which are none if it is in no format that audiometa reads.
pub fn from_file(path: &Path) -> std::io::Result<Vec<Seed>> {
    let mut bytes = std::fs::read(path)?;
    let name = path.to_string_lossy();
    if name.ends_with(".gz") {
        bytes = gunzip(&bytes);
    }
    let Ok(mut source) = Source::new(Cursor::new(&bytes)) else {
        let is_v210 = name.contains(".v210");
        return Ok(if is_v210 { vec![from_rows(&bytes)] } else { Vec::new() });
    };
    let start = |length: usize| &bytes[..length.min(bytes.len())];
    let mut seeds = match source.container() {
        Container::Rdd6 => from_rdd6(start(STREAM_BYTES)),
        Container::Rdd6Xml => vec![Seed::new("rdd6", &bytes)],
        Container::PmdKlv | Container::PmdXml => vec![Seed::new("pmd", &bytes)],
        Container::Adm | Container::Sadm => vec![Seed::new("adm", &bytes)],
        Container::Ac3 => vec![Seed::new("ac3", start(4 * STREAM_BYTES))],
        Container::Mhas => {
            let mut seeds = vec![Seed::new("mpegh", start(2 * STREAM_BYTES))];
            for derived in source.descriptors(&Default::default()).unwrap_or_default() {
                let each = derived.descriptors.iter().flat_map(|descriptor| descriptor.to_bytes());
                seeds.push(Seed::new("mpegh", &each.flatten().collect::<Vec<_>>()));
            }
            seeds
        }
        Container::Wave => Wave::read(&bytes).map_or(Vec::new(), |wave| from_wave(&bytes, &wave)),
        Container::Pcap => {
            let sdp = std::fs::read(path.with_extension("sdp")).unwrap_or_default();
            let capture = start(CONTAINER_BYTES);
            let described = [&sdp[..], &[0], capture].concat();
            vec![Seed::new("flows", &described), Seed::new("flows", &described[sdp.len()..])]
        }
        Container::TransportStream => {
            vec![Seed::new("containers", &shorten::transport_stream(&bytes, CONTAINER_BYTES))]
        }
        // An MP4 file may have its index at the end.
        Container::Mp4 => vec![Seed::new("containers", &bytes)],
        Container::Mxf => vec![Seed::new("containers", &shorten::mxf(&bytes, 2 * CONTAINER_BYTES))],
        _ => vec![Seed::new("containers", start(CONTAINER_BYTES))],
    };
    seeds.retain(|seed| !seed.data.is_empty() && seed.data.len() <= MAX_BYTES - CHOICE_BYTES);
    Ok(seeds)
}

pub(super) fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

/// The stream itself, and its frames as packets by each method of ST 2020.
fn from_rdd6(bytes: &[u8]) -> Vec<Seed> {
    const LINES: [u16; 2] = [9, 572];
    let (mut method_a, mut method_b) = (Vec::new(), Vec::new());
    for (frame, _) in parsers::rdd6_frames(&[bytes]) {
        let Ok(mapped) = Mapped::new(&frame) else { continue };
        for (mut packet, line) in mapped.method_a(1, false).into_iter().flatten().zip(LINES) {
            packet.position.line = line;
            method_a.push(packet);
        }
        for (mut packet, line) in mapped.method_b(2).into_iter().flatten().zip(LINES) {
            packet.position.line = line;
            method_b.push(packet);
        }
    }
    vec![
        Seed::new("rdd6", bytes),
        Seed::new("ancillary", &plain::write_packets(&method_a)),
        Seed::new("ancillary", &plain::write_packets(&method_b)),
    ]
}

/// The packets in rows of v210 that are 1920 wide.
fn from_rows(bytes: &[u8]) -> Seed {
    let (mut codec, mut packets) = (LineCodec::new(Packing::V210, 1920), Vec::new());
    for row in bytes.chunks_exact(codec.row_bytes()) {
        codec.read(row, &mut packets);
    }
    let mut data = plain::write_packets(&packets);
    data.truncate(STREAM_BYTES);
    Seed { target: "ancillary", data }
}

fn from_wave(bytes: &[u8], wave: &Wave<'_>) -> Vec<Seed> {
    const SMALL_FILE_BYTES: usize = 4 << 10;
    let bursts = plain::write_bursts(&wave.bursts(CONTAINER_BYTES));
    if !bursts.is_empty() {
        let short = wave.shortened(CONTAINER_BYTES);
        return vec![Seed::new("bursts", &bursts), Seed::new("containers", &short)];
    }
    let mut seeds = vec![Seed::new("bw64", &wave.shortened(STREAM_BYTES))];
    // The small files are those with odd headers, which shortening would put right.
    if bytes.len() <= SMALL_FILE_BYTES {
        seeds.push(Seed::new("bw64", bytes));
    }
    seeds
}
