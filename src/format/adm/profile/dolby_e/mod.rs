//! What the Dolby E profile for emission adds to BS.2168, as MediaInfo checks it. Its text was not at
//! hand.

mod content;
mod dbmd;
mod header;

use super::report::{Report, Standard};

pub(super) fn check(report: &mut Report<'_>) {
    report.standard = Standard::DolbyE;
    header::check(report);
    content::check(report);
    dbmd::check(report);
}
