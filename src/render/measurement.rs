//! Measured loudness beside declared.

use super::loudness::Meter;

/// One programme, for as long as it stayed the same.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// Its id.
    pub programme: String,
    /// Its name, which may be empty.
    pub name: String,
    /// The integrated loudness, unless it is silent or cannot be rendered.
    pub measured_lufs: Option<f64>,
    /// The integrated loudness that the metadata gives, or else its dialnorm.
    pub declared_lufs: Option<f64>,
    /// How long it was measured for.
    pub seconds: f64,
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [measured, declared] = [self.measured_lufs, self.declared_lufs]
            .map(|level| level.map_or("nothing".into(), |level| format!("{level:.1} LUFS")));
        write!(
            f,
            "programme {} '{}' measures {measured} over {:.1} s, and declares {declared}",
            self.programme,
            crate::base::text::one_line(&self.name),
            self.seconds
        )
    }
}

impl From<&Meter> for Measurement {
    fn from(meter: &Meter) -> Self {
        let programme = &meter.programme;
        let measured_lufs = meter.rounded_lufs();
        Self {
            programme: programme.id.clone(),
            name: programme.name.clone(),
            measured_lufs,
            declared_lufs: programme.loudness,
            seconds: meter.seconds(),
        }
    }
}
