//! The loudness of a file's programmes.

use super::Source;
use crate::error::Findings;
use crate::render::Measurement;
use crate::render::loudness::{Meter, Meters};
use crate::{ErrorKind, Finding, Result};

/// A stream whose programmes change more often than this has only its first listed.
const MAX_MEASUREMENTS: usize = 1000;

pub(super) struct LoudnessReport {
    pub measurements: Vec<Measurement>,
    pub findings: Vec<Finding>,
    /// The streams that were not measured by.
    pub notes: Vec<String>,
}

impl Source<'_> {
    /// Finds the programmes that are further than `tolerance` LU from what they declare.
    pub(super) fn check_loudness(
        &mut self,
        tolerance: f64,
        has_metadata: bool,
    ) -> Result<LoudnessReport> {
        self.check_loudness_watched(tolerance, has_metadata, None)
    }

    /// The same. With `watch`, each meter keeps a curve, and each that is listed is handed over.
    pub(super) fn check_loudness_watched(
        &mut self,
        tolerance: f64,
        has_metadata: bool,
        mut watch: Option<&mut dyn FnMut(Meter)>,
    ) -> Result<LoudnessReport> {
        let mut audio = self.audio()?;
        let mut meters = Meters::new(audio.format);
        if watch.is_some() {
            meters.curves_over = Some(audio.samples as f64 / f64::from(audio.format.rate));
        }
        let mut measurements = Vec::new();
        let mut findings = Findings::of("BS.1770");
        let mut collect = |meters: &mut Meters| {
            for fault in meters.faults.drain(..) {
                findings.require(false, "loudness", "audio", fault);
            }
            for meter in meters.ended.drain(..) {
                if let Some(complaint) = meter.complaint(tolerance) {
                    let programme = format_args!("programme {}", meter.programme.id);
                    findings.require(false, "loudness", programme, complaint);
                }
                if measurements.len() < MAX_MEASUREMENTS {
                    measurements.push(Measurement::from(&meter));
                    if let Some(watch) = &mut watch {
                        watch(meter);
                    }
                }
            }
        };
        let outcome = self.play(&mut audio, |step| {
            meters.take(step);
            collect(&mut meters);
            Ok(())
        });
        let mut notes = Vec::new();
        match outcome {
            Ok(left_out) => notes = left_out,
            // A file with only Dolby E has other findings, which an error would hide.
            Err(error) if has_metadata && error.kind() == ErrorKind::NotFound => {
                meters.faults.push(error)
            }
            Err(error) => return Err(error),
        }
        meters.finish();
        collect(&mut meters);
        Ok(LoudnessReport { measurements, findings: findings.list, notes })
    }
}
