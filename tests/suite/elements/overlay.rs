use crate::support::adm::{DRAMA, master};
use crate::support::audio::{MIX, tone};
use crate::support::pipeline::run;
use crate::support::rdd6::programme_file;
use crate::support::{Scratch, bytes_of};

const VIDEO: &str = "videotestsrc pattern=black num-buffers=25 ! video/x-raw,format=RGBx,width=320,height=180,framerate=25/1";

/// The pixels whose strongest colour is `channel`, by a wide margin.
fn coloured(frame: &gst::Buffer, channel: usize) -> Vec<usize> {
    let pixels = bytes_of(std::slice::from_ref(frame));
    let is_coloured = |pixel: &[u8]| {
        (0..3).all(|other| {
            other == channel || i32::from(pixel[channel]) > i32::from(pixel[other]) + 50
        })
    };
    pixels
        .chunks(4)
        .enumerate()
        .filter(|(_, pixel)| is_coloured(pixel))
        .map(|(index, _)| index)
        .collect()
}

#[test]
fn presence_shows_as_green_and_loss_as_red() {
    let scratch = Scratch::new();
    // Markup that would fail to parse, were it taken as such.
    let document = scratch.write("mix.xml", MIX.replace(">English<", ">&lt;b&gt;日本語 &amp; <"));
    let run = run(&format!(
        "{VIDEO} ! audiometaoverlay name=o ! fakesink name=out {} ! pmdinsert location={document} ! pmdparse name=p p.meta ! queue ! o.meta",
        tone(10, 12)
    ));
    let frames = run.take_buffers();
    let lights = |index: usize| [0, 1].map(|channel| !coloured(&frames[index], channel).is_empty());
    assert_eq!([lights(0), lights(9), lights(24)], [[false, true], [false, true], [true, false]]);
    // The three parts, the helicopter's one move, and the loss.
    assert_eq!(run.counter("o", "drawings"), 5);
}

#[test]
fn an_object_moves_across_the_plan() {
    let scratch = Scratch::new();
    let run = run(&format!(
        "{VIDEO} ! audiometaoverlay name=o ! fakesink name=out filesrc location={} ! bw64parse ! o.meta",
        master(&scratch, DRAMA)
    ));
    let frames = run.take_buffers();
    let lowest = |index: usize| coloured(&frames[index], 2).last().unwrap() / 320;
    assert!(lowest(24) > lowest(12) + 40);
}

#[test]
fn metas_on_the_video_are_shown_at_any_size_and_format() {
    for (format, width, height) in
        [("v210", 1920, 1080), ("UYVY", 720, 576), ("I420", 2, 2), ("GRAY8", 64, 900)]
    {
        let video = format!(
            "videotestsrc num-buffers=1 ! video/x-raw,format={format},width={width},height={height} ! vancmetainsert carriage=meta location={} ! vancmetaextract",
            programme_file()
        );
        let [plain, drawn] = ["identity", "audiometaoverlay"].map(|element| {
            bytes_of(&run(&format!("{video} ! {element} ! fakesink name=out")).take_buffers())
        });
        assert!(plain.len() == drawn.len() && (plain != drawn || width == 2), "{format}");
    }
}
