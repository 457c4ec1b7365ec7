//! PMD in 16 channels of 24-bit noise.

use crate::measure::{Bench, launch};

const CAPS: &str = "audio/x-raw,format=S24LE,rate=48000,channels=16,channel-mask=(bitmask)0";
const INSERT: &str = "pmdinsert location=examples/mix.xml channel=14 mode=pair framerate=25/1";

pub fn run(bench: &Bench) {
    for seconds in [60, 600] {
        let noise = format!(
            "audiotestsrc wave=white-noise samplesperbuffer=48000 num-buffers={seconds} ! {CAPS}"
        );
        bench.prepare(&launch(&format!("{noise} ! wavenc ! filesink location=plain.wav")));
        let read =
            |file, rest: &str| launch(&format!("filesrc location={file} ! wavparse ! {rest}"));
        bench
            .prepare(&read("plain.wav", &format!("{INSERT} ! wavenc ! filesink location=pmd.wav")));

        bench.compare(
            &format!("Reading PMD from {seconds} s"),
            &[
                ("`wavparse` alone", read("pmd.wav", "fakesink")),
                ("The same, with the plugin loaded and idle", read("pmd.wav", "fakesink pmdparse")),
                ("`pmdparse`", read("pmd.wav", "pmdparse ! fakesink")),
                ("`pmdparse`, searching in vain", read("plain.wav", "pmdparse ! fakesink")),
                ("pmd_tool", "pmd_tool -i pmd.wav -o read.xml -pair 7 -fr 25".into()),
            ],
        );
        bench.compare(
            &format!("Writing PMD into {seconds} s, from file to file"),
            &[
                (
                    "`pmdinsert`",
                    read("plain.wav", &format!("{INSERT} ! wavenc ! filesink location=pmd.wav")),
                ),
                (
                    "The same pipeline without it",
                    read("plain.wav", "wavenc ! filesink location=pmd.wav"),
                ),
                ("pmd_tool", "pmd_tool -i examples/mix.xml -o plain.wav -pair 7 -fr 25".into()),
            ],
        );
    }
}
