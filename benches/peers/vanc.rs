//! An inserter and an extractor on HD, in one channel and in 64.

use gstaudiometa::format::rdd6::{Document, Frame, ProgramConfig};

use crate::measure::{Bench, launch};

const CHANNELS: usize = 64;
const FRAMES: usize = 200_000;
const PAIR: &str = "vancmetainsert location=four.xml ! vancmetaextract";

/// Four stereo programmes, each with a description.
fn write_document(bench: &Bench) {
    let mut document = Document::from_xml(include_str!("../../examples/advert.xml")).unwrap();
    let mut header = *document.frame.dolby_e().unwrap();
    header.essential.program_config = ProgramConfig::P2_2_2_2;
    let mut programmes = [*document.frame.complete(0).unwrap(); 4];
    for (id, programme) in (0..).zip(&mut programmes) {
        programme.essential.program_id = id;
    }
    document.frame = Frame::new(header, &programmes);
    document.descriptions = ["English", "French", "German", "Described"].map(String::from).into();
    std::fs::write(bench.path("four.xml"), document.to_xml().unwrap()).unwrap();
}

fn pictures(frames: usize, rate: u32) -> String {
    format!(
        "videotestsrc num-buffers=1 ! video/x-raw,format=v210,width=1920,height=1080,framerate=25/1 \
         ! imagefreeze num-buffers={frames} ! video/x-raw,framerate={rate}/1"
    )
}

pub fn run(bench: &Bench) {
    write_document(bench);
    for rate in [25, 50] {
        let one =
            |elements: &str| launch(&format!("{} ! {elements} ! fakesink", pictures(FRAMES, rate)));
        bench.compare(
            &format!("{FRAMES} frames of 1080p{rate}"),
            &[
                ("`identity` twice", one("identity ! identity")),
                ("`vancmetainsert ! vancmetaextract`", one(PAIR)),
                ("The same with `carriage=meta`", one(&format!("{PAIR} carriage=meta"))),
            ],
        );
    }
    for rate in [25, 50] {
        let frames = 10_000;
        let many = |elements| {
            let channel = format!("t. ! {elements} ! fakesink async=false ");
            launch(&format!("{} ! tee name=t {}", pictures(frames, rate), channel.repeat(CHANNELS)))
        };
        let costs = bench.compare(
            &format!("{frames} frames of 1080p{rate} in each of {CHANNELS} channels"),
            &[
                ("`identity` twice", many("identity ! identity")),
                ("`vancmetainsert ! vancmetaextract`", many(PAIR)),
            ],
        );
        if let [.., Some(ours)] = costs[..] {
            let seconds = (CHANNELS * frames) as f64 / f64::from(rate);
            println!("\nOne core keeps up with {:.0} channels.", seconds / ours.seconds);
        }
    }
}
