//! An inspection as text for people.

pub(super) mod adm;
pub(super) mod mpegh;
pub(super) mod pmd;
pub(super) mod rdd6;

use std::fmt;

use serde_json::Value;

use super::history::Stream;
use super::inspect::{Audio, Inspection};
use crate::base::text;

/// The differences shown for one change; the summary stands for more.
const MAX_DIFFERENCES: usize = 6;

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.container)?;
        if let Some(Audio { channels, rate, bits, float, samples }) = self.audio {
            let (kind, seconds) =
                (if float { "float" } else { "integer" }, samples as f64 / f64::from(rate));
            write!(
                f,
                ", {} of {bits}-bit {kind} at {rate} Hz, {seconds:.3} s",
                text::counted(channels, "channel")
            )?;
        }
        writeln!(f)?;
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
        if !self.bursts.is_empty() {
            writeln!(f, "\nST 337 bursts")?;
        }
        for kind in &self.bursts {
            let lane = kind.track.lane.map(|lane| format!("{lane}: ")).unwrap_or_default();
            writeln!(
                f,
                "  {lane}{} of {} (data type {}), in {}-bit words",
                kind.bursts, kind.name, kind.data_type, kind.word_bits
            )?;
        }
        if !self.warnings.is_empty() {
            writeln!(f, "\nWarnings")?;
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "  {warning}"))?;
        if self.damaged > 0 {
            writeln!(f, "\nDamage: {}", self.damaged)?;
        }
        self.damage.iter().try_for_each(|fault| writeln!(f, "  {fault}"))?;
        if !self.has_metadata() {
            writeln!(f, "\nNo audio metadata found")?;
            self.notes.iter().try_for_each(|note| writeln!(f, "  {note}"))?;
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
        let extent = match self.totals {
            Some(totals) => format!(
                "access units {}, random access points {}, samples {}",
                totals.access_units, totals.random_access_points, totals.samples
            ),
            None => format!("frames {}", self.frames),
        };
        writeln!(f, "  {}", text::join([extent].into_iter().chain(facts), ", "))?;
        self.description
            .lines()
            .try_for_each(|line| writeln!(f, "{}", format!("  {line}").trim_end()))?;
        if self.change_count > 0 {
            writeln!(f, "\n  Changes: {}", self.change_count)?;
        }
        for change in &self.changes {
            match change.differences.len() {
                1..=MAX_DIFFERENCES => {
                    writeln!(f, "    {}: {}", change.place, change.differences.join(", "))?
                }
                _ => writeln!(f, "    {}: {}", change.place, change.summary)?,
            }
        }
        Ok(())
    }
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

/// A table with a row for each object of an array, and a column for each of `keys` that any has.
fn rows(heading: &str, objects: &Value, keys: &[&str]) -> String {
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
    match objects.is_empty() {
        true => String::new(),
        false => format!(
            "\n\n{}",
            table(&[keys.iter().map(name).collect()].into_iter().chain(cells).collect::<Vec<_>>())
        ),
    }
}

/// A JSON key in words, with its unit.
fn label(key: &str) -> String {
    const UNITS: [(&str, &str); 5] = [
        ("_lufs", "LUFS"),
        ("_lu", "LU"),
        ("_db_spl", "dB SPL"),
        ("_db", "dB"),
        ("_kbps", "kbit/s"),
    ];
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
        Value::String(words) => text::one_line(words),
        Value::Array(items) if items.iter().any(Value::is_object) => items.len().to_string(),
        Value::Array(items) => text::join(items.iter().map(cell), " "),
        other => other.to_string(),
    }
}

fn format_name(format: &str) -> &str {
    match format {
        "rdd6" => "RDD 6",
        "pmd" => "PMD",
        "adm" => "ADM",
        "mpegh" => "MPEG-H",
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
