//! An inspection as text for people.

use std::fmt::{self, Write};

use serde_json::{Value, json};

use super::inspect::{Inspection, Stream};
use crate::format::rdd6;
use crate::text;

/// The differences shown for one change; the summary stands for more.
const MAX_DIFFERENCES: usize = 6;

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.container)?;
        self.streams.iter().try_for_each(|stream| write!(f, "\n{stream}"))?;
        if !self.ancillary.is_empty() {
            writeln!(f, "\nAncillary packets")?;
        }
        for kind in &self.ancillary {
            let name = packet_name(kind.did, kind.sdid);
            writeln!(
                f,
                "  DID {:#04x} SDID {:#04x}: {} {name}",
                kind.did, kind.sdid, kind.packets
            )?;
        }
        if self.damaged > 0 {
            writeln!(f, "\nDamage: {}", self.damaged)?;
        }
        self.damage.iter().try_for_each(|fault| writeln!(f, "  {fault}"))?;
        if !self.has_metadata() {
            writeln!(f, "\nNo audio metadata found")?;
        }
        Ok(())
    }
}

impl fmt::Display for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = [format_name(self.format).to_owned(), self.track.to_string()];
        writeln!(f, "{}", text::join(heading.iter().filter(|part| !part.is_empty()), ", "))?;
        let facts =
            self.facts.iter().map(|(name, value)| format!("{} {}", label(name), cell(value)));
        writeln!(
            f,
            "  {}",
            text::join([format!("frames {}", self.frames)].into_iter().chain(facts), ", ")
        )?;
        self.description.lines().try_for_each(|line| writeln!(f, "  {line}"))?;
        if self.change_count > 0 {
            writeln!(f, "\n  Changes: {}", self.change_count)?;
        }
        for change in &self.changes {
            match change.differences.len() {
                ..=MAX_DIFFERENCES => {
                    writeln!(f, "    {}: {}", change.place, change.differences.join(", "))?
                }
                _ => writeln!(f, "    {}: {}", change.place, change.summary)?,
            }
        }
        Ok(())
    }
}

/// The settings, with a column for each programme.
pub(super) fn rdd6_table(state: &rdd6::State) -> String {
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
    format!("{heading}\n{}", table(&rows.collect::<Vec<_>>()))
}

/// Rows with their columns aligned.
fn table(rows: &[Vec<String>]) -> String {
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

/// A JSON key in words, with its unit.
fn label(key: &str) -> String {
    const UNITS: [(&str, &str); 3] = [("_db_spl", "dB SPL"), ("_db", "dB"), ("_kbps", "kbit/s")];
    let with_unit =
        |(suffix, unit): (&str, &str)| Some(format!("{} ({unit})", key.strip_suffix(suffix)?));
    let label = UNITS.into_iter().find_map(with_unit).unwrap_or_else(|| key.to_owned());
    label
        .replace("dialnorm", "dialnorm (dB)")
        .replace("lt_rt", "Lt/Rt")
        .replace("lo_ro", "Lo/Ro")
        .replace('_', " ")
}

pub(super) fn cell(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::Bool(answer) => if *answer { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.iter().any(Value::is_object) => items.len().to_string(),
        other => other.to_string(),
    }
}

fn format_name(format: &str) -> &str {
    match format {
        "rdd6" => "RDD 6",
        other => other,
    }
}

fn packet_name(did: u8, sdid: u8) -> &'static str {
    match (did, sdid) {
        (0x41, 0x05) => "of AFD",
        (0x41, 0x07) => "of SCTE 104",
        (0x43, 0x02) => "of OP-47 subtitles",
        (0x45, _) => "of audio metadata",
        (0x60, 0x60) => "of timecode",
        (0x61, 0x01 | 0x02) => "of captions",
        _ => "of another kind",
    }
}
