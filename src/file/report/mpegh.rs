//! MPEG-H for people.

use serde_json::json;

use super::table::rows;
use crate::format::mpegh::Setup;

/// The summary, and a table for each kind of thing.
pub(in crate::file) fn describe(setup: &Setup) -> String {
    let state = json!(setup);
    [
        setup.to_string(),
        rows(
            "group",
            &state["groups"],
            &[
                "id",
                "name",
                "kind",
                "language",
                "members",
                "on",
                "switchable",
                "min_gain_db",
                "max_gain_db",
            ],
        ),
        rows("switch group", &state["switch_groups"], &["id", "name", "members", "default"]),
        rows("preset", &state["presets"], &["id", "name", "kind", "conditions"]),
        rows(
            "",
            &state["loudness"],
            &[
                "scope",
                "scope_id",
                "drc_set",
                "downmix",
                "integrated_lufs",
                "speech_lufs",
                "sample_peak_db",
                "true_peak_db",
            ],
        ),
        rows(
            "DRC set",
            &state["drc_sets"],
            &["id", "scope", "scope_id", "effects", "min_target_lufs", "max_target_lufs"],
        ),
        rows("downmix", &state["downmixes"], &["id", "layout", "has_matrix"]),
    ]
    .concat()
}
