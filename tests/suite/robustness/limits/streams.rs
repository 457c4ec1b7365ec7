//! MHAS and transport streams.

use gstaudiometa::carriage::st2038;
use mpeg2ts_reader::mpegts_crc::sum32;

use super::{assert_refused, bytes_of_bits, capped};
use crate::support::Scratch;
use crate::support::mpegh::{muxed, noise, scene_file};
use crate::support::rdd6::{frames, method_a};

const FILL: u64 = 0;
const CONFIG: u64 = 1;
const FRAME: u64 = 2;
/// A config up to its reference layout, which is stereo.
const CONFIG_START: &str = "00001101000110010000000010";

/// `escapedValue()` of ISO/IEC 23003-3.
fn escaped(mut value: u64, widths: [usize; 3]) -> String {
    let mut bits = String::new();
    for width in widths {
        let (part, escape) = (value.min((1 << width) - 1), (1 << width) - 1);
        bits += &format!("{part:0width$b}");
        value -= part;
        if part < escape {
            break;
        }
    }
    bits
}

fn header(kind: u64, label: u64, length: u64) -> Vec<u8> {
    let fields =
        [escaped(kind, [3, 8, 8]), escaped(label, [2, 8, 32]), escaped(length, [11, 24, 24])];
    bytes_of_bits(&fields.concat())
}

fn packet(kind: u64, label: u64, payload: &[u8]) -> Vec<u8> {
    [&header(kind, label, payload.len() as u64), payload].concat()
}

fn after_a_start(bytes: Vec<u8>) -> Vec<u8> {
    [noise(5), bytes].concat()
}

/// An access unit of the streams with these labels, whose configs have 60001 signals.
fn unit_of(labels: &[u64]) -> Vec<u8> {
    let config = bytes_of_bits(&format!("{CONFIG_START}00000001{}", escaped(60_000, [5, 8, 16])));
    let configs = labels.iter().map(|&label| packet(CONFIG, label, &config));
    configs.chain(labels.iter().map(|&label| packet(FRAME, label, &[1]))).flatten().collect()
}

/// Transport packets for a section or a PES packet.
fn transport(pid: u16, bytes: &[u8]) -> Vec<u8> {
    let packet = |(index, payload): (usize, &[u8])| {
        let [high, low] = (pid | u16::from(index == 0) << 14).to_be_bytes();
        let stuffing = match 184 - payload.len() {
            0 => vec![],
            size => [&[size as u8 - 1, 0][..], &[0xff; 182]].concat()[..size].to_vec(),
        };
        let control = if stuffing.is_empty() { 0x10 } else { 0x30 } | (index % 16) as u8;
        [&[0x47, high, low, control][..], &stuffing, payload].concat()
    };
    (0..).zip(bytes.chunks(184)).flat_map(packet).collect()
}

fn table(pid: u16, kind: u8, numbers: [u8; 2], body: &[u8]) -> Vec<u8> {
    let length = (0xb009 + body.len() as u16).to_be_bytes();
    let section = [&[kind][..], &length, &[0, 1, 0xc1], &numbers, body].concat();
    transport(pid, &[&[0][..], &section, &sum32(&section).to_be_bytes()].concat())
}

fn pes(pid: u16, stream_id: u8, payload: &[u8]) -> Vec<u8> {
    let length = (8 + payload.len() as u16).to_be_bytes();
    transport(
        pid,
        &[&[0, 0, 1, stream_id][..], &length, b"\x84\x80\x05\x21\0\x01\0\x01", payload].concat(),
    )
}

/// What a muxer prints that has this many streams of audio, and `more` in its pipeline.
fn capped_muxer(scratch: &Scratch, streams: usize, more: &str) -> String {
    let audio = format!("filesrc location={} ! mhasparse ! m. ", scene_file()).repeat(streams);
    capped(scratch, 600, &format!("gst-launch-1.0 -q mhastsmux name=m ! fakesink {audio} {more}"))
}

#[test]
fn mhas_sizes() {
    assert_refused("validate in", after_a_start(header(FRAME, 1, 1 << 24)), 1 << 18, "over 131072");
    let fill = packet(FILL, 0, &[0; 100_000]).repeat(11);
    assert_refused("validate in", after_a_start(fill), 0, "over 1048576");
}

#[test]
fn mpegh_config() {
    assert_refused("validate in", after_a_start(unit_of(&[2])), 0, "60001, over 1024");
}

#[test]
fn merged_streams() {
    let labels: Vec<_> = (0..17).map(|stream| 16 * stream + 1).collect();
    assert_refused("validate in", after_a_start(unit_of(&labels)), 0, "more than 16 streams");
}

#[test]
fn muxed_streams() {
    let printed = capped_muxer(&Scratch::new(), 33, "");
    assert!(printed.contains("more than 32 streams"), "{printed}");
}

#[test]
fn demuxed_streams() {
    let pids = 0x100..0x1c0u16;
    let entries = pids.clone().flat_map(|pid| [0x2d, 0xe1, pid as u8, 0xf0, 0]);
    let pmt: Vec<_> = [0xe1, 0, 0xf0, 0].into_iter().chain(entries).collect();
    let tables = [table(0, 0, [0, 0], &[0, 1, 0xe0, 0x20]), table(0x20, 2, [0, 0], &pmt)];
    let unit = noise(1);
    let audio: Vec<_> =
        tables.into_iter().chain(pids.map(|pid| pes(pid, 0xc0, &unit))).flatten().collect();
    assert_refused("validate in", audio, 0, "only the first 64 streams of MPEG-H");
}

#[test]
fn transport_programmes() {
    let section = |number: u8| {
        let entries = (1..=250).flat_map(|entry| [number, entry, 0xe0, 0x20]);
        table(0, 0, [number, 255], &entries.collect::<Vec<_>>())
    };
    let programmes: Vec<_> = (0..=255).flat_map(section).collect();
    assert_refused("validate in", programmes, 0, "only the first 256 programmes");
}

#[test]
fn packets_before_a_pcr() {
    let scratch = Scratch::new();
    scratch.write("in.ts", transport(0x100, &[0; 184]).repeat(132_000));
    let printed = capped_muxer(&scratch, 1, "filesrc location=in.ts ! m.ts");
    assert!(printed.contains("131072 packets"), "{printed}");
}

#[test]
fn packets_in_the_buffer_model() {
    const AUDIO_PID: u16 = 257;
    let mut stream = muxed(&scene_file());
    // Fill packets, in a PES packet with no length and no PTS.
    let fill = packet(FILL, 0, &[0; 180]).repeat(68_000);
    stream.extend(transport(AUDIO_PID, &[&b"\0\0\x01\xc0\0\0\x84\0\0"[..], &fill].concat()));
    assert_refused("validate in", stream, 0, "too much waits for a PCR or a frame");
}

#[test]
fn private_streams() {
    let record = st2038::write([&method_a(&frames(1)[0], 1)]);
    let ancillary: Vec<_> = (0x100..0x1100).flat_map(|pid| pes(pid, 0xbd, &record)).collect();
    assert_refused("validate in", ancillary, 0, "only the first 64 private streams");
    let unknown: Vec<_> = (0x100..0x1100).flat_map(|pid| pes(pid, 0xbd, &[0x55; 100])).collect();
    assert_refused("validate in", unknown, 0, "only the first 256 streams of open types");
}
