//! The programmes of each stream, side by side.

use std::fmt;

use serde_json::Value;

use super::html::{self, Text, capitalised, counted, decimal, shortened};
use super::timeline::stream_name;
use crate::file::history::History;
use crate::file::page::gather::Evidence;
use crate::file::page::gather::streams::Stream;
use crate::file::report::table::{cell, label};
use crate::stream::{Family, Metadata, Programme};

const MAX_PROGRAMMES: usize = 16;
/// More columns than this do not fit across a sheet of paper.
const COLUMNS: usize = 4;
/// The beds and objects that are named for one programme.
const MAX_PARTS: usize = 8;
const PART_CHARACTERS: usize = 40;
/// The keys of a programme's settings that the common rows already show.
const COMMON_KEYS: [&str; 4] = ["id", "description", "name", "dialnorm"];

const ACRONYMS: [&str; 4] = ["lfe", "rf", "dc", "ex"];

/// What is known of one programme, by the label of its row.
type Column = Vec<(String, String)>;

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    html::start_section(f, "programmes", "Programmes")?;
    if evidence.recording.streams.is_empty() {
        return html::end_empty_section(f, "The file has no metadata that describes a programme.");
    }
    for history in &evidence.inspection.streams {
        let stream = evidence.recording.streams.get(&(history.track, history.format));
        if let Some(stream) = stream {
            write_stream(f, history, stream)?;
        }
    }
    if evidence.recording.streams.keys().any(|(track, _)| track.lane.is_some()) {
        html::note(f, html::COUNTING)?;
    }
    writeln!(f, "</section>")
}

fn write_stream(f: &mut fmt::Formatter<'_>, history: &History, stream: &Stream) -> fmt::Result {
    let Some(opening) = &stream.opening else { return Ok(()) };
    let programmes = opening.outline().programmes;
    writeln!(f, "<div class='caption'><h3>{}</h3>", Text(stream_name(history, stream)))?;
    write!(f, "It has {}", counted(programmes.len() as u64, "programme"))?;
    if matches!(history.format, Family::Rdd6 | Family::Ac3) {
        write!(f, ", counted from 0")?;
    }
    if history.change_count > 0 {
        write!(f, ". This is how it starts, before {}", counted(history.change_count, "change"))?;
    }
    writeln!(f, ".</div>")?;
    let mut columns = Vec::new();
    for (index, programme) in programmes.iter().take(MAX_PROGRAMMES).enumerate() {
        let mut column = common_rows(programme, opening);
        column.extend(settings(history, index));
        columns.push(column);
    }
    for (programmes, columns) in programmes.chunks(COLUMNS).zip(columns.chunks(COLUMNS)) {
        write_table(f, programmes, columns)?;
    }
    if programmes.len() > MAX_PROGRAMMES {
        html::note(f, format_args!("Only the first {MAX_PROGRAMMES} programmes are shown."))?;
    }
    Ok(())
}

fn write_table(
    f: &mut fmt::Formatter<'_>,
    programmes: &[Programme],
    columns: &[Column],
) -> fmt::Result {
    let mut headings = vec!["Programme"];
    headings.extend(programmes.iter().take(columns.len()).map(|programme| programme.id.as_str()));
    html::start_table(f, "programmes", &headings)?;
    let mut labels: Vec<&String> = Vec::new();
    for (label, _) in columns.iter().flatten() {
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    for label in labels {
        write!(f, "<tr><th>{}</th>", Text(label))?;
        for column in columns {
            match column.iter().find(|(own, value)| own == label && !value.is_empty()) {
                Some((_, value)) => write!(f, "<td>{}</td>", Text(value))?,
                None => write!(f, "<td class='absent'>not given</td>")?,
            }
        }
        writeln!(f, "</tr>")?;
    }
    writeln!(f, "</table>")
}

/// The rows that every format has. An empty value is one that is not given.
fn common_rows(programme: &Programme, metadata: &Metadata) -> Column {
    let mut rows = vec![
        ("Name".into(), full_name(programme, metadata).to_owned()),
        ("Language".into(), programme.language.clone().unwrap_or_default()),
        ("Layout".into(), programme.layout.clone()),
    ];
    if !programme.is_dialnorm {
        let level = programme.loudness.map(|level| format!("{} LUFS", decimal(level, 1)));
        rows.push(("Declared loudness".into(), level.unwrap_or_default()));
    }
    if let Some(dialnorm) = programme.dialnorm {
        rows.push(("Dialnorm".into(), format!("{} dB", decimal(dialnorm, 0))));
    }
    let parts = parts_of(programme, metadata);
    if !parts.is_empty() {
        let mut named: Vec<_> = parts.iter().take(MAX_PARTS).cloned().collect();
        if parts.len() > MAX_PARTS {
            named.push(format!("and {} more", parts.len() - MAX_PARTS));
        }
        rows.push(("Beds and objects".into(), named.join(", ")));
    }
    rows
}

/// An outline has the names of ADM only as far as PMD can hold them.
fn full_name<'a>(programme: &'a Programme, metadata: &'a Metadata) -> &'a str {
    if let Metadata::Adm(document) = metadata
        && programme.choice.objects.is_empty()
        && let Ok(Some(element)) = document.programme(programme.choice.programme.as_deref())
        && let Some(name) = element.name()
    {
        return name;
    }
    &programme.name
}

/// The names of the beds and objects that a programme refers to.
fn parts_of(programme: &Programme, metadata: &Metadata) -> Vec<String> {
    let mut names = Vec::new();
    match metadata {
        Metadata::Adm(document) => {
            if let Ok(Some(element)) = document.programme(programme.choice.programme.as_deref()) {
                for object in element.objects() {
                    names.push(shortened(object.name().unwrap_or(object.id()), PART_CHARACTERS));
                }
            }
        }
        Metadata::Pmd(model) => {
            if let Some(presentation) =
                programme.id.parse().ok().and_then(|id| model.presentation(id))
            {
                for &id in &presentation.elements {
                    names.push(match model.element_name(id) {
                        Some(name) => shortened(&name, PART_CHARACTERS),
                        None => format!("element {id}"),
                    });
                }
            }
        }
        Metadata::Rdd6(..) | Metadata::Ac3(_) | Metadata::Mpegh(_) => {}
    }
    names
}

/// The encoder settings of a programme of RDD 6 or AC-3, named as `inspect` names them.
fn settings(history: &History, index: usize) -> Column {
    let mut rows = Vec::new();
    let Some(programs) = history.state["programs"].as_array() else { return rows };
    for (key, value) in programs.get(index).and_then(Value::as_object).into_iter().flatten() {
        let words = match value {
            _ if COMMON_KEYS.contains(&key.as_str()) => continue,
            // In place of a compression profile, RDD 6 can give the gains themselves.
            Value::Null if history.format == Family::Rdd6 && key.ends_with("_profile") => {
                "gain words".into()
            }
            Value::Null if programs.iter().all(|program| program[key].is_null()) => continue,
            Value::Null => String::new(),
            Value::Number(number) => number.to_string().replace('-', "−"),
            _ => cell(value).replace('_', " "),
        };
        let mut name = Vec::new();
        for word in label(key).split(' ') {
            name.push(if ACRONYMS.contains(&word) { word.to_uppercase() } else { word.to_owned() });
        }
        rows.push((capitalised(&name.join(" ")), words));
    }
    rows
}
