//! An hour and ten hours of 5.1 at 448 kbit/s, rewritten in a pipeline and as a file.

use crate::measure::{Bench, launch};

pub fn run(bench: &Bench) {
    for (codec, hours) in [("ac3", 1), ("ac3", 10), ("eac3", 1)] {
        bench.prepare(&format!("ffmpeg -y -v error -f lavfi -i anoisesrc=r=48000:a=0.1:d=36 -ac 6 -b:a 448k short.{codec}"));
        bench.prepare(&format!(
            "ffmpeg -y -v error -stream_loop {} -i short.{codec} -c copy -f {codec} in",
            100 * hours - 1
        ));
        let title = format!(
            "{hours} h of {codec} ({} MB)",
            bench.path("in").metadata().unwrap().len() / 1_000_000
        );
        let parse = |rest| launch(&format!("filesrc location=in ! ac3parse {rest} ! fakesink"));
        bench.compare(
            &title,
            &[
                ("`ac3parse` alone", parse("")),
                ("`ac3parse ! ac3metainsert`", parse("! ac3metainsert overrides=dialnorm=-23")),
                ("`ac3parse ! ac3metaparse`", parse("! ac3metaparse")),
            ],
        );
        bench.compare(
            &title,
            &[
                ("`cp`", "cp --reflink=never --remove-destination in out".into()),
                ("`audiometa edit`", "audiometa edit in out --set dialnorm=-23".into()),
            ],
        );
    }
}
