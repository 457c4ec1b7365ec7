//! An operator learns that metadata never came, has stopped, or is garbage.

use gstaudiometa::format::rdd6::FrameRateCode;

use crate::support::audio::{caps, cut, mix_file, noise, tone, with_pmd};
use crate::support::pipeline::{Bench, Run, run, wait_until};
use crate::support::rdd6::*;
use crate::support::{Scratch, timed};

#[test]
fn metadata_that_never_comes_is_reported_once() {
    let video = format!("videotestsrc num-buffers=150 ! {TINY_VIDEO},framerate=25/1");
    let audio = tone(150, 2);
    for (media, reader) in [
        (&video, "vancmetaextract"),
        (&audio, "pmdparse"),
        (&audio, "sadmparse"),
        (&audio, "dolbyeparse"),
    ] {
        let run = run(&format!("{media} ! {reader} name=r ! fakesink"));
        assert_eq!(run.messages.warnings, ["no metadata has come in 2 s"], "{reader}");
        assert_eq!(run.counter("r", "no-metadata"), 1);
    }
}

#[test]
fn an_input_that_falls_silent_is_reported_by_the_clock() {
    let picture = video(0, &[method_a(&frames(1)[0], 1)]);
    let serial = timed(serial(1, FrameRateCode::Fps25), 0, 40);
    let audio = cut(&with_pmd(4, 12, ""), 36, 1920 * 36);
    for (reader, caps, input) in [
        ("vancmetaextract", format!("{TINY_VIDEO},framerate=25/1"), vec![picture]),
        ("rdd6parse", "meta/x-rdd6".into(), vec![serial]),
        ("pmdparse", caps("S24LE", 12), audio),
    ] {
        let mut bench = Bench::new(reader, &caps);
        let clock = bench.harness.testclock().unwrap();
        bench.pass(input);
        wait_until("the silence is noticed", || {
            clock.advance_time(gst::ClockTime::MSECOND.nseconds() as i64 * 10);
            std::thread::sleep(std::time::Duration::from_millis(1));
            bench.counter("input-stopped") == 1
        });
        let warnings = std::cell::RefCell::new(Vec::new());
        wait_until("the warning is posted", || {
            warnings.borrow_mut().extend(bench.messages().warnings);
            !warnings.borrow().is_empty()
        });
        assert_eq!(warnings.into_inner(), ["the input has been silent for 2 s"], "{reader}");
        assert_eq!(bench.counter("lost"), 1, "{reader}");
    }
}

#[test]
fn an_item_that_waits_for_its_turn_is_not_silent() {
    let item =
        |frames| format!("{} ! pmdinsert location={} ! pmdparse", tone(frames, 12), mix_file());
    let run =
        run(&format!("concat name=c ! fakesink sync=true {} ! c. {} ! c.", item(75), item(5)));
    assert_eq!(run.messages.warnings, [""; 0]);
}

#[test]
fn a_wrong_baud_rate_is_named_however_the_bytes_are_cut() {
    let garbage: Vec<u8> = noise(9000).iter().map(|byte| byte & 0x7f).collect();
    for size in [1, 400, 9000] {
        let mut bench = Bench::new("rdd6parse", "meta/x-rdd6");
        bench.pass(garbage.chunks(size).map(|bytes| gst::Buffer::from_slice(bytes.to_vec())));
        let [warning] = &bench.messages().warnings[..] else { panic!("pieces of {size}") };
        assert!(warning.contains("115200 baud"), "{warning}");
        assert_eq!(bench.counter("damaged"), 1);
    }
}

#[test]
fn an_empty_file_says_so() {
    let scratch = Scratch::new();
    let source = format!("filesrc location={}", scratch.write("empty", []));
    let video = format!("videotestsrc num-buffers=5 ! {TINY_VIDEO},framerate=25/1");
    for description in [
        format!("{source} ! rdd6parse ! fakesink"),
        format!("{source} ! meta/x-klv ! pmdparse ! fakesink"),
        format!("{source} ! meta/x-st-2038 ! vancmetaextract ! fakesink"),
        format!("{source} ! mhasparse ! fakesink"),
        format!("{source} ! mhastsdemux ! fakesink"),
        format!("{source} ! bw64parse ! fakesink"),
        format!("{source} ! queue ! bw64parse ! fakesink"),
        format!("{video} ! vancmetainsert name=i ! fakesink {source} ! i.meta"),
        format!("{} ! pmdinsert name=i ! fakesink {source} ! i.meta", tone(5, 2)),
    ] {
        let mut run = Run::new(&description);
        run.play_to_end();
        let mut said = run.messages.warnings.iter().chain(&run.messages.error);
        assert!(said.any(|text| text.contains("empty")), "{description}: {:?}", run.messages);
    }
}

#[test]
fn pmd_that_replaces_a_signal_in_use_is_reported() {
    for (channels, overwritten) in [(8, 1), (10, 1), (12, 0)] {
        let run = run(&format!(
            "{} ! pmdinsert name=i location={} ! fakesink",
            tone(9, channels),
            mix_file()
        ));
        assert_eq!(run.counter("i", "overwritten"), overwritten, "{channels} channels");
        assert_eq!(run.messages.warnings.len() as u64, overwritten);
    }
}
