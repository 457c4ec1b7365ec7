//! Channels that are meant for a loudspeaker.

use super::gains::{Gains, Subset};
use super::{Panner, TIE, room};
use crate::Result;
use crate::format::adm::{Element, Position, edge_lock};
use crate::room::geometry::{self, difference, is_on_arc, length};
use crate::room::{Layout, Loudspeaker};

/// Where a channel of a standard layout goes if its own loudspeaker is missing: to the first
/// alternative that the room has. The labels of one share the power evenly, `-` is a share that is
/// dropped, and `22.2` marks one for that layout alone. The right side mirrors the left.
#[rustfmt::skip]
const DOWNMIXES: [(&str, &str); 17] = [
    ("M+000", "M+030 M-030"),
    ("M+060", "M+030 M+030 M+110 | M+030 M+090 | M+030"),
    ("M+090", "22.2 M+030 M+110 M+110 | M+030 M+110 | M+030 -"),
    ("M+110", "M+135 | M+030 -"),
    ("M+135", "M+110 | M+030 -"),
    ("M+180", "M+135 M-135 | M+110 M-110 | M+030 M-030 - -"),
    ("U+000", "U+030 U-030 | U+045 U-045 | M+000 | M+030 M-030"),
    ("U+030", "U+045 | M+030"),
    ("U+045", "U+030 | M+030"),
    ("U+090", "22.2 U+045 U+045 UH+180 | U+030 U+110 | U+045 U+135 | M+090 | U+030 M+110 | M+030 M+110 | M+030 -"),
    ("U+110", "U+135 | U+045 UH+180 | M+110 | M+135 | M+030 -"),
    ("U+135", "U+110 | 22.2 U+045 UH+180 UH+180 | U+045 UH+180 | M+135 | M+110 | M+030 -"),
    ("U+180", "UH+180 | U+135 U-135 | U+110 U-110 | M+135 M-135 | M+110 M-110 | M+030 M-030 - -"),
    ("UH+180", "U+180 | U+135 U-135 | U+110 U-110 | M+135 M-135 | M+110 M-110 | M+030 M-030 - -"),
    ("T+000", "U+045 U-045 U+135 U-135 | U+030 U-030 U+110 U-110 | U+045 U-045 UH+180 | U+030 U-030 M+110 M-110 \
               | M+030 M-030 M+135 M-135 | M+030 M-030 M+110 M-110 | M+030 M-030 - -"),
    ("B+000", "M+000 | M+030 M-030"),
    ("B+045", "M+030"),
];

/// Mono and 5.0, which are downmixed as parts of 5.1.
const PARTS_OF_SURROUND: [&str; 2] = ["AP_00010001", "AP_0001000C"];

impl Panner {
    /// The gains for the channel `label` of `source` by the fixed rules, if they cover it.
    pub fn downmix(&self, label: &str, source: Layout) -> Option<Gains> {
        let own = |label| self.layout.index_of(label).map(Gains::only);
        if label.starts_with("LFE") && own("LFE2").is_none() {
            let level = if source.index_of("LFE2").is_some() { 0.5f64.sqrt() } else { 1.0 };
            return Some(own("LFE1").unwrap_or_default() * level);
        }
        let (_, alternatives) = match own(label) {
            None => DOWNMIXES.iter().find(|(left, _)| *left == label.replace('-', "+"))?,
            gains => return gains,
        };
        alternatives.split('|').find_map(|alternative| {
            let targets = alternative
                .split_whitespace()
                .filter(|&word| word != "22.2" || source != Layout::LARGEST);
            let shares = targets.map(|target| match target {
                "-" => Some(Gains::default()),
                _ if label.contains('-') && !target.ends_with("180") => {
                    self.layout.index_of(&target.replace('+', "-")).map(Gains::only)
                }
                _ => own(target),
            });
            let shares = shares.collect::<Option<Vec<_>>>()?;
            Some(Gains::blend(shares.iter().map(|&gains| ((shares.len() as f64).recip(), gains))))
        })
    }

    /// The gains for a block of a DirectSpeakers channel of `pack`.
    pub fn speaker(
        &self,
        pack: Element<'_>,
        channel: Element<'_>,
        block: Element<'_>,
    ) -> Result<Gains> {
        let is_pack = |id: &str| pack.id().eq_ignore_ascii_case(id);
        let source = Layout::all()
            .find(|layout| is_pack(&layout.pack()))
            .or(PARTS_OF_SURROUND.into_iter().any(is_pack).then_some(Layout::SURROUND));
        let is_lfe = channel.is_lfe();
        let by_rule = source
            .zip(block.speaker_labels().next())
            .and_then(|(source, label)| self.downmix(label, source));
        let mut labels = block.speaker_labels().filter(|label| label.starts_with("LFE") == is_lfe);
        if let Some(gains) = by_rule
            .or_else(|| labels.find_map(|label| self.layout.index_of(label)).map(Gains::only))
        {
            return Ok(gains);
        }
        let position = match Position::of(block)? {
            Position::Polar(polar) => Position::Polar(super::Screen::lock(polar, edge_lock(block))),
            Position::Cartesian(at) => {
                Position::Cartesian(self.locked_to_edge(at, true, edge_lock(block)))
            }
        };
        let bound = |name| {
            Position::of_bound(block, "position", Some(name), Some(position.values()))
                .map(Position::values)
        };
        let all: Vec<_> =
            self.layout.speakers().filter(|speaker| speaker.is_lfe == is_lfe).collect();
        Ok(
            match (
                within_bounds(Subset::all(&all), position, bound("min")?, bound("max")?),
                position,
            ) {
                (Some(index), _) => Gains::only(index),
                (None, _) if is_lfe => {
                    self.layout.index_of("LFE1").map(Gains::only).unwrap_or_default()
                }
                (None, Position::Polar(polar)) => self.point.pan(geometry::from_polar(polar)),
                (None, Position::Cartesian(at)) => room::point(Subset::all(&all), at),
            },
        )
    }
}

/// The one nearest loudspeaker within the bounds.
fn within_bounds(
    speakers: Subset<'_>,
    position: Position,
    least: [f64; 3],
    most: [f64; 3],
) -> Option<usize> {
    let holds = |axis: usize, value: f64| value > least[axis] - TIE && value < most[axis] + TIE;
    let inside = speakers.filter(|speaker| match position {
        Position::Polar(_) => {
            holds(1, speaker.elevation)
                && holds(2, 1.0)
                && (speaker.elevation == 90.0
                    || is_on_arc(speaker.azimuth, [least[0], most[0]], TIE))
        }
        Position::Cartesian(_) => (0..3).all(|axis| holds(axis, speaker.corner[axis])),
    });
    let distance = |speaker: &Loudspeaker| match position {
        Position::Polar(polar) => {
            length(difference(speaker.direction, geometry::from_polar(polar)))
        }
        Position::Cartesian(at) => length(difference(speaker.corner, at)),
    };
    let mut nearest = inside.least(TIE, distance).iter();
    Some(nearest.next().filter(|_| nearest.next().is_none())?.index)
}
