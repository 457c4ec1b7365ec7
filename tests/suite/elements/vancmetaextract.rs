use gstaudiometa::carriage::st291::Packet;
use gstaudiometa::carriage::st2038;
use gstaudiometa::format::rdd6::Document;
use gstaudiometa::meta::{Rdd6Meta, ancillary};

use crate::support::pipeline::{Bench, pull_all, run};
use crate::support::rdd6::*;
use crate::support::{bytes_of, timed};

fn extractor(properties: &str) -> Bench {
    Bench::new(&format!("vancmetaextract {properties}"), &format!("{TINY_VIDEO},framerate=25/1"))
}

#[test]
fn sdids_are_kept_apart() {
    let mut bench = extractor("");
    let mut pads = ["meta", "meta_5"].map(|name| bench.meta_output(name));
    let (main, other) = (frames(1).remove(0), Document::from_xml(ADVERT).unwrap().frame);
    let output = bench.pass([video(0, &[method_a(&main, 2), method_a(&other, 5)])]);
    let metas = Rdd6Meta::all(&output[0])
        .map(|meta| (meta.audio_pair(), dialnorm(&meta.frame().unwrap(), 0)));
    assert_eq!(metas.collect::<Vec<_>>(), [(Some((1, 2)), -23), (Some((7, 8)), -20)]);
    let streams = pads.each_mut().map(|pad| bytes_of(&pull_all(pad)));
    assert_eq!(streams, [main, other].map(|frame| frame.to_bytes().unwrap()));
}

#[test]
fn the_meta_holds_real_units_for_other_languages() {
    let xml = PROGRAMME
        .replace("<compr_pf_1>film_light</compr_pf_1>", "<compr_wd_1>0xf0</compr_wd_1>")
        .replace("-6.0", "-inf");
    let output =
        extractor("").pass([video(0, &[method_a(&Document::from_xml(&xml).unwrap().frame, 4)])]);
    let meta = gst::meta::CustomMeta::from_buffer(&output[0], "GstRdd6Meta").unwrap();
    assert_eq!(meta.structure().get("audio-pair"), Ok("5/6"));
    let first =
        |list| meta.structure().get::<gst::Caps>(list).unwrap().structure(0).unwrap().to_owned();
    let program = first("programs");
    assert_eq!((program.get("dialnorm"), program.get("language")), (Ok(-23), Ok("eng")));
    assert_eq!(program.get("lo-ro-surround-db"), Ok(f64::NEG_INFINITY));
    let gain: f64 = first("per-frame").get::<gst::Array>("rf-gains-db").unwrap()[0].get().unwrap();
    assert_eq!(format!("{gain:.2}"), "-6.02");
}

#[test]
fn messages_come_on_change_only() {
    let mut bench = extractor("");
    let packets =
        frames(40).into_iter().map(|frame| vec![method_a(&frame, 1)]).chain(vec![vec![]; 20]);
    let output = bench.pass((0..).zip(packets).map(|(index, packets)| video(index, &packets)));
    let messages = bench.messages();
    assert_eq!(
        messages.events(),
        [("acquired", 0), ("changed", 440), ("changed", 520), ("lost", 1840)]
    );
    let state = Rdd6Meta::all(&output[39]).next().unwrap().state().unwrap();
    assert_eq!(state, Document::from_xml(PROGRAMME).unwrap().state());
    assert_eq!(messages.announcements[2].summary, state.to_string());
}

#[test]
fn damage_costs_its_frame_and_warns_once() {
    let mut bench = extractor("");
    let packet = |(index, frame)| {
        let good = method_a(&frame, 1);
        let (mut words, mut data) = (good.words().to_vec(), good.data().unwrap());
        match index {
            1 => words[9] ^= 0x100,
            2 => *words.last_mut().unwrap() ^= 1,
            3 => data[0] = 0x0c,
            4 => data.truncate(60),
            5 => data[30] ^= 1,
            _ => {}
        }
        let packet = if index < 3 {
            Packet::from_words(good.position, words).unwrap()
        } else {
            Packet::new(0x45, 1, &data).unwrap()
        };
        video(index, &[packet])
    };
    let output = bench.pass((0..).zip(frames(7)).map(packet));
    assert_eq!((output.len(), counts(&output), bench.counter("damaged")), (7, vec![0, 6], 5));
    assert_eq!(
        bench.messages().warnings[0],
        "SDID 1: line 9: word 9 of the packet has wrong parity"
    );
}

#[test]
fn strip_removes_only_what_was_read() {
    let frame = frames(1).remove(0);
    let packets = [method_a(&frame, 2), captions(9), method_a(&frame, 3)];
    let output = extractor("strip=true sdid=3").pass([video(0, &packets)]);
    assert_eq!((ancillary::packets(&output[0]), counts(&output)), (packets[..2].to_vec(), vec![0]));

    let mut bench = Bench::new("vancmetaextract strip=true sdid=3", "meta/x-st-2038");
    assert_eq!(
        bytes_of(&bench.pass([timed(st2038::write(&packets), 0, 40)])),
        st2038::write(&packets[..2])
    );

    let insert =
        |sdid| format!("vancmetainsert carriage=raster location={} sdid={sdid}", programme_file());
    let picture = |chain: String| {
        bytes_of(&run(&format!("videotestsrc num-buffers=1 ! video/x-raw,width=720,height=12 ! {chain} ! fakesink name=out")).take_buffers())
    };
    assert_eq!(
        picture(format!("{} ! {} ! vancmetaextract strip=true sdid=3", insert(3), insert(2))),
        picture(insert(2))
    );
}

#[test]
fn st2038_may_be_cut_anywhere() {
    let packets: Vec<_> =
        frames(3).iter().flat_map(|frame| [captions(8), method_a(frame, 1)]).collect();
    let stream = st2038::write(&packets);
    for size in [1, 13, 100] {
        let mut bench = Bench::new("vancmetaextract", "meta/x-st-2038");
        let output =
            bench.pass(stream.chunks(size).map(|piece| gst::Buffer::from_slice(piece.to_vec())));
        assert_eq!((counts(&output), bytes_of(&output)), (vec![0, 1, 2], stream.clone()));
    }
}

#[test]
fn the_meta_pad_has_gaps_where_there_is_nothing() {
    let mut bench = extractor("");
    let mut pad = bench.meta_output("meta");
    bench.pass([video(0, &[]), video(1, &[method_a(&frames(1)[0], 1)])]);
    bench.gap(80, 400);
    let gaps = std::iter::from_fn(|| pad.try_pull_event()).filter_map(|event| match event.view() {
        gst::EventView::Gap(gap) => Some((gap.get().0.mseconds(), gap.get().1?.mseconds())),
        _ => None,
    });
    assert_eq!(gaps.collect::<Vec<_>>(), [(0, 40), (80, 400)]);
    assert_eq!(bench.messages().events(), [("acquired", 40), ("lost", 480)]);
}

#[test]
fn a_flush_drops_half_a_method_b_frame() {
    let mut bench = extractor("");
    let halves = |index: usize| {
        gstaudiometa::carriage::st2020::Mapped::new(&frames(9)[index]).unwrap().method_b(1).unwrap()
    };
    bench.pass([video(0, &halves(0)[..1])]);
    bench.flush();
    assert_eq!(counts(&bench.pass([video(0, &halves(5)[1..]), video(1, &halves(6))])), [6]);
}
