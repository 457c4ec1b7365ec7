//! `audiometa watch` and `audiometa launch`, as whole commands.

use std::io::{BufRead, BufReader, Read};
use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::support::audio::{self, caps, mix_file, tone};
use crate::support::command::{self, Outcome, ffmpeg};
use crate::support::pipeline::{PATIENCE, wait_until};
use crate::support::{Scratch, project_file};

const MIX: &str = "'Grand Prix', 1 bed, 3 objects | 1: 'English' eng 5.1 -23.0 LUFS | 2: 'Français' fra 5.1 -23.4 LUFS";
const NEWS: &str =
    "5.1+2 at 25 fps | 0: English 3/2+LFE dialnorm -23 dB | 1: French 2/0 dialnorm -24 dB";
const DRAMA: &str = "2 programmes, 4 objects; 'The Harbour' en; 'Der Hafen' de";
const SCENE: &str = "low-complexity level 3, 5.1, 10 signals, 48000 Hz, -23 LUFS, 5 groups, 3 presets eng deu fra eng";

/// FFmpeg's options for a second of a tone.
const SINE: &str = "-f lavfi -i sine=r=48000:d=1";
const AC3_FEED: &str = "audiotestsrc is-live=true ! audio/x-raw,rate=48000,channels=1 ! avenc_ac3 ! ac3parse ! mpegtsmux alignment=7";

const DOLBY_E: &str = "Dolby E on channels 0+1 (from 0)";

fn surround(dialnorm: i32) -> String {
    format!("5.1 at 25 fps | 0: 3/2+LFE dialnorm {dialnorm} dB")
}

fn mono_ac3(dialnorm: i32) -> String {
    format!("AC-3 at 96 kbit/s and 48000 Hz | 0: 1.0 dialnorm {dialnorm} dB main_complete")
}

/// The command while it runs. Every wait for it has a time limit.
struct Running {
    child: Child,
    lines: Receiver<String>,
}

impl Running {
    fn start(arguments: &[&str]) -> Self {
        let mut child = spawn(arguments, Stdio::piped());
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        Self { child, lines }
    }

    fn next_line(&self) -> Option<String> {
        match self.lines.recv_timeout(Duration::from(PATIENCE)) {
            Err(RecvTimeoutError::Timeout) => panic!("the command hangs"),
            line => line.ok(),
        }
    }

    /// Waits for a line of a live feed, and returns its time of day. A busy machine can make any
    /// feed fall silent, so other lines may come first.
    #[track_caller]
    fn await_line(&self, wanted: &str) -> String {
        const MOST_OTHER_LINES: usize = 20;
        let mut others = Vec::new();
        while others.len() < MOST_OTHER_LINES
            && let Some(line) = self.next_line()
        {
            match line.split_once("  ") {
                Some((time, text)) if text == wanted => return time.into(),
                _ => others.push(line),
            }
        }
        panic!("no line was {wanted:?}: {others:#?}");
    }

    fn stop(self, signal: &str) -> Outcome {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.finish()
    }

    fn finish(mut self) -> Outcome {
        let stdout = std::iter::from_fn(|| self.next_line()).map(|line| line + "\n").collect();
        let (status, stderr) = end_of(&mut self.child);
        Outcome { status, stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn spawn(arguments: &[&str], output: Stdio) -> Child {
    let mut command = Command::new(command::PATH);
    command.args(arguments).env("G_DEBUG", "fatal-warnings");
    command.stdin(Stdio::null()).stdout(output).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status and standard error.
fn end_of(child: &mut Child) -> (i32, String) {
    let child = std::cell::RefCell::new(child);
    wait_until("the command ends", || child.borrow_mut().try_wait().unwrap().is_some());
    let (child, mut stderr) = (child.into_inner(), String::new());
    child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
    (child.wait().unwrap().code().expect(&stderr), stderr)
}

fn run(arguments: &[&str]) -> Outcome {
    Running::start(arguments).finish()
}

fn start_launch(pipeline: &str) -> Running {
    Running::start(&["launch"].into_iter().chain(pipeline.split(' ')).collect::<Vec<_>>())
}

fn launch(pipeline: &str) -> Outcome {
    start_launch(pipeline).finish()
}

/// Has a pipeline write a file.
fn record(scratch: &Scratch, name: &str, pipeline: &str) -> String {
    launch(&format!("{pipeline} ! filesink location={}", scratch.path(name))).expect(0);
    scratch.path(name)
}

#[track_caller]
fn assert_watched(input: &str, status: i32, lines: &[&str]) {
    let outcome = run(&["watch", input]).expect(status);
    assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), lines);
    assert_eq!(outcome.stderr, "");
}

fn free_port() -> u16 {
    UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

fn example(name: &str) -> String {
    project_file(&format!("examples/{name}"))
}

/// A stereo WAV file of these samples.
fn wave(scratch: &Scratch, samples: &[u8]) -> String {
    let (raw, file) = (scratch.write("raw", samples), scratch.path("feed.wav"));
    ffmpeg(&format!("-f s24le -ar 48000 -ac 2 -i {raw} -c copy {file}"));
    file
}

#[test]
fn a_file_shows_acquisition_change_and_loss() {
    let scratch = Scratch::new();
    let silence = vec![0; 25 * 1920 * 6];
    let samples = [audio::with_dolby_e(5, 27), audio::with_dolby_e(5, 20), silence].concat();
    assert_watched(
        &wave(&scratch, &samples),
        0,
        &[
            &format!("00:00:00.000  acquired  {DOLBY_E}: {}", surround(-27)),
            &format!("00:00:00.200  changed   {DOLBY_E}: programme 0 dialnorm from -27 to -20"),
            &format!("00:00:00.640  lost      {DOLBY_E}: it was {}", surround(-20)),
        ],
    );
}

#[test]
fn damage_is_an_alarm_with_its_time_and_channels() {
    let scratch = Scratch::new();
    let mut samples = audio::with_dolby_e(10, 27);
    let (frame, start) = (1920 * 6, samples.iter().position(|&byte| byte != 0).unwrap());
    samples[5 * frame + start + 24] ^= 0x55;
    assert_watched(
        &wave(&scratch, &samples),
        0,
        &[
            &format!("00:00:00.000  acquired  {DOLBY_E}: {}", surround(-27)),
            "00:00:00.200  alarm     channels 0+1 (from 0): sample 9600: the Dolby E metadata fails its CRC",
        ],
    );
}

#[test]
fn formats_that_are_not_there_raise_no_alarm() {
    let scratch = Scratch::new();
    let file = record(&scratch, "tone.wav", &format!("{} ! wavenc", tone(100, 2)));
    assert_watched(&file, 1, &["--:--:--.---  note      no audio metadata has been found"]);
}

#[test]
fn every_programme_of_a_transport_stream_is_read_and_the_rest_is_named() {
    let scratch = Scratch::new();
    let file = scratch.path("two.ts");
    ffmpeg(&format!(
        "{SINE} -map 0 -map 0 -map 0 -c:a ac3 -c:a:2 mp2 -dialnorm:a:0 -23 -dialnorm:a:1 -18 \
         -program st=0 -program st=1:st=2 {file}"
    ));
    let outcome = run(&["watch", &file]).expect(0);
    let mut lines: Vec<_> = outcome.stdout.lines().map(|line| &line[14..]).collect();
    lines.sort();
    assert_eq!(
        lines,
        [
            &format!("acquired  PID 0x100: {}", mono_ac3(-23)),
            &format!("acquired  PID 0x101: {}", mono_ac3(-18)),
            "unread    PID 0x102: audio in this format (audio/mpeg) is not searched",
        ]
    );
}

#[test]
fn a_stream_that_leaves_its_programme_is_lost() {
    let scratch = Scratch::new();
    let first = ffmpeg(&format!("{SINE} -c:a ac3 -dialnorm -23 -f mpegts -"));
    let second = ffmpeg(&format!(
        "{SINE} -c:a ac3 -dialnorm -20 -mpegts_start_pid 0x200 -tables_version 1 -output_ts_offset 1 -f mpegts -"
    ));
    let outcome = run(&["watch", &scratch.write("two.ts", [first, second].concat())]).expect(0);
    let lines = outcome.stdout.lines().map(|line| &line[14..]);
    assert_eq!(
        lines.filter(|line| !line.starts_with("alarm")).collect::<Vec<_>>(),
        [
            format!("acquired  PID 0x100: {}", mono_ac3(-23)),
            format!("lost      PID 0x100: AC-3: it was {}", mono_ac3(-23)),
            format!("acquired  PID 0x200: {}", mono_ac3(-20)),
        ]
    );
}

#[test]
fn mpegh_is_found_bare_and_in_a_transport_stream() {
    let (scratch, scene) = (Scratch::new(), example("scene.mhas"));
    let line = format!("00:00:00.000  acquired  MPEG-H: {SCENE}");
    assert_watched(&scene, 0, &[&line]);
    assert_watched(&glib::filename_to_uri(&scene, None).unwrap(), 0, &[&line]);
    let file =
        record(&scratch, "a.ts", &format!("filesrc location={scene} ! mhasparse ! mhastsmux"));
    assert_watched(&file, 0, &[&format!("00:00:00.000  acquired  PID 0x101: MPEG-H: {SCENE}")]);
}

#[test]
fn bursts_are_found_in_st302_and_across_mono_tracks() {
    let scratch = Scratch::new();
    let source = wave(&scratch, &audio::with_pmd(5, 2, "channel=0 mode=pair"));
    let (ts, mxf) = (scratch.path("a.ts"), scratch.path("a.mxf"));
    ffmpeg(&format!("-i {source} -c:a s302m -strict -2 {ts}"));
    let found = format!("PMD on channels 0+1 (from 0): {MIX}");
    assert_watched(&ts, 0, &[&format!("00:00:00.000  acquired  PID 0x100: {found}")]);
    ffmpeg(&format!(
        "-f lavfi -i testsrc=s=64x64:d=0.2 -i {source} -filter_complex [1]channelsplit[l][r] \
         -map 0 -map [l] -map [r] -c:a pcm_s24le {mxf}"
    ));
    assert_watched(
        &mxf,
        0,
        &[
            "00:00:00.000  unread    track_2: video (video/mpeg) is not searched",
            &format!("00:00:00.000  acquired  track_3 to track_4: {found}"),
        ],
    );
}

#[test]
fn ac3_is_found_in_bursts() {
    let scratch = Scratch::new();
    let bursts = scratch.write("raw", ffmpeg(&format!("{SINE} -c:a ac3 -dialnorm -23 -f spdif -")));
    let file = scratch.path("a.wav");
    ffmpeg(&format!("-f s16le -ar 48000 -ac 2 -i {bursts} -af apad=pad_dur=1 {file}"));
    let outcome = run(&["watch", &file]).expect(0);
    assert_eq!(
        outcome.stdout.lines().map(|line| &line[14..]).collect::<Vec<_>>(),
        [
            format!("acquired  channels 0+1 (from 0): {}", mono_ac3(-23)),
            format!("lost      channels 0+1 (from 0): AC-3: it was {}", mono_ac3(-23)),
        ]
    );
}

#[test]
fn rdd6_is_found_in_rows_in_mxf_and_bare() {
    let (scratch, document) = (Scratch::new(), example("programme.xml"));
    let rows = format!(
        "videotestsrc num-buffers=2 ! video/x-raw,format=v210,width=1280,height=32,framerate=25/1 \
         ! vancmetainsert location={document} carriage=raster sdid=3 ! qtmux"
    );
    let place = "on line 9 with SDID 3, for channels 3/4 (from 1)";
    let line = format!("00:00:00.000  acquired  video_0: RDD 6 {place}: {NEWS}");
    assert_watched(&record(&scratch, "a.mov", &rows), 0, &[&line]);

    let serial = scratch.path("a.rdd6");
    run(&["convert", &document, &serial, "--frames", "2"]).expect(0);
    assert_watched(&serial, 0, &[&format!("00:00:00.000  acquired  RDD 6: {NEWS}")]);

    let mxf = scratch.write("a.mxf", crate::support::mxf::with_rdd6(2));
    assert_eq!(
        run(&["watch", &mxf]).expect(0).stdout.lines().next().unwrap(),
        format!("00:00:00.000  acquired  ancillary track: RDD 6 on line 572 with SDID 1: {NEWS}")
    );
}

#[test]
fn st2038_is_read_or_named_as_unread() {
    crate::support::init();
    let outcome = run(&["watch", &project_file("tests/data/released/files/st2038.ts")]);
    let first = outcome.stdout.lines().next().unwrap();
    if gst::version() >= (1, 26, 0, 0) {
        assert_eq!(
            &first[14..],
            "acquired  PID 0x41: RDD 6 on line 9 with SDID 3, for channels 3/4 (from 1): 2+2 at 25 fps | 0: English 2/0 dialnorm -20 dB | 1: French 2/0 dialnorm -20 dB"
        );
    } else {
        assert_eq!(
            first,
            "00:00:00.000  unread    PID 0x41: ancillary data (ST 2038) needs GStreamer 1.26; audiometa inspect reads it in a recording"
        );
    }
}

#[test]
fn adm_is_found_after_the_audio_of_a_wave_file() {
    let scratch = Scratch::new();
    let master = format!("{} ! bw64mux location={}", tone(25, 5), example("drama.xml"));
    let line = format!("00:00:00.000  acquired  ADM: {DRAMA}");
    assert_watched(&record(&scratch, "a.wav", &master), 0, &[&line]);
}

#[test]
fn klv_is_found_bare_and_in_a_transport_stream() {
    let scratch = Scratch::new();
    let sets =
        format!("{} ! pmdinsert location={} ! pmdparse name=p p.meta", tone(25, 16), mix_file());
    let bare = record(&scratch, "a.klv", &sets);
    assert_watched(&bare, 0, &[&format!("--:--:--.---  acquired  PMD: {MIX}")]);
    let ts = record(&scratch, "a.ts", &format!("{sets} ! mpegtsmux"));
    assert_watched(&ts, 0, &[&format!("00:00:00.000  acquired  PID 0x41: PMD: {MIX}")]);
}

#[test]
fn json_has_one_object_for_each_line() {
    let scratch = Scratch::new();
    let file = wave(&scratch, &[audio::with_dolby_e(5, 27), audio::with_dolby_e(5, 20)].concat());
    let lines = run(&["watch", &file, "--json"]).expect(0).lines();
    let [acquired, changed] = &lines[..] else { panic!("{lines:?}") };
    assert_eq!(acquired["event"], "acquired");
    assert_eq!(acquired["state"]["programs"][0]["dialnorm"], -27);
    assert_eq!((&changed["event"], &changed["format"]), (&"changed".into(), &"rdd6".into()));
    assert_eq!((&changed["channel"], &changed["mode"]), (&0.into(), &"pair".into()));
    assert_eq!(changed["running_time"], 0.2);
    assert_eq!(changed["changes"][0], "programme 0 dialnorm from -27 to -20");
}

#[test]
fn a_text_from_the_stream_cannot_forge_a_line() {
    let scratch = Scratch::new();
    let drama = std::fs::read_to_string(example("drama.xml")).unwrap();
    let record_named = |file, name| {
        let xml = scratch.write("a.xml", drama.replace("The Harbour", name));
        let pipeline = format!("{} ! sadminsert location={xml}", tone(5, 8));
        std::fs::read(record(&scratch, file, &pipeline)).unwrap()
    };
    let samples =
        [record_named("a", "One"), record_named("b", "A&#10;B&#x9b;2J&#x202e;C")].concat();
    let outcome = launch(&format!(
        "filesrc location={} ! rawaudioparse pcm-format=s24le sample-rate=48000 num-channels=8 ! sadmparse name=p ! fakesink",
        scratch.write("both", samples)
    ));
    assert_eq!(
        outcome.expect(0).stdout.lines().last().unwrap(),
        "00:00:00.200  changed   p: serial ADM on channels 6+7 (from 0): programme APR_1001 name from 'One' to 'A B2JC'"
    );
}

#[test]
fn unusable_input_is_an_error() {
    let scratch = Scratch::new();
    let video_only = "v=0\nc=IN IP4 127.0.0.1\nm=video 5004 RTP/AVP 96\na=rtpmap:96 raw/90000\n";
    for (input, cause) in [
        (scratch.path("absent.ts"), "No such file or directory (os error 2)"),
        (scratch.write("empty", ""), "the file is empty"),
        (scratch.write("zeros", [0; 10_000]), "Could not determine type of stream"),
        (
            example("mix.xml"),
            "GStreamer cannot play this (PMD XML document): use audiometa inspect",
        ),
        (
            scratch.write("a.sdp", video_only),
            "the SDP has no flow that can be searched: video (RAW) is not searched",
        ),
        ("unheard-of://127.0.0.1".into(), "this GStreamer has no source for such an address"),
    ] {
        let outcome = run(&["watch", &input]).expect(2);
        assert_eq!(outcome.stderr, format!("audiometa: {input}: {cause}\n"));
        assert_eq!(outcome.stdout, "");
    }
}

/// Follows a transport stream through an outage. `sink` sends it to `uri`.
fn follow_feed(uri: &str, sink: &str, signal: &str) {
    let watch = Running::start(&["watch", uri]);
    for _ in 0..2 {
        let sender = start_launch(&format!("{AC3_FEED} ! {sink}"));
        let time = watch.await_line(&format!("acquired  PID 0x41: {}", mono_ac3(-31)));
        assert_eq!(time.replace(|c: char| c.is_ascii_digit(), "0"), "0000-00-00 00:00:00.000");
        sender.stop("INT").expect(0);
        watch.await_line(&format!("lost      PID 0x41: AC-3: it was {}", mono_ac3(-31)));
    }
    watch.stop(signal).expect(0);
}

#[test]
fn udp_is_followed_through_an_outage() {
    let port = free_port();
    let sink = format!("udpsink host=127.0.0.1 port={port}");
    follow_feed(&format!("udp://127.0.0.1:{port}"), &sink, "INT");
}

#[test]
fn a_transport_stream_in_rtp_is_recognised() {
    let port = free_port();
    let sink = format!("rtpmp2tpay ! udpsink host=127.0.0.1 port={port}");
    follow_feed(&format!("udp://127.0.0.1:{port}"), &sink, "TERM");
}

#[test]
fn srt_is_followed_from_one_caller_to_the_next() {
    let port = free_port();
    let sink = format!("srtsink uri=srt://127.0.0.1:{port}");
    follow_feed(&format!("srt://127.0.0.1:{port}?mode=listener"), &sink, "TERM");
}

#[test]
fn a_silent_port_is_an_alarm_and_other_rtp_asks_for_its_sdp() {
    let port = free_port();
    let uri = format!("udp://127.0.0.1:{port}");
    let silence = "alarm     no data has arrived for 2 s";
    let watch = Running::start(&["watch", &uri]);
    watch.await_line(silence);
    assert!(
        watch
            .stop("INT")
            .expect(1)
            .stdout
            .ends_with("  note      no audio metadata has been found\n")
    );

    let watch = Running::start(&["watch", &uri]);
    watch.await_line(silence);
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.send_to(&[0x80, 97, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1], ("127.0.0.1", port)).unwrap();
    let cause = "the feed is RTP of payload type 97, whose format only its SDP gives: watch the SDP file instead";
    assert_eq!(watch.finish().expect(2).stderr, format!("audiometa: {uri}: {cause}\n"));
}

fn sdp(scratch: &Scratch, media: &str, port: u16, encoding: &str) -> String {
    let sdp = format!(
        "v=0\no=- 1 1 IN IP4 127.0.0.1\ns=Test\nc=IN IP4 127.0.0.1\nt=0 0\n\
         m={media} {port} RTP/AVP 96\na=rtpmap:96 {encoding}\n"
    );
    scratch.write("flow.sdp", sdp)
}

/// Watches an SDP with one flow, which `sender` sends as payload type 96.
fn follow_flow(media: &str, encoding: &str, sender: &str, found: &str, summary: &str) {
    let (scratch, port) = (Scratch::new(), free_port());
    let watch = Running::start(&["watch", &sdp(&scratch, media, port, encoding)]);
    let sender = start_launch(&format!(
        "audiotestsrc is-live=true samplesperbuffer=1920 ! {sender} ! udpsink host=127.0.0.1 port={port}"
    ));
    watch.await_line(&format!("acquired  127.0.0.1:{port}: {found}: {summary}"));
    sender.stop("TERM").expect(0);
    watch.await_line(&format!("lost      127.0.0.1:{port}: {found}: it was {summary}"));
    watch.stop("INT").expect(0);
}

#[test]
fn an_sdp_gives_st2110_31() {
    let sender = format!("{} ! pmdinsert location={} ! rtpam824pay", caps("S24LE", 2), mix_file());
    follow_flow("audio", "AM824/48000/2", &sender, "PMD on channels 0+1 (from 0)", MIX);
}

#[test]
fn an_sdp_gives_st2110_30_in_the_order_of_the_wire() {
    const SAMPLES_PER_PACKET: usize = 48;
    const MISSING_PACKET: u16 = 150;
    let (scratch, port) = (Scratch::new(), free_port());
    let watch = Running::start(&["watch", &sdp(&scratch, "audio", port, "L24/48000/6")]);
    watch.await_line(&format!("alarm     127.0.0.1:{port}: no data has arrived for 2 s"));
    let mut samples = audio::with_pmd(5, 6, "channel=4 mode=pair");
    samples.chunks_mut(3).for_each(<[u8]>::reverse);
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for (number, payload) in (0u16..).zip(samples.chunks(SAMPLES_PER_PACKET * 6 * 3)) {
        let time = (u32::from(number) * SAMPLES_PER_PACKET as u32).to_be_bytes();
        let packet = [&[0x80, 96][..], &number.to_be_bytes(), &time, &[1; 4], payload].concat();
        if number != MISSING_PACKET {
            socket.send_to(&packet, ("127.0.0.1", port)).unwrap();
        }
        // The pace of a real sender keeps the socket from overflowing.
        std::thread::sleep(Duration::from_millis(1));
    }
    watch.await_line(&format!("acquired  127.0.0.1:{port}: PMD on channels 4+5 (from 0): {MIX}"));
    watch.await_line(&format!("alarm     127.0.0.1:{port}: RTP packets are missing"));
    watch.stop("INT").expect(0);
}

#[test]
fn an_sdp_gives_st2110_41() {
    let scratch = Scratch::new();
    // Without times, the scene stays the same for as long as it is sent.
    let scene = "<audioFormatExtended><audioProgramme audioProgrammeID=\"APR_1001\" audioProgrammeName=\"News\"/></audioFormatExtended>";
    let sender = format!(
        "{} ! sadminsert location={} ! sadmparse name=p p.meta ! rtpfmdpay",
        caps("S24LE", 2),
        scratch.write("scene.xml", scene)
    );
    follow_flow(
        "application",
        "ST2110-41/48000",
        &sender,
        "serial ADM",
        "1 programme, 0 objects; 'News'",
    );
}

#[test]
fn a_closed_output_ends_both_commands_quietly() {
    let endless = format!("audiotestsrc ! {} ! pmdparse ! fakesink", caps("S24LE", 2));
    let feed = format!("udp://127.0.0.1:{}", free_port());
    for arguments in [["launch", &endless], ["watch", &feed]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut running =
            Running { child: spawn(&arguments, writer.into()), lines: mpsc::channel().1 };
        assert_eq!(end_of(&mut running.child), (0, String::new()));
    }
}

#[test]
fn launch_does_the_main_job_with_or_without_the_plugin_installed() {
    let pipeline = format!(
        "videotestsrc num-buffers=2 ! video/x-raw,format=v210,width=1920,height=32,framerate=25/1 \
         ! vancmetainsert location={} carriage=raster ! vancmetaextract name=x ! fakesink",
        example("programme.xml")
    );
    let line = format!("00:00:00.000  acquired  x: RDD 6 on line 9 with SDID 1: {NEWS}\n");
    assert_eq!(launch(&pipeline).expect(0).stdout, line);
    let script = format!("gst-inspect-1.0 pmdparse >/dev/null\naudiometa launch {pipeline}");
    assert_eq!(crate::docs::shell(&Scratch::new(), &script), line);
}

#[test]
fn launch_prints_findings_and_loudness() {
    let scratch = Scratch::new();
    let master = format!("{} ! bw64mux location={}", tone(25, 5), example("drama.xml"));
    let pipeline = format!(
        "filesrc location={} ! bw64parse ! admprofile name=p profile=urn:ebu:tech:3392:1.0:1:d ! audiometaloudness name=l ! fakesink",
        record(&scratch, "a.wav", &master)
    );
    let lines = run(&["launch", &pipeline, "--json"]).expect(0).lines();
    let finding = lines.iter().find(|line| line["event"] == "finding").unwrap();
    assert_eq!((&finding["stream"], &finding["clause"]), (&"p".into(), &"1.4".into()));
    let last = lines.last().unwrap();
    assert_eq!((&last["event"], &last["final"]), (&"loudness".into(), &true.into()));
    assert_eq!((&last["stream"], &last["name"]), (&"l".into(), &"Der Hafen".into()));
    assert!(last["measured_lufs"].is_f64() && last["seconds"].is_number(), "{last}");
}

#[test]
fn launch_finishes_its_file_on_ctrl_c() {
    let scratch = Scratch::new();
    let file = scratch.path("a.mp4");
    let running = start_launch(&format!(
        "audiotestsrc is-live=true ! audio/x-raw,rate=48000,channels=1 ! avenc_ac3 ! ac3parse \
         ! ac3metaparse name=p ! mp4mux ! filesink location={file}"
    ));
    running.await_line(&format!("acquired  p: {}", mono_ac3(-31)));
    running.stop("INT").expect(0);
    // An MP4 file has no index until it is finished.
    assert_watched(&file, 0, &[&format!("00:00:00.000  acquired  audio_0: {}", mono_ac3(-31))]);
}

#[test]
fn launch_says_why_a_pipeline_fails() {
    for (pipeline, cause) in [
        ("nonesuch ! fakesink", "the pipeline cannot be built: no element \"nonesuch\""),
        ("videotestsrc name=v", "v: a stream is not linked to anything (not-linked)"),
        (
            "videotestsrc ! vancmetainsert name=i location=/absent.xml ! fakesink",
            "i: /absent.xml: No such file or directory (os error 2)",
        ),
    ] {
        assert_eq!(launch(pipeline).expect(2).stderr, format!("audiometa: launch: {cause}\n"));
    }
}

#[test]
fn only_the_live_commands_start_gstreamer() {
    let (scratch, scene) = (Scratch::new(), example("scene.mhas"));
    // GStreamer opens its log as it starts.
    let has_started = |job: &str| {
        let log = scratch.path(job);
        let mut command = Command::new("timeout");
        command.args(["120", command::PATH, job, &scene]).env("GST_DEBUG_FILE", &log);
        assert!(command.output().unwrap().status.success());
        std::fs::exists(log).unwrap()
    };
    assert_eq!(["inspect", "validate", "watch"].map(has_started), [false, false, true]);
}
