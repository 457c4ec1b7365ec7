use gst::prelude::*;
use gstaudiometa::carriage::line::{LineCodec, Packing};
use gstaudiometa::carriage::st291::{Field, Packet};
use gstaudiometa::carriage::st2038;
use gstaudiometa::format::rdd6::Frame;
use gstaudiometa::meta::{Rdd6Meta, ancillary};

use crate::support::pipeline::{Bench, failure, run};
use crate::support::rdd6::*;
use crate::support::{bytes_of, timed};

const HD_STRIP: &str = "video/x-raw,format=v210,width=1920,height=20,framerate=25/1";
const HD_ROW: usize = 5120;

fn inserter(properties: &str) -> Bench {
    Bench::new(&format!("vancmetainsert {properties}"), &format!("{TINY_VIDEO},framerate=25/1"))
}

fn with_programme(properties: &str) -> String {
    format!("vancmetainsert location={} {properties}", programme_file())
}

fn sent(bench: &mut Bench, indices: std::ops::Range<u64>) -> Vec<Option<(Frame, bool)>> {
    let buffers = bench.pass(indices.map(|index| video(index, &[])));
    buffers.iter().map(|buffer| ancillary::packets(buffer).first().map(unpack)).collect()
}

fn sent_counts(bench: &mut Bench, indices: std::ops::Range<u64>) -> Vec<Option<(u16, bool)>> {
    let count = |(frame, duplicate): (Frame, bool)| (frame.frame_count(), duplicate);
    sent(bench, indices).into_iter().map(|each| each.map(count)).collect()
}

fn picture(rows: &[(usize, Vec<Packet>)]) -> gst::Buffer {
    let mut bytes = vec![0x11; 20 * HD_ROW];
    for (row, packets) in rows {
        LineCodec::new(Packing::V210, 1920).write(&mut bytes[row * HD_ROW..], packets).unwrap();
    }
    timed(bytes, 0, 40)
}

fn ids_in_row(picture: &[u8], row: usize) -> Vec<(u8, u8, u16)> {
    let mut packets = Vec::new();
    LineCodec::new(Packing::V210, 1920).read(&picture[row * HD_ROW..], &mut packets);
    packets.iter().map(|packet| (packet.did(), packet.sdid(), packet.position.offset)).collect()
}

fn records(buffer: &gst::Buffer) -> Vec<Packet> {
    let mut parser = st2038::Parser::default();
    parser.push(&buffer.map_readable().unwrap());
    std::iter::from_fn(|| parser.pop()).map(Result::unwrap).collect()
}

#[test]
fn metas_replace_our_sdid_only_and_the_picture_is_not_copied() {
    let mut bench = Bench::new(&with_programme("sdid=2"), &format!("{TINY_VIDEO},framerate=25/1"));
    let old = &frames(9)[8];
    let input =
        video(0, &[captions(9), on_line(12, method_a(old, 2)), on_line(13, method_a(old, 3))]);
    let output = bench.pass([input.clone()]).remove(0);
    let packets = ancillary::packets(&output);
    assert_eq!(packets[..2], [captions(9), on_line(13, method_a(old, 3))]);
    assert_eq!(
        (packets.len(), packets[2].position.offset, unpack(&packets[2])),
        (3, 0xffd, (frames(1).remove(0), false))
    );
    assert_eq!(output.peek_memory(0).as_ptr(), input.peek_memory(0).as_ptr());
}

#[test]
fn a_raster_keeps_other_packets_and_other_rows() {
    let mut bench = Bench::new(&with_programme("carriage=raster sdid=2"), HD_STRIP);
    let old = method_a(&frames(9)[8], 2);
    let mut in_chroma = captions(9);
    in_chroma.position.chroma = true;
    let input =
        picture(&[(8, vec![old.clone(), captions(9), in_chroma]), (11, vec![old, captions(12)])]);
    let (before, after) = (bytes_of(std::slice::from_ref(&input)), bytes_of(&bench.pass([input])));
    assert_eq!(ids_in_row(&after, 8), [(0x61, 1, 0), (0x45, 2, 15), (0x61, 1, 0)]);
    assert_eq!(ids_in_row(&after, 11), [(0x61, 1, 0)]);
    let changed =
        (0..20).filter(|row| before[row * HD_ROW..][..HD_ROW] != after[row * HD_ROW..][..HD_ROW]);
    assert_eq!(changed.collect::<Vec<_>>(), [8, 11]);
}

#[test]
fn a_full_or_missing_line_is_reported_and_left_alone() {
    for (line, warning) in [
        (9, "line 9: the packets need 1974 words, and it has 1920"),
        (21, "line 21 is not in a picture of 20 rows from line 1"),
    ] {
        let mut bench =
            Bench::new(&with_programme(&format!("carriage=raster line={line}")), HD_STRIP);
        let input = [picture(&[(8, vec![Packet::new(0x50, 1, &[1; 255]).unwrap(); 7])])];
        assert_eq!(bytes_of(&bench.pass(input.clone())), bytes_of(&input));
        assert_eq!(
            (bench.counter("not-inserted"), bench.messages().warnings),
            (1, vec![warning.into()])
        );
    }
}

#[test]
fn interlaced_video_has_method_a_in_field_1_and_method_b_in_both() {
    let interlaced = format!("{HD_STRIP},interlace-mode=interleaved");
    for (method, rows, positions) in [
        ("a", vec![16], vec![(9, Field::First)]),
        ("b", vec![16, 17], vec![(9, Field::First), (572, Field::Second)]),
    ] {
        let mut bench =
            Bench::new(&with_programme(&format!("carriage=raster method={method}")), &interlaced);
        let after = bytes_of(&bench.pass([picture(&[])]));
        assert_eq!(
            (0..20).filter(|&row| !ids_in_row(&after, row).is_empty()).collect::<Vec<_>>(),
            rows
        );

        let mut bench = Bench::new(&with_programme(&format!("method={method}")), &interlaced);
        let packets = ancillary::packets(&bench.pass([picture(&[])])[0]);
        assert_eq!(
            packets
                .iter()
                .map(|each| (each.position.line, each.position.field))
                .collect::<Vec<_>>(),
            positions
        );
    }
}

#[test]
fn gstreamers_parser_reads_our_rows() {
    for (format, width) in [
        ("v210", 720),
        ("v210", 1280),
        ("v210", 1920),
        ("v210", 3840),
        ("UYVY", 720),
        ("UYVY", 1920),
    ] {
        let source = format!(
            "videotestsrc num-buffers=1 ! video/x-raw,format={format},width={width},height=10"
        );
        let run = run(&format!(
            "{source},framerate=25/1 ! {} ! fakesink name=out",
            with_programme("carriage=raster")
        ));
        let bytes = bytes_of(&run.take_buffers());
        let mut parser =
            gst_video::VideoVBIParser::try_new(format.parse().unwrap(), width).unwrap();
        parser.add_line(&bytes[8 * bytes.len() / 10..]).unwrap();
        let found: Vec<_> = parser.iter().map(|packet| packet.unwrap().data().to_vec()).collect();
        assert_eq!(found, [method_a(&frames(1)[0], 1).data().unwrap()], "{format} {width}");
    }
}

#[test]
fn a_document_changes_between_frames_and_a_bad_one_changes_nothing() {
    let mut bench = inserter("");
    assert_eq!(sent(&mut bench, 0..1), [None]);
    let mut after_setting = |document: &str, index| {
        bench.element.set_property("document", document);
        let (frame, _) = sent(&mut bench, index..index + 1).remove(0).unwrap();
        (frame.frame_count(), dialnorm(&frame, 0))
    };
    assert_eq!(after_setting(PROGRAMME, 1), (0, -23));
    assert_eq!(after_setting(ADVERT, 2), (1, -20));
    assert_eq!(after_setting(&PROGRAMME.replace("-23", "loud"), 3), (2, -20));
    assert_eq!(bench.element.property::<String>("document"), ADVERT);
    assert_eq!(
        bench.messages().warnings,
        ["document: line 25: <dialnorm>: \"loud\" is not a number; the previous setting stays"]
    );
}

#[test]
fn a_bad_document_or_override_stops_the_start() {
    let error =
        |properties| failure(&format!("videotestsrc ! vancmetainsert {properties} ! fakesink"));
    assert!(error("location=/no/such.xml").starts_with("/no/such.xml: No such file"));
    assert_eq!(error("document=<rdd6/>"), "document: line 1: <rdd6>: <first_subframe> is missing");
    assert_eq!(error("overrides=program_id=1"), "overrides: \"program_id=1\": read-only in RDD 6");
}

#[test]
fn an_operator_overrides_one_programme_while_playing() {
    let mut bench = inserter(&format!("location={}", programme_file()));
    for (index, overrides, levels) in [
        (0, "1:dialnorm=-18", [-23, -18]),
        (1, "program_config=2+2", [-23, -18]),
        (2, "", [-23, -24]),
    ] {
        bench.element.set_property("overrides", overrides);
        let (frame, _) = sent(&mut bench, index..index + 1).remove(0).unwrap();
        assert_eq!([0, 1].map(|program| dialnorm(&frame, program)), levels);
    }
    assert_eq!(bench.counter("refused"), 1);
}

#[test]
fn live_video_never_waits_and_late_metadata_is_still_sent() {
    let mut bench = inserter("");
    let mut meta = bench.meta_input("meta/x-rdd6");
    let mut push = |index: usize| {
        meta.push(timed(frames(9)[index].to_bytes().unwrap(), 40 * index as u64, 40)).unwrap()
    };
    assert_eq!(sent_counts(&mut bench, 0..2), [None, None]);
    _ = [0, 1, 5].map(&mut push);
    let expected = [(0, false), (1, false), (1, true), (5, false), (5, true)];
    assert_eq!(sent_counts(&mut bench, 2..7), expected.map(Some));
}

#[test]
fn the_document_takes_over_two_seconds_after_the_input_stops() {
    let mut bench = inserter("");
    bench.element.set_property("document", ADVERT);
    let mut meta = bench.meta_input("meta/x-rdd6");
    meta.push(timed(frames(1)[0].to_bytes().unwrap(), 40, 40)).unwrap();
    let levels = sent(&mut bench, 0..54)
        .into_iter()
        .flatten()
        .map(|(frame, duplicate)| (dialnorm(&frame, 0), duplicate));
    let expected =
        [&[(-20, false), (-23, false)][..], &[(-23, true); 50], &[(-20, false); 2]].concat();
    assert_eq!(levels.collect::<Vec<_>>(), expected);
    assert_eq!(["repeated", "input-stopped"].map(|name| bench.counter(name)), [50, 1]);
}

#[test]
fn a_meta_on_the_input_is_preferred_and_a_flush_ends_its_repeats() {
    let mut bench = inserter("");
    let mut input = video(0, &[]);
    Rdd6Meta::add(input.make_mut(), &frames(8)[7], 0).unwrap();
    bench.pass([input]);
    assert_eq!(sent_counts(&mut bench, 1..2), [Some((7, true))]);
    bench.flush();
    assert_eq!(sent_counts(&mut bench, 0..1), [None]);
}

#[test]
fn timecode_follows_the_video() {
    let source = format!("videotestsrc num-buffers=4 ! {TINY_VIDEO},framerate=60000/1001");
    let stamper = "timecodestamper drop-frame=true set-internal-timecode=\"01:00:59;58\"";
    let buffers =
        run(&format!("{source} ! {stamper} ! {} ! fakesink name=out", with_programme("")))
            .take_buffers();
    let found = buffers
        .iter()
        .map(|buffer| unpack(&ancillary::packets(buffer)[0]).0.timecode().unwrap().to_string());
    assert_eq!(
        found.collect::<Vec<_>>(),
        ["01:00:59;29", "01:00:59;29", "01:01:00;02", "01:01:00;02"]
    );
}

#[test]
fn st2038_is_merged_in_line_order_and_its_holes_are_filled() {
    let caps = |alignment| format!("meta/x-st-2038,alignment={alignment},framerate=25/1");
    for (alignment, lines) in [
        ("frame", vec![vec![8, 9, 9, 12], vec![9], vec![9], vec![9, 12]]),
        ("line", vec![vec![8], vec![9, 9], vec![12], vec![9], vec![9], vec![9], vec![12]]),
        ("packet", [8, 9, 9, 12, 9, 9, 9, 12].map(|line| vec![line]).to_vec()),
    ] {
        let mut bench = Bench::new(&with_programme(""), &caps("packet"));
        bench.harness.set_sink_caps_str(&caps(alignment));
        let old = on_line(10, method_a(&frames(9)[8], 1));
        let first = [captions(8), captions(9), old, captions(12)]
            .map(|packet| timed(st2038::write([&packet]), 0, 40));
        let mut output = bench.pass(first);
        bench.gap(40, 40);
        output.extend(bench.pass([timed(st2038::write([&captions(12)]), 120, 40)]));
        bench.harness.push_event(gst::event::Eos::new());
        output.extend(bench.pass([]));

        let found = output.iter().map(|buffer| {
            records(buffer).iter().map(|each| each.position.line).collect::<Vec<_>>()
        });
        assert_eq!(found.collect::<Vec<_>>(), lines);
        let ends = output.iter().filter(|buffer| buffer.flags().contains(gst::BufferFlags::MARKER));
        assert_eq!(
            ends.map(|buffer| buffer.pts().unwrap().mseconds()).collect::<Vec<_>>(),
            [0, 40, 80, 120]
        );
        assert_eq!(bench.harness.query_latency(), Some(gst::ClockTime::from_mseconds(40)));
    }
}

#[test]
fn a_change_of_frame_rate_is_followed() {
    let mut bench = inserter(&format!("location={}", programme_file()));
    assert_eq!(sent_counts(&mut bench, 0..1), [Some((0, false))]);
    bench.harness.set_src_caps_str(&format!("{TINY_VIDEO},framerate=60/1"));
    let after = sent(&mut bench, 1..3).into_iter().flatten();
    let after: Vec<_> =
        after.map(|(frame, duplicate)| (frame.rate().unwrap().nominal(), duplicate)).collect();
    assert_eq!(
        (after, bench.harness.query_latency()),
        (vec![(30, false), (30, true)], Some(gst::ClockTime::ZERO))
    );
}

#[test]
fn a_live_source_that_straddles_the_frame_loses_nothing() {
    let mut bench = inserter("");
    let (mut meta, mut found) = (bench.meta_input("meta/x-rdd6"), Vec::new());
    for (index, arrivals) in (0..).zip([0..1, 1..1, 1..3, 3..3, 3..5, 5..6]) {
        arrivals.for_each(|count| {
            _ = meta
                .push(timed(frames(9)[count].to_bytes().unwrap(), 40 * count as u64, 40))
                .unwrap()
        });
        found.extend(
            sent_counts(&mut bench, index..index + 1).into_iter().flatten().map(|(count, _)| count),
        );
    }
    assert_eq!(found, [0, 0, 1, 2, 3, 4]);
}

#[test]
fn st2038_without_a_rate_shows_50_fps_by_its_timestamps() {
    let mut bench = Bench::new(&with_programme(""), "meta/x-st-2038,alignment=frame");
    let output =
        bench.pass((0..4).map(|index| timed(st2038::write([&captions(8)]), 20 * index, 20)));
    let found = output
        .iter()
        .map(|buffer| unpack(&records(buffer)[1]))
        .map(|(frame, duplicate)| (frame.frame_count(), duplicate));
    assert_eq!(found.collect::<Vec<_>>(), [(0, false), (0, true), (1, false), (1, true)]);
}
