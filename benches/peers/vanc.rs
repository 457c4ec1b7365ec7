//! 64 channels of HD in one process, each with an inserter and an extractor.

use crate::measure::{Bench, launch};

const CHANNELS: usize = 64;

pub fn run(bench: &Bench) {
    for seconds in [20, 200] {
        let picture = format!(
            "videotestsrc num-buffers=1 ! video/x-raw,format=v210,width=1920,height=1080 ! imagefreeze num-buffers={} ! video/x-raw,framerate=50/1 ! tee name=t",
            50 * seconds
        );
        let channels = |elements: &str| {
            launch(&format!(
                "{picture} {}",
                format!("t. ! {elements} ! fakesink async=false ").repeat(CHANNELS)
            ))
        };
        let rows = [
            ("`identity` twice", channels("identity ! identity")),
            (
                "`vancmetainsert ! vancmetaextract`",
                channels("vancmetainsert location=examples/programme.xml ! vancmetaextract"),
            ),
        ];
        if let [_, Some(ours)] = bench
            .compare(&format!("{CHANNELS} channels of 1080p50 for {seconds} s, over metas"), &rows)
            [..]
        {
            println!(
                "\nOne core keeps up with {:.0} channels.",
                (CHANNELS * seconds) as f64 / ours.seconds
            );
        }
    }
}
