//! The loudness of each programme over time, or the reason why there is none.

use crate::file::{Inspection, Source, Validation};
use crate::render::curve::Curve;
use crate::render::loudness::Meter;
use crate::stream::{Family, Programme};
use crate::{ErrorKind, Result};

pub enum Loudness {
    Measured {
        /// In LU.
        tolerance: f64,
        /// In the order in which they end. There is at least one.
        stretches: Vec<Stretch>,
    },
    /// Why not, as the rest of a sentence after "since".
    NotMeasured(String),
}

/// One programme, for as long as it stays the same.
pub struct Stretch {
    pub programme: Programme,
    pub curve: Curve,
    /// In seconds from the start of the audio.
    pub end: f64,
    /// The integrated loudness in LUFS, unless it is silent or incomplete.
    pub measured: Option<f64>,
    /// Whether part of it could not be rendered.
    pub is_incomplete: bool,
    /// The message of its finding, if it is out of tolerance.
    pub complaint: Option<String>,
}

impl Stretch {
    fn of(mut meter: Meter, tolerance: f64) -> Option<Self> {
        let mut curve = meter.curve.take()?;
        if meter.is_incomplete {
            curve.points.clear();
        }
        Some(Self {
            end: curve.start + meter.seconds(),
            curve,
            measured: meter.lufs(),
            is_incomplete: meter.is_incomplete,
            complaint: meter.complaint(tolerance),
            programme: meter.programme,
        })
    }
}

/// Measures the file if it can be, and adds what that finds to `validation`.
pub fn measure(
    source: &mut Source<'_>,
    tolerance: Option<f64>,
    inspection: &Inspection,
    validation: &mut Validation,
) -> Result<Loudness> {
    let Some(tolerance) = tolerance else {
        return Ok(Loudness::NotMeasured("it was not asked for".into()));
    };
    if let Some(reason) = obstacle(inspection) {
        return Ok(Loudness::NotMeasured(reason.into()));
    }
    let mut stretches = Vec::new();
    let mut keep = |meter| stretches.extend(Stretch::of(meter, tolerance));
    let report = match source.check_loudness_watched(tolerance, false, Some(&mut keep)) {
        Ok(report) => report,
        Err(error) if error.kind() == ErrorKind::Io => return Err(error),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let reason = "the PCM that was read has no ADM or PMD of its own to be played by";
            return Ok(Loudness::NotMeasured(reason.into()));
        }
        Err(error) => return Ok(Loudness::NotMeasured(format!("it failed with: {error}"))),
    };
    validation.loudness = report.measurements;
    validation.findings.extend(report.findings);
    validation.notes.extend(report.notes);
    if stretches.is_empty() {
        return Ok(Loudness::NotMeasured("the audio has no programme that can be played".into()));
    }
    Ok(Loudness::Measured { tolerance, stretches })
}

/// Why nothing can be measured, where that shows without reading the audio again.
fn obstacle(inspection: &Inspection) -> Option<&'static str> {
    let has = |family| inspection.streams.iter().any(|stream| stream.format == family);
    let is_in_dolby_e = inspection
        .streams
        .iter()
        .any(|each| each.format == Family::Rdd6 && each.track.lane.is_some());
    let describes_pcm = has(Family::Adm) || has(Family::Pmd);
    if inspection.streams.is_empty() {
        Some("no metadata says which channels make a programme")
    } else if !describes_pcm && (is_in_dolby_e || has(Family::Ac3) || has(Family::Mpegh)) {
        Some("the audio is coded, and audiometa does not decode it")
    } else if inspection.audio.is_none() {
        Some("the file has no PCM audio")
    } else if !describes_pcm {
        Some("audiometa needs ADM or PMD to play the PCM by, and the file has only RDD 6")
    } else {
        None
    }
}
