//! MPEG-H for people.

use serde_json::json;

use super::table::rows;
use crate::base::text;
use crate::format::mpegh::Setup;

/// The summary, and a table for each kind of thing.
pub(in crate::file) fn describe(setup: &Setup) -> String {
    let state = json!(setup);
    [
        heading(setup),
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

/// The summary, with a word before the languages that end it.
fn heading(setup: &Setup) -> String {
    let summary = setup.to_string();
    let groups = setup.scene().into_iter().flat_map(|scene| &scene.groups);
    let languages = text::join(groups.filter_map(|group| group.language), " ");
    match summary.strip_suffix(&format!(" {languages}")) {
        Some(rest) => format!("{rest}; the groups' languages are {languages}"),
        None => summary,
    }
}
