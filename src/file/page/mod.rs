//! A quality-control report as one page of HTML.
//!
//! [`gather`] reads the file and keeps a bounded amount of evidence, and [`draw`] lays that out.

mod draw;
mod gather;

use super::Source;
use super::validate::{Checks, Validation};
use crate::Result;

/// The outcome of [`Source::page`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Page {
    /// The whole page. It has no script, and loads nothing.
    pub html: String,
    /// The verdict at its top, in one line.
    pub verdict: String,
    /// What that verdict rests on.
    pub validation: Validation,
}

impl Source<'_> {
    /// Checks the file as [`Source::validate`] does, and makes a report with the heading `title`.
    ///
    /// Two things that `validate` refuses are put on the page instead. Loudness that cannot be
    /// measured is named as not checked, and a profile for a file without ADM is a finding.
    ///
    /// ```
    /// use gstaudiometa::file::{Checks, Source};
    ///
    /// let file = std::fs::File::open("examples/drama.xml")?;
    /// let mut checks = Checks::default();
    /// checks.loudness_tolerance = Some(1.0);
    /// let page = Source::new(file)?.page("The Harbour", &checks)?;
    /// assert!(page.validation.is_fine());
    /// assert!(page.html.contains("<h1>The Harbour</h1>"));
    /// # Ok::<(), gstaudiometa::Error>(())
    /// ```
    pub fn page(&mut self, title: &str, checks: &Checks) -> Result<Page> {
        let evidence = gather::evidence(self, checks)?;
        Ok(Page {
            html: draw::Document { title, evidence: &evidence }.to_string(),
            verdict: draw::verdict_line(&evidence),
            validation: evidence.validation,
        })
    }
}
