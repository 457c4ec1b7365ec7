//! Measured against declared loudness, with a chart for each programme.

use std::fmt;

use super::axis::{Axis, LEFT, RIGHT, Unit};
use super::html::{self, Text, clock, decimal};
use crate::file::page::gather::Evidence;
use crate::file::page::gather::loudness::{Loudness, Stretch};

const MAX_CHARTS: usize = 32;
/// The stretches of one programme that its table lists.
const MAX_ROWS: usize = 10;
const HEIGHT: f64 = 150.0;
/// The room above the plot for the label of its top level.
const HEAD: f64 = 8.0;
/// The levels that a chart can show, in LUFS. BS.1770 takes less than the lower for silence.
const FLOOR: f64 = -70.0;
const CEILING: f64 = 20.0;
/// How far a chart reaches below the integrated and declared levels, in LU.
const DEPTH: f64 = 10.0;

const LEGEND: [(&str, &str); 4] = [
    ("<path class='short-term' d='M0 3h28v8H0z'/>", "Short-term (3 s), lowest to highest"),
    ("<path class='integrated' d='M0 7h28'/>", "Integrated so far"),
    ("<path class='declared' d='M0 7h28'/>", "Declared"),
    ("<path class='tolerance' d='M0 2h28v10H0z'/>", "Tolerance"),
];

pub fn write(f: &mut fmt::Formatter<'_>, evidence: &Evidence) -> fmt::Result {
    html::start_section(f, "loudness", "Loudness")?;
    let (tolerance, stretches) = match &evidence.loudness {
        Loudness::Measured { tolerance, stretches } => (*tolerance, stretches),
        Loudness::NotMeasured(reason) => {
            let sentence = format_args!("Loudness was not measured, since {reason}.");
            return html::end_empty_section(f, sentence);
        }
    };
    let mut programmes: Vec<Vec<&Stretch>> = Vec::new();
    for stretch in stretches {
        match programmes.iter_mut().find(|known| known[0].programme.id == stretch.programme.id) {
            Some(known) => known.push(stretch),
            None => programmes.push(vec![stretch]),
        }
    }
    let measured_until = stretches.iter().map(|stretch| stretch.end).fold(0.0, f64::max);
    let time = Axis::new(Unit::Seconds, 0.0, measured_until);
    let scale = Scale::around(stretches);
    html::legend(f, &LEGEND)?;
    for own in programmes.iter().take(MAX_CHARTS) {
        let programme = &own[0].programme;
        let name = if programme.name.is_empty() {
            format!("Programme {}", programme.id)
        } else {
            format!("Programme {}: {}", programme.id, programme.name)
        };
        writeln!(f, "<figure><figcaption><h3>{}</h3>", Text(&name))?;
        writeln!(f, "It is rendered to the loudspeakers {}.</figcaption>", programme.speakers)?;
        if let Some(axis) = time.filter(|_| own.iter().any(|each| !each.curve.points.is_empty())) {
            axis.start_chart(f, HEIGHT, &format!("Loudness over time. {name}"))?;
            scale.write(f)?;
            for stretch in own {
                write_stretch(f, stretch, axis, scale, tolerance)?;
            }
            writeln!(f, "</svg>")?;
        }
        write_table(f, own)?;
        writeln!(f, "</figure>")?;
    }
    if programmes.len() > MAX_CHARTS {
        let all = programmes.len();
        html::note(f, format_args!("Only the first {MAX_CHARTS} of {all} programmes are shown."))?;
    }
    if measured_until + 1.0 < evidence.recording.audio_length().unwrap_or(0.0) {
        html::note(
            f,
            format_args!("The charts end at {}, before the file does.", clock(measured_until)),
        )?;
    }
    html::note(f, "A level below a chart, such as that of silence, is drawn on its lower edge.")?;
    writeln!(f, "</section>")
}

/// The vertical axis, in LUFS. All the charts have the same, so that they can be compared.
#[derive(Clone, Copy)]
struct Scale {
    bottom: f64,
    top: f64,
    step: f64,
}

impl Scale {
    fn around(stretches: &[Stretch]) -> Self {
        const USUAL_TARGET: f64 = -23.0;
        let (mut lowest, mut highest) = (USUAL_TARGET, USUAL_TARGET);
        for stretch in stretches {
            for level in [stretch.measured, stretch.programme.loudness].into_iter().flatten() {
                (lowest, highest) = (lowest.min(level), highest.max(level));
            }
            for point in &stretch.curve.points {
                highest = highest.max(point.highest);
            }
        }
        let (bottom, top) = ((lowest - DEPTH).max(FLOOR), (highest + 2.0).min(CEILING));
        let step = if top - bottom > 30.0 { 10.0 } else { 5.0 };
        Self { bottom: (bottom / step).floor() * step, top: (top / step).ceil() * step, step }
    }

    fn y(self, level: f64) -> f64 {
        let level = level.max(self.bottom).min(self.top);
        HEAD + (HEIGHT - HEAD) * (self.top - level) / (self.top - self.bottom)
    }

    fn write(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut level = self.bottom;
        while level <= self.top {
            let y = self.y(level);
            writeln!(
                f,
                "<path class='grid' d='M{LEFT} {y:.1}H{RIGHT}'/><text class='end' x='{}' y='{:.1}'>{}</text>",
                LEFT - 10.0,
                y + 4.0,
                decimal(level, 0)
            )?;
            level += self.step;
        }
        let (x, y) = (LEFT - 52.0, HEIGHT / 2.0);
        writeln!(
            f,
            "<text class='mid' transform='translate({x} {y}) rotate(-90)'>Loudness (LUFS)</text>"
        )
    }
}

fn write_stretch(
    f: &mut fmt::Formatter<'_>,
    stretch: &Stretch,
    axis: Axis,
    scale: Scale,
    tolerance: f64,
) -> fmt::Result {
    let (from, to) = (axis.x(stretch.curve.start), axis.x(stretch.end));
    let points = &stretch.curve.points;
    if let Some(first) = points.first() {
        // The band runs forwards along the highest levels, and back along the lowest.
        write!(f, "<path class='short-term' d='M{from:.1} {:.1}", scale.y(first.highest))?;
        for point in points {
            write!(f, " {:.1} {:.1}", axis.x(point.end), scale.y(point.highest))?;
        }
        for point in points.iter().rev() {
            write!(f, " {:.1} {:.1}", axis.x(point.end), scale.y(point.lowest))?;
        }
        writeln!(f, " {from:.1} {:.1}z'/>", scale.y(first.lowest))?;
    }
    if let Some(declared) = stretch.programme.loudness {
        let [above, y, below] = [tolerance, 0.0, -tolerance].map(|by| scale.y(declared + by));
        writeln!(
            f,
            "<path class='tolerance' d='M{from:.1} {above:.1}H{to:.1}V{below:.1}H{from:.1}z'/>\
             <path class='declared' d='M{from:.1} {y:.1}H{to:.1}'/>"
        )?;
    }
    if let Some(first) = points.iter().position(|point| point.integrated.is_finite()) {
        write!(f, "<path class='integrated' d='M")?;
        for point in &points[first..] {
            write!(f, " {:.1} {:.1}", axis.x(point.end), scale.y(point.integrated))?;
        }
        writeln!(f, "'/>")?;
    }
    Ok(())
}

fn write_table(f: &mut fmt::Formatter<'_>, stretches: &[&Stretch]) -> fmt::Result {
    html::start_table(
        f,
        "levels",
        &["From", "To", "Measured", "Declared", "Difference", "Result"],
    )?;
    for stretch in stretches.iter().take(MAX_ROWS) {
        let declared = stretch.programme.loudness;
        let difference = stretch.measured.zip(declared).map(|(measured, claim)| measured - claim);
        let (class, result) = match difference {
            Some(by) if stretch.complaint.is_some() && by > 0.0 => ("bad", "✕ Too loud"),
            Some(_) if stretch.complaint.is_some() => ("bad", "✕ Too quiet"),
            Some(_) => ("good", "✓ Within tolerance"),
            None if stretch.is_incomplete => ("doubt", "Cannot be rendered"),
            None if stretch.measured.is_none() => ("doubt", "Silent or too short"),
            None => ("doubt", "Nothing to compare"),
        };
        let plus = if difference.is_some_and(|by| by >= 0.05) { "+" } else { "" };
        let with_unit = |value: Option<f64>, unit| match value {
            Some(value) => format!("{} {unit}", decimal(value, 1)),
            None => "none".into(),
        };
        writeln!(
            f,
            "<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td class='result {class}'>{result}</td></tr>",
            clock(stretch.curve.start),
            clock(stretch.end),
            with_unit(stretch.measured, "LUFS"),
            with_unit(declared, if stretch.programme.is_dialnorm { "dB dialnorm" } else { "LUFS" }),
            format_args!("{plus}{}", with_unit(difference, "LU")),
        )?;
    }
    writeln!(f, "</table>")?;
    if stretches.len() > MAX_ROWS {
        let all = stretches.len();
        html::note(f, format_args!("The table has the first {MAX_ROWS} of {all} stretches."))?;
    }
    Ok(())
}
