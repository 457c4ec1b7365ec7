//! Captures, between addresses that are reserved for documentation.

use serde_json::{Value, json};

use crate::containers::codes_of;
use crate::support::Scratch;
use crate::support::ac3::encoded;
use crate::support::audio::with_pmd;
use crate::support::command::audiometa;

const ETHERNET: u32 = 1;

pub fn rtp(sequence: usize, timestamp: usize, payload: &[u8]) -> Vec<u8> {
    [
        &[0x80, 97][..],
        &(sequence as u16).to_be_bytes(),
        &(timestamp as u32).to_be_bytes(),
        &[0, 0, 0, 7],
        payload,
    ]
    .concat()
}

/// An IPv4 packet to port 5004 of a host.
pub fn ip(host: u8, datagram: &[u8]) -> Vec<u8> {
    let length = |more: usize| ((datagram.len() + more) as u16).to_be_bytes();
    [
        &[0x45, 0][..],
        &length(28),
        &[0, 0, 0, 0, 16, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, host, 0x13, 0x8c, 0x13, 0x8c],
        &length(8),
        &[0, 0],
        datagram,
    ]
    .concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn pcap_of(link: u32, head: &[u8], packets: &[Vec<u8>], snap: usize) -> Vec<u8> {
    let record = |packet: &Vec<u8>| {
        let frame = [head, packet].concat();
        let kept = &frame[..frame.len().min(snap)];
        [&words(&[0, 0, kept.len() as u32, frame.len() as u32]), kept].concat()
    };
    words(&[0xa1b2_c3d4, 0x4_0002, 0, 0, 65_535, link])
        .into_iter()
        .chain(packets.iter().flat_map(record))
        .collect()
}

pub fn pcap(packets: &[Vec<u8>]) -> Vec<u8> {
    pcap_of(ETHERNET, &[&[2; 12][..], &[8, 0]].concat(), packets, usize::MAX)
}

fn pcapng(packets: &[Vec<u8>]) -> Vec<u8> {
    const RAW_IP: u32 = 101;
    let block = |kind: u32, mut body: Vec<u8>| {
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() as u32 + 12;
        [words(&[kind, length]), body, words(&[length])].concat()
    };
    let head = [
        block(0x0a0d_0d0a, words(&[0x1a2b_3c4d, 1, 0, 0])),
        block(1, words(&[RAW_IP, 0])),
        block(5, vec![0; 20]),
    ];
    let packet = |packet: &Vec<u8>| {
        block(
            6,
            [&words(&[0, 0, 0, packet.len() as u32, packet.len() as u32])[..], packet].concat(),
        )
    };
    head.into_iter().chain(packets.iter().map(packet)).flatten().collect()
}

/// Four channels of S24LE as L24, or as AM824, in packets of a millisecond.
fn audio_flow(audio: &[u8], has_flags: bool, host: u8) -> Vec<Vec<u8>> {
    let word = |(index, sample): (usize, &[u8])| {
        [if index % 2 == 0 { 0x10 } else { 0 }, sample[2], sample[1], sample[0]]
            [usize::from(!has_flags)..]
            .to_vec()
    };
    let packet = |(number, samples): (usize, &[u8])| {
        ip(
            host,
            &rtp(
                number,
                48 * number,
                &samples.chunks(3).enumerate().flat_map(word).collect::<Vec<_>>(),
            ),
        )
    };
    audio.chunks(48 * 12).enumerate().map(packet).collect()
}

fn inspect(scratch: &Scratch, capture: Vec<u8>) -> Value {
    audiometa(&["inspect", &scratch.write("in", capture), "--json"]).json()
}

#[test]
fn every_form_of_capture_gives_what_the_audio_has() {
    let (scratch, audio) = (Scratch::new(), with_pmd(4, 4, ""));
    let expected = codes_of(&[&scratch.write("in.raw", &audio), "--pcm", "s24le,4"]);
    for has_flags in [true, false] {
        let packets = audio_flow(&audio, has_flags, 2);
        let mut shuffled: Vec<_> =
            packets.iter().flat_map(|packet| [packet.clone(), packet.clone()]).collect();
        shuffled[10..20].reverse();
        for (name, capture) in [
            ("plain", pcap(&packets)),
            ("mirrored and out of order", pcap(&shuffled)),
            ("pcapng", pcapng(&packets)),
            (
                "two VLAN tags",
                pcap_of(
                    ETHERNET,
                    &[&[2; 12][..], &[0x88, 0xa8, 0, 1, 0x81, 0, 0, 5, 8, 0]].concat(),
                    &packets,
                    usize::MAX,
                ),
            ),
            ("cooked", pcap_of(113, &[&[0; 14][..], &[8, 0]].concat(), &packets, usize::MAX)),
            (
                "cooked, version 2",
                pcap_of(276, &[&[8, 0][..], &[0; 18]].concat(), &packets, usize::MAX),
            ),
        ] {
            assert!(codes_of(&[&scratch.write("in", capture)]) == expected, "{name}");
        }
    }
}

#[test]
fn flows_on_one_port_are_told_apart_and_lost_packets_keep_their_time() {
    let (scratch, audio) = (Scratch::new(), with_pmd(4, 4, ""));
    let (mut first, second) = (audio_flow(&audio, true, 2), audio_flow(&audio, true, 3));
    first.drain(78..80);
    let report = inspect(&scratch, pcap(&[first, second].concat()));
    let addresses: Vec<_> =
        report["streams"].as_array().unwrap().iter().map(|stream| &stream["address"]).collect();
    assert_eq!(addresses, ["192.0.2.2", "192.0.2.3"]);
    assert!(report["damage"][0].as_str().unwrap().contains("2 RTP packets lost"), "{report}");
    let samples = |track| {
        Vec::from_iter(
            codes_of(&[&scratch.path("in"), "--track", track])
                .iter()
                .map(|line| line["sample"].clone()),
        )
    };
    assert_eq!(samples("1").last(), samples("2").last());
}

#[test]
fn a_transport_stream_is_read_in_udp_and_in_rtp() {
    let scratch = Scratch::new();
    let file = encoded(&scratch, "in.ts", 20, "-c:a ac3");
    let stream = scratch.read("in.ts");
    let bare: Vec<_> = stream.chunks(7 * 188).map(|packets| ip(2, packets)).collect();
    let in_rtp: Vec<_> = stream
        .chunks(7 * 188)
        .enumerate()
        .map(|(number, packets)| ip(2, &rtp(number, 0, packets)))
        .collect();
    for packets in [bare, in_rtp] {
        assert!(codes_of(&[&scratch.write("in", pcap(&packets))]) == codes_of(&[&file]));
    }
}

#[test]
fn packets_that_were_not_read_are_named() {
    let scratch = Scratch::new();
    let packets = audio_flow(&with_pmd(1, 4, ""), true, 2);
    assert!(
        inspect(&scratch, pcap_of(101, &[], &packets, 96))["damage"][0]
            .as_str()
            .unwrap()
            .contains("snap length has cut 40 packets")
    );
    let video: Vec<_> = (0..5).map(|number| ip(2, &rtp(number, 0, &[0x55; 1200]))).collect();
    assert_eq!(inspect(&scratch, pcap(&video))["tracks"][0]["not_searched"], json!("unknown"));
}

#[test]
fn audio_is_rendered_by_the_flow_of_metadata_beside_it() {
    use crate::support::adm::{DRAMA, master};
    use crate::support::pipeline::run;
    let scratch = Scratch::new();
    let source = format!(
        "filesrc location={} ! bw64parse spare-channels=3 ! sadminsert",
        master(&scratch, DRAMA)
    );
    run(&format!("{source} ! wavenc ! filesink location={}", scratch.path("in.wav")));
    let flow = |host, line: &str| {
        let packets = run(&format!("{source} ! sadmparse name=p mute=true ! {line} timestamp-offset=4294967000 ! fakesink name=out async=false")).take_buffers();
        packets.iter().map(|packet| ip(host, &packet.map_readable().unwrap())).collect::<Vec<_>>()
    };
    // The audio starts first, and the timestamps wrap.
    let packets =
        [flow(2, "rtpam824pay"), flow(3, "fakesink async=false p.meta ! rtpfmdpay")].concat();
    scratch.write("in.pcap", pcap(&packets));
    let [expected, found] = ["in.wav", "in.pcap"].map(|name| {
        audiometa(&["render", &scratch.path(name), &scratch.path("out.wav"), "--layout", "0+2+0"])
            .expect(0);
        scratch.read("out.wav")
    });
    assert!(expected[expected.len() / 2..].iter().any(|&byte| byte != 0) && found == expected);
}
