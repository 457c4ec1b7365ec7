//! `mhastsmux` with generated hosts, and beside the stock elements that feed it and that it feeds.

mod checker;
mod generator;

use std::net::UdpSocket;
use std::time::{Duration, Instant};

use gst::prelude::*;

use self::checker::{Decoder, NULL, Packet, Programme, check, packets, since};
use self::generator::{Audio, Dice, Host, VIDEO_PIDS};
use crate::docs::shell;
use crate::support::mpegh::scene_file;
use crate::support::pipeline::{Run, run};
use crate::support::{Scratch, bytes_of, files_in, project_file};

const SCENE_DECODER: Decoder = Decoder { size: 12804, rate: 8_294_400.0 };
const PCR_TOLERANCE: f64 = 500e-9;
const TRANSPORT_STREAM: &str = "video/mpegts,systemstream=true,packetsize=188";

/// The seeds of each law. Set `AUDIOMETA_SEEDS` for a longer hunt.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("AUDIOMETA_SEEDS").map_or(24, |count| count.parse().unwrap())
}

fn h264(frames: usize, source: &str, encoder: &str) -> String {
    format!(
        "videotestsrc num-buffers={frames} {source} ! video/x-raw,format=I420,width=64,height=48,framerate=25/1 \
         ! x264enc speed-preset=ultrafast {encoder}"
    )
}

/// A source of the example's scene, whose 512 ms are played `times`.
fn scene(scratch: &Scratch, times: usize) -> String {
    let file = scratch.write("in.mhas", std::fs::read(scene_file()).unwrap().repeat(times));
    format!("filesrc location={file} ! mhasparse")
}

/// Adds audio to a programme of `host`. `starts` are the running times of the two.
fn mux(host: &[u8], audio: &[u8], options: &str, starts: [f64; 2], dice: &mut Dice) -> Run {
    let scratch = Scratch::new();
    let mut run = Run::new(&format!(
        "appsrc name=host format=time max-bytes=0 caps={TRANSPORT_STREAM} ! m.ts \
         filesrc location={} ! mhasparse name=audio ! mhastsmux name=m {options} ! fakesink name=out",
        scratch.write("in.mhas", audio)
    ));
    run.element("audio").static_pad("src").unwrap().set_offset((starts[1] * 1e9) as i64);
    run.pipeline.set_state(gst::State::Paused).unwrap();
    for piece in host.chunks(dice.whole(2000..30_000)) {
        let mut buffer = gst::Buffer::from_slice(piece.to_vec());
        buffer.make_mut().set_pts(gst::ClockTime::from_seconds_f64(starts[0]));
        let _ = run.element("host").emit_by_name::<gst::FlowReturn>("push-buffer", &[&buffer]);
    }
    let _ = run.element("host").emit_by_name::<gst::FlowReturn>("end-of-stream", &[]);
    run.play_to_end();
    assert_eq!(run.messages.error, None);
    run
}

/// The payloads of the host's video, in their order.
fn video<'a>(all: &[Packet<'a>]) -> Vec<(u16, &'a [u8])> {
    let is_video = |packet: &&Packet| (VIDEO_PIDS..NULL).contains(&packet.pid());
    let payloads = all.iter().filter(is_video).map(|packet| (packet.pid(), packet.payload()));
    payloads.filter(|(_, payload)| !payload.is_empty()).collect()
}

/// Muxes a generated pair, and checks what holds for any host.
fn judge(host: &Host, largest_frame: usize, dice: &mut Dice) -> (Run, Vec<u8>, u16) {
    let audio = Audio::random(dice, largest_frame);
    let number = 1 + dice.whole(0..host.programmes.into()) as u16;
    let starts = [dice.pick(&[0.0, 0.0, 0.3, 1.0, 2.7]), dice.pick(&[0.0, 0.0, 0.05, 0.6, 2.5])];
    let alignment = dice.pick(&[0, 1, 7, 7, 32]);
    let options = format!("program-number={number} alignment={alignment}");
    println!("{host:?}, {options}, starting at {starts:?}");
    let bytes = host.write(dice);
    let run = mux(&bytes, &audio.bytes, &options, starts, dice);
    let buffers = run.take_buffers();
    let stream = bytes_of(&buffers);
    let all = packets(&stream);
    assert!(check(&all, number, audio.decoder) == [audio.bytes], "the audio has changed");
    assert!(video(&all) == video(&packets(&bytes)), "the video has changed");
    let delay = Programme::read(&all, number).audio_delay(&all);
    assert!((delay - (starts[1] - starts[0])).abs() < 30e-6, "the audio starts after {delay} s");
    assert_eq!(run.counter("m", "late"), 0);
    assert!(alignment == 0 || buffers.iter().all(|buffer| buffer.size() <= 188 * alignment));
    assert!(buffers.iter().filter_map(|buffer| buffer.pts()).is_sorted());
    (run, stream, number)
}

#[test]
fn a_constant_rate_stays_constant_in_every_programme() {
    for seed in seeds() {
        let mut dice = Dice(seed);
        let host = Host::random(&mut dice);
        let (run, stream, _) = judge(&host, 500, &mut dice);
        let error = checker::worst_pcr_error(&packets(&stream), host.rate);
        assert!(error <= PCR_TOLERANCE, "seed {seed}: a PCR is {error} s off");
        assert_eq!(run.counter("m", "over-rate"), 0, "seed {seed}");
    }
}

#[test]
fn a_variable_rate_takes_any_audio() {
    for seed in seeds() {
        let mut dice = Dice(1 << 32 | seed);
        let host = Host { has_nulls: false, ..Host::random(&mut dice) };
        let (run, ..) = judge(&host, 2000, &mut dice);
        assert_eq!(run.counter("m", "over-rate"), 0, "seed {seed}");
    }
}

#[test]
fn too_few_nulls_are_reported_and_other_programmes_keep_their_time() {
    let mut broken = 0;
    for seed in seeds().step_by(3) {
        let mut dice = Dice(2 << 32 | seed);
        let load = dice.pick(&[0.99, 1.0]);
        let host = Host { load, length: 4.0, rate: 2e6, programmes: 2, ..Host::random(&mut dice) };
        let (run, stream, number) = judge(&host, 2000, &mut dice);
        let is_off = checker::worst_pcr_error(&packets(&stream), host.rate) > PCR_TOLERANCE;
        let has_warned =
            run.messages.warnings.iter().any(|text| text.contains("too few null packets"));
        assert_eq!([run.counter("m", "over-rate") > 0, has_warned], [is_off; 2], "seed {seed}");
        broken += usize::from(is_off);
        let [ours, other] = [number, 3 - number].map(|number| VIDEO_PIDS + number);
        let all = packets(&stream);
        // Only between two PCRs of the host is there a clock to compare with.
        let is_hosts = |packet: &Packet| packet.pid() == ours && packet.is_start();
        let first = all.iter().position(is_hosts).unwrap();
        let error =
            checker::wander(&all[first..=all.iter().rposition(is_hosts).unwrap()], other, ours);
        assert!(error <= PCR_TOLERANCE, "seed {seed}: a PCR is {error} s off");
    }
    // Audio that is over before the host starts needs none of its places.
    assert!(broken > 0);
}

#[test]
fn audio_alone_keeps_the_rules() {
    for seed in seeds() {
        let mut dice = Dice(3 << 32 | seed);
        let (audio, scratch) = (Audio::random(&mut dice, 2000), Scratch::new());
        let run = run(&format!(
            "filesrc location={} ! mhasparse ! mhastsmux name=m af-descriptors={} ! fakesink name=out",
            scratch.write("in.mhas", &audio.bytes),
            dice.pick(&[false, true])
        ));
        let stream = bytes_of(&run.take_buffers());
        assert!(check(&packets(&stream), 1, audio.decoder) == [audio.bytes], "seed {seed}");
        assert_eq!(run.counter("m", "late"), 0, "seed {seed}");
    }
}

#[test]
fn no_pts_of_the_old_clock_follows_a_jump() {
    let mut dice = Dice(1);
    let host = Host { jump: (0.5, 500.0), length: 3.0, programmes: 1, ..Host::random(&mut dice) };
    let audio = crate::support::mpegh::noise(100);
    let host = Host { rate: 4e6, burst: 0.0, ..host }.write(&mut dice);
    let stream = bytes_of(&mux(&host, &audio, "", [0.0; 2], &mut dice).take_buffers());
    let mut now = 0.0;
    for packet in packets(&stream) {
        now = packet.pcr().unwrap_or(now);
        assert!(packet.pts().is_none_or(|pts| (0.0..=1.1).contains(&since(pts, now))));
    }
}

#[test]
fn audio_is_in_step_wherever_the_host_comes_from() {
    let scratch = Scratch::new();
    let audio = scene(&scratch, 2);
    let delay_with = |host: &str| {
        let run = run(&format!("{host} ! m.ts {audio} ! mhastsmux name=m ! fakesink name=out"));
        let stream = bytes_of(&run.take_buffers());
        check(&packets(&stream), 1, SCENE_DECODER);
        assert_eq!(run.messages.warnings, [""; 0], "{host}");
        Programme::read(&packets(&stream), 1).audio_delay(&packets(&stream))
    };
    for (start, encoder, after) in [
        (0, "bframes=2", "alignment=7"),
        (1, "tune=zerolatency", "bitrate=1000000 ! queue"),
        (3, "bframes=2", ""),
        (3, "tune=zerolatency", "! tsparse set-timestamps=true"),
    ] {
        let video =
            h264(25, &format!("timestamp-offset={}", start as u64 * 1_000_000_000), encoder);
        let delay = delay_with(&format!("{video} ! mpegtsmux {after}"));
        assert!((delay + f64::from(start)).abs() < 1e-4, "{start} s, {after}: {delay}");
    }
    let file = scratch.path("host.ts");
    let video = h264(50, "timestamp-offset=1000000000", "tune=zerolatency");
    drop(run(&format!("{video} ! mpegtsmux ! filesink location={file}")));
    for parser in [TRANSPORT_STREAM, "tsparse", "tsparse set-timestamps=true ! queue"] {
        let delay = delay_with(&format!("filesrc location={file} ! {parser}"));
        assert!(delay.abs() < 1e-4, "{parser}: {delay}");
    }
}

#[test]
fn reading_ahead_does_not_starve_a_branch_that_waits_for_preroll() {
    let scratch = Scratch::new();
    for start in [0, 2_000_000_000] {
        run(&format!(
            "{} ! mpegtsmux bitrate=1000000 ! tee name=t ! queue max-size-time=500000000 ! fakesink t. ! queue ! m.ts \
             {} ! mhastsmux name=m alignment=7 ! fakesink",
            h264(50, &format!("timestamp-offset={start}"), "tune=zerolatency bitrate=100"),
            scene(&scratch, 4)
        ));
    }
}

#[test]
fn a_long_wait_for_the_video_is_jumped() {
    let video = h264(10, "timestamp-offset=600000000000", "tune=zerolatency");
    let run = run(&format!(
        "{video} ! mpegtsmux ! m.ts filesrc location={} ! mhasparse ! mhastsmux name=m ! fakesink name=out",
        scene_file()
    ));
    let stream = bytes_of(&run.take_buffers());
    let delay = Programme::read(&packets(&stream), 1).audio_delay(&packets(&stream));
    assert!((delay + 600.0).abs() < 1e-4 && stream.len() < 200_000, "{delay}");
}

#[test]
fn a_live_host_keeps_its_rate_and_its_step() {
    let scratch = Scratch::new();
    let run = run(&format!(
        "{} ! mpegtsmux bitrate=1000000 alignment=7 ! queue ! m.ts {} ! mhastsmux name=m alignment=7 latency=300000000 \
         ! fakesink name=out",
        h264(25, "is-live=true", "tune=zerolatency bitrate=100"),
        scene(&scratch, 2)
    ));
    let stream = bytes_of(&run.take_buffers());
    let all = packets(&stream);
    check(&all, 1, SCENE_DECODER);
    let audio = Programme::read(&all, 1).audio_pids()[0];
    let first = all.iter().filter(|packet| packet.pid() == audio).find_map(|packet| packet.pts());
    assert_eq!(first, Some(3600.0));
    assert!(checker::worst_pcr_error(&all, 1e6) <= PCR_TOLERANCE);
}

#[test]
fn each_main_stream_names_its_own_auxiliary_stream() {
    let feed = |name| {
        format!(
            "filesrc location={} ! mhasparse ! m. ",
            project_file(&format!("tests/data/{name}.mhas"))
        )
    };
    let feeds = ["main", "auxiliary", "main", "auxiliary"].map(feed).concat();
    let stream =
        bytes_of(&run(&format!("mhastsmux name=m ! fakesink name=out {feeds}")).take_buffers());
    let streams = Programme::read(&packets(&stream), 1).streams;
    let bodies: Vec<_> =
        streams.into_iter().map(|each| hex::encode(each.multi_stream.unwrap())).collect();
    assert_eq!(bodies, ["80818301030481", "82818301030483", "01", "03"]);
}

#[test]
fn faults_in_a_setup_are_reported() {
    let mut unit =
        crate::support::mpegh::units_of(&std::fs::read(scene_file()).unwrap()).remove(0).bytes;
    // After the sync packet and the config comes a scene of one byte, and then a frame.
    unit.truncate(5 + usize::from(unit[4]));
    unit.extend([0x68, 0x01, 0xff, 0x48, 0x01, 0x80]);
    let scratch = Scratch::new();
    let run = run(&format!(
        "filesrc location={} ! mhasparse name=p ! mhastsmux name=m ! fakesink",
        scratch.write("in.mhas", unit)
    ));
    assert!(run.counter("p", "damaged") > 0);
    assert_eq!(
        (run.counter("m", "damaged"), run.counter("m", "frames")),
        (run.counter("p", "damaged"), 1)
    );
}

/// Has ffprobe and MediaInfo read a file with H.264 and the scene.
fn read_back(scratch: &Scratch, file: &str, pictures: usize) {
    let probed = shell(
        scratch,
        &format!(
            "ffprobe -v quiet -count_packets -show_entries stream=codec_name,codec_tag,nb_read_packets -of csv=p=0 {file}"
        ),
    );
    let is_video =
        |line: &str| line.starts_with("h264,") && line.ends_with(&format!(",{pictures}"));
    assert!(probed.lines().any(is_video) && probed.contains("0x002d"), "{probed}");
    let report = shell(scratch, &format!("mediainfo {file}"));
    assert!(
        ["AVC", "MPEG-H 3D Audio", "LC@L3"].iter().all(|each| report.contains(each)),
        "{report}"
    );
}

#[test]
fn udpsink_sends_paced_datagrams() {
    let (scratch, socket) = (Scratch::new(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let address = socket.local_addr().unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let receiver = std::thread::spawn(move || {
        let (mut datagrams, mut room) = (Vec::new(), [0; 65536]);
        while let Ok(size @ 1..) = socket.recv(&mut room) {
            datagrams.push((Instant::now(), room[..size].to_vec()));
        }
        datagrams
    });
    let run = run(&format!(
        "{} ! mpegtsmux bitrate=600000 ! m.ts {} ! mhastsmux name=m alignment=7 \
         ! udpsink name=out host=127.0.0.1 port={}",
        h264(30, "", "tune=zerolatency bitrate=100"),
        scene(&scratch, 2),
        address.port()
    ));
    UdpSocket::bind("127.0.0.1:0").unwrap().send_to(&[], address).unwrap();
    let (datagrams, buffers) = (receiver.join().unwrap(), run.take_buffers());
    let stream: Vec<_> = datagrams.iter().flat_map(|(_, bytes)| bytes.clone()).collect();
    assert!(stream == bytes_of(&buffers));
    assert!(datagrams.iter().filter(|(_, bytes)| bytes.len() != 1316).count() <= 4);
    assert!(datagrams[datagrams.len() - 1].0 - datagrams[0].0 > Duration::from_millis(500));
    for pair in buffers[2..].windows(2) {
        let step = (pair[1].pts().unwrap() - pair[0].pts().unwrap()).seconds_f64();
        assert!((step - pair[0].size() as f64 * 8.0 / 6e5).abs() < 1e-5, "{step}");
    }
    check(&packets(&stream), 1, SCENE_DECODER);
    assert!(checker::worst_pcr_error(&packets(&stream), 6e5) <= PCR_TOLERANCE);
    scratch.write("received.ts", stream);
    read_back(&scratch, "received.ts", 30);
}

/// Checks that a piece starts with its tables, and that its first stream starts with a key.
fn assert_can_start(piece: &[u8], name: &str) {
    let all = packets(piece);
    let programme = Programme::read(&all, 1);
    let pid = programme.streams[0].pid;
    let first =
        all.iter().position(|each| each.pid() == pid && !each.payload().is_empty()).unwrap();
    assert!(all[0].pid() == 0 && all[first].is_random_access(), "{name}");
    Programme::read(&all[..first], 1);
}

#[test]
fn hlssink_cuts_at_key_pictures() {
    let scratch = Scratch::new();
    let (audio, file) = (scene(&scratch, 8), scratch.path("host.ts"));
    let video = h264(100, "", "tune=zerolatency key-int-max=10");
    drop(run(&format!("{video} ! mpegtsmux ! filesink location={file}")));
    let hosts = [
        format!("{video} ! mpegtsmux ! m.ts"),
        format!("{video} ! mpegtsmux alignment=7 bitrate=3000000 ! m.ts"),
        format!("filesrc location={file} ! {TRANSPORT_STREAM} ! m.ts"),
        String::new(),
    ];
    for (index, host) in hosts.iter().enumerate() {
        let folder = scratch.path(&index.to_string());
        std::fs::create_dir(&folder).unwrap();
        drop(run(&format!(
            "{host} {audio} ! mhastsmux name=m alignment=7 ! hlssink location={folder}/%02d.ts \
             playlist-location={folder}/list.m3u8 target-duration=1 max-files=0 playlist-length=0"
        )));
        let names = files_in(&folder, ".ts");
        assert!((3..=5).contains(&names.len()), "{host}: {names:?}");
        let pieces: Vec<_> = names.iter().map(|name| std::fs::read(name).unwrap()).collect();
        for (piece, name) in pieces.iter().zip(&names) {
            assert_can_start(piece, name);
        }
        check(&packets(&pieces.concat()), 1, SCENE_DECODER);
    }
    let all = packets(&scratch.read("0/01.ts"))
        .iter()
        .filter(|each| each.pid() == 0x41 && each.is_start())
        .count();
    read_back(&scratch, "0/01.ts", all);
    let probed = shell(
        &scratch,
        "ffprobe -v quiet -select_streams v -count_frames -show_entries stream=nb_read_frames -of csv=p=0 0/list.m3u8",
    );
    assert!(probed.starts_with("100"), "{probed}");
}

#[test]
fn only_buffers_that_start_a_key_lack_the_delta_flag() {
    let scratch = Scratch::new();
    for alignment in [0, 7] {
        let mut run = Run::new(&format!(
            "{} ! mpegtsmux ! m.ts {} ! mhastsmux name=m alignment={alignment} ! fakesink name=out",
            h264(50, "", "tune=zerolatency key-int-max=10"),
            scene(&scratch, 4)
        ));
        run.play_to_end();
        let buffers = run.take_buffers();
        let is_delta = |buffer: &gst::Buffer| buffer.flags().contains(gst::BufferFlags::DELTA_UNIT);
        let groups: Vec<_> = buffers.chunk_by(|_, next| is_delta(next)).map(bytes_of).collect();
        assert_eq!(groups.len(), 5);
        for group in groups {
            let mut pictures =
                packets(&group).into_iter().filter(|each| each.pid() == 0x41 && each.is_start());
            assert!(pictures.next().unwrap().is_random_access() && pictures.count() == 9);
        }
    }
}
