//! JSON values as tables, labels and cells of text.

use serde_json::Value;

use crate::base::text;

/// Rows with their columns aligned.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<_> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
        text::join(cells, "  ").trim_end().to_owned()
    };
    text::join(rows.iter().map(line), "\n")
}

/// A table with a column for each programme, and a row for each key that any has a value for.
pub(super) fn side_by_side(programs: &[Value]) -> String {
    let mut keys: Vec<&String> = Vec::new();
    for (key, value) in programs.iter().filter_map(Value::as_object).flatten() {
        if !value.is_null() && !keys.contains(&key) {
            keys.push(key);
        }
    }
    let rows = keys.into_iter().map(|key| {
        let name = if key == "id" { "programme".into() } else { label(key) };
        [name].into_iter().chain(programs.iter().map(|program| cell(&program[key]))).collect()
    });
    table(&rows.collect::<Vec<_>>())
}

/// A table with a row for each object of an array, and a column for each of `keys` that any has.
pub(super) fn rows(heading: &str, objects: &Value, keys: &[&str]) -> String {
    let objects = objects.as_array().map(Vec::as_slice).unwrap_or_default();
    let at =
        |object: &Value, key: &str| object.pointer(&format!("/{key}")).cloned().unwrap_or_default();
    let keys: Vec<_> =
        keys.iter().filter(|key| objects.iter().any(|object| !at(object, key).is_null())).collect();
    let name = |key: &&&str| {
        if **key == "id" { heading.into() } else { label(key.rsplit('/').next().unwrap_or(key)) }
    };
    let cells =
        objects.iter().map(|object| keys.iter().map(|key| cell(&at(object, key))).collect());
    if objects.is_empty() {
        String::new()
    } else {
        format!(
            "\n\n{}",
            table(&[keys.iter().map(name).collect()].into_iter().chain(cells).collect::<Vec<_>>())
        )
    }
}

/// A JSON key in words, with its unit.
pub(in crate::file) fn label(key: &str) -> String {
    const UNITS: [(&str, &str); 5] = [
        ("_lufs", "LUFS"),
        ("_lu", "LU"),
        ("_db_spl", "dB SPL"),
        ("_db", "dB"),
        ("_kbps", "kbit/s"),
    ];
    match key {
        "source" => return "source channel (from 1)".into(),
        "sources" => return "source channels (from 1)".into(),
        "conditions" => return "number of conditions".into(),
        _ => {}
    }
    let with_unit =
        |(suffix, unit): (&str, &str)| Some(format!("{} ({unit})", key.strip_suffix(suffix)?));
    let label = UNITS.into_iter().find_map(with_unit).unwrap_or_else(|| key.to_owned());
    label
        .replace("dialnorm", "dialnorm (dB)")
        .replace("lt_rt", "Lt/Rt")
        .replace("lo_ro", "Lo/Ro")
        .replace('_', " ")
}

pub(in crate::file) fn cell(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::Bool(answer) => if *answer { "yes" } else { "no" }.into(),
        Value::String(words) => text::one_line(words),
        Value::Array(items) if items.iter().any(Value::is_object) => items.len().to_string(),
        Value::Array(items) => text::join(items.iter().map(cell), " "),
        other => other.to_string(),
    }
}
