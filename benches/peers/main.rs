//! Whole pipelines and commands, each beside its peer or its floor in the same run.
//!
//! `cargo bench --bench peers [NAME]` runs the groups whose name contains NAME. Peers are taken
//! from PATH, and skipped where they are missing.

mod ac3;
mod adm;
mod masters;
mod measure;
mod mpegh;
mod pmd;
mod render;
mod rtp;
mod scene;
mod vanc;

use measure::Bench;

type Group = (&'static str, fn(&Bench));

const GROUPS: &[Group] = &[
    ("pmd", pmd::run),
    ("ac3", ac3::run),
    ("mpegh-files", mpegh::files),
    ("mpegh-units", mpegh::units),
    ("masters", masters::run),
    ("adm", adm::run),
    ("render", render::run),
    ("rtp", rtp::run),
    ("vanc", vanc::run),
];

fn main() {
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for (_, run) in GROUPS.iter().filter(|(name, _)| name.contains(&wanted)) {
        run(&Bench::new());
    }
}
