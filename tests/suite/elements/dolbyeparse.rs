use crate::support::audio::*;
use crate::support::pipeline::{Bench, run};
use crate::support::rdd6::{TINY_VIDEO, counts, dialnorm};
use crate::support::{Scratch, bytes_of};

#[test]
fn frames_are_read_and_muted_in_buffers_of_any_size() {
    let mut audio = with_dolby_e(4, 24);
    audio[2 * 1920 * 6 + 40] ^= 1;
    for size in [5, 600, 99_999] {
        let mut bench = Bench::new("dolbyeparse mute=true", &caps("S24LE", 2));
        let output = bench.pass_to_end(cut(&audio, 6, size));
        assert_eq!((counts(&output), bench.counter("damaged")), (vec![0, 1, 3], 1));
        assert!(bytes_of(&output) == vec![0; audio.len()]);
        assert_eq!(
            bench.messages().announcements[0].summary,
            "5.1 at 25 fps | 0: 3/2+LFE dialnorm -24 dB"
        );
    }
}

#[test]
fn each_parser_leaves_the_others_bursts_alone() {
    for (element, audio) in [("pmdparse", with_dolby_e(2, 24)), ("dolbyeparse", with_pmd(2, 2, ""))]
    {
        let mut bench = Bench::new(&format!("{element} mute=true"), &caps("S24LE", 2));
        assert!(bytes_of(&bench.pass_to_end(cut(&audio, 6, 4096))) == audio);
        assert_eq!([bench.counter("frames"), bench.counter("damaged")], [0, 0]);
    }
}

#[test]
fn dolby_e_feeds_vanc_frame_for_frame() {
    let scratch = Scratch::new();
    let file = scratch.write("in.raw", with_dolby_e(10, 27));
    let run = run(&format!(
        "filesrc location={file} ! rawaudioparse pcm-format=s24le sample-rate=48000 ! dolbyeparse name=e ! queue ! fakesink \
         videotestsrc num-buffers=20 ! {TINY_VIDEO},framerate=50/1 ! vancmetainsert name=i ! vancmetaextract ! fakesink name=out \
         e.meta ! queue ! i.meta"
    ));
    let output = run.take_buffers();
    assert_eq!(counts(&output), (0..20).map(|frame| frame / 2).collect::<Vec<_>>());
    assert_eq!(
        dialnorm(
            &gstaudiometa::meta::Rdd6Meta::all(&output[19]).next().unwrap().frame().unwrap(),
            0
        ),
        -27
    );
}
