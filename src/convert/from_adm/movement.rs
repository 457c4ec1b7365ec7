//! The blocks of a channel as positions and updates.

use std::ops::Range;

use super::gain::gain_of;
use crate::Result;
use crate::base::time::SAMPLE_RATE;
use crate::convert::Losses;
use crate::format::adm::{Document, Feed, ObjectBlock, Played, Position, Time};
use crate::format::pmd::{self, GLIDE, Gain, Object, Size, Update};
use crate::room::geometry::{Vector, difference, room, scaled, sum};

/// The samples between updates while an object is on its way.
const STRIDE: usize = 512;

/// The latest sample of a frame that an update can have, since `sample_time` has six bits.
const LAST_SAMPLE: i64 = 63 * Update::STEP as i64;

pub(super) struct Movement {
    steps: Vec<Step>,
    pub is_dynamic: bool,
}

/// One block. Times are samples.
struct Step {
    span: Range<i64>,
    /// How long it takes to come from the block before. A glide, which an update has too, is none.
    ramp: i64,
    at: Vector,
    size: Size,
    size_3d: bool,
    diverge: bool,
    gain: Gain,
}

impl Movement {
    pub fn new(
        document: &Document,
        played: &Played<'_>,
        feed: &Feed<'_>,
        losses: &mut Losses,
    ) -> Result<Self> {
        let owner = played.owner();
        let mut steps = Vec::<Step>::new();
        let mut is_dynamic = false;
        for (span, block) in document.timeline(feed.channel, played.span())? {
            let block = ObjectBlock::of(block)?;
            let position = block.position.offset_by(played.offset);
            let divergence = block.divergence;
            let [width, height, depth] = block.extent;
            let [x, y, z] = match position {
                Position::Polar(polar) => room::size_from_polar(polar, block.extent),
                Position::Cartesian(_) => [width, depth, height],
            };
            let mut at = position.in_room();
            let mirror =
                divergence.position_range.filter(|_| divergence.value == 1.0 && at[0] == 0.0);
            at[0] -= mirror.unwrap_or(0.0);
            let parts = [
                ("diffuseness", block.diffuse > 0.0),
                ("channel lock", block.channel_lock.is_some()),
                ("excluded zones", !block.zones.is_empty()),
                ("relation to the screen", block.follows_screen || block.edge_lock != [None; 2]),
                ("divergence", divergence.value > 0.0 && mirror.is_none()),
                ("shape", x != y || z != 0.0 && z != x),
            ];
            for (part, is_there) in parts {
                losses.add_if(is_there, format_args!("the {part} of {}", owner.id()));
            }
            let [start, end] = [span.start, span.end].map(|time| time.nearest_sample(SAMPLE_RATE));
            let ramp = block
                .jump
                .map_or(end - start, |jump| jump.nearest_sample(SAMPLE_RATE).min(end - start));
            let follows = steps.last().is_some_and(|before| before.span.end == start);
            is_dynamic |= block.jump.is_some_and(|jump| jump > Time::ZERO)
                || steps.last().is_some_and(|before| before.at != at);
            steps.push(Step {
                span: start..end,
                ramp: if follows && ramp > i64::from(GLIDE) { ramp } else { 0 },
                at,
                size: Size::new(x.max(y).max(z)),
                size_3d: z > 0.0,
                diverge: mirror.is_some(),
                gain: gain_of(block.gain * played.gain, owner, losses),
            });
        }
        Ok(Self { steps, is_dynamic })
    }

    /// `object` as it is at the start of `span`. Its moves from then on are added to `updates`.
    pub fn during(&self, object: Object, span: &Range<Time>, updates: &mut Vec<Update>) -> Object {
        let [start, end] = [span.start, span.end].map(|time| time.nearest_sample(SAMPLE_RATE));
        // The first block that plays in the frame gives the gain, so that no onset is cut.
        let first = self
            .steps
            .partition_point(|step| step.span.end <= start)
            .min(self.steps.len().saturating_sub(1));
        let Some(step) = self.steps.get(first) else {
            return Object { gain: Gain::MUTED, ..object };
        };
        let gain = if step.span.start < end.max(start + 1) && start < step.span.end {
            step.gain
        } else {
            Gain::MUTED
        };
        let object = Object {
            position: self.position(first, start),
            size: step.size,
            size_3d: step.size_3d,
            diverge: step.diverge,
            gain,
            ..object
        };
        let mut known = object.position;
        for (index, step) in
            self.steps.iter().enumerate().skip(first).take_while(|(_, step)| step.span.start < end)
        {
            let from = step.span.start.max(start);
            let arrival = step.span.start + step.ramp;
            let on_the_way = (from..arrival.min(end)).step_by(STRIDE);
            for sample in on_the_way
                .chain((from..end.min(step.span.end)).contains(&arrival).then_some(arrival))
            {
                let position = self.position(index, sample);
                if std::mem::replace(&mut known, position) != position {
                    let time = ((sample - start).min(LAST_SAMPLE) / i64::from(Update::STEP)) as u8;
                    updates.pop_if(|last| (last.object, last.time) == (object.id, time));
                    updates.push(Update { time, object: object.id, position });
                }
            }
        }
        object
    }

    fn position(&self, index: usize, sample: i64) -> pmd::Position {
        let step = &self.steps[index];
        let before = &self.steps[index.saturating_sub(1)];
        let way = if step.ramp == 0 {
            1.0
        } else {
            ((sample - step.span.start) as f64 / step.ramp as f64).clamp(0.0, 1.0)
        };
        pmd::Position::new(sum(before.at, scaled(difference(step.at, before.at), way)))
    }
}
