//! A timeline of each stream, with its changes, dropouts and damage.

use std::fmt;

use super::axis::{Axis, LEFT, Unit};
use super::html::{self, COUNTING, Text, clock, counted, shortened};
use crate::file::history::History;
use crate::file::page::gather::Evidence;
use crate::file::page::gather::marks::{Marks, Run};
use crate::file::page::gather::streams::{MAX_STREAMS, Recording, Stream};
use crate::file::stream_id::{Place, StreamId};
use crate::format::adm::Kind;
use crate::stream::{Family, Metadata};

const ROW_HEIGHT: f64 = 22.0;
/// Marks that are closer on the page than this are drawn as one.
const MARK_WIDTH: f64 = 10.0;
/// The objects of an ADM document that get a row.
const MAX_OBJECT_ROWS: usize = 12;
const LABEL_CHARACTERS: usize = 14;

/// A kind of mark. Each has its own row and shape, so that none relies on colour.
struct Sign {
    name: &'static str,
    row: &'static str,
    class: &'static str,
    /// Path data, from the middle of the mark.
    shape: &'static str,
}

const CHANGE: Sign =
    Sign { name: "Change", row: "Changes", class: "change", shape: "m0-6l6 6l-6 6l-6-6z" };
const DROPOUT: Sign =
    Sign { name: "Dropout", row: "Dropouts", class: "dropout", shape: "m-6-5h12l-6 11z" };
const DAMAGE: Sign =
    Sign { name: "Damage", row: "Damage", class: "damage", shape: "m-4-4l8 8m0-8l-8 8" };

impl Sign {
    fn at(&self, x: f64, y: f64) -> String {
        format!("<path class='{}' d='M{x:.1} {y}{}'/>", self.class, self.shape)
    }
}

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    let recording = &evidence.recording;
    html::start_section(f, "timeline", "Timeline")?;
    if recording.streams.is_empty() && recording.damage.is_empty() {
        return html::end_empty_section(f, "The file has no stream of metadata to show.");
    }
    if recording.streams.values().any(|stream| !stream.is_whole) {
        let legend = [
            ("<path class='bar' d='M0 7h28'/>", "Metadata is present"),
            (&CHANGE.at(14.0, 7.0), "A value changes"),
            (&DROPOUT.at(14.0, 7.0), "Frames are missing"),
            (&DAMAGE.at(14.0, 7.0), "Data is damaged"),
            ("<path class='run change' d='M0 7h28'/>", "It lasts or recurs"),
        ];
        html::legend(f, &legend)?;
    }
    let time = time_axis(recording);
    for history in &evidence.inspection.streams {
        if let Some(stream) = recording.streams.get(&(history.track, history.format)) {
            write_stream(f, history, stream, recording.damage.get(&history.track), time)?;
        }
    }
    for (track, damage) in &recording.damage {
        if !recording.streams.keys().any(|(own, _)| own == track) {
            write_other_damage(f, *track, damage, time)?;
        }
    }
    let streams = evidence.inspection.streams.len();
    if streams > recording.streams.len() {
        html::note(
            f,
            format_args!("Only the first {MAX_STREAMS} of {streams} streams are shown."),
        )?;
    }
    let shown: u64 = recording.damage.values().map(|damage| damage.count).sum();
    if evidence.inspection.damaged > shown {
        html::note(f, format_args!("Damage is shown only for the first {MAX_STREAMS} streams."))?;
    }
    html::note(f, COUNTING)?;
    writeln!(f, "</section>")
}

/// Like `PMD, channels 6+7`.
pub fn stream_name(history: &History, stream: &Stream) -> String {
    let mut name = history.title.clone();
    if history.format == Family::Adm && !stream.is_whole {
        name.insert_str(0, "Serial ");
    }
    if let Some(carrier) = history.facts.get("carried_in").and_then(|value| value.as_str()) {
        name += &format!(" in {carrier}");
    }
    if history.track != StreamId::default() {
        name += &format!(", {}", history.track);
    }
    name
}

/// One axis for all the streams that have times, so that they can be compared.
fn time_axis(recording: &Recording) -> Option<Axis> {
    let (mut start, mut end) = match recording.audio_length() {
        Some(length) => (0.0, length),
        None => (f64::INFINITY, 0.0),
    };
    for stream in recording.streams.values() {
        // Times may step back, so the marks can lie outside the first and the last frame.
        for marks in [&stream.changes, &stream.dropouts] {
            for run in marks.by_seconds.merged(f64::INFINITY) {
                (start, end) = (start.min(run.start), end.max(run.end));
            }
        }
        start = start.min(stream.first.seconds.unwrap_or(start));
        end = end.max(stream.end().unwrap_or(end));
    }
    for damage in recording.damage.values() {
        for run in damage.by_seconds.merged(f64::INFINITY) {
            (start, end) = (start.min(run.start), end.max(run.end));
        }
    }
    Axis::new(Unit::Seconds, start, end)
}

fn write_stream(
    f: &mut fmt::Formatter<'_>,
    history: &History,
    stream: &Stream,
    damage: Option<&Marks>,
    time: Option<Axis>,
) -> fmt::Result {
    let no_damage = Marks::default();
    let rows = [
        (&CHANGE, &stream.changes),
        (&DROPOUT, &stream.dropouts),
        (&DAMAGE, damage.unwrap_or(&no_damage)),
    ];
    let name = stream_name(history, stream);
    writeln!(f, "<figure><figcaption><h3>{}</h3>", Text(&name))?;
    if stream.is_whole {
        writeln!(f, "One document describes the whole file.</figcaption>")?;
        write_objects(f, stream, time)?;
    } else {
        write!(f, "It has {}", counted(history.frames, "frame"))?;
        if let Some((start, end)) = stream.first.seconds.zip(stream.end()) {
            write!(f, ", from {} to {}", clock(start), clock(end))?;
        }
        let timecode = |key| history.facts.get(key).and_then(|value| value.as_str());
        if let Some((first, last)) = timecode("first_timecode").zip(timecode("last_timecode")) {
            write!(f, ", with timecode from {} to {}", Text(first), Text(last))?;
        }
        writeln!(f, ".</figcaption>")?;
        write_chart(f, &name, stream, &rows, time)?;
    }
    writeln!(f, "</figure>")?;
    write_list(f, &rows)
}

fn write_chart(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    stream: &Stream,
    rows: &[(&Sign, &Marks)],
    time: Option<Axis>,
) -> fmt::Result {
    let (axis, start, end) = match (time, stream.first.seconds, stream.end()) {
        (Some(axis), Some(start), Some(end)) => (axis, start, end),
        _ => {
            let end = stream.last.frame as f64 + 1.0;
            (Axis { unit: Unit::Frames, start: 0.0, end }, stream.first.frame as f64, end)
        }
    };
    axis.start_chart(f, ROW_HEIGHT * (rows.len() + 1) as f64, &format!("Timeline of {name}"))?;
    let y = write_row_label(f, 0, "Metadata")?;
    write_line(f, "bar", axis.x(start), axis.x(end), y)?;
    for gap in runs_on(axis, &stream.dropouts, 1.0) {
        // Gaps that were merged have metadata between them, so they only hollow the bar.
        let class = if gap.count > 1 { "gap partial" } else { "gap" };
        write_line(f, class, axis.x(gap.start), axis.x(gap.end), y)?;
    }
    for (index, (sign, marks)) in rows.iter().enumerate() {
        write_marks(f, index + 1, sign, marks, axis)?;
    }
    writeln!(f, "</svg>")
}

/// A document has no frames to lose, but its objects start and end.
fn write_objects(f: &mut fmt::Formatter<'_>, stream: &Stream, time: Option<Axis>) -> fmt::Result {
    let (Some(axis), Some(opening)) = (time, &stream.opening) else { return Ok(()) };
    let mut rows = vec![("Document", axis.start..axis.end)];
    let mut objects = 0;
    if let Metadata::Adm(document) = opening {
        objects = document.count(Kind::Object);
        for object in document.elements(Kind::Object).take(MAX_OBJECT_ROWS) {
            let span = object.span();
            rows.push((
                object.name().unwrap_or(object.id()),
                span.start.seconds()..span.end.seconds(),
            ));
        }
    }
    axis.start_chart(f, ROW_HEIGHT * rows.len() as f64, "When the document and its objects apply")?;
    for (index, (name, span)) in rows.into_iter().enumerate() {
        let y = write_row_label(f, index, name)?;
        let class = if index == 0 { "bar" } else { "bar thin" };
        write_line(f, class, axis.x(span.start), axis.x(span.end), y)?;
    }
    writeln!(f, "</svg>")?;
    if objects > MAX_OBJECT_ROWS {
        html::note(
            f,
            format_args!("The thin bars are the first {MAX_OBJECT_ROWS} of its {objects} objects."),
        )?;
    } else if objects > 0 {
        html::note(f, "Each thin bar shows when an object plays.")?;
    }
    Ok(())
}

/// Damage that belongs to no stream of metadata, such as that of the container.
fn write_other_damage(
    f: &mut fmt::Formatter<'_>,
    track: StreamId,
    damage: &Marks,
    time: Option<Axis>,
) -> fmt::Result {
    let name = if track == StreamId::default() {
        "Damage to the file".to_owned()
    } else {
        format!("Damage on {track}")
    };
    writeln!(f, "<figure><figcaption><h3>{}</h3>", Text(&name))?;
    writeln!(f, "It cannot be tied to one stream of metadata.</figcaption>")?;
    if let Some(axis) = time.filter(|_| !damage.by_seconds.merged(0.0).is_empty()) {
        axis.start_chart(f, ROW_HEIGHT, &name)?;
        write_marks(f, 0, &DAMAGE, damage, axis)?;
        writeln!(f, "</svg>")?;
    }
    writeln!(f, "</figure>")?;
    write_list(f, &[(&DAMAGE, damage)])
}

/// Returns the middle of the row.
fn write_row_label(f: &mut fmt::Formatter<'_>, row: usize, label: &str) -> Result<f64, fmt::Error> {
    let y = ROW_HEIGHT * (row as f64 + 0.5);
    let label = Text(shortened(label, LABEL_CHARACTERS));
    writeln!(f, "<text class='end' x='{}' y='{}'>{label}</text>", LEFT - 10.0, y + 4.0)?;
    Ok(y)
}

/// A line along a row, which is long enough to see however short a time it stands for.
fn write_line(f: &mut fmt::Formatter<'_>, class: &str, from: f64, to: f64, y: f64) -> fmt::Result {
    writeln!(f, "<path class='{class}' d='M{from:.1} {y}h{:.1}'/>", (to - from).max(1.5))
}

/// The marks in the unit of `axis`, with those merged that are within `width` on the page.
fn runs_on(axis: Axis, marks: &Marks, width: f64) -> Vec<Run> {
    match axis.unit {
        Unit::Seconds => marks.by_seconds.merged(axis.length_of(width)),
        Unit::Frames => marks.by_frame.merged(axis.length_of(width)),
    }
}

fn write_marks(
    f: &mut fmt::Formatter<'_>,
    row: usize,
    sign: &Sign,
    marks: &Marks,
    axis: Axis,
) -> fmt::Result {
    let y = write_row_label(f, row, sign.row)?;
    let runs = runs_on(axis, marks, MARK_WIDTH);
    if runs.is_empty() {
        let words = if marks.count == 0 { "none" } else { "at no known time" };
        writeln!(f, "<text class='none' x='{}' y='{}'>{words}</text>", LEFT + 6.0, y + 4.0)?;
    }
    for run in runs {
        let (from, to) = (axis.x(run.start), axis.x(run.end));
        write!(f, "<g><title>{} here: {}</title>", sign.row, run.count)?;
        if to - from > MARK_WIDTH / 2.0 {
            write_line(f, &format!("run {}", sign.class), from, to, y)?;
        }
        writeln!(f, "{}</g>", sign.at(from, y))?;
    }
    Ok(())
}

/// The first happenings of each kind, in the order of time.
fn write_list(f: &mut fmt::Formatter<'_>, rows: &[(&Sign, &Marks)]) -> fmt::Result {
    let mut entries: Vec<(Place, &Sign, &str)> = Vec::new();
    for (sign, marks) in rows {
        for (place, words) in &marks.listed {
            entries.push((*place, sign, words));
        }
    }
    if entries.is_empty() {
        return Ok(());
    }
    entries.sort_by(|(a, ..), (b, ..)| {
        a.seconds.unwrap_or(0.0).total_cmp(&b.seconds.unwrap_or(0.0)).then(a.frame.cmp(&b.frame))
    });
    html::start_table(f, "events", &["Time", "Frame", "Kind", "What happens"])?;
    for (place, sign, words) in entries {
        // A container reports its damage without a place.
        let frame =
            if place == Place::default() { "not known".into() } else { place.frame.to_string() };
        writeln!(
            f,
            "<tr><td>{}</td><td>{}</td><td><svg viewBox='0 0 14 14' aria-hidden='true'>{}</svg>{}</td><td>{}</td></tr>",
            place.seconds.map_or("not known".into(), clock),
            frame,
            sign.at(7.0, 7.0),
            sign.name,
            Text(html::capitalised(words))
        )?;
    }
    writeln!(f, "</table>")?;
    for (sign, marks) in rows {
        let (listed, count) = (marks.listed.len() as u64, marks.count);
        if count > listed {
            html::note(
                f,
                format_args!("{}: the table has the first {listed} of {count}.", sign.row),
            )?;
        }
    }
    Ok(())
}
