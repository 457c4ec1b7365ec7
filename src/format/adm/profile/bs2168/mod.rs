//! ITU-R BS.2168, the profile for emission, as other validators check it. It was not checked against the text,
//! so the clause numbers are theirs.

mod blocks;
mod content;
mod declaration;
mod formats;
mod frame;
mod groups;
mod interaction;
mod level;
mod objects;
mod tables;

use super::report::{Report, Standard};

pub(super) fn check(report: &mut Report<'_>) {
    report.standard = Standard::Bs2168;
    let level = declaration::check(report);
    tables::check(report);
    level::check(report, level);
    content::check(report);
    formats::check(report);
    blocks::check(report);
    frame::check(report);
    report.unconfirmed(|report| {
        let objects = objects::check(report, level);
        interaction::check(report);
        groups::check(report, level, &objects);
    });
}
