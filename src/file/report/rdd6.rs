//! RDD 6 for people.

use std::fmt::Write;

use serde_json::json;

use super::table::side_by_side;
use crate::format::rdd6;

/// The settings, with a column for each programme.
pub(in crate::file) fn describe(state: &rdd6::State) -> String {
    let mut heading = state.to_string().split(" | ").next().unwrap_or_default().to_owned();
    if let Some(ratio) = state.pitch_shift.filter(|&ratio| ratio != 1.0) {
        let _ = write!(heading, ", played at {:.2} % of its speed", 100.0 * ratio);
    }
    let mut programs: Vec<_> = state.programs.iter().map(|program| json!(program)).collect();
    for program in programs.iter_mut().filter(|program| program.get("dialnorm").is_some()) {
        for profile in ["rf_profile", "line_profile"] {
            if program[profile].is_null() {
                program[profile] = "gain words".into();
            }
        }
    }
    format!("{heading}\n{}", side_by_side(&programs))
}
