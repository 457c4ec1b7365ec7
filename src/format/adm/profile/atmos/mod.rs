//! The Dolby Atmos master profile, as MediaInfo checks it. It was not checked against the text.

mod beds;
mod blocks;
mod content;
mod tables;

use super::report::{Report, Standard};

pub(super) fn check(report: &mut Report<'_>) {
    report.standard = Standard::Atmos;
    tables::check(report);
    content::check(report);
    beds::check(report);
    blocks::check(report);
}
