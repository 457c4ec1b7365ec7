//! A minute of 16 channels into packets of 125 µs, and out of them.

use crate::measure::{Bench, launch};

pub fn run(bench: &Bench) {
    // rtpL24depay warns of the positions of 16 channels, which does no harm.
    bench.prepare("ffmpeg -y -v error -f lavfi -i anoisesrc=r=48000:d=960 -f s24be in");
    let through = |elements: &str| {
        launch(&format!(
            "filesrc location=in blocksize=46080 ! rawaudioparse pcm-format=s24be sample-rate=48000 num-channels=16 ! {elements} ! fakesink"
        ))
    };
    bench.compare(
        "60 s of 16 channels at 125 µs",
        &[
            (
                "`rtpL24pay ! rtpL24depay`",
                through("rtpL24pay min-ptime=125000 max-ptime=125000 ! rtpL24depay"),
            ),
            (
                "`rtpam824pay ! rtpam824depay`",
                through("rtpam824pay max-ptime=125000 ! rtpam824depay"),
            ),
        ],
    );
}
