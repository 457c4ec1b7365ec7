//! A plan of the room, with the objects and their paths.

use std::collections::BTreeMap;
use std::fmt;

use super::html::{self, Text, decimal, shortened};
use crate::base::text;
use crate::file::page::gather::Evidence;
use crate::file::page::gather::paths::{GRID, MAX_OBJECTS, Path, Spot, spot_of};
use crate::file::stream_id::StreamId;
use crate::stream::Family;

/// The style sheet has this many kinds of line. With more paths, each gets a small plan of its own.
const LINE_STYLES: usize = 4;
/// The objects that fit in a table beside the plan. More are listed below it.
const ROWS_BESIDE_PLAN: usize = 12;
/// Objects that start closer together than this share a label.
const LABEL_CELL: i32 = 32;
const NAME_CHARACTERS: usize = 60;
/// The loudspeakers of 5.1, where BS.2127 has them in the room, to find one's way by.
const LOUDSPEAKERS: [(&str, Spot); 5] =
    [("L", [-1, 1]), ("C", [0, 1]), ("R", [1, 1]), ("Ls", [-1, -1]), ("Rs", [1, -1])];

const LEGEND: [(&str, &str); 4] = [
    ("<circle class='start' cx='14' cy='7' r='5'/>", "Where an object starts, with its number"),
    ("<path class='way' d='M0 7h28'/>", "Its path"),
    ("<path class='finish' d='M10 3h8v8h-8z'/>", "Where it ends"),
    ("<path class='speaker' d='M7 1h14v12H7z'/>", "A loudspeaker of 5.1, for orientation"),
];

struct Object<'a> {
    /// From 1.
    number: usize,
    track: StreamId,
    path: &'a Path,
    /// The class of its line, if it moves in the plan.
    line: Option<String>,
}

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    html::start_section(f, "room", "Room")?;
    let paths = &evidence.recording.paths;
    if paths.objects.is_empty() {
        let has_mpegh = evidence.inspection.streams.iter().any(|each| each.format == Family::Mpegh);
        let sentence = if has_mpegh {
            "There is no plan, since MPEG-H keeps the positions of objects in its coded audio."
        } else {
            "There is no plan, since the metadata gives no object a position."
        };
        return html::end_empty_section(f, sentence);
    }
    let moving = paths.objects.values().filter(|path| !path.steps.is_empty()).count();
    let shares_plan = moving <= LINE_STYLES;
    let mut objects = Vec::new();
    let mut lines = 0;
    for ((track, _), path) in &paths.objects {
        let mut line = None;
        if !path.steps.is_empty() {
            line = Some(format!("way style{}", if shares_plan { lines } else { 0 }));
            lines += 1;
        }
        objects.push(Object { number: objects.len() + 1, track: *track, path, line });
    }
    html::legend(f, &LEGEND)?;
    writeln!(
        f,
        "<div class='{}'>",
        if objects.len() > ROWS_BESIDE_PLAN { "stacked" } else { "beside" }
    )?;
    write_plan(f, &objects, shares_plan)?;
    write_table(f, &objects)?;
    writeln!(f, "</div>")?;
    if !shares_plan {
        write_small_plans(f, &objects)?;
    }
    if paths.is_cut_short {
        html::note(f, format_args!("Only the first {MAX_OBJECTS} objects are shown."))?;
    }
    if objects.iter().any(|object| object.path.spacing > 1) {
        html::note(f, "Long paths are simplified, by moving their points to a coarser grid.")?;
    }
    html::note(
        f,
        "The room is seen from above, and straight lines join an object's positions. Height runs \
         from −1 at the floor through 0 at the ears to 1 at the ceiling. Polar positions are \
         placed by ITU-R BS.2127. Beds are not drawn.",
    )?;
    writeln!(f, "</section>")
}

fn write_plan(f: &mut fmt::Formatter<'_>, objects: &[Object], with_paths: bool) -> fmt::Result {
    writeln!(
        f,
        "<svg class='plan' viewBox='-200 -175 380 370' role='img' aria-label='Plan of the room'>"
    )?;
    write_walls(f)?;
    for (name, [right, front]) in LOUDSPEAKERS {
        let (x, y) = (right * GRID, -front * (GRID + 19));
        writeln!(
            f,
            "<path class='speaker' d='M{} {}h22v16h-22z'/><text class='mid' x='{x}' y='{}'>{name}</text>",
            x - 11,
            y - 8,
            y + 4
        )?;
    }
    for value in [-1, 0, 1] {
        let (label, at) = (decimal(value.into(), 0), value * GRID);
        writeln!(
            f,
            "<text class='mid' x='{at}' y='172'>{label}</text><text class='end' x='-148' y='{}'>{label}</text>",
            4 - at
        )?;
    }
    writeln!(
        f,
        "<text class='mid' y='-163'>Front</text><text class='mid' y='189'>X, from left to right</text>\
         <text class='mid' transform='translate(-176) rotate(-90)'>Y, from back to front</text>"
    )?;
    let mut labels: BTreeMap<Spot, Vec<&Object>> = BTreeMap::new();
    for object in objects {
        if with_paths {
            write_path(f, object)?;
        }
        let cell =
            spot_of(object.path.start).map(|value| (value + LABEL_CELL / 2).div_euclid(LABEL_CELL));
        labels.entry(cell).or_default().push(object);
    }
    for object in objects {
        write_start(f, object)?;
    }
    for together in labels.values() {
        write_label(f, together)?;
    }
    writeln!(f, "</svg>")
}

/// The numbers of objects that start in one place, on the side of it that faces the middle.
fn write_label(f: &mut fmt::Formatter<'_>, together: &[&Object]) -> fmt::Result {
    let words = if together.len() > 2 {
        format!("{}, …", together[0].number)
    } else {
        text::join(together.iter().map(|object| object.number), ", ")
    };
    let [x, y] = spot_of(together[0].path.start);
    let inwards = if y > 0 { 19 } else { -10 };
    let x = x.clamp(12 - GRID, GRID - 12);
    writeln!(f, "<text class='mid number' x='{x}' y='{}'>{words}</text>", inwards - y)
}

fn write_walls(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let side = 2 * GRID;
    writeln!(
        f,
        "<path class='walls' d='M-{GRID}-{GRID}h{side}v{side}h-{side}z'/>\
         <path class='grid' d='M0-{GRID}v{side}M-{GRID} 0h{side}'/>"
    )
}

fn write_start(f: &mut fmt::Formatter<'_>, object: &Object) -> fmt::Result {
    let [x, y] = spot_of(object.path.start);
    writeln!(f, "<circle class='start' cx='{x}' cy='{}' r='5'/>", -y)
}

fn write_path(f: &mut fmt::Formatter<'_>, object: &Object) -> fmt::Result {
    let Some(line) = &object.line else { return Ok(()) };
    write!(f, "<path class='{line}' d='")?;
    // Steps that meet are drawn as one line, which is shorter and lets a pattern of dashes run on.
    let mut steps: Vec<[Spot; 2]> = object.path.steps.iter().rev().copied().collect();
    while let Some([start, mut pen]) = steps.pop() {
        write!(f, "M{} {} {} {}", start[0], -start[1], pen[0], -pen[1])?;
        while let Some(index) = steps.iter().position(|step| step.contains(&pen)) {
            let [one, other] = steps.remove(index);
            pen = if one == pen { other } else { one };
            write!(f, " {} {}", pen[0], -pen[1])?;
        }
    }
    let [x, y] = spot_of(object.path.end);
    writeln!(f, "'/><path class='finish' d='M{} {}h10v10h-10z'/>", x - 5, -y - 5)
}

fn write_small_plans(f: &mut fmt::Formatter<'_>, objects: &[Object]) -> fmt::Result {
    writeln!(f, "<h3>The path of each object that moves</h3><div class='small-plans'>")?;
    for object in objects.iter().filter(|object| object.line.is_some()) {
        let (number, name) = (object.number, Text(shortened(&object.path.name, NAME_CHARACTERS)));
        writeln!(
            f,
            "<figure><svg viewBox='-138 -138 276 276' role='img' aria-label='Path of object {number}'>"
        )?;
        write_walls(f)?;
        write_path(f, object)?;
        write_start(f, object)?;
        writeln!(f, "</svg><figcaption><b>{number}</b> {name}</figcaption></figure>")?;
    }
    writeln!(f, "</div>")
}

fn write_table(f: &mut fmt::Formatter<'_>, objects: &[Object]) -> fmt::Result {
    let has_several_streams = objects.iter().any(|object| object.track != objects[0].track);
    html::start_table(f, "objects", &["No.", "Object", "Starts at X, Y", "Height", "Path"])?;
    for Object { number, track, path, line } in objects {
        write!(
            f,
            "<tr><td><b>{number}</b></td><td>{}",
            Text(shortened(&path.name, NAME_CHARACTERS))
        )?;
        if has_several_streams && *track != StreamId::default() {
            let counting = if track.lane.is_some() { ", counted from 0" } else { "" };
            write!(f, "<small>{}{counting}</small>", Text(track))?;
        }
        let [x, y, lowest, highest] = [path.start[0], path.start[1], path.lowest, path.highest]
            .map(|value| decimal(value, 2));
        let is_level = lowest == highest;
        let height = if is_level { lowest } else { format!("{lowest} to {highest}") };
        write!(f, "</td><td>{x}, {y}</td><td>{height}</td><td>")?;
        match line {
            Some(line) => write!(
                f,
                "<svg viewBox='0 0 28 14' aria-hidden='true'><path class='{line}' d='M0 7h28'/></svg>moves"
            )?,
            None if is_level => write!(f, "stays still")?,
            None => write!(f, "only up or down")?,
        }
        writeln!(f, "</td></tr>")?;
    }
    writeln!(f, "</table>")
}
