//! Everything that the page shows: one reading for the metadata, and one more for loudness.

pub(super) mod loudness;
pub(super) mod marks;
pub(super) mod paths;
pub(super) mod streams;

use self::loudness::Loudness;
use self::streams::Recording;
use crate::file::inspect::Inspector;
use crate::file::{Checks, Inspection, Selection, Source, Validation};
use crate::format::adm::AnyProfile;
use crate::{ErrorKind, Finding, Result};

/// What a finding names as its standard when a profile is asked of a file without ADM.
pub(super) const ASKED_PROFILE: &str = "The profile that was asked for";

pub(super) struct Evidence {
    pub inspection: Inspection,
    /// With the findings about loudness.
    pub validation: Validation,
    pub recording: Recording,
    pub loudness: Loudness,
    /// The profile that ADM was checked against.
    pub profile: AnyProfile,
    pub selection: Selection,
}

pub(super) fn evidence(source: &mut Source<'_>, checks: &Checks) -> Result<Evidence> {
    let profile = checks.any_profile.or(checks.profile.map(AnyProfile::Tech3392));
    let of_metadata = Checks { loudness_tolerance: None, ..checks.clone() };
    let mut inspector = Inspector::default();
    let mut recording = Recording::default();
    let outcome = source.validate_watched(&of_metadata, &mut |place, event| {
        inspector.take(place, event);
        recording.take(place, event, &inspector);
    });
    recording.finish();
    let inspection = inspector.finish(source.container);
    let mut validation = match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound && profile.is_some() => {
            let without_profile = Checks { profile: None, any_profile: None, ..of_metadata };
            let mut validation = source.validate(&without_profile)?;
            validation.findings.push(Finding::new(ASKED_PROFILE, "", "file", error));
            validation
        }
        outcome => outcome?,
    };
    let loudness =
        loudness::measure(source, checks.loudness_tolerance, &inspection, &mut validation)?;
    Ok(Evidence {
        inspection,
        validation,
        recording,
        loudness,
        profile: profile.unwrap_or_default(),
        selection: source.selection,
    })
}

impl Evidence {
    pub fn finding_count(&self) -> u64 {
        self.validation.findings.len() as u64 + self.validation.unlisted
    }

    pub fn dropout_count(&self) -> u64 {
        self.recording.streams.values().map(|stream| stream.dropouts.count).sum()
    }
}
