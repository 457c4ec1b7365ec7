//! AC-3 and E-AC-3 for people.

use serde_json::json;

use super::table::side_by_side;
use crate::format::a52::State;

/// The settings, with a column for each programme.
pub(in crate::file) fn describe(state: &State) -> String {
    let summary = state.to_string();
    let heading = summary.split(" | ").next().unwrap_or_default();
    let programs: Vec<_> = state.programs.iter().map(|program| json!(program)).collect();
    format!("{heading}\n{}", side_by_side(&programs))
}
