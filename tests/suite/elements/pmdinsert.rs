use gst::prelude::*;
use gstaudiometa::format::pmd::{Model, Position, Update};
use gstaudiometa::meta::PmdMeta;

use crate::support::audio::*;
use crate::support::pipeline::{Bench, failure, run};
use crate::support::{Scratch, bytes_of, timed};

fn read_back(buffers: Vec<gst::Buffer>) -> Vec<Model> {
    models(&Bench::new("pmdparse", &caps("S24LE", 2)).pass_to_end(buffers))
}

fn silence(frames: std::ops::Range<u64>) -> Vec<gst::Buffer> {
    crate::support::init();
    frames.map(|frame| timed([0; 1920 * 6], 40 * frame, 40)).collect()
}

/// The example with its helicopter moving at the start, the middle and the end of the frame.
fn flight(frame: u64) -> Model {
    let mut model = mix();
    let at = |step: u64| Position::new([(4 * frame + step) as f64 / 50.0 - 1.0, 0.0, 1.0]);
    model.objects[2].position = at(0);
    model.updates = (1..)
        .zip([1, 30, 59])
        .map(|(step, time)| Update { time, object: 4, position: at(step) })
        .collect();
    model.identity.as_mut().unwrap().timestamp = 1_000_000 + 9600 * frame;
    model
}

fn big_document() -> String {
    let object =
        &MIX[MIX.find("<AudioObject").unwrap()..MIX.find("<AudioObject id=\"3\"").unwrap()];
    let more: String =
        (10..300).map(|id| object.replace("id=\"2\"", &format!("id=\"{id}\""))).collect();
    MIX.replace("</AudioElements>", &format!("{more}</AudioElements>"))
}

#[test]
fn every_rate_and_format_reads_back_with_the_timestamp_running() {
    let rates = [
        (24000, 1001),
        (24, 1),
        (25, 1),
        (30000, 1001),
        (30, 1),
        (50, 1),
        (60000, 1001),
        (60, 1),
        (100, 1),
        (120000, 1001),
        (120, 1),
    ];
    let formats = ["S16LE", "S16BE", "S24LE", "S24BE", "S24_32LE", "S24_32BE", "S32LE", "S32BE"];
    for (((frames, seconds), format), mode) in
        rates.into_iter().zip(formats.iter().cycle()).zip(["pair", "single"].iter().cycle())
    {
        let run = run(&format!(
            "audiotestsrc num-buffers=20 ! {} ! pmdinsert location={} mode={mode} framerate={frames}/{seconds} ! pmdparse ! fakesink name=out",
            caps(format, 3),
            mix_file()
        ));
        let output = run.take_buffers();
        let found =
            pmd_metas(&output).into_iter().zip(models(&output)).take(10).map(|(meta, model)| {
                assert!(model.has_settings_of(&mix()));
                (
                    (meta.running_time.unwrap().nseconds() * 48 + 500_000) / 1_000_000,
                    model.identity.unwrap().timestamp,
                )
            });
        let expected = (0..10)
            .map(|frame| (frame * 48_000 * seconds / frames, frame * 240_000 * seconds / frames));
        assert_eq!(
            found.collect::<Vec<_>>(),
            expected.collect::<Vec<_>>(),
            "{frames}/{seconds} {format} {mode}"
        );
    }
}

#[test]
fn other_channels_are_untouched_and_buffer_sizes_change_nothing() {
    let (input, whole) = (noise(3 * 1920 * 9), with_pmd(3, 3, "channel=1 mode=single"));
    assert!([0, 2].into_iter().all(|index| channel(&whole, 3, index) == channel(&input, 3, index)));
    for size in [5, 9 * 33, 9 * 2000] {
        let mut bench = Bench::new(
            &format!("pmdinsert location={} channel=1 mode=single", mix_file()),
            &caps("S24LE", 3),
        );
        assert!(bytes_of(&bench.pass(cut(&input, 9, size))) == whole, "{size}");
    }
}

#[test]
fn updates_come_in_every_frame_from_the_pad_or_from_metas() {
    let expected: Vec<_> = (0..5).map(flight).collect();
    let mut bench = Bench::new("pmdinsert", &caps("S24LE", 2));
    let mut pad = bench.meta_input("meta/x-klv");
    (0..).zip(&expected).for_each(|(frame, model)| {
        _ = pad.push(timed(model.to_set().to_bytes().unwrap(), 40 * frame, 40)).unwrap()
    });
    assert_eq!(read_back(bench.pass(silence(0..5))), expected);

    let mut input = silence(0..5);
    (0..).zip(&mut input).for_each(|(frame, buffer)| {
        PmdMeta::add(buffer.make_mut(), &flight(frame), frame).unwrap()
    });
    assert_eq!(read_back(Bench::new("pmdinsert", &caps("S24LE", 2)).pass(input)), expected);
}

#[test]
fn updates_keep_their_times_at_another_frame_rate() {
    let mut input = silence(0..1);
    PmdMeta::add(input[0].make_mut(), &flight(0), 0).unwrap();
    let found = read_back(Bench::new("pmdinsert framerate=50/1", &caps("S24LE", 2)).pass(input));
    let times = found
        .iter()
        .map(|model| model.updates.iter().map(|update| update.time).collect::<Vec<_>>());
    assert_eq!(times.collect::<Vec<_>>(), [vec![1], vec![0, 29]]);
    assert_eq!(found[1].objects[2].position, flight(0).updates[0].position);
}

#[test]
fn a_file_of_sets_gives_one_to_each_frame_and_the_last_stays() {
    let scratch = Scratch::new();
    let file = scratch.write(
        "in.klv",
        (0..3)
            .flat_map(|frame| flight(frame).to_set().to_filled_bytes().unwrap())
            .collect::<Vec<_>>(),
    );
    let run = run(&format!(
        "{} ! pmdinsert name=i ! pmdparse ! fakesink name=out filesrc location={file} ! meta/x-klv ! i.meta",
        tone(4, 2)
    ));
    let mut last = flight(2);
    last.apply_updates();
    last.identity = flight(3).identity;
    assert_eq!(models(&run.take_buffers()), [flight(0), flight(1), flight(2), last]);
}

#[test]
fn what_cannot_be_written_is_an_error_that_says_why() {
    let scratch = Scratch::new();
    let (big, broken) = (
        scratch.write("big", big_document()),
        scratch.write("broken", MIX.replace("<Element>4", "<Element>44")),
    );
    for (source, properties, cause) in [
        (
            tone(9, 1),
            format!("location={big} framerate=120/1"),
            "channel 0 (from 0) at 120 fps: the model is too big by 2047 bytes",
        ),
        (
            tone(9, 2),
            format!("location={broken}"),
            "presentation 1: refers to element 44, which is missing",
        ),
        (
            tone(9, 2),
            "channel=1 mode=pair".into(),
            "there is no room for channels 1+2 (from 0) in 2 channels",
        ),
        (tone(9, 2), "framerate=48/1".into(), "framerate 48 is not one of 24000/1001, 24/1"),
        (
            "audiotestsrc ! audio/x-raw,format=F32LE".into(),
            String::new(),
            "F32LE audio cannot carry ST 337 bursts",
        ),
    ] {
        let error = failure(&format!("{source} ! pmdinsert {properties} ! fakesink"));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_document_changes_on_a_frame_and_one_too_big_changes_nothing() {
    let mut bench = Bench::new("pmdinsert mode=single framerate=50/1", &caps("S24LE", 2));
    let mut output = bench.pass(silence(0..1));
    for (frame, document) in
        (1..).zip([MIX.into(), MIX.replace("Grand Prix", "Podium"), big_document()])
    {
        bench.element.set_property("document", document);
        output.extend(bench.pass(silence(frame..frame + 1)));
    }
    let titles: Vec<_> = read_back(output).iter().map(|model| model.title().unwrap()).collect();
    assert_eq!(titles, ["Grand Prix", "Grand Prix", "Podium", "Podium", "Podium", "Podium"]);
    assert_eq!(bench.counter("not-inserted"), 1);
}

#[test]
fn frames_stay_on_the_grid_after_a_flush_a_gap_and_new_caps() {
    let mut bench = Bench::new(&format!("pmdinsert location={}", mix_file()), &caps("S24LE", 3));
    bench.pass([timed([0; 900], 0, 2)]);
    bench.flush();
    bench.harness.set_src_caps_str(&caps("S24LE", 2));
    bench.gap(0, 30);
    let output = bench.pass([timed([0; 4800 * 6], 30, 100)]);
    let found = pmd_metas(&Bench::new("pmdparse", &caps("S24LE", 2)).pass_to_end(output));
    assert_eq!(
        found.iter().map(|meta| meta.sample_offset.unwrap()).collect::<Vec<_>>(),
        [480, 2400, 4320]
    );
}
