//! A scene as it plays: the gains of every voice at each sample, and their mix onto a bus.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::render::bus::{Bus, LINES, LineSet, Ramp};
use crate::render::inputs::Inputs;
use crate::render::pan::{Gains, Panner};
use crate::render::scene::{Aim, Cue, Scene, Tap, Voice};
use crate::room::{Layout, MAX_SPEAKERS};

/// The direct gains, and then the diffuse ones.
type Levels = [f32; LINES];
const SILENCE: Levels = [0.0; _];

#[derive(Clone, Copy)]
struct PannedCue {
    index: usize,
    /// The levels before the cue.
    from: Levels,
    /// Its own levels.
    to: Levels,
    /// The lines where either is not zero.
    heard: LineSet,
}

impl PannedCue {
    fn new(index: usize, from: Levels, to: Levels) -> Self {
        let mut heard = LineSet::default();
        for line in (0..LINES).filter(|&line| from[line] != 0.0 || to[line] != 0.0) {
            heard.insert(line);
        }
        Self { index, from, to, heard }
    }

    /// Adds `samples`, the first of which is at `time`, to the bus from `at` on.
    #[inline(always)]
    fn mix(&self, cue: &Cue, samples: &[f32], time: i64, bus: &mut Bus, at: usize) {
        let Range { start, end } = cue.ramp;
        let moving = if cue.ramp.is_empty() {
            0
        } else {
            (end.ceil() as i64).saturating_sub(time).clamp(0, samples.len() as i64) as usize
        };
        // Gains count from the start of the block or the cue, so that no rounding depends on where
        // buffers are cut.
        let earlier = time.saturating_sub(cue.span.start).min(at as i64);
        let origin = at - earlier as usize;
        let slope = (end - start).recip();
        let way = ((time - earlier) as f64 - start) * slope;
        for line in self.heard {
            let (from, to) = (self.from[line], self.to[line]);
            let moving = if from == to { 0 } else { moving };
            if moving > 0 {
                let change = to - from;
                let ramp =
                    Ramp { origin, gain: from + change * way as f32, slope: change * slope as f32 };
                bus.add_ramp(line, at, &samples[..moving], ramp);
            }
            if moving < samples.len() && to != 0.0 {
                bus.add(line, at + moving, &samples[moving..], to);
            }
        }
    }
}

pub(super) struct Stage {
    pub scene: Scene,
    panner: &'static Panner,
    /// For each voice, the cue that was last panned.
    panned: Vec<Option<PannedCue>>,
    /// The scene's time at the next sample.
    pub position: i64,
}

impl Stage {
    pub fn new(scene: Scene, panner: &'static Panner, position: i64) -> Self {
        Self { panned: vec![None; scene.voices.len()], scene, panner, position }
    }

    /// A stage that fades `levels` out over `length` samples.
    pub fn fading(levels: BTreeMap<Tap, Levels>, panner: &'static Panner, length: i64) -> Self {
        let cues = || {
            vec![Cue {
                span: 0..length,
                ramp: -1.0..length as f64,
                aim: Aim::Fixed(Gains::default()),
            }]
        };
        let voices =
            levels.keys().map(|&tap| Voice { name: String::new(), tap, cues: cues() }).collect();
        let panned =
            levels.into_values().map(|levels| Some(PannedCue::new(0, levels, SILENCE))).collect();
        Self { scene: Scene { voices, ..Scene::default() }, panner, panned, position: 0 }
    }

    /// Adds `factor` times the levels at `distance` samples from the next to `sums`.
    pub fn add_levels(&mut self, distance: i64, factor: f32, sums: &mut BTreeMap<Tap, Levels>) {
        let time = self.position + distance;
        for voice in 0..self.panned.len() {
            let Voice { tap, ref cues, .. } = self.scene.voices[voice];
            let index = cues.partition_point(|cue| cue.span.end <= time);
            let Some(way) = cues
                .get(index)
                .filter(|cue| cue.span.start <= time)
                .map(|cue| progress(&cue.ramp, time))
            else {
                continue;
            };
            let known = &mut self.panned[voice];
            let PannedCue { from, to, .. } = pan(&self.scene, self.panner, cues, index, known);
            let sum = sums.entry(tap).or_insert(SILENCE);
            for each in 0..sum.len() {
                sum[each] += factor * (from[each] + (to[each] - from[each]) * way);
            }
        }
    }

    /// Adds the latest block of `inputs` to `range` of the bus.
    #[inline(always)]
    pub fn mix(&mut self, inputs: &Inputs, bus: &mut Bus, range: Range<usize>) {
        let start = self.position;
        let end = self.position + range.len() as i64;
        for (Voice { tap, cues, .. }, known) in self.scene.voices.iter().zip(&mut self.panned) {
            // A cue lasts many blocks, so the search is seldom needed.
            let mut index = match known {
                Some(known) if cues[known.index].span.contains(&start) => known.index,
                _ => cues.partition_point(|cue| cue.span.end <= start),
            };
            while let Some(cue) = cues.get(index).filter(|cue| cue.span.start < end) {
                let span = cue.span.start.max(start)..cue.span.end.min(end);
                let skipped = (span.start - start) as usize;
                let samples = &inputs.get(*tap)[skipped..(span.end - start) as usize];
                let panned = pan(&self.scene, self.panner, cues, index, known);
                panned.mix(cue, samples, span.start, bus, range.start + skipped);
                index += 1;
            }
        }
        self.position = end;
    }
}

/// The levels of one of a voice's `cues`. `known` is the one that was last asked for.
#[inline(always)]
fn pan<'a>(
    scene: &Scene,
    panner: &Panner,
    cues: &[Cue],
    index: usize,
    known: &'a mut Option<PannedCue>,
) -> &'a PannedCue {
    let other = known.take_if(|known| known.index != index);
    known.get_or_insert_with(|| {
        let to = levels_of(scene, panner, &cues[index]);
        let from = match other {
            _ if cues[index].ramp.is_empty() || index == 0 => to,
            Some(before) if before.index + 1 == index => before.to,
            _ => levels_of(scene, panner, &cues[index - 1]),
        };
        PannedCue::new(index, from, to)
    })
}

fn levels_of(scene: &Scene, panner: &Panner, cue: &Cue) -> Levels {
    let Scene { receiver, screen, .. } = *scene;
    let panner = if receiver.folds() { Panner::of(Layout::SURROUND) } else { panner };
    let gains = cue.aim.gains(panner, screen).map(|each| receiver.apply(each));
    std::array::from_fn(|each| {
        gains[each / MAX_SPEAKERS].0[each % MAX_SPEAKERS].clamp(-1e9, 1e9) as f32
    })
}

fn progress(ramp: &Range<f64>, time: i64) -> f32 {
    if ramp.is_empty() {
        1.0
    } else {
        ((time as f64 - ramp.start) / (ramp.end - ramp.start)).clamp(0.0, 1.0) as f32
    }
}
