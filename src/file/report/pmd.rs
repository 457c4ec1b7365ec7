//! PMD for people.

use serde_json::json;

use super::table::{cell, label, rows};
use crate::base::text;
use crate::format::pmd::{Gain, Model, Route};

/// The title, and a table for each kind of thing.
pub(in crate::file) fn describe(model: &Model) -> String {
    let mut state = json!(model);
    for (bed, fields) in model.beds.iter().zip(state["beds"].as_array_mut().into_iter().flatten()) {
        let route = |route: &Route| match route.gain {
            Gain::UNITY => route.source.to_string(),
            gain => format!("{}({})", route.source, gain.db()),
        };
        let speakers = bed.routes.chunk_by(|a, b| a.target == b.target);
        fields["sources"] =
            speakers.map(|routes| text::join(routes.iter().map(route), "+")).collect();
    }
    let heading = ["title", "version", "identity/content_id", "identity/distribution_id"]
        .into_iter()
        .filter_map(|key| {
            let value = state.pointer(&format!("/{key}")).filter(|value| !value.is_null())?;
            Some(format!("{} {}", label(key.trim_start_matches("identity/")), cell(value)))
        });
    let loudness =
        ["loudness/integrated_lufs", "loudness/speech_lufs", "loudness/max_true_peak_db"];
    [
        text::join(heading, ", "),
        rows(
            "presentation",
            &state["presentations"],
            &[&["id", "name", "language", "layout"][..], &loudness, &["elements"]].concat(),
        ),
        rows("bed", &state["beds"], &["id", "name", "layout", "source_bed", "sources"]),
        rows(
            "object",
            &state["objects"],
            &["id", "name", "class", "source", "gain_db", "x", "y", "z", "size", "dynamic"],
        ),
        rows(
            "encoding",
            &state["encoder_parameters"],
            &["id", "dialnorm", "service", "line_profile", "rf_profile", "presentations"],
        ),
        rows("turnaround", &state["turnarounds"], &["id", "program_config", "dolby_e/frame_rate"]),
    ]
    .concat()
}
