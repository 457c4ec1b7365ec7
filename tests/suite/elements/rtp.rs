use std::net::UdpSocket;

use gst::prelude::*;

use crate::support::adm::{DRAMA, drama_file, master};
use crate::support::audio::caps;
use crate::support::command::audiometa;
use crate::support::pipeline::{Bench, Run, failure, run, wait_until};
use crate::support::{Scratch, bytes_of, counter, timed};

const HEADER: usize = 12;

fn noise(bytes: usize) -> Vec<u8> {
    (0..bytes as u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 13) as u8).collect()
}

fn packets_of(run: &Run) -> Vec<Vec<u8>> {
    run.take_buffers().iter().map(|packet| packet.map_readable().unwrap().to_vec()).collect()
}

fn timestamp(packet: &[u8]) -> u32 {
    u32::from_be_bytes(packet[4..8].try_into().unwrap())
}

/// Silence with a frame of serial ADM in the last pair of every 1920 samples.
fn with_sadm(frames: usize, channels: usize, properties: &str) -> String {
    format!(
        "audiotestsrc wave=silence num-buffers={frames} samplesperbuffer=1920 ! {} ! sadminsert location={} {properties}",
        caps("S24LE", channels),
        drama_file()
    )
}

#[test]
fn any_even_number_of_channels_passes_bit_for_bit_at_a_standard_packet_time() {
    let scratch = Scratch::new();
    for (channels, rate, more, samples) in [
        (2, 48_000, "", 48),
        (6, 44_100, "", 48),
        (8, 48_000, "", 6),
        (2, 96_000, "max-ptime=125000", 12),
        (64, 48_000, "", 4),
        (64, 48_000, "mtu=9000", 6),
    ] {
        let audio = noise(channels * 3 * 1001);
        let source = format!(
            "filesrc location={} blocksize=1000 ! identity ! audio/x-raw,format=S24LE,layout=interleaved,rate={rate},channels={channels},channel-mask=(bitmask)0 ! queue ! rawaudioparse use-sink-caps=true ! rtpam824pay {more}",
            scratch.write("in", &audio)
        );
        let packets = packets_of(&run(&format!("{source} ! fakesink name=out")));
        for pair in packets.windows(2) {
            assert_eq!(
                (pair[0].len(), pair[0][1] >> 7),
                (HEADER + 4 * channels * samples, 0),
                "{source}"
            );
            assert_eq!(
                timestamp(&pair[1]).wrapping_sub(timestamp(&pair[0])),
                samples as u32,
                "{source}"
            );
        }
        assert!(
            bytes_of(&run(&format!("{source} ! decodebin ! fakesink name=out")).take_buffers())
                == audio,
            "{source}"
        );
    }
    assert!(
        failure(&format!("audiotestsrc ! {} ! rtpam824pay mtu=1000 ! fakesink", caps("S24LE", 64)))
            .contains("mtu of at least 1036")
    );
}

#[test]
fn the_flags_mark_blocks_and_pairs_and_the_status_marks_data() {
    let packets =
        packets_of(&run(&format!("{} ! rtpam824pay ! fakesink name=out", with_sadm(2, 4, ""))));
    let words: Vec<_> = packets
        .iter()
        .flat_map(|packet| packet[HEADER..].chunks(4))
        .map(|word| u32::from_be_bytes(word.try_into().unwrap()))
        .collect();
    for (index, word) in words.iter().enumerate() {
        let (is_first, is_block_start) = (index % 2 == 0, index / 4 % 192 == 0);
        assert_eq!(word >> 28, u32::from(is_first) | u32::from(is_first && is_block_start) << 1);
        assert_eq!((word << 4).count_ones() % 2, 0);
    }
    for block in words.chunks(4 * 192) {
        let byte = |channel: usize, index: usize| {
            (0..8).map(|bit| (block[4 * (8 * index + bit) + channel] >> 26 & 1) << bit).sum::<u32>()
        };
        assert_eq!([0, 1, 2, 3].map(|channel| byte(channel, 0)), [0x81, 0x81, 0x83, 0x83]);
        assert_eq!((byte(2, 2), byte(2, 23)), (0x2c, 0xb4));
    }
}

#[test]
fn serial_adm_passes_at_any_mtu_and_clock_rate() {
    for (mtu, rate, gzip) in [(28, 48_000, true), (1400, 90_000, false), (9000, 27_000_000, false)]
    {
        let mut bench = Bench::new(&format!("rtpfmdpay mtu={mtu} gzip={gzip}"), "meta/x-sadm");
        bench.harness.set_sink_caps_str(&format!("application/x-rtp,clock-rate={rate}"));
        // The clock rate is chosen when the input's caps come.
        bench.harness.set_src_caps_str("meta/x-sadm,framerate=25/1");
        let frames = [0, 1, 2].map(|extra| format!("{DRAMA}{}", " ".repeat(extra)));
        let packets =
            bench.pass((0..).zip(&frames).map(|(index, xml)| timed(xml.clone(), 40 * index, 40)));
        assert!(packets.iter().all(|packet| packet.size() <= mtu && packet.size() % 4 == 0));
        let [first, last] = [packets.first(), packets.last()]
            .map(|packet| timestamp(&packet.unwrap().map_readable().unwrap()));
        assert_eq!(last.wrapping_sub(first), rate / 25 * 2);
        let mut receiver = Bench::new(
            "rtpfmddepay",
            &bench.harness.sinkpad().unwrap().current_caps().unwrap().to_string(),
        );
        let received = receiver.pass(packets);
        assert!(received.len() == 3 && bytes_of(&received) == frames.concat().as_bytes());
        assert_eq!(received[2].pts(), Some(gst::ClockTime::from_mseconds(80)));
    }
}

#[test]
fn timestamps_follow_on_at_joins_that_fall_between_nanoseconds() {
    const ITEM_SAMPLES: u64 = 40;
    let payloaders = [("rtpam824pay", caps("S24LE", 2)), ("rtpfmdpay", "meta/x-sadm".into())];
    for (payloader, caps) in payloaders {
        let mut bench = Bench::new(&format!("{payloader} timestamp-offset=0"), &caps);
        let mut packets = Vec::new();
        for item in 0..4 {
            let mut segment = gst::FormattedSegment::<gst::ClockTime>::new();
            segment.set_base(gst::ClockTime::SECOND * ITEM_SAMPLES * item / 48_000);
            bench.harness.push_event(gst::event::Segment::new(&segment));
            packets.extend(bench.pass([timed(vec![b' '; 6 * ITEM_SAMPLES as usize], 0, 1)]));
        }
        packets.extend(bench.pass_to_end([]));
        let timestamps: Vec<_> =
            packets.iter().map(|packet| timestamp(&packet.map_readable().unwrap())).collect();
        assert_eq!(timestamps, [0, 40, 80, 120], "{payloader}");
    }
}

/// Sends packets to a jitter buffer on this machine, and returns once `out` has had all that it is going to.
fn over_udp(packets: &[&Vec<u8>], caps: &str, rest: &str, is_done: impl Fn(&Run) -> bool) -> Run {
    let run = Run::new(&format!(
        "udpsrc name=in address=127.0.0.1 port=0 buffer-size=2000000 caps=\"application/x-rtp,clock-rate=48000,{caps}\" ! rtpjitterbuffer latency=1000 do-lost=true ! {rest} ! fakesink name=out async=false"
    ));
    run.pipeline.set_state(gst::State::Playing).unwrap();
    let port = run.element("in").property::<i32>("port") as u16;
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for packet in packets {
        socket.send_to(packet, ("127.0.0.1", port)).unwrap();
        std::thread::sleep(std::time::Duration::from_micros(500));
    }
    wait_until("the packets have passed", || is_done(&run));
    run.settle(gst::State::Null);
    run
}

/// Loses a packet, repeats one, and swaps two.
fn disturbed(packets: &[Vec<u8>], lost: usize) -> Vec<&Vec<u8>> {
    let mut order: Vec<_> = packets.iter().collect();
    order.remove(lost);
    order.insert(9, &packets[7]);
    order.swap(12, 14);
    order
}

#[test]
fn live_audio_keeps_its_samples_in_place_through_loss_copies_and_reordering() {
    let source = with_sadm(3, 2, "");
    let mut audio = bytes_of(&run(&format!("{source} ! fakesink name=out")).take_buffers());
    let packets = packets_of(&run(&format!("{source} ! rtpam824pay ! fakesink name=out")));
    // This one is within the second frame's burst.
    let lost = 42;
    let rest = "rtpam824depay name=d ! identity name=count";
    let is_done = |run: &Run| {
        run.element("count").property::<gst::Structure>("stats").get::<u64>("num-bytes")
            == Ok(audio.len() as u64)
    };
    let run = over_udp(
        &disturbed(&packets, lost),
        "media=audio,encoding-name=AM824,encoding-params=(string)2",
        rest,
        is_done,
    );
    audio[lost * 288..][..288].fill(0);
    let buffers = run.take_buffers();
    assert!(bytes_of(&buffers) == audio);
    assert!(buffers[1..].iter().all(|buffer| !buffer.flags().contains(gst::BufferFlags::DISCONT)));
    assert_eq!(counter(&run.element("d"), "lost"), 1);
}

#[test]
fn live_metadata_loses_only_the_frame_that_lacks_a_packet() {
    let source =
        format!("{} ! sadmparse name=p ! fakesink async=false p.meta", with_sadm(8, 2, ""));
    let mut frames = packets_of(&run(&format!("{source} ! fakesink name=out async=false")));
    let packets =
        packets_of(&run(&format!("{source} ! rtpfmdpay mtu=300 ! fakesink name=out async=false")));
    let lost = packets
        .iter()
        .position(|packet| timestamp(packet) == timestamp(&packets[0]).wrapping_add(5 * 1920))
        .unwrap()
        + 1;
    let is_done = |run: &Run| {
        run.element("count").property::<gst::Structure>("stats").get::<u64>("num-buffers") == Ok(7)
    };
    let run = over_udp(
        &disturbed(&packets, lost),
        "media=application,encoding-name=ST2110-41",
        "rtpfmddepay name=d ! identity name=count",
        is_done,
    );
    frames.remove(5);
    assert!(packets_of(&run) == frames);
    assert_eq!(["lost", "damaged"].map(|name| counter(&run.element("d"), name)), [1, 1]);
}

#[test]
fn the_renderer_plays_audio_by_a_flow_of_fast_metadata_and_by_a_mixed_flow() {
    let scratch = Scratch::new();
    let source = |flow: &str| {
        format!(
            "filesrc location={} ! bw64parse spare-channels=3 ! sadminsert flow={flow} ! sadmparse name=p",
            master(&scratch, DRAMA)
        )
    };
    let render = "audiometarender name=r layout=0+2+0 ! fakesink name=out";
    let expected = bytes_of(&run(&format!("{} ! {render}", source("full"))).take_buffers());
    assert!(expected.iter().any(|&byte| byte != 0));
    let over_ip =
        format!("{} ! queue ! rtpam824pay mtu=9000 ! rtpam824depay ! {render}", source("full"));
    for line in [
        format!("{over_ip} p.meta ! queue ! rtpfmdpay ! rtpfmddepay ! r.meta"),
        format!("{} ! {render}", source("mixed")),
    ] {
        let run = run(&line);
        let floats = |bytes: &[u8]| {
            bytes
                .chunks(4)
                .map(|word| f32::from_ne_bytes(word.try_into().unwrap()))
                .collect::<Vec<_>>()
        };
        let found = floats(&bytes_of(&run.take_buffers()));
        assert_eq!(
            (found.len(), &run.messages.warnings[..]),
            (expected.len() / 4, &[][..]),
            "{line}"
        );
        assert!(found.iter().zip(floats(&expected)).all(|(a, b)| (a - b).abs() < 1e-4), "{line}");
    }
}

#[test]
fn a_scene_that_is_too_large_for_a_frame_goes_out_in_chunks() {
    let scratch = Scratch::new();
    let object = |number| {
        format!(
            r#"<audioObject audioObjectID="AO_{number}" audioObjectName="Microphone {number}"/>"#
        )
    };
    let scene = scratch.write(
        "scene.xml",
        format!(
            "<audioFormatExtended>{}</audioFormatExtended>",
            (1001..1301).map(object).collect::<String>()
        ),
    );
    let line = |flow| {
        format!(
            "audiotestsrc num-buffers=30 samplesperbuffer=1920 ! {} ! sadminsert location={scene} gzip=false flow={flow} ! wavenc ! filesink location={}",
            caps("S24LE", 2),
            scratch.path("out.wav")
        )
    };
    assert!(failure(&line("full").replace("wavenc", "identity")).contains("more than"));
    run(&line("mixed"));
    let received = run(&format!(
        "filesrc location={} ! wavparse ! sadmparse name=p ! fakesink async=false p.meta ! fakesink name=out async=false",
        scratch.path("out.wav")
    ));
    let frames = packets_of(&received);
    assert!(
        frames.len() >= 23
            && frames
                .iter()
                .all(|xml| String::from_utf8_lossy(xml).matches("<audioObject ").count() == 300)
    );
    assert!(
        matches!(&received.messages.warnings[..], [only] if only.contains("unknown until each chunk")),
        "{:?}",
        received.messages
    );
    assert!(audiometa(&["inspect", &scratch.path("out.wav")]).stdout.contains("unknown until"));
}

#[test]
fn an_sdp_that_does_not_fit_is_reported() {
    let scratch = Scratch::new();
    let sdp = scratch.write(
        "flow.sdp",
        "\u{feff}v=0\r\nm=audio 5004 RTP/AVP 98\r\na=rtpmap:98 am824/48000/2\r\n",
    );
    assert!(
        audiometa(&["inspect", &drama_file(), "--sdp", &sdp])
            .expect(2)
            .stderr
            .contains("only a capture")
    );
    let broken = scratch.write("broken.sdp", "m=audio 5004 RTP/AVP 98\na=rtpmap:98 AM824/fast/2");
    assert!(
        audiometa(&["inspect", &drama_file(), "--sdp", &broken])
            .expect(2)
            .stderr
            .contains("line 2")
    );
}
