//! Captures, the RTP in them, and SDP.

use super::{assert_refused, capped};
use crate::captures::{ip, pcap, rtp};
use crate::support::Scratch;
use crate::support::rdd6::{frames, method_a};

/// The samples in a packet of audio.
const SAMPLES: usize = 48;
const SDP: &str = "v=0\nm=audio 5004 RTP/AVP 97\na=rtpmap:97 L24/48000/2\n";

/// What `inspect` makes of stereo packets with these numbers.
fn inspect_audio(numbers: impl IntoIterator<Item = usize>) -> serde_json::Value {
    let packet = |number| ip(2, &rtp(number, SAMPLES * number, &[1; 6 * SAMPLES]));
    let scratch = Scratch::new();
    scratch.write("in", pcap(&numbers.into_iter().map(packet).collect::<Vec<_>>()));
    scratch.write("in.sdp", SDP);
    let printed = capped(&scratch, 400, "audiometa inspect in --sdp in.sdp --json");
    serde_json::from_str(&printed).unwrap_or_else(|_| panic!("{printed}"))
}

#[test]
fn capture_records() {
    let capture =
        [0xa1b2_c3d4u32, 0x40002, 0, 0, 65_535, 1, 0, 0, 1 << 31, 1 << 31].map(u32::to_le_bytes);
    assert_refused("validate in", capture.as_flattened(), 1 << 32, "over 262144");
    let blocks = [0x0a0d_0d0au32, 12, 0x1a2b_3c4d, 6, 1 << 30, 0].map(u32::to_le_bytes);
    assert_refused("validate in", blocks.as_flattened(), 1 << 31, "over 262144");
}

#[test]
fn capture_interfaces() {
    let section = [0x0a0d_0d0au32, 28, 0x1a2b_3c4d, 1, 0, 0, 28].map(u32::to_le_bytes);
    let interface = [1u32, 20, 1, 0, 20].map(u32::to_le_bytes);
    let file = [section.as_flattened(), &interface.as_flattened().repeat(1025)].concat();
    assert_refused("validate in", file, 0, "over 1024 interfaces");
}

#[test]
fn capture_flows() {
    // An RFC 8331 packet is an ST 2038 record with eight bits more, and without its first six.
    let record = gstaudiometa::carriage::st2038::write([&method_a(&frames(1)[0], 1)]);
    let bits: String = record.iter().map(|byte| format!("{byte:08b}")).collect();
    let mut packet = super::bytes_of_bits(&format!("{}00000000{}", &bits[6..30], &bits[30..]));
    packet.resize(packet.len().next_multiple_of(4), 0);
    let length = |more: usize| ((packet.len() + more) as u16).to_be_bytes();
    let frame = |port: u16| {
        let ip = [&[0; 12][..], b"\x08\0\x45\0\0\0\0\0\0\0\0\x11", &[0; 12]].concat();
        let rtp = [&[0; 2][..], b"\x80", &[0; 13], &length(0), b"\x01\0\0\0"].concat();
        let frame = [&ip[..], &port.to_be_bytes(), &length(28), &rtp, &packet].concat();
        [[0, 0, frame.len() as u32, 0].map(u32::to_le_bytes).as_flattened(), &frame].concat()
    };
    let header = [0xa1b2_c3d4u32, 0x40002, 0, 0, 65_535, 1].map(u32::to_le_bytes).concat();
    let file: Vec<_> = header.into_iter().chain((1..=5000).flat_map(frame)).collect();
    assert_refused("validate in", file, 0, "only the first 256 flows");
}

#[test]
fn sdp_file() {
    let scratch = Scratch::new();
    scratch.write("in", pcap(&[]));
    scratch.write("in.sdp", SDP);
    let printed = capped(&scratch, 400, "truncate -s 4G in.sdp; audiometa inspect in --sdp in.sdp");
    assert!(printed.contains("larger than 1 MiB"), "{printed}");
}

#[test]
fn sdp_channels() {
    let scratch = Scratch::new();
    scratch.write("in", pcap(&[]));
    scratch.write("in.sdp", SDP.replace("48000/2", "48000/1025"));
    let printed = capped(&scratch, 400, "audiometa inspect in --sdp in.sdp");
    assert!(printed.contains("1025 channels, not 1 to 1024"), "{printed}");
}

#[test]
fn late_packets() {
    let is_lost_when_late_by = |packets: usize| {
        let numbers = (0..10).chain(11..11 + packets).chain([10]).chain(11 + packets..100);
        inspect_audio(numbers)["damage"].to_string().contains("lost")
    };
    assert_eq!([32, 33].map(is_lost_when_late_by), [false, true]);
}

#[test]
fn silence_for_lost_packets() {
    // Ten packets, and ten more after each hole.
    let samples_with = |holes: usize, lost: usize| {
        let numbers = (0..=holes).flat_map(|run| (0..10).map(move |each| run * (10 + lost) + each));
        inspect_audio(numbers)["audio"]["samples"].as_u64().unwrap() as usize
    };
    assert_eq!(samples_with(1, 1000), 20 * SAMPLES + 48_000);
    assert_eq!(samples_with(1, 1001), 20 * SAMPLES);
    // Without the limit on its share, there would be 99 holes of silence.
    assert!(samples_with(99, 1000) <= 1000 * SAMPLES + 4 * 48_000);
}

#[test]
fn serial_frame_in_segments() {
    const SEGMENT_WORDS: usize = 256;
    let packet = |number: usize| {
        // The item's type and length, and the segment's offset, both in words.
        let header = [0x100 << 10 | (SEGMENT_WORDS + 1) as u32, (number * SEGMENT_WORDS) as u32];
        let mut payload = header.map(u32::to_be_bytes).concat();
        if number == 0 {
            payload.extend(b"\x02\x83\xff\xff\xff\x12");
        }
        payload.resize(4 * (2 + SEGMENT_WORDS), b' ');
        ip(2, &rtp(number, 0, &payload))
    };
    let packets: Vec<_> = (0..4200).map(packet).collect();
    assert_refused("validate in", pcap(&packets), 0, "serial ADM has over 4 MiB");
}
